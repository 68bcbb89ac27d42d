"""What the real plant did, as figures and in words."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

from lotloop.errors import listed
from lotloop.files.scenario import Scenario
from lotloop.reports import sentences
from lotloop.reports.page import Section
from lotloop.reports.record import Record
from lotloop.reports.tables import Table
from lotloop_planner.model.problem import tolerance
from lotloop_simulator.demand.forecast import starts_without_a_past
from lotloop_simulator.rolling.measures import Totals, rounded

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
        return len(self.record.issued_plans) > 1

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
        return data | {"counts": self.counts_table.records(), "notices": list(self.notices)}

    def after(self, warm_up: int) -> dict[str, float | None]:
        """What a study measures, over the same periods."""
        totals = Totals()
        for cycle in self.record.cycles:
            totals.add(cycle, warm_up)
        nervousness = totals.churn["quantity"].ratio if self.has_plans else None
        return {
            "net_cost": rounded(totals.net_cost),
            "fill_rate": totals.fill_rate,
            "nervousness": nervousness,
            "notices": len(self.notices),
        }


def actual_answer(scenario: Scenario, actual: Actual) -> list[str]:
    """After what is said of any run."""
    said = []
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


def rival_sentence(scenario: Scenario, real: dict[str, Any], is_same_demand: bool = True) -> str:
    """`real` is as `Actual.after` gives it."""
    steady = "" if real["nervousness"] is None else f", with nervousness of {real['nervousness']:.1%}"
    where = "On the same demand" if is_same_demand else "On the demand as it really came"
    cost = sentences.rough(real["net_cost"], scenario)
    said = f"{where}, the real plant had a net cost of {cost} and served {real['fill_rate']:.1%} on time{steady}."
    if real["notices"]:
        said += f" Its records have {sentences.count(real['notices'], 'notice')}, which measure lists."
    if any(starts_without_a_past(scenario, name) for name in scenario.spec.items):
        said += " The simulated planner started with no past to forecast from, which is unfair: set history.warm_up."
    return said


def rival_row(summary: dict[str, Any]) -> list[tuple[str, ...]]:
    """For a study's table, if it has records."""
    if not (real := summary.get("actual_as_measured")):
        return []
    steady = "" if real["nervousness"] is None else f"{real['nervousness']:.1%}"
    return [("The real plant", sentences.rough(real["net_cost"]), f"{real['fill_rate']:.1%}", steady)]
