"""Japan's municipalities, each with a position and its ground."""

from __future__ import annotations

import csv
import math
from functools import cache
from typing import NamedTuple

import numpy as np

from eqres_xl.compute import Floats
from eqres_xl.places.stored import DATA

# Hamamatsu's seven wards became three in 2024. Town lists and addresses use either set.
FORMER_WARDS = {
    "浜松市中央区": ("浜松市中区", "浜松市東区", "浜松市西区", "浜松市南区", "浜松市北区"),
    "浜松市浜名区": ("浜松市浜北区", "浜松市北区"),
}


class Municipality(NamedTuple):
    code: str  # JIS X 0402
    prefecture: str
    name: str  # with its district or city: 西多摩郡瑞穂町, 横浜市中区
    kind: str  # "present"; "city", for a city of wards as a whole; or "former", for an abolished ward
    lat: float  # of the town from which the others are nearest in sum
    lon: float
    reach: float  # km from there to the farthest town
    amplification: float  # the median over its towns
    firm: float  # the 10th percentile
    soft: float  # the 90th
    stems: str  # of a Tokyo ward with namesakes: how the towns that are its alone begin

    @property
    def full_name(self) -> str:
        return self.prefecture + self.name


@cache
def all_municipalities() -> tuple[Municipality, ...]:
    """Return the municipalities of every kind, in the order of their codes."""
    lines = (DATA / "municipalities.csv").read_text(encoding="utf-8").splitlines()
    places = []
    for code, prefecture, name, kind, *numbers, stems in csv.reader(lines[1:]):
        places.append(Municipality._make([code, prefecture, name, kind, *map(float, numbers), stems]))
    return tuple(places)


@cache
def municipalities_by_code() -> dict[str, Municipality]:
    """Return the municipalities of every kind, by their five-digit codes."""
    return {place.code: place for place in all_municipalities()}


def municipalities() -> list[Municipality]:
    """Return today's cities, wards, towns and villages, in the order of their codes."""
    return [place for place in all_municipalities() if place.kind == "present"]


def nearest_prefectures(lat: Floats, lon: Floats) -> list[str]:
    """Return the prefecture of the municipality whose centre is nearest to each place.

    Near a border that may be the next prefecture. It is blank for a place a degree or more from every centre.
    """
    if not len(lat):
        return []
    from scipy.spatial import KDTree

    places = municipalities()
    squeeze = math.cos(math.radians(36))  # of longitude, in the middle of Japan
    centres = KDTree([(place.lat, place.lon * squeeze) for place in places])
    degrees, nearest = centres.query(np.column_stack([lat, lon * squeeze]))
    prefectures = []
    for distance, index in zip(degrees, nearest, strict=True):
        prefectures.append(places[index].prefecture if distance < 1 else "")
    return prefectures
