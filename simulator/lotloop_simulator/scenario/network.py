"""Lowers a scenario's keys to the parts of the network that never change: processes, suppliers and machines."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Mapping

from lotloop_planner.model.changeovers import Changeover, Changeovers
from lotloop_planner.model.machine import Lot, Machine, Outage
from lotloop_planner.model.process import Mode, Needs, Process
from lotloop_planner.model.stock_point import Availability
from lotloop_planner.model.supplier import Supplier
from lotloop_simulator.scenario.schema import ItemSpec, MachineSpec, RecipeSpec, ScenarioSpec


def processes(spec: ScenarioSpec) -> dict[str, Process]:
    """Return a process for each item, which draws its components and yields one unit of it."""
    return {
        name: Process(name, inputs=dict(sorted(item.components.items())), outputs={name: 1.0})
        for name, item in sorted(spec.items.items())
    }


def supplier(item: ItemSpec) -> Supplier | None:
    """Return the item's terms of purchase. A `buy_cost` is a supplier that delivers at once."""
    whole = float(item.whole_units)
    if row := item.supplier:
        return Supplier(row.price, row.lead_time, row.min_order, row.multiple or whole, row.order_cost)
    return None if item.buy_cost is None else Supplier(item.buy_cost, multiple=whole)


def _needs(given: Mapping[str, float]) -> Needs:
    return tuple(sorted((name, units) for name, units in given.items() if units))


def availability(item: ItemSpec) -> Availability:
    """Return when the item's output can be used. A whole unit is like a small batch: half of one serves nobody."""
    return "batch" if item.whole_units and item.availability == "immediate" else item.availability


def mode(row: RecipeSpec, item: ItemSpec) -> Mode:
    """Return a row of `makes`, counted in good units."""
    good = 1 - row.scrap
    return Mode(
        rate=row.rate * good,
        min_rate=(row.rate if row.min_rate is None else row.min_rate) * good,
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


def changeovers(row: MachineSpec, items: Mapping[str, ItemSpec]) -> Changeovers:
    """Return a machine's setups, from its rows of `makes` and of `changeovers`."""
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
    makes = {item: mode(made, spec.items[item]) for item, made in sorted(row.makes.items())}
    setup = None if row.initial_setup == "idle" else row.initial_setup
    return Machine(
        name=name,
        capacity=(),
        makes=makes,
        changeovers=changeovers(row, spec.items),
        idle=row.idle,
        outages=outages,
        overtime_cost=row.overtime.cost if row.overtime else 0.0,
        needs=_needs(row.needs),
        setup_needs=_needs(row.setup_needs),
        setup=setup,
        lot=initial_lot(spec, row),
    )


def initial_lot(spec: ScenarioSpec, row: MachineSpec) -> Lot:
    quantity, hours = row.initial_run_quantity, row.initial_run_hours
    if row.initial_setup == "idle" or (quantity is None and hours is None):
        return Lot()
    item = spec.items[row.initial_setup]
    made = mode(row.makes[row.initial_setup], item)
    quantity = (hours or 0.0) * made.rate if quantity is None else quantity
    hours = quantity / made.rate if hours is None else hours
    waiting = quantity if item.availability == "lot" else 0.0
    if availability(item) == "batch" and made.batch_size:
        waiting = made.unreleased(quantity)
    return Lot(0, "under_way", quantity, hours, waiting)
