"""Figures rounded as a report rounds them, in a cell and in a sentence alike."""

from __future__ import annotations

import math

from eqres_xl.spec.text import Lang, Text, join
from eqres_xl.spec.units import MONEY

# The classes of a map's colours. Lenders in Japan commonly set their thresholds at these.
PML_LEVELS = (0.10, 0.15, 0.20)
NO_FIGURE = Text("-", "－")
MONEY_FORMAT = "[>=100]#,##0;[>=1]0.0;0.00"
_ONE_YEN = 1e-6  # million yen
AEL_RATIO_FORMAT = "0.000%"

LEAST_PML = 0.001
UNDER_LEAST = Text("under 0.1%", "0.1%未満")
LEAST_AEL = 0.00001
UNDER_LEAST_AEL = Text("under 0.001%", "0.001%未満")

_NORTH = Text("{degrees:.4f}°N", "北緯 {degrees:.4f}°")
_SOUTH = Text("{degrees:.4f}°S", "南緯 {degrees:.4f}°")
_EAST = Text("{degrees:.4f}°E", "東経 {degrees:.4f}°")
_WEST = Text("{degrees:.4f}°W", "西経 {degrees:.4f}°")


def pml_format(lang: Lang, usual: str = "0.0%") -> str:
    """Return the Excel number format of a PML ratio, which shows a very small one in words."""
    return f'[<{LEAST_PML}]"{UNDER_LEAST(lang)}";{usual}'


def rounded(value: float, decimals: int) -> str:
    """Write a number with its thousands separated, and a half rounded up as Excel rounds it."""
    # The nudge is beyond the 15 figures that Excel keeps, and settles a half that binary stores just short.
    return f"{value * (1 + 1e-15):z,.{decimals}f}"


def money_decimals(value: float) -> int:
    """Return the decimals for an amount in million yen: enough for two figures, down to one yen.

    The live workbook's `wording.money` is the same rule. MONEY_FORMAT follows it down to 0.1.
    """
    if value >= 100:
        return 0
    if value >= 1:
        return 1
    if math.isnan(value) or value < _ONE_YEN:
        return 2
    return min(1 - math.floor(math.log10(value)), 6)


def money_text(value: float) -> Text:
    """Write an amount in million yen, with its unit."""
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
    """Write a chance as a percentage, but never as 0% or 100%: nothing is called impossible or certain."""
    least = 10.0 ** -(decimals + 2)
    if chance < least:
        return Text("under {p}", "{p}未満").format(p=percent_text(least, decimals))
    if chance > 1 - least:
        return Text("over {p}", "{p}超").format(p=percent_text(1 - least, decimals))
    return percent_text(chance, decimals)


def ael_ratio_text(ratio: float) -> Text:
    return UNDER_LEAST_AEL if ratio < LEAST_AEL else percent_text(ratio, 3)


def position_text(lat: float, lon: float) -> Text:
    """Write a position in degrees north or south, and east or west."""
    lon = (lon + 180) % 360 - 180
    latitude = _NORTH if lat >= 0 else _SOUTH
    longitude = _EAST if lon >= 0 else _WEST
    return join([latitude.format(degrees=abs(lat)), longitude.format(degrees=abs(lon))])


def days_decimals(days: float) -> int:
    return 0 if days >= 10 else 1


def days_text(days: float) -> str:
    return rounded(days, days_decimals(days))


def required_is_text(value: float) -> str:
    """Write a required seismic index Is. It is rounded up, since a lower value would miss the target."""
    return rounded(math.ceil(100 * (value - 1e-9)) / 100, 2)
