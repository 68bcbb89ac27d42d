"""Rows that give a quantity in a period."""

from __future__ import annotations

from typing import Any

from pydantic import model_validator

from lotloop_simulator.scenario.values import Amount, Day, DayOrMoment, Name, Periods, Section, Text, is_date


class Dated(Section):
    """A quantity in a period."""

    period: Periods | None = None
    date: Day | None = None
    """In place of `period`: any day in it."""
    quantity: Amount
    site: Name | None = None
    """It is needed where the item is stocked at several sites."""

    @model_validator(mode="before")
    @classmethod
    def _date_for_period(cls, row: Any) -> Any:
        if isinstance(row, dict) and is_date(row.get("period")) and "date" not in row:
            return row | {"period": None, "date": row["period"]}
        return row


class Order(Dated):
    """A firm customer order."""

    date: DayOrMoment | None = None
    """A date replaces `period`. With `timing: exact`, the order falls due at the end of that day, or at that time."""
    hour: Amount | None = None
    """An hour replaces `period` and `date`. The order falls due then, counted from the start of period 1."""
    id: Text | None = None
    customer: Text | None = None
    backlog_cost: Amount | None = None
    """This price for being late replaces the item's."""
    extra: bool = False
    """It comes on top of the demand and its forecast, as a promotion does. In `today.orders`, it has been promised."""
