"""The calculation on one page: hazard, strength, medians, NEL and PML, and the event tree behind them."""

from __future__ import annotations

from eqres_xl.reports import palette
from eqres_xl.reports.xlsx.styles import set_widths
from eqres_xl.spec import buildings, curves, results
from eqres_xl.spec.component_columns import COMPONENTS
from eqres_xl.spec.standard_constants import SOFT_GROUND_FROM
from eqres_xl.spec.text import Text
from eqres_xl.workbook import figures
from eqres_xl.workbook.content import Content
from eqres_xl.workbook.distribution_sheet import exact_pml
from eqres_xl.workbook.factors import Step, frame_steps, other_steps, write_strip
from eqres_xl.workbook.formulas import BLANK, CURRENT, const, quoted
from eqres_xl.workbook.page import CHANCE, DASH, FACTOR, MOTION, SHARE, Page, at, block
from eqres_xl.workbook.report import wording
from eqres_xl.workbook.tree_sheet import COLUMNS, FIRST_FIGURE, ROW_HEIGHT, draw_tree

_WIDTHS = (4.5, *(8, 6) * len(COMPONENTS), *[8.3] * (COLUMNS - FIRST_FIGURE + 1))
_WORKINGS_WIDTHS = (3, *[11] * 30)
_SPANS = (3, 2, 2, 2, 2, 2, 2, 2)  # the columns under each figure of a strip
_LEAST_PRINTED = 29  # paths: the standard model's, and a foundation's failure
_TITLE = Text("Earthquake risk: calculation sheet", "地震リスク計算書")
_MEDIANS = Text(
    "3  Medians ({u}) and loss by component.  P(state or worse) = Φ(ln(V ÷ median) ÷ ζ)",
    "3  耐力中央値（{u}）と部位別の損失率　　その状態以上となる確率 = Φ（ln（V ÷ 中央値）÷ ζ）",
)
# The columns of that section: span, heading, the name that it reads, and number format.
_STATE_COLUMNS = (
    (5, curves.STATE.label, "state_names", ""),
    (2, Text("Curve's median", "曲線の中央値"), "state_bases", MOTION),
    (2, Text("× factors", "× 倍率"), "state_medians", MOTION),
    (2, Text("ζ", "ζ"), "state_log_stds", "0.00#"),
    (1, Text("Or worse", "以上の確率"), "state_or_worses", "0.0000"),
)
_TREE_NOTE = Text(
    "P is the product along a path. "
    "Each component takes the largest of its branches' loss ratios; times its share "
    "of the cost, these add up to the path's loss, which is uniform over its range. "
    "Shaded paths hold the PML.",
    "P は経路上の確率の積です。部位ごとに各分岐の損失率の大きいほうをとり、価格の割合を掛けて合計したものが"
    "経路の損失率で、下限から上限まで一様に分布します。網掛けは PML を含む経路です。",
)
_OVERFLOW = Text(
    "There are {n} paths, and this page prints the first {k}. To print them all, extend the print area.",
    "経路は {n} 本あり、このページには {k} 本目までを印刷します。"
    "すべて印刷するには印刷範囲を広げてください。",
)


def write_calculation(page: Page, content: Content) -> None:
    """Write the page's five sections from top to bottom, with the tree's workings to their right."""
    set_widths(page.sheet, (*_WIDTHS, *_WORKINGS_WIDTHS))
    page.text(1, 1, _TITLE, "title", FIRST_FIGURE - 3)
    subject = page.formula(
        1, FIRST_FIGURE - 2, "report_subject", style="text", span=COLUMNS - FIRST_FIGURE + 3
    )
    subject.alignment = page.SHRUNK
    page.status(2, COLUMNS, "basis_notice", alert="OR(NOT(ready),has_fit)")
    page.height(2, 38)
    hazard = page.label_of(results.HAZARD_SOURCE, "hazard_source")
    _write_heading(page, 3, Text("1  Hazard", "1  ハザード"), hazard)
    row = write_strip(page, 4, _SPANS, _hazard_steps(page, content), "ready")
    method = page.label_of(results.FRAGILITY_METHOD, "structure_method")
    _write_heading(page, row, Text("2  Strength and cost", "2  耐力と価格"), method)
    row = write_strip(page, row + 1, _SPANS, frame_steps(page, CURRENT), "ready")
    row = write_strip(page, row, _SPANS, other_steps(page, CURRENT), "ready")
    row = _write_medians(page, content, row)
    _write_heading(
        page, row, Text("4  NEL and PML, from the tree below", "4  NEL と PML（下のツリーによる）"), BLANK
    )
    row = write_strip(page, row + 1, _SPANS, _result_steps(page), "ready")
    _write_tree(page, content, row)


def _write_heading(page: Page, row: int, title: Text, beside: str) -> None:
    """Write a section's title. `beside` is a formula for the words at its right."""
    span = FIRST_FIGURE - 5
    page.text(row, 1, title, "section", span)
    cell = page.formula(row, span + 1, beside, style="section", when="ready", span=COLUMNS - span)
    page.resize(cell, 9, palette.NAVY).alignment = page.SHRUNK
    page.height(row, 19)


def _hazard_steps(page: Page, content: Content) -> list[Step]:
    def by_period(formula: str) -> str:
        return f"IF({wording.BY_PERIOD},{formula},{quoted(DASH)})"

    def in_unit(words: Text) -> Text:
        return Text("{w}\n({u})", "{w}\n（{u}）").format(w=words, u=figures.unit(content))

    soft = (
        f'IF(loss_motion<motion,"√("&{const(SOFT_GROUND_FROM)}&" ÷ "&FIXED(use_amplification,2)&")",{BLANK})'
    )
    intensity = page.say(Text("JMA intensity {i}", "震度{i}"), i="motion_intensity_class")
    return [
        Step(buildings.RETURN_PERIOD.heading, by_period("use_return_period"), "#,##0"),
        Step(in_unit(Text("On bedrock", "基盤の揺れ")), by_period("period_bedrock"), MOTION),
        Step(Text("× Amplifi-\ncation", "× 地盤増幅率"), by_period("use_amplification"), FACTOR),
        Step(
            in_unit(Text("= At the surface", "= 地表の揺れ")),
            "motion",
            MOTION,
            note=f"IF(ISNUMBER(motion_intensity),{intensity},{BLANK})",
        ),
        Step(
            Text("× Soft ground", "× 軟弱地盤の\n低減"),
            f"IF({wording.BY_PERIOD},soft_factor,1)",
            name="motion_factor",
            note=soft,
        ),
        Step(
            in_unit(Text("= V for the loss", "= 損失算定用 V")),
            "motion*motion_factor",
            MOTION,
            "loss_motion",
            is_result=True,
        ),
    ]


def _write_medians(page: Page, content: Content, top: int) -> int:
    """List the structure's states, and then those of the other branches in use. Return the next row."""
    page.text(top, 1, _MEDIANS.format(u=figures.unit(content)), "section", COLUMNS)
    page.height(top, 19)
    column = 1
    for span, heading, _, _ in _STATE_COLUMNS:
        page.text(top + 1, column, heading, "listed header", span).alignment = page.SHRUNK_CENTRED
        column += span
    for name in COMPONENTS.values():
        page.text(top + 1, column, name, "listed header").alignment = page.SHRUNK_CENTRED
        column += 1
    page.height(top + 1, 15)
    for row, position in enumerate(_state_positions(content), top + 2):
        _write_state(page, row, position)
    return row + 1


def _state_positions(content: Content) -> list[str]:
    """Return, for each line, a formula for its state's position in the table of states, or for a blank."""
    positions = []
    for state in range(1, content.states["structure"] + 1):
        position = content.slots.index(("structure", state)) + 1
        positions.append(f'IF(INDEX(state_names,{position})="",{BLANK},{position})')
    for rank in range(1, content.listed_room + 1):
        positions.append(f"IFERROR(MATCH({rank},state_ranks,0),{BLANK})")
    return positions


def _write_state(page: Page, row: int, position_formula: str) -> None:
    position = page.formula(row, COLUMNS + 2, position_formula, style="note", when="ready").coordinate
    cells = [
        (span, f"INDEX({name},{position})", cell_format) for span, _, name, cell_format in _STATE_COLUMNS
    ]
    cells += [(1, _loss_range(position, number), "") for number in range(1, len(COMPONENTS) + 1)]
    column = 1
    for span, value, cell_format in cells:
        cell = page.formula(row, column, value, cell_format, "listed", when=f'{position}<>""', span=span)
        cell.alignment = page.SHRUNK_CENTRED if column > 1 else page.SHRUNK_LEFT
        column += span
    page.height(row, ROW_HEIGHT)


def _loss_range(position: str, component_number: int) -> str:
    """Return the formula for a state's range of loss in one component, such as "5–10%"."""
    low = f"ROUND(100*INDEX(state_lows,{position},{component_number}),1)"
    high = f"ROUND(100*INDEX(state_highs,{position},{component_number}),1)"
    return f'IF({high}=0,{quoted(DASH)},IF({low}={high},"",{low}&"–")&{high}&"%")'


def _result_steps(page: Page) -> list[Step]:
    def amount(name: str) -> str:
        return f"IF(ISNUMBER({name}),{wording.money(page, name)},{BLANK})"

    point = page.say(Text("x + ({p} − F) ÷ f", "x +（{p} − F）÷ f"), p=wording.CONFIDENCE_PERCENT)
    elsewhere = page.say(Text("not from this tree", "このツリーの値ではない"))
    at_step = page.say(Text("at the next step", "次の段の損失率"))
    return [
        Step("NEL = Σ P × C", "SUM(tree_risk)", SHARE, "tree_nel", amount("out_nel"), is_result=True),
        Step(
            Text("Loss x", "損失率 x"),
            "last_step",
            SHARE,
            note=page.say(Text("last end of a range below the PML", "達する直前の範囲の端")),
        ),
        Step(
            Text("F: P of a loss\nup to x", "F: x 以下と\nなる確率"),
            "INDEX(step_cumulative,MAX(steps_short,1))",
            CHANCE,
        ),
        Step(
            Text("f: its slope\npast x", "f: x から先の\n傾き"),
            "step_slope",
            note=page.say(Text("Σ P ÷ width of the range", "Σ P ÷ 範囲の幅")),
        ),
        Step(
            Text("Upper point of the loss", "損失の\n非超過値"),
            exact_pml(CURRENT),
            SHARE,
            "tree_pml",
            f"IF(COUNTIF(leaf_ends,tree_pml)>0,{at_step},{point})",
        ),
        Step(
            Text("Check: Σ P of a loss up to that", "検算: それ以下と\nなる確率の合計"),
            "SUM(tree_within_pml)",
            CHANCE,
            note=page.say(Text("Σ P = {p:.1%}", "Σ P = {p:.1%}"), p="SUM(tree_probability)"),
        ),
        Step(
            Text("Definition of PML", "PML の定義"),
            "use_pml_definition",
            "",
            note=f'IF(pml_definition="motion",use_pml_method,{elsewhere})',
        ),
        Step("PML", "out_pml_ratio", SHARE, note=amount("out_pml"), is_result=True),
    ]


def _write_tree(page: Page, content: Content, top: int) -> None:
    printed = max(_LEAST_PRINTED, content.path_count)
    counted = page.say(Text("{n} paths", "経路 {n} 本"), n="path_count")
    _write_heading(page, top, Text("5  Event tree", "5  イベントツリー"), counted)
    overflow = page.say(_OVERFLOW.format(n="{n}", k=printed), n="path_count")
    note = f"IF(path_count>{printed},{overflow},{page.say(_TREE_NOTE)})"
    page.resize(page.formula(top + 1, 1, note, style="note", span=COLUMNS), 8, palette.MUTED)
    page.alert(at(top + 1, 1), f"path_count>{printed}")
    page.height(top + 1, 24)
    paths = draw_tree(page, content, top + 2)
    page.sheet.print_area = block(1, 1, top + 2 + printed, COLUMNS)
    page.sheet.print_options.horizontalCentered = True
    words = Text("← The workings of the tree open with the + above", "← ツリーの計算欄は上の「+」で開きます")
    page.text(top + 2, paths.next_column, words, "note", 3)
    page.fold_columns(COLUMNS + 2, paths.next_column - 1)
