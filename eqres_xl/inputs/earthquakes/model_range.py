"""Warnings that a ground-motion model is used outside the range of its data."""

from __future__ import annotations

import numpy as np

from eqres_xl.compute import Floats
from eqres_xl.hazard.ground_motion import Model
from eqres_xl.spec.text import Text, join

_OUTSIDE = Text(
    "{model} is extrapolated for {count:,} of {total:,} earthquakes, outside its range: {limits}.",
    "地震 {total:,} 個のうち {count:,} 個は、{model} の適用範囲外で外挿しています（{limits}）。",
)
_ONE_OUTSIDE = Text(
    "{model} is extrapolated outside its range: {limits}.",
    "{model} の適用範囲外で外挿しています（{limits}）。",
)
_LIMITS = (
    Text("magnitude below {limit:g}", "マグニチュード {limit:g} 未満"),
    Text("magnitude above {limit:g}", "マグニチュード {limit:g} 超"),
    Text("distance over {limit:g} km", "距離 {limit:g} km 超"),
    Text("depth over {limit:g} km", "深さ {limit:g} km 超"),
)


def range_warning(model: Model, magnitude: Floats, distance: Floats, depth: Floats) -> Text | None:
    """Warn of the earthquakes outside the model's range. Return None if all lie within it.

    Each array has an entry for each earthquake. Lengths are km, and `distance` is by the model's own measure.
    """
    least, greatest, farthest, deepest = model.validity
    outside = np.array([magnitude < least, magnitude > greatest, distance > farthest, depth > deepest])
    limits = []
    for wording, limit, beyond in zip(_LIMITS, model.validity, outside, strict=True):
        if beyond.any():
            limits.append(wording.format(limit=limit))
    if not limits:
        return None
    if len(magnitude) == 1:
        return _ONE_OUTSIDE.format(model=model.name, limits=join(limits))
    count = int(outside.any(axis=0).sum())
    return _OUTSIDE.format(model=model.name, count=count, total=len(magnitude), limits=join(limits))
