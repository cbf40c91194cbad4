"""Derive the land outlines that maps draw, eqres_xl/reports/pictures/data/land.npz.

The source is Natural Earth 4.1.0 at 1:10m (public domain), as TopoJSON in the npm package world-atlas 2.0.2:

    npm pack world-atlas@2.0.2
    python scripts/derive_coast.py world-atlas-2.0.2.tgz

Around Japan every vertex is kept. Elsewhere rings are simplified by the Douglas-Peucker rule.
"""

from __future__ import annotations

import argparse
import io
import json
import tarfile
import zipfile
from collections.abc import Iterator
from itertools import pairwise
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

TARGET = Path(__file__).resolve().parent.parent / "eqres_xl" / "reports" / "pictures" / "data" / "land.npz"
JAPAN = ((122.0, 20.0), (154.0, 46.5))  # the south-west and north-east corners, as (lon, lat)
TOLERANCE = 0.008  # degrees; a little under 1 km


def rings(topology: dict[str, Any]) -> Iterator[NDArray[np.int64]]:
    """Each ring in the topology's integer coordinates, continuous across the date line."""
    arcs = [np.cumsum(arc, axis=0) for arc in topology["arcs"]]
    turn = round(360 / topology["transform"]["scale"][0])
    for polygon in topology["objects"]["land"]["geometries"][0]["arcs"]:
        for position, indices in enumerate(polygon):
            ring = np.concatenate([arcs[i] if i >= 0 else arcs[~i][::-1] for i in indices])
            ring[:, 0] = np.unwrap(ring[:, 0], period=turn)
            if ring[0, 0] != ring[-1, 0]:  # Antarctica goes round the pole: close it along the bottom
                ring = np.vstack([ring, [ring[-1, 0], 0], [ring[0, 0], 0], ring[0]])
            # Land runs anticlockwise and holes clockwise, as filling by winding number needs.
            yield ring if (signed_area(ring) > 0) == (position == 0) else ring[::-1]


def signed_area(ring: NDArray[np.int64]) -> float:
    return float(np.sum(ring[:-1, 0] * ring[1:, 1] - ring[1:, 0] * ring[:-1, 1])) / 2


def kept_vertices(points: NDArray[np.float64]) -> NDArray[np.bool_]:
    keep = np.asarray(((points >= JAPAN[0]) & (points <= JAPAN[1])).all(axis=1))
    keep[[0, len(points) // 2, -1]] = True
    spans = list(pairwise(np.flatnonzero(keep)))
    while spans:
        first, last = spans.pop()
        if last - first < 2:
            continue
        chord, offsets = points[last] - points[first], points[first + 1 : last] - points[first]
        along = np.clip(offsets @ chord / max(chord @ chord, 1e-18), 0, 1)
        distances = np.hypot(*(offsets - along[:, None] * chord).T)
        if distances.max() > TOLERANCE:
            farthest = first + 1 + distances.argmax()
            keep[farthest] = True
            spans += [(first, farthest), (farthest, last)]
    return keep


def save(arrays: dict[str, NDArray[Any]]) -> None:
    """Write an .npz file with no time stamp, so that the same source gives the same bytes."""
    with zipfile.ZipFile(TARGET, "w") as archive:
        for name, array in arrays.items():
            content = io.BytesIO()
            np.save(content, array)
            archive.writestr(zipfile.ZipInfo(f"{name}.npy"), content.getvalue(), zipfile.ZIP_DEFLATED, 9)


def main() -> None:
    parser = argparse.ArgumentParser(description="Derive the land outlines from world-atlas.")
    parser.add_argument("package", type=Path, help="the .tgz file that `npm pack` saves")
    with tarfile.open(parser.parse_args().package) as package:
        topology = json.load(package.extractfile("package/land-10m.json") or io.BytesIO())
    scale, origin = (np.array(topology["transform"][key]) for key in ("scale", "translate"))
    simplified = [ring[kept_vertices(ring * scale + origin)] for ring in rings(topology)]
    simplified = [ring for ring in simplified if len(ring) > 3]
    steps = np.diff(np.concatenate(simplified), axis=0, prepend=0).T.astype(np.int32, order="C")
    lengths = np.array([len(ring) for ring in simplified], dtype=np.int32)
    save({"steps": steps, "lengths": lengths, "scale": scale, "origin": origin})
    print(f"{len(lengths):,} rings, {lengths.sum():,} vertices, {TARGET.stat().st_size:,} bytes")


if __name__ == "__main__":
    main()
