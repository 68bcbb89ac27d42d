import type { ComponentChildren } from "preact";
import { useLayoutEffect, useMemo, useRef } from "preact/hooks";
import type { PlanData, Section } from "../data";
import { Card, Warning } from "../parts/Card";
import { usePrinting } from "../parts/hooks";
import { Sections } from "../parts/Report";
import { count } from "../words";
import { Items, ItemView } from "./Items";
import { Machines, MachineView } from "./Machines";
import { Orders, OrderView } from "./Orders";
import { Overview } from "./Overview";
import { Chances, Plan, PlanContext, usePlan } from "./plan";
import { addressOf, type Route, useRoute, type ViewName } from "./route";
import { Schedule } from "./Schedule";
import { Search } from "./Search";
import { Suppliers, SupplierView } from "./Suppliers";
import { Lists, WorkLists } from "./WorkLists";

/** A plan's `report.html`. */
export function PlanFile({ data, sections }: { data: PlanData; sections: Section[] }) {
  const context = useMemo(() => {
    const plan = new Plan(data);
    const basis = data.risks
      ? `Chances come from ${count(data.risks.futures, "simulated future")}, in which the policy plans again.`
      : "";
    return { plan, chances: new Chances(plan, data.risks, basis) };
  }, [data]);
  return (
    <PlanContext.Provider value={context}>
      <PlanPage home="overview" more={sections.length > 0 && <Sections sections={sections} />} />
    </PlanContext.Provider>
  );
}

interface Props {
  home: ViewName;
  /** The network, the crews and the waits. */
  more: ComponentChildren;
  /** What stands between the tabs and the view. */
  children?: ComponentChildren;
}

export function PlanPage({ home, more, children }: Props) {
  const { plan } = usePlan();
  const { heading } = plan.data;
  const route = useRoute(home);
  const tabs: [ViewName, string, unknown][] = [
    ["overview", "Overview", true],
    ["schedule", "Schedule", plan.shop],
    ["orders", "Orders", plan.orders.size],
    ["items", "Items", true],
    ["machines", "Machines", plan.shop],
    ["suppliers", "Suppliers", plan.suppliers.size],
    ["lists", "Work lists", true],
    ["more", "The plant", more],
  ];

  // A new view is read from its top, by the keyboard too. Another lot in the schedule is no new view.
  const place = route.view === "schedule" ? route.view : `${route.view}/${route.key}`;
  const content = useRef<HTMLDivElement>(null);
  const firstPlace = useRef<string | null>(place);
  useLayoutEffect(() => {
    if (place === firstPlace.current) return;
    firstPlace.current = null;
    if (!document.querySelector(".lot.is-selected")) scrollTo(0, 0);
    content.current?.querySelector("h2")?.focus({ preventScroll: true });
  }, [place]);

  return (
    <main class={`plan ${route.view}-view`}>
      <Warning heading={heading} />
      <header>
        <div>
          <h1>{heading.title}</h1>
          <p class="about">{heading.about}</p>
        </div>
        <Search />
        <nav>
          {tabs.map(
            ([view, title, isThere]) =>
              Boolean(isThere) && (
                <a key={view} href={addressOf(view)} aria-current={view === route.view ? "page" : undefined}>
                  {title}
                </a>
              ),
          )}
        </nav>
      </header>
      {children}
      <div key={place} ref={content}>
        <View route={route} more={more} />
      </div>
    </main>
  );
}

function View({ route: { view, key }, more }: { route: Route; more: ComponentChildren }) {
  const { plan } = usePlan();
  const isPrinting = usePrinting();

  /** Returns the view of all things of a kind, or of the one that the address names. */
  function oneOrAll<Thing>(
    things: Map<string, Thing>,
    all: ComponentChildren,
    one: (thing: Thing) => ComponentChildren,
  ) {
    if (key === undefined) return <>{all}</>;
    const thing = things.get(key);
    return thing ? (
      <>{one(thing)}</>
    ) : (
      <Card title={`This plan has no ${key}`} text="Search for it by a part of its name." />
    );
  }

  if (view === "schedule" && plan.shop) return <Schedule selected={key} />;
  if (view === "orders") return oneOrAll(plan.orders, <Orders />, (order) => <OrderView order={order} />);
  if (view === "items") return oneOrAll(plan.items, <Items />, (item) => <ItemView item={item} />);
  if (view === "machines") return oneOrAll(plan.machines, <Machines />, (machine) => <MachineView machine={machine} />);
  if (view === "suppliers")
    return oneOrAll(plan.suppliers, <Suppliers />, (purchases) => <SupplierView name={key!} purchases={purchases} />);
  if (view === "lists") return <WorkLists />;
  if (view === "more") return <>{more}</>;
  return (
    <>
      <Overview />
      {isPrinting && plan.orders.size > 0 && <Orders />}
      {isPrinting && plan.shop && [<Schedule />, <Machines />]}
      {isPrinting && <Lists />}
    </>
  );
}
