// The chart's time axis, which may leave out the hours in which every machine is closed.
import { type Clock, dateInWords, dayInWords, TICK, timeOfDay } from "../clock";
import type { Stretch } from "../data";
import { clamp, placeOf, sortedBy } from "../lists";
import { figure } from "../words";
import type { Machine } from "./shop";

const TICK_PIXELS = 76;
const STEPS = [0.25, 0.5, 1, 2, 3, 6, 12, 24, 48, 168]; // hours between ticks

/** A place on the axis is the number of hours that it shows before that. */
export class Axis {
  readonly length: number;
  private readonly starts: number[];
  private readonly places = [0];

  constructor(private readonly stretches: Stretch[]) {
    this.starts = stretches.map(([start]) => start);
    for (const [start, end] of stretches) this.places.push(this.places.at(-1)! + end - start);
    this.length = this.places.pop()!;
  }

  static whole(clock: Clock): Axis {
    return new Axis([[clock.start, clock.end]]);
  }

  /** Returns the axis of the hours in which any of these machines is open or at work. */
  static ofWork(clock: Clock, machines: Machine[]): Axis {
    const worked = machines.flatMap(({ open, lots }) => [
      ...open,
      ...lots.flatMap((lot) => lot.pieces.map(([, start, end]): Stretch => [start, end])),
    ]);
    const joined: Stretch[] = [];
    for (const [start, end] of sortedBy(worked, ([start]) => start)) {
      const last = joined.at(-1);
      const until = Math.min(end, clock.end);
      if (last && start <= last[1] + TICK) last[1] = Math.max(last[1], until);
      else if (until > start + TICK) joined.push([start, until]);
    }
    return joined.length ? new Axis(joined) : Axis.whole(clock);
  }

  placeOf(hour: number): number {
    const index = placeOf(this.starts, hour);
    const [start, end] = this.stretches[index]!;
    return this.places[index]! + clamp(hour, start, end) - start;
  }

  hourAt(place: number): number {
    const within = clamp(place, 0, this.length);
    const index = placeOf(this.places, within + TICK / 10);
    return this.starts[index]! + Math.max(0, within - this.places[index]!);
  }
}

/** The part of an axis that is in sight, and the pixels that it takes. */
export class View {
  readonly pixelsAnHour: number;

  constructor(
    readonly axis: Axis,
    readonly from: number,
    readonly length: number,
    readonly width: number,
  ) {
    this.pixelsAnHour = Math.max(1, width) / length; // the width is 0 until it has been measured
  }

  x(hour: number): number {
    return (this.axis.placeOf(hour) - this.from) * this.pixelsAnHour;
  }

  hourAt(x: number): number {
    return this.axis.hourAt(this.from + x / this.pixelsAnHour);
  }

  get hours(): Stretch {
    return [this.hourAt(0), this.hourAt(this.width)];
  }

  /** Returns the pixels of what is in sight of a stretch, or null if nothing is. */
  span(start: number, end: number): Stretch | null {
    const [left, right] = [this.x(start), this.x(end)];
    return right < 0 || left > this.width || (right <= 0 && left < 0)
      ? null
      : [Math.max(0, left), Math.min(this.width, right)];
  }

  /** Returns the hours by which a key or a drag moves a lot at the least. */
  get step(): number {
    return STEPS.slice(0, -2).find((step) => step * this.pixelsAnHour >= 3) ?? 24;
  }
}

export interface Tick {
  x: number;
  label: string;
  opensPeriod: boolean;
}

/** Returns as many ticks as fit: periods first, then days between those, and then hours. */
export function ticksOf(clock: Clock, view: View): Tick[] {
  const [first, last] = view.hours.map((hour) => clamp(clock.periodAt(hour), 1, clock.periods)) as Stretch;
  const periods = Array.from({ length: last - first + 1 }, (_, place) => first + place);
  const hasYears = clock.isDated && clock.firstDay(clock.periods).getTime() - clock.firstDay(1).getTime() > 300 * 864e5;
  const ticks: Tick[] = [];

  function add([start, end]: Stretch, label: string, opensPeriod = false): void {
    const x = view.x(start);
    const isInSight = x > -0.5 && x < view.width - 20 && view.x(end) > x;
    if (isInSight && ticks.every((tick) => Math.abs(tick.x - x) >= TICK_PIXELS)) ticks.push({ x, label, opensPeriod });
  }

  const stride = Math.ceil((periods.length * TICK_PIXELS) / view.width / 1.5);
  const showsDays = 24 * view.pixelsAnHour > TICK_PIXELS / 2 && stride === 1;
  for (const period of periods.filter((period) => (period - 1) % stride === 0)) {
    let label = clock.isDated ? clock.label(period) : `Period ${clock.label(period)}`;
    if (clock.isDated && clock.word !== "month") {
      const day = clock.firstDay(period);
      label = showsDays ? dayInWords(day) : `${dateInWords(day)}${hasYears ? ` ${day.getUTCFullYear()}` : ""}`;
    }
    add(clock.hoursOf(period), label, true);
  }
  if (stride > 1) return ticks;
  const days = periods.flatMap((period) => clock.daysOf(period));
  if (showsDays) for (const { day, hours } of days) add(hours, dayInWords(day));
  for (const [start, end] of clock.isDated
    ? days.map(({ hours }) => hours)
    : periods.map((period) => clock.hoursOf(period))) {
    const hoursEach = clock.isDated ? (end - start) / 24 : 1; // a short period's day has fewer than 24
    const step = STEPS.find((step) => step * hoursEach * view.pixelsAnHour >= TICK_PIXELS) ?? Infinity;
    for (let hour = step; start + hour * hoursEach < end - TICK; hour += step) {
      const at = start + hour * hoursEach;
      add([at, at + TICK * 10], clock.isDated ? timeOfDay(Math.round(60 * hour)) : `h ${figure(hour)}`);
    }
  }
  return ticks;
}
