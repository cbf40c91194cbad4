"""What each treatment costs, what it saves in a year, and which does most within the budget."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from eqres_xl.building.retrofit import annuity_factor
from eqres_xl.compute import Floats, Mask
from eqres_xl.jobs.portfolio import columns as spec
from eqres_xl.jobs.portfolio import results as out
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
    """In million yen. NaN is a figure that the treatment needs and that was not given."""

    cost: float = 0.0
    premium: float = 0.0
    is_trade: bool = False  # a sale or a purchase, whose income is not known here


def price_of(treatments: Treatments, name: str, retrofit_cost: Floats) -> Price:
    """`retrofit_cost` is that of each building. A price on one row stands for all the rows of its action."""
    table = treatments.table
    rows = treatments.rows(name)
    cost, premium = float(np.nansum(table["cost"][rows])), float(np.nansum(table["premium"][rows]))
    unpriced = np.zeros(len(retrofit_cost), dtype=bool)
    retrofits = treatments.rows(name, "retrofit")
    for row in retrofits:
        unpriced[treatments.targets[row]] |= not table.given("cost")[row]
    if table.given("cost")[retrofits].any():
        cost += float(np.nansum(retrofit_cost[unpriced]))
    else:
        cost += float(retrofit_cost[unpriced].sum())
    priced = table.any_given(["cost", "premium"])
    moves, policies = treatments.rows(name, "move"), treatments.rows(name, "insure")
    trades = treatments.rows(name, "sell", "buy")
    if (moves and not priced[moves].any()) or (trades and not priced[trades].any()):
        cost = np.nan
    if policies and not priced[policies].any():
        premium = np.nan
    return Price(cost, premium, bool(trades))


def ranking_columns(
    request: Request, figures: Mapping[Field, Column], prices: Sequence[Price]
) -> dict[Field, Column]:
    """`figures` and `prices` have a row for the portfolio as it is, and then one for each treatment."""
    cost, premium, is_trade = (np.array(column) for column in zip(*prices, strict=True))
    retained = (
        np.asarray(figures[out.RETAINED_AEL])
        + np.asarray(figures[results.ANNUAL_BUSINESS_LOSS])
        - np.asarray(figures[out.CEDED_ANNUAL_BUSINESS_LOSS])
    )
    saving = retained[0] - retained
    annual_cost = np.where(is_trade, np.nan, cost + premium)
    if (cost[~np.isnan(annual_cost)] > 0).any():
        rate, life = request.constants[DISCOUNT_RATE], request.constants[RETROFIT_LIFE]
        annual_cost = np.where(
            is_trade, np.nan, cost / annuity_factor(np.array(rate), np.array(life)) + premium
        )
    benefit = saving - annual_cost
    reduction = np.where(is_trade, np.nan, figures[out.TOTAL_REDUCTION])
    budget = request.options[spec.BUDGET.key]
    over_budget = np.zeros(len(prices), dtype=bool)
    if budget is not None:
        over_budget = ~is_trade & (cost + premium > budget)
    return {
        spec.COST: cost,
        spec.PREMIUM: premium,
        ANNUAL_SAVING: saving,
        ANNUAL_COST: annual_cost,
        NET_BENEFIT: benefit,
        BENEFIT_RANK: _ranks(benefit),
        REDUCTION_RANK: _ranks(reduction),
        BEST: _marks(benefit, reduction, over_budget),
    }


def _ranks(values: Floats) -> Floats:
    """Of the treatments, from the largest. Equal values share a rank, and the first row has none."""
    ranks = 1.0 + (values[1:] > values[:, None]).sum(axis=1)
    ranks[np.isnan(values)] = np.nan
    ranks[0] = np.nan
    return np.asarray(ranks)


def _marks(benefit: Floats, reduction: Floats, over_budget: Mask) -> list[str]:
    marks = np.where(over_budget, "over_budget", "").tolist()
    if np.isnan(benefit[1:]).all():
        return list(marks)
    eligible = ~over_budget & ~np.isnan(benefit)
    by_benefit = int(np.argmax(np.where(eligible, benefit, -np.inf)))
    by_reduction = int(np.argmax(np.where(eligible, reduction, -np.inf)))
    marks[by_benefit], marks[by_reduction] = "benefit", "reduction"
    if by_benefit == by_reduction:
        marks[by_benefit] = "both"
    return list(marks)
