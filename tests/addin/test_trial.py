"""The logic of `eqres addin test`, against the stand-in Excel: it passes, and it notices each kind of fault.

That says nothing of Excel itself. With EQRES_WHOLE_TRIAL=1 every check is run, which takes many minutes.
"""

import os
import time

import pytest
from eqres_xl.udfs.addin.trial import run
from eqres_xl.udfs.addin.trial.checks import Check, all_checks
from eqres_xl.udfs.ribbon.buttons import all_buttons

from eqres_xl import templates
from eqres_xl.spec.text import Text
from tests.addin import object_model
from tests.addin.automation import Automation
from tests.support import ROOT

pytestmark = pytest.mark.slow
SAVING = "formulas reopen-formulas client-formulas"
ONE_OF_EACH = (
    f"{SAVING} new-hazard check online run-damage-count damaged template-hazard-en results-damage-count"
)


@pytest.fixture
def automation(start_excel, addin, tmp_path):
    return Automation(addin("ja"), tmp_path / "temp")


@pytest.fixture
def trial(automation, tmp_path):
    """Runs the checks with these keys, and gives the reason of each that failed."""

    def failures(keys, more=()):
        checks = {check.key: check for check in (*all_checks(), *more)}
        chosen = [checks[key] for key in keys.split()]
        found = run.Trial(automation.addin, "ja", automation).run(chosen, tmp_path / "results.txt")
        return {finding.check: finding.remedy.en for finding in found if finding.status != "ok"}

    return failures


def test_every_button_and_template_has_a_check():
    keys = [check.key for check in all_checks()]
    assert len(keys) == len(set(keys))
    assert {*all_buttons(), *(f"template-{kind}-ja" for kind in templates.kinds())} <= set(keys)


def test_it_passes_writes_one_file_and_leaves_nothing_behind(trial, automation, tmp_path):
    keys = ONE_OF_EACH
    if os.environ.get("EQRES_WHOLE_TRIAL"):
        keys = " ".join(check.key for check in all_checks())
    assert trial(keys) == {}
    lines, count = (tmp_path / "results.txt").read_text("utf-8-sig").splitlines(), len(keys.split()) + 1
    assert f"全 {count} 項目中、合格 {count}、不合格 0" in lines[0]
    assert sum(line.startswith("PASS") for line in lines) == count
    assert sum(line.startswith("[ ] ") for line in lines) == 10
    assert all(excel.has_quit and not excel.outside.messages for excel in automation.started)
    assert not [path for path in (tmp_path / "temp").rglob("*") if path.is_file()]


def test_it_notices_results_that_are_lost_on_reopening(trial, automation):
    automation.prepare = lambda excel: setattr(excel.outside, "python_stops", bool(automation.started))
    failed = trial(SAVING)
    assert list(failed) == ["reopen-formulas", "client-formulas"] and "!H1" in failed["reopen-formulas"]


def test_it_notices_a_button_that_complains_and_goes_on(trial, automation):
    automation.prepare = lambda excel: setattr(excel.outside, "refuses_sheets", True)
    failed = trial("run-damage-count new-hazard")
    assert list(failed) == ["run-damage-count"] and "Copy method" in failed["run-damage-count"]


def test_it_notices_a_sheet_that_prints_nothing(trial, monkeypatch):
    from eqres_xl.reports.xlsx import book

    def with_empty_print_area(workbook, draft_bytes=book.draft_bytes):
        workbook.worksheets[1].print_area = "ZZ1"
        return draft_bytes(workbook)

    monkeypatch.setattr(book, "draft_bytes", with_empty_print_area)
    assert "prints nothing" in trial("template-hazard-en")["template-hazard-en"]


def test_it_notices_a_report_that_runs_over(trial, automation):
    automation.prepare = lambda excel: setattr(excel.outside, "extra_pages", 1)
    assert "Printed pages" in trial("results-bcp")["results-bcp"]


def test_it_notices_a_building_workbook_that_calculates_otherwise(trial, monkeypatch):
    def miscalculate(book, keep=object_model._keep_stored_values):
        keep(book)
        book.application.vba_get("Range", ["out_pml"]).vba_set("Value", 1e9)

    monkeypatch.setattr(object_model, "_keep_stored_values", miscalculate)
    assert trial("live")["live"].startswith("out_pml: expected")


def test_a_workbook_that_the_user_opens_meanwhile_is_left_open(trial, automation, own_book):
    opens = Check("user", Text("", ""), lambda *_: automation.started[0].open_workbook(own_book([["mine"]])))
    assert trial("user new-hazard", [opens]) == {}
    first, second = automation.started
    assert not first.has_quit and len(first.workbooks()) == 1 and second.has_quit
    assert first.application.vba_get("DisplayAlerts") and first.application.user_control


def test_an_excel_that_hangs_is_ended_and_the_test_goes_on(trial, automation, monkeypatch):
    def hang(session, samples):
        with session.time_limit(0.01):
            while not automation.started[0].was_killed:
                time.sleep(0.01)
            raise OSError("The RPC server is unavailable")

    failed = trial("hang new-hazard", [Check("hang", Text("", ""), hang)])
    assert list(failed) == ["hang"] and "did not answer" in failed["hang"]


def test_it_stops_at_once_if_the_add_in_does_not_load(trial, automation, tmp_path):
    automation.prepare = lambda excel: setattr(excel.outside, "blocks_macros", True)
    assert list(trial(SAVING)) == ["start"] and "FAIL  start" in (tmp_path / "results.txt").read_text("utf-8")


def test_the_command_says_what_it_needs(eqres, windows, monkeypatch):
    monkeypatch.setattr("eqres_xl.udfs.addin.machine.this_machine", lambda: windows._replace(system="other"))
    status, _, error = eqres("addin", "test")
    assert status == 2 and "needs desktop Excel for Windows" in error


def test_the_command_reports_and_fails_with_a_check(eqres, automation, windows, monkeypatch, tmp_path):
    from eqres_xl.udfs.addin import install

    here = windows._replace(environ={"APPDATA": str(tmp_path)}, registry=lambda key: {"path": "EXCEL.EXE"})
    monkeypatch.setattr("eqres_xl.udfs.addin.machine.this_machine", lambda: here)
    assert "The add-in is missing" in eqres("addin", "test")[2]
    install.install(here._replace(python=here.python.with_name("pythonw.exe")), "ja")  # as the installer does
    chosen = [check for check in all_checks() if check.key in ("new-hazard", "reopen-formulas")]
    monkeypatch.setattr("eqres_xl.udfs.addin.trial.checks.all_checks", lambda: chosen)
    monkeypatch.setattr("eqres_xl.udfs.addin.trial.session.start_excel", automation)
    status, output, _ = eqres("addin", "test", "--out", tmp_path / "結果.txt")
    assert status == 1 and output.count("FAULT") == 1 and output.count("OK") == 2
    assert (tmp_path / "結果.txt").exists()


@pytest.mark.parametrize(("page", "lang"), [("windows.md", "en"), ("windows.ja.md", "ja")])
def test_the_manual_lists_what_only_an_eye_can_check(page, lang):
    text = (ROOT / "docs" / page).read_text("utf-8")
    assert [line(lang) for line in run.BY_EYE if line(lang) not in text] == []
