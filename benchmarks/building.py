"""The building engine against OpenQuake's `scientific.classical`, and the whole command."""

from __future__ import annotations

import json
import os
import tempfile
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd
from harness import best_time, report, run_eqres, run_openquake, start

from eqres_xl.building import losses
from eqres_xl.hazard.curves import rate_of_return_period
from eqres_xl.inputs.assessment.load import Inputs, load_inputs
from eqres_xl.jobs.assess import JOB
from eqres_xl.running.runner import make_request

TARGETS = {"standard": "15", "graded": "40", "eqres": "15"}
LEVELS = np.geomspace(2, 400, 20)
HAZARD = pd.DataFrame({"pgv": LEVELS, "rate": 0.01 * (LEVELS / 15) ** -1.85})


def buildings(count: int) -> pd.DataFrame:
    """Half by Is value and half by structure and era; a fifth have a foundation."""
    random = np.random.default_rng(1)
    by_is = random.random(count) < 0.5
    costs = {
        f"cost_{part}": random.uniform(20, 900, count)
        for part in ("structure", "equipment", "finish", "other")
    }
    table = {
        "id": [f"B{number:06}" for number in range(count)],
        "a0": random.uniform(120, 300, count),
        "amplification": random.uniform(1, 2, count),
        "is_value": np.where(by_is, random.uniform(0.3, 1.0, count), np.nan),
        "structure": random.choice(["RC", "SRC", "S", "LS"], count),
        "year": random.integers(1960, 2020, count),
        "cost_foundation": np.where(random.random(count) < 0.2, 50.0, np.nan),
    }
    return pd.DataFrame(table | costs).round(2)


def engine(inputs: Inputs) -> None:
    """NEL, PML by the model's own method, AEL, probable loss and downtime."""
    inventory, hazard, rate = inputs.buildings.inventory, inputs.hazard, rate_of_return_period(475)
    shaken = losses.scenario_losses(inventory, hazard.level_at(rate))
    losses.pml(shaken, inputs.rule)
    losses.annual_losses(inventory, hazard, rate)


def against_openquake(count: int, folder: Path) -> None:
    """Both take the same 20-level hazard curve, scaled for each building, on one thread."""
    ours = {}
    for model in TARGETS:
        sources = {"buildings": buildings(count), "hazard": HAZARD}
        inputs = load_inputs(make_request(JOB, sources, {"loss_model": model}))
        everywhere = count / best_time(partial(engine, inputs))
        os.environ["EQRES_THREADS"] = "1"
        ours[model] = count / best_time(partial(engine, inputs))
        del os.environ["EQRES_THREADS"]
        report(f"Engine, {model}, one thread", f"{ours[model]:,.0f} buildings/s")
        report(f"Engine, {model}, all cores", f"{everywhere:,.0f} buildings/s")
    first = losses.scenario_losses(inputs.buildings.inventory, LEVELS, rows=np.zeros(len(LEVELS), np.int64))
    work = {
        "levels": LEVELS.tolist(),
        "probabilities": (-np.expm1(-HAZARD["rate"])).tolist(),
        "mean": (first.mean / first.total_cost).tolist(),
        "scales": inputs.buildings.amplification[: count // 10].tolist(),
    }
    (folder / "work.json").write_text(json.dumps(work), encoding="utf-8")
    if peer := run_openquake(Path(__file__).with_name("building_openquake.py"), folder / "work.json"):
        report("OpenQuake scientific.classical", f"{peer:,.0f} assets/s")
        for model, target in TARGETS.items():
            report(f"Ratio, {model}, one thread each", f"{ours[model] / peer:.1f}", target)


def whole_process(count: int, folder: Path) -> None:
    random = np.random.default_rng(2)
    located = buildings(count).drop(columns="a0")
    located = located.assign(
        lat=random.uniform(35, 36, count).round(4), lon=random.uniform(136.5, 140, count).round(4)
    )
    cases = {
        "1 building": (buildings(1), "about 1 s"),
        f"{count // 10:,} buildings": (buildings(count // 10), ""),
        f"{count:,} buildings": (buildings(count), "about 4 s"),
        f"{10 * count:,} buildings": (buildings(10 * count), "1,000 MB"),
        f"{count:,} buildings on the Japan model": (located, ""),
    }
    for name, (table, target) in cases.items():
        table.to_csv(folder / "in.csv", index=False)
        repeats = 3 if target.endswith(" s") else 1
        run = run_eqres("assess", folder / "in.csv", "--out", folder / "out.csv", repeats=repeats)
        report(f"{name}, CSV to CSV, whole process", f"{run.seconds:.2f} s, {run.megabytes:,.0f} MB", target)


def chosen_columns(count: int, folder: Path) -> None:
    """An owner's list, with one cost each, of which only the ID and the PML are wanted."""
    table = buildings(count)
    costs = [key for key in table if key.startswith("cost_")]
    table.assign(cost_total=table["cost_structure"]).drop(columns=costs).to_csv(
        folder / "in.csv", index=False
    )
    run = run_eqres("assess", folder / "in.csv", "--columns", "id,pml", "--out", folder / "out.csv")
    figures = f"{run.seconds:.2f} s, {run.megabytes:,.0f} MB"
    report(f"{count:,} buildings, ID and PML only, whole process", figures, "15 s, 0.6 GB")


if __name__ == "__main__":
    size = 2_000 if start(__doc__) else 100_000
    with tempfile.TemporaryDirectory() as scratch:
        against_openquake(size, Path(scratch))
        whole_process(size, Path(scratch))
        chosen_columns(10 * size, Path(scratch))
