"""Charts of an assessment: the paper's figures for one building, and comparisons for several."""

from __future__ import annotations

import numpy as np

from eqres_xl.building import losses
from eqres_xl.building.event_tree import exceedance
from eqres_xl.building.inventory import STRUCTURE
from eqres_xl.compute import Floats
from eqres_xl.hazard.curves import probability_of_rate
from eqres_xl.jobs.assess.details import building_tree, risk_curve, state_labels
from eqres_xl.jobs.assess.inputs import Inputs
from eqres_xl.spec import curves
from eqres_xl.spec import results as r
from eqres_xl.spec.buildings import COMPONENTS
from eqres_xl.spec.figures import Axis, Bars, Chart, Figure, Series
from eqres_xl.spec.report import ResultTable
from eqres_xl.spec.text import Text

_MAX_BARS, _MAX_LINES, _MAX_NAME = 15, 6, 20
_PERIODS = np.geomspace(10, 5000, 40)
_PROBABILITY = Axis(curves.ANNUAL_PROBABILITY.label, log=True, minimum=1e-4, maximum=0.1)
_LOSS = Axis(r.LOSS.heading, minimum=0)
_SHARE = Axis(Text("Share of total cost", "再調達価格に対する比率"), percent=True, minimum=0)
_RISK_CURVE, _HAZARD_CURVE = Text("Risk curve", "リスクカーブ"), Text("Hazard curve", "ハザード曲線")


def figures(inputs: Inputs, main: ResultTable) -> list[Figure]:
    return _one_building(inputs, main) if len(main) == 1 else _several(inputs, main)


def _name(inputs: Inputs, row: int) -> str:
    """The building's name, where that is short and its alone; else its ID."""
    names = inputs.table["name"]
    telling = 0 < len(names[row]) <= _MAX_NAME and (names == names[row]).sum() == 1
    return str(names[row] if telling else inputs.table.ids[row])


def _motion_axis(inputs: Inputs, row: int) -> Axis:
    return Axis((r.PGA if inputs.buildings.measure[row] == "pga" else r.PGV).heading, minimum=0)


def _hazard_series(inputs: Inputs, row: int) -> Series:
    curve = risk_curve(inputs, row, _PERIODS)
    return Series(_name(inputs, row), np.fmax(curve[r.PGV], curve[r.PGA]), 1 / _PERIODS)


def _one_building(inputs: Inputs, main: ResultTable) -> list[Figure]:
    inventory, motion = inputs.buildings.inventory, _motion_axis(inputs, 0)
    strongest = np.exp(
        inventory.log_median[inventory.first[0, STRUCTURE]] + inventory.log_scale[0, STRUCTURE]
    )
    motions = np.linspace(0, max(3 * strongest, 2 * inputs.motion[0]), 61)
    same = np.zeros(len(motions), dtype=np.int64)
    shaken = losses.scenario_losses(inventory, motions, inputs.rule.confidence, same)
    reached = exceedance(inventory, 0, STRUCTURE, motions)
    parts = [key for key in COMPONENTS if main[f"nel_{key}"][0] > 0 or key == "structure"]
    charts: list[Figure] = [
        Chart(
            "fragility",
            Text("Fragility of the structure", "躯体のフラジリティ曲線"),
            motion,
            Axis(r.EXCEEDANCE.label, percent=True, minimum=0, maximum=1),
            [
                Series(n, motions, p)
                for n, p in zip(state_labels(inputs, 0, STRUCTURE)[1:], reached, strict=True)
            ],
        ),
        Chart(
            "loss",
            Text("Loss against motion", "揺れの強さと損失"),
            motion,
            _LOSS,
            [
                Series("NEL", motions, shaken.mean),
                Series("PML", motions, losses.pml(shaken, inputs.rule.take(same))),
            ],
        ),
        Bars(
            "components",
            Text("NEL by component", "部位別の NEL"),
            [COMPONENTS[key] for key in parts],
            _LOSS,
            [("NEL", [main[f"nel_{key}"][0] for key in parts])],
        ),
    ]
    if not inputs.has_hazard[0]:
        return charts
    hazard = Chart("hazard", _HAZARD_CURVE, motion, _PROBABILITY, [_hazard_series(inputs, 0)])
    return [hazard, *charts, _risk_chart(inputs), _exceedance_chart(inputs)]


def _risk_chart(inputs: Inputs) -> Chart:
    metrics = {"NEL": r.NEL, "PML": r.PML}
    before = risk_curve(inputs, 0, _PERIODS)
    series = [Series(name, before[field], 1 / _PERIODS) for name, field in metrics.items()]
    if inputs.buildings.has_retrofit[0]:
        after = risk_curve(inputs, 0, _PERIODS, inputs.buildings.retrofitted)
        for color, (name, field) in enumerate(metrics.items()):
            label = Text("{m} after retrofit", "補強後の {m}").format(m=name)
            series.append(Series(label, after[field], 1 / _PERIODS, "dashed", color))
    return Chart("risk_curve", _RISK_CURVE, _LOSS, _PROBABILITY, series)


def _exceedance_chart(inputs: Inputs) -> Chart:
    loss, rate = building_tree(inputs, 0).loss_curve()
    seen = rate > 1e-6
    steps: Floats = np.concatenate([[0.0], np.repeat(loss[seen], 2)])[:-1]
    title = Text("Loss exceedance curve", "損失超過曲線")
    series = Series(r.LOSS.label, steps, np.repeat(probability_of_rate(rate[seen]), 2))
    return Chart("loss_curve", title, _LOSS, Axis(_PROBABILITY.label, log=True), [series])


def _several(inputs: Inputs, main: ResultTable) -> list[Figure]:
    worst = np.argsort(-np.asarray(main["pml_ratio"]), kind="stable")
    rows = worst[:_MAX_BARS] if len(main) > _MAX_BARS else np.arange(len(main))

    def titled(title: Text, shown: int) -> Text:
        wording = Text("{t}: the {n} highest PML ratios", "{t}（PML率の上位 {n} 棟）")
        return wording.format(t=title, n=shown) if shown < len(main) else title

    def column(key: str) -> Floats:
        return np.asarray(main[key], dtype=float)[rows]

    ratios: list[tuple[Text, Floats]] = [(f.label, column(f.key)) for f in (r.NEL_RATIO, r.PML_RATIO)]
    if inputs.buildings.has_retrofit[rows].any():
        ratios.append((r.AFTER_RETROFIT["pml_ratio"].label, column("retrofit_pml_ratio")))
    parts = [(name, column(f"nel_{key}") / column("total_cost")) for key, name in COMPONENTS.items()]
    names = [_name(inputs, row) for row in rows]
    charts: list[Figure] = [
        Bars("ratios", titled(Text("NEL and PML", "NEL と PML"), len(rows)), names, _SHARE, ratios),
        Bars(
            "components",
            titled(Text("NEL by component", "部位別の NEL"), len(rows)),
            names,
            _SHARE,
            [(name, share) for name, share in parts if share.any()],
            stacked=True,
        ),
    ]
    alike = inputs.has_hazard & (inputs.buildings.measure == inputs.buildings.measure[worst[0]])
    if not len(lines := np.sort(worst[alike[worst]][:_MAX_LINES])):
        return charts
    total = inputs.buildings.inventory.total_cost
    risk = [
        Series(_name(inputs, row), risk_curve(inputs, row, _PERIODS)[r.PML] / total[row], 1 / _PERIODS)
        for row in lines
    ]
    hazard = [_hazard_series(inputs, row) for row in lines]
    pml_ratio = Axis(r.PML_RATIO.label, percent=True, minimum=0)
    return [
        *charts,
        Chart(
            "hazard", titled(_HAZARD_CURVE, len(lines)), _motion_axis(inputs, lines[0]), _PROBABILITY, hazard
        ),
        Chart("risk_curve", titled(_RISK_CURVE, len(lines)), pml_ratio, _PROBABILITY, risk),
    ]
