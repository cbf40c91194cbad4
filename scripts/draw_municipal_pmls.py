"""Assess a new, an old and a wooden building in every municipality, for docs/checks.md.

python scripts/draw_municipal_pmls.py [FOLDER]
"""

from __future__ import annotations

import io
import sys
from pathlib import Path

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.collections import PathCollection
from matplotlib.colors import BoundaryNorm, ListedColormap
from matplotlib.figure import Figure
from matplotlib.patches import PathPatch
from PIL import Image

import eqres_xl
from eqres_xl.hazard.extent import Extent
from eqres_xl.places.municipalities import municipalities
from eqres_xl.reports.pictures.coast import land_path

BUILDINGS = {"RC, 2010": ("RC", 2010), "RC, 1970": ("RC", 1970), "Wood, 1990": ("W", 1990)}
BOUNDS = (0, 2, 5, 10, 15, 20, 30, 50, 100)
COLOURS = ("#a9c8e8", "#5b9bd0", "#3aa88f", "#9cc43c", "#f5c518", "#f58a1f", "#e0402a", "#86101f")
MAIN, SOUTH_WEST = Extent(30, 45.8, 128.3, 146), Extent(23.8, 30, 122.6, 131.6)
SHOWN = ["address", "amplification", "pgv", "loss_pgv", "pml_ratio", "nel_ratio", "chance_collapse"]


def assess(structure: str, year: int) -> pd.DataFrame:
    addresses = [place.full_name for place in municipalities()]
    return eqres_xl.assess(pd.DataFrame({"address": addresses, "structure": structure, "year": year}))


def draw(axes: Axes, extent: Extent, results: pd.DataFrame) -> PathCollection:
    axes.add_patch(PathPatch(land_path(extent), facecolor="#efefef", linewidth=0))
    axes.set(
        xlim=(extent.west, extent.east), ylim=(extent.south, extent.north), xticks=[], yticks=[], aspect=1.22
    )
    colours, points = ListedColormap(COLOURS), results.sort_values("pml_ratio")
    return axes.scatter(
        points["lon"],
        points["lat"],
        c=100 * points["pml_ratio"],
        s=7,
        linewidths=0,
        cmap=colours,
        norm=BoundaryNorm(BOUNDS, colours.N),
    )


def describe(title: str, results: pd.DataFrame) -> None:
    pml = results["pml_ratio"]
    quantiles = ", ".join(f"{value:.1%}" for value in np.quantile(pml, [0, 0.1, 0.5, 0.9, 1]))
    print(f"\n{title}: least, 10%, median, 90%, most: {quantiles}")
    print(f"over 15%: {(pml > 0.15).sum()}; at 100%: {(pml > 0.999).sum()}; at 0: {(pml < 1e-9).sum()}")
    print(
        f"over 50%: {(pml > 0.5).sum()}; weakest motion at 100%: {results['pgv'][pml > 0.999].min():.0f} cm/s"
    )
    print(f"strongest motion at 0: {results['pgv'][pml < 1e-9].max():.0f} cm/s")
    ranked = results.sort_values(["pml_ratio", "pgv"])[SHOWN]
    print(pd.concat([ranked.head(8), ranked.tail(12)]).to_string(index=False, float_format="{:.3f}".format))


def main(folder: Path) -> None:
    figure = Figure(figsize=(12, 4.9), dpi=130, layout="constrained")
    for axes, (title, building) in zip(figure.subplots(1, 3), BUILDINGS.items(), strict=True):
        results = assess(*building)
        describe(title, results)
        dots = draw(axes, MAIN, results)
        draw(axes.inset_axes((0.01, 0.62, 0.44, 0.37)), SOUTH_WEST, results)
        axes.set_title(title, loc="left")
    figure.colorbar(dots, ax=figure.axes, location="bottom", shrink=0.4, aspect=40, label="PML (%)")
    picture = io.BytesIO()
    figure.savefig(picture)
    folder.mkdir(parents=True, exist_ok=True)
    small = (
        Image.open(picture).convert("RGB").quantize(128, Image.Quantize.FASTOCTREE, dither=Image.Dither.NONE)
    )
    small.save(folder / "municipal-pmls.png", optimize=True)


if __name__ == "__main__":
    main(Path(sys.argv[1]) if sys.argv[1:] else Path(__file__).resolve().parent.parent / "docs" / "images")
