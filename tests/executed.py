"""Checks on what a run really did. They share no code with the planner's checker."""

from collections import defaultdict, deque
from itertools import groupby, pairwise

from pytest import approx

from lotloop_simulator.scenario.schema import SupplierSpec


def assert_stock_balances(scenario, record):
    for name, item in scenario.spec.items.items():
        net, travelling = item.initial_stock, 0.0
        for row in (row for period in record.periods for row in period.items if row.item == name):
            arrived, travelling = row.produced + travelling - row.in_transit, row.in_transit
            net += arrived + row.purchased + row.received - row.consumed - row.demand + row.lost - row.wasted
            assert row.stock - row.backlog == approx(net, abs=1e-4), row
            assert min(row[2:]) >= 0 and row.served_on_time <= row.demand + 1e-9, row
            made = sum(op.quantity for op in record.operations if (op.item, op.period) == (name, row.period))
            assert row.produced == approx(made, abs=1e-9)


def assert_setups_are_paid_once(scenario, record):
    finished = [op for op in record.operations if op.kind == "setup" and op.completes]
    assert len({(op.machine, op.lot) for op in finished}) == len(finished)
    costs = (scenario.machines[op.machine].changeovers.between(op.after, op.item).cost for op in finished)
    assert record.totals.cost.setup == approx(sum(costs))


def assert_machines_keep_time(scenario, record):
    starts = [0.0]
    for period in record.periods:
        starts.append(starts[-1] + period.hours)
    for name, spec in scenario.spec.machines.items():
        ops = [op for op in record.operations if op.machine == name]
        for earlier, later in pairwise(ops):
            assert earlier.end <= later.start + 1e-5 and earlier.lot <= later.lot, (earlier, later)
        state = None if spec.initial_setup == "idle" else spec.initial_setup
        for op in ops:
            is_work = op.kind in ("run", "setup")
            hours = scenario.capacity(name, op.period) + scenario.overtime(name, op.period)
            end = starts[op.period - 1] + hours if is_work else starts[op.period]
            assert starts[op.period - 1] - 1e-5 <= op.start <= op.end <= end + 1e-5, op
            assert op.kind != "run" or op.item == state, op
            if op.kind in ("setup", "outage"):
                state = op.item if op.kind == "setup" and op.completes else None
        for outage in spec.outages:
            pieces = [op for op in ops if op.kind == "outage" and op.item == outage.name]
            assert pieces or outage.latest - outage.hours >= starts[-1] - 1e-5, outage
            if pieces:
                assert outage.earliest - 1e-4 <= pieces[0].start <= outage.latest - outage.hours + 1e-4, pieces
                assert sum(op.hours for op in pieces) == approx(
                    min(outage.hours, starts[-1] - pieces[0].start), abs=1e-4
                )


def assert_lot_rules_hold(scenario, record):
    for name, spec in scenario.spec.machines.items():
        ops = [op for op in record.operations if op.machine == name and op.kind in ("run", "setup")]
        lots = [list(lot) for _, lot in groupby(ops, key=lambda op: op.lot)]
        for lot in lots:
            rules, totals = spec.makes[lot[0].item], defaultdict(float)
            for op in lot:
                totals["quantity"] += op.quantity
                totals[op.kind] += op.hours
            if lot[0].kind == "run":
                totals["quantity"] += spec.initial_run_quantity or 0
                totals["run"] += (spec.initial_run_quantity or 0) / rules.rate
            assert totals["quantity"] <= (rules.max_lot or 1e9) + 1e-4, lot
            if lot is not lots[-1]:
                assert totals["quantity"] >= rules.min_lot - 1e-4 and totals["run"] >= rules.min_run_hours - 1e-4, lot
                batches = (
                    totals["quantity"] / step
                    if (step := rules.batch_size or scenario.spec.items[lot[0].item].whole_units)
                    else 0
                )
                assert batches == approx(round(batches), abs=1e-4), lot


def assert_orders_arrive_and_are_paid_for(scenario, record):
    orders = [order for period in record.periods for order in period.purchases]
    assert len({(order.item, order.ordered_in) for order in orders}) == len(orders)
    for period in record.periods:
        paid = 0.0
        for order in period.purchases:
            item = scenario.spec.items[order.item]
            terms = item.supplier or SupplierSpec(price=item.buy_cost)
            paid += terms.price * order.quantity + terms.order_cost
            assert order.ordered_in == period.number and order.quantity >= terms.min_order - 1e-4
            assert order.lead - terms.lead_time in (0, terms.late and terms.late.periods)
            multiples = order.quantity / step if (step := terms.multiple or item.whole_units) else 0
            assert multiples == approx(round(multiples), abs=1e-4)
        assert period.cost.purchase == approx(paid)
        for row in period.items:
            own = [order for order in orders if order.item == row.item and order.ordered_in <= row.period]
            coming = [order[1:3] for order in own] + [
                (r.period, r.quantity) for r in scenario.spec.items[row.item].receipts
            ]
            assert row.purchased + row.received == approx(sum(q for due, q in coming if due == row.period))
            assert row.on_order == approx(sum(q for due, q in coming if due > row.period))


def assert_goods_expire_oldest_first(scenario, record):
    """Follows every arrival on its own."""
    for name, item in scenario.spec.items.items():
        shelf, travelling, stock = deque([[1, max(0.0, item.initial_stock)]]), 0.0, max(0.0, item.initial_stock)
        for row in (row for period in record.periods for row in period.items if row.item == name):
            came, travelling = row.produced + travelling - row.in_transit + row.purchased + row.received, row.in_transit
            shelf.append([row.period, came])
            taken, stock, expired = stock + came - row.wasted - row.stock, row.stock, 0.0
            for arrival in shelf:
                arrival[1], taken = max(0.0, arrival[1] - taken), max(0.0, taken - arrival[1])
            while item.shelf_life and shelf and shelf[0][0] + item.shelf_life - 1 <= row.period:
                expired += shelf.popleft()[1]
            assert row.wasted == approx(expired, abs=1e-4), row
    wasted = (row.wasted * scenario.spec.items[row.item].waste_cost for p in record.periods for row in p.items)
    assert record.totals.cost.waste == approx(sum(wasted))


def assert_overtime_is_paid_for(scenario, record):
    """At least the hours at work, and at most those until the last work ends."""
    start = 0.0
    for period in record.periods:
        least = most = 0.0
        for name, spec in scenario.spec.machines.items():
            begins, price = start + scenario.capacity(name, period.number), spec.overtime.cost if spec.overtime else 0
            work = [op for op in period.operations if op.machine == name and op.kind in ("setup", "run")]
            least += price * sum(max(0.0, op.end - max(op.start, begins)) for op in work)
            most += price * max([0.0, *(op.end - begins for op in work)])
        assert least - 1e-4 <= period.cost.overtime <= most + 1e-4
        start += period.hours


def assert_the_books_balance(scenario, record):
    assert_stock_balances(scenario, record)
    assert_setups_are_paid_once(scenario, record)
    assert_machines_keep_time(scenario, record)
    assert_orders_arrive_and_are_paid_for(scenario, record)
    assert_goods_expire_oldest_first(scenario, record)
    assert_overtime_is_paid_for(scenario, record)
