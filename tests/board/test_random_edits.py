"""Random edits on random plants. Whatever is not refused must be legal, must be what was asked for, and must last."""

import random
from collections import Counter

import pytest
from pytest import approx

import lotloop
from lotloop.board.requests import AddOrder, AddStop, MoveLot, PinLot, row_for
from lotloop.board.verdicts import told, verdict
from lotloop.files.edits import firm_table
from lotloop.planning import Wait
from lotloop.reports.gantt import lot_id
from lotloop.weekly.edits import after_edit
from lotloop.weekly.results import result_of, unedited_plan
from lotloop_planner.judge.check import faults
from lotloop_planner.judge.cost import price
from lotloop_planner.model.edits import placed_lots
from tests.random_networks import network
from tests.random_plants import rolling_plant, with_a_clock, with_orders_and_routings

EDITS = 8
MINUTE = 0.02


def plant_of(seed):
    plant = network(seed, rolling=True) if seed % 4 == 3 else rolling_plant(seed)
    plant = with_a_clock(plant, seed) if seed % 4 in (1, 2) else plant
    plant = with_orders_and_routings(plant, seed) if seed % 4 == 2 else plant
    return plant | {"planner": plant.get("planner", {}) | {"effort": 0.1}}


def lots_of(solved):
    return placed_lots(solved.problem, solved.plan.operations)


def any_edit(dice, solved):
    hour = round(dice.uniform(0, solved.shown.starts[-1]), 2)
    lots = [lot for lot in lots_of(solved) if lot.quantity and lot.start < solved.shown.starts[-1] - 1]
    kind = dice.choice(["move"] * 3 + ["resize", "drop", "pin", "order", "stop"] if lots else ["order"])
    if kind == "order":
        item = dice.choice(solved.today.scenario.items)
        return None, AddOrder(version="", action="order", item=item, quantity=dice.randint(1, 9), due=hour)
    lot = dice.choice(lots)
    if kind == "stop":
        return None, AddStop(version="", action="stop", machine=lot.machine, start=hour, hours=dice.randint(1, 4))
    if kind == "pin":
        return lot, PinLot(version="", action="pin", lot=lot_id(lot))
    machine = dice.choice(solved.problem.makers[lot.process]).name
    keys = (
        {"machine": machine, "start": hour} if kind == "move" else {"quantity": dice.randint(1, 20) * (kind != "drop")}
    )
    return lot, MoveLot(version="", action="move", lot=lot_id(lot), **keys)


def made(solved, machine, process, since):
    runs = (op for op in solved.problem.clock.on_the_clock(solved.plan.operations) if op.kind == "run")
    return sum(op.quantity for op in runs if (op.machine, op.item) == (machine, process) and op.end > since)


def check(before, lot, asked, after):
    problem, plan = after.problem, after.plan
    assert faults(problem, plan.operations, plan.purchases) == []
    assert price(problem, plan.operations, plan.purchases)[1] == approx(plan.score)
    for pinned in (own for own in lots_of(before) if any(map(own.has, before.pins)) and own != lot):
        assert made(after, pinned.machine, pinned.process, pinned.start) >= pinned.quantity - 1e-3
        assert any(own.machine == pinned.machine and any(map(own.has, after.pins)) for own in lots_of(after))
    if asked.action == "pin":
        assert plan == before.plan
    if asked.action == "move" and asked.quantity != 0:
        start = lot.start if asked.start is None else asked.start
        machine, length = asked.machine or lot.machine, max(problem.period_hours)
        since = start - (length if problem.rule.whole_periods else MINUTE)
        assert made(after, machine, lot.process, since) >= (asked.quantity or lot.quantity) - 1e-3
    if asked.action == "stop":
        work = (op for op in problem.clock.on_the_clock(plan.operations) if op.machine == asked.machine)
        runs = [op for op in work if op.kind == "run"]
        assert all(min(op.end, asked.start + asked.hours) - max(op.start, asked.start) < MINUTE for op in runs)


def edit_at_random(seed, folder):
    """Return how many edits of each kind were made."""
    try:
        given = lotloop.load(plant_of(seed))
        first = unedited_plan(given, None, Wait(None, None, None))
    except lotloop.InputError:
        return Counter()
    dice, solved, rows = random.Random(seed), first, []
    for _ in range(EDITS if first.plan.score else 0):
        lot, asked = any_edit(dice, solved)
        try:
            row = row_for(solved, asked)
            after = after_edit(solved, row)
        except lotloop.InputError:
            continue
        check(solved, lot, asked, after)
        results = [(own, result_of(given, own, first, 0.0)) for own in (solved, after)]
        added = results[1][1].summary["net_cost"] - results[0][1].summary["net_cost"]
        assert told(solved, row) and verdict(row, *results)["added_cost"] == approx(added, abs=0.011)
        solved = after
        rows.append(row)
    if rows:
        (folder / "firm.csv").write_text(firm_table(rows))
        again = lotloop.plan(given, {"today.firm": str(folder / "firm.csv")}, next=True)
        assert again.summary["operations"] == result_of(given, solved, first, 0.0).summary["operations"]
    return Counter(row.edit for row in rows)


@pytest.mark.parametrize("seeds", [(*range(0, 20, 2), 615), (*range(1, 20, 2), 659)])
def test_an_edit_is_legal_is_what_was_asked_for_and_is_made_again_from_its_row(seeds, tmp_path):
    done = sum((edit_at_random(seed, tmp_path) for seed in seeds), Counter())
    assert all(done[kind] >= 3 for kind in ("move", "pin", "order", "stop")), done
