"""What .xls and .xlsb files hold beyond the values that calamine reads: error cells and styles."""

from __future__ import annotations

import bisect
import itertools
import struct
import zipfile
from collections.abc import Iterator
from typing import NamedTuple

from eqres_xl.tables.formats import BUILT_IN_FORMATS, SheetExtras, Style, format_meaning
from eqres_xl.tables.grid import Position, Span
from eqres_xl.tables.xlsx_parts import linked_paths, read_member

ERRORS = {0: "#NULL!", 7: "#DIV/0!", 15: "#VALUE!", 23: "#REF!", 29: "#NAME?", 36: "#NUM!", 42: "#N/A"}
OTHER_ERROR = "#VALUE!"
_STRUCK = 0x08  # among a font's flags, in both kinds of file

# The kinds of record, from Microsoft's [MS-XLS] and [MS-XLSB].
_BIFF_START, _BIFF_END, _BIFF_SHEET, _BIFF_PASSWORD = 0x0809, 0x000A, 0x0085, 0x002F
_BIFF_FONT, _BIFF_FORMAT, _BIFF_STYLE = 0x0031, 0x041E, 0x00E0
_BIFF_CONSTANT, _BIFF_FORMULA, _BIFF_NUMBERS = 0x0205, 0x0006, 0x00BD
_BIFF_STRINGS, _BIFF_CONTINUED, _BIFF_STRING_CELL = 0x00FC, 0x003C, 0x00FD
_BIFF_CELLS = (_BIFF_CONSTANT, _BIFF_FORMULA, _BIFF_STRING_CELL, 0x0203, 0x027E, 0x0204)  # also numbers
_BIFF8 = b"\x00\x06"  # Excel 97 and later
_XLSB_ROW, _XLSB_CONSTANT, _XLSB_FORMULA, _XLSB_SHEET, _XLSB_MERGED = 0, 3, 11, 156, 176
_XLSB_FONT, _XLSB_FORMAT, _XLSB_STYLE, _XLSB_CELL_STYLES = 43, 44, 47, 617
_XLSB_CELLS = range(2, 12)


class _RichText(NamedTuple):
    start: str  # in the cell's own font
    runs: list[tuple[str, bool]]  # each with whether it is struck through


def xls_extras(data: bytes) -> list[SheetExtras] | None:
    """Return each sheet's extras in the workbook's order, or None for a file that is encrypted or too old."""
    from pyopenvba.cfb import CFB
    from pyopenvba.exceptions import CFBError

    try:
        container = CFB.from_bytes(data)
        name = next(name for name in container.list_streams_at([]) if name.casefold() in ("workbook", "book"))
        stream = container.get_stream_at([], name)
    except (CFBError, IndexError, struct.error, StopIteration):  # all that a broken directory gives
        return None
    records = list(_biff_records(stream, 0))
    by_kind = dict(records)
    if _BIFF_PASSWORD in by_kind or not by_kind.get(_BIFF_START, b"").startswith(_BIFF8):
        return None
    fonts = [bool(_integer(body, 2) & _STRUCK) for kind, body in records if kind == _BIFF_FONT]
    fonts.insert(4, False)  # no font has the number 4
    styles = _xls_styles(records, fonts)
    texts = _xls_rich_texts(records, fonts) if any(fonts) else {}
    starts = [_integer(body, 0, 4) for kind, body in records if kind == _BIFF_SHEET]
    return [_xls_sheet(stream, start, styles, texts) for start in starts]


def _integer(body: bytes, offset: int, size: int = 2) -> int:
    return int.from_bytes(body[offset : offset + size], "little")


def _decoded(characters: bytes, wide: bool) -> str:
    return characters.decode("utf-16-le" if wide else "latin-1", "replace")


def _styles(pairs: list[tuple[int, int]], fonts: list[bool], codes: dict[int, str]) -> dict[int, Style]:
    """Make the styles from the numbers of their fonts and formats. `fonts` is True for a struck font."""
    meanings = {number: format_meaning(code) for number, code in (BUILT_IN_FORMATS | codes).items()}
    return {
        number: Style(meanings.get(code), font < len(fonts) and fonts[font])
        for number, (font, code) in enumerate(pairs)
    }


def _xls_styles(records: list[tuple[int, bytes]], fonts: list[bool]) -> dict[int, Style]:
    codes = {}
    pairs = []
    for kind, body in records:
        if kind == _BIFF_FORMAT:
            codes[_integer(body, 0)] = _decoded(body[5:], wide=bool(_integer(body, 4, 1) & 1))
        elif kind == _BIFF_STYLE:
            pairs.append((_integer(body, 0), _integer(body, 2)))
    return _styles(pairs, fonts, codes)


def _xls_rich_texts(records: list[tuple[int, bytes]], fonts: list[bool]) -> dict[int, _RichText]:
    """Return the shared strings that have several fonts, by their number."""
    table, breaks = _xls_string_table(records)
    texts = {}
    at = 8  # after the two counts
    number = 0
    while at < len(table):
        length = _integer(table, at)
        flags = _integer(table, at + 2, 1)
        at += 3
        run_count = phonetic_size = 0
        if flags & 0x08:
            run_count = _integer(table, at)
            at += 2
        if flags & 0x04:
            phonetic_size = _integer(table, at, 4)
            at += 4
        text, at = _xls_characters(table, at, length, bool(flags & 1), breaks)
        if run_count:
            texts[number] = _rich_text(text, table[at : at + 4 * run_count], fonts)
        at += 4 * run_count + phonetic_size
        number += 1
    return texts


def _xls_string_table(records: list[tuple[int, bytes]]) -> tuple[bytes, list[int]]:
    """Join the records of shared strings. Return their bytes, and the offset at which each record ends."""
    table = bytearray()
    breaks = []
    in_table = False
    for kind, body in records:
        in_table = kind == _BIFF_STRINGS or (in_table and kind == _BIFF_CONTINUED)
        if in_table:
            table += body
            breaks.append(len(table))
    return bytes(table), breaks


def _xls_characters(table: bytes, at: int, length: int, wide: bool, breaks: list[int]) -> tuple[str, int]:
    """Return the text and the offset after it. If it runs on into the next record, that restates `wide`."""
    text = ""
    for end in breaks[bisect.bisect_left(breaks, at) :]:
        character_size = 2 if wide else 1
        count = min(length, (end - at) // character_size)
        stop = at + count * character_size
        text += _decoded(table[at:stop], wide)
        length -= count
        if not length:
            return text, stop
        wide = bool(_integer(table, end, 1) & 1)
        at = end + 1
    return text, len(table)


def _rich_text(text: str, runs: bytes, fonts: list[bool]) -> _RichText:
    """Each run is the offset of its first character and the number of its font."""
    starts = [_integer(runs, offset) for offset in range(0, len(runs), 4)]
    numbers = [_integer(runs, offset + 2) for offset in range(0, len(runs), 4)]
    pieces = [text[start:end] for start, end in itertools.pairwise([0, *starts, len(text)])]
    struck = [number < len(fonts) and fonts[number] for number in numbers]
    return _RichText(pieces[0], list(zip(pieces[1:], struck, strict=True)))


def _add_rich_text(extras: SheetExtras, position: Position, text: _RichText | None) -> None:
    if text:
        extras.add_runs(position, [(text.start, position in extras.struck), *text.runs])


def _xls_sheet(
    stream: bytes, start: int, styles: dict[int, Style], texts: dict[int, _RichText]
) -> SheetExtras:
    extras = SheetExtras()
    for kind, body in _biff_records(stream, start):
        row = _integer(body, 0)
        column = _integer(body, 2)
        if kind in _BIFF_CELLS:
            extras.add_style((row, column), styles.get(_integer(body, 4)))
        elif kind == _BIFF_NUMBERS:  # side by side, in six bytes each
            for step, offset in enumerate(range(4, len(body) - 2, 6)):
                extras.add_style((row, column + step), styles.get(_integer(body, offset)))
        if kind == _BIFF_STRING_CELL:
            _add_rich_text(extras, (row, column), texts.get(_integer(body, 6, 4)))
        elif kind == _BIFF_CONSTANT and body[7:8] == b"\x01":
            extras.set_value((row, column), ERRORS.get(body[6], OTHER_ERROR))
        elif kind == _BIFF_FORMULA and body[6:7] == b"\x02" and body[12:14] == b"\xff\xff":
            extras.set_value((row, column), ERRORS.get(body[8], OTHER_ERROR))
    return extras


def _biff_records(stream: bytes, at: int) -> Iterator[tuple[int, bytes]]:
    """Yield each record's kind and body up to the next end mark. A sheet's cells precede its charts."""
    while at + 4 <= len(stream):
        kind, size = struct.unpack_from("<HH", stream, at)
        if kind == _BIFF_END:
            return
        yield kind, stream[at + 4 : at + 4 + size]
        at += 4 + size


def xlsb_extras(archive: zipfile.ZipFile) -> list[SheetExtras]:
    """Return each sheet's extras, in the workbook's order."""
    paths = linked_paths(archive, "xl/_rels/workbook.bin.rels")
    styles = _xlsb_styles(read_member(archive, "xl/styles.bin"))
    sheets = []
    for kind, body in _xlsb_records(archive.read("xl/workbook.bin")):
        if kind == _XLSB_SHEET:
            path = paths.get(_wide_text(body, 8), "")
            sheets.append(_xlsb_sheet(read_member(archive, path), styles))
    return sheets


def _wide_text(body: bytes, offset: int) -> str:
    start = offset + 4
    return body[start : start + 2 * _integer(body, offset, 4)].decode("utf-16-le", "replace")


def _xlsb_styles(data: bytes) -> dict[int, Style]:
    fonts = []
    codes = {}
    pairs: list[tuple[int, int]] = []
    for kind, body in _xlsb_records(data):
        if kind == _XLSB_FONT:
            fonts.append(bool(_integer(body, 2) & _STRUCK))
        elif kind == _XLSB_FORMAT:
            codes[_integer(body, 0)] = _wide_text(body, 2)
        elif kind == _XLSB_CELL_STYLES:
            pairs.clear()  # those before it are the named styles
        elif kind == _XLSB_STYLE:
            pairs.append((_integer(body, 4), _integer(body, 2)))
    return _styles(pairs, fonts, codes)


def _xlsb_sheet(data: bytes, styles: dict[int, Style]) -> SheetExtras:
    extras = SheetExtras()
    merged = []
    row = 0
    for kind, body in _xlsb_records(data):
        if kind == _XLSB_ROW:
            row = _integer(body, 0, 4)
        elif kind == _XLSB_MERGED:
            top, bottom, left, right = (_integer(body, offset, 4) for offset in (0, 4, 8, 12))
            merged.append(Span(top, left, bottom, right))
        elif kind in _XLSB_CELLS and len(body) > 8:
            position = row, _integer(body, 0, 4)
            extras.add_style(position, styles.get(_integer(body, 4, 3)))
            if kind in (_XLSB_CONSTANT, _XLSB_FORMULA):
                extras.set_value(position, ERRORS.get(body[8], OTHER_ERROR))
    extras.merged = merged
    return extras


def _xlsb_records(data: bytes) -> Iterator[tuple[int, bytes]]:
    """Yield each record's kind and body."""
    at = 0
    while at < len(data):
        kind, at = _xlsb_number(data, at, most_bytes=2)
        size, at = _xlsb_number(data, at, most_bytes=4)
        yield kind, data[at : at + size]
        at += size


def _xlsb_number(data: bytes, at: int, most_bytes: int) -> tuple[int, int]:
    """Return a number and the offset after it. Each byte holds seven bits, and the eighth if more follow."""
    number = 0
    for shift, byte in enumerate(data[at : at + most_bytes]):
        number |= (byte & 0x7F) << (7 * shift)
        at += 1
        if byte < 0x80:
            break
    return number, at
