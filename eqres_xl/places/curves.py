"""Each municipality's bedrock hazard curve, as the Japan model gives it with its own constants."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np

from eqres_xl.compute import Floats
from eqres_xl.places.municipalities import Municipality, all_municipalities
from eqres_xl.places.stored import stored_arrays
from eqres_xl.spec.constants import Constants

_PER_LOG = 2000  # stored steps in a natural log of rate


def stored_curves(places: Sequence[Municipality]) -> tuple[Floats, Floats]:
    """Return PGVs in cm/s, and for each place a row of the annual rates at which they are exceeded."""
    stored = stored_arrays("curves.npz")
    row = {place.code: index for index, place in enumerate(all_municipalities())}
    steps = stored["steps"][[row[place.code] for place in places]].cumsum(axis=1)
    return stored["levels"], np.exp(steps / _PER_LOG)


def computed_curves(places: Sequence[Municipality]) -> tuple[Floats, Floats]:
    """Compute from the Japan model what `stored_curves` must give."""
    from eqres_xl.hazard.japan import bedrock_curves, japan_shaking

    lat, lon = np.array([(place.lat, place.lon) for place in places]).T
    curves, _ = bedrock_curves(japan_shaking(Constants()), lat, lon)
    return curves.points(0)[0], np.exp(curves.log_rate).reshape(len(places), -1)


def packed(curves: tuple[Floats, Floats]) -> dict[str, Any]:
    """Return the arrays of the stored file. It holds each log rate as a whole step from the one before."""
    levels, rates = curves
    steps = np.diff(np.round(np.log(rates) * _PER_LOG), axis=1, prepend=0)
    return {"levels": levels, "steps": steps.astype(np.int32)}
