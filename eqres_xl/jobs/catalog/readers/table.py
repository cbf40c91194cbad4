"""A catalogue as a table with a header: USGS ComCat's, or any other with time, place and magnitude."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from eqres_xl.compute import Floats
from eqres_xl.hazard.catalog import UNKNOWN_KIND
from eqres_xl.jobs.catalog.columns import CATALOG, MAGNITUDE, MINUTE, MONTH
from eqres_xl.jobs.catalog.readers.rows import Rows
from eqres_xl.jobs.catalog.readers.times import SECONDS, YEAR, from_decimal_year, parse_times
from eqres_xl.spec.errors import Findings, row_ranges
from eqres_xl.spec.fields import Field, TableSpec
from eqres_xl.spec.ground_motion import KINDS
from eqres_xl.spec.text import Text
from eqres_xl.tables.grid import Book
from eqres_xl.tables.headers import find_header
from eqres_xl.tables.reader import Table, read_table
from eqres_xl.tables.spelling import plain

_OTHER_EVENTS = re.compile(
    r"explosion|blast|nuclear|erupt|collapse|slide|burst|boom|noise|meteor|ice ?quake|avalanche|other event"
    r"|not existing|^(?:qb|ex|nt)$|爆発|発破|核実験|人工|噴火|崩落|崩壊|地すべり",
    re.IGNORECASE,
)
_CODES_FOR_UNKNOWN = (-1, -9, -9.9, -99, -99.9, -999, -999.9, -9999)
_NAN = {"NaN", "nan", "NAN", "NaT", " NaN", " nan", " NAN", " NaT"}
_HIGHEST_GROUND = 10.0  # km; ComCat gives a negative depth above sea level
_LEAST_MAGNITUDE = -4.0
_CHOSEN = "chosen_magnitude"  # a key that leaves a column headed "magnitude" unread

_NO_COLUMN = Text(
    'The table has no column "{key}" ({label}). A catalogue needs a date (or year), lat, lon and magnitude.',
    "「{label}」（{key}）の列がありません。地震カタログには発生日（または年）・緯度・経度・マグニチュードの列が必要です。",
)
_NO_NAMED_COLUMN = Text(
    'The table has no column "{name}" to take the magnitudes from. Check the header.',
    "マグニチュードの列に指定された「{name}」が表にありません。見出しを確認してください。",
)
_NO_DATE = Text(
    "This is a time of day, and the row has no date. Add the date.",
    "時刻だけで、発生日がありません。発生日を入力してください。",
)
_MIXED_SIGNS = Text(
    "This depth's sign differs from the rest of the column's. Write every depth as positive downward.",
    "この深さは、列の他の値と符号が異なります。深さはすべて下向きを正として書いてください。",
)
_TOO_SMALL = Text(
    "No magnitude is this small. Leave the cell blank if it is unknown.",
    "マグニチュードとしてありえない値です。不明なら空欄にしてください。",
)
_NEGATIVE_DOWNWARD = Text("Depths are read as negative downward.", "深さは下向きを負として読みました。")
_UNKNOWN_CODE = Text(
    "{code:g} in the column {header} is read as unknown.", "{header} 列の {code:g} は不明として読みました。"
)
_ORDER_UNKNOWN = Text(
    "The dates do not show whether the day or the month comes first, so only their years are used.",
    "日付の月と日の順序を判別できないため、年だけを使いました。",
)
_TWO_DIGITS = Text(
    "Every year is below 100. Write Western years in full, such as 1995.",
    "年がすべて 100 未満です。1995 のように西暦4桁で入力してください。",
)
_NO_SUCH_CLOCK = Text(
    "The time of day cannot be right in {rows}, so only the date is used.",
    "{rows}は時刻がありえない値のため、日付だけを使いました。",
)
_ZONES = Text(
    "The times are in more than one time zone, and were all converted to that of the first.",
    "時刻のタイムゾーンが混在しているため、最初の記録のタイムゾーンにそろえました。",
)


def read_catalog_table(book: Book, findings: Findings, magnitude_column: str | None = None) -> Rows:
    """Read a table of earthquakes. `magnitude_column` names the header to use where there are several."""
    table = read_table(_nan_as_blank(book), _spec(book, magnitude_column), findings)
    magnitude_key = _CHOSEN if magnitude_column else MAGNITUDE.key
    _check_columns(table, magnitude_key)
    notes: list[Text] = []
    magnitude = _without_codes(table, magnitude_key, notes)
    table.reject(magnitude < _LEAST_MAGNITUDE, magnitude_key, _TOO_SMALL)
    year, month, day, seconds = _times(table, notes)
    given_years = year[~np.isnan(year)]
    if len(given_years) and given_years.min() >= 0 and given_years.max() < 100:
        findings.error(_TWO_DIGITS, table.place(None, _first_column(table, "date", "year", "time")))
    kind_numbers = {choice.key: index for index, choice in enumerate(KINDS)}
    is_other_event = {text: bool(_OTHER_EVENTS.search(text)) for text in set(table["type"])}
    rows = Rows(
        format="table",
        year=year,
        month=month,
        day=day,
        seconds=seconds,
        lat=table["lat"],
        lon=table["lon"],
        magnitude=magnitude,
        depth=_depths(table, notes),
        kind=np.array([kind_numbers.get(key, UNKNOWN_KIND) for key in table["kind"]]),
        region=table["region"],
        not_earthquake=np.array([is_other_event[text] for text in table["type"]]),
        notes=notes,
    )
    day_key = _first_column(table, "date", "day", "time", "year")
    rows.check_dates(lambda mask, message: table.reject(mask, day_key, message))
    return rows


def _first_column(table: Table, *keys: str) -> str:
    """Return the first of the keys that the table has a column for."""
    return next(key for key in keys if table.has(key))


def _nan_as_blank(book: Book) -> Book:
    """Blank the cells that say NaN, which MATLAB and numpy write for what is unknown."""

    def blanked(row: Sequence[Any]) -> Sequence[Any]:
        if _NAN.isdisjoint(row):
            return row
        return [None if cell in _NAN else cell for cell in row]

    return replace(book, sheets=[replace(grid, rows=list(map(blanked, grid.rows))) for grid in book.sheets])


def _spec(book: Book, magnitude_column: str | None) -> TableSpec:
    """Return the catalogue's declaration, without the aliases that this file uses for something else."""
    names: set[str] = set()
    keys: list[str] = []
    for grid in book.sheets:
        header = find_header(grid, CATALOG)
        if header:
            names.update(plain("".join(path)) for path in header.paths)
            keys.extend(column.field.key for column in header.columns)
    changed: dict[Field, Field] = {}
    if magnitude_column:
        label = Text(magnitude_column, magnitude_column)
        changed[MAGNITUDE] = replace(MAGNITUDE, key=_CHOSEN, label=label, aliases=())
    elif "mtmagnitudemw" in names:  # F-net has JMA's magnitude too, and the equations take Mw
        changed[MAGNITUDE] = replace(MAGNITUDE, aliases=("MT Magnitude (Mw)",))
    if "dmin" in names:
        changed[MINUTE] = replace(MINUTE, aliases=())  # or ComCat's dmin would be taken for a misspelt "min"
    if "year" not in keys or keys.count("month") > 1:  # mo is then the seismic moment
        changed[MONTH] = replace(MONTH, aliases=tuple(alias for alias in MONTH.aliases if alias != "mo"))
    return replace(CATALOG, fields=tuple(changed.get(field, field) for field in CATALOG.fields))


def _check_columns(table: Table, magnitude_key: str) -> None:
    """Raise InputError if the table lacks a column for the date, the epicentre or the magnitude."""
    needed = ["lat", "lon", magnitude_key]
    if not table.has("time") and not table.has("year"):
        needed.insert(0, "date")
    missing = [key for key in needed if not table.has(key)]
    for key in missing:
        label = table.spec[key].label
        if key == _CHOSEN:
            message = _NO_NAMED_COLUMN.format(name=label)
        else:
            message = _NO_COLUMN.format(key=key, label=label)
        table.findings.error(message, table.place())
    if missing:
        table.findings.check()


def _times(table: Table, notes: list[Text]) -> Floats:
    """Return the year, month, day and seconds since midnight, in an array of shape (4, earthquakes).

    Each comes from the date column, or else from the time column, or else from a column of its own.
    """
    parts = _split_times(table)
    has_date = table.has("date") or table.has("year")
    if table.has("time"):
        from_time = _parse_time_column(table, "time", notes)
        if has_date:  # a bare number beside a date is a clock, such as 1158, and not a year
            too_short = [not isinstance(cell, str) or len(cell) < 10 for cell in table["time"]]
            from_time[:SECONDS, too_short] = np.nan
        parts = np.where(np.isnan(from_time), parts, from_time)
    if table.has("date"):
        from_date = _parse_time_column(table, "date", notes)
        clock = from_date[SECONDS]
        table.reject(np.isinf(clock) & np.isnan(from_date[YEAR]), "date", _NO_DATE)
        # Excel's dates all have a time, which is midnight. It gives way to a time from another column.
        clock[(clock == 0) & ~np.isnan(parts[SECONDS])] = np.nan
        parts = np.where(np.isnan(from_date), parts, from_date)
    if not has_date:
        table.reject(np.isnan(parts[YEAR]) & table.given("time"), "time", _NO_DATE)
    impossible = np.flatnonzero(np.isinf(parts[SECONDS]))
    if len(impossible):
        rows = row_ranges(table.place(row).row for row in impossible)
        table.findings.warn(_NO_SUCH_CLOCK.format(rows=rows), table.place())
        parts[SECONDS, impossible] = np.nan
    return parts


def _parse_time_column(table: Table, key: str, notes: list[Text]) -> Floats:
    """Return `Times.parts` for one column, and record its errors and notes."""
    times = parse_times(table[key].tolist())
    table.reject(table.mask(times.errors), key, times.errors.__getitem__)
    if times.order_unknown:
        notes.append(_ORDER_UNKNOWN)
    if times.zones_differ:
        notes.append(_ZONES)
    return times.parts


def _split_times(table: Table) -> Floats:
    """Return `Times.parts` from the separate columns of year, month, day, hour, minute and second."""
    month, day, hour, minute, second = (
        np.where(table[key] < 0, np.nan, table[key]) for key in ("month", "day", "hour", "minute", "second")
    )
    mm_is_month = not table.has("month") and table.header("minute").casefold() == "mm"
    if mm_is_month and not (minute > 12).any():
        month, minute = minute, month
    seconds = 3600 * hour + np.nan_to_num([60 * minute, second]).sum(axis=0)
    seconds[(hour > 24) | (minute > 60) | (second > 61)] = np.inf
    parts = np.array([table["year"], month, day, seconds])
    for row in np.flatnonzero(parts[YEAR] % 1 > 0):
        parts[:, row] = from_decimal_year(parts[YEAR, row]).parts
    return parts


def _without_codes(table: Table, key: str, notes: list[Text]) -> Floats:
    """Return a column with NaN in place of the codes for "unknown", such as -1 and -999.

    In a column that has other negative numbers, only -999 and below are taken as codes.
    """
    values = table[key].copy()
    coded = np.isin(values, _CODES_FOR_UNKNOWN)
    if (values[~coded] < 0).any():
        coded &= values <= -999
    notes += [_UNKNOWN_CODE.format(code=code, header=table.header(key)) for code in np.unique(values[coded])]
    values[coded] = np.nan
    return values


def _depths(table: Table, notes: list[Text]) -> Floats:
    """Return the depths in km, positive downward. A hypocentre above sea level is put at 0."""
    depth = _without_codes(table, "depth", notes)
    if (depth < 0).sum() > (depth > 0).sum():
        depth = -depth
        notes.append(_NEGATIVE_DOWNWARD)
    table.reject(depth < -_HIGHEST_GROUND, "depth", _MIXED_SIGNS)
    return np.maximum(depth, 0.0) + 0.0  # adding 0.0 turns -0.0 into 0.0
