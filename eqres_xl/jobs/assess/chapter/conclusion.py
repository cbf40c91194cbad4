"""The conclusion: PML with its definition, NEL, AEL, loss by component, downtime, and how sure they are."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from eqres_xl.building.inventory import COMPONENTS
from eqres_xl.building.losses import losses_by_component
from eqres_xl.inputs.buildings.abroad import ABROAD
from eqres_xl.inputs.buildings.reported import fit_statement
from eqres_xl.jobs.assess.chapter.building import Building, label_of, labelled
from eqres_xl.jobs.assess.chapter.outline import shortfall
from eqres_xl.jobs.assess.details import structure_scope
from eqres_xl.jobs.assess.headline import pml_ranges, with_money
from eqres_xl.reports import chapters, closing, pml_levels
from eqres_xl.reports.rounding import ael_ratio_text, days_text, money_text, pml_text
from eqres_xl.spec import results
from eqres_xl.spec.fields import Field
from eqres_xl.spec.pages import Answer, Block, Heading, Limitations, Paragraph, Tile
from eqres_xl.spec.standard_columns import AT_MOTION, IN_SCENARIO, ON_RISK_CURVE
from eqres_xl.spec.text import BLANK, SENTENCES, Text, join

_A_YEAR = Text(" a year", "/年")
_PML = Text("The PML of the building is {pml}.", "本建物の予想最大損失率（PML）は {pml}である。")
_DEFINITIONS = {
    AT_MOTION: Text(
        "PML is the physical loss that is not exceeded, with {p} probability, at {motion} ({surface}), as a "
        "share of the replacement cost.",
        "PML は、{motion}（{surface}）に対する{p}非超過損失額の、再調達価格に対する割合である。",
    ),
    IN_SCENARIO: Text(
        "PML is the physical loss that is not exceeded, with {p} probability, in the {years:,.10g}-year "
        "earthquake, as a share of the replacement cost.",
        "PML は、再現期間{years:,.10g}年に相当する地震に対する{p}非超過損失額の、"
        "再調達価格に対する割合である。",
    ),
    ON_RISK_CURVE: Text(
        "PML is the physical loss that is exceeded once in {years:,.10g} years, over all earthquakes, as a "
        "share of the replacement cost.",
        "PML は、すべての地震を考慮したリスクカーブ上の再現期間{years:,.10g}年の損失額の、"
        "再調達価格に対する割合である。",
    ),
}
_BY_FACTOR = Text(
    "That loss is taken as a fixed multiple of the mean loss.",
    "この損失額は、平均損失額に係数を掛けて求めた。",
)
_NEL = Text("At {motion}, the mean loss (NEL) is {nel}.", "{motion}に対する平均損失率（NEL）は {nel}である。")
_AEL = Text("The annual expected loss (AEL) is {ael}.", "年間予想損失率（AEL）は {ael}である。")
_DOWNTIME = Text(
    "At that motion the building is closed for {days} days on average.",
    "同じ地震動での営業停止日数は平均 {days} 日である。",
)
_BUSINESS = Text("The business loss is {money}.", "これによる営業損失は {money}である。")
_RETROFIT = Text("After the retrofit, the PML is {pml}.", "耐震補強後の PML は {pml}となる。")
_BY_COMPONENT = Text("Mean loss by component, at {motion}", "部位別の平均損失（{motion}）")
_TRUST = Text("How far the figures can be trusted", "評価の精度")
_SCREENING = Text(
    "This is a screening estimate, from a few facts about the building and the damage statistics of others. "
    "It rests on no analysis of this structure, and does not replace a seismic diagnosis.",
    "本評価は、建物の概要と過去の被害統計に基づく簡易評価である。"
    "本建物の応答解析によるものではなく、耐震診断に代わるものでもない。",
)
_OWN_CURVE = Text(
    "The figures rest on the fragility curves given for this building, and are as sound as those are.",
    "本評価は本建物について与えたフラジリティ曲線によるもので、精度はその曲線に依存する。",
)
_BY_STRENGTH = Text(
    "With {strong:g} to {weak:g} times the strength assumed, the PML is {range}.",
    "耐力を想定の {strong:g}〜{weak:g} 倍とすると、PML は {range} となる。",
)
_BY_GROUND = Text(
    "On the municipality's firm to soft ground, it is {range}.",
    "市区町村内の地盤の硬軟による PML の幅は {range} である。",
)
_COMPONENT = Field("part", Text("Component", "部位"), "text")
_SHARE = Field("share", Text("Share of NEL", "NEL の構成比"), "ratio", digits=0)


def blocks(building: Building) -> Iterator[Block]:
    """Yield the first page: the headline figures, their definitions, and how far they can be trusted."""
    yield Heading(chapters.CONCLUSION)
    yield Answer(list(_tiles(building)))
    yield Paragraph(join(_pml_sentences(building), SENTENCES))
    yield Paragraph(_fit_sentence(building))
    yield Paragraph(join(_mean_sentences(building), SENTENCES))
    yield Paragraph(shortfall(building))
    yield from _loss_by_component(building)
    yield Heading(_TRUST, "part")
    yield Paragraph(join(_trust_sentences(building), SENTENCES))


def limitations(building: Building) -> Iterator[Block]:
    """Yield the chapter of limitations, without those that the first page has already given."""
    report = building.report
    on_first_page = [*report.alerts, ABROAD, _fit_sentence(building)]
    warnings = [*building["warnings"], *report.warnings]
    yield Heading(closing.LIMITATIONS)
    yield Limitations([warning for warning in warnings if warning not in on_first_page])


def _tiles(building: Building) -> Iterator[Tile]:
    pml = labelled(results.PML_RATIO, "Probable maximum loss (PML)", "予想最大損失率 PML")
    yield Tile(pml, building["pml_ratio"], building.money(building["pml"]))
    nel = labelled(results.NEL_RATIO, "Mean loss (NEL)", "平均損失率 NEL", 1)
    yield Tile(nel, building["nel_ratio"], building.money(building["nel"]))
    if building.has("ael_ratio"):
        ael = labelled(results.AEL_RATIO, "Annual loss (AEL)", "年間予想損失率 AEL")
        yield Tile(ael, building["ael_ratio"], building.money(building["ael"], _A_YEAR))
    if building.has("downtime_days"):
        days = Field("days", results.DOWNTIME_DAYS.label, "text")
        yield Tile(days, days_text(building["downtime_days"]), Text("days, on average", "日（平均）"))


def _pml_sentences(building: Building) -> Iterator[Text]:
    yield _PML.format(pml=with_money(pml_text(building["pml_ratio"]), building.money(building["pml"])))
    if not building.is_abroad:
        yield pml_levels.standing(building["pml_ratio"], building.request.options["pml_threshold"])
    yield _DEFINITIONS[building["pml_definition"]].format(
        p=building.percent,
        motion=building.motion_name,
        surface=building.surface_motion,
        years=building["return_period"],
    )
    if building["pml_definition"] == AT_MOTION and building["pml_method"] == "factor":
        yield _BY_FACTOR
    if building.has("retrofit_pml_ratio"):
        after = pml_text(building["retrofit_pml_ratio"])
        yield _RETROFIT.format(pml=with_money(after, building.money(building["retrofit_pml"])))


def _fit_sentence(building: Building) -> Text:
    """Say how the building was fitted to a reported PML, if it was."""
    if not building.has("fit_factor"):
        return BLANK
    return fit_statement(building.inputs.buildings, building.row)


def _mean_sentences(building: Building) -> Iterator[Text]:
    nel = with_money(pml_text(building["nel_ratio"]), building.money(building["nel"]))
    yield _NEL.format(motion=building.motion_name, nel=nel)
    if building.has("downtime_days"):
        yield _DOWNTIME.format(days=days_text(building["downtime_days"]))
    if building["business_loss"] > 0:
        yield _BUSINESS.format(money=money_text(building["business_loss"]))
    if building.has("ael_ratio"):
        money = building.money(building["ael"], _A_YEAR)
        yield _AEL.format(ael=with_money(ael_ratio_text(building["ael_ratio"]), money))


def _loss_by_component(building: Building) -> Iterator[Block]:
    """Yield the table of NEL by component, unless the model gives the building's loss as one whole."""
    inputs, row = building.inputs, building.row
    inventory = inputs.buildings.inventory.take([row])
    cost = inventory.cost[0]
    nel = losses_by_component(inventory, inputs.loss_motion[row : row + 1])[0]
    components = np.flatnonzero((cost > 0) | (nel > 0))
    if len(components) < 2 or structure_scope(inputs, row) == "building":
        return
    labels = [label_of(results.COMPONENT, COMPONENTS[component]) for component in components]
    cost = np.append(cost[components], cost.sum())
    nel = np.append(nel[components], nel.sum())
    columns = {
        _COMPONENT: [*labels, Text("Total", "合計")],
        labelled(results.TOTAL_COST, "Replacement cost", "再調達価格"): cost,
        labelled(results.NEL, "Mean loss", "平均損失額"): nel,
        labelled(results.NEL_RATIO, "Of the total cost", "建物全体に対する損失率", 1): nel / building.total,
        _SHARE: nel / (nel[-1] or np.nan),
    }
    listing = building.listing(_BY_COMPONENT.format(motion=building.motion_name), columns)
    yield replace(listing, ends_in_total=True)


def _trust_sentences(building: Building) -> Iterator[Text]:
    method = building["fragility_method"]
    yield _OWN_CURVE if method == "curve" else _SCREENING
    yield from pml_ranges(building.results, _BY_STRENGTH, _BY_GROUND)
    if method not in ("curve", "wood") and building["loss_model"] in results.MODEL_LEVELS:
        yield results.MODEL_LEVELS[building["loss_model"]]
