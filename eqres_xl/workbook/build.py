"""The live workbook's sheets, written in an order that lets each refer to those before it."""

from __future__ import annotations

from openpyxl import Workbook

from eqres_xl.reports import palette
from eqres_xl.reports.display import display_value
from eqres_xl.reports.xlsx.book import add_sheet, new_workbook
from eqres_xl.reports.xlsx.styles import put
from eqres_xl.spec.building_constants import FITTED_PGV_LIMIT
from eqres_xl.spec.places import REPLIES
from eqres_xl.spec.report import ResultTable
from eqres_xl.spec.text import Lang, Text
from eqres_xl.tables.building_workbook import KIND
from eqres_xl.workbook import states, titles
from eqres_xl.workbook.annual_sheet import write_annual
from eqres_xl.workbook.assumptions_sheet import write_assumptions
from eqres_xl.workbook.calculation_sheet import write_calculation
from eqres_xl.workbook.checks_sheet import write_checks
from eqres_xl.workbook.content import Content
from eqres_xl.workbook.curves_sheet import write_curves
from eqres_xl.workbook.distribution_sheet import write_distribution
from eqres_xl.workbook.fit_sheet import write_fit
from eqres_xl.workbook.formulas import COMPARISON, CURRENT, RETROFIT, TRIAL
from eqres_xl.workbook.fragility_sheet import write_case, write_fragility
from eqres_xl.workbook.hazard_sheet import write_hazard
from eqres_xl.workbook.input_sheet import TITLE, write_input
from eqres_xl.workbook.loss_sheet import write_loss
from eqres_xl.workbook.municipality_sheet import write_municipalities
from eqres_xl.workbook.page import Page
from eqres_xl.workbook.report.sheet import write_report
from eqres_xl.workbook.required_is_sheet import write_required_is
from eqres_xl.workbook.retrofit_sheet import NONE_GIVEN, write_retrofit
from eqres_xl.workbook.risk_sheets import write_risk, write_sensitivity
from eqres_xl.workbook.tree_sheet import write_bare_tree
from eqres_xl.workbook.user_tables import write_tables

_ONE_PAGE = (titles.CALCULATION, titles.RETROFIT)
_PORTRAIT = (
    *_ONE_PAGE,
    titles.HAZARD,
    titles.RESULTS,
    titles.INPUT,
    titles.CHECKS,
    titles.DISTRIBUTION,
    titles.RETROFIT_DISTRIBUTION,
)
_FOR_COMPARISON = Text(
    "Used only where the paper's model meets a motion above {v:g} cm/s, to set the graded model's PML "
    "beside it.",
    "論文モデルを {v:g} cm/s を超える揺れに使うときだけ、比較のために段階損失モデルの PML を計算します。",
).format(v=FITTED_PGV_LIMIT)
_FOR_SEARCH = Text(
    "Used only with a target PML: the building with the curves of an Is value of 1, for the search for Is.",
    "目標PML率があるときだけ使います。必要Is値を探すための、躯体を Is値 1 の曲線とした建物です。",
)


def build_workbook(content: Content, lang: Lang) -> Workbook:
    """Return the workbook with its formulas, which have no values yet. `packing` makes a file of it."""
    book = new_workbook(KIND, lang, TITLE(lang))
    pages = {}
    for title in (*titles.SHOWN, *titles.HIDDEN):
        sheet = add_sheet(book, title(lang), landscape=title not in _PORTRAIT, one_page=title in _ONE_PAGE)
        if title in titles.SHOWN:
            sheet.sheet_properties.tabColor = palette.NAVY
        else:
            sheet.sheet_properties.tabColor = palette.RULE
            sheet.sheet_state = "hidden"
        pages[title] = Page(sheet, lang)
    if content.replies is not None:
        sheet = add_sheet(book, REPLIES.title(lang), landscape=True)
        _write_replies(Page(sheet, lang), content.replies)
    # Charts are bound to the workings by address, so those are laid out first.
    write_municipalities(pages[titles.MUNICIPALITIES])
    write_checks(pages[titles.CHECKS], content)
    write_tables(pages[titles.TABLES], content)
    curve_uses = write_curves(pages[titles.CURVES], content)
    write_fit(pages[titles.FIT], content)
    write_risk(pages[titles.RISK], content)
    write_loss(pages[titles.LOSS], content)
    write_sensitivity(pages[titles.SENSITIVITY], content)
    write_required_is(pages[titles.REQUIRED_IS], content)
    _write_cases(pages, content)
    write_input(pages[titles.INPUT], content)
    write_calculation(pages[titles.CALCULATION], content)
    write_hazard(pages[titles.HAZARD], content)
    write_fragility(pages[titles.FRAGILITY], content)
    write_retrofit(pages[titles.RETROFIT], content)
    write_assumptions(pages[titles.ASSUMPTIONS], content, curve_uses)
    write_report(pages[titles.RESULTS], content)
    return book


def _write_cases(pages: dict[Text, Page], content: Content) -> None:
    """Write the sheets that are repeated by case: states, tree, annual integral and distribution."""
    for case, title, note in (
        (COMPARISON, titles.COMPARISON_STATES, _FOR_COMPARISON),
        (TRIAL, titles.TRIAL_STATES, _FOR_SEARCH),
    ):
        pages[title].start(title, note, states.WIDTHS, span=states.FIRST_COLUMNS)
        write_case(pages[title], content, case, 4)
    for case, title in (
        (RETROFIT, titles.RETROFIT_TREE),
        (COMPARISON, titles.COMPARISON_TREE),
        (TRIAL, titles.TRIAL_TREE),
    ):
        write_bare_tree(pages[title], content, case, title)
    for case, title in ((CURRENT, titles.ANNUAL), (RETROFIT, titles.RETROFIT_ANNUAL)):
        write_annual(pages[title], content, case, title)
    for case, title, unused_note in (
        (CURRENT, titles.DISTRIBUTION, None),
        (RETROFIT, titles.RETROFIT_DISTRIBUTION, NONE_GIVEN),
        (COMPARISON, titles.COMPARISON_DISTRIBUTION, _FOR_COMPARISON),
    ):
        write_distribution(pages[title], content, case, title, unused_note)


def _write_replies(page: Page, replies: ResultTable) -> None:
    page.start(REPLIES.title, REPLIES.help, (16, 34, 14, 100))
    page.headers(4, (field.label for field in replies.columns))
    for column, (field, cells) in enumerate(replies.columns.items(), 1):
        for row, cell in enumerate(cells, 5):
            put(page.sheet, row, column, display_value(field, cell, page.lang))
