"""JMA seismic intensity: its classes, and the constants that tie it to PGV."""

from __future__ import annotations

from eqres_xl.spec.constants import Constant
from eqres_xl.spec.fields import Choice
from eqres_xl.spec.text import Text

# Class i + 1 begins at the instrumental intensity BOUNDS[i].
BOUNDS = (0.5, 1.5, 2.5, 3.5, 4.5, 5.0, 5.5, 6.0, 6.5)
CLASSES = (
    *(Choice(str(number), Text(str(number), str(number))) for number in range(5)),
    Choice("5-", Text("5 lower", "5弱")),
    Choice("5+", Text("5 upper", "5強")),
    Choice("6-", Text("6 lower", "6弱")),
    Choice("6+", Text("6 upper", "6強")),
    Choice("7", Text("7", "7")),
)
NOT_AN_INTENSITY = Text(
    '"{value}" is not a JMA intensity. Write a class such as 5+, 6- or 6弱, or a number from 0 to 7.5.',
    "「{value}」は震度として読めません。5強・6弱などの震度階級か、0〜7.5 の計測震度を入力してください。",
)

_MIDORIKAWA = Text(
    "Midorikawa, Fujimoto and Muramatsu (1999), as printed by Fukushima et al.",
    "翠川・藤本・村松（1999）。福島ほかの論文に記載。",
)
INTENSITY_INTERCEPT = Constant(
    "intensity_intercept",
    2.68,
    Text("JMA intensity at a PGV of 1 cm/s", "最大速度 1 cm/s での計測震度"),
    "paper",
    _MIDORIKAWA,
    maximum=5,
)
INTENSITY_SLOPE = Constant(
    "intensity_slope",
    1.72,
    Text("Rise in JMA intensity for ten times the PGV", "最大速度10倍あたりの計測震度の増分"),
    "paper",
    _MIDORIKAWA,
    minimum=0.5,
    maximum=5,
)
CONSTANTS = (INTENSITY_INTERCEPT, INTENSITY_SLOPE)
