import type { Chance, Link, Order } from "../data";
import type { Lot } from "../gantt/shop";
import { sortedBy } from "../lists";
import { Card } from "../parts/Card";
import { Table } from "../parts/Table";
import { percent, quantity } from "../words";
import { Facts, ItemLink, LotLink, MachineLink, OrderLink } from "./links";
import { isLate, stateOf } from "./Overview";
import { type Plan, usePlan, WORTH_TELLING } from "./plan";
import { Chart } from "./Schedule";

const SOURCES = { stock: "Stock", receipt: "An open order", purchase: "A purchase", transfer: "A transfer" };

export function Orders() {
  const { plan, chances } = usePlan();
  return (
    <Card title="Orders" text={`Those that are short or late come first. ${chances.basis}`}>
      <OrderTable
        orders={sortedBy(
          plan.data.orders,
          (order) => Number(!isLate(order)),
          (order) => order.due,
        )}
        first={25}
      />
    </Card>
  );
}

export function OrderTable({ orders, first }: { orders: Order[]; first?: number }) {
  const { plan, chances } = usePlan();
  const { clock } = plan;
  return (
    <Table
      rows={orders}
      first={first}
      textOf={(order) => `${order.key} ${order.customer} ${order.item} ${stateOf(order)}`}
      columns={[
        { title: "order", cell: (order) => <OrderLink order={order} /> },
        orders.some((order) => order.customer) && { title: "customer", cell: (order) => order.customer },
        { title: "item", cell: (order) => <ItemLink item={order.item} isBare /> },
        { title: "quantity", cell: (order) => quantity(order.quantity, plan.unitOf(order.item)), isFigure: true },
        { title: "due", cell: (order) => <time>{clock.moment(order.due, true)}</time> },
        {
          title: "ready",
          cell: (order) =>
            order.ready !== null && <time>{clock.moment(order.ready, order.ready > plan.data.now)}</time>,
        },
        { title: "state", cell: (order) => <State order={order} /> },
        chances.futures > 0 && {
          title: "chance of being late",
          cell: (order) => <Likelihood chance={chances.ofOrder(order)?.[0]} />,
          isFigure: true,
        },
      ]}
    />
  );
}

export function State({ order }: { order: Order }) {
  return <span class={isLate(order) ? "bad" : "good"}>{stateOf(order)}</span>;
}

export function Likelihood({ chance }: { chance: number | undefined }) {
  return chance === undefined ? null : (
    <span class={chance >= WORTH_TELLING ? "doubtful" : undefined}>{percent(chance)}</span>
  );
}

function ranged([chance, low, high]: Chance): string {
  return `${percent(chance)}, and with 95% confidence from ${percent(low)} to ${percent(high)}`;
}

/** Returns the parts of a link's lot that are begun before the order is ready. */
function lotsOf(plan: Plan, order: Order, link: Link): Lot[] {
  const parts = plan.machines.get(link.machine ?? "")?.lots.filter((lot) => lot.number === link.lot) ?? [];
  const inTime = parts.filter((lot) => order.ready === null || lot.start < order.ready);
  return inTime.length ? inTime : parts;
}

export function OrderView({ order }: { order: Order }) {
  const { plan, chances } = usePlan();
  const { clock } = plan;
  const unit = plan.unitOf(order.item);
  const chance = chances.ofOrder(order);
  const chain = order.chain.map((link) => ({ ...link, lots: lotsOf(plan, order, link) }));
  const lots = chain.flatMap((link) => link.lots);
  const machines = [...new Set(sortedBy(lots, (lot) => lot.start).map((lot) => plan.machines.get(lot.machine)!))];
  const [first, last] = [
    Math.min(order.due, ...lots.map((lot) => lot.start)),
    Math.max(order.due, ...lots.map((lot) => lot.end)),
  ];
  return (
    <>
      <Card title={`Order ${order.key}`}>
        <Facts
          facts={{
            State: <State order={order} />,
            Customer: order.customer,
            Item: <ItemLink item={order.item} />,
            Quantity: quantity(order.quantity, unit),
            Due: clock.moment(order.due, true),
            Ready: order.ready !== null && clock.moment(order.ready, order.ready > plan.data.now),
            "Not served": order.short > 0 && quantity(order.short, unit),
            "Held up": order.held_up,
            "Chance of being late": chance && `${ranged(chance)}. ${chances.basis}`,
          }}
        />
      </Card>
      <Card
        title="Its chain of lots"
        text={
          chain.length
            ? "What serves it, from its own item back to the first stage."
            : "Nothing in this plan serves it."
        }
      >
        {chain.length > 0 && (
          <Table
            rows={chain}
            first={20}
            columns={[
              { title: "item", cell: (link) => <ItemLink item={link.item} step={link.step} /> },
              { title: "quantity", cell: (link) => quantity(link.quantity, plan.unitOf(link.item)), isFigure: true },
              {
                title: "comes from",
                cell: ({ source, lot, lots }) =>
                  source !== "lot" ? (
                    SOURCES[source]
                  ) : lots[0] ? (
                    <LotLink lot={lots.at(-1)!}>Lot {lot}</LotLink>
                  ) : (
                    `Lot ${lot}`
                  ),
              },
              { title: "machine", cell: ({ machine }) => machine && <MachineLink name={machine} /> },
              {
                title: "runs from",
                cell: ({ lots }) =>
                  lots[0] && <time>{clock.moment((lots.find((lot) => lot.quantity) ?? lots[0]).runsFrom)}</time>,
              },
              { title: "to", cell: ({ lots }) => lots[0] && <time>{clock.moment(lots.at(-1)!.end, true)}</time> },
            ]}
          />
        )}
        {lots.length > 0 && (
          <Chart
            machines={machines}
            stressed={new Set(lots.map((lot) => lot.id))}
            due={order.due}
            opening={[first, last + (last - first) / 10]}
          />
        )}
      </Card>
    </>
  );
}
