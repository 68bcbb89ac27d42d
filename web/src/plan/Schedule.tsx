import { useLayoutEffect } from "preact/hooks";
import { Gantt, type Props as GanttProps } from "../gantt/Gantt";
import { type Lot, titleOf } from "../gantt/shop";
import { sum } from "../lists";
import { Card } from "../parts/Card";
import { hours } from "../words";
import { Facts, ItemLink, MachineLink } from "./links";
import { Purpose } from "./Overview";
import { usePlan } from "./plan";
import { addressOf } from "./route";

const READING =
  "Select a lot to see what it is for. Drag the background to move along, and pinch or hold Ctrl and scroll to zoom.";
const EDITING =
  "Drag a lot to another time or machine. On a touch screen, tap it first. By keyboard, the arrows go from lot to lot, Shift with an arrow moves one, and Enter puts it down.";

/** The plan's chart, in which a lot leads to its place in the whole schedule. */
export function Chart(props: Partial<GanttProps>) {
  const { plan, editing } = usePlan();
  return (
    <Gantt
      shop={plan.shop!}
      nameOfMachine={(name) => <MachineLink name={name} />}
      onOpen={(lot) => (location.hash = addressOf("schedule", lot.id))}
      {...editing?.gantt}
      {...props}
    />
  );
}

export function Schedule({ selected }: { selected?: string }) {
  const { plan, editing } = usePlan();
  const lot = plan.shop!.lots.get(selected ?? "");
  return (
    <div class={lot ? "schedule has-lot" : "schedule"}>
      <Card title="Schedule" text={editing ? EDITING : READING}>
        <Chart selected={lot?.id} onOpen={select} />
      </Card>
      {lot && <LotView lot={lot} />}
    </div>
  );
}

/** Choosing one lot after another leaves no trail for Back. */
export function select(lot?: Pick<Lot, "id">): void {
  location.replace(addressOf("schedule", lot?.id));
}

function LotView({ lot }: { lot: Lot }) {
  const { plan, editing } = usePlan();
  const { clock } = plan;
  useLayoutEffect(() => {
    const bar = document.querySelector(".lot.is-selected");
    bar?.scrollIntoView({ block: "nearest" });
  }, [lot.id]);
  const taken = (kind: string) =>
    sum(lot.pieces.filter((piece) => piece[0] === kind).map(([, start, end]) => end - start));
  const parts = { run: "running", setup: "changing over", cleaning: "cleaning" };
  const work = Object.entries(parts).flatMap(([kind, words]) =>
    taken(kind) ? [`${hours(taken(kind))} ${words}`] : [],
  );
  return (
    <aside class="lot-view" aria-label="The selected lot">
      <h2>{titleOf(lot)}</h2>
      <button type="button" class="close" aria-label="Close the lot" onClick={() => select()}>
        ×
      </button>
      <Facts
        facts={{
          Item: <ItemLink item={lot.process.item} />,
          Where: (
            <>
              Lot {lot.number} on <MachineLink name={lot.machine} />
              {lot.is_frozen ? ", frozen" : lot.is_pinned && ", pinned"}
            </>
          ),
          When: `${clock.moment(lot.start)} to ${clock.moment(lot.end, true)}`,
          Takes: work.join(", "),
          Why: lot.quantity > 0 && <Purpose lot={lot} most={8} />,
        }}
      />
      {editing?.lotForm(lot)}
    </aside>
  );
}
