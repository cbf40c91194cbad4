"""The filled columns that the header gives no field, which later steps of the reader may still use."""

from __future__ import annotations

import re
from collections.abc import Iterable
from dataclasses import replace
from typing import Any, Literal

from numpy.typing import NDArray

from eqres_xl.spec import units
from eqres_xl.spec.text import Text
from eqres_xl.tables.headers import Header, texts
from eqres_xl.tables.names import BRACKETS, NUMBER, Column, Role, is_unit
from eqres_xl.tables.notes import FOREIGN, PERIOD_LABEL, Note, money_units, periods
from eqres_xl.tables.numbers import is_money
from eqres_xl.tables.packed import Cells, column_cells, filled_cells, row_widths
from eqres_xl.tables.spelling import clean, plain
from eqres_xl.tables.table import Table

_SAMPLE = 200  # cells by which a column is judged
_BATCH = 40  # columns taken at a time, since those of a wide sheet are mostly empty
MAX_NOTES = 6


_UNIT_NOTE = re.compile(r"[(※*注]|単位|金額は|units?\b", re.IGNORECASE)
_WHOLE_DEGREES = re.compile(r"(?:北緯|東経|[-NE])? ?\d*[度°]?")
_UNITS_BY_ROW = Text(
    "This column gives the rows different units of money, or another currency. Write all sums in yen, with "
    "one unit in the headers or with the unit in each cell, such as 8億円.",
    "この列では、行によって金額の単位が異なるか、円以外の通貨になっています。"
    "円に換算し、単位を見出しでそろえるか、8億円 のように各セルに単位を書いてください。",
)
_GIVES_PERIOD = Text("The period of the probabilities", "超過確率の対象年数")
_GIVES_UNIT = Text("The unit of money", "金額の単位")


class Leftovers:
    """The filled columns that the header gives no field."""

    def __init__(self, table: Table, header: Header) -> None:
        self.header, self._table = header, table
        self.uses: dict[int, Text] = {}  # by index, what each column that was of some use gave
        self.reported: set[int] = set()  # the columns that have had a warning of their own
        self.cells: Cells = {}
        self.samples: dict[int, list[str]] = {}  # by index, the first filled cells of each column
        self._collect_cells()
        for index in self.cells:
            if self._take_unit(index):
                self.mark_used([index], _GIVES_UNIT)
        if len(table):
            table.notes += self._notes_in_header()
        for index in self.cells.keys() - {*self.uses, *header.named}:
            table.notes += self._unit_notes(index) + self._period_notes(index)

    def _collect_cells(self) -> None:
        table = self._table
        rows = table.grid.rows
        used = {column.index for column in self.header.columns}
        width = row_widths(rows)[table.rows].max(initial=0)
        rest = [index for index in range(width) if index not in used]
        for start in range(0, len(rest), _BATCH):
            for index, column in column_cells(rows, rest[start : start + _BATCH]).items():
                cells = column[table.rows]
                first_filled = cells[filled_cells(cells)][:_SAMPLE]
                sample = [text for text in texts(first_filled.tolist()) if text]
                if sample:
                    self.cells[index] = cells
                    self.samples[index] = sample

    def _notes_in_header(self) -> list[Note]:
        """Find the notes that stand in the header's own row, over no data."""
        header = self.header
        filled = {*self.cells, *(column.index for column in header.columns)}
        notes = []
        for index in range(len(header.paths)):
            text = header.text(index)
            if index not in filled and (_UNIT_NOTE.match(text) or is_unit(text) or self._states_period(text)):
                notes.append(Note(text, self._table.grid.place(header.row, index), "above"))
        return notes

    def _states_period(self, text: str) -> bool:
        """Whether the text gives the period of this table's probabilities."""
        return "probability" in self.header.keys and bool(periods(text))

    def _period_notes(self, index: int) -> list[Note]:
        """A column headed 期間 is as good as a note, and so is a remark beside the rows."""
        if "probability" not in self.header.keys:
            return []
        header = self.header.text(index)
        label = ""
        if re.fullmatch(PERIOD_LABEL, BRACKETS.sub("", header).casefold().strip()):
            label = header
        place = self._table.grid.place(self.header.row, index, header)
        stated = dict.fromkeys(f"{label} {text}".strip() for text in self.samples[index])
        notes = [Note(text, place, "among") for text in stated if periods(text)]
        if notes and label:
            self.mark_used([index], _GIVES_PERIOD)
        return notes

    def _money_columns(self) -> list[int]:
        return [column.index for column in self.header.columns if is_money(column.field)]

    def _unit_notes(self, index: int) -> list[Note]:
        """Find units written beside the rows. In a column of remarks, one may be for its own row alone."""
        if not self._money_columns():
            return []
        table = self._table
        header = self.header.text(index)
        cells = self.cells[index].tolist()
        rows = {cell: row for row, cell in enumerate(cells) if type(cell) is str and "単位" in cell}
        where: Literal["among", "below"] = "among" if header and len(table) > 1 else "below"
        notes = []
        for cell, row in rows.items():
            note = Note(clean(cell), table.grid.place(int(table.rows[row]), index, header), where)
            if any(unit.plainly for unit in money_units(note)):
                notes.append(note)
        return notes[:MAX_NOTES]

    def _take_unit(self, index: int) -> bool:
        """Make a note of a column headed 単位, if all its rows agree. Return whether it holds units."""
        money = self._money_columns()
        if not money or index in self.header.named:
            return False
        table = self._table
        name = plain(self.header.text(index))
        holds_units = all(plain(text) in units.MONEY.spellings for text in self.samples[index])
        unheaded = holds_units and not name and index - 1 in money
        if not unheaded and not re.search(r"単位$|^units?$|通貨|currency", name):
            return False
        stated = {plain(str(cell)) for cell in self.cells[index].tolist() if cell}
        place = table.grid.place(self.header.row, index, self.header.text(index))
        sizes = {units.MONEY.spellings.get(unit) for unit in stated} - {None}
        if len(sizes) > 1 or any(map(FOREIGN.search, stated)):
            table.findings.error(_UNITS_BY_ROW, place)
        elif stated <= units.MONEY.spellings.keys() and (unheaded or re.search(r"単位|unit", name)):
            table.notes.append(Note(f"単位:{min(stated)}", place, "above"))
        else:
            return False
        return True

    def adopt_minutes_and_seconds(self, used: Cells) -> None:
        """Numbers with no header, after whole degrees, are the minutes and seconds under a merged cell."""
        roles: tuple[Role, ...] = ("minutes", "seconds")
        for column in self.header.columns:
            if column.field.unit is not units.DEGREES or column.role != "whole":
                continue
            degrees = texts(used[column.index][:_SAMPLE].tolist())
            if not any(degrees) or not all(map(_WHOLE_DEGREES.fullmatch, degrees)):
                continue
            for index, role in enumerate(roles, column.index + 1):
                if self.header.text(index) or not self.is_numeric(index):
                    break
                part = replace(column, index=index, text="", notes=(), role=role)
                self.adopt(part, self.cells[index], used)

    def mark_used(self, indices: Iterable[int], remark: Text) -> None:
        """Record that these columns were of use, with a remark that says for what."""
        self.uses.update(dict.fromkeys(indices, remark))

    def adopt(self, column: Column, cells: NDArray[Any], used: Cells) -> None:
        """Make it a column of the header, with these cells. `used` holds those of the header's columns."""
        columns = sorted([*self.header.columns, column], key=lambda column: column.index)
        self.header = replace(self.header, columns=columns)
        self.cells.pop(column.index, None)
        used[column.index] = cells

    def release(self, index: int, used: Cells) -> None:
        """Make a leftover of one of the header's columns. This is the reverse of `adopt`."""
        columns = [column for column in self.header.columns if column.index != index]
        strays = {other: stray for other, stray in self.header.strays.items() if other != index}
        self.header = replace(self.header, columns=columns, strays=strays)
        if index in used:
            self.cells[index] = used.pop(index)
            self.samples[index] = list(filter(None, texts(self.cells[index][:_SAMPLE].tolist())))

    def set_aside(self, index: int, used: Cells) -> None:
        """Release a column that has had a warning of its own."""
        self.release(index, used)
        self.reported.add(index)

    def is_numeric(self, index: int) -> bool:
        """Whether any of the column's first cells is a number, with or without a unit after it."""
        return any(
            NUMBER.fullmatch(text.rstrip("百千万億円分秒'\"′’”")) for text in self.samples.get(index, ())
        )

    def letters(self, index: int) -> str:
        return self._table.grid.letters(index)
