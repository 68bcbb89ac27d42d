import type { Purchase } from "../data";
import { sum } from "../lists";
import { Card } from "../parts/Card";
import { Table } from "../parts/Table";
import { count, figure, money, quantity } from "../words";
import { ItemLink, supplierCalled } from "./links";
import { Source } from "./Overview";
import { usePlan } from "./plan";
import { addressOf } from "./route";

const spent = (purchases: Purchase[]) => sum(purchases.map((order) => order.cost ?? 0));

export function Suppliers() {
  const { plan } = usePlan();
  return (
    <Card title="Suppliers">
      <Table
        rows={[...plan.suppliers]}
        first={25}
        textOf={([name]) => name}
        columns={[
          { title: "supplier", cell: ([name]) => <a href={addressOf("suppliers", name)}>{supplierCalled(name)}</a> },
          { title: "orders", cell: ([, orders]) => figure(orders.length), isFigure: true },
          { title: "first to place", cell: ([, [first]]) => first && plan.clock.day(plan.opening(first.ordered_in)) },
          { title: "cost", cell: ([, orders]) => money(spent(orders), plan.data.currency), isFigure: true },
        ]}
      />
    </Card>
  );
}

export function SupplierView({ name, purchases }: { name: string; purchases: Purchase[] }) {
  const { plan } = usePlan();
  const { currency, terms } = plan.data;
  return (
    <>
      <Card
        title={supplierCalled(name)}
        text={`${count(purchases.length, "order")} in this plan, for ${money(spent(purchases), currency)}.`}
      >
        {purchases.length > 0 && <PurchaseTable purchases={purchases} />}
      </Card>
      <Card title="Its terms">
        <Table
          rows={terms.filter(({ supplier }) => (supplier ?? "") === name)}
          textOf={({ item }) => item}
          columns={[
            { title: "item", cell: ({ item }) => <ItemLink item={item} /> },
            { title: "price", cell: ({ price }) => money(price, currency), isFigure: true },
            { title: "lead time", cell: ({ lead_time }) => count(lead_time, plan.clock.word), isFigure: true },
            {
              title: "least order",
              cell: ({ item, min_order }) => min_order > 0 && quantity(min_order, plan.unitOf(item)),
              isFigure: true,
            },
          ]}
        />
      </Card>
    </>
  );
}

export function PurchaseTable({ purchases, runningTitle }: { purchases: Purchase[]; runningTitle?: string }) {
  const { plan } = usePlan();
  const day = (period: number) => <time>{plan.clock.day(plan.opening(period))}</time>;
  const comes = purchases.some((order) => order.kind !== "disposal");
  return (
    <Table
      rows={purchases}
      runningTitle={runningTitle}
      textOf={(order) => `${order.item} ${order.supplier} ${order.origin}`}
      columns={[
        { title: "when", cell: (order) => day(order.ordered_in) },
        { title: "item", cell: (order) => <ItemLink item={order.item} /> },
        { title: "quantity", cell: (order) => quantity(order.quantity, plan.unitOf(order.item)), isFigure: true },
        comes && {
          title: "from",
          cell: (order) => (order.kind === "disposal" ? "To get rid of" : <Source order={order} />),
        },
        comes && { title: "due", cell: (order) => order.kind !== "disposal" && day(order.period) },
        purchases.some((order) => order.cost) && {
          title: "cost",
          cell: ({ cost }) => cost !== null && money(cost, plan.data.currency),
          isFigure: true,
        },
      ]}
    />
  );
}
