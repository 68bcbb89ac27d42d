"""The compiled scheduler: its decoder against the judge, each of its moves alone, and the dispatching rules."""

import math
import random
from collections import Counter
from dataclasses import replace
from functools import cache
from itertools import permutations, product

import pytest
from pytest import approx

import lotloop
from lotloop_planner.api import solve, unsupported
from lotloop_planner.judge.verdict import judge
from lotloop_planner.lot_sizing.turns import size_lots
from lotloop_planner.model.frozen import remainder, with_frozen
from lotloop_planner.model.plan import Draft
from lotloop_planner.scheduling import call_offs, dispatching
from lotloop_planner.scheduling.bench import Bench
from lotloop_planner.scheduling.relaxation import relaxation
from lotloop_planner.scheduling.schedule import Setting, latest_stops, lots_of, setting_of
from lotloop_planner.scheduling.search import annealing
from lotloop_planner.scheduling.search.annealing import MOVES, ONE_MOVE, schedule_lots
from lotloop_planner.strategy.budget import Budget
from tests import hourly
from tests.random_plants import real_plant, staged_plant, with_a_clock, with_orders_and_routings
from tests.tools import as_in_a_run, case, problem_of

PLANTS = range(60)
MOVE_NAMES = (
    "SHIFT SWAP REVERSE REORDER_BLOCK CHANGE_PATIENCE CHANGE_CALLS CHANGE_MACHINE EXCHANGE_MACHINES RELEASE_SOONER "
    "CHANGE_PERIOD MERGE TRANSFER SPLIT RESIZE COVER_SHORTAGE SET_UP_AHEAD CHANGE_OVERTIME"
).split()


@cache
def start_of(seed):
    """A random plant with any of the clock's rules, and a plan for it by periods."""
    plant = with_a_clock((real_plant if seed % 4 > 1 else staged_plant)(seed), seed)
    plant = with_orders_and_routings(plant, seed) if seed % 2 else plant
    plant["planner"] = {"model": "glsp"}
    try:
        problem = as_in_a_run(plant, goes_on=seed % 3 == 0)
    except lotloop.InputError:
        return None
    rest = remainder(problem)
    sized = size_lots("search", relaxation(rest, {}), Budget(effort=0.1), None)
    return problem, rest, Draft(sized.operations, sized.purchases)


def benches(seeds):
    """Each plant that has a legal schedule, with a bench that is ready to search."""
    for seed in filter(start_of, seeds):
        problem, rest, draft = start_of(seed)
        called = call_offs.in_tanks(rest)
        lots = lots_of(rest, draft)
        starts = [lots, *call_offs.called_off(rest, lots, called)]
        bench = Bench(problem, rest, replace(setting_of(rest, draft), called=called), starts)
        if bench.cost < math.inf:
            bench.prepare_search(seed, rest.periods, -math.inf)
            yield seed, problem, bench


def judged(problem, bench):
    """The judge raises an error if the schedule breaks any rule."""
    return judge(problem, with_frozen(problem, bench.draft()), "search").score


def wandering(problem, bench, steps):
    """Good and bad schedules, each with the decoder's cost and the judge's score."""
    for _ in range(steps):
        yield bench.cost, judged(problem, bench)
        bench.s.scores["best"] = math.inf  # so that the next one that is accepted counts as the best
        bench.anneal(300, 0.4, 0.4)
        if bench.cost == math.inf:
            return


@pytest.mark.parametrize("seeds", [PLANTS[:20], pytest.param(PLANTS[20:], marks=pytest.mark.slow)])
def test_the_decoder_s_schedules_are_legal_and_it_prices_their_differences_as_the_judge_does(seeds):
    compared = 0
    for seed, problem, bench in benches(seeds):
        visited = [(cost, score.objective) for cost, score in wandering(problem, bench, 8) if not score.misses]
        for cost, objective in visited[1:]:
            assert cost - visited[0][0] == approx(objective - visited[0][1], abs=0.05), seed
            compared += abs(objective - visited[0][1]) > 1
    assert compared >= len(seeds)


def only(bench, move):
    bench.s.odds["prior"][:] = [kind == move for kind in MOVES]
    bench.s.scores["moves"] = 0  # at which the odds are worked out


@pytest.mark.parametrize("name", MOVE_NAMES)
def test_each_move_alone_keeps_schedules_legal_and_is_priced_as_if_all_were_decoded_again(name):
    changed = 0
    for seed, problem, bench in benches(PLANTS):
        bench.anneal(1000, 0.4, 0.4)
        bench.s.scores["best"] = math.inf
        only(bench, getattr(annealing, name))
        bench.anneal(1000, 0.4, 0.4)
        if bench.cost < math.inf:
            changed += 1
            judged(problem, bench)
            assert bench.s.scores["written"] == approx(bench.cost, rel=1e-9, abs=1e-6), seed
    assert changed >= 2


def listed(bench, lists):
    """Each machine's lots as (process, period, quantity)."""
    processes = [process for _, process in bench.translation.modes]
    return [
        [(processes[row["mode"]], row["period"], row["quantity"]) for row in lists.lots[first : first + count]]
        for first, count in zip(bench.translation.first_lots.values(), lists.counts)
    ]


def totals(machines):
    made = Counter()
    for process, _, quantity in (lot for lots in machines for lot in lots):
        made[process] += quantity
    return {process: quantity for process, quantity in made.items() if quantity > 1e-4}


@pytest.mark.parametrize("name", [name for name in MOVE_NAMES if name not in ("RESIZE", "COVER_SHORTAGE")])
def test_a_move_keeps_the_lists_in_order_and_makes_as_much_as_before(name):
    move, proposed = getattr(annealing, name), 0
    for seed, _, bench in benches(PLANTS):
        for _ in range(5):
            before = listed(bench, bench.s.lists)
            schedule_lots(bench.s, ONE_MOVE, move, 0.0, 0.0)
            after = listed(bench, bench.s.lists)
            proposed += bool(bench.s.move["edited"])
            assert totals(after) == approx(totals(before), abs=1e-3), seed
            assert all([lot[1] for lot in lots] == sorted(lot[1] for lot in lots) for lots in after), seed
            if move in annealing.ORDER_MOVES:
                assert [totals([lots]) for lots in after] == [approx(totals([lots])) for lots in before], seed
            bench.go_on_from(bench)
    assert proposed >= 2


def shop(jobs, hours=100):
    """Each job is its steps as (machine, hours), its due hour, and the price of an hour's lateness."""
    items = {
        name: {
            "backlog_cost": weight * hours,
            "whole_units": True,
            "orders": [{"hour": due, "quantity": 1}],
            "routing": [{"step": f"s{n}", "machines": {m: {"rate": 1 / h}}} for n, (m, h) in enumerate(steps)],
        }
        for name, (steps, due, weight) in jobs.items()
    }
    return {"periods": 1, "period_hours": hours, "items": items}


THREE_JOBS = {
    "long": ([("saw", 8)], 10, 1),
    "short": ([("saw", 1)], 6, 1),
    "dear": ([("saw", 2)], 12, 50),
}


@pytest.mark.parametrize(
    ("priority", "order"),
    [
        ("due_date", ["short", "long", "dear"]),  # due at 6, 10 and 12
        ("slack", ["long", "short", "dear"]),  # must start by 2, 5 and 10
        ("tardiness_cost", ["dear", "short", "long"]),  # 25, 1 and 1/8 for an hour of the saw
    ],
)
def test_a_dispatching_rule_takes_the_jobs_in_its_order(priority, order):
    problem = problem_of(shop(THREE_JOBS))
    (lots,) = dispatching.dispatched(problem, Setting(latest_stops(problem)), [dispatching.Rule(priority, 0.0, 1.0)])
    assert [lot.process for lot in lots["saw"]] == order


def least_tardiness(jobs):
    """By trying every order on every machine. A job visits a machine once."""
    machines = sorted({machine for steps, _, _ in jobs.values() for machine, _ in steps})
    choices = product(permutations(jobs), repeat=len(machines))
    return min(_tardiness(jobs, dict(zip(machines, orders))) for orders in choices)


def _tardiness(jobs, orders):
    done, ready, free = Counter(), Counter(), Counter()
    places = Counter()
    for _ in range(len(jobs) * len(orders)):
        for machine, order in orders.items():
            if places[machine] < len(order):
                job = order[places[machine]]
                wanted, hours = jobs[job][0][done[job]]
                if wanted == machine:
                    ready[job] = free[machine] = max(ready[job], free[machine]) + hours
                    done[job] += 1
                    places[machine] += 1
    if sum(done.values()) < len(jobs) * len(orders):
        return math.inf
    return sum(weight * max(0, ready[job] - due) for job, (_, due, weight) in jobs.items())


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(4))
def test_a_tiny_job_shop_gets_the_best_of_all_orders(seed):
    dice = random.Random(seed)
    jobs = {
        name: ([(m, dice.randint(1, 9)) for m in dice.sample(["saw", "mill", "lathe"], 3)], dice.randint(8, 20), n + 1)
        for n, name in enumerate("abcd")
    }
    assert lotloop.plan(shop(jobs)).summary["cost"]["total"] == approx(least_tardiness(jobs), abs=1e-4)


@pytest.mark.slow
def test_plans_for_tanks_beat_a_plain_pull_rule():
    """The rule's cost was worked out by a program that shares no code with Lotloop."""
    scenario = lotloop.load(case("tanks/tanks-12"))
    plan = lotloop.plan(scenario, {"planner.effort": 0.2})
    assert plan.summary["cost"]["total"] < 0.95 * 5_589
    hourly.assert_stocks_hold_hourly(scenario, plan, plan.stocks)
    hourly.assert_resources_suffice(scenario, plan)


@pytest.mark.slow
@pytest.mark.parametrize("seed", [seed for seed in range(24) if seed % 2])
def test_a_plan_is_never_worse_by_the_judge_than_a_rule_s(seed):
    if start := start_of(seed):
        problem = start[0]
        ours = solve(problem, "auto", Budget(effort=0.3)).score
        for rule in (rule for rule in ("mrp", "wheel", "reorder_point") if not unsupported(rule, problem)):
            theirs = solve(problem, rule, Budget()).score
            assert not theirs or not theirs.beats(ours), rule
