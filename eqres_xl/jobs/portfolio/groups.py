"""The earthquakes that matter most to a portfolio, by the groups of their sources."""

from __future__ import annotations

import numpy as np

from eqres_xl.hazard.contributions import group_means
from eqres_xl.hazard.japan import event_groups
from eqres_xl.hazard.motion import nearest_distances
from eqres_xl.jobs.portfolio import results as portfolio_results
from eqres_xl.jobs.portfolio.study import Study
from eqres_xl.jobs.portfolio.tables import TOP_ROWS, fraction, rank_by_risk, take_rows
from eqres_xl.portfolio.estimates import Shares
from eqres_xl.spec import results, units
from eqres_xl.spec.fields import Field
from eqres_xl.spec.report import Column, ResultTable
from eqres_xl.spec.text import Text

_MOST_BUILDINGS = 50  # few enough for `nearest_distances` to be exact

MEAN_MAGNITUDE = Field(
    "magnitude",
    Text("Mean magnitude", "平均規模"),
    help=Text("Weighted by the earthquakes' shares of the tail.", "テール寄与率で重み付けした平均。"),
    digits=1,
)
MEAN_DISTANCE = Field(
    "distance",
    Text("Mean distance", "平均距離"),
    unit=units.KILOMETRES,
    help=Text(
        "From the rupture to the nearest building, of the {n} costliest. Weighted by shares of the tail.",
        "断層面から最寄りの建物（再調達価格の上位 {n} 棟のうち）までの距離。テール寄与率による加重平均。",
    ).format(n=_MOST_BUILDINGS),
    digits=0,
)
_NOTE = Text(
    "The Japan model's sources are grouped after the Earthquake Research Committee. The tail is the losses "
    "at and beyond a return period of {n:,.10g} years.",
    "日本モデルの震源は、地震調査委員会の区分にならってまとめています。"
    "テールは再現期間 {n:,.10g} 年以上の損失です。",
)


def top_sources(study: Study) -> ResultTable:
    """Return the leading groups of sources, by their share of the tail."""
    events = study.shaking.events
    risk = study.risk
    portfolio = study.portfolio
    group, names = event_groups(events)
    ael = np.bincount(group, events.rate * study.expected.event_loss, len(names))
    tail_loss = risk.loss.tail_weight(study.reference_rate) * risk.outcomes.loss
    share, error = Shares.by_group(tail_loss, group[risk.draws.event], len(names)).result()
    event_weight = np.bincount(risk.draws.event, tail_loss, len(events)).astype(float)
    in_tail = np.flatnonzero(event_weight > 0)
    costliest = np.argsort(-portfolio.inventory.total_cost, kind="stable")[:_MOST_BUILDINGS]
    event_distance = nearest_distances(
        events.take(in_tail), portfolio.lat[costliest], portfolio.lon[costliest], "rupture"
    )
    _, magnitude, distance = group_means(
        group[in_tail], len(names), event_weight[in_tail], events.magnitude[in_tail], event_distance
    )
    columns: dict[Field, Column] = {
        portfolio_results.SOURCE: names,
        results.AEL: ael,
        portfolio_results.AEL_SHARE: fraction(ael, ael.sum()),
        portfolio_results.TAIL_SHARE: share,
        portfolio_results.error_of(portfolio_results.TAIL_SHARE): error,
        MEAN_MAGNITUDE: magnitude,
        MEAN_DISTANCE: distance,
    }
    order = rank_by_risk(share, ael)
    rows = order[ael[order] > 0][:TOP_ROWS]
    title = Text("Dominant earthquakes", "寄与の大きい地震")
    return ResultTable("top_sources", title, take_rows(columns, rows), _NOTE.format(n=study.reference_period))
