"""Estimates from few and noisy observations, each with a 95% interval."""

from __future__ import annotations

import math

import numpy as np
from numpy.typing import NDArray

from lotloop.files.records.columns import Figures
from lotloop.studies.statistics import Interval

SPREADS = 4.5  # robust standard deviations from the median, beyond which a figure is an outlier
LEAST_FACTOR = 1.5  # but none is that lies within this factor of it


def outliers(figures: Figures, only_high: bool = False) -> NDArray[np.bool_]:
    """By their ratio to the median, on the scale of the median such ratio."""
    with np.errstate(divide="ignore", invalid="ignore"):
        if (middle := np.median(figures)) <= 0:
            return np.zeros(len(figures), bool)
        distances = np.log(figures / middle)
    limit = max(SPREADS * 1.4826 * float(np.median(np.abs(distances))), math.log(LEAST_FACTOR))
    return (distances if only_high else np.abs(distances)) > limit


def ratio(tops: Figures, bottoms: Figures) -> Interval:
    """Of the sums. Its interval is Student's on the scale of logarithms, as such figures are skewed."""
    from scipy.special import stdtrit

    count, value = len(tops), float(tops.sum() / bottoms.sum())
    if not value:
        return Interval(0.0, 0.0, 0.0)
    residuals = (tops - value * bottoms) / (1 - bottoms / bottoms.sum())  # as when each is left out in turn
    error = math.sqrt(float((residuals**2).sum()) * (count - 1) / count) / float(tops.sum())
    factor = math.exp(min(float(stdtrit(count - 1, 0.975)) * error, 10.0))
    return Interval(value, value / factor, value * factor)


def mean(figures: Figures) -> Interval:
    return ratio(figures, np.ones(len(figures)))


def between_events(count: int, hours: float, ends_with_one: bool = False) -> Interval:
    """The mean hours between events that come at random, of which so many came in these hours."""
    from scipy.special import gammaincinv

    most, least = float(gammaincinv(count + (not ends_with_one), 0.975)), float(gammaincinv(count, 0.025))
    return Interval(hours / count, hours / most, hours / least)


def is_exponential(figures: Figures) -> bool:
    """By the Anderson-Darling statistic, whose 1% point is 1.96 where the mean is estimated."""
    count, ordered = len(figures), np.sort(figures) / figures.mean()
    below = np.log(-np.expm1(-np.maximum(ordered, 1e-9)))
    statistic = -count - float(((2 * np.arange(count) + 1) * (below - ordered[::-1])).mean())
    return statistic * (1 + 0.6 / count) < 1.96
