"""Formulas that put figures into words, rounded as `reports.rounding` rounds them."""

from __future__ import annotations

from collections.abc import Iterable

from eqres_xl.reports.rounding import pml_text
from eqres_xl.spec import units
from eqres_xl.spec.text import Text
from eqres_xl.workbook.formulas import CONFIDENCE, quoted
from eqres_xl.workbook.page import Page

ALWAYS = "TRUE"
PERIOD = "FIXED(use_return_period,0)"
CONFIDENCE_PERCENT = f'ROUND(100*{CONFIDENCE},3)&"%"'
BY_PERIOD = 'read_scenario_pgv=""'
# A number format has room for only two conditions, so an AEL's spends them on the small amounts.
AEL_FORMAT = "[>=1]#,##0.0;[>=0.1]0.00;0.0000"
DAYS_FORMAT = "[>=10]#,##0;0.0"
NOT_GIVEN = Text("Not given", "入力なし")
NO_HAZARD = Text(
    "No hazard curve is given, so there are no chances and no curves.",
    "ハザード曲線の指定がないため、確率と曲線は算定していません。",
)
_AMOUNT = Text("{amount} {unit}", "{amount}{unit}")


def percent(cell: str) -> str:
    return f'TEXT({cell},"0.0%")'


def small_percent(page: Page, cell: str) -> str:
    """Return a loss or a chance as a percentage, in words that never call it zero."""
    return f"IF({cell}<0.001,{page.say(pml_text(0))},{percent(cell)})"


def money(page: Page, cell: str, unit: units.Unit = units.MONEY) -> str:
    """Return an amount in words, with the decimals of `rounding.money_decimals`."""
    two_figures = f"IF({cell}<1E-6,2,MIN(1-INT(LOG10({cell})),6))"
    amount = f"FIXED({cell},IF({cell}>=100,0,IF({cell}>=1,1,{two_figures})))"
    return page.say(_AMOUNT.format(amount="{amount}", unit=unit.label), amount=amount)


def only_if(condition: str, formula: str) -> str:
    """Return a formula that is blank unless the condition holds."""
    if condition == ALWAYS:
        return formula
    # formualizer makes an array of an IF on a bare name, which MID and ISNUMBER then misread.
    test = f"AND({condition})" if condition.isidentifier() else condition
    return f'IF({test},{formula},"")'


def join_if(page: Page, separator: Text | str, items: Iterable[tuple[str, str]]) -> str:
    """Return a formula that joins the words of each (condition, words) whose condition holds."""
    between = separator(page.lang) if isinstance(separator, Text) else separator
    glue = "CHAR(10)" if between == "\n" else quoted(between)
    joined = "&".join(only_if(condition, f"{glue}&{words}") for condition, words in items)
    return f"MID({joined},{len(between) + 1},9999)"


def motion(page: Page) -> str:
    """Return the words for the motion that NEL and PML are for."""
    at_period = page.say(Text("the {n}-year motion", "再現期間{n}年の地震動"), n=PERIOD)
    return f"IF({BY_PERIOD},{at_period},{page.say(Text('the given motion', '想定した地震動'))})"


def whose_states(page: Page, structure: Text, frame: Text) -> str:
    """Return the words for the structure or the frame, or a blank if the states are the whole building's."""
    of_frame = only_if('AND(takes_design,structure_method<>"wood")', page.say(frame))
    return f"IF(AND(parts_apart),{page.say(structure)},{of_frame})"


def position(page: Page) -> str:
    words = Text("{lat}°N, {lon}°E", "北緯 {lat}°、東経 {lon}°")
    coordinates = page.say(words, lat="FIXED(use_lat,4)", lon="FIXED(use_lon,4)")
    return f"IF(ISNUMBER(use_lat),{coordinates},{page.say(NOT_GIVEN)})"
