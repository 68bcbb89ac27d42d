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
from lotloop_simulator.rolling.state import State
from lotloop_simulator.scenario.model import Scenario
from lotloop_simulator.scenario.schema import Distribution, Method

FIRST_FUTURE = 2_000_000  # as a replication, beyond those of any study
MOST_ERRORS = 60  # the latest, of each forecast
FEWEST_ERRORS = 4  # below which a spread is guessed
CANDIDATES = 100  # for a demand that an evolving forecast has half revealed
NORMAL = NormalDist()
Draws = dict[tuple[str | int, ...], float]


class GivenChance(Chance):
    """Some of whose draws are settled."""

    draws: Draws

    def uniform(self, stream: str, name: str, *numbers: int) -> float:
        return self.draws.get((stream, name, *numbers)) or super().uniform(stream, name, *numbers)


class Futures:
    """Up to the `last` period, for which a plan may look further still."""

    def __init__(self, scenario: Scenario, state: State, last: int) -> None:
        self.scenario, self.state = scenario, state
        self.periods = range(state.plant.period, last + 1)
        learnt = [name for name in scenario.spec.items if is_replayed(scenario, name) and is_measured(scenario, name)]
        self.errors = {name: self._past_errors(name) for name in learnt}

    def future(self, number: int) -> tuple[Scenario, State]:
        chance = GivenChance(self.state.chance.seed, FIRST_FUTURE + number)
        chance.draws = {}
        for name in self.scenario.spec.items:
            method = way(self.scenario, name)
            if isinstance(method, Method) and method.method in FORESEEING:
                chance.draws |= self._as_revealed(chance, name, evolving_error(method))
        state = replace(self.state.copy(), chance=chance)
        for name, shelf in state.plant.shelves.items():
            shelf.orders = tuple(
                order._replace(arrives=self._arrival(chance, name, order.ordered_in, order.due))
                if order.due >= self.periods.start
                else order
                for order in shelf.orders
            )
        return self._with_new_history(chance) if self.errors else self.scenario, state

    def _arrival(self, chance: Chance, name: str, ordered_in: int, due: int) -> int:
        """No one knows yet whether an order will be late."""
        return self.scenario.next_delivery(name, due + Disturbances(self.scenario, chance).delay(name, ordered_in))

    def _as_revealed(self, chance: Chance, name: str, error: float) -> Draws:
        """Draws under which today's forecast is what it is."""
        scenario, own, now = self.scenario, self.state.chance, self.periods.start
        last = min(now + scenario.spec.rolling.periods - 1, last_forecast(scenario, name))
        draws: Draws = {}
        for period in range(now, int(last) + 1):
            draws |= {(stream, name, period): own.uniform(stream, name, period) for stream in ("ordered", "demand")}
            ahead, truth = period - now, without_orders(scenario, own, name, period)
            if not (error and ahead and truth):
                continue
            shock = sum(NORMAL.inv_cdf(own.uniform("revision", name, period, step)) for step in range(ahead))
            given = scenario.spec.items[name].demand
            if isinstance(given, Distribution):
                told = math.log(truth) / error + shock  # by the forecast, which is all that is known
                share = _likely_share(given, period, told, error, ahead, chance.uniform("likely", name, period))
                draws["demand", name, period] = share or draws["demand", name, period]
                shock = told - math.log(size_of(given, period).quantile(draws["demand", name, period])) / error
            steps = [NORMAL.inv_cdf(chance.uniform("revision", name, period, step)) for step in range(ahead)]
            shares = (NORMAL.cdf(step + (shock - sum(steps)) / ahead) for step in steps)
            draws |= {("revision", name, period, n): min(max(x, 1e-12), 1 - 1e-12) for n, x in enumerate(shares)}
        return draws

    def _past_errors(self, name: str) -> Mapping[int, float]:
        """Of the forecast for one period ahead, by period."""
        scenario, chance = self.scenario, self.state.chance
        method, errors = forecaster(scenario, chance, name), {}
        memory: Memory = ()
        for period in range(1 - scenario.warm_up, self.periods.start):
            if is_hole(scenario, name, period):
                memory = method.skip(memory, period)
                continue
            came = demand(scenario, chance, name, period) - scenario.extra_orders[name].get(period, 0.0)
            if memory and period >= self.periods.start - MOST_ERRORS:
                errors[period] = came - method.forecast(memory, range(period, period + 1))[0]
            memory = method.learn(memory, came)
        return errors

    def _with_new_history(self, chance: Chance) -> Scenario:
        """Each period is its forecast plus the errors of one past period, and teaches the forecast of the next."""
        scenario, history = self.scenario, self.scenario.history
        assert history and scenario.dates
        past = sorted({period for errors in self.errors.values() for period in errors})
        drawn = {period: past[int(len(past) * chance.uniform("error", "", period))] for period in self.periods if past}
        figures = dict(history.demand)
        kept = scenario.warm_up + self.periods.start - 1
        for name, errors in self.errors.items():
            method, memory = forecaster(scenario, chance, name), self.state.memories[name]
            new = []
            for period, known in zip(self.periods, known_orders(scenario, name, self.periods)):
                (forecast,) = method.forecast(memory, range(period, period + 1))
                error = errors.get(drawn.get(period, 0), 0.0)
                if len(errors) < FEWEST_ERRORS:
                    error = GUESSED_SPREAD * forecast * NORMAL.inv_cdf(chance.uniform("error", name, period))
                new.append(max(known, forecast + error))
                memory = method.learn(memory, new[-1])
            figures[name] = (*history.demand[name][:kept], *new)
        more = range(len(history.starts) - scenario.warm_up + 1, self.periods.stop)
        starts = (*history.starts, *map(scenario.dates.first_day, more))
        return replace(scenario, history=replace(history, demand=figures, starts=starts))


def _likely_share(given: Distribution, period: int, told: float, error: float, ahead: int, draw: float) -> float | None:
    """A quantile of the demand, drawn in proportion to how well it explains the forecast. None if none does."""
    size = size_of(given, period)
    shares = [(number + 0.5) / CANDIDATES for number in range(CANDIDATES)]
    sizes = _quantiles(size, CANDIDATES)
    weights = [math.exp(-((told - math.log(own) / error) ** 2) / 2 / ahead) if own > 0 else 0.0 for own in sizes]
    sums = list(accumulate(weights))
    return shares[bisect_left(sums, draw * sums[-1])] if sums[-1] > 1e-9 else None


@lru_cache(maxsize=1024)
def _quantiles(size: Size, count: int) -> list[float]:
    return [size.quantile((number + 0.5) / count) for number in range(count)]
