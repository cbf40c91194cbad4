"""The integral over all motions, band by band.

The hazard curve is cut at its own points, around each median, and evenly in between, so that it is one
power law within a band. A band's annual rate is exact. It is split between the two motions that have the
band's mean and variance of log motion, which makes the sum a quadrature of third order.
"""

from __future__ import annotations

from eqres_xl.spec import curves
from eqres_xl.spec.text import Text
from eqres_xl.workbook import tree_formulas
from eqres_xl.workbook.content import Content
from eqres_xl.workbook.figures import slot_label
from eqres_xl.workbook.formulas import Case, hazard_point
from eqres_xl.workbook.page import AMOUNT, CHANCE, FACTOR, SMALL, Page, at, block

_EVEN_CUTS = 40  # at the least: rows that the hazard table leaves empty become even cuts too
_AROUND_MEDIAN = (-2, 0, 2)  # in units of ζ
_LOWEST, _HIGHEST = -7, 4  # in units of ζ: damage is negligible below, and certain above

_NOTE = Text(
    "The hazard curve is cut into bands at its own points, around each median and evenly in between. Each "
    "band's annual rate is shared between two motions, its mean less and plus its standard deviation in "
    "logarithms. Summing a path's probability over them gives its annual rate.",
    "ハザード曲線を、曲線上の点・各中央値の前後・等間隔の点で区間に分けます。"
    "各区間の年発生頻度を、対数での平均 ± 標準偏差に"
    "当たる2つの揺れに等分し、頻度 × 経路の確率の合計を、各経路の年発生頻度とします。",
)
_BAND_HEADERS = (
    Text("Cut", "分割点"),
    Text("Band starts at", "区間の下端"),
    Text("Point of the curve", "曲線上の点"),
    curves.RATE.label,
    Text("Fall in log rate", "対数頻度の減少"),
    Text("Mean position", "区間内の平均位置"),
    Text("Its standard deviation", "その標準偏差"),
)
_SAMPLE_HEADERS = (
    Text("Surface motion", "地表の揺れ"),
    Text("Annual rate", "年発生頻度"),
    Text("Of which beyond the curve's ends", "うち曲線の範囲外"),
)
_SAMPLES = len(_BAND_HEADERS) + 2  # the first column of the motions
_HEADER_ROW = 7


def write_annual(page: Page, content: Content, case: Case, title: Text) -> None:
    """Write the bands on the left. On the right go their sample motions, with each state's probability."""
    page.start(title, _NOTE, [12] * len(_BAND_HEADERS) + [2] + [12] * (3 + len(content.slots)), 14)
    _write_limits(page, content, case)
    page.headers(_HEADER_ROW, _BAND_HEADERS)
    page.headers(_HEADER_ROW, [*_SAMPLE_HEADERS, *(slot_label(*slot) for slot in content.slots)], _SAMPLES)
    page.repeat_header(_HEADER_ROW, freeze=False)

    first = _HEADER_ROW + 1
    cuts = _cuts(content, case)
    all_cuts = block(first, 1, len(cuts), fixed="rc")
    samples = []  # each sample's band, and its side of the band's mean
    for number, cut in enumerate(cuts, 1):
        row = _HEADER_ROW + number
        is_last = number == len(cuts)
        page.formula(row, 1, cut, AMOUNT, when=case.annual_ready)
        _write_band(page, case, row, f"SMALL({all_cuts},{number})", is_last)
        if is_last:
            samples.append((row, ""))
        else:
            samples += [(row, "-"), (row, "+")]

    for row, (band_row, sign) in enumerate(samples, first):
        _write_sample(page, content, case, row, band_row, sign)
    names = [case("band_motion"), case("band_rate"), case("band_outside_rate")]
    names += [case.state(*slot, "bands") for slot in content.slots]
    for column, name in enumerate(names, _SAMPLES):
        page.name(name, first, column, len(samples))


def _write_limits(page: Page, content: Content, case: Case) -> None:
    """Write the lowest and the highest motion of the integral."""
    slots = content.damage_slots
    low_motions = [tree_formulas.motion_from_median(case, slot, _LOWEST, "1E+99") for slot in slots]
    high_motions = [tree_formulas.motion_from_median(case, slot, _HIGHEST, "0") for slot in slots]
    level, rate, slope = hazard_point("1")
    # The hazard curve is extended downwards only until its annual rate is 1.
    floor = f"loss_amplification*{level}*IF(AND({slope}<0,{rate}<1),EXP(MAX(-600,-LN({rate})/{slope})),1)"
    lines = {
        "lowest_motion": (
            Text("Lowest motion that counts", "考慮する最小の揺れ"),
            f"MAX({floor},MIN({','.join(low_motions)}))",
        ),
        "highest_motion": (
            Text("Motion at which damage is certain", "被害が確実となる揺れ"),
            f"MAX({case('lowest_motion')},{','.join(high_motions)})",
        ),
    }
    for row, (name, (label, formula)) in enumerate(lines.items(), 4):
        page.text(row, 1, label, "label", 3)
        page.formula(row, 4, formula, AMOUNT, when=case.annual_ready, name=case(name))


def _cuts(content: Content, case: Case) -> list[str]:
    """Return the formula of each motion at which the hazard curve is cut, unsorted."""
    lowest = case("lowest_motion")
    highest = case("highest_motion")
    count = content.hazard_rows + _EVEN_CUTS
    cuts = []
    for line in range(1, count + 1):
        cut = f"{lowest}*({highest}/{lowest})^(({line}-point_count-1)/({count}-point_count-1))"
        if line <= content.hazard_rows:
            at_point = f"MAX({lowest},loss_amplification*INDEX(point_level,{line}))"
            cut = f"IF({line}<=point_count,{at_point},{cut})"
        cuts.append(cut)
    for slot in content.damage_slots:
        for z in _AROUND_MEDIAN:
            motion = tree_formulas.motion_from_median(case, slot, z, "0")
            cuts.append(f"MAX({lowest},{motion})")
    return cuts


def _write_band(page: Page, case: Case, row: int, cut: str, is_last: bool) -> None:
    """Write the band that starts at this cut. The last has no end, and so no mean or standard deviation."""
    start, point, rate, fall = (at(row, column) for column in (2, 3, 4, 5))
    level, point_rate, slope = hazard_point(point)
    bedrock = f"{start}/loss_amplification"
    ratio = f"EXP(-{fall})"
    columns = [
        (cut, AMOUNT),
        (f'MAX(1,COUNTIF(point_level,"<="&{bedrock}*(1+1E-12)))', "0"),
        (f"EXP(MAX(-600,LN({point_rate})+{slope}*LN({bedrock}/{level})))", SMALL),
    ]
    if not is_last:
        columns += [
            (f"LN({rate}/{at(row + 1, 4)})", FACTOR),
            (f"IF({fall}<0.001,1/2,1/{fall}-{ratio}/(1-{ratio}))", FACTOR),
            (f"SQRT(IF({fall}<0.001,1/12,1/{fall}^2-{ratio}/(1-{ratio})^2))", FACTOR),
        ]
    for column, (formula, cell_format) in enumerate(columns, 2):
        page.formula(row, column, formula, cell_format, when=case.annual_ready)


def _write_sample(page: Page, content: Content, case: Case, row: int, band: int, sign: str) -> None:
    """Write one of a band's two motions, below or above its mean by `sign`.

    The last band has no end and no sign. Its one motion takes all that exceeds its start.
    """
    start = at(band, 2)
    rate = at(band, 4)
    motion = at(row, _SAMPLES)
    cells = {slot: at(row, column) for column, slot in enumerate(content.slots, _SAMPLES + 3)}
    columns = [(start, AMOUNT), (rate, SMALL), (rate, SMALL)]
    if sign:
        bedrock = f"{motion}/loss_amplification"
        columns = [
            (f"{start}*({at(band + 1, 2)}/{start})^({at(band, 6)}{sign}{at(band, 7)})", AMOUNT),
            (f"MAX(0,{rate}-{at(band + 1, 4)})/2", SMALL),
            (
                f"IF(OR({bedrock}<MIN(point_level),{bedrock}>MAX(point_level)),{at(row, _SAMPLES + 1)},0)",
                SMALL,
            ),
        ]
    columns += [(tree_formulas.state_chance(case, slot, motion, cells), CHANCE) for slot in cells]
    for column, (formula, cell_format) in enumerate(columns, _SAMPLES):
        page.formula(row, column, formula, cell_format, when=case.annual_ready)
