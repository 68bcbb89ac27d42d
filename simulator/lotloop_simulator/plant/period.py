"""One period of the plant: machines work, goods arrive, parents and customers draw on stock, and cost is booked."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

from lotloop_planner.model.orders import Fill
from lotloop_planner.model.overtime import overtime_hours
from lotloop_planner.model.plan import Cost, Operation, Purchase
from lotloop_planner.model.ramps import Ramp
from lotloop_planner.model.rounding import beyond_multiples
from lotloop_planner.model.transfers import cost_of_orders
from lotloop_simulator.plant.dealings import Dealings, dealings_of, expired_on_the_way, supplied_to
from lotloop_simulator.plant.disturbances import Disturbances
from lotloop_simulator.plant.passes import work_machines
from lotloop_simulator.plant.shelves import add_output, close_shelf
from lotloop_simulator.plant.state import PlacedOrder, Plant
from lotloop_simulator.plant.tally import Tally
from lotloop_simulator.scenario.model import Scenario
from lotloop_simulator.scenario.schema import at


class ItemPeriod(NamedTuple):
    """One item's row in the books of a period."""

    period: int
    item: str
    demand: float
    produced: float
    purchased: float
    consumed: float
    served_on_time: float
    lost: float
    stock: float
    backlog: float
    in_transit: float  # made, and on its way to stock
    wasted: float = 0.0
    received: float = 0.0  # from the open orders with which the run began
    on_order: float = 0.0  # those and purchases, as far as they are still to come. So are transfers
    transferred_in: float = 0.0
    transferred_out: float = 0.0


class Period(NamedTuple):
    """The books of one period."""

    number: int
    hours: float
    items: list[ItemPeriod]
    operations: list[Operation]
    cost: Cost
    purchases: Sequence[Purchase] = ()  # and transfers, ordered in it, each with the period in which it really comes
    stock_change: float = 0.0  # in the worth of what is on hand and under way, less the backlog
    fills: Sequence[tuple[str, Fill]] = ()  # what became of the orders that have terms of their own, with their items


def hand_over(scenario: Scenario, plant: Plant, operations: Sequence[Operation], purchases: Sequence[Purchase]) -> None:
    """Put a new plan in the place of what is left of the old one."""
    plant.purchases = list(purchases)
    for name, station in sorted(plant.stations.items()):
        station.queue = [op for op in operations if op.machine == name]
        if station.setup and station.lot.waiting:
            _close_if_abandoned(scenario, plant, name, station.setup)


def _close_if_abandoned(scenario: Scenario, plant: Plant, machine: str, process: str) -> None:
    """Release what waits for a whole lot, or for one that has lost a tool, if the new plan has no more runs for it."""
    station = plant.stations[machine]
    may_end = scenario.availability[process] == "lot" or station.lot.stage == "closed"
    if not may_end or any(op.lot == station.lot.number for op in station.queue):
        return
    held, station.held = station.held, 0.0
    station.lot = replace(station.lot, stage="closed", waiting=0.0)
    if not held:
        return
    postings = scenario.postings(machine, process)
    tally = Tally()
    tally.post_yields(postings, made=0.0, released=held)
    for name, released in list(tally.released.items()):
        item = scenario.spec.items[name]
        arrival = plant.hour + sum(map(scenario.length, range(plant.period, plant.period + item.lead_time)))
        tally.on_hold[name] += scenario.after_the_wait(name, Ramp(arrival, arrival, released), None)
        add_output(scenario, plant.shelves[name], name, plant.period, tally)


def work_period(plant: Plant, demand: Mapping[str, float], disturbances: Disturbances) -> Period:
    """Move the plant on by a period, and return that period's books."""
    scenario = disturbances.scenario
    ordered = _place_orders(plant, disturbances)
    in_machines_before = _worth_in_machines(scenario, plant)
    tally = work_machines(plant, supplied_to(scenario, plant), demand, disturbances)
    period = keep_books(scenario, plant, demand, tally, ordered)
    more_in_machines = _worth_in_machines(scenario, plant) - in_machines_before
    return period._replace(stock_change=period.stock_change + more_in_machines)


def _worth_in_machines(scenario: Scenario, plant: Plant) -> float:
    """Return the worth of the batches that have drawn their inputs and not yet yielded."""
    return math.fsum(
        scenario.worth_of_batch(name, station.setup, station.lot.batch)
        for name, station in plant.stations.items()
        if station.setup and station.lot.batch
    )


def keep_books(
    scenario: Scenario, plant: Plant, demand: Mapping[str, float], tally: Tally, ordered: Sequence[Purchase]
) -> Period:
    """Close a period of a simulated plant or a real one. Rows are in the file's order, on which no figure depends."""
    period = plant.period
    dealings, sent = dealings_of(scenario, plant, supplied_to(scenario, plant), tally)
    for transfer, ages in sent:
        if transfer.lead:
            order = PlacedOrder(
                period, transfer.period, transfer.period, transfer.quantity, transfer.supplier, True, ages
            )
            plant.shelves[transfer.item].orders += (order,)
    ordered = [*ordered, *(transfer for transfer, _ in sent)]
    plant.purchases = [purchase for purchase in plant.purchases if purchase.ordered_in > period]
    books = [_book_item(scenario, plant, name, demand[name], dealings[name], tally) for name in plant.shelves]
    rows = [row for row, _, _ in books]
    item_costs = [cost for _, cost, _ in books]
    fills = tuple((row.item, fill) for row, _, of_item in books for fill in of_item)
    bought, transport = cost_of_orders([(order, scenario.supplier(order.item, order.supplier)) for order in ordered])
    cost = Cost(*map(math.fsum, zip(*item_costs)))._replace(
        setup=tally.setup_cost,
        production=tally.production_cost,
        purchase=bought,
        overtime=_overtime_cost(scenario, plant, tally.operations),
        transport=transport,
    )
    hours = scenario.length(period)
    plant.period += 1
    plant.hour += hours
    place = {name: number for number, name in enumerate(plant.stations)}
    operations = sorted(tally.operations, key=lambda op: place[op.machine])
    return Period(period, hours, rows, operations, cost, ordered, _stock_change(scenario, rows, ordered), fills)


def _book_item(
    scenario: Scenario, plant: Plant, name: str, demand: float, dealings: Dealings, tally: Tally
) -> tuple[ItemPeriod, Cost, Sequence[Fill]]:
    """Close the item's period. Return its row, what its stock and its shortage have cost, and how its orders fared."""
    period, shelf, item = plant.period, plant.shelves[name], scenario.spec.items[name]
    received = scenario.receipts[name].get(period, 0.0)
    due = [order for order in shelf.orders if order.arrives == period]
    transfers = [order.quantity for order in due if order.is_transfer]
    expired = expired_on_the_way(scenario, plant, name) if due else 0.0
    add_output(scenario, shelf, name, period, tally)
    # A unit that a parent has begun to draw on has left the store, though the parent takes it little by little.
    is_drawn_whole = name in scenario.whole_components
    opened_before = beyond_multiples(shelf.stock, 1.0) if is_drawn_whole else 0.0
    hours = plant.hour, plant.hour + scenario.length(period)
    closing = close_shelf(scenario, shelf, name, period, hours, demand, dealings, tally)
    closing = closing._replace(wasted=closing.wasted + expired) if expired else closing
    opened = beyond_multiples(shelf.stock, 1.0) if is_drawn_whole else 0.0
    row = ItemPeriod(
        period=period,
        item=name,
        demand=demand,
        produced=tally.made[name],
        purchased=math.fsum(order.quantity for order in due if not order.is_transfer),
        consumed=max(0.0, tally.consumed[name] + (opened - opened_before)),
        served_on_time=closing.on_time,
        lost=closing.lost,
        stock=closing.stock - opened,
        backlog=shelf.backlog,
        in_transit=math.fsum(delivery.arrives for delivery in shelf.deliveries),
        wasted=closing.wasted,
        received=received,
        on_order=shelf.on_order(scenario.receipts[name], period + 1),
        transferred_in=math.fsum([*(ramp.quantity for ramp in dealings.brought), *transfers]),
        transferred_out=math.fsum(ramp.quantity for ramp in dealings.sent),
    )
    cost = Cost(
        holding=at(item.holding_cost, period) * closing.held(scenario.spec.holding == "average"),
        backlog=closing.backlog_cost(at(item.backlog_cost or 0.0, period)),
        lost_sales=(item.lost_sale_cost or 0.0) * closing.weighted_loss,
        waste=closing.waste_cost(item.waste_cost, item.disposal_cost),
    )
    return row, cost, closing.fills


def _stock_change(scenario: Scenario, rows: Sequence[ItemPeriod], ordered: Sequence[Purchase]) -> float:
    """Return the change in the worth of what is on hand and under way, less the backlog."""
    values = scenario.unit_values
    changes = (values[row.item] * (row.produced - row.consumed - row.demand + row.lost - row.wasted) for row in rows)
    gains = ((values[order.item] - values.get(order.origin, 0.0)) * order.quantity for order in ordered)
    return math.fsum(changes) + math.fsum(gains)


def _place_orders(plant: Plant, disturbances: Disturbances) -> list[Purchase]:
    """Place the period's orders, and return them. From here on, no plan can change them."""
    period = plant.period
    placed = []
    for order in (order for order in plant.purchases if order.ordered_in == period and order.kind == "purchase"):
        name, due, supplier = order.item, order.period, order.supplier
        arrives = disturbances.scenario.next_delivery(name, supplier, due + disturbances.delay(name, supplier, period))
        plant.shelves[name].orders += (PlacedOrder(period, due, arrives, order.quantity, supplier),)
        placed.append(order._replace(period=arrives, lead=arrives - period))
    return placed


def _overtime_cost(scenario: Scenario, plant: Plant, operations: Sequence[Operation]) -> float:
    cost = 0.0
    for name, machine in sorted(scenario.machines.items()):
        if machine.overtime_cost:
            work = [op for op in operations if op.machine == name]
            begins = plant.hour + scenario.capacity(name, plant.period)
            cost += machine.overtime_cost * overtime_hours(work, plant.period, begins)
    return cost
