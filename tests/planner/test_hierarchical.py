"""A whole plant is planned in steps. Whatever each step leaves out, the plan keeps every rule."""

import pytest
from pytest import approx

from lotloop_planner.judge.check import faults
from lotloop_planner.judge.cost import price
from lotloop_planner.lot_sizing.annealing.whole_plant import steps
from lotloop_planner.lot_sizing.annealing.whole_plant.rounding import rounded_down
from lotloop_planner.lot_sizing.annealing.whole_plant.simplification import Simplification
from lotloop_planner.model.plan import Draft, Operation
from lotloop_planner.pipeline import solve
from lotloop_planner.strategy.budget import Budget
from lotloop_planner.strategy.work import Aim
from tests.random_plants import real_plant
from tests.tools import as_in_a_run, problem_of

TUB = {"demand": [300.5, 0, 410, 220], "holding_cost": 0.1, "backlog_cost": 2, "whole_units": True, "shelf_life": 3}
PLANT = {
    "periods": 4,
    "period_hours": 20,
    "timing": "period",
    "items": {
        "tub": TUB | {"components": {"base": 2}},
        "base": {"holding_cost": 0.02, "availability": "batch", "shelf_life": 2, "components": {"raw": 1}},
        "raw": {"holding_cost": 0.01, "supplier": {"price": 1, "order_cost": 20, "multiple": 250}},
    },
    "machines": {
        "filler": {"makes": {"tub": {"rate": 50, "setup_cost": 10}}},
        "mixer": {"makes": {"base": {"rate": 100, "setup_cost": 10, "batch_size": 100}}},
    },
}
BUSY = "machines.mixer.makes.base.rate=31"


def in_steps(problem):
    return steps.improve(Simplification(problem), Budget(), Draft(()), False, None)


def test_batches_keep_to_their_periods_only_on_a_machine_with_hours_to_spare():
    roomy, busy = Simplification(problem_of(PLANT)), Simplification(problem_of(PLANT, BUSY))
    assert (roomy.aligned_batches, roomy.many_batches) == ({"base"}, set())
    assert (busy.aligned_batches, busy.many_batches) == (set(), {"base"})
    assert (roomy.many_units, roomy.long_lives, roomy.separate_purchases) == ({"tub"}, {"tub"}, {"raw"})


@pytest.mark.parametrize(("rate", "aligned"), [(100, {"tub", "base"}), (25, set())])
def test_nor_where_a_component_comes_from_a_busy_machine(rate, aligned):
    """The tubs of a period take 465 of base, which is 4.7 or 18.6 of the mixer's 20 hours."""
    settings = ["machines.filler.makes.tub.batch_size=50", f"machines.mixer.makes.base.rate={rate}"]
    assert Simplification(problem_of(PLANT, *settings)).aligned_batches == aligned


@pytest.mark.parametrize("settings", [[], [BUSY]])
def test_the_steps_come_near_the_proven_optimum(settings):
    problem = problem_of(PLANT, *settings)
    best, found = solve(problem, "mip", Budget(aim=Aim.SINGLE_PLAN)), in_steps(problem)
    assert best.status == "optimal" and not faults(problem, found.operations, found.purchases)
    assert price(problem, found.operations, found.purchases)[1].objective == approx(best.score.objective, rel=1e-3)


def test_a_life_that_was_left_out_is_put_back_if_goods_would_expire():
    """Stock from the start would last until period 4, if it kept."""
    settings = ["items.tub.demand=[0, 0, 0, 400]", "items.tub.initial_stock=400", "items.tub.backlog_cost=50"]
    problem = problem_of(PLANT, *settings)
    found = in_steps(problem)
    assert price(problem, found.operations, found.purchases)[0].backlog == 0


def with_runs(*quantities, settings=()):
    """One lot at 10 an hour, with a run in each period."""
    item = {"demand": {"distribution": "poisson", "mean": 60}, "holding_cost": 1, "backlog_cost": 9}
    line = {"initial_setup": "tub", "makes": {"tub": {"rate": 10, "min_lot": 100}}}
    plant = {"periods": 2, "period_hours": 20, "items": {"tub": item | {"whole_units": True}}}
    problem = problem_of(plant | {"machines": {"line": line}, "planner": {"objective": "expected"}}, *settings)
    runs = [Operation("line", t + 1, "run", 0, "tub", 20 * t, 20 * t + q / 10, q) for t, q in enumerate(quantities)]
    return rounded_down(problem, Draft(tuple(runs)), {"tub"})


def test_runs_are_cut_to_whole_units_and_end_so_much_sooner():
    assert [(op.quantity, op.end) for op in with_runs(70.9, 60.5).operations] == [(70, approx(7)), (60, approx(26))]


def test_no_run_is_cut_where_a_plan_counts_on_the_fraction():
    assert with_runs(70.9, 60.5, settings=["planner.objective=forecast"]) is None
    assert with_runs(70.9, 60.5, settings=["items.tub.target_stock=11"]) is None
    ends_its_lot = ["machines.line.idle=lose_setup", "machines.line.makes.tub.min_lot=199.5"]
    assert with_runs(199.9, settings=ends_its_lot) is None


@pytest.mark.slow
def test_on_random_plants_the_steps_nearly_always_lead_to_a_plan():
    problems = (as_in_a_run(real_plant(seed), goes_on=True) for seed in range(60))
    simplified = [problem for problem in problems if Simplification(problem) and solve(problem, "search").score]
    assert len(simplified) > 15
    assert sum(in_steps(problem).operations is not None for problem in simplified) >= 0.9 * len(simplified)
