"""The integral over all motions, band by band.

The hazard curve is cut at its own points, around each median, and evenly in between, so that it is one
power law within a band. A band's annual rate is exact. It is split between the two motions that have the
band's mean and variance of log motion, which makes the sum a quadrature of third order.
"""

from __future__ import annotations

from eqres_xl.spec import curves
from eqres_xl.spec.text import Text
from eqres_xl.workbook import tree_formulas
from eqres_xl.workbook.content import Content, Slot
from eqres_xl.workbook.figures import slot_label
from eqres_xl.workbook.formulas import Case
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
    page.start(title, _NOTE, [12] * len(_BAND_HEADERS) + [2] + [12] * (3 + len(content.slots)), 14)
    _limits(page, content, case)
    page.headers(_HEADER_ROW, _BAND_HEADERS)
    page.headers(_HEADER_ROW, [*_SAMPLE_HEADERS, *(slot_label(*slot) for slot in content.slots)], _SAMPLES)
    page.repeat_header(_HEADER_ROW, freeze=False)
    first, cuts = _HEADER_ROW + 1, _cuts(content, case)
    for band, cut in enumerate(cuts):
        page.formula(first + band, 1, cut, AMOUNT, when=case.annual_ready)
        _band(
            page, case, first + band, band + 1, block(first, 1, len(cuts), fixed="rc"), band + 1 < len(cuts)
        )
    samples = [(first + band, sign) for band in range(len(cuts) - 1) for sign in "-+"]
    samples.append((first + len(cuts) - 1, ""))
    for row, (band_row, sign) in enumerate(samples, first):
        _sample(page, content, case, row, band_row, sign)
    names = [case(f"band_{what}") for what in ("motion", "rate", "outside_rate")]
    names += [case.state(*slot, "bands") for slot in content.slots]
    for column, name in enumerate(names, _SAMPLES):
        page.name(name, first, column, len(samples))


def _limits(page: Page, content: Content, case: Case) -> None:
    def spread(z: int, absent: str) -> str:
        return ",".join(_around(case, slot, z, absent) for slot in content.damage_slots)

    level, rate, slope = (f"INDEX(point_{what},1)" for what in ("level", "rate", "slope"))
    floor = f"loss_amplification*{level}*IF(AND({slope}<0,{rate}<1),EXP(MAX(-600,-LN({rate})/{slope})),1)"
    lines = {
        "lowest_motion": (
            Text("Lowest motion that counts", "考慮する最小の揺れ"),
            f"MAX({floor},MIN({spread(_LOWEST, '1E+99')}))",
        ),
        "highest_motion": (
            Text("Motion at which damage is certain", "被害が確実となる揺れ"),
            f"MAX({case('lowest_motion')},{spread(_HIGHEST, '0')})",
        ),
    }
    for row, (name, (label, formula)) in enumerate(lines.items(), 4):
        page.text(row, 1, label, "label", 3)
        page.formula(row, 4, formula, AMOUNT, when=case.annual_ready, name=case(name))


def _around(case: Case, slot: Slot, z: int, absent: str) -> str:
    median, log_std = case.state(*slot, "median"), case.state(*slot, "log_std")
    return f'IF({median}="",{absent},{median}*EXP({z}*{log_std}))'


def _cuts(content: Content, case: Case) -> list[str]:
    lowest, highest, count = case("lowest_motion"), case("highest_motion"), content.hazard_rows + _EVEN_CUTS
    cuts = []
    for line in range(1, count + 1):
        even = f"{lowest}*({highest}/{lowest})^(({line}-point_count-1)/({count}-point_count-1))"
        point = f"MAX({lowest},loss_amplification*INDEX(point_level,{line}))"
        cuts.append(f"IF({line}<=point_count,{point},{even})" if line <= content.hazard_rows else even)
    around = (_around(case, slot, z, "0") for slot in content.damage_slots for z in _AROUND_MEDIAN)
    return [*cuts, *(f"MAX({lowest},{motion})" for motion in around)]


def _band(page: Page, case: Case, row: int, number: int, cuts: str, closed: bool) -> None:
    start, point, rate, fall = (at(row, column) for column in (2, 3, 4, 5))
    level, known, slope = (f"INDEX(point_{what},{point})" for what in ("level", "rate", "slope"))
    bedrock, ratio = f"{start}/loss_amplification", f"EXP(-{fall})"
    columns = [
        (f"SMALL({cuts},{number})", AMOUNT),
        (f'MAX(1,COUNTIF(point_level,"<="&{bedrock}*(1+1E-12)))', "0"),
        (f"EXP(MAX(-600,LN({known})+{slope}*LN({bedrock}/{level})))", SMALL),
    ]
    if closed:
        columns += [
            (f"LN({rate}/{at(row + 1, 4)})", FACTOR),
            (f"IF({fall}<0.001,1/2,1/{fall}-{ratio}/(1-{ratio}))", FACTOR),
            (f"SQRT(IF({fall}<0.001,1/12,1/{fall}^2-{ratio}/(1-{ratio})^2))", FACTOR),
        ]
    for column, (formula, shown) in enumerate(columns, 2):
        page.formula(row, column, formula, shown, when=case.annual_ready)


def _sample(page: Page, content: Content, case: Case, row: int, band: int, sign: str) -> None:
    """One of a band's two motions. The last band has no end, and takes all that exceeds its start."""
    start, rate, motion = at(band, 2), at(band, 4), at(row, _SAMPLES)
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
    for column, (formula, shown) in enumerate(columns, _SAMPLES):
        page.formula(row, column, formula, shown, when=case.annual_ready)
