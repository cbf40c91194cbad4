"""Compare the Japan model with the national map's published chances of intensity 6 lower in 30 years.

    python -m scripts.derive_japan.published AMPLIFICATION_FOLDER

AMPLIFICATION_FOLDER holds J-SHIS's V3 amplification files. capitals.csv has the Earthquake Research
Committee's figures for the city halls (in Tokyo, the metropolitan office) from the map's 2016 edition, as
listed at jishin-news.com/archives/75. The city halls' places are from MLIT's National Land Numerical
Information (P34, 2014).
"""

from __future__ import annotations

import sys
from pathlib import Path

import numpy as np
import pandas as pd
from scipy.optimize import brentq
from scipy.special import ndtr

from eqres_xl.compute import Floats
from eqres_xl.hazard.intensity import pgv_of_intensity
from eqres_xl.hazard.japan import japan_shaking
from eqres_xl.hazard.motion import site_motion
from eqres_xl.hazard.shaking import Shaking
from eqres_xl.spec.constants import Constants
from eqres_xl.spec.errors import Findings
from eqres_xl.spec.ground_motion import CRUSTAL
from eqres_xl.tables.jshis_amplification import mesh_amplification
from scripts.derive_japan.ruptures import NANKAI

EDITION, YEARS = 2016, 30
# The national map is recalled to put 6 lower at this PGV for crustal earthquakes (Fujimoto and Midorikawa).
CRUSTAL_PGV = 34.4
WHOLE, WEST, EAST = slice(0, 5), slice(5, 7), slice(7, 9)  # of NANKAI, which leads the model's events


def probability(rate: Floats, chance: Floats) -> float:
    """Of exceedance within YEARS. As in the national map, Nankai breaks once at most, whole or in halves."""
    shares = np.array(list(NANKAI.values()))
    whole, west, east = (shares[part] @ chance[part] for part in (WHOLE, WEST, EAST))
    cycles = YEARS * rate[: len(shares)].sum() / shares.sum()
    nankai = cycles * (whole + west + east - west * east / shares[WEST].sum())
    return float(1 - (1 - nankai) * np.exp(-YEARS * rate[len(shares) :] @ chance[len(shares) :]))


def excess(shaking: Shaking, lat: float, lon: float, bedrock_pgv: Floats, published: float) -> float:
    """The fraction by which the model's PGV at the published probability exceeds the national map's."""
    ln_median, sigma = site_motion(shaking.packed, lat, lon)

    def gap(factor: float) -> float:
        return probability(shaking.events.rate, ndtr((ln_median - np.log(factor * bedrock_pgv)) / sigma))

    return float(brentq(lambda factor: gap(factor) - published, 0.1, 10)) - 1


def main(folder: Path) -> None:
    cities = pd.read_csv(Path(__file__).parent / "capitals.csv", index_col="name")
    constants, findings = Constants({"renewal_start_year": EDITION}), Findings()
    cities["arv"] = mesh_amplification(folder, cities.lat.to_numpy(), cities.lon.to_numpy(), findings)
    findings.check()
    shaking, pgv = japan_shaking(constants), pgv_of_intensity(5.5, constants)
    rules = {"one rule": pgv, "two rules": np.where(shaking.events.kind == CRUSTAL, CRUSTAL_PGV, pgv)}
    for key, level in rules.items():
        cities[key] = [
            100 * excess(shaking, city.lat, city.lon, level / city.arv, city.percent / 100)
            for city in cities.itertuples()
        ]
    errors = cities[list(rules)]
    print(errors.round().to_string(), errors.quantile([0, 0.1, 0.5, 0.9, 1]).round(), sep="\n")
    print("Within 25%:", (errors.abs() <= 25).sum(), sep="\n")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
