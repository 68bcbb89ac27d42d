"""The `reorder_point` engine: an item whose position is at or below its reorder point is brought up to its level."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterator
from itertools import count
from statistics import fmean

from lotloop_planner.lot_sizing.rules.buffers import buffer, shortage_price
from lotloop_planner.lot_sizing.rules.shop import Order, Shop
from lotloop_planner.lot_sizing.rules.ways import Way, Ways
from lotloop_planner.model.plan import Draft, Plan
from lotloop_planner.model.policy import Levels
from lotloop_planner.model.problem import Problem
from lotloop_planner.model.rounding import rounding_error, tolerance
from lotloop_planner.strategy.budget import Budget, OutOfTime


def solve(problem: Problem, budget: Budget, start: Plan | None = None) -> Draft:
    try:
        shop = Shop(problem, budget)
        return shop.run(_Rule(Ways(shop)).orders_in)
    except OutOfTime:
        return Draft()


class _Rule:
    def __init__(self, ways: Ways) -> None:
        self.ways, self.shop, self.problem = ways, ways.shop, ways.shop.problem
        self.lots = {name: self._economic_lot(way) for name, way in ways.of.items()}

    def _economic_lot(self, way: Way) -> float:
        rate, holding = way.supply.rate, fmean(way.item.holding_cost)
        lot = math.sqrt(2 * way.fixed_cost * rate / holding) if holding else rate * way.supply.cycle
        return max(min(lot, rate * max(1, (way.item.shelf_life or math.inf) - 1)), rate)

    def orders_in(self, period: int) -> Iterator[Order]:
        drawn = defaultdict[str, float](float)  # by the orders of parents that are not yet made
        for waiting in (order for queue in self.shop.queues.values() for order in queue):
            self._draw(drawn, waiting)
        for transfer in self.shop.buyer.waiting:
            drawn[transfer.lane.origin] += transfer.quantity
        for name in (name for stage in self.shop.stages for name in stage if name in self.ways.of):
            if (way := self.ways.of[name]).opens[period - 1] and (order := self._order(way, period, drawn[name])):
                self._draw(drawn, self.ways.assigned(order))
                yield order

    def _draw(self, drawn: dict[str, float], order: Order) -> None:
        """No more than its machine can use before another order of the component could come."""
        if not order.machine:
            for transfer in self.shop.buyer.transfers_for(order.item, order.release, order.quantity):
                drawn[transfer.lane.origin] += transfer.quantity
            return
        machine, process, yielded = self.shop.source(order)
        for part, units in self.problem.draws(machine, process).items():
            periods = self.ways.of[part].lead + 1 if part in self.ways.of else 1
            drawn[part] += units * min(order.quantity / yielded, periods * self._output(process))

    def _output(self, process: str) -> float:
        """The most in a period."""
        return max(machine.makes[process].rate * max(machine.most_hours) for machine in self.problem.makers[process])

    def _order(self, way: Way, period: int, drawn: float) -> Order | None:
        name = way.item.name
        end = way.next_open(period) + way.lead  # the first period that the next chance to order can serve
        position = self.shop.position(name) - sum(way.item.booked.arrives[end:])
        point, level = self._levels(way, period - 1, drawn)
        level = self._less_later_receipts(way, end, point, level)
        was_cut_short = period == way.first + 1 and any(m.was_running and m.setup == way.process for m in way.machines)
        goes_on = was_cut_short and sum(way.item.previous[period - 1 : period]) > 0
        if (position > point + tolerance(point) and not goes_on) or level - position <= tolerance(level):
            return None
        asked = (self._asked(way, index, index + 1) + drawn * (index < period) for index in count(period - 1))
        due, left = float(period - way.lead), position  # when it would have to be made, so as not to run out
        for _, quantity in zip(range(self.problem.periods + way.lead), asked):
            if left < quantity:
                due += left / quantity if quantity else 0.0
                break
            due, left = due + 1, left - quantity
        needed = self._asked(way, period - 1, max(period, math.floor(due)) + way.lead) + drawn - position
        spare = level - position - max(needed, 0.0)
        return Order(name, level - position, period, due, None, spare=max(0.0, spare), is_begun=goes_on)

    def _less_later_receipts(self, way: Way, end: int, point: float, level: float) -> float:
        """An open order that comes while a new one lasts takes over from it. Only the time until then is bridged."""
        for index in reversed(range(end, self.problem.periods)):
            if receipt := way.item.booked.arrives[index]:
                level = max(min(level, point + self._asked(way, end, index)), level - receipt)
        return level

    def _asked(self, way: Way, first: int, end: int) -> float:
        """Its demand in these periods, and what parents draw on average in all but the present one."""
        item, after = way.item, min(max(0, end - max(first, self.problem.periods)), self.problem.policy.periods_after)
        own, later = (
            fmean(item.demand.quantities),
            min(end, self.problem.periods) - max(first, self.shop.stocks.index + 1),
        )
        return (
            sum(item.demand.quantities[first:end]) + (way.supply.rate - own) * max(0, later) + way.supply.rate * after
        )

    def _levels(self, way: Way, index: int, drawn: float) -> tuple[float, float]:
        """Those not given follow the forecast, by the power approximation of Ehrhardt and Mosier (1984)."""
        item, policy = way.item, self.problem.policy
        spread, point, level = policy.levels.get(item.name, Levels())
        if point is not None and level is not None:
            return point, level
        end = way.next_open(index + 1) + way.lead  # the first period that the next chance to order can serve
        rate, lot, wait = way.supply.rate, self.lots[item.name], way.wait
        asked = self._asked(way, index, end) + rate * wait * (end < self.problem.periods + policy.periods_after)
        is_part = not any(item.demand.quantities)
        protection = end - index - 1 if is_part else end - index + policy.notice + wait
        safe = buffer(item, way.supply, spread, 1, protection)
        if is_part and way.lead:  # parents draw in lots, and one may come before the next order does
            safe = max(safe, self._largest_draw(item.name) - rate)
        floor, holding = sum(item.safety_stock[min(end, self.problem.periods) - 1 :][:1]), fmean(item.holding_cost)
        worked_out = (high := asked + drawn + max(safe, floor)), high
        if lot > 1.5 * rate:
            if spread and holding and not is_part and (price := shortage_price(item, way.supply, holding)):
                sd = spread * math.sqrt(protection)
                ratio = math.sqrt(lot * holding / (sd * price))
                safe = min(safe, sd * (0.183 / ratio + 1.063 - 2.192 * ratio) - 0.027 * asked)
            low = asked + drawn + (max(safe, floor - rate / 2) if floor else safe)
            to_come = self._asked(way, index, self.problem.periods + math.ceil(lot / rate) + way.lead) + drawn
            worked_out = (
                low - rounding_error(low),
                min(low + lot - rate * (0.5 if spread else 1), to_come + low - asked),
            )
        if level is not None:
            return min(worked_out[0], level), level
        return worked_out if point is None else (point, point + max(worked_out[1] - worked_out[0], rate))

    def _largest_draw(self, name: str) -> float:
        draws = [0.0]
        for parent, way in self.ways.of.items():
            if way.machines and (units := self.problem.processes[way.process].inputs.get(name)):
                draws.append(units * min(self.lots[parent] / way.units, self._output(way.process)))
            elif way.supplier and way.supplier.origin == name:
                draws.append(self.lots[parent])
        return max(draws)
