import { useLayoutEffect, useMemo, useRef, useState } from "preact/hooks";
import { clamp, sortedBy } from "../lists";
import { matches } from "../parts/Table";
import { figure, quantity } from "../words";
import { supplierCalled } from "./links";
import { type Plan, usePlan } from "./plan";
import { addressOf } from "./route";

const MOST_SHOWN = 8;

interface Entry {
  kind: string;
  name: string;
  about: string;
  address: string;
}

function entriesOf(plan: Plan): Entry[] {
  const orders = plan.data.orders.map((order) => {
    const about = [order.customer, `${quantity(order.quantity)} of ${order.item}`].filter(Boolean).join(", ");
    return { kind: "Order", name: order.key, about, address: addressOf("orders", order.key) };
  });
  return [
    ...plan.data.items.map(({ key, description }) => ({
      kind: "Item",
      name: key,
      about: description ?? "",
      address: addressOf("items", key),
    })),
    ...[...plan.machines.values()].map(({ name, site }) => ({
      kind: "Machine",
      name,
      about: site ?? "",
      address: addressOf("machines", name),
    })),
    ...[...plan.suppliers.keys()].map((name) => ({
      kind: "Supplier",
      name: supplierCalled(name),
      about: "",
      address: addressOf("suppliers", name),
    })),
    ...orders,
  ];
}

/** Finds an order, an item, a machine or a supplier. The key / leads here from anywhere. */
export function Search() {
  const { plan } = usePlan();
  const entries = useMemo(() => entriesOf(plan), [plan]);
  const [text, setText] = useState("");
  const [place, setPlace] = useState(0);
  const input = useRef<HTMLInputElement>(null);
  const wanted = text.trim().toLowerCase();
  const found = wanted ? entries.filter((entry) => matches(`${entry.name} ${entry.about}`, wanted)) : [];
  const rank = ({ name }: Entry) => (name.toLowerCase() === wanted ? 0 : name.toLowerCase().includes(wanted) ? 1 : 2);
  const shown = sortedBy(found, rank).slice(0, MOST_SHOWN);

  useLayoutEffect(() => {
    function onKey(event: KeyboardEvent): void {
      if (event.key !== "/" || (event.target as Element).matches("input, select, textarea")) return;
      event.preventDefault();
      input.current?.focus();
    }
    addEventListener("keydown", onKey);
    return () => removeEventListener("keydown", onKey);
  }, []);

  function type(typed: string): void {
    setText(typed);
    setPlace(0);
  }

  function choose(entry: Entry | undefined): void {
    if (!entry) return;
    type("");
    location.hash = entry.address;
  }

  function onKeyDown(event: KeyboardEvent): void {
    const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    if (step) setPlace(clamp(place + step, 0, shown.length - 1));
    else if (event.key === "Enter") choose(shown[place]);
    else if (event.key === "Escape") type("");
    else return;
    event.preventDefault();
  }

  return (
    <div class="search">
      <input
        ref={input}
        type="text"
        role="combobox"
        aria-label="Search"
        aria-expanded={Boolean(wanted)}
        aria-controls="found"
        aria-activedescendant={shown.length ? `found-${place}` : undefined}
        autocomplete="off"
        placeholder="Find an order, item, machine or supplier"
        value={text}
        onInput={(event) => type(event.currentTarget.value)}
        onKeyDown={onKeyDown}
      />
      {wanted && (
        <ul id="found" role="listbox" onMouseDown={(event) => event.preventDefault()}>
          {shown.map((entry, number) => (
            <li id={`found-${number}`} role="option" aria-selected={number === place} onClick={() => choose(entry)}>
              <small>{entry.kind}</small> <b>{entry.name}</b> {entry.about}
            </li>
          ))}
          {found.length > shown.length && (
            <li class="about">And {figure(found.length - shown.length)} more. Type on to narrow it.</li>
          )}
          {!found.length && <li class="about">Nothing in this plan has that name.</li>}
        </ul>
      )}
    </div>
  );
}
