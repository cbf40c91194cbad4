"""The paths of the event tree that are in use, each with its probability and its range of loss.

The branches' numbers of states follow the input, so the paths are counted off as the digits of a number are:
the last branch changes with every path, and each branch before it after `stride` paths. A foundation that
fails loses the whole building, so those paths end there, and come last.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from itertools import pairwise

from eqres_xl.spec import curves, results
from eqres_xl.spec.component_columns import COMPONENTS
from eqres_xl.spec.text import Text
from eqres_xl.workbook.content import Content
from eqres_xl.workbook.formulas import CURRENT, RETROFIT, Case
from eqres_xl.workbook.page import AMOUNT, CHANCE, SHARE, SMALL, Page, at

MEAN_LOSS = Text("Mean loss ratio", "平均損失率")
_ENDS = {"low": curves.LOSS_LOW.label, "high": curves.LOSS_HIGH.label}
_OF = Text("{c}: {f}", "{c}の{f}")
_STATE_ROW = Text("row of its state", "被害状態の行")
COUNT_LINES = 2 * len(COMPONENTS) + 2
_SIZE = Text("States that the tree goes on from: {c}", "ツリーが先へ続く状態の数（{c}）")
_STRIDE = Text("Paths that follow each state: {c}", "各被害状態に続く経路の数（{c}）")
# The branches whose states can damage each component. The built-in equipment curve damages "other" too.
_DAMAGED_BY = {
    "foundation": ("foundation", "structure"),
    "structure": ("structure",),
    "equipment": ("structure", "equipment"),
    "finish": ("structure", "finish"),
    "other": ("structure", "equipment", "other"),
}


class Paths:
    """A table with a row for each path that there is room for, written a column at a time."""

    def __init__(self, page: Page, content: Content, case: Case, header_row: int, left: int) -> None:
        self.page = page
        self.content = content
        self.case = case
        self.rows = range(header_row + 1, header_row + 1 + content.path_room(case))
        self.next_column = left
        self._columns: dict[str, int] = {}

    def cell(self, key: str, row: int, fixed: str = "") -> str:
        """Return the address of one row's cell in a column that is already written."""
        return at(row, self._columns[key], fixed)

    def column(self, key: str, label: Text, cell_format: str, formula: Callable[[int], str]) -> None:
        """Write a column named `leaf_<key>`. `formula` is given each row, and an unused path gets 0."""
        column = self._start(key, label)
        for row in self.rows:
            self.page.formula(row, column, f"IF({self.cell('number', row)}>0,{formula(row)},0)", cell_format)

    def write_states(self) -> None:
        """Write each path's number, and for each branch the row of its state in the table of states."""
        count = self.case("path_count")
        standing = self.case("standing_paths")
        column = self._start("number", Text("Path", "経路"))
        for number, row in enumerate(self.rows, 1):
            self.page.formula(row, column, f"IF({number}<={count},{number},0)")
        label = Text("The foundation fails", "基礎被害で全損")
        self.column("lost", label, "0", lambda row: f"IF({self.cell('number', row)}>{standing},1,0)")
        for component, name in COMPONENTS.items():
            label = _OF.format(c=name, f=_STATE_ROW)
            self.column(component, label, "0", partial(self._state_row, component))

    def write_losses(self) -> None:
        """Write each path's range of loss, as shares of the total cost, with its mean and density."""
        case = self.case
        if case in (CURRENT, RETROFIT):
            for end, words in _ENDS.items():
                for key, name in COMPONENTS.items():
                    label = _OF.format(c=name, f=words)
                    self.column(f"{key}_{end}", label, SHARE, partial(self._component_loss, key, end))
        self.page.name(case("leaf_ends"), self.rows[0], self.next_column, len(self.rows), len(_ENDS))
        for end, words in _ENDS.items():
            self.column(end, words, SHARE, partial(self._path_loss, end))
        self.column("loss", MEAN_LOSS, SHARE, self._mean_loss)
        self.column("density", Text("1 ÷ width of the range", "1 ÷ 範囲の幅"), AMOUNT, self._density)

    def write_probabilities(self, formula: Callable[[int], str] | None = None) -> None:
        """Write each path's probability: the product of its states', unless `formula` gives it."""
        # LibreOffice calculates adjoining columns together. It would then find a circle, since these
        # depend on a fit, which depends on the losses. So an empty column stands between them.
        self.next_column += 1
        self.column("probability", results.PROBABILITY.label, CHANCE, formula or self._product)

    def write_days(self) -> None:
        """Write each path's downtime, which is the longest of its states'."""

        def longest(row: int) -> str:
            days = ",".join(self._of_state(component, "days", row) for component in COMPONENTS)
            return self._if_lost(row, "N(use_construction_days)", f"MAX({days})")

        self.column("days", results.DOWNTIME_DAYS.heading, AMOUNT, longest)

    def write_rates(self, key: str, label: Text, weights: str, chances: str, when: str) -> None:
        """Write each path's annual rate, from a table with a row for each of many motions.

        `weights` names the column of their rates, and `chances` is the ending of the states' columns' names.
        """

        def rate(row: int) -> str:
            picked = []
            for component, count in self.content.states.items():
                columns = ",".join(self.case.state(component, state, chances) for state in range(count + 1))
                picked.append(f"CHOOSE({self.cell(component, row)},{columns})")
            of_foundation = f"SUMPRODUCT({weights},{picked[0]})"
            of_all_branches = f"SUMPRODUCT({weights},{','.join(picked)})"
            return f"IF({when},{self._if_lost(row, of_foundation, of_all_branches)},0)"

        self.column(key, label, SMALL, rate)

    def _start(self, key: str, label: Text) -> int:
        column = self._columns[key] = self.next_column
        self.next_column += 1
        self.page.text(self.rows[0] - 1, column, label, "optional")
        self.page.name(self.case(f"leaf_{key}"), self.rows[0], column, len(self.rows))
        return column

    def _state_row(self, component: str, row: int) -> str:
        case = self.case
        number = self.cell("number", row)
        digit = f"1+MOD(INT(({number}-1)/{case(f'{component}_stride')}),{case(f'{component}_size')})"
        if component == "foundation":
            failed_state = f"{case('foundation_size')}+{number}-{case('standing_paths')}"
            return self._if_lost(row, failed_state, digit)
        return self._if_lost(row, "0", digit)

    def _if_lost(self, row: int, if_lost: str, otherwise: str) -> str:
        """Choose between two formulas by whether the foundation fails on this path."""
        return f"IF({self.cell('lost', row)}=1,{if_lost},{otherwise})"

    def _of_state(self, branch: str, what: str, row: int) -> str:
        return f"INDEX({self.case(f'{branch}_{what}')},{self.cell(branch, row)})"

    def _product(self, row: int) -> str:
        foundation, *others = (self._of_state(branch, "chances", row) for branch in COMPONENTS)
        return f"{foundation}*{self._if_lost(row, '1', '*'.join(others))}"

    def _largest(self, component: str, end: str, row: int) -> str:
        """Return a component's share of the cost, times the largest loss ratio that a branch gives it."""
        component_number = list(COMPONENTS).index(component) + 1
        ratios = [
            f"INDEX({self.case(f'{branch}_{end}s')},{self.cell(branch, row)},{component_number})"
            for branch in _DAMAGED_BY[component]
        ]
        return f"MAX({','.join(ratios)})*{self.case(f'{component}_share')}"

    def _component_loss(self, component: str, end: str, row: int) -> str:
        """Return one end of a component's loss. A failed foundation is charged with the whole building."""
        if_lost = "1" if component == "foundation" else "0"
        return self._if_lost(row, if_lost, self._largest(component, end, row))

    def _path_loss(self, end: str, row: int) -> str:
        # Rounded, so that paths whose losses are equal on paper give one step of the distribution.
        if f"foundation_{end}" in self._columns:
            first, *_, last = (self.cell(f"{key}_{end}", row) for key in COMPONENTS)
            return f"ROUND(SUM({first}:{last}),13)"
        total = "+".join(self._largest(key, end, row) for key in COMPONENTS)
        return self._if_lost(row, "1", f"ROUND({total},13)")

    def _mean_loss(self, row: int) -> str:
        return f"({self.cell('low', row)}+{self.cell('high', row)})/2"

    def _density(self, row: int) -> str:
        low = self.cell("low", row)
        high = self.cell("high", row)
        return f"IF({high}>{low},1/({high}-{low}),0)"


def write_counts(page: Page, case: Case, top: int, left: int) -> None:
    """Write the lines that count the paths. While the input has an error, the count is 0."""
    failures = f"COUNTIF({case('foundation_lows')},1)"
    lines = []
    for branch, name in COMPONENTS.items():
        size = f"1+COUNT({case(f'{branch}_log_stds')})"
        if branch == "foundation":
            size += f"-{failures}"
        lines.append((f"{branch}_size", _SIZE.format(c=name), size))
    *_, last = COMPONENTS
    lines.append((f"{last}_stride", _STRIDE.format(c=COMPONENTS[last]), "1"))
    for branch, following in reversed(list(pairwise(COMPONENTS))):
        stride = f"{case(f'{following}_stride')}*{case(f'{following}_size')}"
        lines.append((f"{branch}_stride", _STRIDE.format(c=COMPONENTS[branch]), stride))
    standing = f"{case('foundation_stride')}*{case('foundation_size')}"
    lines += [
        (
            "standing_paths",
            Text("Paths on which the foundation stands", "基礎が全損しない経路の数"),
            standing,
        ),
        (
            "path_count",
            Text("Paths in use", "経路の数"),
            f"IF({case.ready},{case('standing_paths')}+{failures},0)",
        ),
    ]
    for row, (key, label, formula) in enumerate(lines, top):
        page.text(row, left, label, "label", 4).alignment = page.SHRUNK_LEFT
        page.formula(row, left + 4, formula, "0", name=case(key))
