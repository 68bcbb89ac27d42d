"""What the columns of a history hold."""

from __future__ import annotations

import re
from typing import NamedTuple

from lotloop.files.sheets.grid import key_of

USUAL_TITLES = {
    "date": r".*(date|datum|fecha).*|day|week|month|period[eo]?|time(stamp)?|tag|ds",
    "item": r"(item|sku|product|material|article|artikel|part|stock|produkt|unique)_?(code|id|no|nr|number|nummer)?\.?",
    "quantity": r"(sum_of_|summe_von_)?((order(ed)?|sales|sold)?_?(quantity|qty|units|demand|menge|volume|pieces)"
    r"_?(ordered|sold)?|sales|y)",
}
FACT_TITLES = {
    "description": r".*(description|bezeichnung|designation|descripci[oó]n|omschrijving)|desc\.?"
    r"|(item|sku|product|material|article|artikel|part)_?(name|text|desc)",
    "currency": r"currency(_?code)?|curr\.?|w[aä]e?hrung|devise|moneda",
}


class Layout(NamedTuple):
    """Order lines have all three columns. A table has a date column and one for each item, or the other way round.

    In the compact form of a pivot table, one column holds both the dates and the items.
    """

    row: int
    titles: list[str]
    date: int | None
    item: int | None = None
    quantity: int | None = None
    across: tuple[int, ...] = ()  # the columns whose titles are dates
    rest_of_date: tuple[int, ...] = ()  # the month and the year, where they have columns of their own
    said_once: tuple[int, ...] = ()  # where an empty cell repeats the one above, as in a pivot table
    top: int = 0  # the first row of a header of two
    unit: int | None = None
    ordered: int | None = None  # the date on which a line became known
    customer: int | None = None
    site: int | None = None

    @property
    def labels(self) -> tuple[int, ...]:
        """The columns that say what a row's figures are for."""
        return tuple(column for column in (self.date, *self.rest_of_date, self.item) if column is not None)

    @property
    def figures(self) -> tuple[int, ...]:
        if self.quantity is not None:
            return (self.quantity,)
        taken = (*self.labels, self.site)
        return self.across or tuple(k for k, title in enumerate(self.titles) if title and k not in taken)

    @property
    def facts(self) -> dict[str, int]:
        """The columns that say more of a row's item."""
        spare = [k for k in range(len(self.titles)) if k not in (*self.labels, *self.figures) and self.item is not None]
        found = (
            (fact, k)
            for k in reversed(spare)
            for fact in FACT_TITLES
            if re.fullmatch(FACT_TITLES[fact], key_of(self.titles[k]))
        )
        return dict(found)

    def described(self) -> dict[str, str]:
        found = {"date": self.date, "item": self.item, "quantity": self.quantity, "ordered": self.ordered}
        found |= {"site": self.site, "customer": self.customer}
        return {
            role: self.titles[column] for role, column in found.items() if column is not None and self.titles[column]
        }
