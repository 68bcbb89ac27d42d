"""The best schedule to run one period: the rule proposes some, and the sample paths judge and refine them."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import pairwise, permutations
from typing import NamedTuple

import numpy as np

from lotloop_planner.lot_sizing.single_stage.rollouts.line import COST, HOURS, Line
from lotloop_planner.lot_sizing.single_stage.rollouts.rollouts import FOLLOW, PROPOSE, run_the_line
from lotloop_planner.model.rounding import TICK

BARRED = 1e12


class Schedule(NamedTuple):
    """The first item is the one that the line is set up for."""

    items: tuple[int, ...]
    hours: tuple[float, ...]


class Chooser:
    def __init__(self, line: Line, setup: int, fading: float) -> None:
        self.line, self.setup, self.stocks = line._replace(start=line.start.copy()), setup, line.start
        self.rates, line.context["fading"] = line.items["rate"].tolist(), fading
        self.costs: dict[Schedule, float] = {}

    @cached_property
    def usual_setup(self) -> float:
        return float(self.line.items["setup_cost"].max() + self.line.context["multiplier"])

    @cached_property
    def demand(self) -> list[float]:
        return np.abs(self.line.demand).mean(axis=(0, 1)).tolist()

    def best(self) -> Schedule:
        parameters = self.line.parameters
        proposed = self._proposed()
        near = min(proposed.values()) + parameters["tried_within"] * self.usual_setup
        schedules = sorted((schedule for schedule in proposed if proposed[schedule] <= near), key=proposed.__getitem__)[
            : parameters["tried"]
        ]
        schedules.sort(key=self.cost)
        near = self.cost(schedules[0]) + parameters["refined_within"] * self.usual_setup
        return min(
            (self._refined(schedule) for schedule in schedules[: parameters["refined"]] if self.cost(schedule) <= near),
            key=self.cost,
        )

    def _proposed(self) -> dict[Schedule, float]:
        """With what the rule thinks of each: its own choice, none, that less an item, and each item alone or first."""
        items, push = range(len(self.rates) - 1), -4 * self.usual_setup
        own, own_cost = self.propose()
        biases = [[BARRED for _ in items]]
        biases += [[BARRED * (item == barred) for item in items] for barred in own.items[1:]]
        for others in (BARRED, 0.0):
            biases += [[push if item == pushed else others for item in items] for pushed in items]
        found = {own.items: (own, own_cost)}
        for schedule, cost in map(self.propose, biases):
            found.setdefault(schedule.items, (schedule, cost))
        return dict(found.values())

    def propose(self, biases: Sequence[float] | float = 0.0) -> tuple[Schedule, float]:
        fields, context = self.line.items, self.line.context
        fields["stock"], fields["bias"][:-1] = self.stocks, biases
        run_the_line(self.line, PROPOSE, self.setup)
        fields["bias"], turns, made = 0.0, fields["best_turn"].tolist(), fields["best_made"].tolist()
        items = (self.setup, *sorted((item for item, turn in enumerate(turns) if turn), key=turns.__getitem__))
        schedule = Schedule(items, tuple(made[item] / self.rates[item] for item in items))
        return schedule, float(context["setups"] + context["worth"])

    def cost(self, schedule: Schedule) -> float:
        if schedule not in self.costs:
            self.line.start[:] = self.stocks
            for item, hours in zip(*schedule):
                self.line.start[item] += hours * self.rates[item]
            run_the_line(self.line, FOLLOW, schedule.items[-1])
            self.costs[schedule] = self._changeovers(schedule, COST) + float(self.line.context["worth"])
        return self.costs[schedule]

    def _changeovers(self, schedule: Schedule, what: int) -> float:
        return sum(float(self.line.changeovers[before, after, what]) for before, after in pairwise(schedule.items))

    def _refined(self, schedule: Schedule) -> Schedule:
        for share in (self.line.parameters["coarse"], self.line.parameters["fine"]):
            while better := next(
                (each for each in self._near(schedule, share) if self.cost(each) < self.cost(schedule)), None
            ):
                schedule = better
        return schedule

    def _near(self, schedule: Schedule, share: float) -> Iterator[Schedule]:
        """With some hours handed from one lot to another, or to or from those that are left idle."""
        idle, none, top = len(schedule.items), len(self.rates) - 1, self.line.parameters["points"] - 1
        hours = [*schedule.hours, self.line.hours[0] - self._changeovers(schedule, HOURS) - sum(schedule.hours)]
        for giver, taker in permutations(range(schedule.items[0] == none, idle + 1), 2):
            item = schedule.items[giver if taker == idle else taker]
            moved = min(max(1, round(share * self.demand[item])) / self.rates[item], hours[giver])
            if moved > TICK and (taker == idle or self.stocks[item] + (hours[taker] + moved) * self.rates[item] <= top):
                changed = hours.copy()
                changed[giver], changed[taker] = hours[giver] - moved, hours[taker] + moved
                yield Schedule(schedule.items, tuple(round(float(each), 12) for each in changed[:idle]))
