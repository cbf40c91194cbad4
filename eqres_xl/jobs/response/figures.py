"""The charts of a response analysis."""

from __future__ import annotations

import math

import numpy as np
from scipy.special import ndtr

from eqres_xl.building.response import analysis
from eqres_xl.building.response.model import ShearModel
from eqres_xl.compute import Floats, Ints
from eqres_xl.jobs.response import columns, options
from eqres_xl.jobs.response.study import Study
from eqres_xl.spec import curves, results
from eqres_xl.spec.figures import Axis, Chart, Series
from eqres_xl.spec.text import Text

_PROFILES = 5
_MOST_POINTS = 3000
_GREY = 6  # in the palette
_DRIFT = Axis(options.PEAK_DRIFT.heading, log=True)


def charts(study: Study) -> list[Chart]:
    """Return the charts of all the runs, of the run nearest to the worst state's limit, and of the modes."""
    example_run = int(np.argmin(np.abs(study.runs.demand - study.states.limit[-1])))
    result = [
        _drift_against_pgv(study),
        _profiles(study),
        _hysteresis(study, example_run),
        _input_motion(study, example_run),
        _modes(study.model),
    ]
    if study.fitted:
        result.insert(0, _fragility(study))
    return result


def _fragility(study: Study) -> Chart:
    fits = [study.fits[row] for row in study.fitted]
    top = min(max(fit.median * np.exp(2.5 * fit.log_std) for fit in fits), 2 * study.runs.pgv.max())
    pgv = np.linspace(0, top, 151)[1:]
    series = [
        Series(study.states.names[row], pgv, ndtr(np.log(pgv / fit.median) / fit.log_std), color=row)
        for row, fit in zip(study.fitted, fits, strict=True)
    ]
    chance = Axis(results.EXCEEDANCE.label, percent=True, minimum=0, maximum=1)
    title = Text("Fitted fragility curves", "推定したフラジリティ曲線")
    return Chart("fragility", title, Axis(curves.PGV.heading, minimum=0), chance, series)


def _drift_against_pgv(study: Study) -> Chart:
    runs = study.runs
    groups = (
        (Text("Runs", "解析結果"), ~runs.collapsed & runs.converged, _GREY),
        (Text("Stopped", "打ち切り"), runs.collapsed & runs.converged, _GREY + 1),
        (Text("Not converged", "未収束"), ~runs.converged, _GREY + 2),
    )
    points = [
        Series(label, runs.pgv[rows], runs.drift[rows].max(axis=1), "points", color)
        for label, rows, color in groups
        if rows.any()
    ]
    ends = [runs.pgv.min(), runs.pgv.max() * 1.1]
    lines = [
        Series(name, ends, [limit, limit], "dashed", row)
        for row, (name, limit) in enumerate(zip(study.states.names, study.states.limit, strict=True))
    ]
    title = Text("Peak drift against PGV", "最大速度と最大層間変形角")
    return Chart("drift_pgv", title, Axis(curves.PGV.heading, log=True), _DRIFT, [*points, *lines])


def _profiles(study: Study) -> Chart:
    """Plot each storey's median drift, for a few groups of runs from the weakest to the strongest."""
    runs = study.runs
    storeys = np.arange(1, study.model.size + 1)
    series = []
    for rows in np.array_split(np.argsort(runs.pgv), min(_PROFILES, len(runs.pgv))):
        low = f"{runs.pgv[rows[0]]:.0f}"
        high = f"{runs.pgv[rows[-1]]:.0f}"
        span = low if low == high else f"{low}–{high}"
        series.append(Series(f"{span} cm/s", np.median(runs.drift[rows], axis=0), storeys, "line_points"))
    title = Text("Median drift profile, by PGV", "各層の最大変形角（中央値）")
    return Chart("profiles", title, _DRIFT, _storey_axis(study.model), series)


def _storey_axis(model: ShearModel) -> Axis:
    return Axis(columns.STOREY.label, minimum=0, maximum=model.size + 1)


def _extremes(values: Floats) -> Ints:
    """Return the positions of enough samples to draw a long history: each block's least and greatest."""
    block = math.ceil(2 * len(values) / _MOST_POINTS)
    blocks = np.pad(values, (0, -len(values) % block), "edge").reshape(-1, block)
    starts = block * np.arange(len(blocks))
    return np.union1d(starts + blocks.argmin(axis=1), starts + blocks.argmax(axis=1))


def _run_name(study: Study, run: int) -> Text:
    name = Text("run {n}, PGV {v:.0f} cm/s", "ケース {n}、最大速度 {v:.0f} cm/s")
    return name.format(n=run + 1, v=study.runs.pgv[run])


def _hysteresis(study: Study, run: int) -> Chart:
    """Repeat one run, and plot the loops of the storey that drifted most over its skeleton curve."""
    runs = study.runs
    model = study.model
    motion = study.motions[int(runs.motion[run])]
    storey = int(runs.drift[run].argmax())
    history = analysis.shake(model, motion, runs.scale[run], runs.substeps[run], trace=True).history
    displacement, shear = history[np.isfinite(history[:, storey, 0]), storey].T
    strong = np.flatnonzero(np.abs(shear) >= 0.2 * np.abs(shear).max())
    drawn = strong[0] + _extremes(displacement[strong[0] : strong[-1] + 1])
    loops = Series(Text("Response", "応答"), displacement[drawn] / model.height[storey], shear[drawn])
    title = Text("Hysteresis of storey {storey} ({run})", "第{storey}層の履歴（{run}）")
    return Chart(
        "hysteresis",
        title.format(storey=storey + 1, run=_run_name(study, run)),
        Axis(Text("Drift angle (rad)", "層間変形角（rad）")),
        Axis(Text("Storey shear (kN)", "層せん断力（kN）")),
        [loops, _skeleton(model, storey, np.abs(displacement).max())],
    )


def _skeleton(model: ShearModel, storey: int, peak: float) -> Series:
    """Return a storey's skeleton curve in both directions, to `peak` m or at least its first corner."""
    end = max(peak, model.displacement[storey, 0])
    corners = np.append(np.minimum(model.displacement[storey, :2], end), end)
    drift = corners / model.height[storey]
    shear = np.cumsum(np.diff(corners, prepend=0.0) * model.slopes[storey])
    label = Text("Skeleton", "骨格曲線")
    return Series(label, np.append(-drift[::-1], drift), np.append(-shear[::-1], shear), "dashed")


def _input_motion(study: Study, run: int) -> Chart:
    index = int(study.runs.motion[run])
    motion = study.motions[index]
    samples = _extremes(motion.acceleration)
    acceleration = motion.acceleration[samples] * study.runs.scale[run]
    return Chart(
        "motion",
        Text("Input motion ({run})", "入力地震動（{run}）").format(run=_run_name(study, run)),
        Axis(columns.TIME.heading, minimum=0),
        Axis(columns.ACCELERATION.heading),
        [Series(study.motion_names[index], samples * motion.interval, acceleration)],
    )


def _modes(model: ShearModel) -> Chart:
    label = Text("Mode {n}: {t:.3f} s", "{n}次 {t:.3f} 秒")
    series = [
        Series(
            label.format(n=n + 1, t=model.periods[n]),
            np.append(0.0, shape),
            np.arange(model.size + 1),
            "line_points",
        )
        for n, shape in enumerate(model.participation[:3])
    ]
    title = Text("Periods and mode shapes", "固有周期と刺激関数")
    return Chart(
        "modes", title, Axis(Text("Participation function", "刺激関数")), _storey_axis(model), series
    )
