// What the last edit did, and what all of them come to.
import { useLayoutEffect, useRef } from "preact/hooks";
import type { Outcome as OrderOutcome, Verdict } from "../data";
import { sortedBy, sum } from "../lists";
import { Table } from "../parts/Table";
import { ItemLink, OrderLink } from "../plan/links";
import { Likelihood, State } from "../plan/Orders";
import { isLate } from "../plan/Overview";
import { usePlan } from "../plan/plan";
import { capitalised, count, money, quantity, signed } from "../words";
import type { Connection, Shown } from "./connection";

export function Outcome({ connection: { board, pending, refusal } }: { connection: Connection }) {
  const last = board.edits.at(-1);
  const said = useRef<HTMLDivElement>(null);
  useLayoutEffect(() => {
    if (refusal) said.current?.scrollIntoView({ block: "nearest" });
  }, [refusal]);
  return (
    <>
      <div ref={said} class="outcome" role="status">
        {pending && (
          <p class="working">{pending.action === "release" ? "Writing the plan…" : "Planning the rest around it…"}</p>
        )}
        {refusal && <p class="fault">Not done: {refusal}.</p>}
        {!pending && !refusal && last && (
          <p>
            <b>{last.told}.</b> {board.verdict?.sentences.join(" ")}
          </p>
        )}
        {!pending && !refusal && !last && (
          <p class="about">This is the plan as the planner made it. Change it, and see here what that costs.</p>
        )}
        {!pending && <Released board={board} />}
      </div>
      <div class="details">
        {board.verdict && board.verdict.orders.length > 0 && <MovedOrders verdict={board.verdict} />}
        {last && <History edits={board.edits} />}
      </div>
    </>
  );
}

function Released({ board: { released, folder } }: { board: Shown }) {
  if (released === "this plan") return <p class="good">This plan is released to {folder}.</p>;
  return released ? (
    <p class="doubtful">What is released in {folder} is an earlier plan. Release again to replace it.</p>
  ) : null;
}

function MovedOrders({ verdict }: { verdict: Verdict }) {
  const { plan, chances } = usePlan();
  const rows = verdict.orders.map((moved) => ({ ...moved, order: plan.data.orders[moved.place]! }));
  const ready = ({ ready, short }: OrderOutcome) =>
    ready === null ? `${quantity(short)} short` : <time>{plan.clock.moment(ready, true)}</time>;
  return (
    <details>
      <summary>Which orders move</summary>
      <Table
        rows={sortedBy(
          rows,
          ({ order }) => Number(!isLate(order)),
          ({ order }) => order.due,
        )}
        first={6}
        columns={[
          { title: "order", cell: ({ order }) => <OrderLink order={order} /> },
          { title: "item", cell: ({ order }) => <ItemLink item={order.item} isBare /> },
          { title: "due", cell: ({ order }) => <time>{plan.clock.moment(order.due, true)}</time> },
          { title: "was ready", cell: ({ was }) => was && ready(was) },
          { title: "is ready", cell: ({ order }) => ready(order) },
          { title: "change", cell: ({ change }) => capitalised(change) },
          { title: "state", cell: ({ order }) => <State order={order} /> },
          chances.futures > 0 && {
            title: "chance of being late",
            cell: ({ order }) => <Likelihood chance={chances.ofOrder(order)?.[0]} />,
            isFigure: true,
          },
        ]}
      />
    </details>
  );
}

function History({ edits }: { edits: Shown["edits"] }) {
  const { currency } = usePlan().plan.data;
  const added = (amount: number) => signed(money(amount, currency), amount);
  return (
    <details>
      <summary>
        {count(edits.length, "edit")} so far: net cost {added(sum(edits.map((edit) => edit.added_cost)))}
      </summary>
      <Table
        rows={edits}
        columns={[
          { title: "edit", cell: (edit) => edit.told },
          { title: "net cost", cell: (edit) => added(edit.added_cost), isFigure: true },
        ]}
      />
    </details>
  );
}
