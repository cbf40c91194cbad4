"""Conditional hazard: read the sites, condition on the primary site's motion, and report."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np

from eqres_xl.hazard.conditional import Primary, Site, Sites
from eqres_xl.hazard.ground_motion import Model
from eqres_xl.hazard.japan import in_japan
from eqres_xl.hazard.shaking import Shaking
from eqres_xl.inputs.earthquakes.scenario_choice import Hypocentre, choose_scenarios, read_scenarios
from eqres_xl.inputs.earthquakes.sources import load_shaking, uses_japan
from eqres_xl.inputs.sites.ground import mapped_factors, surface_factors, uses_built_in
from eqres_xl.inputs.sites.places import Places, locate
from eqres_xl.jobs.bcp import columns as bcp
from eqres_xl.jobs.bcp import geojson, pages, scenario_pages, tables
from eqres_xl.jobs.bcp.buildings import (
    LossColumns,
    basis_columns,
    building_tables,
    load_described,
    loss_columns,
    place_buildings,
)
from eqres_xl.jobs.bcp.figures import figures
from eqres_xl.jobs.bcp.given import WAYS, chosen_ways, condition_on, stated_pgv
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


def run(request: Request) -> Report:
    source = request.sources.get("sites")
    sites = (
        None
        if source is None
        else locate(request, read_table(source, bcp.SITES, request.findings), together=True)
    )
    asked = read_scenarios(request)
    if asked and sites is None:
        raise request.findings.fail(_NO_SITES, request.place("scenario"))
    if request.options["primary"]:
        return _conditional(request, sites, asked)
    if sites is None or not asked or chosen_ways(request):
        raise request.findings.fail(_NO_PRIMARY, request.place("primary"))
    return _scenarios_alone(request, sites, asked)


def _scenarios_alone(request: Request, sites: Places, asked: list[Hypocentre | str]) -> Report:
    described = load_described(sites.table, request)
    suppliers = supplier_rows(request, sites, None)
    shaking = _shaking_at(request, sites)
    surface_factors(request, sites, shaking.model)
    listed, placed = _listed(request, sites), sites.columns(spread=False)
    columns: dict[Field, Column] = {ID: listed.ids, NAME: listed.names, **placed}
    if described:
        place_buildings(described, listed.sites, shaking, request)
        columns |= basis_columns(described, len(sites))
    scenarios = choose_scenarios(request, asked, shaking, sites.lat, sites.lon)
    found = scenario_tables(request, scenarios, sites, described, suppliers)
    basis = ResultTable("site_basis", Text("The sites", "地点の条件"), columns, summary=())
    unused = [field for field in bcp.OPTIONS if field is not bcp.OUTAGE_DAYS]
    report = Report(
        scenario_pages.TITLE,
        [found.sites, found.totals, basis],
        found.sites.records,
        details=sites.details,
        figures=lambda: _scenario_maps(found),
        documents={".geojson": lambda: _collection(geojson.point_features("site", found.sites))},
        warnings=row_warnings(basis) if described else [],
        settings=[*((field, None) for field in unused), (MODEL, shaking.model.name)],
    )
    report.headline = lambda: list(scenario_pages.scenario_headline(request, found))
    report.pages = lambda: pages.scenarios_alone(request, report, found)
    return report


def _shaking_at(request: Request, sites: Places) -> Shaking:
    return load_shaking(request, None, also=(sites.lat, sites.lon), measures=("pgv",))


def _scenario_maps(found: ScenarioTables | None) -> list[Map]:
    if found is None:
        return []
    return [scenario_pages.scenario_map(found, number) for number in range(len(found.scenarios))]


def _conditional(request: Request, sites: Places | None, asked: list[Hypocentre | str]) -> Report:
    pgv, position = stated_pgv(request), locate_primary(request, sites)
    suppliers = supplier_rows(request, sites, position.row if position else None)
    grid = make_grid(request, position, wanted=sites is None) if position else None
    described = load_described(sites.table, request) if sites else None
    if len(request.options["percentiles"]) > bcp.MAX_PERCENTILES:
        request.findings.error(_MANY_PERCENTILES.format(n=bcp.MAX_PERCENTILES), request.place("percentiles"))
    points = [(position.lat, position.lon, request.place("primary"))] if position else []
    shaking = load_shaking(request, None, points=points, measures=("pgv",))
    assert position

    if sites:
        surface_factors(request, sites, shaking.model)
    site, cells, has_ground = _ground(request, position, sites, grid, shaking.model)
    primary = Primary(shaking, site)
    listed = _listed(request, sites) if sites else None
    name = listed.label(position.row) if listed and position.row is not None else ""
    study = Study(
        request, primary, name, condition_on(primary, pgv, request), listed, grid, cells, has_ground
    )

    losses = loss_columns(study, described, position.row) if described else LossColumns({}, {})
    placed = sites.columns(spread=False) if sites else {}
    main = tables.sites_table(study, losses.leading | placed | losses.last)
    places = sites or position.point
    shown = [
        main,
        *(building_tables(main, described) if described else []),
        tables.primary_table(study),
        tables.earthquakes_table(study),
        tables.sources_table(study),
        *([tables.rings_table(study, cells, grid.radius)] if grid and cells else []),
    ]
    if described and listed:
        stops = any_stops(
            request, study.summed, listed.sites, study.correlation(listed.sites), described, suppliers
        )
        columns: dict[Field, Column] = {field: [value] for field, value in stops.items()}
        shown.append(ResultTable("suppliers", bcp.SUPPLIERS.label, columns, layout="record"))
    found = None
    if asked and sites:
        scenarios = choose_scenarios(request, asked, _shaking_at(request, sites), sites.lat, sites.lon)
        found = scenario_tables(request, scenarios, sites, described, suppliers)
        shown += [found.totals, found.sites]
    report = Report(
        Text("Conditional hazard: {given}", "条件付ハザード: {given}").format(given=study.in_words),
        shown,
        main.records,
        details=lambda: [*_details(study), *(places.details() if places else [])],
        figures=lambda: [*figures(study), *_scenario_maps(found)],
        notes=[_ON_BEDROCK] if cells and not has_ground else [],
        documents={".geojson": lambda: _geojson(study, main)},
        settings=_settings(study, with_buildings=described is not None),
    )
    report.headline = lambda: [
        *pages.headline(study, report),
        *(scenario_pages.scenario_headline(request, found) if found else ()),
    ]
    report.pages = lambda: pages.pages(study, report, found)
    return report


def _ground(
    request: Request, position: Position, sites: Places | None, grid: MapGrid | None, model: Model
) -> tuple[Site, Points | None, bool]:
    """The primary site and the grid's points, each with its amplification, and whether the grid has any.

    The grid takes the built-in ground by default where the primary site is placed by its address.
    """
    lat, lon = (grid.lat, grid.lon) if grid else (np.array([position.lat]), np.array([position.lon]))
    centre, row = grid.centre if grid else 0, position.row or 0
    primary = position.point or sites
    assert primary is not None
    built_in = bool(uses_built_in(request, primary.by_address[row]))
    has_files = "amplification" in request.sources
    mapped = mapped_factors(request, lat, lon, model, built_in=built_in)
    has_ground = has_files or not np.isnan(mapped).all()
    if grid and has_files and (gaps := int(np.isnan(mapped).sum())):
        request.findings.warn(_GRID_GAPS.format(n=gaps, total=len(lat)))
    if stated := request.options["primary_amplification"]:
        mapped[centre] = primary.amplification[row] = stated
        primary.ground_source[row], primary.firm[row], primary.soft[row] = "given", np.nan, np.nan
    elif primary is sites:
        mapped[centre] = primary.amplification[row]
    elif built_in:
        mapped[centre] = surface_factors(request, primary, model)[0]
    elif np.isnan(mapped[centre]) and (has_files or (sites and (sites.amplification != 1).any())):
        request.findings.warn(_PRIMARY_ON_BEDROCK)
    mapped = np.nan_to_num(mapped, nan=1.0)
    site = Site(position.lat, position.lon, float(mapped[centre]))
    ids = [f"G{number}" for number in range(1, len(lat) + 1)]
    return site, Points(ids, [""] * len(ids), Sites(lat, lon, mapped)) if grid else None, has_ground


def _listed(request: Request, sites: Places) -> Points:
    ids = sites.table.ids
    if uses_japan(request) and len(abroad := ids[~in_japan(sites.lat, sites.lon)]):
        request.findings.warn(_ABROAD.format(n=len(abroad), ids=join(abroad[:5])))
    return Points(
        ids.tolist(), sites.table["name"].tolist(), Sites(sites.lat, sites.lon, sites.amplification)
    )


def _settings(study: Study, with_buildings: bool) -> list[tuple[Field, Any]]:
    """The options as they applied."""
    request, ways = study.request, chosen_ways(study.request)
    applied = {**request.options, **{way: None for way in WAYS if way not in ways}}
    applied["model"] = study.primary.shaking.model.name
    if study.grid:
        applied |= {"radius": study.grid.radius, "spacing": study.grid.spacing}
    if not with_buildings:
        applied["outage_days"] = None
    return [(field, applied[field.key]) for field in (*bcp.OPTIONS, MODEL)]


def _details(study: Study) -> Iterator[ResultTable]:
    if not study.listed:
        yield tables.grid_curves_table(study, study.main)
    else:
        yield tables.hazard_curve_table(study, study.listed)
        yield tables.exceedance_table(study, study.listed)
        yield tables.scenarios_table(study, study.listed)
    if study.listed and study.cells:
        yield tables.grid_table(study, study.cells)


def _geojson(study: Study, main: ResultTable) -> dict[str, Any]:
    features: list[geojson.Feature] = []
    if study.grid and study.cells:
        features += geojson.cell_features(tables.grid_table(study, study.cells), study.grid)
    if study.listed:
        features += geojson.point_features("site", main)
    features += geojson.point_features("primary", tables.primary_table(study))
    return _collection(features)


def _collection(features: Iterable[geojson.Feature]) -> dict[str, Any]:
    return {"type": "FeatureCollection", "features": list(features)}
