"""Valid inequalities for whole-period runs, after van Eijl and van Hoesel (1997) and Gicquel et al. (2009).

Of the runs that an item needs after some period, the q-th is in stock by then, unless the machine is set up for the
item between the q-th period that follows and that run's due date. The same holds for each of the item's attributes,
whose start-ups are summed from the flows between items. Neither gives a good bound without the other.

They are all stated at once: rounds of cuts need the simplex method, which stalls on these flows.
"""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Iterable, Iterator
from functools import cache
from itertools import accumulate, count
from typing import NamedTuple

from lotloop_planner.lot_sizing.mip.builder import Builder, Expression, Key, is_zero, total
from lotloop_planner.lot_sizing.mip.line import Line
from lotloop_planner.lot_sizing.mip.stock import Store
from lotloop_planner.model.stock_point import StockPoint

# The most periods between a turn and its due date. In a longer stretch there is nearly always a start-up.
ITEM_REACH, ATTRIBUTE_REACH = 60, 25


class Family(NamedTuple):
    """One item, or all that share the value of an attribute. Its lists are by period."""

    key: Key
    reach: int
    set_up: list[Expression]
    starts_so_far: list[Expression]


def add_start_ups(line: Line, stores: dict[str, Store]) -> bool:
    """Gives whether any item suits them."""
    sizes = {name: size for name in line.machine.makes if (size := _run_size(line, name))}
    changeovers = line.machine.changeovers

    @cache
    def sharing(attribute: str, value: str) -> Family:
        names = [name for name in line.machine.makes if changeovers.value(name, attribute) == value]
        starts = [stage.starts.get((attribute, value), 0) for stage in line.stages]
        return _family(line, (attribute, value), ATTRIBUTE_REACH, names, starts)

    has_starts = any(stage.starts for stage in line.stages)
    for name, size in sizes.items():
        own = _family(line, (name,), ITEM_REACH, [name], [stage.enter.get(name, 0) for stage in line.stages])
        shared = [sharing(a, changeovers.attributes[name][a]) for a in changeovers.by_attribute if has_starts]
        _add_item(line.build, line.problem.product(name), size, stores[name], [own, *shared])
    return bool(sizes)


def _run_size(line: Line, name: str) -> float:
    """What every run of the item makes, where each fills a period of its only machine and all are alike; else 0."""
    problem, item, mode = line.problem, line.problem.product(name), line.machine.makes[name]
    if not problem.rule.whole_periods or line.machine.overtime or mode.min_rate != mode.rate:
        return 0.0
    if not problem.is_own_recipe(name):
        return 0.0
    if len(problem.sources[name]) > 1 or item.suppliers or item.lead_time or item.expected:
        return 0.0
    lengths = {round(shift.bucket.hours, 9) for shift in line.shifts}
    is_one_a_period = [stage.shift.bucket.period - 1 for stage in line.stages] == [*range(problem.periods)]
    return mode.rate * lengths.pop() if is_one_a_period and len(lengths) == 1 else 0.0


def _family(line: Line, key: Key, reach: int, names: list[str], starts: list[Expression]) -> Family:
    key = (line.machine.name, *key)
    set_up = [total(stage.after.get(name, 0) for name in names) for stage in line.stages]
    return Family(key, reach, set_up, _running_totals(line.build, "starts_so_far", key, starts))


def _running_totals(build: Builder, family: str, key: Key, terms: Iterable[Expression]) -> list[Expression]:
    """Each has a variable, so that a sum over any stretch takes two terms. The first is that of no periods."""
    totals: list[Expression] = [0]
    for period, term in enumerate(terms, 1):
        totals.append(totals[-1] if is_zero(term) else build.amount(family, (*key, period)))
        if not is_zero(term):
            build.equal(f"{family}_add_up", (*key, period), totals[-1], totals[-2] + term)
    return totals


def _add_item(build: Builder, item: StockPoint, size: float, store: Store, families: list[Family]) -> None:
    lost = _running_totals(build, "lost_so_far", (item.name,), store.lost)
    settled = max((period for period, quantity in enumerate(item.booked.arrives, 1) if quantity), default=0)
    for first, stock in list(enumerate([item.stock + item.waiting, *store.on_hand[:-1]]))[settled:]:
        missed = []
        for turn, due in _turns(item, size, first):
            key = (item.name, first + 1, turn + 1)
            missed.append(build.amount("turn_missed", key, 1))
            short = total([store.backlog[due], lost[due + 1] - lost[first]])
            for family in (family for family in families if due - turn <= family.reach):
                starts = family.starts_so_far[max(turn, due) + 1] - family.starts_so_far[turn + 1]
                chances = family.set_up[turn] + starts + short / size
                build.at_most("turn_or_start_up", (*key, *family.key), 1, missed[-1] + chances)
        if missed:
            build.at_most("missed_turns_in_stock", (item.name, first + 1), size * total(missed), stock)


def _turns(item: StockPoint, size: float, first: int) -> Iterator[tuple[int, int]]:
    """For each run that is needed from this period on, the earliest period for it and the one in which it is due."""
    needed = list(accumulate(item.demand.quantities[first:]))
    for number in count():
        due = bisect_left(needed, (number + 1 - 1e-9) * size)
        if max(number, due) >= len(needed):
            return
        if due - number <= ITEM_REACH:
            yield first + number, first + due
