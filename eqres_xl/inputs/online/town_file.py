"""A downloaded town list: Geolonia's latest.csv, or any table of prefecture, city, town, lat and lon."""

from __future__ import annotations

import csv
import io
import lzma
import os
from collections.abc import Collection, Iterable
from functools import cache
from itertools import islice
from typing import NamedTuple

from eqres_xl.places.addresses import match_address
from eqres_xl.places.municipalities import Municipality
from eqres_xl.places.towns import Town
from eqres_xl.spec.errors import InputError, Place, Problem
from eqres_xl.spec.text import Text
from eqres_xl.tables import files, limits
from eqres_xl.tables.decoding import decode
from eqres_xl.tables.spelling import clean, plain

_XZ_MARK = b"\xfd7zXZ"
_HEADER_ROWS = 20  # in which the header is looked for
_HEADERS = (
    ("都道府県名", "都道府県", "pref", "prefecture"),
    ("市区町村名", "市区町村", "city", "municipality"),
    ("大字町丁目名", "町丁目", "town"),
    ("緯度", "緯度（代表点）", "lat", "latitude"),
    ("経度", "経度（代表点）", "lon", "lng", "longitude"),
)
_KOAZA_HEADERS = ("小字・通称名", "koaza")
_NOT_A_LIST = Text(
    "This is not a town list: it needs the columns 都道府県名, 市区町村名, 大字町丁目名, 緯度 and 経度. Give "
    "Geolonia's latest.csv as it was downloaded.",
    "町丁目データとして読めません（都道府県名・市区町村名・大字町丁目名・緯度・経度の列が必要です）。"
    "Geolonia 住所データの latest.csv を、ダウンロードしたまま指定してください。",
)
_BAD_ROW = Text(
    "This row of the town list is cut short, or its position is not in degrees. Download the file again.",
    "この行は途中で切れているか、位置が度単位の数値ではありません。ファイルをダウンロードし直してください。",
)


class TownRow(NamedTuple):
    town: Town
    is_koaza: bool  # whether the row is a 小字 of the town, and not the town as a whole


def read_towns(path: files.AnyPath, wanted: Collection[Municipality]) -> dict[Municipality, list[Town]]:
    """Return the towns of the `wanted` municipalities. Raise InputError if the file is no town list."""
    data = files.read_bytes(path)
    name = os.fspath(path)
    if files.is_workbook(path):
        raise InputError([Problem(_NOT_A_LIST, Place(name))])
    return parse_towns(data, name, wanted)


def parse_towns(data: bytes, name: str, wanted: Collection[Municipality]) -> dict[Municipality, list[Town]]:
    """Do as `read_towns` does, with a file's bytes, which may be packed as xz. Errors give its `name`."""
    text = _text(data, name)
    separator = max(",\t;", key=text[:2000].count)
    rows = csv.reader(io.StringIO(text), delimiter=separator)
    municipality = cache(lambda written: match_address(written).municipality)
    town_rows: dict[Municipality, list[TownRow]] = {place: [] for place in wanted}
    try:
        filled = (row for row in rows if "".join(row).strip())
        columns, koaza_column = _columns(islice(filled, _HEADER_ROWS), name)
        for row in filled:
            prefecture, city, town, lat, lon = (row[column].strip() for column in columns)
            place = municipality(prefecture + city)
            if place in town_rows and town and lat and lon:
                is_koaza = koaza_column is not None and bool(row[koaza_column].strip())
                town_rows[place].append(TownRow(town_at(town, _degrees(lat), _degrees(lon)), is_koaza))
    except InputError:
        raise
    except (ValueError, IndexError, csv.Error):
        raise InputError([Problem(_BAD_ROW, Place(name, row=rows.line_num))]) from None
    return {place: whole_towns(towns) for place, towns in town_rows.items()}


def town_at(name: str, lat: float, lon: float) -> Town:
    """Return a town. Raise ValueError for a position that cannot be in Japan."""
    if not (20 <= lat <= 46 and 122 <= lon <= 155):
        raise ValueError(name)
    return Town(name, lat, lon)


def whole_towns(rows: list[TownRow]) -> list[Town]:
    """Return the rows' towns. A 小字 is kept only where its town has no row as a whole."""
    listed_whole = {row.town.name for row in rows if not row.is_koaza}
    return [row.town for row in rows if not row.is_koaza or row.town.name not in listed_whole]


def _text(data: bytes, name: str) -> str:
    if data.startswith(_XZ_MARK):
        archive = lzma.LZMADecompressor()
        try:
            data = archive.decompress(data, limits.MAX_FILE_BYTES)
        except lzma.LZMAError:
            data = b""
        if not archive.eof:
            raise InputError([Problem(_NOT_A_LIST, Place(name))])
    return decode(data, name)


def _degrees(cell: str) -> float:
    return float(clean(cell).replace(",", "."))


def _columns(rows: Iterable[list[str]], file: str) -> tuple[list[int], int | None]:
    """Find the header row. Return the index of each of `_HEADERS`, and that of the 小字 if it is there."""
    for row in rows:
        cells = {plain(cell): index for index, cell in enumerate(row)}
        indices = [_column(cells, names) for names in _HEADERS]
        if None not in indices:
            return [index for index in indices if index is not None], _column(cells, _KOAZA_HEADERS)
    raise InputError([Problem(_NOT_A_LIST, Place(file, row=1))])


def _column(cells: dict[str, int], names: Iterable[str]) -> int | None:
    for name in names:
        if plain(name) in cells:
            return cells[plain(name)]
    return None
