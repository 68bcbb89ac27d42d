"""The state of a run, as the real plant stands today."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Mapping
from dataclasses import replace

from lotloop.errors import InputError, listed
from lotloop.files.previous import Previous
from lotloop.files.records.reading import read_records
from lotloop.files.today import Today
from lotloop.reports import sentences
from lotloop_planner.model.machine import Lot
from lotloop_planner.model.rounding import TICK
from lotloop_simulator.chance import Chance
from lotloop_simulator.plant.state import Delivery, Plant, Shelf, Station
from lotloop_simulator.rolling.state import State
from lotloop_simulator.scenario.network import initial_lot
from lotloop_simulator.scenario.today import MachineToday, TodaySpec


def refuse_incomplete(today: Today, previous: Previous | None) -> None:
    """Refuse a `today` that leaves out what would then be taken from the start of the run."""
    scenario, given = today.scenario, today.scenario.spec.today
    is_dated = bool(given.date or given.period or scenario.history)
    if previous and not is_dated and (not previous.is_table or given.stock is not None):
        key = "date" if scenario.dates else "period"
        what = "is missing, so this plan would start where the run does, and not after the last plan. Give it."
        raise InputError(scenario.document.says(("today", key), what))
    if today.is_start or given.stock is not None:
        return
    has_stock = any(item.initial_stock for item in scenario.spec.items.values())
    if not has_stock and not scenario.has_standing_demand:
        return  # a plant that makes to order, and has named no stock at all
    if given == TodaySpec() and (previous is None or previous.made_in == today.period):
        if has_stock:
            what = "is not given, so each item's initial_stock is taken to be what it has today."
            today.notices.append(scenario.document.says(("today", "stock"), what))
        return
    start = sentences.period_named(scenario, today.period)
    what = f"is missing, and initial_stock is that of the run's start, not of {start}. List it, or write `stock: []`."
    raise InputError(scenario.document.says(("today", "stock"), what))


def state_of(
    today: Today, foreseen: Plant | None = None, last_setups: Mapping[str, str] = {}, replication: int = 0
) -> State:
    """Return today's state. What `today` does not say of a machine is as the last plan has `foreseen` it."""
    scenario = today.scenario
    plant = Plant.opening(scenario)
    plant.period, plant.hour = today.period, scenario.opening(today.period)
    recorded = _recorded_setups(today)
    for name, usual in plant.stations.items():
        known = foreseen.stations.get(name) if foreseen else None
        given = scenario.spec.today.machines.get(name, MachineToday())
        given = given.model_copy(update={"setup": given.setup or recorded.get(name)})
        plant.stations[name] = _station(today, name, given, usual, known, last_setups.get(name))
    plant.shelves = _shelves(today, plant, foreseen)
    state = State(Chance(scenario.spec.seed, replication), plant, {})
    state.learn_the_past(scenario)
    return state


def _recorded_setups(today: Today) -> dict[str, str]:
    """Each machine's last item before today, if it is one that the scenario lets it make."""
    scenario = today.scenario
    rows = read_records(scenario, ["production"]).production if scenario.spec.records.production else None
    if not rows or not scenario.dates:
        return {}
    rows = rows[rows.days["date"] < scenario.dates.first_day(today.period).toordinal()]
    last = dict(zip(rows.text("machine"), rows.text("item")))
    return {name: item for name, item in last.items() if item in scenario.machines[name].makes}


def _station(
    today: Today, name: str, given: MachineToday, usual: Station, foreseen: Station | None, last_setup: str | None
) -> Station:
    scenario = today.scenario
    opens = scenario.opening(today.period)
    setup = None if given.setup == "idle" else given.setup or last_setup
    if foreseen and (given.setup is None or setup == foreseen.setup or (not foreseen.setup and setup == last_setup)):
        station = foreseen.copy()
    elif given.setup or last_setup:
        station = Station(setup, Lot(), 0.0, served=foreseen.served if foreseen else (), queue=[])
    elif today.is_start:
        station = usual
    else:
        station = Station(usual.setup, Lot(), 0.0)  # the lot with which the run began is long over
    so_far = given.run_quantity
    if so_far is not None and station.setup and not math.isclose(so_far, station.lot.quantity, abs_tol=1e-4):
        under_way = {"initial_setup": station.setup, "initial_run_quantity": so_far, "initial_run_hours": None}
        lot = initial_lot(scenario.spec, scenario.spec.machines[name].model_copy(update=under_way))
        station.lot, station.held = (
            replace(lot, number=station.lot.number),
            scenario.finished_part(name, station.setup, lot),
        )
    past = (outage.name for outage in scenario.machines[name].outages if outage.latest_start < opens - TICK)
    station.served = tuple(dict.fromkeys((*station.served, *past)))
    station.down_until = scenario.machine_hour(name, opens + given.down_hours) if given.down_hours else 0.0
    return station


def _shelves(today: Today, plant: Plant, foreseen: Plant | None) -> dict[str, Shelf]:
    """Output that waits for its batch, its lot or its release is part of the stock."""
    scenario, spec = today.scenario, today.scenario.spec
    by_age = _stock_by_age(today)
    shelves = {}
    for name, item in spec.items.items():
        ages = by_age[name] if spec.today.stock is not None else {0: item.initial_stock}
        net = math.fsum(ages.values())
        if item.max_stock is not None and net > item.max_stock:
            what = f"{net:,.10g} of {name} is more than its max_stock of {item.max_stock:,.10g}"
            today.notices.append(scenario.document.where(("today", "stock")).says(f"{what}. Check the count."))
        shelf = _what_waits(today, plant, name, foreseen)
        if shelf.waiting > max(0.0, net) + 1e-6:  # less is there than was planned
            share = max(0.0, net) / shelf.waiting
            shelf = Shelf(waiting=share * shelf.waiting, on_hold=tuple(ramp.times(share) for ramp in shelf.on_hold))
            for station in (station for station in plant.stations.values() if station.setup == name):
                station.held *= share
        older = tuple(max(0.0, ages.get(age, 0.0)) for age in range(1, max(ages, default=0) + 1))
        backlog = max(0.0, -net) + today.backlog.get(name, 0.0)
        shelves[name] = replace(shelf, stock=max(0.0, net - shelf.waiting), backlog=backlog, ages=older)
    return shelves


def _what_waits(today: Today, plant: Plant, name: str, foreseen: Plant | None) -> Shelf:
    """An ERP does not tell that. It is as foreseen, if the machines are and the receipts show what is under way."""

    def held(own: Plant) -> float:
        return math.fsum(station.held for station in own.stations.values() if station.setup == name)

    shelf = foreseen.shelves.get(name) if foreseen and math.isclose(held(foreseen), held(plant)) else None
    receipts = today.scenario.receipts[name]
    if shelf is None or any(receipts.get(own.period, 0.0) < own.arrives - 1e-6 for own in shelf.deliveries):
        return Shelf(waiting=held(plant))
    beyond_receipts = [Delivery(own.period, 0.0, own.released - own.arrives) for own in shelf.deliveries]
    return Shelf(waiting=shelf.waiting, deliveries=beyond_receipts, spoiled=shelf.spoiled, on_hold=shelf.on_hold)


def _stock_by_age(today: Today) -> dict[str, dict[int, float]]:
    """By item and the periods since it came, which follow from when it expires. Notes the notices too."""
    scenario = today.scenario
    found = {name: defaultdict[int, float](float) for name in scenario.spec.items}
    odd = defaultdict[str, dict[int, str]](dict)
    for index, row in enumerate(scenario.spec.today.stock or ()):
        life, age, what = scenario.spec.items[row.item].shelf_life, 0, f"{row.quantity:,.10g} of {row.item}"
        if row.expires and scenario.dates and row.quantity > 0:
            left = scenario.dates.period_of(row.expires) - today.period + 1
            if left < 1:
                odd["stock that has expired is left out"][index] = what
                continue
            if not life and left <= scenario.spec.rolling.periods:
                odd["stock is taken to keep, since its item has no shelf_life"][index] = what
            elif life and left > life:
                odd["stock keeps no longer than its item's shelf_life, though its date is later"][index] = what
            age = max(0, life - left) if life else 0
        found[row.item][age] += row.quantity
    for outcome, rows in odd.items():
        today.notices.append(
            scenario.document.where(("today", "stock", min(rows))).says(f"{outcome}: {listed(rows.values(), 3)}.")
        )
    return dict(found)
