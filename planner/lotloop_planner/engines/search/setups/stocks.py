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
from lotloop_planner.model.shelf_life import still_good


class Goods(NamedTuple):
    """An item's `Flows` as sums of columns, and the scale of its quantities."""

    number: int
    unit: float  # about what a period takes of it
    ample: float  # more than any good plan makes or buys
    made: Flow
    arrives: Flow
    released: Flow
    consumed: Flow


class Waste(NamedTuple):
    free: Flow
    waiting: Flow


def goods_of(problem: Problem) -> dict[str, Goods]:
    needs = problem.materials.gross_requirements({name: _own_needs(item) for name, item in problem.items.items()})
    goods = {}
    for number, (name, item) in enumerate(problem.items.items()):
        ample = problem.most_stock(item)
        unit = (needs[name] or 1e-2 * ample or 1.0) / problem.periods
        goods[name] = Goods(number, unit, ample + needs[name], *map(Flow, item.booked))
    return goods


def _own_needs(item: Item) -> float:
    """Over the horizon, without what new lots of its parents draw."""
    buffer = max(0.0, item.outlook.buffer) if item.outlook else 0.0
    kept = max(item.safety_stock, default=0.0) + max(0.0, item.target_stock or 0.0) + buffer
    return sum(item.demand) + sum(item.booked.consumed) + item.backlog + kept


def add_stocks(programme: Programme, problem: Problem, goods: dict[str, Goods]) -> None:
    stored = Flow(np.zeros(problem.periods))
    for name, item in problem.items.items():
        own, waste = _with_waste(programme, item, goods[name])
        waiting = _add_waiting(programme, problem, item, own, waste)
        net = left = _add_balance(programme, problem, item, own, waiting, waste)
        if item.shelf_life:
            _add_expiry(programme, item, own, net, waiting, waste)
        if item.outlook:
            left = _add_outlook(programme, problem, item, item.outlook, own, waste)
        if item.target_stock is not None:
            target = programme.rows(1, own.unit, [item.target_stock], [-TARGET, 0.0])
            programme.define(target, net + waiting, problem.periods - 1)
        if closing := item.closing:
            programme.define(programme.curves([closing], own.unit), left + waiting, problem.periods - 1)
        if item.change_cost:
            prices = np.array(item.change_cost)
            programme.define(programme.rows(len(prices), own.unit, [item.previous], [-prices, prices]), own.made)
        if problem.storage_capacity is not None:
            stored += _on_hand(programme, own, net) + waiting  # a backlog makes no room
    if problem.storage_capacity is not None:
        unit = max(own.unit for own in goods.values())
        programme.define(programme.rows(problem.periods, unit, [problem.storage_capacity], [0.0, OVERFLOW]), stored)


def _with_waste(programme: Programme, item: Item, own: Goods) -> tuple[Goods, Waste]:
    """What spoils while it waits is missing from the next releases."""
    count = len(item.demand)
    waste, dropped = Waste(Flow(np.zeros(count)), Flow(np.zeros(count))), Flow(np.zeros(count))
    if not item.shelf_life:
        return own, waste
    periods, may_wait = np.arange(count), item.availability != "immediate"
    for flow in (waste.free, *(waste.waiting, dropped) * may_wait):
        flow.add(periods, programme.columns(periods + 1, own.number, own.unit, own.ample))
    programme.charge(waste.free + waste.waiting, item.outlook.waste_price if item.outlook else item.waste_cost)
    if may_wait:
        spoiled = (waste.waiting - dropped + Flow((periods == 0) * item.spoiled)).so_far() - waste.waiting
        _add_either(programme, own, -spoiled, dropped - own.released, 0.0)
    return own._replace(released=own.released - dropped), waste


def _add_expiry(programme: Programme, item: Item, own: Goods, net: Flow, waiting: Flow, waste: Waste) -> None:
    """No more is kept than is still good, and no less: throwing goods away early would save their holding."""
    assert item.shelf_life
    good = (own.arrives - own.arrives.later(item.shelf_life - 1)).so_far()
    good += Flow(still_good(item, [0.0] * len(item.demand)))
    stock = net
    if waste.waiting.terms:
        stock = (free := _on_hand(programme, own, net)) + waiting
        _add_either(programme, own, net - free, -free - waste.free)  # nothing is owed while there is any
        _add_either(programme, own, -waste.waiting, -net)  # free stock goes first
    _add_either(programme, own, -waste.free - waste.waiting, stock - good, 0.0)


def _add_waiting(programme: Programme, problem: Problem, item: Item, own: Goods, waste: Waste) -> Flow:
    """Charge the holding of all but free stock. Gives what waits at each period's end."""
    first, waiting = np.arange(problem.periods) == 0, Flow(np.zeros(problem.periods))
    if item.availability != "immediate":
        waiting = (own.arrives - own.released - waste.waiting + Flow(first * item.waiting)).so_far()
    if problem.average_holding:
        programme.charge(own.arrives + Flow(2 * first * (item.stock + item.waiting)), np.array(item.holding_cost) / 2)
    programme.charge(waiting, problem.closing_holding(item))
    return waiting


def _add_balance(programme: Programme, problem: Problem, item: Item, own: Goods, waiting: Flow, waste: Waste) -> Flow:
    """Gives what is free less what is owed at each period's end, and prices it unless an outlook does."""
    count, demand, periods = problem.periods, np.array(item.demand), np.arange(problem.periods)
    first, is_component = periods == 0, bool(own.consumed.terms or own.consumed.constants.any())
    if item.outlook:
        is_limited = (
            is_component or item.shelf_life or item.target_stock is not None or problem.storage_capacity is not None
        )
        item = item.with_free_stock if is_limited else replace(item.with_free_stock, lost_sale_cost=None)
    lost, can_be_short = Flow(np.zeros(count)), bool(demand.any() or item.backlog)
    if item.lost_sale_cost is not None and can_be_short:
        lost.add(periods, programme.columns(periods + 1, own.number, own.unit, demand + first * item.backlog))
        programme.charge(lost, item.lost_sale_cost)
    supply = own.released - own.consumed + Flow(first * item.stock)
    net = (supply + lost - waste.free - Flow(demand + first * item.backlog)).so_far()

    late: Vector | float = FAULT
    if can_be_short and item.lost_sale_cost is None:
        late = SHORTAGE if item.backlog_cost is None else np.array(item.backlog_cost)
    if item.safety_stock and item.availability != "immediate":
        _add_stock_and_safety(programme, problem, item, own, net, waiting, late)
    elif not item.outlook or lost.terms or ((is_component or item.shelf_life) and not can_be_short):
        programme.define(_stock_rows(programme, item, own, np.array(problem.closing_holding(item)), late), net)

    if lost.terms and (is_component or item.gains_by_losing_sales or (item.shelf_life and item.outlook)):
        _add_either(programme, own, -lost, -net - waste.free)  # nothing is held back while a sale is lost
    elif is_component and can_be_short and not lost.terms:
        _add_either(
            programme, own, net + waste.free + Flow(demand), supply
        )  # parents draw on stock, or on what has just come
    return net


def _add_outlook(
    programme: Programme, problem: Problem, item: Item, outlook: Outlook, own: Goods, waste: Waste
) -> Flow:
    """Gives the position, with the sales that are written off."""
    periods, given_up = np.arange(problem.periods), Flow(np.zeros(problem.periods))
    if item.lost_sale_cost is not None:
        open_periods = periods[outlook.settled :]
        given_up.add(open_periods, programme.columns(open_periods + 1, own.number, own.unit, own.ample))
        programme.charge(given_up, item.lost_sale_cost)
    opening = (periods == 0) * (item.stock - item.backlog)
    position = (own.released - own.consumed + given_up - waste.free + Flow(opening - np.array(item.demand))).so_far()
    programme.define(programme.curves(outlook.curves, own.unit), position + waste.free)
    return position


def _stock_rows(programme: Programme, item: Item, own: Goods, holding: Vector, late: Vector | float) -> Numbers:
    if not item.safety_stock:
        return programme.rows(len(holding), own.unit, [0.0], [-late, holding])
    # The cost must be convex. So where a unit below safety costs more than one that is late, late ones cost that too.
    safety = np.array(item.safety_cost)
    floors = np.maximum(item.safety_stock, 1e-7 * own.unit)  # a piece must have some length
    safety *= np.array(item.safety_stock) > 0
    slopes = [np.minimum(-late, holding - safety), holding - safety, holding]
    return programme.rows(len(holding), own.unit, [0.0, floors], slopes, safety * floors)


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


def _add_either(programme: Programme, own: Goods, one: Flow, other: Flow, most: float | None = None) -> None:
    """In each period, one of the two is not negative. Neither is ever above `most`."""
    count, limits = len(one.constants), (-2 * own.ample, own.ample if most is None else most)
    rows = [programme.define(programme.rules(count, own.unit, *limits), flow) for flow in (one, other)]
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
