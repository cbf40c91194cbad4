"""Each municipality's position, ground and hazard curve, which the drop-downs choose from.

The rows are many and never change, so they are added to the sheet's XML ready-made.
"""

from __future__ import annotations

from functools import cache

from eqres_xl.compute import Floats
from eqres_xl.places.curves import stored_curves
from eqres_xl.places.municipalities import municipalities
from eqres_xl.spec import places, sites
from eqres_xl.spec.errors import column_letters
from eqres_xl.spec.japan import JAPAN_MODEL
from eqres_xl.spec.text import SENTENCES, Text, join
from eqres_xl.tables.building_workbook import MUNICIPALITY, PREFECTURE
from eqres_xl.workbook import titles
from eqres_xl.workbook.page import Page

_HEADER_ROW = 5
_COLUMNS = {
    "prefectures": Text("Prefectures", "都道府県の一覧"),
    "prefecture_starts": Text("Its first row", "先頭の行"),
    "prefecture_sizes": Text("Its rows", "行数"),
    "place_names": MUNICIPALITY.label,
    "place_full_names": Text("With its prefecture", "都道府県つきの名称"),
    "place_lat": sites.LAT.label,
    "place_lon": sites.LON.label,
    "place_amplification": sites.AMPLIFICATION.label,
    "place_firm": sites.FIRM_AMPLIFICATION.label,
    "place_soft": sites.SOFT_AMPLIFICATION.label,
}
_NOTE = Text(
    "For each municipality: its central town, the median and the 10% and 90% points of amplification over "
    "its towns, and the Japan model's bedrock hazard curve there. Do not sort or edit it.",
    "市区町村ごとの代表点、町丁目の地盤増幅率の中央値と10%・90%点、"
    "代表点での日本モデルの基盤ハザード曲線です。"
    "並べ替えや編集はしないでください。",
)
_RATES = Text(
    "Annual rate at which each bedrock PGV (cm/s) is exceeded", "基盤の最大速度（cm/s）ごとの年超過頻度"
)
# From each rate up, its significant figures. They make most of the file, so only those that decide a PML
# have four.
_FIGURES = ((5e-2, 3), (5e-4, 4), (1e-7, 3), (1e-8, 2), (0.0, 1))

# What each drop-down offers. Until a prefecture is chosen, the second has no municipalities.
LISTS = {
    PREFECTURE.key: "prefectures",
    MUNICIPALITY.key: "OFFSET(place_names,list_start-1,0,list_size,1)",
}


@cache
def stored_levels() -> Floats:
    """Return the bedrock PGVs (cm/s) at which every municipality's curve is stored."""
    return stored_curves(municipalities()[:1])[0]


def longest_name() -> int:
    return max(len(place.full_name) for place in municipalities())


def shortest_name() -> int:
    return min(len(place.full_name) for place in municipalities())


@cache
def _prefectures() -> list[tuple[str, int, int]]:
    """Return each prefecture with its first row and its number of rows."""
    names = [place.prefecture for place in municipalities()]
    return [(name, names.index(name) + 1, names.count(name)) for name in dict.fromkeys(names)]


def write_municipalities(page: Page) -> None:
    """Write the headings and name the columns. `packing` adds the rows."""
    levels = stored_levels()
    first = _HEADER_ROW + 1
    count = len(municipalities())
    page.start(titles.MUNICIPALITIES, _NOTE, [12, 8, 8, 24, 30, *[12] * 5, *[10] * len(levels)], span=10)
    credits = (item.source for item in (places.POSITIONS, places.BUILT_IN_GROUND, JAPAN_MODEL))
    page.text(3, 1, join(credits, SENTENCES), "note", 10)
    page.headers(_HEADER_ROW, _COLUMNS.values())
    for column, name in enumerate(_COLUMNS, 1):
        rows = len(_prefectures()) if name.startswith("prefecture") else count
        page.name(name, first, column, rows)
    left = len(_COLUMNS) + 1
    page.section(_HEADER_ROW - 1, _RATES, len(levels), left)
    for column, level in enumerate(levels.tolist(), left):
        page.number(_HEADER_ROW, column, level, "0.0", "header")
    page.name("place_levels", _HEADER_ROW, left, 1, len(levels))
    page.name("place_rates", first, left, count, len(levels))
    page.repeat_header(_HEADER_ROW)


@cache
def municipality_rows() -> tuple[str, bytes]:
    """Return the range that the filled sheet spans, and the XML of the rows under its header."""
    all_places = municipalities()
    rates = stored_curves(all_places)[1].tolist()
    letters = [column_letters(column + 1) for column in range(len(_COLUMNS) + len(stored_levels()))]
    prefectures = iter(_prefectures())  # their short list stands beside the first rows
    rows = []
    for row, (place, curve) in enumerate(zip(all_places, rates, strict=True), _HEADER_ROW + 1):
        figures = (place.lat, place.lon, place.amplification, place.firm, place.soft)
        cells = [
            *next(prefectures, (None,) * 3),
            place.name,
            place.full_name,
            *figures,
            *map(_rounded, curve),
        ]
        written = (_cell(f"{letter}{row}", value) for letter, value in zip(letters, cells, strict=True))
        rows.append(f'<row r="{row}">{"".join(written)}</row>')
    return f"A1:{letters[-1]}{row}", "".join(rows).encode()


def _rounded(rate: float) -> float:
    figures = next(figures for least, figures in _FIGURES if rate >= least)
    return float(f"{rate:.{figures}g}")


def _cell(address: str, value: str | float | None) -> str:
    if isinstance(value, str):
        return f'<c r="{address}" t="inlineStr"><is><t>{value}</t></is></c>'
    return "" if value is None else f'<c r="{address}"><v>{value}</v></c>'
