"""What comes to each shelf in a period and leaves it without a machine: purchases, transfers and disposals."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from lotloop_planner.model.ageing import added, send
from lotloop_planner.model.movements import split_off
from lotloop_planner.model.plan import Purchase
from lotloop_planner.model.ramps import Ramp
from lotloop_planner.model.rounding import rounding_error
from lotloop_planner.model.shelf_life import by_age
from lotloop_planner.model.transfers import moving_at_once
from lotloop_simulator.plant.state import Plant
from lotloop_simulator.plant.tally import Tally
from lotloop_simulator.scenario.model import Scenario


@dataclass
class Dealings:
    """One shelf's part in them."""

    supplied: float  # as the period opens
    to_dispose: float = 0.0
    brought: list[Ramp] = field(default_factory=list)  # by transfers that move at once
    sent: list[Ramp] = field(default_factory=list)
    ages: list[float] | None = None  # of all that is left for machines and customers, where goods bring their age


class Sent(NamedTuple):
    """A transfer as it really goes."""

    transfer: Purchase
    ages: tuple[float, ...] = ()  # on arrival


def supplied_to(scenario: Scenario, plant: Plant) -> dict[str, float]:
    """Return what each shelf gets as the period opens: its orders and receipts, less what has expired on the way."""
    supplied = {}
    for name, shelf in plant.shelves.items():
        due = [order for order in shelf.orders if order.arrives == plant.period]
        arrived = math.fsum(order.quantity for order in due) + scenario.receipts[name].get(plant.period, 0.0)
        supplied[name] = arrived - expired_on_the_way(scenario, plant, name) if due else arrived
    return supplied


def expired_on_the_way(scenario: Scenario, plant: Plant, name: str) -> float:
    life = scenario.spec.items[name].shelf_life
    due = (order for order in plant.shelves[name].orders if order.arrives == plant.period)
    return sum(sum(order.ages[life:]) for order in due) if life else 0.0


def free_in_period(scenario: Scenario, plant: Plant, name: str, supplied: float, tally: Tally | None) -> float:
    """Return a shelf's free stock with all that comes free in the period. Without a tally, no machine adds to it."""
    item, shelf = scenario.spec.items[name], plant.shelves[name]
    end = plant.hour + scenario.length(plant.period)
    comes = supplied + sum(due.released for due in shelf.deliveries if due.period == plant.period)
    made = 0.0 if item.lead_time or not tally else tally.released[name]
    if item.hold_hours:
        comes += sum(split_off(ramp, end)[0].quantity for ramp in shelf.on_hold)
        made = sum(split_off(ramp, end)[0].quantity for ramp in tally.on_hold[name]) if tally else 0.0
    return shelf.stock + max(0.0, comes + made - shelf.spoiled)


def dealings_of(
    scenario: Scenario, plant: Plant, supplied: Mapping[str, float], tally: Tally
) -> tuple[dict[str, Dealings], list[Sent]]:
    """Return each shelf's dealings after this work, and the transfers as far as their goods are there."""
    dealings = {name: Dealings(quantity) for name, quantity in supplied.items()}
    for purchase in plant.purchases:
        if purchase.kind == "disposal" and purchase.period == plant.period:
            dealings[purchase.item].to_dispose -= purchase.quantity
    transfers = _as_far_as_possible(scenario, plant, dealings, tally)
    for name in scenario.ageing_on_lanes:
        dealings[name].ages = _ages(scenario, plant, name, supplied[name], tally)
    sent = []
    for transfer in transfers:
        origin, destination = dealings[transfer.origin], dealings[transfer.item]
        if destination.ages is None and origin.ages is None:
            sent.append(Sent(transfer))
            continue
        ages = send(origin.ages or [], transfer, scenario.spec.items[transfer.item].shelf_life)
        sent.append(Sent(transfer, tuple(ages)))
        if not transfer.lead and destination.ages is not None:
            destination.ages = added(destination.ages, ages)
    return dealings, sent


def _as_far_as_possible(
    scenario: Scenario, plant: Plant, dealings: dict[str, Dealings], tally: Tally
) -> list[Purchase]:
    """Return the period's transfers, cut to what their origins have, and note their hours in the dealings."""
    planned = plant.transfers_due()
    start, end = plant.hour, plant.hour + scenario.length(plant.period)
    origins = {transfer.origin for transfer in planned}
    free = {name: free_in_period(scenario, plant, name, dealings[name].supplied, tally) for name in origins}

    def supply_of(name: str) -> list[Ramp]:
        timed = [split_off(ramp, end)[0] for ramp in (*plant.shelves[name].on_hold, *tally.on_hold[name])]
        return [Ramp(start, start, free[name] - sum(ramp.quantity for ramp in timed)), *timed]

    transfers = []
    for transfer, ramps in moving_at_once(planned, start, supply_of):
        transfers.append(_with(scenario, transfer, _total(ramps)))
        ramps = [ramp.times(transfers[-1].quantity / _total(ramps)) for ramp in ramps]
        dealings[transfer.origin].sent += ramps
        dealings[transfer.item].brought += ramps
    for transfer in (transfer for transfer in planned if transfer.lead):
        origin = dealings[transfer.origin]
        left = free[transfer.origin] + _total(origin.brought) - _total(origin.sent) - tally.consumed[transfer.origin]
        transfers.append(_with(scenario, transfer, left))
        origin.sent.append(Ramp(end, end, transfers[-1].quantity))
    return [transfer for transfer in transfers if transfer.quantity]


def _with(scenario: Scenario, transfer: Purchase, available: float) -> Purchase:
    """Return the transfer of no more than is available."""
    if available >= transfer.quantity - rounding_error(transfer.quantity) / 2:
        return transfer
    quantity = scenario.supplier(transfer.item, transfer.supplier).rounded_down(available)
    return transfer._replace(quantity=quantity if quantity > rounding_error(transfer.quantity) else 0.0)


def _total(ramps: list[Ramp]) -> float:
    return sum(ramp.quantity for ramp in ramps)


def _ages(scenario: Scenario, plant: Plant, name: str, supplied: float, tally: Tally) -> list[float]:
    """Return a shelf's stock by age, with all that arrives in the period but what moves at once."""
    item, shelf = scenario.spec.items[name], plant.shelves[name]
    aged = added(*(order.ages[: item.shelf_life] for order in shelf.orders if order.arrives == plant.period))
    made = sum(due.arrives for due in shelf.deliveries if due.period == plant.period)
    made += 0.0 if item.lead_time else tally.made[name]
    return added(by_age(shelf.ages, shelf.stock + shelf.waiting), aged, [max(0.0, supplied - sum(aged)) + made])
