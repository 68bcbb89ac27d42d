"""The order of the tasks within each period: components first, and then whatever leaves the least undone."""

from __future__ import annotations

import math
import random
from collections import defaultdict
from collections.abc import Mapping

from lotloop_planner.engines import size
from lotloop_planner.engines.budget import Budget
from lotloop_planner.engines.timing import moves, parameters
from lotloop_planner.engines.timing.floor import Floor
from lotloop_planner.engines.timing.line import Line
from lotloop_planner.engines.timing.tasks import Task, Tasks, Work
from lotloop_planner.judge.cost import item_objective, stock_cost
from lotloop_planner.model.flows import item_flows
from lotloop_planner.model.frozen import with_frozen
from lotloop_planner.model.plan import Draft
from lotloop_planner.model.problem import TICK, Flows, Problem
from lotloop_planner.model.stock import balances

Works = Mapping[str, Work]
FORBIDDEN = 1e9  # stands for the price of a shortage that has none, and of an illegal lot


def components_first(floor: Floor, works: Works, following: Works) -> Works:
    """Each machine makes components in the order in which parents run out of them. Lots that span periods stay."""
    needed = _needed_at(floor, works)
    problem = floor.shared.problem

    def urgency(task: Task) -> tuple[float, float]:
        if task.item in needed:
            return needed[task.item] - TICK, task.hour
        return math.inf if problem.parents[task.item] else task.hour, task.hour

    ordered = {}
    for name, work in works.items():
        tasks, line = list(work.tasks), floor.lines[name]
        carries = not problem.rule.resets
        first = int(carries and bool(tasks) and tasks[0].item == line.item)
        then = following[name].tasks if following else ()
        last = len(tasks) - int(carries and bool(tasks and then) and tasks[-1].item == then[0].item)
        tasks[first:last] = sorted(tasks[first:last], key=urgency)
        ordered[name] = moves.in_this_order(work, tasks)
    return ordered


def _needed_at(floor: Floor, works: Works) -> dict[str, float]:
    """The hour from which the period's tasks need more of each component than it opens with."""
    shared = floor.shared
    left = {name: row.free for name, row in shared.opening.items()}
    needed: dict[str, float] = {}
    for task, name in sorted(
        ((task, name) for name, work in works.items() for task in work.tasks), key=lambda x: x[0].hour
    ):
        machine = floor.lines[name].machine
        for part, units in shared.problem.draws(machine, task.item).items():
            if units * task.quantity > left[part] >= 0:
                needed[part] = task.hour + left[part] / units / machine.makes[task.item].rate
            left[part] -= units * task.quantity
    return needed


class Lateness:
    """What it costs to make some of a plan's output a period later."""

    def __init__(self, problem: Problem, draft: Draft) -> None:
        self.problem = problem
        whole = with_frozen(problem, draft)
        self.flows = item_flows(problem, whole.operations or (), whole.purchases)
        self.costs: dict[tuple[str, int, float], float] = {}

    def of(self, name: str, period: int, quantity: float) -> float:
        item = self.problem.items[name]
        price = max(item.backlog_cost or (0.0,)) + (item.lost_sale_cost or 0.0) or max(item.holding_cost) or 1e-6
        least = parameters.LEAST_LATE_PRICE * price * quantity
        if self.problem.parents[name] and not any(item.demand):
            return least  # its parents are late too, if it matters
        quantity = float(f"{quantity:.2g}")
        return least + max(0.0, self._cost(name, period, quantity) - self._cost(name, period, 0.0))

    def _cost(self, name: str, period: int, quantity: float) -> float:
        if (name, period, quantity) not in self.costs:
            problem, item = self.problem, self.problem.items[name]
            flows = Flows(*map(list, self.flows[name]))
            index = period - 1 + item.lead_time
            for series in (flows.arrives, flows.released) if index < problem.periods else ():
                late = min(quantity, series[index])
                series[index] -= late
                series[index + 1 : index + 2] = [later + late for later in series[index + 1 : index + 2]]
            rows = balances(item, flows)
            cost = item_objective(problem, item, flows, rows, stock_cost(problem, item, rows))
            short = 0.0 if item.may_be_short else sum(row.backlog for row in rows)
            self.costs[name, period, quantity] = cost + FORBIDDEN * short
        return self.costs[name, period, quantity]


class Ordering:
    """A descent over one period's orders, priorities and overtime at a time. It changes no quantity."""

    def __init__(self, lateness: Lateness, budget: Budget) -> None:
        self.lateness, self.budget = lateness, budget
        self.random = random.Random(budget.seed)
        fewest, most = parameters.ORDER_CELLS
        usual = parameters.ORDER_WORK * min(max(size.cells(lateness.problem), fewest), most)
        self.work = budget.effort * (parameters.THOROUGH_ORDER_WORK if budget.thorough else usual)

    def ordered(self, tasks: Tasks, start: Floor) -> tuple[Tasks, list[Floor]]:
        floors = [start]
        for period, works in enumerate(tasks.periods, 1):
            following = tasks.periods[period] if period < len(tasks.periods) else {}
            works, floor = self._best(floors[-1], works, following)
            tasks = tasks.with_period(period, works)
            floors.append(floor)
        return tasks, floors

    def _best(self, start: Floor, works: Works, following: Works) -> tuple[Works, Floor]:
        floor = start.after(works)
        if not _late_machines(floor):
            return works, floor
        period = start.shared.period
        cost = self._cost(floor, following)
        count = sum(len(work.tasks) for work in works.values()) + len(works)
        tries = min(self.work / count, parameters.TRIES_A_PAIR * count**2)
        self.work *= 1.0 if self.budget.thorough else parameters.ORDER_WORK_FADES
        candidate: Works | None = components_first(start, works, following)
        for _ in range(1 + int(tries)):
            if candidate and candidate != works:
                other = start.after(candidate)
                if (own := self._cost(other, following)) < cost + 1e-9 * cost:
                    works, floor, cost = candidate, other, own
            late = _late_machines(floor)
            late += [name for name, line in floor.lines.items() if _overtime_cost(line, period)]
            if self.budget.spent or not late:
                break
            on_late = late and self.random.random() < parameters.ON_LATE_MACHINE
            name = self.random.choice(late if on_late else list(works))
            work = moves.reordered(self.random, start.shared.problem, name, period, works[name])
            candidate = {**works, name: work}
        return works, floor

    def _cost(self, floor: Floor, following: Works) -> float:
        """Of the period that has just been timed, and of the first changeovers after it."""
        period = floor.shared.period - 1
        late = defaultdict[str, float](float)
        cost = 0.0
        for name, line in floor.lines.items():
            cost += line.setup_cost + _overtime_cost(line, period) + FORBIDDEN * len(line.trims)
            for item, quantity in line.held_over.items():
                late[item] += quantity
            state = line.item
            for task in (*(waiting.task for waiting in line.queue), *(following[name].tasks[:1] if following else ())):
                cost += line.machine.changeovers.between(state, task.item).cost if task.item != state else 0.0
                state = task.item
            for waiting in line.queue:
                late[waiting.task.item] += waiting.task.quantity
                cost += FORBIDDEN * any(lot[:2] == (waiting.task.item, period) for lot in line.machine.firm)
        return cost + sum(self.lateness.of(name, period, quantity) for name, quantity in late.items() if quantity)


def _late_machines(floor: Floor) -> list[str]:
    return [name for name, line in floor.lines.items() if line.queue or line.held_over]


def _overtime_cost(line: Line, period: int) -> float:
    machine, starts = line.machine, line.loader.problem.starts
    if not machine.overtime or not line.loader.placed or line.loader.placed[-1][2].kind == "outage":
        return 0.0
    return machine.overtime_cost * max(0.0, line.loader.hour - starts[period - 1] - machine.capacity[period - 1])
