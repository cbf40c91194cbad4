"""Jobs: the one function behind a command, a ribbon button and a formula.

Each subpackage declares `JOB`, and imports only `spec` to do so; the work is in its `run` module.
"""

from __future__ import annotations

import importlib
import pkgutil
from functools import cache

from eqres_xl.jobs.job import Job


@cache
def all_jobs() -> dict[str, Job]:
    """Every job by its command name, in menu order."""
    packages = [module.name for module in pkgutil.iter_modules(__path__) if module.ispkg]
    jobs: list[Job] = [importlib.import_module(f"{__name__}.{name}").JOB for name in packages]
    return {job.name: job for job in sorted(jobs, key=lambda job: job.order)}
