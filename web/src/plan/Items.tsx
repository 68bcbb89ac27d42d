import type { Item, Series } from "../data";
import { sortedBy, sum } from "../lists";
import { Card } from "../parts/Card";
import { type Column, Table } from "../parts/Table";
import { capitalised, figure, quantity } from "../words";
import { Facts, ItemLink, MachineLink, Several, SupplierLink } from "./links";
import { LotTable } from "./Machines";
import { Likelihood, OrderTable } from "./Orders";
import { NOTHING, usePlan } from "./plan";
import { PurchaseTable } from "./Suppliers";

const TITLES: [Series, string, isUsual: boolean][] = [
  ["demand", "demand", true],
  ["used", "used or sent", false],
  ["output", "output", true],
  ["receipts", "receipts", true],
  ["wasted", "thrown away", false],
  ["lost", "lost", false],
  ["backlog", "backlog", false],
  ["stock", "stock", true],
  ["waiting", "of it not released", false],
];

const MOST_SIDE_BY_SIDE = 4; // of those and the risk, on a phone

export function Items() {
  const { plan } = usePlan();
  const short = new Map(plan.data.shortages.map((shortage) => [shortage.item, shortage]));
  const total = (series: Series, title: string): Column<Item> => ({
    title,
    cell: (item) => quantity(sum(item[series])),
    isFigure: true,
  });
  return (
    <Card title="Items" text="Over the whole plan. Those that fall short come first.">
      <Table
        rows={sortedBy(plan.data.items, (item) => Number(!short.has(item.key)))}
        first={25}
        textOf={(item) => `${item.key} ${item.description}`}
        columns={[
          { title: "item", cell: (item) => <ItemLink item={item.key} /> },
          plan.data.items.some((item) => item.unit) && { title: "unit", cell: (item) => item.unit },
          { title: "stock now", cell: (item) => quantity(item.opening), isFigure: true },
          total("demand", "demand"),
          total("output", "output"),
          total("receipts", "receipts"),
          { title: "stock at the end", cell: (item) => quantity(item.stock.at(-1) ?? 0), isFigure: true },
          short.size > 0 && {
            title: "short from",
            cell: ({ key }) => short.has(key) && <span class="bad">{plan.clock.label(short.get(key)!.period)}</span>,
          },
        ]}
      />
    </Card>
  );
}

/** Returns for how many of the following periods a closing stock would meet what is sold and used. */
export function cover(item: Item, period: number, periods: number): string {
  let left = (item.stock[period - 1] ?? 0) - (item.backlog[period - 1] ?? 0);
  if (left <= NOTHING) return "0";
  for (let later = period; later < periods; later++) {
    const going = (item.demand[later] ?? 0) + (item.used[later] ?? 0);
    if (going > left + NOTHING) return figure(Math.round(10 * (later - period + left / going)) / 10);
    left -= going;
  }
  return period < periods ? `${periods - period}+` : "";
}

export function ItemView({ item }: { item: Item }) {
  const { plan, chances } = usePlan();
  const { clock, data } = plan;
  const { key } = item;
  const periods = Array.from({ length: clock.periods }, (_, place) => place + 1);
  const lots = sortedBy(plan.lotsByItem.get(key) ?? [], (lot) => lot.start);
  const orders = data.orders.filter((order) => order.item === key);
  const purchases = data.purchases.filter((order) => order.item === key || order.origin === key);
  const makers = new Set(plan.shop?.processes.flatMap((process) => (process.item === key ? process.machines : [])));
  const suppliers = new Set(data.terms.filter((terms) => terms.item === key).map((terms) => terms.supplier));
  const users = data.items.filter((other) => other.components.includes(key)).map((other) => other.key);
  const shortages = data.shortages.filter((shortage) => shortage.item === key);
  const several = <T,>(names: Iterable<T>, link: (name: T) => preact.ComponentChildren) =>
    [...names].length > 0 && <Several links={[...names].map(link)} />;
  const series = TITLES.filter(([name, , isUsual]) => isUsual || item[name].length).map(
    ([name, title]): Column<number> => ({
      title,
      cell: (period) => quantity(item[name][period - 1] ?? 0),
      isSpare: !item[name].length && name !== "stock",
      isFigure: true,
    }),
  );
  return (
    <>
      <Card title={key} text={item.description}>
        <Facts
          facts={{
            Short:
              shortages.length > 0 &&
              shortages.map((own) => (
                <span class="bad">
                  From {clock.named(own.period)}, by up to {quantity(own.quantity, item.unit)}: {own.detail}.{" "}
                </span>
              )),
            "Stock now": quantity(item.opening, item.unit),
            "Made on": several(makers, (name) => <MachineLink name={name} />),
            "Bought from": several(suppliers, (name) => <SupplierLink name={name} />),
            "Made of": several(item.components, (name) => <ItemLink item={name} isBare />),
            "Goes into": several(users, (name) => <ItemLink item={name} isBare />),
          }}
        />
      </Card>
      <Card
        title={`By ${clock.word}`}
        text={`In ${item.unit ?? "units"}, on the forecast. ${item.waiting.length ? "Stock is not released until its lot ends, or its hold. " : ""}Cover is the ${clock.word}s for which the closing stock would last.`}
      >
        <StockChart item={item} />
        <Table
          rows={periods}
          first={31}
          isCompact={
            series.filter((column) => !column.isSpare).length + Number(chances.ofItem(key).length > 0) <=
            MOST_SIDE_BY_SIDE
          }
          classOf={(period) => (item.backlog[period - 1] || item.lost[period - 1] ? "is-short" : undefined)}
          columns={[
            { title: clock.word, cell: (period) => <time>{clock.label(period)}</time> },
            ...series,
            { title: "cover", cell: (period) => cover(item, period, clock.periods), isFigure: true },
            chances.ofItem(key).length > 0 && {
              title: "risk",
              cell: (period) => <Likelihood chance={chances.ofItem(key)[period - 1]} />,
              isFigure: true,
            },
          ]}
        />
        {chances.ofItem(key).length > 0 && (
          <p class="about">Risk is the chance that some demand is not served when due. {chances.basis}</p>
        )}
      </Card>
      {orders.length > 0 && (
        <Card title="Its orders">
          <OrderTable orders={orders} />
        </Card>
      )}
      {lots.length > 0 && (
        <Card title="Its lots">
          <LotTable lots={lots} />
        </Card>
      )}
      {purchases.length > 0 && (
        <Card title="What is bought and sent">
          <PurchaseTable purchases={purchases} />
        </Card>
      )}
    </>
  );
}

/** Each period's closing stock, with what is owed or lost below the line. */
function StockChart({ item }: { item: Item }) {
  const { clock } = usePlan().plan;
  const places = Array.from({ length: clock.periods }, (_, place) => place);
  const lacking = places.map((place) => (item.backlog[place] ?? 0) + (item.lost[place] ?? 0));
  const [top, bottom] = [Math.max(0, ...item.stock, ...item.safety), Math.max(0, ...lacking)];
  if (top + bottom === 0) return null;
  const height = (amount: number) => `${(100 * amount) / (top + bottom)}%`;
  return (
    <figure class="stock" aria-hidden="true">
      <div>
        {places.map((place) => (
          <span title={`${capitalised(clock.named(place + 1))}: ${quantity(item.stock[place] ?? 0, item.unit)}`}>
            <i class="held" style={{ bottom: height(bottom), height: height(item.stock[place] ?? 0) }} />
            <i class="lacking" style={{ top: height(top), height: height(lacking[place]!) }} />
            {Boolean(item.safety[place]) && (
              <i class="safety" style={{ bottom: height(bottom + item.safety[place]!) }} />
            )}
          </span>
        ))}
      </div>
      <figcaption class="legend">
        <span>
          <i class="held" /> Stock, up to {quantity(Math.max(0, ...item.stock), item.unit)}
        </span>
        {item.safety.length > 0 && (
          <span>
            <i class="safety" /> Safety stock
          </span>
        )}
        {bottom > 0 && (
          <span>
            <i class="lacking" /> Owed or lost
          </span>
        )}
      </figcaption>
    </figure>
  );
}
