"""Plants whose plans, and the cost of changing them, can be worked by hand."""

from tests.tools import one_line

CLOSED = {"horizon": 4, "horizon_end": "closed"}

# Periods of ten hours, and one unit an hour. Each lot is made in the period of its demand: A from hour 10, B from 20
# and A from 30, for three setups at 1.
LINE = one_line(
    {"A": {"demand": [0, 4, 0, 4], "backlog_cost": 5}, "B": {"demand": [0, 0, 6, 0], "backlog_cost": 5}},
    {"setup_cost": 1},
    rolling=CLOSED,
)

# Jars are filled from sauce, which is cooked from tomatoes that take a day to come. All is made on Thursday.
KITCHEN = {
    "start": "2027-03-01",
    "period": "day",
    "period_hours": 24,
    "periods": 4,
    "currency": "EUR",
    "rolling": CLOSED,
    "items": {
        "jar": {"holding_cost": 1, "backlog_cost": 24, "components": {"sauce": 1}, "description": "Tomato jar"},
        "sauce": {"holding_cost": 0.5, "components": {"tomato": 2}, "unit": "kg"},
        "tomato": {"holding_cost": 0.1, "supplier": {"name": "Growers", "price": 1, "lead_time": 1}},
    },
    "machines": {
        "kettle": {"makes": {"sauce": {"rate": 10, "batch_size": 10}}},
        "filler": {"makes": {"jar": {"rate": 5}}},
        "spare": {"makes": {"jar": {"rate": 5, "unit_cost": 2}}},
    },
    "today": {"orders": [{"id": "SO-1", "customer": "Deli", "item": "jar", "quantity": 20, "date": "2027-03-04"}]},
}


def with_edits(plant, *rows):
    return plant | {"today": plant.get("today", {}) | {"firm": list(rows)}}
