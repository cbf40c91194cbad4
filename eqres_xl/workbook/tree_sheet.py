"""The event tree of each case: drawn for the building as it is, and as a bare table for the others."""

from __future__ import annotations

from openpyxl.formatting.rule import FormulaRule
from openpyxl.styles import Border, Font, Side

from eqres_xl.reports import palette
from eqres_xl.spec.component_columns import COMPONENTS
from eqres_xl.spec.text import Text
from eqres_xl.workbook.content import Content
from eqres_xl.workbook.formulas import BLANK, CURRENT, RETROFIT, Case
from eqres_xl.workbook.page import CHANCE, SHARE, Page, at, block
from eqres_xl.workbook.paths import COUNT_LINES, Paths, write_counts

_NOTE = Text(
    "A row for each path of the event tree. The rows past the last path in use hold zeros.",
    "イベントツリーの経路ごとの計算です。使っていない行は 0 になります。",
)
_RATE = Text("Annual rate of the path", "経路の年発生頻度")
_FIGURES = (
    Text("Chance\nP", "発生確率\nP"),
    Text("Lowest\nloss", "損失率\n下限"),
    Text("Highest\nloss", "損失率\n上限"),
    Text("Mean\nloss C", "平均\n損失率 C"),
    Text("Risk\nP × C", "リスク\nP × C"),
    Text("P, up to\nthe PML", "PML以下\nの確率"),
)
FIRST_FIGURE = 2 * len(COMPONENTS) + 2  # the column after the path's number and its branches
COLUMNS = FIRST_FIGURE + len(_FIGURES) - 1
ROW_HEIGHT = 12.5  # points
_LINE = Side("thin", color="FF" + palette.NAVY)


def write_bare_tree(page: Page, content: Content, case: Case, title: Text) -> None:
    """Write a case's paths as a table of workings, with no drawing."""
    page.start(title, _NOTE, [12] * 30, span=10)
    write_counts(page, case, 4, 1)
    paths = Paths(page, content, case, 5 + COUNT_LINES, 1)
    paths.write_states()
    paths.write_losses()
    paths.write_probabilities()
    if case is RETROFIT:
        paths.write_days()
        paths.write_rates("rate", _RATE, case("band_rate"), "bands", case.annual_ready)


def draw_tree(page: Page, content: Content, header_row: int) -> Paths:
    """Draw the tree as in Fig. 2 of the EQRES paper, with its workings to the right. Return those."""
    paths = Paths(page, content, CURRENT, header_row, COLUMNS + 2)
    write_counts(page, CURRENT, paths.rows[-1] + 2, paths.next_column)
    paths.write_states()
    paths.write_losses()
    paths.write_days()
    paths.write_probabilities(lambda row: at(row, FIRST_FIGURE))
    paths.write_rates("rate", _RATE, "band_rate", "bands", "annual_ready")
    label = Text("Of which beyond the curve's ends", "うち曲線の範囲外")
    paths.write_rates("outside_rate", label, "band_outside_rate", "bands", "annual_ready")
    label = Text("Annual rate before fitting", "調整前の年発生頻度")
    paths.write_rates("unfitted_rate", label, "rung_rate", "rungs", "ladder_ready")
    page.text(header_row, 1, Text("No.", "経路"), "listed header")
    for level, component in enumerate(COMPONENTS):
        _write_branch(page, paths, component, 2 * level + 2)
    page.headers(header_row, _FIGURES, FIRST_FIGURE, "listed header")
    page.height(header_row, 28)
    for row in paths.rows:
        _write_figures(page, paths, row)
        page.height(row, ROW_HEIGHT)
    for name, offset in (("tree_probability", 0), ("tree_risk", 4), ("tree_within_pml", 5)):
        page.name(name, paths.rows[0], FIRST_FIGURE + offset, len(paths.rows))
    _shade_paths_with_pml(page, paths)
    return paths


def _write_branch(page: Page, paths: Paths, component: str, column: int) -> None:
    """Write two columns: each path's state in this branch, and that state's probability."""
    first = paths.rows[0]
    in_use = f"COUNT({component}_log_stds)>0"
    page.formula(first - 1, column, f"{component}_label", style="listed header", when=in_use, span=2)
    for row in paths.rows:
        state = paths.cell(component, row)
        present = f"AND({in_use},{state}>0)"
        label = page.formula(row, column, f"INDEX({component}_labels,{state})", style="text", when=present)
        chance = f"INDEX({component}_chances,{state})"
        figure = page.formula(row, column + 1, chance, "0.0000", "text", when=present)
        for cell in (label, figure):
            page.resize(cell, 9).alignment = page.SHRUNK
    _draw_lines(page, paths, component, column)


def _draw_lines(page: Page, paths: Paths, component: str, column: int) -> None:
    """Draw a branch's lines by conditional formats. A state shows only on the row where it starts."""
    first = paths.rows[0]
    number = paths.cell("number", first, "c")
    lost = paths.cell("lost", first, "c")
    stride = f"{component}_stride"
    size = f"{component}_size"
    starts = f"IF({number}>0,OR({lost}=1,MOD({number}-1,{stride})=0),FALSE)"
    # The upright line runs from under a fork's first branch down to its last.
    place = f"MOD({number}-1,{stride}*{size})"
    forks = f"IF({number}>{lost}*{number},AND({place}>0,{place}<={stride}*({size}-1)),FALSE)"
    if component == "foundation":
        forks = f"AND({number}>1,OR(path_count>standing_paths,{number}<=standing_paths-{stride}+1))"
    unseen = Font(color="FF" + palette.WHITE)
    below = Border(bottom=_LINE)
    upright = Border(left=_LINE)
    looks = (
        (column, f"AND({starts},{forks})", None, Border(left=_LINE, bottom=_LINE)),
        (column, starts, None, below),
        (column, forks, unseen, upright),
        (column, f"{number}>0", unseen, None),
        (column + 1, starts, None, below),
        (column + 1, f"{number}>0", unseen, None),
    )
    for where, condition, font, border in looks:
        rule = FormulaRule([condition], stopIfTrue=True, font=font, border=border)
        page.sheet.conditional_formatting.add(block(first, where, len(paths.rows)), rule)


def _write_figures(page: Page, paths: Paths, row: int) -> None:
    number = at(row, 1)
    probability, low, high, mean = (at(row, FIRST_FIGURE + offset) for offset in range(4))
    pml = "tree_pml"
    share = f"IF({pml}>={high},1,IF({pml}<={low},0,({pml}-{low})/({high}-{low})))"
    formulas = (
        (f"PRODUCT({block(row, 2, 1, 2 * len(COMPONENTS))})", CHANCE),
        (paths.cell("low", row), SHARE),
        (paths.cell("high", row), SHARE),
        (f"({low}+{high})/2", SHARE),
        (f"{probability}*{mean}", CHANCE),
        (f"{probability}*{share}", CHANCE),
    )
    counted = paths.cell("number", row)
    page.formula(row, 1, counted, "0", "note", when=f"{counted}>0", side="center")
    for column, (formula, cell_format) in enumerate(formulas, FIRST_FIGURE):
        cell = page.formula(row, column, formula, cell_format, "text", when=f"{number}<>{BLANK}")
        page.resize(cell, 9).alignment = page.SHRUNK


def _shade_paths_with_pml(page: Page, paths: Paths) -> None:
    first = paths.rows[0]
    low = at(first, FIRST_FIGURE + 1, "c")
    high = at(first, FIRST_FIGURE + 2, "c")
    holds_pml = f"AND(ISNUMBER({low}),{low}<=tree_pml,{high}>=tree_pml)"
    page.shade(block(first, FIRST_FIGURE, len(paths.rows), len(_FIGURES)), holds_pml)
