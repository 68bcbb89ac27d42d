"""Each move of the setup annealer alone: what it does to a plan, and what it says that this costs."""

from collections import Counter
from dataclasses import replace
from typing import NamedTuple

import pytest
from pytest import approx

from lotloop_planner.judge.check import faults
from lotloop_planner.judge.cost import price
from lotloop_planner.lot_sizing.annealing.formulation.tables import Tables
from lotloop_planner.lot_sizing.annealing.parameters import SetupParameters
from lotloop_planner.lot_sizing.annealing.walk import rounds
from lotloop_planner.lot_sizing.annealing.walk.annealer import Annealer
from lotloop_planner.lot_sizing.annealing.walk.loop import COOL, anneal_setups
from lotloop_planner.lot_sizing.annealing.walk.moves.propose import KINDS
from lotloop_planner.model.plan import Draft
from lotloop_planner.strategy.budget import Budget
from tests.tools import one_line, problem_of

# No related item follows, and nothing is mended afterwards.
ALONE = SetupParameters(entry_cost=0.0, alone=1.0, repair_carry_over=0.0, with_marker=0.0, **dict.fromkeys(KINDS, 0.0))
ITEMS = {name: {"demand": [3, 0, 2, 4, 1, 3], "backlog_cost": 6} for name in "ABC"}
PLANT = one_line(ITEMS, {"rate": 2, "setup_cost": 7, "setup_hours": 1})
ORDERED = "machines.line.changeovers=[{from: A, to: B, cost: 2, hours: 1}, {from: C, to: A, cost: 15, hours: 2}]"
TWIN = "machines.twin={makes: {A: {rate: 1, setup_cost: 5}, B: {rate: 1, setup_cost: 9}}}"
CLSP = "planner.model=clsp"


class Setup(NamedTuple):
    machine: str
    period: int
    item: str


def fields(setups, *names):
    return Counter(tuple(getattr(setup, name) for name in names) for setup in setups)


def keeps(*names):
    return lambda before, after: fields(before, *names) == fields(after, *names)


def is_of_one_item(before, after):
    return len({setup.item for setup in set(before) ^ set(after)}) == 1


# For each move: settings under which it has work, and what it does to the list of setups.
MOVES = {
    "drop": ([CLSP], lambda before, after: set(after) < set(before) and len(after) == len(before) - 1),
    "add": ([CLSP], lambda before, after: set(after) > set(before) and len(after) == len(before) + 1),
    "shift": ([CLSP], lambda before, after: is_of_one_item(before, after) and 0 <= len(before) - len(after) <= 1),
    "merge": ([CLSP], lambda before, after: is_of_one_item(before, after) and len(after) <= len(before)),
    "split": ([CLSP], lambda before, after: is_of_one_item(before, after) and abs(len(after) - len(before)) <= 1),
    "transfer": ([CLSP, TWIN], lambda before, after: len(after) <= len(before) and set(before) != set(after)),
    "swap": (["planner.model=plsp"], lambda *both: keeps("period")(*both) and keeps("item")(*both)),
    "replace": (["planner.model=plsp"], lambda *both: keeps("period")(*both) and not keeps("item")(*both)),
    "or_opt": (["planner.model=plsp"], keeps("item")),
    "reorder": ([CLSP, ORDERED], keeps("item")),
    "slide": ([ORDERED], lambda before, after: [setup.item for setup in before] == [setup.item for setup in after]),
    "mark": (["machines.line.idle=lose_setup"], keeps("period", "item")),
    "crossover": (["planner.overlap_setups=true", "machines.line.makes.A.setup_hours=5"], keeps("period", "item")),
    "first_lot": (["machines.line.initial_setup=A", "machines.line.makes.A.min_lot=9"], lambda before, after: True),
    "reround": ([f"machines.line.makes.{name}.batch_size=4" for name in "ABC"], keeps("period", "item")),
}


def annealer_with(kind, problem, start, seed):
    annealer = Annealer(Tables(problem, replace(ALONE, **{kind: 1.0})), seed, start)
    annealer.choose()
    annealer.load()
    return annealer


def moved_once(annealer):
    """At a heat that keeps any legal move. Gives the change in the running score, or None if nothing was kept."""
    before = float(annealer.scores["current"])
    annealer.scores["best"] = float("inf")
    heat = 1e3 * annealer.tables.cost_scale
    anneal_setups(annealer.search, COOL, 1, heat, heat)
    return annealer.scores["current"] - before if annealer.search.counts["kept"].sum() else None


def setups_of(draft):
    return [Setup(op.machine, op.period, op.item) for op in draft.operations if op.kind == "setup" and op.completes]


@pytest.mark.slow
@pytest.mark.parametrize("kind", KINDS)
def test_a_move_does_its_one_thing_and_reports_the_change_in_cost_that_the_judge_finds(kind):
    settings, is_as_meant = MOVES[kind]
    problem = problem_of(PLANT, *settings)
    start, changes = rounds.improve(problem, Budget(0.3), Draft(()), False), 0
    for seed in range(60):
        before = annealer_with(kind, problem, start, seed).draft()
        annealer = annealer_with(kind, problem, start, seed)
        if (change := moved_once(annealer)) is None or (after := annealer.draft()).operations is None:
            continue
        assert not faults(problem, after.operations)
        old, new = (price(problem, draft.operations, ())[1].objective for draft in (before, after))
        assert change == approx(new - old, abs=1e-3)
        assert setups_of(before) == setups_of(after) or is_as_meant(setups_of(before), setups_of(after))
        changes += abs(change) > 1e-2
    assert changes


@pytest.mark.parametrize(
    ("kind", "by_hand"),
    [
        ("drop", {(): 2 * 6 + 5 * 6 + 5 * 6 - 7 - 3}),  # 2, 5 and 5 are owed, and the 3 are not held
        ("add", {(1, 2): 7 - 3, (1, 3): 7}),
        ("shift", {(2,): 2 * 6 - 3, (3,): 2 * 6 + 5 * 6 - 3}),
    ],
)
def test_a_moves_change_in_cost_is_as_worked_by_hand(kind, by_hand):
    """From one lot of 5 in period 1, which costs 7 to set up and 3 to hold. The keys are the periods with a setup."""
    problem = problem_of(one_line({"A": {"demand": [2, 3, 0], "backlog_cost": 6}}, {"setup_cost": 7}), CLSP)
    start, found = rounds.improve(problem, Budget(), Draft(()), False), {}
    for seed in range(60):
        annealer = annealer_with(kind, problem, start, seed)
        if (change := moved_once(annealer)) is not None:
            found[tuple(setup.period for setup in setups_of(annealer.draft()))] = change
    assert found == approx(by_hand, abs=1e-4)
