"""Python's handle on the compiled scheduler: it takes lists of lots, prices and improves them, and gives operations."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from copy import copy
from functools import cache
from statistics import fmean
from typing import cast

import numpy as np

from lotloop_planner.compiled.random_numbers import seeded
from lotloop_planner.compiled.records import Table, fill, record, scratch, table, table_from
from lotloop_planner.model.ageing import with_lives_left
from lotloop_planner.model.plan import Draft, Kind, Operation, Purchase
from lotloop_planner.model.problem import Problem
from lotloop_planner.model.rounding import TICK, tolerance
from lotloop_planner.scheduling import parameters, state
from lotloop_planner.scheduling.opening import Opening, empty_floor
from lotloop_planner.scheduling.schedule import Booking, ListedLot, Lots, Setting, with_first_lots_finished
from lotloop_planner.scheduling.search.annealing import ANNEAL, MOVES, ORDER_MOVES, START, WRITE_OUT, schedule_lots
from lotloop_planner.scheduling.search.order_moves import LONGEST_BLOCK
from lotloop_planner.scheduling.state import Lists, Scheduler
from lotloop_planner.scheduling.tables import NONE
from lotloop_planner.scheduling.translation import Translation
from lotloop_planner.scheduling.windows import Stop

KINDS: dict[int, Kind] = {state.SETUP: "setup", state.RUN: "run", state.CLEANING: "cleaning"}
MOST_CHECKPOINTS = 12
MOST_POINTS = 5_000_000  # a schedule that needs more has a tank that is far too small for its flow
MOST_FOLLOW_UPS = 64


@cache
def load_scheduler() -> None:
    """Load or compile the scheduler, by giving it a plant that has nothing."""
    nothing = Problem((1.0,), {}, {}, {})
    Bench(nothing, nothing, Setting({}), [{}])


class Bench:
    """One setting of a problem, and the best lots that have been tried in it."""

    def __init__(self, problem: Problem, rest: Problem, setting: Setting, starts: Sequence[Lots]) -> None:
        """Take the best of these starts. `rest` is the problem's remainder."""
        rest = with_lives_left(rest, setting.caution)
        self.rest, self.setting = rest, setting
        starts = [with_first_lots_finished(rest, lots) for lots in starts]
        self.translation = Translation(rest, setting, _capacities(rest, starts))
        self.opening = Opening(problem, self.translation)
        lots = 1 + max(sum(map(len, start.values())) for start in starts)
        self.s = self._scheduler(len(self.opening.points) + 16 * (lots + len(self.translation.plant.windows)))
        costs = [self._start_from(self._lists_of(start)) for start in starts]
        best = costs.index(min(costs))
        if best < len(starts) - 1:
            self._start_from(self._lists_of(starts[best]))

    @property
    def cost(self) -> float:
        """Return the best cost so far, which is infinite if no legal schedule was found.

        It leaves out what no schedule can change, and misses count in it at very high prices.
        """
        return float(self.s.scores["best"])

    @property
    def trouble(self) -> float:
        """Return the part of the current schedule's cost that is for being short or late."""
        return float(self.s.kept_floor.totals["trouble"])

    @property
    def upset(self) -> float:
        """Return the part of the current schedule's cost that is for lots which have left their places."""
        return float(self.s.kept_floor.totals["upset"])

    @property
    def keeps_its_periods(self) -> bool:
        """Return whether the current schedule is legal, and makes all of each lot in the lot's own period."""
        s = self.s
        firsts = self.translation.first_lots.values()
        jobs = (s.kept_floor.jobs[first : first + count] for first, count in zip(firsts, s.kept.counts))
        return self.cost < math.inf and all((job["late"] + job["left"] <= job["crumb"]).all() for job in jobs)

    @property
    def lot_count(self) -> int:
        return int(np.sum(self.s.best.counts))

    def _scheduler(self, points: int) -> Scheduler:
        """Return a scheduler whose first checkpoint is the opening floor."""
        plant, periods = self.translation.plant, self.rest.periods
        floor, memory, fixed_words = empty_floor(self.translation, points)
        kept_floor, kept_memory, _ = empty_floor(self.translation, 0)
        self.opening.lay_out(floor)
        stride = math.ceil(periods / MOST_CHECKPOINTS)
        checkpoints = scratch(np.int64, math.ceil(periods / stride), len(memory))
        checkpoints[0] = memory
        machines, lots = len(plant.machines), len(floor.jobs)
        return Scheduler(
            plant=plant,
            lists=self._empty_lists(),
            floor=floor,
            memory=memory,
            checkpoints=cast("Table[Table[np.int64]]", checkpoints),
            placement=record(state.Placement),
            pieces=scratch(state.Piece, points),
            desk=record(state.Desk, fixed_words=fixed_words, stride=stride),
            visited=table(int, machines),
            stack=table(int, machines + 1),
            kept=self._empty_lists(),
            kept_floor=kept_floor,
            kept_memory=kept_memory,
            best=self._empty_lists(),
            move=record(state.Move),
            edited=table(int, machines),
            is_edited=table(bool, machines),
            in_hand=table(state.Lot, LONGEST_BLOCK),
            follow_ups=table(state.FollowUp, MOST_FOLLOW_UPS),
            suspects=table(int, lots),
            chain=table(int, lots),
            odds=table(state.Odds, len(MOVES)),
            scores=record(state.Scores),
            generator=seeded(0),
        )

    def _empty_lists(self) -> Lists:
        machines = len(self.rest.machines)
        lots = table(state.Lot, sum(self.translation.capacities.values()) + machines)
        return Lists(lots, table(int, machines), table(float, machines, self.rest.periods))

    def _lists_of(self, lots: Lots) -> Lists:
        lists = self._empty_lists()
        for number, name in enumerate(self.rest.machines):
            first, listed = self.translation.first_lots[name], lots[name]
            rows = [self._row_of(name, lot) for lot in listed]
            lists.lots[first : first + len(rows)] = table_from(state.Lot, rows)
            lists.counts[number] = len(rows)
        numbers = {name: number for number, name in enumerate(self.rest.machines)}
        for (name, period), hours in self.setting.overtime.items():
            lists.overtime[numbers[name], period - 1] = hours
        return lists

    def _row_of(self, machine: str, lot: ListedLot) -> dict[str, float]:
        return {
            "mode": self.translation.modes[machine, lot.process],
            "period": lot.period - 1,
            "quantity": lot.quantity,
            "rate": lot.rate or self.rest.machines[machine].makes[lot.process].rate,
            "patience": lot.patience,
            "call_size": lot.call_size or lot.quantity,
            "calls_ahead": lot.calls_ahead,
            "hold": lot.hold,
            "start": lot.start,
            "runs_from": lot.runs_from,
            "end": lot.end,
            "goes_on": lot.goes_on,
            "cleans_first": lot.cleans_first,
        }

    def start_from(self, lots: Lots) -> None:
        """Take these lots as the best so far, whatever they cost."""
        self._start_from(self._lists_of(with_first_lots_finished(self.rest, lots)))

    def _start_from(self, lists: Lists) -> float:
        """Make these lists the current ones, and return their cost. The floor grows until they leave it half empty."""
        while True:
            s = self.s
            _copy_lists(lists, s.lists)
            work = s.desk["work"]
            schedule_lots(s, START, 0.0, 0.0, 0.0)
            self.decoding_work = max(1.0, float(s.desk["work"] - work))
            has_room = not s.floor.totals["is_full"] and 1.5 * s.floor.totals["points"] <= len(s.floor.points)
            if has_room or len(s.floor.points) > MOST_POINTS:
                return self.cost
            self.s = self._scheduler(3 * len(s.floor.points))

    def fork(self) -> Bench:
        """Return a bench that starts from this one's best lots, and can work beside it."""
        other = copy(self)
        other.s = self._scheduler(len(self.s.floor.points))
        other._start_from(self.s.best)
        return other

    def go_on_from(self, other: Bench) -> None:
        """Take over the best lots of a bench with the same setting."""
        self._start_from(other.s.best)

    # Searching

    def prepare_search(self, seed: int, near_periods: int, goal: float, keeps_periods: bool = False) -> None:
        """Set the odds of the moves and the first temperature. A search stops early once its cost is at the `goal`."""
        s = self.s
        s.generator["state"] = seeded(seed)["state"]
        allowed = ORDER_MOVES if keeps_periods else MOVES
        s.odds["prior"][:] = [odds if move in allowed else 0.0 for move, odds in zip(MOVES, parameters.MOVE_ODDS)]
        costs = s.plant.changeovers["cost"]
        setup_cost = fmean(costs[costs > 0]) if costs.any() else 0.0
        priced_trouble = self.trouble if self.trouble < s.plant.rules["miss_price"] else 0.0
        typical_change = setup_cost + priced_trouble / max(1, self.lot_count)
        fill(
            s.scores,
            temperature=max(parameters.FIRST_TEMPERATURE * typical_change, 1e3 * s.plant.rules["tie_break"]),
            hottest=s.plant.rules["miss_price"] + abs(self.cost),
            side_gain=setup_cost,
            goal=goal,
            near_periods=near_periods,
            keeps_periods=keeps_periods,
        )

    def anneal(self, work: float, hot: float, cold: float) -> None:
        """Go on searching for so much work, while the share of uphill moves falls from hot to cold."""
        schedule_lots(self.s, ANNEAL, float(work), hot, cold)  # a whole number would compile it all again

    # The result

    def lots(self) -> Lots:
        """Return the best lots."""
        processes = [process for _, process in self.translation.modes]
        listed = {}
        for (name, first), count in zip(self.translation.first_lots.items(), self.s.best.counts):
            listed[name] = [
                ListedLot(processes[row["mode"]], int(row["period"]) + 1, float(row["quantity"]))
                for row in self.s.best.lots[first : first + count]
            ]
        return listed

    def bookings(self) -> dict[str, list[Booking]]:
        """Return the current lots in full, each with what has become of it."""
        s = self.s
        processes = [process for _, process in self.translation.modes]
        profiles = [*self.translation.profiles, None]  # so that NONE finds the last
        bookings: dict[str, list[Booking]] = {}
        for (name, first), count in zip(self.translation.first_lots.items(), s.kept.counts):
            lots, jobs = s.kept.lots[first : first + count], s.kept_floor.jobs[first : first + count]
            columns = [lots[field].tolist() for field in ("mode", *ListedLot._fields[1:])]
            listed = (ListedLot(processes[mode], period + 1, *row) for mode, period, *row in zip(*columns))
            left = np.where(jobs["left"] > jobs["crumb"], jobs["left"], 0.0).tolist()
            limits = np.where(jobs["held_by"] == NONE, jobs["awaited"], jobs["held_by"]).tolist()
            hours = (jobs[field].tolist() for field in ("start", "runs_from", "end"))
            bookings[name] = list(map(Booking, listed, *hours, left, (profiles[limit] for limit in limits)))
        return bookings

    def draft(self) -> Draft:
        """Return the best schedule as a plan for the remainder."""
        s = self.s
        _copy_lists(s.best, s.lists)
        schedule_lots(s, WRITE_OUT, 0.0, 0.0, 0.0)
        _copy_lists(s.kept, s.lists)
        if s.scores["written"] == math.inf:
            return Draft()
        work: dict[str, list[Operation]] = {name: [] for name in self.rest.machines}
        for op, is_new_bucket in self._pieces():
            _add_piece(work[op.machine], op, is_new_bucket)
        operations = (op for name, ops in work.items() for op in self._with_stops(name, ops))
        others = (purchase for purchase in self.setting.purchases if not purchase.origin)
        return Draft(tuple(operations), (*others, *self._transfers()))

    def _transfers(self) -> Iterator[Purchase]:
        """Yield the transfers of the schedule that was last written out."""
        for (transfer, lane), sent in zip(self.translation.transfers, self.s.floor.transfers["sent"].tolist()):
            if lane.rounded(sent) > tolerance(0.0):
                yield transfer._replace(quantity=lane.rounded(sent))

    def _pieces(self) -> Iterator[tuple[Operation, bool]]:
        """Yield each piece of work in its machine's own hours, and whether it is the machine's first in its bucket."""
        s = self.s
        modes = list(self.translation.modes)
        spans = [span for spans in self.translation.spans.values() for span in spans]
        pieces = s.pieces[: s.desk["pieces"]]
        fields = ("window", "kind", "completes", "mode", "before", "number", "start", "end", "quantity")
        buckets: dict[str, int] = {}
        for window, kind, completes, mode, before, number, start, end, quantity in zip(
            *(pieces[field].tolist() for field in fields)
        ):
            (machine, process), span = modes[mode], spans[window]
            offset = span.machine_start - span.start
            after = modes[before][1] if kind == state.SETUP and before != NONE else None
            hours = start + offset, end + offset
            op = Operation(
                machine, span.period + 1, KINDS[kind], number, process, *hours, quantity, after, bool(completes)
            )
            yield op, buckets.get(machine) != span.bucket
            buckets[machine] = span.bucket

    def _with_stops(self, machine: str, work: list[Operation]) -> list[Operation]:
        """Return a machine's work with its outages, each of which takes a number among the lots."""
        stops = list(self.setting.stops[machine])
        if not stops:
            return work
        merged: list[Operation] = []
        number, taken = self.rest.machines[machine].lot.number, 0
        for op in (*work, None):
            while stops and (op is None or stops[0].start < op.start - TICK):
                taken += 1
                merged += self._outage(machine, stops.pop(0), number + taken)
            if op:
                number = op.lot
                merged.append(op._replace(lot=number + taken))
        return merged

    def _outage(self, machine: str, stop: Stop, number: int) -> Iterator[Operation]:
        starts = self.rest.starts
        for period in range(self.rest.period_at(stop.start), self.rest.periods + 1):
            start, end = max(stop.start, starts[period - 1]), min(stop.end, starts[period])
            if end - start > TICK:
                yield Operation(machine, period, "outage", number, stop.name, start, end)


def _copy_lists(source: Lists, target: Lists) -> None:
    target.lots[:] = source.lots
    target.counts[:] = source.counts
    target.overtime[:] = source.overtime


def _add_piece(work: list[Operation], piece: Operation, is_new_bucket: bool) -> None:
    """Add a piece to a machine's operations, as part of the last if it goes on with that at the same pace."""
    last = work[-1] if work and not is_new_bucket and not work[-1].completes else None
    if last and last[:5] == piece[:5] and abs(piece.start - last.end) < 0.01 * TICK and last.keeps_pace_with(piece):
        work[-1] = last._replace(end=piece.end, quantity=last.quantity + piece.quantity, completes=piece.completes)
    else:
        work.append(piece)


def _capacities(rest: Problem, starts: Sequence[Lots]) -> dict[str, int]:
    """Return how many lots each machine's list must have room for: its own, a share of others', and some new ones."""
    counts = Counter(lot.process for listed in starts[0].values() for lot in listed)
    capacities = {}
    for name, machine in rest.machines.items():
        most = max(len(start[name]) for start in starts)
        could_take = sum(counts[process] for process in machine.makes if len(rest.makers[process]) > 1)
        capacities[name] = most + most // 2 + min(could_take, most + 8) + min(rest.periods, 16) + 2
    return capacities
