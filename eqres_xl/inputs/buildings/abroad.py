"""Buildings outside Japan, to which the built-in curves and the levels of Japanese practice do not belong."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from eqres_xl.building.marks import Marks
from eqres_xl.compute import Floats, Mask
from eqres_xl.hazard.japan.territory import in_japan, outline
from eqres_xl.inputs.buildings.columns import column
from eqres_xl.reports.summary import some_of
from eqres_xl.spec.report import ResultTable
from eqres_xl.spec.text import Text
from eqres_xl.tables.table import Table

_MOST_NAMED = 5

ABROAD = Text(
    "OUTSIDE JAPAN: the built-in curves and loss ratios come from Japanese buildings and codes, and may "
    "greatly understate the loss here. Use fragility curves of that country.",
    "【国外】内蔵のフラジリティ曲線と損失率は日本の建物と耐震基準によるもので、国外では損失を大幅に"
    "過小評価するおそれがあります。その国の建物に合った曲線を指定してください。",
)
_SOME_ABROAD = Text(
    "OUTSIDE JAPAN: {n:,} of the {size:,} buildings ({names}). The built-in curves are Japanese, and may "
    "greatly understate their losses and any total.",
    "【国外】全 {size:,} 棟のうち {n:,} 棟（{names}）は日本国外にあります。内蔵の曲線は日本の建物のもので、"
    "その損失と合計を大幅に過小評価するおそれがあります。",
)


def is_abroad(lat: ArrayLike, lon: ArrayLike) -> Mask:
    """True for the positions outside Japan. A building with no position is taken to be in Japan."""
    lat = np.asarray(lat, dtype=float)
    lon = np.asarray(lon, dtype=float)
    abroad = ~np.isnan(lat + lon)
    abroad[abroad] = ~in_japan(lat[abroad], lon[abroad])
    return np.asarray(abroad)


def inputs_abroad(table: Table) -> Mask:
    """True for the rows of a buildings table that stand outside Japan."""
    if not table.has("lat"):
        return np.zeros(len(table), dtype=bool)
    return is_abroad(table["lat"], column(table, "lon"))


def results_abroad(table: ResultTable) -> Mask:
    """True for the rows of a table of results that stand outside Japan."""
    return is_abroad(table["lat"], table["lon"])


def alert_if_abroad(table: Table, warning_marks: Marks[Text]) -> None:
    """If any building is outside Japan, put a warning ahead of every figure of the run."""
    abroad = warning_marks.masks.get(ABROAD)
    if abroad is None:
        return
    if abroad.all():
        table.findings.alert(ABROAD)
        return
    labels = zip(table.ids[abroad], column(table, "name")[abroad], strict=True)
    names = some_of([name or building_id for building_id, name in labels], _MOST_NAMED)
    table.findings.alert(_SOME_ABROAD.format(n=abroad.sum(), size=len(table), names=names))


def _array_constant(values: Floats) -> str:
    return "{" + ",".join(f"{value:g}" for value in values) + "}"


def _abroad_formula() -> str:
    """Write the even-odd rule of `in_japan`: a line east from outside crosses an even number of edges."""
    lat, lon = outline()
    next_lat = np.roll(lat, 1)
    next_lon = np.roll(lon, 1)
    sloping = next_lat != lat
    y0, x0, y1, x1 = (_array_constant(values[sloping]) for values in (lat, lon, next_lat, next_lon))
    spans = f"(({y0}>read_lat)<>({y1}>read_lat))"
    lies_east = f"(read_lon<{x0}+(read_lat-{y0})*({x1}-{x0})/({y1}-{y0}))"
    return f"IF(COUNT(read_lat,read_lon)=2,MOD(SUMPRODUCT({spans}*{lies_east}),2)=0,FALSE)"


ABROAD_FORMULA = _abroad_formula()
