"""Draw the six conditional hazard maps of docs/bcp.md, and print the figures that go with them.

python scripts/draw_bcp_maps.py [FOLDER]
"""

from __future__ import annotations

import io
import sys
from dataclasses import replace
from pathlib import Path

import numpy as np
from PIL import Image

from eqres_xl.jobs.bcp import JOB
from eqres_xl.jobs.runner import run_job
from eqres_xl.reports.pictures import render_sheet
from eqres_xl.spec.report import Report
from eqres_xl.spec.text import Text, say

OFFICES = {Text("Kanto", "関東"): "35.6895,139.6917", Text("Kansai", "関西"): "34.6863,135.5200"}
INTENSITIES = ("5強", "6弱", "6強")


def summary(report: Report) -> str:
    grid, sources = report.tables[0], report.table("source_shares")
    distance, intensity = np.asarray(grid["distance"]), np.asarray(grid["intensity"])
    at_primary, rings = intensity[distance.argmin()], [intensity[abs(distance - km) < 5] for km in (50, 150)]
    cells = [
        f"{report.table('primary')['return_period'][0]:,.0f}",
        *(f"{ring.min():.1f}–{ring.max():.1f}" for ring in rings),
        f"{(intensity >= at_primary).mean():.0%}",
        f"{(intensity >= 5.5).mean():.0%}",
        "; ".join(f"{say(sources['source'][i], 'en')} {sources['share'][i]:.0%}" for i in range(2)),
    ]
    return " | ".join(cells)


def main(folder: Path) -> None:
    maps = []
    print("| Map | Return period | At 50 km | At 150 km | As strong or more | 6弱 or more | Largest shares |")
    for intensity in INTENSITIES:
        for region, office in OFFICES.items():
            report = run_job(JOB, {}, {"primary": office, "intensity": intensity})
            print(f"| {region.en} {intensity} | {summary(report)} |")
            figure = report.figures()[0]
            title = Text("{r}: {t}", "{r}: {t}").format(r=region, t=figure.title)
            maps.append(replace(figure, title=title))
    picture = Image.open(io.BytesIO(render_sheet(maps, "en")))
    folder.mkdir(parents=True, exist_ok=True)
    picture.quantize(dither=Image.Dither.NONE).save(folder / "bcp-maps.png", optimize=True)


if __name__ == "__main__":
    main(Path(sys.argv[1]) if sys.argv[1:] else Path(__file__).resolve().parent.parent / "docs" / "images")
