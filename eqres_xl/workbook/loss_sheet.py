"""The workings behind the charts of fragility and loss against motion."""

from __future__ import annotations

from eqres_xl.spec import results
from eqres_xl.spec.component_columns import COMPONENTS
from eqres_xl.spec.text import Text
from eqres_xl.workbook import figures, titles, tree_formulas
from eqres_xl.workbook.content import Content
from eqres_xl.workbook.formulas import BLANK, CASES, CURRENT, Case
from eqres_xl.workbook.page import CHANCE, DASH, OFF_CHART, Page
from eqres_xl.workbook.paths import MEAN_LOSS
from eqres_xl.workbook.trials import Trials

# Fractions of the largest motion that the charts show.
_STEPS = (*(step / 60 for step in range(6)), *(step / 30 for step in range(3, 31)))
_PLOTTED_CHANCE = f'{CHANCE};"{DASH}"'
_NOTE = Text(
    "The probability of each state, and the mean loss, against the motion that the building feels.",
    "建物が受ける揺れの強さごとの、各被害状態の確率と平均損失です。",
)


def write_loss(page: Page, content: Content) -> None:
    """Write each case's mean loss against motion, and then NEL by component."""
    page.start(titles.LOSS, _NOTE, [30, *[12] * len(_STEPS)], span=8)
    row = 4
    for case in CASES:
        row = _write_loss_function(page, content, case, row) + 1
    page.headers(row, [results.NEL_RATIO.label, *(case.label for case in CASES)])
    page.name("plot_components", row + 1, 1, len(COMPONENTS))
    for line, (key, component) in enumerate(COMPONENTS.items(), row + 1):
        words = page.say(component)
        if key == "structure":
            words = f"IF(one_whole,structure_label,{words})"
        page.formula(line, 1, words, style="label")
        for column, case in enumerate(CASES, 2):
            page.formula(line, column, case.ratio(f"nel_{key}"), CHANCE, when=case.ready)
    for column, case in enumerate(CASES, 2):
        page.name(case("plot_component_losses"), row + 1, column, len(COMPONENTS))


def _write_loss_function(page: Page, content: Content, case: Case, top: int) -> int:
    """Write each state's probability and the mean loss at each motion. Return the next row."""
    trials = Trials(page, content, case, top, len(_STEPS), case.ready)
    trials.section(case.label)
    # Excel plots an empty text as 0, which would draw a line of no loss for a retrofit that is not given.
    motions = [f"IF({case.ready},{step * figures.largest_motion(content):g},{OFF_CHART})" for step in _STEPS]
    label = figures.motion_axis(content).label
    motion = trials.add(label, motions, f'#,##0;"{DASH}"', case("plot_motions"), when="")
    first = trials.row
    trials.add(MEAN_LOSS, tree_formulas.mean_loss(case, trials.tree(motion)), CHANCE, case("plot_losses"))
    if case is CURRENT:
        _write_fragility_curves(trials, first)
    return trials.row


def _write_fragility_curves(trials: Trials, first: int) -> None:
    """Write the probability of each state or worse, from those that begin at the row `first`.

    Then repeat, without gaps, the curves of the other branches that are in use. The rows' labels name the
    curves. A curve that is not in use has no label, and lies off the chart.
    """
    page = trials.page
    content = trials.content
    rows = {slot: row for row, slot in enumerate(content.slots, first)}
    top = trials.row
    for component, state in content.slots:
        worse = f"SUM(@{rows[component, state]}:@{rows[component, content.states[component]]})"
        label = CURRENT.state(component, state, "label")
        curve = f'IF({label}="",{OFF_CHART},{worse})'
        trials.add("", curve, _PLOTTED_CHANCE, CURRENT.state(component, state, "plot"))
        page.formula(trials.row - 1, 1, label, style="label", name=CURRENT.state(component, state, "legend"))
    all_states = f"@{top}:@{trials.row - 1}"
    for number in range(1, content.listed_room + 1):
        in_use = f"MAX(state_ranks)>={number}"
        position = f"MATCH({number},state_ranks,0)"
        curve = f"IF({in_use},INDEX({all_states},{position}),{OFF_CHART})"
        trials.add("", curve, _PLOTTED_CHANCE, f"listed_{number}_plot")
        legend = f"IF({in_use},INDEX(state_names,{position}),{BLANK})"
        page.formula(trials.row - 1, 1, legend, style="label", name=f"listed_{number}_legend")
