"""Why there is no plan, in the plant's words."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

from lotloop_planner.judge.shortages import shortages
from lotloop_planner.model.plan import EngineName, Plan, Shortage
from lotloop_planner.model.problem import Problem
from lotloop_planner.pipeline import solve
from lotloop_planner.strategy.budget import Budget
from lotloop_planner.strategy.work import Aim

NEGLIGIBLE = 1e-4  # units or hours


def solve_and_explain(problem: Problem, engine: EngineName, budget: Budget) -> Plan:
    """Return a plan with the causes of its shortages. Where there is none, give what the nearest plan still misses."""
    plan = Plan("infeasible", engine) if is_hopeless(problem) else solve(problem, engine, budget)
    if plan.cost:
        return replace(plan, shortages=shortages(problem, plan))
    budget = replace(budget, deadline=budget.deadline + 0.5)
    lenient = replace(problem, best_effort=True)
    nearest = solve(lenient, "auto", replace(budget, aim=Aim.REPLAN))
    if nearest.score and not nearest.score.misses and engine == "auto":
        return replace(nearest, shortages=shortages(lenient, nearest))
    if nearest.score:
        causes = tuple(shortage for shortage in shortages(lenient, nearest) if _is_a_miss(problem, shortage))
        return replace(plan, engine=nearest.engine if plan.engine == "auto" else plan.engine, shortages=causes)
    return replace(plan, shortages=tuple(_conflicts(lenient, budget)) if nearest.status == "infeasible" else ())


def _is_a_miss(problem: Problem, shortage: Shortage) -> bool:
    """Return whether the shortage rules a plan out, where others only have a price."""
    return shortage.cause in ("storage", "target") or not problem.stock_points[shortage.item].demand.may_be_short


def is_hopeless(problem: Problem, through: int | None = None) -> bool:
    """Return whether, by some period up to the one given, demand needs more hours than its machines have.

    That is a proof with no solver.
    """
    made_alone = (item for name, item in problem.stock_points.items() if problem.is_made_one_way(name))
    unpriced = (item for item in made_alone if all(order.backlog_cost is None for order in item.demand.orders))
    firm = [item for item in unpriced if not (item.demand.may_be_short or item.suppliers)]
    net = {item.name: item.demand.backlog - item.stock - item.waiting - sum(item.booked.arrives) for item in firm}
    for index in range(through or problem.periods):
        for item in firm:
            net[item.name] += item.demand.quantities[index]
            if net[item.name] > NEGLIGIBLE and (index < item.lead_time or not problem.makers[item.name]):
                return True
        if _overloads(problem, {name: need for name, need in net.items() if need > NEGLIGIBLE}, index + 1):
            return True
    return False


def _overloads(problem: Problem, needs: dict[str, float], periods: int) -> bool:
    """Return whether these need more hours at their best rates than some group of machines has in those periods."""
    able = {name: frozenset(machine.name for machine in problem.makers[name]) for name in needs}
    hours = {name: need / max(m.makes[name].rate for m in problem.makers[name]) for name, need in needs.items()}
    for group in {*able.values(), frozenset(problem.machines)}:
        available = sum(sum(problem.machines[name].most_hours[:periods]) for name in group)
        if sum(hours[name] for name in needs if able[name] <= group) > available + NEGLIGIBLE:
            return True
    return False


def _conflicts(problem: Problem, budget: Budget) -> Iterator[Shortage]:
    """Yield each machine whose own rules contradict each other."""
    for name, machine in problem.machines.items():
        rules = [f"its outage {outage.name}" for outage in problem.due_outages(machine)]
        if machine.idle == "forbidden":
            rules.append("idle: forbidden")
        if machine.lot.stage == "under_way":
            rules.append("the lot under way")
        alone = replace(problem, machines={name: machine})
        if rules and solve(alone, "mip", replace(budget, aim=Aim.REPLAN)).status == "infeasible":
            detail = f"{name} cannot keep to {' and '.join(rules)} under {problem.model}, whatever the demand"
            yield Shortage("", 1, 0.0, "rules", detail)
