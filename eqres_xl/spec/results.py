"""The results of a building assessment. Other jobs use the same names for the same things."""

from __future__ import annotations

from dataclasses import replace

from eqres_xl.spec import curves, graded_columns, standard_columns, units
from eqres_xl.spec.building_constants import UNDAMAGED
from eqres_xl.spec.component_columns import COMPONENTS
from eqres_xl.spec.fields import Choice, Field
from eqres_xl.spec.graded_constants import STATES, STRONG_FACTOR, WEAK_FACTOR, WOOD_STATES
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
        Text("The replacement cost, times the share held.", "再調達価格（持分相当額）。"),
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
        "at that motion. Another PML definition can be chosen.",
        "その揺れで90%の確率で超えない物的損失（ASTM の SUL）。PMLの定義は変更できます。",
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
    Text("Probable loss", "確率的損失"),
    Text(
        "As ASTM defines it: the smallest loss exceeded no more often than once in the return period, "
        "over all motions. In the paper's model it moves in steps, and can be below NEL or zero.",
        "ASTM の Probable Loss。すべての揺れを考えて、超過する頻度が再現期間に1回以下となる最小の損失。"
        "論文モデルでは階段状に変化し、NEL を下回ることも 0 になることもあります。",
    ),
)
PROBABLE_LOSS_RATIO = replace(
    PML_RATIO,
    key="probable_loss_ratio",
    label=Text("Probable loss ratio", "確率的損失率"),
    help=Text("The probable loss over the total cost.", "確率的損失 ÷ 再調達価格の合計。"),
)
DOWNTIME_DAYS = Field(
    "downtime_days",
    Text("Downtime", "営業停止日数"),
    unit=units.DAYS,
    help=Text(
        "The mean number of days that the building is closed, at that motion.",
        "その揺れでの営業停止日数の期待値。",
    ),
    digits=2,
)
ANNUAL_DOWNTIME_DAYS = Field(
    "annual_downtime_days",
    Text("Annual downtime", "年間営業停止日数"),
    unit=units.DAYS_PER_YEAR,
    help=Text(
        "Mean downtime in a year, over all motions.",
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
            "The event tree's own 90% point. In the paper's model it moves in steps, and can be below "
            "NEL or zero.",
            "イベントツリーそのものの90%点。"
            "論文モデルでは階段状に変化し、NEL を下回ることも 0 になることもあります。",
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
NEL_BY_COMPONENT["structure"] = replace(
    NEL_BY_COMPONENT["structure"],
    help=Text(
        "In the graded model, that of the whole building but for components with a fragility of their own.",
        "段階損失モデルでは、独自のフラジリティをもつ部位を除いた建物全体の値。",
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
        Choice("jshis", Text("J-SHIS 2024", "J-SHIS 2024年版")),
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
        Choice("after_1994", Text("Built after 1994", "1995年以降の建物")),
        Choice("wood", Text("Wood, by era", "木造・年代別")),
        Choice("qu_qun", Text("Qu/Qun", "保有水平耐力比")),
        Choice("new_code", Text("1981 code", "新耐震基準")),
    ),
)
ASSUMED = Field(
    "assumed_constants",
    Text("Assumed constants", "仮定した定数"),
    "text",
    help=Text(
        "The keys of the assumed, inferred and calibrated constants that this building's results rest on.",
        "この建物の結果が依拠する、仮定・逆算・較正による定数のキー。",
    ),
)
LOSS_MODEL = replace(
    graded_columns.LOSS_MODEL,
    help=Text("The loss model behind this building's results.", "この建物の評価に使った損失モデル。"),
)


def _with_medians(key: str, factor: float) -> Field:
    return replace(
        PML_RATIO,
        key=key,
        label=Text("PML ratio, medians × {f:g}", "PML率（耐力 × {f:g}）").format(f=factor),
        help=Text(
            "With every median times {f:g}. It shows how far the PML rests on them; "
            "it is no confidence limit.",
            "すべての耐力中央値を {f:g} 倍したときの値。中央値への感度を示すもので、信頼区間ではありません。",
        ).format(f=factor),
    )


PML_RATIO_WEAK = _with_medians("pml_ratio_weak", WEAK_FACTOR)
PML_RATIO_STRONG = _with_medians("pml_ratio_strong", STRONG_FACTOR)


def _on_ground(key: str, ground: Text, percentile: int) -> Field:
    return replace(
        PML_RATIO,
        key=key,
        label=Text("PML ratio on {g} ground", "PML率（{g}地盤）").format(g=ground),
        help=Text(
            "Where the ground is a municipality's median: at the {p}% point of its towns' amplification.",
            "地盤増幅率が市区町村の中央値のとき、その町丁目の増幅率の {p}% 点での値。",
        ).format(p=percentile),
    )


PML_RATIO_FIRM = _on_ground("pml_ratio_firm_ground", Text("firm", "硬めの"), 10)
PML_RATIO_SOFT = _on_ground("pml_ratio_soft_ground", Text("soft", "軟らかめの"), 90)
GRADED_PML_RATIO = replace(
    PML_RATIO,
    key="graded_pml_ratio",
    label=Text("PML ratio, graded model", "PML率（段階損失モデル）"),
    help=Text(
        "For comparison, where the paper's model is used above 45 cm/s.",
        "論文モデルを 45 cm/s を超える揺れに使ったときの、比較のための値。",
    ),
)


def _chance(key: str, label: Text) -> Field:
    in_wood = {state.grade: state.label for state in WOOD_STATES}.get(key, label)
    help = Text("Of this damage state at that motion.", "その揺れでこの被害状態になる確率。")
    if in_wood != label:
        help = Text("{h} For wood: {w}.", "{h}木造では{w}の確率。").format(h=help, w=in_wood)
    heading = Text("Chance: {s}", "発生確率（{s}）").format(s=label)
    return Field(f"chance_{key}", heading, "ratio", help=help, digits=1)


# Of the frame's damage states, or in the graded model the building's. Blank for a user's own curve.
CHANCES = {
    "none": _chance("none", UNDAMAGED),
    **{state.key: _chance(state.key, state.label) for state in STATES},
}

PML_DEFINITION = standard_columns.PML_DEFINITION
# What completes "PML is …", by definition. `p` is the percentage of non-exceedance.
PML_MEANINGS = {
    standard_columns.AT_MOTION: Text(
        "the loss not exceeded at that motion with {p:g}% probability", "その揺れで{p:g}%の確率で超えない損失"
    ),
    standard_columns.IN_SCENARIO: Text(
        "the loss not exceeded, with {p:g}% probability, in the earthquake of the return period",
        "再現期間に相当する地震で{p:g}%の確率で超えない損失",
    ),
    standard_columns.ON_RISK_CURVE: Text(
        "the loss exceeded once in the return period, over all earthquakes",
        "すべての地震を考えたときに再現期間に1回の頻度で超える損失",
    ),
}
# How far each loss model can be believed, from docs/validation.md.
MODEL_LEVELS = {
    graded_columns.STANDARD: Text(
        "The standard loss model is calibrated to the level of the PMLs that Japanese funds publish. From an "
        "owner's facts alone, it is no closer to them than 6% for every building would be. Its mean losses "
        "are well below those of GEM's and the Cabinet Office's models.",
        "標準モデルは、国内のファンドが公表する PML の水準に較正してあります。所有者がもつ情報だけでは、"
        "全棟を一律 6% とするより公表値に近くはなりません。"
        "平均損失は、GEM や内閣府のモデルよりかなり小さくなります。",
    ),
    graded_columns.GRADED: Text(
        "The graded loss model tends to be above the PMLs that Japanese funds publish. Its mean losses are "
        "well below those of GEM's and the Cabinet Office's models.",
        "段階損失モデルは、国内のファンドが公表する PML より高めの傾向です。"
        "平均損失は、GEM や内閣府のモデルよりかなり小さくなります。",
    ),
}
LOSS_PGV = replace(
    PGV,
    key="loss_pgv",
    label=Text("PGV for the loss", "損失評価用の最大速度"),
    help=Text(
        "The surface PGV at which the curves are read. In the standard model it is less on soft ground.",
        "フラジリティ曲線に入力する地表最大速度。標準モデルでは、軟弱地盤で低減します。",
    ),
)
SEISMIC_CODE = replace(
    standard_columns.SEISMIC_CODE,
    help=Text(
        "As given, or by the permit date or the year.", "入力値、または確認済証交付日・建築年による判定。"
    ),
)
STRENGTH = Field(
    "frame_strength",
    Text("Strength of the frame", "架構の耐力比"),
    help=Text(
        "In the standard model, the product of all factors on the frame's medians. An ordinary building of "
        "the 1981 code has 1.",
        "標準モデルで架構の耐力中央値に掛けるすべての係数の積。一般的な新耐震の建物が 1。",
    ),
    digits=2,
)
COST_SOURCE = Field(
    "cost_source",
    Text("Basis of the cost", "再調達価格の根拠"),
    "choice",
    choices=(
        Choice("given", Text("As given", "入力値")),
        Choice("floor_area", Text("Estimate from floor area", "延床面積からの概算")),
    ),
)
REPORTED_PML_RATIO = replace(standard_columns.REPORTED_PML_RATIO, label=Text("Reported PML", "報告PML"))
FIT_FACTOR = Field(
    "fit_factor",
    Text("Factor that fits the reported PML", "PML値に合わせた耐力倍率"),
    help=Text("It multiplies all of the building's medians.", "その建物のすべての耐力中央値に掛けた倍率。"),
    digits=2,
)
UNFITTED_PML_RATIO = replace(
    PML_RATIO,
    key="unfitted_pml_ratio",
    label=Text("PML ratio before fitting", "調整前のPML率"),
    help=Text(
        "Our own PML, by the reported PML's definition and return period.",
        "報告された PML値と同じ定義・再現期間での、本プログラム独自の PML率。",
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
    choices=(
        *(Choice(key, name) for key, name in COMPONENTS.items()),
        Choice("building", Text("Whole building", "建物全体")),
        Choice("frame", Text("Frame", "架構")),
    ),
)
BRANCH_STATES = {key: Field(key, name, "text") for key, name in COMPONENTS.items()}
PROBABILITY = Field("probability", Text("Probability", "発生確率"), "ratio", digits=3)
EXCEEDANCE = Field("exceedance", Text("This state or worse", "その状態以上の確率"), "ratio", digits=3)
LOSS = money("loss", Text("Loss", "損失額"))
LOSS_SHARE = Field(
    "loss_share",
    Text("Loss over total cost", "損失率（対 再調達価格）"),
    "ratio",
    digits=2,
)
RISK = replace(
    money("risk", Text("Risk", "リスク"), Text("Probability times loss.", "発生確率 × 損失額。")), digits=3
)
