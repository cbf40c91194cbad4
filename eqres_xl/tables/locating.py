"""Finding a table in a workbook: its sheet, and whether it runs down or across."""

from __future__ import annotations

from dataclasses import replace
from itertools import chain

from eqres_xl.spec import results, sites
from eqres_xl.spec.errors import Findings, InputError, Place
from eqres_xl.spec.fields import TableSpec
from eqres_xl.spec.reading import Reading
from eqres_xl.spec.text import Text, join
from eqres_xl.spec.workbooks import CONSTANTS, SETTINGS
from eqres_xl.tables.grid import Book, Grid
from eqres_xl.tables.headers import SEARCH_ROWS, Header, count_fields, find_header, texts
from eqres_xl.tables.names import resolve
from eqres_xl.tables.sheets import is_sample
from eqres_xl.tables.spelling import plain, plain_titles

_TURNED_NAMES = 3  # the leftmost columns, in which a transposed table may have its names
_FIELDS_OF_A_LIST = 3  # a header with fewer may have its names by chance
# Only a table of results has these columns.
_RESULT_FIELDS = (results.PROBABLE_LOSS, results.ANNUAL_TOTAL_LOSS, sites.LOCATED_BY, sites.GROUND_SOURCE)
_RESULT_HEADINGS = set(map(plain, chain.from_iterable(field.heading for field in _RESULT_FIELDS)))
_EMPTY = Text("The file is empty. {help}", "ファイルが空です。{help}")
_NO_HEADER = Text(
    'No header of a "{title}" table was found. Put column names such as {names} above the data.',
    "「{title}」の表の見出しが見つかりません。データの上の行に {names} などの列名を書いてください。",
)
_OTHER_SHEETS = Text(
    "This sheet was read. These hold a similar table and were not: {sheets}. --sheet names the one to read.",
    "このシートを読みました。同様の表がある次のシートは読んでいません: {sheets}。"
    "シートは「読み込むシート」（--sheet）で指定できます。",
)
_SAMPLE_READ = Text(
    "This sheet looks like a form's sample entry, but no other has a filled table. Check that it is the one.",
    "このシートは記入例のようですが、ほかに入力済みの表がないため読みました。対象のシートか確認してください。",
)
_TURNED = Text(
    "The table is transposed, with its names down a column. Each further column is read as a row.",
    "表が縦横逆（項目名が縦に並んだ形）のため、転置して各列を1件として読みました。",
)


def sheets_named_for(book: Book, spec: TableSpec) -> list[Grid]:
    titles = plain_titles(spec)
    return [grid for grid in book.sheets if plain(grid.sheet) in titles]


def locate_table(book: Book, spec: TableSpec, findings: Findings) -> tuple[Grid, Header]:
    """Return the sheet named for the table, or else the visible one whose header fits best."""
    grid, header = _choose_sheet(book, spec, findings)
    if grid.turned:
        findings.warn(_TURNED, grid.place())
    return grid, header


def _choose_sheet(book: Book, spec: TableSpec, findings: Findings) -> tuple[Grid, Header]:
    for grid in sheets_named_for(book, spec):
        candidate = _header_down_or_across(grid, spec, findings.reading)
        if candidate:
            return candidate
    # With its names down a column, a sheet of settings would pass for a transposed table.
    settings = {id(grid) for grid in sheets_named_for(book, SETTINGS) + sheets_named_for(book, CONSTANTS)}
    sheets = [grid for grid in book.sheets if id(grid) not in settings] or book.sheets
    candidates = []
    for grid in sheets:
        candidate = _header_down_or_across(grid, spec, findings.reading)
        if candidate:
            candidates.append(candidate)
    if not candidates:
        raise _not_found(book, spec, findings)
    return _best_sheet(candidates, book, spec, findings)


def _not_found(book: Book, spec: TableSpec, findings: Findings) -> InputError:
    if all(grid.is_blank() for grid in book.sheets):
        return findings.fail(_EMPTY.format(help=spec.help), Place(book.file))
    examples = sorted(spec.fields, key=lambda field: not field.required)[:4]
    names = join(Text(field.key, field.label.ja) for field in examples)
    place = Place(book.file)
    if len(book.sheets) == 1:
        place = book.sheets[0].place()
    return findings.fail(_NO_HEADER.format(title=spec.title, names=names), place)


def _best_sheet(
    candidates: list[tuple[Grid, Header]], book: Book, spec: TableSpec, findings: Findings
) -> tuple[Grid, Header]:
    """Choose among the sheets that have a header, and warn where the choice may be wrong."""
    required = {field.key for field in spec.fields if field.required}

    def fit(grid: Grid, header: Header) -> tuple[bool, ...]:
        return required <= header.keys, header.body < len(grid.rows), grid.sheet not in book.hidden

    def rank(candidate: tuple[Grid, Header]) -> tuple[int, ...]:
        """A button's results repeat many columns of the list beside them, and must not win by that."""
        grid, header = candidate
        is_list = not grid.turned and not _holds_results(header)
        named = min(len(header.keys), _FIELDS_OF_A_LIST)
        return *fit(grid, header), named, not is_sample(grid, header), is_list, len(header.keys)

    grid, header = max(candidates, key=rank)
    if book.kind is not None:  # The workbook is one of ours.
        return grid, header
    others = []
    for other, its_header in candidates:
        if other is not grid and all(fit(other, its_header)) and len(its_header.keys) > 1:
            others.append(other.sheet)
    if others and (required or spec.unique):
        findings.warn(_OTHER_SHEETS.format(sheets=join(others)), grid.place())
    if is_sample(grid, header) and len(book.sheets) > 1:
        findings.warn_and_advise(_SAMPLE_READ, grid.place())
    return grid, header


def _holds_results(header: Header) -> bool:
    return any(plain("".join(path)) in _RESULT_HEADINGS for path in header.paths)


def _header_down_or_across(grid: Grid, spec: TableSpec, reading: Reading) -> tuple[Grid, Header] | None:
    """Return the grid with its header. It is transposed if a column names more fields than any row does."""
    header = find_header(grid, spec, reading.meanings, by_letter=spec.key == reading.main_table)
    across = len(header.keys) if header else 0
    if across <= 2 and not grid.origins and len(grid.rows) <= SEARCH_ROWS:
        left = replace(grid, rows=[row[:_TURNED_NAMES] for row in grid.rows]).transposed()
        down = max((count_fields(texts(row), spec) for row in left.rows), default=0)
        if down > max(across, 1):
            turned = grid.transposed()
            turned_header = find_header(turned, spec, reading.meanings)
            if turned_header and len(turned_header.keys) > across:
                return turned, _with_name_column(turned, turned_header, spec)
    if not header:
        return None
    return grid, header


def _with_name_column(turned: Grid, header: Header, spec: TableSpec) -> Header:
    """The corner of a transposed table says 項目, and the row beside it has the names."""
    name = resolve(("name",), spec)
    if name is None or name.field.key in header.keys or len(turned.rows) < header.body + 2:
        return header
    for index, path in enumerate(header.paths):
        if path and plain(path[-1]) in ("項目", "item", "items"):
            column = replace(name, index=index, text=header.text(index))
            return replace(header, columns=[column, *header.columns])
    return header
