"""What the real plant did, as figures and in words."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import timedelta
from functools import cached_property
from typing import Any, NamedTuple

from lotloop.errors import listed
from lotloop.files.scenario import Scenario
from lotloop.reports import sentences
from lotloop.reports.page import Section
from lotloop.reports.record import Record
from lotloop.reports.tables import Table
from lotloop_planner.model.rounding import tolerance
from lotloop_simulator.scenario.calendar import Dates

OF_PLANNING = ("engines", "methods", "fallbacks", "rejected_plans", "planned_shortages", "cycles")  # in a run's summary


class Count(NamedTuple):
    period: int  # 0 for the opening stock
    item: str
    counted: float
    booked: float


@dataclass(frozen=True)
class Actual:
    record: Record
    adherence: float | None
    counts: Sequence[Count]
    scrap: float | None  # a share of gross output, where it is recorded
    tool_changes: int | None
    notices: tuple[str, ...]

    @property
    def has_plans(self) -> bool:
        """Return whether any published plan can be compared with the one before it."""
        return any(cycle.churn for cycle in self.record.cycles)

    @property
    def covered(self) -> range:
        return range(self.record.periods[0].number, self.record.periods[-1].number + 1)

    def covered_part(self, periods: range) -> range:
        """Return those of these periods that the log covers."""
        return range(max(periods.start, self.covered.start), min(periods.stop, self.covered.stop))

    @cached_property
    def counts_table(self) -> Table:
        rows = [(*count, round(count.counted - count.booked, 6)) for count in self.counts]
        return Table((*Count._fields, "difference"), rows).dated(self.record.scenario.dates)

    def summary(self) -> dict[str, Any]:
        record = self.record
        data = {key: own for key, own in record.totals.summary(record.scenario).items() if key not in OF_PLANNING}
        data |= {} if self.has_plans else {"nervousness": dict.fromkeys(data["nervousness"])}
        setups = sum(op.kind == "setup" and op.completes for op in record.operations)
        data |= {"adherence": self.adherence, "plans": len(record.issued_plans), "setups": setups}
        data |= {"tool_changes": self.tool_changes, "scrap": self.scrap, "loads": record.loads}
        data |= {
            "estimated_loads": record.estimated_loads,
            "covered": covered_data(record.scenario.dates, self.covered),
        }
        return data | {"counts": self.counts_table.records(), "notices": list(self.notices)}


def covered_data(dates: Dates | None, periods: range) -> dict[str, Any]:
    """Return the first and the last of these periods, and their days, for JSON."""
    assert dates
    return {
        "first_period": periods[0],
        "last_period": periods[-1],
        "from": dates.first_day(periods.start).isoformat(),
        "to": (dates.first_day(periods.stop) - timedelta(1)).isoformat(),
    }


def as_estimate(section: Section, actual: Actual) -> Section:
    """Title a section about hours as an estimate, if the log does not give them all."""
    if not actual.record.untimed:
        return section
    machines = listed(actual.record.estimated_loads, 6)
    source = f"Hours that the log lacks for {machines} are worked out from the scenario's rates, and are not measured."
    return section._replace(title=f"{section.title}, as estimated", text=f"{source} {section.text}")


def _unknown_hours(scenario: Scenario, record: Record) -> list[str]:
    if not record.untimed:
        return []
    machines = record.estimated_loads
    pays_overtime = any(scenario.machines[name].overtime_cost for name in machines)
    overtime = ", and only the hours that it has count towards overtime" if pays_overtime else ""
    mend = "Add hours to every row, or give the log's row_hours."
    return [f"The log lacks hours for {listed(machines, 6)}, so that load is not known{overtime}. {mend}"]


def actual_answer(scenario: Scenario, actual: Actual) -> list[str]:
    """Return what is said of the real plant, after what is said of any run."""
    said = _unknown_hours(scenario, actual.record)
    if actual.adherence is not None:
        said.append(f"What was made agrees with the latest plan to {actual.adherence:.0%}.")
    facts = [] if actual.scrap is None else [f"{actual.scrap:.2%} of output was scrapped"]
    facts += (
        [] if actual.tool_changes is None else [f"tools were changed {sentences.count(actual.tool_changes, 'time')}"]
    )
    said += [f"{listed(facts)[0].upper()}{listed(facts)[1:]}."] if facts else []
    apart = defaultdict[str, float](float)
    differing = [own for own in actual.counts if abs(own.counted - own.booked) > 1e3 * tolerance(own.booked)]
    for count in differing:
        apart[count.item] += count.counted - count.booked
    if differing:
        worst = sorted(apart, key=lambda name: -abs(apart[name]))
        named = listed(
            (f"{sentences.number(abs(apart[n]))} {'more' if apart[n] > 0 else 'less'} of {n}" for n in worst), 3
        )
        counts = sentences.count(len(actual.counts), "count")
        said.append(f"{len(differing)} of {counts} disagreed with the books, and found {named}.")
    elif actual.counts:
        said.append("Every count agreed with the books.")
    return said


def actual_sections(actual: Actual) -> list[Section]:
    return [
        Section("Counts against the books", "Each count has corrected them.", table=actual.counts_table),
        notes_on_records(actual.notices),
    ]


def notes_on_records(notices: Sequence[str]) -> Section:
    return Section("Notes on the records", table=Table(("to look into",), [(notice,) for notice in notices]))
