"""A network read from tables is the one that was typed, and its faults say how to mend them."""

from copy import deepcopy
from io import StringIO

import pandas as pd
import pytest

import lotloop

FARMS = {"name": "Farms", "lead_time": 1, "prices": [{"from": 0, "price": 0.5}, {"from": 800, "price": 0.42}]}
SPOT = {"name": "Spot", "price": 0.7, "capacity": 300, "late": {"chance": 0.2}}
TYPED = {
    "start": "2027-01-04",
    "period": "week",
    "periods": 2,
    "period_hours": 40,
    "items": {
        "milk": {"sites": {"north": {"suppliers": [FARMS, SPOT], "initial_stock": 700}}},
        "cream": {"disposal_cost": -0.1},
        "skim": {
            "holding_cost": 0.1,
            "sites": {
                "north": {"demand": [10, 20], "initial_stock": 5},
                "depot": {"demand": [300, 400], "holding_cost": 0.2, "initial_stock": 350},
            },
        },
    },
    "processes": {"separate": {"inputs": {"milk": 1}, "outputs": {"skim": 0.9, "cream": 0.1}}},
    "machines": {
        "vat": {
            "site": "north",
            "cleaning": {"every_hours": 20, "cost": 5},
            "makes": {"separate": {"batch_hours": 4, "max_batch": 200}},
        }
    },
    "lanes": [{"from": "north", "to": "depot", "lead_time": 1, "capacity": 500, "items": ["skim"]}],
}
TABLES = {
    "items": "item,holding_cost,disposal_cost\nmilk,,\ncream,,-0.1\nskim,0.1,",
    "machines": "machine,site,cleaning.every_hours,cleaning.cost\nvat,north,20,5",
    "sites": "item,site,holding_cost\nmilk,north,\nskim,north,\nskim,depot,0.2",
    "lanes": "from,to,lead_time,capacity,items\nnorth,depot,1,500,skim",
    "processes": "process,item,input,output\nseparate,milk,1,\n,skim,,0.9\n,cream,,0.1",
    "makes": "machine,process,batch_hours,max_batch\nvat,separate,4,200",
    "initial_stock": "item,site,quantity\nmilk,north,700\nskim,depot,300\nskim,north,5\nskim,depot,50",
    "suppliers": "item,site,name,from,price,lead_time,capacity,late.chance\nmilk,north,Farms,0,0.5,1,,\n"
    "milk,north,Farms,800,0.42,,,\nmilk,north,Spot,,0.7,,300,0.2",
    "demand": "item,site,period,quantity\nskim,north,1,10\nskim,north,2,20\nskim,depot,1,300\nskim,depot,2,400",
}
TOP = {key: TYPED[key] for key in ("start", "period", "periods", "period_hours")}


def from_tables(folder, **changed):
    tables = {}
    for kind, text in (TABLES | changed).items():
        text, keys = text if isinstance(text, tuple) else (text, {})
        (folder / f"{kind}.csv").write_text(text)
        tables[kind] = {"file": str(folder / f"{kind}.csv"), **keys}
    return lotloop.load(TOP | {"tables": tables})


def refusal(load):
    with pytest.raises(lotloop.InputError) as caught:
        load()
    return "\n".join(caught.value.problems)


@pytest.mark.parametrize(
    "demand",
    [
        TABLES["demand"],
        "item,site,1,2\nskim,north,10,20\nskim,depot,300,400",
        "period,site,skim\n1,north,10\n1,depot,300\n2,north,20\n2,depot,400",
        ("Plant,item,1,2\nnorth,skim,10,20\ndepot,skim,300,400", {"columns": {"site": "Plant"}}),
        ("item,site,1,2\nskim,north,10,20\nskim,,300,400", {"site": "depot"}),
    ],
)
def test_tables_give_the_network_that_was_typed(demand, tmp_path):
    assert from_tables(tmp_path, demand=demand).as_data() == lotloop.load(TYPED).as_data()


def test_a_workbook_gives_it_too(tmp_path):
    with pd.ExcelWriter(tmp_path / "plant.xlsx") as book:
        pd.DataFrame(TOP.items(), columns=["key", "value"]).to_excel(book, sheet_name="settings", index=False)
        for kind, text in TABLES.items():
            pd.read_csv(StringIO(text)).to_excel(book, sheet_name=kind, index=False)
    assert lotloop.load(tmp_path / "plant.xlsx").fingerprint() == lotloop.load(TYPED).fingerprint()


def test_a_written_scenario_is_read_back_as_it_was():
    scenario = lotloop.load(TYPED, {"items.skim.sites.north.holding_cost": 0})
    assert lotloop.load(scenario.as_data()).spec.items == scenario.spec.items


@pytest.mark.parametrize(
    ("changed", "said"),
    [
        ({"initial_stock": "item,site,quantity\nskim,depto,3"}, 'row 2, column B (site): "depto" is not a site'),
        ({"initial_stock": "item,quantity\nskim,3"}, "items.skim.initial_stock has no site"),
        ({"processes": "process,item,input,output\nseparate,milk,,"}, "milk has no quantity"),
        ({"makes": "machine,process,batch_hours,max_batch\nvat,seperate,4,200"}, 'Is "seperate" meant for it?'),
        ({"suppliers": "item,site,name,price\nmilk,north,A,1\nmilk,north,A,2"}, "another price a column `from`"),
        (
            {"suppliers": "item,site,name,from,price,lead_time\nmilk,north,A,0,2,1\nmilk,north,A,9,1,2"},
            "differs from row 2",
        ),
    ],
)
def test_a_fault_in_a_table_is_named(changed, said, tmp_path):
    assert said in refusal(lambda: from_tables(tmp_path, **changed))


def test_a_plant_with_no_sites_reads_an_export_that_names_them_as_one_stock(tmp_path):
    (tmp_path / "stock.csv").write_text("item,site,quantity\na,hall 1,3\na,hall 2,4")
    plant = TOP | {"items": {"a": {"buy_cost": 1}}, "tables": {"initial_stock": str(tmp_path / "stock.csv")}}
    assert lotloop.load(plant).spec.items["a"].initial_stock == 7


LINES = [
    ("2027-01-04", "north", 10),
    ("2027-01-05", "Depot", 300),
    ("2027-01-11", "depot", 400),
    ("2027-01-17", "north", 20),
]


def with_history(frame):
    plant = deepcopy(TYPED) | {"history": {"file": frame, "period": "week", "end": "2027-01-17"}}
    for own in plant["items"]["skim"]["sites"].values():
        del own["demand"]
    return lotloop.load({key: value for key, value in plant.items() if key not in ("start", "period")})


@pytest.mark.parametrize("layout", ["lines", "items across", "dates across"])
def test_a_history_is_replayed_at_each_site(layout):
    frame = pd.DataFrame([*LINES, ("2027-01-05", "abroad", 99)], columns=["date", "site", "quantity"]).assign(
        item="skim"
    )
    if layout == "items across":
        frame = frame.drop(columns="item").rename(columns={"quantity": "skim"})
    elif layout == "dates across":
        frame = (
            frame.assign(site=frame.site.str.lower()).pivot_table("quantity", ["site", "item"], "date").reset_index()
        )
    scenario = with_history(frame)
    assert scenario.history.demand == {"skim at north": (10, 20), "skim at depot": (300, 400)}
    assert any("sites that the scenario does not have are ignored: abroad" in notice for notice in scenario.notices)


def test_a_history_without_sites_is_refused_for_an_item_that_has_several():
    frame = pd.DataFrame(LINES, columns=["date", "region", "quantity"]).assign(item="skim")
    assert "history.columns.site" in refusal(lambda: with_history(frame))


@pytest.mark.parametrize(
    ("settings", "said"),
    [
        ({"lanes": [{"from": "north", "to": "depto"}]}, 'Did you mean "depot"'),
        ({"items.cream.demand": 5}, "items.cream.demand has no site. Give it for each, as in `sites: {north:"),
        ({"machines.vat.site": None}, "machines.vat.site is missing"),
        ({"machines.vat.site": "depot"}, "Add depot to items.milk.sites"),
        ({"machines.vat.cleaning.every_hours": 3}, "every_hours"),
        ({"machines.vat.makes.separate.rate": 3}, "batch_hours"),
        ({"today.stock": [{"item": "skim", "quantity": 1}]}, "site is missing, and skim is stocked at north and depot"),
    ],
)
def test_a_fault_in_a_network_says_how_to_mend_it(settings, said):
    assert said in refusal(lambda: lotloop.load(TYPED, settings))


@pytest.mark.parametrize(("returned", "is_refused"), [(0.5, False), (0.6, True)])
def test_a_circle_that_makes_something_from_nothing_is_refused(returned, is_refused):
    plant = TOP | {
        "items": {"a": {"demand": 1, "initial_stock": 9}, "b": {}},
        "processes": {
            "there": {"inputs": {"a": 1}, "outputs": {"b": 2}},
            "back": {"inputs": {"b": 1}, "outputs": {"a": returned}},
        },
        "machines": {"m": {"makes": {"there": {"rate": 1}, "back": {"rate": 1}}}},
    }
    if is_refused:
        assert "from nothing" in refusal(lambda: lotloop.load(plant))
    else:
        assert lotloop.plan(plant).status in ("optimal", "feasible")
