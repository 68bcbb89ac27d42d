// The names of things, each of which leads to its view.
import type { ComponentChildren } from "preact";
import type { Order, Process } from "../data";
import type { Lot } from "../gantt/shop";
import { usePlan } from "./plan";
import { addressOf } from "./route";

export function ItemLink({ item, step, isBare }: { item: string; step?: string | null; isBare?: boolean }) {
  const known = usePlan().plan.items.get(item);
  return (
    <>
      {known ? <a href={addressOf("items", item)}>{item}</a> : item}
      {step && ` (${step})`}
      {known?.description && !isBare && <small> {known.description}</small>}
    </>
  );
}

/** A process that is no item's own recipe is named before its product. */
export function ProcessLink({ process }: { process: Process }) {
  const isRecipe = process.key === process.item || process.step;
  return (
    <>
      {!isRecipe && `${process.name}, for `}
      <ItemLink item={process.item} step={process.step} />
    </>
  );
}

export function OrderLink({ order }: { order: Order }) {
  return <a href={addressOf("orders", order.key)}>{order.key}</a>;
}

export function MachineLink({ name }: { name: string }) {
  return usePlan().plan.machines.has(name) ? <a href={addressOf("machines", name)}>{name}</a> : <>{name}</>;
}

export function supplierCalled(name: string | null): string {
  return name || "Unnamed suppliers";
}

export function SupplierLink({ name }: { name: string | null }) {
  const isKnown = usePlan().plan.suppliers.has(name ?? "");
  return isKnown ? <a href={addressOf("suppliers", name ?? "")}>{name || "Its supplier"}</a> : <>{name}</>;
}

export function LotLink({ lot, children }: { lot: Lot; children: ComponentChildren }) {
  return <a href={addressOf("schedule", lot.id)}>{children}</a>;
}

/** Some links with commas between, and how many more there are. */
export function Several({ links, most = 30 }: { links: ComponentChildren[]; most?: number }) {
  return (
    <>
      {links.slice(0, most).map((link, place) => [place ? ", " : "", link])}
      {links.length > most && ` and ${links.length - most} more`}
    </>
  );
}

/** Labelled facts about one thing. One with no value is left out. */
export function Facts({ facts }: { facts: Record<string, ComponentChildren> }) {
  return (
    <dl class="facts">
      {Object.entries(facts).map(
        ([label, value]) =>
          Boolean(value) && (
            <div key={label}>
              <dt>{label}</dt>
              <dd>{value}</dd>
            </div>
          ),
      )}
    </dl>
  );
}
