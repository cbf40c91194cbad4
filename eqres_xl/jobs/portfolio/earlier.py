"""Reading the portfolio as it was: an earlier list of buildings, or the workbook of its results."""

from __future__ import annotations

import re
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from eqres_xl.compute import Floats
from eqres_xl.jobs.portfolio import columns as portfolio_columns
from eqres_xl.jobs.portfolio import results as portfolio_results
from eqres_xl.jobs.portfolio.inputs import read_inputs
from eqres_xl.jobs.portfolio.study import Study
from eqres_xl.jobs.portfolio.tables import BUILDINGS_TITLE, SUMMARY_TITLE
from eqres_xl.running.job import Request
from eqres_xl.spec import results, sites
from eqres_xl.spec.buildings import IS_VALUE, STRUCTURE, YEAR
from eqres_xl.spec.constants import Constants
from eqres_xl.spec.errors import Findings, InputError, Place, Problem
from eqres_xl.spec.fields import Field
from eqres_xl.spec.graded_columns import STANDARD
from eqres_xl.spec.reading import Reading
from eqres_xl.spec.standard_columns import AT_MOTION, IN_SCENARIO, ON_RISK_CURVE, USE
from eqres_xl.spec.standard_constants import REPORTED_PERIOD
from eqres_xl.spec.storey_table import STOREY_TABLE
from eqres_xl.spec.text import ForOperator, Text
from eqres_xl.spec.workbooks import RESULTS_KIND
from eqres_xl.tables.grid import Book, Grid
from eqres_xl.tables.reader import Table, has_table, open_book, read_table
from eqres_xl.tables.spelling import plain

# These inputs and options are about the present list alone.
_OF_PRESENT_LIST = ("treatments", "storey_table", "boring", "observed", "scenario", "sheet", "earlier")
# The columns of saved results from which a building can be described again.
_DESCRIBING = (
    sites.ID,
    sites.NAME,
    sites.LAT,
    sites.LON,
    sites.AMPLIFICATION,
    STRUCTURE,
    YEAR,
    IS_VALUE,
    USE,
)
# The range of loss ratios to which a building can be fitted.
_LEAST_RATIO = 1e-4
_MOST_RATIO = 0.99
_ANY_YEAR = 1990  # chooses the shape of the curves of a building that had its own; the fit sets their level
_ONLY_ONE = Text("Give one earlier list at a time.", "前回の物件一覧は1つだけ指定してください。")
_TOO_MANY = Text(
    "Lists of at most {n:,} buildings can be compared.", "比較できる物件一覧は {n:,} 棟までです。"
).format(n=portfolio_columns.MAX_COMPARED)
_NO_RESULTS = Text(
    'These are not a portfolio\'s whole results: "{name}" is missing or has no figure. Give the earlier list '
    "of buildings, or its results as they were saved.",
    "ポートフォリオ評価の計算結果として読めません（「{name}」がないか、数値ではありません）。"
    "前回の建物の表か、保存したままの計算結果のブックを指定してください。",
)
_OTHER_BASIS = Text(
    "These results are for another reference return period or definition of PML. Use the same as then, or "
    "give the earlier list of buildings.",
    "この計算結果は、基準の再現期間または PMLの定義が今回と異なります。"
    "前回と同じにするか、前回の建物の表を指定してください。",
)


class Earlier(NamedTuple):
    """The portfolio as it was. Money is in million yen, and the arrays have shape (earlier buildings,)."""

    study: Study
    pml: float  # the portfolio's, by the present definition
    probable_loss: Floats
    ael: Floats
    motion_pml: Floats  # known only where the definition is `motion`


def read_earlier(request: Request) -> Earlier | None:
    """Read and analyse the earlier list, if one was given. Raises InputError.

    Of its warnings, only those about its cells are kept, and they go to the operator alone.
    """
    sources = request.sources.get(portfolio_columns.EARLIER.key)
    if not sources:
        return None
    if len(sources) > 1:
        raise request.findings.fail(_ONLY_ONE, request.place(portfolio_columns.EARLIER.key))
    earlier_request = _earlier_request(request)
    try:
        book = open_book(sources[0], earlier_request.findings)
        if book.kind == RESULTS_KIND:
            return _from_results(book, earlier_request)
        earlier = _from_list(book, earlier_request)
    except InputError as error:
        # These are not rows of the present list, and so cannot be skipped as its bad rows are.
        problems = [replace(each, place=replace(each.place, record=None)) for each in error.problems]
        raise InputError(problems, error.omitted) from None
    request.findings.warnings += [
        each for each in earlier_request.findings.warnings if isinstance(each, ForOperator)
    ]
    return earlier


def _earlier_request(request: Request) -> Request:
    """Return a request like this one, without what is about the present list, and with fresh findings."""
    options = dict(request.options)
    for key in _OF_PRESENT_LIST:
        if key in options:
            options[key] = None
    if options["correlation"] == "all":
        options["correlation"] = "spatial"
    return replace(
        request,
        sources={key: source for key, source in request.sources.items() if key not in _OF_PRESENT_LIST},
        options=options,
        constants=Constants(request.constants.overrides),
        findings=Findings(reading=Reading(request.findings.reading.meanings)),
    )


def _from_list(book: Book, request: Request) -> Earlier:
    sources = dict(request.sources)
    if book is request.workbook:
        sources["buildings"] = read_table(book, portfolio_columns.EARLIER, request.findings)
    else:
        sources["buildings"] = read_table(book, portfolio_columns.BUILDINGS, request.findings)
        for table in (portfolio_columns.TREATMENTS, STOREY_TABLE):
            if has_table(book, table):
                sources[table.key] = book
    study = _study(replace(request, sources=sources))
    return Earlier(
        study, study.portfolio_pml.value, study.probable_losses, study.expected.ael, study.own_pmls
    )


def _from_results(book: Book, request: Request) -> Earlier:
    """Rebuild the earlier portfolio from its saved results, and take its figures from them."""
    sheet = _sheet(book, BUILDINGS_TITLE)
    period = request.options["reference_period"]
    definition = request.options[portfolio_columns.PML_DEFINITION.key] or ON_RISK_CURVE
    cost = _building_figures(book, sheet, results.TOTAL_COST)
    probable_loss = _building_figures(book, sheet, results.PROBABLE_LOSS)
    ael = _building_figures(book, sheet, results.AEL)
    own_pml = _building_figures(book, sheet, results.PML)
    _check_basis(book, sheet, period, definition)

    columns = _rebuilt_columns(sheet, cost, probable_loss)
    grid = Grid([list(columns), *zip(*columns.values(), strict=True)], book.file)
    rebuilt = replace(
        request,
        sources={
            **request.sources,
            "buildings": read_table(grid, portfolio_columns.BUILDINGS, request.findings),
        },
        constants=Constants({**request.constants.overrides, REPORTED_PERIOD.key: period}),
    )
    if definition == AT_MOTION:
        pml = float(own_pml.sum())
    elif definition == IN_SCENARIO:
        pml = _portfolio_figure(book, portfolio_results.SCENARIO_PML)
    else:
        pml = _portfolio_figure(book, portfolio_results.PROBABLE_LOSS)
    return Earlier(_study(rebuilt), pml, probable_loss, ael, own_pml)


def _rebuilt_columns(sheet: Grid, cost: Floats, probable_loss: Floats) -> dict[str, list[Any]]:
    """Return the columns of a buildings table, by their keys.

    Results lack some of a building's facts, so each is described by the rest and fitted to its own loss.
    """
    count = len(cost)
    columns = {field.key: _column(sheet, field) or [None] * count for field in _DESCRIBING}
    for row, (year, is_value) in enumerate(zip(columns["year"], columns["is_value"], strict=True)):
        if not year and not is_value:
            columns["year"][row] = _ANY_YEAR
    columns["cost_total"] = cost.tolist()
    columns["loss_model"] = [STANDARD] * count
    columns["reported_pml_ratio"] = [None] * count
    for row, ratio in enumerate((probable_loss / cost).tolist()):
        if ratio > _LEAST_RATIO:
            columns["reported_pml_ratio"][row] = min(ratio, _MOST_RATIO)
    columns["reported_pml_definition"] = [ON_RISK_CURVE] * count
    return columns


def _study(request: Request) -> Study:
    table: Table = request.sources["buildings"]
    if len(table) > portfolio_columns.MAX_COMPARED:
        raise request.findings.fail(_TOO_MANY, table.place())
    return Study(request, read_inputs(request))


def _check_basis(book: Book, sheet: Grid, period: float, definition: str) -> None:
    """Raise InputError unless the saved results have this reference return period and definition of PML."""
    # The note under the sheet's title begins with the reference return period.
    stated = re.search(r"\d[\d,.]*", " ".join(str(cell) for cell in sheet.rows[1] if cell))
    differs = stated is not None and stated[0] != f"{period:,.10g}"
    if definition == AT_MOTION:
        label = results.PML_DEFINITION.choice_labels[AT_MOTION]
        differs |= any(cell not in label for cell in _column(sheet, results.PML_DEFINITION))
    if differs:
        raise InputError([Problem(_OTHER_BASIS, Place(book.file))])


def _missing_error(book: Book, name: Text) -> InputError:
    return InputError([Problem(_NO_RESULTS.format(name=name), Place(book.file))])


def _sheet(book: Book, title: Text) -> Grid:
    for grid in book.sheets:
        if grid.sheet in title:
            return grid
    raise _missing_error(book, title)


def _column(sheet: Grid, field: Field) -> list[Any]:
    """Return the cells under the field's heading, in either language, or none if there is no such column."""
    headings = {plain(heading) for heading in field.heading}
    rows = [row for row in sheet.rows if len(row) and row[0] not in (None, "")]
    header_row = next((number for number, row in enumerate(rows) if row[0] in sites.ID.label), None)
    if header_row is None:
        return []
    for index, cell in enumerate(rows[header_row]):
        if plain(str(cell)) in headings:
            return [row[index] if index < len(row) else None for row in rows[header_row + 1 :]]
    return []


def _as_numbers(book: Book, field: Field, cells: list[Any]) -> Floats:
    if not cells or not all(isinstance(cell, int | float) for cell in cells):
        raise _missing_error(book, field.label)
    return np.array(cells, dtype=float)


def _building_figures(book: Book, sheet: Grid, field: Field) -> Floats:
    return _as_numbers(book, field, _column(sheet, field))


def _portfolio_figure(book: Book, field: Field) -> float:
    cells = [row[1] for row in _sheet(book, SUMMARY_TITLE).rows if len(row) > 1 and row[0] in field.label]
    return float(_as_numbers(book, field, cells)[0])
