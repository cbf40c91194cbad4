"""The warnings that a building's result can carry."""

from __future__ import annotations

from eqres_xl.spec.text import Text

AIJ_IS_DATED = Text(
    "The AIJ 1993 hazard is dated: for Tokyo, J-SHIS 2024 gives about twice its 475-year PGV (65 against "
    "31 cm/s). Check the result with a current hazard curve.",
    "荷重指針（1993）のハザードは古い評価です。東京の再現期間475年の最大速度は、"
    "J-SHIS 2024年版では約2倍（31 に対し 65 cm/s）です。最新のハザード曲線でも確認してください。",
)
AIJ_OUT_OF_RANGE = Text(
    "The AIJ law is meant for return periods of 20 to 500 years; this one is outside that range.",
    "荷重指針の式の適用範囲は再現期間20〜500年です。指定の再現期間は範囲外です。",
)
BEYOND_TABLE = Text(
    "The return period lies beyond the ends of the hazard curve, so its motion is extrapolated.",
    "再現期間がハザード曲線の範囲外にあるため、揺れの強さは外挿した値です。",
)
MUCH_EXTENSION = Text(
    "More than 25% of AEL comes from extending the hazard curve beyond its ends. "
    "Give a wider range of levels.",
    "AEL の25%超が、ハザード曲線を範囲外へ延長した部分から生じています。より広い範囲の曲線を与えてください。",
)
NO_HAZARD = Text(
    "With a scenario PGV and no hazard, AEL and the other annual figures are left blank.",
    "想定地震の最大速度だけでハザードの指定がないため、AEL など年間の値は空欄です。",
)
ON_BEDROCK = Text(
    "No site amplification is given, so the motion is that of Vs 400 bedrock. Soft ground shakes up to about "
    "twice as hard: give the amplification or AVS30.",
    "地盤増幅率の指定がないため、工学的基盤（Vs 400）の揺れで評価しています。"
    "軟弱地盤では2倍程度になることがあるため、地盤増幅率か AVS30 を入力してください。",
)
DEFAULTS_AT_STRONG_MOTION = Text(
    "The default fragility of equipment, finish and other is assumed. It was fitted at 31 cm/s, dominates "
    "the loss, and is used here above 45 cm/s. Give your own medians if you have them.",
    "設備・仕上げ・その他の既定のフラジリティは仮定値です。"
    "31 cm/s で合わせた値で損失の大半を左右しますが、ここでは 45 cm/s を超える揺れに使っています。"
    "根拠のある中央値があれば入力してください。",
)
AFTER_1994 = Text(
    "Murao's curves end at 1994; those for 1982-94 are used for this newer building.",
    "村尾らの被害関数は1994年までの建物が対象のため、1982-94年の値を使いました。",
)
NO_YEAR = Text(
    "No year is given, so Murao's curves for all eras are used.",
    "建築年の指定がないため、全年代の被害関数を使いました。",
)
SRC_AS_RC = Text(
    "Murao's table has no SRC; the RC curves are used.",
    "村尾らの表に SRC造がないため、RC造の値を使いました。",
)
PILOTI_IGNORED = Text(
    "The piloti factor applies only to RC and SRC by structure and era, and is not applied here. An Is "
    "value, Qu/Qun and the 1981 code already allow for it.",
    "ピロティの形状係数は、構造種別・年代で評価する RC・SRC造にだけ掛けるため、"
    "ここでは使っていません（Is値・保有水平耐力比・新耐震基準には織り込み済みです）。",
)
IS_FOR_STEEL = Text(
    "The curves by Is value come from damage to RC buildings, and are used here for steel.",
    "Is値による曲線は RC造の被害に基づくものですが、ここでは鉄骨造に使っています。",
)
BETA_FELL_BACK = Text(
    "No beta distribution has this event tree's mean and variance, so PML is the tree's own 90% point.",
    "このイベントツリーの平均と分散をもつベータ分布がないため、PML はツリーそのものの90%点です。",
)
PML_BELOW_NEL = Text(
    "PML is below NEL. That is correct here: the loss is rare but large, so its 90% point is under its mean.",
    "PML が NEL を下回っています。"
    "まれに大きな損失が出る分布では90%点が平均より小さくなるためで、誤りではありません。",
)
TARGET_UNREACHABLE = Text(
    "No Is value reaches the target PML. Strengthen the equipment, finish or foundation as well.",
    "どの Is値でも目標の PML に届きません。設備・仕上げ・基礎の対策も必要です。",
)
TARGET_ALWAYS_MET = Text(
    "The target PML is met at every Is value; the lowest one tried is shown.",
    "どの Is値でも目標の PML を満たします。必要Is値には探索の下限を示しています。",
)
RETROFIT_IS_WORSE = Text(
    "The loss is higher after the retrofit than before. Check the retrofit inputs.",
    "補強後の損失が補強前を上回っています。補強の入力を確認してください。",
)
RETROFIT_CHANGES_METHOD = Text(
    "The building is modelled by different methods before and after the retrofit, so part of the change "
    "comes from the method.",
    "補強の前後で評価法が異なるため、差の一部は評価法の違いによるものです。",
)
HUGE_COST = Text(
    "The total cost is over one trillion yen. "
    "Costs are in million yen unless the header states a unit, such as (円).",
    "再調達価格が1兆円を超えています。見出しに（円）などの単位がなければ、金額は百万円として読みます。",
)
GRADED_BESIDE = Text(
    "The paper's loss model (eqres) is used above 45 cm/s, where it tends to give far more than Japanese "
    "practice. The graded model gives this building a PML of {pml:.1%}.",
    "論文モデル（eqres）を 45 cm/s を超える揺れに使っています。この範囲では実務の水準よりかなり大きな値に"
    "なりがちです。段階損失モデル（graded）では、この建物の PML は {pml:.1%} です。",
)
BETA_BELOW_NEL = Text(
    "The beta PML is below NEL. That comes from fitting a beta distribution to a loss that is rare but "
    "large; compare the exact PML.",
    "ベータ分布による PML が NEL を下回っています。まれに大きな損失が出る分布にベータ分布を"
    "当てはめたためです。PML（厳密）と比べてください。",
)
COLLAPSE_LIKELY = Text(
    "The chance of collapse at this motion is {chance:.1%}. Once it passes {tail:.10g}%, PML steps up to the "
    "loss of the whole building, and a small change in strength or shaking can move it back.",
    "この揺れでの倒壊（木造は全壊）の確率は {chance:.1%} です。この確率が {tail:.10g}% を超えると PML は"
    "全損まで一段で上がるため、耐力や揺れのわずかな違いで PML が大きく変わることがあります。",
)
BEYOND_CURVES = Text(
    "The motion is above 150 cm/s. That is beyond the damage data behind the curves, and a linear "
    "amplification overstates strong shaking on soft ground.",
    "地表の揺れが 150 cm/s を超えています。被害関数のもとになったデータの範囲外です。"
    "また線形の地盤増幅率では、軟弱地盤の強い揺れは大きめになります。",
)
TOO_TALL = Text(
    "The curves come from low- and mid-rise buildings, and none is sourced for over 15 storeys or 60 m. "
    "Check this building by response analysis (eqres response).",
    "被害関数は中低層建物の被害に基づくもので、15階または高さ 60 m を超える建物には根拠がありません。"
    "地震応答解析（eqres response）で確認してください。",
)
ISOLATION_ASSUMED = Text(
    "Base isolation is taken as a factor on the medians, which is assumed. The isolators' limit of "
    "displacement and long-period motion are not modelled.",
    "免震の効果は耐力中央値の倍率（仮定値）で表しています。"
    "免震層の限界変形と長周期地震動は考慮していません。",
)
STRENGTH_IGNORED = Text(
    "The paper's loss model (eqres) takes neither base isolation nor a strength factor, so they are not "
    "applied. The standard model takes both.",
    "論文モデル（eqres）は免震と耐力割増係数を扱わないため、反映していません。"
    "標準モデル（standard）ではどちらも反映します。",
)
WOOD_NO_YEAR = Text(
    "No year is given for this wooden building, so the curves for 1972-80, before the 1981 code, are used. A "
    "newer one has a far lower PML: give the year.",
    "木造の建築年の指定がないため、旧耐震（1972-80年）の被害関数を使いました。"
    "新しい建物では PML が大幅に小さくなるため、建築年を入力してください。",
)
WOOD_IS_IGNORED = Text(
    "Is values do not apply to wood, so this one is not used. The curves for wood go by the year built.",
    "木造には Is値を適用できないため、使っていません。木造は建築年別の被害関数で評価します。",
)
WOOD_NO_TARGET = Text(
    "Is values do not apply to wood, so no required Is is given. Try a strength factor after retrofit.",
    "木造には Is値を適用できないため、必要Is値は求めていません。「補強後の耐力割増係数」で検討してください。",
)
PART_WITHOUT_COST = Text(
    "A component has a median or a curve of its own but no cost, so it adds no loss. Give the costs by "
    "component.",
    "独自の中央値や曲線を指定した部位に価格がないため、その部位の損失は加えていません。"
    "部位別の再調達価格を入力してください。",
)
NEAR_1981 = Text(
    "A building completed in 1981 or 1982 may be of either code, and is taken as of the old one. Give the "
    "permit date or the seismic code: the 1981 code has a far lower PML.",
    "1981・1982年の竣工は新耐震・旧耐震のどちらもありうるため、旧耐震として評価しました。"
    "新耐震なら PML は大幅に小さくなるため、確認済証交付日か耐震基準を入力してください。",
)
CODE_CONFLICT = Text(
    "The seismic code, the permit date and the year built do not agree. The seismic code is followed first, "
    "and then the permit date. Check that the permit is the building's own, and not an extension's.",
    "耐震基準・確認済証交付日・建築年が食い違っています。耐震基準、確認済証交付日の順に優先しました。"
    "増改築ではなく新築時の確認済証かどうか、確認してください。",
)
OLD_CODE_NO_YEAR = Text(
    "The building is of the old code, with no year, so it is taken as of the last years of that code. An "
    "older one is weaker: give the year.",
    "旧耐震で建築年の指定がないため、旧耐震の最後の年代として評価しました。"
    "それより古い建物は耐力が小さくなるため、建築年を入力してください。",
)
QU_QUN_IGNORED = Text(
    "Qu/Qun is not used, since the building is wooden, or has an Is value or a curve of its own.",
    "木造であるか、Is値または独自の曲線があるため、保有水平耐力比は使っていません。",
)
DESIGN_IGNORED = Text(
    "Only the standard loss model takes the seismic code, the permit date, Qu/Qun, Z and a cost from the "
    "floor area, so they are not applied here.",
    "耐震基準・確認済証交付日・保有水平耐力比・地域係数と、延床面積による価格の概算は、"
    "標準モデル（standard）だけが扱うため、反映していません。",
)
LONE_STRUCTURE_COST = Text(
    "Only the structure has a cost, so the loss leaves out finish and equipment. If it is the whole "
    "building's, give it as the replacement cost (cost_total).",
    "躯体の価格だけが入力されているため、仕上げ・設備の損失を含んでいません。"
    "建物全体の価格なら、「再調達価格」（cost_total）に入力してください。",
)
COST_ESTIMATED = Text(
    "The replacement cost is an estimate from the floor area, and so is every sum of money. Give the cost if "
    "you have it.",
    "再調達価格は延床面積からの概算で、金額はすべて概算です。再調達価格がわかれば入力してください。",
)
LOW_CTU_SD = Text(
    "The Is value meets 0.6 Z, but CTU·SD is below 0.3 Z. The PML follows Is alone, and may be too low for a "
    "building that relies on ductility.",
    "Is値は 0.6Z 以上ですが、CTU・SD が 0.3Z を下回っています。PML は Is値だけで評価しているため、"
    "靭性に頼る建物では過小の可能性があります。",
)
FITTED = Text(
    "Fitted to the PML of {reported:.2%} reported by {firm} (definition: {definition}), with all medians × "
    "{factor:.2f}. Unfitted, our PML by that definition is {unfitted:.1%}.",
    "{firm}による PML値 {reported:.2%}（{definition}）に合わせ、"
    "すべての耐力中央値を {factor:.2f} 倍しています。"
    "調整前の本プログラムの PML は、同じ定義で {unfitted:.1%} です。",
)
FIRM_NOT_NAMED = Text("a firm that is not named", "他社（評価会社は未記入）")
EXTREME_FIT = Text(
    "The factor that fits the reported PML is outside {low:g} to {high:g}. Check the figure, its definition, "
    "the ground and the structure: the results at other motions may be far off.",
    "PML値に合わせるための倍率が {low:g}〜{high:g} の範囲外です。"
    "PML値とその定義、地盤、構造を確認してください。ほかの揺れでの結果は、大きくずれている可能性があります。",
)
FIT_MISSED = Text(
    "No factor on the medians gives the reported PML in this loss model. The fit gives {nearest:.2%}.",
    "この損失モデルでは、どの倍率でも PML値に一致しません。調整後の PML は {nearest:.2%} です。",
)
FITTED_AT_SCENARIO = Text(
    "The building has no hazard, so the reported PML is taken as that at the given PGV.",
    "ハザードの指定がないため、PML値は指定された最大速度での値とみなしました。",
)
NOTHING_REPORTED = Text(
    "The definition of a reported PML is given, but no reported PML, so nothing is fitted.",
    "PML値の定義だけがあり PML値が空欄のため、耐力の調整はしていません。",
)
METHOD_IGNORED = Text(
    "The PML method applies to the definition motion alone. This PML is the event tree's own quantile.",
    "PML算定法は地震動基準（motion）にだけ適用します。この PML はイベントツリーそのものの分位点です。",
)
