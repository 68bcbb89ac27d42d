"""What the machines of a simulated plant, or of a real one, did in a period."""

from __future__ import annotations

from collections import defaultdict
from dataclasses import dataclass, field

from lotloop_planner.model.plan import Operation
from lotloop_planner.model.process import Postings
from lotloop_planner.model.ramps import Ramp


def _by_item() -> defaultdict[str, float]:
    return defaultdict(float)


@dataclass
class Tally:
    """A period's operations, with their movements of goods and their cost."""

    operations: list[Operation] = field(default_factory=list)
    made: defaultdict[str, float] = field(default_factory=_by_item)
    released: defaultdict[str, float] = field(default_factory=_by_item)
    consumed: defaultdict[str, float] = field(default_factory=_by_item)
    on_hold: defaultdict[str, list[Ramp]] = field(default_factory=lambda: defaultdict(list))  # the hours of releases
    drawn: defaultdict[str, list[Ramp]] = field(default_factory=lambda: defaultdict(list))  # and those of draws
    setup_cost: float = 0.0
    production_cost: float = 0.0

    def post_draws(self, postings: Postings, quantity: float) -> None:
        """Take the inputs for this quantity of a process. A negative one gives them back."""
        for name, units in postings.draws.items():
            self.consumed[name] += units * quantity

    def post_yields(self, postings: Postings, made: float, released: float) -> None:
        """Add the outputs of what a process has made, and of what its machine has let go of."""
        for name, units in postings.yields.items():
            self.made[name] += units * made
            self.released[name] += units * released
