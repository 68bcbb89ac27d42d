"""The items' part of the LP: purchases, and the cost of each period's stock as a function of all that came before."""

from __future__ import annotations

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from lotloop_planner.engines.search.setups.programme import (
    FAULT,
    OVERFLOW,
    SHORTAGE,
    TARGET,
    Flow,
    Numbers,
    Programme,
    Vector,
)
from lotloop_planner.model.problem import Item, Outlook, Problem


class Goods(NamedTuple):
    """An item's `Flows` as sums of columns, and the scale of its quantities."""

    number: int
    unit: float  # about what a period takes of it
    ample: float  # more than any good plan makes or buys
    made: Flow
    arrives: Flow
    released: Flow
    consumed: Flow


def goods_of(problem: Problem) -> dict[str, Goods]:
    needs = {name: sum(i.demand) + sum(i.booked.consumed) + i.backlog for name, i in problem.items.items()}
    ample, goods, makers = dict.fromkeys(problem.items, 0.0), {}, problem.makers
    for name in reversed(problem.components_first):
        item = problem.items[name]
        needs[name] += item.safety_stock + max(0.0, item.target_stock or 0.0)
        needs[name] += max(0.0, item.outlook.buffer) if item.outlook else 0.0
        most = sum(machine.makes[name].rate * sum(machine.capacity) for machine in makers[name])
        ample[name] += needs[name] + item.worth_keeping + item.stock + item.waiting + sum(item.booked.arrives) + most
        for component, units in item.components.items():
            needs[component] += units * needs[name]
            ample[component] += most * max((problem.draws(m, name)[component] for m in makers[name]), default=0.0)
    for number, (name, item) in enumerate(problem.items.items()):
        unit = (needs[name] or 1e-2 * ample[name] or 1.0) / problem.periods
        goods[name] = Goods(number, unit, ample[name], *map(Flow, item.booked))
    return goods


def add_stocks(programme: Programme, problem: Problem, goods: dict[str, Goods]) -> dict[str, Numbers]:
    """Gives the columns of purchases."""
    periods, purchases, stored = np.arange(problem.periods), {}, Flow(np.zeros(problem.periods))
    for name, item in problem.items.items():
        own = goods[name]
        if item.buy_cost is not None:
            open_periods = periods[problem.buy_from - 1 :]
            bought = purchases[name] = programme.columns(open_periods + 1, own.number, own.unit, own.ample)
            for flow in (own.arrives, own.released, spent := Flow(np.zeros(problem.periods))):
                flow.add(open_periods, bought)
            programme.charge(spent, item.buy_cost)
        waiting = _add_waiting(programme, problem, item, own)
        net = left = _add_balance(programme, problem, item, own, waiting)
        if item.outlook:
            left = _add_outlook(programme, problem, item, item.outlook, own)
        if item.target_stock is not None:
            target = programme.rows(1, own.unit, [item.target_stock], [-TARGET, 0.0])
            programme.define(target, net + waiting, problem.periods - 1)
        if closing := item.closing:
            programme.define(programme.curves([closing], own.unit), left + waiting, problem.periods - 1)
        if problem.change_cost and item.previous:
            slopes = [-problem.change_cost, problem.change_cost]
            programme.define(programme.rows(len(item.previous), own.unit, [item.previous], slopes), own.made)
        if problem.storage_capacity is not None:
            stored += _on_hand(programme, own, net) + waiting  # a backlog makes no room
    if problem.storage_capacity is not None:
        unit = max(own.unit for own in goods.values())
        programme.define(programme.rows(problem.periods, unit, [problem.storage_capacity], [0.0, OVERFLOW]), stored)
    return purchases


def _add_waiting(programme: Programme, problem: Problem, item: Item, own: Goods) -> Flow:
    """Charge the holding of all but free stock. Gives what waits at each period's end."""
    first, waiting = np.arange(problem.periods) == 0, Flow(np.zeros(problem.periods))
    if item.availability != "immediate":
        waiting = (own.arrives - own.released + Flow(first * item.waiting)).so_far()
    if problem.average_holding:
        programme.charge(own.arrives + Flow(2 * first * (item.stock + item.waiting)), np.array(item.holding_cost) / 2)
    programme.charge(waiting, problem.closing_holding(item))
    return waiting


def _add_balance(programme: Programme, problem: Problem, item: Item, own: Goods, waiting: Flow) -> Flow:
    """Gives what is free less what is owed at each period's end, and prices it unless an outlook does."""
    count, demand, periods = problem.periods, np.array(item.demand), np.arange(problem.periods)
    first, is_component = periods == 0, bool(own.consumed.terms or own.consumed.constants.any())
    if item.outlook:
        is_limited = is_component or item.target_stock is not None or problem.storage_capacity is not None
        item = item.with_free_stock if is_limited else replace(item.with_free_stock, lost_sale_cost=None)
    lost, can_be_short = Flow(np.zeros(count)), bool(demand.any() or item.backlog)
    if item.lost_sale_cost is not None and can_be_short:
        lost.add(periods, programme.columns(periods + 1, own.number, own.unit, demand + first * item.backlog))
        programme.charge(lost, item.lost_sale_cost)
    supply = own.released - own.consumed + Flow(first * item.stock)
    net = (supply + lost - Flow(demand + first * item.backlog)).so_far()

    late: Vector | float = FAULT
    if can_be_short and item.lost_sale_cost is None:
        late = SHORTAGE if item.backlog_cost is None else np.array(item.backlog_cost)
    if item.safety_stock and item.availability != "immediate":
        _add_stock_and_safety(programme, problem, item, own, net, waiting, late)
    elif not item.outlook or lost.terms or (is_component and not can_be_short):
        programme.define(_stock_rows(programme, item, own, np.array(problem.closing_holding(item)), late), net)

    if lost.terms and (is_component or item.gains_by_losing_sales):
        _add_either(programme, own, -lost, -net)  # nothing is held back while a sale is lost
    elif is_component and can_be_short and not lost.terms:
        _add_either(programme, own, net + Flow(demand), supply)  # parents draw on stock, or on what has just come
    return net


def _add_outlook(programme: Programme, problem: Problem, item: Item, outlook: Outlook, own: Goods) -> Flow:
    """Gives the position, with the sales that are written off."""
    periods, given_up = np.arange(problem.periods), Flow(np.zeros(problem.periods))
    if item.lost_sale_cost is not None:
        open_periods = periods[outlook.settled :]
        given_up.add(open_periods, programme.columns(open_periods + 1, own.number, own.unit, own.ample))
        programme.charge(given_up, item.lost_sale_cost)
    opening = (periods == 0) * (item.stock - item.backlog)
    position = (own.released - own.consumed + given_up + Flow(opening - np.array(item.demand))).so_far()
    programme.define(programme.curves(outlook.curves, own.unit), position)
    return position


def _stock_rows(programme: Programme, item: Item, own: Goods, holding: Vector, late: Vector | float) -> Numbers:
    if not item.safety_stock:
        return programme.rows(len(holding), own.unit, [0.0], [-late, holding])
    # The cost must be convex. So where a unit below safety costs more than one that is late, late ones cost that too.
    safety = np.array(item.safety_cost)
    slopes = [np.minimum(-late, holding - safety), holding - safety, holding]
    return programme.rows(len(holding), own.unit, [0.0, item.safety_stock], slopes, safety * item.safety_stock)


def _add_stock_and_safety(
    programme: Programme, problem: Problem, item: Item, own: Goods, net: Flow, waiting: Flow, late: Vector | float
) -> None:
    """For an item whose output waits. That counts towards safety, and what is owed does not count against it."""
    holding, safety = np.array(problem.closing_holding(item)), np.array(item.safety_cost)
    if isinstance(late, np.ndarray):
        net = _on_hand(programme, own, net, holding, np.maximum(late, safety - holding))  # convex, as in `_stock_rows`
    else:
        programme.define(programme.rows(problem.periods, own.unit, [0.0], [-late, holding]), net)
    programme.define(programme.rows(problem.periods, own.unit, [item.safety_stock], [-safety, 0.0]), net + waiting)


def _add_either(programme: Programme, own: Goods, one: Flow, other: Flow) -> None:
    count = len(one.constants)
    rows = [programme.define(programme.rules(count, own.unit, -own.ample, own.ample), flow) for flow in (one, other)]
    programme.either(rows[0], rows[1], own.number, np.arange(1, count + 1))


def _on_hand(
    programme: Programme, own: Goods, net: Flow, holding: Vector | float = 0.0, late: Vector | float = 0.0
) -> Flow:
    """Net stock where it is positive, and else zero. It costs `holding`, and what is owed costs `late`."""
    periods, owed = np.arange(len(net.constants)), Flow(np.zeros(len(net.constants)))
    owed.add(periods, programme.columns(periods + 1, own.number, own.unit, own.ample))
    programme.charge(owed, late)
    programme.define(programme.rows(len(periods), own.unit, [0.0], [-FAULT, holding]), net + owed)
    return net + owed
