"""Stages in series under Poisson demand, and the policy that Clark and Scarf (1960) proved optimal for them."""

from __future__ import annotations

import math
from collections import deque
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np


class SerialSystem(NamedTuple):
    """Its stages count from the one that meets demand. Goods on their way cost no holding."""

    mean: float
    holding: tuple[float, ...]
    lead_times: tuple[int, ...]
    backlog: float

    def levels(self) -> list[int]:
        """Return the optimal echelon base-stock levels, by the recursion of Chen and Zheng (1994)."""
        reach = round(6 * self.mean * (1 + sum(self.lead_times))) + 40
        positions = np.arange(-len(self.holding) * reach, reach + 1)
        cost = (self.backlog + self.holding[0]) * np.maximum(0, -positions)
        levels = []
        for stage, lead_time in enumerate(self.lead_times):
            added_holding = self.holding[stage] - (*self.holding, 0.0)[stage + 1]
            chances = _poisson(self.mean * (lead_time + (stage == 0)), reach)
            expected = np.convolve(cost + added_holding * positions, chances, "valid")
            positions = positions[len(chances) - 1 :]
            best = int(np.argmin(expected))
            levels.append(int(positions[best]))
            cost = np.where(positions < levels[-1], expected, expected[best])
        return levels

    def costs(self, levels: Sequence[int], demand: Sequence[float]) -> list[float]:
        """Return what each period costs under echelon base stocks, from a start with `opening_stocks`."""
        stocks = self.opening_stocks()
        under_way = [deque([0.0] * lead_time) for lead_time in self.lead_times]
        costs = []
        for asked in demand:
            stocks = [stock + coming.popleft() for stock, coming in zip(stocks, under_way)]
            for stage, level in enumerate(levels):
                position = sum(stocks[: stage + 1]) + sum(map(sum, under_way[: stage + 1]))
                sent = max(0.0, level - position)
                if stage + 1 < len(stocks):
                    sent = min(sent, stocks[stage + 1])
                    stocks[stage + 1] -= sent
                under_way[stage].append(sent)
            stocks[0] -= asked
            holding = sum(price * max(0.0, stock) for price, stock in zip(self.holding, stocks))
            costs.append(holding + self.backlog * max(0.0, -stocks[0]))
        return costs

    def opening_stocks(self) -> list[float]:
        return [self.mean * (1 + lead_time) for lead_time in self.lead_times]

    def scenario(self, periods: int) -> dict[str, Any]:
        """Return it as sites and lanes, planned on expected cost."""
        names = [f"stage {number + 1}" for number in range(len(self.holding))]
        sites: dict[str, dict[str, Any]] = {
            name: {"holding_cost": price, "initial_stock": stock}
            for name, price, stock in zip(names, self.holding, self.opening_stocks())
        }
        sites[names[0]] |= {"demand": {"distribution": "poisson", "mean": self.mean}, "backlog_cost": self.backlog}
        sites[names[-1]] |= {"supplier": {"lead_time": self.lead_times[-1]}}
        lanes = zip(names[1:], names, self.lead_times)
        return {
            "periods": periods,
            "period_hours": 8,
            "items": {"part": {"sites": sites}},
            "lanes": [{"from": source, "to": to, "lead_time": lead_time} for source, to, lead_time in lanes],
            "planner": {"objective": "expected"},
        }


def _poisson(mean: float, most: int) -> list[float]:
    return [math.exp(count * math.log(mean) - mean - math.lgamma(count + 1)) for count in range(most)]
