"""The one reader of users' tables, for files, Excel ranges and data frames."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

import numpy as np

from eqres_xl.spec.errors import Findings, InputError, Place
from eqres_xl.spec.fields import TableSpec
from eqres_xl.spec.reading import Account, ColumnUse
from eqres_xl.spec.text import Text
from eqres_xl.spec.workbooks import CONSTANTS, RESULTS_KIND, SETTINGS
from eqres_xl.tables import limits
from eqres_xl.tables.body import read_body, refuse_further_headers
from eqres_xl.tables.carried import carried_warnings, with_warnings_column
from eqres_xl.tables.combining import fill_table
from eqres_xl.tables.directions import fill_by_direction
from eqres_xl.tables.eras import join_eras
from eqres_xl.tables.files import open_source
from eqres_xl.tables.grid import Book, Source
from eqres_xl.tables.headers import Header, find_header
from eqres_xl.tables.holdings import apply_name_marks
from eqres_xl.tables.leftovers import Leftovers
from eqres_xl.tables.locating import locate_table, sheets_named_for
from eqres_xl.tables.merged_cells import share_merged
from eqres_xl.tables.notes import notes_above
from eqres_xl.tables.packed import Cells
from eqres_xl.tables.points import read_points
from eqres_xl.tables.reported import settle_reported_pml
from eqres_xl.tables.retrofits import apply_finished_retrofits
from eqres_xl.tables.scales import report_groups
from eqres_xl.tables.site_totals import leave_out_site_totals
from eqres_xl.tables.spelling import quoted
from eqres_xl.tables.spread import gather_rows
from eqres_xl.tables.table import Table
from eqres_xl.tables.unused import leftover_uses, report_columns, report_notes

__all__ = ["Table", "has_table", "open_book", "read_table"]

_NO_COLUMN = Text(
    'The column "{key}" ({label}) is missing. Add it to the header.',
    "「{label}」（{key}）の列がありません。見出しに追加してください。",
)
_NO_ROWS = Text("There are no rows under the header. {help}", "見出しの下にデータがありません。{help}")
_BLANK = Text("A value is needed here, but the cell is blank.", "値が必要ですが、空欄です。")
_REPEATED = Text(
    '"{value}" is already used in row {row}. Make each one different.',
    "「{value}」は {row}行目と重複しています。重複しないようにしてください。",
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
    """Find the table that `spec` declares in a file, a range or a data frame, and check its cells.

    A bad cell is recorded in `findings`, and reading goes on. A table that cannot be found raises InputError.

    Columns and notes that are not used are reported, unless the file is of a `known_format`. With
    `notes_pending` the caller reads `table.notes` too, and then calls `unused.report_notes` itself.
    """
    book = open_book(source, findings)
    if not known_format:
        spec = with_warnings_column(spec)
    grid, header = locate_table(book, spec, findings)
    known_format |= book.kind == RESULTS_KIND
    findings.reading.met.update(header.named.values())

    body = read_body(grid, header, findings)
    limits.check_size(limits.ROWS, len(body.offsets), spec.max_rows, grid.place())
    notes = [*notes_above(grid, header, spec), *body.notes]
    table = Table(spec, grid, body.offsets, {}, {}, {}, {}, findings, notes=notes)
    if known_format:
        for note in notes:
            note.used = True
    else:
        report_groups(table, header)

    leftovers = Leftovers(table, header)
    table, uses = _read_columns(table, leftovers, body.cells)
    refuse_further_headers(table, header)
    table = _interpret_rows(table, leftovers, body.cells)
    uses |= leftover_uses(leftovers)
    if not known_format:
        report_columns(table, leftovers)
        if not notes_pending:
            report_notes(table)

    _check_required_and_unique(table)
    rows_read = len(table)
    table = _without_skipped(table)
    if spec not in (SETTINGS, CONSTANTS):
        _record_account(table, uses, rows_read)
    _check_complete(table, header, allow_empty)
    for warning in carried_warnings(table):
        findings.warn_and_advise(warning)
    # The cells are let go, to save memory. The grid still gives their places.
    table.grid = replace(grid, rows=list(grid.rows[: header.body]))
    return table


def _read_columns(table: Table, leftovers: Leftovers, cells: Cells) -> tuple[Table, dict[int, ColumnUse]]:
    """Settle the columns whose meaning depends on their cells, and parse all of them into the table.

    Return the table, and what became of each column by its index. `cells` follows the header's columns.
    """
    leftovers.adopt_minutes_and_seconds(cells)
    join_eras(leftovers, cells)
    settle_reported_pml(table, leftovers, cells)
    if {"storey", "direction"} <= table.spec.by_key.keys():
        return fill_by_direction(table, leftovers.header, cells)
    return table, fill_table(table, leftovers.header, cells)


def _interpret_rows(table: Table, leftovers: Leftovers, cells: Cells) -> Table:
    """Apply what a list says beyond its values, and return it with one row for each thing that counts."""
    read_points(table, leftovers)
    apply_finished_retrofits(table, leftovers)
    table = gather_rows(table, leftovers, cells)
    share_merged(table)
    table = leave_out_site_totals(table)
    return apply_name_marks(table)


def _check_required_and_unique(table: Table) -> None:
    for key, column in table.columns.items():
        if column.field.required:
            table.reject(~table.given(key), key, _BLANK)
    if table.spec.unique and table.has(table.spec.unique):
        _check_unique(table, table.spec.unique)


def _record_account(table: Table, uses: dict[int, ColumnUse], rows_read: int) -> None:
    """Record how the table was read, for the results to show. `rows_read` includes the skipped rows."""
    spec = table.spec
    origin = table.place().text
    columns = [uses[index] for index in sorted(uses)]
    id_column = table.columns["id"].index if table.has("id") else None

    def ids() -> list[str]:
        return list(table.ids.tolist())

    account = Account(spec.title, origin, columns, table.rows, rows_read, ids, id_column, table.grid.turned)
    table.findings.reading.accounts[spec.key, origin] = account


def _check_complete(table: Table, header: Header, allow_empty: bool) -> None:
    """Raise InputError if a required column is missing, or if the table has no rows and needs some."""
    findings = table.findings
    place = table.grid.place(header.row)
    missing = [field for field in table.spec.fields if field.required and not table.has(field.key)]
    for field in missing:
        findings.error(_NO_COLUMN.format(key=field.key, label=field.label), place)
    if missing:
        findings.check()
    if not len(table) and not allow_empty:
        raise findings.fail(_NO_ROWS.format(help=table.spec.help), place)


def _without_skipped(table: Table) -> Table:
    """Leave out the bad rows that the user asked to skip, and record their names."""
    key = table.spec.key
    findings = table.findings
    skipped = np.isin(table.rows, [offset for table_key, offset in findings.skipped if table_key == key])
    if not skipped.any():
        return table
    for row in np.flatnonzero(skipped):
        names = [table[label][row] for label in ("id", "name") if table.has(label)]
        findings.reading.names[key, int(table.rows[row])] = " ".join(names).strip()
    return table.take(np.flatnonzero(~skipped))


def open_book(source: Source, findings: Findings) -> Book:
    """Open a source. If that fails, the InputError also holds the errors found so far."""
    try:
        book = open_source(source)
    except InputError as error:
        raise InputError([*findings.problems, *error.problems], findings.omitted) from None
    for warning in book.warnings:
        findings.warn(warning, Place(book.file))
    return book


def has_table(source: Source, spec: TableSpec) -> bool:
    """Whether a workbook has a sheet named for this table, with rows on it."""
    for grid in sheets_named_for(open_source(source), spec):
        header = find_header(grid, spec)
        if header and len(read_body(grid, header, Findings()).offsets):
            return True
    return False


def _check_unique(table: Table, key: str) -> None:
    values = table[key].tolist()
    if len(set(values)) == len(values):
        return
    first: dict[Any, int] = {}
    earlier = np.array([first.setdefault(value, row) for row, value in enumerate(values)])

    def message(row: int) -> Text:
        return _REPEATED.format(value=quoted(values[row]), row=table.place(earlier[row], key).row)

    is_repeat = earlier < np.arange(len(table))
    table.reject(is_repeat & table.given(key), key, message)
