"""Cost, service and nervousness, kept as sums so that any stretch of a run can be measured."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from lotloop_planner.model.plan import Cost, Plan
from lotloop_planner.model.process import Process
from lotloop_simulator.plant.period import Period
from lotloop_simulator.rolling.accuracy import Accuracy, bias, mase
from lotloop_simulator.rolling.batch_means import BatchMeans
from lotloop_simulator.rolling.state import IssuedPlan, State
from lotloop_simulator.scenario.model import Scenario

KINDS = ("quantity", "setup", "weighted", "sequence", "purchases", "transfers")
ByItemAndPeriod = Mapping[tuple[str, int], float]
MONEY_DECIMALS = 6  # of a sum that is taken from the cost, so that its rounding error does not show in what is left


class Planned(NamedTuple):
    """What nervousness compares. The last part of each key is a period."""

    quantity: dict[tuple[str, int], float]  # by process, summed over machines
    setups: dict[tuple[str, int], float]
    changeovers: dict[tuple[str, str | None, str, int], float]  # by machine, and the items from and to
    purchases: dict[tuple[str, str, int], float]  # by item, supplier and period of arrival
    transfers: dict[tuple[str, str, int], float]  # and by lane


class Churn(NamedTuple):
    """The two sums of one nervousness measure."""

    changed: float = 0.0
    compared: float = 0.0

    @property
    def ratio(self) -> float:
        return self.changed / self.compared if self.compared else 0.0


def planned(plan: Plan, ordered_in: range | None = None) -> Planned:
    """Return a plan's sums by period, with the purchases that are ordered in these periods, or else with all."""
    sums = Planned(defaultdict(float), defaultdict(float), defaultdict(float), defaultdict(float), defaultdict(float))
    for op in plan.operations:
        if op.kind == "run":
            sums.quantity[op.item, op.period] += op.quantity
        elif op.kind == "setup" and op.completes:
            sums.setups[op.item, op.period] += 1
            sums.changeovers[op.machine, op.after, op.item, op.period] += 1
    for purchase in plan.purchases:
        if purchase.kind != "disposal" and (ordered_in is None or purchase.ordered_in in ordered_in):
            orders = sums.transfers if purchase.origin else sums.purchases
            orders[purchase.item, purchase.supplier, purchase.period] += purchase.quantity
    return sums


def brought_in(plan: Plan, processes: Mapping[str, Process]) -> tuple[ByItemAndPeriod, ByItemAndPeriod]:
    """Return what a plan makes, and what arrives of its purchases and transfers."""
    sums = planned(plan)
    made, ordered = defaultdict[tuple[str, int], float](float), defaultdict[tuple[str, int], float](float)
    for (process, period), quantity in sums.quantity.items():
        for name, units in processes[process].outputs.items() if process in processes else ():
            made[name, period] += units * quantity
    for (name, _, period), quantity in (*sums.purchases.items(), *sums.transfers.items()):
        ordered[name, period] += quantity
    return made, ordered


def churn(old: IssuedPlan, new: IssuedPlan) -> dict[str, Churn]:
    """Return each kind of nervousness, over the periods that both plans cover."""
    shared = range(new.made_in, min(old.through, new.through) + 1)
    if not shared:
        return dict.fromkeys(KINDS, Churn())
    before = planned(old.plan, shared)
    after = planned(new.plan, shared)

    def evenly(period: int) -> float:
        return 1.0 if period in shared else 0.0

    def by_nearness(period: int) -> float:
        return 1 / (period - new.made_in + 1) if period in shared else 0.0

    return {
        "quantity": _compared(before.quantity, after.quantity, evenly),
        "setup": _compared(before.setups, after.setups, evenly),
        "weighted": _compared(before.quantity, after.quantity, by_nearness),
        "sequence": _compared(before.changeovers, after.changeovers, evenly),
        "purchases": _compared(before.purchases, after.purchases, lambda period: 1.0),
        "transfers": _compared(before.transfers, after.transfers, lambda period: 1.0),
    }


def _compared(before: Mapping[Any, float], after: Mapping[Any, float], weight_of: Callable[[int], float]) -> Churn:
    """Return how much two plans' figures differ, and how much they come to, each weighted by its period."""
    terms = [(weight_of(key[-1]), before.get(key, 0.0), after.get(key, 0.0)) for key in before.keys() | after.keys()]
    changed = math.fsum(weight * abs(old - new) for weight, old, new in terms if not math.isclose(old, new))
    compared = math.fsum(weight * (old + new) for weight, old, new in terms)
    return Churn(changed, compared)


class Cycle(NamedTuple):
    """What happened from one replan to the next."""

    issued: IssuedPlan | None  # the plan made at its start; None if the plant went on with the last one
    churn: dict[str, Churn]
    periods: list[Period]
    seconds: float = 0.0  # spent planning
    forecasts: Sequence[Mapping[str, tuple[float, float]]] = ()  # by period and item, each with the demand that came
    opening: State | None = None  # from which a simulated plant began it


@dataclass
class Totals:
    """The sums over the cycles of a run. A daemon stores them as they are."""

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
    methods: dict[str, int] = field(default_factory=dict)  # replans, by what really made the plan
    net_costs: BatchMeans = field(default_factory=BatchMeans)  # of single periods

    def __post_init__(self) -> None:
        # An older daemon's store lacks the newer kinds of nervousness, and the methods.
        self.churn = dict.fromkeys(KINDS, Churn()) | self.churn
        self.methods = self.methods or {engine: sum(counts.values()) for engine, counts in self.engines.items()}

    def add(self, cycle: Cycle, warm_up: int = 0) -> None:
        """Count a cycle in, but for what falls within the first `warm_up` periods."""
        if cycle.issued and cycle.issued.made_in > warm_up:
            self._add_replan(cycle.issued, cycle.churn)
        for period in cycle.periods:
            if period.number > warm_up:
                self._add_period(period)
        for period, forecasts in zip(cycle.periods, cycle.forecasts):
            if period.number > warm_up:
                self._add_forecasts(forecasts)

    def _add_replan(self, issued: IssuedPlan, nervousness: Mapping[str, Churn]) -> None:
        plan = issued.plan
        self.cycles += 1
        if issued.fallback:
            self.fallbacks += 1
        self.rejected += issued.rejected
        statuses = self.engines.setdefault(plan.engine, {})
        statuses[plan.status] = statuses.get(plan.status, 0) + 1
        method = method_of(plan)
        self.methods[method] = self.methods.get(method, 0) + 1
        for shortage in plan.shortages:
            self.causes[shortage.cause] = self.causes.get(shortage.cause, 0) + 1
        for kind, (changed, compared) in nervousness.items():
            so_far = self.churn[kind]
            self.churn[kind] = Churn(so_far.changed + changed, so_far.compared + compared)

    def _add_period(self, period: Period) -> None:
        self.periods += 1
        self.cost = self.cost.plus(period.cost)
        self.stock_change += period.stock_change
        self.net_costs.add(period.cost.total - period.stock_change)
        for row in period.items:
            self.demand[row.item] = self.demand.get(row.item, 0.0) + row.demand
            self.served[row.item] = self.served.get(row.item, 0.0) + row.served_on_time
            if row.wasted:
                self.wasted[row.item] = self.wasted.get(row.item, 0.0) + row.wasted
            if not row.backlog and not row.lost:
                self.ready += 1

    def _add_forecasts(self, forecasts: Mapping[str, tuple[float, float]]) -> None:
        for name, (forecast, demand) in forecasts.items():
            self.accuracy[name] = self.accuracy.get(name, Accuracy()).after(forecast, demand)

    @property
    def net_cost(self) -> float:
        """Return the cost, less the value that the stock has gained."""
        return self.cost.total - round(self.stock_change, MONEY_DECIMALS)

    @property
    def fill_rate(self) -> float:
        """Return the share of all demand that was served on time."""
        asked = math.fsum(self.demand.values())
        return math.fsum(self.served.values()) / asked if asked else 1.0

    @property
    def ready_rate(self) -> float:
        """Return the share of periods that ended with nothing short, among the items that had any demand."""
        short = self.periods * len(self.demand) - self.ready
        asked_for = self.periods * sum(quantity > 0 for quantity in self.demand.values())
        return max(0.0, 1 - short / asked_for) if asked_for else float(not short)

    def cost_per_period(self) -> dict[str, float | None]:
        """Return the mean net cost, with a 95% interval unless the run is too short for one."""
        mean = self.net_cost / max(1, self.periods)
        half_width = self.net_costs.half_width()
        if half_width is None:
            return {"mean": rounded(mean), "low": None, "high": None}
        low = max(mean - half_width, min(mean, 0.0))  # not below zero, unless the mean is
        return {"mean": rounded(mean), "low": rounded(low), "high": rounded(mean + half_width)}

    def unavoidable_cost(self, scenario: Scenario) -> float:
        """Return the cost of all the demand, at each item's cheapest unit cost or price."""
        return math.fsum(scenario.unit_values[name] * quantity for name, quantity in self.demand.items())

    def avoidable_cost(self, scenario: Scenario) -> float:
        return self.net_cost - round(self.unavoidable_cost(scenario), MONEY_DECIMALS)

    def summary(self, scenario: Scenario) -> dict[str, Any]:
        """Return the measures as results state them."""
        return {
            "periods": self.periods,
            "cycles": self.cycles,
            "cost": cost_data(self.cost),
            "stock_change": rounded(round(self.stock_change, MONEY_DECIMALS)),
            "net_cost": rounded(self.net_cost),
            "avoidable_cost": rounded(self.avoidable_cost(scenario)),
            "cost_per_period": self.cost_per_period(),
            "service": {"fill_rate": self.fill_rate, "ready_rate": self.ready_rate},
            "nervousness": {kind: sums.ratio for kind, sums in self.churn.items()},
            "forecast": {"bias": bias(self.accuracy.values()), "mase": mase(self.accuracy.values())},
            "engines": {engine: sum(counts.values()) for engine, counts in self.engines.items()},
            "methods": dict(sorted(self.methods.items())),
            "fallbacks": self.fallbacks,
            "rejected_plans": self.rejected,
            "planned_shortages": dict(sorted(self.causes.items())),
        }


def method_of(plan: Plan) -> str:
    """Return what really made the plan. One from an older daemon's store knows only its engine."""
    return plan.method or plan.engine


def cost_data(cost: Cost) -> dict[str, float]:
    """Return the total and each kind of cost, as results state them."""
    return {kind: rounded(amount) for kind, amount in {"total": cost.total, **cost._asdict()}.items()}


def rounded(number: float) -> float:
    """Return the number without its last digits, which are only rounding error."""
    return float(f"{round(number, 9):.13g}") + 0.0  # adding zero turns -0.0 into 0.0
