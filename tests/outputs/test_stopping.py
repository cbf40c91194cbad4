"""A flag given twice, a signal, and the end of memory."""

import errno
import signal
import subprocess
import sys

import pytest

from eqres_xl.cli.main import all_commands
from eqres_xl.running import runner
from eqres_xl.spec.errors import InputError
from tests.support import ROOT

OFFICE = ROOT / "workbooks" / "inputs" / "building" / "paper.csv"
RUN = "from eqres_xl.cli.main import main\nsys.exit(main())"


@pytest.mark.parametrize("name", all_commands())
def test_no_flag_of_any_command_replaces_an_earlier_value(name):
    parser = all_commands()[name].parser()
    actions = {action for action in parser._flags.values() if action.nargs != 0}
    positional = [(action.choices or ["a"])[0] for action in parser._get_positional_actions()]
    for action in actions:
        flag, (first, second, *_) = action.option_strings[0], action.choices or ("one", "two")
        try:
            kept = getattr(parser.read([*positional, flag, first, f"{flag}={second}"]), action.dest)
        except InputError as error:
            kept = str(error).partition("were both given")[0]
        assert first in kept, flag
        assert second in kept, flag


@pytest.mark.parametrize(
    "words",
    [
        "portfolio a.csv --seed 1 --seed 2",
        "catalog a.csv --site -33,-70 --site -34,-70",
        "catalog a.csv --decluster --no-decluster",
        "assess a.csv --set pml_confidence=0.9 --set pml_confidence=0.95",
        "--lang ja assess a.csv --lang en",
    ],
)
def test_two_values_are_refused(eqres, words):
    status, _, errors = eqres(*words.split())
    assert status == 2
    assert "were both given" in errors


def test_the_same_value_twice_is_taken(eqres):
    assert eqres("assess", OFFICE, "--json", "--json", "--lang", "en", "--lang=en")[0] == 0


def run_after(preamble, *words):
    code = f"import os, signal, sys\n{preamble}\n{RUN}"
    return subprocess.run([sys.executable, "-c", code, *words], capture_output=True, text=True, check=False)


@pytest.mark.parametrize("becomes", ["KeyboardInterrupt", "ImportError"])
def test_ctrl_c_while_numpy_loads(becomes):
    run = run_after(
        f"""
signal.signal(signal.SIGINT, signal.default_int_handler)
class Finder:
    def find_spec(name, path, target):
        if name == "numpy":
            try:
                signal.raise_signal(signal.SIGINT)
            except KeyboardInterrupt:
                raise {becomes} from None
sys.meta_path.insert(0, Finder)""",
        "--help",
    )
    assert (run.returncode, run.stderr.strip()) == (130, "Stopped. No file was left half written.")


def test_sigterm_while_saving_leaves_the_old_file_alone(tmp_path):
    target = tmp_path / "out.csv"
    target.write_bytes(b"old")
    preamble = "os.fsync = lambda file: signal.raise_signal(signal.SIGTERM)"
    run = run_after(preamble, "assess", OFFICE, "--out", target)
    assert run.returncode == 128 + signal.SIGTERM
    assert "Stopped" in run.stderr
    assert list(tmp_path.iterdir()) == [target]
    assert target.read_bytes() == b"old"


def test_a_signal_that_python_drops_in_a_finalizer_still_stops_the_run(tmp_path):
    preamble = """
import time
class Dropping:
    def __del__(self):
        signal.raise_signal(signal.SIGTERM)
def fsync(file):
    Dropping()
    for _ in range(500):
        time.sleep(0.01)
os.fsync = fsync"""
    run = run_after(preamble, "assess", OFFICE, "--out", tmp_path / "out.csv")
    assert run.returncode == 128 + signal.SIGTERM
    assert "Traceback" not in run.stderr
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize(
    "error",
    [
        ImportError("libx.so: failed to map segment from shared object"),
        RuntimeError("can't start new thread"),
        OSError(errno.ENOMEM, "No room"),
        MemoryError(),
    ],
)
def test_running_out_of_memory_is_no_bug(eqres, monkeypatch, error):
    def run_job(*_, **__):
        raise ValueError("wrapped by a library") from error

    monkeypatch.setattr(runner, "run_job", run_job)
    status, _, errors = eqres("assess", "a.csv")
    assert (status, errors.startswith("There is not enough memory")) == (1, True)
