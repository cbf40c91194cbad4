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
from eqres_xl.spec import buildings as b
from eqres_xl.spec import results as r
from eqres_xl.spec.columns import COLUMNS
from eqres_xl.spec.fields import Field
from eqres_xl.spec.pages import Document
from eqres_xl.spec.report import Column, Report, ResultTable
from eqres_xl.spec.text import Text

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
    "論文モデルでは、PML（厳密）と確率的損失はイベントツリーの分岐ごとに階段状に変わるため、"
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
    # With chosen columns, nothing else is computed unless its table is asked for by name.
    whole = not request.options.get(COLUMNS.key)

    def further_tables() -> list[ResultTable]:
        return [*_retrofit_table(inputs, main), *_target_table(inputs, main), *_storey_table(inputs)]

    def details() -> list[ResultTable]:
        tables = [] if whole else further_tables()
        tables += [*detail_tables(inputs), *inputs.places.details(), *finding_tables(main)]
        return [*tables, *earthquake_tables(inputs)]

    report = Report(
        Text("Earthquake risk of buildings", "建物の地震リスク評価"),
        [main, *further_tables()] if whole else [main],
        lambda: _json(main, inputs.input_warnings),
        details,
        lambda: figures(inputs, main),
        _notes(inputs, main, whole=whole),
    )
    report.headline = lambda: headline(report, inputs.rule.confidence, request.options["pml_threshold"])
    report.chapters = lambda: _chapters(request, inputs, report)
    return report


def _chapters(request: Request, inputs: Inputs, report: Report) -> Iterable[Document]:
    from eqres_xl.jobs.assess.chapter import chapters

    return chapters(request, inputs, report)


def _notes(inputs: Inputs, main: ResultTable, *, whole: bool) -> list[Text]:
    meaning = r.PML_MEANINGS[inputs.definition].format(p=100 * inputs.rule.confidence)
    notes = [_DEFINITIONS.format(pml=meaning)]
    models = inputs.buildings.models
    notes += [r.MODEL_LEVELS[model.key] for model in models.rows if model.key in r.MODEL_LEVELS]
    if len(main) <= SIDE_BY_SIDE and models.parts_apart.any():
        notes.append(_STEPS)
    by_law = inputs.hazard_source == "aij"
    if whole and by_law.any():
        notes.append(_AIJ_EXTENDED.format(share=np.asarray(main["ael_extension_share"])[by_law].max()))
    if len(main) > MAX_DETAILED:
        notes.append(_FIRST_ONLY.format(n=MAX_DETAILED))
    return notes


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
    if rows.sum() <= SIDE_BY_SIDE:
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
