"""The state of a search that has not begun: no entries, nothing made, and no part chosen."""

from __future__ import annotations

import math

import numpy as np

from lotloop_planner.compiled.random_numbers import seeded
from lotloop_planner.compiled.records import Table, as_record, record, scratch, table, table_of
from lotloop_planner.compiled.statistics import MoveCount
from lotloop_planner.lot_sizing.annealing.formulation.tables import Tables
from lotloop_planner.lot_sizing.annealing.plant import NONE, BucketRule, Entry, Span
from lotloop_planner.lot_sizing.annealing.simplex.state import Simplex
from lotloop_planner.lot_sizing.annealing.state import Move, Part, Penalty, Scores, Search, Walk
from lotloop_planner.lot_sizing.annealing.walk.moves.propose import KINDS

SPARE_ENTRIES = 8  # in a span, beyond one setup and one marker for each lot that it could need
MOST_ENTRIES = 10_000


def empty_search(tables: Tables, seed: int) -> Search:
    """It shares with other threads only what no move changes."""
    lp, rule = tables.lp, tables.problem.rule
    spans, width = len(tables.spans), _most_entries(tables)
    gentlest = np.abs(lp.soft_constraints["slope"]).min(initial=lp.fault_slope)
    return Search(
        lp=Simplex.of(lp.variables, lp.pieces, lp.weights, tables.cost_scale, tables.parameters.pivots),
        parameters=as_record(tables.parameters),
        generator=seeded(seed),
        counts=table(MoveCount, len(KINDS)),
        odds=_odds(tables),
        scores=record(Scores),
        penalty=record(Penalty, miss_slope=lp.miss_slope, fault_slope=lp.fault_slope, gentlest=gentlest),
        move=record(Move, flipped_lot=NONE),
        walk=record(Walk),
        rule=record(BucketRule, **{name: getattr(rule, name) for name in BucketRule.__annotations__}),
        machines=tables.machines.copy(),
        spans=tables.spans.copy(),
        first_spans=tables.first_spans,
        recipes=tables.recipes.copy(),
        cells=tables.cells,
        changeovers=tables.changeovers,
        outages=tables.outages,
        items=tables.items.copy(),
        links=tables.links,
        all_disjunctions=lp.disjunctions,
        entries=table(Entry, spans, width),
        best_entries=table(Entry, spans, width),
        last_entries=table(Entry, spans, width),
        edited=table(int, spans),
        old_spans=scratch(Span, spans),
        old_entries=scratch(Entry, spans, width),
        block=table(Entry, width),
        to_visit=table(int, len(tables.items), 2),
        part=record(Part),
        free_recipes=table(int, len(tables.recipes)),
        disjunctions=lp.disjunctions.copy(),
        soft_constraints=lp.soft_constraints.copy(),
    )


def _odds(tables: Tables) -> Table[float]:
    """Moves that can do nothing on this plant are never drawn."""
    machines, rule = tables.machines, tables.problem.rule
    is_of_use = {
        "transfer": any(len(own) > 1 for own in tables.makers),
        "reorder": not rule.resets or (machines["is_sequence_dependent"] | machines["has_crossover"]).any(),
        "or_opt": rule.is_small_bucket,
        "slide": not rule.resets,
        "mark": machines["has_markers"].any(),
        "crossover": machines["has_crossover"].any(),
        "first_lot": machines["lot_is_optional"].any(),
        "reround": len(tables.lp.disjunctions) > 0,
    }
    ends = np.cumsum([getattr(tables.parameters, kind) if is_of_use.get(kind, True) else 0.0 for kind in KINDS])
    return table_of(float, ends / ends[-1] if ends[-1] else np.ones(len(KINDS)))


def _most_entries(tables: Tables) -> int:
    """In one span: a lot of each item, more where `max_lot` cuts them, and the outages."""
    most = 0
    for model in tables.models:
        hours = float((model.spans["hours"] + model.spans["overtime"]).max(initial=0.0))
        full_lots = [recipe.rate * hours / recipe.max_lot for recipe in model.machine.makes.values()]
        lots = min(len(full_lots) + math.ceil(max(full_lots, default=0.0)), model.spans["slots"].max(initial=0))
        entries = lots + len(model.due)
        most = max(most, 2 * entries if model.row["has_markers"] else entries)
    return int(min(most, MOST_ENTRIES)) + SPARE_ENTRIES
