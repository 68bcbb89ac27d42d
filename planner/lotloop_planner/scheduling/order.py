"""The order of the tasks within each period: whichever leaves the least undone."""

from __future__ import annotations

import random
from collections import defaultdict

from lotloop_planner.judge.cost import item_objective, stock_cost
from lotloop_planner.model.flows import item_flows
from lotloop_planner.model.frozen import with_frozen
from lotloop_planner.model.plan import Draft
from lotloop_planner.model.problem import Problem
from lotloop_planner.model.stock import balances
from lotloop_planner.model.stock_point import Flows
from lotloop_planner.scheduling import moves, parameters
from lotloop_planner.scheduling.floor import Floor
from lotloop_planner.scheduling.line import Line
from lotloop_planner.scheduling.stages import by_rule, family_moved
from lotloop_planner.scheduling.tasks import Tasks, Works
from lotloop_planner.strategy import size
from lotloop_planner.strategy.budget import Budget

FORBIDDEN = 1e9  # stands for the price of a shortage that has none, and of an illegal lot


class Lateness:
    """What it costs to make some of a plan's output a period later."""

    def __init__(self, problem: Problem, draft: Draft) -> None:
        self.problem = problem
        whole = with_frozen(problem, draft)
        self.flows = item_flows(problem, whole.operations or (), whole.purchases)
        self.costs: dict[tuple[str, int, float], float] = {}

    def of(self, name: str, period: int, quantity: float) -> float:
        item = self.problem.stock_points[name]
        price = (
            max(item.demand.backlog_cost or (0.0,)) + (item.demand.lost_sale_cost or 0.0)
            or max(item.holding_cost)
            or 1e-6
        )
        least = parameters.LEAST_LATE_PRICE * price * quantity
        if self.problem.parents[name] and not any(item.demand.quantities):
            return least  # its parents are late too, if it matters
        quantity = float(f"{quantity:.2g}")
        return least + max(0.0, self._cost(name, period, quantity) - self._cost(name, period, 0.0))

    def _cost(self, name: str, period: int, quantity: float) -> float:
        if (name, period, quantity) not in self.costs:
            problem, item = self.problem, self.problem.stock_points[name]
            flows = Flows(*map(list, self.flows[name]))
            index = period - 1 + item.lead_time
            for series in (flows.arrives, flows.released) if index < problem.periods else ():
                late = min(quantity, series[index])
                series[index] -= late
                series[index + 1 : index + 2] = [later + late for later in series[index + 1 : index + 2]]
            rows = balances(item, flows)
            cost = item_objective(problem, item, flows, rows, stock_cost(problem, item, rows))
            short = 0.0 if item.demand.may_be_short else sum(row.backlog for row in rows)
            self.costs[name, period, quantity] = cost + FORBIDDEN * short
        return self.costs[name, period, quantity]


class Ordering:
    """A descent over one period's orders, priorities and overtime at a time. It changes no quantity."""

    def __init__(self, lateness: Lateness, budget: Budget) -> None:
        self.lateness, self.budget = lateness, budget
        self.random = random.Random(budget.seed)
        fewest, most = parameters.ORDER_CELLS
        usual = parameters.ORDER_WORK * min(max(size.cells(lateness.problem), fewest), most)
        self.work = budget.effort * (parameters.THOROUGH_ORDER_WORK if budget.work.schedules_thoroughly else usual)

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
        cost = self._cost(floor, following)
        count = sum(len(work.tasks) for work in works.values()) + len(works)
        tries = 1 + int(min(self.work / count, parameters.TRIES_A_PAIR * count**2))
        if not self.budget.work.schedules_thoroughly and cost < FORBIDDEN:
            self.work *= parameters.ORDER_WORK_FADES
        ruled = by_rule(start, works, following)
        tried = [works]
        for _ in range(parameters.DRAWS_A_TRY * tries):
            candidate = next(ruled, None) or self._changed(start, works, floor)
            if candidate in tried:
                continue
            tried.append(candidate)
            other = start.after(candidate)
            if (own := self._cost(other, following)) < cost + 1e-9 * cost:
                works, floor, cost = candidate, other, own
            if self.budget.spent or not _strained_machines(floor) or len(tried) > tries * self._stake(floor, cost):
                break
        return works, floor

    def _stake(self, floor: Floor, cost: float) -> float:
        """The share of its tries that a period is worth. Lateness that costs less than its setups is worth few."""
        setups = sum(line.setup_cost for line in floor.lines.values())
        if self.budget.work.schedules_thoroughly or cost >= parameters.HIGH_STAKE * setups:
            return 1.0
        return (cost / setups - 1) / (parameters.HIGH_STAKE - 1)

    def _changed(self, start: Floor, works: Works, floor: Floor) -> Works:
        """`floor` is what came of these works."""
        dice, problem = self.random, start.shared.problem
        if problem.has_components and dice.random() < parameters.FAMILY_MOVES:
            return family_moved(dice, problem, works)
        name = dice.choice(_strained_machines(floor) if dice.random() < parameters.ON_LATE_MACHINE else list(works))
        return {**works, name: moves.reordered(dice, problem, name, start.shared.period, works[name])}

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


def _strained_machines(floor: Floor) -> list[str]:
    """Those that have work left, or have worked overtime, in the period just timed."""
    period = floor.shared.period - 1
    return _late_machines(floor) + [name for name, line in floor.lines.items() if _overtime_cost(line, period)]


def _late_machines(floor: Floor) -> list[str]:
    return [name for name, line in floor.lines.items() if line.queue or line.held_over]


def _overtime_cost(line: Line, period: int) -> float:
    machine, starts = line.machine, line.loader.problem.starts
    if not machine.overtime or not line.loader.placed or line.loader.placed[-1][2].kind == "outage":
        return 0.0
    return machine.overtime_cost * max(0.0, line.loader.hour - starts[period - 1] - machine.capacity[period - 1])
