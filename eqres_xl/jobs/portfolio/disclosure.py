"""The table of PMLs that a fund discloses: by property and region, with the cover above its threshold."""

from __future__ import annotations

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from eqres_xl import __version__
from eqres_xl.compute import Floats, Mask
from eqres_xl.inputs.buildings.reported import MISSED_FIT
from eqres_xl.inputs.particulars import cell_words, particulars
from eqres_xl.jobs.portfolio import columns as portfolio_columns
from eqres_xl.jobs.portfolio.study import Study
from eqres_xl.places.municipalities import all_municipalities, nearest_prefectures
from eqres_xl.reports.pml_levels import is_above
from eqres_xl.spec import results, sites
from eqres_xl.spec.building_warnings import FIRM_NOT_NAMED
from eqres_xl.spec.fields import Choice, Field
from eqres_xl.spec.particulars import DATE, FIRM
from eqres_xl.spec.report import Column, ResultTable
from eqres_xl.spec.text import Text, Words

TITLE = Text("PML by region", "PML 一覧（地域別）")
# The usual eight regions, each with the JIS X 0401 code of its last prefecture.
_REGIONS = {
    Choice("hokkaido", Text("Hokkaido", "北海道")): 1,
    Choice("tohoku", Text("Tohoku", "東北")): 7,
    Choice("kanto", Text("Kanto", "関東")): 14,
    Choice("chubu", Text("Chubu", "中部")): 23,
    Choice("kinki", Text("Kinki", "近畿")): 30,
    Choice("chugoku", Text("Chugoku", "中国")): 35,
    Choice("shikoku", Text("Shikoku", "四国")): 39,
    Choice("kyushu", Text("Kyushu, Okinawa", "九州・沖縄")): 47,
}
_ELSEWHERE = Choice("elsewhere", Text("Elsewhere", "その他"))
REGION = Field(
    "region",
    Text("Region", "地域"),
    "choice",
    help=Text(
        "By the address, or else by the municipality nearest to the position.",
        "所在地、それがなければ緯度経度に最も近い市区町村によります。",
    ),
    choices=(*_REGIONS, _ELSEWHERE),
)
LINE = Field(
    "line",
    Text("Line", "区分"),
    "choice",
    help=Text("What the row stands for.", "その行が表すもの。"),
    choices=(
        Choice("property", Text("Property", "物件")),
        Choice("subtotal", Text("Subtotal", "小計")),
        Choice("sum", Text("Sum of the properties", "単純合計")),
        Choice("portfolio", Text("Portfolio PML", "ポートフォリオPML")),
    ),
)
PML = replace(results.PML, help=Text("By the report's definition.", "報告書の PMLの定義によります。"))
COVER_NEEDED = results.money(
    "cover_needed",
    Text("Cover needed", "基準超過額"),
    Text(
        "The PML less the threshold's share of the cost: the payment that would bring it down to the "
        "threshold.",
        "PML − 再調達価格 × 基準値。PML を基準値まで下げるのに必要な保険金の額。",
    ),
)
ASSESSOR = Field(
    "assessor",
    Text("Assessor", "評価者"),
    "text",
    help=Text(
        "The firm that reported this very figure, or else the one that issues this report.",
        "その値を報告した評価会社。それ以外は、この報告書の作成会社。",
    ),
)
AS_OF = Field("as_of", Text("As of", "基準日"), "text", help=portfolio_columns.AS_OF.help)
_NOTE = Text(
    "Subtotals are plain sums, which count no diversification. Cover needed is the part of the PML above "
    "{threshold:.10g}% of the cost.",
    "小計は単純合計で、分散効果を含みません。"
    "基準超過額は、PML のうち再調達価格の {threshold:.10g}% を超える部分（付保の必要額）です。",
)


class _Line(NamedTuple):
    kind: str
    cost: float
    pml: float
    cover_needed: float
    region: str = ""
    id: str = ""
    name: str = ""
    assessor: Words = ""


def disclosure(study: Study) -> ResultTable:
    """Return the table of each property's PML by region, with subtotals and the portfolio's PML."""
    threshold = study.request.options["pml_threshold"]
    lines = _lines(study, threshold)
    columns: dict[Field, Column] = {
        LINE: [line.kind for line in lines],
        REGION: [line.region for line in lines],
        sites.ID: [line.id for line in lines],
        sites.NAME: [line.name for line in lines],
        results.TOTAL_COST: np.array([line.cost for line in lines]),
        PML: np.array([line.pml for line in lines]),
        results.PML_RATIO: np.array([line.pml / line.cost for line in lines]),
        COVER_NEEDED: np.array([line.cover_needed for line in lines]),
        ASSESSOR: [line.assessor for line in lines],
        AS_OF: [_date(study)] * len(lines),
        results.PML_DEFINITION: [study.definition] * len(lines),
    }
    return ResultTable("disclosure", TITLE, columns, _NOTE.format(threshold=100 * threshold))


def _lines(study: Study, threshold: float) -> list[_Line]:
    table = study.inputs.buildings.table
    cost = study.portfolio.inventory.total_cost
    pml = study.own_pmls
    cover = _cover_needed(pml, cost, threshold)
    regions = np.array(_regions(study))
    assessors = _assessors(study)
    lines = []
    for region in REGION.choices:
        rows = np.flatnonzero(regions == region.key)
        for row in rows:
            names = (table.ids[row], table["name"][row], assessors[row])
            lines.append(_Line("property", cost[row], pml[row], cover[row], region.key, *names))
        if len(rows):
            lines.append(_Line("subtotal", cost[rows].sum(), pml[rows].sum(), cover[rows].sum(), region.key))
    lines.append(_Line("sum", cost.sum(), pml.sum(), cover.sum()))

    portfolio_pml = study.portfolio_pml.value
    portfolio_cover = _cover_needed(np.array([portfolio_pml]), cost.sum(keepdims=True), threshold)[0]
    lines.append(_Line("portfolio", cost.sum(), portfolio_pml, portfolio_cover, assessor=_issuer(study)))
    return lines


def _cover_needed(pml: Floats, cost: Floats, threshold: float) -> Floats:
    """Return the part of each PML, in million yen, that lies above the threshold's share of the cost."""
    excess = np.where(is_above(pml / cost, threshold), pml - threshold * cost, 0.0)
    return np.asarray(np.maximum(excess, 0.0))


def _date(study: Study) -> Words:
    cell = study.request.options[portfolio_columns.AS_OF.key]
    if cell is None:
        return particulars(study.request).get(DATE, "")
    return cell_words(cell, may_be_date=True)


def _issuer(study: Study) -> Words:
    return particulars(study.request).get(FIRM, f"EQRES-XL {__version__}")


def _assessors(study: Study) -> list[Words]:
    """Return the firm to name beside each building's PML.

    Another firm is named only beside the figure that it reported, by the definition that it used.
    """
    buildings = study.inputs.buildings
    reported = buildings.table["reported_pml_ratio"]
    ratio = study.own_pmls / study.portfolio.inventory.total_cost
    is_as_reported: Mask = buildings.fit.definition == study.definition
    is_as_reported &= np.abs(ratio - reported) <= MISSED_FIT * reported
    assessors = [_issuer(study)] * len(ratio)
    for row in np.flatnonzero(is_as_reported):
        assessors[row] = buildings.table["reported_by"][row] or FIRM_NOT_NAMED
    return assessors


def _regions(study: Study) -> list[str]:
    """Return the key of each building's region, by its address or else by the nearest municipality."""
    region_of = {}
    for place in all_municipalities():
        if place.prefecture not in region_of:
            code = int(place.code[:2])
            region_of[place.prefecture] = next(
                region.key for region, last in _REGIONS.items() if code <= last
            )
    places = study.inputs.places
    prefectures = nearest_prefectures(places.lat, places.lon)
    for row, municipality in enumerate(places.municipality):
        if municipality:
            prefectures[row] = municipality.prefecture
    return [region_of.get(prefecture, _ELSEWHERE.key) for prefecture in prefectures]
