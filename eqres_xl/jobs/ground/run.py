"""From boring logs to their report."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from eqres_xl.inputs.borings import columns, tables, wording
from eqres_xl.inputs.borings.declaration import JOB
from eqres_xl.inputs.borings.figures import soil_column
from eqres_xl.inputs.borings.readers.files import load_logs
from eqres_xl.inputs.borings.study import Study, study_log
from eqres_xl.jobs.ground.pages import MAX_DETAILED, pages
from eqres_xl.reports.summary import some_of
from eqres_xl.running.job import Request
from eqres_xl.spec.figures import Figure
from eqres_xl.spec.ground import NOT_IN_PML
from eqres_xl.spec.report import Report, ResultTable
from eqres_xl.spec.text import BLANK, Text

_TOO_MANY_PGAS = Text("Give at most {n} accelerations.", "加速度は {n} 個以内で指定してください。")
_UNASSESSED = Text(
    "With no N values or no water level, liquefaction is not assessed for {ids}. A blank PL does not mean "
    "safe ground.",
    "{ids} は、N値または地下水位がないため液状化を判定していません。"
    "PL値の空欄は、安全という意味ではありません。",
)


def run(request: Request) -> Report:
    """Compute each log's AVS30, ground period and liquefaction."""
    options = request.options
    pgas = sorted(set(options["pga"]))
    if len(pgas) > columns.MAX_PGAS:
        request.findings.error(_TOO_MANY_PGAS.format(n=columns.MAX_PGAS), request.place("pga"))
    logs = load_logs(request.sources["logs"], request)
    studies = [study_log(log, request.constants, pgas, options["vs_method"]) for log in logs]
    main = tables.logs_table(studies, request.constants)
    alerts = _alerts(studies)
    report = Report(
        JOB.title,
        [main, tables.liquefaction_table(studies)],
        json=lambda: _json_document(main, studies),
        details=lambda: tables.detail_tables(studies),
        figures=lambda: _figures(studies),
        notes=[NOT_IN_PML],
        alerts=alerts,
        warnings=list(alerts),
    )
    report.pages = lambda: pages(report, studies, request)
    return report


def _alerts(studies: Sequence[Study]) -> list[Text]:
    """Say which logs could not be assessed, before anyone takes a blank PL for safe ground."""
    unassessed = [study for study in studies if study.status in wording.REMEDIES]
    if not unassessed:
        return []
    if len(studies) == 1:
        return [wording.REMEDIES[studies[0].status]]
    return [_UNASSESSED.format(ids=some_of([study.log.label for study in unassessed]))]


def _figures(studies: Sequence[Study]) -> list[Figure]:
    if len(studies) == 1:
        return [soil_column(study) for study in studies if study.log.length]
    numbered = enumerate(studies[:MAX_DETAILED], 1)
    return [soil_column(study, f"soil_column_{n}") for n, study in numbered if study.log.length]


def _json_document(main: ResultTable, studies: Sequence[Study]) -> list[dict[str, Any]]:
    records = main.records()
    for record, study in zip(records, studies, strict=True):
        record["liquefaction"] = ResultTable("", BLANK, tables.liquefaction_columns(study)).records()
    return records
