"""Everything that one cycle hands to the next. It is plain data, and the daemon stores it as it is."""

from __future__ import annotations

from dataclasses import dataclass, field, replace

from planner.plan import Operation, Plan
from simulator.chance import Chance
from simulator.demand.forecast import Memory, trained
from simulator.plant.state import Plant
from simulator.scenario.model import Scenario


@dataclass(frozen=True)
class Standing:
    """A plan on the run's own clock."""

    made_in: int
    through: int  # its last period
    plan: Plan
    frozen_until: dict[str, float]  # by machine, the hour from which the planner was free
    fallback: bool = False  # the engine gave no plan that keeps every rule
    overdue: tuple[Operation, ...] = ()  # frozen work that a repair has pushed beyond the horizon


@dataclass
class State:
    chance: Chance
    plant: Plant
    memories: dict[str, Memory]
    standing: Standing | None = None
    rush: dict[str, dict[int, float]] = field(default_factory=dict)  # orders on top of demand, by item and period

    @classmethod
    def opening(cls, scenario: Scenario, replication: int = 0) -> State:
        memories = {name: trained(scenario, name) for name in scenario.spec.items}
        return cls(Chance(scenario.spec.seed, replication), Plant.opening(scenario), memories)

    def copy(self) -> State:
        rush = {name: dict(orders) for name, orders in self.rush.items()}
        return replace(self, plant=self.plant.copy(), memories=dict(self.memories), rush=rush)
