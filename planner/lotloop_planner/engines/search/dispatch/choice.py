"""The best way to run one period: the rule proposes some, and the futures judge and refine them."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import pairwise, permutations
from typing import NamedTuple

import numpy as np

from lotloop_planner.engines.search.dispatch.futures import FOLLOW, PROPOSE, run_the_line
from lotloop_planner.engines.search.dispatch.line import COST, HOURS, Line
from lotloop_planner.model.problem import TICK

BARRED = 1e12


class Way(NamedTuple):
    """The first item is the one that the line is set up for."""

    items: tuple[int, ...]
    hours: tuple[float, ...]


class Chooser:
    def __init__(self, line: Line, setup: int, fading: float) -> None:
        self.line, self.setup, self.stocks = line._replace(start=line.start.copy()), setup, line.start
        self.rates, line.rules["fading"] = line.items["rate"].tolist(), fading
        self.costs: dict[Way, float] = {}

    @cached_property
    def usual_setup(self) -> float:
        return float(self.line.items["setup_cost"].max() + self.line.rules["rent"])

    @cached_property
    def demand(self) -> list[float]:
        return np.abs(self.line.demand).mean(axis=(0, 1)).tolist()

    def best(self) -> Way:
        tuning = self.line.tuning
        proposed = self._proposed()
        near = min(proposed.values()) + tuning["tried_within"] * self.usual_setup
        ways = sorted((way for way in proposed if proposed[way] <= near), key=proposed.__getitem__)[: tuning["tried"]]
        ways.sort(key=self.cost)
        near = self.cost(ways[0]) + tuning["refined_within"] * self.usual_setup
        return min((self._refined(way) for way in ways[: tuning["refined"]] if self.cost(way) <= near), key=self.cost)

    def _proposed(self) -> dict[Way, float]:
        """With what the rule thinks of each: its own choice, none, that less an item, and each item alone or first."""
        items, push = range(len(self.rates) - 1), -4 * self.usual_setup
        own, own_cost = self.propose()
        biases = [[BARRED for _ in items]]
        biases += [[BARRED * (item == barred) for item in items] for barred in own.items[1:]]
        for others in (BARRED, 0.0):
            biases += [[push if item == pushed else others for item in items] for pushed in items]
        found = {own.items: (own, own_cost)}
        for way, cost in map(self.propose, biases):
            found.setdefault(way.items, (way, cost))
        return dict(found.values())

    def propose(self, biases: Sequence[float] | float = 0.0) -> tuple[Way, float]:
        fields, rules = self.line.items, self.line.rules
        fields["stock"], fields["bias"][:-1] = self.stocks, biases
        run_the_line(self.line, PROPOSE, self.setup)
        fields["bias"], turns, made = 0.0, fields["best_turn"].tolist(), fields["best_made"].tolist()
        items = (self.setup, *sorted((item for item, turn in enumerate(turns) if turn), key=turns.__getitem__))
        way = Way(items, tuple(made[item] / self.rates[item] for item in items))
        return way, float(rules["setups"] + rules["worth"])

    def cost(self, way: Way) -> float:
        if way not in self.costs:
            self.line.start[:] = self.stocks
            for item, hours in zip(*way):
                self.line.start[item] += hours * self.rates[item]
            run_the_line(self.line, FOLLOW, way.items[-1])
            self.costs[way] = self._changeovers(way, COST) + float(self.line.rules["worth"])
        return self.costs[way]

    def _changeovers(self, way: Way, what: int) -> float:
        return sum(float(self.line.changeovers[before, after, what]) for before, after in pairwise(way.items))

    def _refined(self, way: Way) -> Way:
        for share in (self.line.tuning["coarse"], self.line.tuning["fine"]):
            while better := next((each for each in self._near(way, share) if self.cost(each) < self.cost(way)), None):
                way = better
        return way

    def _near(self, way: Way, share: float) -> Iterator[Way]:
        """With some hours handed from one lot to another, or to or from those that are left idle."""
        idle, none, top = len(way.items), len(self.rates) - 1, self.line.tuning["points"] - 1
        hours = [*way.hours, self.line.hours[0] - self._changeovers(way, HOURS) - sum(way.hours)]
        for giver, taker in permutations(range(way.items[0] == none, idle + 1), 2):
            item = way.items[giver if taker == idle else taker]
            moved = min(max(1, round(share * self.demand[item])) / self.rates[item], hours[giver])
            if moved > TICK and (taker == idle or self.stocks[item] + (hours[taker] + moved) * self.rates[item] <= top):
                changed = hours.copy()
                changed[giver], changed[taker] = hours[giver] - moved, hours[taker] + moved
                yield Way(way.items, tuple(round(float(each), 12) for each in changed[:idle]))
