"""Which rows under a header are data, and not blanks, totals, headings, footnotes or the header again."""

from __future__ import annotations

import itertools
import re
from collections.abc import Iterable, Sequence
from contextlib import suppress
from typing import Any, Literal, NamedTuple

import numpy as np

from eqres_xl.compute import Floats, Ints
from eqres_xl.spec.errors import Findings, row_ranges
from eqres_xl.spec.fields import TableSpec
from eqres_xl.spec.text import Text, join
from eqres_xl.tables.cells import CellError, is_blank, parse_value
from eqres_xl.tables.grid import Grid
from eqres_xl.tables.headers import Header, texts
from eqres_xl.tables.names import NUMBER, is_unit, resolve
from eqres_xl.tables.notes import Note
from eqres_xl.tables.numbers import is_money
from eqres_xl.tables.packed import Cells, all_text, column_cells, filled_cells, row_widths
from eqres_xl.tables.spelling import clean, plain, quoted
from eqres_xl.tables.table import Table

_RowKind = Literal["data", "blank", "total", "heading", "note", "footnote", "sample", "struck"]

_NEARBY = 50  # rows
_MAX_SAMPLES = 3  # rows
_MAX_QUOTED = 5  # cells
_MAX_NAMED = 8  # rows that are left out
_MAX_SUMMED = 500  # rows that are compared with the sums of their neighbours
# Each choice begins with a fixed character, and case is folded beforehand, which makes a long search quick.
_MAYBE_NO_DATA = re.compile(
    r"計|全体|例|平\s*均|total|sum|average|mean|\n(?:[\s#※*＊(（注\-=－―ー]|備考|参考|出典|出所|(?:金額の?)?単位|note)"
)
_COUNTED = r"(?:\d+(?:物件|棟|件|拠点|properties|buildings))?"
_SURELY_TOTAL = re.compile(
    rf".*(?:合計|小計|総計|中計|累計|平均|subtotal|grandtotal)(?:額|値|金額)?{_COUNTED}|(?:合計|小計|総計).*"
)
_MAYBE_TOTAL = re.compile(rf"(?:計|totals?|sum|average|mean){_COUNTED}")
_ENDS_IN_TOTAL = re.compile(rf".*(?:計|totals?){_COUNTED}|total.*")
_NAMED_AS_TOTAL = re.compile(r"(?:(?<![設時会統])計|全体|total)$")
_FOOTNOTE = re.compile(
    r"[#※*]|\(?(?:注(?!文)|備考|参考[:)]|出典|出所|資料|以上|以下余白|(?:金額の?)?単位|notes?\b|sources?\b|units?\b)",
    re.I,
)
_FOOTNOTE_LABEL = re.compile(r"\(?(?:注|\*)\d*\)?|備考|notes?:?|(?:金額の?)?単位:?", re.I)
_SAMPLE = re.compile(r"[(\[【<]?(?:記入|入力|記載)?例\d?(?:$|[)\]】>:])")
_HEADING = re.compile(
    r"[【\[<〈《(■□●○◆◇▼▽◎★☆].*|.*(?:圏|エリア|地区|地方|地域|ブロック|の部|用途|タイプ|[都道府県]|区分|region|area)|"
    r"(?:\d+[.)] ?)?(?:オフィス|事務所|住宅|住居|商業|物流|ホテル|その他|[新旧]耐震|"
    r"offices?|retail|residential|logistics|hotels?)"
    r"(?:ビル|施設)?|北海道|東北|関東|中部|東海|北陸|関西|近畿|中国|四国|九州",
    re.I,
)
_ONE_LEFT_OUT = Text(
    'The row "{cell}" is taken for {kind} and left out.', "「{cell}」の行は{kind}とみなして除きました。"
)
_ALL_LEFT_OUT = Text(
    "Each of {rows} is taken for {kind} and left out: {cells}.",
    "{rows}は{kind}とみなして除きました: {cells}。",
)
_LEFT_OUT: dict[_RowKind, Text] = {
    "total": Text("a total", "集計行"),
    "heading": Text("a heading", "区分の見出し"),
    "note": Text("a note", "注記"),
    "sample": Text("a sample entry", "記入例"),
    "struck": Text("a deletion (it is struck through)", "削除された行（取り消し線あり）"),
}
_STRUCK_CELL = Text(
    "Text is struck through in {rows} ({cells}), but the row counts, and is read as if it were not. Delete "
    "what should not count.",
    "{rows}（{cells}）に取り消し線がありますが、行は除かず、そのまま読みました。不要な値や行は削除してください。",
)
_CORRECTED_CELL = Text(
    "Part of the text is struck through in {rows}. Only the rest is read: {cells}.",
    "{rows}は文字の一部に取り消し線があるため、残りの部分だけを読みました: {cells}。",
)
_SECOND_HEADER = Text(
    "This row is a second header, and differs from the first, so the rows under it may have other columns or "
    "units. Put all the rows under one header, in one unit.",
    "この行は最初のものと異なる2つ目の見出しで、以降の行は列や単位が違う可能性があります。"
    "見出しと単位を1つにそろえてください。",
)
_LONG_ROW = Text(
    "The row has {found} cells, and the header {expected}. Put quotation marks around any number or text "
    "that holds the separator, or save the table from Excel.",
    "見出しは {expected} 列ですが、この行は {found} 列あります。"
    "区切り文字を含む数値や文字列は引用符で囲むか、Excel から保存し直してください。",
)
_SHORT_ROW = Text(
    "The row has {found} cells, and the header {expected}; the missing ones are read as blank. Check that "
    "nothing was cut off. Rows like this: {n}.",
    "見出しは {expected} 列ですが、この行は {found} 列のため、残りを空欄として読みました（該当 {n} 行）。"
    "途中で切れていないか確認してください。",
)


class Body(NamedTuple):
    offsets: Ints  # of the rows that hold data
    cells: Cells  # of those rows, in the header's columns
    notes: list[Note]


def read_body(grid: Grid, header: Header, findings: Findings) -> Body:
    """Separate the rows of data under the header from blanks, totals, samples and notes."""
    rows = grid.rows[header.body :]
    cells = column_cells(rows, [column.index for column in header.columns])
    kinds = _rows_without_data(grid, header, cells)
    keep = np.ones(len(rows), dtype=bool)
    keep[list(kinds)] = False
    offsets = np.flatnonzero(keep) + header.body
    by_offset = {row + header.body: kind for row, kind in sorted(kinds.items())}
    for kind in _LEFT_OUT:
        _warn_left_out(grid, [offset for offset in by_offset if by_offset[offset] == kind], kind, findings)
    _warn_of_struck_cells(grid, header, offsets, findings)
    if grid.separator:
        _check_widths(grid, header, offsets, findings)
    if not keep.all():
        cells = {index: column[keep] for index, column in cells.items()}
    return Body(offsets, cells, _notes(grid, by_offset, offsets))


def _rows_without_data(grid: Grid, header: Header, cells: Cells) -> dict[int, _RowKind]:
    """Return the kind of each row that is not data. Rows count from the first under the header."""
    # Most lenient columns are no evidence: a total has a floor area too, and a heading may stand under 用途.
    evidence = {
        column.index: cells[column.index]
        for column in header.columns
        if not column.lenient or column.field.naming.combine
    }
    classifier = _RowClassifier(grid, header, evidence or cells)
    suspects = classifier.suspects()
    kinds: dict[int, _RowKind] = {}
    for row in suspects:
        kind = classifier.kind(row)
        if kind != "data":
            kinds[row] = kind
    for row in _struck_rows(grid, header, cells):
        kinds.setdefault(row, "struck")
    for row in classifier.totals_by_sum(kinds, suspects):
        kinds[row] = "total"
    return kinds


def _notes(grid: Grid, kinds: dict[int, _RowKind], data_offsets: Ints) -> list[Note]:
    """Return the text of the headings, notes and footnotes. `kinds` is by the row's offset in the grid."""
    notes = []
    for offset, kind in kinds.items():
        if kind not in ("heading", "note", "footnote"):
            continue
        text = " ".join(filter(None, texts(grid.rows[offset])))
        is_among_data = len(data_offsets) and data_offsets[0] < offset < data_offsets[-1]
        where: Literal["among", "below"] = "among" if is_among_data else "below"
        # The rows that get a warning of their own need no second mention.
        notes.append(Note(text, grid.place(offset), where, used=kind in _LEFT_OUT))
    return notes


def _struck_rows(grid: Grid, header: Header, cells: Cells) -> set[int]:
    """Return the rows in which most of what would be read is struck. They count from under the header."""
    rows = set()
    for offset in {offset for offset, _ in grid.struck if header.body <= offset < len(grid.rows)}:
        filled = [index for index, column in cells.items() if not _is_empty(column[offset - header.body])]
        if 2 * sum((offset, index) in grid.struck for index in filled) > len(filled):
            rows.add(offset - header.body)
    return rows


def _warn_of_struck_cells(grid: Grid, header: Header, offsets: Ints, findings: Findings) -> None:
    """Warn of struck text in any column of the rows that count: a struck serial number may mean its row."""
    for struck, message in ((grid.struck, _STRUCK_CELL), (grid.corrected, _CORRECTED_CELL)):
        if not struck:
            continue
        kept = set(offsets.tolist())
        by_column: dict[int, list[int]] = {}
        for offset, index in sorted(struck):
            if offset in kept and index < len(grid.rows[offset]) and not _is_empty(grid.rows[offset][index]):
                by_column.setdefault(index, []).append(offset)
        for index, rows in by_column.items():
            numbers = row_ranges(grid.place(offset, index).row for offset in rows)
            cells = join(quoted(grid.rows[offset][index]) for offset in rows[:_MAX_QUOTED])
            findings.warn_and_advise(
                message.format(rows=numbers, cells=cells), grid.place(None, index, header.text(index))
            )


def refuse_further_headers(table: Table, header: Header) -> None:
    """Raise InputError if a row that failed as data is a second header, with other columns or units.

    The error is the whole table's, since to skip that row would misread all those under it.
    """
    failed = np.zeros(len(table), dtype=bool)
    for rows in table.has_error.values():
        failed |= rows
    for offset in table.rows[failed].tolist():
        if _is_header_row(texts(table.grid.rows[offset]), header, table.spec):
            problems = table.findings.problems
            problems[:] = [problem for problem in problems if problem.place.record is None]
            raise table.findings.fail(_SECOND_HEADER, table.grid.place(offset))


def _is_header_row(cells: list[str], header: Header, spec: TableSpec) -> bool:
    """Whether most of its cells are names or units, or are as the first header has them."""
    names = others = 0
    for column in header.columns:
        if column.index >= len(cells) or not cells[column.index]:
            continue
        text = cells[column.index]
        if text in header.path(column.index) or is_unit(text.strip("()[]")):
            names += 1
        elif NUMBER.fullmatch(text):
            return False
        elif resolve((text,), spec):
            names += 1
        elif text.strip("-"):
            others += 1
    return names > others


def _may_be_no_data(text: str) -> bool:
    return bool(_MAYBE_NO_DATA.search("\n" + text.casefold()))


def _filled_values(row: Sequence[Any]) -> list[Any]:
    return [cell for cell in row if cell is not None and not (isinstance(cell, str) and not cell.strip())]


def _filled_texts(row: Sequence[Any]) -> dict[int, str]:
    """Return the filled cells by their index, half-width and without spaces."""
    return {index: text.replace(" ", "") for index, text in enumerate(texts(row)) if text}


def _is_empty(cell: Any) -> bool:
    """Whether the cell is blank, or holds only a dash or a rule."""
    return is_blank(cell) or (isinstance(cell, str) and not clean(cell).strip("-=ー"))


def _is_word(cell: Any) -> bool:
    return isinstance(cell, str) and not cell.isdigit()


def _row_label(row: Sequence[Any]) -> str:
    """Return the cell by which a message names a row: its first word, or else its first value."""
    cells = _filled_values(row)
    return quoted(next(filter(_is_word, cells), cells[0]))


def _warn_left_out(grid: Grid, offsets: list[int], kind: _RowKind, findings: Findings) -> None:
    labels = [_row_label(grid.rows[offset]) for offset in offsets[:_MAX_NAMED]]
    if len(offsets) > _MAX_NAMED:
        labels.append("…")
    if len(offsets) == 1:
        findings.warn(_ONE_LEFT_OUT.format(cell=labels[0], kind=_LEFT_OUT[kind]), grid.place(offsets[0]))
    elif offsets:
        rows = row_ranges(offset + grid.first_row for offset in offsets)
        findings.warn(_ALL_LEFT_OUT.format(rows=rows, kind=_LEFT_OUT[kind], cells=join(labels)), grid.place())


class _RowClassifier:
    """Tells what each row is. Rows count from the first under the header."""

    def __init__(self, grid: Grid, header: Header, cells: Cells) -> None:
        self._header = header
        self._cells = cells
        self._rows = grid.rows[header.body :]
        self._header_rows = grid.rows[header.top : header.body]
        self._money = [column for column in header.columns if is_money(column.field)]
        self._labels = [column.index for column in header.columns if column.field.key in ("id", "name")]
        # The columns that say where and what a thing is, which a row of totals leaves blank.
        others = {*self._labels, *(column.index for column in self._money)}
        self._traits = [index for index in cells if index not in others]
        self._filled_count = np.zeros(len(self._rows), dtype=np.int64)
        self._has_traits = np.zeros(len(self._rows), dtype=bool)
        for index, column in cells.items():
            filled = filled_cells(column)
            self._filled_count += filled
            if index in self._traits:
                self._has_traits |= filled

    def suspects(self) -> list[int]:
        """Return the few rows that need a closer look."""
        suspect = self._filled_count < (2 if len(self._cells) > 1 else 1)
        suspect[:1] = True  # It may be a row of units that are all dashes.
        if self._has_traits.any():
            suspect |= ~self._has_traits
        for column in self._label_columns().values():
            if _may_be_no_data(all_text(column[filled_cells(column)])):
                suspect |= np.array([type(cell) is str and _may_be_no_data(cell) for cell in column.tolist()])
        for line in self._header_rows:  # The header may come again on each page.
            headed = [index for index in self._cells if index < len(line) and line[index]]
            if headed:
                suspect |= self._cells[headed[0]] == line[headed[0]]
        return list(np.flatnonzero(suspect).tolist())

    def _label_columns(self) -> Cells:
        """Return the columns in which a word such as 合計 would stand: the leftmost, the ID and the name."""
        first = min(self._cells, default=0)
        columns = {}
        if first > 0:
            columns = column_cells(self._rows, list(range(min(first, 3))))
        for index in (first, *self._labels):
            if index in self._cells:
                columns[index] = self._cells[index]
        return columns

    def kind(self, row: int) -> _RowKind:
        line = self._rows[row]
        cells = [cell for cell in line if not _is_empty(cell)]
        if not cells or any(_filled_texts(line) == _filled_texts(other) for other in self._header_rows):
            return "blank"
        if not self._has_any(row, self._cells):
            return "footnote" if any(map(_is_word, cells)) else "blank"
        if self._is_total(row, cells):
            return "total"
        if self._is_sample(row, line):
            return "sample"
        if not isinstance(cells[0], str) or len(self._cells) < 2:
            return "data"
        if any(isinstance(cell, int | float) or re.fullmatch(r"[\d.]+", str(cell)) for cell in cells):
            return "data"
        text = clean(cells[0])
        if _FOOTNOTE.match(text):
            if len(cells) == 1 or text.startswith(("# ", "※")) or _FOOTNOTE_LABEL.fullmatch(text):
                return "footnote"
        elif len(cells) == 1:
            return self._kind_of_lone_cell(row, text)
        return "data"

    def _has_any(self, row: int, indices: Iterable[int]) -> bool:
        """Whether the row holds something in any of these columns."""
        return any(not _is_empty(self._cells[index][row]) for index in indices)

    def _has_no_data_below(self, row: int) -> bool:
        return bool((self._filled_count[row + 1 : row + _NEARBY] < 2).all())

    def _is_sample(self, row: int, line: Sequence[Any]) -> bool:
        """Whether it is a form's row that shows how to fill it in, over the rows that were filled in."""
        labels = (cell for index, cell in enumerate(line) if index == 0 or index in self._labels)
        marked = any(isinstance(cell, str) and _SAMPLE.match(clean(cell)) for cell in labels)
        return marked and row < _MAX_SAMPLES and bool((self._filled_count[row + 1 :] > 1).any())

    def _is_total(self, row: int, cells: list[Any]) -> bool:
        """A building may be called Total, but then its row is as full as the others, and rarely the last."""
        labels = [
            plain(re.sub(r"(?<=.)\(.*\)", "", clean(cell))) for cell in cells[:3] if isinstance(cell, str)
        ]
        if not labels:
            return False
        nearby = self._filled_count[max(0, row - _NEARBY) : row + _NEARBY]
        is_emptier = bool(self._filled_count[row] < nearby.max())
        is_last = row > 0 and self._has_no_data_below(row)
        if is_emptier and any(map(_SURELY_TOTAL.fullmatch, labels)):
            return True
        if _SURELY_TOTAL.fullmatch(labels[0]):
            return is_last or bool(self._money and re.search("[合小総]計", labels[0]))
        if _MAYBE_TOTAL.fullmatch(labels[0]):
            return is_emptier or is_last
        if not self._money or len(cells) < 2:
            return False
        lacks_traits = self._has_traits.any() and not self._has_any(row, self._traits)
        return bool(lacks_traits) and any(map(_ENDS_IN_TOTAL.fullmatch, labels))

    def _kind_of_lone_cell(self, row: int, text: str) -> _RowKind:
        """Classify a row with one cell of text. A name alone may be a building whose data are missing."""
        counts = self._filled_count
        addresses = [column.index for column in self._header.columns if column.field.key == "address"]
        # An address alone is a site, unless it stands where a heading would and reads like one.
        may_head = addresses[:1] == [min(self._cells)] and len(self._cells) > 2 and _HEADING.fullmatch(text)
        if self._has_any(row, addresses) and not may_head:
            return "data"
        if self._has_no_data_below(row):
            follows_blank_row = not _filled_values(self._rows[row - 1])
            reads_like_note = len(text) > 25 or "円" in text or text.endswith("。")
            if row > 0 and counts.max() > 1 and (follows_blank_row or reads_like_note):
                return "note"
            return "data"
        leads_data = counts[row + 1 : row + 3].max(initial=0) > 1
        # A table in sections begins with such a row, and has more, each with full rows under it.
        lone_rows = np.flatnonzero(counts == 1)
        has_sections = len(lone_rows) > 1 and counts[: lone_rows[0]].sum() == 0 and counts.max() > 3
        if leads_data and (_HEADING.fullmatch(text) or has_sections):
            return "heading"
        return "data"

    def totals_by_sum(self, kinds: dict[int, _RowKind], suspects: list[int]) -> list[int]:
        """Return the rows whose money is the sum of the rows next to them.

        Only the rows that have no traits, or a name such as 本社全体, are tried. `kinds` holds the rows
        already known not to be data.
        """
        named = [row for row in suspects if self._is_named_as_total(row)]
        candidates = sorted({*np.flatnonzero(~self._has_traits).tolist(), *named} - kinds.keys())
        if not self._money or not self._has_traits.any() or not 0 < len(candidates) <= _MAX_SUMMED:
            return []
        amounts = self._amounts()
        is_data = self._has_traits.copy()
        is_data[[*kinds, *candidates]] = False
        # The money and the number of the rows of data above each row, and last of all of them.
        running_sums = np.cumsum(np.nan_to_num(amounts) * is_data[:, None], axis=0)
        money_above = np.vstack([np.zeros(len(self._money)), running_sums])
        rows_above = np.cumsum(np.append(0, is_data))
        # A total covers the rows from itself to one of these edges, above or below it.
        edges = [0, *sorted({*candidates, *kinds}), len(self._rows)]
        totals = []
        for row in candidates:
            given = ~np.isnan(amounts[row])
            sums = np.abs(money_above[edges] - money_above[row])[:, given]
            matches = np.isclose(sums, amounts[row, given], rtol=2e-3).all(axis=1)
            if self._has_any(row, self._labels):
                # A named row that equals just one other may be a like building whose data are missing.
                matches &= np.abs(rows_above[edges] - rows_above[row]) > 1
            if amounts[row, given].any() and matches.any():
                totals.append(row)
        return totals

    def _is_named_as_total(self, row: int) -> bool:
        return any(_NAMED_AS_TOTAL.search(plain(str(self._cells[index][row]))) for index in self._labels)

    def _amounts(self) -> Floats:
        """Return the sums of money, shape (rows, columns of money), with NaN where there is none."""
        amounts = np.full((len(self._rows), len(self._money)), np.nan)
        for position, column in enumerate(self._money):
            for row, cell in enumerate(self._cells[column.index].tolist()):
                with suppress(CellError):
                    amounts[row, position] = parse_value(column.field, cell)
        return amounts


def _check_widths(grid: Grid, header: Header, offsets: Ints, findings: Findings) -> None:
    """Report the rows of a text file that have too many or too few cells.

    An unquoted "1,200" shifts every later cell, which no check of single cells can be sure to notice.
    """
    width = max(len(row) for row in grid.rows[header.row : header.body])
    needed = max((column.index for column in header.columns), default=0) + 1
    uneven = offsets[row_widths(grid.rows)[offsets] != width].tolist()
    for offset in uneven:
        row = grid.rows[offset]
        has_split_number = len(uneven) < len(offsets) and any(
            re.fullmatch(r"\d{1,3},\d{3}(?:\.\d*)?", f"{left},{right}")
            for left, right in itertools.pairwise(row)
        )
        if len(row) > width and (has_split_number or _filled_values(row[width:])):
            findings.error(_LONG_ROW.format(found=len(row), expected=width), grid.place(offset))
    short = [offset for offset in uneven if len(grid.rows[offset]) < needed]
    if short:
        message = _SHORT_ROW.format(found=len(grid.rows[short[0]]), expected=width, n=len(short))
        findings.warn(message, grid.place(short[0]))
