"""The way in: pick an engine, run it on what is not frozen, and check and price its answer."""

from __future__ import annotations

import logging
import threading
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from functools import partial, reduce

from lotloop_planner.engines.budget import Budget
from lotloop_planner.engines.method import can_search, choose_route, needs_relinking
from lotloop_planner.engines.needless_setups import without_needless_setups
from lotloop_planner.engines.registry import ENGINES, unsupported
from lotloop_planner.engines.search.engine import refit, relink
from lotloop_planner.engines.timing import engine as timing
from lotloop_planner.engines.timing.free import with_components_first
from lotloop_planner.engines.timing.relaxation import relaxation, usual_delays
from lotloop_planner.judge.check import PlanFault, faults
from lotloop_planner.judge.cost import price
from lotloop_planner.judge.verdict import judge, with_bound
from lotloop_planner.model.flows import by_machine
from lotloop_planner.model.frozen import remainder, unfrozen, with_frozen
from lotloop_planner.model.plan import EXACT, HEURISTICS, Draft, EngineName, Plan
from lotloop_planner.model.presolve import presolved, without_slack_limits
from lotloop_planner.model.problem import TICK, Problem

log = logging.getLogger("lotloop")
RIVALS: tuple[EngineName, ...] = ("mrp", "reorder_point", "wheel")


def solve(
    problem: Problem, engine: EngineName = "auto", budget: Budget | None = None, start: Plan | None = None
) -> Plan:
    """`start` is an earlier plan on this problem's clock. It need not be feasible any more."""
    budget = budget or Budget()
    if engine not in ("auto", "search"):
        return _solve(problem, engine, budget, start)
    if problem.dispatched:
        return _after_rollouts(problem, engine, budget, start)
    rival = _best_of_the_rules(problem, budget.share(0.1)) if problem.policy.levels and not start else None
    plan = _solve(problem, engine, budget, start)
    return with_bound(rival, plan.bound) if rival and rival.beats(plan) else plan


def _best_of_the_rules(problem: Problem, budget: Budget) -> Plan | None:
    """No one asked for their plans, so a rule that fails is no news."""
    rules = [rule for rule in RIVALS if not unsupported(rule, problem)]
    plans = [_solve(problem, rule, replace(budget, rejected=[], is_quiet=True), None) for rule in rules]
    return _best(plans) if plans else None


def _best(plans: Sequence[Plan]) -> Plan:
    """The first among equals."""
    return reduce(lambda best, plan: plan if plan.beats(best) else best, plans)


def _after_rollouts(problem: Problem, engine: EngineName, budget: Budget, start: Plan | None) -> Plan:
    from lotloop_planner.engines.search.dispatch.next_period import with_next_period

    settled = with_next_period(problem, budget)
    plan = _solve(settled, engine, budget, start)
    if plan.score is None or settled.machines == problem.machines:
        return plan
    return replace(plan, status="feasible", bound=None, method="rollout")  # a proof would be of the later periods only


def by_periods(problem: Problem) -> Problem:
    """What an engine is given of a problem."""
    rest = remainder(problem)
    return presolved(relaxation(rest, usual_delays(rest)) if problem.needs_timing else rest)


def refitted(problem: Problem, budget: Budget, plan: Plan) -> Draft:
    """The plan's setups with the best quantities, and the frozen work. It has no operations if there are none."""
    rest = by_periods(problem)
    if not can_search(rest):
        return Draft()
    fitted = refit(rest, budget, Draft(unfrozen(rest, plan.operations), plan.purchases))._replace(method=plan.method)
    if fitted.operations is None:
        return fitted
    return timing.on_one_clock(problem, budget, fitted) if problem.needs_timing else with_frozen(problem, fitted)


def prepare(problem: Problem, engine: EngineName) -> None:
    """Load or compile the search, which the exact engines start from too, so that a time limit is spent on solving."""
    if engine in HEURISTICS:
        return
    if problem.dispatched:
        from lotloop_planner.engines.search.dispatch.next_period import with_next_period

        with_next_period(problem, Budget())
    rest = by_periods(problem)
    if can_search(rest):
        ENGINES["search"].prepare(rest)
    elif engine == "auto" and choose_route(engine, rest, Budget()).first == "mrp":
        log.warning("This is too large to optimise, so mrp plans it. Shorten rolling.horizon.")


def _solve(problem: Problem, engine: EngineName, budget: Budget, start: Plan | None) -> Plan:
    if not problem.needs_timing or not (binding := without_slack_limits(problem)).needs_timing:
        plan = _by_periods(engine, problem, budget, start)
    else:
        plan = timing.solve(binding, engine, budget, start, partial(_by_periods, engine))
        if start and engine not in HEURISTICS:
            plan = or_unchanged(plan, problem, remainder(problem), start)
    # In a run, a machine that waited for no reason would only be hit harder by its breakdowns.
    return with_components_first(problem, plan) if budget.thorough or _feeds_itself(problem) else plan


def _feeds_itself(problem: Problem) -> bool:
    """Whether a machine makes both an item and one of its components."""
    return any(
        part in m.makes
        for m in problem.machines.values()
        for name in m.makes
        for part in problem.items[name].components
    )


def _by_periods(engine: EngineName, problem: Problem, budget: Budget, start: Plan | None) -> Plan:
    rest = presolved(remainder(problem))
    route = choose_route(engine, rest, budget)
    log.getChild("method").debug("Planning by %s, as %s.", " and ".join((route.first, *route.then)), route.reason)
    first_budget = budget.share(0.3) if route.bounds else budget
    if route.then and route.starts_briefly:
        first_budget = replace(budget.share(0.1), brief=True)
    plan = _run(route.first, problem, rest, first_budget, None if route.first in EXACT else start)
    if route.then:
        plan = _improve(route.then, problem, rest, replace(budget, effort=route.proof_effort * budget.effort), plan)
        if route.last and plan.status == "feasible":
            plan = with_bound(_improve([route.last], problem, rest, budget, plan), plan.bound)
    elif plan.score is None and route.rescue:
        plan = _improve([route.rescue], problem, rest, budget, plan)
    elif plan.score and route.bounds:
        plan = _improve(["mip"], problem, rest, replace(budget, brief=True), plan)
    if start is None or engine in HEURISTICS:
        return plan
    plan = or_unchanged(plan, problem, rest, start)
    return _relinked(plan, problem, rest, budget, start) if needs_relinking(rest, plan.method) else plan


def _relinked(plan: Plan, problem: Problem, rest: Problem, budget: Budget, last: Plan) -> Plan:
    """Among equally cheap plans, one that is nearer to the last."""
    draft = relink(rest, budget, _engines_part(problem, plan), Draft(last.operations, last.purchases))
    if draft.operations is None:
        return plan
    nearer = _judged(plan.engine, problem, rest, budget, draft._replace(method=plan.method))
    return plan if plan.beats(nearer) else with_bound(nearer, plan.bound)


def _engines_part(problem: Problem, plan: Plan) -> Draft:
    """The part of a plan that an engine made."""
    grouped = by_machine(problem, plan.operations)
    free = tuple(op for name, ops in grouped.items() for op in ops[len(problem.machines[name].frozen) :])
    return Draft(free, plan.purchases[len(problem.frozen_purchases) :])


def or_unchanged(plan: Plan, problem: Problem, rest: Problem, start: Plan) -> Plan:
    """The earlier plan stands for as long as it is legal and nothing beats it."""
    free = tuple(
        op
        for op in start.operations
        if op.start >= rest.machines[op.machine].free_from - TICK and op.period <= rest.periods
    )
    bought = tuple(
        purchase for purchase in start.purchases if purchase.period in problem.deliveries(problem.items[purchase.item])
    )
    fresh = tuple(op for op in free if op not in problem.machines[op.machine].frozen)
    whole = with_frozen(problem, Draft(fresh, bought, method=start.method))
    score = price(problem, operations := whole.operations or (), whole.purchases)[1]
    if (plan.score and plan.score.beats(score)) or faults(problem, operations, whole.purchases):
        return plan
    same = judge(problem, whole, start.engine)
    return with_bound(same, plan.bound) if same.score else plan


def _improve(engines: Sequence[str], problem: Problem, rest: Problem, budget: Budget, first: Plan) -> Plan:
    """The best of a first plan and of what the engines make of it, side by side. A proof by one stops the others."""
    free = _engines_part(problem, first)
    start = replace(first, operations=free.operations or (), purchases=free.purchases)
    budget = replace(budget, threads=max(1, budget.threads + 1 - len(engines)), proven=threading.Event())

    def improve(engine: str) -> Plan:
        if budget.spent:
            return Plan("not_found", engine)
        plan = _run(engine, problem, rest, budget, start if first.score and engine != "search" else None)
        if plan.status in ("optimal", "infeasible"):
            budget.proven.set()
        return plan

    with ThreadPoolExecutor() as pool:
        plans = list(pool.map(improve, engines)) if len(engines) > 1 else [improve(engines[0])]
    best = _best([*plans, first])
    return with_bound(best, max((plan.bound for plan in plans if plan.bound is not None), default=None))


def _run(engine: str, problem: Problem, rest: Problem, budget: Budget, start: Plan | None) -> Plan:
    return _judged(engine, problem, rest, budget, ENGINES[engine].solve(rest, budget, start))


def _judged(engine: str, problem: Problem, rest: Problem, budget: Budget, draft: Draft) -> Plan:
    """An answer for the remainder, as a checked and priced plan for the whole problem."""
    if draft.operations is None:
        return Plan("infeasible" if draft.infeasible else "not_found", engine, bound=draft.bound)
    fresh = without_needless_setups(rest, draft.operations, budget)
    whole = with_frozen(problem, draft._replace(operations=fresh))
    try:
        plan = judge(problem, whole, engine)
    except PlanFault as fault:
        if engine not in HEURISTICS:
            raise
        budget.reject(engine, fault.found)  # its rules of thumb can paint it into a corner
        return Plan("not_found", engine)
    if plan.cost is None or draft.bound is None:
        return plan
    frozen_cost = plan.cost.total - price(rest, fresh, draft.purchases)[0].total if rest is not problem else 0.0
    return with_bound(plan, draft.bound + frozen_cost)
