"""The parts of a portfolio's report that bear on a decision: lost profit, changes, sales and treatments."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from eqres_xl.building.losses import scenario_losses
from eqres_xl.compute import Floats
from eqres_xl.inputs.buildings.abroad import results_abroad
from eqres_xl.jobs.portfolio import columns as spec
from eqres_xl.jobs.portfolio import decisions, disclosure, figures, marginal, ranking, treatment_words
from eqres_xl.jobs.portfolio import results as out
from eqres_xl.jobs.portfolio.answer import Results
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
_PROFIT = Text("Lost profit", "営業損失")
_TOTAL = Text("Total loss", "損失合計")
_IN_YEARS = Text("{what}, {years:,.10g} y", "{what}（{years:,.10g}年）")
_ABOVE = Text("Above it: {names}.", "該当する物件は、{names}です。")
_NAMED = Text("{name} ({ratio})", "{name}（{ratio}）")
_ANNUAL = Text(
    "In an average year, lost profit is {profit} and damage {damage}.",
    "年間の期待値は、営業損失が {profit}、物的損失が {damage}です。",
)
_BY_SITE = Text("Lost profit and days closed", "営業損失と停止日数")
_BY_SITE_NOTE = Text(
    "Means at each site's own {years:,.10g}-year motion. The sites do not meet it at once, so these do not "
    "add up to the portfolio's figures. Lost profit is the days closed times the loss per day.",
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
    "Net benefit is the fall in the mean annual damage and lost profit, less the premium and the annual "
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


def above_threshold(found: Results) -> Text:
    """The properties whose PML is above the threshold, from the highest. Blank if there are none."""
    table, ratios = found.buildings, found.own_pml_ratios
    above = pml_levels.is_above(ratios, found.threshold) & ~results_abroad(table)
    rows = [row for row in np.argsort(-ratios, kind="stable").tolist() if above[row]]
    if not rows:
        return BLANK
    names = [_NAMED.format(name=_name(table, row), ratio=pml_text(ratios[row])) for row in rows]
    return _ABOVE.format(names=some_of(names, _MOST_NAMED))


def lost_profit_tiles(found: Results) -> Iterator[Block]:
    if not found.has_lost_profit:
        return
    row, years = found.at_reference, found.study.reference
    tiles = []
    for field, label in ((out.TOTAL_LOSS, _TOTAL), (out.LOSS, _DAMAGE), (out.BUSINESS_LOSS, _PROFIT)):
        labelled = replace(field, label=_IN_YEARS.format(what=label, years=years))
        tiles.append(Tile(labelled, row[field.key], units.MONEY.label))
    yield Answer([*tiles, Tile(out.CLOSED_DAYS, row["closed_days"], units.DAYS.label)])


def conclusions(found: Results) -> Iterator[Block]:
    """What the first page says of lost profit, of the earlier list and of the treatments."""
    if found.has_lost_profit:
        annual = _ANNUAL.format(
            profit=money_text(found.whole["annual_business_loss"]), damage=money_text(found.whole["ael"])
        )
        yield Paragraph(join([decisions.lost_profit(found.at_reference), annual], SENTENCES))
    if "changes" in found.tables:
        yield Paragraph(decisions.since_earlier(found.tables["changes"]))
    if found.best_treatments().en:
        yield Paragraph(found.best_treatments())


def lost_profit_by_site(found: Results) -> Iterator[Block]:
    if not found.has_lost_profit:
        return
    study, inventory = found.study, found.study.portfolio.inventory
    losses = scenario_losses(inventory, study.motion)
    profit = losses.downtime_days * inventory.daily_loss
    rows, notes = _largest(losses.mean + profit)
    columns: dict[Field, Column] = {
        _PROPERTY: [_name(found.buildings, row) for row in rows],
        replace(out.LOSS, label=_DAMAGE): losses.mean[rows],
        replace(out.BUSINESS_LOSS, label=_PROFIT): profit[rows],
        replace(results.DOWNTIME_DAYS, digits=0): losses.downtime_days[rows],
        results.AEL: study.expected.ael[rows],
        results.ANNUAL_BUSINESS_LOSS: study.expected.annual_business_loss[rows],
    }
    note = join([*notes, _BY_SITE_NOTE.format(years=study.reference)], SENTENCES)
    yield Heading(_BY_SITE)
    yield Listing(ResultTable("lost_profit", BLANK, columns, note))


def changes(found: Results) -> Iterator[Block]:
    if "changes" not in found.tables:
        return
    table = found.tables["changes"]
    shown = _finer(excerpt(table, ("change", "pml_change", "pml", "total_cost", "pml_ratio")), _PML_RATIO)
    first, *rest = relabelled(shown, pml=_PML, total_cost=_COST).columns.items()
    names = [_name(table, row) for row in range(len(table))]
    notes = [table.note, *_fixed_earthquake(found)]
    yield Heading(table.title)
    columns = dict([first, (_PROPERTY, names), *rest])
    yield Listing(ResultTable(table.key, BLANK, columns, join(notes, SENTENCES)), ends_in_total=True)


def marginal_effects(found: Results) -> Iterator[Block]:
    if not 1 < len(found.buildings) <= spec.MAX_MARGINAL:
        return
    table = found.report.table("marginal_effects")
    rows, notes = _largest(table[marginal.MARGINAL_PML.key])
    shown = excerpt(table, ("total_cost", "marginal_pml", "pml_without", "pml_ratio_without"), rows)
    shown = _finer(shown, marginal.PML_RATIO_WITHOUT.label)
    columns = {_PROPERTY: [_name(table, row) for row in rows], **relabelled(shown, total_cost=_COST).columns}
    note = join([*notes, table.note, *_fixed_earthquake(found)], SENTENCES)
    yield Heading(_IF_SOLD)
    yield Listing(ResultTable(table.key, BLANK, columns, note))


def treatments(found: Results) -> Iterator[Block]:
    if "treatments" not in found.tables:
        return
    table, curves = found.tables["treatments"], found.tables["treatment_curves"]
    names: dict[Field, Column] = {spec.TREATMENT: [short_name(name) for name in table["treatment"]]}
    yield Heading(table.title)
    yield Listing(treatment_words.described(found.study.inputs))
    yield _losses_after(found, names)
    if not np.isnan(table[ranking.NET_BENEFIT.key][1:]).all():
        yield _costs_and_benefits(found, names)
    charted = out.RETAINED_TOTAL_LOSS if found.has_lost_profit else out.RETAINED_LOSS
    if chart := figures.treatment_chart(found.study, curves, charted):
        yield Figures([chart], 0.42)


def disclosure_appendix(found: Results) -> Iterator[Block]:
    if not 1 < len(found.buildings) <= spec.MAX_MARGINAL:
        return
    table = found.report.table("disclosure")
    labels = {choice.key: choice.label for choice in disclosure.LINE.choices}
    names = [_name(table, row) or labels[line] for row, line in enumerate(table["line"])]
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
    named = [join([mark, short_name(name)], Text(" ", " ")) for name, mark in marks.items()]
    definitions = {choice.key: choice.label for choice in results.PML_DEFINITION.choices}
    facts = [
        (disclosure.AS_OF.label, table["as_of"][0]),
        (results.PML_DEFINITION.label, definitions[found.study.definition]),
        (disclosure.ASSESSOR.label, join(named)),
    ]
    subtotals: list[Stress] = ["" if line == "property" else "notable" for line in table["line"]]
    yield Heading(table.title, "appendix")
    yield Facts(facts)
    shown = ResultTable(table.key, BLANK, columns, table.note)
    yield Listing(shown, {_PROPERTY.key: subtotals}, ends_in_total=True)


def _losses_after(found: Results, names: dict[Field, Column]) -> Listing:
    table, notes = found.tables["treatments"], [_LOSSES_NOTE.format(years=found.study.reference)]
    if _mean_payments(table).any():
        notes.append(_NET)
    keys = ["pml_ratio", "retained_loss"]
    if len(set(table["total_cost"])) > 1:
        keys.insert(0, "total_cost")
    if found.has_lost_profit:
        keys += ["retained_business_loss", "retained_total_loss", "closed_days"]
        notes.append(_OWN_CURVES)
    shown = relabelled(
        _finer(excerpt(table, [*keys, "retained_ael"]), _PML),
        total_cost=_COST,
        retained_loss=_DAMAGE,
        retained_business_loss=_PROFIT,
        retained_total_loss=_TOTAL,
        retained_ael=Text("AEL", "AEL"),
    )
    columns = {**names, **shown.columns}
    if _mean_payments(table).any():
        columns[replace(out.CEDED_AEL, label=Text("Mean payment", "保険金の期待値"))] = _mean_payments(table)
    return Listing(ResultTable(table.key, _LOSSES, columns, join([*notes, *found.report.notes], SENTENCES)))


def _costs_and_benefits(found: Results, names: dict[Field, Column]) -> Listing:
    table, constants = found.tables["treatments"], found.study.request.constants
    rows = np.flatnonzero(~np.isnan(table[ranking.REDUCTION_RANK.key])).tolist()
    keys = ("cost", "premium", "net_annual_benefit", "benefit_rank", "total_loss_reduction", "reduction_rank")
    shown = relabelled(
        excerpt(table, (*keys, "best_within_budget"), rows),
        net_annual_benefit=Text("Net benefit", "年間純便益"),
        benefit_rank=Text("Rank", "順位"),
        total_loss_reduction=Text("Fall in loss", "低減額"),
        reduction_rank=Text("Rank", "順位"),
    )
    if found.study.request.options[spec.BUDGET.key] is None:
        shown = relabelled(shown, best_within_budget=Text("Best by", "最大"))
    notes = [_BENEFITS_NOTE.format(years=found.study.reference)]
    if (np.asarray(table[ranking.ANNUAL_COST.key]) > table["premium"]).any():
        notes.append(_SPREAD.format(life=constants[RETROFIT_LIFE], rate=100 * constants[DISCOUNT_RATE]))
    if _mean_payments(table).any():
        notes.append(_BY_INSURANCE)
    columns = {spec.TREATMENT: [names[spec.TREATMENT][row] for row in rows], **shown.columns}
    return Listing(ResultTable("benefits", _BENEFITS, columns, join(notes, SENTENCES)))


def _mean_payments(treated: ResultTable) -> Floats:
    """In a year, for damage and lost profit together."""
    return np.asarray(treated["ceded_ael"]) + np.asarray(treated[out.CEDED_ANNUAL_BUSINESS_LOSS.key])


def _finer(table: ResultTable, label: Text) -> ResultTable:
    """With its PML ratio to two decimals, since one sale seldom moves the first."""
    ratio = Field("ratio", label, "ratio", digits=2)
    columns = {ratio if is_pml_ratio(field) else field: column for field, column in table.columns.items()}
    return replace(table, columns=columns)


def _fixed_earthquake(found: Results) -> list[Text]:
    return [_SAME_EARTHQUAKE] if found.study.definition == IN_SCENARIO else []


def _largest(values: Column) -> tuple[list[int], list[Text]]:
    """The rows of the largest values, and a note if those are not all."""
    rows = np.argsort(-np.asarray(values), kind="stable")[: chapters.LEADING_ROWS].tolist()
    if len(rows) == len(values):
        return rows, []
    return rows, [_LARGEST.format(shown=len(rows), n=len(values))]


def _name(table: ResultTable, row: int) -> Words:
    return short_name(table["name"][row] or table["id"][row])
