"""What a report says of each definition of PML. `PortfolioAnswer.fill_in` fills in the figures."""

from __future__ import annotations

from typing import NamedTuple

from eqres_xl.spec.standard_columns import AT_MOTION, IN_SCENARIO, ON_RISK_CURVE
from eqres_xl.spec.text import Text


class Wording(NamedTuple):
    portfolio: Text  # a sentence to follow the portfolio's PML
    own: Text  # a note on the PML of a single property
    method: Text  # a paragraph on how the PML is calculated


WORDINGS = {
    ON_RISK_CURVE: Wording(
        portfolio=Text(
            "PML is read from the risk curve: it is the loss that is exceeded once in {years:,.10g} years, "
            "over all earthquakes.",
            "PML はリスクカーブ基準で、すべての地震を考慮したとき"
            "{years:,.10g}年に1回の頻度で超過する損失です。",
        ),
        own=Text(
            "A property's PML is the {years:,.10g}-year loss on its own risk curve; the portfolio PML is not "
            "their average.",
            "物件の PML は、各物件のリスクカーブでの再現期間{years:,.10g}年の損失率で、"
            "ポートフォリオPML はその平均ではありません。",
        ),
        method=Text(
            "Each earthquake's shaking and each property's damage are simulated, and the rates of the losses "
            "are summed into a risk curve. Correlation of shaking between sites: {mode}. Sampling leaves a "
            "standard error of {error} in the PML.",
            "地震ごとに各敷地の揺れと各物件の被害をシミュレーションし、損失の超過頻度を合計して"
            "リスクカーブを求めています。敷地間の揺れの相関: {mode}。"
            "サンプリングによる PML の標準誤差は {error}です。",
        ),
    ),
    IN_SCENARIO: Wording(
        portfolio=Text(
            "PML is the loss not exceeded, with {p:g}% probability, in the {years:,.10g}-year earthquake: "
            "mainly {source}, M{magnitude} ({share} of the weight).",
            "PML はシナリオ地震基準で、再現期間{years:,.10g}年に相当する地震"
            "（主に「{source}」、M{magnitude}、重み {share}）で"
            "{p:g}%の確率で超えない損失です。",
        ),
        own=Text(
            "A property's PML is its loss not exceeded, with {p:g}% probability, in its own "
            "{years:,.10g}-year earthquake; the portfolio PML is not their average.",
            "物件の PML は、各物件にとって再現期間{years:,.10g}年に相当する地震で"
            "{p:g}%の確率で超えない損失率で、"
            "ポートフォリオPML はその平均ではありません。",
        ),
        method=Text(
            "Earthquakes are ranked by the portfolio's mean loss. The {years:,.10g}-year earthquake is a "
            "weighted mixture of those about the rank at which their summed rate reaches that return period. "
            "Correlation of shaking between sites: {mode}. Sampling leaves a standard error of {error} in "
            "the PML.",
            "地震をポートフォリオの平均損失が大きい順に並べ、発生頻度の累計が再現期間{years:,.10g}年に達する順位の"
            "前後の地震を、重みを付けて PML の対象としています。敷地間の揺れの相関: {mode}。"
            "サンプリングによる PML の標準誤差は {error}です。",
        ),
    ),
    AT_MOTION: Wording(
        portfolio=Text(
            "PML is the sum of each property's loss not exceeded, with {p:g}% probability, at its site's "
            "{years:,.10g}-year motion.",
            "PML は地震動基準で、各敷地の再現期間{years:,.10g}年の揺れで"
            "{p:g}%の確率で超えない損失の合計です。",
        ),
        own=Text(
            "A property's PML is its loss not exceeded, with {p:g}% probability, at its site's "
            "{years:,.10g}-year motion; the portfolio PML is their average, weighted by cost.",
            "物件の PML は、各敷地の再現期間{years:,.10g}年の揺れで{p:g}%の確率で超えない損失率で、"
            "ポートフォリオPML はその再調達価格による加重平均です。",
        ),
        method=Text(
            "The PML takes every site to have its {years:,.10g}-year motion at once, so it counts no "
            "diversification. The risk curve does. Its correlation of shaking between sites: {mode}.",
            "PML は全敷地が同時に再現期間{years:,.10g}年の揺れを受けるものとしており、分散効果を含みません。"
            "リスクカーブは分散効果を含み、その敷地間の揺れの相関は「{mode}」です。",
        ),
    ),
}
