"""An invented report that holds one of everything a writer must cope with."""

import numpy as np

from eqres_xl.spec import results, sites
from eqres_xl.spec.constants import Constants
from eqres_xl.spec.figures import Axis, Bars, Chart, Map, MapPoints, Series
from eqres_xl.spec.report import Report, ResultTable
from eqres_xl.spec.text import Text

WEAK = Text("The curves are assumed.", "曲線は仮定です。")
NAMES = ["本社ビル", '=HYPERLINK("x")', 'a,b "c"\nd', "<&> _x000D_ \x07"]


def main_table(count=4):
    loss = np.random.default_rng(1).uniform(1, 5000, count)
    probable = loss / 3
    probable[::2] = np.nan
    return ResultTable(
        "buildings",
        Text("Buildings", "建物"),
        {
            sites.ID: [f"{row + 7:03}" for row in range(count)],
            sites.NAME: [NAMES[row % len(NAMES)] for row in range(count)],
            results.HAZARD_SOURCE: ["aij"] * count,
            results.PGA: np.full(count, np.nan),
            results.PML: loss,
            results.PML_RATIO: loss / 10_000,
            results.PROBABLE_LOSS: probable,
            sites.WARNINGS: [[WEAK] if row % 2 else [] for row in range(count)],
        },
        Text("Invented.", "架空の値。"),
    )


def figures(with_map=False):
    x = np.array([0.0, 10, 100, 400])
    series = [Series("A", x, [1, 0.1, 0.002, np.nan]), Series("=B", x, [1, 0.2, 0.004, 1e-5], "dashed")]
    yield Chart("hazard", Text("Hazard", "ハザード"), Axis("PGV", log=True), Axis("Rate", log=True), series)
    yield Bars("parts", Text("Parts", "部位"), ["a", Text("b", "乙")], Axis("Loss"), [("NEL", [1.5, 2.5])])
    if with_map:
        yield Map("map", Text("Map", "地図"), [MapPoints("Sites", [35.7, 34.7], [139.8, 135.5])])


def report(count=4, with_map=False):
    table = main_table(count)
    constants = Constants({"avs30_exponent": 0.9})
    _ = constants[sites.AVS30_REFERENCE], constants[sites.AVS30_EXPONENT]
    totals = ResultTable("totals", Text("Totals", "合計"), {results.AEL: [1.25]}, layout="record")
    detail = ResultTable("detail", Text("Detail: a/b", "詳細"), {results.LOSS: [1.0, np.inf]})
    return Report(
        Text("Invented results", "架空の結果"),
        [table, totals],
        table.records,
        details=lambda: [detail],
        figures=lambda: list(figures(with_map)),
        notes=[Text("A note.", "補足です。")],
        documents={".geojson": lambda: {"type": "FeatureCollection", "features": []}},
        warnings=[Text("Acceleration is in cm/s².", "加速度の単位は cm/s² です。")],
        assumptions=constants.used(),
    )
