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
from eqres_xl.jobs.response.constants import (
    COLLAPSE_DRIFT,
    DAMPING,
    FEWEST_RUNS,
    INTERVAL_CONFIDENCE,
    LOW_CUT,
    REGION,
    SIMULATION,
    STEP_TOLERANCE,
    UNLOADING_EXPONENT,
)
from eqres_xl.jobs.response.frame_types import FRAME_TYPES
from eqres_xl.jobs.response.readers.limits import States, assumed_states, read_limits
from eqres_xl.jobs.response.readers.record_formats import Record
from eqres_xl.jobs.response.readers.records import load_records
from eqres_xl.jobs.response.readers.storeys import load_storeys
from eqres_xl.running.job import Request
from eqres_xl.spec import curves
from eqres_xl.spec.constants import Constants
from eqres_xl.spec.text import Text, Words
from eqres_xl.tables.reader import Table

MAX_WORK = 5e10  # storeys × time steps, before any further halving
# Only the runs near a state's median bear on its ζ, and they are about a fifth of all. Records need fewer
# runs, because there the number of records limits the precision.
_SIMULATED_RUNS = 1000
_RECORDED_RUNS = 200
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
_LONGEST_PERIOD = 30  # s
_UNUSED = Text("This setting has no effect here.", "この設定は、今回の条件では使われません。")


@dataclass(frozen=True)
class Study:
    """A shear model, the runs of it, and the curve fitted for each damage state."""

    model: ShearModel
    states: States
    motions: analysis.Motions
    motion_names: Sequence[Words]
    runs: analysis.Runs
    fits: Sequence[Fit]  # one for each state, with any added uncertainty
    curve: str  # the name under which the curves are handed on

    @property
    def suite(self) -> simulation.Suite | None:
        """The simulated motions, or None where the user's records were run."""
        return self.motions if isinstance(self.motions, simulation.Suite) else None

    @property
    def fitted(self) -> list[int]:
        """The positions of the states for which a curve could be fitted."""
        return [index for index, fit in enumerate(self.fits) if fit.outcome == "fitted"]


def make_study(request: Request, loss_model: str) -> Study:
    """Read and check the inputs, run the motions through the model, and fit a curve for each state."""
    options = request.options
    findings = request.findings
    magnitudes = _range(request, "magnitudes")
    distances = _range(request, "distances")
    pgv_range = _range(request, "pgv_range")
    model, table = load_storeys(request.sources["storeys"], findings)
    states = _load_states(request, loss_model)
    records = load_records(request.sources.get("records", ()), findings)
    findings.check()
    for key in unused_options(request, bool(records)):
        if key in request.places:
            findings.warn(_UNUSED, request.place(key))
    model = _with_settings(model, request)

    default_runs = _RECORDED_RUNS if records else _SIMULATED_RUNS
    least_runs = int(options["runs"] or default_runs)
    motion_count = len(records) or least_runs
    if options["unscaled"]:
        least_runs = motion_count
    order, levels = scaling_plan(motion_count, least_runs, *pgv_range)
    _check_work(model, table, records, len(order))

    low_cut = request.constants[LOW_CUT]
    motions: analysis.Motions
    names: Sequence[Words]
    if records:
        motions = [recorded(record.interval, record.acceleration, low_cut) for record in records]
        names = [record.name for record in records]
    else:
        region = _region(request.constants, low_cut)
        motions = simulation.draw_suite(region, motion_count, magnitudes, distances, int(options["seed"]))
        names = [_SIMULATED.format(n=number) for number in range(1, motion_count + 1)]

    target_pgvs = None if options["unscaled"] else levels
    tolerance = request.constants[STEP_TOLERANCE]
    runs = analysis.analyse(model, motions, order, target_pgvs, tolerance, request.stage(_RUNNING))
    fits = [_fit(runs, limit, request) for limit in states.limit]
    return Study(model, states, motions, names, runs, fits, options["curve"])


def _load_states(request: Request, loss_model: str) -> States:
    if "limits" in request.sources:
        return read_limits(request.sources["limits"], request.constants, request.findings)
    frame = FRAME_TYPES.get(request.options["frame_type"])
    return assumed_states(loss_model, frame, request.constants, request.findings)


def _region(constants: Constants, low_cut: float) -> simulation.Region:
    """Return the source, path and site parameters of the simulated motions."""
    constants.cite(SIMULATION)
    parameters = {name: constants[constant] for name, constant in REGION.items()}
    return simulation.Region(low_cut=low_cut, **parameters)


def _range(request: Request, key: str) -> tuple[float, float]:
    """Return the lowest and highest of an option that takes one value or two."""
    values = request.options[key]
    if not 1 <= len(values) <= 2:
        request.findings.error(_NOT_A_RANGE, request.place(key))
    return min(values, default=math.nan), max(values, default=math.nan)


def unused_options(request: Request, has_records: bool) -> list[str]:
    """Return the keys of the options that have no effect on this run."""
    unused = []
    if request.options["unscaled"]:
        unused.append("pgv_range")
        if has_records:
            unused.append("runs")
    if has_records:
        unused += ["magnitudes", "distances", "seed"]
    return unused


def _with_settings(model: ShearModel, request: Request) -> ShearModel:
    """Return the model with the request's hysteresis, damping and collapse drift."""
    options = request.options
    constants = request.constants
    damping = options["damping"]
    if damping is None:
        damping = constants[DAMPING]
    degrading = options["hysteresis"] == "takeda"
    unloading_exponent = constants[UNLOADING_EXPONENT] if degrading else 0.0
    return replace(
        model,
        degrading=degrading,
        damping=damping,
        tangent_damping=options["damping_type"] == "tangent",
        unloading_exponent=unloading_exponent,
        collapse_drift=constants[COLLAPSE_DRIFT],
    )


def _check_work(model: ShearModel, table: Table, records: Sequence[Record], runs: int) -> None:
    """Raise InputError if the model is absurdly soft, or so stiff that the runs would take too long."""
    if model.periods[0] > _LONGEST_PERIOD:
        raise table.findings.fail(_TOO_SOFT.format(t=model.periods[0], limit=_LONGEST_PERIOD), table.place())
    step = analysis.longest_step(model)
    seconds = _SIMULATED_SECONDS
    if records:
        seconds = float(np.mean([len(record.acceleration) * record.interval for record in records]))
    if 3 * model.size * runs * seconds / step > MAX_WORK:
        lighter_floor = np.minimum(model.mass, np.append(math.inf, model.mass[:-1]))
        stiffest_storey = np.argmax(model.slopes[:, 0] / lighter_floor)
        row = int(np.argsort(table["storey"])[stiffest_storey])
        raise table.findings.fail(_TOO_STIFF.format(dt=step), table.place(row))


def _fit(runs: analysis.Runs, limit: float, request: Request) -> Fit:
    """Fit the curve of one drift limit, and widen its ζ by the uncertainty that the user added."""
    fit = fit_state(
        runs.pgv,
        runs.demand >= limit,
        runs.motion,
        confidence=request.constants[INTERVAL_CONFIDENCE],
        fewest=request.constants[FEWEST_RUNS],
        largest_log_std=curves.LOG_STD.maximum,
    )
    widened = np.hypot([fit.log_std, *fit.log_std_interval], request.options["added_log_std"])
    log_std, low, high = np.clip(widened, curves.LOG_STD.minimum, curves.LOG_STD.maximum).tolist()
    return replace(fit, log_std=log_std, log_std_interval=(low, high))
