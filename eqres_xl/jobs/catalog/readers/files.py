"""Reading earthquake catalogues, fault traces and map lines. A file's content shows its format."""

from __future__ import annotations

import codecs
import os
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from itertools import chain

import numpy as np

from eqres_xl.compute import Mask
from eqres_xl.hazard.catalog import Catalog
from eqres_xl.jobs.catalog.columns import CATALOG, FAULTS, MAX_EVENTS, REASONS
from eqres_xl.jobs.catalog.readers import erisa
from eqres_xl.jobs.catalog.readers.jma import is_jma, read_jma
from eqres_xl.jobs.catalog.readers.overlap import recorded_before
from eqres_xl.jobs.catalog.readers.records import Records
from eqres_xl.jobs.catalog.readers.rows import Rows
from eqres_xl.jobs.catalog.readers.table import read_catalog_table
from eqres_xl.spec.errors import Findings, InputError, Place
from eqres_xl.spec.fields import TableSpec
from eqres_xl.spec.text import Text, join
from eqres_xl.tables import limits
from eqres_xl.tables.decoding import decode
from eqres_xl.tables.files import AnyPath, is_path, is_workbook, read_bytes, text_book
from eqres_xl.tables.grid import Book, Grid, Source
from eqres_xl.tables.reader import open_book, read_table

_OVERLAP = Text(
    "The files overlap: {n:,} records are of earthquakes that an earlier file also has, and are left out. "
    "Agencies' magnitudes differ, so it is better to use one catalogue for each period and region.",
    "複数のファイルに同じ地震が含まれています。先に指定したファイルにもある {n:,} 件は除外しました。"
    "機関によってマグニチュードが異なるため、期間・地域ごとにカタログを1つにすることをお勧めします。",
)
_NONE_USABLE = Text(
    "The catalogue has no earthquake with a date, an epicentre and a magnitude ({reasons}).",
    "発生日・震央・マグニチュードのそろった地震がカタログにありません（{reasons}）。",
)
_NO_POINTS = Text(
    "The file holds no map lines in ERISA-P's format.", "ERISA-P の書式の地図データがファイルにありません。"
)
_NO_CHOICE_OF_MAGNITUDE = Text(
    "This format has no headers, so the choice of a magnitude column does not apply to it.",
    "この書式には見出しがないため、マグニチュードの列の指定は使いません。",
)


@dataclass(frozen=True)
class LoadedCatalog:
    events: Catalog  # in order of time
    records: int  # how many were read, including those left out
    left_out: dict[str, int]  # counts, by the keys of `columns.REASONS`
    formats: list[str]  # keys of `columns.FORMATS`
    notes: list[Text]  # on how the files were read


def load_catalog(
    sources: Source | list[Source], findings: Findings, magnitude_column: str | None = None
) -> LoadedCatalog:
    """Read the usable earthquakes of one or more files. Raises InputError with every error found so far."""
    files = list(sources) if isinstance(sources, list | tuple) else [sources]
    contents = [_read(source, findings, magnitude_column) for source in files]
    findings.check()
    events = Catalog.joined([content.events() for content in contents])
    has_clock = ~np.isnan(np.concatenate([content.seconds for content in contents]))
    usable, left_out = first_reasons(_unusable(contents, events, has_clock))
    if not usable.any():
        raise _nothing_usable(files[0], left_out, findings)

    rows = np.flatnonzero(usable)
    file_number = np.repeat(np.arange(len(contents)), [len(content.year) for content in contents])
    overlap = recorded_before(events.take(rows), file_number[rows], has_clock[rows])
    if overlap.any():
        findings.warn(_OVERLAP.format(n=overlap.sum()))
        left_out["repeated"] += int(overlap.sum())
        rows = rows[~overlap]

    in_time_order = rows[np.argsort(events.time[rows], kind="stable")]
    notes = chain.from_iterable(content.notes for content in contents)
    return LoadedCatalog(
        events=events.take(in_time_order),
        records=len(events),
        left_out=left_out,
        formats=list(dict.fromkeys(content.format for content in contents)),
        notes=list(dict.fromkeys(notes)),
    )


def _unusable(contents: list[Rows], events: Catalog, has_clock: Mask) -> dict[str, Mask]:
    """Mark the records that no analysis can use, by reason."""
    year = np.concatenate([content.year for content in contents])
    not_earthquake = np.concatenate(
        [np.broadcast_to(content.not_earthquake, len(content.year)) for content in contents]
    )
    return {
        "not_earthquake": not_earthquake,
        "no_magnitude": np.isnan(events.magnitude),
        "no_place": np.isnan(events.lat + events.lon),
        "no_date": np.isnan(year),
        "repeated": _repeats(events, has_clock & ~not_earthquake),
    }


def _nothing_usable(source: Source, left_out: dict[str, int], findings: Findings) -> InputError:
    count_text = Text("{reason}: {n:,}", "{reason}: {n:,}")
    reasons = join(count_text.format(reason=REASONS[key], n=n) for key, n in left_out.items() if n)
    file = os.fspath(source) if is_path(source) else ""
    return findings.fail(_NONE_USABLE.format(reasons=reasons), Place(file))


def first_reasons(reasons: dict[str, Mask]) -> tuple[Mask, dict[str, int]]:
    """Return the rows to which no reason applies, and count the others under their first reason."""
    kept = np.ones_like(next(iter(reasons.values())))
    counts = {}
    for key, applies in reasons.items():
        counts[key] = int(np.count_nonzero(kept & applies))
        kept &= ~applies
    return kept, counts


def load_faults(source: Source, findings: Findings) -> erisa.Lines:
    """Read fault traces from a table, or from ERISA-P's active fault data."""
    content = _open(source, FAULTS, findings, erisa.is_erisa_faults)
    if isinstance(content, Records):
        return erisa.read_erisa_faults(content, findings)
    table = read_table(content, FAULTS, findings)
    lat = erisa.segments(table["start_lat"], table["end_lat"])
    lon = erisa.segments(table["start_lon"], table["end_lon"])
    return lat, lon


def load_map_lines(path: AnyPath, findings: Findings) -> erisa.Lines:
    """Read ERISA-P's map data."""
    records = _file_records(read_bytes(path), os.fspath(path))
    if not records.resemble(erisa.WHOLE_NUMBERS):
        raise findings.fail(_NO_POINTS, records.origin)
    return erisa.read_erisa_map(records, findings)


def _read(source: Source, findings: Findings, magnitude_column: str | None) -> Rows:
    """Read one catalogue, in whichever format it is."""
    content = _open(source, CATALOG, findings, _is_fixed_width_catalog)
    if isinstance(content, Book):
        return read_catalog_table(content, findings, magnitude_column)
    limits.check_size(limits.ROWS, len(content), MAX_EVENTS, content.origin)
    if magnitude_column:
        findings.warn(_NO_CHOICE_OF_MAGNITUDE, content.origin)
    if is_jma(content):
        return read_jma(content, findings)
    return erisa.read_erisa_earthquakes(content, findings)


def _is_fixed_width_catalog(records: Records) -> bool:
    return is_jma(records) or erisa.is_erisa_earthquakes(records)


def _open(
    source: Source, spec: TableSpec, findings: Findings, is_fixed: Callable[[Records], bool]
) -> Records | Book:
    """Return the fixed-width records that fill a file or are pasted down a sheet, or else the cells."""
    if not is_path(source) or is_workbook(source):
        book = open_book(source, findings)
        named_sheets = [grid for grid in book.sheets if grid.sheet in spec.title]
        for grid in named_sheets or book.sheets:
            pasted = _pasted_records(grid, is_fixed)
            if pasted:
                return pasted
        return book
    try:
        name = os.fspath(source)
        data = read_bytes(source)
        records = _file_records(data, name)
        if is_fixed(records):
            return records
        return text_book(decode(data, name), name)
    except InputError as error:
        raise InputError([*findings.problems, *error.problems], findings.omitted) from None


def _file_records(data: bytes, name: str) -> Records:
    """Split a file into records, decoding it only if it is marked as Unicode or holds NUL bytes.

    The formats' columns count bytes, and a region's name may be cut in the middle of a character.
    """
    if data.startswith(codecs.BOM_UTF8) or b"\0" in data[:4096] or data.endswith(b"\0"):
        data = decode(data, name).encode()
    line_count = max(data.count(b"\n"), data.count(b"\r") // 2)
    limits.check_size(limits.ROWS, line_count, limits.MAX_LINES, Place(name))
    return Records.of(data.replace(b"\r\r\n", b"\n").splitlines(), Place(name))


def _pasted_records(grid: Grid, is_fixed: Callable[[Records], bool]) -> Records | None:
    """Return the fixed-width records of a sheet, if it has any. Titles and headers may stand above them."""

    def records(start: int, stop: int | None) -> Records:
        lines = ("\t".join(_filled_cells(row)).encode("utf-8", "replace") for row in grid.rows[start:stop])
        return Records.of(lines, grid.place(), grid.first_row + start)

    for start, row in enumerate(grid.rows[:20]):
        if len(_filled_cells(row)) == 1 and is_fixed(records(start, start + 1)):
            return records(start, None)
    return None


def _filled_cells(row: Iterable[object]) -> list[str]:
    return [str(cell) for cell in row if cell not in (None, "")]


def _repeats(events: Catalog, has_clock: Mask) -> Mask:
    """Mark the records with the instant, place and magnitude of an earlier one. A date is not enough."""
    rows = np.flatnonzero(has_clock)
    keys = np.array([events.magnitude, events.lon, events.lat, events.time])[:, rows]
    order = np.lexsort(keys)
    repeats = np.zeros(len(events), dtype=bool)
    repeats[rows[order[1:]]] = (np.diff(keys[:, order]) == 0).all(axis=0)
    return repeats
