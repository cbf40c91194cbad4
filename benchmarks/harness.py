"""What every benchmark shares: timing, whole-process runs with their peak memory, and the peer's Python."""

from __future__ import annotations

import argparse
import json
import os
import platform
import subprocess
import sys
import time
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple

PEER_VARIABLE = "EQRES_OPENQUAKE_PYTHON"
# A child's peak memory starts from its parent's, so a small process in between does the measuring.
_WATCHER = """
import subprocess, sys, time
began = time.perf_counter()
status = subprocess.call(sys.argv[1:])
seconds, peak = time.perf_counter() - began, "nan"
if sys.platform != "win32":
    import resource
    peak = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss
print(f"\\n{seconds} {peak}")
sys.exit(status)
"""


class Run(NamedTuple):
    seconds: float
    megabytes: float  # peak resident memory; NaN on Windows
    output: str


def start(description: str | None) -> bool:
    """Read the command line and name the machine. Returns whether --quick was given."""
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("--quick", action="store_true", help="small sizes, to check that it runs")
    quick: bool = parser.parse_args().quick
    print(f"{platform.machine()}, {os.cpu_count()} cores, Python {platform.python_version()}", flush=True)
    return quick


def best_time(work: Callable[[], object], repeats: int = 3) -> float:
    """The shortest wall time, after one run that compiles and fills caches."""
    work()
    times = []
    for _ in range(repeats):
        began = time.perf_counter()
        work()
        times.append(time.perf_counter() - began)
    return min(times)


def run_process(command: Sequence[object], environment: Mapping[str, str] | None = None) -> Run:
    words = [sys.executable, "-S", "-c", _WATCHER, *map(str, command)]
    variables = os.environ | dict(environment or {})
    finished = subprocess.run(words, stdout=subprocess.PIPE, env=variables, check=True)
    output, _, figures = finished.stdout.decode("utf-8", "replace").rstrip().rpartition("\n")
    seconds, peak = map(float, figures.split())
    return Run(seconds, peak / (2**20 if sys.platform == "darwin" else 2**10), output.rstrip())


def run_eqres(*arguments: object, repeats: int = 1, environment: Mapping[str, str] | None = None) -> Run:
    """The quickest of several runs of the command, each a process of its own."""
    command = [sys.executable, "-m", "eqres_xl", *arguments]
    return min((run_process(command, environment) for _ in range(repeats)), key=lambda run: run.seconds)


def run_openquake(script: Path, *arguments: object) -> Any:
    """Run a script in OpenQuake's own environment, and return the JSON of its last line; None without one."""
    python = os.environ.get(PEER_VARIABLE)
    if not python:
        print(f"OpenQuake is not measured: set {PEER_VARIABLE} to the Python of its environment.")
        return None
    return json.loads(run_process([python, script, *arguments]).output.splitlines()[-1])


def report(name: str, value: str, target: str = "") -> None:
    print(f"{name:<64} {value:>24}" + (f"   target: {target}" if target else ""), flush=True)
