"""Which rows under a header are data, and not blanks, totals, headings, footnotes or the header again."""

from __future__ import annotations

import itertools
import re
from collections.abc import Sequence
from contextlib import suppress
from typing import Any, Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

from eqres_xl.compute import Floats, Ints
from eqres_xl.spec.errors import Findings, row_ranges
from eqres_xl.spec.fields import TableSpec
from eqres_xl.spec.text import Text, join
from eqres_xl.tables.cells import CellError, is_blank, parse_value
from eqres_xl.tables.grid import Grid
from eqres_xl.tables.headers import Header, texts
from eqres_xl.tables.names import NUMBER, is_unit, resolve
from eqres_xl.tables.notes import Note
from eqres_xl.tables.packed import all_text, column_cells, filled_cells, row_widths
from eqres_xl.tables.scales import is_money
from eqres_xl.tables.spelling import clean, plain, quoted
from eqres_xl.tables.table import Table

_Kind = Literal["data", "blank", "total", "heading", "note", "footnote", "sample", "struck"]

_NEARBY = 50  # rows
_MAX_SAMPLES = 3  # rows
_MAX_QUOTED = 5  # cells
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
_WHOLE = re.compile(r"(?:(?<![設時会統])計|全体|total)$")
_FOOTNOTE = re.compile(
    r"[#※*]|\(?(?:注(?!文)|備考|参考[:)]|出典|出所|資料|以上|以下余白|(?:金額の?)?単位|notes?\b|sources?\b|units?\b)",
    re.I,
)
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
_LEFT_OUT: dict[_Kind, Text] = {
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
    cells: dict[int, NDArray[Any]]  # of those rows, for each column of the header by its index
    notes: list[Note]


def read_body(grid: Grid, header: Header, findings: Findings) -> Body:
    """Separate the rows of data under the header from blanks, totals, samples and notes."""
    rows = grid.rows[header.body :]
    cells = column_cells(rows, [column.index for column in header.columns])
    # A row of totals has a floor area too, and a heading may stand in the column of uses.
    telling = [column.index for column in header.columns if not column.lenient or column.field.naming.combine]
    sorter = _Sorter(grid, header, {index: cells[index] for index in telling} or cells)
    suspects = sorter.suspects()
    kinds: dict[int, _Kind] = {}  # of the rows that are not data
    for row in suspects:
        kind = sorter.kind(row)
        if kind != "data":
            kinds[row] = kind
    kinds |= dict.fromkeys(_struck_rows(grid, header, cells) - kinds.keys(), "struck")
    kinds |= dict.fromkeys(sorter.sums(kinds, suspects), "total")
    keep = np.ones(len(rows), dtype=bool)
    keep[list(kinds)] = False
    offsets = np.flatnonzero(keep) + header.body
    notes = []
    for row, kind in sorted(kinds.items()):
        if kind in ("blank", "total", "sample", "struck"):
            continue
        words = " ".join(text for text in texts(rows[row]) if text)
        among = len(offsets) and offsets[0] < row + header.body < offsets[-1]
        place = grid.place(row + header.body)
        # The rows that get a warning of their own need no second mention.
        notes.append(Note(words, place, "among" if among else "below", used=kind in _LEFT_OUT))
    for kind in _LEFT_OUT:
        _warn_left_out(grid, sorted(row + header.body for row in kinds if kinds[row] == kind), kind, findings)
    _warn_of_struck_cells(grid, header, offsets, findings)
    if grid.separator:
        _check_widths(grid, header, offsets, findings)
    if not keep.all():
        cells = {index: column[keep] for index, column in cells.items()}
    return Body(offsets, cells, notes)


def _struck_rows(grid: Grid, header: Header, cells: dict[int, NDArray[Any]]) -> set[int]:
    """The rows in which most of what would be read is struck through. They count from under the header."""
    rows = set()
    for offset in {offset for offset, _ in grid.struck if header.body <= offset < len(grid.rows)}:
        filled = [index for index, column in cells.items() if not _is_empty(column[offset - header.body])]
        if 2 * sum((offset, index) in grid.struck for index in filled) > len(filled):
            rows.add(offset - header.body)
    return rows


def _warn_of_struck_cells(grid: Grid, header: Header, offsets: Ints, findings: Findings) -> None:
    """Of those in the rows that count, in any column: a struck serial number may be meant for its row."""
    for struck, message in ((grid.struck, _STRUCK_CELL), (grid.corrected, _CORRECTED_CELL)):
        kept = set(offsets.tolist()) if struck else set()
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
    """A row that failed as data may be the header of a second table, whose columns or units are others.

    The fault is the whole table's, since to skip that row would misread all those under it.
    """
    failed = np.flatnonzero(np.any([np.zeros(len(table), dtype=bool), *table.faulty.values()], axis=0))
    for offset in table.rows[failed].tolist():
        if _is_header_row(texts(table.grid.rows[offset]), header, table.spec):
            problems = table.findings.problems
            problems[:] = [problem for problem in problems if problem.place.record is None]
            raise table.findings.fail(_SECOND_HEADER, table.grid.place(offset))


def _is_header_row(cells: list[str], header: Header, spec: TableSpec) -> bool:
    """Whether most of its cells are names or units, or are as the first header has them."""
    names = others = 0
    for column in header.columns:
        text = cells[column.index] if column.index < len(cells) else ""
        path = header.paths[column.index] if column.index < len(header.paths) else ()
        if not text:
            continue
        if text in path or is_unit(text.strip("()[]")):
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


def _filled(row: Sequence[Any]) -> list[Any]:
    return [cell for cell in row if cell is not None and not (isinstance(cell, str) and not cell.strip())]


def _spelt(row: Sequence[Any]) -> dict[int, str]:
    """The filled cells by their index, whatever their width and spaces."""
    return {index: text.replace(" ", "") for index, text in enumerate(texts(row)) if text}


def _is_empty(cell: Any) -> bool:
    return is_blank(cell) or (isinstance(cell, str) and not clean(cell).strip("-=ー"))


def _warn_left_out(grid: Grid, offsets: list[int], kind: _Kind, findings: Findings) -> None:
    def label(offset: int) -> str:
        cells = _filled(grid.rows[offset])
        return quoted(next((c for c in cells if isinstance(c, str) and not c.isdigit()), cells[0]))

    if len(offsets) == 1:
        findings.warn(
            _ONE_LEFT_OUT.format(cell=label(offsets[0]), kind=_LEFT_OUT[kind]), grid.place(offsets[0])
        )
    elif offsets:
        rows = row_ranges(offset + grid.first_row for offset in offsets)
        cells = join([*map(label, offsets[:8]), *(["…"] if offsets[8:] else [])])
        findings.warn(_ALL_LEFT_OUT.format(rows=rows, kind=_LEFT_OUT[kind], cells=cells), grid.place())


class _Sorter:
    """Tells what each row is. Rows count from the first under the header."""

    def __init__(self, grid: Grid, header: Header, cells: dict[int, NDArray[Any]]) -> None:
        self._header, self._cells = header, cells
        self._rows, self._heading = grid.rows[header.body :], grid.rows[header.top : header.body]
        self._money = [column for column in header.columns if is_money(column.field)]
        self._labels = [column.index for column in header.columns if column.field.key in ("id", "name")]
        # The columns that say where and what a thing is, which a row of totals leaves blank.
        others = {*self._labels, *(column.index for column in self._money)}
        self._traits = [index for index in cells if index not in others]
        filled = {index: filled_cells(column) for index, column in cells.items()}
        none = np.zeros(len(self._rows), dtype=np.int64)
        self._count = sum(filled.values(), none)
        self._described = sum((filled[index] for index in self._traits), none) > 0

    def suspects(self) -> list[int]:
        """The few rows that need a closer look."""
        odd = self._count < min(2, len(self._cells)) + (not self._cells)
        odd[:1] = True  # may be a row of units that are all dashes
        first = min(self._cells, default=0)
        leading = column_cells(self._rows, list(range(min(first, 3)))) if first else {}
        named = {index: self._cells[index] for index in (first, *self._labels) if index in self._cells}
        for column in (leading | named).values():
            if _may_be_no_data(all_text(column[filled_cells(column)])):
                odd |= np.array([type(cell) is str and _may_be_no_data(cell) for cell in column.tolist()])
        for line in self._heading:  # which may come again on each page
            for index in [index for index in self._cells if index < len(line) and line[index]][:1]:
                odd |= self._cells[index] == line[index]
        return list(np.flatnonzero(odd | (~self._described & self._described.any())).tolist())

    def kind(self, row: int) -> _Kind:
        whole = self._rows[row]
        cells = [cell for cell in whole if not _is_empty(cell)]
        if not cells or any(_spelt(whole) == _spelt(line) for line in self._heading):
            return "blank"
        if all(_is_empty(column[row]) for column in self._cells.values()):
            has_words = any(isinstance(cell, str) and not cell.isdigit() for cell in cells)
            return "footnote" if has_words else "blank"
        if self._is_total(row, cells):
            return "total"
        if self._is_sample(row, whole):
            return "sample"
        if not isinstance(cells[0], str) or len(self._cells) < 2:
            return "data"
        start = clean(cells[0])
        numeric = any(isinstance(cell, int | float) or re.fullmatch(r"[\d.]+", str(cell)) for cell in cells)
        if _FOOTNOTE.match(start) and not numeric:
            marked = start.startswith(("# ", "※")) or re.fullmatch(
                r"\(?(?:注|\*)\d*\)?|備考|notes?:?|(?:金額の?)?単位:?", start, re.I
            )
            return "footnote" if len(cells) == 1 or marked else "data"
        return self._lone_cell(row, start) if len(cells) == 1 and not numeric else "data"

    def _is_sample(self, row: int, whole: Sequence[Any]) -> bool:
        """The row of a form that shows how to fill it in, over the rows that were filled in."""
        labels = (cell for index, cell in enumerate(whole) if not index or index in self._labels)
        marked = any(isinstance(cell, str) and _SAMPLE.match(clean(cell)) for cell in labels)
        return marked and row < _MAX_SAMPLES and bool((self._count[row + 1 :] > 1).any())

    def _is_total(self, row: int, cells: list[Any]) -> bool:
        """A building may be called Total, but then its row is as full as the others, and rarely the last."""
        labels = [
            plain(re.sub(r"(?<=.)\(.*\)", "", clean(cell))) for cell in cells[:3] if isinstance(cell, str)
        ]
        emptier = self._count[row] < self._count[max(0, row - _NEARBY) : row + _NEARBY].max()
        is_last = row > 0 and (self._count[row + 1 : row + _NEARBY] < 2).all()
        if any(_SURELY_TOTAL.fullmatch(label) for label in labels[: 3 if emptier else 1]):
            return bool(emptier or is_last or (self._money and re.search("[合小総]計", labels[0])))
        if labels and _MAYBE_TOTAL.fullmatch(labels[0]):
            return bool(emptier or is_last)
        bare = self._described.any() and all(_is_empty(self._cells[index][row]) for index in self._traits)
        return bool(bare and self._money and len(cells) > 1 and any(map(_ENDS_IN_TOTAL.fullmatch, labels)))

    def _lone_cell(self, row: int, text: str) -> _Kind:
        """A row with one cell of text. A name alone may also be a building whose data are missing."""
        addresses = [column.index for column in self._header.columns if column.field.key == "address"]
        # An address alone is a site, unless it stands where a heading would and reads like one.
        may_head = addresses[:1] == [min(self._cells)] and len(self._cells) > 2 and _HEADING.fullmatch(text)
        if any(not _is_empty(self._cells[index][row]) for index in addresses) and not may_head:
            return "data"
        if (self._count[row + 1 : row + _NEARBY] < 2).all():
            set_apart = (
                not _filled(self._rows[row - 1]) or len(text) > 25 or "円" in text or text.endswith("。")
            )
            return "note" if set_apart and row and self._count.max() > 1 else "data"
        leads = self._count[row + 1 : row + 3].max(initial=0) > 1
        # Sections: the table begins with such a row, and has more, each with full rows under it.
        lone = np.flatnonzero(self._count == 1)
        sections = len(lone) > 1 and self._count[: lone[0]].sum() == 0 and self._count.max() > 3
        return "heading" if leads and (_HEADING.fullmatch(text) or sections) else "data"

    def sums(self, kinds: dict[int, _Kind], suspects: list[int]) -> list[int]:
        """The rows whose money is the sum of the rows next to them: with nothing else, or named as wholes."""
        wholes = [
            row
            for row in suspects
            if any(_WHOLE.search(plain(str(self._cells[index][row]))) for index in self._labels)
        ]
        bare = sorted({*np.flatnonzero(~self._described).tolist(), *wholes} - kinds.keys())
        if not self._money or not self._described.any() or not 0 < len(bare) <= _MAX_SUMMED:
            return []
        amounts = self._amounts()
        summed = self._described.copy()
        summed[[*kinds, *bare]] = False
        running = np.vstack(
            [np.zeros(len(self._money)), np.cumsum(np.nan_to_num(amounts) * summed[:, None], 0)]
        )
        edges = [0, *sorted({*bare, *kinds}), len(self._rows)]
        totals = []
        for row in bare:
            given = ~np.isnan(amounts[row])
            spans = np.abs(running[edges] - running[row])[:, given]
            # A named row that equals just one other may be a like building whose data are missing.
            several = np.abs(np.cumsum(np.append(0, summed))[edges] - summed[:row].sum()) > 1
            labelled = any(not _is_empty(self._cells[index][row]) for index in self._labels)
            equal = np.isclose(spans, amounts[row, given], rtol=2e-3).all(axis=1)
            totals += (
                [row] if amounts[row, given].any() and (equal & (several | (not labelled))).any() else []
            )
        return totals

    def _amounts(self) -> Floats:
        amounts = np.full((len(self._rows), len(self._money)), np.nan)
        for position, column in enumerate(self._money):
            for row, cell in enumerate(self._cells[column.index].tolist()):
                with suppress(CellError):
                    amounts[row, position] = parse_value(column.field, cell)
        return amounts


def _check_widths(grid: Grid, header: Header, offsets: Ints, findings: Findings) -> None:
    """An unquoted "1,200" shifts every later cell, which no check of single cells can be sure to notice."""
    width = max(len(row) for row in grid.rows[header.row : header.body])
    needed = max((column.index for column in header.columns), default=0) + 1
    odd = offsets[row_widths(grid.rows)[offsets] != width].tolist()
    for offset in odd:
        row = grid.rows[offset]
        split = len(odd) < len(offsets) and any(
            re.fullmatch(r"\d{1,3},\d{3}(?:\.\d*)?", f"{left},{right}")
            for left, right in itertools.pairwise(row)
        )
        if len(row) > width and (split or _filled(row[width:])):
            findings.error(_LONG_ROW.format(found=len(row), expected=width), grid.place(offset))
    short = [offset for offset in odd if len(grid.rows[offset]) < needed]
    if short:
        message = _SHORT_ROW.format(found=len(grid.rows[short[0]]), expected=width, n=len(short))
        findings.warn(message, grid.place(short[0]))
