"""Draw the six conditional hazard maps of docs/checks.md, and print the figures that go with them.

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
from eqres_xl.reports.pictures import render_sheet
from eqres_xl.running.runner import run_job
from eqres_xl.spec.report import Report
from eqres_xl.spec.text import Text, join, say

OFFICES = {"Kanto": "35.6895,139.6917", "Kansai": "34.6863,135.5200"}
INTENSITIES = ("5強", "6弱", "6強")


_HEADER = "| Map | Return period (years) | 50 km away | 150 km away | Strongest point | r | Largest shares |"


def summary(report: Report) -> str:
    grid, sources = report.tables[0], report.table("source_shares")
    distance, intensity = np.asarray(grid["distance"]), np.asarray(grid["intensity"])
    rings = [intensity[abs(distance - km) < 5] for km in (50, 150)]
    cells = [
        f"{report.table('primary')['return_period'][0]:,.0f}",
        *(f"{ring.min():.1f}–{ring.max():.1f}" for ring in rings),
        f"{intensity.max():.1f} at {distance[intensity.argmax()]:.0f} km",
        f"{np.corrcoef(distance, intensity)[0, 1]:.2f}",
        "; ".join(f"{say(sources['source'][i], 'en')} {sources['share'][i]:.0%}" for i in range(2)),
    ]
    return " | ".join(cells)


def main(folder: Path) -> None:
    maps = {}
    print(_HEADER, "|---" * 7 + "|", sep="\n")
    for region, office in OFFICES.items():
        for intensity in INTENSITIES:
            report = run_job(JOB, {}, {"primary": office, "intensity": intensity})
            print(f"| {region} {intensity} | {summary(report)} |")
            figure = report.figures()[0]
            maps[intensity, region] = replace(figure, title=join([region, figure.title], Text(". ", "：")))
    options = {"primary": OFFICES["Kansai"], "intensity": "5強"}
    earlier = run_job(JOB, {}, options, overrides={"renewal_start_year": 1960})
    print(f"| Kansai 5強, from 1960 | {summary(earlier)} |")
    sheet = [maps[intensity, region] for intensity in INTENSITIES for region in OFFICES]
    picture = Image.open(io.BytesIO(render_sheet(sheet, "en")))
    folder.mkdir(parents=True, exist_ok=True)
    picture.quantize(dither=Image.Dither.NONE).save(folder / "bcp-maps.png", optimize=True)


if __name__ == "__main__":
    main(Path(sys.argv[1]) if sys.argv[1:] else Path(__file__).resolve().parent.parent / "docs" / "images")
