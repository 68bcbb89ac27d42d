import type { TargetedSubmitEvent } from "preact";
import { useRef, useState } from "preact/hooks";
import type { EventForm, RoomItem, RoomState, Setting } from "../data";
import { Card, Field } from "../parts/Card";
import { Refusal } from "../parts/requests";
import { capitalised, count, figure, quantity, withUnit } from "../words";
import { type Daemon, type Say, useAttempts } from "./daemon";
import type { Described, EventStore, PlantEvent } from "./events";
import { Preview, type Progress, type Result } from "./Preview";
import { Status } from "./Status";

const EVERY_ITEM = "items.*";

interface Props {
  room: RoomState;
  form: EventForm;
  daemon: Daemon;
  store: EventStore;
}

export function WhatIf({ room, form, daemon, store }: Props) {
  const { word } = room;
  const [kind, setKind] = useState<PlantEvent["kind"]>("rush_order");
  const [typed, setTyped] = useState<Record<string, string>>({}); // by the name of each field that was changed
  const [preview, setPreview] = useState<{ words: string; result: Result } | null>(null);
  const [said, attempt] = useAttempts(daemon.refresh);
  const latest = useRef(0); // counts what has made a preview that is under way out of date

  const stocked = form.items.find((item) => item.key === typed.stocked);
  const settings = [...form.policy, ...safetySettings(stocked, word)];
  const present: Record<string, string> = {
    item: form.items[0]?.name ?? "",
    machine: form.machines[0] ?? "",
    stocked: EVERY_ITEM,
    due_in: "0",
    periods: "13",
    replications: "10",
    ...Object.fromEntries(settings.map((setting) => [setting.key, String(setting.value)])),
  };
  const value = (name: string) => typed[name] ?? present[name] ?? "";
  const field = (name: string) => ({
    name,
    value: value(name),
    onInput: (event: Event) => setTyped({ ...typed, [name]: (event.currentTarget as HTMLInputElement).value }),
  });

  function described(): Described {
    if (kind === "breakdown") {
      const [machine, hours] = [value("machine"), Number(value("hours"))];
      return { event: { kind, machine, hours }, words: `A breakdown of ${machine}, for ${count(hours, "hour")}` };
    }
    if (kind === "rush_order") {
      const { name, item, site, unit } = form.items.find(({ name }) => name === value("item"))!;
      const [amount, due_in] = [Number(value("quantity")), Number(value("due_in"))];
      const due = due_in ? `after ${count(due_in, word)}` : "at once";
      const words = `A rush order for ${quantity(amount, unit)} of ${name}, due ${due}`;
      return { event: { kind, item, site: site ?? undefined, quantity: amount, due_in }, words };
    }
    const changed = settings.filter(({ key }) => value(key) !== "" && value(key) !== present[key]);
    if (!changed.length) throw new Refusal(0, "That is the present policy. Change one of its fields first.");
    const set = Object.fromEntries(changed.map(({ key, choices }) => [key, choices ? value(key) : Number(value(key))]));
    const words = changed.map(
      ({ key, name, unit, choices }) =>
        `${name} is ${choices?.[value(key)]?.toLowerCase() ?? withUnit(figure(Number(value(key))), unit)}`,
    );
    return { event: { kind, set }, words: `A policy in which ${words.join(", and ")}` };
  }

  function forgetPreview(): number {
    setPreview(null);
    return ++latest.current;
  }

  async function apply(say: Say): Promise<string> {
    const { event, words } = described();
    forgetPreview();
    say("Waiting for the daemon to store the event…");
    const id = await store.store(daemon, event);
    return `Event ${id} is stored: ${words.replace(/^A/, "a")}. The list of events shows when it applies.`;
  }

  async function simulate(say: Say): Promise<string | null> {
    const { event, words } = described();
    const turn = forgetPreview();
    const extent = { periods: Number(value("periods")), replications: Number(value("replications")) };
    const { id } = await daemon.send<{ id: number }>("POST", "api/previews", { ...event, ...extent });
    while (turn === latest.current) {
      const answer = await daemon.send<Progress | Result>("GET", `api/previews/${id}`);
      if (turn !== latest.current) break;
      if ("difference" in answer) {
        setPreview({ words, result: answer });
        return "";
      }
      say(`${words}: ${answer.done} of ${answer.replications} futures are simulated.`);
      await new Promise((resolve) => setTimeout(resolve, 400));
    }
    return null;
  }

  function onSubmit(event: TargetedSubmitEvent<HTMLFormElement>): void {
    event.preventDefault();
    attempt(event.submitter?.id === "apply" ? apply : simulate);
  }

  function onInput(): void {
    forgetPreview();
    if (said.text) attempt(async () => "");
  }

  return (
    <Card id="what-if" title="What if">
      <form id="event" class="controls" onSubmit={onSubmit} onInput={onInput}>
        <Field label="Event">
          <select id="kind" value={kind} onInput={(event) => setKind(event.currentTarget.value as PlantEvent["kind"])}>
            <option value="rush_order">A rush order</option>
            {form.machines.length > 0 && <option value="breakdown">A breakdown</option>}
            <option value="policy">Another policy</option>
          </select>
        </Field>
        {kind === "rush_order" && (
          <>
            <Field label="Item">
              <select {...field("item")}>
                {form.items.map(({ name, unit }) => (
                  <option key={name} value={name}>
                    {unit ? `${name} (${unit})` : name}
                  </option>
                ))}
              </select>
            </Field>
            <Field label="Quantity">
              <input type="number" min={0} step="any" required {...field("quantity")} />
            </Field>
            <Field label={`Due after (${word}s)`}>
              <input type="number" min={0} required {...field("due_in")} />
            </Field>
          </>
        )}
        {kind === "breakdown" && (
          <>
            <Field label="Machine">
              <select {...field("machine")}>
                {form.machines.map((name) => (
                  <option key={name} value={name}>
                    {name}
                  </option>
                ))}
              </select>
            </Field>
            <Field label="Hours down">
              <input type="number" min={0} step="any" required {...field("hours")} />
            </Field>
          </>
        )}
        {kind === "policy" && (
          <div class="controls settings">
            {form.policy.map((setting) => (
              <SettingField key={setting.key} setting={setting} input={field(setting.key)} />
            ))}
            <Field label="Safety stock of">
              <select {...field("stocked")}>
                <option value={EVERY_ITEM}>Every item</option>
                {[...new Map(form.items.map((item) => [item.key, item])).values()].map(({ key, name }) => (
                  <option key={key} value={key}>
                    {name}
                  </option>
                ))}
              </select>
            </Field>
            {safetySettings(stocked, word).map((setting) => (
              <SettingField key={setting.key} setting={setting} label="Safety stock" input={field(setting.key)} />
            ))}
          </div>
        )}
        <Field label={`${capitalised(word)}s to preview`}>
          <input id="periods" type="number" min={1} max={form.most_periods} required {...field("periods")} />
        </Field>
        <Field label="Futures">
          <input id="replications" type="number" min={2} max={form.most_futures} required {...field("replications")} />
        </Field>
        <button id="try">Preview</button>
        <button id="apply" class="acts">
          Apply
        </button>
      </form>
      <Status id="event-said" said={said} />
      {preview && <Preview {...preview} word={word} currency={room.currency} />}
    </Card>
  );
}

/** Returns the two ways to give one item a safety stock, or all. */
function safetySettings(item: RoomItem | undefined, word: string): Setting[] {
  const [key, name] = [item?.key ?? EVERY_ITEM, `the safety stock of ${item?.name ?? "every item"}`];
  return [
    { key: `${key}.safety_stock`, name, unit: item?.unit ?? "units", value: item?.safety_stock ?? "", choices: null },
    {
      key: `${key}.safety_periods`,
      name,
      unit: `${word}s of demand`,
      value: item?.safety_periods ?? "",
      choices: null,
    },
  ];
}

interface SettingProps {
  setting: Setting;
  label?: string;
  input: { name: string; value: string; onInput(event: Event): void };
}

function SettingField({ setting: { name, unit, value, choices }, label = capitalised(name), input }: SettingProps) {
  const now = value !== "" && input.value !== String(value) ? `, now ${choices?.[value] ?? value}` : "";
  return (
    <Field label={`${label}${unit && ` (${unit})`}${now}`}>
      {choices ? (
        <select {...input}>
          {Object.entries(choices).map(([choice, words]) => (
            <option key={choice} value={choice}>
              {words}
            </option>
          ))}
        </select>
      ) : (
        <input type="number" min={0} step="any" {...input} />
      )}
    </Field>
  );
}
