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
from eqres_xl.jobs.bcp import results as r
from eqres_xl.jobs.bcp.study import Study
from eqres_xl.reports.summary import some_of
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

NODES = 96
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


class Described(NamedTuple):
    rows: Ints  # in the table of sites
    buildings: Buildings


class Shaken(NamedTuple):
    """Each building's possible motions, as its curves read them, and their chances."""

    motion: Floats
    weight: Floats


class LossColumns(NamedTuple):
    """For the whole table of sites, blank where a site is no building."""

    leading: dict[Field, Column]
    last: dict[Field, Column]  # these follow the columns of the sites' places


def load_described(table: Table, request: Request) -> Described | None:
    """The rows that give a fragility or a cost. Their faults wait for those of the sources."""
    try:
        apply_storey_table(table, request)  # first, since a site may have its Is values there alone
        rows = np.flatnonzero(table.any_given(_DESCRIBING))
        if not len(rows):
            return None
        described = table.take(rows)
        sources = {key: source for key, source in request.sources.items() if key != STOREY_TABLE_INPUT.key}
        curves = load_curves(sources.get("curves"), request.findings)
        described.reject(measures(described, curves) == "pga", "structure_curve", _IN_PGA)
        checked = check_buildings(
            described,
            curves,
            replace(request, sources=sources),
            current_hazard=uses_japan(request),
            needs_loss=False,
        )
        return Described(rows, build_buildings(checked, request))
    except InputError as error:
        request.findings.problems[:] = error.problems
        return None


def place_buildings(described: Described, at: Sites, shaking: Shaking, request: Request) -> None:
    """Give them their ground, and fit them to any reported PMLs. `at` is the whole table of sites."""
    rows, buildings = described
    buildings.amplification = at.amplification[rows]
    fit_on_shaking(buildings, at.lat[rows], at.lon[rows], shaking, request)


def basis_columns(described: Described, size: int) -> dict[Field, Column]:
    """Each building's loss model and warnings, for the whole table of `size` sites."""
    rows, buildings = described
    warnings: list[list[Text]] = [[] for _ in range(size)]
    for row, warning_marks in zip(rows.tolist(), buildings.warnings, strict=True):
        warnings[row] = warning_marks
    models = np.full(size, "", dtype=object)
    models[rows] = buildings.loss_model
    return {sites.WARNINGS: warnings, results.LOSS_MODEL: models}


def shaken_by(buildings: Buildings, surface_motion: Floats, weight: Floats) -> Shaken:
    soft_ground = buildings.loss_amplification() / buildings.amplification
    return Shaken(surface_motion * soft_ground[:, None], weight)


def tolerable_shares(buildings: Buildings, inventory: Inventory, days: float) -> Floats:
    """The days, as a share of each construction period. It is 0 where that period is unknown."""
    period = np.where(buildings.has_period, inventory.construction_days, np.nan)
    return np.asarray(np.divide(days, period, out=np.where(period == 0, np.inf, 0.0), where=period > 0))


def loss_columns(study: Study, described: Described, primary_row: int | None) -> LossColumns:
    rows, buildings = described
    request, size = study.request, len(study.main.ids)
    at = study.main.take(rows.tolist()).sites
    place_buildings(described, study.main.sites, study.primary.shaking, request)
    motion = distributions(study.summed, at, study.correlation(at), nodes=NODES)
    shaken = shaken_by(buildings, motion.node_motion, motion.node_weight)

    days = request.options["outage_days"]
    now = outcome(buildings, buildings.inventory, shaken, days)
    closure = now[r.OUTAGE]
    if days:
        closure = outcome(buildings, buildings.inventory, shaken, 0)[r.OUTAGE]
    after = now
    if buildings.has_retrofit.any():
        after = outcome(buildings, buildings.retrofitted, shaken, days)
    buildings.warning_marks.add(~buildings.has_period, _NO_PERIOD)
    warn_of_motion(buildings, motion.mean, request.constants)
    _warn_of_uncounted(study, rows, now[r.OUTAGE])

    def spread(values: Column) -> NDArray[Any]:
        known = np.asarray(values)
        whole = np.full(size, np.nan) if known.dtype.kind == "f" else np.full(size, "", dtype=object)
        whole[rows] = known
        return whole

    leading: dict[Field, Column] = {field: spread(values) for field, values in now.items()}
    leading[r.JOINT_OUTAGE] = _joint(spread(now[r.OUTAGE]), primary_row, request)
    leading |= basis_columns(described, size)
    last: dict[Field, Column] = {r.CLOSURE: closure}
    for field, retrofitted in r.RETROFITTED.items():
        last[retrofitted] = np.where(buildings.has_retrofit, after[field], np.nan)
    last[RETROFIT_COST] = buildings.retrofit_cost
    last |= described_columns(buildings)
    return LossColumns(leading, {field: spread(values) for field, values in last.items()})


def outcome(buildings: Buildings, inventory: Inventory, shaken: Shaken, days: float) -> dict[Field, Floats]:
    """Blank where it needs a cost or a construction period that the building lacks."""
    tolerable = tolerable_shares(buildings, inventory, days)
    loss, downtime, outage = consequences(inventory, shaken.motion, shaken.weight, tolerable)
    ratio = loss / np.where(inventory.total_cost > 0, inventory.total_cost, np.nan)
    cost, loss = np.where(buildings.has_cost, [inventory.total_cost, loss], np.nan)
    downtime = np.where(buildings.has_period, downtime, np.nan)
    return {
        results.TOTAL_COST: cost,
        r.EXPECTED_LOSS: loss,
        r.EXPECTED_LOSS_RATIO: ratio,
        r.DOWNTIME_DAYS: downtime,
        results.BUSINESS_LOSS: downtime * inventory.daily_loss,
        r.OUTAGE: np.where(buildings.has_period | (days == 0), outage, np.nan),
    }


def _warn_of_uncounted(study: Study, rows: Ints, outage: Floats) -> None:
    counted = np.zeros(len(study.main.ids), dtype=bool)
    counted[rows] = ~np.isnan(outage)
    names = [study.main.label(row) for row in np.flatnonzero(~counted).tolist()]
    if names:
        study.request.findings.warn(_UNCOUNTED.format(n=len(names), size=len(counted), names=some_of(names)))


def _joint(outage: Floats, primary_row: int | None, request: Request) -> Floats:
    """The primary site's motion is fixed, so its building fails independently of the others."""
    if primary_row is None or np.isnan(outage[primary_row]):
        request.findings.warn(_NO_PRIMARY_BUILDING)
        return np.full_like(outage, np.nan)
    joint = outage * outage[primary_row]
    joint[primary_row] = outage[primary_row]
    return joint


def building_tables(main: ResultTable, described: Described) -> list[ResultTable]:
    """The buildings' rows of the main table, and their sums."""
    rows, buildings = described
    shown = (
        r.EXPECTED_LOSS,
        r.DOWNTIME_DAYS,
        results.BUSINESS_LOSS,
        r.OUTAGE,
        r.JOINT_OUTAGE,
        r.CLOSURE,
    )
    columns = _part(main, shown, rows)
    note = Text(
        "Closure from damage to the building itself; lifelines, roads, "
        "tsunami and liquefaction are not counted.",
        "建物自体の被害による停止のみを数えます。ライフライン・道路の途絶、津波、液状化は含みません。",
    )

    def total(field: Field) -> list[float]:
        values = np.asarray(main.columns[field], dtype=float)
        return [np.nan if np.isnan(values).all() else float(np.nansum(values))]

    outage, closure = (np.asarray(main.columns[field])[rows] for field in (r.OUTAGE, r.CLOSURE))
    totals: dict[Field, Column] = {
        r.BUILDING_COUNT: [len(rows)],
        r.EXPECTED_OUTAGES: total(r.OUTAGE),
        **{field: total(field) for field in (results.TOTAL_COST, r.EXPECTED_LOSS, results.BUSINESS_LOSS)},
        r.TIMED_COUNT: [int(np.count_nonzero(~np.isnan(outage)))],
        r.MOST_OUTAGES: [float(np.where(np.isnan(outage), closure, outage).sum())],
        r.UNASSESSED_COUNT: [len(main) - len(rows)],
    }
    return [
        ResultTable("buildings", Text("Loss and outage", "損失と操業停止"), columns, note),
        ResultTable("totals", Text("All buildings", "建物の合計"), totals, layout="record"),
        *_retrofit_table(main),
        *_fit_table(main, fit_columns(buildings)),
    ]


def _retrofit_table(main: ResultTable) -> list[ResultTable]:
    after = np.array([main.columns[field] for field in r.RETROFITTED.values()])
    rows = np.flatnonzero(~np.isnan(after).all(axis=0))
    if not len(rows):
        return []
    columns = _part(main, [*chain(*r.RETROFITTED.items()), RETROFIT_COST], rows)
    return [ResultTable("retrofit", Text("Retrofit", "耐震補強の効果"), columns)]


def _fit_table(main: ResultTable, fields: Iterable[Field]) -> list[ResultTable]:
    rows = np.flatnonzero(~np.isnan(main.columns[results.FIT_FACTOR]))
    if not len(rows):
        return []
    title = Text("Fits to reported PMLs", "他社 PML への調整")
    return [ResultTable("reported_pmls", title, _part(main, fields, rows))]


def _part(main: ResultTable, fields: Iterable[Field], rows: Ints) -> dict[Field, Column]:
    return {field: [main.columns[field][row] for row in rows] for field in (sites.ID, sites.NAME, *fields)}
