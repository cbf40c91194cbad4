"""Units, and the spellings that users write in headers and after numbers."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass

from eqres_xl.spec.text import Text

GRAVITY = 980.665  # cm/s², standard gravity


@dataclass(frozen=True, eq=False)
class Unit:
    """`spellings` maps each accepted unit (NFKC, lower case, no spaces) to its size in this unit."""

    label: Text
    spellings: Mapping[str, float]


def _sized(sizes: Mapping[float, str]) -> dict[str, float]:
    return {spelling: size for size, spellings in sizes.items() for spelling in spellings.split()}


def symbol(label: str, sizes: Mapping[float, str]) -> Unit:
    """A unit written the same in both languages; `sizes` lists spellings, separated by spaces, by size."""
    return Unit(Text(label, label), _sized(sizes))


_MONEY = _sized(
    {
        1e-6: "円 yen jpy ¥",
        1e-3: "千円 thousandyen thousandjpy kyen kjpy jpythousand jpythousands 1000円 1,000円 k円 "
        "×1000円 x1000円 ×1,000円 x1,000円",
        1e-2: "万円 万",
        1e-1: "十万円",
        1.0: "百万円 百万 100万円 millionyen millionjpy jpymillion jpymillions million myen mjpy jpym ¥m "
        "m円 jpymn jpymm",
        1e1: "千万円",
        1e2: "億円 億",
        1e3: "十億円 10億円 billionyen billionjpy jpybillion jpybn",
    }
)


def _money_per(*periods: str) -> dict[str, float]:
    return {name + period: size for name, size in _MONEY.items() for period in ("", *periods)}


MONEY = Unit(Text("million yen", "百万円"), _MONEY)
MONEY_PER_DAY = Unit(Text("million yen/day", "百万円/日"), _money_per("/日", "/day", "perday", "aday"))
MONEY_PER_YEAR = Unit(Text("million yen/year", "百万円/年"), _money_per("/年", "/year", "/yr", "peryear"))
VELOCITY = symbol("cm/s", {1.0: "cm/s cm/sec cm/秒 kine カイン", 100.0: "m/s m/sec", 0.1: "mm/s"})
ACCELERATION = symbol(
    "cm/s²", {1.0: "cm/s2 cm/s^2 cm/s/s cm/sec2 gal ガル", 100.0: "m/s2 m/s^2 m/s/s", GRAVITY: "g"}
)
# A motion whose measure the row or the model states: PGV in cm/s, or PGA in cm/s².
MOTION = Unit(
    Text("cm/s or cm/s²", "cm/s または cm/s²"),
    {**VELOCITY.spellings, **ACCELERATION.spellings, "cm/sorcm/s2": 1.0, "cm/sまたはcm/s2": 1.0},
)
SOIL_SPEED = symbol("m/s", {1.0: "m/s m/sec m/秒", 1000.0: "km/s"})
KILOMETRES = symbol("km", {1.0: "km", 1e-3: "m"})
AREA = symbol("m²", {1.0: "m2 m^2 sqm 平米 平方メートル", 400 / 121: "坪 tsubo"})
UNIT_COST = Unit(Text("thousand yen/m²", "千円/m²"), _sized({1.0: "千円/m2 thousandyen/m2"}))
DEGREES = Unit(Text("°", "度"), _sized({1.0: "° 度 deg degree degrees"}))
YEARS = Unit(Text("years", "年"), _sized({1.0: "年 年間 y yr yrs year years"}))
DAYS = Unit(Text("days", "日"), _sized({1.0: "日 日間 d day days", 7.0: "週 週間 week weeks"}))
DAYS_PER_YEAR = Unit(Text("days/year", "日/年"), _sized({1.0: "日/年 days/year"}))
PER_YEAR = Unit(Text("1/year", "回/年"), _sized({1.0: "1/year /year 1/yr /yr 1/y peryear 回/年 1/年 /年"}))
