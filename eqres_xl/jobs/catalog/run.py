"""Reads the inputs, selects the earthquakes, fits the lines and reports."""

from __future__ import annotations

import re
from dataclasses import replace

from eqres_xl.hazard.ground_motion import Model
from eqres_xl.inputs.earthquakes.models import choose_model, describe_model, load_equations
from eqres_xl.inputs.sites.places import point_of
from eqres_xl.jobs.catalog import JOB, tables, warning_rules
from eqres_xl.jobs.catalog.columns import FAULTS
from eqres_xl.jobs.catalog.estimates import Analysis, analyse
from eqres_xl.jobs.catalog.figures import figures
from eqres_xl.jobs.catalog.options import DEFAULT_MODELS
from eqres_xl.jobs.catalog.readers.files import load_catalog, load_faults, load_map_lines
from eqres_xl.jobs.catalog.selection import select
from eqres_xl.running.job import Request
from eqres_xl.spec.figures import MapLines
from eqres_xl.spec.pages import Document
from eqres_xl.spec.report import Report
from eqres_xl.spec.text import Text

_BACKWARDS = Text(
    "The last year, {until:.0f}, is before the first, {since:.0f}.",
    "終了年（{until:.0f}）が開始年（{since:.0f}）より前になっています。",
)
_NOT_A_CONVERSION = Text(
    "Give two numbers A,B for A × M + B, with A above 0.",
    "A × M + B の A（正の値）と B を、2つの数値で指定してください。",
)


def run(request: Request) -> Report:
    options, findings = request.options, request.findings
    site = point_of(request, options["site"], request.place("site"))
    _check_options(request)
    models, lines = _models(request), _map_lines(request)
    source = load_catalog(request.sources["catalog"], findings, options["magnitude_column"])
    analysis = analyse(select(source, site, request), models, request)
    if analysis.spectral:
        request.constants.cite(describe_model(replace(analysis.spectral[0].model, name="kanno-sa")))
    for warning in warning_rules.warnings(analysis, request):
        findings.warn(warning)
    report = Report(
        JOB.title,
        tables.main_tables(analysis, at_surface=bool(options["avs30"])),
        lambda: {**tables.document(analysis), "warnings": findings.warnings},
        lambda: tables.detail_tables(analysis),
        lambda: figures(analysis, lines),
        warning_rules.notes(analysis),
    )
    report.chapters = lambda: _documents(request, analysis, report)
    return report


def _documents(request: Request, analysis: Analysis, report: Report) -> list[Document]:
    from eqres_xl.jobs.catalog.document import document

    return [document(request, analysis, report)]


def _check_options(request: Request) -> None:
    since, until, conversion = (request.options[key] for key in ("since", "until", "magnitude_conversion"))
    if since is not None and until is not None and until < since:
        request.findings.error(_BACKWARDS.format(since=since, until=until), request.place("until"))
    if conversion and (len(conversion) != 2 or conversion[0] <= 0):
        request.findings.error(_NOT_A_CONVERSION, request.place("magnitude_conversion"))


def _models(request: Request) -> list[Model]:
    findings, asked = request.findings, request.options["model"] or ""
    own = load_equations(request.sources.get("equations"), findings)
    names = (
        [asked] if asked in own else [name.strip() for name in re.split(r"[,，、;]", asked) if name.strip()]
    )
    models = (
        choose_model(name, own, request.constants, findings, request.place("model"))
        for name in names or own or DEFAULT_MODELS
    )
    return list({model.name: model for model in models if model}.values())


def _map_lines(request: Request) -> list[MapLines]:
    lines = []
    if (path := request.sources.get("map_lines")) is not None:
        lines.append(
            MapLines(Text("Map lines", "地図データ"), *load_map_lines(path, request.findings), "coast")
        )
    if (faults := request.sources.get("faults")) is not None:
        lines.append(MapLines(FAULTS.title, *load_faults(faults, request.findings), "fault"))
    return lines
