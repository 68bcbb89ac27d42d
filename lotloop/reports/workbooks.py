"""Workbooks, laid out for a planner: items down, periods across."""

from __future__ import annotations

import io
import re
import zipfile
from collections.abc import Iterable, Mapping, Sequence
from datetime import date
from functools import partial
from typing import Any

from openpyxl import Workbook
from openpyxl.cell import WriteOnlyCell
from openpyxl.styles import Font, PatternFill
from openpyxl.utils import get_column_letter

from lotloop.files.document.values import TO_FILL_IN
from lotloop.files.scenario import Scenario
from lotloop.files.sheets.escapes import escaped
from lotloop.reports import sentences, tables
from lotloop.reports.page import warning
from lotloop.reports.plan_sentences import plan_answer, plan_figures
from lotloop.reports.record import Record
from lotloop.reports.run_sentences import run_answer
from lotloop.reports.schedules import day_of, described, dispatch_list, order_list, work_list
from lotloop.reports.tables import Table
from lotloop.reports.week import Week, actions_table, week_answer
from lotloop_planner.model.plan import Plan
from lotloop_simulator.rolling.measures import rounded

ROWS_A_SHEET = 1_048_575  # Excel's limit, less the header
WIDEST = 1_000  # periods across; a longer run has them down
SHARES = re.compile(r"(fill.rate|ready.rate|nervousness)(_[a-z]+)?", re.I)


def workbook(sheets: Mapping[str, Table]) -> bytes:
    book = Workbook(write_only=True)
    for name, table in sheets.items():
        for part, first in enumerate(range(0, len(table.rows) or 1, ROWS_A_SHEET), 1):
            _add_sheet(
                book, name if part == 1 else f"{name} {part}", table.columns, table.rows[first : first + ROWS_A_SHEET]
            )
    saved = io.BytesIO()
    book.save(saved)
    return _undated(saved)


def _add_sheet(book: Any, name: str, columns: Sequence[Any], rows: Sequence[Sequence[Any]]) -> None:
    sheet = book.create_sheet(name)
    sheet.freeze_panes, sheet.print_title_rows = "B2", "1:1"
    sheet.page_setup.orientation = "landscape"
    for index, cells in enumerate(zip(columns, *rows[:200]), 1):
        sheet.column_dimensions[get_column_letter(index)].width = min(
            60, 3 + max(len(sentences.shown(c)) for c in cells)
        )

    def cell(value: Any, is_header: bool = False, is_share: bool = False) -> Any:
        made = WriteOnlyCell(
            sheet, rounded(value) if isinstance(value, float) else escaped(value) if isinstance(value, str) else value
        )
        if isinstance(value, str):
            made.data_type = "s"  # or a name that begins with = would be a formula
        elif isinstance(value, date):
            made.number_format = "yyyy-mm-dd"
        elif is_share and value is not None:
            made.number_format = "0.0%"
        elif isinstance(value, float) and not rounded(value).is_integer() and abs(value) >= 0.1:
            made.number_format = "#,##0" if abs(value) >= 1000 else "#,##0.0" if abs(value) >= 10 else "0.00"
        elif isinstance(value, float) and abs(value) >= 10:
            made.number_format = "#,##0"
        if is_header:
            made.font, made.fill = Font(bold=True), PatternFill("solid", fgColor="DDE6F0")
        elif isinstance(value, str) and TO_FILL_IN in value:
            made.fill = PatternFill("solid", fgColor="FFF2B3")
        return made

    sheet.append([cell(title, True) for title in columns])
    shares = [bool(SHARES.fullmatch(str(title))) for title in columns]
    for row in rows:
        is_share = name == "Summary" and bool(SHARES.fullmatch(str(row[0])))
        sheet.append([cell(value, False, own or is_share) for value, own in zip(row, shares)])


def _undated(saved: io.BytesIO) -> bytes:
    """The same results give the same bytes."""
    result = io.BytesIO()
    with zipfile.ZipFile(saved) as source, zipfile.ZipFile(result, "w") as target:
        for name in source.namelist():
            data = source.read(name)
            if name == "docProps/core.xml":
                data = re.sub(rb"<dcterms:(created|modified).*?</dcterms:\1>", b"", data)
            target.writestr(zipfile.ZipInfo(name), data, zipfile.ZIP_DEFLATED)
    return result.getvalue()


def _across(scenario: Scenario, table: Table, down: Sequence[str], value: str, periods: range) -> Table:
    down = (*down, *(name for name in ("process", "site") if name in table.columns))
    keys, at, figure = (
        [table.columns.index(name) for name in down],
        table.columns.index("period"),
        table.columns.index(value),
    )
    if len(periods) > WIDEST:
        return Table(
            (*down, "period", value), [tuple(row[k] for k in (*keys, at, figure)) for row in table.rows if row[figure]]
        )
    lines: dict[tuple[str, ...], list[float]] = {}
    for row in (row for row in table.rows if row[figure]):
        lines.setdefault(tuple(row[k] for k in keys), [0.0] * len(periods))[row[at] - periods[0]] += row[figure]
    titles = (*down, *(str(day_of(scenario, period)) for period in periods))
    return described(
        scenario, Table(titles, [(*key, *(v or None for v in line)) for key, line in sorted(lines.items())])
    )


def summary_sheet(scenario: Scenario, said: Iterable[str], figures: Mapping[str, float]) -> Table:
    first = [(warning(scenario), None)] if scenario.document.guesses else []
    rows = [*first, *figures.items(), (None, None), *((line, None) for line in said)]
    return Table((scenario.name, "value"), rows)


def plan_workbook(
    scenario: Scenario,
    plan: Plan,
    net_cost: float | None,
    stocks: Table,
    of_orders: Mapping[str, Table],
    week: Week | None = None,
) -> bytes:
    periods, operations = (
        range(1, max((row[0] for row in stocks.rows), default=0) + 1),
        tables.operations(scenario, plan.operations),
    )
    figures = plan_figures(plan.cost, net_cost) if plan.cost and net_cost is not None else {}
    said = [*plan_answer(scenario, plan, net_cost), *sentences.shortages(scenario, plan.shortages)]
    said += [*week_answer(scenario, week), *week.notices] if week else []
    more = {
        name.capitalize(): table for name, table in {**(week.tables(scenario) if week else {}), **of_orders}.items()
    }
    across, lists = (
        partial(_across, scenario),
        {name: work_list(scenario, name, plan.operations) for name in scenario.machines},
    )
    work = [(name, *row) for name, own in lists.items() for row in own.rows]
    return workbook(
        {
            "Summary": summary_sheet(scenario, [sentences.plan_scope(scenario, len(periods)), *said], figures),
            **({"What to do": actions_table(scenario, week.changes)} if week and week.previous else {}),
            **({"Work list": Table(("machine", *next(iter(lists.values())).columns), work)} if lists else {}),
            **({"Order list": order_list(scenario, plan.purchases)} if scenario.bought_items else {}),
            **({"Dispatch list": dispatch_list(scenario, plan.purchases)} if scenario.sites.routes else {}),
            "Production": across(
                operations, ("machine", "item", *["step"] * bool(scenario.routings.steps)), "quantity", periods
            ),
            "Stock": across(stocks, ("item",), "stock", periods),
            "Backlog": across(stocks, ("item",), "backlog", periods),
            "Schedule": operations.dated(scenario.dates),
            "Purchases": tables.purchases(scenario, plan.purchases).dated(scenario.dates),
            **more,
        }
    )


def run_workbook(scenario: Scenario, record: Record) -> bytes:
    totals, last = record.totals, record.issued_plans[-1]
    periods = range(record.periods[0].number, scenario.periods + 1)
    figures = {"Total cost": totals.cost.total, **sentences.cost_parts(totals.cost), "Net cost": totals.net_cost}
    figures["Avoidable cost"] = totals.avoidable_cost(scenario)
    figures |= {"Fill rate": totals.fill_rate, "Nervousness": totals.churn["quantity"].ratio}
    said, across = [sentences.policy(scenario), *run_answer(scenario, record)], partial(_across, scenario)
    operations, items = record.table("operations"), record.table("periods")
    return workbook(
        {
            "Summary": summary_sheet(scenario, said, figures),
            "Items": described(scenario, record.items),
            "Production": across(operations, ("machine", "item"), "quantity", periods),
            **{name.title(): across(items, ("item",), name, periods) for name in ("demand", "stock", "backlog")},
            "Last plan": across(
                tables.plans([last]), ("machine", "item"), "quantity", range(last.made_in, last.through + 1)
            ),
            "Schedule": operations,
            "Costs": record.table("costs"),
            "Shortages": record.table("shortages"),
            "Stockouts": record.table("stockouts"),
            **({"Purchases": record.table("purchases")} if scenario.bought_items else {}),
            **({"Transfers": record.table("transfers")} if scenario.sites.routes else {}),
        }
    )
