"""The sheet that reads the input, finds its faults, and lists the warnings."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping

from openpyxl.styles import Alignment

from eqres_xl.inputs.buildings.warning_rules import COMPARED_FORMULA
from eqres_xl.reports.conditions import ITEM
from eqres_xl.reports.document.voice import client_words, limitations
from eqres_xl.spec import curves, sites
from eqres_xl.spec.component_columns import COMPONENTS
from eqres_xl.spec.fields import Field, TableSpec
from eqres_xl.spec.text import Text
from eqres_xl.tables.building_workbook import input_name
from eqres_xl.workbook import input_rules as rules
from eqres_xl.workbook import selection, stored, titles
from eqres_xl.workbook.content import Content
from eqres_xl.workbook.formulas import BESIDE, BLANK, CURRENT, RETROFIT, TRIAL, first_of
from eqres_xl.workbook.input_sheet import FIELDS
from eqres_xl.workbook.notices import notices
from eqres_xl.workbook.page import DASH, FLAG, Page, at, block
from eqres_xl.workbook.reading import fault, read, tidied
from eqres_xl.workbook.setting import Setting
from eqres_xl.workbook.user_tables import CHECK, CURVES_TITLE, FAULT, HAZARD_TITLE
from eqres_xl.workbook.warning_rules import WarningFormula, warning_formulas

_WIDTHS = (44, 16, 16, 70, 8, 11)
_NOTE = Text(
    "Each input as the calculation reads it. While any has a fault, the results show words, not numbers.",
    "各入力を計算に使う形で読み取ります。エラーが1つでもある間は、結果に数値を表示しません。",
)
_ROW = Text("Row {n}: {problem}", "{n}行目: {problem}")
_BAD_CONSTANT = Text(
    "A value on the Assumptions sheet is not a number within its range. Correct or clear it.",
    "「前提条件」シートの変更値に、範囲内の数値でないものがあります。修正するか消去してください。",
)
_SELECTED = Text(
    "What the input selects (press + in the left margin)", "入力による選択（左端の「+」で開きます）"
)
_PHRASES = {"place_basis": sites.LOCATED_BY, "ground_basis": sites.GROUND_SOURCE}
_WHOLE_BUILDING, _FRAME = Text("Whole building", "建物全体"), Text("Frame", "架構")
_SLOT = re.compile(r"\{.*?\}")
_MORE = Text(" ({n} more on the Checks sheet)", "（ほか {n} 件は「入力チェック」シート）")


def write_checks(page: Page, content: Content) -> None:
    page.start(titles.CHECKS, _NOTE, _WIDTHS)
    page.headers(4, [ITEM.label, Text("As text", "文字列"), Text("As read", "読み取り値"), CHECK, FAULT])
    if content.stored:
        page.text(4, 6, Text("As it was made", "作成時のまま"), "header")
    first, between = 5, rules.input_rules(content)
    for row, field in enumerate([*FIELDS, curves.YEARS], first):
        _input(page, row, field, between.get(field.key, []))
        if content.stored:
            page.formula(row, 6, f"IF({stored.unchanged(content, field)},1,0)", "0", side="right")
    as_made = "FALSE"
    if content.stored:
        tests = [f"MIN({block(first, 6, row - first + 1)})=1", *stored.rest_unchanged(content)]
        as_made = f"IFERROR(AND({','.join(tests)}),FALSE)"
    for row, table in enumerate((curves.HAZARD, curves.CURVES), row + 1):  # noqa: B020
        _table(page, content, row, table)
    row += 1
    page.text(row, 1, titles.ASSUMPTIONS, "label", 3)
    unusable = ("COUNT(all_constants)<ROWS(all_constants)", _BAD_CONSTANT)
    _verdict(page, row, "constants", _worded(page, [unusable, *rules.constant_rules()]))
    page.alert(block(first, 4, row - first + 1), f'{at(first, 4)}<>""')
    row = _state(page, row + 2, first, row - first + 1, as_made)
    row = _selections(page, content, row + 1)
    _warnings(page, content, row + 2)


def _selections(page: Page, content: Content, top: int) -> int:
    """Folded away, so that the warnings follow the input closely. Returns the last row."""
    page.section(top, _SELECTED, len(_WIDTHS))
    for row, saved in enumerate(selection.saved_values(content), top + 1):
        page.text(row, 1, saved.label, "label")
        write = page.number if isinstance(saved.value, float) else page.text
        write(row, 2, saved.value).alignment = page.SHRUNK  # type: ignore[arg-type]
        page.name(saved.name, row, 2)
    for row, setting in enumerate(
        [*selection.settings(content), *notices(page), *_labels(page)], page.sheet.max_row + 1
    ):
        page.text(row, 1, setting.label, "label")
        page.formula(row, 2, setting.formula, name=setting.name).alignment = page.SHRUNK
    for row, (name, field) in enumerate(_PHRASES.items(), row + 1):  # noqa: B020
        page.text(row, 1, field.label, "label")
        page.formula(row, 2, page.label_of(field, field.key), name=name).alignment = page.SHRUNK
    page.fold_rows(top + 1, row)
    return row


def _labels(page: Page) -> Iterator[Setting]:
    """What each branch is called. The structure's stands for more than the structure in most models."""
    for case in (CURRENT, RETROFIT, BESIDE, TRIAL):
        for key, name in COMPONENTS.items():
            words = page.say(name)
            if key == "structure":
                whole = f'OR({case.flag("one_whole")},{case.method(key)}="wood")'
                names = [(case.flag("parts_apart"), words), (whole, page.say(_WHOLE_BUILDING))]
                words = first_of(names, page.say(_FRAME))
            label = Text("Name of the branch: {b} ({c})", "分岐の名前: {b}（{c}）").format(
                b=name, c=case.label
            )
            yield Setting(case(f"{key}_label"), label, words)


def _input(page: Page, row: int, field: Field, between: list[rules.Rule]) -> None:
    typed, value = input_name(field), f"read_{field.key}"
    page.text(row, 1, field.label, "label")
    page.formula(row, 2, f'IFERROR({tidied(typed)},"?")').alignment = page.SHRUNK
    page.formula(row, 3, read(field, typed, at(row, 2)), name=value).alignment = page.SHRUNK
    _verdict(page, row, field.key, [fault(page, field, value), *_worded(page, between)])


def _table(page: Page, content: Content, row: int, table: TableSpec) -> None:
    label = HAZARD_TITLE if table is curves.HAZARD else CURVES_TITLE
    page.text(row, 1, label, "label", 3)
    line = f"MATCH(1,{table.key}_faults,0)"
    in_row = page.say(
        _ROW, n=f"({line}+ROW({table.key}_header))", problem=f"INDEX({table.key}_problems,{line})"
    )
    faults = [
        *_worded(page, rules.shape_rules(content, table)),
        (f"SUM({table.key}_faults)>0", in_row),
        *_worded(page, rules.HAZARD_RULES if table is curves.HAZARD else []),
    ]
    _verdict(page, row, f"{table.key}_table", faults)


def _worded(page: Page, found: list[rules.Rule]) -> list[tuple[str, str]]:
    return [(condition, page.say(words)) for condition, words in found]


def _verdict(page: Page, row: int, key: str, faults: list[tuple[str, str]]) -> None:
    page.formula(row, 4, first_of(faults), style="hint", name=f"problem_{key}")
    page.formula(row, 5, f'IF({at(row, 4)}="",0,1)', FLAG, side="right")
    page.height(row, 30)


def _state(page: Page, top: int, first: int, count: int, as_made: str) -> int:
    labels, problems, faults = (block(first, column, count) for column in (1, 4, 5))
    line = f"MATCH(1,{faults},0)"
    more = f"IF(problem_count>1,{page.say(_MORE, n='(problem_count-1)')},{BLANK})"
    lines = {
        "problem_count": (Text("Faults", "エラーの数"), f"SUM({faults})"),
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
        BESIDE.ready: (
            Text("and needs the graded PML beside it", "かつ段階損失モデルとの比較が必要"),
            f"IF(ready,{COMPARED_FORMULA},FALSE)",
        ),
    }
    page.section(top, Text("State of the input", "入力の状態"), len(_WIDTHS))
    for row, (name, (label, formula)) in enumerate(lines.items(), top + 1):
        page.text(row, 1, label, "label")
        page.formula(row, 2, formula, name=name, side="right")
    row += 1
    page.text(row, 1, Text("First fault", "最初のエラー"), "label")
    message = f'INDEX({labels},{line})&": "&INDEX({problems},{line})&{more}'
    page.formula(row, 2, message, style="hint", when="NOT(ready)", name="first_problem", span=4)
    page.height(row, 30)
    return row + 1


def _warnings(page: Page, content: Content, top: int) -> None:
    conditions = warning_formulas(page, content)
    page.section(top, Text("Warnings (1 where it applies)", "注意事項（1 は該当）"), len(_WIDTHS))
    rows = range(top + 1, top + 1 + len(conditions))
    for row, (words, (condition, figures)) in zip(rows, conditions.items(), strict=True):
        cell = page.text(row, 1, words, "wrapped", 4)
        if figures:
            unknown = page.say(Text(*(_SLOT.sub(DASH, text) for text in words)))
            cell.value = f"=IF({at(row, 5)}=1,{page.say(words, **figures)},{unknown})"
        page.formula(row, 5, f"IF(ready,IF({condition},1,0),0)", FLAG, side="right")
    page.fade(block(rows[0], 1, len(rows), 5), f"{at(rows[0], 5, 'c')}=0")
    row = rows[-1] + 1
    page.text(row, 1, Text("Warnings that apply", "該当する注意事項の数"), "label", 4)
    page.formula(row, 5, f"SUM({block(rows[0], 5, len(rows))})", name="warning_count")
    lines = "&".join(f"IF({at(line, 5)}=1,CHAR(10)&{at(line, 1)},{BLANK})" for line in rows)
    page.formula(row + 1, 1, f"MID({lines},2,9999)", style="note", name=f"out_{sites.WARNINGS.key}", span=5)
    page.sheet.cell(row + 1, 1).alignment = Alignment(vertical="top", wrap_text=True)
    page.height(row + 1, 200)
    _for_client(page, conditions, rows)


def _for_client(page: Page, conditions: Mapping[Text, WarningFormula], rows: range) -> None:
    """The same warnings without their advice, in a hidden column, for the report."""
    for row, (words, (_, figures)) in zip(rows, conditions.items(), strict=True):
        stated = "".join(client_words(each, page.lang) for each in limitations([words]))
        line = f"CHAR(10)&{page.say(stated, **figures)}" if stated else BLANK
        page.formula(row, 7, f"IF({at(row, 5)}=1,{line},{BLANK})")
    lines = "&".join(at(row, 7) for row in rows)
    page.formula(rows[-1] + 1, 7, f"MID({lines},2,9999)", name="report_limitations")
    page.sheet.column_dimensions["G"].hidden = True
