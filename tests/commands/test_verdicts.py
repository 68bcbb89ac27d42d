"""What a study concludes follows from its runs, and claims no more than they show."""

import random
from itertools import permutations

import pandas as pd
import pytest
from pytest import approx

import lotloop
from lotloop.reports.advice_sentences import advice_answer, saving_tile
from lotloop.reports.study_sentences import comparison_answer, comparison_evidence, ranged, tuning_answer
from lotloop.studies.choice import choice
from lotloop.studies.verdicts import interval_of

QUICK = {"periods": 20, "planner.engine": "mrp", "rolling.horizon": 1}


def verdict_on(costs, current=None):
    same = {"avoidable_cost": 50.0, "fill_rate": 1.0, "nervousness": 0.0}
    outcomes = [[{"net_cost": cost} | same for cost in runs] for runs in costs]
    return choice(outcomes, costs, current, True)


def test_the_order_of_the_policies_changes_no_verdict():
    said = set()
    for levels in permutations([0, 25, 60]):
        found = lotloop.compare("newsvendor", {"items.*.safety_stock": levels}, QUICK, replications=6, workers=1)
        said.add(tuple(comparison_answer(found.scenario, found.summary)[:2]))
    assert len(said) == 1


def test_a_policy_that_is_dearest_in_every_run_is_not_the_one_to_keep():
    verdict = verdict_on([[110, 130, 109], [100, 101, 99], [101, 99, 102]], current=0)
    assert (verdict["leader"], verdict["settled"], verdict["rivals"]) == (1, False, [2, 0])


def test_the_choice_pays_for_no_comparison_that_it_does_not_need():
    """The gaps 1 to 6 have t = 4.58, so p = 0.006. Holm's procedure over twelve comparisons would ask for 0.004."""
    verdict = verdict_on([[100] * 6, *([100 + k * gap for gap in range(1, 7)] for k in range(1, 13))])
    assert (verdict["leader"], verdict["settled"], verdict["more_replications"]) == (0, True, None)


def test_it_says_how_many_more_runs_would_settle_it():
    """A paired t-test needs 34 pairs to find an effect of half a standard deviation four times in five."""
    verdict = verdict_on([[100, 100, 100], [99, 101, 103]])
    assert (verdict["settled"], verdict["more_replications"]) == (False, 34 - 3)


@pytest.mark.parametrize("policies", [2, 3, 8])
def test_where_nothing_differs_at_most_one_study_in_twenty_is_settled(policies):
    dice = random.Random(policies)
    studies = ([[dice.gauss(100, 10) for _ in range(6)] for _ in range(policies)] for _ in range(600))
    assert sum(verdict_on(costs)["settled"] for costs in studies) <= 41  # 30, and two standard deviations


def test_an_unsettled_study_names_its_leader_and_recommends_nothing():
    found = lotloop.compare("newsvendor", {"items.*.safety_stock": [24, 26]}, QUICK, replications=3, workers=1)
    first, second, *_ = comparison_answer(found.scenario, found.summary)
    assert first.startswith("It is not settled") and " leads, but " in first and "would settle it" in second


def on_a_history():
    days = pd.date_range("2027-01-04", periods=30, freq="7D")
    sales = pd.DataFrame({"date": days, "item": "a", "quantity": [80, 120, 100, 60, 140, 90] * 5})
    item = {"holding_cost": 1, "backlog_cost": 9, "buy_cost": 1}
    history = {"file": sales, "period": "week", "warm_up": 4}
    return {"period_hours": 40, "history": history, "items": {"a": item}, "planner": {"engine": "mrp"}}


def test_a_history_is_resampled_unless_one_replay_is_asked_for_and_that_decides_nothing():
    vary = {"items.a.safety_stock": [0, 30]}
    usual = lotloop.compare(on_a_history(), vary, replications=3, workers=1)
    assert (usual.summary["runs"], usual.replications.net_cost.nunique()) == (6, 6)
    once = lotloop.compare(on_a_history(), vary, resample=False, workers=1)
    said = " ".join([comparison_evidence(once.scenario, once.summary), *comparison_answer(once.scenario, once.summary)])
    assert "One replay of the history decides nothing" in said and "10 replications" not in said
    assert not once.summary["verdict"]["settled"]


def test_nor_does_one_replay_decide_a_tuning():
    tuned = lotloop.tune(on_a_history(), "safety_stock", workers=1)
    assert "One replay decides nothing" in tuning_answer(tuned.summary)[0]


def test_no_interval_covers_an_impossible_value():
    """The half widths are 12.7 times the standard errors, which are 0.012 and 45."""
    served, cost = interval_of("fill_rate", [1.0, 0.976]), interval_of("cost", [10, 100])
    assert (served, cost) == (approx((0.988, 0.8355, 1), abs=1e-4), approx((55, 0, 626.8), abs=0.1))
    assert ranged("fill_rate", served._asdict()) == "98.8% (83.6 to 100.0)"


def test_advice_names_its_limits_and_shows_no_bare_saving_that_may_be_luck():
    advice = lotloop.advise("newsvendor", {"periods": 8}, fill_rate=0.9, nervousness=0.5, budget=20, workers=1)
    summary = advice.summary
    assert "a fill rate of 90% or more and nervousness of 50% or less" in " ".join(
        advice_answer(advice._given, summary)
    )
    summary["changes"] = {"rolling.frozen": 1}
    summary["best"]["difference"]["net_cost"] = {"mean": -3600, "low": -19900, "high": 12700, "real": False}
    said = " ".join(advice_answer(advice._given, summary | {"met": True}))
    assert "may save up to 19,900, or cost up to 12,700" in said and "a fill rate of 90% or more" in said
    assert saving_tile(summary) == "not proven"
