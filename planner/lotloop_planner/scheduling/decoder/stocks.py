"""Posts what runs draw and yield to the stock points."""

from __future__ import annotations

import math

from lotloop_planner.compiled.compiling import compiled
from lotloop_planner.model.rounding import DRIFT
from lotloop_planner.scheduling.decoder.balances import close_again
from lotloop_planner.scheduling.decoder.levels import add, raise_level
from lotloop_planner.scheduling.decoder.transfers import forward
from lotloop_planner.scheduling.state import Scheduler
from lotloop_planner.scheduling.tables import NONE


@compiled
def post_draws(s: Scheduler, mode: int, period: int, start: float, end: float, quantity: float, lot: int) -> None:
    """Take a run's components."""
    row = s.plant.modes[mode]
    for index in range(row.first_draw, row.first_yield):
        link = s.plant.links[index]
        _draw(s, link.target, period, start, end, link.units * quantity, lot)


@compiled
def post_output(s: Scheduler, mode: int, period: int, start: float, end: float, quantity: float) -> None:
    """Add a run's output to the stock. That is yet to be released."""
    row = s.plant.modes[mode]
    for index in range(row.first_yield, row.yields_end):
        link = s.plant.links[index]
        _add_output(s, link.target, period, start, end, link.units * quantity)


@compiled
def post_firm(s: Scheduler, mode: int, period: int, quantity: float) -> None:
    """Count a run towards the firm lots of its period."""
    row = s.plant.modes[mode]
    for index in range(row.first_firm, row.firm_end):
        if s.plant.firm[index].first_period <= period <= s.plant.firm[index].period:
            s.floor.firm_made[index] += quantity


@compiled
def _draw(s: Scheduler, stock: int, period: int, start: float, end: float, quantity: float, lot: int) -> None:
    row = s.plant.stocks[stock]
    if not s.plant.rules.is_exact:
        start = end = s.plant.starts[period]
    add(s, row.free, start, end, -quantity)
    if row.room != NONE:
        raise_level(s, row.room, start, end, quantity, lot)
    if row.column == NONE:
        _hold(s, stock, period, -quantity)
    else:
        s.floor.cells[period + 1, row.column].drawn += quantity
        close_again(s, stock, period)


@compiled
def _add_output(s: Scheduler, stock: int, period: int, start: float, end: float, quantity: float) -> None:
    row = s.plant.stocks[stock]
    if row.column != NONE:
        s.floor.cells[period + 1, row.column].made += quantity
    arrival = period + row.lead_time
    if arrival >= s.plant.rules.periods:
        return
    if row.room != NONE:
        if row.lead_time:
            start = end = s.plant.starts[arrival]
        add(s, row.room, start, end, -quantity)
    if row.column == NONE:
        _hold(s, stock, arrival, quantity)
    else:
        s.floor.cells[arrival + 1, row.column].arrives += quantity
        close_again(s, stock, period)


@compiled
def _hold(s: Scheduler, stock: int, period: int, quantity: float) -> None:
    """Charge for holding so much more from this period on, of a stock point that has no column."""
    totals = s.floor.totals
    cost = s.plant.stocks[stock].holding_cost * quantity
    s.floor.stocks[stock].net += quantity
    if period < totals.period:
        totals.cost += cost * (totals.period - period)
        totals.holding += cost
    else:
        s.floor.by_period[period].holding_change += cost


@compiled
def release_output(s: Scheduler, mode: int, period: int, start: float, end: float, quantity: float, lot: int) -> None:
    """Let go of so much of a process's output, evenly between two hours."""
    row = s.plant.modes[mode]
    for index in range(row.first_yield, row.yields_end):
        link = s.plant.links[index]
        _release(s, link.target, period, start, end, link.units * quantity, lot)


@compiled
def _release(s: Scheduler, stock: int, period: int, start: float, end: float, quantity: float, lot: int) -> None:
    row = s.plant.stocks[stock]
    period += row.lead_time
    if period >= s.plant.rules.periods:
        return
    if row.lead_time or not s.plant.rules.is_exact:
        start = end = s.plant.starts[period]
    if row.first_return < row.returns_end:
        start = end = _back_at(s, stock, end)
    else:
        start += row.hold_hours
        end += row.hold_hours
    if start > s.plant.starts[s.plant.rules.periods] + DRIFT:
        return
    s.floor.stocks[stock].last_lot = lot
    if row.free != NONE:
        raise_level(s, row.free, start, end, quantity, lot)
    if row.sends_at_once and period <= s.floor.totals.period:
        forward(s, stock, start, end, quantity, lot)
    if row.column == NONE:
        return
    if row.hold_hours:
        _release_by_period(s, row.column, period, start, end, quantity)
    else:
        s.floor.cells[period + 1, row.column].released += quantity
    close_again(s, stock, period)


@compiled
def _back_at(s: Scheduler, stock: int, sent: float) -> float:
    """Return when a subcontractor brings back what is sent at this hour."""
    row = s.plant.stocks[stock]
    for index in range(row.first_return, row.returns_end):
        if sent <= s.plant.returns[index].sent_by + DRIFT:
            return s.plant.returns[index].back
    return math.inf


@compiled
def _release_by_period(s: Scheduler, column: int, first: int, start: float, end: float, quantity: float) -> None:
    """Share a release out among the periods that its hours lie in. What comes at an end belongs to that period."""
    so_far = 0.0
    for period in range(first, s.plant.rules.periods):
        closes = s.plant.starts[period + 1]
        if end <= closes + DRIFT:
            s.floor.cells[period + 1, column].released += quantity - so_far
            return
        if start < closes:
            by_then = quantity * (closes - start) / (end - start)
            s.floor.cells[period + 1, column].released += by_then - so_far
            so_far = by_then
