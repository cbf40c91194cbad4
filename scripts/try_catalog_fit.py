"""The catalogue's two rules of fit at twenty cities, for docs/checks.md.

    python scripts/try_catalog_fit.py ../shared/data/catalogs/usgs_global_M6_1900-2023.csv

The first table runs the job. The second draws catalogues whose true motions are known: the real epicentres
within 600 km, each moved at random, with Gutenberg-Richter magnitudes from 6 to 8.5 and a b-value of 1.
"""

from __future__ import annotations

import math
import sys
from pathlib import Path

import numpy as np

from eqres_xl.compute import Floats
from eqres_xl.hazard.catalog import Catalog
from eqres_xl.hazard.catalog_statistics import frequency_line, tail_count
from eqres_xl.hazard.geometry import great_circle
from eqres_xl.hazard.ground_motion import Model
from eqres_xl.inputs.earthquakes.models import choose_model
from eqres_xl.jobs.catalog import JOB
from eqres_xl.jobs.catalog.options import STEEPEST_SLOPE
from eqres_xl.jobs.catalog.readers.files import load_catalog
from eqres_xl.running.runner import run_job
from eqres_xl.spec.constants import Constants
from eqres_xl.spec.errors import NOWHERE, Findings

CITIES = {
    "Almaty": (43.24, 76.89),
    "Athens": (37.98, 23.73),
    "Beijing": (39.90, 116.40),
    "Delhi": (28.61, 77.21),
    "Istanbul": (41.01, 28.98),
    "Jakarta": (-6.20, 106.85),
    "Kathmandu": (27.72, 85.32),
    "Lima": (-12.05, -77.04),
    "Lisbon": (38.72, -9.14),
    "Los Angeles": (34.05, -118.24),
    "Manila": (14.60, 120.98),
    "Mexico City": (19.43, -99.13),
    "Osaka": (34.69, 135.50),
    "San Francisco": (37.77, -122.42),
    "Santiago": (-33.45, -70.67),
    "Seattle": (47.61, -122.33),
    "Taipei": (25.03, 121.57),
    "Tehran": (35.69, 51.39),
    "Tokyo": (35.68, 139.77),
    "Wellington": (-41.29, 174.78),
}
YEARS, PERIOD, DRAWS, SPARSE = 123, 475, 400, 30
SCATTER = 0.35  # degrees, of a drawn epicentre about a real one


def print_cities(path: Path) -> None:
    print("| City | Earthquakes | Fitted | Strongest | 100 years | 475 years | PGA | `yearly` |")
    for city, site in CITIES.items():
        options = {"site": site, "return_periods": "100,475"}
        tail, yearly = (run_job(JOB, {"catalog": path}, options | {"fit": fit}) for fit in ("tail", "yearly"))
        found = tail.json()
        pgv, pga, _ = found["models"]
        held = "†" if pgv["slope"] == -STEEPEST_SLOPE.value else ""
        motions = [tail.table("strongest")["pgv"][0], *pgv["values"], pga["values"][1]]
        motions.append(yearly.json()["values"][1])
        cells = ["withheld" if math.isnan(motion) else f"{float(f'{motion:.2g}'):,g}" for motion in motions]
        print(f"| {city}{held} | {found['event_count']} | {pgv['fit_count']} | {' | '.join(cells)} |")


def drawn_motions(events: Catalog, site: tuple[float, float], model: Model) -> list[Floats]:
    """The motions of each of many catalogues as long as the real one."""
    random = np.random.default_rng(0)
    near = np.flatnonzero(great_circle(*site, events.lat, events.lon) < 600)
    size = len(near) * DRAWS
    parents = random.choice(near, size)
    lat = events.lat[parents] + random.normal(0, SCATTER, size)
    lon = events.lon[parents] + random.normal(0, SCATTER, size) / math.cos(math.radians(site[0]))
    distance = great_circle(*site, lat, lon)
    depth = np.clip(np.nan_to_num(events.depth[parents], nan=20), 0, 200)
    magnitude = 6 - np.log10(1 - random.random(size) * (1 - 10**-2.5))
    motions = model.median(magnitude, distance, depth, np.searchsorted([25, 60], depth))
    draw = random.integers(0, DRAWS, size)
    return [motions[(draw == number) & (distance <= 400)] for number in range(DRAWS)]


def print_errors(path: Path) -> None:
    events = load_catalog([path], Findings(), None).events
    model = choose_model("si-midorikawa-pgv", {}, Constants(), Findings(), NOWHERE)
    assert model
    ratios: dict[str, list[float]] = {}
    for site in CITIES.values():
        catalogues = drawn_motions(events, site, model)
        true = np.sort(np.concatenate(catalogues))[-round(DRAWS * YEARS / PERIOD)]
        for motions in catalogues:
            size = f"under {SPARSE}" if len(motions) < SPARSE else f"{SPARSE} or more"
            lines = {
                "tail": frequency_line(motions, YEARS, tail_count(len(motions)), STEEPEST_SLOPE.value),
                "yearly": frequency_line(motions, YEARS, YEARS),
            }
            for rule, line in lines.items():
                if line:
                    ratio = float(line.motion_at(1 / PERIOD)) / true
                    ratios.setdefault(f"`{rule}` | {size}", []).append(ratio)
    print("| Rule | Earthquakes | 5% | Median | 95% |")
    for row, values in sorted(ratios.items()):
        print(f"| {row} | {' | '.join(f'{value:.1f}' for value in np.percentile(values, [5, 50, 95]))} |")


if __name__ == "__main__":
    print_cities(Path(sys.argv[1]))
    print_errors(Path(sys.argv[1]))
