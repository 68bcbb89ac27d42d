"""The job annealer's running score and its journal, against the judge."""

import numpy as np
import pytest
from pytest import approx

from lotloop_planner.compiled import compiling
from lotloop_planner.compiled.statistics import Statistics
from lotloop_planner.judge.check import faults
from lotloop_planner.judge.cost import price
from lotloop_planner.lot_sizing.single_stage.jobs import anneal as annealing
from lotloop_planner.lot_sizing.single_stage.jobs import decode, rounds, timing
from lotloop_planner.lot_sizing.single_stage.jobs.cooling import Round
from lotloop_planner.lot_sizing.single_stage.jobs.moves import KINDS
from lotloop_planner.lot_sizing.single_stage.jobs.parameters import JobParameters
from lotloop_planner.lot_sizing.single_stage.jobs.start import starting_lists
from lotloop_planner.lot_sizing.single_stage.jobs.state import COST, FAULT
from lotloop_planner.lot_sizing.single_stage.jobs.tables import Tables
from lotloop_planner.model.features import features
from lotloop_planner.model.plan import Draft
from lotloop_planner.strategy.budget import Budget
from lotloop_planner.strategy.coverage import ONE_STAGE
from tests.random_plants import random_plant
from tests.tools import as_in_a_run, problem_of

PROBLEMS = {seed: as_in_a_run(random_plant(seed), goes_on=seed % 2) for seed in range(200)}
COVERED = pytest.mark.parametrize(
    "seed", [seed for seed, p in PROBLEMS.items() if p.rule.is_small_bucket and features(p) <= ONE_STAGE]
)


def started(seed):
    tables = Tables(PROBLEMS[seed], JobParameters())
    return tables, Round(tables, starting_lists(tables, (), exact=False), seed, Budget())


def shake(cooling, moves, heat):
    annealing.anneal(cooling.state, cooling.best, moves, heat * cooling.scale, heat * cooling.scale, False)


@COVERED
def test_after_any_moves_the_running_score_is_what_the_judge_would_charge(seed):
    tables, cooling = started(seed)
    for moves in (0, 1, 10, 100, 1000, 1000):
        shake(cooling, moves, 3)
        running, operations = cooling.context["score"], decode.operations(tables, cooling.state.jobs)
        score = price(tables.problem, operations, ())[1]
        assert running[:FAULT] == approx(score[:3], abs=1e-5)
        assert running[COST] == approx(score.objective, abs=1e-5)
        assert running[FAULT] > 1e-5 or not faults(tables.problem, operations)


@COVERED
def test_undoing_a_move_restores_every_array(seed):
    _, cooling = started(seed)
    state, undone = cooling.state, 0

    def arrays():
        items = [state.items[name] for name in state.items.dtype.names if name not in ("first", "stamp", "twin")]
        jobs = state.jobs[[name for name in state.jobs.dtype.names if name != "index"]]
        return [array.tolist() for array in (jobs, *items, state.cells, state.store, cooling.context["score"])]

    for _ in range(150):
        before, kept = arrays(), state.counts["kept"].sum()
        shake(cooling, 1, 0.3)
        if state.counts["kept"].sum() == kept:
            undone += 1
            assert arrays() == before
    assert undone


def test_the_search_reports_tries_and_gains_for_each_kind_of_move():
    statistics = Statistics()
    rounds.improve(problem_of("whole-lots-hard"), Budget(0.2), Draft(), JobParameters(swap_below=0.2), statistics)
    assert list(statistics.moves) == list(KINDS)
    assert statistics.moves["swap"]["tried"] == 0  # its part of the range is empty
    relocate = statistics.moves["relocate"]
    assert relocate["tried"] > relocate["priced"] > relocate["kept"] > relocate["improved"] > 0 < relocate["gain"]


def test_the_cache_key_changes_with_a_constant_from_another_file(monkeypatch):
    before = compiling.fingerprint(annealing.run)
    assert compiling.fingerprint(annealing.run) == before
    monkeypatch.setattr(timing, "SHORTEST_STOP", np.nextafter(timing.SHORTEST_STOP, 1))
    assert compiling.fingerprint(annealing.run) != before


def test_each_kind_of_move_alone_changes_the_score_by_what_the_judge_finds():
    def judged(tables, cooling):
        return price(tables.problem, decode.operations(tables, cooling.state.jobs), ())[1].objective

    seen = set()
    for seed in COVERED.args[1]:
        tables, cooling = started(seed)
        for _ in range(200):
            before, running = judged(tables, cooling), cooling.context["score"][COST]
            kept = cooling.state.counts["kept"].copy()
            shake(cooling, 1, 3)
            change = cooling.context["score"][COST] - running
            assert change == approx(judged(tables, cooling) - before, abs=1e-5)
            seen |= {kind for kind, more in zip(KINDS, cooling.state.counts["kept"] - kept) if more}
    assert seen == set(KINDS)
