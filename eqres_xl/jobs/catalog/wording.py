"""Dates, spans of years and a catalogue's extent, in words."""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np

from eqres_xl.compute import Ints
from eqres_xl.hazard.catalog import Catalog
from eqres_xl.hazard.extent import Extent, extent_of
from eqres_xl.jobs.catalog.columns import FORMATS, REASONS
from eqres_xl.jobs.catalog.readers.files import LoadedCatalog
from eqres_xl.spec.text import Text, Words, join

_CATALOG = Text(
    "The catalogue, read as {formats}, holds {n:,} earthquakes of magnitude {least:.1f} to "
    "{greatest:.1f}, from {first} to {last}, within {extent}.",
    "カタログは「{formats}」として読みました。地震は {n:,} 個で、"
    "マグニチュード {least:.1f}～{greatest:.1f}、期間 {first}～{last}、範囲は{extent}です。",
)
_NORTH = Text("{angle:.1f}°N", "北緯{angle:.1f}度")
_SOUTH = Text("{angle:.1f}°S", "南緯{angle:.1f}度")
_EAST = Text("{angle:.1f}°E", "東経{angle:.1f}度")
_WEST = Text("{angle:.1f}°W", "西経{angle:.1f}度")
_TO = Text(" to ", "～")


def dates(events: Catalog) -> list[str]:
    """Write each earthquake's date as 1923-09-01, or as much of it as is known."""
    texts = []
    for year, month, day in zip(
        events.year.tolist(), events.month.tolist(), events.day.tolist(), strict=True
    ):
        text = str(year)
        if month:
            text += f"-{month:02}"
        if day:
            text += f"-{day:02}"
        texts.append(text)
    return texts


def describe_catalog(source: LoadedCatalog) -> Text:
    """Say how the catalogue was read, and what magnitudes, years and region it covers."""
    events = source.events
    first, last = dates(events.take(np.array([0, -1])))
    return _CATALOG.format(
        formats=join(FORMATS[key] for key in source.formats),
        n=len(events),
        least=events.magnitude.min(),
        greatest=events.magnitude.max(),
        first=first,
        last=last,
        extent=extent_text(extent_of(events.lat, events.lon)),
    )


def extent_text(extent: Extent) -> Text:
    """Write an extent such as 30.0°N to 40.0°N, 135.0°E to 145.0°E."""
    latitudes = join([_angle_text(angle, _NORTH, _SOUTH) for angle in (extent.south, extent.north)], _TO)
    if extent.circles_globe:
        return join([latitudes, Text("all longitudes", "全経度")])
    longitudes = join([_angle_text(angle, _EAST, _WEST) for angle in (extent.west, extent.east)], _TO)
    return join([latitudes, longitudes])


def _angle_text(angle: float, positive: Text, negative: Text) -> Text:
    if angle > 180:
        angle -= 360
    wording = positive if angle >= 0 else negative
    return wording.format(angle=abs(angle))


def years_text(years: Ints) -> Text:
    """List rising years with consecutive ones as a span, such as 1966, 2003–2005."""
    spans: list[Words] = []
    for run in np.split(years, np.flatnonzero(np.diff(years) > 1) + 1):
        if len(run) == 1:
            spans.append(str(run[0]))
        else:
            spans.append(Text("{first}–{last}", "{first}～{last}").format(first=run[0], last=run[-1]))
    return join(spans)


def reasons_text(left_out: Mapping[str, int]) -> Text:
    """List how many records were left out for each reason."""
    wording = Text("{reason} {n:,}", "{reason} {n:,} 件")
    parts = [wording.format(reason=REASONS[key], n=n) for key, n in left_out.items() if n]
    if not parts:
        return Text("none", "なし")
    return join(parts, Text("; ", "、"))
