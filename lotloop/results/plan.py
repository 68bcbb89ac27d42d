"""One plan, made for its own sake."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

from lotloop.errors import InputError
from lotloop.files.previous import CARRIED, CARRY_OVER, CarryOver, digest_of, refuse_to_replace
from lotloop.files.scenario import Scenario
from lotloop.files.writing.erp import erp_files, stale_files
from lotloop.files.writing.output import as_json, write_results
from lotloop.files.writing.resolved import scenario_files
from lotloop.reports import sentences, tables
from lotloop.reports.clock import plan_warning
from lotloop.reports.orders import FirmOrder, OrderBook, shipments
from lotloop.reports.page import brief, marked
from lotloop.reports.plan_sentences import plan_answer
from lotloop.reports.proposals.proposal import Proposal
from lotloop.reports.week import OrderRisk, Week
from lotloop.results.result import Result, destination
from lotloop_planner.model.accounts import accounts
from lotloop_planner.model.flows import by_machine
from lotloop_planner.model.lots import change_in_batches, in_finished_units, without_half_made_units
from lotloop_planner.model.plan import Plan
from lotloop_planner.model.problem import Problem
from lotloop_simulator.rolling.measures import cost_data, method_of, rounded

if TYPE_CHECKING:
    import pandas as pd

    from lotloop.reports.plan_page.page import PlanPage

FILES = (
    "plan.json",
    "scenario.yaml",
    "history.csv",
    "report.html",
    "operations.csv",
    "purchases.csv",
    "transfers.csv",
    "disposals.csv",
    "stocks.csv",
    "plan.xlsx",
    "changes.csv",
    "risk.csv",
    "order-risk.csv",
    "orders.csv",
    "pegging.csv",
    "shipments.csv",
    "planned-orders.csv",
    "requisitions.csv",
    "withdrawn.csv",
    CARRY_OVER,
)


def plan_data(scenario: Scenario, plan: Plan) -> dict[str, Any]:
    dates = scenario.dates
    return {
        "status": plan.status,
        "engine": plan.engine,
        "method": method_of(plan),
        **({"start": dates.start.isoformat()} if dates else {}),
        "cost": cost_data(plan.cost) if plan.cost else None,
        **({} if plan.expected_cost is None else {"expected_cost": rounded(plan.expected_cost)}),
        "bound": None if plan.bound is None or plan.cost is None else rounded(plan.bound),
        "operations": tables.operations(scenario, plan.operations).dated(dates).records(),
        "purchases": tables.purchases(scenario, plan.purchases).dated(dates).records(),
        **{name: table.records() for name, table in _network_tables(scenario, plan).items()},
        "shortages": tables.shortages(scenario, plan.shortages).dated(dates).records(),
    }


def _network_tables(scenario: Scenario, plan: Plan) -> dict[str, tables.Table]:
    """Return the transfers and the disposals, each if the scenario allows for any."""
    by_name = {"transfers": tables.transfers(scenario, plan.purchases)} if scenario.sites else {}
    if any(item.disposal_cost is not None for item in scenario.spec.items.values()):
        by_name["disposals"] = tables.disposals(scenario, plan.purchases)
    return {name: table.dated(scenario.dates) for name, table in by_name.items()}


def net_costs(scenario: Scenario, problem: Problem, plan: Plan) -> dict[str, float | None]:
    """As in a run, so that a plan gains nothing by ending with an empty store."""
    if plan.cost is None:
        return dict.fromkeys(("stock_change", "net_cost", "avoidable_cost"))
    values = scenario.unit_values
    flows, stocks = accounts(problem, plan.operations, plan.purchases)
    asked = math.fsum(
        values[name] * quantity for name, item in problem.stock_points.items() for quantity in item.demand.quantities
    )
    changes = [values[order.item] * order.quantity for order in plan.purchases if order.kind != "disposal"]
    for name, rows in stocks.items():
        gone = sum(flows[name].consumed) + sum(row.wasted - row.lost for row in rows)
        changes.append(values[name] * (sum(flows[name].made) - gone))
    for machine, operations in by_machine(problem, plan.operations).items():
        batches = change_in_batches(problem.machines[machine], operations)
        changes += (scenario.worth_of_batch(machine, process, size) for process, size in batches)
    change = round(math.fsum(changes) - asked, 6)
    net = plan.cost.money - change
    return {"stock_change": rounded(change), "net_cost": rounded(net), "avoidable_cost": rounded(net - round(asked, 6))}


@dataclass(frozen=True, repr=False)
class PlanResult(Result):
    """What `lotloop.plan` gives."""

    _problem: Problem
    _plan: Plan
    _seconds: float
    _as_planned: Scenario  # for the next period, it has moved on to today
    _week: Week | None = None
    _firm_orders: Sequence[FirmOrder] = ()

    @property
    def notices(self) -> tuple[str, ...]:
        """What was assumed or left out while the scenario was read, and in planning from today."""
        return (*self.scenario.notices, *(self._week.notices if self._week else ()))

    @property
    def status(self) -> str:
        """`optimal` (proven), `feasible`, `infeasible` (proven) or `not_found`."""
        return self._plan.status

    @cached_property
    def summary(self) -> dict[str, Any]:
        """What `lotloop plan --json` prints."""
        first = {"status": self.status, "engine": self._plan.engine, "seconds": self._seconds}
        return marked(self.scenario, first | self._data)

    @cached_property
    def _listed(self) -> Plan:
        """Return the plan as people read it, in which a run of whole units has those that it finishes."""
        operations = self._plan.operations
        look_ahead = self._week.issued.overdue if self._week and self._week.issued else ()
        counted = in_finished_units((*operations, *look_ahead), self.scenario.whole_items)
        return replace(self._plan, operations=tuple(counted[: len(operations)]))

    @cached_property
    def _stocks(self) -> tables.Table:
        return stock_table(self.scenario, without_half_made_units(self._problem), self._listed)

    @cached_property
    def _data(self) -> dict[str, Any]:
        """Without timings, so that a seed gives the same files."""
        data = plan_data(self._as_planned, self._listed)
        data |= self._net_costs
        data |= {name: table.records() for name, table in self._order_tables.items()}
        data |= {name: table.records() for name, table in self._proposal.data.items()}
        data |= self._of_the_week(self._week) if self._week else {}
        return data | ({"warnings": self._warnings} if self._warnings else {})

    @cached_property
    def _proposal(self) -> Proposal:
        return Proposal.of(self._as_planned, self._problem, self._listed, self._week)

    @property
    def planned_orders(self) -> pd.DataFrame:
        """Each lot that is still to be released, through all of its steps, with an id that lasts."""
        return self._proposal.planned_orders.frame()

    @property
    def requisitions(self) -> pd.DataFrame:
        """Each purchase that is still to be placed, with an id that lasts."""
        return self._proposal.requisitions.frame()

    def _proposal_files(self, erp: str | None) -> dict[str, str | bytes]:
        proposal = self._proposal
        files: dict[str, str | bytes] = {
            "planned-orders.csv": proposal.planned_orders.csv(),
            "requisitions.csv": proposal.requisitions.csv(),
        }
        if self._week and self._week.previous:
            files["withdrawn.csv"] = proposal.withdrawn_orders.csv()
        if erp:
            files |= erp_files(self.scenario, erp, proposal.listed, self._week.imported_before if self._week else ())
        return files

    @cached_property
    def _order_book(self) -> OrderBook:
        pins = self._week.pins if self._week else ()
        return OrderBook(self._as_planned, self._problem, self._plan, self._firm_orders, pins)

    @cached_property
    def _order_tables(self) -> dict[str, tables.Table]:
        """Return the orders, with their risks if those were simulated, their pegging, and any shipments."""
        orders = self._order_book.table()
        if self._week and self._week.futures:
            rows = [(*row, *risk[-3:]) for row, risk in zip(orders.rows, self._week.orders)]
            orders = tables.Table((*orders.columns, *OrderRisk._fields[-3:]), rows)
        by_name = {"orders": orders, "pegging": self._order_book.pegging()}
        if any(step.outside for step in self._as_planned.routings.steps.values()):
            by_name["shipments"] = shipments(self._as_planned, self._listed.operations)
        return by_name

    def _of_the_week(self, week: Week) -> dict[str, Any]:
        data: dict[str, Any] = {} if self._as_planned.dates else {"first_period": week.first_period}
        if begins := self._as_planned.begins:
            data["starts_at"] = f"{begins:%Y-%m-%dT%H:%M}"
        data |= {"periods": self._problem.periods, "notices": list(week.notices)}
        data |= {} if week.nervousness is None else {"nervousness": dict(week.nervousness)}
        data |= {} if week.firm_cost is None else {"firm_cost": rounded(round(week.firm_cost, 6))}
        return data | {name: table.records() for name, table in week.tables(self._as_planned).items()}

    def _week_table(self, name: str, needs: str) -> pd.DataFrame:
        found = self._week.tables(self._as_planned) if self._week else {}
        if name not in found:
            raise InputError(f"This plan has no table of {name}. Make it with next=True and {needs}.")
        return found[name].frame()

    @property
    def changes(self) -> pd.DataFrame:
        """What to do differently since the `previous` plan, soonest first."""
        return self._week_table("changes", "previous")

    @property
    def risk(self) -> pd.DataFrame:
        """The chance of a shortage, by item and period."""
        return self._week_table("risk", "risk")

    @property
    def orders(self) -> pd.DataFrame:
        """When each firm order is due and ready. With `risk`, also the chance that it is late."""
        return self._order_tables["orders"].frame()

    @property
    def pegging(self) -> pd.DataFrame:
        """The stock, the purchases and the lots that serve each firm order, through all stages."""
        return self._order_tables["pegging"].frame()

    @property
    def shipments(self) -> pd.DataFrame:
        """What goes to a subcontractor, and when it is back."""
        return shipments(self._as_planned, self._listed.operations).frame()

    def _week_files(self, week: Week) -> dict[str, str | bytes]:
        by_name = week.tables(self._as_planned) | (
            {"order-risk": week.order_risks(self._as_planned)} if week.futures else {}
        )
        files: dict[str, str | bytes] = {f"{name}.csv": table.csv() for name, table in by_name.items()}
        if week.issued:
            dates = self._as_planned.dates
            digest = digest_of(self._data)
            period = dates.period if dates else None
            carried = CarryOver(self.scenario.name, period, digest, week.issued, week.foresee_plants())
            carried = replace(carried, arrears=week.arrears, promises=week.promises, begins=self._as_planned.begins)
            files[CARRY_OVER] = CARRIED.dump_json(carried)
        return files

    @cached_property
    def _warnings(self) -> list[str]:
        return plan_warning(self._as_planned, self._problem, self._plan)

    @property
    def operations(self) -> pd.DataFrame:
        """Every setup, run and outage, with its hours."""
        return tables.operations(self._as_planned, self._listed.operations).dated(self._as_planned.dates).frame()

    @property
    def purchases(self) -> pd.DataFrame:
        """What to buy, by item and period."""
        return tables.purchases(self._as_planned, self._plan.purchases).dated(self._as_planned.dates).frame()

    @property
    def transfers(self) -> pd.DataFrame:
        """What to send from one site to another, and when."""
        return tables.transfers(self._as_planned, self._plan.purchases).dated(self._as_planned.dates).frame()

    @property
    def disposals(self) -> pd.DataFrame:
        """What surplus to get rid of, by item and period."""
        return tables.disposals(self._as_planned, self._plan.purchases).dated(self._as_planned.dates).frame()

    @property
    def stocks(self) -> pd.DataFrame:
        """Demand, output, stock and backlog, by item and period."""
        return self._stocks.by_site(self._as_planned).dated(self._as_planned.dates).frame()

    @property
    def shortages(self) -> pd.DataFrame:
        """What the plan falls short of, and why."""
        return tables.shortages(self._as_planned, self._plan.shortages).dated(self._as_planned.dates).frame()

    def save(self, folder: str | Path, *, excel: bool = False, erp: str | None = None, force: bool = False) -> None:
        """Write the tables, the resolved scenario and `report.html`.

        Parameters
        ----------
        folder
            Where they go. It is made if need be.
        excel
            Also write the tables as one workbook.
        erp
            Also write the planned orders and the requisitions into `erp/`, in the form that this system imports.
        force
            Overwrite files that Lotloop did not write, or that were changed since.
        """
        from lotloop.reports.workbooks import plan_workbook

        refuse_to_replace(self._week.previous if self._week else None, destination(folder), FILES)
        plan, stocks, dates = self._listed, self._stocks, self._as_planned.dates
        net_cost = self._data["net_cost"]
        order_tables = {name: table for name, table in self._order_tables.items() if table.rows}
        files: dict[str, str | bytes] = {
            "plan.json": as_json(marked(self.scenario, self._data)),
            "report.html": self._page.html(),
            **{f"{name}.csv": table.csv() for name, table in order_tables.items()},
            "operations.csv": tables.operations(self._as_planned, plan.operations).dated(dates).csv(),
            "purchases.csv": tables.purchases(self._as_planned, plan.purchases).dated(dates).csv(),
            **{f"{name}.csv": table.csv() for name, table in _network_tables(self._as_planned, plan).items()},
            "stocks.csv": stocks.by_site(self._as_planned).dated(dates).csv(),
            **self._proposal_files(erp),
            **scenario_files(self.scenario),
            **(self._week_files(self._week) if self._week else {}),
        }
        if excel:
            files["plan.xlsx"] = plan_workbook(self._as_planned, plan, net_cost, stocks, order_tables, self._week)
        write_results(destination(folder), files, force, (*FILES, *stale_files(destination(folder))))

    @cached_property
    def _net_costs(self) -> dict[str, float | None]:
        return net_costs(self._as_planned, self._problem, self._plan)

    @property
    def _page(self) -> PlanPage:
        from lotloop.reports.plan_page.page import PlanPage

        net_cost = self._net_costs["net_cost"]
        return PlanPage(self._as_planned, self._problem, self._listed, net_cost, self._order_book, self._week)

    def _repr_html_(self) -> str:
        scenario, plan = self._as_planned, self._listed
        answer = [
            *plan_answer(scenario, plan, self._data["net_cost"]),
            *self._order_book.sentence(),
            *self._warnings,
            *sentences.shortages(scenario, plan.shortages[:10]),
        ]
        runs = [op for op in plan.operations if op.kind == "run"]
        work = tables.operations(scenario, runs).without("kind").dated(scenario.dates)
        return brief(scenario, sentences.plan_scope(scenario, self._problem.periods), answer, work)

    def __repr__(self) -> str:
        return (
            f"<{self.status} plan for {self.scenario.name}, cost {self._plan.cost and round(self._plan.cost.money, 2)}>"
        )


def stock_table(scenario: Scenario, problem: Problem, plan: Plan) -> tables.Table:
    flows, stocks = accounts(problem, plan.operations, plan.purchases)
    rows = [
        (
            index + 1,
            name,
            problem.stock_points[name].demand.quantities[index],
            flows[name].made[index],
            row.lost,
            row.stock,
            row.backlog,
            row.wasted,
        )
        for name, balances in stocks.items()
        for index, row in enumerate(balances if plan.cost else ())
    ]
    places = {name: place for place, name in enumerate(scenario.spec.items)}
    rows.sort(key=lambda row: (row[0], places[row[1]]))
    return tables.Table(("period", "item", "demand", "produced", "lost", "stock", "backlog", "wasted"), rows).of_items(
        scenario
    )
