"""The earthquakes that a scenario can name, beside the sources. docs/scenarios.md tells of their origins."""

from __future__ import annotations

import re
from dataclasses import replace
from functools import cache
from typing import NamedTuple

import numpy as np

from eqres_xl.hazard.events import EventSet
from eqres_xl.hazard.geometry import Patches
from eqres_xl.hazard.japan.model import scenario_ruptures
from eqres_xl.hazard.sources import Fault
from eqres_xl.spec.constants import Status
from eqres_xl.spec.ground_motion import CRUSTAL, INTERPLATE, INTRAPLATE
from eqres_xl.spec.text import Text


class Plane(NamedTuple):
    """A fault plane, in km and degrees. Its upper edge starts at (lat, lon), `top` km down.

    It dips to the right of its strike.
    """

    lat: float
    lon: float
    top: float
    strike: float
    dip: float
    length: float
    width: float

    def patches(self) -> Patches:
        return Fault.straight(**self._asdict()).events(rate=1, magnitude=0, kind=CRUSTAL).patches


class Earthquake(NamedTuple):
    """One rupture that a scenario can ask for by its name or an alias."""

    name: Text
    aliases: tuple[str, ...]
    event: EventSet  # one, with a rate of 1
    origin: Text
    status: Status
    source: str  # the English name of the Japan model's source that users may take for it
    in_model: bool  # whether it is one of J-SHIS's ruptures of that source


class _OnPlanes(NamedTuple):
    """An earthquake that is declared here by its planes. `fault` becomes `Earthquake.source`."""

    name: Text
    aliases: tuple[str, ...]
    magnitude: float  # Mw
    kind: int
    planes: tuple[Plane, ...]
    origin: Text
    status: Status = "public"
    fault: str = ""

    def earthquake(self) -> Earthquake:
        """Build the earthquake. Its depth is the rupture's mean, as Si and Midorikawa's equation asks."""
        patches = Patches(*np.concatenate([plane.patches() for plane in self.planes], axis=1))
        lat, lon, depth = patches.centre()
        point = EventSet.points(1.0, lat, lon, depth, self.magnitude, self.kind, names=[self.name])
        event = replace(point, patch_start=np.array([0, len(patches.lat)]), patches=patches)
        return Earthquake(
            self.name, self.aliases, event, self.origin, self.status, self.fault, in_model=False
        )


_ON_PLANES = (
    _OnPlanes(
        name=Text("Kanto 1923", "1923年大正関東地震"),
        aliases=("1923 Kanto", "Great Kanto", "関東大震災", "関東地震", "関東大地震", "大正型関東地震"),
        magnitude=7.95,
        kind=INTERPLATE,
        planes=(Plane(lat=34.848, lon=140.187, top=2, strike=290, dip=25, length=130, width=70),),
        origin=Text(
            "The plane of Wald and Somerville (1995), as the SRCMOD database gives it.",
            "Wald・Somerville（1995）の断層面（SRCMOD データベースによる）。",
        ),
    ),
    _OnPlanes(
        name=Text("Kobe 1995", "1995年兵庫県南部地震"),
        aliases=("1995 Kobe", "Great Hanshin", "Hyogo-ken Nanbu", "阪神・淡路大震災", "阪神大震災"),
        magnitude=6.9,
        kind=CRUSTAL,
        planes=(
            Plane(lat=34.483, lon=134.843, top=0, strike=45, dip=80, length=20, width=20),
            Plane(lat=34.808, lon=135.352, top=0, strike=232, dip=85, length=39, width=20),
        ),
        origin=Text(
            "The two planes of Wald (1996), as the USGS's ShakeMap gives them.",
            "Wald（1996）の2枚の断層面（USGS の ShakeMap による）。",
        ),
        fault="Rokko–Awajishima fault zone",
    ),
    _OnPlanes(
        name=Text("Tohoku 2011", "2011年東北地方太平洋沖地震"),
        aliases=("2011 Tohoku", "Great East Japan", "東日本大震災"),
        magnitude=9.1,
        kind=INTERPLATE,
        planes=(Plane(lat=39.77, lon=144.253, top=10, strike=195, dip=12, length=435, width=192),),
        origin=Text(
            "A rectangle fitted to the rupture in the USGS's ShakeMap, after Suzuki et al. (2011).",
            "USGS の ShakeMap の震源域（Suzuki ほか 2011 に基づく）を長方形で近似。",
        ),
    ),
    _OnPlanes(
        name=Text("Kumamoto 2016", "2016年熊本地震"),
        aliases=("2016 Kumamoto", "平成28年熊本地震"),
        magnitude=7.0,
        kind=CRUSTAL,
        planes=(Plane(lat=32.903, lon=131.02, top=0.5, strike=235.4, dip=72, length=25.6, width=14.2),),
        origin=Text(
            "The main shock's plane in the USGS's ShakeMap, after NIED's models.",
            "USGS の ShakeMap による本震の断層面（防災科研のモデルに基づく）。",
        ),
        fault="Futagawa fault zone",
    ),
    _OnPlanes(
        name=Text("Noto 2024", "2024年能登半島地震"),
        aliases=("2024 Noto", "令和6年能登半島地震"),
        magnitude=7.5,
        kind=CRUSTAL,
        planes=(
            Plane(lat=37.18, lon=136.48, top=0, strike=62, dip=60, length=23, width=17),
            Plane(lat=37.30, lon=136.70, top=0, strike=47, dip=45, length=24, width=21),
            Plane(lat=37.47, lon=136.90, top=0, strike=77, dip=45, length=23, width=21),
            Plane(lat=37.53, lon=137.15, top=0, strike=58, dip=45, length=47, width=21),
        ),
        origin=Text(
            "The Noto-hanto-hokugan fault zone and the Monzen-oki section, from the Earthquake Research "
            "Committee's evaluation of August 2024, read at second hand. The magnitude is the USGS's.",
            "地震調査委員会の長期評価（2024年8月）の能登半島北岸断層帯と門前断層帯門前沖区間"
            "（二次資料で確認）。規模は USGS による。",
        ),
    ),
    _OnPlanes(
        name=Text("Tokyo inland M7.3", "首都直下地震（都心南部、M7.3）"),
        aliases=("首都直下型地震", "都心南部直下地震"),
        magnitude=7.3,
        kind=INTRAPLATE,
        planes=(Plane(lat=35.66, lon=139.56, top=26, strike=117, dip=90, length=28, width=32),),
        origin=Text(
            "Of J-SHIS's planes (NIED, 2017) for such an earthquake in the Philippine Sea slab, one under "
            "the southern wards. It is of the Cabinet Office's type and size, but not that office's plane.",
            "J-SHIS（防災科研、2017年版）のフィリピン海プレート内地震の断層面のうち、区部南部直下のもの。"
            "内閣府の都心南部直下地震とタイプ・規模は同じですが、断層面そのものは異なります。",
        ),
        status="assumed",
    ),
)
_OF_FAULT = Text(
    "The whole fault breaks, on the planes and at the magnitude of J-SHIS (NIED, 2017).",
    "J-SHIS（防災科研、2017年版）の断層面と規模で、断層全体が活動する場合。",
)
# The aliases, origin and status of the stored ruptures that are not on an active fault.
_OF_TRENCH: dict[str, tuple[tuple[str, ...], Text, Status]] = {
    "Nankai Trough largest case": (
        ("Nankai M9", "Nankai megaquake", "南海トラフ巨大地震", "南海トラフ最大クラス"),
        Text(
            "The largest of J-SHIS's Nankai ruptures (NIED, 2017), from Hyuga-nada to Suruga Bay. It has no "
            "strong-motion areas, so it is not one of the Cabinet Office's cases.",
            "J-SHIS（防災科研、2017年版）の南海トラフの震源域のうち最大のもの（日向灘〜駿河湾）。"
            "強震動生成域は設定しておらず、内閣府の想定ケースとは異なります。",
        ),
        "public",
    ),
    "Kuril Trench M8.8": (
        ("千島海溝巨大地震",),
        Text(
            "The Earthquake Research Committee's least magnitude for the 17th-century type, on J-SHIS's "
            "Tokachi-oki and Nemuro-oki ruptures together (NIED, 2017).",
            "地震調査委員会による17世紀型の規模の下限を、J-SHIS（防災科研、2017年版）の十勝沖・根室沖の"
            "連動の震源域に与えたもの。",
        ),
        "assumed",
    ),
}


@cache
def named_earthquakes() -> tuple[Earthquake, ...]:
    """Return the earthquakes that are declared here, and then the Japan model's stored ruptures."""
    earthquakes = [declared.earthquake() for declared in _ON_PLANES]
    ruptures, sources = scenario_ruptures()
    for row, name in enumerate(ruptures.names):
        assert isinstance(name, Text)
        event = replace(ruptures.take(slice(row, row + 1)), source=np.zeros(1, np.int64), names=[name])
        aliases, origin, status = _OF_TRENCH.get(name.en, ((), _OF_FAULT, "public"))
        if sources.count(sources[row]) == 1:  # the only one of its fault zone needs no segment's name
            aliases += tuple(re.sub(r" \(.*\)|（.*）", "", words) for words in name)
        earthquakes.append(Earthquake(name, aliases, event, origin, status, sources[row], in_model=True))
    return tuple(earthquakes)


@cache
def named_events() -> EventSet:
    """Return the ruptures of `named_earthquakes`, in its order."""
    return EventSet.joined([earthquake.event for earthquake in named_earthquakes()])
