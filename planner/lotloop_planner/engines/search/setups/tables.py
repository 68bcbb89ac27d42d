"""A `Problem` as the setup annealer's tables."""

from __future__ import annotations

import math

import numpy as np

from lotloop_planner.engines.search.compiling import Table, as_record, fill
from lotloop_planner.engines.search.dice import seeded
from lotloop_planner.engines.search.setups import state
from lotloop_planner.engines.search.setups.lines import Line
from lotloop_planner.engines.search.setups.moves import KINDS
from lotloop_planner.engines.search.setups.parameters import SetupParameters
from lotloop_planner.engines.search.setups.programme import Programme
from lotloop_planner.engines.search.setups.state import NONE, State
from lotloop_planner.engines.search.setups.stocks import add_stocks, goods_of
from lotloop_planner.engines.search.setups.suppliers import Orders
from lotloop_planner.engines.search.statistics import no_counts
from lotloop_planner.model.problem import Problem

SPARE_ENTRIES = 8  # in a span, beyond one setup and one marker for each lot that it could need


class Tables:
    """All that does not change while the search runs."""

    def __init__(self, problem: Problem, parameters: SetupParameters) -> None:
        self.problem, self.parameters, programme = problem, parameters, Programme()
        self.goods = goods_of(problem)
        self.lines = [Line(programme, problem, machine, self.goods) for machine in problem.machines.values()]
        bought = (item for item in problem.items.values() if item.supplier)
        self.orders = {item.name: Orders(programme, problem, item, self.goods[item.name]) for item in bought}
        self.sources: list[Line | Orders] = [*self.lines, *(own for own in self.orders.values() if own.are_decided)]
        add_stocks(programme, problem, self.goods)
        self._join_lines()
        self._link_items()
        self.typical = self._typical_cost()
        self.lp = programme.scaled(self.typical)

    def _join_lines(self) -> None:
        self.machines: Table = np.zeros(len(self.sources), state.MACHINE)
        self.first_spans = np.zeros((len(self.sources), self.problem.periods + 2), np.int32)
        kinds = (state.SPAN, state.RECIPE, state.CELL, state.CHANGEOVER, state.OUTAGE)
        parts: list[list[Table]] = [[np.zeros(0, kind)] for kind in kinds]
        for number, line in enumerate(self.sources):
            span, recipe, cell, changeover, outage = (sum(map(len, part)) for part in parts)
            spans, recipes, outages = line.spans.copy(), line.recipes.copy(), line.outages.copy()
            for field in ("first_of_bucket", "last_of_bucket", "earliest_setup"):
                spans[field] += span
            fill(spans, machine=number, first_cell=spans["first_cell"] + cell)
            fill(outages, first_span=outages["first_span"] + span, last_span=outages["last_span"] + span)
            recipes["machine"], self.machines[number] = number, line.row
            row = self.machines[number]
            fill(row, first_span=span, end_span=span + len(spans), first_recipe=recipe)
            fill(row, first_changeover=changeover, first_outage=outage)
            self.first_spans[number] = span + np.searchsorted(line.periods, np.arange(self.problem.periods + 2))
            for part, own in zip(parts, (spans, recipes, line.cells.ravel(), line.changeovers, outages)):
                part.append(own)
        self.spans, self.recipes, self.cells, self.changeovers, self.outages = (
            np.concatenate(part, dtype=kind) for part, kind in zip(parts, kinds)
        )

    def _link_items(self) -> None:
        items = self.problem.items
        makers, parents = ([list[int]() for _ in items] for _ in range(2))
        for recipe, item in enumerate(self.recipes["item"].tolist()):
            makers[item].append(recipe)
        self.components = [[self.goods[name].number for name in item.components] for item in items.values()]
        for parent, own in enumerate(self.components):
            for component in own:
                parents[component].append(parent)
        self.makers, self.parents = makers, parents
        groups = [group for own in zip(makers, self.components, parents) for group in own]
        edges = np.cumsum([0, *map(len, groups)])
        self.links = np.array([link for group in groups for link in group], np.int32)
        self.items: Table = np.zeros(len(items), state.ITEM)
        fill(self.items, makers=edges[:-1:3], components=edges[1::3], parents=edges[2::3], end=edges[3::3])
        self.items["lead"] = [item.lead_time * bool(self.problem.makers[name]) for name, item in items.items()]

    def _typical_cost(self) -> float:
        """A changeover, or failing that the holding of a period's needs for a period, or changing them."""
        costs = [line.changeovers["cost"] for line in self.sources]
        changeover = [float(own[own > 0].mean()) for own in costs if own.any()]
        held = [item.holding_cost[0] * self.goods[name].unit for name, item in self.problem.items.items()]
        typical = sum(changeover) / len(changeover) if changeover else 0.3 * sum(held) / len(held)
        for row, line in zip(self.machines, self.lines):
            hours = line.changeovers["hours"]
            row["hour_price"] = 0.3 * typical / hours[hours > 0].mean() if hours.any() else 0.0
        changed = [
            max(item.change_cost) * self.goods[name].unit
            for name, item in self.problem.items.items()
            if item.change_cost
        ]
        return typical or min(changed, default=0.0) or 1.0

    def _odds(self) -> Table:
        """Where each kind of move's part of a draw from 0 to 1 ends."""
        machines = self.machines
        uses = {
            "transfer": any(len(own) > 1 for own in self.makers),
            "reorder": not self.problem.rule.resets or (machines["by_order"] | machines["has_leads"]).any(),
            "hop": self.problem.rule.is_small_bucket,
            "slide": not self.problem.rule.resets,
            "mark": machines["has_markers"].any(),
            "lead": machines["has_leads"].any(),
            "first_lot": machines["lot_is_optional"].any(),
            "reround": len(self.lp.choices) > 0,
        }
        odds = np.cumsum([getattr(self.parameters, kind) * uses.get(kind, True) for kind in KINDS])
        return odds / odds[-1] if odds[-1] else np.ones(len(KINDS))

    def _most_entries(self) -> int:
        lots = [0.0]
        for line in self.lines:
            longest = float((line.spans["hours"] + line.spans["overtime"]).max(initial=0.0))
            cut = [recipe.rate * longest / recipe.max_lot for recipe in line.machine.makes.values()]
            wanted = len(cut) + math.ceil(max(cut, default=0.0)) + len(line.due)
            lots.append(min(wanted, line.spans["slots"].max(initial=0) + len(line.due)) * (1 + line.row["has_markers"]))
        return int(min(max(lots), 10_000)) + SPARE_ENTRIES

    def state(self, seed: int) -> State:
        """A state with no entries and nothing made. Its tableau is empty until a part is chosen."""
        rule, rules, lp = self.problem.rule, np.zeros(1, state.RULES)[0], self.lp
        fill(rules, periods=self.problem.periods, whole_periods=rule.whole_periods, one_item=rule.one_item)
        fill(rules, once_each=rule.once_each, counts_stops=rule.counts_stops, resets=rule.resets)
        fill(rules, small_buckets=rule.is_small_bucket, typical=self.typical, chance=seeded(seed), flipped_lot=NONE)
        fill(rules, miss_slope=lp.miss_slope, fault_slope=lp.fault_slope)
        rules["miss_price"] = np.abs(lp.soft_pieces["slope"]).min(initial=lp.fault_slope)
        entries = np.zeros((len(self.spans), self._most_entries()), state.ENTRY)
        return State(
            rules=rules,
            tuning=as_record(self.parameters),
            counts=no_counts(KINDS),
            odds=self._odds(),
            machines=self.machines.copy(),
            spans=self.spans.copy(),
            first_spans=self.first_spans,
            recipes=self.recipes.copy(),
            cells=self.cells,
            changeovers=self.changeovers,
            outages=self.outages,
            items=self.items.copy(),
            links=self.links,
            entries=entries,
            best_entries=entries.copy(),
            edited=np.zeros(len(self.spans), np.int32),
            old_spans=np.empty_like(self.spans),
            old_entries=np.empty_like(entries),
            block=np.zeros(entries.shape[1], state.ENTRY),
            focus=np.zeros(len(self.recipes), np.int32),
            family=np.zeros((len(self.items), 2), np.int32),
            variables=lp.variables.copy(),
            pieces=lp.pieces.copy(),
            weights=lp.weights,
            all_choices=lp.choices,
            choices=lp.choices.copy(),
            soft_pieces=lp.soft_pieces.copy(),
            undos=np.empty(len(lp.variables), state.UNDO),
            **tableau_for(1, 1, self.parameters.pivots),
        )


def tableau_for(rows: int, columns: int, pivots: int) -> dict[str, Table]:
    """The fields of a `State` whose sizes follow the part."""
    size = max(rows, columns) + 1  # lists are written one place ahead
    words = size // 64 + 1
    return {
        "basic": np.zeros(rows, state.BASIC_ROW),
        "nonbasic": np.zeros(columns, state.NONBASIC_COLUMN),
        "tableau": np.empty((rows, columns)),
        "pattern": np.zeros((2, size, words), np.int64),
        "pivots": np.zeros(pivots, state.PIVOT),
        "vectors": np.zeros((2, pivots, size)),
        "nonzeros": np.empty((2, pivots, size), np.int32),
        "lists": np.empty((3, size), np.int32),
    }
