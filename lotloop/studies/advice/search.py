"""The search for the best policy, in rounds. Each round runs a few policies on one new stretch of demand.

Those that a round shows to be poor are dropped, and with them the policies that are like them. Early rounds try what
might be best, and the last ones race the leaders.
"""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np
from scipy.special import ndtr

from lotloop.errors import InputError
from lotloop.files.scenario import Scenario
from lotloop.refusals import refuse_unrunnable
from lotloop.studies.advice.choices import Choice, Choices
from lotloop.studies.advice.surface import Surface
from lotloop.studies.trials import FOR_SEARCHING, Outcome, Study, Terms, has_chance
from lotloop_planner.model.expected_cost import Figures

A_ROUND = 6  # runs
RACE = 0.25  # of the runs, at the end
MARGIN = 1.0  # standard errors by which the one that is advised keeps the limits


class Limits(NamedTuple):
    fill_rate: float | None = None
    nervousness: float | None = None

    def are_kept(self, fill_rate: float, nervousness: float) -> bool:
        return (
            fill_rate >= (self.fill_rate or 0.0) - 1e-9
            and nervousness <= (1.0 if self.nervousness is None else self.nervousness) + 1e-9
        )


class Limited(NamedTuple):
    surface: Surface
    most: float
    luck: float = 0.0  # the scatter that the surface leaves out, and that the runs which judge the result will have


class Search:
    def __init__(
        self, choices: Choices, training: Scenario, study: Study, terms: Terms, limits: Limits, checks: int
    ) -> None:
        """`checks` is the number of runs on which the result will be judged."""
        self.choices, self.training, self.study, self.limits = choices, training, study, limits
        self.terms = terms._replace(detail="luck")
        self.features, self.checks, self.is_random = choices.features(), checks, has_chance(training, terms)
        self.tried, self.rounds, self.outcomes = list[int](), list[int](), list[Outcome]()
        self.barred = np.zeros(len(choices.all), bool)

    def best(self, runs: int) -> Choice:
        numbers = {choice: number for number, choice in enumerate(self.choices.all)}
        self._run([numbers[guess] for guess in self.choices.first_guesses(self.limits.nervousness is not None)][:runs])
        while (left := runs - len(self.tried) - int(self.barred.sum())) > 0:
            if not (policies := self._next(min(left, A_ROUND), is_race=self.is_random and left <= RACE * runs)):
                break
            self._run(policies)
        return self.choices.all[self._leaders(*self._surfaces())[0]]

    def _run(self, policies: list[int]) -> None:
        scenarios = {}
        for policy in policies:
            try:
                settings = self.choices.settings(self.choices.all[policy])
                refuse_unrunnable(scenario := self.training.with_settings(settings.items()))
                scenarios[policy] = scenario
            except InputError:  # such as a horizon that makes too large a plan
                self.barred[policy] = True
        number = self.rounds[-1] + 1 if self.rounds and self.is_random else 0
        outcomes = self.study.replicate(list(scenarios.values()), [FOR_SEARCHING + number], self.terms)
        self.tried += scenarios
        self.rounds += [number] * len(scenarios)
        self.outcomes += [own[0] for own in outcomes]

    def _surfaces(self) -> tuple[Surface, list[Limited]]:
        """That of cost, and that of each limit's measure."""
        costs, served = (np.array([o["less_luck"][key] for o in self.outcomes]) for key in ("net_cost", "fill_rate"))
        # Where most of the cost is the same under any policy, small differences must not be lost beside a bad one.
        scale = max(2 * float(np.median(costs) - costs.min()), 0.02 * abs(float(np.median(costs))), 1e-9)
        limited = []
        if self.limits.fill_rate is not None:
            luck = _unserved(np.array([o["fill_rate"] for o in self.outcomes])) - _unserved(served)
            most = float(_unserved(np.array(self.limits.fill_rate)))
            limited.append(Limited(self._surface(_unserved(served)), most, float(luck.std())))
        if self.limits.nervousness is not None:
            nervous = np.sqrt([o["nervousness"] for o in self.outcomes])
            limited.append(Limited(self._surface(nervous), math.sqrt(self.limits.nervousness)))
        return self._surface(np.arcsinh((costs - np.median(costs)) / scale)), limited

    def _surface(self, values: Figures) -> Surface:
        return Surface(self.features, self.tried, self.rounds, values)

    def _leaders(self, cost: Surface, limited: list[Limited]) -> list[int]:
        """Of those tried: the cheapest that keep the limits, and then those that miss them least."""
        misses = np.zeros(len(self.features))
        for surface, most, luck in limited:
            scatter = math.hypot(surface.scatter, luck)
            doubts = np.hypot(surface.doubts, scatter / math.sqrt(self.checks)) * self.is_random
            misses += np.maximum(surface.means + MARGIN * doubts - most, 0.0) / surface.scale
        for policy in set(self.tried) if limited else ():  # such as no nervousness at all, which has no doubt
            own = [(o["fill_rate"], o["nervousness"]) for p, o in zip(self.tried, self.outcomes) if p == policy]
            if len(own) > 2 * self.is_random and all(self.limits.are_kept(*pair) for pair in own):
                misses[policy] *= len(own) < 5 and self.is_random
        return sorted(dict.fromkeys(self.tried), key=lambda policy: (misses[policy], cost.means[policy]))

    def _next(self, count: int, is_race: bool) -> list[int]:
        cost, limited = self._surfaces()
        leaders = self._leaders(cost, limited)
        if is_race:
            return leaders[: min(count, A_ROUND - 2)]
        chances = np.prod([ndtr((most - own.means) / (own.doubts + 1e-9)) for own, most, _ in limited], axis=0)
        policies, closed = leaders[: self.is_random], self.barred.copy()
        closed[policies if self.is_random else self.tried] = True
        # With no leader that keeps the limits, any policy that does is a gain.
        is_safe = all(own.means[leaders[0]] <= most for own, most, _ in limited)
        to_beat = cost.means[leaders[0]] if is_safe else cost.means.max()
        while len(policies) < count and not closed.all():
            doubts = cost.doubts + 1e-9
            lead = (to_beat - cost.means) / doubts
            gains = doubts * (lead * ndtr(lead) + np.exp(-(lead**2) / 2) / math.sqrt(2 * math.pi)) * chances
            policies.append(policy := int(np.argmax(np.where(closed, -1.0, gains))))
            closed[policy] = True
            cost.expect_a_run_of(policy)
        return policies


def _unserved(fill_rates: Figures) -> Figures:
    return np.sqrt(np.maximum(1 - fill_rates, 0.0))
