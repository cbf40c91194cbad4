"""Portfolio risk: speed beside OpenQuake, and time, error and memory on the Japan model."""

from __future__ import annotations

import json
import os
import tempfile
import time
from pathlib import Path
from unittest import mock

import harness
import numpy as np

from eqres_xl.building.losses import scenario_losses
from eqres_xl.hazard.curves import rate_of_return_period
from eqres_xl.hazard.events import EventSet
from eqres_xl.hazard.ground_motion import find_model
from eqres_xl.hazard.shaking import Shaking
from eqres_xl.jobs.portfolio import JOB
from eqres_xl.jobs.portfolio.inputs import read_inputs
from eqres_xl.jobs.portfolio.marginal import marginal_effects
from eqres_xl.jobs.portfolio.study import Study
from eqres_xl.portfolio.analysis import Sampling, annual_risk
from eqres_xl.portfolio.expected import expected_losses
from eqres_xl.portfolio.exposure import Portfolio
from eqres_xl.portfolio.residuals import Residuals
from eqres_xl.portfolio.simulation import Simulator
from eqres_xl.running.runner import make_request
from eqres_xl.spec.constants import Constants

# Tokyo (three times), Yokohama, Osaka, Nagoya, Fukuoka, Sapporo, Sendai and Hiroshima.
CITIES = np.array(
    [
        [35.68, 35.68, 35.68, 35.45, 34.70, 35.18, 33.59, 43.06, 38.27, 34.39],
        [139.77, 139.77, 139.77, 139.63, 135.51, 136.91, 130.40, 141.35, 140.87, 132.46],
    ]
)
RATE_475 = float(rate_of_return_period(475))
TARGETS = {100: "about 5 s", 10_000: "about 120 s, under 4,000 MB"}


def write_buildings(path: Path, **columns: np.ndarray) -> Path:
    np.savetxt(
        path, np.column_stack(list(columns.values())), "%.5f", ",", header=",".join(columns), comments=""
    )
    return path


def beside_openquake(folder: Path, buildings: int, events: int) -> None:
    """Uncorrelated, on one thread, with as many samples as events."""
    rng = np.random.default_rng(0)
    lat, lon = CITIES[:, :1] + rng.uniform(-0.5, 0.5, (2, buildings))
    value = rng.uniform(500, 2000, buildings)
    costs = {"cost_structure": 0.4 * value, "cost_equipment": 0.3 * value, "cost_finish": 0.3 * value}
    path = write_buildings(folder / "peer.csv", lat=lat, lon=lon, is_value=np.full(buildings, 0.6), **costs)
    request = make_request(JOB, {"buildings": path}, {"loss_model": "eqres"})
    inventory = read_inputs(request).buildings.inventory
    portfolio = Portfolio(inventory, lat, lon, np.ones(buildings))
    places = CITIES[:, :1] + rng.uniform(-1, 1, (2, events))
    table = np.array([*places, rng.uniform(5, 20, events), rng.uniform(5.5, 7.5, events)])
    rate, model = 0.2 / events, find_model("si-midorikawa-pgv", Constants())
    figures = {}

    def ours() -> None:
        shaking = Shaking(EventSet.points(rate, *table), model)
        expected = expected_losses(portfolio, shaking)
        simulator = Simulator(portfolio, shaking, Residuals.independent(buildings))
        risk = annual_risk(simulator, expected, Sampling(events, 1, np.array([RATE_475])))
        figures.update(ael=expected.ael.sum(), loss=risk.loss.loss_at(RATE_475).value)

    with mock.patch.dict(os.environ, EQRES_THREADS="1"):
        seconds = harness.best_time(ours)
    harness.report(f"{buildings:,} buildings x {events:,} events, one thread", f"{seconds:.2f} s")
    harness.report("  on all cores", f"{harness.best_time(ours):.2f} s")
    pgv = np.geomspace(0.5, 1000, 100)
    curve = scenario_losses(inventory, pgv, rows=np.zeros(len(pgv), int))
    # OpenQuake's lognormal cannot take the event tree's huge relative scatter at weak motions.
    vulnerability = {
        "mean": curve.mean / value[0],
        "cov": np.minimum(np.sqrt(curve.variance) / curve.mean, 2),
    }
    np.savez(folder / "peer.npz", lat=lat, lon=lon, value=value, events=table.T, pgv=pgv, **vulnerability)
    if peer := harness.run_openquake(Path(__file__).with_name("portfolio_openquake.py"), folder / "peer.npz"):
        harness.report(
            "  OpenQuake (of which ground motion)", f"{peer['seconds']:.1f} s ({peer['shaking']:.1f} s)"
        )
        harness.report(
            "  speed over OpenQuake's, one thread each", f"{peer['seconds'] / seconds:.0f} x", "30 x"
        )
        losses = np.sort(peer["losses"])[::-1]
        harness.report("  AEL over OpenQuake's", f"{figures['ael'] / (rate * losses.sum()):.3f}")
        harness.report(
            "  475-year loss over OpenQuake's", f"{figures['loss'] / losses[int(RATE_475 / rate)]:.3f}"
        )


def invented_fund(folder: Path, buildings: int) -> Path:
    """Buildings around eight cities."""
    rng = np.random.default_rng(buildings)
    lat, lon = CITIES[:, rng.integers(0, 10, buildings)] + rng.normal(0, 0.08, (2, buildings))
    value = rng.lognormal(7, 0.7, buildings)
    shares = {"foundation": 0.1, "structure": 0.4, "equipment": 0.25, "finish": 0.25}
    return write_buildings(
        folder / "japan.csv",
        lat=lat,
        lon=lon,
        amplification=rng.uniform(1, 2, buildings),
        is_value=rng.uniform(0.4, 1, buildings),
        daily_loss=value / 2000,
        **{f"cost_{part}": share * value for part, share in shares.items()},
    )


def on_japan(folder: Path, buildings: int) -> None:
    """The whole command with its defaults."""
    path = invented_fund(folder, buildings)
    run = harness.run_eqres("portfolio", path, "--json", repeats=3 if buildings <= 100 else 1)
    result, name = json.loads(run.output), f"Japan model, spatial, {buildings:,} buildings"
    harness.report(name, f"{run.seconds:.1f} s, {run.megabytes:,.0f} MB", TARGETS.get(buildings, ""))
    error = result["probable_loss_error"] / result["probable_loss"]
    harness.report(f"  standard error at 475 years, {result['samples']:,} samples", f"{error:.2%}", "2%")


def all_marginal_effects(folder: Path, buildings: int) -> None:
    """In processor time over all threads, which other work on the machine hardly changes."""
    request = make_request(JOB, {"buildings": invented_fund(folder, buildings)}, {})
    runs = []
    for _ in range(3):  # the first may compile
        began = time.process_time()
        study = Study(request, read_inputs(request))
        study.pml(study.risk, study.scenario_pmls[study.mode])
        analysed = time.process_time()
        marginal_effects(study)
        runs.append((analysed - began, time.process_time() - analysed))
    analysis, effects = np.min(runs, axis=0)
    name = f"All {buildings:,} marginal effects, from the list, processor time"
    harness.report(name, f"{analysis + effects:.1f} s", "about 5 s")
    harness.report("  of which after the portfolio's own PML", f"{effects:.1f} s")
    speed = buildings * analysis / effects
    harness.report("  speed over one analysis for each shorter list", f"{speed:.0f} x")


def main() -> None:
    quick = harness.start(__doc__)
    with tempfile.TemporaryDirectory() as folder:
        beside_openquake(Path(folder), *((100, 500) if quick else (1000, 10_000)))
        all_marginal_effects(Path(folder), 20 if quick else 100)
        for buildings in (20,) if quick else (100, 10_000, 100_000):
            on_japan(Path(folder), buildings)


if __name__ == "__main__":
    main()
