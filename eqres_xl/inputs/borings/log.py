"""A boring log as it was read, whether from XML or from a table. Depths are in m below the surface."""

from __future__ import annotations

import math
from dataclasses import dataclass, field
from typing import NamedTuple

from eqres_xl.spec.text import Text

FULL_PENETRATION = 30.0  # cm


class Layer(NamedTuple):
    bottom: float
    name: str
    soil: str  # a key of `spec.ground.SOILS`


class PenetrationTest(NamedTuple):
    depth: float
    blows: float
    penetration: float = FULL_PENETRATION  # cm

    def n_value(self, most: float) -> float:
        """Return the blows for 30 cm, up to `most`."""
        if self.penetration == 0:
            return most
        return min(self.blows * FULL_PENETRATION / self.penetration, most)


class Sample(NamedTuple):
    """What was measured at one depth. A value that was not measured is NaN."""

    depth: float
    fines: float  # %
    unit_weight: float  # kN/m³
    low_plasticity: bool = False


class ShearLayer(NamedTuple):
    top: float
    bottom: float
    velocity: float  # m/s


class Correction(NamedTuple):
    """The user's own values over a range of depth. NaN changes nothing."""

    top: float
    bottom: float
    fines: float
    unit_weight: float
    assessed: float  # 1 assesses the range for liquefaction, and 0 leaves it out


@dataclass
class Log:
    """One boring: its soil layers, penetration tests, PS logging, water level and laboratory samples."""

    id: str
    file: str
    layers: list[Layer]  # from the top down, as are the tests
    tests: list[PenetrationTest]
    shear_layers: list[ShearLayer]
    water_depth: float = math.nan
    lat: float = math.nan
    lon: float = math.nan
    typed: bool = False  # it came from a table, and not from XML
    samples: list[Sample] = field(default_factory=list)
    laboratory_file: str = ""
    water_readings: list[float] = field(default_factory=list)  # those from which `water_depth` was chosen
    corrections: list[Correction] = field(default_factory=list)
    warnings: list[Text] = field(default_factory=list)
    label: str = ""  # its name in results, which no other log of the run has

    def __post_init__(self) -> None:
        self.label = self.label or self.id

    def override_water_depth(self, depth: float) -> None:
        """Use the user's water depth, and forget the readings, so that no warning speaks of them."""
        self.water_depth = depth
        self.water_readings = []

    @property
    def length(self) -> float:
        """The greatest depth that any layer, test or PS logging reaches."""
        depths = [layer.bottom for layer in self.layers] + [layer.bottom for layer in self.shear_layers]
        return max([*depths, *(test.depth for test in self.tests)], default=0.0)
