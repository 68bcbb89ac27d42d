"""Cost, service and nervousness, kept as sums so that any stretch of a run can be measured."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from lotloop_planner.model.plan import Cost, Operation
from lotloop_simulator.plant.period import Period
from lotloop_simulator.rolling.accuracy import Accuracy, bias, mase
from lotloop_simulator.rolling.state import IssuedPlan

KINDS = ("quantity", "setup", "weighted")


class Planned(NamedTuple):
    """By item and period, summed over machines."""

    quantity: dict[tuple[str, int], float]
    setups: dict[tuple[str, int], float]


class Churn(NamedTuple):
    """The two sums of one nervousness measure."""

    changed: float = 0.0
    compared: float = 0.0

    @property
    def ratio(self) -> float:
        return self.changed / self.compared if self.compared else 0.0


def planned(operations: Iterable[Operation]) -> Planned:
    found = Planned(defaultdict(float), defaultdict(float))
    for op in operations:
        if op.kind == "run":
            found.quantity[op.item, op.period] += op.quantity
        elif op.kind == "setup" and op.completes:
            found.setups[op.item, op.period] += 1
    return found


def churn(old: IssuedPlan, new: IssuedPlan) -> dict[str, Churn]:
    before, after = planned(old.plan.operations), planned(new.plan.operations)
    shared = range(new.made_in, min(old.through, new.through) + 1)

    def measure(was: dict[tuple[str, int], float], now: dict[tuple[str, int], float], weighted: bool) -> Churn:
        changed = compared = 0.0
        for key in (key for key in {**was, **now} if key[1] in shared):
            one, other = was.get(key, 0.0), now.get(key, 0.0)
            weight = 1 / (key[1] - new.made_in + 1) if weighted else 1.0
            changed += weight * abs(one - other) if abs(one - other) > 1e-9 * (one + other) else 0.0
            compared += weight * (one + other)
        return Churn(changed, compared)

    return {
        "quantity": measure(before.quantity, after.quantity, False),
        "setup": measure(before.setups, after.setups, False),
        "weighted": measure(before.quantity, after.quantity, True),
    }


class Cycle(NamedTuple):
    """What happened from one replan to the next."""

    issued: IssuedPlan | None  # the plan made at its start; None if the plant went on with the last one
    churn: dict[str, Churn]
    periods: list[Period]
    seconds: float = 0.0  # spent planning
    forecasts: Sequence[Mapping[str, tuple[float, float]]] = ()  # by period and item, each with the demand that came


@dataclass
class Totals:
    periods: int = 0
    cycles: int = 0
    fallbacks: int = 0
    rejected: int = 0
    cost: Cost = field(default_factory=Cost)
    churn: dict[str, Churn] = field(default_factory=lambda: dict.fromkeys(KINDS, Churn()))
    demand: dict[str, float] = field(default_factory=dict)
    served: dict[str, float] = field(default_factory=dict)
    ready: int = 0  # item-periods that ended with nothing short
    causes: dict[str, int] = field(default_factory=dict)  # of the shortages that plans foresaw
    engines: dict[str, dict[str, int]] = field(default_factory=dict)  # replans, by engine and status
    accuracy: dict[str, Accuracy] = field(default_factory=dict)
    wasted: dict[str, float] = field(default_factory=dict)
    stock_change: float = 0.0

    def add(self, cycle: Cycle, warm_up: int = 0) -> None:
        if cycle.issued and cycle.issued.made_in > warm_up:
            plan = cycle.issued.plan
            self.cycles, self.fallbacks = self.cycles + 1, self.fallbacks + cycle.issued.fallback
            self.rejected += cycle.issued.rejected
            counts = self.engines.setdefault(plan.engine, {})
            counts[plan.status] = counts.get(plan.status, 0) + 1
            for shortage in plan.shortages:
                self.causes[shortage.cause] = self.causes.get(shortage.cause, 0) + 1
            for kind, (changed, compared) in cycle.churn.items():
                self.churn[kind] = Churn(self.churn[kind].changed + changed, self.churn[kind].compared + compared)
        for period in (period for period in cycle.periods if period.number > warm_up):
            self.periods, self.cost = self.periods + 1, self.cost.plus(period.cost)
            self.stock_change += period.stock_change
            for row in period.items:
                self.demand[row.item] = self.demand.get(row.item, 0.0) + row.demand
                self.served[row.item] = self.served.get(row.item, 0.0) + row.served_on_time
                if row.wasted:
                    self.wasted[row.item] = self.wasted.get(row.item, 0.0) + row.wasted
                self.ready += not (row.backlog or row.lost)
        for period, forecasts in zip(cycle.periods, cycle.forecasts):
            for name, pair in forecasts.items() if period.number > warm_up else ():
                self.accuracy[name] = self.accuracy.get(name, Accuracy()).after(*pair)

    @property
    def net_cost(self) -> float:
        return self.cost.total - round(self.stock_change, 6)

    @property
    def fill_rate(self) -> float:
        return sum(self.served.values()) / asked if (asked := sum(self.demand.values())) else 1.0

    def summary(self) -> dict[str, Any]:
        ready_rate = self.ready / (self.periods * len(self.demand)) if self.periods else 1.0
        return {
            "periods": self.periods,
            "cycles": self.cycles,
            "cost": cost_data(self.cost),
            "stock_change": rounded(round(self.stock_change, 6)),
            "net_cost": rounded(self.net_cost),
            "service": {"fill_rate": self.fill_rate, "ready_rate": ready_rate},
            "nervousness": {kind: sums.ratio for kind, sums in self.churn.items()},
            "forecast": {"bias": bias(self.accuracy.values()), "mase": mase(self.accuracy.values())},
            "engines": {engine: sum(counts.values()) for engine, counts in self.engines.items()},
            "fallbacks": self.fallbacks,
            "rejected_plans": self.rejected,
            "planned_shortages": dict(sorted(self.causes.items())),
        }


def cost_data(cost: Cost) -> dict[str, float]:
    return {kind: rounded(amount) for kind, amount in {"total": cost.total, **cost._asdict()}.items()}


def rounded(number: float) -> float:
    """Without the last digits, which are only rounding error."""
    return float(f"{round(number, 9):.13g}") + 0.0
