"""After installation, nothing that a formula or button can ask for waits for the compiler."""

import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from eqres_xl.kernel_cache import kernel_folder

pytestmark = pytest.mark.slow
ONLY_FOR_TESTS = ["cycle"]  # drives the springs through a given path, to compare them with OpenSees
LOAD = """
from eqres_xl import compute
from eqres_xl.udfs.addin import precompile
import sys
print(precompile.kernels_ready(), "numba" in sys.modules)
precompile.load_kernels()
loaded = [kernel._compiled.stats for kernel in compute.KERNELS if kernel.signatures]
print(len(loaded), sum(len(stats.cache_misses) for stats in loaded))
"""


def python(*arguments, **environment):
    run = subprocess.run(
        [sys.executable, *arguments],
        env=os.environ | environment,
        capture_output=True,
        text=True,
        timeout=1500,
    )
    assert run.returncode == 0, run.stderr
    return run.stdout


@pytest.fixture(scope="module")
def survey():
    """What variations.py finds. It compiles and runs once, for all the tests here."""
    return json.loads(python(Path(__file__).with_name("variations.py")))


def test_installation_reaches_every_kernel(survey):
    assert survey["unreached"] == ONLY_FOR_TESTS, "add a case to _FURTHER in udfs/addin/precompile.py"


def test_no_request_needs_another_signature(survey):
    assert survey["requests"] > 100
    assert survey["late"] == {}, "call the kernel with its usual types, or add a case to precompile._FURTHER"


def test_a_new_process_loads_them_without_compiling(survey, tmp_path):
    ready, with_numba, loaded, compiled = python("-c", LOAD).split()
    assert survey["ready"] and (ready, with_numba, compiled) == ("True", "False", "0") and int(loaded) > 10

    copy = shutil.copytree(kernel_folder(), tmp_path / "kernels", ignore=shutil.ignore_patterns("*.part"))
    for path in copy.glob("integrate-*"):
        path.unlink()
    assert python("-c", LOAD, EQRES_CACHE=str(tmp_path)).split() == ["False", "False", "0", "0"]
