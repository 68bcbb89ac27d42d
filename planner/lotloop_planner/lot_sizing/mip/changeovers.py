"""What the change in each slot takes and costs: by its item alone, by the pair of items, or by their attributes."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Callable

from lotloop_planner.lot_sizing.mip.builder import Expression, times, total
from lotloop_planner.lot_sizing.mip.line import Line, Move, Stage, State, label
from lotloop_planner.model.changeovers import Changeover
from lotloop_planner.model.rounding import TICK
from lotloop_planner.strategy.suits import suits_pairs


def add_changeovers(line: Line) -> None:
    changeovers = line.machine.changeovers
    instant = not any(row.hours for rows in changeovers.by_attribute.values() for row in rows.values())
    price: Callable[[Line, Stage], None] = _by_item
    if changeovers.by_attribute and not changeovers.by_item and instant and not suits_pairs(line.problem):
        price = _by_attribute
    elif changeovers.depend_on_order:
        price = _by_pair
    for stage in line.stages:
        price(line, stage)


def _item(state: State) -> str | None:
    """An outage leaves the machine idle, so for changeovers the two are one."""
    return state if isinstance(state, str) else None


def _repeat_is_useless(line: Line, name: str) -> bool:
    """Then it is ruled out, or free repeats would satisfy the valid inequalities and leave the bound low."""
    machine = line.machine
    is_plain = not machine.makes[name].has_lot_rules and line.problem.product(name).availability == "immediate"
    fills_time = machine.idle != "keep_setup" and machine.changeovers.between(name, name).hours > 0
    return is_plain and not fills_time and not (name == machine.setup and machine.lot.stage == "closed")


def _by_item(line: Line, stage: Stage) -> None:
    for state, chosen in stage.enter.items():
        if isinstance(state, str):
            _offer(line, stage, ("any", state), chosen, line.machine.changeovers.setups[state])


def _by_pair(line: Line, stage: Stage) -> None:
    changeovers = line.machine.changeovers
    for (before, name), chosen in _transport(line, stage, "item", _item).items():
        if name is not None and name == before and _repeat_is_useless(line, name):
            line.build.equal("no_repeat", (*stage.key, name), chosen, 0)
        elif name is not None:
            _offer(line, stage, (label(before), name), chosen, changeovers.between(before, name))
            for attribute in changeovers.by_attribute:
                _note_start(
                    stage, attribute, changeovers.value(before, attribute), changeovers.value(name, attribute), chosen
                )


def _note_start(stage: Stage, attribute: str, before: str | None, value: str | None, flow: Expression) -> None:
    if value is not None and value != before:
        stage.starts[attribute, value] = stage.starts.get((attribute, value), 0) + flow


def _by_attribute(line: Line, stage: Stage) -> None:
    """One small flow for each attribute, in place of one arc for each pair of items (Gicquel et al. 2009)."""
    changeovers, build = line.machine.changeovers, line.build
    costs = {}
    for attribute, rows in changeovers.by_attribute.items():
        flows = _transport(line, stage, attribute, lambda state, a=attribute: changeovers.value(_item(state), a))  # type: ignore[misc]
        costs[attribute] = total(
            times(rows[before, to].cost, flow) for (before, to), flow in flows.items() if to and (before, to) in rows
        )
        for (before, to), flow in flows.items():
            _note_start(stage, attribute, before, to, flow)
    _forbid_repeats(line, stage)
    if changeovers.combine == "sum":
        build.costs += costs.values()
        return
    dearest = build.amount("dearest_change", stage.key)
    for attribute, cost in costs.items():
        build.at_most("dearest_of_all", (*stage.key, attribute), cost, dearest)
    build.costs.append(dearest)


def _forbid_repeats(line: Line, stage: Stage) -> None:
    """A setup changes some attribute. That holds for each item, and for all items that share a value together."""
    changeovers = line.machine.changeovers
    kinds = {
        name: [(a, changeovers.attributes[name][a]) for a in changeovers.by_attribute] for name in line.machine.makes
    }
    alike = Counter(map(tuple, kinds.values()))
    names = [n for n in kinds if n in stage.enter and alike[tuple(kinds[n])] == 1 and _repeat_is_useless(line, n)]
    groups = [[name] for name in names] + [[name for name in names if part in kinds[name]] for part in stage.starts]
    for number, group in enumerate(filter(None, [*groups, names])):
        parts = dict.fromkeys(part for name in group for part in kinds[name])
        setups = total(stage.enter[name] for name in group)
        line.build.at_most(
            "no_repeats", (*stage.key, number), setups, total(stage.starts.get(part, 0) for part in parts)
        )


def _transport(
    line: Line, stage: Stage, name: str, group: Callable[[State], str | None]
) -> dict[tuple[str | None, str | None], Expression]:
    """A flow from the group of states that the machine leaves to the group that it enters."""
    leaving: dict[str | None, Expression] = defaultdict(int)
    entering: dict[str | None, Expression] = defaultdict(int)
    for state in list(stage.stay):
        leaving[group(state)] += stage.leave(state)
    for state, chosen in stage.enter.items():
        entering[group(state)] += chosen
    build, key = line.build, (*stage.key, name)
    flows = {(a, b): build.amount("change", (*key, label(a), label(b)), 1) for a in leaving for b in entering}
    for a, share in leaving.items():
        build.equal("change_from", (*key, label(a)), total(flows[a, b] for b in entering), share)
    for b, share in entering.items():
        build.equal("change_into", (*key, label(b)), total(flows[a, b] for a in leaving), share)
    return flows


def _offer(line: Line, stage: Stage, pair: tuple[str, str], chosen: Expression, changeover: Changeover) -> None:
    line.build.costs.append(times(changeover.cost, chosen))
    if not changeover.hours:
        return
    if not line.problem.rule.whole_periods:
        stage.moves.append(Move(chosen, changeover.hours, stage.shift.index))
        return
    firsts = _first_buckets(line, stage, changeover.hours)
    shares = [chosen]
    if len(firsts) != 1:
        shares = [line.build.choice("setup_from", (*stage.key, *pair, b), line.place(stage.shift)) for b in firsts]
        line.build.equal("setup_begins", (*stage.key, *pair), total(shares), chosen)
    stage.moves += [Move(share, changeover.hours, first) for share, first in zip(shares, firsts)]


def _first_buckets(line: Line, stage: Stage, hours: float) -> list[int]:
    """The buckets from which a setup of whole buckets would end in this stage's."""
    shift = stage.shift
    if stage is not shift.stages[0]:
        return []
    firsts, earlier = [], 0.0
    for other in reversed(line.shifts[: shift.index + 1]):
        if other.bucket.working:
            earlier += other.bucket.hours if other is not shift else 0.0
            if earlier >= hours - TICK:
                break
            if earlier + shift.bucket.hours >= hours - TICK:
                firsts.append(other.index)
    return firsts
