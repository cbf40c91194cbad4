"""Storing a chart's points in the chart itself, for viewers that do not look them up in the cells."""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from html import escape, unescape
from typing import Any

from openpyxl.utils.cell import range_to_tuple

# The value at (sheet, row, column), counted from 1.
Lookup = Callable[[str, int, int], Any]

CHART_FOLDER = "xl/charts/chart"
_BARE_REFERENCE = re.compile(r"<(num|str)Ref><f>([^<]+)</f>(?=</)")


def with_points(chart: bytes, value_at: Lookup) -> bytes:
    """Return a chart's XML with its points stored in it. Every writer of workbooks calls this."""

    def with_cache(reference: re.Match[str]) -> str:
        kind, cells = reference.groups()
        sheet, (left, top, right, bottom) = range_to_tuple(unescape(cells))
        sheet = sheet.replace("''", "'")
        values = []
        for row in range(top, bottom + 1):
            for column in range(left, right + 1):
                values.append(value_at(sheet, row, column))
        return reference[0] + _cache(kind, values)

    markup = _BARE_REFERENCE.sub(with_cache, chart.decode())
    return _without_automatic_title(markup).encode()


def _without_automatic_title(chart: str) -> str:
    """Office gives an untitled chart of one series that series' name. openpyxl cannot write the refusal."""
    return re.sub(r"<chart>(?!<title|<autoTitleDeleted)", '<chart><autoTitleDeleted val="1"/>', chart)


def _cache(kind: str, values: Sequence[Any]) -> str:
    """Return the XML that stores these values. `kind` is "num" or "str"."""
    markup = "<formatCode>General</formatCode>" if kind == "num" else ""
    markup += f'<ptCount val="{len(values)}"/>'
    for index, value in enumerate(values):
        text = ""
        if kind == "num" and isinstance(value, int | float):
            text = f"{value:.7g}"
        elif kind == "str" and value is not None:
            text = escape(str(value), quote=False)
        if text:
            markup += f'<pt idx="{index}"><v>{text}</v></pt>'
    return f"<{kind}Cache>{markup}</{kind}Cache>"
