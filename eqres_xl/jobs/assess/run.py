"""The building assessment, from request to report."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np

from eqres_xl.inputs.assessment.load import Inputs, load_inputs
from eqres_xl.inputs.assessment.results import SIDE_BY_SIDE, main_table
from eqres_xl.inputs.buildings.storey_table import storey_results
from eqres_xl.inputs.sites.findings import finding_tables
from eqres_xl.jobs.assess.details import MAX_DETAILED, detail_tables
from eqres_xl.jobs.assess.earthquakes import earthquake_tables
from eqres_xl.jobs.assess.figures import figures
from eqres_xl.jobs.assess.headline import headline
from eqres_xl.running.job import Request
from eqres_xl.spec import buildings, results
from eqres_xl.spec.columns import COLUMNS
from eqres_xl.spec.fields import Field
from eqres_xl.spec.pages import Document
from eqres_xl.spec.report import Column, Report, ResultTable
from eqres_xl.spec.text import Text

_RETROFIT_KEYS = (
    *("id", "nel", "retrofit_nel", "pml", "retrofit_pml", "pml_reduction", "pml_ratio", "retrofit_pml_ratio"),
    *("ael", "retrofit_ael", "ael_reduction", "downtime_days", "retrofit_downtime_days"),
)
_BENEFIT_KEYS = ("retrofit_benefit", "benefit_cost_ratio")
_DEFINITIONS = Text(
    "NEL is the mean physical loss at the stated motion. PML is {pml}. AEL is the mean physical loss in a "
    "year, over all motions.",
    "NEL は表記の揺れでの物的損失の平均、PML は{pml}、"
    "AEL はすべての揺れを考えた1年あたりの物的損失の期待値です。",
)
_STEPS = Text(
    "In the paper's model the exact PML and the probable loss move in steps, from one branch of the event "
    "tree to the next, so they can be below NEL or zero.",
    "論文モデルでは、PML（厳密）と確率的損失はイベントツリーの分岐ごとに階段状に変わるため、"
    "NEL を下回ることも 0 になることもあります。",
)
_AIJ_EXTENDED = Text(
    "AEL takes the AIJ law beyond the 20 to 500 years that it is meant for. "
    "Up to {share:.0%} of it comes from there.",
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
    """Assess each building on its own hazard. Details, figures and pages wait until they are asked for."""
    inputs = load_inputs(request)
    main = main_table(inputs, request)
    # With chosen columns, nothing else is computed unless its table is asked for by name.
    all_columns = not request.options.get(COLUMNS.key)
    tables = [main]
    if all_columns:
        tables += _further_tables(inputs, main)

    def details() -> list[ResultTable]:
        further = [] if all_columns else _further_tables(inputs, main)
        return [
            *further,
            *detail_tables(inputs),
            *inputs.places.details(),
            *finding_tables(main),
            *earthquake_tables(inputs),
        ]

    report = Report(
        Text("Earthquake risk of buildings", "建物の地震リスク評価"),
        tables,
        lambda: _json(main, inputs.input_warnings),
        details,
        lambda: figures(inputs, main),
        _notes(inputs, main, all_columns=all_columns),
    )
    report.headline = lambda: headline(report, inputs.rule.confidence, request.options["pml_threshold"])
    report.chapters = lambda: _chapters(request, inputs, report)
    return report


def _chapters(request: Request, inputs: Inputs, report: Report) -> Iterable[Document]:
    from eqres_xl.jobs.assess.chapter import chapters

    return chapters(request, inputs, report)


def _notes(inputs: Inputs, main: ResultTable, *, all_columns: bool) -> list[Text]:
    meaning = results.PML_MEANINGS[inputs.definition].format(p=100 * inputs.rule.confidence)
    notes = [_DEFINITIONS.format(pml=meaning)]
    models = inputs.buildings.models
    notes += [results.MODEL_LEVELS[model.key] for model in models.rows if model.key in results.MODEL_LEVELS]
    if len(main) <= SIDE_BY_SIDE and models.parts_apart.any():
        notes.append(_STEPS)
    by_law = inputs.hazard_source == "aij"
    if all_columns and by_law.any():
        notes.append(_AIJ_EXTENDED.format(share=np.asarray(main["ael_extension_share"])[by_law].max()))
    if len(main) > MAX_DETAILED:
        notes.append(_FIRST_ONLY.format(n=MAX_DETAILED))
    return notes


def _further_tables(inputs: Inputs, main: ResultTable) -> list[ResultTable]:
    """Return those of the tables of retrofits, required Is values and storeys that have any rows."""
    return [*_retrofit_table(inputs, main), *_target_table(inputs, main), *_storey_table(inputs)]


def _select_columns(main: ResultTable, keys: Sequence[str], rows: Any) -> dict[Field, Column]:
    fields = {field.key: field for field in main.columns}
    return {fields[key]: np.asarray(main[key])[rows] for key in keys}


def _retrofit_table(inputs: Inputs, main: ResultTable) -> list[ResultTable]:
    rows = inputs.buildings.has_retrofit
    if not rows.any():
        return []
    columns = {
        **_select_columns(main, _RETROFIT_KEYS, rows),
        buildings.RETROFIT_COST: inputs.buildings.retrofit_cost[rows],
        **_select_columns(main, _BENEFIT_KEYS, rows),
    }
    title = Text("Retrofit", "耐震補強の効果")
    if rows.sum() <= SIDE_BY_SIDE:
        return [ResultTable("retrofit", title, columns, layout="record")]
    summary = ("id", "pml", "retrofit_pml", "ael", "retrofit_ael", "retrofit_cost", "benefit_cost_ratio")
    return [ResultTable("retrofit", title, columns, summary=summary)]


def _target_table(inputs: Inputs, main: ResultTable) -> list[ResultTable]:
    table = inputs.table
    rows = table.given("target_pml_ratio")
    if not rows.any():
        return []
    columns = {
        **_select_columns(main, ("id", "pml_ratio"), rows),
        buildings.TARGET_PML_RATIO: table["target_pml_ratio"][rows],
        buildings.IS_VALUE: table["is_value"][rows],
        **_select_columns(main, ("required_is", "lowest_pml_ratio"), rows),
    }
    return [ResultTable("required_is", Text("Required Is", "必要Is値"), columns)]


def _storey_table(inputs: Inputs) -> list[ResultTable]:
    storeys = inputs.buildings.storeys
    if storeys is None or not len(storeys.table):
        return []
    return [storey_results(storeys, inputs.table)]


def _json(main: ResultTable, input_warnings: list[Text]) -> list[dict[str, Any]]:
    """Return a record for each building, with the warnings about the files, which have no other place."""
    records = main.records()
    if input_warnings:
        for record in records:
            record["warnings"] = [*input_warnings, *record["warnings"]]
    return records
