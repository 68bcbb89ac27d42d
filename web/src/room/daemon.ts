// Talks to the daemon. The token stays in its field, and leaves the page only in a header.
import { useState } from "preact/hooks";
import { ask, Refusal, sending } from "../parts/requests";

export const WRONG_TOKEN = "That is not the daemon's token.";

export function authorisation(token: string): Record<string, string> {
  return token ? { Authorization: `Bearer ${String.fromCharCode(...new TextEncoder().encode(token))}` } : {};
}

export interface Daemon {
  send<Answer>(method: string, path: string, body?: unknown, headers?: Record<string, string>): Promise<Answer>;
  refresh(): Promise<void>;
}

export function daemonWith(token: string, refresh: () => Promise<void>): Daemon {
  return {
    refresh,
    send(method, path, body, headers) {
      if (token) return ask(path, sending(method, body, { ...authorisation(token), ...headers }));
      document.getElementById("token")?.focus();
      throw new Refusal(0, "Enter the daemon's token first. It is the value of LOTLOOP_TOKEN.");
    },
  };
}

export interface Said {
  text: string;
  isFault?: boolean;
}

export type Say = (text: string) => void;

/** Returns what the last piece of work has said, and the way to attempt another. */
export function useAttempts(after: () => Promise<void>): [Said, (work: (say: Say) => Promise<string | null>) => void] {
  const [said, setSaid] = useState<Said>({ text: "" });

  async function attempt(work: (say: Say) => Promise<string | null>): Promise<void> {
    try {
      const text = await work((text) => setSaid({ text }));
      if (text !== null) setSaid({ text });
    } catch (error) {
      if (error instanceof Refusal)
        setSaid({ text: error.status === 401 ? WRONG_TOKEN : error.message, isFault: true });
      else setSaid({ text: "No answer came, so that may not have been done. It is safe to try again.", isFault: true });
    }
    void after();
  }

  return [said, attempt];
}
