"""The state of a run, as the real plant stands today."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Mapping
from dataclasses import replace

from lotloop.errors import InputError, listed
from lotloop.files.previous import Previous
from lotloop.files.records.reading import read_records
from lotloop.files.scenario import Scenario
from lotloop.files.today import Today
from lotloop.present.work_orders import at_subcontractors, work_in_progress, work_orders
from lotloop.reports import sentences
from lotloop_planner.model.machine import Lot
from lotloop_planner.model.orders import Order
from lotloop_planner.model.rounding import TICK, tolerance
from lotloop_simulator.chance import Chance
from lotloop_simulator.plant.state import Delivery, Plant, Shelf, Station
from lotloop_simulator.rolling.state import State
from lotloop_simulator.scenario.network import initial_lot
from lotloop_simulator.scenario.today import MachineToday, TodaySpec

SAME_RUN_QUANTITY = 1e-4  # units, within which a lot has got as far as was foreseen


def refuse_incomplete(today: Today, previous: Previous | None) -> None:
    """Refuse a `today` that leaves out what would then be taken from the start of the run."""
    scenario = today.scenario
    given = scenario.spec.today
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
    today: Today,
    foreseen: Plant | None = None,
    last_setups: Mapping[str, str] = {},
    planned_on: Mapping[str, str] = {},
    replication: int = 0,
) -> State:
    """Return today's state. What `today` does not say of a machine is as the last plan has `foreseen` it.

    `planned_on` has the machine of each process's next lot in that plan.
    """
    scenario = today.scenario
    plant = Plant.opening(scenario)
    plant.period = today.period
    plant.hour = scenario.opening(today.period)
    recorded_setups = _recorded_setups(today)
    for name, opening in plant.stations.items():
        given = scenario.spec.today.machines.get(name, MachineToday())
        given = given.model_copy(update={"setup": given.setup or recorded_setups.get(name)})
        foreseen_station = foreseen.stations.get(name) if foreseen else None
        station = _station_with_setup(today, given, opening, foreseen_station, last_setups.get(name))
        _apply_run_quantity(today, name, given, station)
        _apply_downtime(today, name, given, station)
        _apply_cleaning(today, name, given, station, foreseen_station)
        plant.stations[name] = station
    plant.shelves = _shelves(today, plant, foreseen)
    state = State(Chance(scenario.spec.seed, replication), plant, memories={})
    state.work_orders = work_orders(today, plant, planned_on)
    state.learn_the_past(scenario)
    return state


def _recorded_setups(today: Today) -> dict[str, str]:
    """Return each machine's last item in the records before today, if it is one that the scenario lets it make."""
    scenario = today.scenario
    if not scenario.spec.records.production:
        return {}
    rows = read_records(scenario, ["production"]).production
    if not rows or not scenario.dates:
        return {}
    rows = rows[rows.days["date"] < scenario.dates.first_day(today.period).toordinal()]
    last_items = dict(zip(rows.text("machine"), rows.text("item")))
    return {machine: item for machine, item in last_items.items() if item in scenario.machines[machine].makes}


def _station_with_setup(
    today: Today, given: MachineToday, opening: Station, foreseen: Station | None, last_setup: str | None
) -> Station:
    """Return a machine as the last plan foresaw it, unless `today` gives it another setup.

    With neither to go by, it has the last setup of the last plan, or else that of the run's `opening`.
    """
    setup = None if given.setup == "idle" else (given.setup or last_setup)
    if foreseen:
        has_just_left_it = not foreseen.setup and setup == last_setup
        if given.setup is None or setup == foreseen.setup or has_just_left_it:
            return foreseen.copy()
    if given.setup or last_setup:
        served = foreseen.served if foreseen else ()
        return Station(setup, Lot(), 0.0, served=served, queue=[])
    if today.is_start:
        return opening
    return Station(opening.setup, Lot(), 0.0)  # the lot with which the run began is long over


def _apply_run_quantity(today: Today, name: str, given: MachineToday, station: Station) -> None:
    """Give the station's lot the quantity that `today` says it has reached."""
    scenario = today.scenario
    made = given.run_quantity
    if made is None or not station.setup or math.isclose(made, station.lot.quantity, abs_tol=SAME_RUN_QUANTITY):
        return
    under_way = {"initial_setup": station.setup, "initial_run_quantity": made, "initial_run_hours": None}
    lot = initial_lot(scenario.spec, scenario.spec.machines[name].model_copy(update=under_way))
    station.lot = replace(lot, number=station.lot.number)
    station.held = scenario.finished_part(name, station.setup, lot)


def _apply_downtime(today: Today, name: str, given: MachineToday, station: Station) -> None:
    """Mark the outages that had to begin before today as served, and note until when the machine is down."""
    scenario = today.scenario
    now = scenario.first_hour(today.period)
    opens = scenario.opens(name, today.period)
    outages = (outage for outage in scenario.machines[name].outages if outage.name not in station.served)
    begun = [outage for outage in outages if outage.latest_start < opens - TICK]
    station.served += tuple(outage.name for outage in begun)
    ends = [outage.earliest + outage.hours for outage in begun]
    if given.down_hours:
        ends.append(scenario.machine_hour(name, now + given.down_hours))
    station.down_until = max((end for end in ends if end > opens + TICK), default=0.0)


def _apply_cleaning(today: Today, name: str, given: MachineToday, station: Station, foreseen: Station | None) -> None:
    """Note how long the machine has run since its last clean: as `today` says, or else as was foreseen."""
    if given.since_cleaning is not None:
        station.since_cleaning = given.since_cleaning
    elif foreseen:
        station.since_cleaning = foreseen.since_cleaning
    elif (cleaning := today.scenario.machines[name].cleaning) and not today.is_start:
        station.since_cleaning = cleaning.every_hours
        what = f"is not given, and no last plan tells. So {name} is cleaned before it runs."
        today.notices.append(today.scenario.document.says(("today", "machines", name, "since_cleaning"), what))


def _shelves(today: Today, plant: Plant, foreseen: Plant | None) -> dict[str, Shelf]:
    """Return each item's shelf. Output that waits for its batch, its lot or its release is part of the count."""
    scenario = today.scenario
    counted = _stock_by_age(today)
    shelves = {}
    counts_work_in_progress = any(row.step for row in scenario.spec.today.stock or ())
    of_work_orders = {} if counts_work_in_progress else work_in_progress(today)
    returns = {} if counts_work_in_progress else at_subcontractors(today)
    for name, item in scenario.spec.items.items():
        if name in of_work_orders:
            counted[name] = {0: of_work_orders[name]}
        elif scenario.routings.is_in_progress(name) and not counts_work_in_progress:
            is_foreseen = foreseen and name in foreseen.shelves
            held = plant.held_by_machines(scenario, name)
            counted[name] = {0: foreseen.shelves[name].net_stock if foreseen and is_foreseen else held}
        is_counted = scenario.spec.today.stock is not None or scenario.routings.is_in_progress(name)
        by_age = counted[name] if is_counted else {0: item.initial_stock}
        net_stock = math.fsum(by_age.values())
        if item.max_stock is not None and net_stock > item.max_stock:
            what = f"{net_stock:,.10g} of {name} is more than its max_stock of {item.max_stock:,.10g}"
            today.notices.append(scenario.document.where(("today", "stock")).says(f"{what}. Check the count."))
        shelf = _what_waits(today, plant, name, None if name in of_work_orders or name in returns else foreseen)
        on_hand = max(0.0, net_stock)
        if shelf.waiting > on_hand + tolerance(0):  # less is there than was planned
            shelf = _scale_what_waits(scenario, plant, name, shelf, on_hand / shelf.waiting)
        oldest = max(by_age, default=0)
        shelves[name] = replace(
            shelf,
            stock=max(0.0, net_stock - shelf.waiting),
            backlog=max(0.0, -net_stock) + today.backlog.get(name, 0.0),
            ages=tuple(max(0.0, by_age.get(age, 0.0)) for age in range(1, oldest + 1)),
            overdue=_overdue_orders(scenario, name),
            waiting=shelf.waiting + sum(ramp.quantity for ramp in returns.get(name, ())),
            on_hold=(*shelf.on_hold, *returns.get(name, ())),
        )
    return shelves


def _overdue_orders(scenario: Scenario, name: str) -> tuple[Order, ...]:
    if name not in scenario.orders_with_terms:
        return ()
    return tuple(sorted((order for row, order in scenario.overdue_orders if row.item == name), key=Order.rank))


def _scale_what_waits(scenario: Scenario, plant: Plant, name: str, shelf: Shelf, share: float) -> Shelf:
    """Cut what the plant's machines hold of an item to this share, and return a shelf with that share of what waits."""
    for station in plant.stations.values():
        if station.setup and scenario.spec.product_of(station.setup) == name:
            station.held *= share
    return Shelf(waiting=share * shelf.waiting, on_hold=tuple(ramp.times(share) for ramp in shelf.on_hold))


def _what_waits(today: Today, plant: Plant, name: str, foreseen: Plant | None) -> Shelf:
    """Return a shelf with only what waits of an item to be released, which an ERP does not tell.

    It is as foreseen, if the machines are and the receipts show what is under way. Else it is what the machines hold.
    """
    scenario = today.scenario
    held = plant.held_by_machines(scenario, name)
    if (
        not foreseen
        or name not in foreseen.shelves
        or not math.isclose(foreseen.held_by_machines(scenario, name), held)
    ):
        return Shelf(waiting=held)
    shelf = foreseen.shelves[name]
    receipts = scenario.receipts[name]
    if any(receipts.get(delivery.period, 0.0) < delivery.arrives - tolerance(0) for delivery in shelf.deliveries):
        return Shelf(waiting=held)
    beyond_receipts = [Delivery(period, 0.0, released - arrives) for period, arrives, released in shelf.deliveries]
    return Shelf(waiting=shelf.waiting, deliveries=beyond_receipts, spoiled=shelf.spoiled, on_hold=shelf.on_hold)


def _stock_by_age(today: Today) -> dict[str, dict[int, float]]:
    """Return today's stock by item and by the periods since it came, which follow from when it expires.

    Add a notice for each kind of date that cannot be taken as it stands.
    """
    scenario = today.scenario
    stocks = {name: defaultdict[int, float](float) for name in scenario.spec.items}
    odd_rows = defaultdict[str, dict[int, str]](dict)  # by what is made of them, and by their index
    for index, row in enumerate(scenario.spec.today.stock or ()):
        if not (row.expires and scenario.dates and row.quantity > 0):
            stocks[row.item][0] += row.quantity
            continue
        shelf_life = scenario.spec.items[row.item].shelf_life
        periods_left = scenario.dates.period_of(row.expires) - today.period + 1
        if oddity := _oddity_of_expiry(periods_left, shelf_life, scenario.spec.rolling.periods):
            odd_rows[oddity][index] = f"{row.quantity:,.10g} of {row.item}"
        if periods_left >= 1:
            age = max(0, shelf_life - periods_left) if shelf_life else 0
            stocks[row.item][age] += row.quantity
    for oddity, rows in odd_rows.items():
        first_row = scenario.document.where(("today", "stock", min(rows)))
        today.notices.append(first_row.says(f"{oddity}: {listed(rows.values(), 3)}."))
    return dict(stocks)


def _oddity_of_expiry(periods_left: int, shelf_life: int | None, horizon: int) -> str | None:
    """Return what a user should be told of stock that keeps for so many more periods, if anything."""
    if periods_left < 1:
        return "stock that has expired is left out"
    if not shelf_life and periods_left <= horizon:
        return "stock is taken to keep, since its item has no shelf_life"
    if shelf_life and periods_left > shelf_life:
        return "stock keeps no longer than its item's shelf_life, though its date is later"
    return None
