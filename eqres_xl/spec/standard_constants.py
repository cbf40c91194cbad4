"""The constants of the standard loss model, each with its source and status."""

from __future__ import annotations

from dataclasses import replace
from typing import NamedTuple

from eqres_xl.spec import graded_constants as graded
from eqres_xl.spec import units
from eqres_xl.spec.constants import Constant, Status
from eqres_xl.spec.text import Text

# The 1981 code applies to permits from June 1981, and is presumed of buildings completed from 1983.
NEW_CODE_YEAR, NEW_CODE_MONTH, NEW_CODE_COMPLETION = 1981, 6, 1983
USUAL_FIT = (0.5, 2.0)  # a factor on the medians outside this range brings a warning
FIT_LIMIT = 50.0  # the factor is sought from its reciprocal up to it


class FrameState(NamedTuple):
    """A damage state of the frame.

    Each component's range of loss runs from the top of the state before to this state's own top.
    """

    key: str
    label: Text
    median: Constant
    structure_top: Constant  # of the foundation too
    finish_top: Constant
    equipment_top: Constant  # of "other" too; the equipment's own state can raise it
    downtime_ratio: Constant | None  # None for no downtime


class EquipmentState(NamedTuple):
    key: str
    label: Text
    median: Constant
    top: Constant
    closed_days: Constant


_CHOSEN = Text("This project's choice", "本プロジェクトの仮定")
_WITH_PMLS_IN_VIEW = Text(
    "Chosen with 198 PMLs that Japanese funds publish in view",
    "国内ファンドが公表する198棟の PML を参照しながら定めた値",
)
_CENSUSES = Text(
    "1.1 times the geometric mean of the medians that the censuses of condominiums in Miyagi (2011) and "
    "Kumamoto (2016) imply, at estimated motions of 71 and 80 cm/s",
    "宮城県（2011年）と熊本（2016年）のマンション被害の悉皆調査から、揺れを 71・80 cm/s と推定して"
    "逆算した中央値の幾何平均の 1.1 倍",
)
_HAZUS = Text("Hazus's equipment damaged by acceleration", "Hazus の加速度依存の非構造部材")
_MEDIAN = Text("Median: {c}, {s}", "耐力中央値（{c}・{s}）")
_TOP = Text("Highest loss ratio: {c}, {s}", "損失率の上限（{c}・{s}）")
_FRAME, _EQUIPMENT = Text("frame", "架構"), Text("equipment", "設備")
_COMPONENTS = {
    "structure": Text("structure", "躯体"),
    "finish": Text("finish", "仕上げ"),
    "equipment": Text("equipment, by the frame's damage", "架構の被害による設備"),
}


def _ratio(key: str, value: float, label: Text, status: Status, source: Text) -> Constant:
    return Constant(f"standard_{key}", value, label, status, source, maximum=1, positive=False)


# For each grade: the median in cm/s at a strength of 1, its status and source, and the tops of _COMPONENTS.
_FRAME_TABLE: dict[str, tuple[float, Status, Text, tuple[float, float, float]]] = {
    "cosmetic": (33.0, "assumed", Text("Half that of slight damage", "軽微の約半分とした"), (0.0, 0.01, 0.0)),
    "slight": (65.0, "inferred", _CENSUSES, (0.01, 0.06, 0.0)),
    "minor": (130.0, "inferred", _CENSUSES, (0.05, 0.16, 0.02)),
    "moderate": (250.0, "inferred", _CENSUSES, (0.25, 0.35, 0.16)),
    "major": (440.0, "inferred", _CENSUSES, (1.0, 1.0, 1.0)),
    "collapse": (
        620.0,
        "assumed",
        Text("1.4 times that of major damage", "大破の 1.4 倍とした"),
        (1.0, 1.0, 1.0),
    ),
}


def _frame_state(state: graded.GradedState) -> FrameState:
    median, status, source, tops = _FRAME_TABLE[state.key]
    ratios = []
    for (component, name), top in zip(_COMPONENTS.items(), tops, strict=True):
        label = _TOP.format(c=name, s=state.label)
        ratios.append(_ratio(f"top_{component}_{state.key}", top, label, "calibrated", _WITH_PMLS_IN_VIEW))
    structure, finish, equipment = ratios
    label = _MEDIAN.format(c=_FRAME, s=state.label)
    constant = Constant(f"standard_median_{state.key}", median, label, status, source, units.VELOCITY)
    return FrameState(state.key, state.label, constant, structure, finish, equipment, state.downtime_ratio)


def _equipment_state(key: str, label: Text, median: float, top: float, days: float) -> EquipmentState:
    spacing = Text(
        "The first median was chosen with published PMLs in view; the spacing is Hazus's",
        "最初の中央値は公表 PML を参照しながら定め、間隔は Hazus による",
    )
    adjoining = Text("Adjoining ranges whose means are those of {h}", "平均が {h}の値となる、隣り合う範囲")
    return EquipmentState(
        key=key,
        label=label,
        median=Constant(
            f"standard_equipment_median_{key}",
            median,
            _MEDIAN.format(c=_EQUIPMENT, s=label),
            "calibrated",
            spacing,
            units.VELOCITY,
        ),
        top=_ratio(
            f"equipment_top_{key}",
            top,
            _TOP.format(c=_EQUIPMENT, s=label),
            "public",
            adjoining.format(h=_HAZUS),
        ),
        closed_days=Constant(
            f"standard_equipment_days_{key}",
            days,
            Text("Downtime: equipment, {s}", "営業停止日数（設備・{s}）").format(s=label),
            "public",
            Text("Hazus", "Hazus"),
            units.DAYS,
            positive=False,
            aliases=(f"Days closed: equipment, {label.en}",),
        ),
    )


FRAME_STATES = tuple(map(_frame_state, graded.STATES))
EQUIPMENT_STATES = (
    _equipment_state("light", Text("Light", "軽度"), 65.0, 0.04, 5.0),
    _equipment_state("moderate", Text("Moderate", "中度"), 130.0, 0.16, 30.0),
    _equipment_state("heavy", Text("Heavy", "重度"), 260.0, 0.44, 120.0),
)
LOG_STD = Constant(
    "standard_log_std",
    0.6,
    Text("Log standard deviation of frame and equipment", "架構・設備の曲線の対数標準偏差"),
    "assumed",
    Text(
        "That of Hayashi et al. (2000), in the EQRES paper, §5.1.1, taken for every curve",
        "林ら（2000）の値（EQRES 論文 5.1.1節）を、すべての曲線に準用",
    ),
    minimum=0.001,
    maximum=3,
)
_WOOD_HALF = graded.WOOD_STATES[2]
WOOD_HALF_TOP = _ratio(
    "wood_top_half",
    1.0,
    _WOOD_HALF.top.label,
    "assumed",
    Text("Chosen, so that the ranges adjoin up to 100%", "損失率の範囲が 100% まで途切れないように置いた値"),
)
WOOD_STATES = tuple(
    state._replace(top=WOOD_HALF_TOP) if state is _WOOD_HALF else state for state in graded.WOOD_STATES
)

# Strength
REFERENCE_IS = Constant(
    "standard_reference_is",
    0.7,
    Text("Is value of an ordinary new building", "一般的な新耐震建物に相当する Is値"),
    "assumed",
    Text(
        "Chosen. That the medians are proportional to Is is from Hayashi et al. (2000)",
        "本プロジェクトの仮定。中央値が Is値に比例することは林ら（2000）による",
    ),
    maximum=10,
)
CODE_IS = Constant(
    "standard_code_is",
    0.6,
    Text("Is value that stands for Qu/Qun = 1, at Z = 1", "Qu/Qun = 1（Z = 1）に相当する Is値"),
    "inferred",
    Text(
        "Meeting an Is of 0.6 Z is taken as meeting the 1981 code",
        "Is ≧ 0.6Z を満たすことを新耐震基準相当とみなす",
    ),
    maximum=10,
)
HEIGHT_FROM = Constant(
    "standard_height_from",
    10.0,
    Text("Storeys from which height raises the medians", "高さによる割増を始める階数"),
    "calibrated",
    _WITH_PMLS_IN_VIEW,
    minimum=1,
    maximum=200,
)
HEIGHT_TO = replace(
    HEIGHT_FROM,
    key="standard_height_to",
    value=30.0,
    label=Text("Storeys past which it raises them no more", "高さによる割増を頭打ちにする階数"),
)
SOFT_GROUND_FROM = Constant(
    "standard_soft_ground_from",
    1.5,
    Text("Amplification above which soft ground lessens the motion", "軟弱地盤の低減を始める地盤増幅率"),
    "calibrated",
    Text(
        "The motion is multiplied by √(this / amplification). Chosen with published PMLs in view; 196 "
        "Japanese records on soft ground are about 20% below the linear value",
        "揺れに √(この値 ÷ 増幅率) を掛ける。公表 PML を参照しながら定めた値。"
        "軟弱地盤の国内196記録は線形の値より約20%小さい",
    ),
    minimum=1,
    maximum=100,
)

# Costs. The structure has the share that finish and equipment leave.
_TABLE_2 = Text("The EQRES paper, Table 2", "EQRES 論文 表-2")
_SHARE = Text("Share of one total cost: {c}", "再調達価格に占める割合（{c}）")
_IN_WAREHOUSE = Text("{c} of a warehouse", "倉庫の{c}")
SHARES = {
    "finish": _ratio("share_finish", 0.27, _SHARE.format(c=_COMPONENTS["finish"]), "paper", _TABLE_2),
    "equipment": _ratio("share_equipment", 0.36, _SHARE.format(c=_EQUIPMENT), "paper", _TABLE_2),
}
WAREHOUSE_SHARES = {
    key: _ratio(
        f"warehouse_share_{key}", 0.2, _SHARE.format(c=_IN_WAREHOUSE.format(c=name)), "assumed", _CHOSEN
    )
    for key, name in (("finish", _COMPONENTS["finish"]), ("equipment", _EQUIPMENT))
}
_TAX_AGENCY = Text(
    "The National Tax Agency's construction costs for 2025, from one transcription",
    "国税庁「地域別・構造別の工事費用表」令和7年分（転載1件による）",
)
COST_TYPES = {
    "W": Text("wood", "木造"),
    "SRC": Text("SRC", "SRC造"),
    "RC": Text("RC", "RC造"),
    "S": Text("steel", "S造"),
}
# Each region's name, which but for the first is a prefecture's, and its thousand yen per m² by COST_TYPES.
_UNIT_COST_TABLE = {
    "japan": (Text("Japan", "全国"), (217, 334, 338, 314)),
    "tokyo": (Text("Tokyo", "東京都"), (230, 404, 431, 384)),
    "kanagawa": (Text("Kanagawa", "神奈川県"), (217, 378, 361, 355)),
    "saitama": (Text("Saitama", "埼玉県"), (217, 334, 354, 314)),
    "chiba": (Text("Chiba", "千葉県"), (217, 335, 359, 321)),
}
COST_REGIONS = {key: name for key, (name, _) in _UNIT_COST_TABLE.items()}
UNIT_COSTS = {
    (region, structure): Constant(
        f"unit_cost_{region}_{structure.lower()}",
        float(cost),
        Text("Construction cost: {r}, {t}", "工事単価（{r}・{t}）").format(r=name, t=COST_TYPES[structure]),
        "public",
        _TAX_AGENCY,
        units.UNIT_COST,
    )
    for region, (name, costs) in _UNIT_COST_TABLE.items()
    for structure, cost in zip(COST_TYPES, costs, strict=True)
}
WAREHOUSE_COST = Constant(
    "unit_cost_warehouse_factor",
    0.55,
    Text("Factor on the construction cost of a warehouse", "倉庫の工事単価の倍率"),
    "inferred",
    Text("From the building starts statistics", "建築着工統計から求めた値"),
    maximum=10,
)

REPORTED_PERIOD = Constant(
    "reported_return_period",
    475.0,
    Text("Return period of a reported PML", "PML値（他社評価）の再現期間"),
    "assumed",
    Text("As is usual in Japanese practice", "国内の実務で一般的な値"),
    units.YEARS,
    minimum=2,
    maximum=1e6,
)
SCENARIO_SPREAD = Constant(
    "scenario_pml_spread",
    0.2,
    Text("Spread of the scenario PML over its neighbours in rank", "シナリオPML を平滑化する順位の幅"),
    "assumed",
    Text(
        "Chosen. It is the standard deviation of the logarithm of the summed rate",
        "本プロジェクトの仮定。発生頻度の累計の対数についての標準偏差",
    ),
    minimum=0.001,
    maximum=1,
)

# The tops of each component's ranges, which must not fall from state to state.
RISING_TOPS = (
    tuple(state.structure_top for state in FRAME_STATES),
    tuple(state.finish_top for state in FRAME_STATES),
    tuple(state.equipment_top for state in FRAME_STATES),
    tuple(state.top for state in EQUIPMENT_STATES),
)
MODEL_CONSTANTS = (
    *(state.median for state in FRAME_STATES),
    *(state.median for state in EQUIPMENT_STATES),
    LOG_STD,
    *(top for tops in RISING_TOPS for top in tops),
    *(state.closed_days for state in EQUIPMENT_STATES),
    WOOD_HALF_TOP,
    REFERENCE_IS,
    CODE_IS,
    HEIGHT_FROM,
    HEIGHT_TO,
    SOFT_GROUND_FROM,
    *SHARES.values(),
    *WAREHOUSE_SHARES.values(),
    *UNIT_COSTS.values(),
    WAREHOUSE_COST,
)
CONSTANTS = (*MODEL_CONSTANTS, REPORTED_PERIOD, SCENARIO_SPREAD)
