"""Charts and maps as plain data. One description becomes a native Excel chart or a picture."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

from numpy.typing import ArrayLike

from eqres_xl.spec.text import Text, Words

# Series colours, in order. The first six are Okabe and Ito's, which colour-blind readers can tell apart.
PALETTE = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#555555", "#7B3294", "#8C6D31")


@dataclass(frozen=True)
class Axis:
    label: Words
    log: bool = False
    percent: bool = False
    minimum: float | None = None
    maximum: float | None = None


@dataclass(frozen=True)
class Series:
    label: Words
    x: ArrayLike
    y: ArrayLike
    style: Literal["line", "dashed", "points", "line_points"] = "line"
    color: int | None = None  # an index into the palette, to pair two series; by default its position


@dataclass(frozen=True)
class Chart:
    """Lines and points on two numeric axes."""

    key: str
    title: Text
    x: Axis
    y: Axis
    series: Sequence[Series]


@dataclass(frozen=True)
class Bars:
    """A bar per category for each named series, side by side or stacked."""

    key: str
    title: Text
    categories: Sequence[Words]
    y: Axis
    series: Sequence[tuple[Words, ArrayLike]]
    stacked: bool = False


@dataclass(frozen=True)
class Scale:
    """Colours by class: a value below `bounds[0]` takes `colors[0]`, and so on up."""

    title: Words
    bounds: Sequence[float]
    colors: Sequence[str]
    labels: Sequence[Words]


@dataclass(frozen=True)
class MapPoints:
    label: Words
    lat: ArrayLike
    lon: ArrayLike
    marker: Literal["circle", "star", "square", "triangle"] = "circle"
    size: ArrayLike = 6.0  # diameter in points
    values: ArrayLike | None = None  # coloured by the map's scale when given
    names: Sequence[Words] = ()  # earlier names take precedence where there is no room for all
    size_key: Sequence[tuple[Words, float]] = ()  # legend entries that say what the diameters mean


@dataclass(frozen=True)
class MapLines:
    """Polylines, separated by NaN."""

    label: Words
    lat: ArrayLike
    lon: ArrayLike
    style: Literal["fault", "outline", "coast"] = "outline"


@dataclass(frozen=True)
class MapCells:
    """Cells of a regular grid, by their centres, coloured by the map's scale."""

    lat: ArrayLike
    lon: ArrayLike
    lat_step: float
    lon_step: float
    values: ArrayLike


@dataclass(frozen=True)
class Map:
    """Layers over the coast, with a scale bar and a legend. Without `extent`, it fits points and cells."""

    key: str
    title: Text
    layers: Sequence[MapPoints | MapLines | MapCells]
    scale: Scale | None = None
    extent: tuple[float, float, float, float] | None = None  # south, north, west, east
    note: Words = ""  # a line under the map, before the credit for the coast


@dataclass(frozen=True)
class Stratum:
    top: float  # m below the surface
    bottom: float
    name: Words
    pattern: str  # fill, gravel, sand, clay, rock or unknown


@dataclass(frozen=True)
class DepthPanel:
    """Values against depth: each series has its values as `x` and its depths as `y`."""

    axis: Axis  # with both limits; a value beyond the maximum is drawn at it
    series: Sequence[Series]
    threshold: float | None = None  # the values below it are shaded


@dataclass(frozen=True)
class SoilColumn:
    """A boring log: its strata, and panels beside them on the same scale of depth."""

    key: str
    title: Text
    strata: Sequence[Stratum]
    depth: float  # m, down to which it is drawn
    water_depth: float  # NaN if unknown
    panels: Sequence[DepthPanel]


Picture = Map | SoilColumn  # Excel has no chart for these, so a workbook holds them as pictures
Figure = Chart | Bars | Picture
