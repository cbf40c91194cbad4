"""The one reader of users' tables, for files, Excel ranges and data frames."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

import numpy as np

from eqres_xl.spec import results, sites
from eqres_xl.spec.errors import Findings, InputError, Place
from eqres_xl.spec.fields import TableSpec
from eqres_xl.spec.reading import Account, Reading
from eqres_xl.spec.text import Text, join
from eqres_xl.spec.workbooks import CONSTANTS, RESULTS_KIND, SETTINGS
from eqres_xl.tables import limits
from eqres_xl.tables.body import read_body, refuse_further_headers
from eqres_xl.tables.carried import carried_warnings, with_warnings_column
from eqres_xl.tables.cells import is_blank
from eqres_xl.tables.combining import fill_table
from eqres_xl.tables.directions import fill_by_direction
from eqres_xl.tables.eras import join_eras
from eqres_xl.tables.files import open_source
from eqres_xl.tables.grid import Book, Grid, Source
from eqres_xl.tables.headers import SEARCH_ROWS, Header, find_header, texts
from eqres_xl.tables.holdings import apply_name_marks
from eqres_xl.tables.leftovers import Leftovers
from eqres_xl.tables.merged_cells import share_merged
from eqres_xl.tables.names import resolve
from eqres_xl.tables.notes import notes_above
from eqres_xl.tables.points import read_points
from eqres_xl.tables.reported import settle_reported_pml
from eqres_xl.tables.retrofits import apply_finished_retrofits
from eqres_xl.tables.scales import report_groups
from eqres_xl.tables.sheets import is_sample
from eqres_xl.tables.site_totals import leave_out_site_totals
from eqres_xl.tables.spelling import plain, quoted
from eqres_xl.tables.spread import gather_rows
from eqres_xl.tables.table import Table

__all__ = ["Table", "has_table", "open_book", "read_table"]

_TURNED_NAMES = 3  # the leftmost columns, in which a transposed table may have its names
_FIELDS_OF_A_LIST = 3  # a header with fewer may have its names by chance
_OUR_HEADINGS = {
    plain(heading)
    for field in (results.PROBABLE_LOSS, results.ANNUAL_TOTAL_LOSS, sites.LOCATED_BY, sites.GROUND_SOURCE)
    for heading in field.heading
}
_EMPTY = Text("The file is empty. {help}", "ファイルが空です。{help}")
_NO_HEADER = Text(
    'No header of a "{title}" table was found. Put column names such as {names} above the data.',
    "「{title}」の表の見出しが見つかりません。データの上の行に {names} などの列名を書いてください。",
)
_NO_COLUMN = Text(
    'The column "{key}" ({label}) is missing. Add it to the header.',
    "「{label}」（{key}）の列がありません。見出しに追加してください。",
)
_NO_ROWS = Text("There are no rows under the header. {help}", "見出しの下にデータがありません。{help}")
_OTHER_SHEETS = Text(
    "This sheet was read. These hold a similar table and were not: {sheets}. --sheet names the one to read.",
    "このシートを読みました。同様の表がある次のシートは読んでいません: {sheets}。"
    "シートは「読み込むシート」（--sheet）で指定できます。",
)
_SAMPLE_READ = Text(
    "This sheet looks like a form's sample entry, but no other has a filled table. Check that it is the one.",
    "このシートは記入例のようですが、ほかに入力済みの表がないため読みました。対象のシートか確認してください。",
)
_BLANK = Text("A value is needed here, but the cell is blank.", "値が必要ですが、空欄です。")
_REPEATED = Text(
    '"{value}" is already used in row {row}. Make each one different.',
    "「{value}」は {row}行目と重複しています。重複しないようにしてください。",
)
_TURNED = Text(
    "The table is transposed, with its names down a column. Each further column is read as a row.",
    "表が縦横逆（項目名が縦に並んだ形）のため、転置して各列を1件として読みました。",
)


def read_table(
    source: Source,
    spec: TableSpec,
    findings: Findings,
    *,
    allow_empty: bool = False,
    known_format: bool = False,
    notes_pending: bool = False,
) -> Table:
    """Bad cells go into `findings`, and reading goes on. A table that cannot be found raises at once.

    Whatever is not used is reported, but in a `known_format`, whose other columns and notes are understood.
    With `notes_pending` the caller reads `table.notes` too, and then calls `leftovers.report_notes`.
    """
    book = open_book(source, findings)
    if not known_format:
        spec = with_warnings_column(spec)
    grid, header = _locate(book, spec, findings)
    known_format |= book.kind == RESULTS_KIND
    findings.reading.met.update(header.named.values())
    body = read_body(grid, header, findings)
    limits.check_size(limits.ROWS, len(body.offsets), spec.max_rows, grid.place())
    table = Table(spec, grid, body.offsets, {}, {}, {}, {}, findings)
    table.notes = [*notes_above(grid, header, spec), *body.notes]
    if not known_format:
        report_groups(table, header)
    for note in table.notes if known_format else ():
        note.used = True
    leftovers = Leftovers(table, header)
    cells = dict(body.cells)
    leftovers.adopt_subdivisions(cells)
    join_eras(leftovers, cells)
    settle_reported_pml(table, leftovers, cells)
    if {"storey", "direction"} <= spec.by_key.keys():
        table, uses = fill_by_direction(table, leftovers.header, cells)
    else:
        uses = fill_table(table, leftovers.header, cells)
    refuse_further_headers(table, header)
    read_points(table, leftovers)
    apply_finished_retrofits(table, leftovers)
    table = gather_rows(table, leftovers, cells)
    share_merged(table)
    table = apply_name_marks(leave_out_site_totals(table))
    uses |= leftovers.account(table, silent=known_format, notes_pending=notes_pending)
    size = len(table)
    for key, column in table.columns.items():
        if column.field.required:
            table.reject(~table.given(key), key, _BLANK)
    if spec.unique and table.has(spec.unique):
        _check_unique(table, spec.unique)
    table = _without_skipped(table)
    if spec not in (SETTINGS, CONSTANTS):
        origin, columns = table.place().text, [uses[index] for index in sorted(uses)]
        id_column = table.columns["id"].index if table.has("id") else None
        account = Account(
            spec.title, origin, columns, table.rows, size, lambda: table.ids.tolist(), id_column, grid.turned
        )
        findings.reading.accounts[spec.key, origin] = account
    _check_complete(table, header, allow_empty)
    for warning in carried_warnings(table):
        findings.doubt(warning)
    table.grid = replace(grid, rows=list(grid.rows[: header.body]))  # the places stay, and the cells go
    return table


def _check_complete(table: Table, header: Header, allow_empty: bool) -> None:
    place, findings = table.grid.place(header.row), table.findings
    missing = [field for field in table.spec.fields if field.required and not table.has(field.key)]
    for field in missing:
        findings.error(_NO_COLUMN.format(key=field.key, label=field.label), place)
    if missing:
        findings.check()
    if not len(table) and not allow_empty:
        raise findings.fail(_NO_ROWS.format(help=table.spec.help), place)


def _without_skipped(table: Table) -> Table:
    key, findings = table.spec.key, table.findings
    gone = np.isin(table.rows, [offset for skipped, offset in findings.skipped if skipped == key])
    for row in np.flatnonzero(gone):
        names = [table[label][row] for label in ("id", "name") if table.has(label)]
        findings.reading.names[key, int(table.rows[row])] = " ".join(names).strip()
    return table.take(np.flatnonzero(~gone)) if gone.any() else table


def open_book(source: Source, findings: Findings) -> Book:
    """Open a source; if that fails, the error also holds the faults found so far."""
    try:
        book = open_source(source)
    except InputError as error:
        raise InputError([*findings.problems, *error.problems], findings.omitted) from None
    for warning in book.warnings:
        findings.warn(warning, Place(book.file))
    return book


def has_table(source: Source, spec: TableSpec) -> bool:
    """Whether a workbook has a sheet named for this table, with rows on it."""
    for grid in _titled(open_source(source), spec):
        header = find_header(grid, spec)
        if header and len(read_body(grid, header, Findings()).offsets):
            return True
    return False


def _titled(book: Book, spec: TableSpec) -> list[Grid]:
    titles = {plain(title) for title in (spec.key, *spec.title)}
    return [grid for grid in book.sheets if plain(grid.sheet) in titles]


def _locate(book: Book, spec: TableSpec, findings: Findings) -> tuple[Grid, Header]:
    """The sheet named for the table, or else the visible one whose header fits best."""
    for grid in _titled(book, spec):
        if titled := _either_way(grid, spec, findings.reading):
            return _announced(*titled, findings)
    required = {field.key for field in spec.fields if field.required}
    # With its names down a column, a sheet of settings would pass for a transposed table.
    lists = [*_titled(book, SETTINGS), *_titled(book, CONSTANTS)]
    sheets = [grid for grid in book.sheets if not any(grid is other for other in lists)] or book.sheets
    found = [pair for grid in sheets if (pair := _either_way(grid, spec, findings.reading))]
    if not found:
        if all(is_blank(cell) for grid in book.sheets for row in grid.rows for cell in row):
            raise findings.fail(_EMPTY.format(help=spec.help), Place(book.file))
        examples = sorted(spec.fields, key=lambda field: not field.required)[:4]
        names = join(Text(field.key, field.label.ja) for field in examples)
        place = book.sheets[0].place() if len(book.sheets) == 1 else Place(book.file)
        raise findings.fail(_NO_HEADER.format(title=spec.title, names=names), place)

    def fit(candidate: tuple[Grid, Header]) -> tuple[bool, ...]:
        grid, header = candidate
        return required <= header.keys, header.body < len(grid.rows), grid.sheet not in book.hidden

    def rank(candidate: tuple[Grid, Header]) -> tuple[int, ...]:
        """A button's results repeat many columns of the list beside them, and must not win by that."""
        grid, header = candidate
        is_list = not grid.turned and not _holds_results(header)
        named = min(len(header.keys), _FIELDS_OF_A_LIST)
        return *fit(candidate), named, not is_sample(grid, header), is_list, len(header.keys)

    grid, header = max(found, key=rank)
    others = [g.sheet for g, h in found if g is not grid and all(fit((g, h))) and len(h.keys) > 1]
    if others and (required or spec.unique) and book.kind is None:
        findings.warn(_OTHER_SHEETS.format(sheets=join(others)), grid.place())
    if is_sample(grid, header) and len(book.sheets) > 1 and book.kind is None:
        findings.doubt(_SAMPLE_READ, grid.place())
    return _announced(grid, header, findings)


def _holds_results(header: Header) -> bool:
    return any(plain("".join(path)) in _OUR_HEADINGS for path in header.paths)


def _announced(grid: Grid, header: Header, findings: Findings) -> tuple[Grid, Header]:
    if grid.turned:
        findings.warn(_TURNED, grid.place())
    return grid, header


def _either_way(grid: Grid, spec: TableSpec, reading: Reading) -> tuple[Grid, Header] | None:
    """The grid with its header; transposed, if a column names more fields than any row does."""
    header = find_header(grid, spec, reading.meanings, by_letter=spec.key == reading.main_table)
    across = len(header.keys) if header else 0
    if across <= 2 and not grid.origins and len(grid.rows) <= SEARCH_ROWS:
        left = replace(grid, rows=[row[:_TURNED_NAMES] for row in grid.rows]).transposed()
        down = max(
            (len({c.field for t in texts(row) if (c := resolve((t,), spec))}) for row in left.rows), default=0
        )
        turned = grid.transposed() if down > max(across, 1) else None
        if turned and (found := find_header(turned, spec, reading.meanings)) and len(found.keys) > across:
            return turned, _with_names(turned, found, spec)
    return (grid, header) if header else None


def _with_names(turned: Grid, header: Header, spec: TableSpec) -> Header:
    """The corner of a transposed table says 項目, and the row beside it has the names."""
    corners = [
        i for i, path in enumerate(header.paths) if path and plain(path[-1]) in ("項目", "item", "items")
    ]
    name = resolve(("name",), spec)
    if not corners or name is None or name.field.key in header.keys or len(turned.rows) < header.body + 2:
        return header
    return replace(
        header, columns=[replace(name, index=corners[0], text=header.text(corners[0])), *header.columns]
    )


def _check_unique(table: Table, key: str) -> None:
    values = table[key].tolist()
    if len(set(values)) == len(values):
        return
    first: dict[Any, int] = {}
    earlier = np.array([first.setdefault(value, row) for row, value in enumerate(values)])
    table.reject(
        (earlier < np.arange(len(table))) & table.given(key),
        key,
        lambda row: _REPEATED.format(value=quoted(values[row]), row=table.place(earlier[row], key).row),
    )
