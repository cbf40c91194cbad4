"""The columns of the buildings table that describe a building as a whole, as its owner knows it."""

from __future__ import annotations

from eqres_xl.spec import namings, units
from eqres_xl.spec.fields import Choice, Field
from eqres_xl.spec.text import Text

STANDARD, GRADED, EQRES = "standard", "graded", "eqres"

COST_TOTAL = Field(
    "cost_total",
    Text("Replacement cost", "再調達価格"),
    unit=units.MONEY,
    help=Text(
        "To rebuild the whole building. A purchase price includes land, and is not it. Beside the "
        "components' costs it must equal their sum.",
        "建物全体を建て直す費用。取得価格は土地を含むため使えません。"
        "部位別の価格も入力する場合は、その合計と一致させてください。",
    ),
    aliases=(
        "total cost",
        "total replacement cost",
        "replacement value",
        "building value",
        "再調達価額",
        "再調達原価",
        "再調達費",
        "再調達費用",
        "建物再調達価格",
        "建物再調達価額",
        "建物再調達原価",
        "再調達価格合計",
        "再建築費",
        "再建築価格",
        "再調達額",
        "再調達コスト",
        "建替費用",
        "rebuild cost",
        "reinstatement cost",
        "reinstatement value",
    ),
    naming=namings.COST_TOTAL,
    minimum=0,
    maximum=1e12,
    digits=1,
)
LOSS_MODEL = Field(
    "loss_model",
    Text("Loss model", "損失モデル"),
    "choice",
    help=Text(
        "standard is an event tree of the frame and the equipment; graded gives the whole building one "
        "damage state; eqres is the paper's tree. Blank is standard, but for a building with costs by "
        "component and no address or position.",
        "標準モデル（standard）は架構と設備のイベントツリー、"
        "段階損失モデル（graded）は建物全体で1つの被害状態、"
        "論文モデル（eqres）は論文どおりのツリーで評価します。空欄なら標準モデルです。"
        "ただし、部位別の価格があり所在地も緯度経度もない建物は論文モデルになります。",
    ),
    aliases=("損失評価モデル",),
    choices=(
        Choice(STANDARD, Text("Standard", "標準モデル"), ("標準", "標準損失モデル", "standard model")),
        Choice(GRADED, Text("Graded", "段階損失モデル"), ("段階損失", "段階", "graded model")),
        Choice(EQRES, Text("EQRES paper", "論文モデル"), ("論文", "EQRES論文", "EQRESモデル", "paper")),
    ),
)
ISOLATED = Field(
    "isolated",
    Text("Base-isolated", "免震"),
    "flag",
    help=Text(
        "Yes doubles the medians (assumed). The isolators' limit of displacement is not modelled.",
        "「あり」なら耐力中央値を2倍します（仮定）。免震層の限界変形は考慮しません。",
    ),
    aliases=("base isolation", "isolation", "免震構造", "免震有無", "免震の有無", "免震装置"),
    naming=namings.ISOLATED,
)
STRENGTH_FACTOR = Field(
    "strength_factor",
    Text("Strength factor", "耐力割増係数"),
    help=Text(
        "Multiplies the medians: 1.25 or 1.5 for a higher seismic grade or importance factor. Blank is 1.",
        "耐力中央値に掛ける係数。耐震等級2・3や重要度係数に応じて 1.25、1.5 など。空欄は 1。",
    ),
    aliases=("importance factor", "重要度係数", "用途係数", "耐力係数", "耐力割増", "割増係数", "耐力倍率"),
    minimum=0.1,
    maximum=5,
    digits=2,
)
STOREYS = Field(
    "storeys",
    Text("Storeys", "地上階数"),
    "integer",
    help=Text(
        "Above ground. From 10 storeys, height raises the standard model's medians. Over 15 brings a "
        "warning.",
        "地上の階数。標準モデルでは10階から耐力中央値を割り増します。15階を超えると注意を表示します。",
    ),
    aliases=("stories", "floors", "number of storeys", "number of stories", "階数", "地上階", "階数地上"),
    naming=namings.STOREYS,
    minimum=1,
    maximum=200,
    digits=0,
)
OWNERSHIP = Field(
    "ownership",
    Text("Ownership", "持分"),
    "ratio",
    help=Text(
        "The share held, such as 50%. Give the costs of the whole building: every sum of money in the "
        "results is then this share of it, and no ratio changes. Blank is 100%.",
        "50% など。金額は建物全体の値を入力してください。結果の金額は持分相当額になり、損失率は変わりません。"
        "空欄は 100%。",
    ),
    aliases=(
        "ownership share",
        "share held",
        "持分割合",
        "持分比率",
        "持分率",
        "持ち分",
        "保有割合",
        "所有割合",
        "共有持分",
        "準共有持分",
        "保有持分",
        "所有持分",
        "保有比率",
    ),
    positive=True,
    maximum=1,
    digits=1,
)
