"""Loss, downtime and outage at those sites that are described as buildings."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace
from itertools import chain
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from eqres_xl.building.inventory import Inventory
from eqres_xl.building.uncertain_motion import consequences
from eqres_xl.compute import Floats, Ints
from eqres_xl.hazard.conditional import Sites, distributions
from eqres_xl.hazard.shaking import Shaking
from eqres_xl.inputs.buildings import STOREY_TABLE_INPUT
from eqres_xl.inputs.buildings.curves import load_curves
from eqres_xl.inputs.buildings.described import described_columns, fit_columns
from eqres_xl.inputs.buildings.facts import measures
from eqres_xl.inputs.buildings.load import Buildings, build_buildings, check_buildings
from eqres_xl.inputs.buildings.reported import fit_on_shaking
from eqres_xl.inputs.buildings.storey_table import apply_storey_table
from eqres_xl.inputs.buildings.warning_rules import warn_of_motion
from eqres_xl.inputs.earthquakes.sources import uses_japan
from eqres_xl.jobs.bcp import results as bcp_results
from eqres_xl.jobs.bcp.study import Study
from eqres_xl.reports.summary import some_of, sum_known
from eqres_xl.running.job import Request
from eqres_xl.spec import results, sites
from eqres_xl.spec.buildings import RETROFIT_COST, RETROFITS
from eqres_xl.spec.component_columns import COSTS
from eqres_xl.spec.errors import InputError
from eqres_xl.spec.fields import Field
from eqres_xl.spec.report import Column, ResultTable
from eqres_xl.spec.text import Text

if TYPE_CHECKING:
    from eqres_xl.tables.reader import Table

NODES = 96  # of the quadrature over each building's motion
# A site that fills in any of these columns is taken for a building.
_DESCRIBING = (
    "is_value",
    "structure",
    "structure_curve",
    "cost_total",
    "qu_qun",
    "reported_pml_ratio",
    *(field.key for field in (*COSTS.values(), *RETROFITS.values())),
)

_IN_PGA = Text(
    "This curve is in PGA, but conditional hazard is computed in PGV. Name a curve in PGV.",
    "この曲線は最大加速度のものですが、条件付ハザードは最大速度で計算します。"
    "最大速度の曲線を指定してください。",
)
_NO_PERIOD = Text(
    "With neither costs nor a construction period, the length of a closure is unknown. "
    "Give either for downtime.",
    "再調達価格も工期も空欄のため、停止の長さは評価できません。"
    "停止日数を求めるには、どちらかを入力してください。",
)
_UNCOUNTED = Text(
    "Outage is unknown, not zero, at {n:,} of the {size:,} sites ({names}), and the number out of service "
    "leaves them out. Give each a structure type, and a cost, floor area or construction period.",
    "全 {size:,} 地点のうち {n:,} 地点（{names}）は、停止確率が 0 ではなく不明のため、停止する棟数に"
    "含めていません。構造種別と、再調達価格・延床面積・工期のいずれかを入力してください。",
)
_NO_PRIMARY_BUILDING = Text(
    "The primary site is not one of the buildings, so joint outage is left blank. Describe its building in "
    "the table, and name that row's ID as the primary site.",
    "主地点が建物として入力されていないため、同時停止確率は空欄です。"
    "主地点の建物を表に入力し、その ID を主地点に指定してください。",
)


class SiteBuildings(NamedTuple):
    """Those of the sites that are described as buildings."""

    rows: Ints  # in the table of sites
    buildings: Buildings


class Motions(NamedTuple):
    """Each building's possible motions as its curves read them, and their chances: (buildings, nodes)."""

    motion: Floats
    weight: Floats


class LossColumns(NamedTuple):
    """Columns for the whole table of sites, blank where a site is no building."""

    leading: dict[Field, Column]
    last: dict[Field, Column]  # these follow the columns of the sites' places


def load_site_buildings(table: Table, request: Request) -> SiteBuildings | None:
    """Load the rows that give a fragility or a cost. Return None if there are none, or after an error.

    Errors stay in the findings, so that they are reported together with those of the sources.
    """
    try:
        apply_storey_table(table, request)  # first, since a site may have its Is values there alone
        rows = np.flatnonzero(table.any_given(_DESCRIBING))
        if not len(rows):
            return None
        site_buildings = table.take(rows)
        sources = {key: source for key, source in request.sources.items() if key != STOREY_TABLE_INPUT.key}
        curves = load_curves(sources.get("curves"), request.findings)
        site_buildings.reject(measures(site_buildings, curves) == "pga", "structure_curve", _IN_PGA)
        checked = check_buildings(
            site_buildings,
            curves,
            replace(request, sources=sources),
            current_hazard=uses_japan(request),
            needs_loss=False,
        )
        return SiteBuildings(rows, build_buildings(checked, request))
    except InputError as error:
        request.findings.problems[:] = error.problems
        return None


def place_buildings(
    site_buildings: SiteBuildings, positions: Sites, shaking: Shaking, request: Request
) -> None:
    """Give the buildings their ground, and fit them to any reported PMLs. `positions` is of every site."""
    rows, buildings = site_buildings
    buildings.amplification = positions.amplification[rows]
    fit_on_shaking(buildings, positions.lat[rows], positions.lon[rows], shaking, request)


def basis_columns(site_buildings: SiteBuildings, size: int) -> dict[Field, Column]:
    """Return each building's loss model and warnings, for the whole table of `size` sites."""
    rows, buildings = site_buildings
    warnings: list[list[Text]] = [[] for _ in range(size)]
    for row, own_warnings in zip(rows.tolist(), buildings.warnings, strict=True):
        warnings[row] = own_warnings
    return {sites.WARNINGS: warnings, results.LOSS_MODEL: _at_all_sites(buildings.loss_model, rows, size)}


def _at_all_sites(values: Column, rows: Ints, size: int) -> NDArray[Any]:
    """Put the buildings' values in their rows of a column for all `size` sites. The other rows are blank."""
    values = np.asarray(values)
    column = np.full(size, np.nan) if values.dtype.kind == "f" else np.full(size, "", dtype=object)
    column[rows] = values
    return column


def motions_on_curves(buildings: Buildings, surface_motion: Floats, weight: Floats) -> Motions:
    """Apply the loss model's factor for soft ground to surface motions of shape (buildings, nodes)."""
    soft_ground = buildings.loss_amplification() / buildings.amplification
    return Motions(surface_motion * soft_ground[:, None], weight)


def tolerable_shares(buildings: Buildings, inventory: Inventory, days: float) -> Floats:
    """Return the tolerable downtime as a share of each construction period, or 0 where that is unknown."""
    period = np.where(buildings.has_period, inventory.construction_days, np.nan)
    shares = np.where(period == 0, np.inf, 0.0)
    np.divide(days, period, out=shares, where=period > 0)
    return shares


def loss_columns(study: Study, site_buildings: SiteBuildings, primary_row: int | None) -> LossColumns:
    """Compute the buildings' losses and outages, given the primary site's motion, and record warnings."""
    rows, buildings = site_buildings
    request = study.request
    size = len(study.main.ids)
    positions = study.main.take(rows.tolist()).sites
    place_buildings(site_buildings, study.main.sites, study.primary.shaking, request)
    motion = distributions(study.thinned_condition, positions, study.correlation(positions), nodes=NODES)
    motions = motions_on_curves(buildings, motion.node_motion, motion.node_weight)

    days = request.options["outage_days"]
    now = outcome(buildings, buildings.inventory, motions, days)
    closure = now[bcp_results.OUTAGE]
    if days:
        closure = outcome(buildings, buildings.inventory, motions, 0)[bcp_results.OUTAGE]
    after = now
    if buildings.has_retrofit.any():
        after = outcome(buildings, buildings.retrofitted, motions, days)
    buildings.warning_marks.add(~buildings.has_period, _NO_PERIOD)
    warn_of_motion(buildings, motion.mean, request.constants)
    _warn_of_uncounted(study, rows, now[bcp_results.OUTAGE])

    leading: dict[Field, Column] = {field: _at_all_sites(values, rows, size) for field, values in now.items()}
    leading[bcp_results.JOINT_OUTAGE] = _joint_outage(
        np.asarray(leading[bcp_results.OUTAGE]), primary_row, request
    )
    leading |= basis_columns(site_buildings, size)
    last: dict[Field, Column] = {bcp_results.CLOSURE: closure}
    for field, retrofitted in bcp_results.RETROFITTED.items():
        last[retrofitted] = np.where(buildings.has_retrofit, after[field], np.nan)
    last[RETROFIT_COST] = buildings.retrofit_cost
    last |= described_columns(buildings)
    return LossColumns(leading, {field: _at_all_sites(values, rows, size) for field, values in last.items()})


def outcome(buildings: Buildings, inventory: Inventory, motions: Motions, days: float) -> dict[Field, Floats]:
    """Return each building's mean loss and downtime, and its chance of a downtime over `days`.

    A value is NaN where it needs a cost or a construction period that the building lacks.
    """
    tolerable = tolerable_shares(buildings, inventory, days)
    loss, downtime, outage = consequences(inventory, motions.motion, motions.weight, tolerable)
    ratio = loss / np.where(inventory.total_cost > 0, inventory.total_cost, np.nan)
    cost = np.where(buildings.has_cost, inventory.total_cost, np.nan)
    loss = np.where(buildings.has_cost, loss, np.nan)
    downtime = np.where(buildings.has_period, downtime, np.nan)
    return {
        results.TOTAL_COST: cost,
        bcp_results.EXPECTED_LOSS: loss,
        bcp_results.EXPECTED_LOSS_RATIO: ratio,
        bcp_results.DOWNTIME_DAYS: downtime,
        results.BUSINESS_LOSS: downtime * inventory.daily_loss,
        bcp_results.OUTAGE: np.where(buildings.has_period | (days == 0), outage, np.nan),
    }


def _warn_of_uncounted(study: Study, rows: Ints, outage: Floats) -> None:
    counted = np.zeros(len(study.main.ids), dtype=bool)
    counted[rows] = ~np.isnan(outage)
    names = [study.main.label(row) for row in np.flatnonzero(~counted).tolist()]
    if names:
        study.request.findings.warn(_UNCOUNTED.format(n=len(names), size=len(counted), names=some_of(names)))


def _joint_outage(outage: Floats, primary_row: int | None, request: Request) -> Floats:
    """Return the chance that each building and the primary site's are both out of service.

    The primary site's motion is fixed, so its building fails independently of the others.
    """
    if primary_row is None or np.isnan(outage[primary_row]):
        request.findings.warn(_NO_PRIMARY_BUILDING)
        return np.full_like(outage, np.nan)
    joint = outage * outage[primary_row]
    joint[primary_row] = outage[primary_row]
    return joint


def building_tables(main: ResultTable, site_buildings: SiteBuildings) -> list[ResultTable]:
    """Return the buildings' rows of the main table, their sums, and any retrofits and fits."""
    rows, buildings = site_buildings
    shown = (
        bcp_results.EXPECTED_LOSS,
        bcp_results.DOWNTIME_DAYS,
        results.BUSINESS_LOSS,
        bcp_results.OUTAGE,
        bcp_results.JOINT_OUTAGE,
        bcp_results.CLOSURE,
    )
    columns = _named_rows(main, shown, rows)
    note = Text(
        "Closure from damage to the building itself; lifelines, roads, "
        "tsunami and liquefaction are not counted.",
        "建物自体の被害による停止のみを数えます。ライフライン・道路の途絶、津波、液状化は含みません。",
    )
    tables = [
        ResultTable("buildings", Text("Loss and outage", "損失と操業停止"), columns, note),
        _totals_table(main, rows),
    ]

    after = np.array([main.columns[field] for field in bcp_results.RETROFITTED.values()])
    retrofitted_rows = np.flatnonzero(~np.isnan(after).all(axis=0))
    if len(retrofitted_rows):
        before_and_after = chain.from_iterable(bcp_results.RETROFITTED.items())
        columns = _named_rows(main, [*before_and_after, RETROFIT_COST], retrofitted_rows)
        tables.append(ResultTable("retrofit", Text("Retrofit", "耐震補強の効果"), columns))

    fitted_rows = np.flatnonzero(~np.isnan(main.columns[results.FIT_FACTOR]))
    if len(fitted_rows):
        title = Text("Fits to reported PMLs", "他社 PML への調整")
        tables.append(
            ResultTable("reported_pmls", title, _named_rows(main, fit_columns(buildings), fitted_rows))
        )
    return tables


def _totals_table(main: ResultTable, rows: Ints) -> ResultTable:
    """Sum over the buildings, which are these rows of the main table."""
    outage = np.asarray(main.columns[bcp_results.OUTAGE])[rows]
    closure = np.asarray(main.columns[bcp_results.CLOSURE])[rows]
    totals: dict[Field, Column] = {
        bcp_results.BUILDING_COUNT: [len(rows)],
        bcp_results.EXPECTED_OUTAGES: [sum_known(main.columns[bcp_results.OUTAGE])],
        results.TOTAL_COST: [sum_known(main.columns[results.TOTAL_COST])],
        bcp_results.EXPECTED_LOSS: [sum_known(main.columns[bcp_results.EXPECTED_LOSS])],
        results.BUSINESS_LOSS: [sum_known(main.columns[results.BUSINESS_LOSS])],
        bcp_results.TIMED_COUNT: [int(np.count_nonzero(~np.isnan(outage)))],
        bcp_results.MOST_OUTAGES: [float(np.where(np.isnan(outage), closure, outage).sum())],
        bcp_results.UNASSESSED_COUNT: [len(main) - len(rows)],
    }
    return ResultTable("totals", Text("All buildings", "建物の合計"), totals, layout="record")


def _named_rows(main: ResultTable, fields: Iterable[Field], rows: Ints) -> dict[Field, Column]:
    """Return these rows of these columns, after the sites' IDs and names."""
    columns: dict[Field, Column] = {}
    for field in (sites.ID, sites.NAME, *fields):
        columns[field] = [main.columns[field][row] for row in rows]
    return columns
