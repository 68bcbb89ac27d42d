"""Checks on what a run really did. They share no code with the planner's checker."""

from collections import defaultdict
from itertools import groupby, pairwise

from pytest import approx


def assert_stock_balances(scenario, record):
    for name, item in scenario.spec.items.items():
        net, travelling = item.initial_stock, 0.0
        for row in (row for period in record.periods for row in period.items if row.item == name):
            arrived, travelling = row.produced + travelling - row.in_transit, row.in_transit
            net += arrived + row.purchased - row.consumed - row.demand + row.lost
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
            end = starts[op.period - 1] + scenario.capacity(name, op.period) if is_work else starts[op.period]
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
                batches = totals["quantity"] / rules.batch_size if rules.batch_size else 0
                assert batches == approx(round(batches), abs=1e-4), lot
