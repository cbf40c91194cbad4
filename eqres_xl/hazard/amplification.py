"""Site amplification from bedrock to the surface."""

from __future__ import annotations

import numpy as np

from eqres_xl.compute import Floats
from eqres_xl.spec.constants import Constants
from eqres_xl.spec.sites import AVS30_EXPONENT, AVS30_REFERENCE


def site_amplification(factor: Floats, avs30: Floats, constants: Constants) -> Floats:
    """Return each site's ratio of surface PGV to bedrock PGV. All arrays have shape (n,).

    It is the given `factor`. Where that is NaN, it is (400 / AVS30)^0.852 with `avs30` in m/s, or else 1.
    """
    from_soil = np.isnan(factor) & ~np.isnan(avs30)
    result = np.where(np.isnan(factor), 1.0, factor)
    if from_soil.any():
        result[from_soil] = (constants[AVS30_REFERENCE] / avs30[from_soil]) ** constants[AVS30_EXPONENT]
    return result
