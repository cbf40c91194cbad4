"""Figures rounded as a report rounds them, in a cell and in a sentence alike."""

from __future__ import annotations

import math

from eqres_xl.spec.text import Lang, Text, join
from eqres_xl.spec.units import MONEY

# The classes of a map's colours. Lenders in Japan commonly set their thresholds at these.
PML_LEVELS = (0.10, 0.15, 0.20)
NO_FIGURE = Text("-", "－")
MONEY_FORMAT = "[>=100]#,##0;[>=1]0.0;0.00"
AEL_RATIO_FORMAT = "0.000%"

LEAST_PML = 0.001
UNDER_LEAST = Text("under 0.1%", "0.1%未満")
LEAST_AEL = 0.00001
UNDER_LEAST_AEL = Text("under 0.001%", "0.001%未満")


def pml_format(lang: Lang, usual: str = "0.0%") -> str:
    return f'[<{LEAST_PML}]"{UNDER_LEAST(lang)}";{usual}'


def rounded(value: float, decimals: int) -> str:
    """With thousands separated, and a half rounded up as Excel rounds it."""
    # The nudge is beyond the 15 figures that Excel keeps, and settles a half that binary stores just short.
    return f"{value * (1 + 1e-15):z,.{decimals}f}"


def money_decimals(value: float) -> int:
    return 0 if value >= 100 else 1 if value >= 1 else 2


def money_text(value: float) -> Text:
    """Million yen, with the unit."""
    if not math.isfinite(value):
        return NO_FIGURE
    amount = rounded(value, money_decimals(abs(value)))
    return Text("{amount} {unit}", "{amount}{unit}").format(amount=amount, unit=MONEY.label)


def percent_text(ratio: float, decimals: int = 1) -> Text:
    if not math.isfinite(ratio):
        return NO_FIGURE
    percent = rounded(100 * ratio, decimals) + "%"
    return Text(percent, percent)


def pml_text(ratio: float) -> Text:
    return UNDER_LEAST if ratio < LEAST_PML else percent_text(ratio)


def chance_text(chance: float, decimals: int = 1) -> Text:
    """A chance is called neither impossible nor certain."""
    least = 10.0 ** -(decimals + 2)
    if chance < least:
        return Text("under {p}", "{p}未満").format(p=percent_text(least, decimals))
    if chance > 1 - least:
        return Text("over {p}", "{p}超").format(p=percent_text(1 - least, decimals))
    return percent_text(chance, decimals)


def ael_ratio_text(ratio: float) -> Text:
    return UNDER_LEAST_AEL if ratio < LEAST_AEL else percent_text(ratio, 3)


def position_text(lat: float, lon: float) -> Text:
    north = Text("{v:.4f}°N", "北緯 {v:.4f}°") if lat >= 0 else Text("{v:.4f}°S", "南緯 {v:.4f}°")
    lon = (lon + 180) % 360 - 180
    east = Text("{v:.4f}°E", "東経 {v:.4f}°") if lon >= 0 else Text("{v:.4f}°W", "西経 {v:.4f}°")
    return join([north.format(v=abs(lat)), east.format(v=abs(lon))])


def days_text(days: float) -> str:
    return rounded(days, 0 if days >= 10 else 1)


def required_is_text(value: float) -> str:
    """Rounded up, since a lower value would miss the target."""
    return rounded(math.ceil(100 * (value - 1e-9)) / 100, 2)
