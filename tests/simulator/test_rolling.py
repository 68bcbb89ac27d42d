"""What holds from one replan to the next."""

from collections import Counter
from dataclasses import replace

import pytest
from pytest import approx

import lotloop
from lotloop_planner.model.plan import Operation, Plan
from lotloop_planner.pipeline import solve
from lotloop_simulator.rolling.fallback import with_fewest_concessions
from lotloop_simulator.rolling.loop import step
from lotloop_simulator.rolling.measures import churn
from lotloop_simulator.rolling.state import IssuedPlan, State
from tests import executed
from tests.random_plants import random_plant, staged_plant
from tests.tools import one_line, problem_of, small_plant

ENGINES = pytest.mark.parametrize("engine", ["search", "mip"])
CALM = {"machines.line.breakdowns": None}


def run(plant, settings=None):
    return lotloop.run(plant, settings)._record


def of_kind(record, kind):
    return [op for op in record.operations if op.kind == kind]


def test_a_perfect_forecast_over_the_whole_run_costs_the_optimum():
    summary = lotloop.run("three-items", {"rolling.horizon": 10}).summary
    assert summary["cost"]["total"] == 1710
    assert summary["nervousness"] == {
        "quantity": 0,
        "setup": 0,
        "weighted": 0,
        "sequence": 0,
        "purchases": 0,
        "transfers": 0,
    }


def test_the_newsvendor_orders_up_to_the_mean_and_its_safety_stock():
    net = 0.0
    for row in lotloop.run("newsvendor", {"periods": 300}).periods.itertuples():
        assert row.produced == approx(max(0, 125.63 - net))
        net = row.stock - row.backlog


def test_two_policies_meet_the_same_demand_and_breakdowns():
    one, other = (run(small_plant(), {"rolling.frozen": n, "planner.engine": e}) for n, e in ((0, "mrp"), (2, "auto")))
    assert [row.demand for p in one.periods for row in p.items] == [
        row.demand for p in other.periods for row in p.items
    ]
    assert [op[5:7] for op in of_kind(one, "breakdown")] == [op[5:7] for op in of_kind(other, "breakdown")] != []


def test_changing_history_after_a_period_changes_no_plan_made_up_to_it(tmp_path):
    def plans(figures):
        rows = "".join(f"2026-03-{day:02},{figure}\n" for day, figure in enumerate(figures, 1))
        (tmp_path / "sales.csv").write_text(f"date,A\n{rows}")
        history = {"file": str(tmp_path / "sales.csv"), "period": "day", "warm_up": 2}
        plant = one_line({"A": {"backlog_cost": 9}}, {"setup_cost": 5}, history=history, periods=None)
        return [issued.plan.operations for issued in run(plant).issued_plans]

    one, other = plans([3, 4, 5, 2, 6, 3, 4, 4, 5]), plans([3, 4, 5, 2, 6, 9, 0, 9, 1])
    assert one[:4] == other[:4]  # period 4 is the first that differs, and its plan is made before it
    assert one[4] != other[4]


def test_frozen_periods_are_identical_from_plan_to_plan():
    issued_plans = run(small_plant(), CALM | {"rolling.frozen": 2}).issued_plans
    for old, new in zip(issued_plans, issued_plans[1:]):
        zone = range(new.made_in, new.made_in + 2)
        was, now = ([op for op in s.plan.operations if op.period in zone] for s in (old, new))
        assert [op[:5] for op in was] == [op[:5] for op in now]
        assert [figure for op in was for figure in op[5:8]] == approx([figure for op in now for figure in op[5:8]])


def test_a_frozen_sequence_keeps_its_setups_and_moves_its_quantities():
    issued_plans, moved = run(small_plant(), CALM | {"rolling.frozen": 2, "rolling.freeze": "sequence"}).issued_plans, 0
    for old, new in zip(issued_plans, issued_plans[1:]):
        was, now = ([op for op in s.plan.operations if 0 <= op.period - new.made_in < 2] for s in (old, new))
        assert [op.item for op in was if op.kind == "setup"] == [op.item for op in now if op.kind == "setup"]
        moved += abs(sum(op.quantity for op in was) - sum(op.quantity for op in now)) > 0.01
    assert moved


def test_frozen_orders_keep_their_item_quantity_and_order_and_start_no_later():
    def lots(issued, first):
        found = {}
        for op in (op for op in issued.plan.operations if op.period >= first):
            item, start, quantity, _ = found.get(op.lot, (op.item, op.start, 0, 0))
            found[op.lot] = item, start, quantity + op.quantity, op.period
        return list(found.values())

    plant = small_plant(periods=25, rolling={"horizon": 6, "frozen": 2, "freeze": "orders"})
    issued_plans, earlier = run(plant, CALM).issued_plans, 0
    for old, new in zip(issued_plans, issued_plans[1:]):
        for was, now in zip(lots(old, new.made_in)[:2], lots(new, new.made_in)):
            assert now[0] == was[0] and now[1] <= was[1] + 1e-6
            if was[3] == old.through:  # the horizon had cut it short, so only that part of it was fixed
                assert now[2] >= was[2] - 1e-6
            else:
                assert now[2] == approx(was[2])
            earlier += now[1] < was[1] - 1e-6
    assert earlier


def test_a_price_for_change_steadies_the_plan():
    loose, steady = (run(small_plant(), {"rolling.frozen": 0, "rolling.change_cost": price}) for price in (0, 10))
    assert steady.totals.churn["quantity"].ratio < loose.totals.churn["quantity"].ratio / 2


def test_nervousness_is_as_worked_by_hand():
    def issued(made_in, *runs):
        ops = [
            Operation("m", period, kind, 1, item, 0, 0, q * (kind == "run"))
            for item, period, q in runs
            for kind in ("setup", "run")
        ]
        return IssuedPlan(made_in, made_in + 2, Plan("feasible", "mip", tuple(ops)), {})

    # Periods 2 and 3 are shared. Period 2: A goes from 10 to 6. Period 3: B's 5 go, and 4 of A come.
    found = churn(issued(1, ("A", 1, 99), ("A", 2, 10), ("B", 3, 5)), issued(2, ("A", 2, 6), ("A", 3, 4), ("B", 4, 99)))
    assert found["quantity"].ratio == approx((4 + 5 + 4) / (16 + 9))
    assert found["setup"].ratio == approx(2 / 4)
    assert found["weighted"].ratio == approx((4 + 9 / 2) / (16 + 9 / 2))


@pytest.mark.slow
@pytest.mark.parametrize(
    ("plant", "seed"),
    [(random_plant, seed) for seed in (*range(40), 147, 169, 289, 304, 337)]  # the last ones reach rare corners
    + [(staged_plant, seed) for seed in (*range(30), 184, 552)],
)
def test_goods_money_and_hours_add_up_under_any_rules(plant, seed, caplog):
    disturbed = seed % 2 == 1
    settings = {"periods": 6, "planner.effort": 0.3, "planner.objective": "expected" if seed < 12 else "forecast"}
    scenario = lotloop.load(plant(seed, rolling=True, disturbed=disturbed), settings)
    record = run(scenario)
    executed.assert_stock_balances(scenario, record)
    executed.assert_setups_are_paid_once(scenario, record)
    executed.assert_machines_keep_time(scenario, record)
    if not disturbed:
        executed.assert_lot_rules_hold(scenario, record)
    assert "bug" not in caplog.text


@ENGINES
def test_a_setup_cut_by_replanning_goes_on_and_is_paid_for_once(engine):
    planner = {"overlap_setups": True, "engine": engine}
    record = run(one_line({"A": {"demand": [0, 0, 5]}}, {"setup_hours": 25, "setup_cost": 70}, planner=planner))
    assert [(op.lot, op.start, op.end) for op in of_kind(record, "setup")] == [(1, 0, 10), (1, 10, 20), (1, 20, 25)]
    assert record.totals.cost.total == 70 and record.totals.fill_rate == 1


@ENGINES
def test_a_campaign_of_three_periods_replanned_every_period_has_one_setup(engine):
    items = {"A": {"demand": [10, 0, 0, 0]}, "B": {"demand": [0, 0, 0, 10]}}
    record = run(one_line(items, {"setup_cost": 5, "min_lot": 30}, planner={"engine": engine}))
    assert [op.item for op in of_kind(record, "setup")] == ["A", "B"]
    assert [op.quantity for op in of_kind(record, "run") if op.item == "A"] == approx([10, 10, 10])


@pytest.mark.parametrize("freeze", ["all", "orders"])
def test_a_frozen_lot_of_34_with_14_made_has_20_left_and_is_not_planned_again(freeze):
    rolling = {"horizon": 4, "frozen": 2, "freeze": freeze}
    record = run(
        one_line({"A": {"demand": [0, 0, 34, 0]}}, {"setup_cost": 5}, period_hours=[14, 10, 10, 10], rolling=rolling)
    )
    assert record.periods[0].items[0].produced == approx(14)
    assert sum(op.quantity for op in record.issued_plans[1].plan.operations) == approx(20)
    assert (sum(op.quantity for op in record.operations), record.totals.cost.setup) == approx((34, 5))


def test_opening_backlog_is_served_first():
    row = run(one_line({"A": {"demand": [6, 0], "initial_stock": -7, "backlog_cost": 2}})).periods[0].items[0]
    assert (row.produced, row.served_on_time, row.backlog) == approx((10, 3, 3))


def test_stock_below_the_safety_level_is_rebuilt_in_the_first_period_that_is_not_frozen():
    item = {"demand": [5, 0, 0, 0, 0], "forecast": [0] * 5, "initial_stock": 8, "safety_stock": 8, "backlog_cost": 9}
    record = run(one_line({"A": item}, rolling={"horizon": 4, "frozen": 2}))
    assert [period.items[0].stock for period in record.periods] == approx([3, 3, 3, 8, 8])


@pytest.mark.parametrize("engine", ["search", "mip", "windows", "mrp"])
def test_demand_at_twice_the_capacity_gives_poor_service_and_no_error(engine):
    plant = one_line({name: {"demand": 10, "target_stock": 5} for name in "AB"}, periods=6, rolling={"horizon": 3})
    record = run(plant, {"planner.engine": engine})
    assert sum(op.quantity for op in record.operations) == approx(60)
    assert record.totals.fill_rate <= 0.5 and record.totals.causes["capacity"]


def test_work_that_a_breakdown_delays_slips_and_is_made_once():
    item = {"demand": [8, 8, 8, 0, 0, 0, 0, 0], "backlog_cost": 3}
    scenario = lotloop.load(one_line({"A": item}, {"setup_cost": 5}, rolling={"horizon": 3, "frozen": 2}))
    state, first = step(scenario, State.opening(scenario), 8)
    state.plant.stations["line"].down_until = 45  # beyond the frozen zone, and beyond the horizon
    cycles = [first]
    while state.plant.period <= 8:
        state, cycle = step(scenario, state, 8)
        cycles.append(cycle)
    assert [cycle.periods[0].items[0].produced for cycle in cycles] == approx([8, 0, 0, 0, 5, 10, 1, 0])
    assert cycles[1].churn["quantity"].ratio == 1
    assert sum(cycle.periods[0].cost.setup for cycle in cycles) == 5


@ENGINES
def test_a_long_lead_time_orders_once_for_one_demand(engine):
    item = {"demand": [0] * 8 + [7, 0], "lead_time": 5}
    record = run(one_line({"A": item}, {"unit_cost": 1}, planner={"engine": engine}))
    assert [(op.period, op.quantity) for op in of_kind(record, "run")] == [(4, approx(7))]
    assert record.totals.fill_rate == 1


@pytest.mark.parametrize("engine", ["auto", "mrp"])
def test_an_outage_beyond_the_first_horizons_is_served_once_inside_its_window(engine):
    machine = {"outages": [{"name": "wash", "hours": 14, "earliest": 62, "latest": 85}]}
    plant = one_line({"A": {"demand": 6, "backlog_cost": 9}}, machine=machine, periods=12, rolling={"horizon": 3})
    pieces = of_kind(run(plant, {"planner.engine": engine}), "outage")
    assert pieces[0].start >= 62 and pieces[-1].end <= 85 + 1e-6
    assert sum(op.hours for op in pieces) == approx(14) == pieces[-1].end - pieces[0].start


@ENGINES
def test_480_minutes_with_a_20_minute_changeover_make_460_one_minute_units(engine):
    plant = one_line({"A": {"demand": [500], "backlog_cost": 1}}, {"rate": 60, "setup_hours": 1 / 3}, period_hours=8)
    assert run(plant, {"planner.engine": engine}).periods[0].items[0].produced == approx(460)


def test_a_whole_lot_serves_nobody_until_it_is_finished():
    item = {"demand": [4, 11], "availability": "lot", "backlog_cost": 1, "holding_cost": 0.1}
    rows = [
        period.items[0]
        for period in run(
            one_line({"A": item}, {"setup_cost": 99, "min_lot": 15}, machine={"initial_setup": "A"})
        ).periods
    ]
    assert [(row.stock, row.backlog) for row in rows] == [approx((5, 4)), approx((0, 0))]


def test_a_run_waits_for_its_components_and_purchases_arrive():
    plant = one_line({"A": {"demand": [5, 0, 0], "components": {"B": 1}, "backlog_cost": 9}}, rolling={"horizon": 3})
    plant["items"] |= {"B": {"holding_cost": 1}, "C": {"demand": [0, 2, 0], "buy_cost": 3, "holding_cost": 1}}
    plant["machines"]["press"] = {"makes": {"B": {"rate": 1}}}
    scenario = lotloop.load(plant)
    state, _ = step(scenario, State.opening(scenario), 0)  # the plan is made, and then the press fails
    state.plant.stations["press"].down_until = 8
    made = Counter()
    while state.plant.period <= 3:
        state, cycle = step(scenario, state, 3)
        made.update({(row.item, row.period): row.produced + row.purchased for row in cycle.periods[0].items})
    assert +made == approx({("B", 1): 2, ("A", 1): 2, ("B", 2): 3, ("A", 2): 3, ("C", 2): 2})


def made_when_the_press_fails(until, rule, demand_for_c, settings=None):
    """The line is to make 6 of A from the press's parts, and after that C, which needs none."""
    items = {"A": {"demand": [6, 0, 0], "components": {"B": 1}}, "C": {"demand": demand_for_c}}
    back = [{"from": "idle", "to": "C", "cost": 500}, {"from": "C", "to": "A", "cost": 5}]
    plant = one_line(items, machine={"changeovers": back}, rolling={"horizon": 3, "frozen": 2})
    for item in plant["items"].values():
        item |= {"backlog_cost": 9, "holding_cost": 1}
    plant["machines"]["line"]["makes"]["A"] = plant["machines"]["line"]["makes"]["A"] | rule
    plant["items"]["B"] = {"holding_cost": 1}
    plant["machines"]["press"] = {"makes": {"B": {"rate": 1}}}
    scenario = lotloop.load(plant | {"timing": "period"}, settings)
    state, _ = step(scenario, State.opening(scenario), 0)
    state.plant.stations["press"].down_until = until
    made = Counter()
    while state.plant.period <= 2:
        state, cycle = step(scenario, state, 2)
        assert not (cycle.issued and cycle.issued.fallback)
        made.update({(row.item, row.period): row.produced for row in cycle.periods[0].items if row.item != "B"})
    return +made


@pytest.mark.parametrize(("rule", "first"), [({"min_lot": 4}, 0), ({"min_run_hours": 4}, 0), ({"batch_size": 2}, 2)])
def test_no_lot_or_batch_is_begun_that_its_components_cannot_finish(rule, first):
    """The press makes 3 parts in period 1. The line goes on to C, and does not wait in the middle of A."""
    made = made_when_the_press_fails(7, rule, [3, 0, 0])
    assert (made["A", 1], made["C", 1]) == approx((first, 3))


def test_the_minimum_of_a_lot_that_cannot_begin_holds_up_no_later_plan():
    assert made_when_the_press_fails(100, {"min_lot": 4}, [0, 3, 0]) == approx({("C", 2): 3})


@pytest.mark.parametrize("demand", [[3, 0, 0], [0, 3, 0]])
@pytest.mark.parametrize(
    ("rule", "finished"), [({"items.A.whole_units": True}, 2), ({"machines.line.makes.A.min_lot": 4}, 2.5)]
)
def test_nor_does_a_lot_that_has_run_dry(demand, rule, finished):
    settings = {"timing": "exact", "items.B.initial_stock": 2.5} | rule
    made = made_when_the_press_fails(100, {}, demand, settings)
    assert (made["A", 1], made["C", 1] + made["C", 2]) == approx((finished, 3))


def test_scrap_and_breakdowns_average_what_the_scenario_says():
    machine = {"breakdowns": {"mean_hours_between": 18, "mean_repair_hours": 2}}
    plant = one_line(
        {"A": {"demand": 3, "backlog_cost": 9}}, {"scrap": 0.2}, machine, periods=800, rolling={"horizon": 1}
    )
    record = run(plant, {"planner.engine": "mrp"})
    runs = of_kind(record, "run")
    assert sum(op.quantity for op in runs) / sum(op.hours for op in runs) == approx(0.8, abs=0.01)
    assert sum(op.hours for op in of_kind(record, "breakdown")) / 8000 == approx(2 / 20, abs=0.02)


@pytest.mark.slow
def test_one_item_with_a_setup_cost_comes_near_the_best_possible_policy():
    assert lotloop.run("one-item-poisson", {"periods": 400}).summary["cost"]["total"] / 400 == approx(50.406, rel=0.04)


def test_a_fallback_lets_go_of_no_outage_that_can_be_kept():
    wash, oil = ({"name": name, "hours": 4, "earliest": 12, "latest": 19} for name in ("wash", "oil"))
    plant = one_line({"A": {"demand": 3, "backlog_cost": 9}}, machine={"outages": [wash]}, periods=3)
    plant["machines"]["press"] = plant["machines"]["line"] | {"outages": [wash, oil | {"latest": 29}]}
    problem = problem_of(plant)
    press = problem.machines["press"]
    clashing = tuple(replace(outage, latest=19) for outage in press.outages)  # eight hours in a window of seven
    problem = replace(problem, machines={**problem.machines, "press": replace(press, outages=clashing)})
    assert not solve(problem).score
    _, plan = with_fewest_concessions(problem, solve)
    assert sorted(op.machine for op in plan.operations if op.kind == "outage") == ["line", "press"]


def test_a_breakdown_never_leaves_a_fraction_of_a_unit_where_lots_end_with_their_period():
    plant = small_plant(periods=40, planner={"model": "clsp", "effort": 0.3}, rolling={"horizon": 3})
    settings = {f"items.{name}.whole_units": True for name in plant["items"]}
    record = run(plant, settings | {"machines.line.breakdowns": {"mean_hours_between": 8, "mean_repair_hours": 5}})
    made = [row.produced for period in record.periods for row in period.items]
    assert made == approx([round(quantity) for quantity in made]) and len(of_kind(record, "breakdown")) > 10
