"""Every button, from its callback in the built add-in's VBA through Python to the cells written."""

import json
import re

import openpyxl
import pytest
from eqres_xl.udfs import self_test
from eqres_xl.udfs.functions import all_functions
from eqres_xl.udfs.protocol import FIELD, records, reply
from eqres_xl.udfs.ribbon.buttons import all_buttons
from eqres_xl.udfs.ribbon.press import press

from eqres_xl.jobs import all_jobs
from eqres_xl.templates import kinds
from eqres_xl.workbook.build import build_workbook
from eqres_xl.workbook.content import Content
from tests.addin.excel import COMPLAINT, NEWS, YES, assert_same_cells, saved_cells
from tests.workbook.forms import stored

HEADER = ["id", "a0", "is_value", "cost_structure", "retrofit_is_value", "retrofit_cost"]
ROWS = [HEADER, ["007", 200, 0.4, 1000, 0.8, 50], ["=1+1", 200, 0.6, 500, None, None]]
MAC = pytest.mark.parametrize("mac", [False, True], ids=["windows", "macos"])


@pytest.fixture
def excel(start_excel, own_book):
    started = start_excel()
    started.open_workbook(own_book(ROWS))
    return started


def added(excel, before):
    """The new sheets. Those that were there are unchanged."""
    after = excel.cells()
    assert {name: after[name] for name in before} == before
    return {name: rows for name, rows in after.items() if name not in before}


def main_table(excel):
    return next(s for s in excel.sheets() if s.value("A3") == "ID" and s.value("A4") in ("007", "00042"))


def test_this_file_presses_every_button():
    own = {"check", "settings", "online", "pml-report", "charts", "retrofit", "export", "help", "self-test"}
    own.add("client-copy")  # in test_client_copy.py
    own.add("towns")  # pressed in tests/places, beside a stand-in for its service
    assert set(all_buttons()) == own | {f"run-{name}" for name in all_jobs()} | {f"new-{k}" for k in kinds()}


@pytest.mark.parametrize("kind", kinds())
@pytest.mark.slow
def test_new_workbook_opens_an_unsaved_template(start_excel, tmp_path, kind):
    excel = start_excel("ja")
    assert excel.press(f"new-{kind}") == []
    assert not any(sheet.name.isascii() for sheet in excel.sheets())
    assert excel.evaluate('ActiveWorkbook.Names("eqres_kind").RefersTo') == f'="{kind}"'
    assert not excel.workbook.path and not list((tmp_path / "temp").rglob("*.xlsx"))


@pytest.mark.parametrize("job", all_jobs().values(), ids=all_jobs())
@pytest.mark.slow
def test_a_job_writes_what_its_command_writes(start_excel, eqres, tmp_path, job):
    path, results = tmp_path / "in.xlsx", tmp_path / "out.xlsx"
    assert eqres("new", path, "--kind", job.template, "--example", "--lang", "ja")[0] == 0
    assert eqres(job.name, path, "--out", results, "--lang", "ja")[0] == 0
    excel = start_excel("ja")
    excel.open_workbook(path)
    before = excel.cells()
    assert excel.press(f"run-{job.name}") == []
    assert_same_cells(added(excel, before), saved_cells(results))
    assert excel.evaluate('ActiveWorkbook.Names("eqres_kind").RefersTo') == f'="{job.template}"'
    assert len(excel.workbooks()) == 1 and not list((tmp_path / "temp").rglob("*.xlsx"))


@pytest.mark.slow
def test_the_pml_report_is_of_the_selected_building(excel):
    ((_, message),) = excel.press("pml-report")
    assert "Select a cell" in message and len(excel.workbooks()) == 1
    excel.range("D5").vba_get("Select", [])
    assert excel.press("pml-report") == []
    assert excel.selection == "Results!A1" and not excel.workbook.path
    assert excel.application.vba_get("Range", ["in_id"]).Value() == "=1+1"


@pytest.mark.slow
def test_the_pml_report_finds_the_hazard_of_an_open_building_workbook(eqres, tmp_path, monkeypatch):
    """The request is put together here: the stand-in Excel takes minutes over this workbook's formulas."""
    monkeypatch.setattr("tempfile.tempdir", str(tmp_path))
    typed = {"lat": 35.68, "lon": 139.77, "is_value": 0.55, "cost_structure": 1200.0}
    signed = {"report_remarks": "=屋上の看板は対象外", "report_firm": "構造設計室"}
    book = build_workbook(Content(typed), "ja")
    for name, text in signed.items():
        ((title, address),) = book.defined_names[name].destinations
        book[title][address.partition(":")[0]] = text
    request = [
        ("press", "pml-report", "ja", "", ""),
        ("book", "EQRES-building1", "入力", 0, 9),
        *(("sheet", sheet.title, "", 1) for sheet in book),
        *(("name", name, "=" + d.attr_text.replace("'", "")) for name, d in book.defined_names.items()),
        *(("block", f"EQRES-building1:{sheet.title}:1:1") for sheet in book),
    ]
    (new, path), selected = records(press(reply(request), [list(sheet.values) for sheet in book]))
    assert (new, selected) == ("new", ["select", "評価結果", "1", "1"])
    (tmp_path / "one.csv").write_text(f"{','.join(typed)}\n{','.join(map(str, typed.values()))}", "utf-8")
    (expected,) = json.loads(eqres("assess", tmp_path / "one.csv", "--json", "--lang", "ja")[1])
    cells = stored(path)
    assert {name: cells[name] for name in signed} == signed
    assert cells["out_pml"] == pytest.approx(expected["pml"], rel=1e-6)
    assert set(cells["out_warnings"].splitlines()) == set(expected["warnings"])


@MAC
def test_a_users_own_table_is_read_unsaved_and_left_alone(start_excel, own_book, eqres, tmp_path, mac):
    excel = start_excel(mac=mac)
    excel.open_workbook(own_book(ROWS, others=["Summary", "Assumptions"]))
    excel.sheet().set_value("D5", 0.3)
    before = excel.cells()
    assert excel.press("run-assess") == []
    saved = openpyxl.Workbook()
    for name, rows in excel.cells().items():
        sheet = saved.create_sheet(name)
        for row in rows:
            sheet.append(["x" if cell == "=1+1" else cell for cell in row])
    saved.save(tmp_path / "saved.xlsx")
    eqres("assess", own_book([*ROWS[:2], ["=1+1", 200, 0.3, 500]]), "--out", tmp_path / "out.xlsx")
    new = added(excel, before)
    assert_same_cells(new, saved_cells(tmp_path / "out.xlsx"))
    assert excel.selection == "Summary (assess)!A1" and "Assumptions (assess)" in new
    front = excel.sheet("Summary (assess)").sheet
    assert front.drawings and front.drawn and front.copied_with == list(new)
    assert [link.rpartition("!")[0].strip("'") for link in front.links] == list(new)[1:]
    assert main_table(excel).value("A4:A5") == [["007"], ["=1+1"]]
    # The sheets of results are not taken for input.
    again = json.loads(eqres("assess", tmp_path / "saved.xlsx", "--json")[1])
    assert [building["total_cost"] for building in again] == [1000, 500]
    assert not [path for path in (tmp_path / "temp").rglob("*") if path.is_file()]


def test_a_second_run_refills_its_tables_and_spares_a_renamed_sheet(excel):
    excel.press("run-assess")
    names, table = list(excel.cells()), main_table(excel)
    column = next(c for c, heading in enumerate(table.value("A3:Z3")[0]) if str(heading).startswith("PML\n"))
    excel.sheet("Notes").set_value("B1", f"='{table.name}'!{chr(65 + column)}4")
    first = excel.sheet("Notes").value("B1")
    excel.sheet("Summary").sheet.vba_set("Name", "Kept")
    kept = excel.sheet("Kept").rows()
    excel.sheet().set_value("E4", 2000.0)
    excel.sheet().sheet.vba_get("Range", ["B5:G5"]).ClearContents()
    excel.sheet().set_value("B5:G5", excel.sheet().sheet.vba_get("Range", ["B4:G4"]).Value())
    excel.sheet().set_value("B5", "B")
    assert excel.press("run-assess") == []
    assert main_table(excel).sheet is table.sheet and table.value("A5") == "B"
    assert excel.sheet("Notes").value("B1") == pytest.approx(2 * first)
    assert excel.sheet("Kept").rows() == kept
    assert list(excel.cells())[:4] == [*names[:2], "Kept", "Summary"]
    assert sorted(excel.cells()) == sorted([*names, "Kept"])
    sent = [record for record in excel.outside.requests[-1][0].split("\x1e") if record.startswith("block")]
    assert len(sent) == 3 == len(excel.outside.requests[-1]) - 1  # a block for each of the user's sheets


def test_number_formats_mean_what_they_mean_in_the_file(start_excel, own_book, eqres, tmp_path):
    rows = [[*HEADER[:4], "target_pml_ratio (%)"], [42, 200, 0.4, 1000, 0.02], [43, 200, 0.4, 1000, 2]]
    path = own_book(rows, [("B4", "00000"), ("F4", "0.0%")])
    eqres("assess", path, "--out", tmp_path / "out.xlsx")
    excel = start_excel()
    excel.open_workbook(path)
    before = excel.cells()
    excel.press("run-assess")
    assert_same_cells(added(excel, before), saved_cells(tmp_path / "out.xlsx"))
    (first, *same), (second, *other) = main_table(excel).value("A4:Z5")
    assert (first, second) == ("00042", "43") and same == other


@pytest.mark.slow
def test_the_building_workbook_is_read_by_its_names(start_excel, eqres, tmp_path):
    path = tmp_path / "one.xlsx"
    assert eqres("new", path, "--kind", "building", "--example")[0] == 0
    book = openpyxl.load_workbook(path, data_only=True)
    ((title, _),) = book.defined_names["in_is_value"].destinations
    for other in set(book.sheetnames) - {title}:  # interpreted VBA would take a minute over the event tree
        del book[other]
    book.save(path)
    excel = start_excel()
    excel.open_workbook(path)
    cell = excel.application.vba_get("Range", ["in_is_value"])
    own = excel.workbook
    assert excel.press("check")[0][0] == NEWS
    excel.activate_workbook(own)
    cell.vba_set("Value", -1.0)
    ((style, message),) = excel.press("check")
    assert style == COMPLAINT and "out of range" in message
    excel.activate_workbook(own)
    assert excel.selection == f"{cell.sheet.name}!{cell.vba_get('Address', [False, False])}"


@MAC
@pytest.mark.parametrize("key", ["check", "run-assess", "charts", "retrofit"])
def test_bad_input_is_listed_and_its_first_cell_selected(start_excel, own_book, key, mac):
    excel = start_excel("ja", mac=mac)
    excel.open_workbook(own_book([HEADER, ["A", 200, "高い", 1000], ["B", 200, 0.6, "#DIV/0!"]]))
    excel.sheet("Notes").sheet.Activate()
    before = excel.cells()
    ((style, message),) = excel.press(key)
    (first, second), *columns = (paragraph.splitlines() for paragraph in message.split("\n\n"))
    assert bool(columns) == (key == "check")
    assert style == COMPLAINT and first.startswith("シート「物件 '26」、4行目、D列") and "#DIV/0!" in second
    assert excel.selection == "物件 '26!D4" and excel.cells() == before


def test_check_passes_good_input_with_its_warnings(excel):
    excel.sheet().set_value("H3", "amplificaton")
    excel.sheet().set_value("H4", 1.5)
    before = excel.cells()
    ((style, message),) = excel.press("check")
    assert style == NEWS and 'Did you mean "amplification"' in message and excel.cells() == before


def test_charts_are_replaced_and_not_piled_up(excel):
    before = excel.cells()
    assert excel.press("charts") == excel.press("charts") == []
    new = added(excel, before)
    assert list(new) == ["Charts", "Chart data"] and excel.sheet("Charts").sheet.drawings
    assert any(isinstance(cell, float) for row in new["Chart data"] for cell in row)


def test_compare_retrofit(excel, eqres, tmp_path):
    before = excel.cells()
    assert excel.press("retrofit") == []
    page = next(iter(added(excel, before).values()))
    building = json.loads(eqres("assess", tmp_path / "評価 1.xlsx", "--json")[1])[0]
    numbers = [cell for row in page for cell in row if isinstance(cell, float)]
    assert all(pytest.approx(building[key]) in numbers for key in ("pml", "retrofit_pml", "retrofit_ael"))
    assert excel.workbook.active_sheet.drawings
    excel.sheet().sheet.vba_get("Range", ["F4:G4"]).ClearContents()
    assert "No retrofit is given" in excel.press("retrofit")[0][1]


def test_export_asks_before_replacing_and_never_replaces_the_input(excel, eqres, tmp_path):
    assert excel.press("export") == [] and not excel.outside.requests  # the dialog was cancelled
    path = excel.outside.file_to_choose = tmp_path / "報告 書.csv"
    path.write_bytes(b"mine")
    assert "Replace it?" in excel.press("export")[0][1] and path.read_bytes() == b"mine"
    excel.outside.answer = YES
    style, message = excel.press("export")[1]
    assert (style, message.splitlines()[0]) == (NEWS, f"Saved {path}")
    eqres("assess", tmp_path / "評価 1.xlsx", "--out", tmp_path / "command.csv")
    assert path.read_bytes() == (tmp_path / "command.csv").read_bytes()
    for chosen, reason in {
        tmp_path / "評価 1.xlsx": "is an input",
        "https://example.invalid/a.xlsx": "web address",
    }.items():
        excel.outside.file_to_choose = chosen
        ((style, message),) = excel.press("export")
        assert style == COMPLAINT and reason in message


@pytest.mark.parametrize("extension", [extension for _, extension in all_buttons()["export"].saves])
@pytest.mark.slow
def test_export_writes_each_type_that_its_dialog_offers(excel, tmp_path, extension):
    path = excel.outside.file_to_choose = tmp_path / f"report.{extension}"
    ((style, message),) = excel.press("export")
    assert (style, message.splitlines()[0]) == (NEWS, f"Saved {path}") and "hazard is dated" in message
    marks = {"xlsx": b"PK", "docx": b"PK", "csv": b"\xef\xbb\xbf", "pdf": b"%PDF", "png": b"\x89PNG"}
    assert path.read_bytes().startswith(marks[extension])


def test_help_and_self_test_need_no_workbook_and_name_every_function(start_excel):
    excel = start_excel()
    assert "Open a workbook first" in excel.press("run-assess")[0][1]
    assert excel.press("help") == []
    assert set(all_functions()) <= {row[0] for row in excel.sheet(2).rows()}
    excel.application.runs_functions = False  # which is what a broken installation looks like
    assert excel.press("self-test") == []
    column = excel.range(f"B{self_test.FIRST_ROW}").vba_get("Resize", [len(all_functions())]).Formula()
    assert all(
        f"{name}(" in formula for name, formula in zip(all_functions(), column.elements(), strict=True)
    )
    assert excel.sheet().value(self_test.VERDICT_CELL).startswith(f"{len(all_functions())} of ")


@pytest.mark.parametrize("obstacle", ["protected", "csv"])
def test_results_open_apart_from_a_workbook_that_cannot_keep_them(excel, obstacle):
    book, before = excel.workbook, excel.cells()
    if obstacle == "csv":
        book.name = "評価 1.csv"
    else:
        book.vba_get("Protect", [], {"Structure": True})
    assert excel.press("run-assess") == []
    assert excel.workbook is not book and main_table(excel)
    excel.activate_workbook(book)
    assert excel.cells() == before


@MAC
def test_excel_is_put_back_when_python_stops(start_excel, own_book, mac):
    excel = start_excel(mac=mac)
    excel.open_workbook(own_book(ROWS))
    excel.application.calculation = 2  # automatic except for tables
    excel.outside.python_stops = True
    ((style, message),) = excel.press("run-assess")  # `press` compares Excel's state
    assert style == COMPLAINT and "eqres doctor" in message


def test_results_open_apart_when_excel_refuses_the_sheets(excel, tmp_path):
    book, before = excel.workbook, excel.cells()
    excel.outside.refuses_sheets = True
    ((style, message),) = excel.press("run-assess")
    assert style == COMPLAINT and "opened as a new workbook" in message and "Copy method" in message
    assert len(excel.workbooks()) == 2 and main_table(excel) and not list((tmp_path / "temp").rglob("*.xlsx"))
    excel.activate_workbook(book)
    assert excel.cells() == before


def test_a_bug_gives_a_message_and_a_log(excel, monkeypatch):
    monkeypatch.setattr("eqres_xl.running.runner.run_job", lambda *_, **__: 1 / 0)
    ((style, message),) = excel.press("run-assess")
    assert style == COMPLAINT and "ZeroDivisionError" in message and "Traceback" not in message
    with open(re.search(r"are in (.*)\.$", message)[1], encoding="utf-8") as log:  # noqa: PTH123
        assert "Traceback" in log.read()


def test_a_sheet_past_the_limit_is_refused_unread(excel):
    excel.sheet("Notes").set_value("Z1000000", 1.0)
    assert 'The sheet "Notes" uses more than 5,000,000 cells' in excel.press("check")[0][1]


def test_a_button_of_another_release_asks_for_a_new_install():
    assert "eqres addin install" in press(FIELD.join(["press", "gone", "en", "", "0"]), [])
