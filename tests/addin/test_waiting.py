"""What happens around the work: progress, Esc, a Python that dies, the Function Wizard."""

import threading
import time
from dataclasses import replace

import pytest
from eqres_xl.udfs.background import ENGINE
from eqres_xl.udfs.functions import all_functions
from eqres_xl.udfs.protocol import reply
from eqres_xl.udfs.ribbon import running
from pyopenvba.interpreter._values import error

from eqres_xl.spec.text import Text
from tests.addin.excel import COMPLAINT, NEWS

MEDIAN_MOTION = ("EQRES_FRAGILITY", 50.0, 50.0, 0.5)
XL_ERROR_HANDLER = 2


@pytest.fixture
def excel(start_excel):
    started = start_excel("ja")
    started.add_workbook()
    for address, value in {"A1": "a0", "B1": "is_value", "C1": "cost_structure"}.items():
        started.sheet().set_value(address, value)
    for address, value in {"A2": 200.0, "B2": 0.6, "C2": 100.0}.items():
        started.sheet().set_value(address, value)
    return started


@pytest.fixture
def endless_job(monkeypatch):
    """Every job stays at 40% until it is stopped. The event is set once it has been."""
    stopped = threading.Event()

    def run_job(*_, stage, **__):
        progress = stage(Text("Simulating", "シミュレーション中"))
        try:
            for _ in range(3000):
                progress(2, 5)
                time.sleep(0.01)
        finally:
            stopped.set()

    monkeypatch.setattr("eqres_xl.running.runner.run_job", run_job)
    return stopped


def once_under_way(excel, act):
    excel.outside.meanwhile = lambda: "40%" in excel.application.vba_get("StatusBar") and act()


def escape():
    raise error(18, "User interrupt occurred")


def test_progress_shows_and_esc_cancels(excel, endless_job):
    def look_and_escape():
        *settings, status, cancel_key = excel.state
        assert status.startswith("EQRES-XL: シミュレーション中 40%  0:0") and cancel_key == XL_ERROR_HANDLER
        assert settings == at_rest[:-2], "a second Esc, which no handler can catch, would leave these changed"
        escape()

    before, at_rest = excel.cells(), excel.state
    once_under_way(excel, look_and_escape)
    assert excel.press("run-assess") == [(NEWS, "中止しました。ブックは変更していません。")]
    assert endless_job.wait(5) and excel.cells() == before
    assert excel.call(*MEDIAN_MOTION) == 0.5


def test_a_press_that_the_vba_has_lost_keeps_no_formula_waiting(excel, endless_job):
    request = reply([("press", "run-assess", "ja", "", ""), ("book", "Book1", "Sheet1", 0, 1)])
    assert running.start(request, []).startswith("progress")
    assert excel.call(*MEDIAN_MOTION) == 0.5 and endless_job.is_set()
    assert "停止しました" in running.outcome("ja")


def test_a_cancelled_export_writes_no_file(excel, endless_job, tmp_path):
    excel.outside.file_to_choose = tmp_path / "report.csv"
    once_under_way(excel, escape)
    assert excel.press("export")[0][0] == NEWS
    with ENGINE:
        assert not (tmp_path / "report.csv").exists()


def test_a_python_that_dies_during_a_press_is_reported_and_replaced(excel, endless_job):
    def die():
        excel.outside.dead.add(excel.outside.commands[-1])
        running.cancel()

    once_under_way(excel, die)
    ((style, message),) = excel.press("run-assess")
    assert style == COMPLAINT and "Python が停止しました" in message
    assert excel.call(*MEDIAN_MOTION) == 0.5 and len(set(excel.outside.commands)) == 2


def test_the_call_after_a_death_starts_python_again(excel):
    for deaths in range(3):
        assert excel.call(*MEDIAN_MOTION) == 0.5
        assert len(set(excel.outside.commands)) == deaths + 1
        excel.outside.dead.add(excel.outside.commands[-1])
    assert len({command.rstrip() for command in excel.outside.commands}) == 1


def test_a_python_that_dies_at_every_call_is_not_started_for_every_cell(excel):
    excel.outside.python_stops = True
    assert [excel.call(*MEDIAN_MOTION) for _ in range(5)] == ["#VALUE!"] * 5
    assert len(excel.outside.commands) == 2 and "停止" in excel.call("EQRES_WHY", excel.range("Z1"))


@pytest.mark.slow
def test_opening_a_workbook_starts_no_python(excel):
    excel.workbook.vba_get("Names").vba_get("Add", ["eqres_format", "=1"])
    excel.raise_event("Workbook_Open")
    assert excel.outside.wizard and not excel.outside.commands


@pytest.mark.slow
def test_help_that_excel_refuses_spoils_no_other_and_is_reported(excel):
    excel.application.runs_functions = False
    excel.outside.refuses_help = lambda macro: macro.endswith("!EQRES_PGV")
    ((style, message),) = excel.press("self-test")
    assert style == COMPLAINT and message.split()[-1] == "EQRES_PGV"
    assert len(excel.outside.wizard) == len(all_functions()) - 1


def test_the_self_test_of_a_mac_needs_no_formula(start_excel, monkeypatch):
    functions = {name: all_functions()[name] for name in ("EQRES_PGV", "EQRES_MURAO", "EQRES_WHY")}
    excel = start_excel(mac=True)
    monkeypatch.setattr("eqres_xl.udfs.functions.all_functions", lambda: functions)
    ((style, message),) = excel.press("self-test")
    assert style == NEWS and "all 3 test calculations" in message and not excel.workbooks()
    functions["EQRES_PGV"] = replace(functions["EQRES_PGV"], body=lambda call: [31.5])
    ((style, message),) = excel.press("self-test")
    assert style == COMPLAINT and "values: EQRES_PGV." in message
