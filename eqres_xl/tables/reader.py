"""The one reader of users' tables, for files, Excel ranges and data frames."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

import numpy as np

from eqres_xl.spec.errors import Findings, InputError, Place
from eqres_xl.spec.fields import TableSpec
from eqres_xl.spec.reading import Account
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
    """Bad cells go into `findings`, and reading goes on. A table that cannot be found raises at once.

    Whatever is not used is reported, but in a `known_format`, whose other columns and notes are understood.
    With `notes_pending` the caller reads `table.notes` too, and then calls `unused.report_notes`.
    """
    book = open_book(source, findings)
    if not known_format:
        spec = with_warnings_column(spec)
    grid, header = locate_table(book, spec, findings)
    known_format |= book.kind == RESULTS_KIND
    findings.reading.met.update(header.named.values())
    body = read_body(grid, header, findings)
    limits.check_size(limits.ROWS, len(body.offsets), spec.max_rows, grid.place())
    table = Table(spec, grid, body.offsets, {}, {}, {}, {}, findings)
    table.notes = [*notes_above(grid, header, spec), *body.notes]
    if known_format:
        for note in table.notes:
            note.used = True
    else:
        report_groups(table, header)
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
    uses |= leftover_uses(leftovers)
    if not known_format:
        report_columns(table, leftovers)
        if not notes_pending:
            report_notes(table)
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
        findings.warn_and_advise(warning)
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
    table.reject(
        (earlier < np.arange(len(table))) & table.given(key),
        key,
        lambda row: _REPEATED.format(value=quoted(values[row]), row=table.place(earlier[row], key).row),
    )
