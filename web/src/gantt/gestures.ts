// What the pointer and the keys do on the chart. A mouse drags any lot, and a finger the one that is selected.
import { useRef, useState } from "preact/hooks";
import { TICK } from "../clock";
import { clamp, sortedBy } from "../lists";
import type { View } from "./axis";
import type { Marks } from "./Rows";
import type { Lot, Machine, Shop } from "./shop";
import type { Window } from "./window";

const SLACK = 4; // pixels that a click may stray
const MAGNET = 7; // pixels from which another lot's edge draws the one that is dragged
const ZOOM = 1.5;

export type Ghost = NonNullable<Marks["ghost"]>;

interface Options {
  shop: Shop;
  machines: Machine[];
  window: Window;
  selected?: string;
  leftEdge(): number;
  goTo(lot: Lot): void;
  open(lot: Lot): void;
  move?(ghost: Ghost): void;
}

interface Press {
  x: number;
  y: number;
  lot?: Lot;
  lifts: boolean;
  view: View;
  hasMoved: boolean;
}

export function useGestures({ shop, machines, window, selected, leftEdge, goTo, open, move }: Options) {
  const [ghost, setGhost] = useState<Ghost | undefined>(undefined);
  const press = useRef<Press | null>(null);
  const fingers = useRef(new Map<number, number>()); // where each is, by its id
  const { view } = window;
  const lotAt = (event: Event) =>
    shop.lots.get((event.target as Element).closest<HTMLElement>("[data-lot]")?.dataset.lot ?? "");

  function onPointerDown(event: PointerEvent): void {
    if (event.button || !(event.target as Element).closest(".track, .ruler")) return;
    fingers.current.set(event.pointerId, event.clientX);
    const lot = lotAt(event);
    const lifts = Boolean(move && lot && (event.pointerType === "mouse" || lot.id === selected));
    press.current =
      fingers.current.size > 1 ? null : { x: event.clientX, y: event.clientY, lot, lifts, view, hasMoved: false };
    setGhost(undefined);
    (event.currentTarget as Element).setPointerCapture(event.pointerId);
  }

  function onPointerMove(event: PointerEvent): void {
    if (fingers.current.size === 2 && fingers.current.has(event.pointerId)) return pinch(event);
    const from = press.current;
    if (!from) return;
    fingers.current.set(event.pointerId, event.clientX);
    from.hasMoved ||= Math.hypot(event.clientX - from.x, event.clientY - from.y) > SLACK;
    if (!from.hasMoved) return;
    if (from.lifts) setGhost(draggedTo(from, event));
    else window.moveTo(from.view.from - (event.clientX - from.x) / from.view.pixelsAnHour);
  }

  function pinch(event: PointerEvent): void {
    const before = fingers.current.get(event.pointerId)!;
    const other = [...fingers.current].find(([id]) => id !== event.pointerId)![1];
    fingers.current.set(event.pointerId, event.clientX);
    const [was, now] = [Math.abs(before - other), Math.abs(event.clientX - other)];
    if (was > SLACK && now > SLACK) window.zoomTo((view.length * was) / now, (other - leftEdge()) / view.width);
  }

  function draggedTo(from: Press, event: PointerEvent): Ghost {
    const lot = from.lot!;
    const row = document.elementFromPoint(leftEdge() + 1, event.clientY)?.closest<HTMLElement>("[data-machine]");
    const machine = machines.find(({ name }) => name === (row?.dataset.machine ?? ghost?.machine ?? lot.machine))!;
    const shift = event.clientX - from.x;
    const start = Math.abs(shift) <= SLACK ? lot.start : snapped(view, machine, lot, from.view.x(lot.start) + shift);
    return { lot, machine: machine.name, start };
  }

  function onPointerUp(event: PointerEvent): void {
    const from = press.current;
    const dropped = from?.lifts && from.hasMoved ? draggedTo(from, event) : undefined;
    onPointerCancel(event);
    if (dropped) commit(dropped);
    else if (from?.lot && !from.hasMoved) open(from.lot);
  }

  function onPointerCancel(event: PointerEvent): void {
    fingers.current.delete(event.pointerId);
    press.current = null;
    setGhost(undefined);
  }

  function commit(to: Ghost): void {
    setGhost(undefined);
    if (to.machine !== to.lot.machine || Math.abs(to.start - to.lot.start) > TICK) move?.(to);
  }

  function onWheel(event: WheelEvent): void {
    if (event.ctrlKey || event.metaKey) {
      window.zoomTo(
        view.length * Math.exp(clamp(event.deltaY, -50, 50) / 150),
        (event.clientX - leftEdge()) / view.width,
      );
    } else if (Math.abs(event.deltaX) > Math.abs(event.deltaY) || event.shiftKey) {
      window.moveTo(view.from + (event.deltaX || event.deltaY) / view.pixelsAnHour);
    } else return;
    event.preventDefault();
  }

  function onKeyDown(event: KeyboardEvent): void {
    const lot = lotAt(event);
    if (event.key === "Escape") press.current = null;
    if (!lot || event.ctrlKey || event.metaKey || event.altKey) return;
    const along = { ArrowLeft: -1, ArrowRight: 1 }[event.key] ?? 0;
    const across = { ArrowUp: -1, ArrowDown: 1 }[event.key] ?? 0;
    if ((along || across) && move && (event.shiftKey || ghost))
      nudge(ghost ?? { lot, machine: lot.machine, start: lot.start }, along, across);
    else if (along || across) goTo(neighbour(machines, lot, along, across));
    else if (event.key === "Enter" || event.key === " ") ghost ? commit(ghost) : open(lot);
    else if (event.key === "Escape") setGhost(undefined);
    else if ("+=-".includes(event.key)) zoomAround(lot, event.key === "-" ? ZOOM : 1 / ZOOM);
    else return;
    event.preventDefault();
  }

  function zoomAround(lot: Lot, factor: number): void {
    window.zoomTo(view.length * factor, clamp((view.x(lot.start) + 1) / view.width, 0, 1));
  }

  function nudge(from: Ghost, along: number, across: number): void {
    const able = machines.filter(({ name }) => from.lot.process.machines.includes(name));
    const place = clamp(able.findIndex(({ name }) => name === from.machine) + across, 0, able.length - 1);
    const steps = view.axis.placeOf(from.start) / view.step;
    const next = along > 0 ? Math.floor(steps + 0.01) + 1 : Math.ceil(steps - 0.01) - 1;
    setGhost({ ...from, machine: able[place]!.name, start: along ? view.axis.hourAt(next * view.step) : from.start });
  }

  const onFocusOut = () => press.current || setGhost(undefined);
  return {
    ghost,
    handlers: { onPointerDown, onPointerMove, onPointerUp, onPointerCancel, onWheel, onKeyDown, onFocusOut },
  };
}

/** Returns the hour for a lot that is dragged to this pixel: the edge of a lot that it is on or near, or a round one. */
function snapped(view: View, machine: Machine, dragged: Lot, x: number): number {
  const others = machine.lots.filter((lot) => lot.id !== dragged.id);
  const touched = others.filter((lot) => view.x(lot.start) - MAGNET <= x && x <= view.x(lot.end) + MAGNET);
  const edges = touched.flatMap((lot) => [lot.start, lot.end]);
  return sortedBy(edges, (hour) => Math.abs(view.x(hour) - x))[0] ?? Math.round(view.hourAt(x) / view.step) * view.step;
}

/** Returns the next lot along a machine, or the nearest on the next machine that has any. */
function neighbour(machines: Machine[], lot: Lot, along: number, across: number): Lot {
  const working = machines.filter((machine) => machine.lots.length);
  const { lots } =
    working[clamp(working.findIndex(({ name }) => name === lot.machine) + across, 0, working.length - 1)]!;
  if (along) return lots[clamp(lots.indexOf(lot) + along, 0, lots.length - 1)]!;
  return sortedBy(lots, (other) => Math.abs(other.start - lot.start))[0]!;
}
