"""The event tree again at other motions, a column for each."""

from __future__ import annotations

from collections.abc import Sequence

from openpyxl.utils import get_column_letter

from eqres_xl.spec import results
from eqres_xl.spec.text import Text, Words
from eqres_xl.workbook import figures, tree_formulas
from eqres_xl.workbook.content import Content
from eqres_xl.workbook.distribution_sheet import (
    BETA_SIZE,
    LAST_STEP,
    RATE_SLOPE,
    SHORTFALL,
    SLOPE,
    STEPS_OVER,
    STEPS_SHORT,
    VARIANCE,
)
from eqres_xl.workbook.formulas import CONFIDENCE, Case
from eqres_xl.workbook.page import CHANCE, FACTOR, SHARE, SMALL, Page

AS_RATIO = Text("{f}, as a ratio", "{f}の損失率")
_TRIED = Text("Step tried, {n} further on", "{n} 段先の損失率")
_WITHIN = Text("Probability of no greater loss", "その損失以下となる確率")
_MET = Text("PML is within it (1 for yes)", "PML がそれ以下（1 は該当）")


class Trials:
    """A table with a column for each trial, written a row at a time.

    In a formula "@" stands for the column's letter, "~" for that of the one before, and "#" for its number.
    """

    def __init__(self, page: Page, content: Content, case: Case, row: int, count: int, when: str) -> None:
        self.page = page
        self.content = content
        self.case = case
        self.row = row  # the next to be written
        self.count = count  # of trials
        self.when = when  # the condition without which a trial's cells are blank

    def add(
        self,
        label: Words,
        formula: str | Sequence[str],
        cell_format: str,
        name: str = "",
        when: str | None = None,
    ) -> str:
        """Write one formula, or one for each column. Return the row's cell."""
        self.page.text(self.row, 1, label, "label")
        formulas = [formula] * self.count if isinstance(formula, str) else formula
        if when is None:
            when = self.when
        for number, text in enumerate(formulas, 1):
            self.page.formula(
                self.row, number + 1, in_column(text, number), cell_format, when=in_column(when, number)
            )
        if name:
            self.page.name(name, self.row, 2, 1, self.count)
        self.row += 1
        return f"@{self.row - 1}"

    def section(self, title: Text) -> None:
        self.page.section(self.row, title, self.count + 1)
        self.row += 1

    def tree(self, motion: str, structure_motion: str = "", median: str = "median") -> str:
        """Write each state's probability. Return the paths' probabilities, for use within SUMPRODUCT.

        `structure_motion`, if given, acts on the structure's branch in place of `motion`.
        """
        cells = {slot: f"@{row}" for row, slot in enumerate(self.content.slots, self.row)}
        for slot in cells:
            component, state = slot
            branch_motion = motion
            if structure_motion and component == "structure":
                branch_motion = structure_motion
            chance = tree_formulas.state_chance(self.case, slot, branch_motion, cells, median)
            self.add(figures.slot_label(component, state), chance, CHANCE)
        return tree_formulas.path_probabilities(self.content, self.case, cells)

    def losses(self, paths: str) -> tuple[str, str]:
        """Write the ratios that follow from the paths' probabilities. Return the cells of NEL and PML."""
        labels = {method: AS_RATIO.format(f=field.label) for method, field in results.PML_BY_METHOD.items()}
        nel, variance, size = self._moments(paths)
        exact = self.loss_exceeded(labels["exact"], paths)
        beta = self.add(labels["beta"], tree_formulas.beta_pml(nel, variance, size, exact), CHANCE)
        factor = self.add(labels["factor"], tree_formulas.factor_pml(nel), CHANCE)
        pml = self.add(results.PML_RATIO.label, tree_formulas.chosen_pml([beta, exact, factor]), CHANCE)
        return nel, pml

    def loss_exceeded(self, label: Text, weights: str, rate: str = "") -> str:
        """Write the loss that is exceeded at this annual rate, or else with the probability that PML leaves.

        `weights` are the paths' rates or probabilities. The steps of the loss distribution are searched by
        halving. Return the cell.
        """
        case = self.case
        steps = case("step_loss")
        if rate:
            limit = tolerant_limit = rate
            passed_label = STEPS_OVER
            slope_label = RATE_SLOPE
        else:
            limit = f"(1-{CONFIDENCE})"
            tolerant_limit = f"1-{tree_formulas.REACHED}"
            passed_label = STEPS_SHORT
            slope_label = SLOPE
        passed = "0"
        for power in reversed(range(self.content.step_room(case).bit_length())):
            ahead = f"{passed}+{2**power}"
            step = f"INDEX({steps},MIN({ahead},COUNT({steps})))"
            loss = self.add(_TRIED.format(n=2**power), step, SHARE)
            further = f"IF({tree_formulas.exceeding(case, weights, loss)}>{tolerant_limit},{ahead},{passed})"
            passed = self.add(passed_label, further, "0")
        loss = self.add(LAST_STEP, f"INDEX({steps},MAX({passed},1))", SHARE)
        shortfall = self.add(SHORTFALL, f"{tree_formulas.exceeding(case, weights, loss)}-{limit}", SMALL)
        slope = self.add(slope_label, tree_formulas.slope_after(case, weights, loss), SMALL)
        return self.add(label, tree_formulas.loss_reaching(case, passed, shortfall, slope), CHANCE)

    def meets(self, paths: str, loss: str) -> str:
        """Write whether PML is at most this loss ratio, which takes no search. Return the cell."""
        mean, variance, size = self._moments(paths)
        within = self.add(_WITHIN, tree_formulas.not_exceeding(self.case, paths, loss), CHANCE)
        exact = f"{within}>={tree_formulas.REACHED}"
        beta = f"IF({size}>0,{tree_formulas.beta_pml(mean, variance, size, '0')}<={loss},{exact})"
        met = tree_formulas.chosen_pml([beta, exact, f"{tree_formulas.factor_pml(mean)}<={loss}"])
        return self.add(_MET, f"IF({met},1,0)", "0")

    def _moments(self, paths: str) -> tuple[str, str, str]:
        mean = self.add(results.NEL_RATIO.label, tree_formulas.mean_loss(self.case, paths), CHANCE)
        variance = self.add(VARIANCE, tree_formulas.variance(self.case, paths, mean), SMALL)
        size = self.add(BETA_SIZE, tree_formulas.beta_size(mean, variance), FACTOR)
        return mean, variance, size


def in_column(formula: str, number: int) -> str:
    """Return a formula of `Trials` as it stands in one trial's column, counted from 1."""
    own = get_column_letter(number + 1)
    before = get_column_letter(number)
    return formula.replace("@", own).replace("~", before).replace("#", str(number))
