"""Reading reports back from their files."""

import io
import re
from itertools import pairwise

import docx
import pytest
from docx.table import Table
from pypdf import PdfReader

from eqres_xl.reports.document.fonts import ems
from eqres_xl.reports.lines import wrap
from eqres_xl.reports.xlsx.styles import FONT_SIZE

NUMBER = re.compile(r"(?<![A-Za-z\d.])\d+(?:,\d{3})*(?:\.\d+)?%?")


def page_texts(pdf):
    """Without white space, which readers guess at."""
    return ["".join(page.extract_text().split()) for page in PdfReader(io.BytesIO(pdf), strict=True).pages]


def word_blocks(data):
    """Each paragraph as (its style's name, its text), and each table as ("table", its rows of texts)."""
    blocks = []
    for block in docx.Document(io.BytesIO(data)).iter_inner_content():
        if isinstance(block, Table):
            rows = [[_text(cell) for cell in row.tc_lst] for row in block._tbl.tr_lst]
            blocks.append(("table", rows))
        elif text := _text(block._p):
            blocks.append((block.style.name, text))
    return blocks


def _text(element):
    """With the numbers of captions, which python-docx leaves out."""
    return "".join(
        part.text or "" if part.tag.endswith("}t") else "\n" for part in element.xpath(".//w:t|.//w:br")
    )


def word_strings(blocks):
    """The text of each paragraph, and of each cell of each table."""
    for style, content in blocks:
        if style == "table":
            for row in content:
                yield from row
        else:
            yield content


def captioned(blocks, words):
    """The rows of the table whose caption holds these words."""
    pairs = pairwise(blocks)
    return next(
        rows
        for (style, text), (kind, rows) in pairs
        if (style, kind) == ("Caption", "table") and words in text
    )


def sentence(blocks, words):
    """The first paragraph of text that holds these words."""
    return next(text for style, text in blocks if style == "Body Text" and words in text)


def assert_reads(text, expected):
    """The numbers in a text or a row are these, in order, each to the digits that it shows."""
    if not isinstance(text, str):
        text = " ".join(text)
    numbers = NUMBER.findall(text)
    assert len(numbers) == len(expected), (numbers, expected)
    for shown, value in zip(numbers, expected, strict=True):
        digits = shown.rstrip("%").replace(",", "")
        scale = 100 if shown.endswith("%") else 1
        is_bound = re.search(rf"under {re.escape(shown)}|{re.escape(shown)}未満", text)
        if is_bound and scale * value < float(digits):
            continue
        step = 10.0 ** -len(digits.partition(".")[2])
        assert float(digits) == pytest.approx(scale * value, abs=0.5001 * step), text


def clipped_cells(sheet):
    """The merged cells of a report's sheet, whose columns are all alike, that have no room for their text."""
    column = 0.556 * FONT_SIZE * sheet.column_dimensions["A"].width  # a width counts digits
    clipped = []
    for block in sheet.merged_cells.ranges:
        cell = sheet.cell(block.min_row, block.min_col)
        if not isinstance(cell.value, str):
            continue
        size, bold = cell.font.size, bool(cell.font.bold)
        room = column * block.size["columns"] - 4 - 8 * cell.alignment.indent
        lines = wrap(cell.value, room / size, lambda part, bold=bold: ems(part, bold))
        leading = 1.2 if cell.font.name.isascii() and "Gothic" not in cell.font.name else 1.45
        height = sheet.row_dimensions[cell.row].height if cell.alignment.wrap_text else 0
        if len(lines) > 1 and len(lines) * size * leading > height + 1:
            clipped.append(cell.coordinate)
    return clipped
