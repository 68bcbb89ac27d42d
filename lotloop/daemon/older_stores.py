"""Works out from a store's history what the release that wrote it did not keep."""

from __future__ import annotations

from collections import defaultdict
from dataclasses import replace

from lotloop.daemon import events
from lotloop.daemon.store import Store, Stored
from lotloop.files.scenario import Scenario
from lotloop.files.today import as_of_today, is_work_order
from lotloop_simulator.rolling.measures import Churn, Cycle
from lotloop_simulator.scenario.values import day_of


def complete_checkpoint(scenario: Scenario, store: Store) -> None:
    """Add what the store's checkpoint lacks."""
    if not store.checkpoint.latest:
        _note_recent_periods(scenario, store)
    if not store.checkpoint.effects.last_period:
        _note_effects(scenario, store)


def as_it_was_begun(given: Scenario) -> Scenario:
    """Return the scenario of a plant that was begun from today with a whole period, and with no work orders.

    Its periods keep their numbers, and all of its receipts still arrive.
    """
    today = as_of_today(given)
    begins, dates = today.scenario.begins, given.dates
    date = dates.first_day(dates.period_of(begins.date()) + 1) if begins and dates else given.spec.today.date
    first_period = dates.period_of(day_of(date)) if dates and date else today.scenario.periods_before + today.period
    items = dict(given.spec.items)
    receipts = []
    for row in given.spec.today.receipts:
        if not is_work_order(given, row):
            receipts.append(row)
            continue
        arrival = row
        if given.period_of(row) < first_period:
            when = {"date": dates.first_day(first_period), "period": None} if dates else {"period": first_period}
            arrival = row.model_copy(update=when)
        items[row.item] = items[row.item].model_copy(update={"receipts": [*items[row.item].receipts, arrival]})
    as_read = given.spec.today.model_copy(update={"date": date, "receipts": receipts})
    return replace(given, spec=given.spec.model_copy(update={"today": as_read, "items": items}))


def _note_recent_periods(scenario: Scenario, store: Store) -> None:
    """Count each replan of the history as one of the mean size."""
    totals = store.checkpoint.totals
    periods = range(1, totals.periods + 1)
    store.checkpoint.capacity = {name: sum(scenario.capacity(name, t) for t in periods) for name in scenario.machines}
    sizes = {kind: sums.compared / max(1, totals.cycles - 1) for kind, sums in totals.churn.items()}
    for period, ratios in store.history():
        churn = {kind: Churn(ratio * sizes[kind], sizes[kind]) for kind, ratio in ratios.items()}
        store.checkpoint.note_periods(Cycle(None, churn, [period]))


def _note_effects(scenario: Scenario, store: Store) -> None:
    """Replay the stored events over the history. An order that fell due before it counts as delivered."""
    effects, plant = store.checkpoint.effects, store.checkpoint.state.plant
    undone_in = defaultdict[int, list[Stored]](list)
    periods = [past.period for past in store.history()]
    first_period = periods[0].number if periods else plant.period
    for stored in store.events():
        if not stored.applied_in or (stored.undone_in and stored.undone_in < first_period):
            continue
        hour = plant.hour - sum(map(scenario.length, range(stored.applied_in, plant.period)))
        events.track(stored.id, events.EVENT.validate_json(stored.json), stored.applied_in, hour, scenario, effects)
        if stored.undone_in:
            undone_in[stored.undone_in].append(stored)
    effects.orders = {number: order for number, order in effects.orders.items() if order.due >= first_period}
    for period in periods:
        for stored in undone_in[period.number]:
            effects.forget(stored.id, period.number)
        effects.note_period(period)
