"""Run a folder of boring XML, and compare Vs from N values with the PS logging of the logs that have both.

python scripts/validate_ground.py FOLDER

docs/checks.md gives the figures for the folder `data` of github.com/GeoFUKUI/opendata.
"""

from __future__ import annotations

import sys
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from eqres_xl.ground.velocity import avs30
from eqres_xl.inputs.borings import columns, tables
from eqres_xl.inputs.borings.log import Log
from eqres_xl.inputs.borings.readers.files import load_logs
from eqres_xl.inputs.borings.study import Study, study_log
from eqres_xl.places.ground_map import mapped_amplification
from eqres_xl.running.job import Request
from eqres_xl.spec.constants import Constants
from eqres_xl.spec.sites import AVS30_EXPONENT, AVS30_REFERENCE

LEAST_TESTS = 5
LEAST_LOGGED = 10.0  # m


def ratios_line(name: str, ratios: Sequence[float]) -> str:
    logs = np.log([ratio for ratio in ratios if np.isfinite(ratio)])
    mean, scatter = np.exp(logs.mean()), logs.std(ddof=1)
    return f"{name}: {len(logs)} logs, geometric mean {mean:.2f}, ln scatter {scatter:.2f}"


def compare_with_ps_logging(logs: Sequence[Log]) -> None:
    """Each AVS30 is from one kind of data alone."""
    both = [log for log in logs if len(log.tests) >= LEAST_TESTS and log.shear_layers]
    both = [log for log in both if log.shear_layers[-1].bottom >= LEAST_LOGGED]
    measured = np.array([study_log(replace(log, tests=[]), Constants()).avs30 for log in both])
    print(f"AVS30 by PS logging: median {np.median(measured):.0f} m/s")
    for method in columns.VS_METHOD.choices:
        studies = [
            study_log(replace(log, shear_layers=[]), Constants(), vs_method=method.key) for log in both
        ]
        print(ratios_line(f"{method.key} over PS logging", [s.avs30 for s in studies] / measured))
    factor = mapped_amplification(*np.array([(log.lat, log.lon) for log in both]).T)
    built_in = AVS30_REFERENCE.value * factor ** (-1 / AVS30_EXPONENT.value)
    print(ratios_line("built-in 1 km mean over PS logging", built_in / measured))


def compare_short_logs(studies: Sequence[Study]) -> None:
    deep = [study for study in studies if study.slices and study.tested_depth >= 30]
    for depth in (10, 15, 20):
        ratios = []
        for study in deep:
            assert study.slices
            kept = np.count_nonzero(study.slices.edges[:-1] < depth)
            ratios.append(avs30(study.slices.edges[: kept + 1], study.slices.vs[:kept]) / study.avs30)
        print(ratios_line(f"cut at {depth} m over whole", ratios))


def main(folder: str) -> None:
    logs = load_logs([folder], Request({}, {}))
    studies = [study_log(log, Constants()) for log in logs]
    tables.logs_table(studies, Constants())
    tables.detail_tables(studies)
    print(len(logs), "logs:", dict(Counter(study.status for study in studies)))
    soils = Counter(layer.soil for log in logs for layer in log.layers)
    print(f"soil names not recognised: {soils['unknown'] / soils.total():.1%} of {soils.total()} layers")
    compare_with_ps_logging(logs)
    compare_short_logs(studies)


if __name__ == "__main__":
    main(sys.argv[1])
