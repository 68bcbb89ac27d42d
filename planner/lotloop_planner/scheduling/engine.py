"""From an engine's plan by periods to one that holds at every hour."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import replace

from lotloop_planner.judge.check import machine_faults
from lotloop_planner.judge.verdict import judge, with_bound
from lotloop_planner.lot_sizing.needless_setups import without_needless_setups
from lotloop_planner.model.flows import by_machine
from lotloop_planner.model.frozen import remainder
from lotloop_planner.model.plan import HEURISTICS, Draft, Plan
from lotloop_planner.model.problem import Problem
from lotloop_planner.model.rounding import DRIFT
from lotloop_planner.scheduling import parameters
from lotloop_planner.scheduling.floor import Floor, Timed, timed
from lotloop_planner.scheduling.local_search import LocalSearch, Priced, is_legal, priced
from lotloop_planner.scheduling.order import Lateness, Ordering
from lotloop_planner.scheduling.relaxation import relaxation, safe_delays, usual_delays, with_hours_lost
from lotloop_planner.scheduling.stages import components_first
from lotloop_planner.scheduling.tasks import Tasks, tasks_of
from lotloop_planner.strategy import size
from lotloop_planner.strategy.budget import Budget
from lotloop_planner.strategy.work import Aim

ByPeriods = Callable[[Problem, Budget, Plan | None], Plan]  # an engine, with a plan to start from


def solve(problem: Problem, engine: str, budget: Budget, start: Plan | None, by_periods: ByPeriods) -> Plan:
    timing = Timing(problem, budget, engine)
    rest = timing.rest
    delays = usual_delays(rest)
    relaxed = relaxation(rest, delays)
    if engine in HEURISTICS:  # it knows of no tank, and the timing will hold it back
        relaxed = replace(relaxed, best_effort=True)
    first = by_periods(relaxed, budget.share(parameters.FIRST_SHARE), start)
    best = timing.best_of(None, first)
    if engine == "mrp" or engine not in HEURISTICS:  # the other rules take no account of a machine's hours
        best = _planned_again(timing, by_periods, relaxed, first, best)
    if best and engine not in HEURISTICS and not timing.is_done(first, best):
        ideal = first.score if first.score and not delays else best.score._replace(objective=0.0)
        best = LocalSearch(problem, rest, budget).improved(best, ideal)
    is_relaxation = not delays and rest is problem and not any(item.on_hold for item in problem.stock_points.values())
    if best is None:
        return Plan("infeasible" if is_relaxation and first.status == "infeasible" else "not_found", first.engine)
    plan = judge(problem, best.whole._replace(method=first.method), first.engine)
    return with_bound(plan, first.bound) if is_relaxation else plan


def _planned_again(
    timing: Timing, by_periods: ByPeriods, relaxed: Problem, first: Plan, best: Priced | None
) -> Priced | None:
    """With the hours that were lost taken off, and then with other delays."""
    budget, rest = timing.budget, timing.rest

    def again(problem: Problem, start: Plan) -> Plan:
        own = replace(budget.share(0.3), effort=parameters.ROUND_EFFORT * budget.effort, aim=Aim.PATCH)
        return by_periods(replace(problem, best_effort=True), own, start if start.score else None)

    is_quick = timing.engine in HEURISTICS or size.cells(rest) <= parameters.ROUND_CELLS
    last = first
    for _ in range(parameters.THOROUGH_ROUNDS if budget.work.schedules_thoroughly else parameters.ROUNDS * is_quick):
        if timing.is_done(first, best) or not timing.hours_lost or rest.rule.whole_periods:
            break
        relaxed = with_hours_lost(relaxed, timing.hours_lost)
        last = again(relaxed, last)
        best = timing.best_of(best, last)
    for delays in (
        _other_delays(rest)
        if best is None or (budget.work.schedules_thoroughly and timing.engine not in HEURISTICS)
        else ()
    ):
        if not timing.is_done(first, best):
            best = timing.best_of(best, again(relaxation(rest, delays), first))
    return best


def _other_delays(rest: Problem) -> Iterator[dict[str, int]]:
    usual, safe = usual_delays(rest), safe_delays(rest)
    if usual:
        yield {name: delay - 1 for name, delay in usual.items()}
    if safe and safe != usual:
        yield safe


def on_one_clock(problem: Problem, budget: Budget, draft: Draft) -> Draft:
    """A plan for the remainder, timed as it stands, and with the frozen work. It has no operations if that fails."""
    plan = Plan("feasible", "", draft.operations or (), draft.purchases)
    best = Timing(problem, budget, HEURISTICS[0]).of(plan)
    return best.whole._replace(method=draft.method) if best else Draft()


class Timing:
    """Times plans for one problem, and notes what became of the last."""

    def __init__(self, problem: Problem, budget: Budget, engine: str) -> None:
        self.problem, self.budget, self.engine = problem, budget, engine
        self.rest = remainder(problem)
        self.hours_lost: dict[tuple[str, int], float] = {}  # by machine and period, where that left work undone

    def is_done(self, first: Plan, best: Priced | None) -> bool:
        """Whether time is up, or the clock has cost the first plan nothing."""
        is_ideal = best and first.score and not first.score.beats(best.score) and not usual_delays(self.rest)
        return self.budget.spent or bool(is_ideal) or not self.rest.machines

    def best_of(self, best: Priced | None, plan: Plan) -> Priced | None:
        self.hours_lost = {}
        found = self.of(plan) if plan.score else None
        return found if found and (best is None or found.score.beats(best.score)) else best

    def of(self, plan: Plan) -> Priced | None:
        """One that holds at every hour already stays as it is, unless its timing is better."""
        problem, draft = self.problem, Draft(plan.operations, plan.purchases)
        tasks = tasks_of(self.rest, draft)
        start = Floor(problem, self.rest, tasks)
        as_it_is = priced(problem, Timed(tasks, [start], draft))
        is_in_order = is_legal(problem, as_it_is)
        if is_in_order and not self._may_gain(as_it_is, plan):
            return as_it_is
        found = self._ordered(tasks, start, draft)
        self.hours_lost = self._hours_lost(found)
        best = self._made_legal(found)
        return as_it_is if is_in_order and (best is None or not best.score.beats(as_it_is.score)) else best

    def _may_gain(self, found: Priced, plan: Plan) -> bool:
        """By other hours, which a hold or a tank can call for though no rule is broken."""
        unavoidable = plan.score.overflow if plan.score and self.engine not in HEURISTICS else 0.0
        return any(item.hold_hours for item in self.problem.stock_points.values()) or found.score.overflow > unavoidable

    def _ordered(self, tasks: Tasks, start: Floor, draft: Draft) -> Timed:
        """A rule's plan stays the rule's: only its components are put first, and not even those on a wheel."""
        if self.engine not in HEURISTICS:
            return timed(*Ordering(Lateness(self.problem, draft), self.budget).ordered(tasks, start))
        floors = [start]
        for period, works in enumerate(tasks.periods, 1):
            if self.engine != "wheel" and self.problem.timing == "exact":
                works = components_first(
                    floors[-1], works, tasks.periods[period] if period < len(tasks.periods) else {}
                )
                tasks = tasks.with_period(period, works)
            floors.append(floors[-1].after(works))
        return timed(tasks, floors)

    def _made_legal(self, found: Timed) -> Priced | None:
        """Where a wait breaks a rule that the timing does not know, the last tasks are given up until none does."""
        tasks = found.tasks
        while not is_legal(self.problem, plan := priced(self.problem, found)):
            own = by_machine(self.rest, found.draft.operations or ())
            names = [
                name for name, ops in own.items() if machine_faults(self.rest, self.rest.machines[name], ops)
            ] or own
            periods = enumerate(tasks.periods, 1)
            places = [(period, name) for period, works in periods for name in names if works[name].tasks]
            if not places:
                return None
            period, name = places[-1]
            tasks = tasks.with_tasks(period, name, tasks.periods[period - 1][name].tasks[:-1])
            found = timed(tasks, found.floors[:period])
        return self._tidied(plan)

    def _tidied(self, plan: Priced) -> Priced:
        draft = plan.timed.draft
        fresh = without_needless_setups(self.rest, draft.operations or (), self.budget)
        if fresh == draft.operations:
            return plan
        tidied = priced(self.problem, plan.timed._replace(draft=draft._replace(operations=fresh)))
        return tidied if is_legal(self.problem, tidied) else plan

    def _hours_lost(self, found: Timed) -> dict[tuple[str, int], float]:
        """The regular hours in which a machine stood, though it did not get through its work in time."""
        lost = {}
        for name, ops in by_machine(self.rest, found.draft.operations or ()).items():
            for period, floor in enumerate(found.floors[1:], 1):
                line = floor.lines[name]
                late = [waiting.task for waiting in line.queue]
                hours = sum(task.quantity / line.machine.makes[task.item].rate for task in late)
                held = sum(quantity / line.machine.makes[item].rate for item, quantity in line.held_over.items())
                busy = sum(op.hours for op in ops if op.period == period)
                opens = self.rest.starts[period - 1]
                idle = opens + line.machine.capacity[period - 1] - max(opens, line.machine.free_from) - busy
                if hours + held > DRIFT:
                    lost[name, period] = max(0.0, idle) + held
        return {key: hours for key, hours in lost.items() if hours > DRIFT}
