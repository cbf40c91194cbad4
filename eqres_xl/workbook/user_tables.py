"""The hazard and fragility tables that users fill in, and the workings that read and check them."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from itertools import product

from eqres_xl.inputs.buildings.curves import range_errors
from eqres_xl.spec import building_constants, curves
from eqres_xl.spec.component_columns import COMPONENTS
from eqres_xl.spec.fields import Field, TableSpec
from eqres_xl.spec.text import Text
from eqres_xl.tables.building_workbook import ROWS_BELOW, below_name, carried_name, input_name
from eqres_xl.workbook import titles
from eqres_xl.workbook.content import Content, Row
from eqres_xl.workbook.formulas import BLANK, CASES, const, first_of, or_else, quoted, rate_of_period
from eqres_xl.workbook.municipality_sheet import stored_levels
from eqres_xl.workbook.page import FACTOR, FLAG, MOTION, PERCENT, SMALL, Page, at, block
from eqres_xl.workbook.reading import input_error, read

_FREQUENCIES = (curves.PROBABILITY, curves.RATE, curves.RETURN_PERIOD)
HAZARD_TITLE = Text("Hazard table", "ハザード表")
CURVES_TITLE = Text("Your own curves", "独自の曲線")
_ENDS = {"low": curves.LOSS_LOW, "high": curves.LOSS_HIGH, "mean": curves.LOSS_RATIO}
_TAKEN = Text("{f}, as taken", "{f}の採用値")
CHECK = Text("Check", "チェック")
ERROR = Text("Error", "エラー")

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
    """Write the warnings that came with the table, if any did. Return the next free row."""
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
    """Write `size` rows of input cells under their headings, with each row's error beside it."""
    page.headers(row, [field.heading for field in fields])
    page.text(row, len(fields) + 1, CHECK, "header", check_span)
    padded = [*rows, *[{}] * (size - len(rows))]
    for column, field in enumerate(fields, 1):
        # No pop-up hint: it would cover the rows below.
        quiet = replace(field, help=Text("", ""))
        values = [line.get(field.key) for line in padded]
        page.inputs(row + 1, column, quiet, input_name(field, table), values)
        if cell_format := _number_format(table, field):
            for line in range(1, size + 1):
                page.sheet.cell(row + line, column).number_format = cell_format
    check = len(fields) + 1
    page.name(f"{table.key}_header", row, 1)
    for line in range(1, size + 1):
        error = f"INDEX({table.key}_problems,{line})"
        page.formula(row + line, check, error, span=check_span).alignment = page.SHRUNK_LEFT
    page.alert(block(row + 1, check, size), f'{at(row + 1, check)}<>""')
    end = row + size + 1
    page.text(end, check, _END, "note", check_span).alignment = page.SHRUNK_LEFT
    page.name(below_name(table), end, 1, ROWS_BELOW, len(fields))


def write_tables(page: Page, content: Content) -> None:
    """Write the hidden sheet that reads and checks both tables."""
    page.start(titles.TABLES, _NOTE, [13] * 27, 12)
    row = _write_hazard_rows(page, content, 4)
    _write_points(page, content, 4, 11)
    _write_curve_rows(page, content, row + 2)


def _read_row(
    page: Page, row: int, line: int, table: TableSpec, fields: Sequence[Field]
) -> tuple[dict[str, str], list[tuple[str, str]]]:
    """Read one row. Return its cells by key, and the errors of any that are unusable."""
    cells = {}
    errors = []
    for column, field in enumerate(fields, 1):
        typed = f"INDEX({input_name(field, table)},{line})"
        cell = page.formula(row, column, read(field, typed), _number_format(table, field))
        cells[field.key] = cell.coordinate
        condition, message = input_error(page, field, cells[field.key])
        errors.append((condition, f'{page.say(field.label)}&": "&{message}'))
    return cells, errors


def _blank_error(page: Page, field: Field, cell: str) -> tuple[str, str]:
    return f'{cell}=""', f'{page.say(field.label)}&": "&{page.say(_BLANK_CELL)}'


def _write_first_error(page: Page, row: int, column: int, errors: Sequence[tuple[str, str]]) -> None:
    cell = page.formula(row, column, first_of(errors))
    cell.alignment = page.SHRUNK_LEFT
    page.formula(row, column + 1, f'IF({cell.coordinate}="",0,1)', FLAG, side="right")


def _write_hazard_rows(page: Page, content: Content, top: int) -> int:
    """Read and check each row of the hazard table, and find its annual rate. Return the next row."""
    fields = hazard_fields(content)
    size = content.hazard_rows
    first = top + 2
    page.section(top, HAZARD_TITLE, 9)
    usable = (Text("Rate, if usable", "有効な頻度"), Text("Motion, if usable", "有効な強さ"))
    page.headers(top + 1, [*(f.label for f in fields), Text("Filled in", "入力あり"), *usable, CHECK, ERROR])
    names = [f"hazard_{field.key}" for field in _FREQUENCIES]
    names = ["hazard_typed", *names, "hazard_filled", "hazard_rates", "hazard_levels"]
    for column, name in enumerate([*names, "hazard_problems", "hazard_faults"], 1):
        page.name(name, first, column, size)
    for line, row in enumerate(range(first, first + size), 1):
        cells, errors = _read_row(page, row, line, curves.HAZARD, fields)
        level, probability, rate, period = cells.values()
        filled = at(row, 5)
        own_rate = at(row, 6)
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
        errors += [
            _blank_error(page, fields[0], level),
            (f'{probability}&{rate}&{period}=""', page.say(_NO_FREQUENCY)),
            (f'OR({level}=0,AND({own_rate}="",NOT({never})))', BLANK),
            (f"COUNTIFS({same})>1", page.say(_REPEATED)),
            (f'COUNTIFS({stronger},hazard_rates,">"&N({own_rate})*(1+1E-9))>0', page.say(_RISES)),
        ]
        _write_first_error(page, row, 8, [(f"{filled}=0", BLANK), *errors])
    return first + size


def _rate_of(probability: str) -> str:
    """−ln(1 − P), which would lose a tiny P to rounding."""
    return f"IF({probability}<1E-8,{probability},-LN(1-{probability}))"


def _write_points(page: Page, content: Content, top: int, left: int) -> None:
    """Write the hazard curve in force, by rising motion, with the slope onward from each point."""
    size = content.hazard_rows
    first = top + 2
    page.section(top, Text("The curve in use, on bedrock", "採用する曲線（基盤）"), 3, left)
    slope = Text("Log-log slope", "両対数の傾き")
    page.headers(top + 1, [content.measure.label, curves.RATE.label, slope], left)
    for column, what in enumerate(("level", "rate", "slope"), left):
        page.name(f"point_{what}", first, column, size)
    for line, row in enumerate(range(first, first + size), 1):
        level, rate = _point(line, at(row, left + 1))
        present = f"AND(annual_ready,{line}<=point_count)"
        page.formula(row, left, level, MOTION, when=present)
        page.formula(row, left + 1, rate, SMALL, when=present)
        page.formula(row, left + 2, _slope(line, size, first, left), FACTOR, when=present)


def _point(line: int, rate_cell: str) -> tuple[str, str]:
    """Return a point's motion and rate: from the AIJ law, the municipality's curve or the hazard table.

    The AIJ law is the power law through two points.
    """
    level = f"SMALL(hazard_levels,{line})"
    rate = f"LARGE(hazard_rates,{line})"
    if line <= len(stored_levels()):
        level = f"IF(by_stored_curve,INDEX(place_levels,1,{line}),{level})"
        rate = f"IF(by_stored_curve,INDEX(place_rates,place_row,{line}),{rate})"
    if line <= len(building_constants.AIJ_PERIODS):
        divisor = const(building_constants.AIJ_DIVISOR)
        exponent = const(building_constants.AIJ_EXPONENT)
        base_rate = rate_of_period(const(building_constants.AIJ_BASE_PERIOD))
        aij_level = f"read_a0/{divisor}*({rate_cell}/{base_rate})^(-{exponent})"
        aij_rate = rate_of_period(f"{building_constants.AIJ_PERIODS[line - 1]:g}")
        level = f'IF(hazard_source="aij",{aij_level},{level})'
        rate = f'IF(hazard_source="aij",{aij_rate},{rate})'
    return level, rate


def _slope(line: int, size: int, first: int, left: int) -> str:
    """Return the slope to the next point. Past the last point the curve keeps its last falling slope.

    The table of points has `size` rows, and its top left cell is at (`first`, `left`).
    """
    row = first + line - 1
    rate = at(row, left + 1)
    onward = f"LN({at(row + 1, left + 1)}/{rate})/LN({at(row + 1, left)}/{at(row, left)})"
    if line == 1:
        return onward
    if line == 2:  # Gnumeric's MATCH does not take a single cell
        beyond = at(first, left + 2)
    else:
        # COUNTIF would take the rate as text, of which LibreOffice keeps too few figures when it is tiny.
        last_fall = f"MATCH({rate}*(1+1E-12),{block(first, left + 1, line - 1, fixed='rc')},-1)"
        beyond = f"INDEX({block(first, left + 2, line - 1, fixed='rc')},{last_fall})"
    if line == size:
        return beyond
    return f"IF({line}<point_count,{onward},{beyond})"


def _write_curve_rows(page: Page, content: Content, top: int) -> None:
    """Read and check the user's curves, and count each branch's states down the rows."""
    fields = curves.CURVES.fields
    size = content.curve_rows
    first = top + 2
    branches = list(product(CASES, COMPONENTS))
    counted = Text("States so far: {c} ({w})", "状態の数: {c}（{w}）")
    columns = {
        **{f"curves_{field.key}": field.label for field in fields},
        "curves_problems": CHECK,
        "curves_faults": ERROR,
        "curves_key": Text("Name to match", "照合する名前"),
        "curves_foreign": Text("In another measure", "指標が異なる"),
        "curves_no_worse": Text("Loss does not rise", "損失率が増えない"),
        **{f"curves_{end}": _TAKEN.format(f=field.label) for end, field in _ENDS.items()},
        **{case(f"{key}_rows"): counted.format(c=COMPONENTS[key], w=case.label) for case, key in branches},
    }
    page.section(top, CURVES_TITLE, len(columns))
    page.headers(top + 1, columns.values())
    for column, name in enumerate(columns, 1):
        page.name(name, first, column, size)
    for row in range(first, first + size):
        name = _write_curve_row(page, content, row, first)
        for column, (case, key) in enumerate(branches, len(columns) - len(branches) + 1):
            before = f"{at(row - 1, column)}+" if row > first else ""
            match = f'IF(AND({name}<>"",{name}={name_key(case(f"{key}_curve"))}),1,0)'
            page.formula(row, column, before + match, FLAG, side="right")


def _write_loss_range(page: Page, row: int, left: int, cells: dict[str, str]) -> list[tuple[str, str]]:
    """Write a state's lowest, highest and mean loss ratio. Return the errors of its three cells."""
    low, high, stated = (cells[field.key] for field in _ENDS.values())
    for column, end in enumerate((low, high), left):
        page.formula(row, column, or_else(end, stated), PERCENT)
    ends = block(row, left, 1, 2)
    page.formula(row, left + 2, f"SUM({ends})/2", PERCENT, when=f"COUNT({ends})=2")
    return [(condition, page.say(words)) for condition, words in range_errors(low, high, stated).items()]


def name_key(cell: str) -> str:
    """Return what must be equal for two curve names to be the same."""
    return f"UPPER(ASC({cell}))"


def _write_curve_row(page: Page, content: Content, row: int, first: int) -> str:
    """Read and check one damage state. Return the cell of its curve's name."""
    fields = curves.CURVES.fields
    # The workings follow the cells as read, in the order that `_write_curve_rows` names them.
    check_column = len(fields) + 1
    name_column = len(fields) + 3
    other_measure_column = len(fields) + 4
    no_worse_column = len(fields) + 5
    range_column = len(fields) + 6
    name = at(row, name_column)

    cells, errors = _read_row(page, row, row - first + 1, curves.CURVES, fields)
    errors += [_blank_error(page, field, cells[field.key]) for field in fields if field.required]
    errors += _write_loss_range(page, row, range_column, cells)

    def earlier(column: int, relation: str) -> str:
        """Compare a column's earlier rows with this row, for use within SUMPRODUCT."""
        return f"({block(first, column, row - first)}{relation}{at(row, column)})"

    no_worse = "0"
    if row > first:
        state = list(cells).index("state") + 1
        median = list(cells).index("median") + 1
        mean_loss = range_column + 2
        same_curve = earlier(name_column, "=")
        no_worse = f"SUMPRODUCT({same_curve}*{earlier(mean_loss, '>=')})"
        # States in order of rising loss may have medians in any order.
        stronger = f"{earlier(median, '>')}+{earlier(median, '=')}*{earlier(mean_loss, '>')}"
        unordered = f"SUMPRODUCT({same_curve}*({stronger}))*SUMPRODUCT((curves_key={name})*curves_no_worse)>0"
        repeated = f'AND({cells["state"]}<>"",SUMPRODUCT({same_curve}*{earlier(state, "=")})>0)'
        errors += [(repeated, page.say(_STATE_TWICE)), (unordered, page.say(_NOT_MILDEST_FIRST))]
    is_empty = f'{"&".join(cells.values())}=""'
    _write_first_error(page, row, check_column, [(is_empty, BLANK), *errors])

    page.formula(row, name_column, name_key(cells["curve"]))
    measure = or_else(cells["measure"], quoted(curves.MEASURE.default))
    other_measure = f'IF({measure}="{content.measure.key}",0,1)'
    page.formula(row, other_measure_column, f'IF({name}="",0,{other_measure})', FLAG, side="right")
    page.formula(row, no_worse_column, f'IF({name}="",0,{no_worse})', FLAG, side="right")
    return name
