"""Random plants with co-products, second recipes, ovens, cleaning, several suppliers, sites and lanes."""

import random

SITES = ("north", "south", "depot")


def dairy(seed, periods=4):
    """Two plants and a depot by periods, of the kind of `cases/network/mixed-*.yaml`. Every demand can be bought in."""
    dice = random.Random(seed)

    def sold(low, high, **keys):
        demand = [dice.randint(low, high) for _ in range(periods)]
        return {"demand": demand, "suppliers": [{"name": "Rival", "price": 9}], **keys}

    def farms():
        prices = [{"from": 0, "price": 0.5}, {"from": dice.choice([300, 500, 800]), "price": 0.42}]
        return {"suppliers": [{"name": "Farms", "order_cost": 20, "prices": prices}]}

    def line(site, *processes):
        rates = {"separate": 40, "culture": 12, "dissolve": 60}
        setups = {
            name: {"setup_hours": dice.randint(1, 3), "setup_cost": dice.choice([30, 60, 120])} for name in processes
        }
        return {"site": site, "makes": {name: {"rate": rates[name], **setups[name]} for name in processes}}

    def to_the_depot(site):
        costs = {"unit_cost": dice.choice([0.05, 0.15]), "order_cost": dice.choice([20, 40, 80])}
        return {"from": site, "to": "depot", "lead_time": 1, "capacity": dice.choice([250, 400]), **costs}

    across = {"unit_cost": 0.1, "order_cost": 25, "items": ["cream", "yoghurt"]}
    mill = {"name": "Mill", "price": dice.choice([3, 4, 5]), "lead_time": 1, "min_order": 30}
    yoghurt = {"north": sold(10, 90), "south": sold(10, 90), "depot": sold(100, 340, initial_stock=250)}
    return {
        "periods": periods,
        "period_hours": 40,
        "items": {
            "milk": {"holding_cost": 0.05, "sites": {"north": farms(), "south": farms()}},
            "powder": {"holding_cost": 0.02, "sites": {"south": {"suppliers": [mill]}}},
            "skim": {"holding_cost": 0.1},
            "cream": {"holding_cost": 0.3, "disposal_cost": 0.1, "sites": {"north": sold(10, 35), "south": {}}},
            "yoghurt": {"holding_cost": 0.2, "sites": yoghurt},
        },
        "processes": {
            "separate": {"inputs": {"milk": 1}, "outputs": {"skim": 0.9, "cream": 0.1}},
            "dissolve": {"inputs": {"powder": 0.1}, "outputs": {"skim": 1}},
            "culture": {"inputs": {"skim": 0.95, "cream": 0.05}, "outputs": {"yoghurt": 1}},
        },
        "machines": {
            "north-line": line("north", "separate", "culture"),
            "south-line": line("south", "separate", "culture", "dissolve"),
        },
        "lanes": [
            to_the_depot("north"),
            to_the_depot("south"),
            {"from": "north", "to": "south", **across},
            {"from": "south", "to": "north", **across},
        ],
        "planner": {"model": "clsp"},
    }


def network(seed, rolling=False, disturbed=False):
    """Two stages at up to three sites, with each of the network's rules drawn at random. Being short has a price."""
    dice = random.Random(seed)
    periods = 8 if rolling else 4

    def sometimes(chance, **keys):
        return keys if dice.random() < chance else {}

    def customers():
        mean = dice.choice([10, 20, 30])
        demand = [dice.randint(0, 2 * mean) for _ in range(periods)]
        if disturbed:
            demand = {"distribution": "poisson", "mean": mean}
        return {"demand": demand, **sometimes(0.4, initial_stock=dice.randint(0, 40))}

    def suppliers():
        prices = [{"from": 0, "price": 0.6}, {"from": dice.choice([60, 150]), "price": 0.45}]
        late = sometimes(0.7 * disturbed, late={"chance": 0.3, "periods": dice.randint(1, 2)})
        far = {"name": "Far", "lead_time": dice.randint(0, 2), "prices": prices, **late, **sometimes(0.3, capacity=160)}
        near = {"name": "Near", "price": 1, **sometimes(0.5, capacity=70), **sometimes(0.3, order_cost=5, min_order=20)}
        return {"suppliers": [far, near], "initial_stock": dice.choice([0, 80])}

    def mode():
        keys = {"setup_cost": dice.choice([0, 5, 20]), **sometimes(0.5, setup_hours=dice.choice([0.5, 2]))}
        keys |= sometimes(0.3 * disturbed, scrap=0.05) | sometimes(0.3, unit_cost=0.2)
        if dice.random() < 0.3:
            hours = dice.choice([2, 3, 5, 9] if model == "clsp" else [2, 3, 9, 30])
            return {"batch_hours": hours, "max_batch": 8 * hours, **sometimes(0.4, min_batch=3 * hours), **keys}
        return {"rate": dice.choice([6, 10]), **sometimes(0.15, min_lot=25), **sometimes(0.1, batch_size=10), **keys}

    def machine(site, *processes):
        keys = sometimes(0.3, cleaning={"every_hours": dice.choice([9, 14, 40]), "hours": 1.5, "cost": 4})
        keys |= sometimes(0.3, capacity=16) | sometimes(0.15, idle="lose_setup")
        keys |= sometimes(0.6 * disturbed, breakdowns={"mean_hours_between": 50, "mean_repair_hours": 5})
        makes = {name: mode() for name in processes}
        if "cleaning" in keys:
            longest = max(row.get("batch_hours", 0) for row in makes.values())
            keys["cleaning"]["every_hours"] = max(longest, keys["cleaning"]["every_hours"])
        return {**({"site": site} if site else {}), "makes": makes, **keys}

    def lane(source, to, *items):
        keys = sometimes(0.5, order_cost=dice.choice([3, 15])) | sometimes(0.3, capacity=dice.choice([25, 60]))
        return {
            "from": source,
            "to": to,
            "lead_time": dice.choice([0, 1, 1, 2]),
            "unit_cost": 0.1,
            "items": list(items),
            **keys,
        }

    model = dice.choice(["glsp", "glsp", "glsp", "clsp", "clsd"])
    shortage = {"backlog_cost": 3} if dice.random() < 0.6 else {"lost_sale_cost": 12}
    rules = sometimes(0.3, shelf_life=dice.randint(2, 5), waste_cost=0.2) | sometimes(0.2, safety_stock=10)
    items = {
        "raw": {"holding_cost": 0.02},
        "other": {"holding_cost": 0.02, "supplier": {"price": dice.choice([0.5, 2])}},
        "base": {"holding_cost": 0.1, **sometimes(0.25, max_stock=90), **sometimes(0.15, shelf_life=3)},
        "rest": {"holding_cost": 0.2, **sometimes(0.7, disposal_cost=dice.choice([0.1, 0, -0.2]))},
        "good": {"holding_cost": 0.3, **shortage, **rules, **sometimes(0.15, whole_units=True)},
        "fine": {"holding_cost": 0.3, **shortage, "components": {"base": 1}, **sometimes(0.15, availability="lot")},
    }
    processes = {
        "split": {"inputs": {"raw": 1}, "outputs": {"base": 0.8, "rest": 0.2}},
        "blend": {"inputs": {"other": 0.7, **sometimes(0.5, rest=0.3)}, "outputs": {"base": 1}},
        "pack": {"inputs": {"base": 2}, "outputs": {"good": 2, **sometimes(0.3, rest=0.1)}},
    }
    data = {"periods": periods, "period_hours": 24, "seed": seed, "items": items, "processes": processes}
    if dice.random() < 0.3:
        items["raw"] |= suppliers()
        items["good"] |= customers()
        items["fine"] |= customers()
        data["machines"] = {"first": machine(None, "split", "blend"), "second": machine(None, "pack", "fine")}
    else:
        items["raw"]["sites"] = {"north": suppliers()}
        items["good"]["sites"] = {site: customers() for site in SITES}
        items["fine"]["sites"] = {site: customers() for site in ("north", "depot")}
        data["machines"] = {
            "first": machine("north", "split", "blend"),
            "second": machine("north", "pack", "fine"),
            "third": machine("south", "pack"),
        }
        data["lanes"] = [lane("north", "south", "base", "good"), lane("north", "depot", "good", "fine")]
        data["lanes"] += [lane("south", to, "good") for to in ("depot", "north") if dice.random() < 0.5]
    data["planner"] = {"model": model, "effort": 0.2, **sometimes(0.4 * disturbed, objective="expected")}
    data |= sometimes(0.15, timing="period")
    if rolling:
        freeze = sometimes(0.6, frozen=dice.randint(1, 2), freeze=dice.choice(["all", "all", "sequence", "orders"]))
        data["rolling"] = {"horizon": 5, **freeze, **sometimes(0.2, replan_every=2)}
    return data


def extruder(seed, products=6, periods=12):
    """Melt, send, extrude, age in an oven, coat and send again. Scrap goes back to the furnace. All can be served."""
    dice = random.Random(seed)
    items = {
        "ingot": {"holding_cost": 0.002, "sites": {"cast": {"supplier": {"price": 2.3, "lead_time": 1}}}},
        "scrap": {"holding_cost": 0.001, "disposal_cost": -0.9},
        "billet": {"holding_cost": 0.003, "sites": {"cast": {}, "works": {}}},
    }
    processes = {
        "melt": {"inputs": {"ingot": 1.02}, "outputs": {"billet": 1}},
        "remelt": {"inputs": {"ingot": 0.35, "scrap": 0.72}, "outputs": {"billet": 1}},
    }
    melting = {"batch_hours": 5, "min_batch": 2000, "max_batch": 7000, "setup_cost": 60}
    machines = {
        "furnace": {"site": "cast", "makes": {"melt": melting, "remelt": melting}},
        **{name: {"site": "works", "makes": {}} for name in ("press", "oven", "second oven", "coater")},
    }
    daily = 0
    for number in range(1, products + 1):
        soft, mill, white = (f"{stage} {number}" for stage in ("soft", "mill", "white"))
        means = {site: dice.randint(150, 450) for site in ("north", "south")}
        daily += sum(means.values())
        shops = {site: {"demand": mean, "initial_stock": 5 * mean} for site, mean in means.items()}
        items[soft], items[mill] = {"holding_cost": 0.005}, {"holding_cost": 0.006, "components": {soft: 1}}
        items[white] = {"holding_cost": 0.008, "lost_sale_cost": 7, "components": {mill: 1.03}}
        items[white]["sites"] = {"works": {}, **shops}
        processes[f"extrude {number}"] = {"inputs": {"billet": 1}, "outputs": {soft: 0.82, "scrap": 0.18}}
        machines["press"]["makes"][f"extrude {number}"] = {"rate": 900, "setup_hours": 0.75, "setup_cost": 80}
        for oven in ("oven", "second oven"):
            machines[oven]["makes"][mill] = {"batch_hours": 6, "min_batch": 800, "max_batch": 4000, "setup_cost": 20}
        machines["coater"]["makes"][white] = {"rate": 650, "setup_hours": 0.3, "setup_cost": 25}
    items["billet"]["sites"]["works"]["initial_stock"] = 4 * daily
    lanes = [
        {"from": "cast", "to": "works", "lead_time": 1, "order_cost": 250, "items": ["billet"]},
        {"from": "works", "to": "cast", "lead_time": 1, "order_cost": 120, "items": ["scrap"]},
        {"from": "works", "to": "north", "lead_time": 1, "order_cost": 200},
        {"from": "works", "to": "south", "lead_time": 2, "order_cost": 300},
    ]
    plant = {"periods": periods, "period_hours": 16, "items": items, "processes": processes, "machines": machines}
    return plant | {"lanes": lanes, "rolling": {"horizon": periods, "frozen": 1}}
