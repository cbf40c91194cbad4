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
    """The finished chart. Every writer of workbooks passes its charts through here."""

    def filled(found: re.Match[str]) -> str:
        sheet, (left, top, right, bottom) = range_to_tuple(unescape(found[2]))
        places = ((row, column) for row in range(top, bottom + 1) for column in range(left, right + 1))
        return found[0] + _cache(found[1], [value_at(sheet.replace("''", "'"), *place) for place in places])

    return _without_automatic_title(_BARE_REFERENCE.sub(filled, chart.decode())).encode()


def _without_automatic_title(chart: str) -> str:
    """Office gives an untitled chart of one series that series' name. openpyxl cannot write the refusal."""
    return re.sub(r"<chart>(?!<title|<autoTitleDeleted)", '<chart><autoTitleDeleted val="1"/>', chart)


def _cache(kind: str, values: Sequence[Any]) -> str:
    if kind == "num":
        texts = [f"{value:.7g}" if isinstance(value, int | float) else None for value in values]
    else:
        texts = [None if value is None else escape(str(value), quote=False) for value in values]
    points = "".join(f'<pt idx="{index}"><v>{text}</v></pt>' for index, text in enumerate(texts) if text)
    code = "<formatCode>General</formatCode>" if kind == "num" else ""
    return f'<{kind}Cache>{code}<ptCount val="{len(values)}"/>{points}</{kind}Cache>'
