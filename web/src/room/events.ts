// The events that the page sends: what each is in words, and how it is stored just once.
import type { Daemon } from "./daemon";

const DOUBLE_CLICK = 2000; // milliseconds after an event's answer, within which the same event is taken for a slip

export type PlantEvent =
  | { kind: "rush_order"; item: string; site?: string; quantity: number; due_in: number }
  | { kind: "breakdown"; machine: string; hours: number }
  | { kind: "policy"; set: Record<string, number | string> };

export interface Described {
  event: PlantEvent;
  words: string;
}

export class EventStore {
  private readonly sent = new Map<string, { key: string; confirmedAt: number }>(); // by an event's JSON
  private readonly withdrawn = new Set<number>();

  /** An event keeps its key until the daemon has confirmed it, however long that takes and however often it fails. */
  async store(daemon: Daemon, event: PlantEvent): Promise<number> {
    const text = JSON.stringify(event);
    let sent = this.sent.get(text);
    if (!sent || Date.now() > sent.confirmedAt + DOUBLE_CLICK) {
      sent = { key: `page-${Date.now()}-${Math.random()}`, confirmedAt: Infinity };
      this.sent.set(text, sent);
    }
    const { id } = await daemon.send<{ id: number }>("POST", "api/events", event, { "Idempotency-Key": sent.key });
    if (this.withdrawn.has(id)) {
      sent.confirmedAt = 0; // whoever applies a withdrawn event again wants a new one
      return this.store(daemon, event);
    }
    sent.confirmedAt = Date.now();
    return id;
  }

  async withdraw(daemon: Daemon, id: number): Promise<string> {
    await daemon.send("DELETE", `api/events/${id}`);
    this.withdrawn.add(id);
    return `Event ${id} is withdrawn.`;
  }
}
