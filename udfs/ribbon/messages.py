"""What a button says in a message box, which has room for some thirty lines and no scroll bar."""

from __future__ import annotations

from collections.abc import Sequence

from eqres_xl.spec.errors import InputError
from eqres_xl.spec.report import Report
from eqres_xl.spec.text import Text, join

from ..protocol import Step
from .open_workbook import Press

MAX_WARNINGS = 8

_WARNINGS = Text("Points to check:", "確認していただきたい点:")
_MORE = Text("... and {n:,} more.", "ほか {n:,} 件。")


def paragraphs(texts: Sequence[Text], press: Press) -> str:
    return "\n\n".join(localised(text, press) for text in texts)


def localised(text: Text, press: Press) -> str:
    """Return the text in the user's language, without the name of the workbook that is on screen."""
    words = text(press.lang)
    if not press.file:
        return words
    name_and_comma = join([press.file, "…"])(press.lang).removesuffix("…")
    return words.replace(name_and_comma, "")


def report_warnings(report: Report) -> list[Text]:
    from eqres_xl.reports.summary import all_warnings

    return [*report.alerts, *all_warnings(report)]


def warning_paragraphs(warnings: Sequence[Text]) -> list[Text]:
    """Return a heading, the first warnings and a count of the rest, or nothing if there are none."""
    if not warnings:
        return []
    lines = [_WARNINGS, *warnings[:MAX_WARNINGS]]
    if len(warnings) > MAX_WARNINGS:
        lines.append(_MORE.format(n=len(warnings) - MAX_WARNINGS))
    return lines


def select_first_error(error: InputError, press: Press) -> list[Step]:
    """Return the step that selects the first bad cell, if any is in the open workbook."""
    for problem in error.problems:
        place = problem.place
        if place.file == press.file and place.sheet in press.makers:
            return [("select", place.sheet, place.row or 1, place.column or 1)]
    return []
