"""The warnings and notes that go with the fitted curves."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from eqres_xl.jobs.response.study import Study
from eqres_xl.spec.text import Text

_FEW_RECORDS = 10
_LONG_PERIOD = 2.0  # s
_WEAK_PGV = 2.0  # cm/s

_NOT_FITTED = {
    "too_rare": Text(
        "{state} was reached in {n} of {total} runs, too rarely to fit. Raise the top of the PGV range, or "
        "add runs.",
        "「{state}」に達したのは {total} ケース中 {n} ケースで、少なすぎて推定できません。"
        "最大速度の上限を上げるか、ケースを増やしてください。",
    ),
    "too_common": Text(
        "{state} was reached in {n} of {total} runs, leaving too few below it to fit. Lower the bottom of "
        "the PGV range, or add runs.",
        "「{state}」には {total} ケース中 {n} ケースが達し、達しないケースが少なすぎて推定できません。"
        "最大速度の下限を下げるか、ケースを増やしてください。",
    ),
    "no_scatter": Text(
        "The runs do not show how the PGV that causes {state} varies between motions, so it cannot be "
        "fitted. Add records or runs.",
        "「{state}」に達する最大速度の、地震波によるばらつきが求まらないため、推定できません。"
        "地震波かケースを増やしてください。",
    ),
    "no_trend": Text(
        "{state} does not become clearly likelier as PGV rises, so it cannot be fitted. Widen the PGV range.",
        "最大速度が大きくなっても「{state}」の割合がはっきり増えないため、推定できません。"
        "最大速度の範囲を広げてください。",
    ),
}
_LEFT_OUT = Text(
    "States that could not be fitted are not in the curves table, so losses computed from it will be too "
    "low.",
    "推定できなかった被害状態はフラジリティ曲線の表に含まれないため、この表による損失は過小になります。",
)
_OUTSIDE = Text(
    "The median of {state} lies outside the PGVs that were run. Widen the range.",
    "「{state}」の中央値は、解析した最大速度の範囲外にあります。範囲を広げてください。",
)
_NOT_CONVERGED = Text(
    "In {n} of the runs the peak drift did not settle as the time step was halved. Each counts with the "
    "worse of its last two results.",
    "{n} ケースで、時間刻みを細かくしても最大変形角が収束しませんでした。"
    "最後の2回のうち大きいほうの結果で数えています。",
)
_FEW = Text(
    "Only {n} records were used. The curves, and ζ above all, reflect these records and may not hold for "
    "others.",
    "地震波が {n} 波しかありません。"
    "曲線（特に ζ）はこれらの波の特性を反映したもので、ほかの波には当てはまらないことがあります。",
)
_WEAK = Text(
    "Records with a PGV under {v:g} cm/s were scaled up: {n}, such as {name}, by up to {factor:,.0f} times. "
    "Weak shaking differs from strong in period and duration. Use stronger records, or check their unit.",
    "最大速度が {v:g} cm/s 未満の地震波 {n} 波（{name} など）を、最大 {factor:,.0f} 倍に拡大しています。"
    "弱い揺れは、周期特性も継続時間も強震動とは異なります。より強い記録を使うか、単位を確認してください。",
)
_LONG = Text(
    "The first period is {t:.1f} s. The simulated motions lack the long-period waves of deep basins and the "
    "pulses near faults. Use records that suit the site.",
    "1次固有周期が {t:.1f} 秒です。模擬地震動は、堆積盆地の長周期地震動や断層近傍のパルスを含みません。"
    "敷地に適した地震波を指定してください。",
)
_COUNTS = Text(
    "{total:,} runs at PGV {low:,.1f} to {high:,.1f} cm/s. {collapsed:,} collapsed, and count as reaching "
    "every state. Intervals are at {level:.3g}% confidence.",
    "最大速度 {low:,.1f}〜{high:,.1f} cm/s の {total:,} ケースを解析しました。"
    "崩壊した {collapsed:,} ケースは、"
    "すべての被害状態に達したものとして数えています。区間の信頼水準は {level:.3g}% です。",
)
_MOTIONS_ONLY = Text(
    "ζ holds only the scatter between motions. Uncertainty in strength, drift limits and the model can be "
    "added with the setting added_log_std.",
    "ζ に含まれるのは地震波によるばらつきだけです。"
    "耐力・限界変形角・モデル化の不確定性は、設定「付加する対数標準偏差」で加えられます。",
)


def warnings(study: Study) -> Iterator[Text]:
    """Yield the warnings about the fits, the convergence and the motions."""
    runs = study.runs
    for name, fit in zip(study.states.names, study.fits, strict=True):
        if fit.outcome != "fitted":
            yield _NOT_FITTED[fit.outcome].format(state=name, n=fit.reached, total=len(runs.pgv))
        elif not runs.pgv.min() <= fit.median <= runs.pgv.max():
            yield _OUTSIDE.format(state=name)
    if len(study.fitted) < len(study.fits):
        yield _LEFT_OUT
    if not runs.converged.all():
        yield _NOT_CONVERGED.format(n=np.count_nonzero(~runs.converged))
    if study.fitted and len(study.motions) < _FEW_RECORDS:
        yield _FEW.format(n=len(study.motions))
    weak_and_scaled_up = (runs.pgv < _WEAK_PGV * runs.scale) & (runs.scale > 1)
    weak = np.unique(runs.motion[weak_and_scaled_up])
    if len(weak) and not study.suite:
        name = study.motion_names[weak[0]]
        yield _WEAK.format(v=_WEAK_PGV, n=len(weak), name=name, factor=runs.scale.max())
    if study.suite and study.model.periods[0] > _LONG_PERIOD:
        yield _LONG.format(t=study.model.periods[0])


def notes(study: Study, confidence: float, added_log_std: float) -> list[Text]:
    """Say what was run, and what the fitted ζ leaves out."""
    pgv = study.runs.pgv
    collapsed = np.count_nonzero(study.runs.collapsed)
    counts = _COUNTS.format(
        total=len(pgv), low=pgv.min(), high=pgv.max(), collapsed=collapsed, level=100 * confidence
    )
    if study.fitted and not added_log_std:
        return [counts, _MOTIONS_ONLY]
    return [counts]
