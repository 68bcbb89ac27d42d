"""What an edit is in words, what it costs, and which orders and lots it moves."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator

from lotloop.errors import listed
from lotloop.files.edits import order_of
from lotloop.files.scenario import Scenario
from lotloop.reports import sentences
from lotloop.reports.gantt import lot_id
from lotloop.reports.orders import FirmOrder
from lotloop.reports.page import Data
from lotloop.results.plan import PlanResult
from lotloop.weekly.edits import last_pinned, lot_meant, plan_hour
from lotloop.weekly.solved import NextPlan
from lotloop_planner.judge.pegging import Outcome
from lotloop_planner.model.accounts import accounts
from lotloop_planner.model.edits import MINUTE, PlacedLot, placed_lots
from lotloop_simulator.scenario.today import EditRow

CENT = 0.005
NOTABLE = 0.2  # the share by which the planner's whole measure must differ from the net cost to be told as well


def told(before: NextPlan, row: EditRow) -> str:
    """Return an edit as an instruction."""
    scenario = before.today.shown
    if row.edit == "order":
        order = order_of(before.today.scenario, row)
        due = before.today.scenario.order(order.item, order, 0).due - before.today.scenario.opening(before.today.period)
        amount = sentences.amount_of(scenario, order.item, order.quantity)
        which = f"the order {row.id}" if row.id else "an order"
        return f"Add {which} for {amount}, due {sentences.moment(scenario, due, is_end=True)}"
    start = sentences.moment(scenario, plan_hour(before, row.date, row.hour))
    if row.edit == "stop":
        return f"Stop {row.machine} for {sentences.number(row.hours or 0.0)} hours from {start}"
    lot = lot_meant(before, row)
    amount = sentences.amount_of(scenario, lot.process, lot.quantity)
    which = f"{amount} ({lot.machine}, {sentences.moment(scenario, lot.start)})"
    if row.edit != "move" or row.quantity == 0:
        return f"{'Drop' if row.edit == 'move' else row.edit.capitalize()} {which}"
    places = [
        *[str(row.machine)] * bool(row.was_machine),
        *[start] * (row.was_date is not None or row.was_hour is not None),
    ]
    size = "" if row.quantity is None else sentences.quantity(row.quantity)
    if not places:
        return f"Make {size} in place of {which}" if size else f"Pin {which}"
    return f"Move {which} to {', '.join(places)}" + (f", and make it {size}" if size else "")


def verdict(row: EditRow, before: tuple[NextPlan, PlanResult], after: tuple[NextPlan, PlanResult]) -> Data:
    """Return what an edit has done to a plan: to its cost, its service, its orders and its lots."""
    (old, old_result), (new, new_result) = before, after
    scenario = new.today.shown
    orders = list(_moved_orders(old_result, new_result))
    old_lots, new_lots = (placed_lots(plan.problem, plan.plan.operations) for plan in (old, new))
    unchanged = set(map(_substance, old_lots))
    moved = [lot for lot in new_lots if _substance(lot) not in unchanged and lot.start < new.shown.starts[-1]]
    has_pinned = row.edit in ("move", "pin") and row.quantity != 0
    edited = last_pinned(new) if has_pinned else None
    others = [lot for lot in moved if lot != edited]
    was_unserved, unserved = _unserved(old), _unserved(new)
    is_later = edited and edited.start > plan_hour(old, row.date, row.hour) + MINUTE
    said = (
        [f"It starts when it first can, at {sentences.moment(scenario, edited.start)}."] if edited and is_later else []
    )
    said += [_cost(scenario, old, new), *_whole_measure(scenario, old, new)]
    said += _late_demand(scenario, "More", unserved - was_unserved)
    said += [_orders_in_words(orders)] if new_result._order_book.orders else []
    details = [*_cost_by_kind(old, new), *_late_demand(scenario, "Less", was_unserved - unserved)]
    details.append(f"{sentences.count(len(others), 'other lot')} changed." if others else "No other lot changed.")
    return {
        "added_cost": round(new.own_net_cost - old.own_net_cost, 2),
        "sentences": said,
        "details": details,
        "orders": orders,
        "lot": edited and lot_id(edited),
        "moved_lots": [lot_id(lot) for lot in others],
    }


def _substance(lot: PlacedLot) -> tuple[object, ...]:
    return lot.machine, lot.process, round(lot.start, 1), round(lot.end, 1), round(lot.quantity, 1)


def _cost(scenario: Scenario, old: NextPlan, new: NextPlan) -> str:
    added = new.own_net_cost - old.own_net_cost
    if abs(added) <= CENT:
        return "The net cost stays the same."
    amount = sentences.money(abs(added), scenario)
    return f"It adds {amount} to the net cost." if added > 0 else f"It takes {amount} off the net cost."


def _cost_by_kind(old: NextPlan, new: NextPlan) -> Iterator[str]:
    was, now = old.within_horizon.cost, new.within_horizon.cost
    assert was and now
    parts = {name.lower(): getattr(now, kind) - getattr(was, kind) for kind, name in sentences.COSTS.items()}
    parts["the stock that is left at the end"] = new.own_net_cost - old.own_net_cost - (now.money - was.money)
    changed = sorted((pair for pair in parts.items() if abs(pair[1]) > CENT), key=lambda pair: -abs(pair[1]))
    if changed:
        amounts = (f"{name} {'+' if amount > 0 else '−'}{sentences.number(abs(amount))}" for name, amount in changed)
        yield f"By kind of cost: {', '.join(amounts)}."


def _whole_measure(scenario: Scenario, old: NextPlan, new: NextPlan) -> Iterator[str]:
    """Yield what the net cost hides: the risk of a lower stock, or work that has only been put off beyond the end."""
    was, now = old.plan.score, new.plan.score
    assert was and now
    added, whole = new.own_net_cost - old.own_net_cost, now.objective - was.objective
    is_same_demand = len(old.today.scenario.spec.today.orders) == len(new.today.scenario.spec.today.orders)
    if is_same_demand and abs(whole - added) > max(1.0, NOTABLE * abs(added)):
        amount = f"{sentences.money(abs(whole), scenario)} {'worse' if whole > 0 else 'better'}"
        counted = "With risk, safety stocks, change and later periods priced in"
        yield f"{counted}, it is {amount if abs(whole) > CENT else 'no worse'}."


def _late_demand(scenario: Scenario, more_or_less: str, by_item: Counter[str]) -> Iterator[str]:
    notable = [(name, amount) for name, amount in by_item.most_common() if amount > CENT]
    if notable:
        amounts = (sentences.amount_of(scenario, name, amount) for name, amount in notable)
        yield f"{more_or_less} demand is late or lost: {listed(amounts, 3)}."


def _unserved(solved: NextPlan) -> Counter[str]:
    problem, plan = solved.shown_as_frozen, solved.within_horizon
    stocks = accounts(problem, plan.operations, plan.purchases).stocks
    demands = {name: item.demand.quantities for name, item in problem.stock_points.items()}
    return Counter({name: sum(demands[name]) - sum(row.on_time for row in stocks[name]) for name in demands})


def _moved_orders(old: PlanResult, new: PlanResult) -> Iterator[Data]:
    """Yield each order that is new or is ready at another time, by its place among the plan's."""

    def identity(firm: FirmOrder) -> tuple[str, int]:
        return firm.item, firm.order.number

    known = dict(zip(map(identity, old._order_book.orders), old._order_book.outcomes))
    for place, (firm, outcome) in enumerate(zip(new._order_book.orders, new._order_book.outcomes)):
        was = known.get(identity(firm))
        if was is None or _differ(was, outcome):
            yield {"place": place, "was": was and was._asdict(), "change": _change(was, outcome)}


def _differ(was: Outcome, now: Outcome) -> bool:
    if was.ready is None or now.ready is None:
        return abs(was.short - now.short) > 1e-3
    return abs(was.ready - now.ready) > MINUTE


def _change(was: Outcome | None, now: Outcome) -> str:
    def lateness(outcome: Outcome) -> tuple[float, float]:
        return round(outcome.short, 3), round(outcome.late_hours or 0.0, 2)

    if was is None:
        return "new and late" if any(lateness(now)) else "new and on time"
    if lateness(now) == lateness(was):
        return "still on time" if not any(lateness(now)) else "as late as before"
    if lateness(now) > lateness(was):
        return "later still" if any(lateness(was)) else "now late"
    return "less late" if any(lateness(now)) else "now on time"


def _orders_in_words(orders: list[Data]) -> str:
    if not orders:
        return "No order moves."
    counts = ", ".join(f"{count} {change}" for change, count in Counter(order["change"] for order in orders).items())
    return f"{sentences.count(len(orders), 'order')} {'moves' if len(orders) == 1 else 'move'}: {counts}."
