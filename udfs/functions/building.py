"""Worksheet functions for one building, or for a range or table of them."""

from __future__ import annotations

import math
from dataclasses import replace
from functools import partial

from eqres_xl.jobs.assess import JOB
from eqres_xl.spec import (
    buildings,
    component_columns,
    curves,
    graded_columns,
    results,
    sites,
    standard_columns,
)
from eqres_xl.spec.fields import Field
from eqres_xl.spec.places import GROUND
from eqres_xl.spec.text import Text

from ..declare import Argument, Each, Example, Many, One, deferred, function, table
from ..job_function import PLACE_KEYS, job_function
from ..named_values import NamedValues
from ..result_columns import columns_argument

_PGV = replace(
    results.PGV,
    help=Text("The PGV at the surface.", "地表の最大速度。"),
    maximum=buildings.SCENARIO_PGV.maximum,
)
_RETURN_PERIOD = replace(
    curves.RETURN_PERIOD, minimum=buildings.RETURN_PERIOD.minimum, maximum=buildings.RETURN_PERIOD.maximum
)
_OTHER_COSTS = [component_columns.COSTS[key] for key in ("equipment", "finish", "other", "foundation")]
_MEDIANS = [component_columns.MEDIANS[key] for key in ("equipment", "finish", "other", "foundation")]
_DESIGN = (
    *standard_columns.DESIGN,
    standard_columns.USE,
    standard_columns.FLOOR_AREA,
    graded_columns.STOREYS,
)
_REPORTED = (
    standard_columns.REPORTED_PML_RATIO,
    standard_columns.REPORTED_BY,
    standard_columns.REPORTED_PML_DEFINITION,
)
# Every column of the buildings table that needs no second table.
_ANY_COLUMN = [
    field
    for field in buildings.BUILDINGS.fields
    if not field.key.endswith("_curve") and field is not sites.ID
]
_HAZARD_TABLE = table(
    "hazard",
    curves.HAZARD.title,
    Text(
        "A hazard table with its header, in place of A0: PGV with a probability, a rate or a return period.",
        "A0 に代えて使う、見出し付きのハザード表。最大速度と、超過確率・年超過頻度・再現期間のいずれか。",
    ),
    optional=True,
)
_CLOSED_FORM = Text("The closed form.", "閉じた式による値。")
_CHECK_VALUE = Text(
    "The paper's office by these methods, computed apart from this program.",
    "論文の事務所ビルを、本プログラムとは別に同じ方法で計算した値。",
)
_OFFICE = (0.56, 197, 190, 144, 17)  # the Is value, and the costs of structure, equipment, finish and other
_OFFICE_PGV = 200 / 15 * (math.log1p(-1 / 475) / math.log(0.99)) ** -0.54
_HALF_COLLAPSE = math.exp(4.85)


def _optional(kind: type[Argument], *fields: Field) -> list[Argument]:
    return [kind(field, optional=True) for field in fields]


def _building(kind: type[Argument]) -> list[Argument]:
    """What describes a building, in the same order in every function."""
    return _optional(
        kind,
        buildings.IS_VALUE,
        component_columns.COSTS["structure"],
        *_OTHER_COSTS,
        buildings.STRUCTURE,
        buildings.YEAR,
        buildings.PILOTI,
    )


def _site(kind: type[Argument]) -> list[Argument]:
    """What follows A0: amplification, and the other ways to give a hazard."""
    return [
        kind(sites.AMPLIFICATION, optional=True),
        _HAZARD_TABLE,
        One(curves.YEARS, optional=True),
        *_optional(kind, sites.LAT, sites.LON),
    ]


def _model(kind: type[Argument]) -> list[Argument]:
    """The whole building's cost and the choice of its loss model, after all of the paper's arguments."""
    return _optional(
        kind,
        graded_columns.COST_TOTAL,
        graded_columns.LOSS_MODEL,
        graded_columns.ISOLATED,
        graded_columns.STRENGTH_FACTOR,
        graded_columns.OWNERSHIP,
    )


def _place(kind: type[Argument]) -> list[Argument]:
    return [kind(sites.ADDRESS, optional=True), One(GROUND, optional=True)]


def _facts(kind: type[Argument], *more: Field, options: tuple[Field, ...] = ()) -> NamedValues:
    """The last argument, for every further fact. The Function Wizard has no room for a longer name."""
    help = Text(
        'Further facts, as a range of names and values such as {"qu_qun",1.25;"use","warehouse"}. The names '
        "are those of the buildings table, such as seismic_code, permit_date, zone_factor and floor_area.",
        'そのほかの情報を、項目名と値の範囲で指定します（例: {"保有水平耐力比",1.25;"用途","倉庫"}）。'
        "項目名は建物の表と同じです（耐震基準、確認済証交付日、地域係数、延床面積など）。",
    )
    field = Field("etc", Text("Further facts", "追加項目"), "raw", help=help)
    fields = tuple(dict.fromkeys([*_DESIGN, *more]))
    return NamedValues(field, optional=True, fields=fields, kind=kind, options=options)


def _site_facts(kind: type[Argument], *more: Field) -> NamedValues:
    """The same where the hazard is given, which fitting a reported PML needs."""
    return _facts(kind, *_REPORTED, *more, options=(standard_columns.PML_DEFINITION,))


_body = partial(deferred, "building_calls")

BUILDING = function(
    "EQRES_BUILDING",
    Text(
        "A building's PML ratio, from its address, structure and year. Name other results in columns, such "
        "as pml, ael or chance_collapse, and they come as a row. Sums of money need the cost.",
        "所在地・構造種別・建築年から、建物の PML率を返します。columns に PML・AEL・被害状態の確率などの"
        "項目名を指定すると、その結果を横1行で返します。金額には再調達価格が必要です。",
    ),
    *_optional(Each, sites.ADDRESS, buildings.STRUCTURE, buildings.YEAR, graded_columns.COST_TOTAL),
    columns_argument(
        Text(
            'Any results of EQRES_ASSESS, by key or heading: "pml", or {"pml_ratio","pml","ael"}, or a range '
            "of headings. pml_ratio by default.",
            'EQRES_ASSESS の結果の列を、キーまたは見出しで指定します（例: "PML"、{"PML率","PML","AEL"}、'
            "見出しの範囲）。省略すると PML率。",
        )
    ),
    *_optional(
        Each,
        buildings.IS_VALUE,
        graded_columns.ISOLATED,
        graded_columns.STRENGTH_FACTOR,
        graded_columns.STOREYS,
        buildings.PILOTI,
        graded_columns.OWNERSHIP,
    ),
    *_optional(
        Each,
        sites.LAT,
        sites.LON,
        sites.AMPLIFICATION,
        buildings.RETURN_PERIOD,
        buildings.SCENARIO_PGV,
        buildings.A0,
    ),
    *_optional(
        Each,
        buildings.TARGET_PML_RATIO,
        buildings.PML_METHOD,
        buildings.CONSTRUCTION_DAYS,
        buildings.DAILY_LOSS,
    ),
    One(GROUND, optional=True),
    _site_facts(Each, *_ANY_COLUMN),
    example=Example(
        ("東京都千代田区", "S", 2010, *[None] * 12, 80.526),
        0.06760,
        Text(
            "The standard model at 80.5 cm/s, computed apart from this program.",
            "標準モデルの 80.5 cm/s での値を、本プログラムとは別に計算したもの。",
        ),
        tolerance=1e-3,
    ),
)(_body("building"))
PGV = function(
    "EQRES_PGV",
    Text(
        "The surface PGV (cm/s) of a return period, from A0, a hazard table, a position or an address.",
        "再現期間に対応する地表の最大速度（cm/s）。A0、ハザード表、緯度・経度、または所在地から求めます。",
    ),
    Each(_RETURN_PERIOD),
    *_optional(Each, buildings.A0),
    *_site(Each),
    *_place(Each),
    example=Example((475, 200), _OFFICE_PGV, _CLOSED_FORM),
)(_body("pgv"))
RETURN_PERIOD = function(
    "EQRES_RETURN_PERIOD",
    Text(
        "The return period (years) of a surface PGV: the inverse of EQRES_PGV.",
        "地表の最大速度に対応する再現期間（年）。EQRES_PGV の逆関数です。",
    ),
    Each(_PGV),
    *_optional(Each, buildings.A0),
    *_site(Each),
    *_place(Each),
    example=Example((20, 300), 100, Text("A0 / 15 is the 100-year PGV.", "A0 ÷ 15 が再現期間100年の値。")),
)(_body("return_period"))
HAZARD_CURVE = function(
    "EQRES_HAZARD_CURVE",
    Text(
        "Spills a site's hazard curve: return period, annual probability and rate, and surface PGV.",
        "地点のハザード曲線（再現期間・年超過確率・年超過頻度・地表最大速度）をスピルします。",
    ),
    *_optional(Many, buildings.A0),
    *_site(Many),
    Many(replace(_RETURN_PERIOD, key="return_periods"), optional=True),
    *_place(Many),
    example=Example((200, None, None, None, None, None, 475), _OFFICE_PGV, _CLOSED_FORM, at=(2, 5)),
)(_body("hazard_curve"))
FRAGILITY = function(
    "EQRES_FRAGILITY",
    Text(
        "The probability of a damage state or worse on a lognormal curve: Φ(ln(motion / median) / ζ).",
        "対数正規のフラジリティ曲線で、その被害状態以上になる確率 Φ(ln(揺れ ÷ 中央値) ÷ ζ)。",
    ),
    Each(replace(_PGV, help=Text("The motion, in the median's unit.", "揺れの強さ。中央値と同じ単位。"))),
    Each(curves.MEDIAN),
    Each(curves.LOG_STD),
    example=Example((100 * math.exp(0.6), 100, 0.6), 0.841344746, Text("Φ(1).", "Φ(1)。")),
)(_body("fragility"))
MURAO = function(
    "EQRES_MURAO",
    Text(
        "Murao and Yamazaki's curves for a structure and year, as a row: "
        "the median and ζ of half collapse or "
        "worse, then those of total collapse.",
        "構造種別と建築年に対する村尾・山崎の被害関数。"
        "全半壊の中央値と ζ、全壊の中央値と ζ を横1行で返します。",
    ),
    Each(buildings.STRUCTURE),
    *_optional(Each, buildings.YEAR, buildings.PILOTI),
    example=Example(("RC", 1975), _HALF_COLLAPSE, Text("The paper's Table 1.", "論文の表-1。"), at=(1, 1)),
)(_body("murao"))
DAMAGE_STATES = function(
    "EQRES_DAMAGE_STATES",
    Text(
        "Spills each component's damage states at a PGV, with their curves, probabilities and shares of NEL.",
        "ある最大速度での部位別の被害状態（曲線・確率・NEL の内訳）をスピルします。",
    ),
    Many(_PGV),
    *_building(Many),
    *_optional(Many, *_MEDIANS),
    *_model(Many),
    _facts(Many),
    example=Example((70, *_OFFICE), 0.5, Text("The median of slight damage.", "軽微の中央値。"), at=(2, 6)),
)(_body("detail", "damage_states"))
EVENT_TREE = function(
    "EQRES_EVENT_TREE",
    Text(
        "Spills the event tree at a PGV: every branch with its probability, loss and risk.",
        "ある最大速度でのイベントツリー（全分岐の確率・損失額・リスク）をスピルします。",
    ),
    Many(_PGV),
    *_building(Many),
    *_optional(Many, *_MEDIANS),
    *_model(Many),
    _facts(Many),
    example=Example((70, 0.56, 197), 0.5, Text("The median of slight damage.", "軽微の中央値。"), at=(2, 7)),
)(_body("detail", "event_tree"))
NEL = function(
    "EQRES_NEL",
    Text(
        "NEL, the mean physical loss (million yen) at a PGV. Give an Is value or a structure type.",
        "ある最大速度での平均予想損失 NEL（百万円）。Is値か構造種別を指定します。",
    ),
    Each(_PGV),
    *_building(Each),
    *_optional(Each, *_MEDIANS),
    *_model(Each),
    _facts(Each),
    example=Example((_OFFICE_PGV, *_OFFICE), 16.243, _CHECK_VALUE, tolerance=1e-3),
)(_body("nel"))
PML = function(
    "EQRES_PML",
    Text(
        "PML, the physical loss (million yen) not exceeded with 90% probability at a PGV.",
        "ある最大速度で90%の確率で超えない予想最大損失 PML（百万円）。",
    ),
    Each(_PGV),
    *_building(Each),
    *_optional(Each, buildings.PML_METHOD, buildings.PML_FACTOR, *_MEDIANS),
    *_model(Each),
    _facts(Each),
    example=Example((_OFFICE_PGV, *_OFFICE), 46.056, _CHECK_VALUE, tolerance=1e-3),
)(_body("pml"))
AEL = function(
    "EQRES_AEL",
    Text(
        "AEL, the mean physical loss in a year (million yen), from A0, a hazard table, "
        "a position or an address.",
        "年間予想損失 AEL（百万円/年）。ハザードは A0、ハザード表、緯度・経度、所在地で指定します。",
    ),
    *_optional(Each, buildings.A0),
    *_building(Each),
    *_site(Each),
    *_optional(Each, *_MEDIANS),
    *_model(Each),
    *_place(Each),
    _site_facts(Each),
    example=Example((200, *_OFFICE), 0.1965, _CHECK_VALUE, tolerance=1e-3),
)(_body("ael"))
DOWNTIME = function(
    "EQRES_DOWNTIME",
    Text("The mean downtime (days) at a PGV.", "ある最大速度での営業停止日数の期待値。"),
    Each(_PGV),
    *_building(Each),
    *_optional(Each, buildings.CONSTRUCTION_DAYS, component_columns.MEDIANS["foundation"]),
    *_model(Each),
    _facts(Each),
    example=Example((_OFFICE_PGV, *_OFFICE), 0.1467, _CHECK_VALUE, tolerance=1e-3),
)(_body("downtime"))
RISK_CURVE = function(
    "EQRES_RISK_CURVE",
    Text(
        "Spills the risk curve: PGV, NEL, PML, probable loss and downtime by return period.",
        "リスクカーブ（再現期間ごとの最大速度・NEL・PML・確率的損失・営業停止日数）をスピルします。",
    ),
    *_optional(Many, buildings.A0),
    *_building(Many),
    *_site(Many),
    *_optional(Many, buildings.PML_METHOD, buildings.PML_FACTOR, *_MEDIANS),
    *_model(Many),
    *_place(Many),
    _site_facts(Many),
    example=Example((200, *_OFFICE), 16.243, _CHECK_VALUE, at=(9, 5), tolerance=1e-3),
)(_body("detail", "risk_curve"))
REQUIRED_IS = function(
    "EQRES_REQUIRED_IS",
    Text(
        "The lowest Is value from which PML at a PGV stays within a share of the total cost. #NUM! if no Is "
        "value reaches it.",
        "ある最大速度での PML率を目標以下にするのに必要な Is値。どの Is値でも届かなければ #NUM!。",
    ),
    Each(_PGV),
    Each(buildings.TARGET_PML_RATIO),
    *_optional(
        Each,
        component_columns.COSTS["structure"],
        *_OTHER_COSTS,
        buildings.PML_METHOD,
        buildings.PML_FACTOR,
        *_MEDIANS,
    ),
    *_model(Each),
    _facts(Each),
    example=Example((_OFFICE_PGV, 46.06 / 548, *_OFFICE[1:]), 0.56, _CHECK_VALUE),
)(_body("required_is"))
ASSESS = job_function(
    "EQRES_ASSESS",
    Text(
        "Assesses a table of buildings, header included, and spills all results, a row per building.",
        "見出し付きの建物の表を評価し、すべての結果を1棟1行でスピルします。",
    ),
    JOB,
    [
        *("buildings", "hazard", "curves", "years", "columns", "constants"),
        *("return_period", "scenario_pgv", "pml_method", "pml_factor", "target_pml_ratio"),
    ],
    last=("loss_model", *PLACE_KEYS, "extra_sources", "storey_table", "pml_definition"),
    example=Example(
        (
            [
                ["a0", "is_value", *(f"cost_{key}" for key in list(component_columns.COMPONENTS)[1:])],
                [200, *_OFFICE],
            ],
        ),
        46.056,
        _CHECK_VALUE,
        at=(2, 6),
        tolerance=1e-3,
    ),
)
