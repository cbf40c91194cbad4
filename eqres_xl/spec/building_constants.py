"""The constants of the building assessment, each with its source and status."""

from __future__ import annotations

from typing import NamedTuple

from eqres_xl.spec import sites, units
from eqres_xl.spec.component_columns import COMPONENTS, NON_STRUCTURAL
from eqres_xl.spec.constants import Constant, Status
from eqres_xl.spec.text import Text


def _paper(section: str) -> Text:
    return Text(
        "Fuchigami and Hoshino, EQRES paper, §{s}", "淵上・星野「地震リスク評価プログラムEQRESの開発」{s}節"
    ).format(s=section)


class State(NamedTuple):
    """A built-in damage state."""

    key: str
    label: Text
    loss_ratio: Constant
    downtime_ratio: Constant


def _state(prefix: str, key: str, label: Text, loss: float, downtime: float) -> State:
    def ratio(name: str, wording: Text, value: float, section: str) -> Constant:
        return Constant(
            f"{prefix}_{name}_{key}",
            value,
            wording.format(s=label),
            "paper",
            _paper(section),
            maximum=1,
            positive=False,
        )

    return State(
        key,
        label,
        ratio("loss_ratio", Text("Loss ratio: {s}", "損失率（{s}）"), loss, "6"),
        ratio("downtime_ratio", Text("Downtime ratio: {s}", "営業停止率（{s}）"), downtime, "7"),
    )


def _log_std(key: str, value: float, label: Text, status: Status, source: Text) -> Constant:
    return Constant(key, value, label, status, source, minimum=0.001, maximum=3)


# Hazard by the AIJ 1993 load recommendations
_AIJ_FIT = Text(
    "Gives 30.99 cm/s at 475 years for A0 = 200, where the EQRES paper prints 31.0",
    "A0 = 200 で再現期間475年が 30.99 cm/s となり、EQRES 論文の 31.0 と一致する",
)
AIJ_DIVISOR = Constant(
    "aij_divisor",
    15.0,
    Text("AIJ law: A0 over basic velocity", "荷重指針: A0 ÷ 基本最大速度"),
    "paper",
    _paper("4"),
)
AIJ_EXPONENT = Constant(
    "aij_exponent",
    0.54,
    Text("AIJ law: exponent", "荷重指針: 再現期間の指数"),
    "inferred",
    _AIJ_FIT,
    minimum=0.05,
    maximum=2,
)
AIJ_BASE_PERIOD = Constant(
    "aij_base_period",
    100.0,
    Text("AIJ law: return period of A0", "荷重指針: A0 の再現期間"),
    "inferred",
    _AIJ_FIT,
    units.YEARS,
    minimum=2,
    maximum=1e6,
)
AIJ_PERIODS = (20.0, 500.0)  # the range that the law is meant for (EQRES paper, §4)

# Structure by Is value
_HAYASHI = Text("Hayashi et al. (2000), in the EQRES paper, §5.1.1", "林ら（2000）、EQRES 論文 5.1.1節")
IS_REFERENCE = Constant("is_reference", 0.4, Text("Reference Is value", "基準とする Is値"), "paper", _HAYASHI)
IS_LOG_STD = _log_std(
    "is_log_std", 0.6, Text("Log standard deviation by Is", "Is値による曲線の対数標準偏差"), "paper", _HAYASHI
)
IS_STATES = (
    _state("is", "slight", Text("Slight", "軽微"), 0.1, 0.0),
    _state("is", "minor", Text("Minor", "小破"), 0.1, 0.0),
    _state("is", "moderate", Text("Moderate", "中破"), 0.5, 0.5),
    _state("is", "major", Text("Major", "大破"), 1.0, 1.0),
    _state("is", "collapse", Text("Collapse", "倒壊"), 1.0, 1.0),
)
IS_MEDIANS = tuple(
    Constant(
        f"is_median_{state.key}",
        median,
        Text("Median at the reference Is: {s}", "基準 Is値での耐力中央値（{s}）").format(s=state.label),
        "assumed",
        Text(
            "From memory, unverified: not checked against Hayashi et al. (2000)",
            "記憶による値。林ら（2000）の原典とは未照合",
        ),
        units.VELOCITY,
    )
    for state, median in zip(IS_STATES, (50.0, 100.0, 150.0, 200.0, 250.0), strict=True)
)

# Structure by type and era
_MURAO = Text("Murao and Yamazaki (2000), in the EQRES paper, Table 1", "村尾・山崎（2000）、EQRES 論文 表-1")
MURAO_STATES = (
    _state("murao", "half", Text("Half collapse", "半壊"), 0.735, 0.73),
    _state("murao", "total", Text("Total collapse", "全壊"), 1.0, 1.0),
)
MURAO_TYPES = {"RC": Text("RC", "RC造"), "S": Text("steel", "S造"), "LS": Text("light steel", "軽量S造")}
MURAO_ERAS = {
    "1971": Text("to 1971", "1971年以前"),
    "1981": Text("1972-81", "1972-81年"),
    "1994": Text("1982-94", "1982-94年"),
    "all": Text("all eras", "全年代"),
}
MURAO_ERA_ENDS = (1971, 1981, 1994)
# For each era: λ and ζ of half collapse or worse, then of total collapse.
_TABLE_1 = {
    "RC": (
        (4.72, 0.691, 5.12, 0.646),
        (4.85, 0.612, 5.33, 0.575),
        (5.33, 0.789, 6.00, 0.789),
        (4.99, 0.716, 5.50, 0.705),
    ),
    "S": (
        (4.25, 0.712, 4.64, 0.619),
        (4.49, 0.549, 4.97, 0.490),
        (5.01, 0.733, 5.64, 0.731),
        (4.69, 0.672, 5.14, 0.628),
    ),
    "LS": (
        (4.41, 0.504, 4.70, 0.550),
        (4.95, 0.855, 5.82, 0.972),
        (5.28, 0.865, 6.19, 1.101),
        (4.73, 0.601, 5.03, 0.564),
    ),
}


def _murao_curve(structure: str, era: str, state: int, row: tuple[float, ...]) -> tuple[Constant, Constant]:
    key = f"murao_{structure.lower()}_{era}_{MURAO_STATES[state].key}"
    reached = (Text("half collapse or worse", "全半壊"), Text("total collapse", "全壊"))[state]
    label = Text("{p}: {t}, {e}, {s}", "{p}（{t}・{e}・{s}）")
    curve = {"t": MURAO_TYPES[structure], "e": MURAO_ERAS[era], "s": reached}
    return (
        Constant(f"{key}_lambda", row[2 * state], label.format(p="λ", **curve), "paper", _MURAO, maximum=20),
        _log_std(f"{key}_log_std", row[2 * state + 1], label.format(p="ζ", **curve), "paper", _MURAO),
    )


# (type, era) -> (λ, ζ) for each of MURAO_STATES
MURAO = {
    (structure, era): (_murao_curve(structure, era, 0, row), _murao_curve(structure, era, 1, row))
    for structure, rows in _TABLE_1.items()
    for era, row in zip(MURAO_ERAS, rows, strict=True)
}
_SHAPE = Text(
    "From memory, unverified: the shape index of the RC diagnosis standard; the EQRES paper prints no value",
    "RC耐震診断基準の形状指標の記憶による値。EQRES 論文に数値の記載はない",
)
PILOTI_FACTORS = {
    "full": Constant(
        "piloti_full",
        0.9,
        Text("Shape factor: full piloti", "形状係数（ピロティあり）"),
        "assumed",
        _SHAPE,
        maximum=1,
    ),
    "uneven": Constant(
        "piloti_uneven",
        0.8,
        Text("Shape factor: uneven piloti", "形状係数（ピロティ偏在）"),
        "assumed",
        _SHAPE,
        maximum=1,
    ),
}

# Foundation, equipment, finish and other
DAMAGED = Text("Damaged", "被害")
UNDAMAGED = Text("No damage", "無被害")
_FITTED = Text(
    "Fitted to the NEL and AEL of the EQRES paper's Table 3; the paper's own default is unpublished",
    "EQRES 論文 表-3 の NEL と AEL に合わせた値。論文の既定値は非公開",
)
_CHOSEN = Text(
    "Chosen; the EQRES paper's default is unpublished", "本プロジェクトの仮定。EQRES 論文の既定値は非公開"
)
_DEFAULTS = {"foundation": (300.0, 0.6, _CHOSEN), **dict.fromkeys(NON_STRUCTURAL, (148.0, 0.9, _FITTED))}
DEFAULT_MEDIANS = {
    key: Constant(
        f"{key}_median",
        median,
        Text("{c} median", "{c}の耐力中央値").format(c=COMPONENTS[key]),
        "assumed",
        source,
        units.VELOCITY,
    )
    for key, (median, _, source) in _DEFAULTS.items()
}
DEFAULT_LOG_STDS = {
    key: _log_std(
        f"{key}_log_std",
        log_std,
        Text("{c} log std", "{c}の対数標準偏差").format(c=COMPONENTS[key]),
        "assumed",
        source,
    )
    for key, (_, log_std, source) in _DEFAULTS.items()
}
FITTED_PGV_LIMIT = 45.0  # cm/s: the defaults above were fitted at 31, and are flagged past this
HUGE_COST = 1e6  # million yen: a cost above this was probably typed in yen
EXTENSION_SHARE_LIMIT = 0.25  # of AEL, from beyond the ends of a hazard table

# Construction period, PML and retrofit
_PERIOD = Text(
    "Days = coefficient × (total cost in million yen)^exponent. "
    "Chosen; the EQRES paper's regression is unpublished",
    "工期（日）= 係数 ×（再調達価格 百万円）^指数。本プロジェクトの仮定。EQRES 論文の回帰式は非公開",
)
PERIOD_COEFFICIENT = Constant(
    "construction_coefficient",
    60.0,
    Text("Construction period: coefficient", "工期の推定式の係数"),
    "assumed",
    _PERIOD,
    units.DAYS,
)
PERIOD_EXPONENT = Constant(
    "construction_exponent",
    0.28,
    Text("Construction period: exponent", "工期の推定式の指数"),
    "assumed",
    _PERIOD,
    maximum=1,
    positive=False,
)
PML_CONFIDENCE = Constant(
    "pml_confidence",
    0.9,
    Text("Non-exceedance probability of PML", "PML の非超過確率"),
    "paper",
    _paper("8"),
    minimum=0.01,
    maximum=0.9999,
)
PML_FACTOR = Constant(
    "pml_factor",
    3.3,
    Text("PML over NEL in the factor method", "係数法の PML ÷ NEL"),
    "inferred",
    Text(
        "Both columns of the EQRES paper's Table 3 have this ratio",
        "EQRES 論文 表-3 の2つの列がともにこの比になる",
    ),
    maximum=100,
)
_APPRAISAL = Text("Chosen as a starting value for appraisal", "費用便益の試算用に本プロジェクトが置いた値")
RETROFIT_LIFE = Constant(
    "retrofit_life",
    30.0,
    Text("Remaining life", "残存供用年数"),
    "assumed",
    _APPRAISAL,
    units.YEARS,
    maximum=1000,
)
DISCOUNT_RATE = Constant(
    "discount_rate", 0.04, Text("Discount rate", "割引率"), "assumed", _APPRAISAL, maximum=0.5, positive=False
)

AIJ_CONSTANTS = (AIJ_DIVISOR, AIJ_EXPONENT, AIJ_BASE_PERIOD)
# All that describe a building: what any job that reads the buildings table lets users override.
BUILDING_CONSTANTS = (
    *sites.CONSTANTS,
    IS_REFERENCE,
    IS_LOG_STD,
    *IS_MEDIANS,
    *(ratio for state in (*IS_STATES, *MURAO_STATES) for ratio in (state.loss_ratio, state.downtime_ratio)),
    *(constant for curves in MURAO.values() for curve in curves for constant in curve),
    *PILOTI_FACTORS.values(),
    *DEFAULT_MEDIANS.values(),
    *DEFAULT_LOG_STDS.values(),
    PERIOD_COEFFICIENT,
    PERIOD_EXPONENT,
)
CONSTANTS = (*AIJ_CONSTANTS, *BUILDING_CONSTANTS, PML_CONFIDENCE, PML_FACTOR, RETROFIT_LIFE, DISCOUNT_RATE)
