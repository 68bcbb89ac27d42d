"""The beam search over whole runs, against enumeration."""

import random
from itertools import permutations, product

import pytest
from pytest import approx

import lotloop
from lotloop.planning import single_problem
from lotloop_planner.judge.verdict import judge
from lotloop_planner.lot_sizing.single_stage.beam.relaxation import bound, relaxed
from lotloop_planner.lot_sizing.single_stage.beam.rounds import improve
from lotloop_planner.lot_sizing.single_stage.beam.tables import Tables
from lotloop_planner.model.plan import Draft, Operation
from lotloop_planner.strategy.budget import Budget
from lotloop_planner.strategy.suits import suits_beam

NAMES, PERIODS = "ABC", 7


def small_line(seed):
    dice = random.Random(seed)
    items = {
        name: {
            "demand": [0, 0, *(dice.choice([0, 0, 0, 0, 3, 5]) for _ in range(PERIODS - 2))],
            "holding_cost": dice.randint(1, 3),
            "initial_stock": dice.choice([0, 2]),
            **dice.choice([{}, {"backlog_cost": dice.randint(1, 9)}]),
        }
        for name in NAMES
    }
    pairs = [*permutations(NAMES, 2), *product(["idle"], NAMES)]
    line = {
        "idle": dice.choice(["keep_setup", "lose_setup"]),
        "makes": {name: {"rate": 5} for name in NAMES},
        "changeovers": [{"from": a, "to": b, "cost": dice.randint(20, 39)} for a, b in pairs],
        **dice.choice([{}, {"initial_setup": "B"}]),
    }
    machines = {"line": line}
    return {"periods": PERIODS, "period_hours": 1, "items": items, "machines": machines, "planner": {"model": "dlsp"}}


def cost_by_hand(plant, sequence):
    line, total = plant["machines"]["line"], 0
    state, changeovers = (
        line.get("initial_setup", "idle"),
        {(r["from"], r["to"]): r["cost"] for r in line["changeovers"]},
    )
    stocks = {name: item["initial_stock"] for name, item in plant["items"].items()}
    for period, made in enumerate(sequence):
        total += changeovers.get((state, made), 0)
        state = made or (state if line["idle"] == "keep_setup" else "idle")
        for name, item in plant["items"].items():
            stocks[name] += 5 * (name == made) - item["demand"][period]
            total += stocks[name] * (item["holding_cost"] if stocks[name] >= 0 else -item.get("backlog_cost", 1e9))
    return total


@pytest.mark.parametrize("seed", range(25))
def test_from_the_worst_order_of_some_runs_it_finds_the_best_and_its_bound_is_no_higher(seed):
    plant = small_line(seed)
    problem = single_problem(lotloop.load(plant))
    runs = [name for name, item in plant["items"].items() for _ in range(-(-sum(item["demand"]) // 5))][:PERIODS]
    costs = {order: cost_by_hand(plant, order) for order in set(permutations(runs + [None] * (PERIODS - len(runs))))}
    costs = {order: cost for order, cost in sorted(costs.items(), key=repr) if cost < 1e9}
    tables = Tables(problem, [Operation("line", 1, "run", 0, name, 0, 0) for name in runs])
    state, worst = tables.first_state, []
    for made in max(costs, key=costs.get):
        state = NAMES.index(made) if made else state if tables.keeps_setup else tables.idle
        worst.append((state, bool(made)))

    found = improve(problem, Budget(), Draft(tables.operations(worst)))

    assert suits_beam(problem)
    assert judge(problem, found, "search").cost.total == approx(min(costs.values()))
    assert bound(relaxed(tables, max(costs.values()), 200, Budget()))[0] <= min(costs.values()) + 1e-6


@pytest.mark.parametrize(
    "setting", [{"items.A.lead_time": 1}, {"planner.model": "cslp"}, {"machines.line.makes.A.min_lot": 10}]
)
def test_it_is_not_given_a_rule_that_it_does_not_know(setting):
    assert not suits_beam(single_problem(lotloop.load(small_line(0), setting)))
