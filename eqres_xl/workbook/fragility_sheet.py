"""The damage states in force for each branch, their curves, and the table for users' own curves."""

from __future__ import annotations

from collections.abc import Sequence

from openpyxl.worksheet.pagebreak import Break

from eqres_xl.reports import palette
from eqres_xl.reports.xlsx.charts import Plot
from eqres_xl.spec import curves, results
from eqres_xl.spec.graded_constants import GRADES
from eqres_xl.spec.text import Text
from eqres_xl.workbook import figures, states, titles
from eqres_xl.workbook.content import Content
from eqres_xl.workbook.factors import frame_steps, other_steps, write_strip
from eqres_xl.workbook.formulas import CURRENT, Case, quoted
from eqres_xl.workbook.page import Page
from eqres_xl.workbook.user_tables import CURVES_TITLE, write_carried, write_user_table

_NOTE = Text(
    "The probability of a state or worse is Φ(ln(motion / median) / ζ), at most that of the state before. "
    "A state's loss is spread evenly from its lowest to its highest loss ratio, of each component's own "
    "cost. The factors on the medians are on the Calculation sheet.",
    "ある被害状態以上となる確率 = Φ（ln（揺れ ÷ 中央値）÷ ζ）。1つ軽い状態の確率を上限とします。"
    "各被害状態の損失は、部位ごとの価格に対する損失率の下限から上限まで一様に分布するものとします。"
    "中央値の倍率は「計算書」シートにあります。",
)
_CURVES_NOTE = Text(
    "A row per damage state, mildest first, with the curve's name on every row, and a loss ratio or its "
    "range. To use a curve, enter its name in section 7 of the Input sheet. But for the paper's model, the "
    "structure's curve stands for every component that has no curve or median of its own.",
    "1行に1つの被害状態を軽い順に書き、各行に曲線名と、損失率またはその範囲を入れます。"
    "使うときは「入力」シートの 7 でその名前を指定します。"
    "論文モデル以外では、躯体の曲線は、独自の曲線や中央値をもたないすべての部位に適用します。",
)
_STRUCTURE_CHART = Text("Fragility: frame or structure", "フラジリティ曲線（架構・躯体）")
_OTHERS_CHART = Text("Fragility: equipment and other components", "フラジリティ曲線（設備・その他の部位）")
_CHART_ROWS = 13
_LINE_SAMPLES = {"line": "———", "dashed": "– – –"}
_SPANS = (1, 1, 2, 2, 2, 2, 2, 2)  # the columns under each factor


def write_fragility(page: Page, content: Content) -> None:
    """Write the building's damage states and their charts, and under them the user's own curves."""
    width = states.SHOWN_COLUMNS
    page.start(titles.FRAGILITY, _NOTE, states.WIDTHS, span=states.FIRST_COLUMNS)
    page.status(3, states.FIRST_COLUMNS, "results_notice")
    row = states.write_states(page, content, CURRENT, 4) + 1
    _write_grade_chances(page, row, 14)
    row = _write_charts(page, content, row) + 1
    page.sheet.row_breaks.append(Break(id=row - 1))
    page.section(row, CURVES_TITLE, width)
    page.text(row + 1, 1, _CURVES_NOTE, "note", states.FIRST_COLUMNS)
    fields = curves.CURVES.fields
    header = write_carried(page, content, row + 2, curves.CURVES, states.FIRST_COLUMNS)
    write_user_table(page, header, curves.CURVES, fields, content.curves, content.curve_rows, check_span=6)


def write_case(page: Page, content: Content, case: Case, top: int) -> None:
    """Write the factors and the damage states of a case other than the building as it is."""
    title = Text("Factors on the medians: {c}", "中央値の倍率（{c}）").format(c=case.label)
    page.section(top, title, states.SHOWN_COLUMNS)
    row = write_strip(page, top + 1, _SPANS, frame_steps(page, case), case.ready)
    row = write_strip(page, row, _SPANS, other_steps(page, case), case.ready)
    states.write_states(page, content, case, row)


def _write_charts(page: Page, content: Content, top: int) -> int:
    """Put the two charts side by side, each over its legend. Return the next row."""
    charts = (
        (_STRUCTURE_CHART, figures.structure_plots(page, content), 1, 5),
        (_OTHERS_CHART, figures.other_branch_plots(page, content), 6, 7),
    )
    end = top
    for title, plots, left, columns in charts:
        page.chart(figures.fragility_curves(page, content, title, plots), top, left, _CHART_ROWS, columns)
        end = max(end, _write_legend(page, plots, top + _CHART_ROWS, left, columns))
    for row in range(top, end):
        page.height(row, 20)
    return end


def _write_legend(page: Page, plots: Sequence[Plot], top: int, left: int, columns: int) -> int:
    """Write a legend in cells, two curves a row, blank for one that is not in use. Return the next row."""
    half = columns // 2
    sides = ((left, half), (left + half, columns - half))  # each with its first column and its width
    for index, plot in enumerate(plots):
        row = top + index // 2
        column, width = sides[index % 2]
        label = str(plot.label)
        line = quoted(_LINE_SAMPLES[plot.style])
        sample = page.formula(row, column, line, style="text", when=f'{label}<>""', side="right")
        page.resize(sample, 11, palette.series_color(index), bold=True)
        name = page.formula(
            row, column + 1, f'" "&{label}', style="text", when=f'{label}<>""', span=width - 1
        )
        page.resize(name, 9).alignment = page.SHRUNK_LEFT
    return row + 1


def _write_grade_chances(page: Page, top: int, left: int) -> None:
    """Write the probability of each damage grade that all models share, or a dash if the curve lacks it."""
    page.section(top, Text("Damage on the common scale", "共通の被害区分での確率"), 7, left)
    row = top + 1 + len(results.CHANCES)
    page.text(row, left, Text("Every state has a grade", "すべての状態に被災度がある"), "hint", 5)
    page.formula(
        row, left + 5, _on_common_scale(), style="hint", name="on_common_scale", span=2, side="right"
    )
    for row, (grade, field) in enumerate(results.CHANCES.items(), top + 1):
        if grade in GRADES:
            number = GRADES.index(grade) + 1
            chance = f"INDEX(structure_chances,MATCH({number},structure_grades,0))"
            when = f"AND(on_common_scale,COUNTIF(structure_grades,{number})>0)"
        else:
            chance = "structure_0_chance"
            when = "on_common_scale"
        page.text(row, left, field.label, "label", 5)
        page.text(row, left + 5, "")
        page.result(row, left + 6, field, f"out_{field.key}", chance, when)


def _on_common_scale() -> str:
    """Return the condition that each of the structure's damage states has a higher grade than the last."""
    rises = []
    for line in range(2, len(GRADES) + 2):
        is_higher = f"SUM(INDEX(structure_grades,{line}))>SUM(INDEX(structure_grades,{line - 1}))"
        rises.append(f"IF({is_higher},1,0)")
    has_grades = 'OR(takes_design,structure_method<>"curve")'
    return f"IF(ready,AND({has_grades},{'+'.join(rises)}=structure_size-1),FALSE)"
