"""The search for the one factor on all medians that gives a reported PML.

Multiplying every median by a factor is the same as dividing the motion by it, so the searches move the motion
or the hazard curve, and leave the unfitted medians as they are.
"""

from __future__ import annotations

import math
from itertools import pairwise

from eqres_xl.spec import curves, results
from eqres_xl.spec.standard_columns import AT_MOTION, ON_RISK_CURVE
from eqres_xl.spec.standard_constants import FIT_LIMIT, REPORTED_PERIOD
from eqres_xl.spec.text import Text
from eqres_xl.workbook import figures, titles, tree_formulas
from eqres_xl.workbook.content import Content
from eqres_xl.workbook.formulas import (
    CURRENT,
    by_key,
    const,
    level_at,
    points_reached,
    rate_at,
    rate_of_period,
)
from eqres_xl.workbook.page import CHANCE, FACTOR, MOTION, SMALL, Page, at, block
from eqres_xl.workbook.stored import stored
from eqres_xl.workbook.trials import Trials, in_column

_REPORTED = "fit_target"
_HALVINGS = 26  # which find the factor to seven figures
_RUNGS = 72  # of the ladder of motions
_LEAST_STEP = 0.1  # between two rungs, in the logarithm of the motion
_SHIFTS = math.ceil(math.log(FIT_LIMIT) / _LEAST_STEP)  # rungs by which the factor can move the curve
_LOWEST, _HIGHEST = -4, 3  # in units of ζ: the ends of the ladder
_BY_MOTION = f'AND(has_fit,fit_definition="{AT_MOTION}")'
_NOTE = Text(
    "The one factor on all medians that gives the reported PML. Multiplying the medians by it is the same as "
    "dividing the motion by it.",
    "PML値（他社評価）に一致させる、すべての中央値に共通の係数を求めます。中央値に係数を掛けることは、"
    "揺れをその係数で割ることと同じです。",
)
_FACTOR = Text("Factor on the medians", "中央値の係数")


def write_fit(page: Page, content: Content) -> None:
    """Write the search for each definition of PML, and above them the factor that applies."""
    page.start(titles.FIT, _NOTE, [50, *[12] * (_RUNGS + 2 * _SHIFTS + 3)], span=8)
    row, by_motion = _search_at_motion(page, content, 15)
    row = _write_before_and_after(page, content, row + 1)
    on_curve = _search_on_risk_curve(page, content, row + 1)
    if results.FIT_FACTOR.key in content.stored:  # the engine's is exact, where the ladder's is close
        on_curve = f"IF(AND(as_made),{stored(content, results.FIT_FACTOR.key)},{on_curve})"
    by_definition = {AT_MOTION: by_motion, ON_RISK_CURVE: on_curve}
    factor = by_key("fit_definition", by_definition, stored(content, results.FIT_FACTOR.key))
    rate = "reported_rate"
    motion = f"IF(annual_ready,{level_at(rate, points_reached(rate))}*loss_amplification,loss_motion)"
    lowest = _ladder_end(content, "MIN", _LOWEST, absent="1E+99")
    highest = _ladder_end(content, "MAX", _HIGHEST, absent="0")
    lines = (
        ("fit_factor", _FACTOR, f"IF(has_fit,{factor},1)", FACTOR, "ready"),
        # A PML of the whole cost is met by every factor; the fit is the one from which PML begins to fall.
        (
            _REPORTED,
            results.REPORTED_PML_RATIO.label,
            "MIN(read_reported_pml_ratio,1-1E-9)",
            CHANCE,
            "has_fit",
        ),
        (rate, curves.RATE.heading, rate_of_period(const(REPORTED_PERIOD)), SMALL, "has_fit"),
        ("reported_motion", Text("Motion at that rate", "その頻度の揺れ"), motion, MOTION, _BY_MOTION),
        ("lowest_rung", Text("Lowest rung", "最小の揺れ"), lowest, MOTION, "ladder_ready"),
        ("highest_rung", Text("Highest rung", "最大の揺れ"), highest, MOTION, "ladder_ready"),
        (
            "rung_step",
            Text("Step between rungs, in logarithms", "揺れの刻み（対数）"),
            f"MAX({_LEAST_STEP},LN(highest_rung/lowest_rung)/{_RUNGS - 1})",
            FACTOR,
            "ladder_ready",
        ),
    )
    for row, (name, label, formula, cell_format, when) in enumerate(lines, 4):
        page.text(row, 1, label, "label")
        page.formula(row, 2, formula, cell_format, when=when, name=name)


def _write_before_and_after(page: Page, content: Content, top: int) -> int:
    """Write PML by the reported definition, without the factor and with it. Return the next row."""
    motions = Trials(page, content, CURRENT, top, 2, _BY_MOTION)
    motions.section(Text("PML before and after the fit", "調整前と調整後の PML"))
    motion = motions.add(figures.FOR_THE_LOSS, ["reported_motion*fit_factor", "reported_motion"], MOTION)
    _, at_motion = motions.losses(motions.tree(motion))
    curve = Trials(page, content, CURRENT, motions.row, 1, "ladder_ready")
    before = in_column(curve.loss_exceeded(results.PML_RATIO.label, "leaf_unfitted_rate", "reported_rate"), 1)
    after = in_column(curve.loss_exceeded(results.PML_RATIO.label, "leaf_rate", "reported_rate"), 1)
    field = results.UNFITTED_PML_RATIO
    unfitted = by_key(
        "fit_definition",
        {AT_MOTION: in_column(at_motion, 1), ON_RISK_CURVE: before},
        stored(content, field.key),
    )
    fitted = {AT_MOTION: in_column(at_motion, 2), ON_RISK_CURVE: after}
    labels = (results.FIT_FACTOR.label, field.label, Text("PML ratio after it", "調整後のPML率"))
    for row, label in enumerate(labels, 11):
        page.text(row, 1, label, "label")
    page.result(11, 2, results.FIT_FACTOR, "out_fit_factor", "fit_factor", "has_fit")
    page.result(12, 2, field, f"out_{field.key}", unfitted, "has_fit")
    fitted_pml = by_key("fit_definition", fitted, "read_reported_pml_ratio")
    page.formula(13, 2, fitted_pml, CHANCE, when="has_fit", name="fitted_pml_ratio")
    return curve.row


def _ladder_end(content: Content, extreme: str, z: int, absent: str) -> str:
    """Return the MIN or MAX, over all damage states, of the motion `z` times ζ from the unfitted median."""
    motions = [
        tree_formulas.motion_from_median(CURRENT, slot, z, absent, median="unfitted")
        for slot in content.damage_slots
    ]
    return f"{extreme}({','.join(motions)})"


def _search_at_motion(page: Page, content: Content, top: int) -> tuple[int, str]:
    """Halve the gap between too small a factor and one that is enough, a trial a column.

    Return the next row, and the cell of the factor that is found.
    """
    trials = Trials(page, content, CURRENT, top, _HALVINGS, _BY_MOTION)
    trials.section(Text("At the motion: a search by halving", "地震動基準: 二分法"))
    low = trials.row + 1  # the rows of the gap's two ends
    high = trials.row + 2
    workings = Trials(page, content, CURRENT, high + 1, _HALVINGS, _BY_MOTION)
    factor = trials.add(_FACTOR, ["1", *[f"SQRT(~{low}*~{high})"] * (_HALVINGS - 1)], FACTOR)
    met = workings.meets(workings.tree(f"(reported_motion/{factor})", median="unfitted"), _REPORTED)
    for label, outcome, first in (
        (Text("Largest that is too small", "足りない係数の最大値"), 0, 1 / FIT_LIMIT),
        (Text("Smallest that is enough", "足りる係数の最小値"), 1, FIT_LIMIT),
    ):
        before = [f"{first:g}", *[f"~{trials.row}"] * (_HALVINGS - 1)]
        enough = trials.add(label, [f"IF({met}={outcome},{factor},{kept})" for kept in before], FACTOR)
    return workings.row, in_column(enough, _HALVINGS)


def _search_on_risk_curve(page: Page, content: Content, top: int) -> str:
    """Find the factor at which the reported loss has the return period's rate. Return its cell.

    The building is assessed once, on a ladder of motions whose rungs are evenly spaced in logarithms. A
    factor then moves the hazard curve along that ladder by a whole number of rungs.
    """
    rates_row = _write_hazard_between_rungs(page, content, top)
    row = _write_rungs(page, content, rates_row + 1, rates_row)
    shifts = Trials(page, content, CURRENT, row, 2 * _SHIFTS + 1, "ladder_ready")
    shifts.section(Text("The annual rate of that loss, by factor", "係数ごとの、PML値を超える年頻度"))
    shifts.add(_FACTOR, f"EXP((#-{_SHIFTS + 1})*rung_step)", FACTOR, "shift_factor")
    moved = [block(rates_row, column, 1, _RUNGS) for column in range(3, 3 + shifts.count)]
    sums = [f"MAX(1E-99,SUMPRODUCT(rung_rise,{cells}))" for cells in moved]
    shifts.add(curves.RATE.heading, sums, SMALL, "shift_rate")
    return _write_crossing(Trials(page, content, CURRENT, shifts.row, 1, "ladder_ready"), shifts.count)


def _write_hazard_between_rungs(page: Page, content: Content, top: int) -> int:
    """Write the annual rate of exceedance halfway between the rungs. Return the row of those rates."""
    size = _RUNGS + 2 * _SHIFTS + 2
    hazard = Trials(page, content, CURRENT, top, size, "ladder_ready")
    hazard.section(
        Text("On the risk curve: the hazard between rungs", "リスクカーブ基準: 刻みの中間でのハザード")
    )
    motion = hazard.add(curves.PGV.label, f"lowest_rung*EXP((#-{_SHIFTS + 2.5})*rung_step)", MOTION)
    exact_row = hazard.row
    exact = hazard.add(curves.RATE.heading, rate_at(motion, "loss_amplification"), SMALL)
    # Taking a whole step's rate at its middle overstates a sum by a 24th of the second difference.
    inner = [
        f"{exact}-(~{exact_row}-2*{exact}+{at(exact_row, column + 1)})/24" for column in range(3, size + 1)
    ]
    hazard.add(Text("Corrected for curvature", "曲率を補正した値"), [exact, *inner, exact], SMALL)
    return hazard.row - 1


def _write_rungs(page: Page, content: Content, top: int, rates_row: int) -> int:
    """Write the probability of a loss above the reported one at each rung. Return the next row."""
    rungs = Trials(page, content, CURRENT, top, _RUNGS, "ladder_ready")
    rungs.section(Text("The unfitted building at each rung", "調整前の建物の、揺れごとの被害"))
    motion = rungs.add(curves.PGV.label, "lowest_rung*EXP((#-1)*rung_step)", MOTION)
    edges = [at(rates_row, column) for column in range(_SHIFTS + 3, _SHIFTS + 3 + _RUNGS)]
    between = [f"{edge}-{following}" for edge, following in pairwise([*edges, "0"])]
    rungs.add(Text("Annual rate", "年発生頻度"), between, SMALL, "rung_rate")
    for row, slot in enumerate(content.slots, rungs.row):
        page.name(CURRENT.state(*slot, "rungs"), row, 2, 1, _RUNGS)
    exceeding = tree_formulas.exceeding(CURRENT, rungs.tree(motion, median="unfitted"), _REPORTED)
    label = Text("Probability of a loss above the reported", "PML値を超える確率")
    above = rungs.add(label, exceeding, CHANCE)
    rise = f"{above}-{above.replace('@', '~')}"
    rises = [above] + [rise] * (_RUNGS - 1)
    rungs.add(Text("Its rise from the rung before", "その増分"), rises, CHANCE, "rung_rise")
    return rungs.row


def _write_crossing(lines: Trials, count: int) -> str:
    """Interpolate, on log-log axes, the factor that gives the return period's rate. Return its cell."""
    label = Text("Last factor that is too small", "足りない最後の係数の位置")
    last = lines.add(label, f'MAX(1,MIN({count - 1},COUNTIF(shift_rate,">"&reported_rate)))', "0")
    before = f"INDEX(shift_rate,1,{last})"
    after = f"INDEX(shift_rate,1,{last}+1)"
    along = f"IF({before}>{after},LN({before}/reported_rate)/LN({before}/{after}),0)"
    factor = f"INDEX(shift_factor,1,{last})*EXP(MAX(0,MIN(1,{along}))*rung_step)"
    return in_column(lines.add(_FACTOR, f"MAX({1 / FIT_LIMIT:g},MIN({FIT_LIMIT:g},{factor}))", FACTOR), 1)
