"""Jobs: the one function behind a command, a ribbon button and a formula.

A job's subpackage declares `JOB`, and imports only declarations to do so; the work is in its `run` module.
No job imports another: what several share is in `inputs`.
"""

from __future__ import annotations

import importlib
import pkgutil
from functools import cache

from eqres_xl.running.job import Job


@cache
def all_jobs() -> dict[str, Job]:
    """Every job by its command name, in menu order."""
    names = [module.name for module in pkgutil.iter_modules(__path__) if module.ispkg]
    packages = [importlib.import_module(f"{__name__}.{name}") for name in names]
    jobs: list[Job] = [package.JOB for package in packages if hasattr(package, "JOB")]
    return {job.name: job for job in sorted(jobs, key=lambda job: job.order)}
