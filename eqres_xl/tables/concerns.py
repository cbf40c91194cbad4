"""Signs in an unused column that it may matter to the results."""

from __future__ import annotations

import re
from typing import NamedTuple

from eqres_xl.spec.fields import TableSpec
from eqres_xl.spec.text import Text
from eqres_xl.tables.names import is_unit
from eqres_xl.tables.spelling import plain


class Concern(NamedTuple):
    """What an unused column may look like, in a table that has one of these fields."""

    what: Text
    keys: tuple[str, ...]
    header: str  # a pattern that is searched for in the plain header
    cells: str = ""  # and one that is searched for in the cells
    words: str = ""  # short names, which count only where they stand alone in the header


POLICY = Concern(
    Text("a term of insurance", "保険の条件"),
    ("deductible", "cost_structure"),
    r"免責|限度|てん補|填補|縮小|付保|保険(?!会社|料|種|者|証|期間)|フランチャイズ|自己負担|エクセス|"
    r"deduct|ded(?:\d|type|code|$)|limit|attach|layer|participat|excess|coinsur|retention|franchise|ceded|placed",
)
MONEY = Concern(
    Text("a sum of money", "金額"),
    ("cost_structure", "deductible"),
    r"円|価格|価額|金額|額$|費|原価|簿価|コスト|[合小総]計|^計$|収入|売上|賃料|損失|利益|資産|什器|在庫|"
    r"cost(?!cent)|price|amount|value|revenue|^rent|income|loss|total|contents|currency",
    r"\d ?[百千万億]*円|^¥",
    r"tiv|[km]?(?:yen|jpy|usd)[km]?",
)
_CONCERNS = (
    POLICY,
    Concern(
        Text("a seismic index", "耐震性能の指標"),
        ("is_value",),
        r"(?<![a-z])is(?![a-z]{2})|i[sw]値|^iw$|耐震(?:指標|性能|等級|診断|ランク)|診断(?:結果|値)|評点|保有水平耐力|[xy]方向|桁行|[梁張]間|seismic",
        words=r"ctu?(?:sd)?|sd|q(?=値)|iso|e0",
    ),
    MONEY,
    Concern(
        Text("a position or its ground", "位置や地盤"),
        ("amplification",),
        r"緯度|経度|北緯|東経|座標|測地|メッシュ|^[xy]$|^[分秒]$|^lat(?!e)|^lon|coord|mesh|geom|地盤|増幅|液状化|soil|vs30",
    ),
    Concern(
        Text("an age or a period", "年代や期間"),
        ("is_value", "probability"),
        r"耐震基準|[新旧]耐震|新旧|竣工|築年|建[築設]年|年代|期間|年数|確率|year|period|^age$|built|probab|^poe",
        r"^[新旧]耐震",
    ),
    Concern(
        Text("a number of buildings or a share", "棟数や持分"),
        ("cost_structure",),
        r"^number$|^count$|num(?:ber)?ofbuildings|^buildings$|棟数|数量|持ち?分|共有|区分所有|出資|^interest$|share|owner(?:ship)",
        r"持ち?分|準共有|区分所有",
    ),
    Concern(
        Text("a feature of the structure", "構造の特徴"),
        ("is_value",),
        r"免震|制[震振]|補強|耐震改修|耐震化|改修(?:完了|実施)?(?:年|時期|済|状況)|ピロティ|構造|construction|taxonomy|isolat|retrofit",
        r"免震|補強済|改修済|ピロティ|isolat",
    ),
    Concern(
        Text("a sale or a demolition", "売却や解体"),
        ("cost_structure",),
        r"売却|譲渡|解体|除却|^sold|dispos|demoli",
        r"(?:売却|譲渡|解体|除却|滅失|取り?壊し?)(?:済|完了|$)|\b(?:[Ss]old|[Dd]emolished|[Dd]isposed)\b",
    ),
)


def find_concern(header: str, sample: list[str], spec: TableSpec) -> Concern | None:
    """Return what a column looks like by its header or by a sample of its cells, if anything."""
    name = plain(header)
    spaced = re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", header).casefold()
    for concern in _CONCERNS:
        if not any(key in spec.by_key for key in concern.keys):
            continue
        if concern.words and re.search(rf"(?<![a-z])(?:{concern.words})(?![a-z])", spaced):
            return concern
        if re.search(concern.header, name) and not is_unit(name):
            return concern
        if concern.cells and any(re.search(concern.cells, text) for text in sample):
            return concern
    return None
