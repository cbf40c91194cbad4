"""Reading reports back from their files."""

import io
import re

import docx
import pytest
from docx.table import Table
from pypdf import PdfReader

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
    for style, content in blocks:
        yield from (cell for row in content for cell in row) if style == "table" else [content]


def captioned(blocks, words):
    """The rows of the table whose caption holds these words."""
    pairs = zip(blocks, blocks[1:], strict=False)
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
    text = text if isinstance(text, str) else " ".join(text)
    found = NUMBER.findall(text)
    assert len(found) == len(expected), (found, expected)
    for shown, value in zip(found, expected, strict=True):
        digits, scale = shown.rstrip("%").replace(",", ""), 100 if shown.endswith("%") else 1
        step = 10.0 ** -len(digits.partition(".")[2])
        if re.search(rf"under {re.escape(shown)}|{re.escape(shown)}未満", text) and scale * value < float(
            digits
        ):
            continue
        assert float(digits) == pytest.approx(scale * value, abs=0.5001 * step), text
