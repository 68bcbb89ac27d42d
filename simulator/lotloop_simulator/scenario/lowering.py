"""From a scenario to the planner's problem, before any stock, order or forecast is put into it."""

from __future__ import annotations

from dataclasses import replace

from lotloop_planner.model.holds import Return
from lotloop_planner.model.problem import Problem
from lotloop_planner.model.stock_point import Demand, Flows, Series, StockPoint
from lotloop_planner.model.supplier import Supplier
from lotloop_simulator.scenario.model import Scenario
from lotloop_simulator.scenario.schema import at


def empty_problem(scenario: Scenario, periods: range) -> Problem:
    """Return the plant's network in these periods, with its costs and rules, and with no stock or demand.

    Everything is in the order of its names, so that the order of a file means nothing.
    """
    spec, settings = scenario.spec, scenario.spec.planner
    return Problem(
        period_hours=tuple(map(scenario.length, periods)),
        stock_points={name: _stock_point(scenario, name, periods) for name in sorted(spec.items)},
        processes=scenario.processes,
        machines={name: scenario.machine_in(name, periods) for name in sorted(spec.machines)},
        resources=scenario.resources(periods),
        absences=scenario.absences(periods),
        storage_capacity=spec.storage_capacity,
        model=settings.model,
        slots=settings.slots,
        split=tuple(int(at(settings.split, period)) for period in periods),
        overlap_setups=settings.overlap_setups,
        subtours=settings.subtours,
        average_holding=spec.holding == "average",
        timing=spec.timing,
    )


def _stock_point(scenario: Scenario, name: str, periods: range) -> StockPoint:
    item = scenario.spec.items[name]
    holding_cost = _series(item.holding_cost, periods)
    backlog_cost = None if item.backlog_cost is None else _series(item.backlog_cost, periods)
    demand = Demand((0.0,) * len(periods), backlog_cost=backlog_cost, lost_sale_cost=item.lost_sale_cost)
    if item.safety_cost is None:
        safety_cost = _highest_safety_cost(holding_cost, demand)
    else:
        safety_cost = _series(item.safety_cost, periods)
    return StockPoint(
        name=name,
        demand=demand,
        holding_cost=holding_cost,
        waste_cost=item.waste_cost,
        disposal_cost=item.disposal_cost,
        shelf_life=item.shelf_life,
        max_stock=item.max_stock,
        availability=scenario.availability[name],
        lead_time=item.lead_time,
        hold_hours=item.hold_hours,
        returns=_returns(scenario, name, periods) if item.hold_hours else (),
        suppliers=tuple(_with_days_off(scenario, name, terms, periods) for terms in scenario.suppliers.get(name, ())),
        booked=Flows.none(len(periods)),
        safety_cost=safety_cost,
        target_stock=item.target_stock,
    )


def _returns(scenario: Scenario, name: str, periods: range) -> tuple[Return, ...]:
    """Return the timetable of an output's subcontractors, in hours from the start of these periods."""
    first, last = scenario.opening(periods[0]), scenario.opening(periods[-1] + 1)
    return tuple(Return(sent_by - first, back - first) for sent_by, back in scenario.returns(name, first, last))


def _series(figures: float | list[float], periods: range) -> Series:
    return tuple(at(figures, period) for period in periods)


def _highest_safety_cost(holding_cost: Series, demand: Demand) -> Series:
    """Return twice the holding cost or half the shortage cost, whichever is more. A replan may lower it."""
    shortage_cost = demand.backlog_cost or (demand.lost_sale_cost or 0.0,) * len(holding_cost)
    return tuple(max(2 * held, short / 2) for held, short in zip(holding_cost, shortage_cost))


def _with_days_off(scenario: Scenario, name: str, supplier: Supplier, periods: range) -> Supplier:
    """Return a supplier of the item. One that has days off gets the arrival of an order in each of these periods."""
    if not scenario.working_days_of(name, supplier.name) and not scenario.starts_within(periods[0]):
        return supplier
    arrivals = (scenario.arrival(name, supplier.name, period) for period in periods)
    return replace(supplier, arrivals=tuple(None if due is None else due + 1 - periods[0] for due in arrivals))
