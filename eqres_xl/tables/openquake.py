"""OpenQuake's hazard-curve CSV: a row for each site, and a column poe-LEVEL for each level."""

from __future__ import annotations

import re
from dataclasses import replace
from typing import Any

from eqres_xl.spec.errors import Findings, Place
from eqres_xl.spec.text import Text
from eqres_xl.tables.grid import Book, Grid
from eqres_xl.tables.headers import texts

_HEADER_ROWS = 5
_LEVEL = re.compile(r"poe-([\d.]+(?:e[-+]?\d+)?)", re.IGNORECASE)
_MEASURES = {"PGV": "pgv (cm/s)", "PGA": "pga (g)"}  # in OpenQuake's units
_NO_COMMENT = Text(
    "This looks like an OpenQuake hazard curve, but its first line must state investigation_time, and imt "
    "as PGV or PGA. Export such a curve, and keep its first line.",
    "OpenQuake のハザード曲線のようですが、1行目に investigation_time と、imt（PGV または PGA）が必要です。"
    "該当する曲線を出力し、1行目を残したまま使ってください。",
)
_NO_IDS = Text(
    "The file has curves for {n:,} sites, and nothing to match them to buildings. Add a column "
    "custom_site_id with the buildings' IDs, or keep one site.",
    "{n:,} 地点の曲線がありますが、建物と対応付けられません。"
    "建物の ID を入れた custom_site_id の列を加えるか、1地点だけを残してください。",
)
_READ = Text(
    "Read as an OpenQuake curve on bedrock: {imt} in {years:g} years{where}.",
    "OpenQuake のハザード曲線（{imt}、{years:g}年超過確率{where}）を、基盤の値として読みました。",
)


def as_hazard_table(book: Book, findings: Findings) -> Book:
    """Rearrange an OpenQuake file to have a row for each point. Return any other book as it is."""
    for grid in book.sheets:
        top = [texts(row) for row in grid.rows[:_HEADER_ROWS]]
        for offset, names in enumerate(top):
            matches = map(_LEVEL.fullmatch, names)
            levels = {index: match[1] for index, match in enumerate(matches) if match}
            if len(levels) > 1:
                return replace(book, sheets=[_points(grid, offset, levels, findings)])
    return book


def _points(grid: Grid, header: int, levels: dict[int, str], findings: Findings) -> Grid:
    """Return a grid of motion, probability and site ID. `levels` gives the motion of each column."""
    comment = " ".join(str(cell) for row in grid.rows[:header] for cell in row)
    years = re.search(r"investigation_time=(\d+\.?\d*)", comment)
    imt = re.search(r"imt='?(PG[VA])\b", comment)
    if not years or not imt or not float(years[1]):
        raise findings.fail(_NO_COMMENT, grid.place(0))
    names = texts(grid.rows[header])
    sites = {offset: row for offset, row in enumerate(grid.rows) if offset > header and any(texts(row))}
    id_column = next((names.index(name) for name in ("custom_site_id", "id") if name in names), None)
    if len(sites) > 1 and id_column is None:
        raise findings.fail(_NO_IDS.format(n=len(sites)), grid.place(header))
    rows: list[list[Any]] = [[_MEASURES[imt[1]], f"probability in {float(years[1]):g} years", "id"]]
    origins: dict[tuple[int, int], Place] = {}
    where = Text("", "")
    for offset, site in sites.items():
        cells = dict(enumerate(site))
        site_id = None if id_column is None else cells.get(id_column)
        for index, level in levels.items():
            origins |= {(len(rows), column): grid.place(offset, index, names[index]) for column in range(3)}
            rows.append([level, cells.get(index), site_id])
        if len(sites) == 1 and {"lat", "lon"} <= set(names):
            lat, lon = (cells.get(names.index(name), "") for name in ("lat", "lon"))
            where = Text(f", at {lat}, {lon}", f"、緯度 {lat}・経度 {lon}")
    findings.warn(_READ.format(imt=imt[1], years=float(years[1]), where=where), grid.place())
    return Grid(rows, grid.file, grid.sheet, origins=origins)
