"""Events and adoption, on the real store and loop but without processes."""

import errno
import os
from contextlib import closing

import pytest
from pytest import approx

import lotloop
from lotloop.daemon.adoption import adopted
from lotloop.daemon.checkpoint import Checkpoint
from lotloop.daemon.store import Store
from lotloop_simulator.rolling.loop import step
from lotloop_simulator.rolling.state import State
from tests.daemon.in_process import RUSH, STEADY
from tests.random_plants import staged_plant
from tests.tools import one_line, small_plant


def test_a_retry_is_applied_once_across_restarts_and_after_its_history_is_gone(start):
    plant = start(keep=2)
    assert plant.post(RUSH, "order 7").json() == plant.post(RUSH, "order 7").json() == {"id": 1}
    plant.work(5)
    plant = start(keep=2)
    assert (plant.post(RUSH, "order 7").status_code, plant.post(RUSH, "order 7").json()) == (202, {"id": 1})
    assert plant.post(RUSH | {"quantity": 5}, "order 7").status_code == plant.post(RUSH, "x" * 256).status_code == 422
    plant.work(1)
    assert plant.daemon.snapshot.checkpoint.totals.demand["A"] == 6 * 4 + 50


def test_what_the_run_will_never_reach_is_refused(start):
    plant, late = start(), []
    plant.work(10)
    assert "Lower it to 1" in plant.post(RUSH | {"due_in": 2}).json()["detail"]
    assert plant.post(RUSH | {"due_in": 1}, "in time").status_code == 202
    plant.work(1)
    plant.planner.meanwhile = lambda: late.append(plant.post(RUSH).status_code)
    plant.work(1)
    assert late == [plant.post(RUSH).status_code] == [409]
    assert plant.post(RUSH | {"due_in": 1}, "in time").status_code == 202
    assert plant.column("demand") == [4] * 11 + [54]


def test_figures_that_the_exact_model_cannot_plan_are_refused_singly_and_in_sum(start):
    plant = start(settings={"planner.engine": "mip"})
    assert "mip can plan" in plant.post(RUSH | {"quantity": 2e10}).json()["detail"]
    assert [plant.post(RUSH | {"quantity": 6e9, "due_in": due}).status_code for due in (10, 0)] == [202, 422]
    for key in ("items.A.safety_stock", "rolling.change_cost"):
        assert plant.post({"kind": "policy", "set": {key: 1e12}}).status_code == 422


def test_a_backlog_beyond_the_exact_model_does_not_stop_planning(start):
    plant = start(settings={"planner.engine": "mip"})
    plant.work(1)
    plant.store.add_event('{"kind": "rush_order", "item": "A", "quantity": 2e10}', None)  # as the first release would
    plant = start(settings={"planner.engine": "mip"})
    plant.work(2)
    assert plant.column("produced") == approx([4, 10, 10])
    assert plant.withdraw(1) == 202
    plant.work(1)
    assert plant.column("backlog")[-1] == 0 and plant.client.get("/api/plan").json()["engine"] == "mip"


def test_an_event_can_be_withdrawn_before_during_and_after_its_cycle(start):
    plant, statuses = start(), []
    for due_in, quantity in ((0, 100), (3, 200), (4, 400), (4, 5)):
        plant.post(RUSH | {"due_in": due_in, "quantity": quantity})
    assert plant.withdraw(1) == plant.withdraw(1) == 200
    plant.planner.meanwhile = lambda: statuses.append(plant.withdraw(2))
    plant.work(1)
    assert [*statuses, plant.withdraw(3), plant.withdraw(9), plant.withdraw(10**30)] == [202, 202, 404, 404]
    assert plant.client.delete("/api/events/4", headers={"Authorization": "Bearer no"}).status_code == 401
    plant = start()
    plant.work(5)
    assert plant.column("demand") == [4, 4, 4, 4, 9, 4]
    events = plant.client.get("/api/events").json()["events"]
    assert [(e["applied_in"], e.get("undone_in")) for e in events] == [(None, 1), (1, 2), (1, 2), (1, None)]


def test_a_withdrawn_breakdown_ends_and_a_withdrawn_policy_never_counts(start):
    plant = start()
    plant.post({"kind": "breakdown", "machine": "line", "hours": 1000})
    for change in ({"rolling.horizon": 9}, {"rolling.frozen": 7}, {"items.A.safety_stock": 0}):
        plant.post({"kind": "policy", "set": change})
    assert [plant.withdraw(2), plant.withdraw(3), plant.withdraw(2)] == [409, 200, 200]
    plant.work(2)
    assert [plant.withdraw(1), plant.withdraw(4)] == [202, 409]
    plant.work(1)
    assert plant.column("produced") == approx([0, 0, 10])
    assert plant.daemon.snapshot.scenario.spec.rolling.horizon == 6


@pytest.mark.parametrize(
    ("key", "status"),
    [
        ("items.A.attributes.safety_stock", 422),
        ("items.*.attributes.safety_stock", 422),
        ("items.A.components.safety_stock", 422),
        ("rolling", 422),
        ("items.A.b.safety_stock", 202),
        ("items.*.safety_stock", 202),
    ],
)
def test_a_policy_event_reaches_only_the_policy_and_safety_stocks(start, key, status):
    plant = start(small_plant(["A", "A.b", "safety_stock"]))
    assert plant.post({"kind": "policy", "set": {key: 3}}).status_code == status


def test_readiness_and_metrics_show_a_plan_that_has_gone_stale(start):
    plant, seen = start(), []
    for works in (True, False, False, False, True):
        plant.planner.works = works
        plant.work(1)
        metrics = dict(line.rsplit(" ", 1) for line in plant.client.get("/metrics").text.splitlines())
        gauges = (float(metrics[f"lotloop_plan_{name}"]) for name in ("age_periods", "stale"))
        seen.append((plant.client.get("/readyz").status_code, *gauges, "is stale" in plant.client.get("/").text))
    assert seen == [(200, 1, 0, 0), (200, 2, 0, 0), (200, 3, 0, 0), (503, 4, 1, 1), (200, 1, 0, 0)]


def test_a_store_needs_no_hard_links(tmp_path, monkeypatch):
    def refuse(*_, **__):
        raise OSError(errno.EPERM, "Operation not permitted")

    monkeypatch.setattr(os, "link", refuse)
    with closing(Store(tmp_path, "print", Checkpoint(State.opening(lotloop.load(STEADY))))) as store:
        assert store.fingerprint == "print"
    assert os.listdir(tmp_path) == ["lotloop.db"]


def after(scenario, cycles, state=None):
    state = state or State.opening(scenario)
    for _ in range(cycles):
        state = step(scenario, state, scenario.periods)[0]
    return state


def test_a_changed_cost_keeps_the_frozen_plan_and_a_changed_rate_does_not():
    plant = small_plant(forecast="moving_average")
    del plant["machines"]["line"]["breakdowns"]
    state = after(lotloop.load(plant), 3)
    assert adopted(lotloop.load(plant, {"items.cola.holding_cost": 2}), Checkpoint(state), []).state == state
    slower = adopted(lotloop.load(plant, {"machines.line.makes.*.rate": 1}), Checkpoint(state), []).state
    assert slower.issued is None and slower.plant.shelves == state.plant.shelves


def test_a_new_item_opens_with_its_stock_and_a_new_forecast_learns_the_past():
    plant = one_line({"A": {"demand": [2, 4, 9, 0, 0], "backlog_cost": 2}})
    changes = {"items.B": {"demand": 1, "initial_stock": 7}, "items.A.forecast": "moving_average"}
    state = adopted(lotloop.load(plant, changes), Checkpoint(after(lotloop.load(plant), 3)), []).state
    assert (state.memories["A"], state.plant.shelves["B"].stock) == ((2, 4, 9), 7)


@pytest.mark.parametrize(
    ("changes", "told"),
    [
        ({"seed": 5}, "seed"),
        ({"period_hours": 12}, "periods that are over"),
        ({"items.lime": None, "machines.line.makes.lime": None}, 'lacks the item "lime"'),
        ({"machines": {"other": {"makes": {"cola": {"rate": 1}}}}}, 'lacks the machine "line"'),
        ({"rolling.horizon": 2}, "an event does not fit"),
    ],
)
def test_a_scenario_that_the_state_does_not_fit_is_refused(changes, told):
    checkpoint = Checkpoint(after(lotloop.load(small_plant()), 2), settings={"rolling.frozen": 3})
    with pytest.raises(lotloop.InputError, match=told):
        adopted(lotloop.load(small_plant(), changes), checkpoint, [])


@pytest.mark.parametrize("seed", [*range(10), 34, 106, 136])
def test_whatever_is_adopted_can_be_planned(seed):
    first = staged_plant(seed, rolling=True, disturbed=seed % 2) | {"period_hours": 10}
    others = (staged_plant(other, rolling=True) | {"period_hours": 10, "seed": seed} for other in range(9 * seed, 9999))
    state = after(lotloop.load(first, {"planner.effort": 0.2}), 3)
    for other in others:
        try:
            scenario = lotloop.load(other, {"planner.effort": 0.2, "rolling.replan_every": 1})
            checkpoint = adopted(scenario, Checkpoint(state), [])
        except lotloop.InputError:
            continue
        assert after(scenario, 2, checkpoint.state).plant.period == state.plant.period + 2
        return
    pytest.fail("nothing could be adopted")
