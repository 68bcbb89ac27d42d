// Which part of the axis is in sight, and the ways to change that.
import { useState } from "preact/hooks";
import type { Stretch } from "../data";
import { clamp } from "../lists";
import { type Axis, View } from "./axis";
import type { Lot, Machine, Shop } from "./shop";

const PIXELS_A_LOT = 34; // on the busiest machines, as the chart opens
const FEWEST_HOURS = 1;

export interface Window {
  view: View;
  /** Shows so many hours of the axis, and keeps in its place what is at this share of the width. */
  zoomTo(length: number, pivot?: number): void;
  moveTo(place: number): void;
  show(from: number, length: number): void;
  reveal(lot: Lot): void;
}

/** The window is kept as hours, so that it outlasts a new plan or another axis. */
export function useWindow(shop: Shop, machines: Machine[], axis: Axis, width: number, opening?: Stretch): Window {
  const [chosen, setChosen] = useState<Stretch | null>(null);
  const isOver = chosen !== null && chosen[1] <= shop.clock.start; // a running plant has moved on
  const [first, last] = (isOver ? null : chosen) ?? opening ?? firstHours(shop, machines, width);
  const shortest = Math.min(FEWEST_HOURS, axis.length / shop.clock.periods / 4);
  const length = clamp(axis.placeOf(last) - axis.placeOf(first), shortest, axis.length);
  const view = new View(axis, Math.min(axis.placeOf(first), axis.length - length), length, width);

  function show(from: number, wanted: number): void {
    const length = clamp(wanted, shortest, axis.length);
    const start = clamp(from, 0, axis.length - length);
    setChosen([axis.hourAt(start), axis.hourAt(start + length)]);
  }

  return {
    view,
    show,
    moveTo: (place) => show(place, length),
    zoomTo(wanted, pivot = 0.5) {
      const newLength = clamp(wanted, shortest, axis.length);
      show(view.from + pivot * (length - newLength), newLength);
    },
    reveal(lot) {
      const [start, end] = [axis.placeOf(lot.start), axis.placeOf(lot.end)];
      if (end <= view.from || start >= view.from + length) show(start - length / 4, length);
    },
  };
}

/** Returns the first periods, as many as leave each lot room for its name. */
function firstHours(shop: Shop, machines: Machine[], width: number): Stretch {
  const { clock } = shop;
  return [clock.start, clock.hoursOf(periodsThatFit(shop, machines, width))[1]];
}

export function periodsThatFit(shop: Shop, machines: Machine[], width: number): number {
  const counts = machines.map((machine) => machine.lots.length).sort((one, other) => other - one);
  const busy = counts[Math.floor(counts.length / 4)] ?? 0;
  const { periods } = shop.clock;
  return clamp(Math.round((periods * width) / PIXELS_A_LOT / Math.max(1, busy)), 1, Math.min(periods, 120));
}
