// All that can be dragged can be typed too.
import type { TargetedSubmitEvent } from "preact";
import { type Clock, isoDay, TICK, timeOfDay } from "../clock";
import type { Request } from "../data";
import type { Lot } from "../gantt/shop";
import { Field } from "../parts/Card";
import { usePlan } from "../plan/plan";

export type Send = (request: Request) => void;

/** A form's values by their names. What is left empty is undefined. */
class Typed {
  private readonly values: FormData;

  constructor(private readonly form: HTMLFormElement) {
    this.values = new FormData(form);
  }

  text(name: string): string | undefined {
    return String(this.values.get(name) ?? "").trim() || undefined;
  }

  /** A menu's value is a name, whose spaces are its own. */
  choice(name: string): string {
    return String(this.values.get(name));
  }

  number(name: string): number {
    return Number(this.text(name));
  }

  isChanged(...names: string[]): boolean {
    const inputs = names.map((name) => this.form.elements.namedItem(name) as HTMLInputElement);
    return inputs.some((input) => input.value !== input.defaultValue);
  }

  /** With no time, it is the start of the day or the period, or else its end. */
  hour(clock: Clock, isEnd = false): number {
    const time = this.text("time");
    if (!clock.isDated) {
      const [start, end] = clock.hoursOf(this.number("day") - clock.numberOf(0));
      return time ? start + Number(time) : isEnd ? end : start;
    }
    const [hours, minutes] = (time ?? (isEnd ? "24:00" : "00:00")).split(":").map(Number);
    return clock.hourOf({ day: new Date(this.text("day")!), minutes: 60 * hours! + minutes! });
  }
}

function submitting(work: (typed: Typed) => void) {
  return (event: TargetedSubmitEvent<HTMLFormElement>) => {
    event.preventDefault();
    work(new Typed(event.currentTarget));
  };
}

function TimeFields({ label, hour, hasTime = true }: { label: string; hour: number; hasTime?: boolean }) {
  const { clock } = usePlan().plan;
  const optional = hasTime ? "" : ", if not at the end";
  if (!clock.isDated) {
    const period = clock.periodAt(hour);
    const within = String(Math.round(100 * (hour - clock.hoursOf(period)[0])) / 100);
    return (
      <>
        <Field label={`${label} in period`}>
          <input name="day" type="number" min={1} required defaultValue={String(clock.numberOf(period))} />
        </Field>
        <Field label={`At hour${optional}`}>
          <input name="time" type="number" min={0} step="any" defaultValue={hasTime ? within : ""} />
        </Field>
      </>
    );
  }
  const { day, minutes } = clock.momentAt(hour);
  return (
    <>
      <Field label={`${label} on`}>
        <input name="day" type="date" required defaultValue={isoDay(day)} />
      </Field>
      <Field label={`At${optional}`}>
        <input name="time" type="time" defaultValue={hasTime ? timeOfDay(Math.min(minutes, 24 * 60 - 1)) : ""} />
      </Field>
    </>
  );
}

function Options({ names }: { names: Iterable<string> }) {
  return [...names].map((name) => (
    <option key={name} value={name}>
      {name}
    </option>
  ));
}

export function LotForm({ lot, send }: { lot: Lot; send: Send }) {
  const { clock } = usePlan().plan;
  if (lot.is_frozen) return <p class="about">It is in the frozen zone, so it stays as it is.</p>;
  const apply = submitting((typed) =>
    send({
      action: "move",
      lot: lot.id,
      machine: typed.choice("machine"),
      start: typed.isChanged("day", "time") ? typed.hour(clock) : undefined,
      quantity: typed.isChanged("quantity") ? typed.number("quantity") : undefined,
    }),
  );
  return (
    <form class="controls" aria-label="Change the lot" onSubmit={apply}>
      <Field label="Machine">
        <select name="machine">
          <Options names={new Set([lot.machine, ...lot.process.machines])} />
        </select>
      </Field>
      <TimeFields label="Starts" hour={lot.start} />
      <Field label={`Quantity${lot.process.unit ? ` (${lot.process.unit})` : ""}`}>
        <input
          name="quantity"
          type="number"
          min={0}
          step="any"
          required
          defaultValue={String(Math.round(100 * lot.quantity) / 100)}
        />
      </Field>
      <button class="acts">Apply</button>
      <button type="button" onClick={() => send({ action: lot.is_pinned ? "unpin" : "pin", lot: lot.id })}>
        {lot.is_pinned ? "Unpin" : "Pin"}
      </button>
      <button type="button" onClick={() => send({ action: "move", lot: lot.id, quantity: 0 })}>
        Drop
      </button>
    </form>
  );
}

export function OrderForm({ send }: { send: Send }) {
  const { plan } = usePlan();
  const { clock } = plan;
  const add = submitting((typed) =>
    send({
      action: "order",
      item: typed.choice("item"),
      quantity: typed.number("quantity"),
      due: typed.hour(clock, true),
      id: typed.text("id"),
      customer: typed.text("customer"),
    }),
  );
  const [sold, others] = [true, false].map((isSold) =>
    plan.data.items.filter((item) => item.demand.length > 0 === isSold),
  );
  return (
    <form class="controls" aria-label="Add an order" onSubmit={add}>
      <Field label="Item">
        <select name="item">
          {[...sold!, ...others!].map(({ key, description, unit }) => (
            <option key={key} value={key}>
              {[key, description, unit && `in ${unit}`].filter(Boolean).join(", ")}
            </option>
          ))}
        </select>
      </Field>
      <Field label="Quantity">
        <input name="quantity" type="number" min={0.001} step="any" required />
      </Field>
      <TimeFields label="Due" hour={(plan.data.now + clock.end) / 2 - TICK * 2} hasTime={false} />
      <Field label="Its number, if any">
        <input name="id" maxLength={200} />
      </Field>
      <Field label="Customer, if any">
        <input name="customer" maxLength={200} />
      </Field>
      <button class="acts">Add the order</button>
    </form>
  );
}

export function StopForm({ send }: { send: Send }) {
  const { plan } = usePlan();
  const add = submitting((typed) =>
    send({
      action: "stop",
      machine: typed.choice("machine"),
      start: typed.hour(plan.clock),
      hours: typed.number("hours"),
      id: typed.text("id"),
    }),
  );
  return (
    <form class="controls" aria-label="Add a stop" onSubmit={add}>
      <Field label="Machine">
        <select name="machine">
          <Options names={plan.machines.keys()} />
        </select>
      </Field>
      <TimeFields label="Begins" hour={Math.min(plan.nextPlan, plan.clock.hoursOf(plan.clock.periods)[0])} />
      <Field label="Hours">
        <input name="hours" type="number" min={0.01} step="any" required />
      </Field>
      <Field label="What for">
        <input name="id" maxLength={200} />
      </Field>
      <button class="acts">Add the stop</button>
    </form>
  );
}
