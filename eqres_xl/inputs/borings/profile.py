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
    """Cut at every layer's bottom and, within a layer, half-way between its tests."""

    edges: Floats
    layer: Ints  # indexes `layers_of(log)`
    n_value: Floats
    unit_weight: Floats
    weight_source: NDArray[Any]
    vs: Floats  # for AVS30
    period_vs: Floats
    vs_source: NDArray[Any]
    firm: Mask

    def at(self, depth: Floats) -> Ints:
        """The slice of each depth. A boundary belongs to the slice above it."""
        return np.searchsorted(self.edges[1:-1], depth)


class Tests(NamedTuple):
    depth: Floats
    layer: Ints
    n_value: Floats
    fines: Floats
    fines_source: NDArray[Any]
    left_out: NDArray[Any]  # a key of `results.REASON`; "" where the soil is susceptible
    low_plasticity: Mask


def layers_of(log: Log) -> list[Layer]:
    """Down to the log's whole length, which tests or PS logging may take past the last soil named."""
    if not log.layers:
        return [Layer(log.length, "", "unknown")]
    if log.length > log.layers[-1].bottom + _SAME_DEPTH:
        return [*log.layers, Layer(log.length, "", "unknown")]
    return [*log.layers[:-1], log.layers[-1]._replace(bottom=log.length)]


def _layer_at(layers: list[Layer], depth: Floats) -> Ints:
    return np.searchsorted([layer.bottom for layer in layers[:-1]], depth)


def _nearest(depth: Floats, layer: Ints, others: Floats, their_layer: Ints) -> tuple[Ints, Mask]:
    """For each depth the nearest of `others` in its layer, or else of all; and whether it is in the layer."""
    elsewhere = layer[:, None] != their_layer
    nearest = np.argmin(np.abs(depth[:, None] - others) + 1e6 * elsewhere, axis=1)
    return nearest, their_layer[nearest] == layer


def tests_of(log: Log, constants: Constants) -> Tests:
    layers = layers_of(log)
    depth = np.array([test.depth for test in log.tests], dtype=float)
    layer = _layer_at(layers, depth)
    soils = [SOILS[layers[index].soil] for index in layer]
    n_value = np.array([test.n_value(constants[ground.MOST_N]) for test in log.tests], dtype=float)
    fines, source = np.full(len(depth), np.nan), np.full(len(depth), "", dtype=object)
    low_plasticity = np.zeros(len(depth), dtype=bool)
    if samples := [sample for sample in log.samples if not math.isnan(sample.depth + sample.fines)]:
        sampled = np.array([sample.depth for sample in samples])
        nearest, found = _nearest(depth, layer, sampled, _layer_at(layers, sampled))
        fines[found] = np.array([sample.fines for sample in samples])[nearest[found]]
        source[found] = "given" if log.typed else "measured"
        source[found & (np.abs(sampled[nearest] - depth) > _SAME_DEPTH)] = "layer"
        low_plasticity = found & np.array([sample.low_plasticity for sample in samples])[nearest]
    chosen = np.full(len(depth), np.nan)
    for correction in log.corrections:
        within = (correction.top <= depth) & (depth <= correction.bottom)
        if not math.isnan(correction.fines):
            fines[within], source[within] = correction.fines, "given"
        if not math.isnan(correction.assessed):
            chosen[within] = correction.assessed
    for row in np.flatnonzero(source == ""):
        assumed = soils[row].fines or (SOILS["unknown"].fines if chosen[row] == 1 else None)
        if assumed:
            fines[row], source[row] = constants[assumed], "assumed"
    borderline = np.array([soil.borderline for soil in soils], dtype=bool) & (source == "assumed")
    left_out = np.full(len(depth), "", dtype=object)
    left_out[n_value >= velocity.FIRM_SAND_N] = "dense"
    left_out[(fines > constants[ground.FINES_LIMIT]) & ~borderline] = "fines"
    left_out[np.isnan(fines)] = "rock"
    left_out[chosen == 0] = "chosen"
    left_out[(chosen == 1) & (n_value < velocity.FIRM_SAND_N)] = ""
    return Tests(depth, layer, n_value, fines, source, left_out, low_plasticity)


def slices_of(log: Log, tests: Tests, vs_method: str, constants: Constants) -> Slices:
    """The log must have tests or PS logging."""
    layers = layers_of(log)
    edges = _edges(log, layers, tests)
    middle = (edges[:-1] + edges[1:]) / 2
    layer = _layer_at(layers, middle)
    group = np.array([SOILS[one.soil].group for one in layers])[layer]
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
        constants.cite(ground.IMAI if vs_method == "imai" else ground.ROAD_BRIDGE)
    firm_n = np.where(group == "clay", velocity.FIRM_CLAY_N, velocity.FIRM_SAND_N)
    return Slices(
        edges,
        layer,
        n_value,
        *_unit_weights(log, layers, layer, middle, constants),
        vs=np.where(logged, measured, estimated),
        period_vs=np.where(logged, measured, by_road_bridge),
        vs_source=source,
        firm=np.where(logged, measured >= velocity.FIRM_VS, n_value >= firm_n),
    )


def _edges(log: Log, layers: list[Layer], tests: Tests) -> Floats:
    cuts = [0.0, *(layer.bottom for layer in layers)]
    for top, bottom, *_ in (*log.shear_layers, *log.corrections):
        cuts += [top, bottom]
    if log.tests:
        cuts += edges_of_tests(tests.depth)[1:-1][np.diff(tests.layer) == 0].tolist()
    return np.unique(np.minimum(cuts, log.length).round(6))


def _measured_velocity(log: Log, middle: Floats, *, everywhere: bool) -> Floats:
    """NaN outside the PS logging, unless its nearest layer is to serve `everywhere`."""
    if not log.shear_layers:
        return np.full(len(middle), np.nan)
    top, bottom, speed = np.array(log.shear_layers).T
    outside = np.maximum(np.maximum(top - middle[:, None], middle[:, None] - bottom), 0.0)
    return np.where(everywhere | (outside.min(axis=1) == 0), speed[outside.argmin(axis=1)], np.nan)


def _unit_weights(
    log: Log, layers: list[Layer], layer: Ints, middle: Floats, constants: Constants
) -> tuple[Floats, NDArray[Any]]:
    weight, source = np.full(len(middle), np.nan), np.full(len(middle), "assumed", dtype=object)
    if samples := [sample for sample in log.samples if not math.isnan(sample.depth + sample.unit_weight)]:
        sampled = np.array([sample.depth for sample in samples])
        nearest, found = _nearest(middle, layer, sampled, _layer_at(layers, sampled))
        weight[found] = np.array([sample.unit_weight for sample in samples])[nearest[found]]
        source[found] = "given" if log.typed else "measured"
    for correction in log.corrections:
        if not math.isnan(correction.unit_weight):
            within = (correction.top < middle) & (middle < correction.bottom)
            weight[within], source[within] = correction.unit_weight, "given"
    for row in np.flatnonzero(np.isnan(weight)):
        weight[row] = constants[SOILS[layers[layer[row]].soil].unit_weight]
    return weight, source
