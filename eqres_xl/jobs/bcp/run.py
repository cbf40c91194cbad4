"""Conditional hazard: read the sites, condition on the primary site's motion, and report."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from eqres_xl.compute import Ints
from eqres_xl.hazard.conditional import Primary, Site, Sites
from eqres_xl.hazard.ground_motion import Model
from eqres_xl.hazard.japan import in_japan
from eqres_xl.hazard.shaking import Shaking
from eqres_xl.inputs.earthquakes.scenario_choice import Hypocentre, choose_scenarios, read_scenarios
from eqres_xl.inputs.earthquakes.sources import load_shaking, uses_japan
from eqres_xl.inputs.sites.ground import mapped_factors, surface_factors, uses_built_in
from eqres_xl.inputs.sites.places import Places, locate
from eqres_xl.jobs.bcp import columns as bcp_columns
from eqres_xl.jobs.bcp import geojson, pages, scenario_pages, tables
from eqres_xl.jobs.bcp.buildings import (
    LossColumns,
    SiteBuildings,
    basis_columns,
    building_tables,
    load_site_buildings,
    loss_columns,
    place_buildings,
)
from eqres_xl.jobs.bcp.figures import figures
from eqres_xl.jobs.bcp.given import MOTION_OPTIONS, condition_on, given_motion_options, stated_pgv
from eqres_xl.jobs.bcp.named_scenarios import ScenarioTables, scenario_tables
from eqres_xl.jobs.bcp.places import MapGrid, Position, locate_primary, make_grid
from eqres_xl.jobs.bcp.study import Points, Study
from eqres_xl.jobs.bcp.suppliers import any_stops, supplier_rows
from eqres_xl.reports.summary import row_warnings
from eqres_xl.running.job import Request
from eqres_xl.spec.fields import Field
from eqres_xl.spec.figures import Map
from eqres_xl.spec.report import Column, Report, ResultTable
from eqres_xl.spec.sites import ID, NAME
from eqres_xl.spec.sources import MODEL
from eqres_xl.spec.text import Text, join
from eqres_xl.tables.reader import read_table

_ON_BEDROCK = Text(
    "The grid has no site amplification; on soft ground the intensity can be a class or more higher. For a "
    "map at the surface, set the ground to japan (--ground japan), or give J-SHIS amplification files.",
    "格子点は地盤増幅を含みません。軟弱地盤では震度が1階級以上大きくなることがあります。"
    "地表のマップには、「地盤」を japan（--ground japan）にするか、J-SHIS の表層地盤ファイルを"
    "指定してください。",
)
_GRID_GAPS = Text(
    "The J-SHIS files give no amplification at {n:,} of the {total:,} grid points (water, or a mesh not "
    "supplied), so 1 is used there.",
    "格子点 {total:,} 点のうち {n:,} 点は J-SHIS のファイルに増幅率がない（水域、"
    "または未指定のメッシュ）ため、1 としました。",
)
_PRIMARY_ON_BEDROCK = Text(
    "The primary site has no amplification, so 1 is used, though other sites have their own. That overstates "
    "their motion if its ground is soft. Give the amplification at the primary site.",
    "主地点の地盤増幅率の指定がないため 1 としました。"
    "主地点が軟弱地盤なら、ほかの地点の揺れは過大になります。"
    "主地点の地盤増幅率を指定してください。",
)
_NO_PRIMARY = Text(
    "The primary site is needed. Give it and its shaking, or else only a scenario.",
    "「主地点」の指定が必要です。主地点とその揺れを指定するか、想定地震だけを指定してください。",
)
_NO_SITES = Text("A scenario needs a table of sites.", "想定地震の評価には、地点の表が必要です。")
_MANY_PERCENTILES = Text("Give at most {n} percentiles.", "パーセンタイルは {n} 個以内で指定してください。")
_ABROAD = Text(
    "{n:,} of the sites lie outside the area of the Japan model. Check their positions. "
    "The first are: {ids}.",
    "{n:,} 地点が日本モデルの範囲外にあります。位置を確認してください。該当する ID の例: {ids}。",
)


class _Inputs(NamedTuple):
    """The checked inputs of conditional hazard, beside the table of sites."""

    pgv: float | None  # at the primary site, in cm/s; None where a return period gives it
    position: Position
    suppliers: Ints  # rows of the table of sites
    grid: MapGrid | None
    site_buildings: SiteBuildings | None
    shaking: Shaking


def run(request: Request) -> Report:
    """Report the sites' motions and losses, given the primary site's motion or else in the scenarios."""
    sites = None
    if request.sources.get("sites") is not None:
        table = read_table(request.sources["sites"], bcp_columns.SITES, request.findings)
        sites = locate(request, table, together=True)
    asked_scenarios = read_scenarios(request)
    if asked_scenarios and sites is None:
        raise request.findings.fail(_NO_SITES, request.place("scenario"))
    if request.options["primary"]:
        return _conditional(request, sites, asked_scenarios)
    if sites is None or not asked_scenarios or given_motion_options(request):
        raise request.findings.fail(_NO_PRIMARY, request.place("primary"))
    return _scenarios_alone(request, sites, asked_scenarios)


def _scenarios_alone(request: Request, sites: Places, asked_scenarios: list[Hypocentre | str]) -> Report:
    """Return the report where scenarios are given and no primary site is."""
    site_buildings = load_site_buildings(sites.table, request)
    suppliers = supplier_rows(request, sites, None)
    shaking = _shaking_at(request, sites)
    surface_factors(request, sites, shaking.model)
    listed = _listed_points(request, sites)
    columns: dict[Field, Column] = {ID: listed.ids, NAME: listed.names, **sites.columns(spread=False)}
    if site_buildings:
        place_buildings(site_buildings, listed.sites, shaking, request)
        columns |= basis_columns(site_buildings, len(sites))
    scenarios = choose_scenarios(request, asked_scenarios, shaking, sites.lat, sites.lon)
    outcomes = scenario_tables(request, scenarios, sites, site_buildings, suppliers)
    basis = ResultTable("site_basis", Text("The sites", "地点の条件"), columns, summary=())
    unused = [field for field in bcp_columns.OPTIONS if field is not bcp_columns.OUTAGE_DAYS]
    report = Report(
        scenario_pages.TITLE,
        [outcomes.sites, outcomes.totals, basis],
        outcomes.sites.records,
        details=sites.details,
        figures=lambda: _scenario_maps(outcomes),
        documents={".geojson": lambda: geojson.collection(geojson.point_features("site", outcomes.sites))},
        settings=[*((field, None) for field in unused), (MODEL, shaking.model.name)],
    )
    if site_buildings:
        report.warnings = row_warnings(basis)
    report.headline = lambda: list(scenario_pages.scenario_headline(request, outcomes))
    report.pages = lambda: pages.scenarios_alone(request, report, outcomes)
    return report


def _shaking_at(request: Request, sites: Places) -> Shaking:
    return load_shaking(request, None, other_sites=(sites.lat, sites.lon), measures=("pgv",))


def _scenario_maps(outcomes: ScenarioTables | None) -> list[Map]:
    if outcomes is None:
        return []
    return [scenario_pages.scenario_map(outcomes, number) for number in range(len(outcomes.chosen))]


def _conditional(request: Request, sites: Places | None, asked_scenarios: list[Hypocentre | str]) -> Report:
    """Return the report where the primary site's motion is given."""
    inputs = _read_inputs(request, sites)
    study = _condition(request, sites, inputs)
    shown = _main_tables(study, sites, inputs)
    main = shown[0]
    outcomes = None
    if asked_scenarios and sites:
        scenarios = choose_scenarios(
            request, asked_scenarios, _shaking_at(request, sites), sites.lat, sites.lon
        )
        outcomes = scenario_tables(request, scenarios, sites, inputs.site_buildings, inputs.suppliers)
        shown += [outcomes.totals, outcomes.sites]
    report = Report(
        Text("Conditional hazard: {given}", "条件付ハザード: {given}").format(given=study.condition_in_words),
        shown,
        main.records,
        details=lambda: list(_details(study, sites or inputs.position.point)),
        figures=lambda: [*figures(study), *_scenario_maps(outcomes)],
        documents={".geojson": lambda: _geojson(study, main)},
        settings=_settings(study, with_buildings=inputs.site_buildings is not None),
    )
    if study.cells and not study.has_ground:
        report.notes = [_ON_BEDROCK]
    report.headline = lambda: list(pages.headline(study, report, outcomes))
    report.pages = lambda: pages.pages(study, report, outcomes)
    return report


def _read_inputs(request: Request, sites: Places | None) -> _Inputs:
    """Read and check the rest of the inputs. Raises InputError with all their errors at once."""
    pgv = stated_pgv(request)
    position = locate_primary(request, sites)
    suppliers = supplier_rows(request, sites, position.row if position else None)
    grid = None
    points = []
    if position:
        grid = make_grid(request, position, wanted=sites is None)
        points.append((position.lat, position.lon, request.place("primary")))
    site_buildings = load_site_buildings(sites.table, request) if sites else None
    if len(request.options["percentiles"]) > bcp_columns.MAX_PERCENTILES:
        request.findings.error(
            _MANY_PERCENTILES.format(n=bcp_columns.MAX_PERCENTILES), request.place("percentiles")
        )
    shaking = load_shaking(request, None, points=points, measures=("pgv",))
    assert position  # `load_shaking` has raised any error so far
    return _Inputs(pgv, position, suppliers, grid, site_buildings, shaking)


def _condition(request: Request, sites: Places | None, inputs: _Inputs) -> Study:
    """Give every place its ground, and condition the earthquakes on the primary site's motion."""
    position = inputs.position
    model = inputs.shaking.model
    if sites:
        surface_factors(request, sites, model)
    site, cells, has_ground = _with_ground(request, position, sites, inputs.grid, model)
    primary = Primary(inputs.shaking, site)
    listed = None
    primary_name = ""
    if sites:
        listed = _listed_points(request, sites)
        if position.row is not None:
            primary_name = listed.label(position.row)
    given = condition_on(primary, inputs.pgv, request)
    return Study(request, primary, primary_name, given, listed, inputs.grid, cells, has_ground)


def _main_tables(study: Study, sites: Places | None, inputs: _Inputs) -> list[ResultTable]:
    """Return the tables that the console may show, with that of the sites first."""
    site_buildings = inputs.site_buildings
    losses = LossColumns({}, {})
    if site_buildings:
        losses = loss_columns(study, site_buildings, inputs.position.row)
    place_columns = sites.columns(spread=False) if sites else {}
    main = tables.sites_table(study, losses.leading | place_columns | losses.last)
    shown = [main]
    if site_buildings:
        shown += building_tables(main, site_buildings)
    shown += [tables.primary_table(study), tables.earthquakes_table(study), tables.sources_table(study)]
    if study.grid and study.cells:
        shown.append(tables.rings_table(study, study.cells, study.grid.radius))
    if site_buildings and study.listed:
        positions = study.listed.sites
        rho = study.correlation(positions)
        stops = any_stops(
            study.request, study.thinned_condition, positions, rho, site_buildings, inputs.suppliers
        )
        columns: dict[Field, Column] = {field: [value] for field, value in stops.items()}
        shown.append(ResultTable("suppliers", bcp_columns.SUPPLIERS.label, columns, layout="record"))
    return shown


def _with_ground(
    request: Request, position: Position, sites: Places | None, grid: MapGrid | None, model: Model
) -> tuple[Site, Points | None, bool]:
    """Return the primary site and the grid's points with their amplification, and whether the grid has any.

    The grid takes the built-in ground by default where the primary site is placed by its address.
    """
    if grid:
        lat = grid.lat
        lon = grid.lon
        centre = grid.centre
    else:
        lat = np.array([position.lat])
        lon = np.array([position.lon])
        centre = 0
    # The primary site is a row of the table of sites, or else the only row of a table of its own.
    primary = position.point or sites
    row = position.row or 0
    assert primary is not None
    built_in = bool(uses_built_in(request, primary.by_address[row]))
    has_files = "amplification" in request.sources
    mapped = mapped_factors(request, lat, lon, model, built_in=built_in)
    has_ground = has_files or not np.isnan(mapped).all()
    gaps = int(np.isnan(mapped).sum())
    if grid and has_files and gaps:
        request.findings.warn(_GRID_GAPS.format(n=gaps, total=len(lat)))

    stated = request.options["primary_amplification"]
    if stated:
        mapped[centre] = stated
        primary.amplification[row] = stated
        primary.ground_source[row] = "given"
        primary.firm[row] = np.nan
        primary.soft[row] = np.nan
    elif primary is sites:
        mapped[centre] = primary.amplification[row]
    elif built_in:
        mapped[centre] = surface_factors(request, primary, model)[0]
    elif np.isnan(mapped[centre]) and (has_files or (sites and (sites.amplification != 1).any())):
        request.findings.warn(_PRIMARY_ON_BEDROCK)
    mapped = np.nan_to_num(mapped, nan=1.0)
    site = Site(position.lat, position.lon, float(mapped[centre]))
    cells = None
    if grid:
        ids = [f"G{number}" for number in range(1, len(lat) + 1)]
        cells = Points(ids, [""] * len(ids), Sites(lat, lon, mapped))
    return site, cells, has_ground


def _listed_points(request: Request, sites: Places) -> Points:
    """Return the table's sites as points, and warn of any that lie outside the Japan model."""
    ids = sites.table.ids
    if uses_japan(request):
        abroad = ids[~in_japan(sites.lat, sites.lon)]
        if len(abroad):
            request.findings.warn(_ABROAD.format(n=len(abroad), ids=join(abroad[:5])))
    return Points(
        ids.tolist(), sites.table["name"].tolist(), Sites(sites.lat, sites.lon, sites.amplification)
    )


def _settings(study: Study, with_buildings: bool) -> list[tuple[Field, Any]]:
    """Return the options as they applied."""
    applied = dict(study.request.options)
    for key in set(MOTION_OPTIONS) - set(given_motion_options(study.request)):
        applied[key] = None
    applied["model"] = study.primary.shaking.model.name
    if study.grid:
        applied |= {"radius": study.grid.radius, "spacing": study.grid.spacing}
    if not with_buildings:
        applied["outage_days"] = None
    return [(field, applied[field.key]) for field in (*bcp_columns.OPTIONS, MODEL)]


def _details(study: Study, places: Places | None) -> Iterator[ResultTable]:
    if not study.listed:
        yield tables.grid_curves_table(study, study.main)
    else:
        yield tables.hazard_curve_table(study, study.listed)
        yield tables.exceedance_table(study, study.listed)
        yield tables.scenarios_table(study, study.listed)
    if study.listed and study.cells:
        yield tables.grid_table(study, study.cells)
    if places:
        yield from places.details()


def _geojson(study: Study, main: ResultTable) -> dict[str, Any]:
    features: list[geojson.Feature] = []
    if study.grid and study.cells:
        features += geojson.cell_features(tables.grid_table(study, study.cells), study.grid)
    if study.listed:
        features += geojson.point_features("site", main)
    features += geojson.point_features("primary", tables.primary_table(study))
    return geojson.collection(features)
