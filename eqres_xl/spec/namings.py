"""The words that engineers and fund managers put around the names of a building's columns."""

from __future__ import annotations

from dataclasses import replace

from eqres_xl.spec.fields import Naming

DIRECTION = (
    r"(?:x・?y|[xy]|桁行き?|けた行|梁間|張り?間|はり間|長辺|短辺|長手|短手|東西|南北|[正負]加力時?)"
    r"(?:方向|軸|dir(?:ection)?)?|longitudinal|transverse"
)
_STOREY = r"(?:地下|地上|b|ph|塔屋)?\d+(?:階|層|fl?)|b\d|ph\d?|rf|r階|塔屋|(?:storey|story|floor)\d+"
# What tells apart the columns, or the rows, that together describe one building.
DIRECTION_OR_STOREY = f"{DIRECTION}|{_STOREY}"

_DIAGNOSIS = (
    r"第?[123一二三]次(?:診断)?|耐震診断|診断結果|診断時|診断|結果|最小値?|最低値?|各階|耐震|の|値|"
    r"min(?:imum)?|lowest|value"
)
_NOT_MEASURED = r"目標|必要|要求|所要|基準値|判定|iso|is0|平均|最大|target|goal|needed|average|mean|max|比"
IS_VALUE = Naming(
    combine="lowest",
    parts=rf"{DIRECTION_OR_STOREY}|(?<=is)(?:[1-9]|ns|ew)(?:方向)?$",
    fillers=rf"補強前|改修前|現状|現況|現在|既存|before(?:retrofit)?|current|existing|present|{_DIAGNOSIS}",
    unlike=rf"{_NOT_MEASURED}|(?:補強|改修)(?!前)|計画|after|ct|sd|q値",
    cells="index",
    levels=tuple(rf"[{numerals}]次" for numerals in ("1一", "2二", "3三")),  # of the diagnosis
)
RETROFIT_IS_VALUE = replace(
    IS_VALUE,
    loosely=r"(?:耐震)?(?:補強|改修)(?:工事)?is値?",
    fillers=rf"予定|計画|{_DIAGNOSIS}",
    unlike=r"必要|要求|基準値|判定|iso|is0|平均|最大|ct|sd|q値",
)
# Qu/Qun and the other figures of a storey and direction.
STOREY_FIGURE = Naming(
    combine="lowest",
    parts=DIRECTION_OR_STOREY,
    fillers=r"補強前|改修前|現状|現況|最小値?|最低値?|各階|の|値|min(?:imum)?|lowest",
    unlike=r"目標|要求|基準値|判定|平均|最大|(?:補強|改修)(?!前)|計画|target|average|mean|max|after",
)
ADDRESS = Naming(
    combine="join",
    parts=r"[1-4]$",
    alone=r"都道府県名?|県名|町字|市区町村名?|市町村名?|区市町村名?|町丁目|町名|町域|丁目|番地(?:以下|以降)?",
    unlike=r"所有者|本社|連絡先|テナント|管理会社|移転|メール|mail",
    loosely=(
        r"位置|場所|(?:所在|設置|建設)(?:場所|位置)|建設地|所在地?(?:連結表記|全体|等|地番)|地名地番|地番|addr|"
        r"(?:property|building|site|full)address"
    ),
)
NAME = Naming(
    loosely=r"(?:学校|園|校舎|団地|住宅|店舗?|工場|倉庫|事業[所場]|営業所|支店|病院|ホテル|マンション|財産)名称?|"
    r"(?:bldg|facility|school|project)name|property|facility"
)
# What a header may say that its column is about, as in 建築物の名称.
SUBJECT = r"(?:対象|保有|当該)?(?:建築物|建物|施設|物件|(?:固定)?資産|不動産|家屋|ビル|棟)等?"
STRUCTURE = Naming(
    cells="structure",
    loosely=r"主(?:たる|な)?構造|構造(?:種類|名称?|形態|概要|分類|等|主体|及び(?:規模|階数)|階層)|主要構造部|主体構造種別|"
    r"規模構造|struct|structural(?:type|system)|constr?type",
)
STOREYS = Naming(cells="storeys", unlike=r"^地下$|^塔屋$|basement")
ISOLATED = Naming(cells="isolation")
YEAR = Naming(
    cells="year",
    fillers=r"西暦|和暦",
    unlike=r"増築|改修|改築|補強|修繕|取得|診断|予定|年数|経過",
    loosely=r"(?:建築|建設|竣工|竣功|完成|新築|築造|落成|しゅん工)(?:年度?|年月日?|日|時期|年次)|建年|yrbuilt|builtyear|"
    r"completiondate|datebuilt",
)

# Sums of money that are no replacement cost.
OTHER_MONEY = (
    r"取得|購入|売買|簿価|帳簿|鑑定|時価|土地|賃料|家賃|収入|収益|売上|修繕|更新|改修|補強|保険料|"
    r"光熱|料金|年間|月額|損失|損害|被害|償却|acquisition|purchase|book|apprais|land|rent|revenue|income|repair"
)
_COST = Naming(
    combine="sum",
    fillers=r"再調達(?:価格|価額|原価|費用?)?|工事|費用?|価格|価額|金額|コスト|部分|等|の|replacement|costs?|works?",
    unlike=(
        rf"{OTHER_MONEY}|比率|割合|構成比|単価|[あ当]たり|耐用|面積|うち|内数|什器|備品|在庫|%|"
        r"ratio|share|area|contents"
    ),
)
_REST = "その他|他|others?"
COSTS = {
    "foundation": replace(_COST, parts=_REST, alone=r"杭|地業|piles?"),
    "structure": replace(_COST, parts=rf"地上|地下|上部|鉄骨|鉄筋|コンクリート|型枠|{_REST}"),
    "equipment": replace(
        _COST,
        parts=_REST,
        alone=(
            r"(?:電気|電力|通信|弱電|受変電|空調|空気調和|冷暖房|換気|衛生|給排水|給水|排水|ガス|機械|昇降機?|搬送|"
            r"エレベータ[ー]?|エスカレータ[ー]?|防災|消火|消防|機械式駐車場?|立体駐車場?)(?:設備)?|"
            r"^el?v$|electrical|mechanical|hvac|plumbing|elevators?|lifts?"
        ),
    ),
    "finish": replace(
        _COST,
        parts=rf"内部|外部|{_REST}",
        alone=r"内外装|内装|外装|外壁|屋根|建具|サッシ|防水|天井|非構造(?:部材)?|interiors?|exteriors?|cladding",
    ),
    "other": replace(_COST, alone=r"その他|外構|(?:共通|直接)?仮設|諸経|共通費|設計監理料?|設計料"),
}
COST_TOTAL = Naming(
    combine="sum",
    alone=r"建築(?:本体|主体)?(?:工事費?)?",  # structure and finish in one
    fillers=r"建物|全体|金額|の",
    loosely=r"再調達価?|再取得価[格額]|repl(?:cost|value)",
    unlike=_COST.unlike,
    total_of=tuple(f"cost_{component}" for component in COSTS),
)
