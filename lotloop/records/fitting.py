"""The scenario's figures that the records can tell: rates, scrap, setups, breakdowns and suppliers."""

from __future__ import annotations

import math
from collections import Counter, defaultdict
from datetime import date, timedelta
from typing import Any

import numpy as np

from lotloop.files.records.columns import NO_DATE, Codes, Columns, Figures
from lotloop.files.records.reading import Records
from lotloop.files.scenario import Scenario
from lotloop.records import estimates
from lotloop.records.log import Log, groups, periods_of
from lotloop.records.work import Setup, Work
from lotloop.reports import sentences
from lotloop.reports.calibration import Fitted, LeftAlone, Outlier
from lotloop.studies.statistics import Interval, share_interval
from lotloop_simulator.scenario.calendar import is_working
from lotloop_simulator.scenario.schema import RecipeSpec, SupplierSpec

FEWEST = 3  # observations of a rate or a setup
FEWEST_BY_CHANCE = 5  # of scrap, breakdowns or deliveries
FEWEST_FOR_SHAPE = 12  # repairs, from which they may be found not to be exponential
KEPT_REPAIRS = 50
ODD_SCRAP = 0.3  # a share above the median, from which a day is an outlier
BY_NO_CHANCE = 0.002  # a stretch without stops that is less likely than this was not logged
ON_TIME = 0.15  # the share of deliveries that a lead time must account for, so that an early one does not set it


class Fitting:
    """From the rows up to a day. Keys are dotted, as for `--set`."""

    def __init__(self, scenario: Scenario, records: Records, until: date = date.max) -> None:
        self.scenario, self.spec, self.last_day = scenario, scenario.spec, until.toordinal()
        self.fitted: list[Fitted] = []
        self.left_alone: list[LeftAlone] = []
        self.outliers: list[Outlier] = []
        self.notices: list[str] = []
        self.settings: dict[str, Any] = {}
        self._records = records
        self._odd_rows: set[int] = set()  # places in the log, of the rows whose rates are outliers
        production, stops = self._until(records.production, "date"), self._until(records.stops, "date")
        self.log = Log(scenario, production) if production else None
        if self.log:
            self._recipes(self.log)
            self._setups(self.log, Work(scenario, self.log, None, None, range(1, scenario.periods + 1)).setups)
        if stops is not None and self.log:
            self._breakdowns(self.log, stops)
        if deliveries := self._until(records.deliveries, "arrived"):
            self._suppliers(deliveries[deliveries.days["arrived"] != NO_DATE])

    @property
    def share_left_out(self) -> float:
        """Return the share of the log's rows, or of the stops if that is more, that had no part in the fit."""
        shares = [0.0]
        for kind, outliers in (("production", len(self._odd_rows)), ("stops", 0)):
            if rows := getattr(self._records, kind):
                unknown = self._records.unknown_rows[kind]
                shares.append((unknown + outliers) / (unknown + len(rows)))
        return max(shares)

    def _until(self, rows: Columns | None, key: str) -> Columns | None:
        return None if rows is None else rows[rows.days[key] <= self.last_day]

    def _fit(self, key: str, was: float | None, found: Interval, count: int) -> float:
        """The value has no more digits than its interval bears."""
        low, high = _rounded(found.low, 6, math.floor), _rounded(found.high, 6, math.ceil)
        digits = next((n for n in (3, 4, 5) if abs(_rounded(found.mean, n) - found.mean) <= 0.1 * (high - low)), 6)
        self.settings[key] = value = _rounded(found.mean, digits)
        self.fitted.append(Fitted(key, was, value, min(low, value), max(high, value), count))
        return value

    def _has_enough(self, key: str, count: int, fewest: int, what: str) -> bool:
        if count < fewest:
            self.left_alone.append(LeftAlone(key, count, f"it takes {fewest} {what} or more"))
        return count >= fewest

    def _without_outliers(self, key: str, rows: Columns, places: Codes, figures: Figures, are_odd: Any) -> Any:
        """Which are kept. The others are named."""
        usual = float(np.median(figures))
        for row, figure in zip(rows.rows[places[are_odd]].tolist(), figures[are_odd].tolist()):
            self.outliers.append(
                Outlier(key, str(rows.where._replace(row=row)), figure if math.isfinite(figure) else None, usual)
            )
        return ~are_odd

    def _recipes(self, log: Log) -> None:
        """Fit each recipe's scrap and rate. One that has too few rows takes those that were made with its tool."""
        by_recipe = {log.recipes.names[code]: places for code, places in groups(log.recipes.codes, ~log.is_outage)}
        by_tool = _rows_by_tool(log)
        no_rows = np.zeros(0, int)
        for machine, spec in self.spec.machines.items():
            for item, recipe in spec.makes.items():
                places = by_recipe.get((machine, item), no_rows)
                tools = [name for name in recipe.needs if name in by_tool]
                with_tool = np.union1d(places, by_tool[tools[0]]) if len(tools) == 1 else places
                has_enough_days = len(np.unique(log.rows.days["date"][places])) >= FEWEST_BY_CHANCE
                has_enough_hours = (log.hours[places] > 0).sum() >= FEWEST
                stem = self.scenario.setting_for("machines", machine, "makes", item)
                self._scrap(log, f"{stem}.scrap", recipe, places if has_enough_days else with_tool)
                if recipe.rate:  # the time of a batch is the recipe's to say
                    self._rate(log, f"{stem}.rate", recipe, places if has_enough_hours else with_tool)

    def _rate(self, log: Log, key: str, row: RecipeSpec, places: Codes) -> None:
        """Of gross output, over the hours of running."""
        gross = np.where(np.isnan(log.scrap[places]), log.good[places] / (1 - row.scrap), log.gross[places])
        is_timed = (log.hours[places] > 1e-3) | ((log.hours[places] == 0) & (gross > 1e-3))
        places, gross, hours = places[is_timed], gross[is_timed], log.hours[places][is_timed]
        if row.min_rate is not None and row.min_rate < row.full_rate:
            self.left_alone.append(
                LeftAlone(key, len(places), "with a min_rate, the machine may have been slowed by choice")
            )
        elif self._has_enough(key, len(places), FEWEST, "rows with hours") and gross.any():
            with np.errstate(divide="ignore"):
                speeds = gross / hours
            kept = self._without_outliers(key, log.rows, places, speeds, estimates.outliers(speeds) | (hours == 0))
            self._odd_rows.update(places[~kept].tolist())
            if self._has_enough(key, int(kept.sum()), 2, "rows that agree") and gross[kept].any():
                rate = self._fit(key, row.rate, estimates.ratio(gross[kept], hours[kept]), int(kept.sum()))
                self.settings |= {} if row.min_rate is None else {f"{key[:-4]}min_rate": rate}

    def _scrap(self, log: Log, key: str, row: RecipeSpec, places: Codes) -> None:
        """A day's rows count as one observation, since what goes wrong tends to last."""
        if np.isnan(log.scrap).all():
            return
        places = places[~np.isnan(log.scrap[places]) & (log.gross[places] > 0)]
        if len(places):
            shares = log.scrap[places] / log.gross[places]
            places = places[
                self._without_outliers(key, log.rows, places, shares, shares > np.median(shares) + ODD_SCRAP)
            ]
        days, codes = np.unique(log.rows.days["date"][places], return_inverse=True)
        if self._has_enough(key, len(days), FEWEST_BY_CHANCE, "days with scrap recorded"):
            found = estimates.ratio(*(np.bincount(codes, own[places]).astype(float) for own in (log.scrap, log.gross)))
            self._fit(key, row.scrap, Interval(*(min(max(0.0, end), 0.99) for end in found)), len(days))

    def _setups(self, log: Log, setups: list[Setup]) -> None:
        by_key = defaultdict[tuple[str, float], list[Setup]](list)
        for name, machine in self.spec.machines.items():
            if not self.scenario.machines[name].changeovers.by_attribute:
                by_key |= {
                    (self.scenario.setting_for("machines", name, "makes", item, "setup_hours"), own.setup_hours): []
                    for item, own in machine.makes.items()
                }
        for setup in setups if not self.scenario.period_rule.whole_periods else ():
            if found := self._setup_key(setup):
                by_key[found].append(setup)
        for (key, was), own in by_key.items():
            if self._has_enough(key, len(own), FEWEST, "setups with hours"):
                hours, places = np.array([setup.hours for setup in own]), np.array([setup.place for setup in own])
                kept = self._without_outliers(key, log.rows, places, hours, estimates.outliers(hours))
                self._fit(key, was, estimates.mean(hours[kept]), int(kept.sum()))

    def _setup_key(self, setup: Setup) -> tuple[str, float] | None:
        """The one figure of the scenario that gives this setup's hours, with its value. None if several do."""
        scenario, machine = self.scenario, self.spec.machines[setup.machine]
        if setup.item not in machine.makes or setup.before not in (None, *machine.makes):
            return None

        def value(item: str | None, attribute: str | None) -> str:
            return "idle" if item is None else scenario.product(item).attributes[attribute] if attribute else item

        rows = enumerate(machine.changeovers, 1)
        found = [
            (n, r)
            for n, r in rows
            if (r.source, r.to) == (value(setup.before, r.attribute), value(setup.item, r.attribute))
        ]
        found = [(number, row) for number, row in found if not row.attribute] or found
        if not found and not any(row.attribute for row in machine.changeovers):
            key = scenario.setting_for("machines", setup.machine, "makes", setup.item, "setup_hours")
            return key, machine.makes[setup.item].setup_hours
        return (
            (f"machines.{setup.machine}.changeovers.{found[0][0]}.hours", found[0][1].hours)
            if len(found) == 1
            else None
        )

    def _breakdowns(self, log: Log, stops: Columns) -> None:
        span = self._periods_with_stops_logged(log, stops)
        for name, machine in self.spec.machines.items():
            own = stops[stops.has("machine", name)]
            places, hours = _repairs(own)
            stem, was = f"machines.{name}.breakdowns", machine.breakdowns
            if not self._has_enough(stem, len(hours), FEWEST_BY_CHANCE, "stops"):
                continue
            kept = self._without_outliers(
                f"{stem}.mean_repair_hours", own, places, hours, estimates.outliers(hours, only_high=True)
            )
            between = estimates.between_events(len(hours), self._hours_at_risk(name, span, hours[kept]))
            self._fit(f"{stem}.mean_hours_between", was.mean_hours_between if was else None, between, len(hours))
            hours = hours[kept]
            is_usual = len(hours) < FEWEST_FOR_SHAPE or estimates.is_exponential(hours)
            found = (
                estimates.between_events(len(hours), float(hours.sum()), True) if is_usual else estimates.mean(hours)
            )
            self._fit(f"{stem}.mean_repair_hours", was.mean_repair_hours if was else None, found, len(hours))
            if not is_usual or (was and was.repairs):
                parts = np.array_split(np.sort(hours), min(len(hours), KEPT_REPAIRS))
                self.settings[f"{stem}.repairs"] = (
                    None if is_usual else [_rounded(float(part.mean()), 3) for part in parts]
                )

    def _periods_with_stops_logged(self, log: Log, stops: Columns) -> range:
        """From the first row of the records to the last, less an end that is too long without stops to be chance."""
        stopped = periods_of(self.scenario, stops.days["date"])
        periods = np.concatenate([log.periods, stopped])
        whole = range(int(periods.min()), int(periods.max()) + 1)
        if not len(stopped):
            return whole
        first, end = int(stopped.min()), int(stopped.max()) + 1

        def is_unlogged(empty: int) -> bool:
            return bool((1 - empty / len(whole)) ** len(np.unique(stopped)) < BY_NO_CHANCE)

        start = first if is_unlogged(first - whole.start) else whole.start
        span = range(start, end if is_unlogged(whole.stop - end) else whole.stop)
        if span != whole:
            ends = (sentences.when(self.scenario, period) for period in (span[0], span[-1]))
            empty = sentences.periods_of(self.scenario, len(whole) - len(span))
            what = f"there is no stop in {empty} of the production log. Breakdowns are fitted from {' to '.join(ends)}."
            self.notices.append(stops.where.says(what))
        return span

    def _hours_at_risk(self, machine: str, span: range, repairs: Figures) -> float:
        """Working hours, less those that repairs took. One that begins late in a period runs on into the hours off."""
        scenario = self.scenario
        there = [scenario.capacity(machine, period if scenario.dates and period >= 1 else 1) for period in span]
        working, length = max(there), scenario.length(1)
        if not working:
            return 0.001
        within = np.minimum(repairs % length, working)
        taken = repairs // length * working + (within if working >= length else within * (1 - within / working / 2))
        return max(sum(there) - float(taken.sum()), 0.05 * sum(there))

    def _suppliers(self, rows: Columns) -> None:
        for name, item in self.spec.items.items():
            of_item = rows[rows.has("item", name)]
            if item.supplier:
                self._supplier(self.scenario.setting_for("items", name, "supplier"), item.supplier, of_item)
            for place, supplier in enumerate(item.suppliers):
                stem = self.scenario.setting_for("items", name, "suppliers", place)
                self._supplier(stem, supplier, of_item[of_item.has("supplier", supplier.name or "")])

    def _supplier(self, stem: str, supplier: SupplierSpec, rows: Columns) -> None:
        """Fit one supplier's lead time for an item, and how often and by how much it is late."""
        if not self._has_enough(f"{stem}.lead_time", len(rows), FEWEST_BY_CHANCE, "deliveries"):
            return
        waits = self._waits(rows, supplier.working_days)
        are_odd = waits > 4 * np.median(waits) + 4
        waits = waits[self._without_outliers(f"{stem}.lead_time", rows, np.arange(len(rows)), waits, are_odd)]
        times = Counter(waits.astype(int).tolist())
        lead = min((wait for wait in times if times[wait] >= ON_TIME * len(waits)), default=int(np.median(waits)))
        self._fit(f"{stem}.lead_time", supplier.lead_time, Interval(lead, min(times), lead), len(waits))
        delays, was = waits[waits > lead] - lead, supplier.late
        if len(delays) or was:
            chance = share_interval(len(delays), len(waits))
            self._fit(f"{stem}.late.chance", was.chance if was else None, chance, len(waits))
        if len(delays):
            ends = estimates.mean(delays)[1:] if len(delays) > 1 else (delays[0],) * 2
            found = Interval(round(float(delays.mean())), max(1, math.floor(ends[0] + 1e-9)), math.ceil(ends[1] - 1e-9))
            self._fit(f"{stem}.late.periods", was.periods if was else None, found, len(delays))

    def _waits(self, rows: Columns, working_days: list[str] | None) -> Figures:
        """In periods, or in the supplier's working days where those count."""
        ordered, arrived = rows.days["ordered"], rows.days["arrived"]
        if not working_days or not self.scenario.dates or self.scenario.dates.period != "day":
            return (periods_of(self.scenario, arrived) - periods_of(self.scenario, ordered)).astype(float)
        spans = ((date.fromordinal(first), last - first) for first, last in zip(ordered.tolist(), arrived.tolist()))
        days = ([day + timedelta(step + 1) for step in range(count)] for day, count in spans)
        return np.array([sum(is_working(day, working_days, self.spec.closed) for day in own) for own in days], float)


def _rows_by_tool(log: Log) -> dict[str, Codes]:
    """Return the places of the rows that name each tool. Only the log tells a tool, which sets a rate, from a crew."""
    rows = log.rows
    if "tool" not in rows.codes:
        return {}
    return {rows.texts["tool"][code]: places for code, places in groups(rows.codes["tool"], ~log.is_outage)}


def _repairs(stops: Columns) -> tuple[Codes, Figures]:
    """One machine's, each with the place of its row. A run's own table cuts one at each period's end."""
    if "hours" in stops.figures:
        places = np.flatnonzero(stops.figures["hours"] > 0)
        return places, stops.figures["hours"][places]
    starts, ends = stops.figure("start"), stops.figure("end")
    places = np.flatnonzero(np.abs(starts - np.roll(ends, 1)) > 1e-6)
    return places, np.add.reduceat(ends - starts, places) if len(places) else np.zeros(0)


def _rounded(value: float, digits: int, way: Any = round) -> float:
    if not value:
        return 0.0
    step = 10.0 ** (math.floor(math.log10(abs(value))) + 1 - digits)
    return float(f"{way(value / step) * step:.{digits}g}")
