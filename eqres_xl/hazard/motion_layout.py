"""How events and a model are laid out for computing motions, and how motions are summed into hazard."""

from __future__ import annotations

import math
from typing import NamedTuple

from eqres_xl.compute import Floats, Ints

# Rows of Packed.events. Nearer than REACH, sigma follows NIED's rule: by distance for a crustal event,
# whose V_SIZE is 0, and otherwise by the PGV on Vs 600, V_SIZE e^(-V_DECAY D) / (D + V_NEAR).
# The RADIUS of an event with patches is that of a circle round them all.
X, Y, Z, RADIUS, OFFSET2, CUT_OFF, LEVEL, SPREADING, NEAR, DECAY, SIGMA = range(11)
# At a site, the level is LEVEL plus PER_TRENCH_KM times its distance from the trench, but at most CEILING.
PER_TRENCH_KM, CEILING, REACH, V_SIZE, V_NEAR, V_DECAY = range(11, 17)
# Columns of Packed.patches: the unit vectors to the centre, along strike and across it, then the shape.
CENTRE, ALONG, ACROSS = 0, 3, 6
DEPTH, COS_DIP, SIN_DIP, HALF_LENGTH, HALF_WIDTH = range(9, 14)
# An arc of Packed.trench is four unit vectors: to its start, along it there, to its end, and along it there.
ARC_START, ARC_AHEAD, ARC_END, ARC_PAST = range(4)

NO_MOTION = -200.0  # the ln median beyond the cut-off distance
CRUSTAL_NEAR_KM, CRUSTAL_FAR_KM = 20.0, 30.0
WEAK_PGV, STRONG_PGV = 25.0, 50.0
CRUSTAL_RISE = 0.03 * math.log(10)
SUBDUCTION_FALL = 0.05 * math.log(10)

# The tail table holds P(residual > z) from Z_FIRST to Z_LAST, at Z_STEPS points per unit of z.
Z_FIRST, Z_LAST, Z_STEPS = -8.0, 13.0, 512
# Events merge in bins of ln median and of sigma, so many per unit. The end bins take whatever lies beyond.
LN_FIRST, LN_STEPS, LN_BINS, SIGMA_STEPS = -14.0, 64, 1600, 250
LN_RANGE = 30.0  # a level is sought between e^-30 and e^30


class Packed(NamedTuple):
    """Events and a model, laid out for the kernels."""

    events: Floats  # (17, events)
    patch_start: Ints
    patches: Floats  # (patches, 14)
    trench: Floats  # (arcs, 4, 3); no arcs where no event takes the trench correction
