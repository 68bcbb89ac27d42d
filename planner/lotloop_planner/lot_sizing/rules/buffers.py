"""The stock that a skilled planner would keep against forecast errors, from the prices of holding and of shortage."""

from __future__ import annotations

import math
from statistics import NormalDist, fmean

from lotloop_planner.model.stock_point import StockPoint
from lotloop_planner.model.supply import Supply

USUAL_RISK = 0.02  # of running out in a cycle, where a shortage has no price
PART_RISK = 0.1  # ... for a component, whose parents have buffers of their own


def shortage_price(item: StockPoint, supply: Supply, holding: float) -> float:
    """For a unit and a period. Where there is none, one that makes shortages rare."""
    if item.demand.lost_sale_cost is not None:
        return max(0.0, item.demand.lost_sale_cost - supply.unit_cost)
    risk = USUAL_RISK if any(item.demand.quantities) else PART_RISK
    return fmean(item.demand.backlog_cost or (0.0,)) or (holding or 1.0) * supply.cycle * (1 / risk - 1)


def buffer(item: StockPoint, supply: Supply, spread: float, cycle: int, protection: float) -> float:
    """What is to be left as a lot's `cycle` ends, whose size was fixed `protection` periods before.

    Its last unit is held for the whole cycle, and saves a shortage if demand reaches it.
    """
    if not spread or not protection or not supply.rate:
        return 0.0
    holding, life = fmean(item.holding_cost), item.shelf_life or math.inf
    over = cycle * holding + (item.waste_cost + supply.unit_cost if cycle >= life else 0.0)
    short = shortage_price(item, supply, holding)
    risk = over / (short + (holding if item.demand.backlog_cost and cycle < life else over)) if over else USUAL_RISK
    normal, sd = NormalDist().inv_cdf(1 - min(max(risk, 1e-3), 0.5)), spread * math.sqrt(protection)
    skew = min(2 * sd / (supply.rate * protection), 2.0)  # as of a gamma variable
    most = supply.rate * (life - cycle) if cycle < life else math.inf  # more would expire
    return min(max(0.0, sd * (normal + skew * (normal**2 - 1) / 6)), most)
