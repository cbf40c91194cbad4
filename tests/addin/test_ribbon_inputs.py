"""The buttons for an owner's own list: how it was read, its settings, its bad rows and its addresses."""

import json
from zipfile import ZipFile

import openpyxl
import pytest
from eqres_xl.udfs.protocol import records, reply
from eqres_xl.udfs.ribbon.press import press

from eqres_xl.spec.places import REPLIES, WHAT_IS_SENT
from eqres_xl.spec.reading import READ_AS
from tests.addin.excel import COMPLAINT, NEWS, NO, YES, saved_cells
from tests.addin.object_model import page_setup
from tests.addin.presses import request_for
from tests.places.services import services  # noqa: F401
from tests.workbook.forms import stored

HEADER = ["物件名", "所在地", "構造", "建築年", "再調達価格（千円）", "診断結果"]
ROWS = [
    HEADER,
    ["本社", "東京都千代田区丸の内1-1", "RC", 1975, 900_000, 0.7],
    ["倉庫", "江東区", "S", 2010, 400_000, 0.9],
]
BAD_ROW = ["支店", "府中市", "RC", 1990, 100_000, 0.6]


@pytest.fixture
def opened(start_excel, own_book):
    def open_rows(rows=ROWS, lang="ja"):
        excel = start_excel(lang)
        excel.open_workbook(own_book(rows))
        return excel

    return open_rows


def result(excel, heading, sheet="評価結果"):
    """A column of a result sheet, as far down as it is filled."""
    header, *body = excel.sheet(sheet).rows()[2:]
    column = [str(cell).split("\n")[0] for cell in header].index(heading)
    return [row[column] for row in body if row[0]]


def words(excel, sheet):
    return "\n".join(cell for row in excel.sheet(sheet).rows() for cell in row if isinstance(cell, str))


def setting(excel, label):
    """The address of the cell that takes this setting."""
    return next(f"B{number}" for number, row in enumerate(excel.sheet("設定").rows(), 1) if row[0] == label)


def test_check_lists_each_column_as_the_command_does(opened, eqres, tmp_path):
    excel = opened()
    before = excel.cells()
    ((style, message),) = excel.press("check")
    assert style == NEWS and excel.cells() == before and len(excel.workbooks()) == 1
    checked = json.loads(eqres("assess", tmp_path / "評価 1.xlsx", "--check", "--json", "--lang", "ja")[1])
    lines = {line.split()[0]: line for line in message.splitlines() if "→" in line}
    assert list(lines) == [column["column"] for column in checked["input_columns"]] == list("BCDEFG")
    for column in checked["input_columns"]:
        assert all(
            column[key] in lines[column["column"]] for key in ("header", "read_as", "unit") if column[key]
        )
    assert "再調達価格（千円）" in lines["F"].partition("→")[2] and "不使用" in lines["G"]


def test_check_lists_the_columns_beside_an_error_too(opened):
    excel = opened([*ROWS, BAD_ROW])
    ((style, message),) = excel.press("check")
    assert style == COMPLAINT and "広島県府中市" in message and "所在地 → 所在地" in message
    assert excel.selection == "物件 '26!C6"


def test_what_a_message_has_no_room_for_opens_apart(opened):
    notes = [f"社内記号{number}" for number in range(30)]
    excel = opened([HEADER + notes, ROWS[1] + ["x"] * 30])
    book, before = excel.workbook, excel.cells()
    ((style, message),) = excel.press("check")
    assert style == NEWS and "新しく開いたブック" in message and excel.workbook is not book
    assert all(note in words(excel, "列の読み取り結果") for note in notes)
    assert "入力のあるブックに切り替えて" in excel.press("run-assess")[0][1]
    excel.activate_workbook(book)
    assert excel.cells() == before


def test_a_column_is_named_on_a_settings_sheet_that_stays_the_users(opened, eqres, tmp_path):
    excel = opened()
    own = excel.sheet().rows()
    assert excel.press("run-assess") == [] and "診断結果" in words(excel, "概要")
    by_era = result(excel, "PML率")
    assert excel.press("settings") == excel.press("settings") == [] and excel.selection == "設定!A1"
    assert sum(name.startswith("設定") for name in excel.cells()) == 1
    cell = setting(excel, READ_AS.label.ja)
    excel.sheet("設定").set_value(cell, "診断結果=Is値")
    assert excel.press("run-assess") == []
    flags = ("--read-as", "診断結果=Is値", "--json")
    expected = [row["pml_ratio"] for row in json.loads(eqres("assess", tmp_path / "評価 1.xlsx", *flags)[1])]
    assert result(excel, "PML率") == pytest.approx(expected) and by_era != pytest.approx(expected)
    assert excel.sheet("設定").value(cell) == "診断結果=Is値" and excel.sheet(1).rows() == own


def test_bad_rows_are_skipped_only_on_a_yes_and_the_results_say_so(opened, tmp_path):
    excel = opened([*ROWS, BAD_ROW])
    before = excel.cells()
    ((_, question),) = excel.press("run-assess")
    assert "府中市" in question and "除いて計算しますか" in question and "--skip" not in question
    assert excel.cells() == before
    excel.outside.answer = YES
    assert len(excel.press("run-assess")) == 1
    assert result(excel, "名称") == ["本社", "倉庫"] and "【不完全】" in words(excel, "概要")
    assert len(excel.press("charts")) == 1 and "【不完全】" in words(excel, "グラフ")
    excel.outside.file_to_choose = tmp_path / "表.csv"
    assert "【不完全】" in excel.press("export")[-1][1]


def test_nothing_is_sent_without_a_yes_to_what_is_sent(opened, services):  # noqa: F811
    excel = opened()
    excel.outside.answer = NO
    ((_, question),) = excel.press("online")
    assert WHAT_IS_SENT.ja in question and len(excel.sheets()) == 2
    excel.press("settings")
    excel.sheet("設定").set_value("A40", "online")
    excel.sheet("設定").set_value("B40", True)
    excel.outside.answer = YES
    for key in ("check", "run-assess"):
        assert COMPLAINT not in dict(messages := excel.press(key)), messages
    assert not services.calls


@pytest.mark.slow
def test_replies_stay_in_the_workbook_and_serve_later_runs(opened, services):  # noqa: F811
    excel = opened()
    excel.outside.answer = YES
    assert len(excel.press("online")) == 1
    assert services.calls and not any("1-1" in path for path in services.calls)
    online, replies = result(excel, "PML率"), excel.sheet(REPLIES.title.ja).rows()
    assert result(excel, "位置の求め方")[0] == "町丁目の代表点"
    services.calls.clear()
    assert excel.press("run-assess") == []
    assert result(excel, "PML率") == online and result(excel, "位置の求め方")[0] == "町丁目の代表点"
    assert excel.sheet(REPLIES.title.ja).rows() == replies and not services.calls
    names = list(excel.cells())
    assert len(excel.press("online")) == 1 and sorted(excel.cells()) == sorted(names)


def test_a_job_with_no_places_has_nothing_to_look_up(start_excel):
    excel = start_excel()
    excel.press("new-damage-count")
    ((style, message),) = excel.press("online")
    assert style == COMPLAINT and "nothing to look up" in message


@pytest.mark.slow
def test_the_funds_report_keeps_its_print_set_up_and_its_hidden_sheets(start_excel, eqres, tmp_path):
    path, saved = tmp_path / "fund.xlsx", tmp_path / "out.xlsx"
    assert eqres("new", path, "--kind", "portfolio", "--example")[0] == 0
    assert eqres("portfolio", path, "--out", saved)[0] == 0
    expected = openpyxl.load_workbook(saved)
    excel = start_excel()
    excel.open_workbook(path)
    own, earlier = list(excel.cells()), None
    for _ in range(2):
        assert excel.press("run-portfolio") == [] and excel.selection == "Report!A1"
        report = excel.sheet("Report").sheet
        # A sheet that is copied whole keeps its page set-up, which one that is refilled would not.
        assert "Report" in report.copied_with and report is not earlier and report.drawings
        assert report.page_setup == page_setup(ZipFile(saved).read("xl/worksheets/sheet1.xml")) != []
        earlier = report
        hidden = [s for s in excel.sheets() if s.name not in own and s.sheet.vba_get("Visible") != -1]
        assert len(hidden) == sum(sheet.sheet_state == "hidden" for sheet in expected) > 0


def pressed(key, path, tmp_path, monkeypatch, agreed="", row=0):
    """With no VBA: the stand-in Excel takes long over a building workbook's formulas."""
    monkeypatch.setattr("tempfile.tempdir", str(tmp_path))
    request, blocks = request_for(key, path, "ja", row=row)
    first, *rest = records(request)
    return records(press(reply([(*first[:-1], agreed), *rest]), blocks))


@pytest.mark.slow
def test_the_pml_report_is_the_commands_with_the_engines_parts(own_book, eqres, tmp_path, monkeypatch):
    path, command = own_book([row[:5] for row in ROWS[:2]]), tmp_path / "command.xlsx"
    (word, made), *_ = pressed("pml-report", path, tmp_path, monkeypatch)
    assert word == "new" and eqres("new", command, "--from", path, "--lang", "ja")[0] == 0
    assert saved_cells(made) == saved_cells(command)
    assert stored(made)["model_curve"] is True  # the Japan model's, at the very position


@pytest.mark.slow
def test_a_building_workbook_keeps_what_was_looked_up(own_book, tmp_path, monkeypatch, services):  # noqa: F811
    path = own_book([row[:5] for row in ROWS[:2]])
    (_, offline), *_ = pressed("pml-report", path, tmp_path, monkeypatch)
    assert pressed("online", offline, tmp_path, monkeypatch)[0][0] == "confirm" and not services.calls
    (_, online), *_ = pressed("online", offline, tmp_path, monkeypatch, agreed="online")
    assert services.calls and stored(online)["out_pgv"] != pytest.approx(stored(offline)["out_pgv"])
    services.calls.clear()
    (_, again), *_ = pressed("pml-report", online, tmp_path, monkeypatch)
    assert stored(again)["out_pgv"] == pytest.approx(stored(online)["out_pgv"]) and not services.calls
