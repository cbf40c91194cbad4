"""What each treatment costs, what it saves in a year, and which does most within the budget."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from eqres_xl.building.retrofit import annuity_factor
from eqres_xl.compute import Floats, Mask
from eqres_xl.jobs.portfolio import columns as portfolio_columns
from eqres_xl.jobs.portfolio import results as portfolio_results
from eqres_xl.jobs.portfolio.treatment_table import Treatments
from eqres_xl.running.job import Request
from eqres_xl.spec import results
from eqres_xl.spec.building_constants import DISCOUNT_RATE, RETROFIT_LIFE
from eqres_xl.spec.fields import Choice, Field
from eqres_xl.spec.report import Column
from eqres_xl.spec.results import annual_money
from eqres_xl.spec.text import Text

ANNUAL_SAVING = annual_money(
    "annual_saving",
    Text("Annual saving", "年間の損失低減額"),
    Text(
        "The fall in the mean physical and business loss in a year, net of insurance payments.",
        "保険金を差し引いた後の、物的損失と営業損失の年間期待値の低減額。",
    ),
)
ANNUAL_COST = annual_money(
    "annual_cost",
    Text("Annual cost", "年換算の費用"),
    Text(
        "The premium, plus the cost times r / (1 − (1 + r)^−n) for discount rate r and life n.",
        "年間保険料 + 対策費用 × r / (1 − (1 + r)^−n)。r は割引率、n は供用年数。",
    ),
)
NET_BENEFIT = annual_money(
    "net_annual_benefit",
    Text("Net annual benefit", "年間純便益"),
    Text(
        "The annual saving less the annual cost. Blank with no cost given, and for a sale or purchase.",
        "年間の損失低減額 − 年換算の費用。費用が未入力の対策と、売却・取得では空欄です。",
    ),
)
BENEFIT_RANK = Field(
    "benefit_rank",
    Text("Rank by net benefit", "純便益の順位"),
    "integer",
    help=Text("1 has the largest net annual benefit.", "年間純便益の大きい順。"),
)
REDUCTION_RANK = Field(
    "reduction_rank",
    Text("Rank by fall in loss", "低減額の順位"),
    "integer",
    help=Text("1 has the largest fall in total loss.", "損失合計の低減額の大きい順。"),
)
BEST = Field(
    "best_within_budget",
    Text("Best within the budget", "予算内で最大"),
    "choice",
    help=Text(
        "Of the treatments whose costs are given, and of doing nothing. With no budget, of all of those.",
        "費用の入力がある対策と現状のうち、予算内で最大のもの。予算の指定がなければ、そのすべてから選びます。",
    ),
    choices=(
        Choice("benefit", Text("Net benefit", "純便益")),
        Choice("reduction", Text("Fall in loss", "低減額")),
        Choice("both", Text("Both", "両方")),
        Choice("over_budget", Text("Over budget", "予算超過")),
    ),
)


class Price(NamedTuple):
    """What a treatment costs, in million yen. NaN is a figure that it needs and that was not given."""

    cost: float = 0.0
    premium: float = 0.0
    is_trade: bool = False  # a sale or a purchase, whose income is not known here


def price_of(treatments: Treatments, name: str, retrofit_cost: Floats) -> Price:
    """Sum the costs and premiums of one treatment's rows.

    `retrofit_cost` is that of each building. A price on one row stands for all the rows of its action.
    """
    table = treatments.table
    rows = treatments.rows(name)
    cost = float(np.nansum(table["cost"][rows])) + _cost_from_buildings(treatments, name, retrofit_cost)
    premium = float(np.nansum(table["premium"][rows]))
    priced = table.any_given(["cost", "premium"])
    moves = treatments.rows(name, "move")
    policies = treatments.rows(name, "insure")
    trades = treatments.rows(name, "sell", "buy")
    if (moves and not priced[moves].any()) or (trades and not priced[trades].any()):
        cost = np.nan
    if policies and not priced[policies].any():
        premium = np.nan
    return Price(cost, premium, bool(trades))


def _cost_from_buildings(treatments: Treatments, name: str, retrofit_cost: Floats) -> float:
    """Sum the buildings' own retrofit costs, for the treatment's retrofit rows that state no cost."""
    has_cost = treatments.table.given("cost")
    retrofits = treatments.rows(name, "retrofit")
    unpriced = np.zeros(len(retrofit_cost), dtype=bool)
    for row in retrofits:
        if not has_cost[row]:
            unpriced[treatments.targets[row]] = True
    if has_cost[retrofits].any():  # that price stands for any building that has none of its own
        return float(np.nansum(retrofit_cost[unpriced]))
    return float(retrofit_cost[unpriced].sum())


def ranking_columns(
    request: Request, figures: Mapping[Field, Column], prices: Sequence[Price]
) -> dict[Field, Column]:
    """Return each treatment's costs, net benefit and ranks.

    `figures` and `prices` have a row for the portfolio as it is, and then one for each treatment.
    """
    cost = np.array([price.cost for price in prices])
    premium = np.array([price.premium for price in prices])
    is_trade = np.array([price.is_trade for price in prices])
    retained = (
        np.asarray(figures[portfolio_results.RETAINED_AEL])
        + np.asarray(figures[results.ANNUAL_BUSINESS_LOSS])
        - np.asarray(figures[portfolio_results.CEDED_ANNUAL_BUSINESS_LOSS])
    )
    saving = retained[0] - retained
    annual_cost = np.where(is_trade, np.nan, cost + premium)
    # The report lists every constant that was read, so these two are read only if there is a cost to spread.
    if (cost[~np.isnan(annual_cost)] > 0).any():
        rate = request.constants[DISCOUNT_RATE]
        life = request.constants[RETROFIT_LIFE]
        annuity = annuity_factor(np.array(rate), np.array(life))
        annual_cost = np.where(is_trade, np.nan, cost / annuity + premium)
    benefit = saving - annual_cost
    reduction = np.where(is_trade, np.nan, figures[portfolio_results.TOTAL_REDUCTION])
    budget = request.options[portfolio_columns.BUDGET.key]
    over_budget = np.zeros(len(prices), dtype=bool)
    if budget is not None:
        over_budget = ~is_trade & (cost + premium > budget)
    return {
        portfolio_columns.COST: cost,
        portfolio_columns.PREMIUM: premium,
        ANNUAL_SAVING: saving,
        ANNUAL_COST: annual_cost,
        NET_BENEFIT: benefit,
        BENEFIT_RANK: _ranks(benefit),
        REDUCTION_RANK: _ranks(reduction),
        BEST: _marks(benefit, reduction, over_budget),
    }


def _ranks(values: Floats) -> Floats:
    """Rank the treatments from the largest value. Equal values share a rank, and the first row has none."""
    ranks = 1.0 + (values[1:] > values[:, None]).sum(axis=1)
    ranks[np.isnan(values)] = np.nan
    ranks[0] = np.nan
    return np.asarray(ranks)


def _marks(benefit: Floats, reduction: Floats, over_budget: Mask) -> list[str]:
    """Return each row's choice of `BEST`, or a blank. The portfolio as it is competes too."""
    marks = np.where(over_budget, "over_budget", "").tolist()
    if np.isnan(benefit[1:]).all():
        return list(marks)
    eligible = ~over_budget & ~np.isnan(benefit)
    by_benefit = int(np.argmax(np.where(eligible, benefit, -np.inf)))
    by_reduction = int(np.argmax(np.where(eligible, reduction, -np.inf)))
    if by_benefit == by_reduction:
        marks[by_benefit] = "both"
    else:
        marks[by_benefit] = "benefit"
        marks[by_reduction] = "reduction"
    return list(marks)
