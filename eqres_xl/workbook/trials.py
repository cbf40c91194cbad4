"""The event tree again at other motions, a column for each."""

from __future__ import annotations

from collections.abc import Sequence

from eqres_xl.spec import results
from eqres_xl.spec.text import Text, Words
from eqres_xl.workbook import distribution_sheet as words
from eqres_xl.workbook import figures
from eqres_xl.workbook import tree_formulas as tree
from eqres_xl.workbook.content import Content
from eqres_xl.workbook.formulas import CONFIDENCE, Case
from eqres_xl.workbook.page import CHANCE, FACTOR, SHARE, SMALL, Page, at

AS_RATIO = Text("{f}, as a ratio", "{f}の損失率")
_TRIED = Text("Step tried, {n} further on", "{n} 段先の損失率")
_WITHIN = Text("Probability of no greater loss", "その損失以下となる確率")
_MET = Text("PML is within it (1 for yes)", "PML がそれ以下（1 は該当）")


class Trials:
    """A table with a column for each trial, written a row at a time.

    In a formula "@" stands for the column's letter, "~" for that of the one before, and "#" for its number.
    """

    def __init__(self, page: Page, content: Content, case: Case, row: int, count: int, when: str) -> None:
        self.page, self.content, self.case = page, content, case
        self.row, self.count, self.when = row, count, when

    def add(
        self, label: Words, formula: str | Sequence[str], shown: str, name: str = "", when: str | None = None
    ) -> str:
        """Write one formula, or one for each column. Returns the row's cell."""
        self.page.text(self.row, 1, label, "label")
        formulas = [formula] * self.count if isinstance(formula, str) else formula
        when = self.when if when is None else when
        for number, text in enumerate(formulas, 1):
            self.page.formula(
                self.row, number + 1, in_column(text, number), shown, when=in_column(when, number)
            )
        if name:
            self.page.name(name, self.row, 2, 1, self.count)
        self.row += 1
        return f"@{self.row - 1}"

    def section(self, title: Text) -> None:
        self.page.section(self.row, title, self.count + 1)
        self.row += 1

    def tree(self, motion: str, structure_motion: str = "", median: str = "median") -> str:
        """Write each state's probability. Returns the paths' probabilities, for use within SUMPRODUCT."""
        cells = {slot: f"@{row}" for row, slot in enumerate(self.content.slots, self.row)}
        for slot in cells:
            felt = structure_motion if structure_motion and slot[0] == "structure" else motion
            self.add(
                figures.slot_label(*slot), tree.state_chance(self.case, slot, felt, cells, median), CHANCE
            )
        return tree.path_probabilities(self.content, self.case, cells)

    def losses(self, paths: str) -> tuple[str, str]:
        """Write the ratios that follow from the paths' probabilities. Returns the cells of NEL and PML."""
        beta, _, factor = (AS_RATIO.format(f=field.label) for field in results.PML_BY_METHOD.values())
        nel, spread, size = self._moments(paths)
        exact = self.loss_exceeded(AS_RATIO.format(f=results.PML_BY_METHOD["exact"].label), paths)
        fitted = self.add(beta, tree.beta_pml(nel, spread, size, exact), CHANCE)
        scaled = self.add(factor, tree.factor_pml(nel), CHANCE)
        return nel, self.add(results.PML_RATIO.label, tree.chosen_pml([fitted, exact, scaled]), CHANCE)

    def loss_exceeded(self, label: Text, weights: str, rate: str = "") -> str:
        """The loss that is exceeded at this annual rate, or else with the probability that PML leaves.

        The steps of the loss distribution are searched by halving. Returns the cell.
        """
        case, steps = self.case, self.case("step_loss")
        limit, beyond = rate or f"(1-{CONFIDENCE})", rate or f"1-{tree.REACHED}"
        passed = "0"
        for power in reversed(range(self.content.step_room(case).bit_length())):
            ahead = f"{passed}+{2**power}"
            step = f"INDEX({steps},MIN({ahead},COUNT({steps})))"
            loss = self.add(_TRIED.format(n=2**power), step, SHARE)
            further = f"IF({tree.exceeding(case, weights, loss)}>{beyond},{ahead},{passed})"
            passed = self.add(words.STEPS_OVER if rate else words.STEPS_SHORT, further, "0")
        loss = self.add(words.LAST_STEP, f"INDEX({steps},MAX({passed},1))", SHARE)
        lack = self.add(words.LACK, f"{tree.exceeding(case, weights, loss)}-{limit}", SMALL)
        slope = self.add(
            words.RATE_SLOPE if rate else words.SLOPE, tree.slope_after(case, weights, loss), SMALL
        )
        return self.add(label, tree.loss_reaching(case, passed, lack, slope), CHANCE)

    def meets(self, paths: str, loss: str) -> str:
        """Write whether PML is at most this loss ratio, which takes no search. Returns the cell."""
        mean, spread, size = self._moments(paths)
        within = self.add(_WITHIN, tree.not_exceeding(self.case, paths, loss), CHANCE)
        exact = f"{within}>={tree.REACHED}"
        beta = f"IF({size}>0,{tree.beta_pml(mean, spread, size, '0')}<={loss},{exact})"
        met = tree.chosen_pml([beta, exact, f"{tree.factor_pml(mean)}<={loss}"])
        return self.add(_MET, f"IF({met},1,0)", "0")

    def _moments(self, paths: str) -> tuple[str, str, str]:
        mean = self.add(results.NEL_RATIO.label, tree.mean_loss(self.case, paths), CHANCE)
        spread = self.add(words.VARIANCE, tree.variance(self.case, paths, mean), SMALL)
        return mean, spread, self.add(words.BETA_SIZE, tree.beta_size(mean, spread), FACTOR)


def in_column(formula: str, number: int) -> str:
    """A formula of `Trials` as it stands in one trial's column, counted from 1."""
    own, before = (at(1, column)[:-1] for column in (number + 1, number))
    return formula.replace("@", own).replace("~", before).replace("#", str(number))
