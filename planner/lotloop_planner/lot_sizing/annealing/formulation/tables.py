"""A `Problem` as the setup annealer's tables."""

from __future__ import annotations

import numpy as np

from lotloop_planner.compiled.records import fill, joined, table, table_of
from lotloop_planner.lot_sizing.annealing.formulation.item_flows import booked_flows
from lotloop_planner.lot_sizing.annealing.formulation.machines import MachineModel
from lotloop_planner.lot_sizing.annealing.formulation.programme import Programme
from lotloop_planner.lot_sizing.annealing.formulation.resources import add_resources
from lotloop_planner.lot_sizing.annealing.formulation.scaling import Scaled
from lotloop_planner.lot_sizing.annealing.formulation.source import Source
from lotloop_planner.lot_sizing.annealing.formulation.stocks import add_stocks
from lotloop_planner.lot_sizing.annealing.formulation.suppliers import OrderModels
from lotloop_planner.lot_sizing.annealing.parameters import SetupParameters
from lotloop_planner.lot_sizing.annealing.plant import Cell, Changeover, Item, Machine, Outage, Recipe, Span
from lotloop_planner.model.problem import Problem


class Tables:
    """All that does not change while the search runs."""

    def __init__(self, problem: Problem, parameters: SetupParameters) -> None:
        self.problem, self.parameters = problem, parameters
        programme = Programme()
        self.flows = booked_flows(problem)
        self.models = [MachineModel(programme, problem, m, self.flows, parameters) for m in problem.machines.values()]
        self.item_count = len(set(problem.linked.values()))
        self.orders = OrderModels(programme, problem, self.flows, self.item_count)
        self.sources: list[Source] = [*self.models, *self.orders.with_setups]
        self.disposals = add_stocks(programme, problem, self.flows, parameters.exact_expiry)
        add_resources(programme, problem, self.models)
        self._join_sources()
        self._link_items()
        self.cost_scale = self._cost_scale()
        self.lp = Scaled(programme, self.cost_scale)

    def _join_sources(self) -> None:
        """One table of each kind, in which numbers count from the first row of all."""
        sources = self.sources
        self.machines = table(Machine, len(sources))
        self.spans = joined(Span, [source.spans for source in sources])
        self.recipes = joined(Recipe, [source.recipes for source in sources])
        self.cells = joined(Cell, [source.cells.ravel() for source in sources])
        self.changeovers = joined(Changeover, [source.changeovers for source in sources])
        self.outages = joined(Outage, [source.outages for source in sources])
        self.first_spans = table(int, len(sources), self.problem.periods + 2)
        span = recipe = cell = changeover = outage = 0
        for number, source in enumerate(sources):
            self.machines[number] = source.row
            row = self.machines[number]
            fill(row, first_span=span, end_span=span + len(source.spans), first_recipe=recipe)
            fill(row, first_changeover=changeover, first_outage=outage)
            spans = self.spans[span : row["end_span"]]
            fill(spans, machine=number, first_cell=spans["first_cell"] + cell)
            for field in ("first_of_bucket", "last_of_bucket", "earliest_setup"):
                spans[field] += span
            for field in ("first_span", "last_span"):
                self.outages[field][outage : outage + len(source.outages)] += span
            self.recipes["machine"][recipe : recipe + len(source.recipes)] = number
            self.first_spans[number] = span + np.searchsorted(source.periods, np.arange(self.problem.periods + 2))
            span += len(source.spans)
            recipe += len(source.recipes)
            cell += len(source.spans) * len(source.recipes)
            changeover += len(source.changeovers)
            outage += len(source.outages)

    def _link_items(self) -> None:
        """Each item's recipes, components and parents, by their numbers. A lane's components are what it carries."""
        problem, flows = self.problem, self.flows
        count = self.item_count + len(self.orders.lanes)
        self.makers: list[list[int]] = [[] for _ in range(count)]
        for recipe, item in enumerate(self.recipes["item"].tolist()):
            self.makers[item].append(recipe)
        draws = [
            (flows[process.product].number, flows[name].number)
            for process in problem.processes.values()
            for name in process.inputs
        ]
        draws += [(lane.number, goods) for lane in self.orders.lanes.values() for goods in lane.goods]
        self.components: list[list[int]] = [[] for _ in range(count)]
        self.parents: list[list[int]] = [[] for _ in range(count)]
        for parent, component in dict.fromkeys(draws):
            self.components[parent].append(component)
            self.parents[component].append(parent)
        groups = [group for own in zip(self.makers, self.components, self.parents) for group in own]
        edges = np.cumsum([0, *map(len, groups)])
        self.links = table_of(int, [link for group in groups for link in group])
        self.items = table(Item, count)
        fill(self.items, makers=edges[:-1:3], components=edges[1::3], parents=edges[2::3], end=edges[3::3])
        for name, item in problem.stock_points.items():
            if problem.sources[name]:
                self.items["lead_time"][flows[name].number] = item.lead_time

    def _cost_scale(self) -> float:
        """A changeover, or failing that the holding of a period's needs for a period, or changing them."""
        items = [(item, self.flows[name].unit) for name, item in self.problem.stock_points.items()]
        costs = [source.changeovers["cost"] for source in self.sources]
        if changeovers := [float(own[own > 0].mean()) for own in costs if own.any()]:
            scale = sum(changeovers) / len(changeovers)
        else:
            scale = (
                self.parameters.holding_share * sum(item.holding_cost[0] * unit for item, unit in items) / len(items)
            )
        for row, model in zip(self.machines, self.models):
            hours = model.changeovers["hours"]
            row["hour_price"] = self.parameters.hours_share * scale / hours[hours > 0].mean() if hours.any() else 0.0
        return scale or min((item.change_cost * unit for item, unit in items if item.change_cost), default=0) or 1.0
