"""One plan in a planner's words: what it costs, and how near the best it is."""

from __future__ import annotations

from lotloop.files.scenario import Scenario
from lotloop.reports.sentences import NOTABLE, cost_parts, count, money, number
from lotloop_planner.model.plan import Cost, Plan


def plan_answer(scenario: Scenario, plan: Plan, net_cost: float | None) -> list[str]:
    if plan.cost is None or net_cost is None:
        if plan.status == "infeasible":
            return ["No plan exists."]
        return [
            f"The {plan.engine} engine found no plan. More planner.effort or time, or another engine, may find one."
        ]
    setups = count(sum(op.kind == "setup" and op.completes for op in plan.operations), "setup")
    total = money(plan.cost.money, scenario)
    said = f"The plan costs {total}, with {setups}."
    if plan.expected_cost is not None:
        mean = money(plan.expected_cost, scenario)
        said = f"The plan has {setups}, and costs {total} if the forecast comes true, and {mean} on average."
    answer = [f"{said} {_proof(scenario, plan, plan.cost)}"]
    if plan.cost.safety > 1e-6:
        answer.append(
            f"Stock falls below its safety level. The planner counts that as a penalty of {number(plan.cost.safety)}, "
            "which is not money and is not part of the cost."
        )
    if abs(change := plan.cost.money - net_cost) > NOTABLE * plan.cost.money:
        moves = f"{'rises' if change > 0 else 'falls'} by {number(abs(change))}"
        answer.append(f"The worth of the stock {moves}, so the net cost is {money(net_cost, scenario)}.")
    return answer


def _proof(scenario: Scenario, plan: Plan, cost: Cost) -> str:
    """Return what is proven of the plan. The proof is about all that the planner weighs, which includes a penalty."""
    has_penalty = cost.safety > 1e-6
    if plan.status == "optimal":
        return "With the penalty below, it is proven optimal." if has_penalty else "It is proven optimal."
    if plan.bound is None:
        return "A cheaper one may exist."
    verb, shown = ("costs", cost.total) if plan.expected_cost is None else ("averages", plan.expected_cost)
    gap = 1 - plan.bound / shown if shown > plan.bound else 0.0
    if has_penalty:
        return f"With the penalty below, it is within {gap:.1%} of the best."
    return f"No plan {verb} less than {money(plan.bound, scenario)}, so it is within {gap:.1%} of the best."


def plan_figures(cost: Cost, net_cost: float) -> dict[str, float]:
    """The net cost is left out where it says nothing more."""
    differs = abs(cost.money - net_cost) > NOTABLE * cost.money
    return {"Total cost": cost.money, **cost_parts(cost), **({"Net cost": net_cost} if differs else {})}
