"""Compare the Japan model with a fuller calculation from J-SHIS's 2017 parameters, across the country.

    python -m scripts.derive_japan.compare JSHIS_FOLDER

The fuller calculation has J-SHIS's own background rates in every 0.1° cell, its planes for the large
background earthquakes, and every active fault. It shares the named subduction earthquakes and the hazard
code with the model, so it tests the catalogue rates and the thinning, and is not the national map.
"""

from __future__ import annotations

import sys
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

import numpy as np

from eqres_xl.hazard.curves import rate_of_return_period
from eqres_xl.hazard.events import EventSet, on_known_fault
from eqres_xl.hazard.japan import japan_shaking
from eqres_xl.hazard.trench import path_terms
from eqres_xl.spec.constants import Constants
from eqres_xl.spec.source_constants import TRENCH_LIMIT
from scripts.derive_japan import background, ruptures
from scripts.derive_japan.jshis import Parameters

RETURN_PERIODS = (100, 475, 1000, 2500)
# The prefectural capitals, and a few places far from any.
PLACES = """
Sapporo 43.06 141.35, Kushiro 42.98 144.38, Asahikawa 43.77 142.37, Wakkanai 45.42 141.67,
Hakodate 41.77 140.73, Aomori 40.82 140.74, Morioka 39.70 141.15, Sendai 38.27 140.87, Akita 39.72 140.10,
Yamagata 38.24 140.36, Fukushima 37.75 140.47, Mito 36.34 140.45, Utsunomiya 36.57 139.88,
Maebashi 36.39 139.06, Saitama 35.86 139.65, Chiba 35.60 140.12, Tokyo 35.68 139.77, Yokohama 35.45 139.64,
Niigata 37.90 139.02, Toyama 36.70 137.21, Kanazawa 36.56 136.66, Fukui 36.07 136.22, Kofu 35.66 138.57,
Nagano 36.65 138.18, Gifu 35.39 136.72, Shizuoka 34.98 138.38, Nagoya 35.18 136.91, Tsu 34.73 136.51,
Otsu 35.00 135.87, Kyoto 35.02 135.76, Osaka 34.70 135.51, Kobe 34.69 135.18, Nara 34.69 135.83,
Wakayama 34.23 135.17, Tottori 35.50 134.24, Matsue 35.47 133.05, Okayama 34.66 133.93,
Hiroshima 34.40 132.46, Yamaguchi 34.19 131.47, Tokushima 34.07 134.56, Takamatsu 34.34 134.04,
Matsuyama 33.84 132.77, Kochi 33.56 133.53, Fukuoka 33.59 130.40, Saga 33.25 130.30, Nagasaki 32.74 129.87,
Kumamoto 32.79 130.74, Oita 33.24 131.61, Miyazaki 31.91 131.42, Kagoshima 31.56 130.56,
Amami 28.38 129.49, Naha 26.21 127.68, Ishigaki 24.34 124.16, Hachijo 33.11 139.79, Chichijima 27.09 142.19
"""


def national_background(source: Parameters) -> Iterator[EventSet]:
    cells = background.load_cells(source)
    for code, zone in cells.assign(rate=cells.national, block=1).query("rate > 0").groupby("code"):
        parts = []
        for magnitudes, cumulative, planes in background.large_ruptures(source, code):
            for plane in planes:
                patches = ruptures.plane_patches(plane[None])
                rates = -np.diff(cumulative, append=0) / len(planes)
                kinds = [zone.kind.iloc[0]] * len(rates)
                parts += [
                    ruptures.rupture(code, *law, patches)
                    for law in zip(rates, magnitudes, kinds, strict=True)
                ]
        events = EventSet.joined([*parts, background.background_events(zone)])
        if code.startswith("CPCF"):
            events = replace(events, path=path_terms(events.depth, TRENCH_LIMIT.value))
        yield events


def fuller_events(source: Parameters, model: EventSet) -> EventSet:
    named = model.take(on_known_fault(model) & (model.kind > 0))
    return EventSet.joined(
        [named, *ruptures.active_faults(source, least_rate=1e-9), *national_background(source)]
    )


def main(folder: Path) -> None:
    names, *place = np.reshape(PLACES.replace(",", " ").split(), (-1, 3)).T
    lat, lon = np.array(place, dtype=float)
    model = japan_shaking(Constants())
    fuller = replace(model, events=fuller_events(Parameters(folder), model.events), truncation=3.0)
    rates = rate_of_return_period(RETURN_PERIODS)
    ours, theirs = (shaking.hazard(lat, lon, target_rates=rates).values for shaking in (model, fuller))
    print(f"PGV in cm/s at {RETURN_PERIODS} years: model / fuller calculation")
    for name, row, other in zip(names, ours, theirs, strict=True):
        print(
            f"{name:11}", *(f"{a:6.1f} /{b:6.1f} {a / b - 1:+4.0%}" for a, b in zip(row, other, strict=True))
        )
    for label, values in zip(
        ("least", "median", "greatest"), np.percentile(ours / theirs - 1, [0, 50, 100], axis=0), strict=True
    ):
        print(f"{label:11}", *(f"{value:+19.0%}" for value in values))


if __name__ == "__main__":
    main(Path(sys.argv[1]))
