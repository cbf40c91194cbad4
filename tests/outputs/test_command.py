"""The command, as a user meets it."""

import csv
import io
import json
import os
import re
import subprocess
import sys

import pytest

from eqres_xl import __version__
from eqres_xl.cli.main import all_commands, main
from eqres_xl.cli.progress import ProgressLine
from eqres_xl.reports.lines import text_width
from eqres_xl.running import runner
from eqres_xl.spec.text import Text
from tests.outputs import invented

PROCESS = [sys.executable, "-c", "import sys; from eqres_xl.cli.main import main; sys.exit(main())"]


@pytest.fixture
def buildings(tmp_path):
    path = tmp_path / "建物.csv"
    path.write_text("id,name,a0,is_value,cost_structure,cost_finish\n007,本社,200,0.56,197,144\n", "utf-8")
    return path


@pytest.fixture
def calls(monkeypatch):
    """Stand in for the engine, and record what it is given."""
    seen = []

    def run_job(job, sources, options, **more):
        seen.append((sources, options))
        return invented.report()

    monkeypatch.setattr(runner, "run_job", run_job)
    return seen


@pytest.mark.parametrize("name", ["", *all_commands()])
def test_help_is_in_each_language_and_fits(eqres, monkeypatch, name):
    monkeypatch.setenv("COLUMNS", "80")
    for lang, start in (("en", "Usage: eqres"), ("ja", "使い方: eqres")):
        status, out, err = eqres(*name.split(), "--help", "--lang", lang)
        assert (status, err) == (0, "")
        assert out.startswith(start)
        assert max(map(text_width, out.splitlines())) < 80


def test_version(eqres):
    assert eqres("--version") == (0, f"eqres {__version__}\n", "")


@pytest.mark.parametrize(
    ("words", "english", "japanese"),
    [
        ("asess a.csv", 'Did you mean "assess"', "「assess」の誤り"),
        ("assess", "Give BUILDINGS", "BUILDINGS を指定"),
        ("assess a.csv --hazrd h.csv", 'Did you mean "--hazard"', "「--hazard」の誤り"),
        ("assess my file.csv", "quotation marks", "空白を含む"),
        ("assess a.csv --out", "--out needs a value", "値が必要"),
        ("assess a.csv --json=1", "takes no value", "値は付けられません"),
        ("assess a.csv --set x", "KEY=VALUE", "キー=値"),
        ("assess a.csv --figure x", "needs a picture", "画像の保存先"),
        ("damage-count --rho high", "--rho", "--rho"),
        ("assess no-such.csv", "no-such.csv", "no-such.csv"),
        ("new a.xlsx --kind x", "building, buildings", "building、buildings"),
        ("addin bake", "Choose from", "次から選んで"),
    ],
)
def test_misuse_is_explained(eqres, words, english, japanese):
    for lang, expected in (("en", english), ("ja", japanese)):
        status, out, err = eqres("--lang", lang, *words.split())
        assert (status, out) == (2, "")
        assert expected in err


def test_the_language_comes_from_the_flag_then_the_variable_then_the_system(eqres, monkeypatch):
    monkeypatch.setenv("LC_ALL", "ja_JP.UTF-8")
    assert eqres()[1].startswith("Usage")
    assert eqres("--lang=ja")[1].startswith("使い方")
    monkeypatch.delenv("EQRES_LANG")
    assert eqres()[1].startswith("使い方")


def test_a_negative_value_follows_its_flag(eqres, calls):
    assert eqres("catalog", "a.csv", "--site", "-33.4,-70.6", "b.csv", "--no-decluster")[0] == 0
    assert calls == [({"catalog": ["a.csv", "b.csv"]}, {"site": "-33.4,-70.6", "decluster": False})]


def test_a_bad_output_is_refused_before_the_work(eqres, calls, buildings, tmp_path):
    for path in (tmp_path / "missing" / "a.csv", tmp_path / "a.doc", tmp_path / "a.geojson", buildings):
        status, _, err = eqres("assess", buildings, "--out", path)
        assert status == 2
        assert str(path) in err
    assert not calls


def test_json_is_alone_on_standard_output_and_matches_the_csv(eqres, buildings, tmp_path):
    status, out, err = eqres("assess", buildings, "--json", "--out", tmp_path / "a.csv")
    with (tmp_path / "a.csv").open(encoding="utf-8-sig") as file:
        (row,) = csv.DictReader(file)
    assert status == 0
    assert "Saved" in err
    assert float(row["pml"]) == pytest.approx(json.loads(out)[0]["pml"], rel=1e-11)


def test_set_wins_over_a_constants_file(eqres, buildings, tmp_path):
    def used(*words):
        _, out, _ = eqres("assess", buildings, "--table", "assumptions", "--json", *words)
        return {row["key"]: row for row in json.loads(out) if isinstance(row["value"], float)}

    first, second = [row for row in used().values() if row["value"] > 2][:2]
    path = tmp_path / "constants.csv"
    path.write_text(
        "constant,value\n" + "".join(f"{r['key']},{r['value'] + 1}\n" for r in (first, second)), "utf-8"
    )
    changed = used("--constants", path, "--set", f"{second['key']}={second['value'] + 2}")
    assert [
        (changed[r["key"]]["value"] - r["value"], changed[r["key"]]["status"]) for r in (first, second)
    ] == [
        (1, "user"),
        (2, "user"),
    ]


@pytest.mark.parametrize(
    ("encoding", "lang", "expected"),
    [
        ("cp932", "ja", "単位は cm/s2 です".encode("cp932")),
        ("ascii", "en", b"in cm/s2."),
        ("cp1252", "ja", "単位は cm/s² です".encode()),
    ],
)
def test_a_console_that_lacks_characters(calls, monkeypatch, encoding, lang, expected):
    console = io.TextIOWrapper(io.BytesIO(), encoding)
    monkeypatch.setattr(sys, "stdout", console)
    assert main(["assess", "a.csv", "--lang", lang]) == 0
    assert expected in console.buffer.getvalue()


@pytest.mark.parametrize(
    ("error", "status", "says"),
    [(KeyboardInterrupt, 130, "Stopped"), (MemoryError, 1, "memory"), (ZeroDivisionError, 1, "EQRES_DEBUG")],
)
def test_no_traceback(eqres, monkeypatch, error, status, says):
    def run_job(*_, **__):
        raise error

    monkeypatch.delenv("EQRES_DEBUG", raising=False)
    monkeypatch.setattr(runner, "run_job", run_job)
    result = eqres("assess", "a.csv")
    assert result[:2] == (status, "")
    assert says in result[2]
    assert "Traceback" not in result[2]


def test_a_closed_pipe_ends_quietly():
    reader, writer = os.pipe()
    os.close(reader)
    run = subprocess.run([*PROCESS, "--help"], stdout=writer, stderr=subprocess.PIPE, check=False)
    os.close(writer)
    assert (run.returncode, run.stderr) == (141, b"")


def test_help_loads_no_heavy_library():
    code = "import sys; from eqres_xl.cli.main import main; main(['new', '-h']); print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", code], capture_output=True, check=True).stdout.split()
    assert not {b"numba", b"pandas", b"scipy", b"matplotlib", b"openpyxl", b"xlwings"} & set(loaded)


def test_progress_says_when_the_wait_is_compilation():
    import numba

    written = []
    line = ProgressLine(written.append, live=False)
    line.stage(Text("Hazard", "ハザード"))

    def probe():
        pass

    @numba.extending.overload(probe)
    def while_compiling():
        line.draw(5)
        return lambda: None

    numba.njit(lambda: probe())()
    assert written[0].en.startswith("Compiling")


@pytest.mark.parametrize("encoding", ["utf-8", "cp932"])
def test_progress_is_drawn_and_taken_away(monkeypatch, encoding):
    console = io.TextIOWrapper(io.BytesIO(), encoding)  # strict: a character that it lacks would raise
    monkeypatch.setattr(console, "isatty", lambda: True)
    monkeypatch.setattr(sys, "stderr", console)
    monkeypatch.setenv("TERM", "xterm")
    line = ProgressLine(pytest.fail, live=True, lang="ja")
    line.stage(Text("Hazard", "ハザード [a]"))(1, 4)
    line.draw(75)
    line.clear()
    shown = console.buffer.getvalue()
    line.draw(76)
    assert re.search(r"ハザード \[a\] .*[-━]{5}.* 25% 1:15", shown.decode(encoding))
    assert console.buffer.getvalue() == shown
    assert sys.platform == "win32" or shown.endswith(b"\x1b[2K")  # the code that erases a line


def test_progress_goes_into_a_log_as_lines():
    written = []
    line = ProgressLine(written.append, live=False)
    line.stage(Text("Hazard", "ハザード"))(1, 4)
    line.draw(75)
    assert written == [Text("Hazard 25% 1:15\n", "ハザード 25% 1:15\n")]
