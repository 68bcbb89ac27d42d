"""Ever wider sweeps, each of which need only beat the best plan so far."""

from __future__ import annotations

from dataclasses import dataclass

from lotloop_planner.judge.cost import price
from lotloop_planner.lot_sizing.single_stage.beam.relaxation import relaxed
from lotloop_planner.lot_sizing.single_stage.beam.sweep import sweep
from lotloop_planner.lot_sizing.single_stage.beam.tables import MOST_CELLS, Tables
from lotloop_planner.model.plan import Draft
from lotloop_planner.model.problem import Problem
from lotloop_planner.model.rounding import tolerance
from lotloop_planner.strategy.budget import Budget


@dataclass(frozen=True)
class BeamParameters:
    pricing_rounds: int = 3000
    pricing_time: float = 0.3  # their most, as a share of a time limit
    first_width: int = 1000
    widening: int = 3
    most_endings: int = 20_000_000  # in one sweep, which holds 7 bytes for each


def improve(problem: Problem, budget: Budget, plan: Draft, tuning: BeamParameters = BeamParameters()) -> Draft:
    if plan.operations is None:
        return plan
    cost, score = price(problem, plan.operations, ())
    tables, best = Tables(problem, plan.operations), cost.total - cost.production
    if score.misses or tables.stock_costs.size > MOST_CELLS:
        return plan
    relaxation = relaxed(tables, best, tuning.pricing_rounds, budget.share(tuning.pricing_time))
    widest = min(tuning.most_endings / len(tables.buckets), MOST_CELLS / (tables.idle + 1))
    widest = min(widest, max(tuning.first_width, budget.work.beam_width * budget.effort))
    width, is_complete = tuning.first_width, False
    while width <= widest and not is_complete and not budget.spent:
        best, sequence, is_complete = sweep(tables, relaxation, width, best - tolerance(best), budget)
        plan, width = Draft(tables.operations(sequence)) if sequence else plan, width * tuning.widening
    return plan


def prepare(problem: Problem) -> None:
    relaxed(Tables(problem, ()), 0.0, 0, Budget())
