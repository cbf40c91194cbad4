"""Readers of J-SHIS's 2017 source parameter files."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd

from eqres_xl.compute import Floats


class Activity(NamedTuple):
    renewal: bool
    interval: float
    elapsed: float
    aperiodicity: float
    probability_30: float


class Planes(NamedTuple):
    """Equally likely positions of a rupture: rows of lon, lat, top, length, width, strike and dip."""

    magnitudes: Floats
    weights: Floats
    planes: Floats


@dataclass(frozen=True)
class Parameters:
    folder: Path

    def _rows(self, name: str) -> list[list[str]]:
        (path,) = self.folder.glob(f"P-Y2017-PRM?{name}.csv")
        lines = path.read_text(encoding="cp932").splitlines()
        return [[cell.strip() for cell in line.split(",")] for line in lines if line and line[0] != "#"]

    def has(self, name: str) -> bool:
        return any(self.folder.glob(f"P-Y2017-PRM?{name}.csv"))

    def activities(self) -> dict[str, Activity]:
        names = ("ACT_MAX_LND_A98F_EN", "ACT_AVR_LND_AGR1_EN", "ACT_MAX_PME_MTTL_EN")
        return {
            code: Activity(process[0] == "B", *(np.nan if cell == "-" else float(cell) for cell in cells[:4]))
            for name in names
            for code, process, *cells in self._rows(name)
        }

    def _blocks(self, name: str, count_column: int) -> Iterator[tuple[list[str], list[list[str]]]]:
        rows = self._rows(name)[1:]
        while rows:
            end = 1 + int(rows[0][count_column])
            yield rows[0], rows[1:end]
            rows = rows[end:]

    def rectangles(self, name: str) -> Iterator[tuple[str, float, Floats]]:
        """Each earthquake's code, magnitude (negative for Mw) and planes, as in `Planes`."""
        for head, body in self._blocks(f"SHP_TYPE1_{name}_EN", 2):
            yield head[0], float(head[1]), np.array([row[3:10] for row in body], dtype=float)

    def hidden_ruptures(self) -> Iterator[tuple[str, float, float, Floats]]:
        """Earthquakes that leave little surface trace: code, interval, greatest Mj and planes."""
        for head, body in self._blocks("MAX_LND_A98F_EQTHR_EN", 5):
            yield head[0], float(head[1]), float(head[3]), np.array([row[3:10] for row in body], dtype=float)

    def clouds(self, name: str) -> Iterator[tuple[str, float, float, Floats]]:
        """Each earthquake's code, Mw, depth, and points as rows of lon, lat and depth."""
        for head, body in self._blocks(f"SHP_TYPE2_PLE_{name}_EN", 3):
            yield head[0], -float(head[1]), float(head[2]), np.array([row[3:6] for row in body], dtype=float)

    def positions(self, name: str) -> Iterator[Planes]:
        """A type 3 or type 4 file, by size of rupture. The weights are as the file gives them."""
        head, *rows = self._rows(f"SHP_{name}")
        laws, rows = np.array(rows[: int(head[2])], dtype=float), rows[int(head[2]) :]
        while rows:
            size, length, width, count = map(float, rows[0])
            body, rows = np.array(rows[1 : 1 + int(count)], dtype=float), rows[1 + int(count) :]
            law = laws[laws[:, 3] == size]
            yield Planes(abs(law[:, 1]), law[:, 2], np.insert(body[:, 3:], [3, 3], [length, width], axis=1))

    def cells(self, name: str) -> pd.DataFrame:
        """A layer's 0.1° cells, with their zone, depth and J-SHIS's own annual rate of M5 and above."""
        values = np.array([row[3:10] for row in self._rows(f"ACT_{name}_CV_SM")], dtype=float)
        lon, lat, rate, _, _, zone, depth = values.T
        return pd.DataFrame(
            {"lat": lat, "lon": lon, "depth": depth, "zone": zone.astype(int), "national": rate}
        )
