"""The plant on one clock: exact timing, holds, tanks, crews, tools and shifts."""

import re
from datetime import date
from statistics import fmean

import pytest
from pytest import approx

import lotloop
from lotloop_planner.judge.check import faults
from lotloop_planner.judge.cost import price
from lotloop_planner.model.plan import Operation
from tests import hourly
from tests.executed import assert_stock_balances
from tests.random_plants import rolling_plant, with_a_clock
from tests.tools import ROOT, case, problem_of

BY_HAND = {
    "batch-before-filling": (1777.5, "component", "filler waits 22 hours for bulk"),
    "one-crew": (200, None, None),
    "one-fitter": (150, "resource", "one waits 10 hours for fitter"),
    "one-mould": (800, "resource", "new-press and old-press wait 40 hours for mould"),
    "quality-hold": (240, "lead_time", "what is made is held for 12 hours"),
    "tank": (1500, "component", "there is not enough bulk to make it in time: mixer waits 5 hours for room for bulk"),
    "two-shifts": (400, "component", "filler waits 8 hours for bulk"),
}


def clock(name):
    return case(f"clock/{name}")


def work(result, machine):
    ops = result.operations
    return [(op.kind, op.start, op.end) for op in ops[(ops.machine == machine) & (ops.end > ops.start)].itertuples()]


@pytest.mark.slow
@pytest.mark.parametrize("name", BY_HAND)
def test_a_case_worked_by_hand_costs_that_in_a_plan_and_in_a_run(name):
    cost, cause, detail = BY_HAND[name]
    plan = lotloop.plan(clock(name), {"planner.effort": 0.3})
    assert plan.summary["cost"]["total"] == approx(cost, abs=1e-6)
    assert [(row["cause"], row["detail"]) for row in plan.summary["shortages"]] == [(cause, detail)] * bool(cause)
    assert lotloop.run(clock(name)).summary["cost"]["total"] == approx(cost, abs=1e-6)


def test_the_exact_model_proves_only_what_meets_its_bound():
    crew = lotloop.plan(clock("one-crew"), {"planner.engine": "mip"}).summary
    assert (crew["status"], crew["bound"]) == ("optimal", approx(200))
    fitter = lotloop.plan(clock("one-fitter"), {"planner.engine": "mip", "planner.effort": 0.05}).summary
    assert (fitter["status"], fitter["bound"], fitter["cost"]["total"]) == ("feasible", 0, approx(150))


@pytest.mark.parametrize("engine", ["mrp", "wheel", "reorder_point"])
def test_the_usual_rules_wait_for_the_batch_too(engine):
    run = lotloop.run(clock("batch-before-filling"), {"planner.engine": engine})
    assert work(run, "filler") == [("run", approx(22), approx(40))]


def test_mrp_starts_early_enough_for_a_shared_crew():
    assert lotloop.run(clock("one-crew"), {"planner.engine": "mrp"}).summary["service"]["fill_rate"] == 1


def op(machine, kind, item, start, end, quantity=0.0):
    return Operation(machine, 1, kind, 1, item, start, end, quantity)


@pytest.mark.parametrize(
    ("name", "operations", "fault"),
    [
        (
            "batch-before-filling",
            [
                *(op("filler", "setup", "bottle", 0, 0), op("filler", "run", "bottle", 21, 40, 475)),
                *(op("mixer", "setup", "bulk", 0, 2), op("mixer", "run", "bulk", 2, 22, 1000)),
            ],
            "bulk is drawn at hour 21, before it is there",
        ),
        (
            "one-fitter",
            [op("one", "setup", "a", 0, 10), op("two", "setup", "b", 9, 19)],
            "more than 1 of fitter are in use at hour 9",
        ),
        (
            "one-mould",
            [
                *(op("new-press", "setup", "cap", 0, 0), op("new-press", "run", "cap", 20, 30, 100)),
                *(op("old-press", "setup", "cap", 5, 5), op("old-press", "run", "cap", 5, 10, 40)),
            ],
            "more than 1 of mould are in use at hour 5",
        ),
        (
            "two-shifts",  # Monday morning, before the afternoon's bulk
            [
                *(op("filler", "setup", "bottle", 0, 0), op("filler", "run", "bottle", 7, 16, 90)),
                *(op("mixer", "setup", "bulk", 0, 0), op("mixer", "run", "bulk", 0, 16, 160)),
            ],
            "bulk is drawn at hour 13, before it is there",
        ),
    ],
)
def test_the_judge_checks_every_hour(name, operations, fault):
    assert faults(problem_of(clock(name)), operations)[:1] == [fault]


def test_a_tank_overflows_by_its_highest_level():
    filling = [op("filler", "setup", "bottle", 0, 0), op("filler", "run", "bottle", 0, 25, 500)]
    mixing = [op("mixer", "setup", "bulk", 0, 0), op("mixer", "run", "bulk", 0, 5, 500)]
    assert price(problem_of(clock("tank")), filling + mixing, ())[1].overflow == approx(500 - 100 - 300)


def test_with_shifts_work_has_local_times_within_them():
    plan = lotloop.plan(clock("two-shifts"), {"planner.effort": 0.05})
    runs = plan.operations.query("machine == 'filler' and kind == 'run'")
    assert list(runs.starts_at) == [f"2027-03-0{day}T06:00" for day in (2, 3, 4, 5)]
    assert list(runs.end) == approx([38, 62, 86, 110])


@pytest.mark.parametrize(
    ("shifts", "top", "hours"),
    [
        ([{"days": "sun-thu", "from": "22:00", "to": "06:00"}], {}, [40, 40]),  # Sunday's night runs into the next week
        ([{"from": 6, "to": "14:30"}], {"closed": [date(2027, 3, 9)]}, [42.5, 34]),
        ([{"days": "mon-sun", "from": "06:00", "to": "06:00"}], {}, [168, 168]),
        ([{"days": "mon", "from": "08:00", "to": "16:00"}], {"period": "month", "period_hours": None}, [40, 32]),
    ],
)
def test_shifts_give_the_hours_of_each_period(shifts, top, hours):
    scenario = lotloop.load(clock("two-shifts"), {"machines.mixer.shifts": shifts} | top)
    assert [scenario.capacity("mixer", period) for period in (1, 2)] == hours


def test_overtime_follows_the_last_shift():
    more = {"machines.filler.overtime": {"hours": 10, "cost": 1}, "planner.effort": 0.05}
    plan = lotloop.plan(clock("two-shifts"), more)
    assert plan.summary["cost"]["total"] == approx(8)
    assert plan.operations.query("machine == 'filler'").ends_at.iloc[-1] == "2027-03-05T22:00"


def test_an_outage_between_shifts_takes_only_their_hours():
    outage = {"name": "service", "hours": 24, "earliest": "2027-03-02T18:00", "latest": "2027-03-03T18:00"}
    run = lotloop.run(clock("two-shifts"), {"machines.mixer.outages": [outage], "timing": "period"})
    assert [own[1:] for own in work(run, "mixer") if own[0] == "outage"] == [(42, 46), (62, 66)]
    assert run.summary["cost"]["total"] == approx(80 * 5)


def broken_down(monkeypatch, machine, hour, repair):
    def failures(self, name, period, hours):
        return iter([(hour, repair)] if (name, period) == (machine, 1) and self.chance else [])

    monkeypatch.setattr("lotloop_simulator.plant.disturbances.Disturbances.failures", failures)


def test_a_breakdown_makes_the_filler_wait_for_its_batch(monkeypatch):
    broken_down(monkeypatch, "mixer", 10, 6)
    assert work(lotloop.run(clock("batch-before-filling")), "filler") == [("run", approx(28), approx(40))]


def test_a_late_setup_makes_another_wait_for_the_fitter(monkeypatch):
    broken_down(monkeypatch, "two", 2, 3)
    run = lotloop.run(clock("one-fitter"))
    assert work(run, "two")[:3] == [("setup", 0, 2), ("breakdown", 2, 5), ("setup", 5, approx(13))]
    assert work(run, "one") == [("setup", approx(13), approx(23)), ("run", approx(23), 40)]


def test_a_mixer_waits_while_its_tank_is_full(monkeypatch):
    broken_down(monkeypatch, "filler", 1e-3, 100)
    assert lotloop.run(clock("tank")).periods.set_index("item").stock["bulk"] == approx(300)


def test_by_periods_a_machine_makes_no_more_than_there_is_room_for():
    item = {"demand": [10], "forecast": [100], "max_stock": 30, "holding_cost": 1, "backlog_cost": 9}
    plant = {"periods": 1, "period_hours": 10, "items": {"a": item}, "machines": {"m": {"makes": {"a": {"rate": 10}}}}}
    assert lotloop.run(plant, {"timing": "period"}).periods[["produced", "stock"]].iloc[0].tolist() == approx([40, 30])


def test_what_is_on_hold_is_released_in_the_next_period():
    more = {"periods": 2, "items.a.demand": [280, 400]}
    run = lotloop.run(clock("quality-hold"), more | {"machines.line.capacity": [40, 28], "planner.effort": 3})
    assert run.summary["service"]["fill_rate"] == approx(1)
    more |= {"items.a.demand": [280, 120], "machines.line.capacity": [40, 0]}
    assert lotloop.run(clock("quality-hold"), more).periods.stock.tolist() == approx([120, 0])


def test_by_periods_components_come_first_where_that_is_free():
    plan = lotloop.plan(clock("batch-before-filling"), {"timing": "period", "items.bottle.demand": [400]})
    assert work(plan, "filler") == [("run", approx(22), approx(38))]
    assert "warnings" not in plan.summary


def test_by_periods_a_schedule_that_draws_too_soon_says_so(cli, tmp_path):
    ended = cli("plan", clock("batch-before-filling"), "--set", "timing=period", "--json", "--out", "plan")
    assert ended.json["cost"]["total"] == approx(10)
    cli("run", clock("batch-before-filling"), "--set", "timing=period", "--out", "run")
    for text in (ended.err, *((tmp_path / name / "report.html").read_text() for name in ("plan", "run"))):
        assert "This schedule draws bulk before it is made" in text


@pytest.mark.parametrize(
    ("name", "settings", "said"),
    [
        ("one-crew", {"machines.one.needs.crew": 2}, "need 2 at once, and there are at most 1. Lower it, or raise"),
        ("one-fitter", {"machines.one.needs": {"fitter": 1}}, "makes one need 2 at once"),
        ("one-crew", {"machines.one.needs": {"crwe": 1}}, 'not a resource. Did you mean "crew"?'),
        ("batch-before-filling", {"items.bulk.max_stock": 500}, "smaller than a batch on mixer (1000)"),
        ("quality-hold", {"timing": "period"}, "Add `timing: exact`"),
        ("tank", {"items.bulk.initial_stock": 400}, "below initial_stock"),
        ("tank", {"shifts": [{"from": "06:00", "to": "14:00"}]}, "Add start and period"),
        ("two-shifts", {"period_hours": 40}, "lasts its clock hours. Leave it out"),
        ("two-shifts", {"shifts": [{"from": "25:00", "to": "14:00"}]}, "must be a time of day"),
        (
            "two-shifts",
            {"shifts": [{"days": "mon", "from": "05:00", "to": "14:00"}, {"days": "sun", "from": 22, "to": 6}]},
            "overlaps the shift from 22:00 to 06:00 on Monday. Let it begin at 06:00",
        ),
    ],
)
def test_a_contradiction_says_how_to_mend_it(name, settings, said):
    with pytest.raises(lotloop.InputError) as raised:
        lotloop.load(clock(name), settings)
    assert said in str(raised.value)


def test_resources_shifts_and_needs_can_be_tables(tmp_path):
    tables = {
        "resources": "resource,units\nCrew A,2\nmould,1\n",
        "shifts": "machine,days,from,to\n,mon-fri,06:00,14:00\npress,sat,6:00 AM,2:00 PM\n",
        "machines": "machine,needs.Crew A,setup_needs.Crew A\npress,1,1\n",
        "makes": "machine,item,rate,needs.mould\npress,cap,5,1\n",
    }
    for name, text in tables.items():
        (tmp_path / f"{name}.csv").write_text(text)
    plant = {"start": "2027-03-01", "period": "week", "periods": 1, "items": {"cap": {"demand": 1}}}
    spec = lotloop.load(plant | {"tables": {name: str(tmp_path / f"{name}.csv") for name in tables}}).spec
    press = spec.machines["press"]
    assert (press.needs, press.setup_needs, press.makes["cap"].needs) == ({"Crew A": 1}, {"Crew A": 1}, {"mould": 1})
    assert [(s.days[0], s.first, s.to) for s in (*spec.shifts, *press.shifts)] == [
        ("monday", "06:00", "14:00"),
        ("saturday", "06:00", "14:00"),
    ]
    assert spec.resources["Crew A"].units == 2


@pytest.mark.slow
def test_tiny_plants_come_within_a_percent_of_an_exact_model_by_the_hour():
    gaps = []
    for seed in range(100, 112):
        scenario = lotloop.load(plant := hourly.tiny_plant(seed))
        plan = lotloop.plan(scenario)
        hourly.assert_resources_suffice(scenario, plan)
        hourly.assert_stocks_hold_hourly(scenario, plan, plan.stocks)
        gaps.append(max(0, plan.summary["cost"]["total"] / max(1, hourly.best_cost(plant)) - 1))
    assert fmean(gaps) <= 0.01


@pytest.mark.slow
@pytest.mark.parametrize("seed", [*range(12), 38, 39, 72, 118, 133])
def test_a_disturbed_plant_keeps_the_clock(seed):
    scenario = lotloop.load(with_a_clock(rolling_plant(4 * seed + seed % 3, disturbed=True), seed))
    run = lotloop.run(scenario)
    assert_stock_balances(scenario, run._record)
    hourly.assert_resources_suffice(scenario, run)
    hourly.assert_shifts_are_kept(scenario, run)
    if not any(row.scrap for machine in scenario.spec.machines.values() for row in machine.makes.values()):
        hourly.assert_stocks_hold_hourly(scenario, run, run.periods)


def test_the_manual_s_plant_is_served(tmp_path):
    (text,) = re.findall(r"```yaml\n(.*?)```", (ROOT / "docs" / "clock.md").read_text(), re.S)
    (tmp_path / "scenario.yaml").write_text(text)
    summary = lotloop.run(tmp_path, {"periods": 3, "planner.effort": 0.2}).summary
    assert (summary["service"]["fill_rate"], summary["fallbacks"]) == (approx(1), 0)
