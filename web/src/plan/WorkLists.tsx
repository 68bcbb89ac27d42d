// The lists that a shop floor and a buyer work from. Each is printed on pages of its own.
import { useState } from "preact/hooks";
import { dayInWords, TICK, timeOfDay } from "../clock";
import type { Piece, Purchase, Stretch } from "../data";
import type { Lot, Machine } from "../gantt/shop";
import { sortedBy, sum } from "../lists";
import { Card, Field } from "../parts/Card";
import { usePrinting } from "../parts/hooks";
import { Table } from "../parts/Table";
import { capitalised, figure, quantity } from "../words";
import { ItemLink, LotLink, ProcessLink } from "./links";
import { overlap } from "./Machines";
import { type Plan, usePlan } from "./plan";
import { PurchaseTable } from "./Suppliers";

const FIRST_LISTS = 30;

interface Day {
  label: string;
  hours: Stretch;
}

/** Returns the days that are not past. With no calendar, each period is one. */
function daysOf(plan: Plan): Day[] {
  const { clock } = plan;
  const days = Array.from({ length: clock.periods }, (_, place) => place + 1).flatMap((period) =>
    clock.isDated
      ? clock.daysOf(period).map(({ day, hours }) => ({ label: dayInWords(day), hours }))
      : { label: capitalised(clock.named(period)), hours: clock.hoursOf(period) },
  );
  return days.filter(({ hours }) => hours[1] > plan.data.now + TICK);
}

export function WorkLists() {
  const { plan } = usePlan();
  const days = daysOf(plan);
  const [first, setFirst] = useState(0);
  const [last, setLast] = useState(
    Math.max(
      0,
      days.findLastIndex(({ hours }) => hours[1] <= plan.nextPlan + TICK),
    ),
  );
  const [only, setOnly] = useState("");
  const chosen = days.slice(first, Math.max(first, last) + 1);
  const menu = (place: number, choose: (place: number) => void) => (
    <select autocomplete="off" value={place} onChange={(event) => choose(Number(event.currentTarget.value))}>
      {days.map(({ label }, number) => (
        <option value={number}>{label}</option>
      ))}
    </select>
  );
  return (
    <>
      <Card
        title="Work lists"
        class="on-screen"
        text="What each machine makes, and what is ordered and sent. Each list is printed on pages of its own."
      >
        <div class="controls">
          <Field label="From">{menu(first, setFirst)}</Field>
          <Field label="To">{menu(Math.max(first, last), setLast)}</Field>
          <Field label="List">
            <select autocomplete="off" value={only} onChange={(event) => setOnly(event.currentTarget.value)}>
              <option value="">All</option>
              {[...new Set([only, ...listsOf(plan, chosen).map(({ title }) => title)])].filter(Boolean).map((title) => (
                <option key={title}>{title}</option>
              ))}
            </select>
          </Field>
          <button type="button" class="acts" onClick={() => print()}>
            Print these lists
          </button>
        </div>
      </Card>
      <Lists days={chosen} only={only} />
    </>
  );
}

export function Lists({ days, only }: { days?: Day[]; only?: string }) {
  const { plan } = usePlan();
  const chosen = days ?? daysOf(plan);
  const lists = listsOf(plan, chosen).filter(({ title }) => !only || title === only);
  const shown = lists.slice(0, usePrinting() ? Infinity : FIRST_LISTS);
  const span = [...new Set([chosen[0]?.label, chosen.at(-1)?.label])].join(" to ");
  return (
    <>
      {shown.map(({ title, table }) => (
        <Card key={title} title={title} class="handout">
          {table(`${title}. ${plan.data.heading.title}, ${span}`)}
        </Card>
      ))}
      {!lists.length && days && <p class="about">There is no such work on these days.</p>}
      {shown.length < lists.length && (
        <p class="about">
          {shown.length} of {figure(lists.length)} lists. Choose another under List. All of them are printed.
        </p>
      )}
    </>
  );
}

function listsOf(plan: Plan, days: Day[]) {
  const { clock, data } = plan;
  const [from, to] = [days[0]?.hours[0] ?? 0, days.at(-1)?.hours[1] ?? 0];
  const isWithin = (hour: number) => hour > from - TICK && hour < to - TICK;

  function ofPurchases(title: string, all: Purchase[]) {
    const purchases = all.filter((order) => isWithin(plan.opening(order.ordered_in)));
    return purchases.length
      ? [{ title, table: (running: string) => <PurchaseTable purchases={purchases} runningTitle={running} /> }]
      : [];
  }

  const ofMachines = [...plan.machines.values()].flatMap((machine) => {
    const rows = workOf(machine, days);
    return rows.length
      ? {
          title: `What ${machine.name} makes`,
          table: (running: string) => <WorkTable rows={rows} runningTitle={running} />,
        }
      : [];
  });
  const shipments = data.shipments.filter(({ sent }) => isWithin(sent - 2 * TICK));
  const sentOut = (running: string) => (
    <Table
      rows={shipments}
      runningTitle={running}
      columns={[
        { title: "send", cell: ({ sent }) => <time>{clock.moment(sent, true)}</time> },
        { title: "item", cell: ({ item, step }) => <ItemLink item={item} step={step} /> },
        { title: "quantity", cell: (row) => quantity(row.quantity, plan.unitOf(row.item)), isFigure: true },
        { title: "to", cell: ({ subcontractor }) => subcontractor },
        { title: "back", cell: ({ back }) => <time>{clock.moment(back)}</time> },
      ]}
    />
  );
  return [
    ...ofMachines,
    ...[...plan.suppliers].flatMap(([name, orders]) =>
      ofPurchases(name ? `What to order from ${name}` : "What to order", orders),
    ),
    ...ofPurchases(
      "What to send to other sites",
      data.purchases.filter(({ kind }) => kind === "transfer"),
    ),
    ...ofPurchases(
      "What to get rid of",
      data.purchases.filter(({ kind }) => kind === "disposal"),
    ),
    ...(shipments.length ? [{ title: "What to send out", table: sentOut }] : []),
  ];
}

interface Work {
  day: Day;
  start: number;
  end: number;
  lot?: Lot;
  stop?: string;
  quantity: number;
  waitsUntil?: number;
  setup: number;
  run: number;
}

/** Returns what a lot has made by an hour. A unit that is counted whole counts once it is finished. */
function madeBy(lot: Lot, hour: number): number {
  const share = ([, start, end]: Piece) =>
    end > start ? overlap([start, end], [-Infinity, hour]) / (end - start) : Number(end < hour);
  const made = sum(lot.pieces.map((piece) => piece[3] * share(piece)));
  return lot.process.is_whole ? Math.floor(made + 1e-3) : made;
}

/** Returns when a day's first run begins, if its machine is open and stands before that. */
function waitsUntil(pieces: Piece[], machine: Machine, from: number): number | undefined {
  const place = pieces.findIndex(([kind]) => kind === "run");
  if (place < 1) return undefined;
  const wait: Stretch = [Math.max(from, pieces[place - 1]![2]), pieces[place]![1]];
  return sum(machine.open.map((shift) => overlap(shift, wait))) > TICK ? wait[1] : undefined;
}

/** Returns a row for each day's part of each lot and each stop. */
function workOf(machine: Machine, days: Day[]): Work[] {
  const rows = days.flatMap((day): Work[] => {
    const [from, to] = day.hours;
    const ofLots = machine.lots.flatMap((lot) => {
      if (lot.end < from || lot.start > to) return [];
      const pieces = lot.pieces.filter(([, start, end]) => overlap([start, end], day.hours) > TICK);
      if (!pieces.length) return [];
      const hours = (isRun: boolean) =>
        sum(
          pieces
            .filter(([kind]) => (kind === "run") === isRun)
            .map(([, start, end]) => overlap([start, end], day.hours)),
        );
      const [start, end] = [Math.max(from, pieces[0]![1]), Math.min(to, pieces.at(-1)![2])];
      return {
        day,
        start,
        end,
        lot,
        quantity: madeBy(lot, to) - madeBy(lot, from),
        waitsUntil: waitsUntil(pieces, machine, from),
        setup: hours(false),
        run: hours(true),
      };
    });
    const stops = machine.stops.filter(({ start, end }) => overlap([start, end], day.hours) > TICK);
    const ofStops = stops.map(({ name, start, end }) => {
      return {
        day,
        start: Math.max(from, start),
        end: Math.min(to, end),
        stop: name || "Repair",
        quantity: 0,
        setup: 0,
        run: 0,
      };
    });
    return [...ofLots, ...ofStops];
  });
  return sortedBy(rows, (row) => row.start);
}

function WorkTable({ rows, runningTitle }: { rows: Work[]; runningTitle: string }) {
  const { clock } = usePlan().plan;
  const hours = (value: number) => value > 0 && figure(Math.round(100 * value) / 100);
  const time = (row: Work, hour: number, isEnd = false) =>
    clock.isDated
      ? timeOfDay(clock.momentAt(hour, isEnd).minutes)
      : figure(Math.round(100 * (hour - row.day.hours[0])) / 100);
  return (
    <Table
      rows={rows}
      first={40}
      runningTitle={runningTitle}
      classOf={(row) => (rows[rows.indexOf(row) - 1]?.day !== row.day ? "opens-day" : undefined)}
      columns={[
        { title: clock.isDated ? "day" : "period", cell: ({ day }) => <time>{day.label}</time> },
        { title: clock.isDated ? "from" : "from hour", cell: (row) => time(row, row.start) },
        rows.some((row) => row.waitsUntil) && {
          title: "waits until",
          cell: (row) => row.waitsUntil && time(row, row.waitsUntil),
        },
        { title: clock.isDated ? "to" : "to hour", cell: (row) => time(row, row.end, true) },
        { title: "lot", cell: ({ lot }) => lot && <LotLink lot={lot}>{lot.number}</LotLink>, isFigure: true },
        {
          title: "item",
          cell: ({ lot, stop, run }) =>
            lot ? [run ? "" : "Get ready for ", <ProcessLink process={lot.process} />] : `Stop: ${stop}`,
        },
        {
          title: "quantity",
          cell: (row) => row.run > 0 && quantity(row.quantity, row.lot?.process.unit),
          isFigure: true,
        },
        { title: "changeover (h)", cell: (row) => hours(row.setup), isFigure: true },
        { title: "run (h)", cell: (row) => hours(row.run), isFigure: true },
      ]}
    />
  );
}
