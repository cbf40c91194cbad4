"""A web page's tables as one grid. Many systems export such a page under the name .xls."""

from __future__ import annotations

import re
from html.parser import HTMLParser

from eqres_xl.spec.errors import InputError, Place, Problem
from eqres_xl.spec.text import Text
from eqres_xl.tables import limits
from eqres_xl.tables.formats import SheetExtras
from eqres_xl.tables.grid import Grid, Span

_HTML = re.compile(r"<(?:!doctype html|html|head|body|meta|table)\b", re.IGNORECASE)
_OTHER_MARKUP = re.compile(r"\s*MIME-Version:|\s*<\?xml.{0,500}?<(?:ss:)?Workbook\b", re.DOTALL)
_HIDDEN = ("head", "script", "style", "title", "xml", "rt", "rp")
_STRIKING = ("s", "strike", "del")
_LINE_BREAKS = ("br", "p", "div", "li", "caption", "h1", "h2", "h3", "h4", "h5", "h6")
_VOID = ("br", "hr", "img", "input", "col", "meta", "link", "wbr")
# The open elements that each of these start tags ends.
_ENDED_BY = {"table": (), "tr": ("tr",), "td": ("td", "th"), "th": ("td", "th"), "body": ("head",)}
_MAX_SPAN = 1000
_NO_TABLE = Text(
    "This is a web page (HTML) with no table in it. Open it in Excel and save it as .xlsx.",
    "これは表を含まない Web ページ（HTML）です。Excel で開いて .xlsx として保存し直してください。",
)
_NOT_READ = Text(
    "This is an XML Spreadsheet 2003 or a single-file web page (MHTML), whatever its extension. Open it in "
    "Excel and save it as .xlsx.",
    "このファイルの中身は XML スプレッドシート 2003 または単一ファイル Web ページ（MHTML）です。"
    "Excel で開いて .xlsx として保存し直してください。",
)


def is_markup(text: str) -> bool:
    """Whether the text begins as HTML, MHTML or an XML Spreadsheet 2003 does."""
    start = text[:4096]
    return bool(_OTHER_MARKUP.match(start) or (start.lstrip().startswith("<") and _HTML.search(start)))


def page_cells(text: str, file: str) -> Grid:
    """Return a web page's cells. Text outside the tables gets rows of its own, since it may state a unit."""
    if _OTHER_MARKUP.match(text):
        raise InputError([Problem(_NOT_READ, Place(file))])
    page = _Page(text, file)
    page.feed(text)
    page.close()
    page.end_text()
    if not page.has_table:
        raise InputError([Problem(_NO_TABLE, Place(file))])
    return page.extras.applied_to(page.rows, file)


class _Page(HTMLParser):
    """End tags of cells and rows may be missing, so each ends where the next begins."""

    def __init__(self, text: str, file: str) -> None:
        super().__init__()
        self.rows: list[list[str]] = []
        self._merged: list[Span] = []
        self.extras = SheetExtras(merged=self._merged)
        self.has_table = False
        self._file = file
        self._cell_count = 0
        self._striking_classes = set(re.findall(r"\.([\w-]{1,40})\s*\{[^{}]*line-through", text))
        self._open: list[tuple[str, bool]] = []  # each open element, and whether it strikes through
        self._runs: list[tuple[str, bool]] = []
        self._span: tuple[int, int] | None = None  # the rows and columns of the open cell
        self._covered_to: dict[int, int] = {}  # by column: the last row that a merged cell covers

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        attributes = {name: value or "" for name, value in attrs}
        if tag in _ENDED_BY:
            self.end_text()
            self._close(_ENDED_BY[tag])
        elif tag in _LINE_BREAKS:
            self._break_line()
        if tag == "tr" or (tag in ("td", "th") and not self.rows):
            self.rows.append([])
        if tag in ("td", "th"):
            self.has_table = True
            self._span = _size(attributes.get("rowspan", "")), _size(attributes.get("colspan", ""))
        if tag not in _VOID:
            by_class = not self._striking_classes.isdisjoint(attributes.get("class", "").split())
            by_style = "line-through" in attributes.get("style", "")
            self._open.append((tag, tag in _STRIKING or by_class or by_style))

    def handle_endtag(self, tag: str) -> None:
        if tag in ("table", "tr", "td", "th"):
            self.end_text()
        elif tag in _LINE_BREAKS and tag != "br":
            self._break_line()
        self._close((tag,))

    def handle_data(self, data: str) -> None:
        if not any(tag in _HIDDEN for tag, _ in self._open):
            is_struck = any(strikes for _, strikes in self._open)
            self._runs.append((re.sub(r"[ \t\n]+", " ", data), is_struck))

    def _close(self, tags: tuple[str, ...]) -> None:
        """Close the innermost of these elements within the present table, with all that is open in it."""
        for index in reversed(range(len(self._open))):
            if self._open[index][0] in tags:
                del self._open[index:]
                return
            if self._open[index][0] == "table":
                return

    def _break_line(self) -> None:
        if self._span:
            self._runs.append(("\n", False))
        else:
            self.end_text()

    def end_text(self) -> None:
        """Put the text so far in its cell, or outside a cell in a row of its own."""
        text = "".join(run for run, _ in self._runs).strip(" \n")
        if self._span:
            self._add_cell(text, *self._span)
        elif text.strip():
            self.rows.append([text])
        self._runs, self._span = [], None

    def _add_cell(self, text: str, height: int, width: int) -> None:
        row = len(self.rows) - 1
        cells = self.rows[row]
        before = len(cells)
        while self._covered_to.get(len(cells), -1) >= row:
            cells.append("")
        column = len(cells)
        cells += [text, *[""] * (width - 1)]
        self._cell_count += len(cells) - before
        limits.check_size(limits.CELLS, self._cell_count, limits.MAX_CELLS, Place(self._file))
        self.extras.add_runs((row, column), self._runs)
        if height * width > 1:
            self._merged.append(Span(row, column, row + height - 1, column + width - 1))
            self._covered_to.update(dict.fromkeys(range(column, column + width), row + height - 1))


def _size(attribute: str) -> int:
    """Return the number in a rowspan or colspan attribute."""
    digits = re.match(r"\s*([0-9]{1,9})", attribute)
    if not digits:
        return 1
    return min(max(int(digits[1]), 1), _MAX_SPAN)
