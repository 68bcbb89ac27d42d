"""From the state and the forecast to a `Problem`. This is all that the planner ever sees."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from statistics import fmean

from lotloop_planner.api import design_wheels, may_lose_to_a_rule
from lotloop_planner.model.machine import Lot, Machine
from lotloop_planner.model.movements import by_period
from lotloop_planner.model.orders import Order, within
from lotloop_planner.model.plan import HEURISTICS
from lotloop_planner.model.policy import Wheel
from lotloop_planner.model.presolve import without_slack_limits
from lotloop_planner.model.problem import Problem
from lotloop_planner.model.ramps import Ramp
from lotloop_planner.model.rounding import TICK
from lotloop_planner.model.stock_point import Flows, Series, StockPoint
from lotloop_planner.model.supply import supplies
from lotloop_planner.model.terminal_value import with_first_setups_spread, with_terminal_values
from lotloop_simulator.demand.forecast import forecaster, last_foreseen, with_orders
from lotloop_simulator.plant.state import Shelf, Station
from lotloop_simulator.rolling.change_costs import with_change_costs, with_last_plan
from lotloop_simulator.rolling.heuristics import spreads, with_policy
from lotloop_simulator.rolling.horizon import cycle_to_look_ahead, horizon, with_look_ahead
from lotloop_simulator.rolling.safety import safety_stocks
from lotloop_simulator.rolling.safety_costs import with_safety_costs
from lotloop_simulator.rolling.state import State
from lotloop_simulator.rolling.uncertainty import Uncertainty
from lotloop_simulator.scenario.lowering import empty_problem
from lotloop_simulator.scenario.model import Scenario

SEASON = 52  # periods over which a wheel's demand is averaged
VALUED_CYCLES = 2  # stock at the end is valued for so many cycles of lots, so a limit on it counts until then

Forecasts = dict[str, list[float]]  # by item and period, without firm orders and rush orders


def replanning_problem(scenario: Scenario, state: State, periods: range, cycle: int | None = None) -> Problem:
    """Return the problem that a replan solves.

    Beyond these periods, demand is taken to go on at their mean, for a `cycle` of lots.
    """
    forecasts = _forecasts(scenario, state, periods)
    rates = {name: fmean(figures) for name, figures in forecasts.items()}
    problem = _problem(scenario, state, periods, forecasts)
    cheapest_supplies = supplies(problem, rates)

    if cycle is None:
        cycle = cycle_to_look_ahead(scenario, periods, cheapest_supplies)
    planned_periods = with_look_ahead(scenario, periods, cycle)
    look_ahead = len(planned_periods) - len(periods)
    if look_ahead:
        forecasts = {name: figures + [rates[name]] * look_ahead for name, figures in forecasts.items()}
        problem = replace(_problem(scenario, state, planned_periods, forecasts), look_ahead=look_ahead)

    valued_periods = {name: VALUED_CYCLES * supply.cycle for name, supply in cheapest_supplies.items()}
    problem = without_slack_limits(problem, valued_periods)
    problem = with_last_plan(scenario, state, problem)
    problem = with_safety_costs(scenario, state, problem, forecasts, forecast_spreads)

    periods_after = last_foreseen(scenario) - planned_periods[-1]
    is_open = scenario.spec.rolling.horizon_end == "open"
    if scenario.spec.planner.objective == "expected":
        periods_left = periods_after if is_open else 0
        risks = Uncertainty(scenario, state, problem, forecasts, periods_left, buffers_parts=True)
        problem = risks.priced(replans=True)
    problem = with_change_costs(scenario, state, problem)
    if scenario.spec.planner.engine not in HEURISTICS:
        problem = with_first_setups_spread(problem, rates, periods_after)
    problem = _with_inputs_of_rules(scenario, state, problem, forecasts, periods_after)
    return with_terminal_values(problem, rates, periods_after, is_open)


def single_problem(scenario: Scenario, state: State, periods: range) -> Problem:
    """Return the problem of a plan that is made once."""
    forecasts = _forecasts(scenario, state, periods)
    problem = _problem(scenario, state, periods, forecasts)
    problem = with_safety_costs(scenario, state, problem, forecasts, forecast_spreads)
    if scenario.spec.planner.objective == "expected":
        problem = Uncertainty(scenario, state, without_slack_limits(problem), forecasts).priced(replans=False)
    problem = _with_inputs_of_rules(scenario, state, problem, forecasts, periods_after=0)
    return replace(problem, best_effort=False)


def _with_inputs_of_rules(
    scenario: Scenario, state: State, problem: Problem, forecasts: Forecasts, periods_after: float
) -> Problem:
    """Add what the scenario's rule needs to know, or what the rules need that a first search must be no worse than."""
    engine = scenario.spec.planner.engine
    is_first_search = engine in ("auto", "search") and not state.issued
    has_rivals = is_first_search and may_lose_to_a_rule(problem, scenario.spec.planner.effort)
    if has_rivals or engine in ("reorder_point", "wheel", "plugin"):
        problem = with_policy(scenario, state, problem, forecasts, periods_after)
    if has_rivals or engine == "wheel":
        problem = replace(problem, policy=replace(problem.policy, wheels=_wheels(scenario)))
    return problem


def forecast_spreads(scenario: Scenario) -> Mapping[str, float]:
    """Return the standard deviation of each item's forecast error for a period, as far as it is known at the start."""
    if "spreads" not in scenario.worked_out:
        state = State.opening(scenario)
        periods = horizon(scenario, 1, scenario.spec.rolling.periods)
        forecasts = _forecasts(scenario, state, periods)
        problem = _problem(scenario, state, periods, forecasts)
        scenario.worked_out["spreads"] = spreads(scenario, state, problem, forecasts)
    return scenario.worked_out["spreads"]


def _wheels(scenario: Scenario) -> dict[str, Wheel]:
    """Return the machines' wheels. They are worked out once, from the forecast at the start of the run."""
    if "wheels" not in scenario.worked_out:
        state = State.opening(scenario)
        periods = horizon(scenario, 1, min(scenario.periods, SEASON))
        forecasts = _forecasts(scenario, state, periods)
        problem = _problem(scenario, state, periods, forecasts)
        problem = with_policy(scenario, state, problem, forecasts, periods_after=0)
        machines = sorted(scenario.spec.machines.items())
        given_wheels = {name: tuple(map(tuple, machine.wheel)) for name, machine in machines if machine.wheel}
        scenario.worked_out["wheels"] = design_wheels(problem, given_wheels)
    return scenario.worked_out["wheels"]


def uncertainty(scenario: Scenario, state: State, periods: range) -> Uncertainty:
    """Return how far these periods may stray from a plan that is made once."""
    forecasts = _forecasts(scenario, state, periods)
    return Uncertainty(scenario, state, _problem(scenario, state, periods, forecasts), forecasts)


def build_problem(scenario: Scenario, state: State, periods: range) -> Problem:
    """Return the problem of these periods as they are forecast, with nothing after them."""
    return _problem(scenario, state, periods, _forecasts(scenario, state, periods))


def _forecasts(scenario: Scenario, state: State, periods: range) -> Forecasts:
    return {
        name: forecaster(scenario, state.chance, name).forecast(state.memories[name], periods)
        for name in sorted(scenario.spec.items)
    }


def _problem(scenario: Scenario, state: State, periods: range, forecasts: Forecasts) -> Problem:
    """Return the scenario's network, filled with the plant's state and these forecasts."""
    network = empty_problem(scenario, periods)
    safety = safety_stocks(scenario, state, periods)
    stock_points = {
        name: _stock_point_now(scenario, state, item, periods, forecasts[name], safety[name])
        for name, item in network.stock_points.items()
    }
    machines = {name: _machine_now(scenario, state, machine) for name, machine in network.machines.items()}
    return replace(network, stock_points=stock_points, machines=machines, best_effort=True)


def _stock_point_now(
    scenario: Scenario, state: State, item: StockPoint, periods: range, forecast: list[float], safety_stock: Series
) -> StockPoint:
    """Return the stock point with what is on its shelf, what is on its way, and what customers will ask of it."""
    name = item.name
    shelf = state.plant.shelves[name]
    on_hold = tuple(ramp.later(-state.plant.hour) for ramp in shelf.on_hold)
    rush_orders = state.rush.get(name, {})
    forecast = with_orders(scenario, name, periods, forecast)
    quantities = tuple(quantity + rush_orders.get(period, 0.0) for period, quantity in zip(periods, forecast))
    return replace(
        item,
        demand=replace(
            item.demand, quantities=quantities, backlog=shelf.backlog, orders=_orders(scenario, state, name, periods)
        ),
        booked=_booked(scenario, name, shelf, periods, on_hold),
        stock=shelf.stock,
        waiting=_waiting(scenario, state, name),
        ages=shelf.ages,
        spoiled=shelf.spoiled,
        on_hold=on_hold,
        in_transit=tuple((order.arrives + 1 - periods[0], order.ages) for order in shelf.orders if order.ages),
        safety_stock=safety_stock,
    )


def _orders(scenario: Scenario, state: State, name: str, periods: range) -> tuple[Order, ...]:
    """Return the item's orders that are overdue or fall due in these periods, if any has terms of its own."""
    if name not in scenario.orders_with_terms:
        return ()
    shelf = state.plant.shelves[name]
    due = (order for period in periods for order in scenario.orders_due(name, period))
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


def _machine_now(scenario: Scenario, state: State, machine: Machine) -> Machine:
    """Return the machine with its setup, its lot and its outages still to come, in hours from now."""
    name = machine.name
    station = state.plant.stations[name]
    now = state.plant.hour
    down_until = max(0.0, station.down_until - now)
    outages = tuple(
        replace(outage, earliest=outage.earliest - now, latest=outage.latest - now)
        for outage in machine.outages
        if outage.name not in station.served
    )
    return replace(
        machine,
        outages=outages,
        setup=station.setup,
        lot=_lot_under_way(scenario, name, station),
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
