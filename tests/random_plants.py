"""Small scenarios with rules drawn at random. A seed always gives the same one."""

import random

MODELS = ("dlsp", "cslp", "plsp", "clsp", "clspl", "clsd", "glsp")


def plain_plant(seed, periods=4):
    """Setups that are kept, no lot rules and no changeover rows: the ground on which models can be ranked."""
    dice = random.Random(seed)
    names = "ABC"[: dice.randint(2, 3)]
    items = {
        name: {
            "demand": [dice.choice([0, 0, 2, 3, 5]) for _ in range(periods)],
            "holding_cost": dice.randint(1, 3),
            "backlog_cost": dice.randint(5, 30),
        }
        for name in names
    }
    makes = {name: {"rate": 1, "setup_cost": dice.randint(0, 30), "setup_hours": dice.randint(0, 3)} for name in names}
    return {"periods": periods, "period_hours": 10, "items": items, "machines": {"line": {"makes": makes}}}


def random_plant(seed, rolling=False, disturbed=False):
    dice = random.Random(seed)

    def sometimes(share):
        return dice.random() < share

    model, periods = dice.choice(MODELS), dice.randint(8, 10) if rolling else dice.randint(3, 5)
    names = list("ABC"[: dice.randint(1, 3)])
    items = {name: _item(dice, sometimes, periods, rolling) for name in names}
    if len(names) > 1 and sometimes(0.2):
        items["A"]["components"] = {names[-1]: dice.choice([0.5, 1, 2])}
    machines = {"one": _machine(dice, sometimes, model, items, names, periods, disturbed)}
    if sometimes(0.3):
        own = dice.sample(names, dice.randint(1, len(names)))
        machines["two"] = _machine(dice, sometimes, model, items, own, periods, disturbed)
    data = {"periods": periods, "period_hours": 10, "seed": seed, "items": items, "machines": machines}
    data["timing"] = "period"
    data["planner"] = {"model": model, "overlap_setups": model != "clsp" and sometimes(0.2)}
    if sometimes(0.15):
        data["period_hours"] = [dice.choice([10, 12, 20]) for _ in range(periods)]
    if sometimes(0.15):
        data["planner"]["split"] = [dice.choice([1, 1, 2]) for _ in range(periods)]
    if model == "glsp" and sometimes(0.3):
        data["planner"]["slots"] = dice.randint(1, 3)
    if sometimes(0.15):
        data["holding"] = "average"
    if sometimes(0.1):
        data["storage_capacity"] = dice.randint(10, 25)
    if rolling:
        data["rolling"] = {"horizon": 4, "replan_every": dice.choice([1, 1, 2]), "frozen": dice.choice([0, 1, 2])}
        data["rolling"] |= {
            "freeze": dice.choice(["all", "all", "sequence", "orders"]),
            "change_cost": dice.choice([0, 0, 2]),
        }
    return data


def staged_plant(seed, rolling=False, disturbed=False):
    """A random plant in which finished goods are made from shared parts, over up to three stages."""
    data, dice = random_plant(seed, rolling, disturbed), random.Random(f"stages {seed}")

    def sometimes(share):
        return dice.random() < share

    items, model, periods = data["items"], data["planner"]["model"], data["periods"]
    parts = list("PQ"[: dice.randint(1, 2)])
    for name in parts:
        parents = dice.sample(list(items), dice.randint(1, min(2, len(items))))
        items[name] = _item(dice, sometimes, periods, rolling)
        if sometimes(0.75):  # most parts are not sold
            items[name] = {k: v for k, v in items[name].items() if k not in ("backlog_cost", "lost_sale_cost")}
            items[name] |= {"demand": 0, "initial_stock": dice.choice([0, 6])}
        if sometimes(0.25):
            items[name]["buy_cost"] = dice.choice([2, 12])
        for parent in parents:
            items[parent]["components"] = items[parent].get("components", {}) | {name: dice.choice([0.5, 1, 2])}
    made = [name for name in parts if "buy_cost" not in items[name] or sometimes(0.5)]
    if made:
        shared = list(items)[:1] * sometimes(0.3)  # a machine that serves two stages
        data["machines"]["parts"] = _machine(dice, sometimes, model, items, made + shared, periods, disturbed)
    return data


def real_plant(seed, rolling=False, disturbed=False):
    """A random plant with suppliers, calendars, overtime, shelf lives and whole units among its rules."""
    data, dice = (staged_plant if seed % 2 else random_plant)(seed, rolling, disturbed), random.Random(f"real {seed}")

    def sometimes(share):
        return dice.random() < share

    def rows():
        return [{"period": dice.randint(1, data["periods"]), "quantity": dice.choice([2, 7])} for _ in range(2)]

    for item in data["items"].values():
        for key, share, value in (
            ("shelf_life", 0.35, dice.choice([1, 2, 2, 3])),
            ("waste_cost", 0.3, dice.choice([1, 5])),
            ("whole_units", 0.2, True),
            ("receipts", 0.2, rows()),
            ("orders", 0.15, rows()),
            ("safety_periods", 0.1, dice.choice([1, 1.5])),
            ("safety_stock", 0.1, [dice.choice([0, 2, 5]) for _ in range(data["periods"])]),
        ):
            if sometimes(share):
                item[key] = value
        if "buy_cost" in item or sometimes(0.2):
            terms = {"lead_time": [1, 2], "min_order": [5, 9], "multiple": [2, 4], "order_cost": [8, 25]}
            item["supplier"] = {key: dice.choice(values) for key, values in terms.items() if sometimes(0.5)}
            item["supplier"]["price"] = item.pop("buy_cost", 5)
            if disturbed:
                item["supplier"]["late"] = {"chance": 0.3, "periods": dice.randint(1, 2)}
    for machine in data["machines"].values():
        if sometimes(0.45):
            machine["capacity"] = [dice.choice([0, 3, 6, 6]) for _ in range(3)]
            machine["overtime"] = {"hours": dice.choice([4, [0, 3], 2]), "cost": dice.choice([0, 1, 4])}
    if sometimes(0.2):
        data |= {"start": "2026-03-02", "period": "week", "closed": [{"from": "2026-03-10", "to": "2026-03-11"}]}
    return data


def rolling_plant(seed, disturbed=False):
    """A real plant to be run, with every key of costs, forecasts and policy among those that are drawn."""
    data, dice = real_plant(seed, True, disturbed), random.Random(f"rolling {seed}")

    def sometimes(share):
        return dice.random() < share

    is_expected = sometimes(0.25)
    for item in data["items"].values():
        if sometimes(0.3):
            item |= {"safety_stock": dice.choice([1, 3]), "safety_cost": dice.choice([0.5, 5, 100])}
            item.pop("safety_periods", None)
        if "backlog_cost" in item and sometimes(0.2):
            item["backlog_cost"] = item["holding_cost"] / 2
        if isinstance(item["demand"], dict) and sometimes(0.4):
            item["forecast"] = dice.choice(["exponential_smoothing", "moving_average", "evolving", "auto"])
        if is_expected and isinstance(item["demand"], dict) and sometimes(0.3):
            item |= {"backlog_cost": None, "lost_sale_cost": None, "fill_rate": 0.9}
    data["planner"] |= {"objective": "expected" if is_expected else "forecast", "effort": 0.3}
    for key, share, choices in (
        ("horizon", 0.4, [5, 6]),
        ("look_ahead", 0.15, [0, 3]),
        ("relative_change_cost", 0.15, [0, 2]),
        ("horizon_end", 0.15, ["closed"]),
    ):
        if sometimes(share):
            data["rolling"][key] = dice.choice(choices)
    return with_a_clock(data, seed) if seed % 4 == 3 else data


def with_a_clock(data, seed):
    """The same plant with exact timing, holds, tanks, crews, tools and shifts among its rules."""
    dice = random.Random(f"clock {seed}")

    def sometimes(share):
        return dice.random() < share

    items, machines = data["items"], data["machines"]
    is_exact = sometimes(0.7)
    data["timing"] = "exact" if is_exact else "period"
    for name, item in items.items():
        is_made = any(name in machine["makes"] for machine in machines.values())
        if is_exact and is_made and sometimes(0.2):
            item["hold_hours"] = dice.choice([2, 5, 13])
        if sometimes(0.25):
            item["max_stock"] = dice.choice([15, 20] if item.get("availability") == "lot" else [9, 12])
    data["resources"] = {"crew": {"units": dice.choice([1, 1, 2, [1, 2], [1, 1, 0]])}, "fitter": {}, "mould": {}}
    has_crews, has_fitter = sometimes(0.35), sometimes(0.5)
    moulded = dice.sample(list(items), dice.choice([0, 1, min(2, len(items))]))
    for machine in machines.values():
        machine |= {"needs": {"crew": int(has_crews)}, "setup_needs": {"fitter": int(has_fitter)}}
        for name in moulded:
            machine["makes"].get(name, {})["needs"] = {"mould": 1}
    if sometimes(0.3):
        data |= {"start": "2027-03-01", "period": "day", "period_hours": 24, "closed": ["2027-03-04"]}
        hours = [[(6, 16)], [(6, 10), (12, 18)], [(13, 21)], [(20, 5)]]
        for machine in machines.values():
            own = dice.choice(hours[:3] if "overtime" in machine else hours)
            machine["shifts"] = [{"days": dice.choice(["mon-fri", "mon-sun"]), "from": a, "to": b} for a, b in own]
            machine.pop("capacity", None)
    return data


def steady_plant(seed):
    """One or two stages with room for a demand that never changes, and setups that take some periods to pay."""
    dice = random.Random(f"steady {seed}")
    items, line, parts = {}, {}, {}
    names = "ABC"[: dice.randint(1, 3)]
    for name in names:
        holding = dice.choice([0.2, 1, 2])
        shortage = dice.choice(
            [{"backlog_cost": holding * dice.choice([0.5, 3, 10])}, {"lost_sale_cost": dice.choice([40, 100])}]
        )
        items[name] = {"demand": dice.randint(4, 12), "holding_cost": holding} | shortage
        if dice.random() < 0.3:
            items[name] |= {"safety_stock": 4, "safety_cost": dice.choice([0.5, 5, 100])}
        line[name] = {"rate": 4 * len(names), "setup_cost": dice.choice([0, 40, 120]), "setup_hours": dice.random()}
        if dice.random() < 0.5:
            part = f"{name}-part"
            items[name]["components"] = {part: dice.choice([0.5, 1])}
            items[part] = {"holding_cost": holding / 4, "lead_time": dice.choice([0, 0, 1])}
            if dice.random() < 0.3:
                items[part]["supplier"] = {"price": 1, "order_cost": 60, "lead_time": items[part].pop("lead_time")}
            else:
                parts[part] = {"rate": 12, "setup_cost": dice.choice([40, 120]), "setup_hours": 0.5}
    machines = {name: {"makes": makes} for name, makes in (("line", line), ("parts", parts)) if makes}
    planner = {"model": dice.choice(["clsp", "clspl", "glsp", "glsp"]), "effort": 0.3}
    return {"periods": 40, "period_hours": 10, "seed": seed, "items": items, "machines": machines, "planner": planner}


def _item(dice, sometimes, periods, rolling):
    item = {"demand": [dice.choice([0, 0, 2, 3, 5, 8]) for _ in range(periods)], "holding_cost": dice.randint(1, 3)}
    if rolling and sometimes(0.6):
        item["demand"] = {"distribution": "poisson", "mean": dice.choice([1, 2, 4])}
    if shortage := dice.choice(["backlog_cost", "backlog_cost", "lost_sale_cost", None]):
        item[shortage] = dice.randint(4, 30)
    for key, share, choices in (
        ("initial_stock", 0.5, [-2, 3, 6, 9]),
        ("safety_stock", 0.25, [1, 4]),
        ("target_stock", 0.15, [0, 3]),
        ("availability", 0.2, ["lot", "lot", "batch"]),
        ("lead_time", 0.12, [1, 2]),
        ("buy_cost", 0.08, [6, 20]),
    ):
        if sometimes(share):
            item[key] = dice.choice(choices)
    return item | {"attributes": {"size": dice.choice("SL"), "colour": dice.choice("RG")}}


def _machine(dice, sometimes, model, items, names, periods, disturbed):
    makes = {}
    for name in names:
        made = {
            "rate": dice.choice([1, 1, 2]),
            "setup_cost": dice.randint(0, 30),
            "setup_hours": dice.choice([0, 0, 1, 3, 12]),
        }
        for key, share, choices in (
            ("unit_cost", 0.2, [1, 2]),
            ("min_lot", 0.15, [4, 12]),
            ("max_lot", 0.1, [20, 25]),
            ("batch_size", 1 if items[name].get("availability") == "batch" else 0.1, [2, 5]),
            ("min_run_hours", 0.08, [3, 8]),
            ("min_rate", 0.08, [0.5]),
            ("scrap", 0.3 * disturbed, [0.1]),
        ):
            if sometimes(share):
                made[key] = dice.choice(choices)
        makes[name] = made
    machine = {"makes": makes, "idle": dice.choice(["keep_setup"] * 6 + ["lose_setup"] * 3 + ["forbidden"])}
    if sometimes(0.25):
        machine["capacity"] = [dice.choice([0, 6, 10, 10]) for _ in range(3)]
    if sometimes(0.4):
        machine["initial_setup"] = dice.choice(names)
        if sometimes(0.4):
            machine["initial_run_quantity"] = 3
            items[machine["initial_setup"]]["initial_stock"] = 6
    if model != "clspl" and sometimes(0.4):
        pairs = [({}, a, b) for a in [*names, "idle"] for b in names if a != b]
        if sometimes(0.3):
            machine["combine_changeovers"] = dice.choice(["sum", "max"])
            values = {key: sorted({items[name]["attributes"][key] for name in names}) for key in ("size", "colour")}
            pairs = [
                ({"attribute": k}, a, b) for k, own in values.items() for a in [*own, "idle"] for b in own if a != b
            ]
        hours = dice.choice([[0], [0, 1, 2, 4]])
        machine["changeovers"] = [
            {**row, "from": a, "to": b, "cost": dice.randint(1, 40), "hours": dice.choice(hours)}
            for row, a, b in pairs
            if sometimes(0.8)
        ]
    if sometimes(0.15):
        earliest, hours = dice.randint(0, 8 * periods), dice.choice([3, 7, 14])
        latest = earliest + hours + dice.choice([0, 4, 15])
        machine["outages"] = [{"name": "service", "hours": hours, "earliest": earliest, "latest": latest}]
    if disturbed and sometimes(0.8):
        machine["breakdowns"] = {"mean_hours_between": 20, "mean_repair_hours": dice.choice([2, 6, 25])}
    return machine


def with_orders_and_routings(data, seed):
    """The same plant by the hour, with routings, subcontractors, machines that are alike, crews' shifts and orders."""
    dice = random.Random(f"orders {seed}")

    def sometimes(share):
        return dice.random() < share

    items, machines = data["items"], data["machines"]
    data["timing"] = "exact"
    length = min(data["period_hours"]) if isinstance(data["period_hours"], list) else data["period_hours"]
    has_dates = "start" in data
    for name, item in items.items():
        makers = [machine for machine in machines.values() if name in machine["makes"]]
        if makers and not any("initial_run_quantity" in machine for machine in makers) and sometimes(0.5):
            _route(dice, sometimes, name, item, machines, has_dates)
        if item.get("demand") and sometimes(0.6):
            hours = [round(dice.uniform(0, data["periods"] * length), 1) for _ in range(dice.randint(1, 4))]
            orders = [
                {"id": f"{name}{n}", "hour": hour, "quantity": dice.randint(1, 6)} for n, hour in enumerate(hours)
            ]
            if item.get("lost_sale_cost") is None and sometimes(0.3):
                orders[0]["backlog_cost"] = dice.choice([1, 40])
            item["orders"] = [*item.get("orders", ()), *orders]
            if sometimes(0.3) and "fill_rate" not in item:
                item["demand"] = 0
                item.pop("forecast", None)
    for machine in machines.values():
        if "initial_run_quantity" not in machine and sometimes(0.2):
            machine["count"] = 2
    if data.get("period") == "day" and length == 24 and "resources" in data:
        has_nights = any(shift["from"] == 20 for machine in machines.values() for shift in machine["shifts"])
        for name in ("crew", "fitter"):
            if sometimes(0.6):
                first = dice.choice([1, 3] if has_nights else [6, 8])
                data["resources"][name]["shifts"] = [{"days": "mon-sun", "from": first, "to": 15}]
    return data


def _route(dice, sometimes, name, item, machines, has_dates):
    """Its machines do one step of a routing, with a cell of its own or a subcontractor before or after."""
    rows = {machine: row["makes"].pop(name) for machine, row in machines.items() if name in row["makes"]}
    steps = [{"step": "main", "machines": rows, "availability": item.pop("availability", "immediate")}]
    for step in dice.sample(["cut", "finish", "coat"], dice.randint(1, 2)):
        cell = {
            "machines": {"cell": {"rate": dice.choice([2, 5]), "setup_hours": dice.choice([0, 1]), "setup_cost": 3}}
        }
        wait = {"days": 1} if has_dates and sometimes(0.5) else {"hours": dice.choice([3, 14])}
        outside = {"outside": {"name": "Coaters", "price": 1, "order_cost": dice.choice([0, 5])} | wait}
        row = {"step": step} | (
            outside if step == "coat" else cell | {"availability": dice.choice(["lot", "immediate"])}
        )
        steps.insert(0 if step == "cut" or (step == "coat" and sometimes(0.2)) else len(steps), row)
    item["routing"] = steps
