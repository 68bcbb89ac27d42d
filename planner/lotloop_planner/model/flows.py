"""From operations to movements of goods."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Sequence

from lotloop_planner.model.lots import after_run, is_finished
from lotloop_planner.model.movements import movements, total
from lotloop_planner.model.plan import Operation, Purchase
from lotloop_planner.model.problem import Flows, Lot, Machine, Problem


def by_machine(problem: Problem, operations: Iterable[Operation]) -> dict[str, list[Operation]]:
    grouped: dict[str, list[Operation]] = {name: [] for name in problem.machines}
    for op in operations:
        grouped[op.machine].append(op)
    return grouped


def item_flows(
    problem: Problem, operations: Iterable[Operation], purchases: Iterable[Purchase], open_on: Collection[str] = ()
) -> dict[str, Flows]:
    """Every item's movements. The last lot on each machine in `open_on` may yet go on, so its output still waits."""
    operations, purchases = tuple(operations), tuple(purchases)
    flows = {name: Flows(*map(list, item.booked)) for name, item in problem.items.items()}
    for purchase in (purchase for purchase in purchases if purchase.period <= problem.periods):
        flows[purchase.item].arrives[purchase.period - 1] += purchase.quantity
        flows[purchase.item].released[purchase.period - 1] += purchase.quantity
    for name, ops in by_machine(problem, operations).items():
        _add_output(problem, problem.machines[name], ops, flows, name in open_on)
    if held := [name for name, item in problem.items.items() if item.hold_hours]:
        released = movements(problem, held, operations, purchases, open_on).released
        for name in held:
            flows[name].released[:] = [total(released, name, period) for period in range(1, problem.periods + 1)]
    return flows


def _add_output(
    problem: Problem, machine: Machine, ops: Sequence[Operation], flows: dict[str, Flows], stays_open: bool
) -> None:
    def post(series: list[float], name: str, period: int, quantity: float) -> None:
        if (index := period - 1 + problem.items[name].lead_time) < problem.periods:
            series[index] += quantity

    name, lot = machine.setup, machine.lot
    for op in ops:
        if op.lot != lot.number:
            if name and lot.waiting:
                post(flows[name].released, name, lot.last_period, lot.waiting)
            lot = Lot(op.lot)
        if op.kind != "run":
            continue
        name, item, waited = op.item, problem.items[op.item], lot.waiting
        flows[name].made[op.period - 1] += op.quantity
        post(flows[name].arrives, name, op.period, op.quantity)
        if item.components:
            for component, units in problem.draws(machine, name).items():
                flows[component].consumed[op.period - 1] += units * op.quantity
        if item.availability != "immediate":  # the operations that follow say which run is last, not its flag
            lot = after_run(lot, op._replace(completes=False), machine.makes[name], item.availability)
        post(flows[name].released, name, op.period, waited + op.quantity - lot.waiting)
    if name and lot.waiting and not stays_open and is_finished(problem, name, keeps_setup_to_the_end=True):
        post(flows[name].released, name, lot.last_period, lot.waiting)
