"""Purchases in the LP. A supplier with terms is a machine without hours, whose setups are its orders."""

from __future__ import annotations

import numpy as np

from lotloop_planner.engines.search.compiling import Table, fill
from lotloop_planner.engines.search.setups import state
from lotloop_planner.engines.search.setups.programme import Programme
from lotloop_planner.engines.search.setups.state import IDLE, NONE
from lotloop_planner.engines.search.setups.stocks import Goods
from lotloop_planner.model.problem import Item, Problem


class Orders:
    """One item's, by the period of arrival. With terms, it has the tables of a `Line`."""

    def __init__(self, programme: Programme, problem: Problem, item: Item, own: Goods) -> None:
        assert item.supplier
        self.name, self.supplier, self.periods = item.name, item.supplier, np.array(problem.deliveries(item), int)
        self.columns = programme.columns(self.periods, own.number, own.unit, own.ample)
        self.are_decided = self.supplier.has_terms and len(self.periods) > 0
        programme.cost(self.columns, self.supplier.price)
        for flow in (own.arrives, own.released):
            flow.add(self.periods - 1, self.columns)
        if changes := problem.purchase_changes(item):
            _, before, prices = np.array(changes).T
            rows = programme.rows(len(changes), own.unit, [before], [-prices, prices])
            programme.add(rows, self.columns[: len(changes)])
        if self.are_decided:
            self._add_terms(programme, own)

    def _add_terms(self, programme: Programme, own: Goods) -> None:
        supplier, count, most = self.supplier, len(self.periods), self.supplier.rounded_up(own.ample)
        self.row = np.zeros(1, state.MACHINE)[0]
        self.spans: Table = np.zeros(count, state.SPAN)
        self.recipes: Table = np.zeros(1, state.RECIPE)
        self.cells: Table = np.zeros((count, 1), state.CELL)
        self.changeovers: Table = np.array([(0.0, supplier.order_cost)]).view(state.CHANGEOVER).ravel()
        self.outages: Table = np.zeros(0, state.OUTAGE)
        numbers = np.arange(count)
        fill(self.row, recipes=1, keeps_setup=True, setup=IDLE, lot_column=NONE, hours=count)
        fill(self.recipes, item=own.number, rate=most, least=supplier.rounded_up(0.0), most=most, max_lot=most)
        fill(self.spans, period=self.periods, hours=1.0, working=True, slots=1, resets=True, closes=True)
        fill(self.spans, first_cell=numbers, first_of_bucket=numbers, last_of_bucket=numbers, earliest_setup=numbers)
        fill(self.spans, load=NONE, lead=NONE, running=NONE, stretch=NONE, unmatched=NONE)
        self.cells.view(np.int32)[:] = NONE
        fill(self.cells[:, 0], barred=False, run=self.columns)
        if supplier.min_order or supplier.multiple:
            sizes = self.cells["finished"][:, 0] = programme.rules(count, own.unit)
            programme.add(sizes, self.columns)
        if supplier.multiple:
            programme.in_steps(sizes, supplier.multiple, own.number, self.periods)
