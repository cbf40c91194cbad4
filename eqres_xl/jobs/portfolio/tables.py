"""The tables of a portfolio as it is."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence

import numpy as np
from numpy.typing import ArrayLike

from eqres_xl.building.losses import pml_at
from eqres_xl.compute import Floats, Ints
from eqres_xl.hazard.japan import source_group
from eqres_xl.inputs.buildings.columns import repeated
from eqres_xl.inputs.buildings.described import described_columns
from eqres_xl.inputs.buildings.warning_rules import warn_of_motion
from eqres_xl.inputs.sites.findings import finding_columns
from eqres_xl.jobs.portfolio import columns as spec
from eqres_xl.jobs.portfolio import results as out
from eqres_xl.jobs.portfolio.study import ScenarioPml, Study
from eqres_xl.portfolio.analysis import event_curve
from eqres_xl.portfolio.estimates import Estimate
from eqres_xl.spec import results, sites
from eqres_xl.spec.buildings import IS_VALUE, STRUCTURE, YEAR
from eqres_xl.spec.fields import Field
from eqres_xl.spec.graded_columns import OWNERSHIP
from eqres_xl.spec.report import Column, ResultTable
from eqres_xl.spec.standard_columns import AT_MOTION
from eqres_xl.spec.text import SENTENCES, Text, join

TOP = 10
WHOLE = Text("Portfolio", "ポートフォリオ全体")
BY_BUILDING = Text("By building", "建物別の結果")
AT_REFERENCE = Text("At a return period of {n:,.10g} years.", "再現期間 {n:,.10g} 年の値。")
_REPORTS_PML = Text(
    "The report's PML of each building is its probable loss.", "報告書の物件別の PML は、確率的損失 PL です。"
)
_PML_NOTE = Text(
    "Probable loss and scenario PML are for a return period of {n:,.10g} years.",
    "確率的損失 PL とシナリオPML は、再現期間 {n:,.10g} 年の値。",
)
_LOSSES_NOTE = Text(
    "Tail VaR is the mean of the losses at and beyond the return period. Diversification is how far the "
    "portfolio's figure falls below the sum of each building's own.",
    "テールVaR は、その再現期間以上にまれな損失の平均です。"
    "分散効果は、建物ごとの値の単純合計に比べて小さくなる割合です。",
)
_TAIL_NOTE = Text(
    "The tail is the losses at and beyond a return period of {n:,.10g} years.",
    "テールは、再現期間 {n:,.10g} 年以上にまれな損失の範囲です。",
)
_EVENTS_NOTE = Text(
    "The {n:,} earthquakes that add most to AEL ({share:.1%} of it), of {all:,} analysed.",
    "解析した {all:,} 件の地震のうち、AEL への寄与が大きい {n:,} 件（AEL の {share:.1%}）。",
)


def with_errors(field: Field, estimates: Iterable[Estimate]) -> dict[Field, Column]:
    values, errors = np.array([(each.value, each.error) for each in estimates]).T
    return {field: values, out.error_of(field): errors}


def fraction(part: ArrayLike, whole: ArrayLike) -> Floats:
    """Blank where the whole is zero."""
    return np.asarray(np.divide(part, np.where(np.asarray(whole) > 0, whole, np.nan)))


def taken(columns: Mapping[Field, Column], rows: Ints) -> dict[Field, Column]:
    return {field: [column[row] for row in rows.tolist()] for field, column in columns.items()}


def risk_curve(study: Study) -> ResultTable:
    risk, periods = study.risk, study.curve_periods

    def along(field: Field, read: Callable[[float], Estimate]) -> dict[Field, Column]:
        return with_errors(field, map(read, study.curve_rates))

    losses = along(out.LOSS, risk.loss.loss_at)
    tails = along(out.TAIL_VALUE, risk.loss.tail_value)
    singles = study.standalone.loss.sum(axis=0)
    # Quantiles do not add: while each building's own is near 0, the portfolio's can be many times their sum.
    effect = 1 - fraction(losses[out.LOSS], singles)
    columns = {
        out.RETURN_PERIOD: periods,
        **losses,
        out.LOSS_RATIO: fraction(losses[out.LOSS], study.portfolio.total_cost),
        **tails,
        out.STANDALONE_SUM: singles,
        out.DIVERSIFICATION: np.where((effect >= 0) & (study.portfolio.size > 1), effect, np.nan),
        out.TAIL_DIVERSIFICATION: 1 - fraction(tails[out.TAIL_VALUE], study.standalone.tail_value),
        **along(out.BUSINESS_LOSS, risk.business_loss.loss_at),
        **along(out.TOTAL_LOSS, risk.total_loss.loss_at),
        out.ANNUAL_PROBABILITY: 1 / periods,
        **along(out.CLOSED_DAYS, risk.closed_days.loss_at),
    }
    return ResultTable("risk_curve", Text("Risk curve", "リスクカーブ"), columns)


def losses(study: Study, curve: ResultTable) -> ResultTable:
    shown = [
        "return_period",
        "loss",
        "standard_error",
        "loss_ratio",
        "tail_value_at_risk",
        "diversification",
        "tail_diversification",
    ]
    return ResultTable(
        "losses",
        Text("Loss by return period", "再現期間ごとの損失"),
        taken(curve.columns, study.rows_of(study.periods)),
        _LOSSES_NOTE,
        summary=(*shown, "business_loss") if study.portfolio.inventory.daily_loss.any() else tuple(shown),
    )


def summary(study: Study) -> ResultTable:
    expected, total = study.expected, study.portfolio.total_cost
    scenario, ael = study.pmls[study.mode], expected.ael.sum()
    models = set(study.inputs.buildings.loss_model.tolist())
    columns: dict[Field, Column] = {
        out.BUILDING_COUNT: [study.portfolio.size],
        results.TOTAL_COST: [total],
        results.AEL: [ael],
        results.AEL_RATIO: [ael / total],
        results.ANNUAL_BUSINESS_LOSS: [expected.annual_business_loss.sum()],
        **_at_reference(study, [study.mode]),
        **pml_earthquake(study, scenario),
        out.PML_MEAN: [scenario.mean_loss],
        out.LOSS_MODEL: [models.pop() if len(models) == 1 else out.MIXED.key],
        out.PML_SOURCE_SHARE: [scenario.source_share],
        **pml_columns(study, [study.pml(study.risk, scenario)], total),
        out.UNFITTED_PML_RATIO: [study.unfitted_pml / total],
    }
    return ResultTable("portfolio", WHOLE, columns, _PML_NOTE.format(n=study.reference), layout="record")


def pml_columns(study: Study, pmls: Sequence[Estimate], total_cost: float) -> dict[Field, Column]:
    """The portfolio's PML by the report's definition."""
    columns = with_errors(out.PML, pmls)
    columns[out.PML_RATIO] = fraction(columns[out.PML], total_cost)
    columns[results.PML_DEFINITION] = [study.definition] * len(pmls)
    return columns


def pml_earthquake(study: Study, scenario: ScenarioPml) -> dict[Field, Column]:
    events, event = study.shaking.events, scenario.event
    return {
        out.PML_SOURCE: ["" if event is None else source_group(events.names[events.source[event]])],
        out.PML_MAGNITUDE: [scenario.magnitude],
    }


def correlation(study: Study) -> list[ResultTable]:
    losses: dict[Field, Column] = {out.RETURN_PERIOD: study.periods}
    rates = study.curve_rates[study.rows_of(study.periods)]
    for mode, risk in study.risks.items():
        losses |= with_errors(out.LOSS_BY_MODE[mode], map(risk.loss.loss_at, rates))
    pmls = {spec.CORRELATION: study.modes, **_at_reference(study, study.modes)}
    by_mode = [study.pml(study.risks[mode], study.pmls[mode]) for mode in study.modes]
    pmls |= pml_columns(study, by_mode, study.portfolio.total_cost)
    note = _PML_NOTE.format(n=study.reference)
    return [
        ResultTable("correlation_losses", Text("Loss by correlation", "相関の仮定別の損失"), losses),
        ResultTable("correlation_pml", Text("PML by correlation", "相関の仮定別の PML"), pmls, note),
    ]


def _at_reference(study: Study, modes: list[str]) -> dict[Field, Column]:
    loss = with_errors(out.PROBABLE_LOSS, (study.risks[m].loss.loss_at(study.reference_rate) for m in modes))
    pml = with_errors(out.SCENARIO_PML, (study.pmls[mode].loss for mode in modes))
    return loss | pml | {out.SCENARIO_PML_RATIO: fraction(pml[out.SCENARIO_PML], study.portfolio.total_cost)}


def buildings(study: Study, scenario_loss: Floats | None) -> ResultTable:
    loaded, portfolio, expected = study.inputs.buildings, study.portfolio, study.expected
    cost, measure = portfolio.inventory.total_cost, study.shaking.model.measure
    motion = study.motion * (loaded.amplification / portfolio.amplification)
    warn_of_motion(loaded, motion, study.request.constants)
    pml, definition = study.own_pmls, study.definition
    hidden: tuple[str, ...] = ()
    if not study.request.options[spec.PML_DEFINITION.key]:
        # These columns keep their meaning for scripts, and a workbook hides them: it shows one definition.
        pml, definition = pml_at(portfolio.inventory, study.motion, study.rule), AT_MOTION
        hidden = (results.PML.key, results.PML_RATIO.key, results.PML_DEFINITION.key)
    probable_loss = study.standalone.loss[:, study.rows_of(study.reference)]
    share, error = study.tail_shares
    columns = {
        sites.ID: loaded.ids,
        sites.NAME: loaded.table["name"],
        sites.LAT: portfolio.lat,
        sites.LON: portfolio.lon,
        sites.AMPLIFICATION: loaded.amplification,
        results.TOTAL_COST: cost,
        out.COST_SHARE: cost / cost.sum(),
        results.AEL: expected.ael,
        results.AEL_RATIO: fraction(expected.ael, cost),
        out.AEL_SHARE: fraction(expected.ael, expected.ael.sum()),
        out.TAIL_SHARE: share,
        out.error_of(out.TAIL_SHARE): error,
        **{field: np.where(key == measure, motion, np.nan) for key, field in out.MOTIONS.items()},
        out.PROBABLE_LOSS: probable_loss,
        results.ANNUAL_BUSINESS_LOSS: expected.annual_business_loss,
        out.SCENARIO_LOSS: np.full(len(cost), np.nan) if scenario_loss is None else scenario_loss,
        sites.WARNINGS: loaded.warnings,
        results.PML: pml,
        results.PML_RATIO: fraction(pml, cost),
        results.LOSS_MODEL: loaded.loss_model,
        STRUCTURE: loaded.table["structure"],
        YEAR: loaded.table["year"],
        IS_VALUE: loaded.table["is_value"],
        OWNERSHIP: loaded.facts.ownership,
        **study.inputs.places.columns(),
        **finding_columns(study.inputs.places),
        results.PML_DEFINITION: repeated(definition, len(cost)),
        results.PROBABLE_LOSS_RATIO: fraction(probable_loss, cost),
        **described_columns(loaded),
    }
    note = AT_REFERENCE.format(n=study.reference)
    if hidden:
        note = join([note, _REPORTS_PML], SENTENCES)
    return ResultTable("buildings", BY_BUILDING, columns, note, hidden=hidden)


def top_buildings(study: Study, table: ResultTable) -> ResultTable:
    shown = ("id", "name", "cost_share", "ael_share", "tail_share", "tail_share_error", "probable_loss")
    rows = np.lexsort((-study.expected.ael, -np.nan_to_num(study.tail_shares[0])))[:TOP]
    columns = taken({field: column for field, column in table.columns.items() if field.key in shown}, rows)
    title = Text("Buildings that drive the risk", "寄与の大きい建物")
    return ResultTable("top_buildings", title, columns, _TAIL_NOTE.format(n=study.reference))


def building_curves(study: Study) -> ResultTable:
    table = study.inputs.buildings.table
    curves = study.standalone.loss[:, study.rows_of(study.periods)].T
    columns = {
        sites.ID: table.ids,
        sites.NAME: table["name"],
        **{out.own_loss(period): loss for period, loss in zip(study.periods, curves, strict=True)},
    }
    note = Text(
        "Each building's own probable loss, by return period.",
        "建物を単独で評価した、再現期間ごとの確率的損失 PL。",
    )
    return ResultTable(
        "building_curves", Text("Single buildings' curves", "建物ごとのリスクカーブ"), columns, note
    )


def sources(study: Study) -> ResultTable:
    """The sources that cause loss, by their share of the tail."""
    events = study.shaking.events
    ael = np.bincount(events.source, events.rate * study.expected.event_loss, len(events.names))
    share, error = study.risk.source_shares(study.reference_rate)
    order = np.lexsort((-ael, -np.nan_to_num(share)))
    columns: dict[Field, Column] = {
        out.SOURCE: events.names,
        results.AEL: ael,
        out.AEL_SHARE: fraction(ael, ael.sum()),
        out.TAIL_SHARE: share,
        out.error_of(out.TAIL_SHARE): error,
    }
    rows = order[ael[order] > 0]
    return ResultTable(
        "sources",
        Text("By source", "震源別の結果"),
        taken(columns, rows),
        _TAIL_NOTE.format(n=study.reference),
    )


def events(study: Study) -> ResultTable:
    found, expected = study.shaking.events, study.expected
    order, cumulative = event_curve(found.rate, expected.event_loss)
    ael = (found.rate * expected.event_loss)[order]
    ranks = np.sort(np.argsort(-ael, kind="stable")[: study.request.options["event_rows"]])
    ranks = ranks[ael[ranks] > 0]
    rows, share = order[ranks], fraction(ael[ranks], ael.sum())
    columns: dict[Field, Column] = {
        out.RANK: ranks + 1,
        out.SOURCE: [found.names[source] for source in found.source[rows]],
        out.MAGNITUDE: found.magnitude[rows],
        sites.LAT: found.lat[rows],
        sites.LON: found.lon[rows],
        out.DEPTH: found.depth[rows],
        out.EVENT_RATE: found.rate[rows],
        out.CUMULATIVE_RATE: cumulative[ranks],
        out.MEAN_LOSS: expected.event_loss[rows],
        out.MEAN_BUSINESS_LOSS: expected.event_business_loss[rows],
        results.AEL: ael[ranks],
        out.AEL_SHARE: share,
    }
    note = _EVENTS_NOTE.format(n=len(rows), share=share.sum(), all=len(found))
    return ResultTable("events", Text("Event loss table", "イベント損失表"), columns, note)
