"""Compiling every kernel at installation, so that no formula or button waits for the compiler.

numba compiles a kernel for the types that it is called with, so the jobs and functions are run on their
examples. A kernel, or a type of argument, that no example reaches needs a case in `_FURTHER`.
"""

from __future__ import annotations

import hashlib
import importlib
import math
import pickle
import sys
import tempfile
from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from functools import cache, partial
from importlib import metadata
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

import eqres_xl
from eqres_xl import compute
from eqres_xl.kernel_cache import kernel_folder, write_whole
from eqres_xl.spec.text import Text

if TYPE_CHECKING:
    from eqres_xl.running.job import Job

NOT_KEPT = Text(
    "The compiled calculations could not be saved in {folder}, so each will be compiled when it is used. "
    "Set EQRES_CACHE to a folder that you can write to.",
    "コンパイルした計算を {folder} に保存できなかったため、使うたびにコンパイルします。"
    "書き込めるフォルダーを環境変数 EQRES_CACHE に設定してください。",
)

# A job, with tables (CSV, a space between rows) and options in place of its example's.
_FURTHER: tuple[tuple[str, Mapping[str, str], Mapping[str, Any]], ...] = (
    # Only many sites go to the compiled hazard sums, and only many buildings to the series.
    ("hazard", {"sites": "id,lat,lon " + " ".join(f"S{n},{35 + n / 500},139" for n in range(200))}, {}),
    ("damage-count", {"stock": "id,buildings,probability A,2000,0.5 B,3000,0.1"}, {}),
)


@compute.kernel()
def _sum_of_logs(values: compute.Floats) -> float:
    total = 0.0
    for value in values:
        total += math.log(value)
    return total


def run_kernel() -> None:
    """Prove for the doctor that machine code runs. It is quick even where it must first be compiled."""
    total = _sum_of_logs(np.arange(1.0, 11.0))
    if not math.isclose(total, math.log(math.factorial(10))):
        raise ArithmeticError(f"a compiled kernel gave {total} for ln 10!")


def compile_kernels(progress: compute.Progress = compute.no_progress) -> bool:
    """Compile every kernel, and return whether the cache holds them, which needs a writable folder."""
    importlib.import_module("numba")  # or else Python itself would run such small jobs
    steps = list(_steps())
    for done, step in enumerate(steps):
        progress(done, len(steps))
        step()
    progress(len(steps), len(steps))
    used = [kernel for kernel in compute.KERNELS if kernel.called and kernel.signatures]
    files: list[str] = []
    for kernel in used:
        files += [path.name for path in kernel.files]
    calls = pickle.dumps([(kernel.module, kernel.name, kernel.signatures) for kernel in used])
    with suppress(OSError):
        write_whole(_record_path(), pickle.dumps((files, calls)))
    return kernels_ready()


def kernels_ready() -> bool:
    """Whether `compile_kernels` has run for this version, and its work is still there. Loads no numba."""
    files, _ = _read_record()
    return bool(files) and all((kernel_folder() / name).is_file() for name in files)


def load_kernels() -> None:
    """Bring the compiled kernels into this process, to show that they load, if they are ready."""
    if not kernels_ready():
        return
    with suppress(OSError):
        _record_path().touch()  # or it would be cleared out as unused
    _, calls = _read_record()
    for module, name, signatures in pickle.loads(calls):
        importlib.import_module(module)
        for kernel in compute.KERNELS:
            if (kernel.module, kernel.name) == (module, name):
                kernel.load(signatures)


def _read_record() -> tuple[list[str], bytes]:
    """The kernels' files, and their signatures, which stay pickled since they need numba."""
    try:
        return pickle.loads(_record_path().read_bytes())
    except (OSError, RuntimeError, EOFError, pickle.UnpicklingError):
        return [], b""


def _record_path() -> Path:
    return kernel_folder() / f"ready-{_engine_digest()}.kernel"


@cache
def _engine_digest() -> str:
    """Return a digest of the engine's source, and of the versions of the tools that compile it."""
    tools = [sys.version, *map(metadata.version, ("numba", "llvmlite", "numpy"))]
    digest = hashlib.sha256(repr(tools).encode())
    for package in ("spec", "hazard", "building", "portfolio"):
        for path in sorted((Path(eqres_xl.__file__).parent / package).rglob("*.py")):
            digest.update(path.read_bytes())
    return digest.hexdigest()[:32]


def _steps() -> Iterator[Callable[[], object]]:
    from eqres_xl.jobs import all_jobs

    jobs = all_jobs()
    yield run_kernel
    for job in jobs.values():
        yield partial(_run_job, job, {}, {}, suffixes=(".xlsx", ".png"))
    for name, tables, options in _FURTHER:
        yield partial(_run_job, jobs[name], tables, options)
    yield _run_functions


def _run_functions() -> None:
    from ..examples import gives_its_example
    from ..functions import all_functions

    for function in all_functions().values():
        gives_its_example(function)


def _run_job(
    job: Job, tables: Mapping[str, str], options: Mapping[str, Any], suffixes: tuple[str, ...] = ()
) -> None:
    """Run a job's example, with these tables and options in place of its own.

    Saving the report also makes matplotlib list the fonts, which is another wait on first use.
    """
    from eqres_xl.reports.save import save
    from eqres_xl.running.runner import run_job
    from eqres_xl.tables.grid import Grid
    from eqres_xl.templates.filling import example_sources

    grids = {}
    for key, text in tables.items():
        grids[key] = Grid([line.split(",") for line in text.split()], key)
    report = run_job(job, example_sources(job) | grids, {**job.example, **options})
    report.details()
    if report.figures():
        with tempfile.TemporaryDirectory() as folder:
            for suffix in suffixes:
                save(report, Path(folder) / f"report{suffix}", "ja")
