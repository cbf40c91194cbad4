"""The sheet that reads the input, finds its errors, and lists the warnings."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping

from openpyxl.styles import Alignment

from eqres_xl.inputs.buildings.warning_rules import COMPARED_FORMULA
from eqres_xl.reports.conditions import ITEM
from eqres_xl.reports.document.voice import client_words, limitations
from eqres_xl.spec import curves, sites
from eqres_xl.spec.building_warnings import FITTED
from eqres_xl.spec.component_columns import COMPONENTS
from eqres_xl.spec.fields import Field, TableSpec
from eqres_xl.spec.text import Text
from eqres_xl.tables.building_workbook import input_name
from eqres_xl.workbook import input_rules, selection, stored, titles
from eqres_xl.workbook.content import Content
from eqres_xl.workbook.formulas import BLANK, COMPARISON, CURRENT, RETROFIT, TRIAL, Working, first_of
from eqres_xl.workbook.input_sheet import FIELDS
from eqres_xl.workbook.notices import notices
from eqres_xl.workbook.page import DASH, FLAG, Page, at, block
from eqres_xl.workbook.reading import input_error, read, tidied
from eqres_xl.workbook.user_tables import CHECK, CURVES_TITLE, ERROR, HAZARD_TITLE
from eqres_xl.workbook.warning_rules import WarningFormula, warning_formulas

_WIDTHS = (44, 16, 16, 70, 8, 11)
_NOTE = Text(
    "Each input as the calculation reads it. While any has an error, the results show words, not numbers.",
    "各入力を計算に使う形で読み取ります。エラーが1つでもある間は、結果に数値を表示しません。",
)
_ROW = Text("Row {n}: {error}", "{n}行目: {error}")
_BAD_CONSTANT = Text(
    "A value on the Assumptions sheet is not a number within its range. Correct or clear it.",
    "「前提条件」シートの変更値に、範囲内の数値でないものがあります。修正するか消去してください。",
)
_SELECTED = Text(
    "What the input selects (press + in the left margin)", "入力による選択（左端の「+」で開きます）"
)
_PHRASES = {"place_basis": sites.LOCATED_BY, "ground_basis": sites.GROUND_SOURCE}
_WHOLE_BUILDING = Text("Whole building", "建物全体")
_FRAME = Text("Frame", "架構")
_SLOT = re.compile(r"\{.*?\}")
_MORE = Text(" ({n} more on the Checks sheet)", "（ほか {n} 件は「入力チェック」シート）")


def write_checks(page: Page, content: Content) -> None:
    """Write a row for each input and table, then the input's state, what it selects, and the warnings."""
    page.start(titles.CHECKS, _NOTE, _WIDTHS)
    page.headers(4, [ITEM.label, Text("As text", "文字列"), Text("As read", "読み取り値"), CHECK, ERROR])
    if content.stored:
        page.text(4, 6, Text("As it was made", "作成時のまま"), "header")
    first = row = 5
    rules = input_rules.rules_by_input(content)
    for field in (*FIELDS, curves.YEARS):
        _check_input(page, row, field, rules.get(field.key, []))
        if content.stored:
            page.formula(row, 6, f"IF({stored.unchanged(content, field)},1,0)", "0", side="right")
        row += 1
    as_made = _as_made(content, block(first, 6, row - first))
    for table in (curves.HAZARD, curves.CURVES):
        _check_table(page, content, row, table)
        row += 1
    _check_constants(page, row)
    count = row - first + 1
    page.alert(block(first, 4, count), f'{at(first, 4)}<>""')

    row = _write_state(page, row + 2, first, count, as_made)
    row = _write_selections(page, content, row + 1)
    _write_warnings(page, content, row + 2)


def _as_made(content: Content, unchanged_flags: str) -> str:
    """Return the condition under which the engine's stored results still hold."""
    if not content.stored:
        return "FALSE"
    tests = [f"MIN({unchanged_flags})=1", *stored.rest_unchanged(content)]
    return f"IFERROR(AND({','.join(tests)}),FALSE)"


def _write_selections(page: Page, content: Content, top: int) -> int:
    """Write what the input selects, folded away to keep the warnings near the input. Return the last row."""
    page.section(top, _SELECTED, len(_WIDTHS))
    row = top
    for saved in selection.saved_values(content):
        row += 1
        page.text(row, 1, saved.label, "label")
        if isinstance(saved.value, int | float):
            cell = page.number(row, 2, saved.value)
        else:
            cell = page.text(row, 2, saved.value)
        cell.alignment = page.SHRUNK
        page.name(saved.name, row, 2)
    workings = [*selection.workings(content), *notices(page), *_branch_labels(page)]
    for name, field in _PHRASES.items():
        workings.append(Working(name, field.label, page.label_of(field, field.key)))
    for working in workings:
        row += 1
        page.text(row, 1, working.label, "label")
        page.formula(row, 2, working.formula, name=working.name).alignment = page.SHRUNK
    page.fold_rows(top + 1, row)
    return row


def _branch_labels(page: Page) -> Iterator[Working]:
    """Yield each branch's name. In most models the structure's branch covers other components too."""
    for case in (CURRENT, RETROFIT, COMPARISON, TRIAL):
        for key, name in COMPONENTS.items():
            words = page.say(name)
            if key == "structure":
                is_whole_building = f'OR({case.flag("one_whole")},{case.method(key)}="wood")'
                names = [(case.flag("parts_apart"), words), (is_whole_building, page.say(_WHOLE_BUILDING))]
                words = first_of(names, page.say(_FRAME))
            label = Text("Name of the branch: {b} ({c})", "分岐の名前: {b}（{c}）").format(
                b=name, c=case.label
            )
            yield Working(case(f"{key}_label"), label, words)


def _check_input(page: Page, row: int, field: Field, rules: list[input_rules.Rule]) -> None:
    """Write an input as text, as it is read, and its first error."""
    typed = input_name(field)
    value = f"read_{field.key}"
    page.text(row, 1, field.label, "label")
    page.formula(row, 2, f'IFERROR({tidied(typed)},"?")').alignment = page.SHRUNK
    page.formula(row, 3, read(field, typed, at(row, 2)), name=value).alignment = page.SHRUNK
    _write_first_error(page, row, field.key, [input_error(page, field, value), *_as_formulas(page, rules)])


def _check_table(page: Page, content: Content, row: int, table: TableSpec) -> None:
    """Write a table's first error: in its shape, in one of its rows, or in the hazard curve as a whole."""
    label = HAZARD_TITLE if table is curves.HAZARD else CURVES_TITLE
    page.text(row, 1, label, "label", 3)
    line = f"MATCH(1,{table.key}_faults,0)"
    in_row = page.say(
        _ROW, n=f"({line}+ROW({table.key}_header))", error=f"INDEX({table.key}_problems,{line})"
    )
    errors = _as_formulas(page, input_rules.shape_rules(content, table))
    errors.append((f"SUM({table.key}_faults)>0", in_row))
    if table is curves.HAZARD:
        errors += _as_formulas(page, input_rules.HAZARD_RULES)
    _write_first_error(page, row, f"{table.key}_table", errors)


def _check_constants(page: Page, row: int) -> None:
    page.text(row, 1, titles.ASSUMPTIONS, "label", 3)
    unusable = ("COUNT(all_constants)<ROWS(all_constants)", _BAD_CONSTANT)
    _write_first_error(page, row, "constants", _as_formulas(page, [unusable, *input_rules.constant_rules()]))


def _as_formulas(page: Page, rules: list[input_rules.Rule]) -> list[tuple[str, str]]:
    """Return each rule's condition, with its message as a formula in the page's language."""
    return [(condition, page.say(message)) for condition, message in rules]


def _write_first_error(page: Page, row: int, key: str, errors: list[tuple[str, str]]) -> None:
    page.formula(row, 4, first_of(errors), style="hint", name=f"problem_{key}")
    page.formula(row, 5, f'IF({at(row, 4)}="",0,1)', FLAG, side="right")
    page.height(row, 30)


def _write_state(page: Page, top: int, first: int, count: int, as_made: str) -> int:
    """Write the conditions that the other sheets wait for, and the first error. Return the next row.

    The checks stand in `count` rows from the row `first`.
    """
    labels, messages, flags = (block(first, column, count) for column in (1, 4, 5))
    line = f"MATCH(1,{flags},0)"
    more = f"IF(problem_count>1,{page.say(_MORE, n='(problem_count-1)')},{BLANK})"
    lines = {
        "problem_count": (Text("Errors", "エラーの数"), f"SUM({flags})"),
        CURRENT.ready: (Text("The input is sound", "入力は有効"), "problem_count=0"),
        CURRENT.annual_ready: (
            Text("and has a hazard", "かつハザードあり"),
            'AND(ready,hazard_source<>"none")',
        ),
        RETROFIT.ready: (Text("and has a retrofit", "かつ補強あり"), "AND(ready,has_retrofit)"),
        RETROFIT.annual_ready: (Text("and has both", "かつ両方あり"), "AND(annual_ready,has_retrofit)"),
        "has_target": (
            Text("and a target that an Is value can serve", "かつ Is値で検討できる目標あり"),
            'AND(ready,read_target_pml_ratio<>"",read_structure<>"W")',
        ),
        TRIAL.ready: (
            Text("and formulas can search for that Is", "かつ必要Is値を数式で探せる"),
            f"AND(has_target,{stored.AT_THE_MOTION})",
        ),
        "has_fit": (Text("and has a reported PML", "かつ PML値あり"), 'AND(ready,fit_definition<>"")'),
        "ladder_ready": (
            Text("which is on the risk curve", "かつそれがリスクカーブ基準"),
            'AND(ready,fit_definition="risk_curve")',
        ),
        "as_made": (Text("The stored figures are for this input", "保存した計算値がこの入力のもの"), as_made),
        COMPARISON.ready: (
            Text("and needs the graded PML beside it", "かつ段階損失モデルとの比較が必要"),
            f"IF(ready,{COMPARED_FORMULA},FALSE)",
        ),
    }
    page.section(top, Text("State of the input", "入力の状態"), len(_WIDTHS))
    for row, (name, (label, formula)) in enumerate(lines.items(), top + 1):
        page.text(row, 1, label, "label")
        page.formula(row, 2, formula, name=name, side="right")
    row += 1
    page.text(row, 1, Text("First error", "最初のエラー"), "label")
    message = f'INDEX({labels},{line})&": "&INDEX({messages},{line})&{more}'
    page.formula(row, 2, message, style="hint", when="NOT(ready)", name="first_problem", span=4)
    page.height(row, 30)
    return row + 1


def _write_warnings(page: Page, content: Content, top: int) -> None:
    """List every warning with a flag, and join those that apply into one cell."""
    conditions = warning_formulas(page, content)
    page.section(top, Text("Warnings (1 where it applies)", "注意事項（1 は該当）"), len(_WIDTHS))
    rows = range(top + 1, top + 1 + len(conditions))
    for row, (words, (condition, figures)) in zip(rows, conditions.items(), strict=True):
        cell = page.text(row, 1, words, "wrapped", 4)
        if figures:
            without_figures = page.say(Text(*(_SLOT.sub(DASH, text) for text in words)))
            cell.value = f"=IF({at(row, 5)}=1,{page.say(words, **figures)},{without_figures})"
        page.formula(row, 5, f"IF(ready,IF({condition},1,0),0)", FLAG, side="right")
    page.fade(block(rows[0], 1, len(rows), 5), f"{at(rows[0], 5, 'c')}=0")
    row = rows[-1] + 1
    page.text(row, 1, Text("Warnings that apply", "該当する注意事項の数"), "label", 4)
    page.formula(row, 5, f"SUM({block(rows[0], 5, len(rows))})", name="warning_count")
    lines = "&".join(f"IF({at(line, 5)}=1,CHAR(10)&{at(line, 1)},{BLANK})" for line in rows)
    page.formula(row + 1, 1, f"MID({lines},2,9999)", style="note", name=f"out_{sites.WARNINGS.key}", span=5)
    page.sheet.cell(row + 1, 1).alignment = Alignment(vertical="top", wrap_text=True)
    page.height(row + 1, 200)
    _write_limitations(page, conditions, rows)


def _write_limitations(page: Page, conditions: Mapping[Text, WarningFormula], rows: range) -> None:
    """Write the same warnings without their advice, in a hidden column that the report reads."""
    for row, (warning, (_, figures)) in zip(rows, conditions.items(), strict=True):
        line = BLANK
        stated = limitations([warning])  # one, or none
        if stated and warning != FITTED:  # the report states a fit at the head of every page
            line = f"CHAR(10)&{page.say(client_words(stated[0], page.lang), **figures)}"
        page.formula(row, 7, f"IF({at(row, 5)}=1,{line},{BLANK})")
    lines = "&".join(at(row, 7) for row in rows)
    page.formula(rows[-1] + 1, 7, f"MID({lines},2,9999)", name="report_limitations")
    page.sheet.column_dimensions["G"].hidden = True
