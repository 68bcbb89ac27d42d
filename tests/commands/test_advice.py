"""Studies that a sceptic would accept: net cost, warm-up, resampling, many comparisons, and advice."""

import random
from statistics import NormalDist

import numpy as np
import pandas as pd
import pytest
from openpyxl import load_workbook
from pytest import approx

import lotloop
from lotloop.reports import advice_sentences
from lotloop.studies.statistics import real_ones
from lotloop.studies.trials import Terms, trial
from lotloop.studies.verdicts import verdicts
from lotloop_simulator.chance import Chance
from lotloop_simulator.demand.actual import demand
from lotloop_simulator.demand.resampling import resampled
from tests.tools import case, one_line

QUICK = {"planner.engine": "mrp", "rolling.horizon": 3}
WEEKS = pd.date_range("2026-01-05", periods=40, freq="W-MON")
SALES = pd.DataFrame({"A": np.arange(40) * 7 % 11, "B": np.arange(40) * 7 % 11 * 2}, index=WEEKS)
REPLAYED = one_line({name: {"backlog_cost": 9} for name in "AB"}, {"rate": 9}, periods=None)
REPLAYED |= {"history": {"file": SALES, "period": "week", "warm_up": 4}}


def test_the_change_in_stock_is_worth_its_cheapest_making_with_what_is_under_way():
    """A is worth 3 and two parts at 5, and 10 are made for the 4 that are sold. Of the 20 parts, 6 were there."""
    plant = one_line(
        {"A": {"demand": [0, 4], "components": {"part": 2}, "lead_time": 1}}, {"unit_cost": 3, "min_lot": 10}
    )
    plant["items"]["part"] = {"initial_stock": 6, "buy_cost": 5}
    summary = lotloop.run(plant | {"planner": {"model": "clsp"}}).summary
    assert summary["stock_change"] == approx(6 * 13 - 6 * 5)
    assert summary["net_cost"] == approx(summary["cost"]["total"] - 48)


def test_stock_that_is_left_at_the_end_does_not_decide_a_comparison():
    vary, found = {"rolling.horizon": [6, 8]}, []
    for periods in (50, 54):
        settings = {"periods": periods, "rolling.horizon_end": "closed"}
        summary = lotloop.compare(case("closing-stock"), vary, settings, replications=2, workers=1).summary
        found.append(summary["policies"][0]["difference"])
    assert max(abs(own["net_cost"]["mean"]) for own in found) < 1_500 and summary["baseline"] == 1
    assert max(abs(own["cost"]["mean"]) for own in found) > 5_000


@pytest.mark.slow
def test_tuning_leaves_out_a_start_that_nothing_can_serve():
    settings = QUICK | {"rolling.horizon": 1, "periods": 26}  # the first period is 4% of demand
    tuned = lotloop.tune(case("empty-start"), "safety_stock", settings, fill_rate=0.98, replications=2, workers=1)
    assert tuned.summary["items"]["a"]["safety_stock"] == approx(54, abs=8) and tuned.summary["warm_up"] >= 1


def test_a_large_opening_stock_is_left_to_the_warm_up_and_a_missed_target_is_told(cli):
    """The stock lasts for six periods, and the machine then makes a fifth of what is asked for."""
    plant = {"periods": 40, "items.a.initial_stock": 600, "items.a.demand": 100, "machines.m.makes.a.rate": 0.2} | QUICK
    flags = [part for key, value in plant.items() for part in ("--set", f"{key}={value}")]
    tune = ("tune", case("empty-start"), "--what", "safety_stock", "--fill-rate", 0.9, "--workers", 1, *flags)
    said = cli(*tune).out
    assert "misses the 90.0% asked for" in said and 5 <= int(said.split("A warm-up of ")[1].split()[0]) <= 8
    assert "A warm-up of 3 periods was given" in cli(*tune, "--warm-up", 3).out


@pytest.mark.parametrize("engine", ["wheel", "reorder_point"])
def test_a_rules_level_is_tuned_to_the_critical_fractile(engine):
    settings = {"planner.engine": engine, "periods": 25, "rolling.horizon": 1, "items.part.safety_stock": 0}
    settings |= {"items.part.order_up_to": 100, "items.part.reorder_point": 99}
    tuned = lotloop.tune("newsvendor", "levels", settings, replications=2, warm_up=0, workers=1)
    assert tuned.scenario.spec.items["part"].order_up_to == approx(NormalDist(100, 20).inv_cdf(0.9), abs=5)


def test_a_history_is_replayed_once_unless_it_is_resampled():
    vary = {"items.*.safety_stock": [0, 6]}
    once, drawn = (
        lotloop.compare(REPLAYED, vary, QUICK, replications=4, resample=way, workers=1) for way in (False, True)
    )
    assert (once.summary["runs"], drawn.summary["runs"]) == (2, 8)
    assert not once.summary["policies"][1]["difference"]["net_cost"]["real"]
    assert (drawn.policies["cost_low"] < drawn.policies["cost_high"]).all()


def test_a_new_draw_keeps_items_together_and_the_judges_periods_apart():
    history = lotloop.load(REPLAYED, {"history.file": SALES.assign(A=range(40), B=range(100, 140))}).history
    first, second = (np.array([*resampled(history, Chance(1, n), 24).demand.values()]) for n in (0, 1))
    assert (first[1] - first[0] == 100).all() and (first != second).any()
    assert first[0, :24].max() < 24 <= first[0, 24:].min() and (np.diff(first[0]) == 1).mean() > 0.6


def test_holms_method_on_a_case_worked_by_hand():
    """The smallest of four must pass 0.0125, and the next 0.0167. The third fails 0.025, which ends it."""
    assert real_ones({"a": 0.01, "b": 0.016, "c": 0.03, "d": 0.04, "same": None}) == {"a", "b"}


def test_among_many_policies_that_do_not_differ_a_real_difference_is_rarely_claimed():
    chance, claims = np.random.default_rng(0), 0
    for _ in range(200):
        outcomes = [
            [
                {"cost": a, "net_cost": a, "avoidable_cost": a, "fill_rate": b, "nervousness": c, "costs": {}}
                for a, b, c in own
            ]
            for own in chance.normal(100, 5, (5, 4, 3)).tolist()
        ]
        claims += any(found["real"] for row in verdicts(outcomes, 0, True) for found in row["difference"].values())
    assert claims <= 16  # 5% of them, and two standard deviations


def test_named_policies_are_measured_against_the_scenarios_own(cli):
    policies = (
        "--policy",
        "wheel: planner.engine=wheel, items.A.holding_cost=[4,4,4,4,4,4,4,4,4,4]",
        "--policy",
        "today:",
    )
    summary = cli("compare", "three-items", "--set", "planner.engine=mrp", *policies, "--workers", 1, "--json").json
    wheel, today = summary["policies"]
    assert (wheel["name"], today["name"], summary["baseline"]) == ("wheel", "today", 1)
    assert wheel["saving_percent"]["mean"] == approx(100 * (1 - wheel["net_cost"]["mean"] / today["net_cost"]["mean"]))
    assert cli("compare", "three-items").status == 2


def coin_toss(**item):
    """20 or 40 are asked for, and each period's stock is brought up to 30."""
    toss = {"distribution": "empirical", "values": [20, 40]}
    plant = one_line({"A": {"demand": toss, "holding_cost": 0} | item}, {"rate": 99, "unit_cost": 2}, periods=20)
    return lotloop.load(plant, QUICK | {"rolling.horizon": 1})


@pytest.mark.parametrize(("item", "price"), [({"backlog_cost": 7}, 7), ({"lost_sale_cost": 7}, 7 - 2)])
def test_less_its_luck_a_run_is_short_of_just_what_is_to_be_expected(item, price):
    """That is 5 a period, and the rest of the net cost is that of making what was asked for."""
    for replication in range(3):
        plant = coin_toss(**item)
        found = trial(plant, replication, Terms(detail="luck"))["less_luck"]
        asked = sum(demand(plant, Chance(plant.spec.seed, replication), "A", period) for period in range(1, 21))
        assert found == approx({"net_cost": 2 * asked + price * 5 * 20, "fill_rate": 1 - 5 * 20 / asked})


@pytest.mark.parametrize(
    "item", [{"forecast": "perfect"}, {"max_stock": 99}, {"orders": [{"period": 2, "quantity": 25}]}]
)
def test_no_luck_is_taken_off_where_the_plant_can_know_the_demand_beforehand(item):
    found = trial(coin_toss(backlog_cost=7, **item), 0, Terms(detail="luck"))
    assert found["less_luck"] == {key: found[key] for key in ("net_cost", "fill_rate")}


def test_advice_comes_near_the_best_policy_within_its_budget_and_resumes_without_a_run(tmp_path, page):
    """The newsvendor with no safety stock, against the one with the best."""
    settings, done = {"items.part.safety_stock": 0, "periods": 16, "rolling.horizon": 2}, []
    options = {"budget": 50, "workers": 1, "resume": tmp_path / "runs"}
    found = lotloop.advise("newsvendor", settings, **options)
    found.save(tmp_path)
    assert found.summary["runs"] <= 50 and found.summary["met"] and found.summary["best"]["saving_percent"]["mean"] > 30
    costs = [lotloop.run(plant, {"periods": 100}).summary["net_cost"] for plant in (tmp_path, "newsvendor")]
    assert costs[0] < 1.1 * costs[1] and set(found.summary["rules"]) == {"mrp", "reorder_point", "wheel"}
    again = lotloop.advise("newsvendor", settings, **options, progress=lambda runs, _: done.append(runs))
    assert again.summary == found.summary and not any(done)
    page.goto((tmp_path / "report.html").as_uri())
    said = page.locator(".answer").all_inner_texts()
    assert "That saves" in said[1] and "the usual rules cost" in said[-1] and not page.errors


def test_advice_says_when_the_limits_cannot_be_met_or_nothing_is_better(cli):
    full = ("advise", "three-items", "--budget", 12, "--workers", 1, "--set", "items.*.backlog_cost=9")
    assert "keeps the limits" in cli(*full, "--fill-rate", 0.99, "--set", "machines.line.capacity=5").out
    assert "Change nothing" in cli(*full, "--set", "items.*.initial_stock=9999").out
    assert "a share from 0 to 1" in cli(*full, "--fill-rate", 98).err


def test_whoever_gave_a_workbook_gets_one_back(cli, tmp_path):
    SALES.rename_axis("date").to_csv(tmp_path / "sales.csv")
    cli("init", "plant", "--excel", "--from-history", "sales.csv")
    book = load_workbook(tmp_path / "plant" / "scenario.xlsx")
    book.create_sheet("mine")["A1"] = "kept"
    book.save(tmp_path / "plant" / "scenario.xlsx")
    flags = ("--workers", 1, "--set", "rolling.horizon=2", "--set", "planner.objective=forecast", "--json")
    tuned = cli(
        "tune", "plant", "--what", "safety_stock", "--out", "out/tuned.xlsx", "--set", "planner.engine=mrp", *flags
    ).json
    assert lotloop.load("out/tuned.xlsx").spec.items["A"].safety_stock == tuned["items"]["A"]["safety_stock"] > 0
    advised = cli("advise", "plant", "--budget", 12, "--out", "out/advice", *flags).json
    assert lotloop.load("out/advice").spec.rolling.frozen == advised["best"]["settings"]["rolling.frozen"]
    assert load_workbook("out/advice/scenario.xlsx")["mine"]["A1"].value == "kept"


def test_on_a_history_an_interval_covers_other_demand_or_is_not_offered_and_absent_rules_are_explained():
    dice, days = random.Random(1), pd.date_range("2026-01-05", periods=30, freq="7D")
    history = pd.DataFrame({"date": days, "item": "a", "quantity": [dice.randint(2, 8) for _ in days]})
    breakdowns = {"breakdowns": {"mean_hours_between": 30, "mean_repair_hours": 2}}
    plant = one_line({"a": {"backlog_cost": 5, "safety_stock": 40}}, None, breakdowns, rolling={"horizon": 3})
    plant |= {"periods": None, "history": {"file": history, "period": "week"}, "planner": {"effort": 0.05}}
    usual, replayed = (lotloop.advise(plant, budget=12, workers=1, **own) for own in ({}, {"resample": False}))
    said = " ".join(advice_sentences.advice_answer(lotloop.load(plant), replayed.summary))
    assert usual.summary["resampled"] and "on this one stretch of demand" in said and "confidence" not in said
    assert "leaves out MRP, reorder points and a product wheel: that takes a budget of 30 runs" in said
    assert "rests on only" not in said


def test_advice_warns_of_a_short_history_and_does_not_blame_the_user_for_a_rule_that_is_left_out():
    plant = REPLAYED | {"periods": 8, "machines": {"line": REPLAYED["machines"]["line"] | {"idle": "forbidden"}}}
    found = lotloop.advise(plant, {"rolling.horizon": 2, "planner.effort": 0.01}, budget=30, workers=1)
    said = " ".join(advice_sentences.advice_answer(lotloop.load(plant), found.summary))
    assert "This rests on only 3 weeks of the history" in said
    assert found.summary["rules_left_out"]["mrp"] == "there is no rule of thumb for idle: forbidden"
