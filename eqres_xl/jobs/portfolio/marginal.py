"""Each property's marginal effect: how far the portfolio's PML would fall if it alone were sold."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from eqres_xl.jobs.portfolio import results as portfolio_results
from eqres_xl.jobs.portfolio.study import Study
from eqres_xl.jobs.portfolio.tables import fraction, with_errors
from eqres_xl.portfolio.estimates import Estimate
from eqres_xl.portfolio.marginal import marginal_losses
from eqres_xl.spec import results, sites
from eqres_xl.spec.report import ResultTable
from eqres_xl.spec.standard_columns import AT_MOTION
from eqres_xl.spec.text import Text

TITLE = Text("Marginal effects", "物件ごとの限界寄与")
MARGINAL_PML = replace(
    portfolio_results.PML,
    key="marginal_pml",
    label=Text("Fall in PML if sold", "売却による PML の低減額"),
    help=Text(
        "The portfolio PML less that without this property, on the same simulated earthquakes.",
        "ポートフォリオPML − この物件を除いた場合の PML。同じシミュレーションの地震で求めます。",
    ),
)
PML_WITHOUT = replace(
    portfolio_results.PML,
    key="pml_without",
    label=Text("PML without it", "売却後の PML"),
    help=Text("The portfolio PML without this property.", "この物件を除いたポートフォリオPML。"),
)
PML_RATIO_WITHOUT = replace(
    portfolio_results.PML_RATIO,
    key="pml_ratio_without",
    label=Text("PML ratio without it", "売却後の PML率"),
    help=Text(
        "Over the cost of the other properties. It can rise, although the loss cannot.",
        "残る物件の再調達価格に対する比率。損失額は増えませんが、比率は上がることがあります。",
    ),
)
_NOTE = Text(
    "Each row is the sale of that property alone, so the falls do not add up. The ratio is over the cost of "
    "the other properties, and can rise although the loss falls.",
    "各行はその物件だけを売却した場合で、低減額は合計できません。"
    "PML率は残る物件の再調達価格に対する比率のため、損失額が減っても上がることがあります。",
)


def marginal_effects(study: Study) -> ResultTable:
    """Return the fall in PML if each property were sold, in the user's order.

    A scenario PML keeps the whole portfolio's earthquake.
    """
    table = study.inputs.buildings.table
    cost = study.portfolio.inventory.total_cost
    drawn = study.pml_draws()
    if drawn:
        risk, rate = drawn
        falls = marginal_losses(risk, rate, study.simulating(TITLE))
    elif study.definition == AT_MOTION:
        falls = [Estimate(own) for own in study.own_pmls.tolist()]
    else:  # there is no PML earthquake, and so no PML
        falls = [Estimate(0.0)] * len(cost)
    marginal = with_errors(MARGINAL_PML, falls)
    without = np.maximum(study.portfolio_pml.value - np.asarray(marginal[MARGINAL_PML]), 0.0)
    columns = {
        sites.ID: table.ids,
        sites.NAME: table["name"],
        results.TOTAL_COST: cost,
        **marginal,
        PML_WITHOUT: without,
        PML_RATIO_WITHOUT: fraction(without, cost.sum() - cost),
        results.AEL: study.expected.ael,
    }
    return ResultTable("marginal_effects", TITLE, columns, _NOTE)
