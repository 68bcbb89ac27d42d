"""What Lotloop understood of a scenario, the load on each machine, and what looks wrong though it is allowed."""

from __future__ import annotations

import json
from collections.abc import Iterator
from datetime import date, timedelta
from statistics import fmean
from typing import Any

from lotloop.errors import listed
from lotloop.files.records.reading import has_records, read_records
from lotloop.files.scenario import Scenario
from lotloop.refusals import opening_problem, refuse_unrunnable
from lotloop_planner.model.machine import Machine
from lotloop_planner.model.supply import supplies
from lotloop_simulator.chance import Chance
from lotloop_simulator.demand.actual import expected, without_orders
from lotloop_simulator.demand.forecast import is_replayed, starts_without_a_past, way, with_orders
from lotloop_simulator.demand.stockouts import unlikely_zeros
from lotloop_simulator.rolling.safety import usual_safety_stocks
from lotloop_simulator.scenario.schema import Distribution, Method, at

MOST_RUNS = 5  # of zeros, that get a warning each
SAMPLE = 2_000  # periods over which means are taken


def review(scenario: Scenario) -> dict[str, Any]:
    refuse_unrunnable(scenario)
    periods = range(1, min(scenario.periods, SAMPLE) + 1)
    means = {name: _mean_demand(scenario, name, periods) for name in scenario.spec.items}
    hours = {name: fmean(scenario.capacity(name, period) for period in periods) for name in scenario.machines}
    needed = _run_hours(scenario, means, hours)
    machines = {
        name: {
            "items": len(m.makes),
            "hours": hours[name],
            "overtime": fmean(scenario.overtime(name, period) for period in periods),
            "run_hours": needed[name],
            "load": needed[name] / hours[name] if hours[name] else None,
        }
        for name, m in scenario.machines.items()
    }
    warnings = [*_item_warnings(scenario, means), *_calendar_warnings(scenario), *_history_warnings(scenario)]
    warnings += _outage_warnings(scenario)
    for name, machine in scenario.machines.items():
        warnings += (
            f"{name}: {warning}" for warning in _machine_warnings(scenario, machine, machines[name]["load"], periods)
        )
    listed_items = set(scenario.items)
    items = {
        name: _described(scenario, name) | {"mean_demand": mean} for name, mean in means.items() if name in listed_items
    }
    facts = {"valid": True, "name": scenario.name, "periods": scenario.periods, "items": items, "machines": machines}
    facts["history"] = scenario.history and scenario.history.totals()
    warnings += read_records(scenario).notices if has_records(scenario) else []
    return facts | {"warnings": warnings, "notices": list(scenario.notices)}


def _mean_demand(scenario: Scenario, name: str, periods: range) -> float:
    given = scenario.spec.items[name].demand
    usual = (
        expected(given, t) if isinstance(given, Distribution) else without_orders(scenario, Chance(0), name, t)
        for t in periods
    )
    return fmean(with_orders(scenario, name, periods, list(usual)))


def _described(scenario: Scenario, name: str) -> dict[str, str]:
    item, method = scenario.spec.items[name], way(scenario, name)
    source = "history" if is_replayed(scenario, name) else "known" if item.demand or item.orders else "none"
    return {
        "demand": item.demand.distribution if isinstance(item.demand, Distribution) else source,
        "forecast": method.method if isinstance(method, Method) else "given",
        "shortage": "backlog"
        if item.backlog_cost is not None or item.fill_rate
        else "lost"
        if item.lost_sale_cost is not None
        else "not allowed",
    }


def _run_hours(scenario: Scenario, means: dict[str, float], hours: dict[str, float]) -> dict[str, float]:
    """Mean demand, with what parents draw, shared out so that machines are loaded evenly."""
    gross: dict[str, float] = {}  # by process
    for name, quantity in scenario.materials.gross_requirements(means).items():
        process = scenario.materials.process_of(name)
        gross[process] = max(gross.get(process, 0.0), quantity / scenario.processes[process].outputs[name])
    makers = {name: [m for m in scenario.machines.values() if name in m.makes and hours[m.name]] for name in gross}
    needed, parts = dict.fromkeys(hours, 0.0), 50
    for count in sorted({len(able) for able in makers.values()} - {0}):
        for name in [name for name in gross if len(makers[name]) == count] * parts:
            more = {machine.name: gross[name] / parts / machine.makes[name].rate for machine in makers[name]}
            chosen = min(more, key=lambda machine: (needed[machine] + more[machine]) / hours[machine])
            needed[chosen] += more[chosen]
    return needed


def _item_warnings(scenario: Scenario, means: dict[str, float]) -> Iterator[str]:
    spec = scenario.spec
    made = {name for name, makers in scenario.makers.items() if makers}
    used = {name for process in scenario.processes.values() for name in process.inputs}
    used |= {name for name in means if means[name]} | {order.item for order in spec.today.orders}
    for _ in {place.site for place in scenario.sites.places.values()}:
        used |= {route.origin for route in scenario.sites.routes if route.destination in used}
    by_products = {name for process in spec.processes.values() for name in list(process.outputs)[1:]}
    policy, supply = spec.rolling, supplies(opening_problem(scenario), means)
    is_closed, safety = policy.horizon_end == "closed", usual_safety_stocks(scenario)
    doubts: dict[str, list[str]] = {}
    for name in scenario.items:
        item = spec.items[name]
        holding = at(item.holding_cost, 1)
        shortage = item.lost_sale_cost if item.backlog_cost is None else at(item.backlog_cost, 1)
        has_no_source = name in used and name not in made and name not in scenario.suppliers
        for doubt, holds in {
            "is needed, but no machine makes it and it has no supplier or buy_cost": has_no_source
            and not item.receipts,
            "has only its stock and receipts, as no machine makes it and it has no supplier": has_no_source
            and bool(item.receipts),
            "has no demand and is no component": name not in used and name not in by_products,
            "is a by-product that nothing uses, so it will pile up; give it a disposal_cost": name in by_products
            and name not in used
            and item.disposal_cost is None
            and not item.shelf_life,
            "has no holding_cost, so any amount of stock is free": not holding and name in used and not item.shelf_life,
            "costs less to be short of than to hold": shortage is not None and shortage < holding,
            "has no backlog_cost or lost_sale_cost, so a run books nothing for being short of it": shortage is None
            and not item.fill_rate
            and (isinstance(item.demand, Distribution) or is_replayed(scenario, name)),
            "costs more to make or buy than to lose the sale, so it is never supplied": name in supply
            and item.lost_sale_cost is not None
            and item.lost_sale_cost < supply[name].unit_cost,
            "is best made in lots that outlast the horizon; lengthen it, or set rolling.horizon_end to open": is_closed
            and name in supply
            and supply[name].cycle > policy.periods,
            "has safety_periods, so its safety_stock is not used": item.safety_periods is not None
            and bool(item.safety_stock),
            "has a supplier with working_days, which count only where a period is a day": bool(
                any(row.working_days for row in item.all_suppliers.values())
                and scenario.dates
                and scenario.dates.period != "day"
            ),
            "has a max_stock below a period's demand, which customers take only at its end": spec.timing == "exact"
            and item.max_stock is not None
            and item.max_stock < means[name],
            "has a waste_cost, but no shelf_life": bool(item.waste_cost) and not item.shelf_life,
            "expires before its smallest lot or order is used up": name in supply
            and 0 < supply[name].rate * (item.shelf_life or 0) < _smallest_lot(scenario, name),
            "expires before its safety stock is used up": name in supply
            and bool(item.shelf_life)
            and supply[name].rate * ((item.shelf_life or 0) - 1) < safety[name],
            "is forecast from its past, and has none at the start; set history.warm_up": starts_without_a_past(
                scenario, name
            ),
        }.items():
            doubts.setdefault(doubt, []).extend([name] * holds)
    yield from (f"{'Each of ' * (len(names) > 1)}{listed(names)} {doubt}." for doubt, names in doubts.items() if names)
    if is_closed and policy.periods < (needed := policy.frozen + policy.replan_every + scenario.lead_chain):
        yield (
            "What a plan may still change arrives after its horizon, so production will stop. "
            f"Set rolling.horizon to {needed} or more, or rolling.horizon_end to open."
        )
    if spec.storage_capacity is not None and sum(safety.values()) > spec.storage_capacity:
        yield "The safety stocks together do not fit in storage_capacity."
    if spec.planner.slots and not scenario.period_rule.takes_slots:
        yield f"planner.slots belongs to glsp, and has no effect on {spec.planner.model}."


def _smallest_lot(scenario: Scenario, name: str) -> float:
    lots = [
        scenario.machines[machine].makes[process].lot_range[0] * scenario.processes[process].outputs[name]
        for machine, process in scenario.makers[name]
    ]
    return min([*lots, *(supplier.rounded_up(0.0) for supplier in scenario.suppliers.get(name, ()))])


def _calendar_warnings(scenario: Scenario) -> Iterator[str]:
    if not (dates := scenario.dates):
        return
    spec, end = scenario.spec, dates.first_day(scenario.periods + scenario.spec.rolling.periods + 1)
    closures = [*spec.closed, *(closure for machine in spec.machines.values() for closure in machine.closed)]
    if outside := [str(closure.first) for closure in closures if closure.to < dates.start or closure.first >= end]:
        yield f"No plan sees the closure on {listed(outside, 4)}. Plans cover {dates.start} to {end - timedelta(1)}."


def _history_warnings(scenario: Scenario) -> Iterator[str]:
    if not (dates := scenario.dates):
        return
    runs = sorted(unlikely_zeros(scenario), key=lambda run: run[1] - run[2])
    for item, first, last in runs[:MOST_RUNS]:
        start = dates.first_day(first)
        end = dates.first_day(last + 1) - timedelta(1)
        row = f"{{item: {json.dumps(item, ensure_ascii=False)}, from: {start}, to: {end}}}"
        yield (
            f"{item} sells steadily, but has no demand from {start} to {end}. "
            f"If that was a stock-out, add {row} to history.ignore, so that it teaches no forecast."
        )
    if more := runs[MOST_RUNS:]:
        items = listed(sorted({run[0] for run in more}))
        yield f"Further runs of zeros ({len(more)}) look like a stock-out too, for {items}."


def _outage_warnings(scenario: Scenario) -> Iterator[str]:
    """Working hours count from a period's start, so a date later in a week of 168 hours may lie after them."""
    for name, machine in scenario.spec.machines.items():
        clock = scenario.clock(name)
        for row in machine.outages:
            if not scenario.dates or not isinstance(row.earliest, date) or clock.why_left_out(row):
                continue
            period = scenario.dates.period_of(date(row.earliest.year, row.earliest.month, row.earliest.day))
            hours = scenario.capacity(name, period) if period >= 1 else 0.0
            if name in scenario.rotas or period in clock.capacity_taken() or not hours:
                continue
            if scenario.dates.period != "day" and clock.window(row).earliest >= clock.opening(period) + hours:
                yield (
                    f"{name}: the outage {row.name} costs no working time, since its dates come after the period's "
                    f"first {hours:g} hours. If it should, give the machine shifts, or plan by the day."
                )


def _machine_warnings(scenario: Scenario, machine: Machine, load: float | None, periods: range) -> Iterator[str]:
    planner, changeovers, given = scenario.spec.planner, machine.changeovers, scenario.spec.machines[machine.name]
    if load is None:
        yield f"it has no working hours{' but overtime' * bool(given.overtime)}."
    elif load > 0.95:
        outcome = "overtime or shortages" if given.overtime else "shortages"
        yield f"mean demand takes {load:.0%} of its hours before any setup, so expect {outcome}."
    longest = max(
        scenario.capacity(machine.name, t) / at(planner.split, t) + scenario.overtime(machine.name, t) for t in periods
    )
    slow = [name for name in machine.makes if changeovers.between(None, name).hours > longest]
    if slow and load is not None and not planner.overlap_setups and not scenario.period_rule.whole_periods:
        yield f"the setup of {listed(slow)} is longer than any period. Set planner.overlap_setups to true."
    if changeovers.by_attribute and any(row.setup_cost or row.setup_hours for row in given.makes.values()):
        yield "it has attribute changeovers, so its setup_hours and setup_cost do not apply."
    if changeovers.depend_on_order:
        restarts = (
            machine.idle == "lose_setup"
            or bool(machine.outages)
            or scenario.period_rule.resets
            or machine.setup is None
        )
        if restarts and (free := [name for name in machine.makes if not any(changeovers.between(None, name))]):
            yield f"a restart from idle is free for {listed(free)}. Add changeover rows from idle."
        repeats = [
            n for n, r in machine.makes.items() if r.max_lot < float("inf") or scenario.product(n).availability == "lot"
        ]
        if free := [name for name in repeats if not any(changeovers.between(name, name))]:
            yield f"a repeated setup is free for {listed(free)}, so its lots can be cut at will. Add a row to itself."
