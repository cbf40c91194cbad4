"""The constants of the graded loss model, each with its source and status."""

from __future__ import annotations

from typing import NamedTuple

from eqres_xl.spec import units
from eqres_xl.spec.building_constants import IS_STATES, MURAO_STATES
from eqres_xl.spec.constants import Constant, Status
from eqres_xl.spec.text import Text

STRONGEST_PGV = 150.0  # cm/s: past this the curves are beyond their data
TALLEST_STOREYS = 15
WEAK_FACTOR, STRONG_FACTOR = 0.8, 1.25  # on the medians, to show how sure a PML is
COST_TOLERANCE = 0.001  # of a total cost, by which the rounded costs of its components may differ


class GradedState(NamedTuple):
    """A damage state whose loss ratio ranges from the top of the state before it to its own top.

    The last state has no range: its loss ratio is its top.
    """

    key: str
    label: Text
    top: Constant
    downtime_ratio: Constant | None  # None for no downtime
    grade: str  # the key among STATES under which its chance is shown


def _top(key: str, label: Text, value: float, status: Status, source: Text) -> Constant:
    wording = Text("Highest loss ratio: {s}", "損失率の上限（{s}）")
    return Constant(key, value, wording.format(s=label), status, source, maximum=1, positive=False)


_ADJOINING = Text(
    "Chosen so that the ranges adjoin, with a mean of {mean}% ({origin})",
    "各範囲が隣り合い、平均が {mean}%（{origin}）となるように置いた値",
)
_PORTFOLIO_PAPER = Text(
    "Table 1 of the portfolio paper, whose authors call it an assumption",
    "ポートフォリオ論文 表1。著者らの仮定値",
)
_HAZUS = Text("Hazus's slight damage", "Hazus の slight")
_TAX_AGENCY = Text("the National Tax Agency's loss ratio for houses", "国税庁の住宅の被害割合")
_COSMETIC = Text(
    "Chosen, so that a building in a quiet region does not get a PML of exactly 0",
    "本プロジェクトの仮定。地震の少ない地域で PML がちょうど 0 になるのを避けるための被害状態",
)
_COSMETIC_LABEL = Text("Cosmetic", "ごく軽微")
COSMETIC = GradedState(
    "cosmetic",
    _COSMETIC_LABEL,
    _top("graded_top_cosmetic", _COSMETIC_LABEL, 0.005, "assumed", _COSMETIC),
    None,
    "cosmetic",
)
_TOPS: dict[str, tuple[float, Status, Text]] = {
    "slight": (0.035, "assumed", _ADJOINING.format(mean=2, origin=_HAZUS)),
    "minor": (0.065, "assumed", _ADJOINING.format(mean=5, origin=_PORTFOLIO_PAPER)),
    "moderate": (0.135, "assumed", _ADJOINING.format(mean=10, origin=_PORTFOLIO_PAPER)),
    "major": (0.465, "assumed", _ADJOINING.format(mean=30, origin=_PORTFOLIO_PAPER)),
    "collapse": (1.0, "paper", _PORTFOLIO_PAPER),
}
STATES = (
    COSMETIC,
    *(
        GradedState(
            key=state.key,
            label=state.label,
            top=_top(f"graded_top_{state.key}", state.label, *_TOPS[state.key]),
            downtime_ratio=state.downtime_ratio,
            grade=state.key,
        )
        for state in IS_STATES
    ),
)
GRADES = tuple(state.key for state in STATES)
# The EQRES paper, §6, takes half collapse as moderate damage and total collapse as major.
MURAO_GRADES = ("moderate", "major")

# Medians
COSMETIC_SHARE = Constant(
    "graded_cosmetic_share",
    0.5,
    Text(
        "Median of cosmetic damage over the next state's", "ごく軽微の耐力中央値 ÷ 次の被害状態の耐力中央値"
    ),
    "assumed",
    _COSMETIC,
    maximum=1,
)
_SPACING = Text("Spaced as the medians by Is value are", "Is値による耐力中央値と同じ間隔とした")


def _share(key: str, value: float, label: Text, minimum: float = 0.0, maximum: float = 1.0) -> Constant:
    return Constant(
        f"graded_{key}_share", value, label, "assumed", _SPACING, minimum=minimum, maximum=maximum
    )


SLIGHT_SHARE = _share(
    "slight",
    1 / 3,
    Text("Median of slight damage over that of half collapse", "軽微の耐力中央値 ÷ 全半壊の中央値"),
)
MINOR_SHARE = _share(
    "minor",
    2 / 3,
    Text("Median of minor damage over that of half collapse", "小破の耐力中央値 ÷ 全半壊の中央値"),
)
COLLAPSE_SHARE = _share(
    "collapse",
    1.25,
    Text("Median of collapse over that of total collapse", "倒壊の耐力中央値 ÷ 全壊の中央値"),
    minimum=1,
    maximum=10,
)
CODE_IS = Constant(
    "graded_code_is",
    0.6,
    Text("Is value that stands for a building after 1994", "1995年以降の建物に相当する Is値"),
    "assumed",
    Text(
        "Is 0.6 stands for the 1981 code (Nikkenren). Each state takes the higher median of this Is and of "
        "Murao's RC of 1982-94; that rule is chosen",
        "Is 0.6 は新耐震基準相当（日本建設業連合会）。各被害状態で、この Is値と村尾らの RC造 1982-94年の"
        "中央値の大きいほうをとる規則は本プロジェクトの仮定",
    ),
    maximum=10,
)
ISOLATION_FACTOR = Constant(
    "graded_isolation_factor",
    2.0,
    Text("Factor on the medians of a base-isolated building", "免震建物の耐力中央値の倍率"),
    "assumed",
    Text(
        "Chosen; Nakamura et al. (2011) report floor accelerations of about half the ground's",
        "本プロジェクトの仮定。Nakamura ら（2011）は床の加速度が地動の約半分と報告している",
    ),
    maximum=10,
)

# Wood
_PARTIAL = Text("Partial damage", "一部損壊")
_HALF, _TOTAL = MURAO_STATES
_IN_WOOD = Text("wood, {s}", "木造・{s}")
_AS_MURAO = Text(
    "Chosen: the EQRES paper's ratio for half and total collapse of other structures",
    "本プロジェクトの仮定。EQRES 論文が木造以外の半壊・全壊に与える値を準用",
)


def _wood_state(
    key: str, label: Text, grade: str, top: tuple[float, Status, Text], downtime: float | None
) -> GradedState:
    named = _IN_WOOD.format(s=label)
    wording = Text("Downtime ratio: {s}", "営業停止率（{s}）").format(s=named)
    downtime_ratio = None
    if downtime is not None:
        downtime_ratio = Constant(
            f"wood_downtime_ratio_{key}", downtime, wording, "assumed", _AS_MURAO, maximum=1, positive=False
        )
    return GradedState(key, label, _top(f"wood_top_{key}", named, *top), downtime_ratio, grade)


WOOD_STATES = (
    COSMETIC,
    _wood_state(
        "partial", _PARTIAL, "minor", (0.095, "assumed", _ADJOINING.format(mean=5, origin=_TAX_AGENCY)), None
    ),
    _wood_state(
        "half", _HALF.label, "major", (0.905, "assumed", _ADJOINING.format(mean=50, origin=_TAX_AGENCY)), 0.73
    ),
    _wood_state("total", _TOTAL.label, "collapse", (1.0, "public", _TAX_AGENCY), 1.0),
)
WOOD_ERA_ENDS = (1962, 1971, 1980, 1989, 2001)
WOOD_ERAS = {
    "1962": Text("to 1962", "1962年以前"),
    "1971": Text("1963-71", "1963-71年"),
    "1980": Text("1972-80", "1972-80年"),
    "1989": Text("1981-89", "1981-89年"),
    "2001": Text("1990-2001", "1990-2001年"),
    "later": Text("from 2002", "2002年以降"),
}
WOOD_YEAR_UNKNOWN = 1980  # a wooden building with no year takes the last era before the 1981 code
# For each era: the median and ζ of half collapse or worse, then of total collapse.
_WOOD_FITS = (
    ((56.0, 0.39), (87.0, 0.36)),
    ((59.0, 0.38), (96.0, 0.39)),
    ((69.0, 0.43), (119.0, 0.45)),
    ((134.0, 0.59), (227.0, 0.61)),
    ((188.0, 0.60), (300.0, 0.62)),
    ((232.0, 0.61), (400.0, 0.62)),
)
_CABINET_OFFICE = Text(
    "Lognormal fit to the Cabinet Office's curves of March 2025, as digitised by a third party, with "
    "intensity from PGV by Fujimoto and Midorikawa (2005)",
    "内閣府（2025年3月）の被害率曲線（第三者による読み取り値）に当てはめた対数正規分布。"
    "震度と最大速度の換算は藤本・翠川（2005）",
)
_REACHED = {"half": Text("half collapse or worse", "全半壊"), "total": Text("total collapse", "全壊")}


def _wood_curve(era: str, state: str, median: float, log_std: float) -> tuple[Constant, Constant]:
    key = f"wood_{era}_{state}"
    which = {"e": WOOD_ERAS[era], "s": _REACHED[state]}
    median_label = Text("Median: wood, {e}, {s}", "耐力中央値（木造・{e}・{s}）").format(**which)
    log_std_label = Text("ζ: wood, {e}, {s}", "ζ（木造・{e}・{s}）").format(**which)
    return (
        Constant(f"{key}_median", median, median_label, "inferred", _CABINET_OFFICE, units.VELOCITY),
        Constant(
            f"{key}_log_std", log_std, log_std_label, "inferred", _CABINET_OFFICE, minimum=0.001, maximum=3
        ),
    )


# era -> (median, ζ) of half collapse or worse, and of total collapse
WOOD = {
    era: (_wood_curve(era, "half", *half), _wood_curve(era, "total", *total))
    for era, (half, total) in zip(WOOD_ERAS, _WOOD_FITS, strict=True)
}

CONSTANTS = (
    *(state.top for state in STATES),
    COSMETIC_SHARE,
    SLIGHT_SHARE,
    MINOR_SHARE,
    COLLAPSE_SHARE,
    CODE_IS,
    ISOLATION_FACTOR,
    *(state.top for state in WOOD_STATES[1:]),
    *(state.downtime_ratio for state in WOOD_STATES if state.downtime_ratio),
    *(constant for curves in WOOD.values() for curve in curves for constant in curve),
)
