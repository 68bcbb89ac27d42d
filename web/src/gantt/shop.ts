// A schedule's machines and lots, with what the pages ask of them.
import { Clock } from "../clock";
import type { LotData, MachineData, Process, Schedule } from "../data";
import { sum } from "../lists";
import { quantity } from "../words";

export interface Lot extends Omit<LotData, "process"> {
  machine: string;
  process: Process;
  start: number;
  /** When its setup is done and its components are there. */
  runsFrom: number;
  end: number;
  quantity: number;
}

export interface Machine extends Omit<MachineData, "lots"> {
  lots: Lot[];
}

export class Shop {
  readonly clock: Clock;
  readonly now: number | null;
  readonly processes: Process[];
  readonly machines: Machine[];
  readonly lots: Map<string, Lot>;

  constructor(schedule: Schedule) {
    this.clock = new Clock(schedule.clock);
    this.now = schedule.now;
    this.processes = schedule.processes;
    this.machines = schedule.machines.map((machine) => ({
      ...machine,
      lots: machine.lots.map((lot) => ({
        ...lot,
        machine: machine.name,
        process: schedule.processes[lot.process]!,
        start: lot.pieces[0]![1],
        runsFrom: (lot.pieces.find(([kind]) => kind === "run") ?? lot.pieces[0]!)[1],
        end: lot.pieces.at(-1)![2],
        quantity: sum(lot.pieces.map((piece) => piece[3])),
      })),
    }));
    this.lots = new Map(this.machines.flatMap((machine) => machine.lots.map((lot) => [lot.id, lot])));
  }

  /** Returns all that there is to say of a lot, in one line. */
  told(lot: Lot): string {
    const description = lot.process.description ? ` (${lot.process.description})` : "";
    const hours = `${this.clock.moment(lot.start)} to ${this.clock.moment(lot.end, true)}`;
    const state = lot.is_frozen ? ", frozen" : lot.is_pinned ? ", pinned" : "";
    return `${titleOf(lot)}${description} on ${lot.machine}, ${hours}${state}`;
  }
}

export function nameOf(process: Process): string {
  return process.step ? `${process.name} (${process.step})` : process.name;
}

export function titleOf(lot: Lot): string {
  const name = nameOf(lot.process);
  return lot.quantity ? `${quantity(lot.quantity, lot.process.unit)} of ${name}` : `Setup for ${name}`;
}
