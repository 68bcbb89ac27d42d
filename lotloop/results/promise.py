"""The answer to whether a further order can be delivered."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, datetime
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

from lotloop.errors import InputError
from lotloop.files.scenario import Scenario
from lotloop.files.writing.output import as_json, write_results
from lotloop.files.writing.resolved import scenario_files
from lotloop.reports import sentences
from lotloop.reports.page import Section, brief, marked, page
from lotloop.reports.tables import Table
from lotloop.reports.week import actions_table, changes_table, counted
from lotloop.results.result import Result, destination
from lotloop_planner.model.plan import Shortage
from lotloop_planner.model.rounding import DRIFT
from lotloop_simulator.rolling.changes import Change
from lotloop_simulator.rolling.measures import rounded

if TYPE_CHECKING:
    import pandas as pd

FILES = ("promise.json", "scenario.yaml", "history.csv", "report.html", "changes.csv")


class Order(NamedTuple):
    item: str
    quantity: float
    by: date | int | None  # as it was asked for. A period counts from today's
    due: float | None  # the hour that this comes to
    horizon: int


@dataclass(frozen=True, repr=False)
class PromiseResult(Result):
    """What `lotloop.promise` gives."""

    _as_planned: Scenario
    _order: Order
    _period: int | None
    _ready: float | None
    _added_cost: float | None
    _limit: Shortage | None
    _changes: Sequence[Change]
    _notices: tuple[str, ...]
    _seconds: float
    _is_proven: bool

    @property
    def possible(self) -> bool:
        """By the date that was asked for, or else within the horizon."""
        due = self._order.due
        return self._ready is not None and (due is None or self._ready <= due + DRIFT)

    @property
    def _ready_at(self) -> datetime | None:
        """Return the earliest time as a date, rounded up to the minute."""
        if self._ready is None or not self._as_planned.dates:
            return None
        earliest = self._as_planned.plant_hours.moment_of(self._ready, rounds_up=True)
        return max(earliest, self._as_planned.begins or earliest)

    @property
    def notices(self) -> tuple[str, ...]:
        """What was assumed or left out while the scenario was read, and in planning from today."""
        return (*self.scenario.notices, *self._notices)

    @property
    def changes(self) -> pd.DataFrame:
        """What would have to be done differently, soonest first."""
        return changes_table(self._as_planned, self._changes).frame()

    @cached_property
    def summary(self) -> dict[str, Any]:
        """What `lotloop promise --json` prints."""
        return self._data | {"seconds": self._seconds}

    @cached_property
    def _data(self) -> dict[str, Any]:
        dates, limit = self._as_planned.dates, self._limit
        data = {
            "item": self._order.item,
            "quantity": self._order.quantity,
            "possible": self.possible,
            "period": self._period,
            "date": dates.first_day(self._period).isoformat() if dates and self._period else None,
            "ready": None if self._ready is None else rounded(round(self._ready, 6)),
            "ready_at": self._ready_at and f"{self._ready_at:%Y-%m-%dT%H:%M}",
            "added_cost": None if self._added_cost is None else rounded(round(self._added_cost, 6)),
            "proven": self._is_proven,
            "limit": limit and limit.cause,
            "limit_detail": limit and limit.detail,
            "changes": changes_table(self._as_planned, self._changes).records(),
            "notices": list(self._notices),
        }
        return marked(self.scenario, data)

    @property
    def _question(self) -> str:
        scenario, (item, quantity, by, *_) = self._as_planned, self._order
        amount = f"{sentences.number(quantity)} {scenario.spec.items[item].unit or ''}".strip()
        when = ""
        if isinstance(by, date):
            when = f" by {by:%a %Y-%m-%d %H:%M}" if isinstance(by, datetime) else f" by the end of {by:%a %Y-%m-%d}"
        elif by is not None:
            when = f" by the end of {sentences.period_named(scenario, by)}"
        return f"Can {amount} more of {sentences.item_called(scenario, item)} be delivered{when}?"

    @property
    def _answer(self) -> list[str]:
        scenario, period, limit = self._as_planned, self._period, self._limit
        if period is None:
            said = [f"No, not within the horizon of {sentences.periods_of(scenario, self._order.horizon)}."]
        else:
            earliest = f"the end of {sentences.period_named(scenario, period)}"
            if self._ready_at and scenario.spec.timing == "exact":
                earliest = f"{self._ready_at:%a %Y-%m-%d %H:%M}"
            said = [
                f"{'Yes' if self.possible else 'No'}. The earliest is {earliest}, with no other demand served later."
            ]
        if self._order.due == -math.inf:
            said.append("The date that is asked for is before today.")
        if limit:
            of_what = "" if limit.item in ("", self._order.item) else f"{limit.item} would be late: "
            limited = f"{'Sooner, it' if period else 'It'} is limited by {sentences.cause_named(scenario, limit.cause)}"
            said.append(f"{limited}: {of_what}{limit.detail}.")
        if not self.possible and not self._is_proven:
            said.append("That is the best that was found, and no proof. More planner.effort may find a way.")
        if period is not None:
            moves = f"takes {counted(self._changes)}" if self._changes else "changes no lot by much"
            adds = f"adds {sentences.money(self._added_cost or 0.0, scenario)} to the net cost, and {moves}"
            said.append(f"{self._date_of_the_cost} {adds}.")
        return said

    @property
    def _date_of_the_cost(self) -> str:
        """Return the words for the time for which the cost and the changes are given."""
        if self._order.by is None:
            return f"For the end of that {sentences.period_word(self._as_planned)}, it"
        return "For the date asked, it" if self.possible else "For that time, it"

    def save(self, folder: str | Path, *, force: bool = False) -> None:
        """Write the answer, the changes, the resolved scenario and `report.html`.

        Parameters
        ----------
        folder
            Where they go. It is made if need be.
        force
            Overwrite files that Lotloop did not write, or that were changed since.
        """
        scenario = self._as_planned
        if (destination(folder) / "plan.json").exists():
            raise InputError(f"{folder} holds a plan, whose report this would write over. Name another folder.")
        sections = [Section("What would move", table=actions_table(scenario, self._changes))]
        sections.append(Section("Notes", table=Table(("to look into",), [(notice,) for notice in self._notices])))
        files = {
            "promise.json": as_json(self._data),
            "report.html": page(scenario, self._question, self._answer, {}, sections),
            "changes.csv": changes_table(scenario, self._changes).csv(),
        }
        write_results(destination(folder), files | scenario_files(self.scenario), force, FILES)

    def _repr_html_(self) -> str:
        return brief(self._as_planned, self._question, self._answer, actions_table(self._as_planned, self._changes))

    def __repr__(self) -> str:
        return f"<promise of {self._order.quantity:g} {self._order.item}: {self._answer[0]}>"
