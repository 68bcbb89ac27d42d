"""From the state and the forecast to a `Problem`. This is all that the planner ever sees."""

from __future__ import annotations

from dataclasses import replace

from lotloop_planner.model.machine import Lot, Machine
from lotloop_planner.model.movements import by_period
from lotloop_planner.model.orders import Order, within
from lotloop_planner.model.problem import Problem
from lotloop_planner.model.ramps import Ramp
from lotloop_planner.model.rounding import TICK
from lotloop_planner.model.stock_point import Flows, Series, StockPoint
from lotloop_simulator.demand.forecast import forecaster, with_orders
from lotloop_simulator.plant.state import Shelf, Station
from lotloop_simulator.rolling.safety import safety_stocks
from lotloop_simulator.rolling.state import State
from lotloop_simulator.rolling.work_orders import as_firm_lots
from lotloop_simulator.scenario.customers import orders_of, usual_shares
from lotloop_simulator.scenario.lowering import empty_problem
from lotloop_simulator.scenario.model import Scenario

Forecasts = dict[str, list[float]]  # by item and period, without firm orders and rush orders


def build_problem(scenario: Scenario, state: State, periods: range) -> Problem:
    """Return the problem of these periods as they are forecast, with nothing after them."""
    return problem_with(scenario, state, periods, forecasts_for(scenario, state, periods))


def forecasts_for(scenario: Scenario, state: State, periods: range) -> Forecasts:
    """Return what each item's method forecasts for these periods."""
    return {
        name: forecaster(scenario, state.chance, name).forecast(state.memories[name], periods)
        for name in sorted(scenario.spec.items)
    }


def problem_with(scenario: Scenario, state: State, periods: range, forecasts: Forecasts) -> Problem:
    """Return the scenario's network, filled with the plant's state and these forecasts."""
    network = empty_problem(scenario, periods)
    safety = safety_stocks(scenario, state, periods)
    stock_points = {
        name: _stock_point_now(scenario, state, item, periods, forecasts[name], safety[name])
        for name, item in network.stock_points.items()
    }
    machines = {name: _machine_now(scenario, state, machine, periods) for name, machine in network.machines.items()}
    return replace(network, stock_points=stock_points, machines=machines, best_effort=True)


def _stock_point_now(
    scenario: Scenario, state: State, item: StockPoint, periods: range, forecast: list[float], safety_stock: Series
) -> StockPoint:
    """Return the stock point with what is on its shelf, what is on its way, and what customers will ask of it."""
    name = item.name
    shelf = state.plant.shelves[name]
    on_hold = tuple(ramp.later(-state.plant.hour) for ramp in shelf.on_hold)
    rush_orders = state.rush.get(name, {})
    forecast = [scenario.share_left(periods[0]) * forecast[0], *forecast[1:]]
    forecast = with_orders(scenario, name, periods, forecast)
    quantities = tuple(quantity + rush_orders.get(period, 0.0) for period, quantity in zip(periods, forecast))
    orders = _orders(scenario, state, name, periods, quantities)
    return replace(
        item,
        demand=replace(item.demand, quantities=quantities, backlog=shelf.backlog, orders=orders),
        booked=_booked(scenario, name, shelf, periods, on_hold),
        stock=shelf.stock,
        waiting=_waiting(scenario, state, name),
        ages=shelf.ages,
        spoiled=shelf.spoiled,
        on_hold=on_hold,
        in_transit=tuple((order.arrives + 1 - periods[0], order.ages) for order in shelf.orders if order.ages),
        safety_stock=safety_stock,
    )


def _orders(scenario: Scenario, state: State, name: str, periods: range, quantities: Series) -> tuple[Order, ...]:
    """Return the item's orders that are overdue or fall due in these periods, if any has terms of its own."""
    if name not in scenario.orders_with_terms:
        return ()
    shelf = state.plant.shelves[name]
    split = usual_shares(scenario, name, periods[0])
    by_period = (orders_of(scenario, name, period, asked, split) for period, asked in zip(periods, quantities))
    due = (order for orders in by_period for order in orders)
    orders = (*within(shelf.overdue, shelf.backlog), *due)
    shifted = tuple(order.shifted(1 - periods[0], -scenario.opening(periods[0])) for order in orders)
    return shifted if any(order.has_terms for order in shifted) else ()


def _booked(scenario: Scenario, name: str, shelf: Shelf, periods: range, on_hold: tuple[Ramp, ...]) -> Flows:
    """Return what is sure to come of an item: output in transit, open orders, and releases from a hold."""
    booked = Flows.none(len(periods))
    first = periods[0]
    for period, arrives, released in shelf.deliveries:
        if period in periods:
            booked.arrives[period - first] += arrives
            booked.released[period - first] += released
    open_orders = [(order.arrives, order.quantity) for order in shelf.orders_as_known(first)]
    for period, quantity in [*scenario.receipts[name].items(), *open_orders]:
        if period in periods:
            booked.arrives[period - first] += quantity
            booked.released[period - first] += quantity
    for ramp in on_hold:
        for period, part in by_period(ramp, scenario.plant_clock(periods).starts):
            booked.released[period - 1] += part.quantity
    return booked


def _waiting(scenario: Scenario, state: State, name: str) -> float:
    """Return how much of an item waits to be released, with its lots under way counted as the planner counts them."""
    waiting = state.plant.shelves[name].waiting
    if scenario.availability[name] != "immediate":
        for machine, process in scenario.makers[name]:
            if (station := state.plant.stations[machine]).setup == process:
                half_made = _lot_under_way(scenario, machine, station).waiting - station.held
                waiting += scenario.processes[process].outputs[name] * half_made
    return max(0.0, waiting)


def _machine_now(scenario: Scenario, state: State, machine: Machine, periods: range) -> Machine:
    """Return the machine with its setup, its lot and its outages still to come, in hours from now."""
    name = machine.name
    station = state.plant.stations[name]
    now = state.plant.hour
    opens = scenario.hours_gone(name, state.plant.period)
    down_until = max(opens, station.down_until - now)
    outages = tuple(
        replace(outage, earliest=outage.earliest - now, latest=outage.latest - now)
        for outage in machine.outages
        if outage.name not in station.served
    )
    return replace(
        machine,
        outages=outages,
        firm=machine.firm + as_firm_lots(state.work_orders, name, periods),
        setup=station.setup,
        lot=_lot_under_way(scenario, name, station),
        opens=opens,
        down_until=down_until,
        since_cleaning=station.since_cleaning,
        free_from=down_until,
        was_running=_was_running(scenario, state, name),
    )


def _lot_under_way(scenario: Scenario, machine: str, station: Station) -> Lot:
    """Return the lot under way. Batches are counted as planned, and a whole lot as what scrap has left of it."""
    lot = station.lot
    if not station.setup or scenario.availability[station.setup] != "lot":
        return lot
    half_made = lot.waiting - scenario.finished_part(machine, station.setup, lot)
    return replace(lot, waiting=station.held + half_made)


def _was_running(scenario: Scenario, state: State, machine: str) -> bool:
    """Return whether the last plan had the machine running when its hours ran out.

    Only the reorder point asks, so as to finish the order. For any other engine the answer is no.
    """
    if scenario.spec.planner.engine != "reorder_point" or not state.issued:
        return False
    plant = state.plant
    latest_first = reversed(state.issued.plan.operations)
    last = next((op for op in latest_first if op.machine == machine and op.period < plant.period), None)
    if last is None or last.kind != "run":
        return False
    period_start = plant.hour - sum(map(scenario.length, range(last.period, plant.period)))
    return last.end >= period_start + scenario.capacity(machine, last.period) - TICK
