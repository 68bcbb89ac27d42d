"""Rows that give a quantity in a period."""

from __future__ import annotations

from typing import Any

from pydantic import model_validator

from lotloop_simulator.scenario.values import Amount, Day, Periods, Section, is_date


class Dated(Section):
    """A quantity in a period."""

    period: Periods | None = None
    date: Day | None = None
    """In place of `period`: any day in it."""
    quantity: Amount

    @model_validator(mode="before")
    @classmethod
    def _date_for_period(cls, row: Any) -> Any:
        if isinstance(row, dict) and is_date(row.get("period")) and "date" not in row:
            return row | {"period": None, "date": row["period"]}
        return row


class Order(Dated):
    """A firm customer order."""

    extra: bool = False
    """It comes on top of the demand and its forecast, as a promotion does."""
