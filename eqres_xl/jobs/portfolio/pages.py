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
from eqres_xl.jobs.portfolio import results as out
from eqres_xl.jobs.portfolio.answer import Results, source_name
from eqres_xl.jobs.portfolio.definitions import WORDINGS
from eqres_xl.jobs.portfolio.scenario_pages import observed_blocks, scenario_blocks
from eqres_xl.reports import chapters, closing, pml_levels
from eqres_xl.reports.chapters import excerpt, relabelled
from eqres_xl.reports.rounding import money_text
from eqres_xl.spec import buildings, results, sites, units
from eqres_xl.spec.fields import Choice, Field
from eqres_xl.spec.pages import Answer, Block, Figures, Heading, Listing, Pages, Paragraph, Tile
from eqres_xl.spec.report import Column, ResultTable
from eqres_xl.spec.standard_columns import ON_RISK_CURVE
from eqres_xl.spec.text import BLANK, SENTENCES, Text, Words, join

_SHEETS = (
    *("buildings", "risk_curve", "sources", "events"),
    *("correlation_losses", "treatments", "scenario_losses", "site_losses", "replies"),
    *("changes", "marginal_effects", "disclosure"),
)
_EARTHQUAKES = 6
_LEAST_SHARE = 0.0005

_PML = replace(out.PML_RATIO, label=out.PORTFOLIO_PML)
_PROPERTY = replace(sites.NAME, label=Text("Property", "物件名"))
_PLACE = replace(sites.ADDRESS, label=Text("Place", "所在地"))
_OWN_PML = replace(results.PML_RATIO, label=Text("PML", "PML"))
_SHARE = replace(out.TAIL_SHARE, label=Text(out.RISK_SHARE.en, "リスク\n寄与率"))  # narrow, for the names
_COST = replace(results.TOTAL_COST, label=Text("Replacement cost", "再調達価格"))
_STRUCTURE = replace(
    buildings.STRUCTURE,
    label=Text("Type", "構造"),
    choices=tuple(Choice(each.key, Text(each.key, each.label.ja)) for each in buildings.STRUCTURE.choices),
)
_YEAR = replace(buildings.YEAR, label=Text("Built", "建築年"))
_IS = replace(buildings.IS_VALUE, label=Text("Is", "Is値"))
_PROPERTIES = Text("The properties", "物件別の PML")
_PERIOD = Field("return_period", out.RETURN_PERIOD.label, "text")
_YEARS = Text("{years:,.10g} y", "{years:,.10g}年")
_PERIOD_LOSS = Text("{years:,.10g}-year loss", "{years:,.10g}年損失")
_SHARE_NOTE = Text(
    "Share of risk is a property's part of the portfolio's losses at and beyond {years:,.10g} years.",
    "リスク寄与率は、再現期間{years:,.10g}年以上の損失に各物件が占める割合です。",
)
_ESTIMATE = Field("estimate", Text("Cost basis", "価格"), "text")
_ESTIMATED = Text("Estimate", "概算")
_MEAN_PML = replace(
    out.PML_RATIO, key="mean_pml_ratio", label=Text("Mean property PML", "物件PML の加重平均")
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


def pages(found: Results) -> Pages:
    count, study = len(found.buildings), found.study
    sentences = (
        [found.pml(), found.definition(), found.fit()],
        [found.properties(), decision_pages.above_threshold(found), found.diversification()],
    )
    blocks: list[Block] = [
        Heading(chapters.CONCLUSION),
        Answer(_tiles(found)),
        *decision_pages.lost_profit_tiles(found),
        *(Paragraph(join([part for part in parts if part.en], SENTENCES)) for parts in sentences),
        *decision_pages.conclusions(found),
        *observed_blocks(found.scenarios),
        Heading(_PROPERTIES),
        _properties(found, chapters.MOST_IN_PLACE, chapters.LEADING_ROWS),
        *decision_pages.lost_profit_by_site(found),
        *decision_pages.changes(found),
        Heading(Text("Where the risk lies", "リスクの分布")),
        Figures([replace(figures.risk_map(study), title=BLANK)], 0.68),
        *_risk_curve(found),
        *_earthquakes(found),
        *scenario_blocks(found.scenarios),
        *decision_pages.treatments(found),
        *decision_pages.marginal_effects(found),
        *finding_blocks(found.buildings),
    ]
    appendices: list[Block] = []
    if count > chapters.MOST_IN_PLACE:
        whole = _properties(found, chapters.MOST_IN_APPENDIX, chapters.MOST_IN_APPENDIX)
        appendices += [Heading(_PROPERTIES, "appendix"), whole]
    appendices += decision_pages.disclosure_appendix(found)
    if found.fitted:
        appendices += [Heading(_REPORTED, "appendix"), _reported(found)]
    return Pages(report_blocks(study.request, found.report, blocks, _basis(found), appendices), _SHEETS)


def _tiles(found: Results) -> list[Tile]:
    whole, at_reference = found.whole, found.at_reference
    label = Text(_PERIOD_LOSS.en, "再現期間{years:,.10g}年の損失").format(years=found.study.reference)
    loss = replace(out.LOSS_RATIO, label=label, digits=1)
    ael = replace(results.AEL_RATIO, label=results.AEL.label)
    a_year = Text("{money} a year", "{money}/年").format(money=money_text(whole["ael"]))
    beside = Tile(loss, at_reference["loss_ratio"], money_text(at_reference["loss"]))
    if found.study.definition == ON_RISK_CURVE:  # where that loss is the PML itself
        summed = at_reference["standalone_sum"]
        beside = Tile(replace(_MEAN_PML, digits=1), found.ratio(summed), money_text(summed))
    cost_note = units.MONEY.label
    if found.study.inputs.buildings.estimated_cost.any():
        cost_note = Text("{unit}, with estimates", "{unit}（概算を含む）").format(unit=cost_note)
    return [
        Tile(_PML, whole["pml_ratio"], money_text(whole["pml"])),
        Tile(ael, whole["ael_ratio"], a_year),
        beside,
        Tile(_COST, whole["total_cost"], cost_note),
    ]


def _properties(found: Results, most: int, leading: int) -> Listing:
    """All in the user's order, or of more than `most`, the `leading` by their shares of the risk."""
    table = found.buildings
    rows = list(range(len(table))) if len(table) <= most else found.by_risk[:leading]

    def column(key: str, total: Any = None) -> list[Any]:
        values = table[key]
        return [*(values[row] for row in rows), total]

    judged = np.where(results_abroad(table), np.nan, found.own_pml_ratios)
    marks = [*pml_levels.marks(judged[rows], found.threshold), ""]
    ids, names = ([chapters.users_words(text) for text in column(key)[:-1]] for key in ("id", "name"))
    whole = Text("Portfolio", "全体")
    columns: dict[Field, Column] = {
        sites.ID: [*ids, None if any(names) else whole],
        _PROPERTY: [*names, whole if any(names) else None],
        _PLACE: [*(_place(table, row) for row in rows), None],
        _STRUCTURE: column("structure"),
        _YEAR: column("year"),
        _IS: column("is_value"),
        replace(_COST, label=Text("Cost", _COST.label.ja)): column("total_cost", found.whole["total_cost"]),
        _ESTIMATE: [_ESTIMATED if source == "floor_area" else None for source in column("cost_source")],
        _OWN_PML: [*found.own_pml_ratios[rows], found.whole["pml_ratio"]],
        _SHARE: column("tail_share", 1.0 if np.isfinite(table["tail_share"]).any() else None),
    }
    notes = [pml_levels.key(found.threshold)] if any(marks) else []
    notes += [found.worded(WORDINGS[found.study.definition].own), found.worded(_SHARE_NOTE)]
    notes += [_OWNED] if (np.asarray(table["ownership"]) < 1).any() else []
    if len(rows) < len(table):
        in_appendix = len(table) <= chapters.MOST_IN_APPENDIX
        where = _ALL_IN_APPENDIX if in_appendix else _ALL_IN_SHEET.format(name=table.title)
        notes = [_LEADING.format(shown=len(rows), n=len(table)), where, *notes]
    shown = excerpt(ResultTable("properties", BLANK, columns), [field.key for field in columns])
    shown = replace(shown, note=join(notes, SENTENCES))
    return Listing(shown, {_OWN_PML.key: marks}, ends_in_total=True, starred=True)


def _reported(found: Results) -> Listing:
    table, rows = found.buildings, found.fitted[: chapters.MOST_IN_APPENDIX]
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
            label = next(choice.label for choice in field.choices if choice.key == column[0])
            notes.append(_ONE_DEFINITION.format(label=label))
        elif field.key == "reported_pml_ratio":  # to two decimals, as funds publish it
            columns[Field("reported", field.label, "ratio", digits=2)] = column
        elif field.kind == "text":
            columns[field] = [chapters.users_words(text) for text in column]
        else:
            columns[field] = column
    if len(rows) < len(found.fitted):
        notes.append(_ALL_IN_SHEET.format(name=table.title))
    return Listing(replace(shown, columns=columns, note=join(notes, SENTENCES)))


def _place(table: ResultTable, row: int) -> str:
    address = table["matched_address"][row] or table["address"][row]
    return chapters.users_words(address) or f"{table['lat'][row]:.3f}, {table['lon'][row]:.3f}"


def _risk_curve(found: Results) -> Iterator[Block]:
    study = found.study
    keys = ["loss_ratio", "loss"]
    keys += ["business_loss"] if study.portfolio.inventory.daily_loss.any() else []
    losses = found.tables["losses"]
    periods = [_YEARS.format(years=years) for years in losses["return_period"]]
    columns = {_PERIOD: periods, **excerpt(losses, keys).columns}
    table = ResultTable(losses.key, BLANK, columns, _CURVE_NOTE, layout="record")
    yield Heading(found.tables["risk_curve"].title)
    yield Figures([replace(figures.risk_curve(study, [study.mode]), title=BLANK)], 0.42, with_next=True)
    yield Listing(_rounded(table))


def _rounded(table: ResultTable) -> ResultTable:
    digits = {out.LOSS_RATIO: 1}
    columns = {replace(f, digits=digits.get(f, f.digits)): column for f, column in table.columns.items()}
    return replace(table, columns=columns)


def _earthquakes(found: Results) -> Iterator[Block]:
    sources = found.tables["top_sources"]
    shares = np.fmax(sources["tail_share"], sources["ael_share"])
    if rows := np.flatnonzero(shares >= _LEAST_SHARE)[:_EARTHQUAKES].tolist():
        table = relabelled(
            excerpt(sources, ("magnitude", "distance", "tail_share", "ael_share", "ael"), rows),
            tail_share=out.RISK_SHARE,
        )
        columns = {out.SOURCE: [source_name(sources["source"][row]) for row in rows], **table.columns}
        yield Heading(Text("The main earthquakes", "影響の大きい地震"))
        notes = [_SOURCES_NOTE.format(years=found.study.reference)]
        if np.isnan(np.asarray(sources["magnitude"])[rows]).any():
            notes.append(_NO_SHARE)
        yield Listing(replace(table, columns=columns, note=join(notes, SENTENCES)))


def _basis(found: Results) -> Sequence[tuple[Text, Words]]:
    return [
        (closing.CALCULATION, found.worded(WORDINGS[found.study.definition].method)),
        (chapters.LOSS_MODEL, chapters.loss_model_basis(found.buildings)),
        (chapters.HAZARD, chapters.hazard_basis(found.report)),
        (chapters.GROUND, chapters.ground_basis(found.report, found.buildings)),
        (chapters.LEFT_OUT, _LEFT_OUT),
    ]
