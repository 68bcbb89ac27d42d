// Keeps the page at the board's latest plan, and sends it the planner's edits.
import { useRef, useState } from "preact/hooks";
import type { BoardState, PlanData, Request } from "../data";
import { usePolling } from "../parts/hooks";
import { ask, Refusal, sending } from "../parts/requests";

const SLOWEST = 30_000; // milliseconds for an answer, which may have to wait for another tab's edit

export type Shown = BoardState & { plan: PlanData };

export interface Connection {
  board: Shown;
  /** What the planner is working on. */
  pending: Request | null;
  /** Why the last request was not done. */
  refusal: string | null;
  /** Why the board cannot be reached. */
  fault: string | null;
  /** Returns the new state, or null if the request was refused. */
  send(request: Request): Promise<Shown | null>;
}

function merged(old: Shown, news: BoardState): Shown {
  return news.plan ? { ...news, plan: news.plan } : { ...news, plan: old.plan, risks: news.risks ?? old.risks };
}

function faultOf(error: unknown): string {
  const isAnother = error instanceof Refusal && [403, 404].includes(error.status);
  if (isAnother) return "The board was started again. Your edits are kept: open the address that its terminal shows.";
  return "The board does not answer. Your edits are kept, and are there when you start it again.";
}

export function useConnection(first: Shown): Connection {
  const [board, setBoard] = useState(first);
  const [pending, setPending] = useState<Request | null>(null);
  const [refusal, setRefusal] = useState<string | null>(null);
  const [fault, setFault] = useState<string | null>(null);
  const latest = useRef(first);
  const isSending = useRef(false);

  function take(news: BoardState): Shown {
    const next = merged(latest.current, news);
    const signature = (state: Shown) => [state.version, state.risks?.futures, state.released, state.undone].join();
    if (signature(next) !== signature(latest.current)) {
      latest.current = next;
      setBoard(next);
    }
    setFault(null);
    return next;
  }

  async function refresh(): Promise<void> {
    const shown = latest.current;
    try {
      const query = new URLSearchParams({ shown: shown.version, futures: String(shown.risks?.futures ?? 0) });
      const news = await ask<BoardState>(`board.json?${query}`, { signal: AbortSignal.timeout(SLOWEST) });
      if (latest.current === shown && !isSending.current) take(news); // or an edit's answer is newer
    } catch (error) {
      setFault(faultOf(error));
    }
  }

  usePolling(async () => (isSending.current ? undefined : refresh()));

  async function send(request: Request): Promise<Shown | null> {
    if (isSending.current) return null;
    isSending.current = true;
    setPending(request);
    setRefusal(null);
    try {
      return take(await ask<BoardState>("edits", sending("POST", { ...request, version: board.version })));
    } catch (error) {
      const isRefused = error instanceof Refusal && ![403, 404].includes(error.status);
      if (isRefused) setRefusal(error.message);
      else setFault(faultOf(error));
      return null;
    } finally {
      isSending.current = false;
      setPending(null);
      void refresh();
    }
  }

  return { board, pending, refusal, fault, send };
}
