"""The board as a server: who may use it, what it keeps, and what it releases."""

import json
from concurrent.futures import ThreadPoolExecutor

import httpx
from pytest import approx

from tests.board.plants import KITCHEN, with_edits
from tests.tools import contents, eventually, one_line

NO_FUTURES = ("--risk", 0)
FIRM = {"machine": "kettle", "item": "sauce", "date": "2027-03-04", "quantity": 10}


def test_only_the_browser_that_used_the_key_can_read_or_change_the_plan(board):
    served = board(KITCHEN, *NO_FUTURES)
    first_address = served.address
    origin = first_address.partition("/?")[0]
    served.enter()
    version = served.state["version"]
    with httpx.Client(trust_env=False, follow_redirects=True) as other:
        addresses = (origin, f"{origin}/?key=guess", first_address, served.url, f"{served.url}board.json")
        answers = [other.get(address) for address in addresses]
        answers.append(other.post(f"{served.url}edits", json={"action": "release", "version": version}))
        assert {answer.status_code for answer in answers} == {403} and not any("sauce" in a.text for a in answers)
        assert served.address != first_address and "sauce" in other.get(served.address).text
    assert "sauce" in served.client.get(first_address).text
    assert served.client.get(served.url, headers={"Host": "shop.example"}).status_code == 400
    assert served.send("release", headers={"Origin": "http://127.0.0.1:1"}).status_code == 403
    (cookie,) = served.client.cookies.jar
    assert len(cookie.path) > 20 and not (served.out / "plan.json").exists()


def test_edits_outlast_a_crash_can_then_be_undone_and_give_the_same_plan_in_plan_next(board, cli, tmp_path):
    plant = with_edits(KITCHEN, FIRM)
    served = board(plant, *NO_FUTURES).enter()
    moved = served.send("move", lot=served.lot("filler")["id"], machine="spare", start=80).json()
    assert moved["verdict"]["added_cost"] == approx(20 * 2)
    served.send("order", item="jar", quantity=10, due=48, id="RUSH")
    served.send("stop", machine="kettle", start=60, hours=3)
    before = served.state
    assert board(plant).process.wait() == 1 and len(before["edits"]) == 3
    served.kill()

    again = board(plant, *NO_FUTURES).enter()
    assert (again.state["plan"], again.state["edits"]) == (before["plan"], before["edits"])
    assert again.send("undo").json()["undone"].startswith("Stop kettle for 3 hours from Wed 3 Mar 12:00")
    assert again.send("redo").json()["plan"] == before["plan"]
    assert again.send("release").json()["released"] == "this plan"
    cli("plan", "plant.yaml", "--next", "--set", "today.firm=week/firm.csv", "--out", "same")
    released, same = contents(again.out), contents(tmp_path / "same")
    assert released.keys() - same.keys() == {"firm.csv", ".board.lock"}
    assert all(released[name] == same[name] for name in same.keys() - {".lotloop.json", "plan.xlsx"})
    assert cli("plan", "week", "--next", "--json").json["operations"] == json.loads(released["plan.json"])["operations"]
    assert again.send("undo").json()["released"] == "another plan"
    again.kill()

    changed = board(with_edits(KITCHEN | {"today": {"orders": []}}, FIRM))
    assert changed.process.wait() == 2 and "firm.csv, row 3" in changed.log and "no lot of jar" in changed.log
    assert len((again.out / "firm.csv").read_text().splitlines()) == 4


def test_of_two_edits_to_one_plan_only_the_first_is_made_and_a_refusal_changes_nothing(board):
    served = board(KITCHEN, *NO_FUTURES).enter()
    version, lot = served.state["version"], served.lot("filler")["id"]
    with ThreadPoolExecutor(2) as pool:
        answers = pool.map(lambda start: served.send("move", version, lot=lot, start=start), (30, 55))
        assert sorted(answer.status_code for answer in answers) == [200, 409]
    state, kept = served.state, (served.out / "firm.csv").read_text()
    refusals = [
        served.send("move", lot=served.lot("filler")["id"], start=2),
        served.send("move", lot=lot, start=30),
        served.send("order", item="jam", quantity=1, due=30),
        served.send("order", item="jar", quantity=-1, due=30),
        served.send("stop", machine="oven", start=30, hours=1),
        served.send("stop", machine="kettle", start=1e6, hours=1),
        served.send("redo"),
    ]
    assert {answer.status_code for answer in refusals} == {422} and "sauce" in refusals[0].json()["detail"]
    assert served.state == state and len(state["edits"]) == 1
    (served.out / "firm.csv").write_text(f"{kept}stop,kettle,,,,2027-03-01,,,,,,2,,,\n")
    assert "changed by hand" in served.send("undo").json()["detail"] and served.state == state


def test_a_lot_that_is_put_back_to_its_due_hour_is_likelier_to_be_late(board):
    """Breakdowns come every four hours and last one. With no slack, any within the two hours of the lot is enough."""
    machine = {"breakdowns": {"mean_hours_between": 4, "mean_repair_hours": 1}}
    plant = one_line({"A": {"backlog_cost": 5}}, None, machine, periods=1, period_hours=100, rolling={"horizon": 1})
    plant["today"] = {"orders": [{"item": "A", "quantity": 2, "hour": 90}]}
    served = board(plant, "--risk", 200).enter()

    def chance():
        risks = eventually(lambda: (risks := served.state["risks"]) and risks["futures"] == 200 and risks)
        return risks["orders"][0]

    assert chance()[0] == 0
    served.send("move", lot=served.lot("line")["id"], start=88)
    _, low, high = chance()
    assert low < 1 - 0.8 * 2.718 ** (-2 / 4) < high  # it is down a fifth of the time, or else breaks down in two hours
