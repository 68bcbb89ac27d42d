"""What a run says of itself, beyond its books."""

import platform
from importlib.metadata import version

import pytest
from pytest import approx
from scipy import stats

import lotloop
from lotloop_simulator.rolling.batch_means import FEWEST_BATCHES, MOST_BATCHES, BatchMeans
from tests.tools import one_line, small_plant


def test_avoidable_cost_leaves_out_what_any_plan_must_buy_and_make():
    # 12 are sold, each at 1 to make and 2 x 3 for its parts. Beyond that there is one setup.
    plant = one_line({"A": {"demand": [4, 4, 4], "components": {"P": 2}}}, {"unit_cost": 1, "setup_cost": 50})
    plant["items"]["P"] = {"buy_cost": 3, "holding_cost": 1}
    for summary in (lotloop.run(plant).summary, lotloop.plan(plant).summary):
        assert (summary["net_cost"], summary["avoidable_cost"]) == approx((12 * 7 + 50, 50))


def test_the_interval_of_the_cost_a_period_mostly_covers_the_true_mean():
    """Ordering up to 110 against a normal demand of 100 and 20 costs 10 + 10 x 20 x L(0.5), where L(0.5) = 0.1978."""
    item = {"demand": {"distribution": "normal", "mean": 100, "sd": 20}, "safety_stock": 10, "backlog_cost": 9}
    plant = one_line({"A": item}, {"rate": 100}, periods=40, rolling={"horizon": 1}, planner={"engine": "mrp"})
    found = [lotloop.run(plant, seed=seed).summary["cost_per_period"] for seed in range(30)]
    assert sum(own["low"] <= 49.56 <= own["high"] for own in found) >= 24
    assert max(own["high"] - own["low"] for own in found) < 120


@pytest.mark.parametrize("count", range(FEWEST_BATCHES, MOST_BATCHES))
def test_the_interval_of_a_few_periods_is_student_s(count):
    means, values = BatchMeans(), [float(number**2) for number in range(count)]
    for value in values:
        means.add(value)
    assert means.half_width() == approx(stats.t.ppf(0.975, count - 1) * stats.sem(values))


def test_a_short_run_has_no_interval():
    means = BatchMeans()
    means.add(3.0)
    assert means.half_width() is None


@pytest.mark.parametrize("command", [lotloop.run, lotloop.plan])
def test_a_result_records_the_versions_that_made_it(command):
    versions = command(small_plant(periods=2)).summary["versions"]
    assert (versions["lotloop"], versions["python"]) == (version("lotloop"), platform.python_version())
