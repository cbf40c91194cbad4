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
from eqres_xl.jobs.portfolio import columns as portfolio_columns
from eqres_xl.jobs.portfolio import results as portfolio_results
from eqres_xl.jobs.portfolio.study import ScenarioPml, Study
from eqres_xl.portfolio.analysis import event_curve
from eqres_xl.portfolio.estimates import Estimate
from eqres_xl.spec import results, sites
from eqres_xl.spec.buildings import IS_VALUE, STRUCTURE, YEAR
from eqres_xl.spec.fields import Field
from eqres_xl.spec.graded_columns import OWNERSHIP
from eqres_xl.spec.report import Column, ResultTable
from eqres_xl.spec.standard_columns import AT_MOTION
from eqres_xl.spec.text import SENTENCES, Text, Words, join

TOP_ROWS = 10
SUMMARY_TITLE = Text("Portfolio", "ポートフォリオ全体")
BUILDINGS_TITLE = Text("By building", "建物別の結果")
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
    """Return the estimates as two columns: their values, and their standard errors."""
    values, errors = np.array([(each.value, each.error) for each in estimates]).T
    return {field: values, portfolio_results.error_of(field): errors}


def fraction(part: ArrayLike, whole: ArrayLike) -> Floats:
    """Return part ÷ whole, or NaN where the whole is zero."""
    return np.asarray(np.divide(part, np.where(np.asarray(whole) > 0, whole, np.nan)))


def take_rows(columns: Mapping[Field, Column], rows: Ints) -> dict[Field, Column]:
    """Return these rows of each column."""
    return {field: [column[row] for row in rows.tolist()] for field, column in columns.items()}


def rank_by_risk(tail_share: ArrayLike, ael: ArrayLike) -> Ints:
    """Return the rows from the largest share of the tail down. AEL breaks ties."""
    return np.lexsort((-np.nan_to_num(ael), -np.nan_to_num(tail_share)))


def risk_curve(study: Study) -> ResultTable:
    """Return the losses at every return period of the curve, with their diversification."""
    risk = study.risk
    periods = study.curve_periods

    def along_curve(field: Field, read: Callable[[float], Estimate]) -> dict[Field, Column]:
        return with_errors(field, map(read, study.curve_rates))

    losses = along_curve(portfolio_results.LOSS, risk.loss.loss_at)
    tails = along_curve(portfolio_results.TAIL_VALUE, risk.loss.tail_value)
    standalone_sum = study.standalone.loss.sum(axis=0)
    # Quantiles do not add: while each building's own is near 0, the portfolio's can be many times their sum.
    effect = 1 - fraction(losses[portfolio_results.LOSS], standalone_sum)
    columns = {
        portfolio_results.RETURN_PERIOD: periods,
        **losses,
        portfolio_results.LOSS_RATIO: fraction(losses[portfolio_results.LOSS], study.portfolio.total_cost),
        **tails,
        portfolio_results.STANDALONE_SUM: standalone_sum,
        portfolio_results.DIVERSIFICATION: np.where(
            (effect >= 0) & (study.portfolio.size > 1), effect, np.nan
        ),
        portfolio_results.TAIL_DIVERSIFICATION: 1
        - fraction(tails[portfolio_results.TAIL_VALUE], study.standalone.tail_value),
        **along_curve(portfolio_results.BUSINESS_LOSS, risk.business_loss.loss_at),
        **along_curve(portfolio_results.TOTAL_LOSS, risk.total_loss.loss_at),
        portfolio_results.ANNUAL_PROBABILITY: 1 / periods,
        **along_curve(portfolio_results.CLOSED_DAYS, risk.closed_days.loss_at),
    }
    return ResultTable("risk_curve", Text("Risk curve", "リスクカーブ"), columns)


def losses(study: Study, curve: ResultTable) -> ResultTable:
    """Return the main table: the risk curve's rows at the return periods that the user asked for."""
    shown = [
        "return_period",
        "loss",
        "standard_error",
        "loss_ratio",
        "tail_value_at_risk",
        "diversification",
        "tail_diversification",
    ]
    if study.has_business_loss:
        shown.append("business_loss")
    return ResultTable(
        "losses",
        Text("Loss by return period", "再現期間ごとの損失"),
        take_rows(curve.columns, study.rows_of(study.periods)),
        _LOSSES_NOTE,
        summary=tuple(shown),
    )


def summary(study: Study) -> ResultTable:
    """Return the one row of figures for the whole portfolio."""
    expected = study.expected
    total_cost = study.portfolio.total_cost
    scenario = study.scenario_pmls[study.mode]
    ael = expected.ael.sum()
    models = set(study.inputs.buildings.loss_model.tolist())
    loss_model = models.pop() if len(models) == 1 else portfolio_results.MIXED.key
    columns: dict[Field, Column] = {
        portfolio_results.BUILDING_COUNT: [study.portfolio.size],
        results.TOTAL_COST: [total_cost],
        results.AEL: [ael],
        results.AEL_RATIO: [ael / total_cost],
        results.ANNUAL_BUSINESS_LOSS: [expected.annual_business_loss.sum()],
        **_at_reference(study, [study.mode]),
        **pml_earthquake(study, scenario),
        portfolio_results.PML_MEAN: [scenario.mean_loss],
        portfolio_results.LOSS_MODEL: [loss_model],
        portfolio_results.PML_SOURCE_SHARE: [scenario.source_share],
        **pml_columns(study, [study.portfolio_pml], total_cost),
        portfolio_results.UNFITTED_PML_RATIO: [study.unfitted_pml / total_cost],
    }
    return ResultTable(
        "portfolio", SUMMARY_TITLE, columns, _PML_NOTE.format(n=study.reference_period), layout="record"
    )


def pml_columns(study: Study, pmls: Sequence[Estimate], total_cost: float) -> dict[Field, Column]:
    """Return the columns for these PMLs, which are by the report's definition."""
    columns = with_errors(portfolio_results.PML, pmls)
    columns[portfolio_results.PML_RATIO] = fraction(columns[portfolio_results.PML], total_cost)
    columns[results.PML_DEFINITION] = [study.definition] * len(pmls)
    return columns


def pml_earthquake(study: Study, scenario: ScenarioPml) -> dict[Field, Column]:
    """Return the columns that name the scenario earthquake's main source and its magnitude."""
    events = study.shaking.events
    source: Words = ""
    if scenario.event is not None:
        source = source_group(events.names[events.source[scenario.event]])
    return {portfolio_results.PML_SOURCE: [source], portfolio_results.PML_MAGNITUDE: [scenario.magnitude]}


def correlation(study: Study) -> list[ResultTable]:
    """Return the losses by return period and the PMLs, for each mode of correlation."""
    losses: dict[Field, Column] = {portfolio_results.RETURN_PERIOD: study.periods}
    rates = study.curve_rates[study.rows_of(study.periods)]
    for mode, risk in study.risks.items():
        losses |= with_errors(portfolio_results.LOSS_BY_MODE[mode], map(risk.loss.loss_at, rates))
    pmls = {portfolio_columns.CORRELATION: study.modes, **_at_reference(study, study.modes)}
    by_mode = [study.pml(study.risks[mode], study.scenario_pmls[mode]) for mode in study.modes]
    pmls |= pml_columns(study, by_mode, study.portfolio.total_cost)
    note = _PML_NOTE.format(n=study.reference_period)
    return [
        ResultTable("correlation_losses", Text("Loss by correlation", "相関の仮定別の損失"), losses),
        ResultTable("correlation_pml", Text("PML by correlation", "相関の仮定別の PML"), pmls, note),
    ]


def _at_reference(study: Study, modes: list[str]) -> dict[Field, Column]:
    """Return the probable loss and the scenario PML, with a row for each of these modes of correlation."""
    probable_losses = [study.risks[mode].loss.loss_at(study.reference_rate) for mode in modes]
    columns = with_errors(portfolio_results.PROBABLE_LOSS, probable_losses)
    columns |= with_errors(portfolio_results.SCENARIO_PML, [study.scenario_pmls[mode].loss for mode in modes])
    columns[portfolio_results.SCENARIO_PML_RATIO] = fraction(
        columns[portfolio_results.SCENARIO_PML], study.portfolio.total_cost
    )
    return columns


def buildings(study: Study, scenario_loss: Floats | None) -> ResultTable:
    """Return a row for each building. `scenario_loss` is its mean loss in the first scenario, if any."""
    loaded = study.inputs.buildings
    portfolio = study.portfolio
    expected = study.expected
    cost = portfolio.inventory.total_cost
    measure = study.shaking.model.measure
    # The motion at the surface, without the loss model's factor for soft ground.
    motion = study.motion * (loaded.amplification / portfolio.amplification)
    warn_of_motion(loaded, motion, study.request.constants)
    pml = study.own_pmls
    definition = study.definition
    hidden: tuple[str, ...] = ()
    if not study.request.options[portfolio_columns.PML_DEFINITION.key]:
        # These columns keep their meaning for scripts, and a workbook hides them: it shows one definition.
        pml = pml_at(portfolio.inventory, study.motion, study.rule)
        definition = AT_MOTION
        hidden = (results.PML.key, results.PML_RATIO.key, results.PML_DEFINITION.key)
    if scenario_loss is None:
        scenario_loss = np.full(len(cost), np.nan)
    probable_loss = study.probable_losses
    share, error = study.tail_shares
    columns = {
        sites.ID: loaded.ids,
        sites.NAME: loaded.table["name"],
        sites.LAT: portfolio.lat,
        sites.LON: portfolio.lon,
        sites.AMPLIFICATION: loaded.amplification,
        results.TOTAL_COST: cost,
        portfolio_results.COST_SHARE: cost / cost.sum(),
        results.AEL: expected.ael,
        results.AEL_RATIO: fraction(expected.ael, cost),
        portfolio_results.AEL_SHARE: fraction(expected.ael, expected.ael.sum()),
        portfolio_results.TAIL_SHARE: share,
        portfolio_results.error_of(portfolio_results.TAIL_SHARE): error,
        **{
            field: np.where(key == measure, motion, np.nan)
            for key, field in portfolio_results.MOTIONS.items()
        },
        portfolio_results.PROBABLE_LOSS: probable_loss,
        results.ANNUAL_BUSINESS_LOSS: expected.annual_business_loss,
        portfolio_results.SCENARIO_LOSS: scenario_loss,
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
    note = AT_REFERENCE.format(n=study.reference_period)
    if hidden:
        note = join([note, _REPORTS_PML], SENTENCES)
    return ResultTable("buildings", BUILDINGS_TITLE, columns, note, hidden=hidden)


def top_buildings(study: Study, table: ResultTable) -> ResultTable:
    """Return the rows of the table by building that have the largest shares of the tail."""
    shown = ("id", "name", "cost_share", "ael_share", "tail_share", "tail_share_error", "probable_loss")
    rows = rank_by_risk(study.tail_shares[0], study.expected.ael)[:TOP_ROWS]
    columns = take_rows(
        {field: column for field, column in table.columns.items() if field.key in shown}, rows
    )
    title = Text("Buildings that drive the risk", "寄与の大きい建物")
    return ResultTable("top_buildings", title, columns, _TAIL_NOTE.format(n=study.reference_period))


def building_curves(study: Study) -> ResultTable:
    """Return each building's own probable loss at the return periods that the user asked for."""
    table = study.inputs.buildings.table
    curves = study.standalone.loss[:, study.rows_of(study.periods)].T
    columns = {
        sites.ID: table.ids,
        sites.NAME: table["name"],
        **{
            portfolio_results.own_loss(period): loss
            for period, loss in zip(study.periods, curves, strict=True)
        },
    }
    note = Text(
        "Each building's own probable loss, by return period.",
        "建物を単独で評価した、再現期間ごとの確率的損失 PL。",
    )
    return ResultTable(
        "building_curves", Text("Single buildings' curves", "建物ごとのリスクカーブ"), columns, note
    )


def sources(study: Study) -> ResultTable:
    """Return the sources that cause loss, by their share of the tail."""
    events = study.shaking.events
    ael = np.bincount(events.source, events.rate * study.expected.event_loss, len(events.names))
    share, error = study.risk.source_shares(study.reference_rate)
    order = rank_by_risk(share, ael)
    columns: dict[Field, Column] = {
        portfolio_results.SOURCE: events.names,
        results.AEL: ael,
        portfolio_results.AEL_SHARE: fraction(ael, ael.sum()),
        portfolio_results.TAIL_SHARE: share,
        portfolio_results.error_of(portfolio_results.TAIL_SHARE): error,
    }
    rows = order[ael[order] > 0]
    return ResultTable(
        "sources",
        Text("By source", "震源別の結果"),
        take_rows(columns, rows),
        _TAIL_NOTE.format(n=study.reference_period),
    )


def events(study: Study) -> ResultTable:
    """Return the event loss table: the earthquakes that add most to AEL, in order of mean loss."""
    event_set = study.shaking.events
    expected = study.expected
    order, cumulative = event_curve(event_set.rate, expected.event_loss)
    ael = (event_set.rate * expected.event_loss)[order]
    ranks = np.sort(np.argsort(-ael, kind="stable")[: study.request.options["event_rows"]])
    ranks = ranks[ael[ranks] > 0]
    rows = order[ranks]
    share = fraction(ael[ranks], ael.sum())
    columns: dict[Field, Column] = {
        portfolio_results.RANK: ranks + 1,
        portfolio_results.SOURCE: [event_set.names[source] for source in event_set.source[rows]],
        portfolio_results.MAGNITUDE: event_set.magnitude[rows],
        sites.LAT: event_set.lat[rows],
        sites.LON: event_set.lon[rows],
        portfolio_results.DEPTH: event_set.depth[rows],
        portfolio_results.EVENT_RATE: event_set.rate[rows],
        portfolio_results.CUMULATIVE_RATE: cumulative[ranks],
        portfolio_results.MEAN_LOSS: expected.event_loss[rows],
        portfolio_results.MEAN_BUSINESS_LOSS: expected.event_business_loss[rows],
        results.AEL: ael[ranks],
        portfolio_results.AEL_SHARE: share,
    }
    note = _EVENTS_NOTE.format(n=len(rows), share=share.sum(), all=len(event_set))
    return ResultTable("events", Text("Event loss table", "イベント損失表"), columns, note)
