"""The results of a building assessment. Other jobs use the same names for the same things."""

from __future__ import annotations

from dataclasses import replace

from eqres_xl.spec import curves, units
from eqres_xl.spec.buildings import COMPONENTS
from eqres_xl.spec.fields import Choice, Field
from eqres_xl.spec.text import BLANK, Text


def money(key: str, label: Text, help: Text = BLANK) -> Field:
    return Field(key, label, unit=units.MONEY, help=help, digits=2)


def annual_money(key: str, label: Text, help: Text = BLANK) -> Field:
    return Field(key, label, unit=units.MONEY_PER_YEAR, help=help, digits=3)


def _ratio(metric: str, digits: int) -> Field:
    return Field(
        f"{metric.lower()}_ratio",
        Text("{m} ratio", "{m}率").format(m=metric),
        "ratio",
        help=Text("{m} over the total cost.", "{m} ÷ 再調達価格の合計。").format(m=metric),
        digits=digits,
    )


TOTAL_COST = replace(
    money(
        "total_cost",
        Text("Total cost", "再調達価格"),
        Text("The sum of the replacement costs.", "各部位の再調達価格の合計。"),
    ),
    digits=1,
)
PGV = replace(
    curves.PGV,
    label=Text("Surface PGV", "地表最大速度"),
    help=Text(
        "The motion behind NEL and PML: the return period's, amplified, or the scenario's.",
        "NEL と PML の前提とする揺れ。再現期間に対応する値に増幅率を掛けたもの、または想定地震の値。",
    ),
)
PGA = replace(
    curves.PGA,
    label=Text("Surface PGA", "地表最大加速度"),
    help=Text(
        "In place of PGV, when the hazard and curves are in PGA.",
        "ハザードと曲線が最大加速度の場合に、最大速度に代えて示します。",
    ),
)
NEL = money(
    "nel",
    Text("NEL", "平均予想損失 NEL"),
    Text(
        "Normal expected loss (ASTM's SEL): the mean physical loss at that motion.",
        "その揺れでの物的損失の平均（ASTM の SEL）。",
    ),
)
PML = money(
    "pml",
    Text("PML", "予想最大損失 PML"),
    Text(
        "Probable maximum loss (ASTM's SUL): the physical loss not exceeded, with 90% probability, "
        "at that motion.",
        "その揺れで90%の確率で超えない物的損失（ASTM の SUL）。",
    ),
)
AEL = annual_money(
    "ael",
    Text("AEL", "年間予想損失 AEL"),
    Text(
        "Annual expected loss: the mean physical loss in a year, over all motions.",
        "すべての揺れを考えた、1年あたりの物的損失の期待値。",
    ),
)
NEL_RATIO, PML_RATIO, AEL_RATIO = _ratio("NEL", 2), _ratio("PML", 2), _ratio("AEL", 3)
PROBABLE_LOSS = money(
    "probable_loss",
    Text("Probable loss", "確率的損失 PL"),
    Text(
        "ASTM's PL: the smallest loss exceeded no more often than once in the return period, "
        "over all motions. "
        "It moves in steps, and can be below NEL or zero.",
        "ASTM の PL。すべての揺れを考えて、超過する頻度が再現期間に1回以下となる最小の損失。"
        "階段状に変化し、NEL を下回ることも 0 になることもあります。",
    ),
)
DOWNTIME_DAYS = Field(
    "downtime_days",
    Text("Downtime", "営業停止日数"),
    unit=units.DAYS,
    help=Text("Mean days closed at that motion.", "その揺れでの営業停止日数の期待値。"),
    digits=2,
)
ANNUAL_DOWNTIME_DAYS = Field(
    "annual_downtime_days",
    Text("Annual downtime", "年間営業停止日数"),
    unit=units.DAYS_PER_YEAR,
    help=Text(
        "Mean days closed in a year, over all motions.",
        "すべての揺れを考えた、1年あたりの営業停止日数の期待値。",
    ),
    digits=3,
)
BUSINESS_LOSS = money(
    "business_loss",
    Text("Business loss", "営業損失"),
    Text("Downtime times the loss per day.", "営業停止日数 × 1日あたりの営業損失。"),
)
ANNUAL_BUSINESS_LOSS = annual_money(
    "annual_business_loss",
    Text("Annual business loss", "年間営業損失"),
    Text("Annual downtime times the loss per day.", "年間営業停止日数 × 1日あたりの営業損失。"),
)
TOTAL_LOSS = money(
    "total_loss", Text("Total loss", "損失合計"), Text("NEL plus business loss.", "NEL + 営業損失。")
)
ANNUAL_TOTAL_LOSS = annual_money(
    "annual_total_loss",
    Text("Annual total loss", "年間損失合計"),
    Text("AEL plus annual business loss.", "AEL + 年間営業損失。"),
)
PML_BY_METHOD = {
    "beta": money(
        "pml_beta",
        Text("PML, beta", "PML（ベータ分布）"),
        Text(
            "The 90% point of a beta distribution on 0 to the total cost with the event tree's mean and "
            "variance.",
            "イベントツリーの平均と分散をもつ、0〜再調達価格のベータ分布の90%点。",
        ),
    ),
    "exact": money(
        "pml_exact",
        Text("PML, exact", "PML（厳密）"),
        Text(
            "The event tree's own 90% point. It moves in steps, and can be below NEL or zero.",
            "イベントツリーそのものの90%点。階段状に変化し、NEL を下回ることも 0 になることもあります。",
        ),
    ),
    "factor": money(
        "pml_by_factor",
        Text("PML, factor", "PML（係数）"),
        Text("The PML factor times NEL, at most the total cost.", "PML係数 × NEL。再調達価格が上限。"),
    ),
}
LOSS_STD = money(
    "loss_std",
    Text("Standard deviation of loss", "損失の標準偏差"),
    Text("Of the event tree at that motion.", "その揺れでのイベントツリーの標準偏差。"),
)
AEL_EXTENSION_SHARE = Field(
    "ael_extension_share",
    Text("Share of AEL from extension", "AEL の外挿分の割合"),
    "ratio",
    help=Text(
        "The share of AEL from motions beyond the hazard table's ends; for the AIJ law, "
        "outside 20 to 500 years.",
        "AEL のうち、ハザード表の範囲外の揺れによる割合。荷重指針では再現期間20〜500年の外側。",
    ),
    digits=1,
)
NEL_BY_COMPONENT = {
    key: money(f"nel_{key}", Text("NEL: {c}", "NEL（{c}）").format(c=name))
    for key, name in COMPONENTS.items()
}
NEL_BY_COMPONENT["foundation"] = replace(
    NEL_BY_COMPONENT["foundation"],
    help=Text(
        "Foundation failure counts the whole building here.", "基礎被害による建物全体の損失をここに数えます。"
    ),
)
HAZARD_SOURCE = Field(
    "hazard_source",
    Text("Hazard", "ハザード"),
    "choice",
    help=Text("Where the building's hazard curve came from.", "その建物のハザード曲線の出所。"),
    choices=(
        Choice("table", Text("Hazard table", "ハザード表")),
        Choice("aij", Text("AIJ 1993", "荷重指針1993")),
        Choice("japan", Text("Built-in Japan model", "内蔵の日本モデル")),
        Choice("none", Text("Scenario only", "想定地震のみ")),
    ),
)
FRAGILITY_METHOD = Field(
    "fragility_method",
    Text("Fragility", "躯体の評価法"),
    "choice",
    help=Text("How the structure's fragility was set.", "躯体のフラジリティの設定方法。"),
    choices=(
        Choice("curve", Text("Own curve", "独自の曲線")),
        Choice("is", Text("Is value", "Is値")),
        Choice("murao", Text("Structure and era", "構造種別・年代")),
    ),
)
ASSUMED = Field(
    "assumed_constants",
    Text("Assumed constants", "仮定した定数"),
    "text",
    help=Text(
        "The keys of the assumed and inferred constants that this building's results rest on.",
        "この建物の結果が依拠する、仮定または逆算の定数のキー。",
    ),
)

REQUIRED_IS = Field(
    "required_is",
    Text("Required Is", "必要Is値"),
    help=Text(
        "The lowest Is value, rounded up to 0.001, from which PML stays within the target. "
        "Blank if none reaches it.",
        "それ以上なら PML が目標以下となる最小の Is値（0.001 単位で切り上げ）。"
        "どの Is値でも届かなければ空欄。",
    ),
    digits=3,
)
LOWEST_PML_RATIO = Field(
    "lowest_pml_ratio",
    Text("PML ratio with no structural damage", "躯体無被害時のPML率"),
    "ratio",
    help=Text("What is left however strong the structure is.", "躯体をどれだけ強くしても残る PML率。"),
    digits=2,
)
AFTER_RETROFIT = {
    field.key: replace(
        field,
        key=f"retrofit_{field.key}",
        label=Text("{f} after retrofit", "補強後の{f}").format(f=field.label),
        help=Text("The same, for the retrofitted building.", "補強後の建物についての同じ値。"),
    )
    for field in (NEL, PML, PML_RATIO, AEL, DOWNTIME_DAYS, BUSINESS_LOSS, ANNUAL_BUSINESS_LOSS)
}
_BEFORE_LESS_AFTER = Text("Before the retrofit less after it.", "補強前 − 補強後。")
PML_REDUCTION = money("pml_reduction", Text("Fall in PML", "PML の低減額"), _BEFORE_LESS_AFTER)
AEL_REDUCTION = annual_money("ael_reduction", Text("Fall in AEL", "AEL の低減額"), _BEFORE_LESS_AFTER)
RETROFIT_BENEFIT = money(
    "retrofit_benefit",
    Text("Benefit, present value", "便益の現在価値"),
    Text(
        "The fall in AEL and annual business loss, "
        "times (1 − (1 + r)^−n) / r for discount rate r and life n.",
        "AEL と年間営業損失の低減額 ×（1 −（1 + r）^−n）÷ r。r は割引率、n は残存供用年数。",
    ),
)
BENEFIT_COST_RATIO = Field(
    "benefit_cost_ratio",
    Text("Benefit-cost ratio", "費用便益比"),
    help=Text(
        "The benefit over the retrofit cost. It counts no lives saved.",
        "便益の現在価値 ÷ 補強費用。人的被害の軽減は含みません。",
    ),
    digits=2,
)

COMPONENT = Field(
    "component",
    Text("Component", "部位"),
    "choice",
    choices=tuple(Choice(key, name) for key, name in COMPONENTS.items()),
)
BRANCH_STATES = {key: Field(key, name, "text") for key, name in COMPONENTS.items()}
PROBABILITY = Field("probability", Text("Probability", "発生確率"), "ratio", digits=3)
EXCEEDANCE = Field("exceedance", Text("This state or worse", "その状態以上の確率"), "ratio", digits=3)
LOSS = money("loss", Text("Loss", "損失額"))
RISK = replace(
    money("risk", Text("Risk", "リスク"), Text("Probability times loss.", "発生確率 × 損失額。")), digits=3
)
