"""The results of conditional hazard."""

from __future__ import annotations

from dataclasses import replace

from eqres_xl.spec import hazard_results, intensity, results, units
from eqres_xl.spec.fields import Field
from eqres_xl.spec.text import Text


def _chance(key: str, label: Text, help: Text, digits: int = 1) -> Field:
    return Field(key, label, "ratio", help=help, digits=digits)


DISTANCE = Field(
    "distance",
    Text("Distance", "距離"),
    unit=units.KILOMETRES,
    help=Text("From the primary site.", "主地点からの距離。"),
    digits=1,
)
PGV = replace(
    results.PGV,
    help=Text(
        "The mean of the earthquakes' conditional medians, weighted by their shares.",
        "各地震の条件付中央値を、寄与率で重み付けした平均。",
    ),
)
INTENSITY = Field(
    "intensity",
    Text("Intensity", "計測震度"),
    help=Text("JMA instrumental intensity at that PGV.", "その最大速度に対応する計測震度。"),
    digits=2,
)
INTENSITY_CLASS = Field(
    "intensity_class",
    Text("Class", "震度階級"),
    "choice",
    help=Text("The JMA class of that intensity.", "その計測震度の気象庁震度階級。"),
    choices=intensity.CLASSES,
)
MEAN_PGV = replace(
    results.PGV,
    key="pgv_mean",
    label=Text("Mean PGV with scatter", "ばらつき込みの平均最大速度"),
    help=Text("The mean of the whole conditional distribution.", "条件付分布全体の平均。"),
)


def percentile_fields(percent: float) -> tuple[Field, Field]:
    """Return the columns of the PGV and of the intensity that are not exceeded with this chance."""
    help = Text("Not exceeded with a chance of {p:g}%.", "非超過確率 {p:g}% の値。").format(p=percent)

    def percentile_of(field: Field, name: Text) -> Field:
        label = Text("{f}, {p:g}%", "{f} {p:g}%値").format(f=name, p=percent)
        return replace(field, key=f"{field.key}_p{percent:g}", label=label, help=help)

    return percentile_of(PGV, Text("PGV", "最大速度")), percentile_of(INTENSITY, INTENSITY.label)


def pgv_given_period(years: float) -> Field:
    """Return the column of PGV when the primary site has the motion of this return period."""
    label = Text("PGV given the {t:g}-year motion", "最大速度（主地点 {t:g}年）")
    help = Text(
        "Conditional PGV when the primary site has its motion of a {t:g}-year return period.",
        "主地点が再現期間 {t:g} 年の揺れに見舞われたときの最大速度。",
    )
    return replace(PGV, key=f"pgv_given_{years:g}", label=label.format(t=years), help=help.format(t=years))


# The chance of each class or more, by the instrumental intensity at which the class begins.
REACHING = {bound: hazard_results.reaching(bound) for bound in hazard_results.CLASSES}

EXPECTED_LOSS = results.money(
    "expected_loss",
    Text("Expected loss", "期待損失"),
    Text("Mean physical loss over the conditional distribution.", "揺れの条件付分布で平均した物的損失。"),
)
EXPECTED_LOSS_RATIO = _chance(
    "expected_loss_ratio",
    Text("Expected loss ratio", "期待損失率"),
    Text("Expected loss over the total cost.", "期待損失 ÷ 再調達価格の合計。"),
)
DOWNTIME_DAYS = replace(
    results.DOWNTIME_DAYS,
    help=Text("Mean downtime over the conditional distribution.", "揺れの条件付分布で平均した営業停止日数。"),
)
OUTAGE = _chance(
    "outage_probability",
    Text("Out of service", "停止確率"),
    Text(
        "The chance of being closed for longer than the tolerable downtime.",
        "許容停止日数を超えて閉鎖される確率。",
    ),
    digits=2,
)
JOINT_OUTAGE = _chance(
    "joint_outage_probability",
    Text("Out with the primary", "同時停止確率"),
    Text(
        "The chance that this building and the primary site's are both out of service.",
        "この建物と主地点の建物がともに停止する確率。",
    ),
    digits=3,
)
BUILDING_COUNT = Field(
    "building_count",
    Text("Buildings assessed", "評価した棟数"),
    "integer",
    help=Text("The sites that have a fragility.", "耐震性能を入力した地点の数。"),
)
EXPECTED_OUTAGES = Field(
    "expected_outages",
    Text("Expected number out of service", "停止する棟数の期待値"),
    help=Text(
        "The sum of the chances of outage, where they are known.", "停止確率が求まった建物についての合計。"
    ),
    digits=2,
)
CLOSURE = _chance(
    "closure_probability",
    Text("Closed at all", "閉鎖確率"),
    Text(
        "The chance of closing for any time. It needs no construction period, and outage is never likelier.",
        "日数を問わず閉鎖される確率。工期が不明でも求まり、停止確率の上限になります。",
    ),
    digits=2,
)
TIMED_COUNT = Field(
    "outage_building_count",
    Text("Buildings with a known outage", "停止確率を求めた棟数"),
    "integer",
    help=Text(
        "Those that the expected number out of service is taken over.",
        "停止する棟数の期待値の対象とした棟数。",
    ),
)
MOST_OUTAGES = Field(
    "expected_outages_at_most",
    Text("Expected number out, at most", "停止する棟数の期待値の上限"),
    help=Text(
        "Of all the buildings assessed, if every closure of unknown length is too long.",
        "長さが不明な閉鎖をすべて停止と数えたときの、評価した全棟についての期待値。",
    ),
    digits=2,
)
UNASSESSED_COUNT = Field(
    "unassessed_site_count",
    Text("Sites of unknown construction", "構造が不明な地点数"),
    "integer",
    help=Text(
        "They have no fragility, so they are in no total. They may close too.",
        "耐震性能の入力がなく、どの合計にも含まれない地点の数。これらも停止する可能性があります。",
    ),
)
ANY_OUTAGE = _chance(
    "any_outage_probability",
    Text("Any supplier stops", "いずれかの取引先の停止確率"),
    Text(
        "The chance that at least one of the suppliers is out of service, in the same earthquake.",
        "同じ地震で、取引先のうち1か所以上が停止する確率。",
    ),
)
ANY_OUTAGE_ERROR = _chance(
    "any_outage_probability_error",
    Text("Its standard error", "同 標準誤差"),
    Text("From sampling the motions.", "揺れのサンプリングによる誤差。"),
    digits=2,
)
SUPPLIER_COUNT = Field(
    "supplier_count",
    Text("Suppliers counted", "対象とした取引先の数"),
    "integer",
    help=Text("Those that have a fragility.", "耐震性能の入力がある取引先の数。"),
)
UNTIMED_SUPPLIERS = Field(
    "untimed_supplier_count",
    Text("Counted for any closure", "日数を問わず数えた取引先の数"),
    "integer",
    help=Text(
        "They have no cost or construction period, so the tolerable downtime cannot be applied.",
        "再調達価格も工期もなく、許容停止日数を適用できない取引先の数。",
    ),
)
UNASSESSED_SUPPLIERS = replace(
    UNASSESSED_COUNT,
    key="unassessed_supplier_count",
    label=Text("Suppliers of unknown construction", "構造が不明な取引先の数"),
)


def _after_retrofit(field: Field) -> Field:
    return replace(
        field,
        key=f"retrofit_{field.key}",
        label=Text(f"{field.label.en}, retrofitted", f"補強後の{field.label.ja}"),
        help=Text("After the retrofit that the row describes.", "その行に入力した補強を行った後の値。"),
    )


RETROFITTED = {field: _after_retrofit(field) for field in (EXPECTED_LOSS, DOWNTIME_DAYS, OUTAGE)}

PROBABILITY_30 = replace(hazard_results.probability_within(30), digits=1)
PRIMARY_PGV = replace(
    results.PGV,
    key="primary_pgv",
    label=Text("PGV at the primary site", "主地点の最大速度"),
    help=Text("At the surface.", "地表の値。"),
)
PRIMARY_PERIOD = Field(
    "primary_return_period",
    Text("Return period at the primary site", "主地点の再現期間"),
    unit=units.YEARS,
    help=Text("Of the motion at the primary site.", "主地点の揺れの再現期間。"),
    digits=0,
)
EXCEEDANCE = _chance(
    "conditional_probability",
    Text("Conditional chance", "条件付超過確率"),
    Text("Of this PGV or more, in the same earthquake.", "同じ地震で、最大速度がその値以上となる確率。"),
    digits=2,
)

RANK = Field(
    "rank", Text("No.", "順位"), "integer", help=Text("By share, largest first.", "寄与率の大きい順。")
)
SOURCE = hazard_results.SOURCE
SHARE = replace(
    hazard_results.SHARE,
    help=Text(
        "The chance that this is the earthquake, given the motion at the primary site.",
        "主地点でその揺れが起きたとき、原因がこの地震である確率。",
    ),
)
MEAN_MAGNITUDE = hazard_results.MAGNITUDE
MEAN_DISTANCE = hazard_results.DISTANCE
_TYPICAL = Text("Of the typical earthquake.", "代表とした地震の値。")
MAGNITUDE = Field("magnitude", Text("Magnitude", "マグニチュード"), help=_TYPICAL, digits=1)
DEPTH = Field("depth", Text("Depth", "深さ"), unit=units.KILOMETRES, help=_TYPICAL, digits=0)
RUPTURE_DISTANCE = replace(
    DISTANCE,
    key="rupture_distance",
    label=Text("Rupture distance", "断層最短距離"),
    help=Text(
        "From the primary site to the nearest point of the rupture.", "主地点から断層面までの最短距離。"
    ),
    digits=0,
)
EPSILON = Field(
    "epsilon",
    Text("ε", "ε"),
    help=Text(
        "By how many standard deviations the given motion lies above the earthquake's median.",
        "指定した揺れが、その地震の中央値を標準偏差の何倍上回るか。",
    ),
    digits=2,
)

RING = replace(DISTANCE, key="ring", label=Text("Distance band", "距離帯"), kind="text")
_IN_RING = Text("Over the grid points in that band.", "その距離帯にある格子点についての値。")
POINT_COUNT = Field("point_count", Text("Points", "格子点数"), "integer", help=_IN_RING)
LOWEST = replace(
    INTENSITY, key="intensity_min", label=Text("Lowest intensity", "計測震度の最小"), help=_IN_RING
)
AVERAGE = replace(
    INTENSITY, key="intensity_mean", label=Text("Mean intensity", "計測震度の平均"), help=_IN_RING
)
HIGHEST = replace(
    INTENSITY, key="intensity_max", label=Text("Highest intensity", "計測震度の最大"), help=_IN_RING
)
