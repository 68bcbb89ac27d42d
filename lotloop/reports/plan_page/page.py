"""All that the page of a plan is drawn from."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from lotloop.files.scenario import Scenario
from lotloop.reports import sentences
from lotloop.reports.clock import clock_sections, plan_warning
from lotloop.reports.gantt import clock_data, gantt, repairs
from lotloop.reports.network import network_section
from lotloop.reports.orders import OrderBook, trips
from lotloop.reports.page import Data, as_file, heading, page, sections_data
from lotloop.reports.plan_page.stocks import items_data, purchases_data, suppliers_data
from lotloop.reports.plan_sentences import plan_answer, plan_figures
from lotloop.reports.week import OrderRisk, Risk, Week, act_by, is_urgent, told, week_answer
from lotloop_planner.model.edits import placed_lots
from lotloop_planner.model.lots import without_half_made_units
from lotloop_planner.model.plan import Plan
from lotloop_planner.model.problem import Problem


@dataclass(frozen=True)
class PlanPage:
    """The scenario's period 1 is the plan's first."""

    scenario: Scenario
    problem: Problem
    plan: Plan
    net_cost: float | None
    orders: OrderBook
    week: Week | None = None

    def html(self) -> str:
        """Return the page as a file. Where there is no plan, it only says why."""
        scenario, plan = self.scenario, self.plan
        if plan.cost is None:
            answer = [*self._answer(), *sentences.shortages(scenario, plan.shortages[:20])]
            return page(scenario, self._about(), answer, {}, [])
        return as_file({"kind": "plan", **self.data(), "sections": self.sections()})

    def _about(self) -> str:
        notes = () if self.week else sentences.in_the_past(self.scenario)
        return " Note: ".join([sentences.plan_scope(self.scenario, self.problem.periods), *notes])

    def _answer(self) -> list[str]:
        scenario, plan = self.scenario, self.plan
        return [
            *self.orders.sentence(),
            *plan_answer(scenario, plan, self.net_cost),
            *(week_answer(scenario, self.week) if self.week else ()),
            *plan_warning(scenario, self.problem, plan),
        ]

    def data(self) -> Data:
        """Return all but the further sections."""
        scenario, problem, plan, week = self.scenario, self.problem, self.plan, self.week
        assert plan.cost and self.net_cost is not None
        figures = plan_figures(plan.cost, self.net_cost)
        tiles = {name: sentences.money(amount, scenario) for name, amount in figures.items()}
        return {
            "heading": heading(scenario, self._about(), self._answer(), tiles),
            "currency": scenario.spec.currency,
            "clock": clock_data(scenario, self._periods),
            "now": scenario.first_hour(1),
            "replan_every": scenario.spec.rolling.replan_every,
            "schedule": self._schedule(),
            "items": items_data(scenario, without_half_made_units(problem), plan),
            "orders": list(self._orders()),
            "purchases": purchases_data(scenario, plan.purchases),
            "terms": suppliers_data(scenario),
            "shipments": [trip._asdict() for trip in trips(scenario, plan.operations)],
            "shortages": [shortage._asdict() for shortage in plan.shortages],
            "changes": list(self._changes(week)) if week and week.previous else None,
            "notices": list(week.notices) if week else [],
            "risks": risks_data(week.futures, week.risks, week.orders) if week and week.futures else None,
        }

    @property
    def _periods(self) -> range:
        return range(1, self.problem.periods + 1)

    def _schedule(self) -> Data | None:
        scenario, machines, week = self.scenario, self.problem.machines, self.week
        down = {name: machine.down_until for name, machine in machines.items() if machine.is_under_repair}
        frozen = {
            name: machine.free_from for name, machine in machines.items() if machine.free_from > machine.down_until
        }
        return gantt(
            scenario,
            self._periods,
            [*self.plan.operations, *repairs(scenario, down, self._periods)],
            lots=week.lots() if week else placed_lots(self.problem, self.plan.operations),
            pins=week.pins if week else (),
            frozen_until=frozen,
            now=scenario.first_hour(1),
        )

    def _orders(self) -> Iterator[Data]:
        """Yield each firm order with its chain. One that has no id, or another's, is known by its place too."""
        book, routings = self.orders, self.scenario.routings
        seen: set[str] = set()
        for place, (firm, outcome, hold_up) in enumerate(zip(book.orders, book.outcomes, book.hold_ups), 1):
            key = firm.row.id if firm.row.id and firm.row.id not in seen else f"{firm.row.id or ''} #{place}".strip()
            seen.add(key)
            chain = [
                {"item": routings.item_of(name), "step": routings.step_of(name), "source": kind, "quantity": quantity}
                | {"machine": machine, "lot": lot}
                for (name, kind, machine, lot), quantity in book.sources(firm).items()
            ]
            names = {"key": key, "customer": firm.row.customer, "item": firm.item, "quantity": firm.order.quantity}
            yield names | {"due": firm.order.due, **outcome._asdict(), "held_up": hold_up[1], "chain": chain}

    def _changes(self, week: Week) -> Iterator[Data]:
        scenario = self.scenario
        for change in sorted(week.changes, key=lambda change: act_by(scenario, change)):
            lot, day = change.lot, act_by(scenario, change)
            yield {
                "act_by": day if isinstance(day, int) else day.isoformat(),
                "is_urgent": is_urgent(scenario, change),
                "action": change.action,
                "item": scenario.routings.item_of(scenario.spec.product_of(change.item)),
                "step": scenario.routings.step_of(change.item),
                "machine": lot.machine,
                "supplier": None if lot.machine or lot.origin else lot.supplier or "",
                "told": told(scenario, change),
            }

    def sections(self) -> list[Data]:
        """Return what takes long to work out, and is seldom looked at."""
        scenario, plan = self.scenario, self.plan
        network = network_section(scenario, plan.operations, plan.purchases)
        return sections_data([network, *clock_sections(scenario, self._periods, plan.operations)])


def risks_data(futures: int, by_item: Sequence[Risk], by_order: Sequence[OrderRisk]) -> Data:
    """Return each item's chance of a shortage by period, and each order's of being late with its interval."""
    chances = defaultdict[str, list[float]](list)
    for risk in by_item:
        chances[risk.item].append(risk.chance)
    items = [{"key": name, "chances": by_period} for name, by_period in chances.items()]
    return {"futures": futures, "items": items, "orders": [risk[-3:] for risk in by_order]}
