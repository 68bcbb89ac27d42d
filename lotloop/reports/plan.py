"""The report of one plan: the answer, then what to make and to order, then the charts."""

from __future__ import annotations

from collections import defaultdict

from lotloop.files.scenario import Scenario
from lotloop.reports import charts, sentences
from lotloop.reports.clock import clock_sections, plan_warning
from lotloop.reports.gantt import gantt_pages, repairs
from lotloop.reports.network import network_section
from lotloop.reports.orders import OrderBook, shipments
from lotloop.reports.page import Section, page
from lotloop.reports.plan_sentences import plan_answer, plan_figures
from lotloop.reports.run import load_section
from lotloop.reports.schedules import dispatch_list, disposal_list, order_list, work_list
from lotloop.reports.tables import Table
from lotloop.reports.week import Week, week_answer, week_sections
from lotloop_planner.model.plan import Plan, Purchase
from lotloop_planner.model.problem import Problem


def plan_report(
    scenario: Scenario,
    problem: Problem,
    plan: Plan,
    net_cost: float | None,
    stocks: Table,
    orders: OrderBook,
    week: Week | None = None,
) -> str:
    periods = problem.periods
    about = " Note: ".join(
        [sentences.plan_scope(scenario, periods), *(() if week else sentences.in_the_past(scenario))]
    )
    answer = week_answer(scenario, week) if week else []
    answer += plan_answer(scenario, plan, net_cost) + orders.sentence() + plan_warning(scenario, problem, plan)
    if plan.cost is None or net_cost is None:
        return page(scenario, about, [*answer, *sentences.shortages(scenario, plan.shortages[:20])], {}, [])
    series: dict[str, tuple[list[float], list[float]]] = {name: ([], []) for name in scenario.items}
    for _, name, *_, stock, backlog, _ in stocks.rows:
        series[name][0].append(stock)
        series[name][1].append(backlog)
    numbers = range(1, periods + 1)
    down = {name: machine.down_until for name, machine in problem.machines.items() if machine.is_under_repair}
    hours = "" if scenario.rotas else f"Hours count from the start of each {sentences.period_word(scenario)}."
    short = Table(("on the forecast",), [(sentence,) for sentence in sentences.shortages(scenario, plan.shortages)])
    sections = [
        *(week_sections(scenario, week) if week else ()),
        orders.section(),
        Section("Shortages and their causes", table=short),
        Section(
            "Schedule",
            "Each coloured bar is a lot.",
            gantt_pages(scenario, [*plan.operations, *repairs(scenario, down, numbers, 0.0)], periods),
            prints_all=True,
        ),
        *_order_lists(scenario, plan),
        Section("What to send to other sites", table=dispatch_list(scenario, plan.purchases), is_handout=True),
        Section("What to get rid of", table=disposal_list(scenario, plan.purchases), is_handout=True),
        Section("What to send out", table=shipments(scenario, plan.operations), is_handout=True),
        *(
            Section(f"What {name} makes", hours, table=work_list(scenario, name, plan.operations), is_handout=True)
            for name in scenario.machines
        ),
        network_section(scenario, plan.operations, plan.purchases),
        load_section(scenario, numbers, plan.operations),
        *clock_sections(scenario, numbers, plan.operations),
        Section(
            "Stock and backlog",
            "On the forecast. Backlog is demand that still waits.",
            charts.stocks(scenario, numbers, series),
        ),
    ]
    figures = plan_figures(plan.cost, net_cost)
    kept = [section for section in sections if section.figures or (section.table and section.table.rows)]
    return page(scenario, about, answer, {name: sentences.money(x, scenario) for name, x in figures.items()}, kept)


def _order_lists(scenario: Scenario, plan: Plan) -> list[Section]:
    """One for each supplier that has a name, and one for the rest."""
    by_supplier = defaultdict[str, list[Purchase]](list)
    for purchase in (purchase for purchase in plan.purchases if purchase.kind == "purchase"):
        by_supplier[scenario.supplier_called(purchase.item, purchase.supplier) or ""].append(purchase)
    sections = []
    for name, purchases in sorted(by_supplier.items()):
        table = order_list(scenario, purchases)
        table = table.without("supplier") if "supplier" in table.columns else table
        sections.append(
            Section(f"What to order from {name}" if name else "What to order", table=table, is_handout=True)
        )
    return sections
