"""The columns of the buildings table that hold what an engineer knows, and another firm's PML."""

from __future__ import annotations

from dataclasses import replace

from eqres_xl.spec import namings, units
from eqres_xl.spec.fields import Choice, Field, Naming
from eqres_xl.spec.text import Text

NEW_CODE, OLD_CODE = "new", "old"
PML_DEFINITIONS = AT_MOTION, IN_SCENARIO, ON_RISK_CURVE = ("motion", "scenario", "risk_curve")
# A building is a warehouse when the first of its uses holds one of these words.
WAREHOUSE_WORDS = ("倉庫", "物流", "配送センター", "warehouse", "logistics")
USE_SEPARATORS = ("・", "、", ",", "/", "(", "兼", "及び", "および", "付", " and ", " with ")

SEISMIC_CODE = Field(
    "seismic_code",
    Text("Seismic code", "耐震基準"),
    "choice",
    help=Text(
        "new for the 1981 code, or old. Blank goes by the permit date, or else by completion from 1983.",
        "新耐震か旧耐震。空欄なら確認済証交付日で、それもなければ竣工が1983年以降かどうかで判断します。",
    ),
    aliases=("耐震区分", "新旧耐震", "新旧区分", "新耐震・旧耐震", "耐震基準区分", "適用耐震基準"),
    choices=(
        Choice(
            NEW_CODE, Text("1981 code", "新耐震"), ("新", "新耐震基準", "新基準", "new code", "2000年基準")
        ),
        Choice(OLD_CODE, Text("Old code", "旧耐震"), ("旧", "旧耐震基準", "旧基準", "旧々耐震", "旧旧耐震")),
    ),
    naming=Naming(cells="code", lenient=True),
)
# A raw cell, because the month matters in 1981 alone.
PERMIT_DATE = Field(
    "permit_date",
    Text("Permit date", "確認済証交付日"),
    "raw",
    help=Text(
        "Such as 1981/6/1 or 昭和56年6月1日. A permit from 1 June 1981 means the 1981 code.",
        "1981/6/1、昭和56年6月1日 など。1981年6月1日以降なら新耐震です。",
    ),
    aliases=(
        "building permit date",
        "確認済証交付年月日",
        "確認済証日付",
        "確認通知日",
        "確認年月日",
        "建築確認日",
        "建築確認年月日",
        "建築確認年月",
        "建築確認取得日",
    ),
    naming=Naming(cells="date", fillers=r"西暦|和暦", unlike=r"増築|改築|改修|変更", lenient=True),
)
QU_QUN = Field(
    "qu_qun",
    Text("Qu/Qun", "保有水平耐力比"),
    help=Text(
        "Lateral strength over the strength required, at the lowest storey and direction. An Is value takes "
        "its place.",
        "保有水平耐力 ÷ 必要保有水平耐力（各階・各方向の最小値）。Is値があればそちらを使います。",
    ),
    aliases=("保有耐力比", "保有水平耐力余裕度", "保有耐力余裕度", "保有水平耐力比Qu/Qun"),
    minimum=0.05,
    maximum=20,
    digits=2,
    naming=replace(namings.STOREY_FIGURE, cells="index", lenient=True),
)
ZONE_FACTOR = Field(
    "zone_factor",
    Text("Zone factor Z", "地域係数"),
    help=Text(
        "The Z that the building was designed with: 0.7 to 1.0, or 1.2 in Shizuoka. Blank is 1.",
        "設計に用いた地震地域係数 Z。0.7〜1.0（静岡県は 1.2）。空欄は 1。",
    ),
    aliases=("zone factor", "地震地域係数", "地域係数Z", "地震地域係数Z", "地域指標", "Z値"),
    minimum=0.5,
    maximum=2,
    digits=2,
    naming=Naming(lenient=True),
)
USE = Field(
    "use",
    Text("Use", "用途"),
    "text",
    help=Text(
        "Free text, which is printed. A warehouse has less of its cost in finish and equipment.",
        "自由記述（報告書に記載します）。倉庫は、仕上げ・設備の価格の割合を小さくとります。",
    ),
    aliases=("building use", "occupancy", "主要用途", "建物用途", "主用途"),
    naming=Naming(unlike=r"地域|地区", lenient=True),
)
FLOOR_AREA = Field(
    "floor_area",
    Text("Floor area", "延床面積"),
    unit=units.AREA,
    help=Text(
        "Of all storeys. With no cost, it gives an estimate of the cost.",
        "再調達価格が空欄のとき、この面積から価格を概算します。",
    ),
    aliases=("gross floor area", "total floor area", "延べ床面積", "延べ面積", "延面積", "延床"),
    positive=True,
    maximum=1e7,
    digits=0,
    naming=Naming(unlike=r"持ち?分|専有|賃貸|敷地|増築|うち|[あ当]たり", lenient=True),
)
PML_DEFINITION = Field(
    "pml_definition",
    Text("PML definition", "PMLの定義"),
    "choice",
    help=Text(
        "motion is the 90% loss at the return period's motion, as in EQRES; scenario is the 90% loss in the "
        "return period's earthquake; risk_curve is the loss of that return period, over all earthquakes.",
        "地震動基準（motion）は再現期間の揺れでの90%非超過損失（EQRES の定義）、"
        "シナリオ地震基準（scenario）は再現期間に相当する地震での90%非超過損失、"
        "リスクカーブ基準（risk_curve）はすべての地震を考えたその再現期間の損失です。",
    ),
    aliases=("PML定義",),
    choices=(
        Choice(AT_MOTION, Text("At the motion", "地震動基準"), ("地震動", "eqres")),
        Choice(
            IN_SCENARIO, Text("In the scenario earthquake", "シナリオ地震基準"), ("シナリオ", "シナリオ地震")
        ),
        Choice(ON_RISK_CURVE, Text("On the risk curve", "リスクカーブ基準"), ("リスクカーブ", "risk curve")),
    ),
)
REPORTED_PML_RATIO = Field(
    "reported_pml_ratio",
    Text("Reported PML", "PML値"),
    "ratio",
    help=Text(
        "Another firm's 475-year PML, such as 6.5%. The building's medians are fitted to give it.",
        "他社が評価した再現期間475年の PML（6.5% など）。この値になるよう耐力中央値を調整します。",
    ),
    aliases=("reported PML ratio", "published PML", "報告PML", "既往PML", "他社PML", "公表PML", "地震PML値"),
    naming=Naming(
        unlike=r"目標|補強|改修|ポートフォリオ|円|額|target|retrofit|portfolio|yen",
        loosely=r"(?:地震)?(?:pml率?|予想最大損失率)",
        lenient=True,
    ),
    positive=True,
    maximum=1,
    digits=2,
)
REPORTED_BY = Field(
    "reported_by",
    Text("Reported by", "評価会社"),
    "text",
    help=Text("The firm that reported the PML.", "その PML値を評価した会社。"),
    aliases=("PML評価会社", "PML評価機関", "PML算定会社", "地震リスク評価会社"),
    naming=Naming(lenient=True),
)
REPORTED_PML_DEFINITION = replace(
    PML_DEFINITION,
    key="reported_pml_definition",
    label=Text("Definition of the reported PML", "PML値の定義"),
    help=Text(
        "motion, scenario or risk_curve. Blank is the definition of the run.",
        "地震動基準・シナリオ地震基準・リスクカーブ基準のいずれか。空欄なら今回の評価と同じ定義です。",
    ),
    aliases=("報告PMLの定義",),
)
# The figures that set the strength of the built-in frame. Curves from a response analysis replace them.
STRENGTH = (QU_QUN, ZONE_FACTOR)
# What the standard model alone reads of a building's design. The table, the worksheet functions, the live
# workbook's Input sheet and the warning that another model ignores them all follow this list.
DESIGN = (SEISMIC_CODE, PERMIT_DATE, *STRENGTH)
COLUMNS = (
    *DESIGN,
    USE,
    FLOOR_AREA,
    REPORTED_PML_RATIO,
    REPORTED_BY,
    REPORTED_PML_DEFINITION,
)
