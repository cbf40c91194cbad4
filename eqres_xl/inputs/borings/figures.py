"""A log's picture: the soil column, with N, Vs and FL beside it."""

from __future__ import annotations

import math

import numpy as np

from eqres_xl.ground.velocity import AVS_DEPTH
from eqres_xl.inputs.borings import results
from eqres_xl.inputs.borings.profile import layers_of
from eqres_xl.inputs.borings.study import Study
from eqres_xl.reports.chapters import users_words
from eqres_xl.spec.figures import Axis, DepthPanel, Series, SoilColumn, Stratum
from eqres_xl.spec.ground import SOILS
from eqres_xl.spec.text import Text

_DEEPEST_DRAWN = 50.0  # m
_DARK = 6  # the palette's grey
_FL_COLORS = (2, 4, 1, 7)


def soil_column(study: Study, key: str = "soil_column") -> SoilColumn:
    """Draw a log's strata, with a panel for each of N, Vs and FL that it gives."""
    log = study.log
    panels = []
    depth = min(math.ceil(log.length + 0.2), _DEEPEST_DRAWN)
    if log.tests:
        counts = Series("", study.tests.n_value, study.tests.depth, "line_points", _DARK)
        panels.append(DepthPanel(Axis(results.N_VALUE.label, minimum=0, maximum=50), [counts]))
    if study.slices:
        edges = study.slices.edges
        vs = study.slices.vs
        steps = Series("", np.repeat(vs, 2), np.repeat(edges, 2)[1:-1], color=0)
        fastest = 100 * math.ceil(vs[edges[:-1] < max(depth, AVS_DEPTH)].max() / 100 + 0.1)
        panels.append(DepthPanel(Axis(results.VS.heading, minimum=0, maximum=max(fastest, 400)), [steps]))
    if study.liquefaction:
        series = [
            Series(f"{level.pga:g} gal", level.fl, study.tests.depth, "line_points", color)
            for level, color in zip(study.liquefaction, _FL_COLORS, strict=False)
        ]
        panels.append(DepthPanel(Axis(Text("FL", "FL値"), minimum=0, maximum=2), series, threshold=1))
    title = Text("Boring {id}", "ボーリング {id}").format(id=users_words(log.label))
    return SoilColumn(key, title, _strata(study), depth, log.water_depth, panels)


def _strata(study: Study) -> list[Stratum]:
    """Return the layers to draw. Neighbours with the same name and pattern are merged."""
    strata: list[Stratum] = []
    top = 0.0
    for layer in layers_of(study.log):
        pattern = SOILS[layer.soil].group
        if strata and (strata[-1].name, strata[-1].pattern) == (layer.name, pattern):
            top = strata.pop().top
        strata.append(Stratum(top, layer.bottom, layer.name, pattern))
        top = layer.bottom
    return strata
