"""The way in: pick an engine, run it on what is not frozen, and check and price its answer."""

from __future__ import annotations

import logging
import threading
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from functools import reduce

from lotloop_planner.engines.budget import Budget
from lotloop_planner.engines.needless_setups import without_needless_setups
from lotloop_planner.engines.registry import ENGINES, unsupported
from lotloop_planner.engines.search.engine import fits as search_fits
from lotloop_planner.engines.search.engine import with_next_period
from lotloop_planner.judge.check import faults
from lotloop_planner.judge.cost import price
from lotloop_planner.judge.verdict import judge, with_bound
from lotloop_planner.model.flows import by_machine
from lotloop_planner.model.frozen import remainder, with_frozen
from lotloop_planner.model.lots import is_stranded
from lotloop_planner.model.plan import RULES, Draft, EngineName, Plan
from lotloop_planner.model.problem import TICK, Problem, Unsupported

QUICK = 200  # choices of sequence, up to which a proof takes seconds
LOADING = 1.5  # about the seconds before the exact engines can start
PROVABLE = 700  # ... up to which one is worth trying
BOUNDABLE = 6000  # ... and up to which a bound is, or solving by parts
BUILDABLE = 500_000


def solve(
    problem: Problem, engine: EngineName = "auto", budget: Budget | None = None, start: Plan | None = None
) -> Plan:
    """`start` is an earlier plan on this problem's clock. It need not be feasible any more."""
    budget = budget or Budget()
    if engine in ("auto", "search") and problem.dispatched:
        plan = _solve(with_next_period(problem, budget), engine, budget, start)
        # A proof would be only of the periods that follow the settled one.
        return replace(plan, status="feasible", bound=None) if plan.score else plan
    return _solve(problem, engine, budget, start)


def _solve(problem: Problem, engine: EngineName, budget: Budget, start: Plan | None) -> Plan:
    rest = remainder(problem)
    if rule := unsupported(engine, rest):
        raise Unsupported(f"The {engine} engine does not cover {rule}. Set planner.engine to auto, windows or mip.")
    plan = _auto(problem, rest, budget, start) if engine == "auto" else _named(engine, problem, rest, budget, start)
    return plan if start is None or engine in RULES else _or_unchanged(plan, problem, rest, start)


def _or_unchanged(plan: Plan, problem: Problem, rest: Problem, start: Plan) -> Plan:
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
    whole = with_frozen(problem, Draft(fresh, bought))
    score = price(problem, operations := whole.operations or (), whole.purchases)[1]
    if (plan.score and plan.score.beats(score)) or faults(problem, operations, whole.purchases):
        return plan
    same = judge(problem, whole, start.engine)
    return with_bound(same, plan.bound) if same.score else plan


def _named(engine: str, problem: Problem, rest: Problem, budget: Budget, start: Plan | None) -> Plan:
    if engine in ("mip", "windows"):
        refuse_too_large(rest)
    if engine in ("mip", "windows") and search_fits(rest) and (budget.thorough or _choices(rest) > PROVABLE / 4):
        return _improve([engine], problem, rest, budget, _run("search", problem, rest, _briefly(budget), start))
    return _run(engine, problem, rest, budget, None if engine in ("mip", "windows") else start)


def prepare(problem: Problem, engine: EngineName) -> None:
    """Load or compile the search, which the exact engines start from too, so that a time limit is spent on solving."""
    if engine == "auto" and _needs_mrp(problem):
        logging.getLogger("lotloop").warning("This is too large to optimise, so mrp plans it. Shorten rolling.horizon.")
    elif engine not in RULES:
        ENGINES["search"].prepare(problem)


def _needs_mrp(problem: Problem) -> bool:
    return not search_fits(problem) and not unsupported("mrp", problem)


def _auto(problem: Problem, rest: Problem, budget: Budget, start: Plan | None) -> Plan:
    """The search makes every plan. For one that matters, the exact model then tries for a proof or a bound."""
    if _needs_mrp(rest):
        return _run("mrp", problem, rest, budget, None)
    choices, seconds = _choices(rest), budget.seconds_left - LOADING
    is_provable = choices <= (min(PROVABLE, 50 * seconds) if budget.timed else QUICK * budget.effort)
    # The relaxation is of use where the order within a period is free, or where stages hold each other in check.
    is_tight = rest.rule.once_each and not any(m.changeovers.depend_on_order for m in rest.machines.values())
    is_boundable = (is_tight or rest.has_components) and choices <= min(BOUNDABLE, 500 * seconds)
    if budget.thorough and budget.timed and budget.threads > 1 and (is_provable or is_boundable):
        first = _run("search", problem, rest, _briefly(budget), start)
        return _improve(["mip", "search"], problem, rest, budget, first)
    if budget.thorough and is_provable:
        return _improve(["mip"], problem, rest, budget, _run("search", problem, rest, _briefly(budget), start))
    wants_bound = budget.thorough and is_boundable and not budget.timed
    plan = _run("search", problem, rest, budget, start)
    if plan.score:
        return _improve(["mip"], problem, rest, replace(budget, brief=True), plan) if wants_bound else plan
    is_hopeless = not budget.thorough and any(is_stranded(rest, machine) for machine in rest.machines.values())
    if is_hopeless or choices > BOUNDABLE:
        return plan
    return _improve(["mip" if choices <= PROVABLE else "windows"], problem, rest, budget, plan)


def refuse_too_large(problem: Problem) -> None:
    """For the exact model, which takes some kilobytes for each choice."""
    if (choices := _choices(problem)) > BUILDABLE:
        raise Unsupported(
            f"The exact model would have about {choices:,.0f} choices, above the limit of {BUILDABLE:,}. "
            "Set a shorter rolling.horizon, or plan with planner.engine: auto."
        )


def _choices(problem: Problem) -> float:
    """About how many yes-or-no choices the exact model has."""
    buckets = sum(problem.split) or problem.periods
    count = float(problem.periods * sum(bool(i.supplier and i.supplier.has_terms) for i in problem.items.values()))
    for machine in problem.machines.values():
        items = len(machine.makes)
        long_periods = not problem.rule.is_small_bucket
        in_order = machine.changeovers.depend_on_order or machine.idle != "keep_setup" or machine.outages
        count += buckets * items * (items if long_periods and in_order else 2.5 if not problem.rule.resets else 1)
    return count


def _briefly(budget: Budget) -> Budget:
    return replace(budget.share(0.1), brief=True)


def _improve(engines: Sequence[str], problem: Problem, rest: Problem, budget: Budget, first: Plan) -> Plan:
    """The best of a first plan and of what the engines make of it, side by side. A proof by one stops the others."""
    grouped = by_machine(problem, first.operations)
    free = tuple(op for name, ops in grouped.items() for op in ops[len(problem.machines[name].frozen) :])
    start = replace(first, operations=free, purchases=first.purchases[len(problem.frozen_purchases) :])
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
    best = reduce(lambda best, plan: plan if plan.beats(best) else best, [*plans, first])
    return with_bound(best, max((plan.bound for plan in plans if plan.bound is not None), default=None))


def _run(engine: str, problem: Problem, rest: Problem, budget: Budget, start: Plan | None) -> Plan:
    draft = ENGINES[engine].solve(rest, budget, start)
    if draft.operations is None:
        return Plan("infeasible" if draft.infeasible else "not_found", engine, bound=draft.bound)
    fresh = without_needless_setups(rest, draft.operations, budget)
    whole = with_frozen(problem, draft._replace(operations=fresh))
    if engine in RULES and (found := faults(problem, whole.operations or (), whole.purchases)):
        budget.reject(engine, found)  # its rules of thumb can paint it into a corner
        return Plan("not_found", engine)
    plan = judge(problem, whole, engine)
    if plan.cost is None or draft.bound is None:
        return plan
    frozen_cost = plan.cost.total - price(rest, fresh, draft.purchases)[0].total if rest is not problem else 0.0
    return with_bound(plan, draft.bound + frozen_cost)
