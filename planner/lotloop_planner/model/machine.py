"""A machine: its hours, the processes that it can run, and what it is doing as planning starts."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal, NamedTuple

from lotloop_planner.model.changeovers import Changeovers
from lotloop_planner.model.plan import Operation
from lotloop_planner.model.process import Mode, Needs
from lotloop_planner.model.shifts import Timetable
from lotloop_planner.model.stock_point import Series

IdleRule = Literal["keep_setup", "lose_setup", "forbidden"]

SHORTEST_STOP = 1e-3  # a planned stop lasts this long at least, so that it can be told from none


@dataclass(frozen=True)
class Outage:
    """A planned stop, which lies somewhere within its window."""

    name: str
    hours: float
    earliest: float
    latest: float

    @property
    def latest_start(self) -> float:
        return self.latest - self.hours


@dataclass(frozen=True)
class Lot:
    """The lot that a machine is set up for."""

    number: int = 0
    stage: Literal["ready", "under_way", "closed"] = "ready"  # a ready lot may stay empty whatever its rules
    quantity: float = 0.0
    hours: float = 0.0
    waiting: float = 0.0
    last_period: int = 1  # where its output is released if it runs no more
    batch: float = 0.0  # the size of the batch of a fixed time that is in the machine, and the hours that it has had
    batch_hours: float = 0.0


class Cleaning(NamedTuple):
    """A clean is due after at most so many hours of running, whatever was made. It keeps the setup."""

    every_hours: float
    hours: float
    cost: float


class FirmLot(NamedTuple):
    """At least this quantity is to be made in this period, or by its end if it is a running total."""

    item: str
    period: int
    quantity: float
    is_running_total: bool = False  # of released work orders. Any other is a lot that a planner has pinned

    @property
    def periods(self) -> range:
        """Return the periods whose runs count towards it."""
        return range(1 if self.is_running_total else self.period, self.period + 1)


@dataclass(frozen=True)
class Machine:
    """A machine runs one process at a time, and needs a setup for each lot."""

    name: str
    capacity: Series
    makes: Mapping[str, Mode]  # by process
    changeovers: Changeovers
    idle: IdleRule = "keep_setup"
    outages: tuple[Outage, ...] = ()
    overtime: Series = ()  # hours that may follow the capacity; empty for none
    overtime_cost: float = 0.0
    needs: Needs = ()  # while it sets up or runs
    setup_needs: Needs = ()  # while it sets up
    cleaning: Cleaning | None = None
    firm: tuple[FirmLot, ...] = ()
    timetables: tuple[Timetable, ...] = ()  # by period, if it has shifts

    # How it stands as planning starts
    setup: str | None = None
    lot: Lot = Lot()
    opens: float = 0.0  # later than 0, if planning starts within a period
    down_until: float = 0.0  # the end of a repair, or else the hour at which it opens
    since_cleaning: float = 0.0  # hours of running
    was_running: bool = False  # when its working hours last ended, so that its lot was cut short

    # Its frozen zone
    free_from: float = 0.0  # new work starts no earlier
    frozen: tuple[Operation, ...] = ()  # what it does until then
    ends_frozen_lot: bool = False  # the last frozen lot may not grow
    slipped: bool = False  # frozen work ran late, so it does not count against the period's rule
    shared: tuple[Operation, ...] = ()  # frozen work that does count, once it is folded in

    @property
    def most_hours(self) -> Series:
        """Return the hours of each period, with all the overtime."""
        if not self.overtime:
            return self.capacity
        return tuple(usual + extra for usual, extra in zip(self.capacity, self.overtime))

    @property
    def is_under_repair(self) -> bool:
        return self.down_until > self.opens

    @property
    def resources(self) -> set[str]:
        """Return the names of all the crews and tools that it ever needs."""
        all_needs = (self.needs, self.setup_needs, *(mode.needs for mode in self.makes.values()))
        return {name for needs in all_needs for name, _ in needs}

    def running_cost(self, process: str) -> float:
        """Return what a unit of a process costs to make, with its share of the cleans that its hours bring on."""
        mode = self.makes[process]
        if not self.cleaning:
            return mode.unit_cost
        return mode.unit_cost + self.cleaning.cost / self.cleaning.every_hours / mode.rate

    @property
    def needs_the_clock(self) -> bool:
        """Return whether it has a rule that cannot be kept by periods: a batch of a fixed time, or cleaning."""
        return self.cleaning is not None or any(mode.batch_hours for mode in self.makes.values())

    def most_output(self, process: str) -> float:
        """Return the units that it could make over the horizon, if it ran nothing else."""
        return self.makes[process].rate * sum(self.most_hours)
