"""From a request to the runs and the fitted curves."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from eqres_xl.building.response import analysis, simulation
from eqres_xl.building.response.fitting import Fit, fit_state
from eqres_xl.building.response.model import ShearModel
from eqres_xl.building.response.motions import recorded, scaling_plan
from eqres_xl.jobs.response import constants as declared
from eqres_xl.jobs.response.frame_types import FRAME_TYPES
from eqres_xl.jobs.response.readers.limits import States, assumed_states, read_limits
from eqres_xl.jobs.response.readers.record_formats import Record
from eqres_xl.jobs.response.readers.records import load_records
from eqres_xl.jobs.response.readers.storeys import load_storeys
from eqres_xl.running.job import Request
from eqres_xl.spec import curves
from eqres_xl.spec.text import Text, Words
from eqres_xl.tables.reader import Table

MAX_WORK = 5e10  # storeys × time steps, before any further halving
# Only the runs near a state's median tell of its ζ: about a fifth of them. With records, their number and
# not that of the runs limits the precision.
_SIMULATED_RUNS, _RECORDED_RUNS = 1000, 200
_SIMULATED_SECONDS = 70.0  # a typical length, for estimating the work

_RUNNING = Text("Running the motions", "応答解析")
_SIMULATED = Text("Simulated {n}", "模擬波 {n}")
_NOT_A_RANGE = Text(
    "Give one value, or the lowest and the highest.", "1つの値、または下限と上限の2つの値を指定してください。"
)
_TOO_STIFF = Text(
    "This storey is so stiff for its floors' weight that the time step would be {dt:.1g} s, and the analysis "
    "too long. Check the units, merge the storey with its neighbour, or ask for fewer runs.",
    "この層は床の重量に対して剛性が非常に高く、時間刻みが {dt:.1g} 秒となって解析が長くなりすぎます。"
    "単位を確認するか、隣の層とまとめるか、解析ケース数を減らしてください。",
)
_TOO_SOFT = Text(
    "The first period is {t:.3g} s, and the limit is {limit} s. Check the units of weight, shear and drift.",
    "1次固有周期が {t:.3g} 秒で、上限の {limit} 秒を超えています。"
    "重量・層せん断力・変形の単位を確認してください。",
)
_LONGEST_PERIOD = 30
_UNUSED = Text("This setting has no effect here.", "この設定は、今回の条件では使われません。")


@dataclass(frozen=True)
class Study:
    model: ShearModel
    states: States
    motions: analysis.Motions
    motion_names: Sequence[Words]
    runs: analysis.Runs
    fits: Sequence[Fit]  # with any added uncertainty
    curve: str

    @property
    def suite(self) -> simulation.Suite | None:
        return self.motions if isinstance(self.motions, simulation.Suite) else None

    @property
    def fitted(self) -> list[int]:
        return [index for index, fit in enumerate(self.fits) if fit.outcome == "fitted"]


def carry_out(request: Request, loss_model: str) -> Study:
    options, constants, findings = request.options, request.constants, request.findings
    magnitudes, distances, pgvs = (_range(request, key) for key in ("magnitudes", "distances", "pgv_range"))
    model, table = load_storeys(request.sources["storeys"], findings)
    if "limits" in request.sources:
        states = read_limits(request.sources["limits"], constants, findings)
    else:
        states = assumed_states(loss_model, FRAME_TYPES.get(options["frame_type"]), constants, findings)
    records = load_records(request.sources.get("records", ()), findings)
    findings.check()
    for key in unused_options(request, bool(records)):
        if key in request.places:
            findings.warn(_UNUSED, request.place(key))
    model = _configured(model, request)
    wanted = int(options["runs"] or (_RECORDED_RUNS if records else _SIMULATED_RUNS))
    count = len(records) or wanted
    order, levels = scaling_plan(count, count if options["unscaled"] else wanted, *pgvs)
    _check_work(model, table, records, len(order))
    low_cut = constants[declared.LOW_CUT]
    motions: analysis.Motions
    if records:
        motions = [recorded(record.interval, record.acceleration, low_cut) for record in records]
    else:
        constants.cite(declared.SIMULATION)
        region = simulation.Region(low_cut=low_cut, **{k: constants[c] for k, c in declared.REGION.items()})
        motions = simulation.draw_suite(region, count, magnitudes, distances, int(options["seed"]))
    tolerance, progress = constants[declared.STEP_TOLERANCE], request.stage(_RUNNING)
    runs = analysis.analyse(
        model, motions, order, None if options["unscaled"] else levels, tolerance, progress
    )
    names: Sequence[Words] = [r.name for r in records] or [_SIMULATED.format(n=n + 1) for n in range(count)]
    fits = [_fit(runs, limit, request) for limit in states.limit]
    return Study(model, states, motions, names, runs, fits, options["curve"])


def _range(request: Request, key: str) -> tuple[float, float]:
    values = request.options[key]
    if not 1 <= len(values) <= 2:
        request.findings.error(_NOT_A_RANGE, request.place(key))
    return min(values, default=math.nan), max(values, default=math.nan)


def unused_options(request: Request, has_records: bool) -> list[str]:
    unscaled = request.options["unscaled"]
    unused = {"pgv_range": unscaled, "runs": unscaled and has_records}
    unused |= dict.fromkeys(("magnitudes", "distances", "seed"), has_records)
    return [key for key, idle in unused.items() if idle]


def _configured(model: ShearModel, request: Request) -> ShearModel:
    options, constants = request.options, request.constants
    degrading = options["hysteresis"] == "takeda"
    return replace(
        model,
        degrading=degrading,
        damping=constants[declared.DAMPING] if options["damping"] is None else options["damping"],
        tangent_damping=options["damping_type"] == "tangent",
        unloading_exponent=constants[declared.UNLOADING_EXPONENT] if degrading else 0.0,
        collapse_drift=constants[declared.COLLAPSE_DRIFT],
    )


def _check_work(model: ShearModel, table: Table, records: Sequence[Record], runs: int) -> None:
    if model.periods[0] > _LONGEST_PERIOD:
        raise table.findings.fail(_TOO_SOFT.format(t=model.periods[0], limit=_LONGEST_PERIOD), table.place())
    step = analysis.longest_step(model)
    seconds = np.mean([len(r.acceleration) * r.interval for r in records] or [_SIMULATED_SECONDS])
    if 3 * model.size * runs * seconds / step > MAX_WORK:
        lighter = np.minimum(model.mass, np.append(math.inf, model.mass[:-1]))
        row = int(np.argsort(table["storey"])[np.argmax(model.slopes[:, 0] / lighter)])
        raise table.findings.fail(_TOO_STIFF.format(dt=step), table.place(row))


def _fit(runs: analysis.Runs, limit: float, request: Request) -> Fit:
    fit = fit_state(
        runs.pgv,
        runs.demand >= limit,
        runs.motion,
        confidence=request.constants[declared.INTERVAL_CONFIDENCE],
        fewest=request.constants[declared.FEWEST_RUNS],
        largest_log_std=curves.LOG_STD.maximum,
    )
    widened = np.hypot([fit.log_std, *fit.log_std_interval], request.options["added_log_std"])
    log_std, low, high = np.clip(widened, curves.LOG_STD.minimum, curves.LOG_STD.maximum).tolist()
    return replace(fit, log_std=log_std, log_std_interval=(low, high))
