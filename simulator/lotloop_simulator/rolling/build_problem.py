"""From the state and the forecast to a `Problem`. This is all that the planner ever sees."""

from __future__ import annotations

import math
from dataclasses import replace
from statistics import fmean

from lotloop_planner.api import design_wheels, may_lose_to_a_rule
from lotloop_planner.model.machine import Lot, Machine
from lotloop_planner.model.movements import by_period
from lotloop_planner.model.plan import HEURISTICS
from lotloop_planner.model.policy import Wheel
from lotloop_planner.model.presolve import without_slack_limits
from lotloop_planner.model.problem import Problem
from lotloop_planner.model.rounding import TICK
from lotloop_planner.model.stock_point import Flows, Series, StockPoint
from lotloop_planner.model.supply import supplies
from lotloop_planner.model.terminal_value import with_first_setups_spread, with_terminal_values
from lotloop_simulator.demand.forecast import forecaster, last_foreseen, with_orders
from lotloop_simulator.plant.state import Station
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


def replanning_problem(scenario: Scenario, state: State, periods: range, cycle: int | None = None) -> Problem:
    """What a replan solves. Beyond these periods, demand is taken to go on at their mean, for a `cycle` of lots."""
    forecasts = _forecasts(scenario, state, periods)
    rates = {name: fmean(figures) for name, figures in forecasts.items()}
    problem = _problem(scenario, state, periods, forecasts)
    found = supplies(problem, rates)
    # Stock at the end is valued for two cycles, so a limit counts until then.
    beyond = {name: 2 * supply.cycle for name, supply in found.items()}
    cycle = cycle_to_look_ahead(scenario, periods, found) if cycle is None else cycle
    planned_periods = with_look_ahead(scenario, periods, cycle)
    if more := len(planned_periods) - len(periods):
        forecasts = {name: figures + [rates[name]] * more for name, figures in forecasts.items()}
        problem = replace(_problem(scenario, state, planned_periods, forecasts), look_ahead=more)
    problem = with_last_plan(scenario, state, without_slack_limits(problem, beyond))
    problem = with_safety_costs(scenario, state, problem, forecasts)
    after = last_foreseen(scenario) - planned_periods[-1]
    is_open = scenario.spec.rolling.horizon_end == "open"
    if scenario.spec.planner.objective == "expected":
        risks = Uncertainty(scenario, state, problem, forecasts, after if is_open else 0, buffers_parts=True)
        problem = risks.priced(replans=True)
    problem = with_change_costs(scenario, state, problem)
    if scenario.spec.planner.engine not in HEURISTICS:
        problem = with_first_setups_spread(problem, rates, after)
    return with_terminal_values(_for_a_rule(scenario, state, problem, forecasts, after), rates, after, is_open)


def single_problem(scenario: Scenario, state: State, periods: range) -> Problem:
    """What is solved for a plan that is made once."""
    forecasts = _forecasts(scenario, state, periods)
    problem = with_safety_costs(scenario, state, _problem(scenario, state, periods, forecasts), forecasts)
    if scenario.spec.planner.objective == "expected":
        problem = Uncertainty(scenario, state, without_slack_limits(problem), forecasts).priced(replans=False)
    return replace(_for_a_rule(scenario, state, problem, forecasts, 0), best_effort=False)


def _for_a_rule(
    scenario: Scenario, state: State, problem: Problem, forecasts: dict[str, list[float]], after: float
) -> Problem:
    """With what the scenario's rule needs to know, or the rules that a first search must be no worse than."""
    engine, effort = scenario.spec.planner.engine, scenario.spec.planner.effort
    has_rivals = engine in ("auto", "search") and not state.issued and may_lose_to_a_rule(problem, effort)
    if engine not in ("reorder_point", "wheel", "plugin") and not has_rivals:
        return problem
    problem = with_policy(scenario, state, problem, forecasts, after)
    if engine != "wheel" and not has_rivals:
        return problem
    return replace(problem, policy=replace(problem.policy, wheels=wheels(scenario)))


def forecast_spreads(scenario: Scenario) -> dict[str, float]:
    """The standard deviation of each item's forecast error for a period, as far as it is known at the start."""
    state, periods = State.opening(scenario), horizon(scenario, 1, scenario.spec.rolling.periods)
    forecasts = _forecasts(scenario, state, periods)
    return spreads(scenario, state, _problem(scenario, state, periods, forecasts), forecasts)


def wheels(scenario: Scenario) -> dict[str, Wheel]:
    """Worked out once, from the forecast at the start of the run."""
    if "wheels" not in scenario.worked_out:
        state, periods = State.opening(scenario), horizon(scenario, 1, min(scenario.periods, SEASON))
        forecasts = _forecasts(scenario, state, periods)
        problem = with_policy(scenario, state, _problem(scenario, state, periods, forecasts), forecasts, 0)
        given = {
            name: tuple(map(tuple, own.wheel)) for name, own in sorted(scenario.spec.machines.items()) if own.wheel
        }
        scenario.worked_out["wheels"] = design_wheels(problem, given)
    return scenario.worked_out["wheels"]


def uncertainty(scenario: Scenario, state: State, periods: range) -> Uncertainty:
    """How far these periods may stray from a plan that is made once."""
    forecasts = _forecasts(scenario, state, periods)
    return Uncertainty(scenario, state, _problem(scenario, state, periods, forecasts), forecasts)


def build_problem(scenario: Scenario, state: State, periods: range) -> Problem:
    """These periods as forecast, with nothing after them."""
    return _problem(scenario, state, periods, _forecasts(scenario, state, periods))


def _forecasts(scenario: Scenario, state: State, periods: range) -> dict[str, list[float]]:
    forecasts = {}
    for name in sorted(scenario.spec.items):
        forecasts[name] = forecaster(scenario, state.chance, name).forecast(state.memories[name], periods)
    return forecasts


def _problem(scenario: Scenario, state: State, periods: range, forecasts: dict[str, list[float]]) -> Problem:
    """Return the scenario's network, filled with the plant's state and these forecasts."""
    network = empty_problem(scenario, periods)
    floors = safety_stocks(scenario, state, periods)
    stock_points = {
        name: _filled(scenario, state, item, periods, forecasts[name], floors[name])
        for name, item in network.stock_points.items()
    }
    machines = {name: _as_it_stands(scenario, state, machine) for name, machine in network.machines.items()}
    return replace(network, stock_points=stock_points, machines=machines, best_effort=True)


def _filled(
    scenario: Scenario, state: State, item: StockPoint, periods: range, forecast: list[float], floors: Series
) -> StockPoint:
    name = item.name
    shelf, rush = state.plant.shelves[name], state.rush.get(name, {})
    booked = Flows.none(len(periods))
    supplied = [*scenario.receipts[name].items(), *((o.arrives, o.quantity) for o in shelf.orders_as_known(periods[0]))]
    for period, arrives, released in [*shelf.deliveries, *((due, quantity, quantity) for due, quantity in supplied)]:
        if period in periods:
            booked.arrives[period - periods[0]] += arrives
            booked.released[period - periods[0]] += released
    on_hold = tuple(ramp.later(-state.plant.hour) for ramp in shelf.on_hold)
    for ramp in on_hold:
        for period, part in by_period(ramp, scenario.plant_clock(periods).starts):
            booked.released[period - 1] += part.quantity
    forecast = with_orders(scenario, name, periods, forecast)
    waiting = shelf.waiting
    if scenario.availability[name] != "immediate":
        stations = ((machine, station) for machine, station in state.plant.stations.items() if station.setup == name)
        waiting += math.fsum(_lot(scenario, machine, station).waiting - station.held for machine, station in stations)
    quantities = tuple(quantity + rush.get(period, 0.0) for period, quantity in zip(periods, forecast))
    return replace(
        item,
        demand=replace(item.demand, quantities=quantities, backlog=shelf.backlog),
        booked=booked,
        stock=shelf.stock,
        waiting=max(0.0, waiting),
        ages=shelf.ages,
        spoiled=shelf.spoiled,
        on_hold=on_hold,
        safety_stock=floors,
    )


def _as_it_stands(scenario: Scenario, state: State, machine: Machine) -> Machine:
    name = machine.name
    station, now = state.plant.stations[name], state.plant.hour
    down_until = max(0.0, station.down_until - now)
    return replace(
        machine,
        outages=tuple(
            replace(outage, earliest=outage.earliest - now, latest=outage.latest - now)
            for outage in machine.outages
            if outage.name not in station.served
        ),
        setup=station.setup,
        lot=_lot(scenario, name, station),
        down_until=down_until,
        free_from=down_until,
        was_running=was_running(scenario, state, name),
    )


def _lot(scenario: Scenario, machine: str, station: Station) -> Lot:
    """Return the lot under way. Batches are counted as planned, and a whole lot as what scrap has left of it."""
    lot = station.lot
    if not station.setup or scenario.availability[station.setup] != "lot":
        return lot
    half_made = lot.waiting - scenario.finished_part(machine, station.setup, lot)
    return replace(lot, waiting=station.held + half_made)


def was_running(scenario: Scenario, state: State, name: str) -> bool:
    """Only the reorder point asks, so as to finish the order."""
    if scenario.spec.planner.engine != "reorder_point" or not state.issued:
        return False
    plant, operations = state.plant, state.issued.plan.operations
    last = next((op for op in reversed(operations) if op.machine == name and op.period < plant.period), None)
    if last is None or last.kind != "run":
        return False
    opened = plant.hour - sum(map(scenario.length, range(last.period, plant.period)))
    return last.end >= opened + scenario.capacity(name, last.period) - TICK
