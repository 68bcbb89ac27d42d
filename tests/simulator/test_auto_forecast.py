import json
import math
import random
from statistics import fmean

import numpy as np
import pytest
from pytest import approx
from statsmodels.tsa.holtwinters import ExponentialSmoothing

import lotloop
from lotloop_simulator.demand.auto import Auto, Smoother
from lotloop_simulator.demand.forecasters import Given
from lotloop_simulator.demand.track_record import DISTANCES, TrackRecord
from tests.tools import one_line

AUTO = Auto(Given(lambda period: 0.0), None)
SHAPES = {
    "level": (lambda t: 100, {}),
    "trend": (lambda t: 100 + 2 * t, {"trend": "add"}),
    "season": (lambda t: 100 + 40 * math.sin(t * math.pi / 6), {"seasonal": "add", "seasonal_periods": 12}),
    "both": (lambda t: 100 + t + 50 * (t % 7 > 4), {"trend": "add", "seasonal": "add", "seasonal_periods": 7}),
}


def one_ahead(figures):
    memory, told = (), []
    for quantity in figures:
        told.append(AUTO.forecast(memory, range(1))[0])
        memory = tuple(json.loads(json.dumps(AUTO.learn(memory, quantity))))  # it is plain data
    return np.array(told)


def test_a_smoother_follows_the_recursion_of_statsmodels():
    figures, smoother, own = [random.Random(t).gauss(50 + t, 5) for t in range(30)], Smoother(0.3, 0.06), [0.0] * 3
    for seen, quantity in enumerate(figures):
        smoother.learn(own, seen, quantity)
    start = {"initialization_method": "known", "initial_level": figures[0], "initial_trend": 0.0}
    model = ExponentialSmoothing(figures[1:], trend="add", damped_trend=True, **start)
    theirs = model.fit(smoothing_level=0.3, smoothing_trend=0.06 / 0.3, damping_trend=smoother.damping, optimized=False)
    assert list(smoother.project(own, 30, 5)) == approx(theirs.forecast(5))


@pytest.mark.parametrize("shape", SHAPES)
def test_it_comes_close_to_a_model_that_was_told_the_shape_and_fitted_in_hindsight(shape):
    (mean, form), dice = SHAPES[shape], random.Random(shape)
    figures = np.array([dice.gauss(mean(t), 10) for t in range(300)])
    theirs = ExponentialSmoothing(figures, **form).fit().fittedvalues
    ours, best = (np.sqrt(np.mean((told - figures)[100:] ** 2)) for told in (one_ahead(figures), theirs))
    assert ours < 1.15 * best


def test_intermittent_demand_gets_its_mean():
    dice = random.Random(1)
    told = one_ahead([40.0 * (dice.random() < 0.2) for _ in range(600)])[200:]
    assert told.mean() == approx(8, rel=0.15) and told.std() < 4  # smoothing at 0.3 would swing by 6.7


def test_a_run_reports_the_bias_and_error_of_its_forecast():
    item = {"demand": [4, 8, 2, 6], "forecast": [6, 6, 6, 6], "backlog_cost": 1}
    # Errors of 2, 2, 4 and 0, where demand changes by 4, 6 and 4
    assert lotloop.run(one_line({"A": item})).summary["forecast"] == approx({"bias": 24 / 20 - 1, "mase": 2 / (14 / 3)})


@pytest.mark.parametrize(("lasting", "growth"), [(0, 1), (3, 4)])
def test_a_track_record_measures_how_errors_add_up(lasting, growth):
    """Errors that each last four periods add up faster than those that pass at once."""
    dice, record, ratios = random.Random(2), TrackRecord(), []
    shocks = [dice.gauss(0, 1) for _ in range(4000)]
    for period in range(lasting, len(shocks)):
        record = record.after([10.0] * DISTANCES, 10 + sum(shocks[period - lasting : period + 1]))
        ratios.append(record.variances(1.0, 4))
    first, *_ = means = [fmean(column) for column in zip(*ratios)]
    # Four sums of four shocks in a row hold them 1, 2, 3, 4, 3, 2 and 1 times.
    assert (first, sum(means)) == approx((growth, 44 if lasting else 4), rel=0.12)
