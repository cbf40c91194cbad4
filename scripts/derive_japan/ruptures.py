"""The model's finite ruptures: J-SHIS's shapes reduced to a few planes, each with an annual rate."""

from __future__ import annotations

import csv
import math
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

import numpy as np

from eqres_xl.compute import Floats
from eqres_xl.hazard.events import EventSet
from eqres_xl.hazard.geometry import Patches, azimuth, destination, great_circle
from eqres_xl.hazard.sources import Fault
from eqres_xl.spec.ground_motion import CRUSTAL, INTERPLATE
from eqres_xl.spec.text import Text
from scripts.derive_japan.jshis import Parameters
from scripts.derive_japan.mean_case import YEARS, interval_ratio, mean_chances

EPOCH = 2017.0
B_VALUE = 0.9
LEAST_FAULT_RATE = 5e-5
TILES, SCENARIO_TILES = 24, 200
# Ruptures per Nankai cycle, after the national model's weights (from memory, unverified).
# The last four are halves: two western and two eastern.
NANKAI = {"ANN13": 0.025, "ANN10": 0.05, "ANN20": 0.175, "ANN40": 0.35, "ANN50": 0.025}
NANKAI |= {"ANN60": 0.0375, "ANN80": 0.3375, "ANN70": 0.125, "ANN90": 0.25}
SAGAMI = ("ASG01", "ASG03", "ASG09", "ASG04", "ASG08")
JAPAN_SEA = ("AHKDW", "AHKSW", "AAOMW", "AYMGA", "ANIGT")
FLOATING = ("LND_BHKNW", "LND_BAKIT", "LND_BSDGN", "PSE_BHGNL", "PSE_BHGNS", "PSE_BYNGN")


class Cycle(NamedTuple):
    interval: float
    last_year: float
    aperiodicity: float


# The 17th-century type, which the national evaluation added after these files (December 2017): M8.8 or more,
# every 340 to 380 years, last between 1611 and 1637, and 7 to 40% in 30 years. The aperiodicity is
# calibrated to the 13% of NIED's 2024 mean case, known at second hand.
KURIL_GIANT, KURIL_GIANT_MW = Cycle(360, 1624, 0.63), 8.8

with (Path(__file__).parent / "names.csv").open(encoding="utf-8") as _file:
    NAMES = {row["code"]: Text(row["en"], row["ja"]) for row in csv.DictReader(_file)}


with (Path(__file__).parent / "groups.csv").open(encoding="utf-8") as _file:
    GROUPS = {
        NAMES[code]: Text(row["en"], row["ja"])
        for row in csv.DictReader(_file)
        for code in row["codes"].split()
    }


# The sources that take the trench correction, by J-SHIS's table of attenuation formulas.
_PACIFIC_CODES = ("CPCF", "ATHOP", "ASNKT", "ATKCH", "ANMRO", "ATNI1", "ASKTN", "AETRF")
PACIFIC = {name for code, name in NAMES.items() if code.startswith(_PACIFIC_CODES)}


def name_of(code: str) -> Text:
    """The name whose code is the longest beginning of this one."""
    return next(NAMES[code[:end]] for end in range(len(code), 0, -1) if code[:end] in NAMES)


def crustal_mw(mj: Floats) -> Floats:
    return 0.78 * mj + 1.08


def fault_mw(magnitude: float) -> float:
    """From a file's magnitude, which is Mj, or Mw where it is negative."""
    return round(-magnitude if magnitude < 0 else crustal_mw(magnitude), 1)


def plane_patches(planes: Floats) -> Patches:
    """From rows as in `jshis.Planes`."""
    parts = []
    for lon, lat, top, length, width, strike, dip in planes:
        fault = Fault.straight(lat=lat, lon=lon, top=top, strike=strike, dip=dip, length=length, width=width)
        parts.append(fault.events(rate=1, magnitude=0, kind=CRUSTAL).patches)
    return Patches(*np.concatenate(parts, axis=1))


def rounded(patches: Patches) -> Patches:
    """To about a kilometre and a degree."""
    return Patches(*(column.round(2 if index < 2 else 0) for index, column in enumerate(patches)))


def rupture(code: str, rate: float, magnitude: float, kind: int, patches: Patches) -> EventSet:
    lat, lon, depth = patches.centre()
    event = EventSet.points(rate, lat, lon, depth, magnitude, kind, names=[name_of(code)])
    return replace(event, patch_start=np.array([0, len(patches.lat)]), patches=rounded(patches))


def tiles(points: Floats, count: int) -> Patches:
    """About `count` rectangles that cover a cloud of points on a plate boundary."""
    lon, lat, depth = points.T
    centre = lat.mean(), lon.mean()
    heading = np.radians(azimuth(*centre, lat, lon))
    plan = great_circle(*centre, lat, lon) * np.array([np.sin(heading), np.cos(heading)])
    # Strike is taken square to the mean slope.
    slope = np.linalg.lstsq(np.vstack([plan, np.ones_like(depth)]).T, depth)[0][:2]
    down = slope / np.hypot(*slope)
    axes = np.array([[-down[1], down[0]], down])
    along, across = axes @ plan
    side = max(math.sqrt(np.ptp(along) * np.ptp(across) / (2 * count)), 30)
    rows = []
    for strip in _groups(along, side, np.arange(len(depth))):
        for tile in _groups(across, 1.5 * side, strip):
            u, v = along[tile], across[tile]
            if len(tile) < 4 or np.ptp(v) < 1:
                continue
            gradient, level = np.polyfit(v, depth[tile], 1)
            east, north = np.array([u.mean(), v.mean()]) @ axes
            place = destination(*centre, math.degrees(math.atan2(east, north)), math.hypot(east, north))
            dip = math.atan(gradient)
            strike = math.degrees(math.atan2(*axes[0])) % 360
            # A uniform rectangle's side is √12 standard deviations.
            size = math.sqrt(12) * u.std(), math.sqrt(12) * v.std() / math.cos(dip)
            rows.append([*place, level + gradient * v.mean(), strike, math.degrees(dip), *size])
    return Patches(*np.array(rows).T)


def _groups(position: Floats, side: float, members: np.ndarray) -> list[np.ndarray]:
    values = position[members]
    count = max(round(np.ptp(values) / side), 1)
    group = np.minimum(((values - values.min()) / (np.ptp(values) + 1e-9) * count).astype(int), count - 1)
    return [members[group == index] for index in np.unique(group)]


def plate_rupture(
    code: str, rate: float, magnitude: float, depth: float, points: Floats, count: int
) -> EventSet:
    if code == "ATNI1":  # Tokachi-oki and Nemuro-oki together, whose shape the giant earthquake borrows
        magnitude = KURIL_GIANT_MW
    return replace(rupture(code, rate, magnitude, INTERPLATE, tiles(points, count)), depth=np.array([depth]))


def subduction_cycles(source: Parameters) -> Iterator[tuple[Cycle, list[EventSet]]]:
    """Each renewal source with its ruptures, whose rates are their shares of a cycle."""
    activity = source.activities()
    names = ("ANNKI", "ASGMI", "ATHOP", "ATKNM", "ASKTN", "AETRF")
    clouds = {code: rest for name in names for code, *rest in source.clouds(name)}

    def cycle(code: str) -> Cycle:
        return Cycle(activity[code].interval, EPOCH - activity[code].elapsed, activity[code].aperiodicity)

    def event(code: str, share: float = 1.0) -> EventSet:
        return plate_rupture(code, share, *clouds[code], TILES)

    yield cycle("ANNKI"), [event(code, share) for code, share in NANKAI.items()]
    shares = 10 ** (-B_VALUE * np.array([clouds[code][0] for code in SAGAMI]))
    yield cycle("ASGMI"), [event(*pair) for pair in zip(SAGAMI, shares / shares.sum(), strict=True)]
    for code in ("ATHOP", "ATKCH", "ANMRO", "ASKTN", "AETRF"):
        yield cycle(code), [event(code)]
    yield KURIL_GIANT, [event("ATNI1")]
    ((code, magnitude, planes),) = source.rectangles("PLE_ASNKT")
    yield cycle(code), [rupture(code, 1.0, -magnitude, INTERPLATE, plane_patches(planes))]


def offshore_ruptures(source: Parameters) -> Iterator[EventSet]:
    """The eastern margin of the Japan Sea, Hyuga-nada and Yonaguni, as Poisson sources."""
    activity = source.activities()
    for name in JAPAN_SEA:
        ((code, magnitude, planes),) = source.rectangles(f"LND_{name}")
        # The file's chance is already the mean of a renewal chance, which is nil, and a Poisson one.
        rate = activity[code].probability_30 / YEARS
        yield rupture(code, rate, -magnitude, INTERPLATE, plane_patches(planes))
    for name in FLOATING:
        ((magnitudes, _, planes),) = source.positions(f"TYPE3_{name}")
        for plane in planes:
            rate = 1 / activity[name[4:]].interval / len(planes)
            yield rupture(name[4:], rate, magnitudes[0], INTERPLATE, plane_patches(plane[None]))


def active_faults(source: Parameters, least_rate: float = LEAST_FAULT_RATE) -> Iterator[EventSet]:
    """At the mean case's rates: those ruptures that reach `least_rate` in the highest case."""
    activity, mean = source.activities(), mean_chances(source)
    for name in ("LND_A98F", "LND_AGR1"):
        for code, magnitude, planes in source.rectangles(name):
            if code in activity and activity[code].probability_30 / YEARS >= least_rate:
                rate = mean.get(code, activity[code].probability_30) / YEARS
                yield rupture(code, rate, fault_mw(magnitude), CRUSTAL, plane_patches(planes))
    for code, interval, greatest, planes in source.hidden_ruptures():
        if 1 / interval >= least_rate:
            # The file has twice the fault's shortest interval, where the mean case has twice the middle one.
            rate = 1 / (interval * interval_ratio(code, activity))
            # From Mj 6.8 up, under Gutenberg and Richter's law, the mean is about a third of the way.
            mw = crustal_mw(6.8 + (greatest - 6.8) / 3)
            yield rupture(code, rate, round(mw, 1), CRUSTAL, plane_patches(planes))


def scenarios(source: Parameters) -> Iterator[tuple[EventSet, Text]]:
    """The ruptures of scenarios.csv under their own names, each with the name of its source."""
    faults = {code: rest for code, *rest in source.rectangles("LND_A98F")}
    clouds = {code: rest for name in ("ANNKI", "ATKNM") for code, *rest in source.clouds(name)}
    with (Path(__file__).parent / "scenarios.csv").open(encoding="utf-8") as file:
        rows = list(csv.DictReader(file))
    for row in rows:
        code, name = row["code"], Text(row["en"], row["ja"])
        if code in faults:
            magnitude, planes = faults[code]
            event = rupture(code, 1.0, fault_mw(magnitude), CRUSTAL, plane_patches(planes))
            name = Text(f"{name.en} earthquake", f"{name.ja}の地震")
        else:
            event = plate_rupture(code, 1.0, *clouds[code], SCENARIO_TILES)
        yield replace(event, names=[name]), name_of(code)
