"""Conditional hazard: a 5,000-point map on the Japan model, against the same sums in plain NumPy.

Also the agreement with a long brute-force simulation, of which the tests run a short one.
"""

from __future__ import annotations

import runpy
import tempfile
from pathlib import Path

import numpy as np
from harness import best_time, report, run_eqres, start
from scipy.special import ndtr

from eqres_xl.hazard.conditional import Primary, Site, residual_correlation
from eqres_xl.hazard.correlation import SpatialCorrelation
from eqres_xl.hazard.intensity import pgv_of_intensity
from eqres_xl.hazard.motion import pack, site_motion
from eqres_xl.inputs.earthquakes.sources import load_shaking
from eqres_xl.jobs.bcp import JOB
from eqres_xl.jobs.bcp.results import REACHING
from eqres_xl.running.runner import make_request, run_job
from eqres_xl.spec.report import ResultTable
from eqres_xl.tables.grid import Grid

TOKYO = Site(35.6895, 139.6917)


def term_by_term(options: dict[str, object], grid: ResultTable, rows: range) -> np.ndarray:
    """The expected PGV and the chance of each intensity, summed over every event. No percentiles."""
    request = make_request(JOB, {}, options)
    constants = request.constants
    shaking = load_shaking(request, None, other_sites=(np.array([TOKYO.lat]), np.array([TOKYO.lon])))
    condition = Primary(shaking, TOKYO).given(float(pgv_of_intensity(5.5, constants)))
    between, _ = shaking.model.split(constants)
    rho = residual_correlation(grid["distance"], between, SpatialCorrelation.of("pgv", constants))
    packed = pack(condition.events, shaking.model)
    ln_levels = np.log(pgv_of_intensity(list(REACHING), constants))
    sums = []
    for row in rows:
        ln_median, sigma = site_motion(packed, grid["lat"][row], grid["lon"][row])
        mean = ln_median + rho[row] * sigma * condition.epsilon
        deviation = sigma * np.sqrt(1 - rho[row] ** 2)
        chances = ndtr((mean - ln_levels[:, None]) / deviation)
        sums.append(np.vstack([np.exp(mean), chances]) @ condition.weight)
    return np.array(sums)


def brute_force(seeds: int) -> None:
    simulation = runpy.run_path(
        str(Path(__file__).resolve().parent.parent / "tests" / "bcp" / "simulation.py")
    )
    sources = {
        "sites": Grid([["lat", "lon", "amplification"], *simulation["SITES"].tolist()]),
        "sources": Grid([["rate", "lat", "lon", "depth", "magnitude"], *simulation["EVENTS"].tolist()]),
    }
    for pgv in (20.0, 60.0):
        ours = run_job(JOB, sources, {"primary": "1", "pgv": pgv, "model": "annaka-pgv"}).tables[0]
        drawn = np.vstack([simulation["simulate"](pgv, seed=seed)[1] for seed in range(seeds)])
        means = drawn.mean(axis=0) / ours["pgv_mean"]
        points = np.array([np.percentile(drawn, p, axis=0) / ours[f"pgv_p{p}"] for p in (10, 50, 90)])
        errors = f"{np.abs(means[1:] - 1).max():.2%}, {np.abs(points[:, 1:] - 1).max():.2%}"
        report(f"Means, percentiles against {len(drawn):,} draws at {pgv:g} cm/s", errors)


def whole_commands(options: dict[str, object], quick: bool) -> None:
    flags = [word for key, value in options.items() for word in (f"--{key}", value)]
    with tempfile.TemporaryDirectory() as folder:
        outputs = {"map.csv": [], "map.geojson": [], "map.png": ["--figure", "map"], "map.xlsx": []}
        for file, more in list(outputs.items())[: 1 if quick else None]:
            run = run_eqres("bcp", *flags, "--out", Path(folder) / file, *more, repeats=1 if quick else 2)
            report(f"Map: the whole command, to {file}", f"{run.seconds:.2f} s, {run.megabytes:.0f} MB")


def main() -> None:
    quick = start(__doc__)
    repeats = 1 if quick else 3
    options: dict[str, object] = {
        "primary": f"{TOKYO.lat},{TOKYO.lon}",
        "intensity": "6-",
        "spacing": 40 if quick else 5,
    }
    whole_commands(options, quick)  # first, because a child's peak memory starts at its parent's
    grid = run_job(JOB, {}, options).tables[0]
    name = f"Map of {len(grid):,} points"
    seconds = best_time(lambda: run_job(JOB, {}, options), repeats)
    report(f"{name}: means, 3 percentiles, 5 intensities", f"{seconds:.2f} s", "about 3 s")

    rows = range(1, len(grid), 10)
    plain = best_time(lambda: term_by_term(options, grid, rows), 1) * len(grid) / len(rows)
    report(
        "  NumPy, no percentiles (scaled from a tenth of the points)",
        f"{plain:.1f} s, {plain / seconds:.1f} x",
    )
    ours = np.column_stack([grid["pgv"], *(grid.columns[field] for field in REACHING.values())])[rows]
    exact = term_by_term(options, grid, rows)
    report("  largest difference in PGV", f"{np.abs(ours[:, 0] / exact[:, 0] - 1).max():.1e}")
    report("  largest difference in a probability", f"{np.abs(ours - exact)[:, 1:].max():.1e}")

    brute_force(1 if quick else 25)


if __name__ == "__main__":
    main()
