"""The sentences that a planner acts on agree with the figures beside them."""

from itertools import count

import pytest
from openpyxl import load_workbook

import lotloop
from lotloop.cli import studying
from lotloop.reports.advice_sentences import advice_answer
from lotloop.reports.plan_sentences import plan_answer
from lotloop.studies.verdicts import verdicts
from lotloop_planner.model.plan import Cost, Plan
from tests.tools import one_line


def test_a_plan_that_builds_stock_gives_its_net_cost_wherever_it_is_shown(cli, tmp_path):
    """Ten are made at 3 for the four that are sold, and six are held at 1."""
    plant = one_line({"A": {"demand": [0, 4]}}, {"unit_cost": 3, "min_lot": 10}, planner={"model": "clsp"})
    lotloop.plan(plant).save(tmp_path / "plan", excel=True)
    said = "The worth of the stock rises by 18, so the net cost is 18."
    assert said in cli("plan", "plan").out and said in (tmp_path / "plan" / "report.html").read_text()
    rows = [row[:2] for row in load_workbook(tmp_path / "plan" / "plan.xlsx")["Summary"].values]
    assert {("Total cost", 36), ("Net cost", 18)} <= set(rows)


def test_a_gap_follows_from_the_figures_in_its_sentence():
    plan = Plan("feasible", "search", cost=Cost(holding=150), bound=180, expected_cost=200)
    (said,) = plan_answer(lotloop.load("three-items"), plan, 150)
    assert said.endswith("200 on average. No plan averages less than 180, so it is within 10.0% of the best.")


def bought(item, **top):
    return {"periods": 2, "period_hours": 10, "items": {"a": item}, "planner": {"engine": "mrp"}} | top


@pytest.mark.parametrize(
    ("item", "largest"),
    [
        # Two orders at 6 are cheaper than holding a unit
        (
            {"demand": 1, "holding_cost": 9, "supplier": {"price": 7, "order_cost": 6}},
            "order costs and higher unit costs, at 100%",
        ),
        # Ten that are worth 5 each expire, at 1 each
        (
            {"initial_stock": 10, "shelf_life": 1, "waste_cost": 1, "holding_cost": 0, "supplier": {"price": 5}},
            "waste, with the worth of the goods, at 100%",
        ),
    ],
)
def test_the_largest_avoidable_cost_may_be_booked_among_the_purchases(item, largest):
    assert f"The largest part of that is {largest}." in lotloop.run(bought(item))._answer[0]


def test_a_rule_is_not_said_to_weigh_costs():
    item = {"demand": 5, "holding_cost": 1, "backlog_cost": 9, "reorder_point": 0, "order_up_to": 1, "buy_cost": 1}
    said = lotloop.run(bought(item), {"planner.engine": "reorder_point"})._answer
    assert "What was short came from the rule asking for too little (100%)." in said


def advice_from(current, best, rule):
    """On these net costs, of which all is avoidable."""
    others = {"fill_rate": 1, "nervousness": 0, "costs": {}}
    outcomes = [
        [dict.fromkeys(("cost", "net_cost", "avoidable_cost"), cost) | others for cost in costs]
        for costs in (current, best, rule)
    ]
    rows = verdicts(outcomes, 0, True, ["net_cost"])
    current, best, rule = (row | {"settings": {"name": number}, "met": True} for number, row in enumerate(rows))
    summary = {"current": current, "best": best, "rules": {"mrp": rule}, "rules_left_out": {}, "met": True}
    summary |= {"changes": {"rolling.frozen": 1}, "replications": 2, "resampled": False}
    summary["limits"] = {"fill_rate": None, "nervousness": None, "fill_rate_is_current": False}
    summary["judged_on"] = {"first_period": 1, "last_period": 10}
    return " ".join(advice_answer(lotloop.load("three-items"), summary))


def test_advice_offers_no_confidence_in_a_difference_that_is_not_real():
    """Savings of 19 and 21 have t = 20. That passes 12.7 for one comparison, but not 25.5 for two."""
    said = advice_from([90, 110], [71, 89], [100, 180])
    assert "Nothing is clearly better" in said and "may be luck" in said and "confidence" not in said
    assert "MRP 40% more (may be noise)." in said and "2 replications tell little from noise" in said


def test_advice_is_sure_of_a_difference_that_is_real():
    said = advice_from([100, 100], [80.1, 79.9], [140.1, 139.9])
    assert "between 18.7 and 21.3, with 95% confidence" in said and "MRP 40% more." in said


@pytest.mark.parametrize(("total", "wait"), [(3, None), (6, "a minute"), (42, "10 minutes")])
def test_a_study_says_once_how_long_it_will_take(monkeypatch, capsys, total, wait):
    """A run takes 15 seconds."""
    monkeypatch.setattr(studying.time, "monotonic", count(0, 15).__next__)
    watched = studying._with_estimate(lambda done, total: None)
    for done in (1, 2, 3):
        watched(done, total)
    said = f"{total} runs will take about {wait} more. Ctrl-C stops it.\n" if wait else ""
    assert capsys.readouterr().err == said
