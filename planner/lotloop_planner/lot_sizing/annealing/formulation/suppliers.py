"""Purchases in the LP. A supplier with terms is a machine without hours, whose setups are its orders."""

from __future__ import annotations

import numpy as np

from lotloop_planner.compiled.records import fill, table_of
from lotloop_planner.lot_sizing.annealing.formulation.item_flows import ItemFlows
from lotloop_planner.lot_sizing.annealing.formulation.programme import Programme
from lotloop_planner.lot_sizing.annealing.formulation.source import Source
from lotloop_planner.lot_sizing.annealing.plant import Changeover
from lotloop_planner.model.problem import Problem
from lotloop_planner.model.stock_point import StockPoint


class SupplierModel(Source):
    """One item's orders, with a span for each period in which one can arrive."""

    def __init__(self, programme: Programme, problem: Problem, item: StockPoint, flows: ItemFlows) -> None:
        assert item.supplier
        super().__init__(np.array(list(problem.deliveries(item)), int), recipes=1)
        self.supplier = item.supplier
        self.columns = programme.columns(self.periods, flows.number, flows.unit, flows.big_m)
        self.has_setups = self.supplier.has_terms and len(self.periods) > 0
        programme.cost(self.columns, self.supplier.price)
        flows.arrives.add(self.periods - 1, self.columns)
        flows.released.add(self.periods - 1, self.columns)
        if before := list(problem.priced_purchases(item).values()):
            programme.add(
                programme.distances(before, flows.unit, item.purchase_change_cost), self.columns[: len(before)]
            )
        if self.has_setups:
            self._add_terms(programme, flows)

    def _add_terms(self, programme: Programme, flows: ItemFlows) -> None:
        supplier = self.supplier
        numbers = np.arange(len(self.periods))
        most = supplier.rounded_up(flows.big_m)
        self.changeovers = table_of(Changeover, [(0.0, supplier.order_cost)])
        fill(self.row, keeps_setup=True, hours=len(numbers), has_empty_orders=not supplier.rounded_up(0.0))
        fill(self.recipes, item=flows.number, rate=most, least=supplier.rounded_up(0.0), most=most, max_lot=most)
        fill(self.spans, period=self.periods, hours=1.0, working=True, slots=1, resets=True, closes=True)
        fill(self.spans, first_of_bucket=numbers, last_of_bucket=numbers, earliest_setup=numbers)
        self.cells["run"][:, 0] = self.columns
        if supplier.min_order or supplier.multiple:
            sizes = programme.constraints(len(numbers), flows.unit)
            programme.add(sizes, self.columns)
            self.cells["finished"][:, 0] = sizes
        if supplier.multiple:
            programme.in_steps(sizes, supplier.multiple, flows.number, self.periods)
