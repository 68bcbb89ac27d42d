// Draws the chart. It has no state, so the screen and the paper share it.
import type { ComponentChildren, RefObject } from "preact";
import type { Piece, Stretch } from "../data";
import { ticksOf, type View } from "./axis";
import { type Lot, type Machine, nameOf, type Shop } from "./shop";

const COLOURS = 12;
const NAMED_FROM = 22; // pixels of a bar

export interface Marks {
  /** The lot that Tab leads to, and the one that is open. */
  current?: string;
  selected?: string;
  changed?: ReadonlySet<string>;
  /** If these are given, all other lots are pale. */
  stressed?: ReadonlySet<string>;
  /** Where a lot would go. */
  ghost?: { lot: Lot; machine: string; start: number };
  due?: number;
}

interface Props extends Marks {
  shop: Shop;
  machines: Machine[];
  view: View;
  nameOfMachine?: (name: string) => ComponentChildren;
  ruler?: RefObject<HTMLDivElement | null>;
}

export function Rows({ shop, machines, view, nameOfMachine, ruler, ...marks }: Props) {
  const ticks = view.width ? ticksOf(shop.clock, view) : [];
  const lines = { now: shop.now, due: marks.due };
  return (
    <div class="rows">
      <div class="ruler" ref={ruler}>
        {ticks.map((tick) => (
          <span class={tick.opensPeriod ? "tick period" : "tick"} style={{ left: share(view, tick.x) }}>
            {tick.label}
          </span>
        ))}
      </div>
      {machines.map((machine) => (
        <div
          key={machine.name}
          class={`row ${marks.ghost?.lot.process.machines.includes(machine.name) === false ? "barred" : ""}`}
          data-machine={machine.name}
        >
          <div class="name" title={machine.name}>
            {nameOfMachine?.(machine.name) ?? machine.name}
          </div>
          {view.width > 0 && <Track shop={shop} machine={machine} view={view} {...marks} />}
        </div>
      ))}
      <div class="lines">
        {ticks.map((tick) => (
          <i class={tick.opensPeriod ? "period" : undefined} style={{ left: share(view, tick.x) }} />
        ))}
        {Object.entries(lines).map(
          ([name, hour]) =>
            hour != null &&
            view.span(hour, hour) && (
              <i class={name} style={{ left: share(view, view.x(hour)) }}>
                <b>{name}</b>
              </i>
            ),
        )}
      </div>
    </div>
  );
}

function share(view: View, pixels: number): string {
  return `${((100 * pixels) / view.width).toFixed(3)}%`;
}

function placed(view: View, [left, right]: Stretch) {
  return { left: share(view, left), width: share(view, right - left) };
}

function Track({ shop, machine, view, ...marks }: Marks & { shop: Shop; machine: Machine; view: View }) {
  const { clock } = shop;
  const frozen = machine.frozen_until === null ? null : view.span(clock.start, machine.frozen_until);
  const ghost = marks.ghost?.machine === machine.name ? marks.ghost : null;
  return (
    <div class="track">
      {joinedInSight(view, machine.open).map((span) => (
        <div class="open" style={placed(view, span)} />
      ))}
      {frozen && (
        <div
          class="frozen"
          style={placed(view, frozen)}
          title={`Frozen until ${clock.moment(machine.frozen_until!, true)}`}
        />
      )}
      {lotsInSight(view, machine.lots, marks).map(([lot, span]) => (
        <Bar key={lot.id} shop={shop} lot={lot} span={span} view={view} {...marks} />
      ))}
      {machine.stops.map((stop) => {
        const span = view.span(stop.start, stop.end);
        const what = stop.kind === "breakdown" ? "Under repair" : stop.name;
        const title = `${what}: ${clock.moment(stop.start)} to ${clock.moment(stop.end, true)}`;
        return (
          span && (
            <div class={`stop ${stop.kind}`} style={placed(view, span)} title={title}>
              {span[1] - span[0] > NAMED_FROM && what}
            </div>
          )
        );
      })}
      {ghost && (
        <div
          class="ghost"
          style={{
            left: share(view, view.x(ghost.start)),
            width: share(view, view.x(ghost.lot.end) - view.x(ghost.lot.start)),
          }}
        />
      )}
    </div>
  );
}

/** Returns the pixels of these stretches, as one where they are less than a pixel apart. */
function joinedInSight(view: View, stretches: Stretch[]): Stretch[] {
  const spans: Stretch[] = [];
  for (const [start, end] of stretches) {
    const span = view.span(start, end);
    const last = spans.at(-1);
    if (span && last && span[0] - last[1] < 1) last[1] = span[1];
    else if (span) spans.push(span);
  }
  return spans;
}

/** Returns the lots that can be seen. Of several within two pixels, only one can. */
function lotsInSight(view: View, lots: Lot[], marks: Marks): [Lot, Stretch][] {
  const seen: [Lot, Stretch][] = [];
  for (const lot of lots) {
    const span = view.span(lot.start, lot.end);
    const isMarked = lot.id === marks.current || lot.id === marks.selected;
    if (span && (isMarked || span[1] - (seen.at(-1)?.[1][0] ?? -Infinity) > 4 || span[1] - span[0] > 2))
      seen.push([lot, span]);
  }
  return seen;
}

function Bar({ shop, lot, span, view, ...marks }: Marks & { shop: Shop; lot: Lot; span: Stretch; view: View }) {
  const [left, right] = span;
  const width = Math.max(right - left, 1);
  const states = {
    "is-selected": lot.id === marks.selected,
    "is-changed": marks.changed?.has(lot.id),
    "is-pale": marks.stressed?.has(lot.id) === false,
    "is-pinned": lot.is_pinned,
    "is-frozen": lot.is_frozen,
    "is-lifted": lot.id === marks.ghost?.lot.id,
  };
  const told = shop.told(lot);
  const ofKind = (kind: Piece[0]) =>
    joinedInSight(
      view,
      lot.pieces.filter((piece) => piece[0] === kind).map(([, start, end]) => [start, end]),
    )
      .filter(([from, to]) => kind === "run" || to - from > 0.4)
      .map(([from, to]) => (
        <i
          class={kind}
          style={{ left: `${(100 * (from - left)) / width}%`, width: `${(100 * (to - from)) / width}%` }}
        />
      ));
  return (
    <div
      class={[
        "lot",
        `colour-${lot.process.colour % COLOURS}`,
        ...Object.entries(states).flatMap(([name, holds]) => (holds ? [name] : [])),
      ].join(" ")}
      style={placed(view, span)}
      data-lot={lot.id}
      role="button"
      tabIndex={lot.id === marks.current ? 0 : -1}
      title={told}
      aria-label={told}
    >
      {ofKind("run")}
      {ofKind("setup")}
      {ofKind("cleaning")}
      {width > NAMED_FROM && <span>{nameOf(lot.process)}</span>}
    </div>
  );
}

/** Names the marks that this schedule has. */
export function Legend({ shop, machines, hasChanges }: { shop: Shop; machines: Machine[]; hasChanges?: boolean }) {
  const has = (test: (lot: Lot) => boolean) => machines.some((machine) => machine.lots.some(test));
  const stops = new Set(machines.flatMap((machine) => machine.stops.map((stop) => stop.kind)));
  const entries: [string, string, unknown][] = [
    ["setup", "Changing over", has((lot) => lot.pieces.some(([kind, start, end]) => kind === "setup" && end > start))],
    ["cleaning", "Cleaning", has((lot) => lot.pieces.some(([kind]) => kind === "cleaning"))],
    ["outage", "Planned stop", stops.has("outage")],
    ["breakdown", "Broken down", stops.has("breakdown")],
    ["frozen", "Frozen", machines.some((machine) => machine.frozen_until !== null)],
    ["closed", "Closed", machines.some(({ open }) => open.length !== 1 || open[0]![1] < shop.clock.end)],
    ["pinned", "Pinned", has((lot) => lot.is_pinned)],
    ["changed", "Changed by the last edit", hasChanges],
  ];
  return (
    <p class="legend">
      {entries.map(
        ([name, words, isThere]) =>
          Boolean(isThere) && (
            <span key={name}>
              <i class={name} /> {words}
            </span>
          ),
      )}
    </p>
  );
}
