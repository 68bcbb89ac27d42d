"""Everything that one cycle hands to the next. It is plain data, and the daemon stores it as it is."""

from __future__ import annotations

from dataclasses import dataclass, field, replace
from typing import Annotated

from pydantic import Field

from lotloop_planner.model.plan import Operation, Plan
from lotloop_simulator.chance import Chance
from lotloop_simulator.demand.forecast import trained
from lotloop_simulator.demand.forecasters import Memory
from lotloop_simulator.plant.state import Plant
from lotloop_simulator.scenario.model import Scenario


@dataclass(frozen=True)
class IssuedPlan:
    """A plan on the run's own clock."""

    made_in: int
    through: int  # its last period
    plan: Plan
    frozen_until: dict[str, float]  # by machine, the hour from which the planner was free
    fallback: bool = False  # the engine gave no plan that keeps every rule
    overdue: tuple[Operation, ...] = ()  # beyond the horizon: look-ahead, or frozen work that slipped
    rejected: int = 0  # plans that failed the judge on the way to this one


@dataclass
class State:
    chance: Chance
    plant: Plant
    memories: dict[str, Memory]
    issued: Annotated[IssuedPlan | None, Field(alias="standing")] = None  # the alias is its key in a daemon's store
    rush: dict[str, dict[int, float]] = field(default_factory=dict)  # orders on top of demand, by item and period

    @classmethod
    def opening(cls, scenario: Scenario, replication: int = 0) -> State:
        chance = Chance(scenario.spec.seed, replication)
        memories = {name: trained(scenario, chance, name) for name in scenario.spec.items}
        return cls(chance, Plant.opening(scenario), memories)

    def copy(self) -> State:
        rush = {name: dict(orders) for name, orders in self.rush.items()}
        return replace(self, plant=self.plant.copy(), memories=dict(self.memories), rush=rush)
