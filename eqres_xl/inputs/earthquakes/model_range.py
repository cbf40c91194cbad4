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
    Text("magnitude below {:g}", "マグニチュード {:g} 未満"),
    Text("magnitude above {:g}", "マグニチュード {:g} 超"),
    Text("distance over {:g} km", "距離 {:g} km 超"),
    Text("depth over {:g} km", "深さ {:g} km 超"),
)


def range_warning(model: Model, magnitude: Floats, distance: Floats, depth: Floats) -> Text | None:
    """For earthquakes at these distances, by the model's own measure; None if all lie within its range."""
    least, greatest, farthest, deepest = model.validity
    outside = np.array([magnitude < least, magnitude > greatest, distance > farthest, depth > deepest])
    limits = [
        Text(*(words.format(limit) for words in wording))
        for wording, limit, beyond in zip(_LIMITS, model.validity, outside, strict=True)
        if beyond.any()
    ]
    if not limits:
        return None
    if len(magnitude) == 1:
        return _ONE_OUTSIDE.format(model=model.name, limits=join(limits))
    count = int(outside.any(axis=0).sum())
    return _OUTSIDE.format(model=model.name, count=count, total=len(magnitude), limits=join(limits))
