import { useMemo } from "preact/hooks";
import type { Stretch } from "../data";
import type { Lot, Machine } from "../gantt/shop";
import { sum } from "../lists";
import { Card } from "../parts/Card";
import { type Column, Table } from "../parts/Table";
import { figure, percent, quantity } from "../words";
import { Facts, ItemLink, LotLink, MachineLink, Several } from "./links";
import { Purpose } from "./Overview";
import { type Plan, usePlan } from "./plan";
import { Chart } from "./Schedule";

const LOAD =
  "Load is the hours of running, changing over and cleaning, against those that are open. Above 100% is overtime.";

export function overlap([start, end]: Stretch, [from, to]: Stretch): number {
  return Math.max(0, Math.min(end, to) - Math.max(start, from));
}

type Load = ReturnType<typeof loadOf>;

/** Returns how a machine spends what is left of some hours. */
function loadOf(plan: Plan, machine: Machine, [from, to]: Stretch) {
  const within = (stretches: Stretch[]) =>
    sum(stretches.map((stretch) => overlap(stretch, [Math.max(from, plan.data.now), to])));
  const pieces = machine.lots.flatMap((lot) => lot.pieces);
  const run = within(pieces.filter(([kind]) => kind === "run").map(([, start, end]) => [start, end]));
  const work = within(pieces.map(([, start, end]) => [start, end]));
  const stopped = within(
    machine.stops.flatMap(({ start, end }) =>
      machine.open.map(([opens, closes]): Stretch => [Math.max(start, opens), Math.min(end, closes)]),
    ),
  );
  return { open: within(machine.open), run, setup: work - run, stopped, work };
}

function loadColumns<Row extends { load: Load }>(rows: Row[]): (Column<Row> | false)[] {
  const hours = (title: string, key: keyof Load): Column<Row> => ({
    title,
    cell: ({ load }) => figure(Math.round(10 * load[key]) / 10),
    isFigure: true,
  });
  return [
    hours("open (h)", "open"),
    hours("running (h)", "run"),
    hours("changing over (h)", "setup"),
    rows.some(({ load }) => load.stopped) && hours("stopped (h)", "stopped"),
    { title: "load", cell: ({ load }) => load.open > 0 && <Meter share={load.work / load.open} />, isFigure: true },
  ];
}

function Meter({ share }: { share: number }) {
  return (
    <span class="meter" style={{ "--share": percent(Math.min(1, share)) }}>
      {percent(share)}
    </span>
  );
}

export function Machines() {
  const { plan } = usePlan();
  const rows = useMemo(
    () =>
      [...plan.machines.values()].map((machine) => ({
        machine,
        load: loadOf(plan, machine, [plan.clock.start, plan.clock.end]),
      })),
    [plan],
  );
  return (
    <Card title="Machines" text={`Over the whole plan. ${LOAD}`}>
      <Table
        rows={rows}
        first={25}
        isCompact
        textOf={({ machine }) => `${machine.name} ${machine.site}`}
        columns={[
          { title: "machine", cell: ({ machine }) => <MachineLink name={machine.name} /> },
          ...loadColumns(rows),
        ]}
      />
    </Card>
  );
}

export function MachineView({ machine }: { machine: Machine }) {
  const { plan } = usePlan();
  const { clock } = plan;
  const rows = Array.from({ length: clock.periods }, (_, place) => ({
    period: place + 1,
    load: loadOf(plan, machine, clock.hoursOf(place + 1)),
  }));
  const items = new Set(
    plan.shop!.processes.filter((process) => process.machines.includes(machine.name)).map((process) => process.item),
  );
  const stops = machine.stops.map(
    (stop) => `${stop.name || "Repair"}: ${clock.moment(stop.start)} to ${clock.moment(stop.end, true)}`,
  );
  return (
    <>
      <Card title={machine.name}>
        <Facts
          facts={{
            Site: machine.site,
            "Can make": (
              <Several
                links={[...items].map((item) => (
                  <ItemLink item={item} isBare />
                ))}
              />
            ),
            "Frozen until": machine.frozen_until !== null && clock.moment(machine.frozen_until, true),
            Stops: stops.join(". "),
          }}
        />
        <Chart machines={[machine]} />
      </Card>
      <Card title="Its lots" text={machine.lots.length ? "" : "It makes nothing in this plan."}>
        {machine.lots.length > 0 && <LotTable lots={machine.lots} />}
      </Card>
      <Card title={`Its load by ${clock.word}`} text={LOAD}>
        <Table
          rows={rows}
          first={31}
          isCompact
          columns={[
            { title: clock.word, cell: ({ period }) => <time>{clock.label(period)}</time> },
            ...loadColumns(rows),
          ]}
        />
      </Card>
    </>
  );
}

export function LotTable({ lots }: { lots: Lot[] }) {
  const { clock } = usePlan().plan;
  return (
    <Table
      rows={lots}
      textOf={(lot) => `${lot.process.key} ${lot.process.description} ${lot.machine}`}
      columns={[
        {
          title: "from",
          cell: (lot) => (
            <LotLink lot={lot}>
              <time>{clock.moment(lot.start)}</time>
            </LotLink>
          ),
        },
        { title: "to", cell: (lot) => <time>{clock.moment(lot.end, true)}</time> },
        { title: "item", cell: ({ process }) => <ItemLink item={process.item} step={process.step} /> },
        {
          title: "quantity",
          cell: (lot) => (lot.quantity ? quantity(lot.quantity * lot.process.yields) : "Setup alone"),
          isFigure: true,
        },
        { title: "machine", cell: (lot) => <MachineLink name={lot.machine} /> },
        { title: "why", cell: (lot) => lot.quantity > 0 && <Purpose lot={lot} /> },
      ]}
    />
  );
}
