"""The hazard and fragility tables that users fill in, and the workings that read and check them."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from eqres_xl.inputs.buildings.curves import range_faults
from eqres_xl.spec import building_constants as constants
from eqres_xl.spec import curves
from eqres_xl.spec.component_columns import COMPONENTS
from eqres_xl.spec.fields import Field, TableSpec
from eqres_xl.spec.text import Text
from eqres_xl.tables.building_workbook import ROWS_BELOW, below_name, carried_name, input_name
from eqres_xl.workbook import titles
from eqres_xl.workbook.content import Content, Row
from eqres_xl.workbook.formulas import BLANK, CASES, const, first_of, or_else, quoted, rate_of_period
from eqres_xl.workbook.municipality_sheet import stored_levels
from eqres_xl.workbook.page import FACTOR, FLAG, MOTION, PERCENT, SMALL, Page, at, block
from eqres_xl.workbook.reading import fault, read

_FREQUENCIES = (curves.PROBABILITY, curves.RATE, curves.RETURN_PERIOD)
HAZARD_TITLE = Text("Hazard table", "ハザード表")
CURVES_TITLE = Text("Your own curves", "独自の曲線")
_ENDS = {"low": curves.LOSS_LOW, "high": curves.LOSS_HIGH, "mean": curves.LOSS_RATIO}
_TAKEN = Text("{f}, as taken", "{f}の採用値")
CHECK = Text("Check", "チェック")
FAULT = Text("Fault", "エラー")

_HAZARD_FORMATS = {"probability": "[<0.00001]0.00E+00;0.0000%", "rate": SMALL}
_NOTE = Text(
    "The hazard table and your own curves, row by row as the calculation takes them.",
    "ハザード表と独自の曲線を、計算に使う形で1行ずつ読み取ります。",
)
_END = Text("End of the table. Type nothing below.", "表はここまでです。この下には入力しないでください。")
_CARRIED = Text(
    "These warnings came with the table, and the results repeat them. If you replace the table, clear them.",
    "この表には次の注意事項が付いており、結果にも表示します。表を差し替えたら消去してください。",
)
_BLANK_CELL = Text("Enter a value.", "値を入力してください。")
_NO_FREQUENCY = Text(
    "Enter a probability, rate or return period.", "超過確率・頻度・再現期間のいずれかが必要です。"
)
_REPEATED = Text("This motion is in the table twice.", "同じ強さの行がほかにもあります。")
_RISES = Text("A stronger motion is more frequent than this.", "より強い揺れの方が頻度が高くなっています。")
_STATE_TWICE = Text("This curve already has this state.", "この曲線には同じ被害状態がすでにあります。")
_NOT_MILDEST_FIRST = Text("List the states by rising median.", "中央値の小さい順に並べてください。")


def hazard_fields(content: Content) -> tuple[Field, ...]:
    return (curves.HAZARD[content.measure.key], *_FREQUENCIES)


def _number_format(table: TableSpec, field: Field) -> str:
    return _HAZARD_FORMATS.get(field.key, "#,##0.0##") if table is curves.HAZARD else ""


def write_carried(page: Page, content: Content, row: int, table: TableSpec, span: int) -> int:
    """The warnings that came with the table, if any did. Returns the next free row."""
    if table.key not in content.carried:
        return row
    page.text(row, 1, _CARRIED, "note", span)
    page.text(row + 1, 1, content.carried[table.key].words, "wrapped", span)
    page.name(carried_name(table), row + 1, 1)
    page.alert(at(row + 1, 1), f'{at(row + 1, 1)}<>""')
    return row + 2


def write_user_table(
    page: Page,
    row: int,
    table: TableSpec,
    fields: Sequence[Field],
    rows: Sequence[Row],
    size: int,
    *,
    check_span: int = 1,
) -> None:
    """Input columns under their headings, with each row's fault beside it."""
    page.headers(row, [field.heading for field in fields])
    page.text(row, len(fields) + 1, CHECK, "header", check_span)
    padded = [*rows, *[{}] * (size - len(rows))]
    for column, field in enumerate(fields, 1):
        # No pop-up hint: it would cover the rows below.
        quiet = replace(field, help=Text("", ""))
        page.inputs(
            row + 1, column, quiet, input_name(field, table), [line.get(field.key) for line in padded]
        )
        if shown := _number_format(table, field):
            for line in range(1, size + 1):
                page.sheet.cell(row + line, column).number_format = shown
    check = len(fields) + 1
    page.name(f"{table.key}_header", row, 1)
    for line in range(1, size + 1):
        problem = f"INDEX({table.key}_problems,{line})"
        page.formula(row + line, check, problem, span=check_span).alignment = page.SHRUNK_LEFT
    page.alert(block(row + 1, check, size), f'{at(row + 1, check)}<>""')
    end = row + size + 1
    page.text(end, check, _END, "note", check_span).alignment = page.SHRUNK_LEFT
    page.name(below_name(table), end, 1, ROWS_BELOW, len(fields))


def write_tables(page: Page, content: Content) -> None:
    page.start(titles.TABLES, _NOTE, [13] * 27, 12)
    row = _hazard_rows(page, content, 4)
    _points(page, content, 4, 11)
    _curve_rows(page, content, row + 2)


def _read_row(
    page: Page, row: int, line: int, table: TableSpec, fields: Sequence[Field]
) -> tuple[dict[str, str], list[tuple[str, str]]]:
    """Read one row. Returns its cells by key, and the faults of any that are unusable."""
    cells, faults = {}, []
    for column, field in enumerate(fields, 1):
        typed = f"INDEX({input_name(field, table)},{line})"
        cell = page.formula(row, column, read(field, typed), _number_format(table, field))
        cells[field.key] = cell.coordinate
        condition, remedy = fault(page, field, cells[field.key])
        faults.append((condition, f'{page.say(field.label)}&": "&{remedy}'))
    return cells, faults


def _needed(page: Page, field: Field, cell: str) -> tuple[str, str]:
    return f'{cell}=""', f'{page.say(field.label)}&": "&{page.say(_BLANK_CELL)}'


def _verdict(page: Page, row: int, column: int, faults: Sequence[tuple[str, str]]) -> None:
    cell = page.formula(row, column, first_of(faults))
    cell.alignment = page.SHRUNK_LEFT
    page.formula(row, column + 1, f'IF({cell.coordinate}="",0,1)', FLAG, side="right")


def _hazard_rows(page: Page, content: Content, top: int) -> int:
    fields, size, first = hazard_fields(content), content.hazard_rows, top + 2
    page.section(top, HAZARD_TITLE, 9)
    usable = (Text("Rate, if usable", "有効な頻度"), Text("Motion, if usable", "有効な強さ"))
    page.headers(top + 1, [*(f.label for f in fields), Text("Filled in", "入力あり"), *usable, CHECK, FAULT])
    names = [f"hazard_{field.key}" for field in _FREQUENCIES]
    names = ["hazard_typed", *names, "hazard_filled", "hazard_rates", "hazard_levels"]
    for column, name in enumerate([*names, "hazard_problems", "hazard_faults"], 1):
        page.name(name, first, column, size)
    for line, row in enumerate(range(first, first + size), 1):
        cells, faults = _read_row(page, row, line, curves.HAZARD, fields)
        level, probability, rate, period = cells.values()
        filled, own_rate = at(row, 5), at(row, 6)
        page.formula(row, 5, f'IF({"&".join(cells.values())}="",0,1)', FLAG, side="right")
        # A motion of 0, a certainty and an impossibility have no place on log-log axes.
        rates = [
            (f"N({level})<=0", BLANK),
            (f'{rate}<>""', f'IF(N({rate})>0,{rate},"")'),
            (f'{period}<>""', f'IF(N({period})>1,{_rate_of(f"(1/{period})")},"")'),
            (f"AND(N({probability})>0,N({probability})<1)", f"{_rate_of(probability)}/hazard_years"),
        ]
        page.formula(row, 6, first_of(rates), SMALL)
        page.formula(row, 7, level, MOTION, when=f"ISNUMBER({own_rate})")
        stronger = f'hazard_levels,">"&{level}*(1+1E-9)'
        same = f'hazard_levels,">"&{level}*(1-1E-9),hazard_levels,"<"&{level}*(1+1E-9)'
        never = f'IF({rate}<>"",{rate}=0,AND({period}="",{probability}=0))'
        faults += [
            _needed(page, fields[0], level),
            (f'{probability}&{rate}&{period}=""', page.say(_NO_FREQUENCY)),
            (f'OR({level}=0,AND({own_rate}="",NOT({never})))', BLANK),
            (f"COUNTIFS({same})>1", page.say(_REPEATED)),
            (f'COUNTIFS({stronger},hazard_rates,">"&N({own_rate})*(1+1E-9))>0', page.say(_RISES)),
        ]
        _verdict(page, row, 8, [(f"{filled}=0", BLANK), *faults])
    return first + size


def _rate_of(probability: str) -> str:
    """−ln(1 − P), which would lose a tiny P to rounding."""
    return f"IF({probability}<1E-8,{probability},-LN(1-{probability}))"


def _points(page: Page, content: Content, top: int, left: int) -> None:
    """The curve in force, by rising motion. The AIJ law is the power law through two points."""
    size, first = content.hazard_rows, top + 2
    page.section(top, Text("The curve in use, on bedrock", "採用する曲線（基盤）"), 3, left)
    slope = Text("Log-log slope", "両対数の傾き")
    page.headers(top + 1, [content.measure.label, curves.RATE.label, slope], left)
    for column, what in enumerate(("level", "rate", "slope"), left):
        page.name(f"point_{what}", first, column, size)
    base = rate_of_period(const(constants.AIJ_BASE_PERIOD))
    for line, row in enumerate(range(first, first + size), 1):
        level, rate = at(row, left), at(row, left + 1)
        levels, rates = f"SMALL(hazard_levels,{line})", f"LARGE(hazard_rates,{line})"
        if line <= len(stored_levels()):
            levels = f"IF(by_stored_curve,INDEX(place_levels,1,{line}),{levels})"
            rates = f"IF(by_stored_curve,INDEX(place_rates,place_row,{line}),{rates})"
        if line <= len(constants.AIJ_PERIODS):
            law = f"read_a0/{const(constants.AIJ_DIVISOR)}*({rate}/{base})^(-{const(constants.AIJ_EXPONENT)})"
            levels = f'IF(hazard_source="aij",{law},{levels})'
            rates = (
                f'IF(hazard_source="aij",{rate_of_period(f"{constants.AIJ_PERIODS[line - 1]:g}")},{rates})'
            )
        present = f"AND(annual_ready,{line}<=point_count)"
        page.formula(row, left, levels, MOTION, when=present)
        page.formula(row, left + 1, rates, SMALL, when=present)
        onward = f"LN({at(row + 1, left + 1)}/{rate})/LN({at(row + 1, left)}/{level})"
        # Past the last point the curve keeps its last falling slope. COUNTIF would take the rate as text,
        # of which LibreOffice keeps too few figures when it is tiny.
        if line > 1:
            last_fall = f"MATCH({rate}*(1+1E-12),{block(first, left + 1, line - 1, fixed='rc')},-1)"
            beyond = f"INDEX({block(first, left + 2, line - 1, fixed='rc')},{last_fall})"
            if line == 2:  # Gnumeric's MATCH does not take a single cell
                beyond = at(first, left + 2)
            onward = f"IF({line}<point_count,{onward},{beyond})" if line < size else beyond
        page.formula(row, left + 2, onward, FACTOR, when=present)


def _curve_rows(page: Page, content: Content, top: int) -> None:
    fields, size, first = curves.CURVES.fields, content.curve_rows, top + 2
    users = [(case, key) for case in CASES for key in COMPONENTS]
    counted = Text("States so far: {c} ({w})", "状態の数: {c}（{w}）")
    columns = {
        **{f"curves_{field.key}": field.label for field in fields},
        "curves_problems": CHECK,
        "curves_faults": FAULT,
        "curves_key": Text("Name to match", "照合する名前"),
        "curves_foreign": Text("In another measure", "指標が異なる"),
        "curves_no_worse": Text("Loss does not rise", "損失率が増えない"),
        **{f"curves_{end}": _TAKEN.format(f=field.label) for end, field in _ENDS.items()},
        **{case(f"{key}_rows"): counted.format(c=COMPONENTS[key], w=case.label) for case, key in users},
    }
    page.section(top, CURVES_TITLE, len(columns))
    page.headers(top + 1, columns.values())
    for column, name in enumerate(columns, 1):
        page.name(name, first, column, size)
    for row in range(first, first + size):
        name = _curve_row(page, content, row, first)
        for column, (case, key) in enumerate(users, len(columns) - len(users) + 1):
            before = f"{at(row - 1, column)}+" if row > first else ""
            match = f'IF(AND({name}<>"",{name}={name_key(case(f"{key}_curve"))}),1,0)'
            page.formula(row, column, before + match, FLAG, side="right")


def _loss_range(page: Page, row: int, left: int, cells: dict[str, str]) -> list[tuple[str, str]]:
    """Write a state's lowest, highest and mean loss ratio. Returns the faults of its three cells."""
    low, high, stated = (cells[field.key] for field in _ENDS.values())
    for column, end in enumerate((low, high), left):
        page.formula(row, column, or_else(end, stated), PERCENT)
    ends = block(row, left, 1, 2)
    page.formula(row, left + 2, f"SUM({ends})/2", PERCENT, when=f"COUNT({ends})=2")
    return [(condition, page.say(words)) for condition, words in range_faults(low, high, stated).items()]


def name_key(cell: str) -> str:
    """What must be equal for two curve names to be the same."""
    return f"UPPER(ASC({cell}))"


def _curve_row(page: Page, content: Content, row: int, first: int) -> str:
    """Read and check one damage state. Returns the cell of its curve's name."""
    fields = curves.CURVES.fields
    cells, faults = _read_row(page, row, row - first + 1, curves.CURVES, fields)
    faults += [_needed(page, field, cells[field.key]) for field in fields if field.required]
    name, no_worse = at(row, len(fields) + 3), "0"
    faults += _loss_range(page, row, len(fields) + 6, cells)
    if row > first:

        def earlier(key: str, relation: str) -> str:
            column = len(fields) + 8 if key == "loss_ratio" else list(cells).index(key) + 1
            return f"({block(first, column, row - first)}{relation}{at(row, column)})"

        same = f"({block(first, len(fields) + 3, row - first)}={name})"
        no_worse = f"SUMPRODUCT({same}*{earlier('loss_ratio', '>=')})"
        # States in order of rising loss may have medians in any order.
        stronger = f"{earlier('median', '>')}+{earlier('median', '=')}*{earlier('loss_ratio', '>')}"
        unordered = f"SUMPRODUCT({same}*({stronger}))*SUMPRODUCT((curves_key={name})*curves_no_worse)>0"
        repeated = f'AND({cells["state"]}<>"",SUMPRODUCT({same}*{earlier("state", "=")})>0)'
        faults += [(repeated, page.say(_STATE_TWICE)), (unordered, page.say(_NOT_MILDEST_FIRST))]
    _verdict(page, row, len(fields) + 1, [(f'{"&".join(cells.values())}=""', BLANK), *faults])
    page.formula(row, len(fields) + 3, name_key(cells["curve"]))
    measure = or_else(cells["measure"], quoted(curves.MEASURE.default))
    for column, formula in enumerate(
        (f'IF({measure}="{content.measure.key}",0,1)', no_worse), len(fields) + 4
    ):
        page.formula(row, column, f'IF({name}="",0,{formula})', FLAG, side="right")
    return name
