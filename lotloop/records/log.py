"""The production log with what follows from it: each row's period, its gross output, and where there was a setup."""

from __future__ import annotations

from collections.abc import Iterator
from datetime import date
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from lotloop.errors import listed
from lotloop.files.records.columns import Codes, Columns, Figures
from lotloop.files.scenario import Scenario
from lotloop.reports import sentences

Chosen = NDArray[np.bool_]
TOO_FAST = 3.0  # times the usual rate
USUAL_FROM = 5  # rows, whose median is then the usual rate. With fewer, the scenario's is
IDLE = -1


def periods_of(scenario: Scenario, days: Codes) -> Codes:
    dates = scenario.dates
    assert dates
    distinct, codes = np.unique(days, return_inverse=True)
    return np.array([dates.period_of(date.fromordinal(max(1, day))) for day in distinct.tolist()], int)[codes]


class Recipes(NamedTuple):
    """The pairs of a machine and an item that the log has."""

    names: list[tuple[str, str]]
    codes: Codes  # of each row


class Log:
    """Its rows are by machine and then in order of time. An hour that is not recorded is not a number."""

    def __init__(self, scenario: Scenario, rows: Columns) -> None:
        self.scenario, self.rows = scenario, rows
        self.periods = periods_of(scenario, rows.days["date"])
        pairs, codes = np.unique(
            rows.codes["machine"] * len(rows.texts["item"]) + rows.codes["item"], return_inverse=True
        )
        names = [
            (rows.texts["machine"][a], rows.texts["item"][b])
            for a, b in zip(*divmod(pairs, max(1, len(rows.texts["item"]))))
        ]
        self.recipes = Recipes(names, codes)
        self.is_outage = rows.has("kind", "outage")
        self.has_clock = {"start", "end"} <= rows.figures.keys()
        self.good = np.nan_to_num(rows.figure("quantity"))
        self.hours, self.setup_hours = rows.figure("hours"), rows.figure("setup_hours")
        if self.has_clock:
            hours = rows.figure("end") - rows.figure("start")
            self.hours = np.where(rows.has("kind", "run"), hours, 0.0)
            self.setup_hours = np.where(rows.has("kind", "setup"), hours, np.nan)
        self.scrap = rows.figure("total") - self.good if "total" in rows.figures else rows.figure("scrap")
        self.gross = self._gross()
        self.is_first = np.diff(rows.codes["machine"], prepend=-1) != 0  # of its machine
        self.begins_lot = self._setups()

    def of_recipes(self, key: str, otherwise: float) -> Figures:
        """The scenario's figure for each row. A machine may have made what the scenario does not list for it."""
        machines = self.scenario.spec.machines
        rows = (machines[machine].makes.get(item) for machine, item in self.recipes.names)
        return np.array([getattr(row, key) if row else otherwise for row in rows], float)[self.recipes.codes]

    def _gross(self) -> Figures:
        """Scrap that is not recorded is taken to be the scenario's. A run's own table tells it by the hours."""
        share = self.of_recipes("scrap", 0.0)
        usual = self.good / (1 - share)
        if self.has_clock:
            most = self.hours * self.of_recipes("rate", 0.0)
            may_be_slowed = ~np.isnan(self.of_recipes("min_rate", 0.0)) & (self.good < most * (1 - 3 * share))
            usual = np.where((share > 0) & ~may_be_slowed & ~np.isnan(most), most, usual)
            # A row counts the units that it finishes. One that it only begins has drawn its components too.
            whole = np.array([item in self.scenario.whole_items for _, item in self.recipes.names], bool)
            usual = np.where(whole[self.recipes.codes] & (np.abs(most - usual) < 1), most, usual)
        return np.where(np.isnan(self.scrap), usual, self.good + self.scrap)

    def _setups(self) -> Chosen:
        """Where a row has setup hours, or another item than the one before. One setup may go on over several rows."""
        rows, machines = self.rows, self.scenario.machines
        items = np.array(rows.texts["item"], object)[rows.codes["item"]]
        before = np.roll(np.where(self.is_outage, np.array(None), items), 1)
        before[self.is_first] = [machines[name].setup for name in rows[self.is_first].text("machine")]
        has_hours = self.setup_hours > 0
        if self.has_clock or np.isnan(self.setup_hours).any():  # then a 0 is not just how an empty cell is written
            is_quick = [
                item not in machines[name].makes or not machines[name].changeovers.between(None, item).hours
                for name, item in self.recipes.names
            ]
            has_hours |= (self.setup_hours == 0) & (self.has_clock | np.array(is_quick, bool)[self.recipes.codes])
        only_sets_up = (self.setup_hours > 0) & ~(self.gross > 0) & ~(self.hours > 0)
        goes_on = np.roll(only_sets_up, 1) & ~self.is_first & (before == items)
        if "lot" in rows.figures:
            goes_on &= np.diff(rows.figures["lot"], prepend=0) == 0
        return ((has_hours & ~goes_on) | (before != items)) & ~self.is_outage

    def tool_changes(self, chosen: Chosen) -> int | None:
        """Among these rows: how often a machine had another tool than in its row before. None if none has any."""
        rows, machines = self.rows, self.scenario.machines
        if "tool" in rows.codes:
            tools = np.where(rows.has("tool", ""), IDLE, rows.codes["tool"])
        else:
            needs = [own.needs if (own := machines[name].makes.get(item)) else () for name, item in self.recipes.names]
            tools = np.array([needs.index(own) if own else IDLE for own in needs], int)[self.recipes.codes]
        has_one = tools != IDLE
        if not has_one.any():
            return None
        is_change = (np.diff(tools[has_one]) != 0) & (np.diff(rows.codes["machine"][has_one]) == 0)
        return int((is_change & chosen[has_one][1:]).sum())

    def doubts(self, covered: range) -> Iterator[str]:
        """Notices of rows that cannot be right. They are booked all the same."""
        rows, rates = self.rows, self.of_recipes("full_rate", np.nan)
        yield from rows.says(
            np.isnan(rates) & ~self.is_outage,
            "the scenario does not let this machine make this item, so it is booked at no cost.",
        )
        yield from rows.says(np.isnan(rows.figure("quantity")), "this row has no quantity, and counts as 0.")
        with np.errstate(divide="ignore", invalid="ignore"):
            speeds = self.gross / self.hours
        for _, chosen in groups(self.recipes.codes, speeds > 0):
            if len(chosen) >= USUAL_FROM:
                rates[chosen] = np.median(speeds[chosen])
        is_impossible = (speeds > TOO_FAST * rates) & (self.gross > 1e-3)
        is_impossible &= ~(self.of_recipes("batch_hours", 0.0) > 0)  # a batch yields all in its last hour
        yield from rows.says(
            is_impossible, f"this is an impossible rate, of more than {TOO_FAST:g} times the usual. Check its hours."
        )
        yield from self._overlaps()
        yield from self._gaps(covered)
        yield from self._machines_without_rows()

    def _overlaps(self) -> Iterator[str]:
        """Rows that are all dated on the first day of a period stand for the whole of it."""
        rows, dates = self.rows, self.scenario.dates
        assert dates
        days = rows.days["date"]
        firsts = {period: dates.first_day(period).toordinal() for period in np.unique(self.periods).tolist()}
        is_by_period = set(np.unique(days).tolist()) == set(firsts.values())
        most = max(
            [
                24.0,
                *(
                    max(24.0 * len(dates.days(own)), self.scenario.length(max(1, own)))
                    for own in firsts
                    if is_by_period
                ),
            ]
        )
        hours = np.nan_to_num(self.hours) + np.nan_to_num(self.setup_hours)
        starts = np.flatnonzero(self.is_first | (np.diff(days, prepend=0) != 0))
        so_far = np.cumsum(hours)
        so_far -= np.repeat((so_far - hours)[starts], np.diff(starts, append=len(days)))
        is_over = (so_far > most + 0.01) & (so_far - hours <= most + 0.01)
        yield from rows.says(
            is_over, f"with this row, its machine has more than {most:g} hours on one date, so rows overlap."
        )

    def _machines_without_rows(self) -> Iterator[str]:
        logged = {machine for machine, _ in self.recipes.names}
        if missing := [name for name in self.scenario.machines if name not in logged]:
            yield self.rows.where.says(f"no row is of {listed(missing, 4)}. Nothing counts as made there.")

    def _gaps(self, covered: range) -> Iterator[str]:
        """Yield a notice of the open periods, within those covered, in which no machine has a row."""
        scenario, worked = self.scenario, set(np.unique(self.periods).tolist())
        missing = [
            t for t in covered if t not in worked and any(scenario.capacity(name, t) for name in scenario.machines)
        ]
        if missing and len(self.rows):
            near = np.argmin(np.abs(self.periods - missing[0]), keepdims=True)
            when = listed((sentences.when(scenario, period) for period in missing), 3)
            length = sentences.periods_of(scenario, len(missing))
            what = f"the log has a gap near this row, with nothing for {length}: {when}"
            yield from self.rows.says(near, f"{what}. Nothing counts as made then.")


def groups(codes: Codes, chosen: Chosen) -> Iterator[tuple[int, Codes]]:
    """For each code, the places of the chosen rows that have it."""
    places = np.flatnonzero(chosen)
    places = places[np.argsort(codes[places], kind="stable")]
    for own in np.split(places, np.flatnonzero(np.diff(codes[places])) + 1):
        if len(own):
            yield int(codes[own[0]]), own
