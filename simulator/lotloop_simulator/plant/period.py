"""One period of the plant: machines work, goods arrive, parents and customers draw on stock, and cost is booked."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import simpy

from lotloop_planner.model.plan import Cost, Operation, Purchase
from lotloop_planner.model.problem import tolerance
from lotloop_planner.model.stock import Balance, close_period
from lotloop_simulator.plant.disturbances import Disturbances
from lotloop_simulator.plant.machine import Floor, MachineAtWork, Tally, close_abandoned_lot
from lotloop_simulator.plant.state import Delivery, Plant
from lotloop_simulator.scenario.model import Scenario
from lotloop_simulator.scenario.schema import at

PATIENCE = 8  # passes over a period, after which parents draw only on what it opened with


class ItemPeriod(NamedTuple):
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
    in_transit: float


class Period(NamedTuple):
    number: int
    hours: float
    items: list[ItemPeriod]
    operations: list[Operation]
    cost: Cost


def hand_over(scenario: Scenario, plant: Plant, operations: Sequence[Operation], purchases: Sequence[Purchase]) -> None:
    """Put a new plan in the place of what is left of the old one."""
    plant.purchases = list(purchases)
    for name, station in plant.stations.items():
        station.queue = [op for op in operations if op.machine == name]
        if station.setup:
            item = scenario.spec.items[station.setup]
            if released := close_abandoned_lot(station, item.availability):
                plant.shelves[station.setup].deliveries.append(Delivery(plant.period + item.lead_time, 0.0, released))


def work_period(plant: Plant, demand: Mapping[str, float], disturbances: Disturbances) -> Period:
    scenario, period = disturbances.scenario, plant.period
    bought = dict.fromkeys(plant.shelves, 0.0)
    for purchase in plant.purchases:
        bought[purchase.item] += purchase.quantity if purchase.period == period else 0.0
    plant.purchases = [purchase for purchase in plant.purchases if purchase.period > period]
    tally = _work(plant, bought, disturbances)

    rows, holding, late, lost_sales, purchases = [], 0.0, 0.0, 0.0, 0.0
    for name, shelf in plant.shelves.items():
        item = scenario.spec.items[name]
        if tally.made[name] or tally.released[name]:
            shelf.deliveries.append(Delivery(period + item.lead_time, tally.made[name], tally.released[name]))
        arrives = bought[name] + sum(d.arrives for d in shelf.deliveries if d.period == period)
        released = bought[name] + sum(d.released for d in shelf.deliveries if d.period == period)
        shelf.deliveries = [delivery for delivery in shelf.deliveries if delivery.period > period]
        opening, loses_sales = Balance(shelf.stock, shelf.waiting, shelf.backlog), item.lost_sale_cost is not None
        closing = close_period(opening, demand[name], arrives, released, tally.consumed[name], loses_sales)
        shelf.stock, shelf.waiting, shelf.backlog = closing.free, closing.waiting, closing.backlog

        holding += at(item.holding_cost, period) * closing.held(scenario.spec.holding == "average")
        late += at(item.backlog_cost or 0.0, period) * shelf.backlog
        lost_sales += (item.lost_sale_cost or 0.0) * closing.lost
        purchases += (item.buy_cost or 0.0) * bought[name]
        flows = (demand[name], tally.made[name], bought[name], tally.consumed[name], closing.on_time, closing.lost)
        rows.append(
            ItemPeriod(
                period, name, *flows, closing.stock, shelf.backlog, sum((d.arrives for d in shelf.deliveries), 0.0)
            )
        )
    plant.period, plant.hour = period + 1, plant.hour + scenario.length(period)
    cost = Cost(tally.setup_cost, holding, late, lost_sales, tally.production_cost, purchases)
    order = {name: number for number, name in enumerate(plant.stations)}
    return Period(
        period, scenario.length(period), rows, sorted(tally.operations, key=lambda op: order[op.machine]), cost
    )


def _work(plant: Plant, bought: Mapping[str, float], disturbances: Disturbances) -> Tally:
    """What arrives in a period may be used at any hour of it. If parents drew too much, it is run again with less."""
    scenario, allowance, passes = disturbances.scenario, dict[str, float](), 0
    while True:
        end = plant.hour + scenario.length(plant.period)
        floor = Floor(simpy.Environment(plant.hour), disturbances, plant.period, plant.hour, end, allowance)
        machines = [MachineAtWork(floor, name, station.copy()) for name, station in plant.stations.items()]
        floor.env.run()
        passes, tally, overdrawn = passes + 1, floor.tally, False
        for name, drawn in tally.consumed.items():
            shelf = plant.shelves[name]
            certain = shelf.stock + bought[name] + sum(d.released for d in shelf.deliveries if d.period == plant.period)
            there = certain + (0.0 if scenario.spec.items[name].lead_time else tally.released[name])
            if drawn > there + 10 * tolerance(drawn) and allowance.get(name) != certain:
                allowance[name], overdrawn = there if passes < PATIENCE else certain, True
        if not overdrawn:
            plant.stations = {machine.name: machine.station for machine in machines}
            return tally
