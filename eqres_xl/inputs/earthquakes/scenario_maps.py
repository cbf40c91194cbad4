"""The map of the sites in one earthquake, supposed or observed."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from eqres_xl.hazard.events import EventSet
from eqres_xl.reports.lines import text_width
from eqres_xl.spec.figures import Map, MapLines, MapPoints, Scale
from eqres_xl.spec.intensity import BOUNDS, CLASSES
from eqres_xl.spec.text import Text, Words

INTENSITY_SCALE = Scale(
    Text("JMA intensity", "震度"),
    BOUNDS[1:],
    ("#F2F2FF", "#00AAFF", "#0041FF", "#FAE696", "#FFE600", "#FF9900", "#FF2800", "#A50021", "#B40068"),
    (Text("1 or less", "1以下"), *(choice.label for choice in CLASSES[2:])),
)
_MOST_NAMES, _LONGEST_NAME = 10, 24
_SMALLEST, _PLAIN, _LARGEST = 5.0, 9.0, 16.0  # diameters, in points
_SITES = Text("Sites", "地点")
_NO_INTENSITY = Text("Intensity unknown", "震度不明")
_RUPTURE = Text("Rupture", "震源断層")
_TITLE = Text("Intensity by site ({name})", "地点別の震度（{name}）")
_SIZES = Text("A larger circle is a larger mean loss.", "円が大きいほど平均損失が大きい。")


def site_map(number: int, name: Words, sites: Sequence[Mapping[str, Any]], events: EventSet | None) -> Map:
    """Return a map of the sites, coloured by intensity and sized by mean loss.

    `sites` are the rows of one earthquake in a table `site_losses`, the worst first. `number` counts the
    earthquakes from 0. The rupture is drawn where `events` holds only one.
    """

    def column(key: str) -> np.ndarray:
        return np.array([site[key] for site in sites], dtype=float)

    lat = column("lat")
    lon = column("lon")
    intensity = column("intensity")
    loss = column("mean_loss")
    with_intensity = np.flatnonzero(~np.isnan(intensity))
    without_intensity = np.flatnonzero(np.isnan(intensity))

    size = np.full(len(sites), _PLAIN)
    note: Words = ""
    # Sizes would mislead where some losses are unknown. Their sum is then NaN.
    if loss[with_intensity].sum() > 0:
        note = _SIZES
        size = np.maximum(_LARGEST * np.sqrt(loss / loss[with_intensity].max()), _SMALLEST)

    def names(rows: Sequence[int]) -> list[str]:
        """Only the worst sites are named."""
        labels = [_label(sites[row]) for row in rows[:_MOST_NAMES]]
        return labels + [""] * (len(rows) - len(labels))

    layers: list[MapPoints | MapLines] = []
    if events is not None and len(events) == 1 and len(events.patches.lat):
        layers.append(MapLines(_RUPTURE, *events.patches.outlines()))
    if len(without_intensity):
        rows = without_intensity.tolist()
        layers.append(MapPoints(_NO_INTENSITY, lat[rows], lon[rows], "triangle", 7.0, names=names(rows)))
    scale = None
    if len(with_intensity):
        rows = with_intensity.tolist()
        layers.append(
            MapPoints(_SITES, lat[rows], lon[rows], "circle", size[rows], intensity[rows], names(rows))
        )
        scale = INTENSITY_SCALE
    return Map(numbered("scenario_map", number), _TITLE.format(name=name), layers, scale, note=note)


def numbered(key: str, number: int) -> str:
    """Return the key of a figure that each scenario has. The first is plain, and the next ends in _2."""
    return f"{key}_{number + 1}" if number else key


def _label(site: Mapping[str, Any]) -> str:
    if site["name"] and text_width(site["name"]) <= _LONGEST_NAME:
        return str(site["name"])
    if site["id"].isdecimal():
        return f"ID {site['id']}"
    return str(site["id"])
