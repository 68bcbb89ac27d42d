"""The plant's clock, worked out with no code of Lotloop's: a check of a schedule, and an exact model by the hour."""

import math
import random
from collections import defaultdict
from datetime import datetime, timedelta
from itertools import groupby, product

import highspy

NEAR = 1e-3  # hours, and units
WEEKDAYS = "monday tuesday wednesday thursday friday saturday sunday".split()


def _work(result):
    return [op for op in result.operations.itertuples() if op.kind in ("setup", "run")]


def assert_resources_suffice(scenario, result):
    spec, spans = scenario.spec, defaultdict(list)
    for (name, _), group in groupby(
        sorted(_work(result), key=lambda op: op.machine), key=lambda op: (op.machine, op.lot)
    ):
        machine, lot = spec.machines[name], list(group)
        for tool, units in machine.makes[lot[0].item].needs.items():
            spans[tool].append((lot[0].start if lot[0].kind == "setup" else 0, lot[-1].end, units))
        for op in lot:
            for crew, units in [*machine.needs.items(), *(machine.setup_needs.items() if op.kind == "setup" else ())]:
                spans[crew].append((op.start, op.end, units))
    starts = [sum(map(scenario.length, range(1, period))) for period in range(1, scenario.periods + 2)]
    for name, own in spans.items():
        for hour in {start + NEAR for start, _, _ in own} | {start + NEAR for start in starts}:
            period = sum(start <= hour for start in starts)
            in_use = sum(units for start, end, units in own if start < hour < end - NEAR)
            assert in_use <= scenario.units(name, period), (name, hour)


def assert_shifts_are_kept(scenario, result):
    spec = scenario.spec
    for op in _work(result) if spec.has_shifts else ():
        first, last = (datetime.fromisoformat(str(moment)) for moment in (op.starts_at, op.ends_at))
        assert abs((first - datetime.fromisoformat(str(spec.start))) / timedelta(hours=1) - op.start) < 0.01
        machine, windows = spec.machines[op.machine], []
        for back, shift in product((0, 1), machine.shifts or spec.shifts):
            day = first.date() - timedelta(back)
            if WEEKDAYS[day.weekday()] in shift.days and not any(c.first <= day <= c.to for c in spec.closed):
                opens, closes = (datetime.fromisoformat(f"{day}T{hour}") for hour in (shift.first, shift.to))
                windows.append([opens, closes + timedelta(closes <= opens)])
        if windows and machine.overtime:
            max(windows)[1] += timedelta(hours=scenario.overtime(op.machine, op.period))
        assert first == last or any(opens <= first and last <= closes for opens, closes in windows), op


def made_by(runs, hour):
    return sum(op.quantity * min(1, max(0, hour - op.start) / (op.end - op.start or 1e-9)) for op in runs)


def _released_by(spec, name, runs, hour):
    """At the most, since a lot that was begun before the plan may hold more back."""
    item, released = spec.items[name], 0
    for (machine, _), group in groupby(runs, key=lambda op: (op.machine, op.lot)):
        lot = list(group)
        made, size = made_by(lot, hour - item.hold_hours), spec.machines[machine].makes[name].batch_size
        if item.availability == "batch" and lot[0].lot:
            made = math.floor(made / size + NEAR) * size
        released += made if item.availability != "lot" or lot[-1].end <= hour - item.hold_hours + NEAR else 0
    return released


def assert_stocks_hold_hourly(scenario, result, rows):
    """Of a plant with no scrap. `rows` has each item's stock, by period."""
    spec, runs = scenario.spec, [op for op in _work(result) if op.kind == "run"]
    for name, item in spec.items.items() if spec.timing == "exact" else ():
        own = sorted((op for op in runs if op.item == name), key=lambda op: op.machine)
        if item.lead_time or item.supplier or item.buy_cost is not None or item.receipts:
            continue
        stock = max(0, item.initial_stock)
        for row in rows[rows["item"] == name].itertuples():
            here = [op for op in runs if op.period == row.period]
            for hour in {hour for op in here for hour in (op.start + NEAR, op.end - NEAR)}:
                drawn = sum(spec.items[op.item].components.get(name, 0) * made_by([op], hour) for op in here)
                level = stock + made_by([op for op in here if op.item == name], hour) - drawn
                waiting = made_by(own, hour) - _released_by(spec, name, own, hour + NEAR)
                slack = 10 * NEAR * (1 + sum(op.quantity for op in here) / 10)
                assert not drawn or item.shelf_life or level - waiting >= -slack, (name, hour)
                assert item.max_stock is None or level <= item.max_stock + slack, (name, hour)
            stock = row.stock


def tiny_plant(seed):
    """Two or three machines for one or two periods of ten hours, with whole figures."""
    dice = random.Random(f"tiny {seed}")
    periods = dice.choice([1, 2, 2])

    def recipe():
        return {
            "rate": dice.choice([1, 2, 2, 3]),
            "setup_hours": dice.randint(0, 3),
            "setup_cost": dice.choice([0, 3, 8]),
        }

    items = {
        name: {
            "demand": [dice.choice([4, 8, 12]) for _ in range(periods)],
            "holding_cost": 1,
            "backlog_cost": dice.randint(4, 9),
        }
        for name in "ab"
    }
    machines = {"one": {"makes": {"a": recipe()}}, "two": {"makes": {"b": recipe()}}}
    kind = dice.choice(["part", "part", "crew", "fitter", "mould"])
    if dice.random() < 0.4:
        machines["one"]["makes"]["b"] = recipe()
    if kind == "part" or dice.random() < 0.25:
        items["part"] = {"holding_cost": 0.3, "initial_stock": dice.choice([0, 0, 3])}
        machines["mixer"] = {
            "makes": {"part": recipe() | {"rate": dice.choice([2, 4, 6])}},
            "capacity": dice.choice([6, 10]),
        }
        for name in dice.choice(["a", "ab"]):
            items[name]["components"] = {"part": 1}
        match dice.choice(["batch", "tank", "hold", "plain"]):
            case "batch":
                items["part"]["availability"] = "batch"
                machines["mixer"]["makes"]["part"]["batch_size"] = 12
            case "tank":
                items["part"]["max_stock"] = dice.choice([4, 6])
            case "hold":
                items["part"]["hold_hours"] = dice.choice([2, 4])
    if dice.random() < 0.2:
        items["a"]["hold_hours"] = dice.choice([2, 4])
    for machine in (machines["one"], machines["two"]) if kind != "part" else ():
        for owner in machine["makes"].values() if kind == "mould" else [machine]:
            owner["setup_needs" if kind == "fitter" else "needs"] = {"shared": 1}
    plant = {"timing": "exact", "periods": periods, "period_hours": 10, "items": items, "machines": machines}
    return plant | {"resources": {"shared": {"units": 1}}}


def best_cost(plant):
    """Of a tiny plant. In each hour a machine sets up, runs for all or part of it, or stands."""
    highspy.Highs.resetGlobalScheduler(True)  # another test may have started its one pool of threads
    model = highspy.Highs()
    model.silent()
    model.setOptionValue("threads", 1)
    length = plant["period_hours"]
    hours = range(plant["periods"] * length)
    made = {name: [0] * len(hours) for name in plant["items"]}
    shared, costs = [0] * len(hours), []
    for machine in plant["machines"].values():
        costs += _add_machine(model, machine, hours, length, made, shared)
    for used in shared:
        if not isinstance(used, int):
            model.addConstr(used <= 1)
    for name in plant["items"]:
        costs += _add_item(model, plant, name, hours, made)
    model.minimize(sum(costs))
    assert model.getModelStatus() == highspy.HighsModelStatus.kOptimal
    return model.getObjectiveValue()


def _add_machine(model, machine, hours, length, made, shared):
    is_open = [hour % length < machine.get("capacity", length) for hour in hours]
    busy, costs = [0] * len(hours), []
    for name, row in machine["makes"].items():
        takes, was_ready = row["setup_hours"], 0
        begins = [model.addBinary() for _ in hours]
        for hour in hours:
            fits = hour % length + max(takes, 1) <= machine.get("capacity", length)
            model.addConstr(begins[hour] <= int(fits))
            setting_up = sum(begins[max(0, hour - takes + 1) : hour + 1]) if takes else 0
            done = begins[hour - takes] if hour >= takes else 0
            ready, runs, quantity = model.addBinary(), model.addBinary(), model.addVariable()
            model.addConstr(ready <= was_ready + done)  # a lot that has let go of its mould is no longer ready
            model.addConstr(runs <= ready * int(is_open[hour]))
            model.addConstr(quantity <= row["rate"] * runs)
            made[name][hour] = made[name][hour] + quantity
            busy[hour] = busy[hour] + ready + setting_up
            uses = [(machine.get("needs"), runs + setting_up), (machine.get("setup_needs"), setting_up)]
            shared[hour] = shared[hour] + sum(
                use for needs, use in [*uses, (row.get("needs"), ready + setting_up)] if needs
            )
            was_ready = ready
        costs.append(row["setup_cost"] * sum(begins))
    for own in busy:
        model.addConstr(own <= 1)
    return costs


def _add_item(model, plant, name, hours, made):
    item, length, costs = plant["items"][name], plant["period_hours"], []
    parents = [other for other, own in plant["items"].items() if name in own.get("components", ())]
    so_far, drawn, released = [0], [0], [0]
    for hour in hours:
        so_far.append(so_far[-1] + made[name][hour])
        drawn.append(drawn[-1] + sum(made[parent][hour] for parent in parents))
        released.append(so_far[max(0, hour + 1 - item.get("hold_hours", 0))])
        stock = item.get("initial_stock", 0)
        if item.get("availability") == "batch":
            released[-1] = 12 * model.addIntegral()
            model.addConstr(released[-1] <= so_far[-1])
        if parents:
            model.addConstr(drawn[-1] <= stock + released[-2 if item.get("availability") else -1])
        if "max_stock" in item:
            model.addConstr(stock + so_far[-1] - drawn[-1] <= item["max_stock"])
        if (hour + 1) % length == 0:
            asked, owed = sum(item.get("demand", [])[: (hour + 1) // length]), model.addVariable()
            model.addConstr(owed >= asked + drawn[-1] - stock - released[-1])
            costs += [
                item.get("backlog_cost", 99) * owed,
                item["holding_cost"] * (stock + so_far[-1] - drawn[-1] - asked + owed),
            ]
    return costs
