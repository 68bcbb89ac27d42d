// What the last edit did, and what all of them come to.
import type { Outcome as OrderOutcome, Verdict } from "../data";
import { sortedBy, sum } from "../lists";
import { Table } from "../parts/Table";
import { ItemLink, OrderLink } from "../plan/links";
import { Likelihood, State } from "../plan/Orders";
import { isLate } from "../plan/Overview";
import { usePlan } from "../plan/plan";
import { capitalised, count, money, quantity, signed } from "../words";
import type { Connection, Shown } from "./connection";

export function Outcome({ connection }: { connection: Connection }) {
  const { board, pending } = connection;
  return (
    <>
      <div class="outcome" role="status">
        <LastWord connection={connection} />
        {!pending && <Released board={board} />}
      </div>
      <div class="details">
        {board.verdict && <InDetail verdict={board.verdict} />}
        {board.edits.length > 0 && <History edits={board.edits} />}
      </div>
    </>
  );
}

/** Says what the planner is doing, or why it has refused, or what the last edit did. */
export function LastWord({ connection: { board, pending, refusal } }: { connection: Connection }) {
  const last = board.edits.at(-1);
  if (pending)
    return <p class="working">{pending.action === "release" ? "Writing the plan…" : "Planning the rest around it…"}</p>;
  if (refusal) return <p class="fault">Not done: {refusal}.</p>;
  if (!last)
    return <p class="about">This is the plan as the planner made it. Change it, and see here what that costs.</p>;
  return (
    <p>
      <b>{last.told}.</b> {board.verdict?.sentences.join(" ")}
    </p>
  );
}

function InDetail({ verdict }: { verdict: Verdict }) {
  return (
    <details>
      <summary>{verdict.orders.length ? "Which orders move, and what else changes" : "What else changes"}</summary>
      <p class="about">{verdict.details.join(" ")}</p>
      {verdict.orders.length > 0 && <MovedOrders verdict={verdict} />}
    </details>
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
