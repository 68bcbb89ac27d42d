"""Workbooks as Excel shows them, and paths that work on any machine."""

import io
import ntpath
import zipfile
from datetime import date, timedelta
from types import SimpleNamespace

import pytest
import xlwt
from openpyxl import Workbook, load_workbook

import lotloop
from lotloop import InputError, starter
from lotloop.files.sheets import paths
from lotloop.files.writing.rewrite import rewritten
from tests.tools import ROOT, one_line

MONDAYS = [date(2026, 1, 5) + timedelta(7 * week) for week in range(4)]
MERGED = ROOT / "tests" / "cases" / "exports" / "merged-cells.xlsx"


def history(path):
    return starter.from_history(path, path.parent, None, []).history


def with_parts(source, target, change):
    with zipfile.ZipFile(source) as old, zipfile.ZipFile(target, "w") as new:
        for name, data in change({name: old.read(name) for name in old.namelist()}).items():
            new.writestr(name, data)
    return target


def test_a_merged_title_is_no_header_and_filtered_rows_are_read(tmp_path):
    book = Workbook()
    for row in (["Sales"], ["Item", "Date", "Quantity"], *(["a", day, 5] for day in MONDAYS)):
        book.active.append(row)
    book.active.merge_cells("A1:C1")
    book.active.merge_cells("A3:A6")
    book.active.row_dimensions[4].hidden = True
    book.save(tmp_path / "sales.xlsx")
    found = history(tmp_path / "sales.xlsx")
    assert found.demand == {"a": (5,) * 4} and "read like the others: 4." in " ".join(found.notices)


def test_an_old_workbook_is_shown_the_same_way(tmp_path):
    book = xlwt.Workbook()
    book.dates_1904 = True
    sheet = book.add_sheet("Orders")
    helper = book.add_sheet("Helper")
    helper.write(0, 0, "x")
    helper.visibility = 1
    for column, title in enumerate(["Item", "Date", "Quantity"]):
        sheet.write(0, column, title)
    for row, day in enumerate(MONDAYS, 1):
        sheet.write(row, 0, "a")
        sheet.write(row, 1, (day - date(1904, 1, 1)).days)
    sheet.write_merge(1, 4, 2, 2, 5)
    sheet.row(2).hidden = True
    book.save(tmp_path / "sales.xls")
    found = history(tmp_path / "sales.xls")
    assert (list(found.starts), found.demand) == (MONDAYS, {"a": (5,) * 4})
    assert all(words in " ".join(found.notices) for words in ('not read: "Helper"', "like the others: 3."))


def test_a_hidden_sheet_is_named_where_the_scenario_is_refused_for_lack_of_it(tmp_path):
    book = load_workbook(MERGED)
    book["makes"].sheet_state = "hidden"
    book.save(tmp_path / "plant.xlsx")
    with pytest.raises(InputError, match=r'(?s)machines is missing.*"makes" is hidden'):
        lotloop.load(tmp_path / "plant.xlsx")


def test_a_formula_whose_result_is_zero_is_read_once_excel_has_saved_it(tmp_path):
    def saved_by_excel(parts):
        return parts | {"xl/workbook.xml": parts["xl/workbook.xml"].replace(b' fullCalcOnLoad="1"', b"")}

    path = with_parts(MERGED.with_name("uncalculated.xlsx"), tmp_path / "plant.xlsx", saved_by_excel)
    assert lotloop.load(path).spec.items["lime"].demand == 0


def test_an_uncalculated_name_is_no_item(tmp_path):
    book = Workbook()
    for row in (["Date", "Item", "Quantity"], *([day, "=Z1", 5] for day in MONDAYS)):
        book.active.append(row)
    book.save(tmp_path / "sales.xlsx")
    with pytest.raises(InputError, match=r"row 2, column B \(Item\): this is a formula with no saved result"):
        history(tmp_path / "sales.xlsx")


def test_a_copy_says_which_drawings_it_does_not_keep(tmp_path, caplog):
    drawing = {"xl/drawings/drawing1.xml": b"<xdr:wsDr><xdr:pic></xdr:pic><xdr:sp macro=''></xdr:sp></xdr:wsDr>"}
    path = with_parts(MERGED, tmp_path / "plant.xlsx", lambda parts: parts | drawing)
    rewritten(lotloop.load(MERGED, {"items.cola.safety_stock": 5}), tmp_path / "tuned.xlsx")
    assert "does not keep" not in caplog.text
    rewritten(lotloop.load(path, {"items.cola.safety_stock": 5}), tmp_path / "tuned.xlsx")
    assert "does not keep the images and text boxes or shapes" in caplog.text


def test_one_row_of_a_merged_cell_can_be_tuned_alone(tmp_path):
    book = load_workbook(MERGED)
    book["items"].merge_cells("B2:B4")
    book.save(tmp_path / "plant.xlsx")
    files = rewritten(lotloop.load(tmp_path / "plant.xlsx", {"items.lime.holding_cost": 5}), tmp_path / "tuned.xlsx")
    assert [cell.value for cell in load_workbook(io.BytesIO(files["tuned.xlsx"]))["items"]["B"][1:]] == [0.1, 5, 0.1]


@pytest.mark.parametrize(
    ("file", "name"), [(r"C:\data\orders.csv", "../data/orders.csv"), (r"D:\orders.csv", "D:/orders.csv")]
)
def test_a_path_from_windows_has_forward_slashes(monkeypatch, file, name):
    monkeypatch.setattr(paths, "os", SimpleNamespace(path=ntpath))
    folder = SimpleNamespace(resolve=lambda: r"C:\plant")
    assert paths.name_from(folder, SimpleNamespace(resolve=lambda: file)) == name


def test_a_path_with_backslashes_is_found(tmp_path):
    (tmp_path / "data").mkdir()
    (tmp_path / "data" / "orders.csv").write_text("date,a\n2026-01-05,1\n2026-01-12,2")
    plant = one_line({"a": {}}, periods=None, history={"file": rf"{tmp_path}\data\orders.csv", "period": "week"})
    assert lotloop.load(plant).history.demand == {"a": (1, 2)}
