"""The best possible policy for two items on one line, by value iteration. It shares no code with the planner.

Demand is Poisson, a unit takes an hour, and the line keeps its setup.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.interpolate import RegularGridInterpolator
from scipy.stats import poisson

import lotloop

Values = NDArray[np.float64]  # by the setup, and by each item's net stock
STOCKS = np.arange(-45, 106)


class BestPolicy:
    def __init__(self, scenario: lotloop.Scenario) -> None:
        plant = scenario.as_data()
        (line,), self.names = plant["machines"].values(), list(plant["items"])
        self.first_setup, hours = self.names.index(line["initial_setup"]), int(plant["period_hours"])
        setups = [line["makes"][name] for name in self.names]
        (cost_a, next_a), (cost_b, next_b) = (_period(item) for item in plant["items"].values())
        self.before: Values = np.zeros((2, len(STOCKS), len(STOCKS)))  # the cost to come, before the line works
        for _ in range(5_000):
            self.after = cost_a[:, None] + cost_b + next_a @ self.before @ next_b.T
            gain = np.array([np.min(list(self._choices(own, hours, setups)), axis=0) for own in (0, 1)]) - self.before
            self.cost = float(gain.mean())  # of a period, in the long run
            self.before += 0.8 * (gain - self.cost)  # short of a full step, or cycles keep it from settling
            if np.ptp(gain) < 1e-4:
                return
        raise ArithmeticError("the values do not settle")

    def _choices(self, own: int, hours: int, setups: list[dict[str, Any]]) -> Iterator[Values]:
        """With no changeover, with one, and with one there and back."""
        yield _best_within(self.after[own], hours, [own])
        cost = 0.0
        for last in (1 - own, own):
            cost, hours = cost + setups[last]["setup_cost"], hours - int(setups[last].get("setup_hours", 0))
            yield cost + _best_within(self.after[last], hours, [0, 1])

    def costs_of(self, run: lotloop.RunResult) -> Values:
        """Each period's: the best policy's cost, and what the decision lost against it. Luck in demand cancels out."""
        table = run.periods.pivot(index="period", columns="item")
        net = (table["stock"] - table["backlog"])[self.names].to_numpy()
        made_up_to = net + (table["demand"] - table["lost"])[self.names].to_numpy()
        changes = run.operations.query("kind == 'setup'").groupby("period")["item"].last().map(self.names.index)
        setup = changes.reindex(table.index).ffill().fillna(self.first_setup).to_numpy()
        before, after = (RegularGridInterpolator(((0, 1), STOCKS, STOCKS), own) for own in (self.before, self.after))
        decided = run.costs["setup"].to_numpy() + after(np.column_stack([setup, made_up_to]))
        return decided[1:] - before(np.column_stack([setup, net]))[:-1]


def _period(item: dict[str, Any]) -> tuple[Values, Values]:
    """By the stock before demand: the period's expected cost, and the chance of each stock after it."""
    demand, given = np.arange(len(STOCKS)), item["demand"]
    chance = np.isin(demand, given["values"]) if "values" in given else poisson.pmf(demand, given["mean"])
    chance, net = chance / chance.sum(), STOCKS[:, None] - demand
    price, least = (item["lost_sale_cost"], 0) if "lost_sale_cost" in item else (item["backlog_cost"], STOCKS[0])
    moves = np.zeros((len(STOCKS), len(STOCKS)))
    np.add.at(moves, (demand[:, None], np.maximum(net, least) - STOCKS[0]), chance)
    return np.maximum(item["holding_cost"] * net, -price * net) @ chance, moves


def less_luck(run: lotloop.RunResult) -> Values:
    """Each period's cost on any line, with luck in demand valued as if each item had a machine of its own.

    Luck is nothing on average however it is valued, so the mean stays and its interval shrinks.
    """
    plant, costs = run.scenario.as_data(), run.costs["setup"].to_numpy()[1:]
    (line,) = plant["machines"].values()
    for name, rows in run.periods.groupby("item"):
        (cost, moves), before = _period(plant["items"][name]), np.zeros(len(STOCKS))
        for _ in range(300):
            after = cost + moves @ before
            best = np.minimum(after, line["makes"][name]["setup_cost"] + np.minimum.accumulate(after[::-1])[::-1])
            before += 0.8 * (best - best.min() - before)
        net = (rows["stock"] - rows["backlog"]).to_numpy()
        there = net + (rows["demand"] - rows["lost"]).to_numpy()
        costs = costs + np.interp(there[1:], STOCKS, after) - np.interp(net[:-1], STOCKS, before)
    return costs


def _best_within(values: Values, hours: int, items: list[int]) -> Values:
    """The least value that so many more units of these items can reach."""
    one_more = np.minimum(np.arange(len(STOCKS)) + 1, len(STOCKS) - 1)
    for _ in range(hours):
        values = np.min([values, *(values.take(one_more, axis) for axis in items)], axis=0)
    return values
