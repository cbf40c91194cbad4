"""The printed report of a portfolio. Every figure is read from the result tables."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from eqres_xl.inputs.buildings.abroad import results_abroad
from eqres_xl.inputs.particulars import report_blocks
from eqres_xl.inputs.sites.findings import finding_blocks
from eqres_xl.jobs.portfolio import decision_pages, figures
from eqres_xl.jobs.portfolio import results as portfolio_results
from eqres_xl.jobs.portfolio.answer import PortfolioAnswer, source_name
from eqres_xl.jobs.portfolio.definitions import WORDINGS
from eqres_xl.jobs.portfolio.scenario_pages import observed_blocks, scenario_blocks
from eqres_xl.reports import chapters, closing, pml_levels
from eqres_xl.reports.chapters import excerpt, relabelled, with_digits
from eqres_xl.reports.rounding import money_text
from eqres_xl.spec import buildings, results, sites, units
from eqres_xl.spec.fields import Choice, Field
from eqres_xl.spec.pages import Answer, Block, Figures, Heading, Listing, Pages, Paragraph, Tile
from eqres_xl.spec.report import Column, ResultTable
from eqres_xl.spec.standard_columns import ON_RISK_CURVE
from eqres_xl.spec.text import BLANK, SENTENCES, Text, Words, join

_SHEETS = (
    "buildings",
    "risk_curve",
    "sources",
    "events",
    "correlation_losses",
    "treatments",
    "scenario_losses",
    "site_losses",
    "replies",
    "changes",
    "marginal_effects",
    "disclosure",
)
_MOST_EARTHQUAKES = 6
_LEAST_SHARE = 0.0005

_PML = replace(portfolio_results.PML_RATIO, label=portfolio_results.PORTFOLIO_PML)
_PROPERTY = replace(sites.NAME, label=Text("Property", "物件名"))
_PLACE = replace(sites.ADDRESS, label=Text("Place", "所在地"))
_OWN_PML = replace(results.PML_RATIO, label=Text("PML", "PML"))
_SHARE = replace(
    portfolio_results.TAIL_SHARE, label=Text(portfolio_results.RISK_SHARE.en, "リスク\n寄与率")
)  # narrow, for the names
_COST = replace(results.TOTAL_COST, label=Text("Replacement cost", "再調達価格"))
_STRUCTURE = replace(
    buildings.STRUCTURE,
    label=Text("Type", "構造"),
    choices=tuple(Choice(each.key, Text(each.key, each.label.ja)) for each in buildings.STRUCTURE.choices),
)
_YEAR = replace(buildings.YEAR, label=Text("Built", "建築年"))
_IS = replace(buildings.IS_VALUE, label=Text("Is", "Is値"))
_PROPERTIES = Text("The properties", "物件別の PML")
_TOTAL_ROW = Text("Portfolio", "全体")
_PERIOD = Field("return_period", portfolio_results.RETURN_PERIOD.label, "text")
_YEARS = Text("{years:,.10g} y", "{years:,.10g}年")
_PERIOD_LOSS = Text("{years:,.10g}-year loss", "再現期間{years:,.10g}年の損失")
_SHARE_NOTE = Text(
    "Share of risk is a property's part of the portfolio's losses at and beyond {years:,.10g} years.",
    "リスク寄与率は、再現期間{years:,.10g}年以上の損失に各物件が占める割合です。",
)
_ESTIMATE = Field("estimate", Text("Cost basis", "価格"), "text")
_ESTIMATED = Text("Estimate", "概算")
_MEAN_PML = replace(
    portfolio_results.PML_RATIO, key="mean_pml_ratio", label=Text("Mean property PML", "物件PML の加重平均")
)
_REPORTED = Text("Reported PMLs", "他社の PML値への調整")
_REPORTED_NOTE = Text(
    "All of a property's medians are multiplied by the factor, so that its PML is the reported one. Unfitted "
    "is our own PML by the same definition.",
    "PML が報告値と一致するよう、各物件のすべての耐力中央値に倍率を掛けています。"
    "調整前は、同じ定義による本プログラム独自の PML です。",
)
_ONE_DEFINITION = Text('All have the definition "{label}".', "報告値の定義は、いずれも「{label}」です。")
_NO_SHARE = Text(
    "They are blank for a group that causes only smaller losses.",
    "それより小さい損失しか生じない地震では空欄です。",
)
_OWNED = Text("Money is the share held.", "金額は持分相当額です。")
_LEADING = Text(
    "The {shown:,} of the {n:,} properties that have the largest shares of the risk.",
    "全 {n:,} 物件のうち、リスク寄与率の大きい {shown:,} 物件。",
)
_ALL_IN_APPENDIX = Text("The appendix lists all.", "全物件の一覧は付録に示します。")
_ALL_IN_SHEET = Text(
    'The sheet "{name}" of the results workbook lists all.',
    "全物件は、計算結果のブックのシート「{name}」に示します。",
)
_CURVE_NOTE = Text(
    "The loss in one earthquake that is exceeded once in the return period, over all earthquakes.",
    "すべての地震を考慮したとき、その再現期間に1回の頻度で超過する、1回の地震による損失。",
)
_SOURCES_NOTE = Text(
    "Share of risk is each group's part of the portfolio's losses at and beyond {years:,.10g} years. The "
    "magnitude, and the distance to the nearest building, are means weighted by it.",
    "リスク寄与率は、再現期間{years:,.10g}年以上の損失に各地震が占める割合です。"
    "規模と距離（最寄りの建物まで）は、この寄与率で重み付けした平均です。",
)
_LEFT_OUT = Text(
    "Tsunami, liquefaction, fire, aftershocks, and a rise in repair prices. PML and AEL are physical loss.",
    "津波、液状化、火災、余震、復旧費の高騰。PML と AEL は建物の物的損失で、営業損失を含みません。",
)


def pages(answer: PortfolioAnswer) -> Pages:
    """Return the report's sections in order, from the conclusion to the appendices."""
    study = answer.study
    blocks: list[Block] = [
        Heading(chapters.CONCLUSION),
        Answer(_tiles(answer)),
        *decision_pages.business_loss_tiles(answer),
        _paragraph(answer.pml_sentence(), answer.definition_sentence(), answer.fit_sentence()),
        _paragraph(
            answer.properties_sentence(),
            decision_pages.above_threshold(answer),
            answer.diversification_sentence(),
        ),
        *decision_pages.conclusions(answer),
        *observed_blocks(answer.scenarios),
        Heading(_PROPERTIES),
        _properties(answer, chapters.MOST_IN_PLACE, chapters.LEADING_ROWS),
        *decision_pages.business_loss_by_site(answer),
        *decision_pages.changes(answer),
        Heading(Text("Where the risk lies", "リスクの分布")),
        Figures([replace(figures.risk_map(study), title=BLANK)], 0.68),
        *_risk_curve(answer),
        *_earthquakes(answer),
        *scenario_blocks(answer.scenarios),
        *decision_pages.treatments(answer),
        *decision_pages.marginal_effects(answer),
        *finding_blocks(answer.buildings),
    ]
    appendices: list[Block] = []
    if len(answer.buildings) > chapters.MOST_IN_PLACE:
        listing = _properties(answer, chapters.MOST_IN_APPENDIX, chapters.MOST_IN_APPENDIX)
        appendices += [Heading(_PROPERTIES, "appendix"), listing]
    appendices += decision_pages.disclosure_appendix(answer)
    if answer.fitted_rows:
        appendices += [Heading(_REPORTED, "appendix"), _reported(answer)]
    return Pages(report_blocks(study.request, answer.report, blocks, _basis(answer), appendices), _SHEETS)


def _paragraph(*sentences: Text) -> Paragraph:
    """Join those of the sentences that are not blank."""
    return Paragraph(join([sentence for sentence in sentences if sentence.en], SENTENCES))


def _tiles(answer: PortfolioAnswer) -> list[Tile]:
    """Return the first page's four large figures."""
    totals = answer.totals
    ael = replace(results.AEL_RATIO, label=results.AEL.label)
    annual_money = Text("{money} a year", "{money}/年").format(money=money_text(totals["ael"]))
    cost_note = units.MONEY.label
    if answer.study.inputs.buildings.estimated_cost.any():
        cost_note = Text("{unit}, with estimates", "{unit}（概算を含む）").format(unit=cost_note)
    return [
        Tile(_PML, totals["pml_ratio"], money_text(totals["pml"])),
        Tile(ael, totals["ael_ratio"], annual_money),
        _comparison_tile(answer),
        Tile(_COST, totals["total_cost"], cost_note),
    ]


def _comparison_tile(answer: PortfolioAnswer) -> Tile:
    """Return the loss on the risk curve or, where that is the PML itself, the properties' mean PML."""
    row = answer.at_reference
    if answer.study.definition == ON_RISK_CURVE:
        summed = row["standalone_sum"]
        return Tile(replace(_MEAN_PML, digits=1), summed / answer.totals["total_cost"], money_text(summed))
    label = _PERIOD_LOSS.format(years=answer.study.reference_period)
    return Tile(
        replace(portfolio_results.LOSS_RATIO, label=label, digits=1),
        row["loss_ratio"],
        money_text(row["loss"]),
    )


def _properties(answer: PortfolioAnswer, most: int, leading: int) -> Listing:
    """List the properties in the user's order or, of more than `most`, the `leading` by share of risk."""
    table = answer.buildings
    rows = list(range(len(table)))
    if len(table) > most:
        rows = answer.rows_by_risk[:leading]
    ratios_in_japan = np.where(results_abroad(table), np.nan, answer.own_pml_ratios)
    marks = [*pml_levels.marks(ratios_in_japan[rows], answer.threshold), ""]
    columns = _property_columns(answer, rows)
    shown = excerpt(ResultTable("properties", BLANK, columns), [field.key for field in columns])
    shown = replace(shown, note=_properties_note(answer, len(rows), has_marks=any(marks)))
    return Listing(shown, {_OWN_PML.key: marks}, ends_in_total=True, starred=True)


def _property_columns(answer: PortfolioAnswer, rows: list[int]) -> dict[Field, Column]:
    """Return the columns of these properties, with a last row for the whole portfolio."""
    table = answer.buildings

    def column(key: str, total: Any = None) -> list[Any]:
        values = table[key]
        return [*(values[row] for row in rows), total]

    ids: list[Words | None] = [chapters.users_words(text) for text in column("id")[:-1]]
    names: list[Words | None] = [chapters.users_words(text) for text in column("name")[:-1]]
    if any(names):
        ids.append(None)
        names.append(_TOTAL_ROW)
    else:
        ids.append(_TOTAL_ROW)
        names.append(None)
    total_share = 1.0 if np.isfinite(table["tail_share"]).any() else None
    cost = replace(_COST, label=Text("Cost", _COST.label.ja))
    return {
        sites.ID: ids,
        _PROPERTY: names,
        _PLACE: [*(_place(table, row) for row in rows), None],
        _STRUCTURE: column("structure"),
        _YEAR: column("year"),
        _IS: column("is_value"),
        cost: column("total_cost", answer.totals["total_cost"]),
        _ESTIMATE: [_ESTIMATED if source == "floor_area" else None for source in column("cost_source")],
        _OWN_PML: [*answer.own_pml_ratios[rows], answer.totals["pml_ratio"]],
        _SHARE: column("tail_share", total_share),
    }


def _properties_note(answer: PortfolioAnswer, shown: int, has_marks: bool) -> Text:
    table = answer.buildings
    notes = []
    if shown < len(table):
        notes.append(_LEADING.format(shown=shown, n=len(table)))
        if len(table) <= chapters.MOST_IN_APPENDIX:
            notes.append(_ALL_IN_APPENDIX)
        else:
            notes.append(_ALL_IN_SHEET.format(name=table.title))
    if has_marks:
        notes.append(pml_levels.key(answer.threshold))
    notes.append(answer.fill_in(WORDINGS[answer.study.definition].own))
    notes.append(answer.fill_in(_SHARE_NOTE))
    if (np.asarray(table["ownership"]) < 1).any():
        notes.append(_OWNED)
    return join(notes, SENTENCES)


def _reported(answer: PortfolioAnswer) -> Listing:
    """List the properties that are fitted to a reported PML, with our own PML beside each."""
    table = answer.buildings
    rows = answer.fitted_rows[: chapters.MOST_IN_APPENDIX]
    keys = ("id", "name", "reported_by", "reported_pml_definition", "reported_pml_ratio", "fit_factor")
    shown = relabelled(
        excerpt(table, (*keys, "unfitted_pml_ratio"), rows),
        name=_PROPERTY.label,
        reported_pml_definition=Text("Definition", "定義"),
        fit_factor=Text("Factor", "倍率"),
        unfitted_pml_ratio=Text("Unfitted", "調整前"),
    )
    columns: dict[Field, Column] = {}
    notes = [_REPORTED_NOTE]
    for field, column in shown.columns.items():
        if field.key == "reported_pml_definition" and len(set(column)) == 1:
            notes.append(_ONE_DEFINITION.format(label=field.choice_labels[column[0]]))
        elif field.key == "reported_pml_ratio":  # to two decimals, as funds publish it
            columns[Field("reported", field.label, "ratio", digits=2)] = column
        elif field.kind == "text":
            columns[field] = [chapters.users_words(text) for text in column]
        else:
            columns[field] = column
    if len(rows) < len(answer.fitted_rows):
        notes.append(_ALL_IN_SHEET.format(name=table.title))
    return Listing(replace(shown, columns=columns, note=join(notes, SENTENCES)))


def _place(table: ResultTable, row: int) -> str:
    address = table["matched_address"][row] or table["address"][row]
    return chapters.users_words(address) or f"{table['lat'][row]:.3f}, {table['lon'][row]:.3f}"


def _risk_curve(answer: PortfolioAnswer) -> Iterator[Block]:
    study = answer.study
    keys = ["loss_ratio", "loss"]
    if study.has_business_loss:
        keys.append("business_loss")
    losses = answer.tables["losses"]
    periods = [_YEARS.format(years=years) for years in losses["return_period"]]
    columns = {
        _PERIOD: periods,
        **with_digits(excerpt(losses, keys).columns, {portfolio_results.LOSS_RATIO: 1}),
    }
    table = ResultTable(losses.key, BLANK, columns, _CURVE_NOTE, layout="record")
    yield Heading(answer.tables["risk_curve"].title)
    yield Figures([replace(figures.risk_curve(study, [study.mode]), title=BLANK)], 0.42, with_next=True)
    yield Listing(table)


def _earthquakes(answer: PortfolioAnswer) -> Iterator[Block]:
    """Yield the section on the groups of sources that have a notable share of the tail or of the AEL."""
    sources = answer.tables["top_sources"]
    shares = np.fmax(sources["tail_share"], sources["ael_share"])
    rows = np.flatnonzero(shares >= _LEAST_SHARE)[:_MOST_EARTHQUAKES].tolist()
    if not rows:
        return
    table = excerpt(sources, ("magnitude", "distance", "tail_share", "ael_share", "ael"), rows)
    table = relabelled(table, tail_share=portfolio_results.RISK_SHARE)
    columns = {
        portfolio_results.SOURCE: [source_name(sources["source"][row]) for row in rows],
        **table.columns,
    }
    notes = [_SOURCES_NOTE.format(years=answer.study.reference_period)]
    if np.isnan(np.asarray(sources["magnitude"])[rows]).any():
        notes.append(_NO_SHARE)
    yield Heading(Text("The main earthquakes", "影響の大きい地震"))
    yield Listing(replace(table, columns=columns, note=join(notes, SENTENCES)))


def _basis(answer: PortfolioAnswer) -> Sequence[tuple[Text, Words]]:
    return [
        (closing.CALCULATION, answer.fill_in(WORDINGS[answer.study.definition].method)),
        (chapters.LOSS_MODEL, chapters.loss_model_basis(answer.buildings)),
        (chapters.HAZARD, chapters.hazard_basis(answer.report)),
        (chapters.GROUND, chapters.ground_basis(answer.report, answer.buildings)),
        (chapters.LEFT_OUT, _LEFT_OUT),
    ]
