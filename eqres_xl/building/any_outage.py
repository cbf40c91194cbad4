"""The chance that at least one of several buildings stops, when one earthquake shakes them all."""

from __future__ import annotations

import numpy as np

from eqres_xl.building.inventory import Inventory
from eqres_xl.building.uncertain_motion import consequences
from eqres_xl.compute import Floats

_LN_MOTIONS = np.linspace(np.log(0.5), np.log(2000.0), 333)


def any_outage(inventory: Inventory, ln_motion: Floats, tolerable: Floats) -> Floats:
    """The chance in each draw, for `ln_motion` by draw and building. `tolerable` is as for `consequences`.

    Given their motions, the buildings fail independently.
    """
    all_open = np.ones(len(ln_motion))
    motions, sure = np.exp(_LN_MOTIONS)[:, None], np.ones((len(_LN_MOTIONS), 1))
    for building in range(inventory.size):
        copies = np.full(len(_LN_MOTIONS), building)
        outage = consequences(inventory.take(copies), motions, sure, tolerable[copies]).outage
        all_open *= 1 - np.interp(ln_motion[:, building], _LN_MOTIONS, outage)
    return 1 - all_open
