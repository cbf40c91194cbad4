"""Which of the user's sheets a workbook of results refills, replaces or adds."""

from __future__ import annotations

import itertools
from collections.abc import Collection, Iterable, Mapping, Sequence
from pathlib import Path

from eqres_xl.jobs import all_jobs
from eqres_xl.reports.xlsx.figures import DATA_TITLE
from eqres_xl.spec import places, workbooks
from eqres_xl.spec.fields import TableSpec
from eqres_xl.spec.text import Lang, Text
from eqres_xl.tables.spelling import plain, plain_titles

from ..protocol import REPLIES_MAKER, Step
from .open_workbook import ONLINE, Press

_MAX_NAME = 31
_RESULTS = Text(" (results)", "（結果）")


def place_sheets(press: Press, path: Path, maker: str) -> list[Step]:
    """Return the steps that bring in this workbook's sheets, in place of those that `maker` made before.

    A table's sheet is refilled and not replaced, so that the user's formulas still refer to it.
    """
    if not press.takes_sheets:
        return [("new", str(path))]
    is_visible = _sheets(path)
    titles = [title for title in is_visible if title not in places.REPLIES.title]
    earlier = [name for name, made_by in press.makers.items() if made_by == maker]
    others = set(press.makers) - set(earlier)
    names = _free_names(titles, others, maker, press.lang)  # in the user's workbook, by title in ours
    # The first sheet holds the charts, which stay bound to their data only if both are copied together.
    refilled = [names[title] for title in titles[1:] if title not in DATA_TITLE and names[title] in earlier]
    added = {title: name for title, name in names.items() if name not in refilled}
    first = names[titles[0]]

    steps: list[Step] = [("open", str(path))]
    steps += [("rename", title, name) for title, name in names.items() if name != title]
    steps += [("refill", name) for name in refilled]
    steps += [("delete", name) for name in earlier if name not in refilled]
    steps += [("add", name, maker) for name in added.values()]
    for title in is_visible:
        if title in places.REPLIES.title:
            steps += _keep_replies(title, press)
    steps.append(("copy",))
    steps += [("hide", name) for title, name in added.items() if not is_visible[title]]
    if refilled:
        steps.append(("move", first, refilled[0]))
    steps.append(("select", first, 1, 1))
    return steps


def add_own_sheet(path: Path) -> list[Step]:
    """The steps that bring in this workbook's one sheet, unmarked, so that no button writes to it again."""
    (title,) = _sheets(path)
    return [("open", str(path)), ("add", title, ""), ("copy",), ("select", title, 1, 1)]


def sheet_of(spec: TableSpec, sheets: Iterable[str]) -> str | None:
    """The sheet that the reader takes for this table."""
    titles = plain_titles(spec)
    return next((name for name in sheets if plain(name) in titles), None)


def _keep_replies(title: str, press: Press) -> list[Step]:
    """Return the steps for the sheet of online replies.

    Only an online run refills it, since any other run has only the replies that it read there.
    """
    name = sheet_of(places.REPLIES, press.makers)
    if name is None:
        return [("add", title, REPLIES_MAKER)]
    if ONLINE in press.agreed and press.makers[name] == REPLIES_MAKER:
        return [("rename", title, name), ("refill", name)]
    return []


def _sheets(path: Path) -> dict[str, bool]:
    """Whether each sheet is visible, by its title."""
    from python_calamine import CalamineWorkbook, SheetVisibleEnum

    with CalamineWorkbook.from_path(path) as workbook:
        return {sheet.name: sheet.visible == SheetVisibleEnum.Visible for sheet in workbook.sheets_metadata}


def _free_names(titles: Sequence[str], others: Collection[str], maker: str, lang: Lang) -> Mapping[str, str]:
    """Return a sheet name for each title that is not among `others`.

    No result takes the name of an input table either, or the command would read it as one.
    """
    inputs = _input_titles()
    taken = inputs | set(map(plain, others))
    names: dict[str, str] = {}
    for title in titles:
        label = f" ({maker.replace('.', ' ')})"
        if plain(title) in inputs:
            label = _RESULTS(lang)
        suffixes = itertools.chain(["", label], (f" ({number})" for number in itertools.count(2)))
        candidates = (title[: _MAX_NAME - len(suffix)].rstrip("' ") + suffix for suffix in suffixes)
        siblings = {plain(other) for other in titles if other != title}
        names[title] = next(name for name in candidates if plain(name) not in taken | siblings)
        taken.add(plain(names[title]))
    return names


def _input_titles() -> set[str]:
    """Return the plain spelling of every sheet name that any job reads as input."""
    titles = plain_titles(workbooks.SETTINGS) | plain_titles(workbooks.CONSTANTS)
    for job in all_jobs().values():
        for item in job.inputs:
            if item.table:
                titles |= plain_titles(item.table)
    return titles
