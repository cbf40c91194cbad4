"""Charts of an assessment: the paper's figures for one building, and comparisons for several."""

from __future__ import annotations

import numpy as np

from eqres_xl.building import losses
from eqres_xl.building.event_tree import exceedance
from eqres_xl.building.inventory import STRUCTURE
from eqres_xl.compute import Floats, Ints
from eqres_xl.hazard.curves import probability_of_rate
from eqres_xl.inputs.assessment.load import Inputs
from eqres_xl.jobs.assess.details import (
    building_tree,
    risk_curve,
    state_labels,
    structure_scope,
    surface_motions,
)
from eqres_xl.spec import curves, results
from eqres_xl.spec.component_columns import COMPONENTS
from eqres_xl.spec.figures import Axis, Bars, Chart, Figure, Series
from eqres_xl.spec.report import ResultTable
from eqres_xl.spec.standard_columns import AT_MOTION
from eqres_xl.spec.text import Text, Words

_MAX_BARS = 15
_MAX_LINES = 6
_MAX_NAME = 20  # characters
_PERIODS = np.geomspace(10, 5000, 40)
_PROBABILITY = Axis(curves.ANNUAL_PROBABILITY.label, log=True, minimum=1e-4, maximum=0.1)
_LOSS = Axis(results.LOSS.heading, minimum=0)
_SHARE = Axis(Text("Share of total cost", "再調達価格に対する比率"), percent=True, minimum=0)
_WHOLE_BUILDING = results.COMPONENT.choice_labels["building"]
_FRAGILITY_TITLES = {
    "building": Text("Fragility of the building", "建物のフラジリティ曲線"),
    "frame": Text("Fragility of the frame", "架構のフラジリティ曲線"),
    "structure": Text("Fragility of the structure", "躯体のフラジリティ曲線"),
}
_BY_COMPONENT = Text("NEL by component", "部位別の NEL")
_RISK_CURVE = Text("Risk curve", "リスクカーブ")
_HAZARD_CURVE = Text("Hazard curve", "ハザード曲線")


def figures(inputs: Inputs, main: ResultTable) -> list[Figure]:
    """Return the charts of an assessment whose table of results is `main`."""
    if len(main) == 1:
        return _one_building(inputs)
    return _several(inputs, main)


def _name(inputs: Inputs, row: int) -> str:
    """Return the building's name if it is short and unique, and otherwise its ID."""
    names = inputs.table["name"]
    if 0 < len(names[row]) <= _MAX_NAME and (names == names[row]).sum() == 1:
        return str(names[row])
    building_id = str(inputs.table.ids[row])
    if building_id.isdecimal():
        return f"ID {building_id}"
    return building_id


def _motion_axis(inputs: Inputs, row: int) -> Axis:
    measure = results.PGA if inputs.buildings.measure[row] == "pga" else results.PGV
    return Axis(measure.heading, minimum=0)


def _hazard_series(inputs: Inputs, row: int) -> Series:
    return Series(_name(inputs, row), surface_motions(inputs, row, _PERIODS), 1 / _PERIODS)


def _loss_axis(inputs: Inputs) -> Axis:
    """Return the axis of one building's losses: in money, or as a ratio if it has no cost."""
    return _LOSS if inputs.buildings.has_cost[0] else _SHARE


def _plotted(inputs: Inputs, loss: Floats) -> Floats:
    """Return one building's losses as `_loss_axis` shows them."""
    if inputs.buildings.has_cost[0]:
        return loss
    return loss / inputs.buildings.inventory.total_cost[0]


def _one_building(inputs: Inputs) -> list[Figure]:
    axis, motions = _motion_range(inputs)
    charts: list[Figure] = [
        _fragility_chart(inputs, axis, motions),
        _loss_chart(inputs, axis, motions),
        _nel_bars(inputs),
    ]
    if inputs.has_hazard[0]:
        hazard = _hazard_curves(inputs, np.array([0]))
        charts = [hazard, *charts, _risk_chart(inputs), _exceedance_chart(inputs)]
    return [*charts, _state_bars(inputs)]


def _motion_range(inputs: Inputs) -> tuple[Axis, Floats]:
    """Return the axis of the charts against motion, and the motions at which they are drawn."""
    inventory = inputs.buildings.inventory
    axis = _motion_axis(inputs, 0)
    if inputs.loss_motion[0] != inputs.motion[0]:  # on soft ground the curves are read at a lesser motion
        axis = Axis(results.LOSS_PGV.heading, minimum=0)
    # Except in the paper's model, the first state is cosmetic, so the axis goes by the next.
    mild_state = inventory.first[0, STRUCTURE]
    if structure_scope(inputs, 0) != "structure" and inventory.states[0, STRUCTURE] > 1:
        mild_state += 1
    median = np.exp(inventory.log_median[mild_state] + inventory.log_scale[0, STRUCTURE])
    return axis, np.linspace(0, max(3 * median, 2 * inputs.motion[0]), 61)


def _fragility_chart(inputs: Inputs, axis: Axis, motions: Floats) -> Chart:
    reached = exceedance(inputs.buildings.inventory, 0, STRUCTURE, motions)
    labels = state_labels(inputs, 0, STRUCTURE)[1:]
    series = [Series(label, motions, chance) for label, chance in zip(labels, reached, strict=True)]
    chance_axis = Axis(results.EXCEEDANCE.label, percent=True, minimum=0, maximum=1)
    return Chart("fragility", _FRAGILITY_TITLES[structure_scope(inputs, 0)], axis, chance_axis, series)


def _loss_chart(inputs: Inputs, axis: Axis, motions: Floats) -> Chart:
    rows = np.zeros(len(motions), dtype=np.int64)  # the one building, at each motion
    shaken = losses.scenario_losses(inputs.buildings.inventory, motions, inputs.rule.confidence, rows)
    upper = losses.pml(shaken, inputs.rule.take(rows))
    upper_label: Words = "PML"
    if inputs.definition != AT_MOTION:  # PML then means something else
        upper_label = Text("{p:g}% loss", "{p:g}%非超過損失").format(p=100 * inputs.rule.confidence)
    series = [
        Series("NEL", motions, _plotted(inputs, shaken.mean)),
        Series(upper_label, motions, _plotted(inputs, upper)),
    ]
    return Chart("loss", Text("Loss against motion", "揺れの強さと損失"), axis, _loss_axis(inputs), series)


def _state_bars(inputs: Inputs) -> Bars:
    reached = exceedance(inputs.buildings.inventory, 0, STRUCTURE, inputs.loss_motion)[:, 0]
    chances = -np.diff([1.0, *reached, 0.0])
    return Bars(
        "damage_states",
        Text("Chance of each damage state", "被害状態別の発生確率"),
        state_labels(inputs, 0, STRUCTURE),
        Axis(results.PROBABILITY.label, percent=True, minimum=0),
        [(results.PROBABILITY.label, chances)],
    )


def _nel_bars(inputs: Inputs) -> Bars:
    """Chart NEL by component, or by damage state where the building is assessed as one whole."""
    as_one_whole = inputs.buildings.models.one_whole[0]
    by_component = losses.losses_by_component(inputs.buildings.inventory, inputs.loss_motion)[0]
    components = [c for c in range(len(COMPONENTS)) if by_component[c] > 0 or c == STRUCTURE]
    labels: list[Words]
    if as_one_whole and len(components) == 1:
        tree = building_tree(inputs, 0)
        title = Text("NEL by damage state", "被害状態別の NEL")
        labels = state_labels(inputs, 0, STRUCTURE)[1:]
        nel = np.bincount(tree.states[:, STRUCTURE], tree.probability * tree.loss, len(labels) + 1)[1:]
    else:
        names = list(COMPONENTS.values())
        if as_one_whole:
            names[STRUCTURE] = _WHOLE_BUILDING
        title = _BY_COMPONENT
        labels = [names[c] for c in components]
        nel = by_component[components]
    series = [("NEL", _plotted(inputs, nel.astype(float)))]
    return Bars("components", title, labels, _loss_axis(inputs), series)


def _risk_chart(inputs: Inputs) -> Chart:
    metrics = {"NEL": results.NEL, "PML": results.PML}
    before = risk_curve(inputs, 0, _PERIODS)
    series = [Series(name, _plotted(inputs, before[field]), 1 / _PERIODS) for name, field in metrics.items()]
    if inputs.buildings.has_retrofit[0]:
        after = risk_curve(inputs, 0, _PERIODS, inputs.buildings.retrofitted)
        for color, (name, field) in enumerate(metrics.items()):
            label = Text("{m} after retrofit", "補強後の {m}").format(m=name)
            series.append(Series(label, _plotted(inputs, after[field]), 1 / _PERIODS, "dashed", color))
    return Chart("risk_curve", _RISK_CURVE, _loss_axis(inputs), _PROBABILITY, series)


def _exceedance_chart(inputs: Inputs) -> Chart:
    tree = building_tree(inputs, 0)
    edges, rate = tree.loss_curve()
    edges = edges[rate > 1e-6]
    # Just past an edge as well as on it, so that a single loss shows as a step.
    loss = np.concatenate([edges, edges[:-1] * (1 + 1e-6), [1e-9]])
    if tree.width.any():
        loss = np.concatenate([loss, np.linspace(0, edges.max(initial=0), 81)[1:]])
    loss = np.unique(loss)
    series = Series(results.LOSS.label, _plotted(inputs, loss), probability_of_rate(tree.rate_of_loss(loss)))
    title = Text("Loss exceedance curve", "損失超過曲線")
    return Chart("loss_curve", title, _loss_axis(inputs), Axis(_PROBABILITY.label, log=True), [series])


def _several(inputs: Inputs, main: ResultTable) -> list[Figure]:
    """Compare the buildings, or those with the highest PML ratios where there are too many."""
    worst_first = np.argsort(-np.asarray(main["pml_ratio"]), kind="stable")
    rows = np.arange(len(main))
    if len(main) > _MAX_BARS:
        rows = worst_first[:_MAX_BARS]
    charts: list[Figure] = [_ratio_bars(inputs, main, rows), _component_bars(inputs, rows)]
    # Curves that share an axis must be in one measure of motion.
    measure = inputs.buildings.measure
    comparable = inputs.has_hazard & (measure == measure[worst_first[0]])
    rows = np.sort(worst_first[comparable[worst_first]][:_MAX_LINES])
    if len(rows):
        charts += [_hazard_curves(inputs, rows), _risk_curves(inputs, rows)]
    return charts


def _title_for_rows(title: Text, inputs: Inputs, rows: Ints) -> Text:
    """Add to a chart's title that it shows only some of the buildings, if it does."""
    if len(rows) == len(inputs.table):
        return title
    return Text("{t}: the {n} highest PML ratios", "{t}（PML率の上位 {n} 棟）").format(t=title, n=len(rows))


def _ratio_bars(inputs: Inputs, main: ResultTable, rows: Ints) -> Bars:
    fields = [results.NEL_RATIO, results.PML_RATIO]
    if inputs.buildings.has_retrofit[rows].any():
        fields.append(results.AFTER_RETROFIT["pml_ratio"])
    ratios = [(field.label, np.asarray(main[field.key], dtype=float)[rows]) for field in fields]
    title = _title_for_rows(Text("NEL and PML", "NEL と PML"), inputs, rows)
    return Bars("ratios", title, [_name(inputs, row) for row in rows], _SHARE, ratios)


def _component_bars(inputs: Inputs, rows: Ints) -> Bars:
    inventory = inputs.buildings.inventory.take(rows)
    shares = losses.losses_by_component(inventory, inputs.loss_motion[rows]).T / inventory.total_cost
    # A building assessed as one whole has its loss under the structure. It gets a bar of another name.
    as_one_whole = inputs.buildings.models.one_whole[rows]
    stacks = [(_WHOLE_BUILDING, shares[STRUCTURE] * as_one_whole)]
    shares[STRUCTURE] *= ~as_one_whole
    stacks += zip(COMPONENTS.values(), shares, strict=True)
    series = [(name, share) for name, share in stacks if share.any()]
    title = _BY_COMPONENT if shares.any() else results.NEL_RATIO.label
    names = [_name(inputs, row) for row in rows]
    return Bars("components", _title_for_rows(title, inputs, rows), names, _SHARE, series, stacked=True)


def _hazard_curves(inputs: Inputs, rows: Ints) -> Chart:
    series = [_hazard_series(inputs, row) for row in rows]
    title = _title_for_rows(_HAZARD_CURVE, inputs, rows)
    return Chart("hazard", title, _motion_axis(inputs, rows[0]), _PROBABILITY, series)


def _risk_curves(inputs: Inputs, rows: Ints) -> Chart:
    total_cost = inputs.buildings.inventory.total_cost
    series = []
    for row in rows:
        pml = risk_curve(inputs, row, _PERIODS)[results.PML]
        series.append(Series(_name(inputs, row), pml / total_cost[row], 1 / _PERIODS))
    axis = Axis(results.PML_RATIO.label, percent=True, minimum=0)
    return Chart("risk_curve", _title_for_rows(_RISK_CURVE, inputs, rows), axis, _PROBABILITY, series)
