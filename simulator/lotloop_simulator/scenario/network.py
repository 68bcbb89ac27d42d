"""Lowers a scenario's keys to the parts of the network that never change: processes, suppliers and machines."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterable, Mapping

from lotloop_planner.model.changeovers import Changeover, Changeovers
from lotloop_planner.model.machine import Cleaning, Lot, Machine, Outage
from lotloop_planner.model.process import Mode, Needs, Process
from lotloop_planner.model.stock_point import Availability
from lotloop_planner.model.supplier import Lane, PriceBreak, Supplier
from lotloop_simulator.scenario.schema import ItemSpec, MachineSpec, RecipeSpec, ScenarioSpec, SupplierSpec
from lotloop_simulator.scenario.sites import Route, recipe_of


def processes(spec: ScenarioSpec) -> dict[str, Process]:
    """Return the named processes, and one for each item, which draws its components and yields one unit of it."""
    recipes = {name: recipe_of(spec, name) for name in sorted({*spec.items, *spec.processes})}
    return {name: Process(name, dict(sorted(row.inputs.items())), row.outputs) for name, row in recipes.items()}


def suppliers(spec: ScenarioSpec, routes: Iterable[Route]) -> dict[str, tuple[Supplier, ...]]:
    """Return the suppliers of each item that has any, and the lanes that lead to it, each in the order of its name."""
    listed = defaultdict[str, list[Supplier]](list)
    for name, item in spec.items.items():
        for supplier, row in sorted(item.all_suppliers.items()):
            listed[name].append(_supplier(supplier, row, float(item.whole_units)))
    for name, terms, origin, destination in sorted(routes, key=lambda route: route.lane):
        lane = Lane(name, terms.order_cost, terms.capacity or math.inf)
        whole = float(spec.items[destination].whole_units)
        listed[destination].append(
            Supplier(terms.unit_cost, terms.lead_time, multiple=whole, name=name, origin=origin, lane=lane)
        )
    return {name: tuple(sources) for name, sources in listed.items()}


def _supplier(name: str, row: SupplierSpec, whole: float) -> Supplier:
    """Return a supplier's terms. Its first price says how small an order may be."""
    first, *breaks = sorted(PriceBreak(price.least, price.price) for price in row.prices) or [
        PriceBreak(0.0, row.price)
    ]
    return Supplier(
        price=first.price,
        lead_time=row.lead_time,
        min_order=max(row.min_order, first.least),
        multiple=row.multiple or whole,
        order_cost=row.order_cost,
        name=name,
        breaks=tuple(breaks),
        capacity=row.capacity or math.inf,
    )


def _needs(given: Mapping[str, float]) -> Needs:
    return tuple(sorted((name, units) for name, units in given.items() if units))


def availability(item: ItemSpec) -> Availability:
    """Return when the item's output can be used. A whole unit is like a small batch: half of one serves nobody."""
    return "batch" if item.whole_units and item.availability == "immediate" else item.availability


def mode(row: RecipeSpec, item: ItemSpec) -> Mode:
    """Return a row of `makes`, counted in good units."""
    good = 1 - row.scrap
    min_batch, max_batch = row.min_batch * good, (row.max_batch or 0.0) * good
    if item.whole_units:
        min_batch, max_batch = math.ceil(min_batch - 1e-9), math.floor(max_batch + 1e-9)
    rate = max_batch / row.batch_hours if row.batch_hours else row.full_rate * good
    return Mode(
        rate=rate,
        min_rate=rate if row.min_rate is None else row.min_rate * good,
        batch_hours=row.batch_hours or 0.0,
        min_batch=float(min_batch),
        max_batch=float(max_batch),
        unit_cost=row.unit_cost / good,
        min_lot=row.min_lot,
        max_lot=row.max_lot or math.inf,
        batch_size=row.batch_size or float(item.whole_units),
        whole_units=item.whole_units,
        releases_units=availability(item) != item.availability,
        min_run_hours=row.min_run_hours,
        scrap=row.scrap,
        needs=_needs(row.needs),
    )


def products(spec: ScenarioSpec, row: MachineSpec) -> dict[str, ItemSpec]:
    """Return the item that each of a machine's processes is for."""
    return {process: spec.items[spec.product_of(process)] for process in row.makes}


def changeovers(row: MachineSpec, items: Mapping[str, ItemSpec]) -> Changeovers:
    """Return a machine's setups, from its rows of `makes` and of `changeovers`. `items` are as `products` gives."""
    by_item: dict[tuple[str | None, str], Changeover] = {}
    by_attribute: dict[str, dict[tuple[str | None, str], Changeover]] = defaultdict(dict)
    for change in row.changeovers:
        table = by_attribute[change.attribute] if change.attribute else by_item
        table[None if change.source == "idle" else change.source, change.to] = Changeover(change.hours, change.cost)
    return Changeovers(
        setups={item: Changeover(made.setup_hours, made.setup_cost) for item, made in sorted(row.makes.items())},
        by_item=by_item,
        by_attribute=dict(sorted(by_attribute.items())),
        attributes={item: items[item].attributes for item in row.makes},
        combine=row.combine_changeovers,
    )


def machine(spec: ScenarioSpec, name: str, outages: tuple[Outage, ...]) -> Machine:
    """Return the machine as it stands at hour 0, with no working hours yet. The order of its rows leaves no trace."""
    row = spec.machines[name]
    items = products(spec, row)
    makes = {process: mode(made, items[process]) for process, made in sorted(row.makes.items())}
    setup = None if row.initial_setup == "idle" else row.initial_setup
    return Machine(
        name=name,
        capacity=(),
        makes=makes,
        changeovers=changeovers(row, items),
        idle=row.idle,
        outages=outages,
        overtime_cost=row.overtime.cost if row.overtime else 0.0,
        cleaning=Cleaning(row.cleaning.every_hours, row.cleaning.hours, row.cleaning.cost) if row.cleaning else None,
        needs=_needs(row.needs),
        setup_needs=_needs(row.setup_needs),
        setup=setup,
        lot=initial_lot(spec, row),
    )


def initial_lot(spec: ScenarioSpec, row: MachineSpec) -> Lot:
    quantity, hours = row.initial_run_quantity, row.initial_run_hours
    if row.initial_setup == "idle" or (quantity is None and hours is None):
        return Lot()
    item = spec.items[spec.product_of(row.initial_setup)]
    made = mode(row.makes[row.initial_setup], item)
    quantity = (hours or 0.0) * made.rate if quantity is None else quantity
    hours = quantity / made.rate if hours is None else hours
    waiting = quantity if item.availability == "lot" else 0.0
    if availability(item) == "batch" and made.batch_size and not made.batch_hours:
        waiting = made.unreleased(quantity)
    return Lot(0, "under_way", quantity, hours, waiting)
