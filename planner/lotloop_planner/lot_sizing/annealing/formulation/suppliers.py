"""Orders in the LP. A supplier or a lane with terms is a machine without hours, whose setups are its orders."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Mapping, Sequence

import numpy as np

from lotloop_planner.compiled.records import fill, table_of
from lotloop_planner.lot_sizing.annealing.formulation.flow import Flow, Numbers
from lotloop_planner.lot_sizing.annealing.formulation.item_flows import ItemFlows
from lotloop_planner.lot_sizing.annealing.formulation.programme import FAULT, Programme
from lotloop_planner.lot_sizing.annealing.formulation.source import Source
from lotloop_planner.lot_sizing.annealing.plant import NONE, Changeover
from lotloop_planner.model.problem import Problem
from lotloop_planner.model.stock_point import StockPoint
from lotloop_planner.model.supplier import Lane, Supplier


class OrderSource(Source):
    """A source with a span for each period in which an order can arrive, and a column for its size."""

    columns: Numbers
    has_setups = False

    def _make_orders_setups(self, item: int, order_cost: float, least: float, most: float) -> None:
        numbers = np.arange(len(self.periods))
        self.has_setups = True
        self.changeovers = table_of(Changeover, [(0.0, order_cost)])
        fill(self.row, keeps_setup=True, hours=len(numbers), has_empty_orders=not least)
        fill(self.recipes, item=item, rate=most, least=least, most=most, max_lot=most)
        fill(self.spans, period=self.periods, hours=1.0, working=True, slots=1, resets=True, closes=True)
        fill(self.spans, first_of_bucket=numbers, last_of_bucket=numbers, earliest_setup=numbers)
        self.cells["run"][:, 0] = self.columns


class SupplierModel(OrderSource):
    """One stock point's orders at one price, from a supplier or by a lane."""

    def __init__(
        self, programme: Programme, problem: Problem, name: str, tier: Supplier, flows: Mapping[str, ItemFlows]
    ) -> None:
        super().__init__(np.array(list(problem.deliveries(tier)), int), recipes=1)
        own = flows[name]
        self.tier = tier
        self.columns = programme.columns(self.periods, own.number, own.unit, min(own.big_m, tier.capacity))
        programme.cost(self.columns, tier.price)
        own.arrives.add(self.periods - 1, self.columns)
        own.released.add(self.periods - 1, self.columns)
        if tier.origin:
            flows[tier.origin].consumed.add(self.periods - 1 - tier.lead_time, self.columns)

    def add_terms(self, programme: Programme, flows: ItemFlows) -> None:
        tier = self.tier
        if not tier.has_terms or not len(self.periods):
            return
        if tier.origin:  # its only terms are whole units. The rest are the lane's
            programme.in_steps(self.columns, tier.multiple, flows.number, self.periods)
            return
        most = min(tier.rounded_up(flows.big_m), tier.rounded_down(math.inf))
        self._make_orders_setups(flows.number, tier.order_cost, tier.rounded_up(0.0), most)
        if tier.min_order or tier.multiple:
            sizes = programme.constraints(len(self.periods), flows.unit)
            programme.add(sizes, self.columns)
            self.cells["finished"][:, 0] = sizes
        if tier.multiple:
            programme.in_steps(sizes, tier.multiple, flows.number, self.periods)


class LaneModel(OrderSource):
    """What a lane carries of all its goods together. The annealer counts it as an item of its own."""

    def __init__(
        self, programme: Programme, lane: Lane, goods: Sequence[tuple[SupplierModel, ItemFlows]], number: int
    ) -> None:
        super().__init__(goods[0][0].periods, recipes=1)
        self.goods = sorted({flows.number for _, flows in goods})
        self.number = number
        unit = min(lane.capacity, max(flows.unit for _, flows in goods)) or 1.0
        most = min(lane.capacity, sum(flows.big_m for _, flows in goods))
        loads = programme.rows(len(self.periods), unit, [0.0 if lane.order_cost else most], [0.0, FAULT])
        for model, _ in goods:
            programme.add(loads, model.columns)
        if lane.order_cost and most:
            self.columns = programme.columns(self.periods, NONE, unit, most)
            programme.add(loads, self.columns, -1.0)
            self._make_orders_setups(number, lane.order_cost, 0.0, most)


class OrderModels:
    """The models of every supplier and every lane."""

    def __init__(self, programme: Programme, problem: Problem, flows: Mapping[str, ItemFlows], items: int) -> None:
        """Lanes are numbered on from so many `items`."""
        self.tiers: dict[tuple[str, str], list[SupplierModel]] = {}  # by stock point and supplier
        on_lanes = defaultdict[Lane, list[tuple[SupplierModel, ItemFlows]]](list)
        for name, item in problem.stock_points.items():
            for supplier in item.suppliers:
                models = [SupplierModel(programme, problem, name, tier, flows) for tier in supplier.tiers]
                self.tiers[name, supplier.name] = models
                if supplier.lane and len(models[0].periods):
                    on_lanes[supplier.lane].append((models[0], flows[name]))
            self._add_joint_rows(programme, problem, item, flows[name])
            for model in self._of(item):
                model.add_terms(programme, flows[name])
        limited = [lane for lane in on_lanes if lane.order_cost or lane.capacity < math.inf]
        self.lanes = {
            lane.name: LaneModel(programme, lane, on_lanes[lane], number) for number, lane in enumerate(limited, items)
        }

    def _of(self, item: StockPoint) -> list[SupplierModel]:
        return [model for supplier in item.suppliers for model in self.tiers[item.name, supplier.name]]

    def _add_joint_rows(self, programme: Programme, problem: Problem, item: StockPoint, flows: ItemFlows) -> None:
        """Add the price of changing the last plan's orders, and the capacity that a supplier's prices share."""
        if before := problem.priced_purchases(item):
            rows = programme.distances(list(before.values()), flows.unit, item.purchase_change_cost)
            for model in self._of(item):
                is_priced = np.isin(model.periods, list(before))
                programme.add(rows[np.searchsorted(list(before), model.periods[is_priced])], model.columns[is_priced])
        for supplier in item.suppliers:
            if len(supplier.tiers) > 1 and supplier.capacity < math.inf:
                ordered = Flow.opening(problem.periods)
                for model in self.tiers[item.name, supplier.name]:
                    ordered.add(model.periods - 1, model.columns)
                programme.define(
                    programme.rows(problem.periods, flows.unit, [supplier.capacity], [0.0, FAULT]), ordered
                )

    @property
    def with_setups(self) -> list[OrderSource]:
        models = (*(model for tiers in self.tiers.values() for model in tiers), *self.lanes.values())
        return [model for model in models if model.has_setups]
