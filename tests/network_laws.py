"""What must hold of any run of a network, worked out from the scenario as written and from the result's tables."""

from collections import defaultdict

import pytest


def assert_laws_hold(data, result):
    assert result.summary["rejected_plans"] == 0
    assert_goods_are_conserved(data, result)
    assert_lanes_keep_their_terms(data, result)
    assert_suppliers_keep_their_terms(data, result)
    assert_machines_are_cleaned(data, result)
    assert_batches_take_their_time(data, result)


def rows_of(frame):
    return frame.to_dict("records")


def stock_keys(data, item, site):
    return data["items"][item] | data["items"][item].get("sites", {}).get(site, {})


def assert_goods_are_conserved(data, result):
    """Each stock changes by what comes and goes, and no run yields what its recipe does not."""
    net, produced = {}, defaultdict(float)
    for run in (op for op in rows_of(result.operations) if op["kind"] == "run"):
        outputs = data["processes"].get(run["process"], {"outputs": {run["item"]: 1}})["outputs"]
        for item, units in outputs.items():
            produced[item, run.get("site"), run["period"]] += run["quantity"] * units / outputs[run["item"]]
    for row in rows_of(result.periods):
        place = row["item"], row.get("site")
        before = net.get(place, stock_keys(data, *place).get("initial_stock", 0))
        came = row["produced"] + row["purchased"] + row.get("transferred_in", 0)
        gone = row["consumed"] + row.get("transferred_out", 0) + row["demand"] - row["lost"] + row["wasted"]
        net[place] = row["stock"] - row["backlog"]
        assert net[place] == pytest.approx(before + came - gone, abs=0.02), row
        assert row["produced"] == pytest.approx(produced[*place, row["period"]], abs=1e-3), row


def assert_lanes_keep_their_terms(data, result):
    lanes = {(lane["from"], lane["to"]): lane for lane in data.get("lanes", ())}
    loads, arriving = defaultdict(float), defaultdict(float)
    for row in rows_of(result.transfers):
        lane = lanes[row["from"], row["to"]]
        assert row["item"] in lane.get("items", data["items"])
        assert row["period"] == row["sent_in"] + lane.get("lead_time", 0)
        loads[row["from"], row["to"], row["sent_in"]] += row["quantity"]
        arriving[row["item"], row["to"], row["period"]] += row["quantity"]
    cost = 0.0
    for (source, to, _), load in loads.items():
        lane = lanes[source, to]
        assert load <= lane.get("capacity", load) + 1e-3
        cost += lane.get("order_cost", 0) + lane.get("unit_cost", 0) * load
    assert result.summary["cost"]["transport"] == pytest.approx(cost, abs=1e-6)
    for row in rows_of(result.periods) if lanes else ():
        assert row["transferred_in"] == pytest.approx(arriving[row["item"], row["site"], row["period"]], abs=1e-3)


def assert_suppliers_keep_their_terms(data, result):
    cost = 0.0
    for row in rows_of(result.purchases):
        keys = stock_keys(data, row["item"], row.get("site"))
        terms = keys.get("supplier") or next(own for own in keys["suppliers"] if own["name"] == row["supplier"])
        quantity = row["quantity"]
        assert terms.get("min_order", 0) - 1e-3 <= quantity <= terms.get("capacity", quantity) + 1e-3
        reached = [own["price"] for own in terms.get("prices", ()) if quantity >= own["from"] - 1e-4]
        cost += terms.get("order_cost", 0) + quantity * (min(reached) if reached else terms["price"])
    assert result.summary["cost"]["purchase"] == pytest.approx(cost, abs=1e-6)


def assert_machines_are_cleaned(data, result):
    for name, machine in data["machines"].items():
        cleaning = machine.get("cleaning", {"every_hours": float("inf"), "hours": 0})
        running = cleaned = 0.0
        for op in (op for op in rows_of(result.operations) if op["machine"] == name):
            hours = op["end"] - op["start"]
            if op["kind"] == "cleaning":
                cleaned += hours
                running = 0.0 if cleaned >= cleaning["hours"] - 1e-4 else running
            elif op["kind"] == "run":
                running, cleaned = running + hours, 0.0
                assert running <= cleaning["every_hours"] + 1e-3, op


def assert_batches_take_their_time(data, result):
    """All of a batch comes as its last hour ends."""
    for name, machine in data["machines"].items():
        hours = 0.0
        for op in (op for op in rows_of(result.operations) if op["machine"] == name and op["kind"] == "run"):
            row = machine["makes"][op["process"]]
            if "batch_hours" not in row:
                continue
            hours += op["end"] - op["start"]
            if op["quantity"]:
                units = data["processes"].get(op["process"], {"outputs": {op["item"]: 1}})["outputs"][op["item"]]
                assert hours == pytest.approx(row["batch_hours"], abs=1e-3), op
                assert op["quantity"] / units <= row["max_batch"] + 1e-3, op
                assert row.get("scrap") or op["quantity"] / units >= row.get("min_batch", 0) - 1e-3, op
                hours = 0.0
