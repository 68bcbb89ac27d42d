"""A run in a planner's words: what it cost, whom it served, and why some went short."""

from __future__ import annotations

from collections import defaultdict

from lotloop.errors import listed
from lotloop.files.scenario import Scenario
from lotloop.reports.record import Record
from lotloop.reports.sentences import (
    NOTABLE,
    amount_of,
    cause_named,
    cost_parts,
    count,
    number,
    period_word,
    rough,
    span,
)
from lotloop_simulator.demand.forecast import last_foreseen
from lotloop_simulator.rolling.measures import Totals


def cost_per_period(totals: Totals, scenario: Scenario) -> str:
    """With its interval, where it has one."""
    mean, low, high = totals.cost_per_period().values()
    assert mean is not None
    half = high - mean if high is not None else 0.0
    spread = f" ± {number(float(f'{half:.2g}'))}" if half > 1e-6 * abs(mean) else ""
    if spread and high is not None and low == 0:  # the interval stops where a cost must
        spread = f" (0 to {rough(high)})"
    return f"{rough(mean)}{spread} {scenario.spec.currency or ''}".strip()


def _run_cost(scenario: Scenario, record: Record, is_real: bool) -> list[str]:
    totals, word = record.totals, period_word(scenario)
    total, avoidable = totals.cost.total, totals.avoidable_cost(scenario)
    over = span(scenario, totals.periods, record.periods[0].number) + ("," if scenario.dates else "")
    said = f"Over {over} {'the plant' if is_real else 'this policy'} cost {rough(total, scenario)}."
    if abs(totals.stock_change) > NOTABLE * total:
        change = f"{'rose' if totals.stock_change > 0 else 'fell'} by {rough(abs(totals.stock_change))}"
        said += f" The worth of the stock {change}, so the net cost is {rough(totals.net_cost)}."
    if totals.unavoidable_cost(scenario) > NOTABLE * total:
        said += f" Beyond making and buying what was asked for, {rough(avoidable)} is avoidable."
    parts = _avoidable_parts(scenario, record)
    if parts and 0 < max(parts.values()) <= 1.005 * avoidable:
        largest = max(parts, key=parts.__getitem__)
        said += f" The largest part of that is {largest.lower()}, at {parts[largest] / avoidable:.0%}."
    if is_real:
        return [said]
    each = f"The net cost is {cost_per_period(totals, scenario)} a {word}"
    if totals.cost_per_period()["high"] is None:
        each += ", from too short a run to say how sure that is"
    elif "±" in each or "(" in each:
        each += ", with 95% confidence"
    return [said, f"{each}. One run cannot tell two policies apart: use compare for that."]


def _avoidable_parts(scenario: Scenario, record: Record) -> dict[str, float]:
    """What is thrown away was booked as production or purchases, and a sale that is lost saves its unit cost."""
    totals, values = record.totals, scenario.unit_values
    wasted = sum(values[name] * quantity for name, quantity in totals.wasted.items())
    saved = sum(values[name] * quantity for name, quantity in _lost(record).items())
    parts = cost_parts(totals.cost._replace(production=0.0, purchase=0.0, waste=0.0))
    parts["waste, with the worth of the goods" if wasted else "waste"] = totals.cost.waste + wasted
    return parts | {"order costs and higher unit costs": totals.avoidable_cost(scenario) + saved - sum(parts.values())}


def run_answer(scenario: Scenario, record: Record, is_real: bool = False) -> list[str]:
    totals = record.totals
    said = _run_cost(scenario, record, is_real)
    worst = [f"{name} ({rate:.1%})" for name, _, rate, *_ in record.items.rows[:3] if rate < 0.9995]
    said.append(f"{totals.fill_rate:.1%} of demand was served on time.")
    if worst and len(record.items.rows) > 1:
        said[-1] += f" Served worst: {listed(worst)}."
    said += _lost_sales(scenario, record) + ([] if is_real else _stockouts(scenario, record))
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


def _lost(record: Record) -> dict[str, float]:
    lost = defaultdict[str, float](float)
    for row in (row for period in record.periods for row in period.items if row.lost > 1e-6):
        lost[row.item] += row.lost
    return lost


def _lost_sales(scenario: Scenario, record: Record) -> list[str]:
    lost = _lost(record)
    named = listed((amount_of(scenario, name, lost[name]) for name in sorted(lost, key=lambda name: -lost[name])), 3)
    return [f"Sales were lost, at a cost of {rough(record.totals.cost.lost_sales, scenario)}: {named}."] * bool(lost)


def _stockouts(scenario: Scenario, record: Record) -> list[str]:
    by_cause = defaultdict[str, float](float)
    for found in record.stockouts:
        by_cause[found.cause] += found.quantity
    whole = sum(by_cause.values())
    shares = sorted(((own / whole, cause) for cause, own in by_cause.items()), reverse=True)
    told = [f"{cause_named(scenario, cause)} ({share:.0%})" for share, cause in shares if share >= 0.005]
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
