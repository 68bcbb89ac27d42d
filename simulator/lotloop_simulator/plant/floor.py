"""What all machines share in a period, and what they have done in it."""

from __future__ import annotations

from collections import defaultdict
from dataclasses import dataclass, field

import simpy

from lotloop_planner.model.plan import Operation
from lotloop_planner.model.ramps import Ramp
from lotloop_simulator.plant.disturbances import Disturbances


@dataclass
class Tally:
    """What the machines did in a period."""

    operations: list[Operation] = field(default_factory=list)
    made: defaultdict[str, float] = field(default_factory=lambda: defaultdict(float))
    begun: defaultdict[str, float] = field(default_factory=lambda: defaultdict(float))  # of the runs under way
    released: defaultdict[str, float] = field(default_factory=lambda: defaultdict(float))
    consumed: defaultdict[str, float] = field(default_factory=lambda: defaultdict(float))
    on_hold: defaultdict[str, list[Ramp]] = field(default_factory=lambda: defaultdict(list))  # the hours of releases
    setup_cost: float = 0.0
    production_cost: float = 0.0


@dataclass
class Floor:
    """What all machines share in a period."""

    env: simpy.Environment
    disturbances: Disturbances
    period: int
    start: float
    end: float
    allowance: dict[str, float]  # how much of a component may be drawn; without an entry, any amount
    room: dict[str, float]  # how much of an item may be made, likewise
    tally: Tally = field(default_factory=Tally)
