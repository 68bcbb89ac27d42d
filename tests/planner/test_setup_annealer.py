"""The setup annealer's running score and its journal, against the judge and against the exact model."""

import random
from collections import Counter
from itertools import count, islice

import pytest
from pytest import approx

from lotloop_planner.compiled.statistics import Statistics
from lotloop_planner.judge.check import faults
from lotloop_planner.judge.cost import price
from lotloop_planner.lot_sizing.annealing.formulation.tables import Tables
from lotloop_planner.lot_sizing.annealing.parameters import SetupParameters
from lotloop_planner.lot_sizing.annealing.walk import rounds
from lotloop_planner.lot_sizing.annealing.walk.annealer import Annealer
from lotloop_planner.lot_sizing.annealing.walk.loop import COOL, anneal_setups
from lotloop_planner.lot_sizing.annealing.walk.moves.propose import KINDS
from lotloop_planner.lot_sizing.mip import engine as mip
from lotloop_planner.model.plan import Draft
from lotloop_planner.pipeline import solve
from lotloop_planner.strategy.budget import Budget
from lotloop_planner.strategy.work import Aim
from tests.random_plants import real_plant, staged_plant
from tests.tools import as_in_a_run, problem_of

AT_FULL_PRICE = SetupParameters(first_penalty=1e30, penalty_decrease=1.0, entry_cost=0.0)


def problem_from(seed):
    plant = real_plant(seed) if seed >= 1000 else staged_plant(seed)
    return as_in_a_run(plant, goes_on=seed % 3 == 0, may_stray=seed % 4 == 2)


def loaded(seed, problem=None, start=Draft()):
    annealer = Annealer(Tables(problem or problem_from(seed), AT_FULL_PRICE), seed, start)
    annealer.choose()
    annealer.load()
    return annealer


def shake(annealer, moves, heat):
    anneal_setups(annealer.search, COOL, moves, heat * annealer.tables.cost_scale, heat * annealer.tables.cost_scale)


def assert_scores_agree_along_a_walk(seed, plant):
    """Every shortage gets a price and no limit is set, so that every legal plan has a cost to compare."""
    plant.pop("storage_capacity", None)
    for item in plant["items"].values():
        item.pop("target_stock", None)
        if "lost_sale_cost" not in item:
            item.setdefault("backlog_cost", 40)
        if item.get("safety_stock"):
            item.setdefault("safety_cost", max(2 * item["holding_cost"], item.get("lost_sale_cost", 40) / 2))
    problem = as_in_a_run(plant, goes_on=seed % 3 == 0, may_stray=seed % 4 == 2)
    scores = list(scores_along_a_walk(seed, problem))
    if not scores:  # a brief search can miss the few legal plans of a machine that may never stop
        exact = mip.solve(problem, Budget(aim=Aim.SINGLE_PLAN))
        scores = list(scores_along_a_walk(seed, problem, exact))
        assert scores or exact.infeasible
    for running, _, score in scores:
        assert running == approx(score.objective, rel=1e-5, abs=1e-3)


def scores_along_a_walk(seed, problem, start=None):
    """The running score, its penalty and the judge's score, for each legal plan on the way."""
    annealer = loaded(seed, problem, start or rounds.improve(problem, Budget(0.3), Draft(()), False))
    for moves, heat in ((0, 0), (1, 3), (10, 3), (100, 3), (1000, 3), (1000, 1e7), (3000, 0.3)):
        if moves:
            shake(annealer, moves, heat)
            annealer.scores["best"] = float("inf")  # so that the next move that is kept is saved, good or bad
            shake(annealer, 200, 3)
        running, draft = annealer.scores["best"], annealer.draft()
        if draft.operations is not None and running < float("inf"):
            assert not faults(problem, draft.operations, draft.purchases)
            yield running, annealer.scores["misses"], price(problem, draft.operations, draft.purchases)[1]
        annealer.load()


# The last ones have an item whose output waits: short of its safety stock, or in a lot left open after its last run.
@pytest.mark.parametrize("seed", [*range(40), *range(1000, 1030), 72, 85, 175, 280, 142, 277, 307, 546])
def test_after_any_moves_the_running_score_is_what_the_judge_would_charge(seed):
    assert_scores_agree_along_a_walk(seed, real_plant(seed) if seed >= 1000 else staged_plant(seed))


@pytest.mark.slow
@pytest.mark.parametrize("seed", [*range(40), 73, 107, 109, 115, 160, 240, 300])
def test_so_it_is_where_most_output_waits_for_its_lot_or_batch(seed):
    plant, dice = (real_plant if seed % 2 else staged_plant)(seed), random.Random(seed)
    for name, item in plant["items"].items():
        if dice.random() < 0.6:
            item["availability"] = dice.choice(["lot", "batch"])
        for machine in plant["machines"].values():
            if item.get("availability") == "batch" and name in machine["makes"]:
                machine["makes"][name].setdefault("batch_size", 2)
    assert_scores_agree_along_a_walk(seed, plant)


def test_the_search_sees_a_miss_of_demand_store_or_target_just_where_the_judge_does():
    walks = (scores_along_a_walk(seed, problem_from(seed)) for seed in range(30))
    seen = Counter((penalty > 0, bool(score.misses)) for walk in walks for _, penalty, score in walk)
    assert set(seen) == {(True, True), (False, False)}


@pytest.mark.parametrize("availability", ["immediate", "batch", "lot"])
def test_what_is_owed_is_not_charged_again_as_missing_safety_stock(availability):
    # Making nothing costs 60 for the 5 owed and 24 for the 4 of safety. Making 9 costs 90 for the setup and 4 to hold.
    item = {"demand": [5], "holding_cost": 1, "backlog_cost": 12, "safety_stock": 4, "safety_cost": 6}
    machine = {"makes": {"A": {"rate": 1, "setup_cost": 90, "batch_size": 1}}}
    plant = {"periods": 1, "period_hours": 10, "items": {"A": item | {"availability": availability}}}
    problem = problem_of(plant | {"machines": {"one": machine}})
    found = rounds.improve(problem, Budget(), Draft(()), False)
    assert price(problem, found.operations, ())[1].objective == approx(84)


@pytest.mark.parametrize("seed", range(30))
def test_undoing_a_move_restores_every_array(seed):
    annealer, undone = loaded(seed), 0
    state = annealer.search

    def arrays():
        def without(table, *scratch):
            return table[[name for name in table.dtype.names if name not in scratch]].tolist()

        rows, columns = state.lp.status["size"]
        return [
            without(state.spans, "stamp"),
            [row[: span["count"]].tolist() for row, span in zip(state.entries, state.spans)],
            without(state.lp.variables, "stamp"),
            without(state.lp.basic[:rows], "is_candidate"),
            *(
                table.tolist()
                for table in (state.machines, state.lp.pieces, state.lp.nonbasic[:columns], state.lp.tableau)
            ),
            [state.lp.status["objective"], *(state.scores[name] for name in ("current", "setups", "violations"))],
        ]

    shake(annealer, 200, 0.3)
    for _ in range(150):
        before, kept = arrays(), state.counts["kept"].sum()
        shake(annealer, 1, 0.3)
        if state.counts["kept"].sum() == kept:
            undone += 1
            assert arrays() == before
    assert undone


@pytest.mark.slow
def test_over_stages_and_every_other_rule_the_search_mostly_finds_the_proven_optimum_and_never_beats_it():
    reached = []
    short = (problem for problem in map(problem_from, count()) if problem.periods == 3)  # their proofs are quick
    for problem in islice(short, 24):
        exact = mip.solve(problem, Budget(0.01, aim=Aim.SINGLE_PLAN))
        found = solve(problem, "search", Budget(0.1, aim=Aim.SINGLE_PLAN))
        if exact.operations is None:
            assert exact.infeasible and not found.score
            continue
        least = price(problem, exact.operations, exact.purchases)[1]
        if exact.bound == approx(least.objective, abs=1e-4):
            assert [round(part, 2) for part in found.score] >= [round(part, 2) for part in least]
            reached.append(found.score == approx(least, abs=0.05))
    assert len(reached) > 15 and sum(reached) >= 0.9 * len(reached)


def test_the_search_reports_tries_and_gains_for_each_kind_of_move():
    statistics = Statistics()
    rounds.improve(problem_of("two-stages"), Budget(), Draft(()), False, SetupParameters(swap=0.0), statistics)
    assert list(statistics.moves) == list(KINDS)
    assert statistics.moves["swap"]["tried"] == 0
    shift = statistics.moves["shift"]
    assert shift["tried"] > shift["priced"] > shift["kept"] > shift["improved"] > 0 < shift["gain"]


def test_the_exact_model_claims_no_bound_where_it_has_not_proven_its_shortage_the_least():
    problem = problem_from(1)
    hasty, found = mip.solve(problem, Budget(1e-6)), solve(problem, "search")
    assert found.score.shortage < price(problem, hasty.operations, hasty.purchases)[1].shortage
    assert hasty.bound is None
