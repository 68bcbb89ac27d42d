"""What may follow the present state. No future is the run's own, and each agrees with all that is known by now."""

from __future__ import annotations

import math
from bisect import bisect_left
from collections.abc import Mapping
from dataclasses import replace
from functools import lru_cache
from itertools import accumulate
from statistics import NormalDist

from lotloop_simulator.chance import Chance
from lotloop_simulator.demand.actual import demand, size_of, without_orders
from lotloop_simulator.demand.forecast import (
    FORESEEING,
    evolving_error,
    forecaster,
    is_measured,
    is_replayed,
    last_forecast,
    way,
)
from lotloop_simulator.demand.forecasters import Memory
from lotloop_simulator.demand.holes import is_hole
from lotloop_simulator.demand.orders import known_orders
from lotloop_simulator.demand.sizes import Size
from lotloop_simulator.demand.spread import GUESSED_SPREAD
from lotloop_simulator.plant.disturbances import Disturbances
from lotloop_simulator.plant.state import Shelf
from lotloop_simulator.rolling.state import State
from lotloop_simulator.scenario.model import Scenario
from lotloop_simulator.scenario.schema import Distribution, Method

FIRST_FUTURE = 2_000_000  # as a replication, beyond those of any study
MOST_ERRORS = 60  # the latest, of each forecast
FEWEST_ERRORS = 4  # below which a spread is guessed
CANDIDATES = 100  # for a demand that an evolving forecast has half revealed
LEAST_LIKELIHOOD = 1e-9  # of all candidates together, below which none explains the forecast
LEAST_TAIL = 1e-12  # keeps a draw away from 0 and 1, where the normal quantile is infinite
NORMAL = NormalDist()
Draws = dict[tuple[str | int, ...], float]


class GivenChance(Chance):
    """A source of chance in which some draws are settled beforehand."""

    draws: Draws

    def uniform(self, stream: str, name: str, *numbers: int) -> float:
        return self.draws.get((stream, name, *numbers)) or super().uniform(stream, name, *numbers)


class Futures:
    """The futures of a state up to the `last` period, for which a plan may look further still."""

    def __init__(self, scenario: Scenario, state: State, last: int) -> None:
        self.scenario = scenario
        self.state = state
        self.periods = range(state.plant.period, last + 1)
        self.errors = {
            name: self._past_errors(name)
            for name in scenario.spec.items
            if is_replayed(scenario, name) and is_measured(scenario, name)
        }

    def future(self, number: int) -> tuple[Scenario, State]:
        """Return the scenario and the state from which to run the future of this number."""
        chance = GivenChance(self.state.chance.seed, FIRST_FUTURE + number)
        chance.draws = {}
        for name in self.scenario.spec.items:
            method = way(self.scenario, name)
            if isinstance(method, Method) and method.method in FORESEEING:
                chance.draws |= self._draws_behind_forecast(chance, name, evolving_error(method))
        state = replace(self.state.copy(), chance=chance)
        for name, shelf in state.plant.shelves.items():
            self._redraw_delays(chance, name, shelf)
        scenario = self._with_new_history(chance) if self.errors else self.scenario
        return scenario, state

    def _redraw_delays(self, chance: Chance, name: str, shelf: Shelf) -> None:
        """Give each order that is not yet overdue a new arrival, since no one knows yet whether it will be late."""
        orders = []
        for order in shelf.orders:
            if order.due >= self.periods.start and order.supplier in self.scenario.spec.items[name].all_suppliers:
                delay = Disturbances(self.scenario, chance).delay(name, order.supplier, order.ordered_in)
                order = order._replace(arrives=self.scenario.next_delivery(name, order.supplier, order.due + delay))
            orders.append(order)
        shelf.orders = tuple(orders)

    def _draws_behind_forecast(self, chance: Chance, name: str, error: float) -> Draws:
        """Return draws under which today's forecast of the item is what it is."""
        scenario = self.scenario
        real_chance = self.state.chance
        now = self.periods.start
        last = min(now + scenario.spec.rolling.periods - 1, last_forecast(scenario, name))
        draws: Draws = {}
        for period in range(now, int(last) + 1):
            for stream in ("ordered", "demand"):
                draws[stream, name, period] = real_chance.uniform(stream, name, period)
            ahead = period - now
            real_demand = without_orders(scenario, real_chance, name, period)
            if not (error and ahead and real_demand):
                continue
            shock = sum(_revisions(real_chance, name, period, ahead))
            given = scenario.spec.items[name].demand
            if isinstance(given, Distribution):
                size = size_of(given, period)
                signal = math.log(real_demand) / error + shock  # what the forecast tells, which is all that is known
                share = _posterior_share(size, signal, error, ahead, chance.uniform("likely", name, period))
                if share:
                    draws["demand", name, period] = share
                shock = signal - math.log(size.quantile(draws["demand", name, period])) / error
            draws |= _revisions_that_sum_to(shock, chance, name, period, ahead)
        return draws

    def _past_errors(self, name: str) -> Mapping[int, float]:
        """Return the latest errors of the item's forecast for one period ahead, by period."""
        scenario = self.scenario
        chance = self.state.chance
        method = forecaster(scenario, chance, name)
        memory: Memory = ()
        errors = {}
        for period in range(1 - scenario.warm_up, self.periods.start):
            if is_hole(scenario, name, period):
                memory = method.skip(memory, period)
                continue
            actual = demand(scenario, chance, name, period) - scenario.extra_orders[name].get(period, 0.0)
            if memory and period >= self.periods.start - MOST_ERRORS:
                errors[period] = actual - method.forecast(memory, range(period, period + 1))[0]
            memory = method.learn(memory, actual)
        return errors

    def _with_new_history(self, chance: Chance) -> Scenario:
        """Return the scenario with a history that goes on from now by a bootstrap of the forecasts' past errors."""
        scenario = self.scenario
        history = scenario.history
        assert history and scenario.dates
        resampled = self._resampled_periods(chance)
        past_length = scenario.warm_up + self.periods.start - 1
        figures = dict(history.demand)
        for name in self.errors:
            figures[name] = (*history.demand[name][:past_length], *self._drawn_demand(chance, name, resampled))
        new_periods = range(len(history.starts) - scenario.warm_up + 1, self.periods.stop)
        starts = (*history.starts, *map(scenario.dates.first_day, new_periods))
        return replace(scenario, history=replace(history, demand=figures, starts=starts))

    def _resampled_periods(self, chance: Chance) -> dict[int, int]:
        """Return, for each period to come, the past period whose errors it repeats. All items share it."""
        past = sorted({period for errors in self.errors.values() for period in errors})
        if not past:
            return {}
        return {period: past[int(len(past) * chance.uniform("error", "", period))] for period in self.periods}

    def _drawn_demand(self, chance: Chance, name: str, resampled: Mapping[int, int]) -> list[float]:
        """Return the item's demand to come. Each period is its forecast plus an error, and teaches the next."""
        errors = self.errors[name]
        method = forecaster(self.scenario, chance, name)
        memory = self.state.memories[name]
        quantities = []
        for period, ordered in zip(self.periods, known_orders(self.scenario, name, self.periods)):
            (forecast,) = method.forecast(memory, range(period, period + 1))
            if len(errors) < FEWEST_ERRORS:
                error = GUESSED_SPREAD * forecast * NORMAL.inv_cdf(chance.uniform("error", name, period))
            else:
                error = errors.get(resampled[period], 0.0)
            quantity = max(ordered, forecast + error)
            quantities.append(quantity)
            memory = method.learn(memory, quantity)
        return quantities


def _revisions(chance: Chance, name: str, period: int, ahead: int) -> list[float]:
    """Return the standard normal revisions that are still to come for the forecast of a period so far ahead."""
    return [NORMAL.inv_cdf(chance.uniform("revision", name, period, step)) for step in range(ahead)]


def _revisions_that_sum_to(shock: float, chance: Chance, name: str, period: int, ahead: int) -> Draws:
    """Return the draws of new revisions that add up to the shock, as in a Brownian bridge."""
    revisions = _revisions(chance, name, period, ahead)
    correction = (shock - sum(revisions)) / ahead
    draws: Draws = {}
    for step, revision in enumerate(revisions):
        share = NORMAL.cdf(revision + correction)
        draws["revision", name, period, step] = min(max(share, LEAST_TAIL), 1 - LEAST_TAIL)
    return draws


def _posterior_share(size: Size, signal: float, error: float, ahead: int, draw: float) -> float | None:
    """Return a quantile of the demand, drawn in proportion to how well it explains the forecast. None if none does."""
    likelihoods = [
        math.exp(-((signal - math.log(quantity) / error) ** 2) / 2 / ahead) if quantity > 0 else 0.0
        for quantity in _candidate_quantities(size)
    ]
    cumulative = list(accumulate(likelihoods))
    total = cumulative[-1]
    if total > LEAST_LIKELIHOOD:
        return _candidate_share(bisect_left(cumulative, draw * total))
    return None


def _candidate_share(number: int) -> float:
    """Return the share of the distribution that lies below the candidate of this number."""
    return (number + 0.5) / CANDIDATES


@lru_cache(maxsize=1024)
def _candidate_quantities(size: Size) -> list[float]:
    return [size.quantile(_candidate_share(number)) for number in range(CANDIDATES)]
