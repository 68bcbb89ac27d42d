// What a planner must know first: what is short or at risk, and what to do before the next plan.
import type { ComponentChildren } from "preact";
import { dayInWords, TICK } from "../clock";
import type { Change, Order, Purchase } from "../data";
import type { Lot } from "../gantt/shop";
import { sortedBy } from "../lists";
import { Answer, Card, Tiles } from "../parts/Card";
import { Table } from "../parts/Table";
import { count, hours, percent, quantity } from "../words";
import { ItemLink, LotLink, MachineLink, OrderLink, Several, SupplierLink } from "./links";
import { type Chances, type Plan, usePlan, WORTH_TELLING } from "./plan";

const FIRST_ROWS = 8;

interface Entry {
  hour: number;
  when: string;
  what: ComponentChildren;
  quantity: string;
  cause: ComponentChildren;
  text: string;
}

interface Trouble extends Entry {
  state: string;
  isSure: boolean;
}

interface Task extends Entry {
  action: ComponentChildren;
  where: ComponentChildren;
}

export function Overview() {
  const { plan, chances } = usePlan();
  const { heading, changes, notices } = plan.data;
  const troubles = sortedBy(
    [...ofOrders(plan, chances), ...ofItems(plan, chances)],
    (row) => Number(!row.isSure),
    (row) => row.hour,
  );
  const tasks = sortedBy(tasksOf(plan), (row) => row.hour);
  const sure = troubles.filter((row) => row.isSure).length;
  const counts = `${sure} short or late on the forecast${chances.futures ? `, and ${troubles.length - sure} at risk` : ""}, each by date.`;
  const entry = { title: "what", cell: (row: Entry) => row.what };
  const amount = { title: "quantity", cell: (row: Entry) => row.quantity, isFigure: true };
  return (
    <>
      <Card
        title="Short or at risk"
        text={`${troubles.length ? counts : "Nothing is short or late on the forecast."} ${chances.basis}`}
      >
        {troubles.length > 0 && (
          <Table
            rows={troubles}
            first={FIRST_ROWS}
            textOf={(row) => `${row.text} ${row.when} ${row.state}`}
            columns={[
              { title: "when", cell: (row) => <time>{row.when}</time> },
              entry,
              { title: "state", cell: (row) => <span class={row.isSure ? "bad" : "doubtful"}>{row.state}</span> },
              amount,
              { title: "cause", cell: (row) => row.cause },
            ]}
          />
        )}
      </Card>
      {changes && <Changes changes={changes} />}
      <Card
        title="What to do now"
        text={`${tasks.length ? "All that begins" : "Nothing begins"} before the next plan, at ${plan.clock.moment(plan.nextPlan)}.`}
      >
        {tasks.length > 0 && (
          <Table
            rows={tasks}
            first={FIRST_ROWS}
            textOf={(row) => `${row.text} ${row.when}`}
            columns={[
              { title: "when", cell: (row) => <time>{row.when}</time> },
              { title: "do", cell: (row) => row.action },
              entry,
              amount,
              { title: "where", cell: (row) => row.where },
              { title: "why", cell: (row) => row.cause },
            ]}
          />
        )}
      </Card>
      <Card title="What the plan costs">
        <Answer sentences={heading.answer} />
        <Tiles tiles={heading.tiles} />
      </Card>
      {notices.length > 0 && (
        <Card title="Notes">
          <Table rows={notices} first={5} columns={[{ title: "to look into", cell: (notice) => notice }]} />
        </Card>
      )}
    </>
  );
}

export function stateOf(order: Pick<Order, "ready" | "late_hours">): string {
  return order.ready === null ? "Short" : order.late_hours ? `${hours(order.late_hours)} late` : "On time";
}

export function isLate(order: Order): boolean {
  return order.ready === null || Boolean(order.late_hours);
}

function ofOrders(plan: Plan, chances: Chances): Trouble[] {
  return plan.data.orders.flatMap((order) => {
    const chance = chances.ofOrder(order)?.[0] ?? 0;
    if (!isLate(order) && chance < WORTH_TELLING) return [];
    const slack = `it has ${hours(order.due - (order.ready ?? 0))} to spare, which mishaps or other demand may use up`;
    return {
      hour: order.due,
      when: plan.clock.day(order.due, true),
      what: (
        <>
          <OrderLink order={order} /> {order.customer && `for ${order.customer}`}: <ItemLink item={order.item} isBare />
        </>
      ),
      state: isLate(order) ? stateOf(order) : `${percent(chance)} chance of being late`,
      isSure: isLate(order),
      quantity: quantity(order.short || order.quantity, plan.unitOf(order.item)),
      cause: isLate(order) ? order.held_up : slack,
      text: `${order.key} ${order.customer} ${order.item} ${order.held_up}`,
    };
  });
}

/** An item whose only demand is its orders is told through those. */
function ofItems(plan: Plan, chances: Chances): Trouble[] {
  const { clock, data } = plan;
  const ordered = new Map<string, number>();
  for (const order of data.orders) ordered.set(order.item, (ordered.get(order.item) ?? 0) + order.quantity);
  const hasOnlyOrders = (key: string) =>
    ordered.has(key) && plan.items.get(key)!.demand.reduce((left, asked) => left - asked, ordered.get(key)!) > -0.01;

  function trouble(key: string, period: number, amount: number): Omit<Trouble, "state" | "isSure" | "cause"> {
    const what = key ? <ItemLink item={key} /> : "The store";
    const text = `${key} ${plan.items.get(key)?.description}`;
    return {
      hour: plan.opening(period),
      when: clock.day(plan.opening(period)),
      what,
      quantity: quantity(amount, plan.unitOf(key)),
      text,
    };
  }

  const short = data.shortages
    .filter(({ item, cause }) => cause === "target" || !hasOnlyOrders(item))
    .map(({ item, period, quantity, cause, detail }) => {
      const state = !item ? "Too full" : cause === "target" ? "Below its target" : "Short";
      return { ...trouble(item, period, quantity), state, isSure: true, cause: detail };
    });
  const known = new Set(data.shortages.map(({ item }) => item));
  const atRisk = data.items.flatMap((item) => {
    const byPeriod = chances.ofItem(item.key);
    const place = byPeriod.findIndex((chance) => chance >= WORTH_TELLING);
    if (place < 0 || known.has(item.key) || hasOnlyOrders(item.key)) return [];
    const free = (item.stock[place] ?? 0) - (item.waiting[place] ?? 0);
    const cause = `the ${clock.word} is to end with ${quantity(free, item.unit)} to spare, which mishaps or more demand may use up`;
    const state = `${percent(byPeriod[place]!)} chance of a shortage`;
    return { ...trouble(item.key, place + 1, item.demand[place] ?? 0), state, isSure: false, cause };
  });
  return [...short, ...atRisk];
}

function tasksOf(plan: Plan): Task[] {
  const lots = [...(plan.shop?.lots.values() ?? [])].filter(
    (lot) => lot.quantity && lot.runsFrom < plan.nextPlan - TICK,
  );
  const purchases = plan.data.purchases.filter((order) => order.ordered_in <= plan.data.replan_every);
  return [...purchases.map((order) => toOrder(plan, order)), ...lots.map((lot) => toMake(plan, lot))];
}

function toMake(plan: Plan, lot: Lot): Task {
  return {
    hour: lot.runsFrom,
    when: plan.clock.moment(lot.runsFrom),
    action: <LotLink lot={lot}>Make</LotLink>,
    what: <ItemLink item={lot.process.item} step={lot.process.step} />,
    quantity: quantity(lot.quantity * lot.process.yields, plan.unitOf(lot.process.item)),
    where: <MachineLink name={lot.machine} />,
    cause: <Purpose lot={lot} />,
    text: `make ${lot.process.key} ${lot.process.description} ${lot.machine}`,
  };
}

function toOrder(plan: Plan, order: Purchase): Task {
  const action = { purchase: "Order", transfer: "Send", disposal: "Get rid of" }[order.kind];
  return {
    hour: plan.opening(order.ordered_in),
    when: plan.clock.day(plan.opening(order.ordered_in)),
    action,
    what: <ItemLink item={order.item} />,
    quantity: quantity(order.quantity, plan.unitOf(order.item)),
    where: <Source order={order} />,
    cause: order.kind === "disposal" ? "It is surplus" : need(plan, order.item, order.period, order.quantity),
    text: `${action} ${order.item} ${order.supplier} ${order.origin}`,
  };
}

export function Source({ order }: { order: Purchase }) {
  if (order.kind === "purchase") return <SupplierLink name={order.supplier} />;
  return order.origin ? (
    <>
      From <ItemLink item={order.origin} isBare />
    </>
  ) : null;
}

function need(plan: Plan, item: string, period: number, amount: number): string {
  const needed = plan.neededFrom(item, period, amount);
  return needed ? `Needed from ${plan.clock.named(needed)}` : "For stock";
}

/** Says what a lot is for: its orders, or else when its item would run out without it. */
export function Purpose({ lot, most = 3 }: { lot: Lot; most?: number }) {
  const { plan } = usePlan();
  const orders = plan.ordersServedBy(lot);
  if (orders.length)
    return (
      <>
        For{" "}
        <Several
          most={most}
          links={orders.map((order) => (
            <OrderLink order={order} />
          ))}
        />
      </>
    );
  const { item, key, yields } = lot.process;
  if (lot.process.step && key !== item) return <>For the next step</>;
  const output = plan.items.get(item)?.output ?? [];
  const arrives = output.findIndex((made, place) => made && place + 1 >= plan.clock.periodAt(lot.end, true)) + 1;
  return <>{arrives ? need(plan, item, arrives, lot.quantity * yields) : "For the time after the plan"}</>;
}

function Changes({ changes }: { changes: Change[] }) {
  const urgent = changes.filter((change) => change.is_urgent);
  const later = changes.filter((change) => !change.is_urgent);
  return (
    <Card
      title="What to do differently"
      text={
        urgent.length
          ? "Since the last plan, and before the next, soonest first."
          : "Nothing must change before the next plan."
      }
    >
      {urgent.length > 0 && <ChangeTable changes={urgent} />}
      {later.length > 0 && (
        <details>
          <summary>{count(later.length, "change")} that can wait for the next plan</summary>
          <ChangeTable changes={later} />
        </details>
      )}
    </Card>
  );
}

function ChangeTable({ changes }: { changes: Change[] }) {
  const day = (day: string | number) => (typeof day === "string" ? dayInWords(new Date(day)) : `Period ${day}`);
  return (
    <Table
      rows={changes}
      textOf={(change) => `${change.item} ${change.machine} ${change.supplier} ${change.told}`}
      columns={[
        { title: "act by", cell: (change) => <time>{day(change.act_by)}</time> },
        { title: "item", cell: (change) => <ItemLink item={change.item} step={change.step} /> },
        {
          title: "where",
          cell: ({ machine, supplier }) =>
            machine ? <MachineLink name={machine} /> : supplier !== null && <SupplierLink name={supplier} />,
        },
        { title: "what to do", cell: (change) => change.told },
      ]}
    />
  );
}
