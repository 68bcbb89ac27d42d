// A plan's data, indexed for the views that link to each other.
import { type ComponentChildren, createContext } from "preact";
import { useContext } from "preact/hooks";
import { Clock } from "../clock";
import type { Chance, Item, Order, PlanData, Purchase, Risks } from "../data";
import type { Props as GanttProps } from "../gantt/Gantt";
import { type Lot, type Machine, Shop } from "../gantt/shop";
import { groupBy } from "../lists";

export const WORTH_TELLING = 0.05; // a chance
export const NOTHING = 0.005; // of a quantity

export class Plan {
  readonly clock: Clock;
  readonly shop: Shop | null;
  readonly machines: Map<string, Machine>;
  readonly items: Map<string, Item>;
  readonly orders: Map<string, Order>;
  /** By name. Those that have none are together under "". */
  readonly suppliers: Map<string, Purchase[]>;
  readonly lotsByItem: Map<string, Lot[]>;
  private readonly ordersByLot: Map<string, { order: Order }[]>;

  constructor(readonly data: PlanData) {
    this.clock = new Clock(data.clock);
    this.shop = data.schedule && new Shop(data.schedule);
    this.machines = new Map(this.shop?.machines.map((machine) => [machine.name, machine]));
    this.items = new Map(data.items.map((item) => [item.key, item]));
    this.orders = new Map(data.orders.map((order) => [order.key, order]));
    const bought = groupBy(
      data.purchases.filter(({ kind }) => kind === "purchase"),
      ({ supplier }) => supplier ?? "",
    );
    this.suppliers = new Map(data.terms.map(({ supplier }) => [supplier ?? "", bought.get(supplier ?? "") ?? []]));
    this.lotsByItem = groupBy([...(this.shop?.lots.values() ?? [])], (lot) => lot.process.item);
    const links = data.orders.flatMap((order) =>
      order.chain.map((link) => ({ order, lot: `${link.lot} ${link.machine}` })),
    );
    this.ordersByLot = groupBy(links, ({ lot }) => lot);
  }

  unitOf(item: string): string | null {
    return this.items.get(item)?.unit ?? null;
  }

  /** Returns the hour at which a period begins, or now if that is past. */
  opening(period: number): number {
    return Math.max(this.data.now, this.clock.hoursOf(period)[0]);
  }

  /** Returns the hour at which the next plan is made. */
  get nextPlan(): number {
    return this.clock.hoursOf(Math.min(this.data.replan_every, this.clock.periods))[1];
  }

  ordersServedBy(lot: Lot): Order[] {
    const orders = (this.ordersByLot.get(`${lot.number} ${lot.machine}`) ?? []).map(({ order }) => order);
    return [...new Set(orders)].filter((order) => order.ready === null || lot.start < order.ready);
  }

  /** Returns the first period from this one on that would end without enough, if so much did not come. */
  neededFrom(key: string, period: number, quantity: number): number | null {
    const stock = this.items.get(key)?.stock ?? [];
    for (let later = period; later <= this.clock.periods; later++) {
      if ((stock[later - 1] ?? 0) < quantity - NOTHING) return later;
    }
    return null;
  }
}

/** The chances from simulated futures, if there are any yet. */
export class Chances {
  readonly futures: number;
  private readonly byItem: Map<string, number[]>;
  private readonly byOrder: Map<Order, Chance | undefined>;

  constructor(
    plan: Plan,
    risks: Risks | null,
    /** Says how the futures were run. */
    readonly basis: string,
  ) {
    this.futures = risks?.futures ?? 0;
    this.byItem = new Map(risks?.items.map(({ key, chances }) => [key, chances]));
    this.byOrder = new Map(plan.data.orders.map((order, place) => [order, risks?.orders[place]]));
  }

  ofItem(key: string): number[] {
    return this.byItem.get(key) ?? [];
  }

  ofOrder(order: Order): Chance | undefined {
    return this.byOrder.get(order);
  }
}

/** What the board adds to the views of a plan. */
export interface Editing {
  gantt: Pick<GanttProps, "onMove" | "pending" | "changed">;
  lotForm(lot: Lot): ComponentChildren;
}

export const PlanContext = createContext<{ plan: Plan; chances: Chances; editing?: Editing }>(null!);
export const usePlan = () => useContext(PlanContext);
