"""The table of a building's seismic performance by storey and direction."""

from __future__ import annotations

from dataclasses import replace

from eqres_xl.spec import buildings, namings, sites, standard_columns
from eqres_xl.spec.fields import Field, TableSpec
from eqres_xl.spec.text import Text

ID = replace(
    sites.ID,
    help=Text(
        "The building's ID or name. Blank is that of the row above, or the only building.",
        "建物の ID または名称。空欄なら上の行と同じ建物（建物が1棟ならその建物）です。",
    ),
    aliases=(*sites.ID.aliases, "name", "名称", "建物名"),
)
STOREY = Field(
    "storey",
    Text("Storey", "階"),
    "text",
    help=Text("Such as 1, 3F or B1.", "1、3F、B1 など。"),
    aliases=("story", "floor", "層", "階層"),
)
DIRECTION = Field(
    "direction",
    Text("Direction", "方向"),
    "text",
    help=Text("Such as X or Y.", "X、Y、桁行、梁間 など。"),
    aliases=("加力方向", "検討方向"),
)
IS_VALUE = replace(buildings.IS_VALUE, help=Text("Of this storey and direction.", "その階・方向の値。"))
QU_QUN = replace(standard_columns.QU_QUN, help=IS_VALUE.help, naming=namings.STOREY_FIGURE)
CTU_SD = Field(
    "ctu_sd",
    Text("CTU·SD", "CTU・SD"),
    help=Text(
        "The cumulative strength index times the shape index. It is printed, and checked against 0.3 Z.",
        "累積強度指標 × 形状指標。報告書に記載し、0.3Z と比較します。",
    ),
    aliases=("CTU×SD", "CT・SD", "CTU・SD値", "CT・SD値"),
    minimum=0,
    maximum=20,
    digits=2,
    naming=namings.STOREY_FIGURE,
)
DS = Field(
    "ds",
    Text("Ds", "構造特性係数Ds"),
    help=Text("The structural characteristic factor. It is printed.", "構造特性係数。報告書に記載します。"),
    aliases=("構造特性係数", "Ds値"),
    positive=True,
    maximum=1,
    digits=2,
    naming=namings.STOREY_FIGURE,
)
FIGURES = (IS_VALUE, CTU_SD, QU_QUN, DS)
# The least that a diagnosis or the code asks. Those of Is and CTU·SD are multiplied by Z.
CRITERIA = {IS_VALUE: 0.6, CTU_SD: 0.3, QU_QUN: 1.0}

STOREY_TABLE = TableSpec(
    "storey_table",
    Text("By storey", "各階の耐震性能"),
    (ID, STOREY, DIRECTION, *FIGURES),
    Text(
        "A row for each storey and direction, from a seismic diagnosis or the structural calculation. The "
        "lowest Is value, or else the lowest Qu/Qun, governs.",
        "耐震診断や構造計算書の値を、階・方向ごとに1行で入力します。"
        "Is値（なければ Qu/Qun）の最小値を使います。",
    ),
    max_rows=100_000,
)

BELOW_CRITERION = Field("below_criterion", Text("Below the criterion", "判定値未満"), "flag")
GOVERNS = Field("governs", Text("Governs", "採用値"), "flag")
