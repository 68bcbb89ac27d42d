"""Exports as planners have them. Unless a test says otherwise, A sells 100 and B 50 in each of 12 periods."""

import csv
import json
from datetime import date, datetime, timedelta
from pathlib import Path

import pytest
import xlwt
from typer.testing import CliRunner

import lotloop
from lotloop import starter
from lotloop.cli.main import app
from lotloop.errors import InputError

EXPORTS = Path(__file__).parents[1] / "cases" / "exports"
SOLD = {"A": (100,) * 12, "B": (50,) * 12}
MONDAYS = [date(2025, 1, 6) + timedelta(7 * week) for week in range(12)]  # ISO weeks 2 to 13
FIRSTS = [date(2025, month, 1) for month in range(1, 13)]
HEADER = ["Date", "Item", "Quantity"]


def lines(labels=MONDAYS, title="Date"):
    return [[title, "Item", "Quantity"], *([label, item, SOLD[item][0]] for label in labels for item in SOLD)]


def across(labels=MONDAYS, title="Item"):
    return [[title, *labels], *([item, *[SOLD[item][0]] * len(labels)] for item in SOLD)]


def down(labels=MONDAYS, title="Date"):
    return [[title, "A", "B"], *([label, 100, 50] for label in labels)]


def started(path, period=None, **keys):
    """What `init` reads. The scenario that it writes must read the same."""
    start = starter.from_history(path, path.parent, period, [(f"history.{k}", v) for k, v in keys.items()])
    (scenario := path.with_name("scenario.yaml")).write_text(starter.as_text(start), "utf-8")
    again = lotloop.load(scenario).history
    assert (again.starts, again.demand) == (start.history.starts, start.history.demand)
    return start.history


@pytest.fixture
def read(tmp_path):
    def history(rows, period=None, **keys):
        with (tmp_path / "export.csv").open("w", newline="", encoding="utf-8") as file:
            csv.writer(file).writerows(rows)
        return started(tmp_path / "export.csv", period, **keys)

    return history


def told(history):
    return " ".join(history.notices)


@pytest.mark.parametrize(
    ("name", "period", "count", "first", "notice"),
    [
        ("weeks-across", "week", 52, date(2024, 12, 30), "read as weeks"),
        ("twelve-weeks", "week", 12, date(2024, 12, 30), ""),
        ("german-total", "week", 12, MONDAYS[0], "left out as totals: 4."),
        ("marked-header", "week", 12, MONDAYS[0], '"2025-03-03 (fcst)"'),
        ("placeholder-date", "week", 12, MONDAYS[0], "row 26, column A (Date): 1900-01-01 is far"),
        ("kw-across", "week", 12, MONDAYS[0], ""),
        ("months-across", "month", 12, FIRSTS[0], ""),
        ("year-and-week", "week", 12, MONDAYS[0], ""),
        ("pivot", "week", 12, MONDAYS[0], 'under "Item" repeats the one above'),
        ("units", "week", 12, MONDAYS[0], "counted in pcs"),
        ("dash", "week", 12, MONDAYS[0], "dashes (1) count as no demand"),
    ],
)
def test_exports_that_were_once_misread(tmp_path, name, period, count, first, notice):
    (path := tmp_path / "export.csv").write_bytes((EXPORTS / f"{name}.csv").read_bytes())
    found = started(path)
    assert (found.period, found.starts[0], found.demand) == (period, first, {"A": (100,) * count, "B": (50,) * count})
    assert notice in told(found) and len(found.notices) == bool(notice)


@pytest.mark.parametrize("shape", [lines, across, down])
@pytest.mark.parametrize(
    "form",
    [
        "KW {w} 2025",
        "KW{w:02}/25",
        "2025-W{w:02}",
        "25W{w:02}",
        "Week {w}, 2025",
        "S{w:02}-2025",
        "{w:02}.2025",
        "2025{w:02}",
        "2025/{w}",
        "{serial}",
        "{day:%Y%m%d}",
        "{day:%d} de {spanish} de 2025",
    ],
)
def test_weeks_however_they_are_written(read, shape, form):
    spanish = {1: "enero", 2: "febrero", 3: "marzo"}
    labels = [
        form.format(w=2 + k, serial=45663 + 7 * k, day=day, spanish=spanish[day.month]) for k, day in enumerate(MONDAYS)
    ]
    found = read(shape(labels))
    assert (found.period, list(found.starts), found.demand) == ("week", MONDAYS, SOLD)


MONTHS = [
    "Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec",
    "Jän Feb Mrz Apr Mai Jun Jul Aug Sep Okt Nov Dez",
    "janv. févr. mars avr. mai juin juil. août sept. oct. nov. déc.",
    "ene feb mar abr may jun jul ago sep oct nov dic",
    "gennaio febbraio marzo aprile maggio giugno luglio agosto settembre ottobre novembre dicembre",
    "jan feb mrt apr mei jun jul aug sep okt nov dec",
    "jan fev mar abr mai jun jul ago set out nov dez",
    "sty lut mar kwi maj cze lip sie wrz paź lis gru",
    " ".join(f"M{month:02}" for month in range(1, 13)),
]


@pytest.mark.parametrize("names", MONTHS)
@pytest.mark.parametrize(("shape", "form"), [(lines, "{} 2025"), (across, "{}-25"), (down, "2025 {}")])
def test_months_in_the_main_european_languages(read, shape, form, names):
    found = read(shape([form.format(name) for name in names.split()]))
    assert (found.period, list(found.starts), found.demand) == ("month", FIRSTS, SOLD)


@pytest.mark.parametrize("shape", [lines, across, down])
@pytest.mark.parametrize("form", ["{:02}/2025", "{:02}.2025", "2025{:02}"])
def test_weeks_or_months_are_asked_for_where_nothing_tells(read, shape, form):
    rows = shape([form.format(number) for number in range(1, 13)])
    with pytest.raises(InputError, match=r"Set history\.dates to weeks or months"):
        read(rows)
    assert list(read(rows, dates="months").starts) == list(read(rows, "month").starts) == FIRSTS
    assert list(read(rows, dates="weeks").starts[1:]) == list(read(rows, "week").starts[1:]) == MONDAYS[:11]


def test_a_title_or_a_turn_of_the_year_tells_weeks_from_months(read):
    assert read(lines([f"{n:02}.2025" for n in range(1, 13)], "Monat")).period == "month"
    assert read(lines([f"{n:02}.2025" for n in range(1, 13)], "Kalenderwoche")).period == "week"
    assert read(across(["11/2024", "12/2024", "01/2025"])).starts[0] == date(2024, 11, 1)
    assert read(across(["51/2024", "52/2024", "01/2025"])).starts[0] == date(2024, 12, 16)
    with pytest.raises(InputError, match=r'row 26, column A .* "13/2025" is not a date in months'):
        read(lines([f"{n:02}/2025" for n in range(1, 14)], "Month"))


@pytest.mark.parametrize("shape", [lines, across, down])
@pytest.mark.parametrize(
    ("labels", "starts"),
    [
        ([f"KW {week}" for week in range(2, 14)], MONDAYS),
        (["W51", "W52", "W01", "W02"], [date(2025, 12, 15) + timedelta(7 * week) for week in range(4)]),
        (["W05", "W03", "W04"], MONDAYS[1:4]),
        (["Nov", "Dec", "Jan"], [*FIRSTS[10:], date(2026, 1, 1)]),
        ([f"{day:%b-%d}" for day in MONDAYS], MONDAYS),
        ([f"{day:%d.%m.}" for day in MONDAYS], MONDAYS),
    ],
)
def test_a_missing_year_is_asked_for(read, shape, labels, starts):
    with pytest.raises(InputError, match=r"has no year\. Set history\.year"):
        read(shape(labels))
    assert list(read(shape(labels), year=2025).starts) == starts


def test_a_date_may_be_spread_over_columns(read):
    def spread(titles, parts, days):
        return [[*titles, "Item", "Quantity"], *([*parts(day), *rest] for day, *rest in lines(days)[1:])]

    for rows, starts in (
        (spread(["Jahr", "Monat"], lambda day: (2025, f"{day:%b}"), FIRSTS), FIRSTS),
        (spread(["Month", "Year"], lambda day: (day.month, 2025), FIRSTS), FIRSTS),
        (spread(["Year", "Month", "Week"], lambda day: (2025, day.month, day.isocalendar().week), MONDAYS), MONDAYS),
        (spread(["Year", "Month", "Day"], lambda day: (2025, day.month, day.day), MONDAYS), MONDAYS),
    ):
        found = read(rows)
        assert (list(found.starts), found.demand) == (starts, SOLD)


def test_years_may_stand_above_the_months(read):
    found = read(
        [
            ["Sum of Quantity", "Column Labels"],
            ["", "2024", "", "2024 Total", "2025", "", "2025 Total", "Grand Total"],
            ["Row Labels", "Nov", "Dec", "", "Jan", "Feb", "", ""],
            ["A", 1, 2, 3, 4, 5, 9, 12],
            ["Grand Total", 1, 2, 3, 4, 5, 9, 12],
        ]
    )
    assert (found.starts[0], found.demand) == (date(2024, 11, 1), {"A": (1, 2, 4, 5)})
    assert '"2024 Total", "2025 Total" and "Grand Total"' in told(found) and "above the header: 1." in told(found)


def test_a_column_among_the_dates_is_read_named_or_refused(read):
    def with_column(title):
        return [[*row[:5], cell, *row[5:]] for row, cell in zip(across(), (title, 400, 200))]

    for title in ("Q1 2025", "Comment", "Jan Total", ""):
        found = read(with_column(title))
        assert found.demand == SOLD and f"not read: {json.dumps(title) if title else 'F'}" in told(found)
    for title in ("2025-02-30", "Jan-25"):
        with pytest.raises(InputError, match=f'row 1, column F: "{title}" is '):
            read(with_column(title))


def pivot(subtotal, total):
    rows = [["Item", "Date", "Quantity"]]
    for item, figures in SOLD.items():
        rows += [[item if day == MONDAYS[0] else "", day, figures[0]] for day in MONDAYS]
        rows += [[subtotal.format(item), "", sum(figures)]] * bool(subtotal)
    return [*rows, [total, "", 1800]]


def compact(by_item):
    rows = [["Row Labels", "Sum of Quantity"]]
    for item, figures in SOLD.items() if by_item else ():
        rows += [[item, sum(figures)], *([day, figures[0]] for day in MONDAYS)]
    for day in () if by_item else MONDAYS:
        rows += [[day, 150], ["A", 100], ["B", 50]]
    return [*rows, ["Grand Total", 1800]]


@pytest.mark.parametrize(
    "rows",
    [
        pivot("{} Total", "Grand Total"),
        pivot("Alles von {}", "Alles"),
        pivot("", "Total général"),
        compact(by_item=True),
        compact(by_item=False),
        [HEADER, *(row for day in MONDAYS for row in ([day, "A", 100], ["", "B", 50], [f"{day} Total", "", 150]))],
        [*lines(), *([day, "Everything", 150] for day in MONDAYS)],
        [*lines()[:9], ["So far", "", 600], *lines()[9:]],
        [across()[0], ["All products", *[150] * 12], *across()[1:]],
        [*across(), ["Drinks", *[150] * 12]],
        [[*row, cell] for row, cell in zip(down(), ["Plant", *[150] * 12])],
        [[*row, cell] for row, cell in zip(down(), ["Summe", *[150] * 12])],
        [*down()[:5], ["Q1", 400, 200], *down()[5:], ["Year", 1200, 600]],
        [*down(), ["Printed by the order desk", "", ""]],
    ],
)
def test_totals_are_known_by_their_words_or_their_sums(read, rows):
    found = read(rows)
    assert found.demand == SOLD and "left out" in told(found)


def test_subtotals_under_a_total(read):
    sold = {"a": 1, "b": 2, "Jars": 3, "c": 10, "d": 30, "Cans": 40, "Everything": 43}
    rows = [["Item", *MONDAYS[:3]], *([name, figure, 2 * figure, 3 * figure] for name, figure in sold.items())]
    assert list(read(rows).demand) == ["a", "b", "c", "d"]


def test_what_only_looks_like_a_total_is_kept_or_refused(read):
    assert list(read([*across(), ["Colgate Total", *[7] * 12], ["C", *[149, 151] * 6]]).demand) == [
        *("A", "B", "C", "Colgate Total")
    ]
    with pytest.raises(InputError, match=r"row 10, column B \(Item\): this cell is empty"):
        read([*lines()[:9], [MONDAYS[3], "", 599], *lines()[9:]])


def test_an_item_has_one_unit(read):
    rows = [HEADER, *([day, item, f"{q} {'kg' if item == 'A' else 'Stk.'}"] for day, item, q in lines()[1:])]
    assert read([*rows, [MONDAYS[0], "A", "0"], [MONDAYS[0], "A", "- kg"]]).demand == SOLD
    for other in ("2 t", "50 Stk.", "7"):
        with pytest.raises(InputError, match=f'row 26, .*A is counted as "{other}" here, and as "100 kg" in row 2'):
            read([*rows, [MONDAYS[0], "A", other]])


def test_names_that_differ_in_case_or_spacing_are_one_item(read):
    spellings = ["Cola 1L", "COLA 1L", "cola  1l", "Cola1L"] * 3
    found = read([HEADER, *([day, name, 100] for day, name in zip(MONDAYS, spellings))])
    assert found.demand == {"Cola 1L": SOLD["A"]} and '"COLA 1L" as "Cola 1L"' in told(found)


def test_a_scenario_that_lists_both_spellings_keeps_them_apart(tmp_path):
    (tmp_path / "orders.csv").write_text("date,item,qty\n2025-01-06,ab,1\n2025-01-06,AB,2\n2025-01-07,ab,4\n")
    plant = {"period_hours": 8, "items": {"ab": {"buy_cost": 1}, "AB": {}}}
    plant |= {"machines": {"line": {"makes": {"AB": {"rate": 1}}}}}
    found = lotloop.load(plant | {"history": {"file": str(tmp_path / "orders.csv"), "period": "day"}})
    assert found.history.demand == {"ab": (1, 4), "AB": (2, 0)}


@pytest.mark.parametrize("stray", [date(1970, 1, 1), date(2024, 2, 3), date(2052, 2, 3)])
def test_a_stray_date_is_left_out_by_name(read, stray):
    found = read([*lines(), [stray, "A", 5]])
    assert found.demand == SOLD and f"row 26, column A (Date): {stray} is far" in told(found)


def test_a_pause_in_sales_is_no_stray(read):
    later = [day + timedelta(7 * 52) for day in MONDAYS]
    assert sum(read(lines(MONDAYS + later)).demand["A"]) == 2400
    assert sum(read(lines([MONDAYS[0] - timedelta(70), *MONDAYS])).demand["A"]) == 1300


def test_an_old_workbook_is_read(tmp_path):
    book = xlwt.Workbook()
    sheet, day, code = book.add_sheet("Orders"), xlwt.easyxf("", "DD.MM.YYYY"), xlwt.easyxf("", "000")
    for column, title in enumerate(HEADER):
        sheet.write(0, column, title)
    for row, monday in enumerate(MONDAYS, 1):
        sheet.write(row, 0, datetime(*monday.timetuple()[:3], 9), day)
        sheet.write(row, 1, 7, code)
        sheet.write(row, 2, 100)
    book.save(path := tmp_path / "export.xls")
    found = started(path)
    assert (list(found.starts), found.demand) == (MONDAYS, {"007": SOLD["A"]})
    path.write_bytes(path.read_bytes()[:1500])
    with pytest.raises(InputError, match="is damaged"):
        started(path)


@pytest.mark.parametrize(
    ("rows", "period", "advice"),
    [
        (lines(MONDAYS[:1]), "day", r"Export a longer history\.$"),
        (lines(MONDAYS[:1]), None, r"Export a longer history\.$"),
        (lines([MONDAYS[0], date(2025, 1, 8)]), None, "or add --period day"),
        (lines(MONDAYS[:3]), "month", "or add --period week"),
        ([["Item", "Quantity"], ["A", 1]], None, "neither a column nor the header holds dates"),
        ([["Date", "Quantity"], [MONDAYS[0], 1]], None, "there is no column for the item"),
    ],
)
def test_advice_is_given_only_where_it_can_be_followed(read, rows, period, advice):
    with pytest.raises(InputError, match=advice):
        read(rows, period)


def test_init_and_check_show_the_quantity_that_was_read(tmp_path):
    start = ["init", str(tmp_path), "--force", "--from-history", str(EXPORTS / "placeholder-date.csv")]
    for command in (start, ["check", str(tmp_path)]):
        assert "add up to 1,805. Its whole periods hold 1,800 " in " ".join(
            CliRunner().invoke(app, command).stdout.split()
        )
        shown = json.loads(CliRunner().invoke(app, [*command, "--json"]).stdout)
        assert shown["history"] == {"quantity_read": 1805, "quantity_used": 1800}
