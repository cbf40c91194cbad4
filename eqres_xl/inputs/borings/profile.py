"""A log as arrays: its slices for velocity and weight, and its tests for liquefaction.

Each value comes with its source, a key of `results.SOURCES`.
"""

from __future__ import annotations

import math
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from eqres_xl.compute import Floats, Ints, Mask
from eqres_xl.ground import velocity
from eqres_xl.ground.liquefaction import edges_of_tests
from eqres_xl.inputs.borings.log import Layer, Log
from eqres_xl.spec import ground
from eqres_xl.spec.constants import Constants
from eqres_xl.spec.ground import SOILS

_SAME_DEPTH = 0.5  # m, within which a sample is that of a test


class Slices(NamedTuple):
    """The ground, cut at every layer's bottom and, within a layer, half-way between its tests."""

    edges: Floats  # m, one more than the slices
    layer: Ints  # indexes `layers_of(log)`
    n_value: Floats
    unit_weight: Floats  # kN/m³
    weight_source: NDArray[Any]
    vs: Floats  # m/s, for AVS30
    period_vs: Floats  # m/s, for the ground period
    vs_source: NDArray[Any]
    firm: Mask  # firm enough to be the base of the ground period

    def at(self, depth: Floats) -> Ints:
        """Return the slice of each depth. A boundary belongs to the slice above it."""
        return np.searchsorted(self.edges[1:-1], depth)


class Tests(NamedTuple):
    """A log's penetration tests, with an element for each."""

    depth: Floats  # m
    layer: Ints  # indexes `layers_of(log)`
    n_value: Floats
    fines: Floats  # %
    fines_source: NDArray[Any]
    left_out: NDArray[Any]  # a key of `results.REASON`; "" where the soil is susceptible
    low_plasticity: Mask


def layers_of(log: Log) -> list[Layer]:
    """Return the layers to the log's whole length. Tests or PS logging may go past the last soil named."""
    if not log.layers:
        return [Layer(log.length, "", "unknown")]
    if log.length > log.layers[-1].bottom + _SAME_DEPTH:
        return [*log.layers, Layer(log.length, "", "unknown")]
    return [*log.layers[:-1], log.layers[-1]._replace(bottom=log.length)]


def _layer_at(layers: list[Layer], depth: Floats) -> Ints:
    return np.searchsorted([layer.bottom for layer in layers[:-1]], depth)


def _nearest(depth: Floats, layer: Ints, others: Floats, their_layer: Ints) -> tuple[Ints, Mask]:
    """Return the nearest of `others` to each depth, and whether it is in the same layer.

    One in the same layer is always preferred to one outside it.
    """
    in_other_layer = layer[:, None] != their_layer
    nearest = np.argmin(np.abs(depth[:, None] - others) + 1e6 * in_other_layer, axis=1)
    return nearest, their_layer[nearest] == layer


def tests_of(log: Log, constants: Constants) -> Tests:
    """Give each test its N value and fines content, and decide whether its soil can liquefy.

    The fines come from the user's corrections, or else a sample in the same layer, or else the soil's name.
    """
    layers = layers_of(log)
    depth = np.array([test.depth for test in log.tests], dtype=float)
    layer = _layer_at(layers, depth)
    soils = [SOILS[layers[index].soil] for index in layer]
    n_value = np.array([test.n_value(constants[ground.MOST_N]) for test in log.tests], dtype=float)
    fines, source, low_plasticity = _sampled_fines(log, layers, depth, layer)

    user_choice = np.full(len(depth), np.nan)  # as `Correction.assessed`
    for correction in log.corrections:
        within = (correction.top <= depth) & (depth <= correction.bottom)
        if not math.isnan(correction.fines):
            fines[within] = correction.fines
            source[within] = "given"
        if not math.isnan(correction.assessed):
            user_choice[within] = correction.assessed

    for row in np.flatnonzero(source == ""):
        assumed_fines = soils[row].fines
        if not assumed_fines and user_choice[row] == 1:  # rock that the user wants assessed
            assumed_fines = SOILS["unknown"].fines
        if assumed_fines:
            fines[row] = constants[assumed_fines]
            source[row] = "assumed"

    # Each rule overrides those above it. A borderline soil is not left out for fines that are only assumed.
    borderline = np.array([soil.borderline for soil in soils], dtype=bool) & (source == "assumed")
    left_out = np.full(len(depth), "", dtype=object)
    left_out[n_value >= velocity.FIRM_SAND_N] = "dense"
    left_out[(fines > constants[ground.FINES_LIMIT]) & ~borderline] = "fines"
    left_out[np.isnan(fines)] = "rock"
    left_out[user_choice == 0] = "chosen"
    left_out[(user_choice == 1) & (n_value < velocity.FIRM_SAND_N)] = ""
    return Tests(depth, layer, n_value, fines, source, left_out, low_plasticity)


def _sampled_fines(
    log: Log, layers: list[Layer], depth: Floats, layer: Ints
) -> tuple[Floats, NDArray[Any], Mask]:
    """Return the fines, their source and low plasticity, from the nearest sample in each test's layer."""
    fines = np.full(len(depth), np.nan)
    source = np.full(len(depth), "", dtype=object)
    samples = [sample for sample in log.samples if not math.isnan(sample.depth + sample.fines)]
    if not samples:
        return fines, source, np.zeros(len(depth), dtype=bool)
    sample_depth = np.array([sample.depth for sample in samples])
    nearest, in_layer = _nearest(depth, layer, sample_depth, _layer_at(layers, sample_depth))
    fines[in_layer] = np.array([sample.fines for sample in samples])[nearest[in_layer]]
    source[in_layer] = _sample_source(log)
    source[in_layer & (np.abs(sample_depth[nearest] - depth) > _SAME_DEPTH)] = "layer"
    low_plasticity = in_layer & np.array([sample.low_plasticity for sample in samples])[nearest]
    return fines, source, low_plasticity


def _sample_source(log: Log) -> str:
    return "given" if log.typed else "measured"


def slices_of(log: Log, tests: Tests, vs_method: str, constants: Constants) -> Slices:
    """Slice the ground, and give each slice its Vs and weight. The log must have tests or PS logging."""
    layers = layers_of(log)
    edges = _edges(log, layers, tests)
    middle = (edges[:-1] + edges[1:]) / 2
    layer = _layer_at(layers, middle)
    group = np.array([SOILS[stratum.soil].group for stratum in layers])[layer]
    measured = _measured_velocity(log, middle, everywhere=not log.tests)
    logged = ~np.isnan(measured)
    n_value = np.full(len(middle), np.nan)
    source = np.full(len(middle), "measured", dtype=object)
    if log.tests:
        nearest, in_layer = _nearest(middle, layer, tests.depth, tests.layer)
        n_value = tests.n_value[nearest]
        # Rock is cored, not tested, and the soil above it says nothing of it.
        cored = (group == "rock") & ~in_layer
        n_value[cored] = np.maximum(n_value[cored], velocity.FIRM_SAND_N)
        source[~logged] = np.where(in_layer, "n_value", "assumed")[~logged]
    by_road_bridge = velocity.road_bridge_velocity(n_value, group == "clay")
    estimated = velocity.imai_velocity(n_value) if vs_method == "imai" else by_road_bridge
    if not logged.all():
        constants.cite(ground.ROAD_BRIDGE)
        if vs_method == "imai":
            constants.cite(ground.IMAI)
    unit_weight, weight_source = _unit_weights(log, layers, layer, middle, constants)
    firm_n = np.where(group == "clay", velocity.FIRM_CLAY_N, velocity.FIRM_SAND_N)
    return Slices(
        edges,
        layer,
        n_value,
        unit_weight,
        weight_source,
        vs=np.where(logged, measured, estimated),
        period_vs=np.where(logged, measured, by_road_bridge),
        vs_source=source,
        firm=np.where(logged, measured >= velocity.FIRM_VS, n_value >= firm_n),
    )


def _edges(log: Log, layers: list[Layer], tests: Tests) -> Floats:
    """Return the depths at which a layer, PS logging or a correction changes, or a test takes over."""
    cuts = [0.0, *(layer.bottom for layer in layers)]
    for top, bottom, *_ in (*log.shear_layers, *log.corrections):
        cuts += [top, bottom]
    if log.tests:
        between_tests = edges_of_tests(tests.depth)[1:-1]
        in_same_layer = np.diff(tests.layer) == 0
        cuts += between_tests[in_same_layer].tolist()
    return np.unique(np.minimum(cuts, log.length).round(6))


def _measured_velocity(log: Log, middle: Floats, *, everywhere: bool) -> Floats:
    """Return Vs from PS logging. Outside it, that is NaN, or with `everywhere` its nearest layer's."""
    if not log.shear_layers:
        return np.full(len(middle), np.nan)
    top, bottom, speed = np.array(log.shear_layers).T
    outside = np.maximum(np.maximum(top - middle[:, None], middle[:, None] - bottom), 0.0)
    return np.where(everywhere | (outside.min(axis=1) == 0), speed[outside.argmin(axis=1)], np.nan)


def _unit_weights(
    log: Log, layers: list[Layer], layer: Ints, middle: Floats, constants: Constants
) -> tuple[Floats, NDArray[Any]]:
    """Return each slice's unit weight and its source: a correction, a sample, or the soil's name."""
    weight = np.full(len(middle), np.nan)
    source = np.full(len(middle), "assumed", dtype=object)
    samples = [sample for sample in log.samples if not math.isnan(sample.depth + sample.unit_weight)]
    if samples:
        sample_depth = np.array([sample.depth for sample in samples])
        nearest, in_layer = _nearest(middle, layer, sample_depth, _layer_at(layers, sample_depth))
        weight[in_layer] = np.array([sample.unit_weight for sample in samples])[nearest[in_layer]]
        source[in_layer] = _sample_source(log)
    for correction in log.corrections:
        if not math.isnan(correction.unit_weight):
            within = (correction.top < middle) & (middle < correction.bottom)
            weight[within] = correction.unit_weight
            source[within] = "given"
    for row in np.flatnonzero(np.isnan(weight)):
        weight[row] = constants[SOILS[layers[layer[row]].soil].unit_weight]
    return weight, source
