"""The rules that a problem uses. An engine lists those that it honours, so a new one is refused until it is taught."""

from __future__ import annotations

from enum import StrEnum

from lotloop_planner.model.machine import Machine
from lotloop_planner.model.problem import Problem
from lotloop_planner.model.stock_point import StockPoint


class Feature(StrEnum):
    """A rule that not every engine honours, spelt as a message to the user needs it."""

    BACKLOG = "backlog_cost"
    LOST_SALES = "lost_sale_cost"
    SAFETY_STOCK = "safety_stock"
    TARGET_STOCK = "target_stock"
    LEAD_TIMES = "lead_time"
    COMPONENTS = "components"
    PURCHASES = "purchases"
    SHELF_LIFE = "shelf_life"
    WHOLE_UNITS = "whole_units"
    OVERTIME = "overtime"
    WHOLE_LOTS = "availability: lot"
    WHOLE_BATCHES = "availability: batch"
    STORAGE = "storage_capacity"
    CHANGE_COST = "change_cost"
    TERMINAL_VALUE = "horizon_end"
    EXPECTED_COST = "objective: expected"
    SPANNING_SETUPS = "overlap_setups"
    CHANGEOVERS = "changeovers"
    LOT_RULES = "lot rules"
    SLOW_RUNNING = "min_rate"
    LOST_SETUPS = "idle: lose_setup"
    NO_STOPS = "idle: forbidden"
    OUTAGES = "outages"
    FIRM_LOTS = "today.firm or today.work_orders"
    HOLD = "hold_hours"
    MAX_STOCK = "max_stock"
    RESOURCES = "resources"
    FIXED_TIMES = "batch_hours"
    CLEANING = "cleaning"
    PROCESSES = "processes"
    LANES = "lanes"
    DISPOSAL = "disposal_cost"
    # Rules that work differently under one kind of period
    COUNTED_STOPS = "idle: lose_setup under plsp"
    COUNTED_OUTAGES = "outages under plsp"
    CHANGEOVERS_WITH_RESETS = "changeovers under clsp"
    LOT_RULES_WITH_RESETS = "lot rules under clsp"
    WHOLE_LOTS_WITH_RESETS = "availability: lot under clsp"


def features(problem: Problem) -> frozenset[Feature]:
    """Return the rules that the problem uses."""
    uses = [
        {
            Feature.STORAGE: problem.storage_capacity is not None,
            Feature.SPANNING_SETUPS: problem.overlap_setups,
            Feature.PROCESSES: not all(map(problem.is_own_recipe, problem.processes)),
            Feature.LANES: problem.has_lanes,
        },
        *(_of_item(problem, item) for item in problem.stock_points.values()),
        *(_of_machine(problem, machine) for machine in problem.machines.values()),
    ]
    return frozenset(feature for part in uses for feature, is_used in part.items() if is_used)


def _of_item(problem: Problem, item: StockPoint) -> dict[Feature, bool]:
    return {
        Feature.BACKLOG: item.demand.backlog_cost is not None,
        Feature.LOST_SALES: item.demand.loses_sales,
        Feature.SAFETY_STOCK: bool(item.safety_stock),
        Feature.TARGET_STOCK: item.target_stock is not None,
        Feature.CHANGE_COST: bool(item.change_cost or item.purchase_change_cost),
        Feature.TERMINAL_VALUE: item.terminal_value is not None,
        Feature.EXPECTED_COST: item.expected is not None,
        Feature.LEAD_TIMES: item.lead_time > 0,
        Feature.COMPONENTS: bool(problem.processes[item.name].inputs),
        Feature.PURCHASES: bool(item.suppliers),
        Feature.DISPOSAL: item.disposal_cost is not None,
        Feature.SHELF_LIFE: item.shelf_life is not None,
        Feature.HOLD: item.hold_hours > 0,
        Feature.MAX_STOCK: item.max_stock is not None,
        Feature.WHOLE_LOTS: item.availability == "lot",
        Feature.WHOLE_BATCHES: item.availability == "batch",
        Feature.WHOLE_LOTS_WITH_RESETS: item.availability == "lot" and problem.rule.resets,
    }


def _of_machine(problem: Problem, machine: Machine) -> dict[Feature, bool]:
    rule, has_outages = problem.rule, bool(problem.due_outages(machine))
    has_lot_rules = any(mode.has_lot_rules for mode in machine.makes.values())
    return {
        Feature.CHANGEOVERS: machine.changeovers.depend_on_order,
        Feature.LOT_RULES: has_lot_rules,
        Feature.FIXED_TIMES: any(mode.batch_hours for mode in machine.makes.values()),
        Feature.CLEANING: machine.cleaning is not None,
        Feature.WHOLE_UNITS: any(mode.whole_units for mode in machine.makes.values()),
        Feature.OVERTIME: any(machine.overtime),
        Feature.SLOW_RUNNING: any(gains_by_running_slowly(problem, machine, name) for name in machine.makes),
        Feature.LOST_SETUPS: machine.idle == "lose_setup",
        Feature.NO_STOPS: machine.idle == "forbidden",
        Feature.OUTAGES: has_outages,
        Feature.FIRM_LOTS: bool(machine.firm),
        Feature.RESOURCES: any(name in machine.resources for name in (*problem.resources, *problem.resource_hours)),
        Feature.COUNTED_STOPS: rule.counts_stops and machine.idle == "lose_setup",
        Feature.COUNTED_OUTAGES: rule.counts_stops and has_outages,
        Feature.CHANGEOVERS_WITH_RESETS: rule.resets and machine.changeovers.depend_on_order,
        Feature.LOT_RULES_WITH_RESETS: rule.resets and has_lot_rules,
    }


def gains_by_running_slowly(problem: Problem, machine: Machine, item: str) -> bool:
    """Return whether a slow run can do what full rate and a pause cannot.

    That takes a pause that costs something, or a rule that counts running hours.
    """
    mode, pauses_freely = machine.makes[item], machine.idle == "keep_setup" and not problem.rule.whole_periods
    return mode.min_rate < mode.rate and (mode.min_run_hours > 0 or not pauses_freely)
