"""Results in a planner's words. The terminal and the reports say the same things."""

from __future__ import annotations

from collections import Counter
from typing import Any

from lotloop.errors import listed
from lotloop.files.scenario import Scenario
from lotloop.reports.record import Record
from lotloop_planner.model.plan import Cost, Plan, Shortage

COSTS = {
    "setup": "Setups",
    "holding": "Holding",
    "backlog": "Backlog",
    "lost_sales": "Lost sales",
    "production": "Production",
    "purchase": "Purchases",
    "safety": "Below safety stock",
    "overtime": "Overtime",
    "waste": "Waste",
}
CAUSES = {
    "capacity": "lack of capacity",
    "lead_time": "a lead time",
    "component": "a missing component",
    "frozen_zone": "the frozen zone",
    "cost": "being late costing less",
    "target": "a target stock out of reach",
    "storage": "a full store",
    "shelf_life": "a short shelf life",
}


def number(value: float) -> str:
    """As many digits as a reader can use."""
    digits = 0 if abs(value) >= 100_000 else 1 if abs(value) >= 100 else 2 if abs(value) >= 0.1 else 4
    text = f"{value:,.{digits}f}"
    text = text.rstrip("0").rstrip(".") if digits else text
    return "0" if text == "-0" else text


def rough(value: float, scenario: Scenario | None = None) -> str:
    """An amount from a simulation, to three digits. With the scenario, in its currency."""
    text = number(float(f"{value:.3g}"))
    return f"{text} {scenario.spec.currency}" if scenario and scenario.spec.currency else text


def money(value: float, scenario: Scenario) -> str:
    text = f"{value:,.0f}" if abs(value) >= 1000 else number(value)
    return f"{text} {scenario.spec.currency}" if scenario.spec.currency else text


def period_word(scenario: Scenario) -> str:
    return scenario.dates.period if scenario.dates else "period"


def periods_of(scenario: Scenario, amount: int) -> str:
    return count(amount, period_word(scenario))


def count(amount: int, noun: str) -> str:
    return f"{amount:,} {noun}{'' if amount == 1 else 's'}"


def shown(value: Any) -> str:
    return number(value) if isinstance(value, float) else "" if value is None else str(value)


def cost_parts(cost: Cost) -> dict[str, float]:
    return {COSTS[kind]: amount for kind, amount in cost._asdict().items() if amount > 1e-9}


def policy(scenario: Scenario) -> str:
    rolling = scenario.spec.rolling
    frozen = count(rolling.frozen, "lot" if rolling.freeze == "orders" else "period")
    frozen = (
        "nothing frozen"
        if not rolling.frozen
        else f"{'the sequence of ' * (rolling.freeze == 'sequence')}{frozen} frozen"
    )
    every = "every period" if rolling.replan_every == 1 else f"every {rolling.replan_every} periods"
    steadied = f", changes priced at {number(rolling.change_cost)}" if rolling.change_cost else ""
    ahead = count(rolling.periods, "period")
    aim = " for the least expected cost" * (scenario.spec.planner.objective == "expected")
    return f"Planned {ahead} ahead {every}{aim}, with {frozen}{steadied} ({scenario.spec.planner.model})."


def shortage(found: Shortage) -> str:
    if not found.item:
        over = f"From period {found.period}, up to {number(found.quantity)} too many: " * bool(found.quantity)
        return f"{over}{found.detail}."
    return f"{found.item} falls short from period {found.period}, by {number(found.quantity)}: {found.detail}."


def plan_answer(plan: Plan) -> list[str]:
    if plan.cost is None:
        if plan.status == "infeasible":
            return ["No plan exists."]
        return [
            f"The {plan.engine} engine found no plan. More planner.effort or time, or another engine, may find one."
        ]
    proof = "It is proven optimal." if plan.status == "optimal" else "No bound was proven, so a cheaper one may exist."
    if plan.status != "optimal" and plan.bound is not None:
        verb = "costs" if plan.expected_cost is None else "averages"
        proof = f"No plan {verb} less than {number(plan.bound)}, so it is within {plan.gap or 0:.1%} of the best."
    setups = count(sum(op.kind == "setup" and op.completes for op in plan.operations), "setup")
    if plan.expected_cost is None:
        return [f"The plan costs {number(plan.cost.total)}, with {setups}. {proof}"]
    costs = f"{number(plan.cost.total)} if the forecast comes true, and {number(plan.expected_cost)} on average"
    return [f"The plan has {setups}, and costs {costs}. {proof}"]


def run_answer(record: Record) -> list[str]:
    totals = record.totals
    total, parts = totals.cost.total, cost_parts(totals.cost)
    said = [
        f"Over {count(totals.periods, 'period')} this policy cost {number(total)}, "
        f"or {number(total / totals.periods)} a period."
    ]
    if parts:
        largest = max(parts, key=parts.__getitem__)
        said[0] += f" The largest part is {largest.lower()}, at {parts[largest] / total:.0%}."
    worst = [f"{name} ({rate:.1%})" for name, _, rate, *_ in record.items.rows[:3] if rate < 0.9995]
    said.append(f"{totals.fill_rate:.1%} of demand was served on time.")
    if worst and len(record.items.rows) > 1:
        said[-1] += f" Served worst: {listed(worst)}."
    if totals.cycles > 1:
        quantity, setup = totals.churn["quantity"].ratio, totals.churn["setup"].ratio
        said.append(
            f"From one plan to the next, {quantity:.0%} of the quantities and {setup:.0%} of the setups changed."
        )
    causes = Counter({CAUSES[cause]: times for cause, times in totals.causes.items()})
    if causes:
        told = (f"{cause} ({count(times, 'time')})" for cause, times in causes.most_common())
        said.append(f"Plans foresaw a shortage from {listed(told)}.")
    if totals.fallbacks:
        said.append(
            f"In {count(totals.fallbacks, 'cycle')} no plan could keep every rule of the machines, so some were let go."
        )
    return said


def quantity_read(totals: dict[str, float]) -> str:
    read, used = (f"{totals[key]:,.3f}".rstrip("0").rstrip(".") for key in ("quantity_read", "quantity_used"))
    rest = "" if read == used else f" Its whole periods hold {used} of demand, and the notices say why that differs."
    return f"The history's quantities for these items add up to {read}.{rest}"
