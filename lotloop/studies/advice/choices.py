"""The policies that `advise` chooses from, as rows of a table with a column for each decision."""

from __future__ import annotations

from itertools import product
from statistics import fmean
from typing import Any, NamedTuple

import numpy as np

from lotloop.files.scenario import Scenario
from lotloop.studies.evidence import sold
from lotloop_planner.model.expected_cost import Figures
from lotloop_planner.model.plan import HEURISTICS
from lotloop_simulator.rolling.posing import forecast_spreads
from lotloop_simulator.scenario.schema import at

HORIZONS = (2, 3, 4, 6, 8, 12, 16, 24)
INTERVALS, FROZEN = (1, 2, 3, 4), (0, 1, 2, 3, 4, 6)
CHANGE_COSTS = (0.0, 0.5, 1.0, 2.0, 4.0, 8.0, 20.0)  # in periods of holding
STOCKS = (0.0, 0.25, 0.5, 0.75, 1.0, 1.25, 1.5, 2.0, 3.0)  # times the scenario's own, or times a rule of thumb's
USUAL_SAFETY_FACTOR = 1.5  # standard deviations, in that rule of thumb


class Choice(NamedTuple):
    horizon: int
    replan_every: int
    frozen: int
    change_cost: float
    is_expected: bool
    stocks: float
    keeps_targets: bool


class Choices:
    def __init__(self, scenario: Scenario) -> None:
        self.scenario, spec, rolling = scenario, scenario.spec, scenario.spec.rolling
        items = [spec.items[name] for name in sold(scenario)]
        self.holding = fmean([cost for item in items if (cost := at(item.holding_cost, 1))] or [1.0])
        self.has_stocks = any(item.safety_stock or item.safety_periods for item in spec.items.values())
        spreads = {} if self.has_stocks else forecast_spreads(scenario)
        self.spreads = {name: spreads.get(name, 0.0) for name in sold(scenario)}
        is_expected = spec.planner.objective == "expected"
        self.own = Choice(
            rolling.periods,
            rolling.replan_every,
            rolling.frozen,
            rolling.change_cost,
            is_expected,
            float(self.has_stocks),
            True,
        )
        self.unit = rolling.replan_every if rolling.replan_every > max(INTERVALS) else 1  # a plant of short periods
        is_priced = any(item.backlog_cost is not None or item.lost_sale_cost is not None for item in items)
        longest = max(12 * self.unit, 1.5 * rolling.periods)
        columns: tuple[set[Any], ...] = (
            {self.unit * length for length in HORIZONS if self.unit * length <= longest},
            {self.unit * every for every in INTERVALS} | {1},
            {(1 if rolling.freeze == "orders" else self.unit) * frozen for frozen in FROZEN},
            {float(f"{self.holding * cost:.2g}") for cost in CHANGE_COSTS},
            {True} if any(item.fill_rate for item in items) else {False, is_priced},
            set(STOCKS) if self.has_stocks or any(self.spreads.values()) else set(),
            {all(item.target_stock is None for item in spec.items.values())},
        )
        every = (Choice._make(row) for row in product(*(sorted(own | {now}) for own, now in zip(columns, self.own))))
        self.all = [choice for choice in every if self._is_possible(choice)]

    def _is_possible(self, choice: Choice) -> bool:
        frozen = choice.frozen * (self.scenario.spec.rolling.freeze != "orders")
        return frozen + choice.replan_every <= choice.horizon

    def _protection_interval(self, choice: Choice) -> float:
        return (choice.frozen + choice.replan_every) / self.unit + self.scenario.lead_chain

    def features(self) -> Figures:
        """A step of one in any column is about as far as a result carries over."""
        horizon, every, frozen, change, is_expected, stocks, keeps = np.array(self.all, float).T
        protection_interval = np.array([self._protection_interval(choice) for choice in self.all])
        cover = stocks * np.sqrt(
            self._protection_interval(self.own) / protection_interval
        )  # the longer the wait, the less a stock covers
        return np.column_stack(
            [
                1.5 * self.unit / np.sqrt(self.unit * horizon),
                (frozen + every) / horizon,
                np.log(every / self.unit) / 1.2,
                np.log1p(frozen / self.unit) / 1.2,
                np.log1p(change / self.holding) / 2.0,
                is_expected * 0.8,
                np.log1p(np.where(is_expected, np.maximum(cover, 0.4 + cover / 3), cover)) / 0.6,
                keeps * 0.4,
            ]
        )

    def first_guesses(self, limits_nervousness: bool) -> list[Choice]:
        """The scenario's own, and what an expert would try first."""
        own, keeps, rows = self.own, min(choice.keeps_targets for choice in self.all), set(self.all)
        horizon = min(
            (choice.horizon for choice in self.all), key=lambda length: abs(length - max(own.horizon, 6 * self.unit))
        )
        cost = sorted({choice.change_cost for choice in self.all})[1] * limits_nervousness
        lean = own._replace(
            horizon=horizon,
            replan_every=min(own.replan_every, self.unit),
            frozen=0,
            change_cost=cost,
            keeps_targets=keeps,
        )
        wary = lean._replace(is_expected=True, stocks=0.0)
        steady = [guess._replace(frozen=2 * self.unit, change_cost=0.0) for guess in (wary, lean)] * limits_nervousness
        guesses = (own, wary, lean._replace(stocks=0.5), lean._replace(stocks=1.0), *steady, own._replace(stocks=1.5))
        return [guess for guess in dict.fromkeys(guesses) if guess in rows]

    def settings(self, choice: Choice) -> dict[str, Any]:
        """As `--set` takes them. Of the items' keys, only those that change."""
        spec, found = self.scenario.spec, dict[str, Any]()
        found |= {f"rolling.{key}": getattr(choice, key) for key in Choice._fields[:4]}
        found["planner.objective"] = "expected" if choice.is_expected else "forecast"
        found["planner.engine"] = "auto" if spec.planner.engine in HEURISTICS else spec.planner.engine
        for name, item in spec.items.items() if choice.stocks != self.own.stocks else ():
            if item.safety_periods:
                found[f"{self.scenario.key_of(name)}.safety_periods"] = _rounded(choice.stocks * item.safety_periods)
            elif isinstance(item.safety_stock, list):
                found[f"{self.scenario.key_of(name)}.safety_stock"] = [
                    _rounded(choice.stocks * own) for own in item.safety_stock
                ]
            elif usual := item.safety_stock or self._rule_of_thumb(name):
                found[f"{self.scenario.key_of(name)}.safety_stock"] = _rounded(choice.stocks * usual)
        if not choice.keeps_targets:
            found |= {
                f"{self.scenario.key_of(n)}.target_stock": None
                for n, item in spec.items.items()
                if item.target_stock is not None
            }
        return found

    def _rule_of_thumb(self, name: str) -> float:
        return (
            USUAL_SAFETY_FACTOR * self.spreads.get(name, 0.0) * (self.unit * self._protection_interval(self.own)) ** 0.5
        )


def _rounded(value: float) -> float:
    return float(f"{value:.3g}")
