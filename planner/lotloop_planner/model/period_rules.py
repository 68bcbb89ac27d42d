"""What each model lets a period hold. Nothing else knows a model by its name."""

from __future__ import annotations

from typing import Literal, NamedTuple

Model = Literal["dlsp", "cslp", "plsp", "clsp", "clspl", "clsd", "glsp"]


class PeriodRule(NamedTuple):
    changes: Literal["one", "one_for_each_item", "slots"]  # how many setups a period may hold
    one_item: bool = False  # only one item runs in a period
    whole_periods: bool = False  # a run fills its period, and a setup takes whole periods
    counts_stops: bool = False  # a stop, and an outage's start and end, are changes too
    resets: bool = False  # every period starts from idle, so no setup carries over
    takes_changeovers: bool = True  # a setup may depend on the item before it

    @property
    def is_small_bucket(self) -> bool:
        return self.changes == "one"

    @property
    def once_each(self) -> bool:
        return self.changes == "one_for_each_item"

    @property
    def takes_slots(self) -> bool:
        return self.changes == "slots"


PERIOD_RULES: dict[Model, PeriodRule] = {
    "dlsp": PeriodRule("one", one_item=True, whole_periods=True),
    "cslp": PeriodRule("one", one_item=True),
    "plsp": PeriodRule("one", counts_stops=True),
    "clsp": PeriodRule("one_for_each_item", resets=True),
    "clspl": PeriodRule("one_for_each_item", takes_changeovers=False),
    "clsd": PeriodRule("one_for_each_item"),
    "glsp": PeriodRule("slots"),
}
