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
    """Estimate the motion at a site, by return period, from the earthquakes of a catalogue."""
    options = request.options
    findings = request.findings
    site = point_of(request, options["site"], request.place("site"))
    _check_options(request)
    models = _models(request)
    lines = _map_lines(request)
    source = load_catalog(request.sources["catalog"], findings, options["magnitude_column"])
    selection = select(source, site, request)
    analysis = analyse(selection, models, request)
    if analysis.spectral:
        request.constants.cite(describe_model(replace(analysis.spectral[0].model, name="kanno-sa")))
    for warning in warning_rules.warnings(analysis, request):
        findings.warn(warning)
    report = Report(
        JOB.title,
        tables.main_tables(analysis, at_surface=bool(options["avs30"])),
        json=lambda: {**tables.json_document(analysis), "warnings": findings.warnings},
        details=lambda: tables.detail_tables(analysis),
        figures=lambda: figures(analysis, lines),
        notes=warning_rules.notes(analysis),
    )
    report.chapters = lambda: _documents(request, analysis, report)
    return report


def _documents(request: Request, analysis: Analysis, report: Report) -> list[Document]:
    from eqres_xl.jobs.catalog.document import document

    return [document(request, analysis, report)]


def _check_options(request: Request) -> None:
    since = request.options["since"]
    until = request.options["until"]
    conversion = request.options["magnitude_conversion"]
    if since is not None and until is not None and until < since:
        request.findings.error(_BACKWARDS.format(since=since, until=until), request.place("until"))
    if conversion and (len(conversion) != 2 or conversion[0] <= 0):
        request.findings.error(_NOT_A_CONVERSION, request.place("magnitude_conversion"))


def _models(request: Request) -> list[Model]:
    """Return the models that the user named, or else the user's own equations, or else the defaults."""
    user_equations = load_equations(request.sources.get("equations"), request.findings)
    option = request.options["model"] or ""
    if option in user_equations:  # the name of a user's equation may hold a comma
        names = [option]
    else:
        names = [name.strip() for name in re.split(r"[,，、;]", option) if name.strip()]
    models = {}
    for name in names or user_equations or DEFAULT_MODELS:
        model = choose_model(
            name, user_equations, request.constants, request.findings, request.place("model")
        )
        if model:
            models[model.name] = model
    return list(models.values())


def _map_lines(request: Request) -> list[MapLines]:
    """Read the user's borders and faults for the map."""
    lines = []
    borders = request.sources.get("map_lines")
    if borders is not None:
        lat, lon = load_map_lines(borders, request.findings)
        lines.append(MapLines(Text("Map lines", "地図データ"), lat, lon, "coast"))
    faults = request.sources.get("faults")
    if faults is not None:
        lat, lon = load_faults(faults, request.findings)
        lines.append(MapLines(FAULTS.title, lat, lon, "fault"))
    return lines
