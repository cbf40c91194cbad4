"""The factors on a case's medians, and each component's share of its cost, as strips of short formulas."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from eqres_xl.reports.palette import MUTED
from eqres_xl.reports.xlsx.styles import Style
from eqres_xl.spec import standard_constants
from eqres_xl.spec.component_columns import COMPONENTS, OVERRIDABLE
from eqres_xl.spec.graded_constants import ISOLATION_FACTOR
from eqres_xl.spec.text import Text, Words
from eqres_xl.workbook.formulas import TRIAL, Case, by_key, const, or_else
from eqres_xl.workbook.page import FACTOR, PERCENT, Page


class Step(NamedTuple):
    """One figure of a strip, under its heading."""

    heading: Words
    formula: str
    cell_format: str = FACTOR
    name: str = ""
    note: str = ""  # a formula for the words under it, which say how it is found
    is_result: bool = False


def write_strip(page: Page, top: int, spans: Sequence[int], steps: Sequence[Step], when: str) -> int:
    """Write three rows: headings, figures and notes. Return the row after them.

    `spans` gives the number of columns for each step. The strip is blank unless the condition `when` holds.
    """
    if len(steps) > len(spans):
        raise ValueError(f"a strip has room for {len(spans)} steps, and {len(steps)} were given")
    column = 1
    for step, span in zip(steps, spans, strict=False):  # a strip need not be full
        page.resize(page.text(top, column, step.heading, "optional", span), 9)
        style: Style = "result" if step.is_result else "cell"
        figure = page.formula(
            top + 1, column, step.formula, step.cell_format, style, when=when, name=step.name, span=span
        )
        figure.alignment = page.SHRUNK_CENTRED
        if step.note:
            note = page.formula(top + 2, column, step.note, style="note", when=when, span=span, side="center")
            page.resize(note, 8, MUTED)
        column += span
    for row, height in enumerate((26, 17, 24), top):
        page.height(row, height)
    return top + 3


def frame_steps(page: Page, case: Case) -> list[Step]:
    """Return the factors on the medians of the frame, or of the structure, and then their product."""
    method = case.method("structure")
    design = case.flag("takes_design")
    strength = case.flag("takes_strength")
    is_value = "1" if case is TRIAL else case.input("is_value")
    reference = const(standard_constants.REFERENCE_IS)
    capacities = {
        "is": f"{is_value}/IF({design},{reference},1)",
        "qu_qun": f"{const(standard_constants.CODE_IS)}*read_qu_qun/{reference}",
    }
    by_is = page.say(Text("Is {v}", "Is値 {v}"), v=f'{is_value}&IF({design}," ÷ "&{reference},"")')
    by_qu = page.say(
        Text("{k} × Qu/Qun {q} ÷ {r}", "{k} × Qu/Qun {q} ÷ {r}"),
        k=const(standard_constants.CODE_IS),
        q="read_qu_qun",
        r=reference,
    )
    by_zone = f'AND({design},OR({method}="qu_qun",{method}="new_code",{method}="murao"))'
    by_era = f'AND({design},{method}="murao")'
    by_height = f'AND(new_code,{method}<>"curve",{method}<>"wood")'
    names = ("capacity", "zone", "era", "piloti_factor", "strength", "isolation", "frame_height")
    return [
        Step(
            Text("Is or Qu/Qun", "Is値・Qu/Qun"),
            by_key(method, capacities, "1"),
            name=case("capacity"),
            note=by_key(method, {"is": by_is, "qu_qun": by_qu}),
        ),
        Step(Text("× Zone factor Z", "× 地域係数 Z"), f"IF({by_zone},use_zone_factor,1)", name=case("zone")),
        Step(
            Text("× Era", "× 年代"),
            f"IF({by_era},EXP(era_lambda-newest_lambda),1)",
            name=case("era"),
            note=f'IF({by_era},"exp("&era_lambda&" − "&newest_lambda&")","")',
        ),
        Step(Text("× Piloti", "× ピロティ"), case("piloti_factor")),
        Step(
            Text("× Strength factor", "× 耐力割増"),
            f"IF({strength},{or_else(case.input('strength_factor'), '1')},1)",
            name=case("strength"),
        ),
        Step(
            Text("× Isolation", "× 免震"),
            f"IF(AND({strength},{case.input('isolated')}=1),{const(ISOLATION_FACTOR)},1)",
            name=case("isolation"),
        ),
        Step(
            Text("× Height", "× 高さ"),
            f"IF({by_height},{case('height')},1)",
            name=case("frame_height"),
            note=f'IF({case("frame_height")}>1,{_height_words()},"")',
        ),
        Step(
            Text("= Factor on the frame", "= 架構・躯体の倍率"),
            "*".join(case(name) for name in names),
            name=case("frame_factor"),
            is_result=True,
        ),
    ]


def other_steps(page: Page, case: Case) -> list[Step]:
    """Return the factor on the built-in equipment curve, the fit, and the shares of the cost."""
    base_storeys = const(standard_constants.HEIGHT_FROM)
    design = case.flag("takes_design")
    steps = [
        Step(
            Text("Height factor", "高さによる割増"),
            f"IF({design},SQRT(counted_storeys/{base_storeys}),1)",
            name=case("height"),
            note=f'IF({case("height")}>1,{_height_words()},"")',
        ),
        Step(
            Text("Factor on the equipment", "設備の倍率"),
            f"IF({design},{case('isolation')}*{case('height')},1)",
            name=case("equipment_factor"),
            note=f'IF({design},{page.say(Text("isolation × height", "免震 × 高さ"))},"")',
            is_result=True,
        ),
        Step(
            Text("Fit to a reported PML", "PML値への調整係数"),
            case.fit,
            note=f'IF(has_fit,{page.say(Text("on all medians", "全中央値に掛ける"))},"")',
            is_result=True,
        ),
    ]
    for key, name in COMPONENTS.items():
        heading = Text("Share of cost:\n{c}", "価格の割合\n{c}").format(c=name)
        steps.append(Step(heading, _share(case, key), PERCENT, case(f"{key}_share")))
    return steps


def _height_words() -> str:
    return f'"√("&counted_storeys&" ÷ "&{const(standard_constants.HEIGHT_FROM)}&")"'


def _share(case: Case, component: str) -> str:
    """Return a component's share of the cost. The structure has what the others leave.

    Under one curve for the whole building, only a component with a branch of its own keeps its share.
    """
    if component == "structure":
        return f"MAX(0,1-{'-'.join(case(f'{key}_share') for key in OVERRIDABLE)})"
    merged = f"AND({case.flag('one_whole')},NOT({case(f'{component}_apart')}))"
    return f"IF({merged},0,{component}_cost_share)"
