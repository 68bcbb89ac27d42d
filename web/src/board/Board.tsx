import { useEffect, useLayoutEffect, useMemo, useRef, useState } from "preact/hooks";
import type { Request, Section } from "../data";
import type { Ghost } from "../gantt/gestures";
import { Card } from "../parts/Card";
import { Sections } from "../parts/Report";
import { ask } from "../parts/requests";
import { Chances, type Editing, Plan, PlanContext } from "../plan/plan";
import { PlanPage } from "../plan/PlanPage";
import { select } from "../plan/Schedule";
import { type Connection, type Shown, useConnection } from "./connection";
import { LotForm, OrderForm, type Send, StopForm } from "./forms";
import { LastWord, Outcome } from "./Outcome";

/** The plan's page, with the means to change the plan. */
export function Board({ first }: { first: Shown }) {
  const connection = useConnection(first);
  const { board, pending, fault } = connection;
  const plan = useMemo(() => new Plan(board.plan), [board.plan]);
  const chances = useMemo(() => new Chances(plan, board.risks, basisOf(board)), [plan, board.risks]);
  const changed = useMemo(() => new Set(board.verdict?.moved_lots), [board.version]);

  async function send(request: Request): Promise<boolean> {
    const after = await connection.send(request);
    const isOnTheSchedule = Boolean(document.querySelector("main.schedule-view"));
    if (after?.verdict?.lot && "lot" in request && isOnTheSchedule) select({ id: after.verdict.lot });
    return after !== null;
  }

  const editing: Editing = {
    gantt: {
      changed,
      pending: ghostOf(plan, pending),
      onMove: ({ lot, machine, start }) => send({ action: "move", lot: lot.id, machine, start }),
    },
    lotForm: (lot) => (
      <>
        {(pending || connection.refusal || board.verdict?.lot === lot.id) && (
          <div class="last-word" aria-hidden="true">
            <LastWord connection={connection} />
          </div>
        )}
        <LotForm key={`${lot.id} ${lot.quantity}`} lot={lot} send={send} />
      </>
    ),
  };
  return (
    <PlanContext.Provider value={{ plan, chances, editing }}>
      {fault && (
        <p id="offline" role="alert">
          {fault}
        </p>
      )}
      <PlanPage home={plan.shop ? "schedule" : "overview"} more={<More version={board.version} />}>
        <Desk connection={connection} send={send} hasMachines={Boolean(plan.shop)} />
      </PlanPage>
    </PlanContext.Provider>
  );
}

function basisOf({ risks, futures }: Shown): string {
  if (!futures) return "";
  if (!risks) return "The chances of being late are still being simulated.";
  const soFar =
    risks.futures < futures
      ? `${risks.futures} of ${futures} simulated futures so far`
      : `${futures} simulated futures`;
  return `Chances come from ${soFar}, in which the plant keeps to this plan.`;
}

function ghostOf(plan: Plan, request: Request | null): Ghost | undefined {
  const lot = request?.action === "move" && plan.shop?.lots.get(request.lot);
  return lot ? { lot, machine: request.machine ?? lot.machine, start: request.start ?? lot.start } : undefined;
}

function Desk({
  connection,
  send,
  hasMachines,
}: {
  connection: Connection;
  send: (request: Request) => Promise<boolean>;
  hasMachines: boolean;
}) {
  const { board, pending } = connection;
  const [form, setForm] = useState<"order" | "stop" | null>(null);
  const desk = useRef<HTMLElement>(null);
  const add: Send = async (request) => (await send(request)) && setForm(null);
  useLayoutEffect(() => desk.current?.querySelector<HTMLElement>("form select")?.focus(), [form]);

  useLayoutEffect(() => {
    function onKey(event: KeyboardEvent): void {
      const key = event.key.toLowerCase();
      if (!(event.ctrlKey || event.metaKey) || !["z", "y"].includes(key) || (event.target as Element).matches("input"))
        return;
      event.preventDefault();
      void send({ action: key === "y" || event.shiftKey ? "redo" : "undo" });
    }
    addEventListener("keydown", onKey);
    return () => removeEventListener("keydown", onKey);
  });

  // A button that cannot be used is only marked so, since one that is disabled would drop the focus.
  const command = (action: "undo" | "redo", title: string | null | undefined) => ({
    "aria-disabled": !title,
    title: title ?? undefined,
    onClick: () => title && send({ action }),
  });
  const opens = (name: "order" | "stop") => ({
    "aria-expanded": form === name,
    onClick: () => setForm(form === name ? null : name),
  });
  return (
    <section ref={desk} class="desk" aria-label="Edits" aria-busy={Boolean(pending)}>
      <div class="commands">
        <button type="button" {...command("undo", board.edits.at(-1)?.told)}>
          Undo
        </button>
        <button type="button" {...command("redo", board.undone)}>
          Redo
        </button>
        <button type="button" {...opens("order")}>
          Add an order
        </button>
        {hasMachines && (
          <button type="button" {...opens("stop")}>
            Add a stop
          </button>
        )}
        <button type="button" class="acts" onClick={() => send({ action: "release" })}>
          Release
        </button>
      </div>
      {form === "order" && <OrderForm send={add} />}
      {form === "stop" && <StopForm send={add} />}
      <Outcome connection={connection} />
    </section>
  );
}

/** These sections take long to work out, so they are asked for only when they are looked at. */
function More({ version }: { version: string }) {
  const [sections, setSections] = useState<Section[] | string>("One moment…");
  useEffect(() => {
    let isWanted = true;
    ask<Section[]>("sections.json")
      .then((answer) =>
        answer.length ? answer : "This plant has no network, and its machines never wait for each other.",
      )
      .catch(() => "The board does not answer.")
      .then((answer) => isWanted && setSections(answer));
    return () => void (isWanted = false);
  }, [version]);
  return typeof sections === "string" ? <Card title="The plant" text={sections} /> : <Sections sections={sections} />;
}
