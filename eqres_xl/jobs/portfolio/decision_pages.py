"""The report's sections that bear on a decision: business loss, changes, sales and treatments."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from eqres_xl.building.losses import scenario_losses
from eqres_xl.compute import Floats
from eqres_xl.inputs.buildings.abroad import results_abroad
from eqres_xl.jobs.portfolio import columns as portfolio_columns
from eqres_xl.jobs.portfolio import decisions, disclosure, figures, marginal, ranking, treatment_words
from eqres_xl.jobs.portfolio import results as portfolio_results
from eqres_xl.jobs.portfolio.answer import PortfolioAnswer
from eqres_xl.jobs.portfolio.decisions import short_name
from eqres_xl.reports import chapters, pml_levels
from eqres_xl.reports.chapters import excerpt, relabelled
from eqres_xl.reports.display import is_pml_ratio
from eqres_xl.reports.rounding import money_text, pml_text
from eqres_xl.reports.summary import some_of
from eqres_xl.spec import results, sites, units
from eqres_xl.spec.building_constants import DISCOUNT_RATE, RETROFIT_LIFE
from eqres_xl.spec.fields import Field
from eqres_xl.spec.pages import Answer, Block, Facts, Figures, Heading, Listing, Paragraph, Stress, Tile
from eqres_xl.spec.report import Column, ResultTable
from eqres_xl.spec.standard_columns import IN_SCENARIO
from eqres_xl.spec.text import BLANK, SENTENCES, Text, Words, join

_MOST_NAMED = 12
_PROPERTY = replace(sites.NAME, label=Text("Property", "物件名"))
_PML = Text("PML", "PML")
_PML_RATIO = Text("PML ratio", "PML率")
_COST = Text("Replacement cost", "再調達価格")
_DAMAGE = Text("Damage", "物的損失")
_BUSINESS_LOSS = Text("Business loss", "営業損失")
_TOTAL = Text("Total loss", "損失合計")
_IN_YEARS = Text("{what}, {years:,.10g} y", "{what}（{years:,.10g}年）")
_ABOVE = Text("Above it: {names}.", "該当する物件は、{names}です。")
_NAMED = Text("{name} ({ratio})", "{name}（{ratio}）")
_ANNUAL = Text(
    "In an average year, business loss is {profit} and damage {damage}.",
    "年間の期待値は、営業損失が {profit}、物的損失が {damage}です。",
)
_BY_SITE = Text("Business loss and downtime", "営業損失と停止日数")
_BY_SITE_NOTE = Text(
    "Means at each site's own {years:,.10g}-year motion. The sites do not meet it at once, so these do not "
    "add up to the portfolio's figures. Business loss is the downtime times the loss per day.",
    "各敷地の再現期間{years:,.10g}年の揺れでの期待値です。全敷地が同時にこの揺れを受けるわけではないため、"
    "合計は全体の値と一致しません。営業損失は、停止日数 × 1日あたりの営業損失です。",
)
_LARGEST = Text(
    "The {shown:,} largest of the {n:,} properties.", "全 {n:,} 物件のうち、値の大きい {shown:,} 物件。"
)
_IF_SOLD = Text("If one property were sold", "物件を個別に売却した場合の PML")
_SAME_EARTHQUAKE = Text(
    "The PML earthquake is kept as that of the present portfolio.",
    "PML対象地震は、現状のポートフォリオのものに固定しています。",
)
_LOSSES = Text("Losses after each treatment", "対策後の損失")
_LOSSES_NOTE = Text(
    "Losses are at a return period of {years:,.10g} years.", "損失は再現期間{years:,.10g}年の値です。"
)
_NET = Text("They are net of insurance payments.", "保険金は差し引いています。")
_OWN_CURVES = Text(
    "Each is read from its own curve, so the parts need not add up.",
    "それぞれ別の曲線から読むため、内訳の和は損失合計と一致しません。",
)
_BENEFITS = Text("Costs and benefits", "対策の費用と効果")
_BENEFITS_NOTE = Text(
    "Net benefit is the fall in the mean annual damage and business loss, less the premium and the annual "
    "equivalent of the cost. The fall in loss is that of the total loss at {years:,.10g} years.",
    "年間純便益は、物的損失と営業損失の年間期待値の低減額から、保険料と対策費用の年換算額を引いた値です。"
    "低減額は、再現期間{years:,.10g}年の損失合計の減少分です。",
)
_SPREAD = Text(
    "A cost is spread over {life:,.10g} years at {rate:.10g}% a year.",
    "対策費用は、供用年数 {life:,.10g}年、割引率 {rate:.10g}% で年額に換算しています。",
)
_BY_INSURANCE = Text(
    "A premium is usually above the mean payment, so insurance shows its worth in the fall in loss.",
    "保険料は通常、保険金の期待値を上回るため、保険の効果は低減額に表れます。",
)


def above_threshold(answer: PortfolioAnswer) -> Text:
    """Name the properties whose PML is above the threshold, from the highest. Blank if there are none."""
    table = answer.buildings
    ratios = answer.own_pml_ratios
    above = pml_levels.is_above(ratios, answer.threshold) & ~results_abroad(table)
    rows = [row for row in np.argsort(-ratios, kind="stable").tolist() if above[row]]
    if not rows:
        return BLANK
    names = [_NAMED.format(name=_name(table, row), ratio=pml_text(ratios[row])) for row in rows]
    return _ABOVE.format(names=some_of(names, _MOST_NAMED))


def business_loss_tiles(answer: PortfolioAnswer) -> Iterator[Block]:
    """Yield the first page's tiles of business loss and downtime, if any building has a daily loss."""
    if not answer.study.has_business_loss:
        return
    row = answer.at_reference
    years = answer.study.reference_period
    tiles = []
    for field, label in (
        (portfolio_results.TOTAL_LOSS, _TOTAL),
        (portfolio_results.LOSS, _DAMAGE),
        (portfolio_results.BUSINESS_LOSS, _BUSINESS_LOSS),
    ):
        labelled = replace(field, label=_IN_YEARS.format(what=label, years=years))
        tiles.append(Tile(labelled, row[field.key], units.MONEY.label))
    yield Answer([*tiles, Tile(portfolio_results.CLOSED_DAYS, row["closed_days"], units.DAYS.label)])


def conclusions(answer: PortfolioAnswer) -> Iterator[Block]:
    """Yield what the first page says of business loss, of the earlier list and of the treatments."""
    if answer.study.has_business_loss:
        annual = _ANNUAL.format(
            profit=money_text(answer.totals["annual_business_loss"]), damage=money_text(answer.totals["ael"])
        )
        yield Paragraph(join([decisions.business_loss_sentence(answer.at_reference), annual], SENTENCES))
    if "changes" in answer.tables:
        yield Paragraph(decisions.since_earlier(answer.tables["changes"]))
    best = answer.best_treatments_sentence()
    if best.en:
        yield Paragraph(best)


def business_loss_by_site(answer: PortfolioAnswer) -> Iterator[Block]:
    """Yield the section on each site's mean business loss and downtime at its own motion."""
    if not answer.study.has_business_loss:
        return
    study = answer.study
    inventory = study.portfolio.inventory
    losses = scenario_losses(inventory, study.motion)
    profit = losses.downtime_days * inventory.daily_loss
    rows, notes = _largest_rows(losses.mean + profit)
    columns: dict[Field, Column] = {
        _PROPERTY: [_name(answer.buildings, row) for row in rows],
        replace(portfolio_results.LOSS, label=_DAMAGE): losses.mean[rows],
        replace(portfolio_results.BUSINESS_LOSS, label=_BUSINESS_LOSS): profit[rows],
        replace(results.DOWNTIME_DAYS, digits=0): losses.downtime_days[rows],
        results.AEL: study.expected.ael[rows],
        results.ANNUAL_BUSINESS_LOSS: study.expected.annual_business_loss[rows],
    }
    note = join([*notes, _BY_SITE_NOTE.format(years=study.reference_period)], SENTENCES)
    yield Heading(_BY_SITE)
    yield Listing(ResultTable("lost_profit", BLANK, columns, note))


def changes(answer: PortfolioAnswer) -> Iterator[Block]:
    """Yield the section on the changes since the earlier list, if one was given."""
    if "changes" not in answer.tables:
        return
    table = answer.tables["changes"]
    amounts = _with_finer_pml(excerpt(table, ("pml_change", "pml", "total_cost", "pml_ratio")), _PML_RATIO)
    columns = {
        **excerpt(table, ("change",)).columns,
        _PROPERTY: [_name(table, row) for row in range(len(table))],
        **relabelled(amounts, pml=_PML, total_cost=_COST).columns,
    }
    notes = [table.note]
    if answer.study.definition == IN_SCENARIO:
        notes.append(_SAME_EARTHQUAKE)
    yield Heading(table.title)
    yield Listing(ResultTable(table.key, BLANK, columns, join(notes, SENTENCES)), ends_in_total=True)


def marginal_effects(answer: PortfolioAnswer) -> Iterator[Block]:
    """Yield the section on the PML without each property, for a portfolio that is not too large."""
    if not 1 < len(answer.buildings) <= portfolio_columns.MAX_MARGINAL:
        return
    table = answer.report.table("marginal_effects")
    rows, notes = _largest_rows(table[marginal.MARGINAL_PML.key])
    shown = excerpt(table, ("total_cost", "marginal_pml", "pml_without", "pml_ratio_without"), rows)
    shown = _with_finer_pml(shown, marginal.PML_RATIO_WITHOUT.label)
    columns = {_PROPERTY: [_name(table, row) for row in rows], **relabelled(shown, total_cost=_COST).columns}
    notes.append(table.note)
    if answer.study.definition == IN_SCENARIO:
        notes.append(_SAME_EARTHQUAKE)
    yield Heading(_IF_SOLD)
    yield Listing(ResultTable(table.key, BLANK, columns, join(notes, SENTENCES)))


def treatments(answer: PortfolioAnswer) -> Iterator[Block]:
    """Yield the section that describes and compares the treatments, if there are any."""
    if "treatments" not in answer.tables:
        return
    table = answer.tables["treatments"]
    names = [short_name(name) for name in table["treatment"]]
    yield Heading(table.title)
    yield Listing(treatment_words.described(answer.study.inputs))
    yield _losses_after(answer, names)
    if not np.isnan(table[ranking.NET_BENEFIT.key][1:]).all():
        yield _costs_and_benefits(answer, names)
    charted = (
        portfolio_results.RETAINED_TOTAL_LOSS
        if answer.study.has_business_loss
        else portfolio_results.RETAINED_LOSS
    )
    chart = figures.treatment_chart(answer.study, answer.tables["treatment_curves"], charted)
    if chart:
        yield Figures([chart], 0.42)


def disclosure_appendix(answer: PortfolioAnswer) -> Iterator[Block]:
    """Yield the appendix of PMLs by region, in which each assessor has a numbered mark."""
    if not 1 < len(answer.buildings) <= portfolio_columns.MAX_MARGINAL:
        return
    table = answer.report.table("disclosure")
    names = []
    for row, line in enumerate(table["line"]):
        names.append(_name(table, row) or disclosure.LINE.choice_labels[line])
    assessors = [name for name in dict.fromkeys(table["assessor"]) if name]
    marks = {name: f"({number})" for number, name in enumerate(assessors, 1)}
    needed = np.asarray(table["cover_needed"])
    amounts = excerpt(table, ("total_cost", "pml", "pml_ratio"))
    columns = {
        disclosure.REGION: table["region"],
        _PROPERTY: names,
        **relabelled(amounts, total_cost=_COST, pml=_PML).columns,
        disclosure.COVER_NEEDED: np.where(needed > 0, needed, np.nan),
        disclosure.ASSESSOR: [marks.get(name, "") for name in table["assessor"]],
    }
    assessor_key = [join([mark, short_name(name)], Text(" ", " ")) for name, mark in marks.items()]
    facts = [
        (disclosure.AS_OF.label, table["as_of"][0]),
        (results.PML_DEFINITION.label, results.PML_DEFINITION.choice_labels[answer.study.definition]),
        (disclosure.ASSESSOR.label, join(assessor_key)),
    ]
    subtotals: list[Stress] = ["" if line == "property" else "notable" for line in table["line"]]
    yield Heading(table.title, "appendix")
    yield Facts(facts)
    shown = ResultTable(table.key, BLANK, columns, table.note)
    yield Listing(shown, {_PROPERTY.key: subtotals}, ends_in_total=True)


def _losses_after(answer: PortfolioAnswer, names: list[Words]) -> Listing:
    table = answer.tables["treatments"]
    payments = _mean_payments(table)
    notes = [_LOSSES_NOTE.format(years=answer.study.reference_period)]
    if payments.any():
        notes.append(_NET)
    keys = ["pml_ratio", "retained_loss"]
    if len(set(table["total_cost"])) > 1:
        keys.insert(0, "total_cost")
    if answer.study.has_business_loss:
        keys += ["retained_business_loss", "retained_total_loss", "closed_days"]
        notes.append(_OWN_CURVES)
    shown = relabelled(
        _with_finer_pml(excerpt(table, [*keys, "retained_ael"]), _PML),
        total_cost=_COST,
        retained_loss=_DAMAGE,
        retained_business_loss=_BUSINESS_LOSS,
        retained_total_loss=_TOTAL,
        retained_ael=Text("AEL", "AEL"),
    )
    columns = {portfolio_columns.TREATMENT: names, **shown.columns}
    if payments.any():
        columns[replace(portfolio_results.CEDED_AEL, label=Text("Mean payment", "保険金の期待値"))] = payments
    return Listing(ResultTable(table.key, _LOSSES, columns, join([*notes, *answer.report.notes], SENTENCES)))


def _costs_and_benefits(answer: PortfolioAnswer, names: list[Words]) -> Listing:
    table = answer.tables["treatments"]
    constants = answer.study.request.constants
    rows = np.flatnonzero(~np.isnan(table[ranking.REDUCTION_RANK.key])).tolist()
    keys = ("cost", "premium", "net_annual_benefit", "benefit_rank", "total_loss_reduction", "reduction_rank")
    shown = relabelled(
        excerpt(table, (*keys, "best_within_budget"), rows),
        net_annual_benefit=Text("Net benefit", "年間純便益"),
        benefit_rank=Text("Rank", "順位"),
        total_loss_reduction=Text("Fall in loss", "低減額"),
        reduction_rank=Text("Rank", "順位"),
    )
    if answer.study.request.options[portfolio_columns.BUDGET.key] is None:
        shown = relabelled(shown, best_within_budget=Text("Best by", "最大"))
    notes = [_BENEFITS_NOTE.format(years=answer.study.reference_period)]
    if (np.asarray(table[ranking.ANNUAL_COST.key]) > table["premium"]).any():
        notes.append(_SPREAD.format(life=constants[RETROFIT_LIFE], rate=100 * constants[DISCOUNT_RATE]))
    if _mean_payments(table).any():
        notes.append(_BY_INSURANCE)
    columns = {portfolio_columns.TREATMENT: [names[row] for row in rows], **shown.columns}
    return Listing(ResultTable("benefits", _BENEFITS, columns, join(notes, SENTENCES)))


def _mean_payments(treated: ResultTable) -> Floats:
    """Return each treatment's mean insurance payments in a year, for damage and business loss together."""
    return np.asarray(treated["ceded_ael"]) + np.asarray(
        treated[portfolio_results.CEDED_ANNUAL_BUSINESS_LOSS.key]
    )


def _with_finer_pml(table: ResultTable, label: Text) -> ResultTable:
    """Return the table with its PML ratio to two decimals, since one sale seldom moves the first."""
    ratio = Field("ratio", label, "ratio", digits=2)
    columns = {}
    for field, column in table.columns.items():
        if is_pml_ratio(field):
            columns[ratio] = column
        else:
            columns[field] = column
    return replace(table, columns=columns)


def _largest_rows(values: Column) -> tuple[list[int], list[Text]]:
    """Return the rows of the largest values, and a note if those are not all the rows."""
    rows = np.argsort(-np.asarray(values), kind="stable")[: chapters.LEADING_ROWS].tolist()
    if len(rows) == len(values):
        return rows, []
    return rows, [_LARGEST.format(shown=len(rows), n=len(values))]


def _name(table: ResultTable, row: int) -> Words:
    return short_name(table["name"][row] or table["id"][row])
