import type { ComponentChildren } from "preact";
import { useLayoutEffect, useMemo, useRef, useState } from "preact/hooks";
import type { Stretch } from "../data";
import { PAPER_WIDTH, usePrinting, useWidth } from "../parts/hooks";
import { matches } from "../parts/Table";
import { capitalised, figure } from "../words";
import { Axis, View } from "./axis";
import { type Ghost, useGestures } from "./gestures";
import { Legend, Rows } from "./Rows";
import type { Lot, Machine, Shop } from "./shop";
import { periodsThatFit, useWindow, type Window } from "./window";

const FIRST_MACHINES = 40;
const MOSTLY_OPEN = 0.9; // the share of the hours from which leaving out the others gains nothing
const MOST_PAGES = 60;

export interface Props {
  shop: Shop;
  /** Those to show, if not all. */
  machines?: Machine[];
  opening?: Stretch;
  due?: number;
  selected?: string;
  changed?: ReadonlySet<string>;
  stressed?: ReadonlySet<string>;
  /** Where a lot is being moved to, while the planner works on that. */
  pending?: Ghost;
  nameOfMachine?: (name: string) => ComponentChildren;
  onOpen?: (lot: Lot) => void;
  onMove?: (to: Ghost) => void;
}

export function Gantt(props: Props) {
  const { shop, machines = shop.machines } = props;
  const ofWork = useMemo(() => Axis.ofWork(shop.clock, shop.machines), [shop]);
  const whole = useMemo(() => Axis.whole(shop.clock), [shop]);
  const [hidesClosed, setHidesClosed] = useState(true);
  const canHide = ofWork.length < MOSTLY_OPEN * whole.length;
  const axis = canHide && hidesClosed ? ofWork : whole;
  const isPrinting = usePrinting();
  return (
    <div class="gantt">
      <OnScreen {...props} machines={machines} axis={axis}>
        {canHide && (
          <label class="check">
            <input type="checkbox" checked={hidesClosed} onChange={() => setHidesClosed(!hidesClosed)} /> Hide closed
            hours
          </label>
        )}
      </OnScreen>
      {isPrinting && <OnPaper shop={shop} machines={machines} axis={axis} />}
      <Legend shop={shop} machines={machines} hasChanges={Boolean(props.changed?.size)} />
    </div>
  );
}

function OnScreen(props: Props & { machines: Machine[]; axis: Axis; children: ComponentChildren }) {
  const { shop, axis, selected, onOpen, onMove } = props;
  const [filter, setFilter] = useState("");
  const [showsAll, setShowsAll] = useState(false);
  const matching = props.machines.filter((machine) => matches(`${machine.name} ${machine.site ?? ""}`, filter));
  const selectedLot = shop.lots.get(selected ?? "");
  const machines = matching.filter(
    ({ name }, place) => showsAll || place < FIRST_MACHINES || name === selectedLot?.machine,
  );

  const [chart, ruler] = [useRef<HTMLDivElement>(null), useRef<HTMLDivElement>(null)];
  const window = useWindow(shop, machines, axis, useWidth(ruler), props.opening);
  const { view } = window;
  const [visited, setVisited] = useState<string | undefined>(undefined);
  const isInSight = (lot?: Lot) =>
    lot && view.span(lot.start, lot.end) && machines.some(({ name }) => name === lot.machine);
  const current =
    [shop.lots.get(visited ?? ""), selectedLot].find(isInSight) ??
    machines.flatMap(({ lots }) => lots.find(isInSight) ?? [])[0];

  // The focus follows the keys from lot to lot, and stays in the chart when an edit gives its lot another id.
  const wantsFocus = useRef(false);
  useLayoutEffect(() => {
    const bar = chart.current?.querySelector<HTMLElement>(".lot[tabindex='0']");
    const isLost = document.activeElement === document.body || chart.current?.contains(document.activeElement);
    if (wantsFocus.current && isLost) bar?.focus({ preventScroll: true });
  });
  useLayoutEffect(() => {
    if (selectedLot && view.width) goTo(selectedLot);
  }, [selected, view.width > 0]);

  function goTo(lot: Lot): void {
    setVisited(lot.id);
    window.reveal(lot);
  }

  function open(lot: Lot): void {
    setVisited(lot.id);
    onOpen?.(lot);
  }

  const leftEdge = () => ruler.current!.getBoundingClientRect().left;
  const { ghost, handlers } = useGestures({ shop, machines, window, selected, leftEdge, goTo, open, move: onMove });
  const pointedAt = ghost ?? props.pending;
  const read = onOpen ? undefined : shop.lots.get(visited ?? "");
  return (
    <div class="on-screen">
      <Zoom shop={shop} window={window}>
        {props.children}
        {props.machines.length > FIRST_MACHINES && (
          <input
            type="search"
            aria-label="Filter the machines"
            placeholder="Machine or site"
            onInput={(event) => setFilter(event.currentTarget.value)}
          />
        )}
      </Zoom>
      <div
        ref={chart}
        class={onMove ? "chart is-editable" : "chart"}
        {...handlers}
        onKeyDownCapture={() => (wantsFocus.current = true)}
        onPointerDownCapture={() => (wantsFocus.current = false)}
      >
        <Rows
          {...props}
          machines={machines}
          view={view}
          ruler={ruler}
          current={current?.id}
          selected={selected ?? read?.id}
          ghost={pointedAt}
        />
      </div>
      {view.length < axis.length * 0.999 && (
        <input
          class="scroll"
          type="range"
          aria-label="Earlier or later"
          min={0}
          max={1000}
          value={Math.round((1000 * view.from) / (axis.length - view.length))}
          onInput={(event) => window.moveTo(((axis.length - view.length) * event.currentTarget.valueAsNumber) / 1000)}
        />
      )}
      <p class="readout" role="status">
        {pointedAt ? `To ${pointedAt.machine}, from ${shop.clock.moment(pointedAt.start)}` : read && shop.told(read)}
      </p>
      {machines.length < matching.length && (
        <p class="count">
          <span>
            {figure(machines.length)} of {figure(matching.length)} machines.
          </span>
          <button type="button" onClick={() => setShowsAll(true)}>
            Show all
          </button>
        </p>
      )}
    </div>
  );
}

function Zoom({ shop, window, children }: { shop: Shop; window: Window; children: ComponentChildren }) {
  const { clock } = shop;
  const { view } = window;
  const [first, last] = view.hours;
  const period = (clock.end - clock.start) / clock.periods;
  const days = { day: 1, week: 7, month: 30 }[clock.word];
  const day = period / Math.min(days ?? 1, clock.daysOf(1).length || 1);
  /** Returns how much of the axis so many hours take from the first in sight, or else the last so many. */
  const lengthOf = (hours: number) => {
    const from = Math.max(clock.start, Math.min(first, clock.end - hours));
    return view.axis.placeOf(from + hours) - view.axis.placeOf(from) || hours;
  };
  const spans: [string, number][] = days
    ? [
        ["hours", Math.min(8, lengthOf(day) / 2)],
        ["day", lengthOf(day)],
        ["week", lengthOf((7 * period) / days)],
        ["month", lengthOf((30 * period) / days)],
      ]
    : [
        ["hours", Math.min(8, lengthOf(period) / 4)],
        ["period", lengthOf(period)],
      ];
  return (
    <div class="tools">
      <span class="buttons">
        <button type="button" aria-label="Zoom out" onClick={() => window.zoomTo(2 * view.length)}>
          −
        </button>
        <button type="button" aria-label="Zoom in" onClick={() => window.zoomTo(view.length / 2, view.from ? 0.5 : 0)}>
          +
        </button>
        {[...spans.filter(([, length]) => length < view.axis.length), ["all", view.axis.length] as const].map(
          ([name, length]) => (
            <button key={name} type="button" onClick={() => window.show(view.from, length)}>
              {capitalised(name)}
            </button>
          ),
        )}
      </span>
      {children}
      <span class="range">
        {clock.moment(first)} to {clock.moment(last, true)}
      </span>
    </div>
  );
}

/** The whole schedule, in stretches that can be read. */
function OnPaper({ shop, machines, axis }: { shop: Shop; machines: Machine[]; axis: Axis }) {
  const { clock } = shop;
  const length = Math.max(periodsThatFit(shop, machines, 1.5 * PAPER_WIDTH), Math.ceil(clock.periods / MOST_PAGES));
  const firsts = Array.from({ length: Math.ceil(clock.periods / length) }, (_, page) => 1 + page * length);
  return firsts.map((first) => {
    const last = Math.min(first + length - 1, clock.periods);
    const [from, to] = [axis.placeOf(clock.hoursOf(first)[0]), axis.placeOf(clock.hoursOf(last)[1])];
    return (
      to > from && (
        <figure key={first} class="printed">
          <figcaption>
            {capitalised(clock.word)}s {clock.label(first)} to {clock.label(last)}
          </figcaption>
          <Rows shop={shop} machines={machines} view={new View(axis, from, to - from, 0.6 * PAPER_WIDTH)} />
        </figure>
      )
    );
  });
}
