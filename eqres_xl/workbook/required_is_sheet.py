"""The search for the Is value that brings PML down to its target, a trial a column."""

from __future__ import annotations

from eqres_xl.building.retrofit import IS_STEP, LADDER
from eqres_xl.spec import buildings, results
from eqres_xl.spec.text import Text
from eqres_xl.workbook import titles
from eqres_xl.workbook.content import Content
from eqres_xl.workbook.formulas import BLANK, TRIAL
from eqres_xl.workbook.page import Page
from eqres_xl.workbook.stored import stored
from eqres_xl.workbook.trials import Trials, in_column

_TARGET = "(read_target_pml_ratio*(1+1E-12))"
_NOTE = Text(
    "The curves by Is value take the structure's place, and the other components stay as they are. PML need "
    "not fall steadily with Is, so the search comes down from 10 until the target is missed, and then halves "
    "the gap.",
    "躯体を Is値による曲線に置き換え、ほかの部位はそのままとします。PML は Is値に対して単調とは限らないため、"
    "Is値 10 から目標を満たさなくなるまで下げ、その後は二分法で絞り込みます。",
)
_TRIED = Text("{v} (thousandths)", "{v}（1/1000 単位）").format(v=buildings.IS_VALUE.label)
_PASSES = Text("Lowest that meets it (thousandths)", "満たす最小値（1/1000 単位）")
_FAILS = Text("Highest that misses it (thousandths)", "満たさない最大値（1/1000 単位）")


def write_required_is(page: Page, content: Content) -> None:
    """Write a trial for each Is value of the engine's ladder, and then enough to halve its widest gap."""
    halvings = int(max(LADDER[:-1] - LADDER[1:])).bit_length()
    count = len(LADDER) + halvings
    top = 6
    page.start(titles.REQUIRED_IS, _NOTE, [50, *[12] * count], span=8)

    trials = Trials(page, content, TRIAL, top, count, TRIAL.ready)
    passes = f"~{top + 1}"  # the lowest Is that met the target, up to the trial before
    fails = f"~{top + 2}"  # the highest that missed it, or 0
    first, *rungs = LADDER.tolist()
    values = [str(first), *(f"IF({fails}=0,{rung},{BLANK})" for rung in rungs)]
    values += [f"IF(AND({fails}>0,{passes}-{fails}>1),INT(({passes}+{fails})/2),{BLANK})"] * halvings
    value = trials.add(_TRIED, values, "0")

    workings = Trials(page, content, TRIAL, top + 3, count, f"ISNUMBER({value})")
    paths = workings.tree("loss_motion", f"(loss_motion/({value}*{IS_STEP:g}))")
    met = workings.meets(paths, _TARGET)
    for label, outcome, before in ((_PASSES, 1, passes), (_FAILS, 0, fails)):
        has_outcome = f"AND(ISNUMBER({value}),{met}={outcome})"
        earlier = ["0"] + [before] * (count - 1)
        trials.add(label, [f"IF({has_outcome},{value},{kept})" for kept in earlier], "0")

    field = results.REQUIRED_IS
    lowest = in_column(f"@{top + 1}", count)
    page.text(4, 1, field.heading, "label")
    required = f"IF(N({lowest})>0,{lowest}*{IS_STEP:g},{stored(content, field.key)})"
    page.result(4, 2, field, f"out_{field.key}", required, "ready", "result")
