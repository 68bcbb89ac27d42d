"""Workbooks, laid out for a planner: items down, periods across."""

from __future__ import annotations

import io
import re
import zipfile
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from openpyxl import Workbook
from openpyxl.cell import WriteOnlyCell
from openpyxl.styles import Font, PatternFill
from openpyxl.utils import get_column_letter

from lotloop.files.document import TO_FILL_IN
from lotloop.files.scenario import Scenario
from lotloop.files.sheets.escapes import escaped
from lotloop.reports import sentences, tables
from lotloop.reports.record import Record
from lotloop.reports.tables import Table
from lotloop_planner.model.plan import Plan
from lotloop_simulator.rolling.measures import rounded

ROWS_A_SHEET = 1_048_575  # Excel's limit, less the header
WIDEST = 1_000  # periods across; a longer run has them down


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
    sheet.freeze_panes = "B2"
    for index, cells in enumerate(zip(columns, *rows[:200]), 1):
        sheet.column_dimensions[get_column_letter(index)].width = min(
            60, 3 + max(len(sentences.shown(c)) for c in cells)
        )

    def cell(value: Any, is_header: bool = False) -> Any:
        made = WriteOnlyCell(
            sheet, rounded(value) if isinstance(value, float) else escaped(value) if isinstance(value, str) else value
        )
        if isinstance(value, str):
            made.data_type = "s"  # or a name that begins with = would be a formula
        elif isinstance(value, float) and abs(value) >= 10:
            made.number_format = "#,##0" if round(value, 1).is_integer() else "#,##0.0"
        if is_header:
            made.font, made.fill = Font(bold=True), PatternFill("solid", fgColor="DDE6F0")
        elif isinstance(value, str) and value.startswith(TO_FILL_IN):
            made.fill = PatternFill("solid", fgColor="FFF2B3")
        return made

    sheet.append([cell(title, True) for title in columns])
    for row in rows:
        sheet.append([cell(value) for value in row])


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


def _across(table: Table, down: Sequence[str], value: str, periods: range) -> Table:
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
    return Table(
        (*down, *map(str, periods)), [(*key, *(v or None for v in line)) for key, line in sorted(lines.items())]
    )


def _summary(scenario: Scenario, said: Iterable[str], figures: Mapping[str, float]) -> Table:
    return Table((scenario.name, "value"), [*figures.items(), (None, None), *((line, None) for line in said)])


def plan_workbook(scenario: Scenario, plan: Plan, stocks: Table) -> bytes:
    periods, operations = (
        range(1, max((row[0] for row in stocks.rows), default=0) + 1),
        tables.operations(plan.operations),
    )
    figures = {"Total cost": plan.cost.total, **sentences.cost_parts(plan.cost)} if plan.cost else {}
    return workbook(
        {
            "Summary": _summary(
                scenario, [*sentences.plan_answer(plan), *map(sentences.shortage, plan.shortages)], figures
            ),
            "Production": _across(operations, ("machine", "item"), "quantity", periods),
            "Stock": _across(stocks, ("item",), "stock", periods),
            "Backlog": _across(stocks, ("item",), "backlog", periods),
            "Schedule": operations,
            "Purchases": tables.purchases(plan.purchases),
        }
    )


def run_workbook(scenario: Scenario, record: Record) -> bytes:
    totals, periods, last = record.totals, range(1, scenario.periods + 1), record.issued_plans[-1]
    figures = {"Total cost": totals.cost.total, **sentences.cost_parts(totals.cost), "Fill rate": totals.fill_rate}
    figures["Nervousness"] = totals.churn["quantity"].ratio
    ahead = range(last.made_in, last.through + 1)
    return workbook(
        {
            "Summary": _summary(scenario, [sentences.policy(scenario), *sentences.run_answer(record)], figures),
            "Items": record.items,
            "Production": _across(record.table("operations"), ("machine", "item"), "quantity", periods),
            **{
                name.title(): _across(record.table("periods"), ("item",), name, periods)
                for name in ("demand", "stock", "backlog")
            },
            "Last plan": _across(tables.plans([last]), ("machine", "item"), "quantity", ahead),
            "Schedule": record.table("operations"),
            "Costs": record.table("costs"),
            "Shortages": record.table("shortages"),
        }
    )
