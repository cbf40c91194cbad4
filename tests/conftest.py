"""Fixtures for what a user's machine may lack. Without it a test skips, except in CI, where it fails."""

import gc
import os
import shutil
from pathlib import Path

import numba  # noqa: F401 (once it is loaded, small jobs run the compiled kernels too)
import pytest
from hypothesis import HealthCheck, settings

from eqres_xl.cli.main import GC_THRESHOLDS, main
from eqres_xl.folders import cache_folder
from tests.support import ROOT, missing

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    max_examples=60,
    suppress_health_check=[HealthCheck.too_slow, HealthCheck.function_scoped_fixture],
)
settings.load_profile("seeded")
gc.set_threshold(*GC_THRESHOLDS)  # as the command does: a workbook is many small objects
os.environ["EQRES_LANG"] = "en"
os.environ["EQRES_TOWNS"] = "none"  # whatever list the user has installed
os.environ["EQRES_CACHE"] = str(cache_folder())  # also for a test that moves the home folder


@pytest.fixture(scope="session")
def shared_data():
    """Third-party test data, which an outsider's clone lacks. Beside ../shared, CI requires it."""
    folder = ROOT.parent / "shared" / "data"
    if not folder.is_dir():
        lacking = missing if folder.parent.is_dir() else pytest.skip
        lacking("the third-party test data (../shared/data) is not beside this checkout")
    return folder


@pytest.fixture(scope="session")
def soffice():
    """The path of LibreOffice. Give each run its own profile (-env:UserInstallation)."""
    windows = Path(os.environ.get("PROGRAMFILES", "")) / "LibreOffice" / "program"
    program = shutil.which("soffice") or shutil.which("soffice", path=windows)
    if program is None:
        missing("LibreOffice is not installed")
    return program


@pytest.fixture
def eqres(capsys):
    """Run the command in this process: `eqres("assess", path)` gives (status, stdout, stderr)."""

    def run(*arguments):
        status = main([str(argument) for argument in arguments])
        output = capsys.readouterr()
        return status, output.out, output.err

    return run


def pytest_addoption(parser):
    parser.addoption("--slow", action="store_true", help="also run the tests marked slow")


def pytest_collection_modifyitems(config, items):
    """Leave out the slow tests, and those that start LibreOffice, unless asked."""
    if config.getoption("--slow"):
        return
    slow = [item for item in items if item.get_closest_marker("slow") or "soffice" in item.fixturenames]
    config.hook.pytest_deselected(items=slow)
    items[:] = [item for item in items if item not in slow]
