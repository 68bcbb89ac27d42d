"""The best possible orders of one perishable item, by value iteration. It shares no code with the planner.

Demand is Poisson, sales that are missed are lost, and an order comes one period later.
"""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray
from scipy.interpolate import RegularGridInterpolator
from scipy.stats import poisson

import lotloop

UNITS = np.arange(16)


class BestOrders:
    def __init__(self, scenario: lotloop.Scenario) -> None:
        (item,) = scenario.as_data()["items"].values()
        self.life, demand = item["shelf_life"], np.arange(40)
        chances, shape = poisson.pmf(demand, item["demand"]["mean"]), (len(UNITS),) * self.life
        # A state is the stock by age, the oldest first, once the period's order has come.
        stock = np.indices(shape).reshape(self.life, -1, 1)
        left = np.diff(np.maximum(stock.cumsum(axis=0) - demand, 0), axis=0, prepend=0)
        cost = (item["lost_sale_cost"] * np.maximum(demand - stock.sum(axis=0), 0)) @ chances
        self.before = np.zeros(shape)
        for _ in range(1_000):
            later = np.einsum("sdq,d->sq", self.before[tuple(left[1:])], chances)
            self.after = (cost[:, None] + item["supplier"]["price"] * UNITS + later).reshape(*shape, -1)
            gain = self.after.min(axis=-1) - self.before
            self.cost = float(gain.mean())  # of a period, in the long run
            self.before += 0.8 * (gain - self.cost)
            if np.ptp(gain) < 1e-5:
                return
        raise ArithmeticError("the values do not settle")

    def costs_of(self, run: lotloop.RunResult) -> NDArray[np.float64]:
        """Each period's: the best policy's cost, and what the order lost against it. Luck in demand cancels out."""
        periods, stock, decisions = run.periods, np.zeros(self.life), []
        for came, asked, ordered in zip(periods["purchased"], periods["demand"], periods["purchased"][1:]):
            stock = np.append(stock[1:], came)
            decisions.append([*stock, ordered])
            stock = np.diff(np.maximum(stock.cumsum() - asked, 0), prepend=0)
        before, after = (RegularGridInterpolator([UNITS] * own.ndim, own) for own in (self.before, self.after))
        return after(decisions) - before(np.array(decisions)[:, :-1])
