"""JMA seismic intensity from surface PGV in cm/s, and back."""

from __future__ import annotations

import re
import unicodedata

import numpy as np
from numpy.typing import ArrayLike

from eqres_xl.compute import Floats, Ints
from eqres_xl.spec.constants import Constants
from eqres_xl.spec.intensity import BOUNDS, CLASSES, INTENSITY_INTERCEPT, INTENSITY_SLOPE

HIGHEST = 7.5
_CLASS_STARTS = {choice.key: bound for choice, bound in zip(CLASSES[1:], BOUNDS, strict=True)}


def intensity_of_pgv(pgv: ArrayLike, constants: Constants) -> Floats:
    """Return the instrumental intensity I = 2.68 + 1.72 log₁₀ PGV (BCP paper, eq. 12).

    PGV is in cm/s. No motion gives minus infinity.
    """
    with np.errstate(divide="ignore"):
        return np.asarray(constants[INTENSITY_INTERCEPT] + constants[INTENSITY_SLOPE] * np.log10(pgv))


def pgv_of_intensity(intensity: ArrayLike, constants: Constants) -> Floats:
    """Return surface PGV in cm/s, the inverse of `intensity_of_pgv`."""
    excess = np.asarray(intensity, dtype=float) - constants[INTENSITY_INTERCEPT]
    return np.asarray(10 ** (excess / constants[INTENSITY_SLOPE]))


def intensity_class(intensity: ArrayLike) -> Ints:
    """Positions in `spec.intensity.CLASSES`. A value at a bound, give or take rounding, begins its class."""
    return np.asarray(np.searchsorted(BOUNDS, np.asarray(intensity) + 1e-9, side="right"))


def parse_intensity(value: object) -> float | None:
    """An instrumental intensity, or None if `value` is not one.

    A class ("6弱", "6-", "6 lower", "震度7") gives the value at which it begins; a bare number is itself.
    """
    text = re.sub(r"\s", "", unicodedata.normalize("NFKC", str(value))).lower()
    named = text.startswith(("震度", "shindo"))
    text = re.sub(r"^(計測震度|震度|shindo|jma)|以上$", "", text)
    text = re.sub(r"(弱|-?lower|-?weak|minus|[−ー‐–])$", "-", text)
    text = re.sub(r"(強|-?upper|-?strong|plus)$", "+", text)
    if text in _CLASS_STARTS and (named or not text.isdecimal()):
        return _CLASS_STARTS[text]
    if re.fullmatch(r"\d(\.\d*)?", text) and float(text) <= HIGHEST:
        return float(text)
    return None
