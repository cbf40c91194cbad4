"""Fragility curves from response analysis."""

from __future__ import annotations

from typing import Any

from eqres_xl.jobs.response import JOB, figures, tables, warning_rules
from eqres_xl.jobs.response.constants import INTERVAL_CONFIDENCE
from eqres_xl.jobs.response.frame_types import FRAME_TYPES, frame_type_of
from eqres_xl.jobs.response.options import FRAME_PGV_RANGE, RUNS
from eqres_xl.jobs.response.study import Study, make_study, unused_options
from eqres_xl.running.job import Request
from eqres_xl.spec.buildings import BUILDINGS
from eqres_xl.spec.errors import Findings
from eqres_xl.spec.graded_columns import EQRES, STANDARD
from eqres_xl.spec.report import Report, ResultTable
from eqres_xl.spec.standard_columns import OLD_CODE
from eqres_xl.tables.reader import read_table


def run(request: Request) -> Report:
    """Run the motions and fit the curves. With a buildings table, compare its losses with theirs."""
    given = None
    if "buildings" in request.sources:
        from eqres_xl.jobs.response import comparison

        given = comparison.assess_as_given(request)  # first, so that its errors do not wait for the analysis
    loss_model = _loss_model(request, given)
    _follow_frame_type(request, loss_model, given)
    study = make_study(request, loss_model)
    for warning in warning_rules.warnings(study):
        request.findings.warn(warning)
    curves = tables.curves_table(study)
    states = tables.states_table(study)
    main_tables = [curves, states, tables.modes_table(study.model)]
    compared = None
    if given and len(curves):
        compared = comparison.compare(request, given, curves)
        main_tables.append(compared)
    unused = unused_options(request, has_records=study.suite is None)
    blank_settings = [(field, None) for field in JOB.options if field.key in unused and field is not RUNS]
    return Report(
        JOB.title,
        main_tables,
        json=lambda: _json_document(study, states, compared, request),
        details=lambda: [
            tables.springs_table(study.model),
            tables.runs_table(study),
            tables.drifts_table(study),
        ],
        figures=lambda: figures.charts(study),
        notes=warning_rules.notes(
            study, request.constants[INTERVAL_CONFIDENCE], request.options["added_log_std"]
        ),
        settings=[(RUNS, len(study.runs.pgv)), *blank_settings],
    )


def _loss_model(request: Request, given: ResultTable | None) -> str:
    """Return the loss model that the buildings share, or that the option names. Otherwise it is eqres."""
    if not given:
        return request.options["loss_model"] or EQRES
    models = set(given["loss_model"])
    return models.pop() if len(models) == 1 else EQRES


def _follow_frame_type(request: Request, loss_model: str, given: ResultTable | None) -> None:
    """Fill in the type of frame, and the options that follow from it unless the user gave them."""
    options = dict(request.options)
    limits_assumed = "limits" not in request.sources
    if not options["frame_type"] and loss_model == STANDARD and limits_assumed:
        options["frame_type"] = _likely_frame_type(request, given)
    if not options["frame_type"]:
        return
    if "hysteresis" not in request.places:
        options["hysteresis"] = FRAME_TYPES[options["frame_type"]].hysteresis
    if "pgv_range" not in request.places and limits_assumed:
        options["pgv_range"] = FRAME_PGV_RANGE
    request.options = options


def _likely_frame_type(request: Request, given: ResultTable | None) -> str:
    """Infer the type of frame from the first of the assessed buildings, or else from the hysteresis."""
    if given:
        structure = read_table(request.sources["buildings"], BUILDINGS, Findings())["structure"][0]
        frame_type = frame_type_of(structure, old_code=given["seismic_code"][0] == OLD_CODE)
        if frame_type:
            return frame_type
    return "steel_frame" if request.options["hysteresis"] == "kinematic" else "rc_frame"


def _json_document(
    study: Study, states: ResultTable, compared: ResultTable | None, request: Request
) -> dict[str, Any]:
    return {
        "periods": study.model.periods,
        "states": states.records(),
        "runs": len(study.runs.pgv),
        "collapsed": int(study.runs.collapsed.sum()),
        "not_converged": int((~study.runs.converged).sum()),
        "comparison": compared.records() if compared else [],
        "warnings": request.findings.warnings,
    }
