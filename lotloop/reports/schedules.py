"""A plan as the lists that a shop floor and a buyer work from."""

from __future__ import annotations

from collections.abc import Iterable
from datetime import date

from lotloop.files.scenario import Scenario
from lotloop.reports import sentences
from lotloop.reports.tables import Table, transfers
from lotloop_planner.model.plan import Operation, Purchase

SHORTEST_WAIT = 0.01  # hours


def described(scenario: Scenario, table: Table) -> Table:
    """With each item's description and unit beside it, if any item has one."""
    items, at = scenario.spec.items, table.columns.index("item") + 1
    keys = [key for key in ("description", "unit") if any(getattr(item, key) for item in items.values())]
    rows = [(*row[:at], *(getattr(items.get(row[at - 1]), key, None) for key in keys), *row[at:]) for row in table.rows]
    return Table((*table.columns[:at], *keys, *table.columns[at:]), rows)


def day_of(scenario: Scenario, period: int) -> date | int:
    return scenario.dates.first_day(period) if scenario.dates else period


def day_to_act(scenario: Scenario, period: int) -> date | int:
    """Return a period's first day that is not past."""
    midway = scenario.starts_within(period)
    return midway.moment.date() if midway else day_of(scenario, period)


def work_list(scenario: Scenario, machine: str, operations: Iterable[Operation]) -> Table:
    """A row for each stretch of a lot's work, in order. Without shifts, its hours count from the period's start."""
    rows, opens, period = [], 0.0, 1
    for stretch in _stretches(op for op in operations if op.machine == machine):
        first, *_ = ops = scenario.on_the_clock(stretch) or stretch
        opens, period = opens + sum(map(scenario.length, range(period, first.period))), first.period
        setup, run = (round(sum(op.hours for op in ops if op.kind == kind), 2) or None for kind in ("setup", "run"))
        quantity = sum(op.quantity for op in ops)
        what = first.item
        if first.kind == "outage":
            what = f"Stop: {first.item}"
        elif first.kind == "cleaning":
            what, setup = "Clean", round(sum(op.hours for op in ops), 2)
        elif not setup and not run and not round(quantity, 2):
            continue
        elif all(op.kind == "setup" for op in ops):
            what = f"Set up for {first.item}"  # its run comes after a wait
        hours = [
            sentences.time_of(scenario, hour) if scenario.rotas else round(hour - opens, 2) + 0.0
            for hour in (first.start, ops[-1].end)
        ]
        rows.append((day_of(scenario, period), first.lot, what, quantity or None, setup, run, *hours))
    ends = ("from", "to") if scenario.rotas else ("from hour", "to hour")
    columns = (sentences.period_word(scenario), "lot", "item", "quantity", "changeover (h)", "run (h)", *ends)
    return described(scenario, Table(columns, rows))


def _stretches(operations: Iterable[Operation]) -> list[list[Operation]]:
    """A new one begins with each lot and period, and after each wait."""
    found: list[list[Operation]] = []
    for op in operations:
        last = found[-1][-1] if found else None
        is_apart = last and (
            op.start > last.end + SHORTEST_WAIT or (last.kind == "cleaning") != (op.kind == "cleaning")
        )
        if not last or (last.period, last.lot) != (op.period, op.lot) or is_apart:
            found.append([])
        found[-1].append(op)
    return found


def order_list(scenario: Scenario, purchases: Iterable[Purchase]) -> Table:
    """What to order and when, and from whom if any supplier has a name."""
    purchases = [purchase for purchase in purchases if purchase.kind == "purchase"]
    rows = [
        (
            day_to_act(scenario, purchase.ordered_in),
            purchase.item,
            purchase.quantity,
            day_of(scenario, purchase.period),
            scenario.supplier(purchase.item, purchase.supplier).cost(purchase.quantity),
            scenario.supplier_called(purchase.item, purchase.supplier),
        )
        for purchase in sorted(purchases, key=lambda purchase: purchase.ordered_in)
    ]
    has_names = any(row.name for item in scenario.spec.items.values() for row in item.all_suppliers.values())
    word = "on" if scenario.dates else "in period"
    cost = f"cost ({scenario.spec.currency})" if scenario.spec.currency else "cost"
    table = Table((f"order {word}", "item", "quantity", f"due {word}", cost, "supplier"), rows)
    return described(scenario, table if has_names else table.without("supplier"))


def dispatch_list(scenario: Scenario, purchases: Iterable[Purchase]) -> Table:
    """Return what to send from one site to another, and when."""
    rows = [
        (day_of(scenario, sent_in), source, to, item, quantity, day_of(scenario, period))
        for item, source, to, quantity, sent_in, period in transfers(scenario, purchases).rows
    ]
    word = "on" if scenario.dates else "in period"
    return Table((f"send {word}", "from", "to", "item", "quantity", f"due {word}"), rows)
