"""Results in a planner's words. The terminal and the reports say the same things."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable
from datetime import timedelta
from typing import Any

from lotloop.errors import listed
from lotloop.files.scenario import Scenario
from lotloop.reports.record import Record
from lotloop_planner.model.plan import Cost, Plan, Shortage
from lotloop_simulator.demand.forecast import last_foreseen
from lotloop_simulator.rolling.measures import Totals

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
RULES = {"mrp": "MRP", "reorder_point": "reorder points", "wheel": "a product wheel", "plugin": "your own rule"}
CAUSES = {
    "capacity": "lack of capacity",
    "lead_time": "a lead time",
    "component": "a missing component",
    "frozen_zone": "the frozen zone",
    "cost": "going short costing less",
    "target": "a target stock out of reach",
    "storage": "a full store",
    "shelf_life": "a short shelf life",
    "rules": "a machine's own rules",
    "resource": "a shared crew or tool",
    "breakdown": "a breakdown",
    "scrap": "scrap",
    "late_supplier": "a late supplier",
    "demand": "demand above its forecast",
}


def number(value: float) -> str:
    """As many digits as a reader can use."""
    digits = 0 if abs(value) >= 1000 else 1 if abs(value) >= 100 else 2 if abs(value) >= 0.1 else 4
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


def when(scenario: Scenario, period: int) -> str:
    """A period by its first day, if that is known."""
    if not scenario.dates:
        return str(period)
    day = scenario.dates.first_day(period)
    return f"{day:%a} {day}" if scenario.dates.period == "day" else str(day)


def period_named(scenario: Scenario, period: int) -> str:
    """As it follows "in"."""
    return (
        f"the {period_word(scenario)} of {scenario.dates.first_day(period)}" if scenario.dates else f"period {period}"
    )


def time_of(scenario: Scenario, hour: float, with_date: bool = False) -> str:
    """With shifts, an hour of the plant's clock, such as Tue 06:00. Within a month, the weekday would not tell."""
    moment = scenario.local_time(hour)
    day = f"{moment:%a} {moment.day} {moment:%b}" if with_date or period_word(scenario) == "month" else f"{moment:%a}"
    return f"{day} {moment:%H:%M}"


def item_called(scenario: Scenario, name: str) -> str:
    description = scenario.spec.items[name].description
    return f"{name} ({description})" if description else name


def count(amount: int, noun: str) -> str:
    return f"{amount:,} {noun}{'' if amount == 1 else 's'}"


def shown(value: Any) -> str:
    return number(value) if isinstance(value, float) else "" if value is None else str(value)


def cost_parts(cost: Cost) -> dict[str, float]:
    return {COSTS[kind]: amount for kind, amount in cost._asdict().items() if amount > 1e-9}


def policy(scenario: Scenario) -> str:
    rolling, engine = scenario.spec.rolling, scenario.spec.planner.engine
    frozen = count(rolling.frozen, "lot") if rolling.freeze == "orders" else periods_of(scenario, rolling.frozen)
    frozen = f"{'the sequence of ' * (rolling.freeze == 'sequence')}{frozen}" if rolling.frozen else "nothing"
    ahead, every = (periods_of(scenario, amount) for amount in (rolling.periods, rolling.replan_every))
    steadied = "" if engine in RULES else _price_of_change(scenario)
    aim = " for the least expected cost" * (scenario.spec.planner.objective == "expected")
    how = f" by {RULES[engine]}" if engine in RULES else aim
    return f"Planned {ahead} ahead every {every.removeprefix('1 ')}{how}, with {frozen} frozen{steadied}."


def _price_of_change(scenario: Scenario) -> str:
    rolling = scenario.spec.rolling
    prices = [number(rolling.change_cost)] if rolling.change_cost else []
    if rolling.relative_change_cost:
        prices.append(f"up to {rolling.relative_change_cost:g} times the holding cost")
    if not prices:
        return ""
    return f", and changes priced at {' or '.join(prices)}{', whichever is more' if len(prices) > 1 else ''}"


def span(scenario: Scenario, periods: int) -> str:
    """From the first."""
    if not (dates := scenario.dates):
        return periods_of(scenario, periods)
    return f"{periods_of(scenario, periods)}, from {dates.start} to {dates.first_day(periods + 1) - timedelta(1)}"


def plan_scope(scenario: Scenario, periods: int) -> str:
    return f"One plan for {span(scenario, periods)}."


def in_the_past(scenario: Scenario) -> list[str]:
    if not scenario.history or not scenario.dates or scenario.dates.start > scenario.history.last_day:
        return []
    what = f"this plan starts on {scenario.dates.start}, where the history's warm-up ends"
    return [f"{what}. Add --next to plan from {scenario.history.last_day + timedelta(1)}, where the history does."]


def shortages(scenario: Scenario, found: Iterable[Shortage]) -> list[str]:
    said = []
    for item, period, most, _, detail in found:
        start = when(scenario, period) if scenario.dates else f"period {period}"
        if item:
            amount = f"{quantity(most)} {scenario.spec.items[item].unit or ''}".strip()
            said.append(f"{item} falls short from {start}, by up to {amount}: {detail}.")
        else:
            said.append(f"From {start}, up to {quantity(most)} too many: " * bool(most) + f"{detail}.")
    return said


def plan_answer(scenario: Scenario, plan: Plan) -> list[str]:
    if plan.cost is None:
        if plan.status == "infeasible":
            return ["No plan exists."]
        return [
            f"The {plan.engine} engine found no plan. More planner.effort or time, or another engine, may find one."
        ]
    proof = "It is proven optimal." if plan.status == "optimal" else "A cheaper one may exist."
    if plan.status != "optimal" and plan.bound is not None:
        verb = "costs" if plan.expected_cost is None else "averages"
        proof = (
            f"No plan {verb} less than {money(plan.bound, scenario)}, so it is within {plan.gap or 0:.1%} of the best."
        )
    setups = count(sum(op.kind == "setup" and op.completes for op in plan.operations), "setup")
    if plan.expected_cost is None:
        return [f"The plan costs {money(plan.cost.total, scenario)}, with {setups}. {proof}"]
    usual, mean = (money(amount, scenario) for amount in (plan.cost.total, plan.expected_cost))
    costs = f"{usual} if the forecast comes true, and {mean} on average"
    return [f"The plan has {setups}, and costs {costs}. {proof}"]


def cost_per_period(totals: Totals, scenario: Scenario) -> str:
    """With its interval, where it has one."""
    mean, _, high = totals.cost_per_period().values()
    assert mean is not None
    half = high - mean if high is not None else 0.0
    spread = f" ± {number(float(f'{half:.2g}'))}" if half > 1e-6 * abs(mean) else ""
    return f"{rough(mean)}{spread} {scenario.spec.currency or ''}".strip()


def _run_cost(scenario: Scenario, record: Record, is_real: bool) -> list[str]:
    totals, word = record.totals, period_word(scenario)
    total, avoidable = totals.cost.total, totals.avoidable_cost(scenario)
    over = span(scenario, totals.periods) + ("," if scenario.dates else "")
    said = f"Over {over} {'the plant' if is_real else 'this policy'} cost {rough(total, scenario)}."
    if abs(totals.stock_change) > 0.005 * total:
        change = f"{'rose' if totals.stock_change > 0 else 'fell'} by {rough(abs(totals.stock_change))}"
        said += f" The worth of the stock {change}, so the net cost is {rough(totals.net_cost)}."
    if totals.unavoidable_cost(scenario) > 0.005 * total:
        said += f" Beyond making and buying what was asked for, {rough(avoidable)} is avoidable."
    parts = cost_parts(totals.cost._replace(production=0.0, purchase=0.0))
    if parts and 0 < max(parts.values()) <= 1.005 * avoidable:
        largest = max(parts, key=parts.__getitem__)
        said += f" The largest part of that is {largest.lower()}, at {parts[largest] / avoidable:.0%}."
    if is_real:
        return [said]
    each = f"The net cost is {cost_per_period(totals, scenario)} a {word}"
    if totals.cost_per_period()["high"] is None:
        each += ", from too short a run to say how sure that is"
    elif "±" in each:
        each += ", with 95% confidence"
    return [said, f"{each}. One run cannot tell two policies apart: use compare for that."]


def run_answer(scenario: Scenario, record: Record, is_real: bool = False) -> list[str]:
    totals = record.totals
    said = _run_cost(scenario, record, is_real)
    worst = [f"{name} ({rate:.1%})" for name, _, rate, *_ in record.items.rows[:3] if rate < 0.9995]
    said.append(f"{totals.fill_rate:.1%} of demand was served on time.")
    if worst and len(record.items.rows) > 1:
        said[-1] += f" Served worst: {listed(worst)}."
    said += _lost_sales(scenario, record) + ([] if is_real else _stockouts(record))
    if totals.cycles > 1:
        quantity, setup = totals.churn["quantity"].ratio, totals.churn["setup"].ratio
        said.append(
            f"From one plan to the next, {quantity:.0%} of the quantities and {setup:.0%} of the setups changed."
        )
    if loads := sorted(((load, name) for name, load in record.loads.items() if load is not None), reverse=True):
        named = listed((f"{name} {load:.0%}" for load, name in loads), 6)
        said.append(f"The load, as a share of capacity: {named}.")
    said += [] if is_real else _run_down(scenario, record)
    if totals.fallbacks:
        said.append(
            f"In {count(totals.fallbacks, 'cycle')} no plan could keep every rule of the machines, so some were let go."
        )
    return said


def _lost_sales(scenario: Scenario, record: Record) -> list[str]:
    lost = defaultdict[str, float](float)
    for row in (row for period in record.periods for row in period.items if row.lost > 1e-6):
        lost[row.item] += row.lost
    named = listed((amount_of(scenario, name, lost[name]) for name in sorted(lost, key=lambda name: -lost[name])), 3)
    return [f"Sales were lost, at a cost of {rough(record.totals.cost.lost_sales, scenario)}: {named}."] * bool(lost)


def _stockouts(record: Record) -> list[str]:
    by_cause = defaultdict[str, float](float)
    for found in record.stockouts:
        by_cause[found.cause] += found.quantity
    whole = sum(by_cause.values())
    shares = sorted(((own / whole, cause) for cause, own in by_cause.items()), reverse=True)
    told = [f"{CAUSES[cause]} ({share:.0%})" for share, cause in shares if share >= 0.005]
    return [f"What was short came from {listed(told, 4)}."] if told else []


def _run_down(scenario: Scenario, record: Record) -> list[str]:
    """Where plans run out of future, they leave no stock for it."""
    is_in_view = any(issued.through >= last_foreseen(scenario) for issued in record.issued_plans[-1:])
    if len(record.periods) < 2 or not (is_in_view or scenario.spec.rolling.horizon_end == "closed"):
        return []
    stocks = [sum(row.stock for row in period.items) for period in record.periods]
    mean = sum(stocks) / len(stocks)
    if stocks[-1] >= 0.5 * mean:
        return []
    why = "no demand is known beyond the run" if is_in_view else "the horizon is closed"
    figures = f"to {number(stocks[-1])} units from a mean of {number(mean)}"
    return [f"The last plans run the stock down, {figures}, since {why}. A plant that goes on would hold more."]


def quantity(value: float) -> str:
    """To what a floor can make: whole units, unless they are few."""
    return number(round(value) if abs(value) >= 20 else value)


def amount_of(scenario: Scenario, item: str, amount: float) -> str:
    return " ".join(filter(None, (quantity(amount), scenario.spec.items[item].unit, "of", item)))


def quantity_read(totals: dict[str, float]) -> str:
    read, used = (f"{totals[key]:,.3f}".rstrip("0").rstrip(".") for key in ("quantity_read", "quantity_used"))
    rest = "" if read == used else f" Its whole periods hold {used} of demand, and the notices say why that differs."
    return f"The history's quantities for these items add up to {read}.{rest}"
