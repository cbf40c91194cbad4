"""J-SHIS's own figures at a table's sites, to stand beside those of the Japan model."""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np

from eqres_xl.compute import Floats
from eqres_xl.hazard.curves import HazardCurves, SiteHazard, probability_of_rate, rate_of_return_period
from eqres_xl.inputs.online.rows import fetch_curves
from eqres_xl.inputs.sites.places import Places
from eqres_xl.spec.fields import Field
from eqres_xl.spec.report import Column, ResultTable
from eqres_xl.spec.sites import ID, NAME
from eqres_xl.spec.text import Text

_YEARS = 30
_NOTE = Text(
    "J-SHIS's 2024 curve times the site amplification: surface PGV by return period, and the chance of each "
    "JMA intensity within 30 years. The other tables come from the built-in model.",
    "J-SHIS（2024年版）の曲線に地盤増幅率を掛けて求めた、再現期間ごとの地表の最大速度と、"
    "30年間に各震度以上となる確率。ほかの表は内蔵モデルによる値です。",
)


def jshis_table(
    places: Places, periods: Mapping[Field, float], classes: Mapping[Field, float]
) -> ResultTable | None:
    """Return J-SHIS's figures, or None if no site has a curve. Raises InputError.

    `periods` gives a column for each return period in years. `classes` gives one for each JMA intensity, with
    the surface PGV in cm/s at which it begins.
    """
    assert places.lookups is not None
    curves = fetch_curves(places, places.lookups, np.ones(len(places), dtype=bool))
    places.table.findings.check()
    places.report_warnings()
    if not curves:
        return None
    rows = list(curves)
    points = HazardCurves.from_points(curve.points for curve in curves.values())
    hazard = SiteHazard(points, np.arange(len(rows)), places.amplification[rows])

    def at_every_site(value: float) -> Floats:
        return np.full(len(rows), value)

    columns: dict[Field, Column] = {ID: places.table.ids[rows], NAME: places.table["name"][rows]}
    for field, period in periods.items():
        columns[field] = hazard.level_at(rate_of_return_period(at_every_site(period)))
    for field, pgv in classes.items():
        columns[field] = probability_of_rate(hazard.rate_at(at_every_site(pgv)), _YEARS)
    return ResultTable("jshis", Text("J-SHIS 2024", "J-SHIS 2024年版"), columns, _NOTE)
