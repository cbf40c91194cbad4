"""Background seismicity: rates counted in open catalogues, on J-SHIS's plate surfaces and zones."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
from scipy.spatial import cKDTree

from eqres_xl.compute import Floats
from eqres_xl.hazard.events import EventSet
from eqres_xl.hazard.geometry import EARTH_RADIUS, Patches, great_circle, unit_vectors
from eqres_xl.hazard.recurrence import gutenberg_richter
from eqres_xl.jobs.catalog.readers.files import load_catalog
from eqres_xl.spec.errors import Findings
from eqres_xl.spec.ground_motion import CRUSTAL, INTERPLATE, INTRAPLATE
from scripts.derive_japan.jshis import Parameters, Planes
from scripts.derive_japan.ruptures import B_VALUE, crustal_mw, name_of, plane_patches, rounded

LEAST_MAGNITUDE = 5.0
SMOOTHING_KM = 25.0
CRUST_KM, DEEPEST_KM = 25.0, 200.0
AFTERSHOCK_DAYS = 90
USGS_FILE, USGS_YEARS, USGS_LEAST = "usgs_global_M6_1900-2023.csv", (1950, 2024), 6.0
# Each file with where (south, north, west, east, depth) and when it is taken to be complete from M5.
JMA_FILES = (
    ("jma_shallow_M4.5_1926-2007.csv", (30, 45, 128, 145, 100), range(1926, 2008)),
    ("jma_felt_M5_raw96col.dat", (23, 30, 122, 132, 200), range(1983, 2011)),
)
CRUSTAL_GREATEST_MJ = 7.3
# For the zones to which J-SHIS's files give no large ruptures.
GREATEST = {"CPHL_INTER_02": 7.0, "CPHL_INTRA_02": 8.0, "CPHL_INTRA_04": 8.0, "CYNG_INTER_01": 7.8}
LARGEST_RADIUS, LARGE_STEP = 45.0, 0.2
MAGNITUDE_STEPS = {CRUSTAL: 0.15, INTERPLATE: 0.25, INTRAPLATE: 0.25}


def load_cells(source: Parameters) -> pd.DataFrame:
    """Every layer's cells. A `body` is the crust or a plate; `share` is a layer's part of its zone's rate."""
    layers = []
    for name in ("LND_CGR5_CRUST", "LND_CJPS_CRUST", "LND_CIZU_CRUST"):
        layers.append(source.cells(name).assign(layer=name[4:], body="crust", kind=CRUSTAL))
    layers.append(source.cells("LND_CYNG_INTER").assign(layer="CYNG_INTER", body="CYNG", kind=INTERPLATE))
    for plate in ("CPCF", "CPHL"):
        for part, kind in (("INTER", INTERPLATE), ("INTRA", INTRAPLATE)):
            layers.append(
                source.cells(f"PSE_{plate}_{part}").assign(layer=f"{plate}_{part}", body=plate, kind=kind)
            )
    cells = pd.concat(layers, ignore_index=True)
    cells["code"] = cells.layer + cells.zone.map("_{:02d}".format)
    cells["region"] = cells.layer.str[:4] + cells.zone.astype(str)
    cells["share"] = cells.groupby("code").national.transform("sum") / cells.groupby(
        "region"
    ).national.transform("sum")
    greatest = {code: GREATEST.get(code, CRUSTAL_GREATEST_MJ) for code in cells.code.unique()}
    for code in greatest:
        if sizes := large_ruptures(source, code):
            greatest[code] = sizes[0].magnitudes[0] - 0.1
    return cells.assign(greatest=cells.code.map(greatest))


def large_ruptures(source: Parameters, code: str) -> list[Planes]:
    """Where a zone's earthquakes are too large for cells, the national model's positions for them."""
    name = f"TYPE4_PSE_{code}"
    return list(source.positions(name)) if source.has(f"SHP_{name}") else []


def load_earthquakes(folder: Path) -> pd.DataFrame:
    """Main shocks, each with the annual rate of M5 and above that it stands for.

    A JMA file counts where and when it is complete, and the USGS file of M6 and above counts otherwise.
    """
    usgs = _catalogue(folder / USGS_FILE)
    usgs = usgs[usgs.lat.between(20, 48) & usgs.lon.between(120, 153) & usgs.year.between(*USGS_YEARS)]
    usgs_years = set(range(USGS_YEARS[0], USGS_YEARS[1]))
    rarity = 10 ** (-B_VALUE * (USGS_LEAST - LEAST_MAGNITUDE))
    parts = []
    for name, box, years in JMA_FILES:
        jma = _catalogue(folder / name)
        counted = set(years) & set(jma.year // 1)
        jma = jma[_within(jma, box) & (jma.year // 1).isin(counted)]
        inside = _within(usgs, box)
        rate = 1 / (len(counted) + rarity * len(usgs_years - counted))
        parts += [jma.assign(rate=rate), usgs[inside & ~(usgs.year // 1).isin(counted)].assign(rate=rate)]
        usgs = usgs[~inside]
    parts.append(usgs.assign(rate=1 / (rarity * len(usgs_years))))
    quakes = pd.concat(parts).sort_values("year", kind="stable")
    return quakes[~_aftershocks(quakes)].reset_index(drop=True)


def _catalogue(path: Path) -> pd.DataFrame:
    events = load_catalog(path, Findings()).events
    columns = {"year": events.time, "lat": events.lat, "lon": events.lon, "depth": events.depth}
    quakes = pd.DataFrame({**columns, "mag": events.magnitude})
    return quakes[(quakes.mag >= LEAST_MAGNITUDE) & (quakes.depth <= DEEPEST_KM)]


def _within(quakes: pd.DataFrame, box: tuple[float, ...]) -> pd.Series:
    south, north, west, east, depth = box
    on_map = quakes.lat.between(south, north, "left") & quakes.lon.between(west, east)
    return on_map & (quakes.depth <= depth)


def _aftershocks(quakes: pd.DataFrame) -> np.ndarray:
    """Smaller earthquakes within 90 days and 10^(M - 3.2) km² of one of M6 or more."""
    year, lat, lon, magnitude = quakes[["year", "lat", "lon", "mag"]].to_numpy().T
    found = np.zeros(len(year), dtype=bool)
    for main in np.flatnonzero(magnitude >= 6):
        soon = (year >= year[main]) & (year <= year[main] + AFTERSHOCK_DAYS / 365.25)
        near = great_circle(lat[main], lon[main], lat, lon) <= math.sqrt(
            10 ** (magnitude[main] - 3.2) / math.pi
        )
        found |= soon & near & (magnitude < magnitude[main])
    return found


def _tree(places: pd.DataFrame) -> cKDTree:
    return cKDTree(EARTH_RADIUS * unit_vectors(places.lat, places.lon).T)


def _regions(cells: pd.DataFrame, quakes: pd.DataFrame) -> np.ndarray:
    """The region of the layer that lies nearest each hypocentre; blank where none lies beneath it."""
    best, region = np.full(len(quakes), np.inf), np.full(len(quakes), "", dtype=object)
    for _, layer in cells.groupby("layer"):
        offset, nearest = _tree(layer).query(_tree(quakes).data)
        cell = layer.iloc[nearest]
        gap = np.abs(quakes.depth.to_numpy() - cell.depth.to_numpy())
        if layer.body.iloc[0] == "crust":
            gap = np.maximum(quakes.depth.to_numpy() - CRUST_KM, 0) * 2
        better = (offset < 8) & (gap < best)
        best[better], region[better] = gap[better], cell.region.to_numpy()[better]
    return np.where(best < 80, region, "")


def catalogue_rates(cells: pd.DataFrame, quakes: pd.DataFrame) -> pd.Series:
    """As the national model does: the mean of each zone's uniform rate and a Gaussian-smoothed one."""
    quakes = quakes.assign(region=_regions(cells, quakes))
    places = cells.drop_duplicates(["region", "lat", "lon"]).set_index(["region", "lat", "lon"], drop=False)
    places = places.rename_axis([None] * 3)
    counted = quakes.groupby("region").rate.sum()
    total = places.region.map(counted).fillna(0) / places.groupby("region").lat.transform("size")
    for _, body in places.groupby("body"):
        own = quakes[quakes.region.isin(body.region)]
        tree, smoothed = _tree(body), np.zeros(len(body))
        for place, rate in zip(_tree(own).data, own.rate, strict=True):
            # A sparser record is spread wider.
            width = SMOOTHING_KM * (2 if rate > 1.5 * quakes.rate.min() else 1)
            near = tree.query_ball_point(place, 3 * width)
            kernel = np.exp(-((tree.data[near] - place) ** 2).sum(axis=1) / width**2)
            smoothed[near] += rate * kernel / kernel.sum()
        total.loc[body.index] += smoothed
    return (
        cells.share * total.reindex(pd.MultiIndex.from_frame(cells[["region", "lat", "lon"]])).to_numpy() / 2
    )


def block_sizes(cells: pd.DataFrame, land: pd.DataFrame) -> Floats:
    """In cells: the side of the blocks that events stand for, wider where no site can be close."""
    distance = np.hypot(_tree(land).query(_tree(cells).data)[0], np.maximum(cells.depth, 10))
    return np.select([distance < 25, distance < 70, distance < 150], [2, 4, 8], 16)


def background_events(cells: pd.DataFrame) -> EventSet:
    """One event for each magnitude in each block of `cells.block` cells a side.

    The magnitudes of a block go to different places in it, chosen by rate along a low-discrepancy sequence,
    so that few events give a smooth map.
    """
    cells = cells[cells.rate > 0]
    row, column = (np.round(cells[key] * 10).astype(int) // cells.block for key in ("lat", "lon"))
    parts = []
    for code, zone in cells.assign(row=row, column=column).groupby("code"):
        kind, greatest = zone.kind.iloc[0], zone.greatest.iloc[0]
        magnitudes, shares = gutenberg_richter(LEAST_MAGNITUDE, greatest, B_VALUE, MAGNITUDE_STEPS[kind])
        zone = zone.sort_values(["block", "row", "column", "lat", "lon"])
        totals = zone.groupby(["block", "row", "column"]).rate.sum().to_numpy()[:, None]
        turn = np.arange(len(magnitudes))
        draws = np.cumsum(totals)[:, None] - totals * ((0.5 + turn * 0.618034) % 1)
        lat, lon, depth = (
            zone[key].to_numpy()[np.searchsorted(zone.rate.cumsum(), draws)]
            for key in ("lat", "lon", "depth")
        )
        lat, lon = lat + 0.1 * ((turn * 0.754878) % 1 - 0.5), lon + 0.1 * ((turn * 0.569840) % 1 - 0.5)
        mw = crustal_mw(magnitudes) if kind == CRUSTAL and "CJPS" not in code else magnitudes
        events = EventSet.points(
            totals * shares,
            lat.round(2),
            lon.round(2),
            depth.round(),
            mw.round(2),
            kind,
            names=[name_of(code)],
        )
        parts.append(_with_size(events, kind))
    return EventSet.joined(parts)


def _with_size(events: EventSet, kind: int) -> EventSet:
    """As in the national model, a crustal event is a point and any other a disc."""
    if kind == CRUSTAL:
        return events
    radius = np.sqrt(10 ** (events.magnitude - 4) / math.pi)
    return replace(events, radius=np.minimum(radius, LARGEST_RADIUS).round(1))


def large_events(source: Parameters, cells: pd.DataFrame) -> Iterator[EventSet]:
    """Above a zone's cells' greatest magnitude: the national model's planes, at its ratio of large to
    small earthquakes."""
    for code, zone in cells.groupby("code"):
        for sizes, cumulative, planes in large_ruptures(source, code):
            # The file's magnitudes are the centres of bins 0.1 wide.
            least, greatest = sizes[0] - 0.05, sizes[-1] + 0.05
            rate = zone.rate.sum() * cumulative[0] / zone.national.sum() / len(planes)
            magnitudes, shares = gutenberg_richter(least, greatest, B_VALUE, LARGE_STEP)
            patches = rounded(plane_patches(planes))
            place = patches.lat[:, None], patches.lon[:, None], patches.depth[:, None]
            events = EventSet.points(
                rate * shares, *place, magnitudes.round(2), zone.kind.iloc[0], names=[name_of(code)]
            )
            one_each = Patches(*np.repeat(patches, len(shares), axis=1))
            yield replace(events, patch_start=np.arange(len(events) + 1), patches=one_each)
