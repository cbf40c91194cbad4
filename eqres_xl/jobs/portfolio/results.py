"""The results of a portfolio analysis."""

from __future__ import annotations

from dataclasses import replace
from functools import cache

from eqres_xl.jobs.portfolio import columns as portfolio_columns
from eqres_xl.spec import curves, results, sources, units
from eqres_xl.spec.fields import Choice, Field
from eqres_xl.spec.results import annual_money, money
from eqres_xl.spec.text import Text


def _loss(key: str, label: Text, help: Text) -> Field:
    return replace(money(key, label, help), digits=1)


def _share(key: str, label: Text, help: Text, digits: int = 1) -> Field:
    return Field(key, label, "ratio", help=help, digits=digits)


@cache
def error_of(field: Field) -> Field:
    """Return the column for the standard error of a sampled result. It is the same object at every call."""
    key = "standard_error" if field.key == "loss" else f"{field.key}_error"
    digits = field.digits or 0
    if field.unit is None:  # the error of a ratio or a count needs one more decimal
        digits += 1
    return replace(
        field,
        key=key,
        label=Text("{f}: std. error", "{f}の標準誤差").format(f=field.label),
        aliases=tuple(f"{alias}: std. error" for alias in field.aliases),
        digits=digits,
        help=Text(
            "Of sampling alone; it says nothing of the uncertainty of the models.",
            "サンプリングによる誤差のみで、モデルの不確かさは含みません。",
        ),
    )


# A report's words for the portfolio's PML and for a share of the tail.
PORTFOLIO_PML = Text("Portfolio PML", "ポートフォリオPML")
RISK_SHARE = Text("Share of risk", "リスク寄与率")

RETURN_PERIOD = curves.RETURN_PERIOD
ANNUAL_PROBABILITY = replace(
    curves.ANNUAL_PROBABILITY, help=Text("The reciprocal of the return period.", "再現期間の逆数。"), digits=3
)
LOSS = _loss(
    "loss",
    Text("Loss", "損失額"),
    Text(
        "The physical loss of all buildings in one earthquake that is exceeded with the stated probability.",
        "1回の地震による全棟の物的損失のうち、その確率で超過する額。",
    ),
)
PROBABLE_LOSS = replace(results.PROBABLE_LOSS, digits=1)
LOSS_RATIO = _share(
    "loss_ratio",
    Text("Loss ratio", "損失率"),
    Text("Loss over the total cost.", "損失額 ÷ 再調達価格の合計。"),
    2,
)
TAIL_VALUE = _loss(
    "tail_value_at_risk",
    Text("Tail VaR", "テールVaR"),
    Text(
        "Tail value at risk: the mean physical loss of the earthquakes at and beyond the return period.",
        "その再現期間以上にまれな損失となる地震での、物的損失の平均。",
    ),
)
BUSINESS_LOSS = _loss(
    "business_loss",
    results.BUSINESS_LOSS.label,
    Text(
        "Downtime times the loss per day, over all buildings, read from its own curve.",
        "営業停止日数 × 1日あたりの営業損失の全棟合計。営業損失だけの曲線から読んだ値。",
    ),
)
TOTAL_LOSS = _loss(
    "total_loss",
    results.TOTAL_LOSS.label,
    Text(
        "Physical plus business loss in the same earthquake, read from its own curve.",
        "同じ地震での物的損失と営業損失の合計。その合計の曲線から読んだ値。",
    ),
)
CLOSED_DAYS = Field(
    "closed_days",
    Text("Longest downtime", "最長停止日数"),
    unit=units.DAYS,
    help=Text(
        "The days until the last building reopens after one earthquake, read from its own curve.",
        "1回の地震の後、すべての建物が再開するまでの日数。日数だけの曲線から読んだ値。",
    ),
    aliases=("Longest closure",),
    digits=0,
)
STANDALONE_SUM = _loss(
    "standalone_sum",
    Text("Sum of single buildings", "個別建物の単純合計"),
    Text(
        "The sum of each building's own probable loss at the return period.",
        "その再現期間における、建物ごとの確率的損失 PL の合計。",
    ),
)
DIVERSIFICATION = _share(
    "diversification",
    Text("Diversification effect", "分散効果"),
    Text(
        "1 − loss ÷ sum of single buildings. It is blank where the loss is not below that sum, as at short "
        "return periods, where a single building is seldom damaged but some building often is.",
        "1 − 損失額 ÷ 個別建物の単純合計。損失額が単純合計を下回らないときは空欄です。再現期間が短いと、"
        "1棟ごとの被害はまれでもいずれかの建物は被害を受けるため、そうなることがあります。",
    ),
)
TAIL_DIVERSIFICATION = _share(
    "tail_diversification",
    Text("Diversification of tail", "テールの分散効果"),
    Text(
        "1 − tail VaR ÷ the sum of each building's own. "
        "It does not move in steps, and is negative only within the error.",
        "1 − テールVaR ÷ 建物ごとのテールVaR の合計。階段状には変化せず、誤差の範囲を除いて負になりません。",
    ),
)
LOSS_BY_MODE = {
    mode.key: replace(LOSS, key=f"loss_{mode.key}", label=mode.label) for mode in portfolio_columns.MODES
}

BUILDING_COUNT = Field(
    "building_count",
    Text("Buildings assessed", "評価した棟数"),
    "integer",
    help=Text("Buildings in the portfolio.", "対象の建物の数。"),
)
SCENARIO_PML = _loss(
    "scenario_pml",
    Text("Scenario PML", "シナリオPML"),
    Text(
        "The physical loss not exceeded, with 90% probability, in the PML earthquake.",
        "PML対象地震が起きたとき、90%の確率で超えない物的損失。",
    ),
)
SCENARIO_PML_RATIO = _share(
    "scenario_pml_ratio",
    Text("Scenario PML ratio", "シナリオPML率"),
    Text("Scenario PML over the total cost.", "シナリオPML ÷ 再調達価格の合計。"),
    2,
)
PML_SOURCE = Field(
    "pml_source",
    Text("PML earthquake", "PML対象地震"),
    "text",
    help=Text(
        "Of the scenario PML. With earthquakes ranked by mean loss, it is a mixture of those about the rank "
        "at which their summed rate reaches that of the reference return period. This is their main source.",
        "シナリオPML の対象。地震を平均損失の大きい順に並べ、発生頻度の累計が基準の再現期間に達する順位の"
        "前後の地震に重みを付けたもので、ここにはその主な震源を示します。",
    ),
)
PML_MAGNITUDE = Field(
    "pml_magnitude",
    Text("Its magnitude", "同 マグニチュード"),
    help=Text(
        "The mean of that source's earthquakes in the mixture.",
        "PML対象地震のうち、その震源の地震の平均規模。",
    ),
    digits=1,
)
PML_MEAN = _loss(
    "pml_mean_loss",
    Text("Its mean loss", "同 平均損失"),
    Text("The mean physical loss in the PML earthquake.", "PML対象地震での物的損失の平均。"),
)
PML_SOURCE_SHARE = _share(
    "pml_source_share",
    Text("Its source's weight", "同 震源の割合"),
    Text("The main source's part of the mixture.", "PML対象地震に占める、主な震源の割合。"),
    0,
)
PML = _loss(
    "pml",
    PORTFOLIO_PML,
    Text(
        "By the PML definition: the probable loss, the scenario PML, or the sum of the buildings' PMLs at "
        "their motions.",
        "PMLの定義に応じて、確率的損失 PL、シナリオPML、または各建物の地震動基準の PML の合計。",
    ),
)
PML_RATIO = _share(
    "pml_ratio",
    Text("Portfolio PML ratio", "ポートフォリオPML率"),
    Text("Portfolio PML over the total cost.", "ポートフォリオPML ÷ 再調達価格の合計。"),
    2,
)
UNFITTED_PML_RATIO = replace(
    results.UNFITTED_PML_RATIO,
    help=Text(
        "The portfolio PML ratio if no building were fitted to a reported PML.",
        "どの建物も報告された PML値に合わせない場合の、ポートフォリオPML率。",
    ),
)
MIXED = Choice("mixed", Text("Mixed", "混在"))
LOSS_MODEL = replace(
    results.LOSS_MODEL,
    help=Text("That of the buildings.", "各建物の評価に使った損失モデル。"),
    choices=(*results.LOSS_MODEL.choices, MIXED),
)

AEL_SHARE = _share(
    "ael_share",
    Text("Share of AEL", "AEL 寄与率"),
    Text("Of the portfolio's AEL.", "ポートフォリオの AEL に占める割合。"),
)
TAIL_SHARE = _share(
    "tail_share",
    Text("Share of tail", "テール寄与率"),
    Text(
        "Of the portfolio's tail value at risk, at the reference return period: the report's share of risk.",
        "基準の再現期間におけるポートフォリオのテールVaR に占める割合。報告書の「リスク寄与率」。",
    ),
)
COST_SHARE = _share(
    "cost_share",
    Text("Share of cost", "価格構成比"),
    Text("Of the total cost.", "再調達価格の合計に占める割合。"),
)
MOTIONS = {
    field.key: replace(
        field,
        help=Text(
            "The site's motion at the reference return period.", "基準の再現期間における、その地点の揺れ。"
        ),
    )
    for field in (results.PGV, results.PGA)
}


def own_loss(period: float) -> Field:
    """Return the column of a building's own probable loss at this return period, in years."""
    label = Text("{n:,.10g} years", "{n:,.10g}年").format(n=period)
    help = Text(
        "The building's own probable loss at this return period.",
        "この再現期間における、建物単独の確率的損失 PL。",
    )
    return _loss(f"loss_{period:.10g}", label, help)


SOURCE = Field("source", Text("Source", "震源"), "text", help=Text("The source's name.", "震源の名前。"))
RANK = Field(
    "rank", Text("No.", "順位"), "integer", help=Text("Its rank by mean loss.", "平均損失の大きい順の順位。")
)
MAGNITUDE = replace(sources.MAGNITUDE, help=Text("Of the earthquake.", "地震の規模。"))
DEPTH = replace(sources.DEPTH, help=Text("Of the rupture's centre.", "震源域の中心の深さ。"), digits=0)
EVENT_RATE = replace(sources.EVENT_RATE, help=Text("Times a year that it happens.", "1年あたりの発生回数。"))
CUMULATIVE_RATE = Field(
    "cumulative_rate",
    Text("Cumulative rate", "累積発生頻度"),
    unit=units.PER_YEAR,
    help=Text(
        "Of this earthquake and all with a larger mean loss, listed or not.",
        "この地震と、平均損失がより大きいすべての地震（表にないものを含む）の発生頻度の合計。",
    ),
)
MEAN_LOSS = _loss(
    "mean_loss",
    Text("Mean loss", "平均損失"),
    Text("The mean physical loss, if the earthquake happens.", "その地震が起きたときの物的損失の平均。"),
)
MEAN_BUSINESS_LOSS = _loss(
    "mean_business_loss",
    Text("Mean business loss", "平均営業損失"),
    Text("The mean business loss, if the earthquake happens.", "その地震が起きたときの営業損失の平均。"),
)

SCENARIO_LOSS = replace(
    MEAN_LOSS, key="scenario_mean_loss", label=Text("Mean loss in scenario", "想定地震での平均損失")
)
NON_EXCEEDANCE = _share(
    "non_exceedance",
    Text("Non-exceedance probability", "非超過確率"),
    Text("If the scenario earthquake happens.", "想定地震が起きたとき、その値を超えない確率。"),
    0,
)
COUNT = Field(
    "count", Text("Buildings", "棟数"), "integer", help=Text("A number of buildings.", "建物の数。")
)
DAMAGED = Field(
    "damaged",
    Text("Damaged buildings", "被害棟数"),
    help=Text("With any physical loss, however slight.", "わずかでも物的損失が生じる建物の数。"),
    digits=1,
)
CLOSED = Field(
    "closed",
    Text("Closed buildings", "営業停止棟数"),
    help=Text("Damaged badly enough to have downtime.", "営業停止に至る被害を受ける建物の数。"),
    digits=1,
)


def _mean_count(field: Field) -> Field:
    label = Text("{f}, mean", "{f}の平均").format(f=field.label)
    return replace(field, key=f"mean_{field.key}", label=label, digits=2)


def _count_chances(field: Field) -> tuple[Field, Field]:
    """Return the columns for the chance of exactly so many buildings, and of at least so many."""
    exactly = _share(
        f"{field.key}_probability",
        Text("{f}: exactly", "{f}（ちょうど）").format(f=field.label),
        Text("The probability of exactly this number.", "ちょうどこの棟数となる確率。"),
        2,
    )
    at_least = _share(
        f"{field.key}_exceedance",
        Text("{f}: at least", "{f}（以上）").format(f=field.label),
        Text("The probability of this number or more.", "この棟数以上となる確率。"),
        2,
    )
    return exactly, at_least


MEAN_DAMAGED = _mean_count(DAMAGED)
MEAN_CLOSED = _mean_count(CLOSED)
COUNT_CHANCES = {field.key: _count_chances(field) for field in (DAMAGED, CLOSED)}

RETAINED_LOSS = _loss(
    "retained_loss",
    Text("Retained loss", "保有損失"),
    Text(
        "Physical loss less insurance payments, at the return period.",
        "物的損失から保険金を差し引いた額の、その再現期間での値。",
    ),
)
CEDED_LOSS = _loss(
    "ceded_loss",
    Text("Ceded loss", "保険金"),
    Text("Insurance payments, at the return period.", "支払われる保険金の、その再現期間での値。"),
)
REDUCTION = _loss(
    "loss_reduction",
    Text("Fall in loss", "損失の低減額"),
    Text("The loss as it is, less the retained loss.", "現状の損失額 − 対策後の保有損失。"),
)
RETAINED_AEL = annual_money(
    "retained_ael",
    Text("Retained AEL", "保有分の AEL"),
    Text(
        "AEL less the ceded AEL, whose standard error it shares.",
        "AEL − 保険金の年間期待値。標準誤差は後者と同じです。",
    ),
)
CEDED_AEL = annual_money(
    "ceded_ael",
    Text("Ceded AEL", "保険金の年間期待値"),
    Text(
        "Mean insurance payments for damage in a year: the pure premium.",
        "物的損失に対する1年あたりの保険金の期待値（純保険料に相当）。",
    ),
)
RETAINED_BUSINESS_LOSS = _loss(
    "retained_business_loss",
    Text("Retained business loss", "保有分の営業損失"),
    Text(
        "Business loss less insurance payments, at the return period.",
        "営業損失から保険金を差し引いた額の、その再現期間での値。",
    ),
)
RETAINED_TOTAL_LOSS = _loss(
    "retained_total_loss",
    Text("Retained total loss", "保有分の損失合計"),
    Text(
        "Physical plus business loss in the same earthquake, less insurance payments, at the return period.",
        "同じ地震での物的損失と営業損失の合計から保険金を差し引いた額の、その再現期間での値。",
    ),
)
TOTAL_REDUCTION = _loss(
    "total_loss_reduction",
    Text("Fall in total loss", "損失合計の低減額"),
    Text(
        "The total loss as it is, less the retained total loss.",
        "現状の損失合計 − 対策後の保有分の損失合計。",
    ),
)
CEDED_ANNUAL_BUSINESS_LOSS = annual_money(
    "ceded_annual_business_loss",
    Text("Ceded annual business loss", "営業損失への保険金の年間期待値"),
    Text(
        "Mean insurance payments for business loss in a year.", "営業損失に対する1年あたりの保険金の期待値。"
    ),
)
