"""A table on a printed page: its columns fitted to the page, and its rows."""

from __future__ import annotations

import math
from collections.abc import Iterator

import numpy as np

from eqres_xl.reports import summary
from eqres_xl.reports.display import display_column, display_texts, is_numeric, number_format, unit_label
from eqres_xl.reports.lines import heading_width, text_width
from eqres_xl.reports.xlsx.page_grid import CHARACTERS, Piece, Row, Side, Span, row_of, spans
from eqres_xl.reports.xlsx.tables import LONG_TEXT, MARGIN, header_text
from eqres_xl.spec.fields import Field
from eqres_xl.spec.pages import Listing
from eqres_xl.spec.report import Column, ResultTable
from eqres_xl.spec.text import Lang

_TYPE = 0.92  # the width of a listed character, in the sheet's characters
_CLOSER = 1.1  # points, than lines of text
_MOST_SPARE = 3  # columns of the grid; more would part a figure from its heading
_NEARLY_FULL = 0.7  # a table that takes more of the page's width takes it all
_SHORT_LABEL = {"en": 8, "ja": 14}  # such a heading stays on one line
_STARS = {"": "_*_*", "notable": '"*"_*', "severe": '"**"'}  # in a number format, each as wide as two stars
_WIDEST_TEXT = 48
_NARROW_TEXTS = (16, 10)  # characters: no column goes below one width until all have come down to it
_MOST_WITH_UNITS = 3  # records side by side; with more, a unit joins its label


def natural_columns(table: ResultTable, lang: Lang) -> list[int]:
    """Return how many columns of the grid each of the table's needs, with only its heading wrapped."""
    return [_columns_for(field, column, lang) for field, column in table.columns.items()]


def _columns_for(field: Field, column: Column, lang: Lang) -> int:
    body = min(_WIDEST_TEXT, max(map(text_width, display_texts(field, column, lang)), default=0))
    if field.kind == "ratio":
        body += 1  # a percent sign is as wide as two digits
    label, *unit_lines = header_text(field, lang).split("\n")
    heading = text_width(label)
    if heading > _SHORT_LABEL[lang]:
        heading = heading_width(label) + 1
    measure_unit = heading_width if lang == "en" else text_width  # only an English unit may wrap
    for line in unit_lines:
        heading = max(heading, measure_unit(line))
    return math.ceil(max(body * _TYPE + 2.2, heading * _TYPE + 1.2) / CHARACTERS)


def _fitted(table: ResultTable, columns: int, lang: Lang) -> list[Span]:
    """Share a page of this many grid columns among the table's columns.

    Where the page is too narrow, text wraps. Numbers never lose room: they would show as ###.
    """
    needs = natural_columns(table, lang)
    text_widths = {}  # of each cell, by the index of a column that may wrap
    for index, (field, column) in enumerate(table.columns.items()):
        if not is_numeric(field) and not field.choices:
            text_widths[index] = [text_width(text) * _TYPE + 1 for text in display_texts(field, column, lang)]

    def crowding(index: int) -> float:
        """Return the lines that a cell would fill if its column were narrower. Long cells count more."""
        root_mean_square = float(np.sqrt(np.mean(np.square(text_widths[index] or [0]))))
        return root_mean_square / (needs[index] - 1)

    for narrowest in _NARROW_TEXTS:
        while sum(needs) > columns:
            wide = [index for index in text_widths if needs[index] * CHARACTERS > narrowest]
            if not wide:
                break
            needs[min(wide, key=crowding)] -= 1

    spare = min(_MOST_SPARE, max(0, columns - sum(needs)) // len(needs))
    needs = [need + spare for need in needs]
    if sum(needs) <= columns * _NEARLY_FULL:
        return spans(needs, sum(needs))
    if text_widths:
        widest = max(text_widths, key=lambda index: needs[index])
        needs[widest] += max(0, columns - sum(needs))
    return spans(needs, columns)


def listing_rows(listing: Listing, columns: int, lang: Lang) -> tuple[list[Row], list[Row]]:
    """Return the rows that head the table on every page, and the rest."""
    table = listing.table
    if summary.as_records(table):
        rows = list(_records(table, columns, lang))
        if summary.has_names(table):
            return rows[:1], rows[1:]
        return [], rows
    headings, cells = [], []
    for span, field in zip(_fitted(table, columns, lang), table.columns, strict=True):
        headings.append(Piece(span, header_text(field, lang), "listed header"))
        cells.append(_column_pieces(listing, field, span, lang))
    body = []
    for pieces in zip(*cells, strict=True):
        row = row_of(pieces, lang)
        body.append(row._replace(height=row.height - _CLOSER))
    return [row_of(headings, lang)], body


def _column_pieces(listing: Listing, field: Field, span: Span, lang: Lang) -> list[Piece]:
    """Return the cells of one column, from the top down."""
    column = listing.table.columns[field]
    stresses = listing.stress.get(field.key) or [""] * len(column)
    is_starred = listing.starred and any(stresses)
    code = number_format(field, column, lang)
    side: Side = "left"
    ending = ""  # of the number format
    if is_numeric(field):
        side = "right"
        ending = MARGIN
    elif field.choices:
        side = "center"
    pieces = []
    for value, stress in zip(display_column(field, column, lang), stresses, strict=True):
        if is_starred:
            ending = _STARS[stress] + "_ "
        pieces.append(Piece(span, value, stress or "listed", code + ending, side))
    if listing.ends_in_total:
        pieces[-1] = pieces[-1]._replace(style="listed total")
    return pieces


def _records(table: ResultTable, columns: int, lang: Lang) -> Iterator[Row]:
    """Yield the table on its side: a row for each field, with its label, its values and its unit."""
    label_span, value_spans, unit_span = _record_spans(len(table), columns)
    items = list(table.columns.items())
    if summary.has_names(table):
        field, column = items.pop(0)
        pieces = [Piece(label_span, field.label(lang), "listed header")]
        for span, name in zip(value_spans, display_column(field, column, lang), strict=True):
            pieces.append(Piece(span, name, "listed header"))
        if unit_span:
            pieces.append(Piece(unit_span, None, "listed header"))
        yield row_of(pieces, lang)
    for field, column in items:
        label = field.label if unit_span else field.heading
        pieces = [Piece(label_span, label(lang), "listed label", side="left")]
        code = number_format(field, column, lang) + MARGIN
        for span, value in zip(value_spans, display_column(field, column, lang), strict=True):
            if not isinstance(value, str):
                pieces.append(Piece(span, value, "listed", code, "right"))
            elif text_width(value) > LONG_TEXT:
                pieces.append(Piece(span, value, "listed", side="left"))
            else:
                pieces.append(Piece(span, value, "listed", "@" + MARGIN, "right"))
        if unit_span:
            pieces.append(Piece(unit_span, unit_label(field)(lang) or None, "hint"))
        yield row_of(pieces, lang)


def _record_spans(count: int, columns: int) -> tuple[Span, list[Span], Span | None]:
    """Return the spans of the labels, of each of `count` records, and of the units if they have room."""
    if count > _MOST_WITH_UNITS:
        label, *values = spans([52] + [20] * count, columns)
        return label, values, None
    weights = [34, 30, 36] if count == 1 else [34] + [20] * count + [18]
    label, *values, unit = spans(weights, columns)
    return label, values, unit
