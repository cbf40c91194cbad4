"""The inputs and options of a portfolio analysis."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

from eqres_xl.inputs.buildings import FOR_ONE_BUILDING
from eqres_xl.spec import buildings, sites, standard_columns, units
from eqres_xl.spec.fields import Choice, Field, TableSpec
from eqres_xl.spec.scenarios import OBSERVED_INTENSITY
from eqres_xl.spec.text import SENTENCES, Text, join

MAX_BUILDINGS = 200_000
MAX_TREATMENTS = 20
MAX_RETURN_PERIODS = 50
MAX_COMPARED = 10_000  # buildings of an earlier list
MAX_MARGINAL = 1_000  # buildings, since the losses of each are held for every draw in the tail


RETROFIT_COST = replace(
    buildings.RETROFIT_COST,
    help=Text(
        "Summed over the buildings that a treatment retrofits.", "対策ごとに、補強する建物の分を合計します。"
    ),
)


def _building_fields() -> Iterator[Field]:
    """Yield those of a building's columns that a portfolio reads."""
    for field in buildings.BUILDINGS.fields:
        if field is buildings.RETROFIT_COST:
            yield RETROFIT_COST
        elif field not in FOR_ONE_BUILDING:
            yield field


BUILDINGS = replace(
    buildings.BUILDINGS,
    fields=(*_building_fields(), OBSERVED_INTENSITY),
    help=Text(
        "A row per building: its address (or latitude and longitude), its structure and year (or Is value, "
        "or curve), and its replacement cost (or floor area).",
        "1行に1棟。所在地（または緯度・経度）、構造種別と建築年（または Is値・曲線名）、"
        "再調達価格（または延床面積）が必要です。",
    ),
    max_rows=MAX_BUILDINGS,
)

TREATMENT = Field(
    "treatment",
    Text("Treatment", "対策名"),
    "text",
    help=Text(
        "Your name for it. Rows with the same name are carried out together.",
        "対策案の名前。同じ名前の行は、組み合わせて1つの案になります。",
    ),
    aliases=("対策", "対策案", "案", "name"),
    required=True,
)
ACTION = Field(
    "action",
    Text("Action", "対策の種類"),
    "choice",
    help=Text(
        'Retrofit uses the "after retrofit" columns of the buildings table. A building to buy is a row of '
        "that table too, which is then not counted as held now.",
        "耐震補強は、建物の表の「補強後の…」の列を使います。"
        "取得する建物も建物の表に書きます。その行は現状の保有物件には数えません。",
    ),
    aliases=("種類", "対策内容"),
    choices=(
        Choice("retrofit", Text("Retrofit", "耐震補強"), ("補強", "改修", "耐震改修")),
        Choice("move", Text("Move", "移転"), ("relocate", "移設")),
        Choice("insure", Text("Insure", "地震保険"), ("insurance", "保険", "付保")),
        Choice("sell", Text("Sell", "売却"), ("sale", "dispose", "譲渡", "処分")),
        Choice("buy", Text("Buy", "取得"), ("purchase", "acquire", "購入", "買収")),
    ),
    required=True,
)
TARGETS = Field(
    "buildings",
    Text("Building IDs", "対象の建物ID"),
    "text",
    help=Text(
        "IDs or names, separated by commas. Blank insures all buildings, or retrofits all that have retrofit "
        "values.",
        "ID または名称をカンマで区切ります。空欄なら、保険は全棟、耐震補強は補強後の値がある全棟が対象です。",
    ),
    aliases=("id", "ids", "building", "対象建物", "対象", "建物ID", "建物"),
)


def _of_new_site(field: Field, help: Text) -> Field:
    label = Text("{f} of new site", "移転先の{f}").format(f=field.label)
    return replace(field, label=label, help=help, aliases=(*field.label, *field.aliases))


_FOR_A_MOVE = Text("For a move, in decimal degrees.", "移転の場合。十進の度。")
DESTINATION = (
    _of_new_site(sites.LAT, _FOR_A_MOVE),
    _of_new_site(sites.LON, _FOR_A_MOVE),
    _of_new_site(
        sites.AMPLIFICATION,
        Text("For a move. Blank keeps the building's own.", "移転の場合。空欄なら現在の値のままです。"),
    ),
)
DEDUCTIBLE = Field(
    "deductible",
    Text("Deductible", "免責金額"),
    unit=units.MONEY,
    help=Text(
        "Borne in each earthquake: an amount. A percentage goes in deductible_ratio. Blank is 0.",
        "1回の地震ごとの自己負担額。割合は「免責率」に入力します。空欄は 0。",
    ),
    aliases=(
        "免責",
        "免責額",
        "自己負担額",
        "免責点",
        "エクセスポイント",
        "LayerAttachment",
        "attachment",
        "attachment point",
    ),
    minimum=0,
    maximum=1e15,
    digits=1,
)
LIMIT = Field(
    "limit",
    Text("Limit", "支払限度額"),
    unit=units.MONEY,
    help=Text(
        "The most loss covered above the deductible, before the share. Blank means no limit.",
        "免責金額を超える部分のうち、補償の対象となる上限（縮小割合を掛ける前）。空欄なら無制限。",
    ),
    aliases=(
        "限度額",
        "てん補限度額",
        "填補限度額",
        "てん補限度",
        "填補限度",
        "支払限度",
        "保険金額",
        "LayerLimit",
    ),
    positive=True,
    maximum=1e15,
    digits=1,
)
SHARE = Field(
    "share",
    Text("Share", "縮小割合"),
    "ratio",
    help=Text(
        "The part of the covered loss that the insurer pays. Blank is 100%.",
        "補償の対象となる損失のうち、保険金が支払われる割合。空欄は 100%。",
    ),
    aliases=("縮小支払割合", "縮小てん補割合", "支払割合", "てん補率", "LayerParticipation", "participation"),
    positive=True,
    maximum=1,
    digits=0,
)
BASIS = Field(
    "basis",
    Text("Applies to", "適用単位"),
    "choice",
    help=Text(
        "Whether the deductible and limit apply to the buildings' summed loss (blank) or to each building.",
        "免責金額と支払限度額を、対象建物の損失の合計（空欄）と1棟ごとのどちらに適用するか。",
    ),
    choices=(
        Choice("total", Text("Summed loss", "合計"), ("portfolio", "全体", "包括")),
        Choice("building", Text("Each building", "1棟ごと"), ("each", "建物ごと", "個別")),
    ),
)
DEDUCTIBLE_RATIO = Field(
    "deductible_ratio",
    Text("Deductible ratio", "免責率"),
    "ratio",
    help=Text(
        "The deductible as a percentage of the insured buildings' replacement cost, such as 2%. Beside an "
        "amount, the larger applies.",
        "対象建物の再調達価格に対する免責の割合（2% など）。免責金額も入力すると、大きいほうを適用します。",
    ),
    aliases=("免責割合", "免責比率", "deductible rate", "deductible percentage", "deductible percent"),
    minimum=0,
    maximum=1,
    digits=1,
)
COVERS = Field(
    "covers",
    Text("Covers", "補償の対象"),
    "choice",
    help=Text(
        "What the policy pays for. Blank is damage. With both, the deductible and limit apply to their sum.",
        "保険が支払う損失。空欄なら物的損失です。両方の場合、免責と支払限度額はその合計に適用します。",
    ),
    aliases=("補償対象", "補償範囲", "補償内容", "coverage"),
    choices=(
        Choice("damage", Text("Damage", "物的損失"), ("property", "財物", "物損", "財物損害")),
        Choice(
            "profit",
            Text("Business loss", "営業損失"),
            ("lost profit", "business interruption", "BI", "利益", "逸失利益", "休業損失"),
        ),
        Choice("both", Text("Both", "両方"), ("all", "財物・利益", "物的損失・営業損失")),
    ),
)
COST = Field(
    "cost",
    Text("Cost", "対策費用"),
    unit=units.MONEY,
    help=Text(
        "Paid once. For a retrofit, blank takes the buildings' retrofit costs. A price of sale or purchase "
        "is printed, and is not ranked.",
        "一度だけ支払う費用。耐震補強で空欄なら、建物の表の補強費用を使います。売買価格は順位付けに使いません。",
    ),
    aliases=("費用", "初期費用", "工事費", "投資額", "対策費", "移転費用"),
    minimum=0,
    maximum=1e15,
    digits=1,
)
PREMIUM = Field(
    "premium",
    Text("Premium", "年間保険料"),
    unit=units.MONEY_PER_YEAR,
    help=Text(
        "Paid each year: a policy's premium, or any other running cost.",
        "毎年支払う保険料、またはその他の費用。",
    ),
    aliases=("保険料", "年間費用", "annual premium", "annual cost"),
    minimum=0,
    maximum=1e15,
    digits=1,
)
TERMS = (DEDUCTIBLE, LIMIT, SHARE, BASIS, DEDUCTIBLE_RATIO, COVERS)
TREATMENTS = TableSpec(
    "treatments",
    Text("Treatments", "対策"),
    (TREATMENT, ACTION, TARGETS, *DESTINATION, *TERMS, COST, PREMIUM),
    Text(
        "Ways to change the risk, to compare: a row per retrofit, move, policy, sale or purchase.",
        "比較したいリスク対策。耐震補強・移転・地震保険・売却・取得を1行に1つ書きます。",
    ),
    max_rows=10_000,
)
BUDGET = Field(
    "budget",
    Text("Budget", "予算"),
    unit=units.MONEY,
    help=Text(
        "For the first year: a treatment's cost and one year's premium. The best within it is marked.",
        "初年度の予算（対策費用と1年分の保険料の合計）。この範囲内で最も効果の大きい対策に印を付けます。",
    ),
    minimum=0,
    maximum=1e15,
    digits=1,
)
AS_OF = Field(
    "as_of",
    Text("Date of the list", "物件一覧の基準日"),
    "raw",
    help=Text(
        "The date that the disclosure table bears. Blank takes the date of the report.",
        "開示用の PML 一覧に記載する日付。空欄なら報告日を使います。",
    ),
    aliases=("as of", "基準日"),
)
EARLIER = replace(
    BUILDINGS,
    key="earlier",
    title=Text("Earlier list", "前回の物件一覧"),
    help=Text(
        "An earlier list of buildings, or the workbook of its results, to say which changes moved the PML.",
        "前回の建物の表、またはその計算結果のブック。どの変更で PML が動いたかを示します。",
    ),
)

MODES = (
    Choice("independent", Text("Independent", "独立"), ("無相関",)),
    Choice("spatial", Text("Spatial", "空間相関")),
    Choice("full", Text("Full", "完全相関")),
)
CORRELATION = Field(
    "correlation",
    Text("Correlation", "揺れの相関"),
    "choice",
    help=Text(
        "How the scatter of ground motion is related between buildings. all gives spatial, with the other "
        "two beside it.",
        "揺れのばらつきの建物間の相関。all は空間相関の結果に、ほかの2通りを並べて示します。",
    ),
    choices=(*MODES, Choice("all", Text("All three", "3通りを比較"), ("compare", "比較", "すべて"))),
    default="spatial",
)
RETURN_PERIODS = Field(
    "return_periods",
    Text("Return periods", "再現期間"),
    "numbers",
    unit=units.YEARS,
    help=Text("At which to give the loss, such as 100,475.", "損失を求める再現期間（例: 100,475）。"),
    minimum=2,
    maximum=1e6,
    default=(50.0, 100.0, 200.0, 475.0, 1000.0, 2500.0),
)
REFERENCE_PERIOD = Field(
    "reference_period",
    Text("Reference return period", "基準の再現期間"),
    unit=units.YEARS,
    help=Text(
        "For the PML, the shares of the tail and the comparison of treatments.",
        "PML、テールへの寄与率、対策の比較に使う再現期間。",
    ),
    minimum=2,
    maximum=1e6,
    default=475.0,
    digits=0,
)
_BLANK_DEFINITION = Text(
    "Blank is risk_curve, but for the columns pml and pml_ratio of the table by building, which are motion.",
    "空欄ならリスクカーブ基準です。ただし、建物別の結果の列 pml・pml_ratio は地震動基準になります。",
)
PML_DEFINITION = replace(
    standard_columns.PML_DEFINITION,
    help=join([standard_columns.PML_DEFINITION.help, _BLANK_DEFINITION], SENTENCES),
)
SAMPLES = Field(
    "samples",
    Text("Samples", "サンプル数"),
    "integer",
    help=Text(
        "Earthquakes to simulate. Four times as many halve the standard errors. By default 100,000, falling "
        "to 20,000 for large portfolios.",
        "シミュレーションする地震の回数。4倍にすると標準誤差は半分になります。"
        "既定は10万回で、棟数が多いと2万回まで減らします。",
    ),
    aliases=("試行回数",),
    minimum=1000,
    maximum=5_000_000,
    digits=0,
)
EVENT_ROWS = Field(
    "event_rows",
    Text("Rows of the event loss table", "イベント損失表の行数"),
    "integer",
    help=Text(
        "The table keeps this many events: those that add most to AEL.",
        "AEL への寄与が大きい地震から、この件数までを表に載せます。",
    ),
    minimum=1,
    maximum=1_000_000,
    default=1000,
    digits=0,
)
