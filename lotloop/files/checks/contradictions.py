"""What the schema cannot see: keys that contradict each other, and names that lead nowhere."""

from __future__ import annotations

import math
from collections.abc import Collection, Iterator
from graphlib import CycleError, TopologicalSorter

from lotloop.errors import quoted, suggestion
from lotloop.files.checks.speeds import cleaning_faults, speed_faults
from lotloop.files.document.values import Key
from lotloop_planner.model.period_rules import PERIOD_RULES
from lotloop_simulator import limits
from lotloop_simulator.scenario.network import initial_lot, mode
from lotloop_simulator.scenario.schema import Distribution, ItemSpec, MachineSpec, Method, ScenarioSpec, at, in_cycle
from lotloop_simulator.scenario.sites import recipe_of

Faults = Iterator[tuple[Key, str]]  # a key that ends in "" blames the name before it, and is told of its parent
FIGURES = {"poisson": ("mean",), "empirical": ("values",)}  # the other distributions take a mean and an sd
PARAMETERS = {
    "alpha": ("exponential_smoothing", "croston"),
    "window": ("moving_average",),
    "season": ("seasonal_naive", "auto"),
    "error": ("evolving",),
}


def contradictions(spec: ScenarioSpec, periods: int) -> Faults:
    for key, series in (
        (("period_hours",), spec.period_hours),
        (("planner", "split"), spec.planner.split),
        (("forecast",), spec.forecast),
    ):
        yield from _covers(key, series, periods)
    yield from _method(("forecast",), spec.forecast)
    yield from _policy(spec)
    if not spec.machines and not spec.lanes and not any(item.all_suppliers for item in spec.items.values()):
        yield ("machines",), "is missing. Add a machine, or give the items a supplier."
    for name, item in spec.items.items():
        yield from ((("items", name, *key), text) for key, text in _item(spec, name, item, periods))
    for name, machine in spec.machines.items():
        faults = list(_recipes(spec, machine))
        faults += _capacity(spec, machine, periods)
        faults += _overtime(spec, machine, periods) if not spec.shifts_of(name) else ()
        for turn, names in enumerate(machine.wheel or ()):
            for place, item_name in enumerate(names):
                faults += unknown(("wheel", turn, place), item_name, machine.makes, "an item that this machine makes")
        faults += cleaning_faults(spec, machine)
        rows = machine.makes.items()
        if all(spec.product_of(process) in spec.items and (row.rate or row.max_batch) for process, row in rows):
            faults += _changeovers(spec, machine)
            faults += _start(spec, machine)
        yield from ((("machines", name, *key), text) for key, text in faults)
    try:
        TopologicalSorter({name: item.components for name, item in spec.items.items()}).prepare()
    except CycleError as error:
        ring = error.args[1][::-1]
        yield ("items", ring[0], "components"), f"go round in a cycle: {' needs '.join(ring)}. Take one link out."


def unknown(key: Key, name: str, known: Collection[str], what: str, verb: str = "is") -> Faults:
    if name not in known:
        yield key, f"{verb} {quoted(name)}, which is not {what}.{suggestion(name, known)}"


def _covers(key: Key, series: object, periods: int) -> Faults:
    if isinstance(series, list) and len(series) < periods:
        yield key, f"has {len(series)} figures for {periods} periods. Give one for each period, or a single number."


def _method(key: Key, forecast: object) -> Faults:
    if isinstance(forecast, Method):
        for parameter, methods in PARAMETERS.items():
            if getattr(forecast, parameter) is not None and forecast.method not in methods:
                yield (*key, parameter), f"belongs to {' and '.join(methods)}, not to {forecast.method}. Leave it out."


def _policy(spec: ScenarioSpec) -> Faults:
    rolling, planner = spec.rolling, spec.planner
    if rolling.replan_every > rolling.periods:
        yield ("rolling", "replan_every"), f"is longer than the horizon of {rolling.periods}. Lengthen the horizon."
    elif rolling.freeze != "orders" and rolling.frozen + rolling.replan_every > rolling.periods:
        what = f"({rolling.frozen}) and replan_every ({rolling.replan_every}) exceed the horizon of {rolling.periods}"
        yield ("rolling", "frozen"), f"{what}. Freeze less, or lengthen the horizon."
    if planner.overlap_setups and PERIOD_RULES[planner.model].resets:
        yield ("planner", "overlap_setups"), "cannot work in clsp, where each period starts from idle. Use clspl."


def _item(spec: ScenarioSpec, name: str, item: ItemSpec, periods: int) -> Faults:
    if name == "idle":
        yield (), "has the name that stands for a machine with no setup. Give the item another."
    for key in ("demand", "forecast", "holding_cost", "backlog_cost", "safety_stock", "safety_cost"):
        yield from _covers((key,), getattr(item, key), periods)
    yield from _method(("forecast",), item.forecast)
    forecast = item.forecast or spec.forecast
    if isinstance(forecast, Method) and forecast.method == "seasonal_naive" and not forecast.season:
        has_own = isinstance(item.demand, Distribution) and isinstance(item.demand.mean, list)
        if not has_own and not spec.history:
            yield ("forecast", "season"), "is missing. Say how many periods a season has."
    if item.backlog_cost is not None and item.lost_sale_cost is not None:
        yield ("lost_sale_cost",), "excludes backlog_cost: a customer either waits or leaves. Keep one."
    if item.fill_rate and (item.backlog_cost is not None or item.lost_sale_cost is not None):
        yield ("fill_rate",), "takes the place of backlog_cost and lost_sale_cost. Keep either it or the price."
    elif item.fill_rate and spec.planner.objective != "expected":
        yield ("fill_rate",), "needs a planner that knows how far demand may stray. Set planner.objective to expected."
    if item.supplier and item.buy_cost is not None:
        yield ("buy_cost",), "is short for a supplier with only a price. Keep one of the two."
    if item.reorder_point is not None and item.order_up_to is not None and item.order_up_to < item.reorder_point:
        yield ("order_up_to",), f"({item.order_up_to:g}) is below reorder_point ({item.reorder_point:g}). Raise it."
    if isinstance(item.demand, Distribution):
        yield from ((("demand", *key), text) for key, text in _distribution(item.demand))
    for component in item.components:
        for _, text in unknown((), component, spec.items, "an item", "has"):
            yield ("components", component, ""), text


def _distribution(given: Distribution) -> Faults:
    wanted = FIGURES.get(given.distribution, ("mean", "sd"))
    for key in ("mean", "sd", "values"):
        if key in wanted and getattr(given, key) is None:
            yield (key,), "is missing. Add it."
        elif key == "sd" and given.distribution == "poisson" and given.sd is not None:
            yield (key,), "follows from a Poisson mean. Leave it out."
        elif key not in wanted and getattr(given, key) is not None:
            yield (key,), f"does not belong to {given.distribution}, which takes {' and '.join(wanted)}. Leave it out."
    if given.distribution == "negative_binomial" and given.mean is not None and given.sd is not None:
        lengths = [len(series) for series in (given.mean, given.sd) if isinstance(series, list)]
        for period in range(1, min(math.lcm(*lengths), limits.PERIODS) + 1):
            if (sd := in_cycle(given.sd, period)) ** 2 <= (mean := in_cycle(given.mean, period)) > 0:
                yield ("sd",), f"({sd:g}) must be above {mean**0.5:g}, the root of the mean. Raise it, or use poisson."
                return


def _recipes(spec: ScenarioSpec, machine: MachineSpec) -> Faults:
    known = [*spec.items, *spec.processes] if spec.processes else spec.items
    for name, row in machine.makes.items():
        key = ("makes", name)
        yield from unknown((*key, ""), name, known, "an item or a process" if spec.processes else "an item", "has")
        item = spec.items.get(spec.product_of(name), ItemSpec())
        if faults := list(speed_faults(spec, machine, row, item)):
            yield from (((*key, *own), text) for own, text in faults)
            continue
        if item.whole_units and not row.batch_size.is_integer():
            yield (*key, "batch_size"), f"({row.batch_size:g}) must be whole, since {name} has whole_units."
        least, most = mode(row.model_copy(update={"rate": row.min_rate or row.rate}), item).lot_range
        if row.max_lot and row.min_lot > row.max_lot:
            yield (*key, "min_lot"), f"({row.min_lot:g}) is above max_lot ({row.max_lot:g}). Lower it."
        elif least > most or not most:
            yield (
                (*key, "max_lot"),
                f"leaves no lot that keeps the other rules, which ask for {least or row.batch_size or 1:g} or more.",
            )
        if item.availability == "batch" and not (row.batch_size or row.batch_hours):
            yield (*key, "batch_size"), f"is missing, and {name} is available by the batch. Add it."


def _capacity(spec: ScenarioSpec, machine: MachineSpec, periods: int) -> Faults:
    if machine.capacity is not None:
        sizes = [len(series) for series in (machine.capacity, spec.period_hours) if isinstance(series, list)]
        for period in range(1, min(periods, sum(sizes) + 1) + 1):
            if (hours := in_cycle(machine.capacity, period)) > (length := at(spec.period_hours, period)):
                yield ("capacity",), f"is {hours:g} hours in period {period}, which lasts {length:g}. Lower it."
                return


def _overtime(spec: ScenarioSpec, machine: MachineSpec, periods: int) -> Faults:
    if not (overtime := machine.overtime):
        return
    if machine.capacity is None:
        yield ("overtime",), "follows the capacity, which is the whole period unless it is given. Add capacity."
        return
    for period in range(1, min(periods, limits.HORIZON) + 1):
        hours, left = (
            in_cycle(overtime.hours, period),
            at(spec.period_hours, period) - in_cycle(machine.capacity, period),
        )
        if hours > left + 1e-9 >= 0:
            yield (
                ("overtime", "hours"),
                f"is {hours:g} in period {period}, where the capacity leaves {left:g}. Lower it.",
            )
            return


def _changeovers(spec: ScenarioSpec, machine: MachineSpec) -> Faults:
    if machine.changeovers and not PERIOD_RULES[spec.planner.model].takes_changeovers:
        yield ("changeovers",), "depend on the order, which clspl knows nothing of. Set planner.model to clsd."
    for attribute in dict.fromkeys(row.attribute for row in machine.changeovers if row.attribute):
        if lacking := [
            name for name in map(spec.product_of, machine.makes) if attribute not in spec.items[name].attributes
        ]:
            yield ("changeovers",), f"depend on {quoted(attribute)}. Add it to items.{lacking[0]}.attributes."
            return
    seen = set()
    known: dict[str | None, Collection[str]] = {None: machine.makes}
    for index, row in enumerate(machine.changeovers):
        if row.attribute not in known:
            values = (item.attributes.get(row.attribute or "") for item in spec.items.values())
            known[row.attribute] = dict.fromkeys(filter(None, values))
        what = f"the {row.attribute} of any item" if row.attribute else "an item that this machine makes"
        if row.source != "idle":
            yield from unknown(("changeovers", index, "from"), row.source, known[row.attribute], what)
        if row.to == "idle":
            yield ("changeovers", index, "to"), "is idle, but stopping is free. Leave the row out."
        else:
            yield from unknown(("changeovers", index, "to"), row.to, known[row.attribute], what)
        if (pair := (row.attribute, row.source, row.to)) in seen:
            yield ("changeovers", index), f"repeats the change from {row.source} to {row.to}. Keep one."
        seen.add(pair)


def _start(spec: ScenarioSpec, machine: MachineSpec) -> Faults:
    name = machine.initial_setup
    key = ("initial_run_hours" if machine.initial_run_quantity is None else "initial_run_quantity",)
    if name == "idle":
        if machine.initial_run_quantity or machine.initial_run_hours:
            yield key, "needs initial_setup, to say which item is under way."
    elif name not in machine.makes:
        yield from unknown(("initial_setup",), name, machine.makes, "an item that this machine makes")
    elif (most := machine.makes[name].max_lot) and initial_lot(spec, machine).quantity > most:
        yield key, f"puts the lot under way above max_lot ({most:g}). Lower it."
    elif initial_lot(spec, machine).waiting:
        waiting = sum(
            initial_lot(spec, m).waiting for m in spec.machines.values() if m.initial_setup == name and name in m.makes
        )
        waiting *= recipe_of(spec, name).outputs[spec.product_of(name)]
        name = spec.product_of(name)
        if waiting > spec.items[name].initial_stock + 1e-9:
            yield (
                key,
                f"leaves {waiting:g} {name} waiting, which count as stock. Raise items.{name}.initial_stock to that.",
            )
