"""The items' part of the LP: the cost of each period's stock, as a function of all that came before."""

from __future__ import annotations

from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from lotloop_planner.lot_sizing.annealing.formulation.flow import Flow, Numbers, Vector
from lotloop_planner.lot_sizing.annealing.formulation.item_flows import ItemFlows
from lotloop_planner.lot_sizing.annealing.formulation.programme import FAULT, OVERFLOW, SHORTAGE, TARGET, Programme
from lotloop_planner.model.problem import Problem
from lotloop_planner.model.shelf_life import still_good
from lotloop_planner.model.stock_point import ExpectedCost, StockPoint


def add_stocks(
    programme: Programme, problem: Problem, flows: dict[str, ItemFlows], exact_expiry: bool
) -> dict[str, Numbers]:
    """Once machines and suppliers have added their columns to the flows. Gives the columns of what is disposed of."""
    stored = Flow.opening(problem.periods)
    disposals = {}
    for name, item in problem.stock_points.items():
        stock = StockModel(programme, problem, item, flows[name], exact_expiry)
        for _, columns, _ in stock.disposed.terms:
            disposals[name] = columns
        if item.max_stock is not None:
            stock.add_max_stock(item.max_stock)
        if problem.storage_capacity is not None:
            stored += stock.on_hand() + stock.waiting  # a backlog makes no room
    if problem.storage_capacity is not None:
        unit = max(own.unit for own in flows.values())
        programme.define(programme.rows(problem.periods, unit, [problem.storage_capacity], [0.0, OVERFLOW]), stored)
    return disposals


TIE_BREAK = 1e-5  # of the price of a lost sale, for each period that is left


class StockModel:
    """One item's balance, and all that it costs. Each method adds one family of rows."""

    def __init__(
        self, programme: Programme, problem: Problem, item: StockPoint, flows: ItemFlows, exact_expiry: bool
    ) -> None:
        self.programme, self.problem, self.item, self.flows = programme, problem, item, flows
        self.periods = problem.periods
        is_sold = any(item.demand.quantities) or item.demand.backlog or item.expected
        # Without it, a part may be thrown away early, which saves a little holding; and no output spoils as it waits.
        self.exact_expiry = bool(exact_expiry or is_sold or item.spoiled or problem.limits_stock_of(item))
        self.wasted = Flow.opening(self.periods)  # of the free stock
        self.spoils = Flow.opening(self.periods)  # of the stock that waits
        self.disposed = Flow.opening(self.periods)
        if item.disposal_cost is not None:
            self.disposed = self._new_flow()
            programme.charge(self.disposed, item.disposal_cost)
        if item.shelf_life:
            self._add_waste()
        self.waiting = self._add_waiting()
        self.net = self._add_balance()  # what is free, less what is owed
        if item.shelf_life:
            self._add_expiry(item.shelf_life)
        left = self._add_expected_cost(item.expected) if item.expected else self.net
        last = self.periods - 1
        if item.target_stock is not None:
            target = programme.rows(1, flows.unit, [item.target_stock], [-TARGET, 0.0])
            programme.define(target, self.net + self.waiting, last)
        if item.terminal_value:
            programme.define(programme.curves([item.terminal_value], flows.unit), left + self.waiting, last)
        if item.change_cost:
            programme.define(programme.distances(item.previous, flows.unit, item.change_cost), flows.made)

    def _new_flow(self, most: ArrayLike | None = None, first: int = 0) -> Flow:
        """A quantity that the LP decides in each period from the `first`."""
        periods = np.arange(first, self.periods)
        most = self.flows.big_m if most is None else most
        flow = Flow.opening(self.periods)
        flow.add(periods, self.programme.columns(periods + 1, self.flows.number, self.flows.unit, most))
        return flow

    def _rows(self, points: list[ArrayLike], slopes: list[ArrayLike], level: ArrayLike = 0.0) -> Numbers:
        return self.programme.rows(self.periods, self.flows.unit, points, slopes, level)

    def _either(self, one: Flow, other: Flow, most: float | None = None) -> None:
        """In each period, one of the two is not negative. Neither is ever above `most`."""
        programme, flows = self.programme, self.flows
        bounds = -2 * flows.big_m, flows.big_m if most is None else most
        first = programme.define(programme.constraints(self.periods, flows.unit, *bounds), one)
        second = programme.define(programme.constraints(self.periods, flows.unit, *bounds), other)
        programme.either(first, second, flows.number, np.arange(1, self.periods + 1))

    def _add_waste(self) -> None:
        """What spoils while it waits is missing from the next releases."""
        item = self.item
        self.wasted = self._new_flow()
        if item.availability != "immediate" and self.exact_expiry:
            self.spoils = self._new_flow()
            dropped = self._new_flow()
            spoiled = (self.spoils - dropped + Flow.opening(self.periods, item.spoiled)).cumulative() - self.spoils
            self._either(-spoiled, dropped - self.flows.released, 0.0)
            self.flows = self.flows._replace(released=self.flows.released - dropped)
        self.programme.charge(
            self.wasted + self.spoils, item.expected.waste_price if item.expected else item.waste_cost
        )

    def _add_expiry(self, life: int) -> None:
        """No more is kept than is still good, and no less: throwing goods away early would save their holding."""
        arrives = self.flows.arrives
        good = (arrives - arrives.later(life - 1)).cumulative() + Flow(still_good(self.item, [0.0] * self.periods))
        stock = self.net
        if not self.exact_expiry:
            kept = self.programme.constraints(self.periods, self.flows.unit, -2 * self.flows.big_m, 0.0)
            self.programme.define(kept, stock + self.waiting - good)
            return
        if self.spoils.terms:
            free = self.on_hand()
            stock = free + self.waiting
            self._either(self.net - free, -free - self.wasted)  # nothing is owed while there is any
            self._either(-self.spoils, -self.net)  # free stock goes first
        self._either(-self.wasted - self.spoils, stock - good, 0.0)

    def _add_waiting(self) -> Flow:
        """Charge the holding of all but free stock. Gives what waits at each period's end."""
        item, flows = self.item, self.flows
        waiting = Flow.opening(self.periods)
        if item.availability != "immediate":
            waiting = flows.arrives - flows.released - self.spoils + Flow.opening(self.periods, item.waiting)
            waiting = waiting.cumulative()
        if self.problem.average_holding:
            opening = Flow.opening(self.periods, 2 * (item.stock + item.waiting))
            self.programme.charge(flows.arrives + opening, np.array(item.holding_cost) / 2)
        self.programme.charge(waiting, self.problem.closing_holding(item))
        return waiting

    @property
    def _is_component(self) -> bool:
        return bool(self.flows.consumed.terms or self.flows.consumed.constants.any())

    def _on_the_forecast(self) -> StockPoint:
        """Where expected cost sets the price, the forecast's balance is free, and is kept only if a rule needs it."""
        item = self.item
        if not item.expected:
            return item
        is_limited = item.shelf_life or item.target_stock is not None or self.problem.limits_stock_of(item)
        free = item.with_free_stock
        if is_limited or free.safety_stock or self._is_component or self.disposed.terms:
            return free
        return replace(free, demand=replace(free.demand, lost_sale_cost=None))

    def _add_balance(self) -> Flow:
        """Gives what is free less what is owed at each period's end."""
        item, flows = self._on_the_forecast(), self.flows
        demand = Flow(item.demand.quantities)
        asked = demand + Flow.opening(self.periods, item.demand.backlog)
        can_be_short = bool(asked.constants.any())
        lost = Flow.opening(self.periods)
        late: Vector | float = FAULT
        if can_be_short and item.demand.lost_sale_cost is not None:
            lost = self._new_flow(asked.constants)
            self.programme.charge(lost, item.demand.lost_sale_cost + self._tie_break_for_lost_sales())
        elif can_be_short:
            late = SHORTAGE if item.demand.backlog_cost is None else np.array(item.demand.backlog_cost)
        supply = flows.released - flows.consumed + Flow.opening(self.periods, item.stock)
        gone = self.wasted + self.disposed
        net = (supply + lost - gone - asked).cumulative()

        must_not_be_negative = lost.terms or (not can_be_short and (self._is_component or gone.terms))
        is_firm = can_be_short and not self.item.demand.may_be_short
        may_owe = not is_firm or self.problem.best_effort or not self.problem.outlets[item.name]
        if not item.expected or item.safety_stock or must_not_be_negative or is_firm:
            self._price_stock(item, net, late)
        if lost.terms and (self._is_component or item.gains_by_losing_sales or (gone.terms and item.expected)):
            self._either(-lost, -net - gone)  # nothing is held back while a sale is lost
        elif self._is_component and can_be_short and not lost.terms and may_owe:
            self._either(net + gone + demand, supply)  # parents draw on stock, or on what has just come
        if self.disposed.terms and can_be_short and not lost.terms and (item.is_sold_off or item.expected):
            self._either(-self.disposed, net)  # what customers are owed is no surplus
        return net

    def _tie_break_for_lost_sales(self) -> Vector | float:
        """Return a slight price, by period, with which the forecast's balance loses no sale before it must.

        On expected cost that balance is free. Where lanes draw on it, each needless loss would have to be dived on.
        """
        if not self.item.expected or not self.problem.outlets[self.item.name]:
            return 0.0
        price = TIE_BREAK * (self.item.demand.lost_sale_cost or 0.0)
        return np.linspace(self.periods * price, price, self.periods)

    def _price_stock(self, item: StockPoint, net: Flow, late: Vector | float) -> None:
        """Holding, backlog and the safety stock."""
        holding = np.array(self.problem.closing_holding(item))
        if not item.safety_stock:
            self.programme.define(self._rows([0.0], [-late, holding]), net)
            return
        safety = np.where(item.safety_stock, item.safety_cost, 0.0)
        is_convex = bool(np.all(safety <= late + holding))
        if is_convex and item.availability == "immediate":
            floors = np.maximum(item.safety_stock, 1e-7 * self.flows.unit)  # a piece must have some length
            self.programme.define(self._rows([0.0, floors], [-late, holding - safety, holding], safety * floors), net)
            return
        # Output that waits counts towards safety, and what is owed does not count against it.
        stock = net
        if isinstance(late, np.ndarray):
            stock = self.on_hand(holding, late, net)
        else:
            self.programme.define(self._rows([0.0], [-late, holding]), net)
        self.programme.define(self._rows([item.safety_stock], [-safety, 0.0]), stock + self.waiting)
        if not is_convex:  # the LP would keep stock from customers to meet the floor
            self._either(net - stock, -stock - self.wasted)

    def _add_expected_cost(self, expected: ExpectedCost) -> Flow:
        """Gives the position, with the sales that are written off."""
        item, flows = self.item, self.flows
        given_up = Flow.opening(self.periods)
        if item.demand.lost_sale_cost is not None:
            given_up = self._new_flow(first=expected.settled)
            self.programme.charge(given_up, item.demand.lost_sale_cost)
        known = Flow.opening(self.periods, item.stock - item.demand.backlog) - Flow(item.demand.quantities)
        position = (flows.released - flows.consumed + given_up - self.wasted - self.disposed + known).cumulative()
        self.programme.define(self.programme.curves(expected.curves, flows.unit), position + self.wasted)
        return position

    def add_max_stock(self, most: float) -> None:
        """Under exact timing, the stock is highest before customers take theirs, or as the period opens."""
        item, flows = self.item, self.flows
        stock = self.on_hand() + self.waiting
        if self.problem.timing != "period":
            stock = stock.later(1) + Flow.opening(self.periods, item.stock + item.waiting) + flows.arrives
            if self.problem.fills_as_it_runs(item):
                stock -= flows.consumed
        self.programme.define(self._rows([most], [0.0, OVERFLOW]), stock)

    def on_hand(self, holding: Vector | float = 0.0, late: Vector | float = 0.0, net: Flow | None = None) -> Flow:
        """Net stock where it is positive, and else zero. It costs `holding`, and what is owed costs `late`."""
        owed = self._new_flow()
        self.programme.charge(owed, late)
        stock = (net or self.net) + owed
        self.programme.define(self._rows([0.0], [-FAULT, holding]), stock)
        return stock
