"""The building assessment, from request to report."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np

from eqres_xl.building.losses import FACTOR, PML_METHODS
from eqres_xl.building.marks import Marks
from eqres_xl.compute import Floats, Mask
from eqres_xl.jobs.assess import metrics
from eqres_xl.jobs.assess.details import MAX_DETAILED, detail_tables
from eqres_xl.jobs.assess.earthquakes import earthquake_tables
from eqres_xl.jobs.assess.figures import figures
from eqres_xl.jobs.assess.headline import headline
from eqres_xl.jobs.assess.inputs import Inputs, load_inputs
from eqres_xl.jobs.buildings.columns import column, compact, repeated
from eqres_xl.jobs.buildings.described import described_columns
from eqres_xl.jobs.buildings.storey_table import storey_results
from eqres_xl.jobs.job import Request
from eqres_xl.jobs.site_findings import finding_columns, finding_tables
from eqres_xl.spec import buildings as b
from eqres_xl.spec import results as r
from eqres_xl.spec import sites
from eqres_xl.spec.building_constants import PML_FACTOR
from eqres_xl.spec.fields import Field
from eqres_xl.spec.graded_columns import OWNERSHIP
from eqres_xl.spec.japan import JAPAN_MODEL
from eqres_xl.spec.report import Column, Report, ResultTable
from eqres_xl.spec.standard_columns import AT_MOTION
from eqres_xl.spec.text import Lang, Text

_SIDE_BY_SIDE = 4
_FEW = (
    *(
        "id",
        "name",
        "total_cost",
        "loss_model",
        "hazard_source",
        "fragility_method",
        "return_period",
        "pgv",
        "pga",
    ),
    *("nel", "nel_ratio", "pml", "pml_ratio", "pml_definition", "pml_ratio_weak", "pml_ratio_strong"),
    *("reported_pml_ratio", "reported_by", "reported_pml_definition", "fit_factor", "unfitted_pml_ratio"),
    *("pml_method", "pml_beta", "pml_exact", "pml_by_factor"),
    *("ael", "ael_ratio", "probable_loss", "downtime_days", "annual_downtime_days", "business_loss"),
)
_MANY = (
    "id",
    "name",
    "total_cost",
    "loss_model",
    "return_period",
    "pgv",
    "pga",
    "nel",
    "pml",
    "pml_ratio",
    "ael",
    "downtime_days",
)
_AT_MOTION_ONLY = ("pml_method", "pml_beta", "pml_exact", "pml_by_factor")
_RETROFIT = (
    *("id", "nel", "retrofit_nel", "pml", "retrofit_pml", "pml_reduction", "pml_ratio", "retrofit_pml_ratio"),
    *("ael", "retrofit_ael", "ael_reduction", "downtime_days", "retrofit_downtime_days"),
    *("retrofit_benefit", "benefit_cost_ratio"),
)
_DEFINITIONS = Text(
    "NEL is the mean physical loss at the stated motion. PML is {pml}. AEL is the mean physical loss in a "
    "year, over all motions.",
    "NEL は表記の揺れでの物的損失の平均、PML は{pml}、"
    "AEL はすべての揺れを考えた1年あたりの物的損失の期待値です。",
)
_STEPS = Text(
    "In the paper's model the exact PML and the probable loss move in steps, from one branch of the event "
    "tree to the next, so they can be below NEL or zero.",
    "論文モデルでは、PML（厳密）と確率的損失 PL はイベントツリーの分岐ごとに階段状に変わるため、"
    "NEL を下回ることも 0 になることもあります。",
)
_AIJ_EXTENDED = Text(
    "AEL takes the AIJ law beyond the 20 to 500 years that it is meant for. "
    "Up to {share:.0%} of it comes from "
    "there.",
    "AEL は、荷重指針の式を適用範囲（再現期間20〜500年）の外まで延長して求めています。"
    "範囲外の寄与は最大 {share:.0%} です。",
)
_FIRST_ONLY = Text(
    "Event trees, damage states and risk curves are given for the first {n} buildings. For another, assess "
    "it in a shorter table.",
    "イベントツリー・被害状態・リスクカーブは最初の {n} 棟について示します。"
    "ほかの建物は、表を分けて評価してください。",
)


def run(request: Request) -> Report:
    inputs = load_inputs(request)
    main = main_table(inputs, request)
    meaning = r.PML_MEANINGS[inputs.definition].format(p=100 * inputs.rule.confidence)
    notes = [_DEFINITIONS.format(pml=meaning)]
    notes += [
        r.MODEL_LEVELS[model.key] for model in inputs.buildings.models.rows if model.key in r.MODEL_LEVELS
    ]
    if len(main) <= _SIDE_BY_SIDE and inputs.buildings.models.parts_apart.any():
        notes.append(_STEPS)
    if (by_law := inputs.hazard_source == "aij").any():
        notes.append(_AIJ_EXTENDED.format(share=np.asarray(main["ael_extension_share"])[by_law].max()))
    notes += [_FIRST_ONLY.format(n=MAX_DETAILED)] if len(main) > MAX_DETAILED else []
    report = Report(
        Text("Earthquake risk of buildings", "建物の地震リスク評価"),
        [main, *_retrofit_table(inputs, main), *_target_table(inputs, main), *_storey_table(inputs)],
        lambda: _json(main, inputs.input_warnings),
        lambda: [
            *detail_tables(inputs),
            *inputs.places.details(),
            *finding_tables(main),
            *earthquake_tables(inputs, request),
        ],
        lambda: figures(inputs, main),
        notes,
        workbooks=lambda lang: _report_workbooks(request, inputs, lang),
    )
    report.headline = lambda: headline(report, inputs.rule.confidence)
    return report


def _report_workbooks(request: Request, inputs: Inputs, lang: Lang) -> list[bytes]:
    from eqres_xl.jobs.assess.workbook.report.printed import report_workbooks

    return report_workbooks(request, inputs, lang)


def main_table(inputs: Inputs, request: Request) -> ResultTable:
    """Users' formulas refer to these columns by position, so new ones go at the end."""
    buildings, table = inputs.buildings, inputs.table
    present = metrics.present_metrics(inputs, request)
    target = metrics.target_metrics(buildings, inputs.basis, request)
    retrofit = metrics.retrofit_metrics(inputs, present, request)
    assumed = _assumed(inputs, request)  # before the last columns, which then reuse its working memory
    certainty = metrics.certainty_metrics(inputs)
    total = buildings.inventory.total_cost
    in_pga, few = buildings.measure == "pga", len(table) <= _SIDE_BY_SIDE
    columns: dict[Field, Any] = {
        sites.ID: table.ids,
        sites.NAME: column(table, "name"),
        r.TOTAL_COST: total,
        r.PGV: _only(~in_pga, inputs.motion),
        **present,
        **target,
        **retrofit,
        r.PGA: _only(in_pga, inputs.motion),
        b.RETURN_PERIOD: _only(inputs.has_hazard, column(table, "return_period")),
        b.SCENARIO_PGV: column(table, "scenario_pgv"),
        sites.AMPLIFICATION: buildings.amplification,
        b.CONSTRUCTION_DAYS: buildings.inventory.construction_days,
        b.PML_METHOD: compact(np.array(PML_METHODS, dtype=object)[inputs.rule.method]),
        r.HAZARD_SOURCE: inputs.hazard_source,
        r.FRAGILITY_METHOD: buildings.method,
        r.ASSUMED: assumed,
        sites.WARNINGS: buildings.warnings,
        r.LOSS_MODEL: buildings.loss_model,
        sites.LAT: inputs.places.lat,
        sites.LON: inputs.places.lon,
        **inputs.places.columns(),
        OWNERSHIP: buildings.facts.ownership,
        r.PROBABLE_LOSS_RATIO: present[r.PROBABLE_LOSS] / total,
        **certainty,
        r.PML_DEFINITION: repeated(inputs.definition, len(table)),
        r.LOSS_PGV: _only(~in_pga, inputs.loss_motion),
        **described_columns(buildings),
        **finding_columns(inputs.places),
    }
    columns = metrics.in_known_terms(columns, buildings)
    summary: Sequence[str] = _FEW if few else _MANY
    if not buildings.inventory.daily_loss.any():
        summary = [key for key in summary if key != "business_loss"]
    if inputs.definition != AT_MOTION:  # one document never mixes the definitions
        summary = [key for key in summary if key not in _AT_MOTION_ONLY]
    if table.given("scenario_pgv").all():
        summary = [key for key in summary if key != "return_period"]
    title = Text("Results", "評価結果")
    return ResultTable(
        "buildings", title, columns, summary=tuple(summary), layout="record" if few else "rows"
    )


def _only(rows: Mask, values: Floats) -> Floats:
    """Blank in the other rows."""
    if rows.all():
        return values
    return np.where(rows, values, np.nan) if rows.any() else repeated(np.nan, len(values))


def _assumed(inputs: Inputs, request: Request) -> list[list[str]]:
    keys: Marks[str] = Marks(len(inputs.table))
    keys.add(inputs.hazard_source == "japan", JAPAN_MODEL.key)
    for constant, rows in inputs.buildings.used.masks.items():
        if request.constants.describe(constant).status in ("assumed", "inferred", "calibrated"):
            # Every result shows the PML by factor, but only one that chose it rests on the factor.
            keys.add(
                rows & (inputs.rule.method == FACTOR) if constant is PML_FACTOR else rows,
                constant.key,
            )
    return keys.by_row()


def _part(main: ResultTable, keys: Sequence[str], rows: Any) -> dict[Field, Column]:
    fields = {field.key: field for field in main.columns}
    return {fields[key]: np.asarray(main[key])[rows] for key in keys}


def _retrofit_table(inputs: Inputs, main: ResultTable) -> list[ResultTable]:
    rows = inputs.buildings.has_retrofit
    if not rows.any():
        return []
    columns = {**_part(main, _RETROFIT[:-2], rows), b.RETROFIT_COST: inputs.buildings.retrofit_cost[rows]}
    columns |= _part(main, _RETROFIT[-2:], rows)
    title = Text("Retrofit", "耐震補強の効果")
    if rows.sum() <= _SIDE_BY_SIDE:
        return [ResultTable("retrofit", title, columns, layout="record")]
    summary = ("id", "pml", "retrofit_pml", "ael", "retrofit_ael", "retrofit_cost", "benefit_cost_ratio")
    return [ResultTable("retrofit", title, columns, summary=summary)]


def _target_table(inputs: Inputs, main: ResultTable) -> list[ResultTable]:
    rows, table = inputs.table.given("target_pml_ratio"), inputs.table
    if not rows.any():
        return []
    columns = {
        **_part(main, ("id", "pml_ratio"), rows),
        b.TARGET_PML_RATIO: table["target_pml_ratio"][rows],
        b.IS_VALUE: table["is_value"][rows],
        **_part(main, ("required_is", "lowest_pml_ratio"), rows),
    }
    return [ResultTable("required_is", Text("Required Is", "必要Is値"), columns)]


def _storey_table(inputs: Inputs) -> list[ResultTable]:
    storeys = inputs.buildings.storeys
    return [storey_results(storeys, inputs.table)] if storeys and len(storeys.table) else []


def _json(main: ResultTable, input_warnings: list[Text]) -> list[dict[str, Any]]:
    """The list has no other place for warnings about the files, so each building carries them."""
    records = main.records()
    if input_warnings:
        for record in records:
            record["warnings"] = [*input_warnings, *record["warnings"]]
    return records
