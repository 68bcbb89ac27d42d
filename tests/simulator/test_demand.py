from statistics import fmean, stdev

import pytest
from pytest import approx

import lotloop
from lotloop_simulator.chance import Chance
from lotloop_simulator.demand.actual import demand
from lotloop_simulator.demand.forecast import forecaster
from lotloop_simulator.demand.sizes import Size
from tests.tools import one_line

CHANCE = Chance(7)


def scenario_with(**item):
    return lotloop.load(one_line({"A": item}, periods=4))


@pytest.mark.parametrize(
    ("given", "mean", "sd"),
    [
        ({"distribution": "poisson", "mean": 9}, 9, 3),
        ({"distribution": "poisson", "mean": 0.25}, 0.25, 0.5),
        ({"distribution": "normal", "mean": 100, "sd": 20}, 100, 20),
        ({"distribution": "gamma", "mean": 10, "sd": 8}, 10, 8),
        ({"distribution": "normal", "mean": 10, "sd": 0, "chance": 0.2}, 2, 4),
        ({"distribution": "negative_binomial", "mean": 5, "sd": 4}, 5, 4),
        ({"distribution": "empirical", "values": [9, 1, 1, 1]}, 3, 12**0.5),
        ({"distribution": "gamma", "mean": [2, 6], "sd": 0}, 4, 2),
        ({"distribution": "gamma", "mean": 10, "sd": 0, "every": 10}, 1, 3),
    ],
)
def test_draws_have_the_mean_and_spread_asked_for(given, mean, sd):
    scenario = scenario_with(demand=given)
    draws = [demand(scenario, CHANCE, "A", period) for period in range(1, 20_001)]
    assert (fmean(draws), stdev(draws)) == approx((mean, sd), rel=0.04)
    assert fmean(forecaster(scenario, CHANCE, "A").forecast((), range(1, 21))) == approx(mean)


@pytest.mark.parametrize("level", [0, 0.4, 1, 4.5, 12])
@pytest.mark.parametrize(
    "size",
    [
        Size("normal", 4, 3),
        Size("normal", 4, 0),
        Size("gamma", 4, 3),
        Size("gamma", 4, 0),
        Size("poisson", 4, 0),
        Size("negative_binomial", 4, 3),
        Size("empirical", 4, 0, (1, 1, 10)),
    ],
)
def test_the_loss_function_is_the_mean_of_the_draws_beyond_a_level(size, level):
    draws = [size.quantile((step + 0.5) / 1500) for step in range(1500)]
    assert size.loss(level) == approx(sum(max(0, draw - level) for draw in draws) / 1500, abs=0.003)


def test_geometric_demand_is_a_negative_binomial():
    size = Size("negative_binomial", 3, 12**0.5)  # each further unit is asked for with a chance of 3/4
    for units in range(20):
        edge = 1 - 0.75 ** (units + 1)
        assert (size.quantile(edge - 1e-9), size.quantile(edge + 1e-9)) == (units, units + 1)


@pytest.mark.parametrize(
    ("item", "told"),
    [
        ({"demand": {"distribution": "negative_binomial", "mean": [2, 9], "sd": 3}}, "must be above 3, .* Raise it"),
        ({"demand": {"distribution": "negative_binomial", "mean": 2}}, "sd.* is missing"),
        ({"demand": {"distribution": "gamma", "sd": 2}}, "mean.* is missing"),
        ({"demand": {"distribution": "empirical"}}, "values.* is missing"),
        ({"demand": {"distribution": "empirical", "values": []}}, "at least one"),
        ({"demand": {"distribution": "empirical", "values": [1], "mean": 1}}, "takes values. Leave it out"),
        ({"demand": {"distribution": "poisson", "values": [1], "mean": 1}}, "takes mean. Leave it out"),
        ({"forecast": {"method": "auto", "alpha": 0.2}}, "not to auto"),
        ({"fill_rate": 95}, "0.95"),
        ({"fill_rate": 1}, "less than 1"),
        ({"fill_rate": 0.9}, "Set planner.objective to expected"),
        ({"fill_rate": 0.9, "backlog_cost": 3}, "Keep either"),
    ],
)
def test_a_bad_figure_for_demand_or_service_says_how_to_mend_it(item, told):
    with pytest.raises(lotloop.InputError, match=told):
        scenario_with(**item)


def test_demand_is_never_negative():
    scenario = scenario_with(demand={"distribution": "normal", "mean": 1, "sd": 5})
    assert min(demand(scenario, CHANCE, "A", period) for period in range(1, 100)) == 0


@pytest.mark.parametrize(
    ("method", "expected"),
    [
        ({"method": "exponential_smoothing", "alpha": 0.5}, [5] * 3),  # 8, 4, 2, 5
        ({"method": "moving_average", "window": 2}, [4] * 3),
        ({"method": "croston", "alpha": 0.5}, [4] * 3),  # sizes of 8, at intervals of 1 and then 3
        ({"method": "seasonal_naive", "season": 2}, [0, 8, 0]),
    ],
)
def test_a_method_forecasts_as_worked_by_hand(method, expected):
    scenario, memory = scenario_with(demand=1, forecast=method), ()
    for quantity in (8, 0, 0, 8):
        memory = forecaster(scenario, CHANCE, "A").learn(memory, quantity)
    assert forecaster(scenario, CHANCE, "A").forecast(memory, range(5, 8)) == approx(expected)


def test_an_evolving_forecast_is_unbiased_and_closes_in():
    scenario = scenario_with(demand=100, forecast={"method": "evolving", "error": 0.1})
    by_distance = list(zip(*(forecaster(scenario, CHANCE, "A").forecast((), range(t, t + 5)) for t in range(1, 3001))))
    assert [fmean(told) for told in by_distance] == approx([100] * 5, rel=0.015)
    assert [stdev(told) for told in by_distance] == approx([10 * ahead**0.5 for ahead in range(5)], rel=0.06)
