"""Run the tests that Windows can break on the installer's Python, under Wine, in two code pages.

python -m tests.windows.under_wine [--keep FOLDER] [--code-page 932] [pytest's arguments, from tests/]
"""

import argparse
import os
import shutil
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from tests.windows.wine import LOCALES, ROOT, python_zip, runtime, say, windows

SECONDS = 1200  # for one run of pytest, on a busy machine
TESTS_FAILED = 1  # pytest's exit status; any other failure is a crash or a hang
# The server, the commands, and what touches files, consoles and processes. Two runs go side by side.
WHILE_COMPILING = "tables addin/test_install.py addin/test_synced.py windows/test_kernel_cache.py"
RUNS = (
    "windows/test_server.py outputs/test_command.py outputs/test_saving.py release/test_saved_workbooks.py",
    "windows/test_commands.py places/test_online.py catalog/test_records.py response/test_records.py",
)
# These need LibreOffice or a Python with venv, and have run on Linux.
FOR_LINUX = ("libreoffice", "test_doctor_reports_a_python_that_lacks_the_package")


def add_tests(wine, python):
    """pytest goes into this Python, and the tests into a folder with no sources, so they meet the wheel."""
    with tempfile.TemporaryDirectory() as folder:
        for wheel in runtime.download_with_dependencies(
            ["pytest", "hypothesis", "lxml", "pypdf", "trustme"], Path(folder)
        ):
            if not any(python.glob(f"Lib/site-packages/{wheel.name.partition('-')[0]}-*.dist-info")):
                runtime.unpack_wheel(wheel, python)
    checkout = wine.drive / "checkout"
    shutil.rmtree(checkout, ignore_errors=True)
    for name in ("tests", "templates", "workbooks", "scripts"):
        shutil.copytree(ROOT / name, checkout / name, ignore=shutil.ignore_patterns("__pycache__"))
    shutil.copy(ROOT / "pyproject.toml", checkout)
    if (ROOT.parent / "shared").is_dir() and not (wine.drive / "shared").exists():
        (wine.drive / "shared").symlink_to(ROOT.parent / "shared")


def run_tests(wine, python, code_page, arguments):
    with tempfile.TemporaryDirectory(dir=wine.home, ignore_cleanup_errors=True) as temporary:
        options = ["-q", "--slow", "--tb=short", "--durations=12", "-p", "no:cacheprovider"]
        options += ["-p", "no:faulthandler"]  # which reports a COM error that Python handles as fatal
        options += ["-k", " and ".join(f"not {name}" for name in FOR_LINUX)]
        status, output = wine.run(
            *(python / "python.exe", "-m", "pytest", *options, f"--basetemp={wine.path(temporary)}\\t"),
            *arguments,
            seconds=SECONDS,
            code_page=code_page,
            cwd=wine.drive / "checkout" / "tests",
            EQRES_CODE_PAGE=str(code_page),
            CI=os.environ.get("CI", ""),
        )
    outcome = f"stopped after {SECONDS} s" if status is None else f"exit status {status}"
    say(f"Code page {code_page}, {' '.join(arguments)}: {outcome}\n{output}")
    return status


def passes(wine, python, code_page, runs, install=False):
    """A run that hangs or crashes, as Wine itself can make it, gets one more try. A failed test gets none."""
    wine.boot(code_page)
    with ThreadPoolExecutor(2) as pool:
        started = [pool.submit(run_tests, wine, python, code_page, run) for run in runs]
        if install:
            command = python / "python.exe", "-m", "eqres_xl", "addin", "install"
            wine.check(*command, seconds=SECONDS, code_page=code_page)
            say("The add-in is installed, and the kernels compiled")
    statuses = [run.result() for run in started]
    for index, run in enumerate(runs):
        if statuses[index] not in (0, TESTS_FAILED):
            wine.boot(code_page)
            statuses[index] = run_tests(wine, python, code_page, run)
    return all(status == 0 for status in statuses)


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--keep", metavar="FOLDER", help="keep this Windows, and its compiled kernels, here")
    parser.add_argument("--code-page", type=int, choices=LOCALES, help="only this one")
    given, chosen = parser.parse_known_args()
    code_pages = [given.code_page] if given.code_page else list(LOCALES)
    say("Setting up Wine and Python for Windows")
    with windows(given.keep) as wine:
        python = wine.home / "AppData/Local/Programs/EQRES-XL/eqres-python"
        shutil.rmtree(python, ignore_errors=True)
        runtime.assemble(*python_zip(wine.folder), python)
        add_tests(wine, python)
        if chosen:
            early = []
            runs = [chosen]
        else:
            early = [WHILE_COMPILING.split()]
            runs = [run.split() for run in RUNS]
        passed = [passes(wine, python, code_pages[0], early, install=True)]
        passed += [passes(wine, python, code_page, runs) for code_page in code_pages]
    say("Windows: all passed" if all(passed) else "Windows: FAILED")
    return 0 if all(passed) else 1


if __name__ == "__main__":
    sys.exit(main())
