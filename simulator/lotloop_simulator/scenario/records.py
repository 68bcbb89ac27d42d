"""The keys under `records`: what the real plant did. Only `lotloop.files.records` reads the tables."""

from __future__ import annotations

from typing import Annotated, Any

from pydantic import BeforeValidator, Discriminator, Tag

from lotloop_simulator.scenario.sources import TableSpec
from lotloop_simulator.scenario.values import KEYS, LIST, ONE, Day, Length, Section, shape


class RecordsSource(TableSpec):
    row_hours: Length | None = None
    """For a production log that has a row for each shift, and no hours: how long a row lasts."""
    first_day: Day | None = None
    """The day from which the log is complete, if the plant stood still before its first row."""
    last_day: Day | None = None
    """The day up to which the log is complete, if the plant stood still after its last row."""


Recorded = Annotated[
    Annotated[RecordsSource, Tag(KEYS)] | Annotated[list[dict[str, Any]], Tag(LIST)],
    Discriminator(shape),
    BeforeValidator(
        lambda value: {"file": value} if shape(value) == ONE else value,
        json_schema_input_type=str | RecordsSource | list[dict[str, Any]],
    ),
]


class RecordsSpec(Section):
    production: Recorded | None = None
    """`date, machine, item, quantity` of good units, and optionally `scrap`, `hours` and `setup_hours`."""
    stops: Recorded | None = None
    """`date, machine, hours` of each breakdown."""
    deliveries: Recorded | None = None
    """`item, ordered, arrived, quantity`."""
    transfers: Recorded | None = None
    """`item, from, to, sent, arrived, quantity`."""
    disposals: Recorded | None = None
    """`date, item, quantity` of the surplus that was got rid of."""
    stock: Recorded | None = None
    """`date, item, quantity`, as counted at the end of that day."""
    plans: Recorded | None = None
    """`made_on, date, item, quantity` and optionally `machine`; or a folder of folders that `plan --out` wrote."""
