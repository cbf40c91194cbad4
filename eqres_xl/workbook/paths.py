"""The paths of the event tree that are in use, each with its probability and its range of loss.

The branches' numbers of states follow the input, so the paths are counted off as the digits of a number are:
the last branch changes with every path, and each branch before it after `stride` paths. A foundation that
fails loses the whole building, so those paths end there, and come last.
"""

from __future__ import annotations

from collections.abc import Callable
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
        self.page, self.content, self.case = page, content, case
        self.rows = range(header_row + 1, header_row + 1 + content.path_room(case))
        self.next_column = left
        self._columns: dict[str, int] = {}

    def cell(self, key: str, row: int, fixed: str = "") -> str:
        return at(row, self._columns[key], fixed)

    def column(self, key: str, label: Text, shown: str, formula: Callable[[int], str]) -> None:
        """`formula` is given a row. Its cell is 0 where that row's path is not in use."""
        column = self._start(key, label)
        for row in self.rows:
            self.page.formula(row, column, f"IF({self.cell('number', row)}>0,{formula(row)},0)", shown)

    def write_states(self) -> None:
        """Each path's number, and for each branch the row of its state in the table of damage states."""
        count, standing = self.case("path_count"), self.case("standing_paths")
        column = self._start("number", Text("Path", "経路"))
        for number, row in enumerate(self.rows, 1):
            self.page.formula(row, column, f"IF({number}<={count},{number},0)")
        label = Text("The foundation fails", "基礎被害で全損")
        self.column("lost", label, "0", lambda row: f"IF({self.cell('number', row)}>{standing},1,0)")
        for component, name in COMPONENTS.items():
            label = _OF.format(c=name, f=_STATE_ROW)
            self.column(component, label, "0", lambda row: self._state_row(component, row))  # noqa: B023

    def write_losses(self) -> None:
        case = self.case
        if case in (CURRENT, RETROFIT):
            for end, words in _ENDS.items():
                for key, name in COMPONENTS.items():
                    label = _OF.format(c=name, f=words)
                    self.column(f"{key}_{end}", label, SHARE, lambda row: self._part(key, end, row))  # noqa: B023
        self.page.name(case("leaf_ends"), self.rows[0], self.next_column, len(self.rows), len(_ENDS))
        for end, words in _ENDS.items():
            self.column(end, words, SHARE, lambda row: self._end(end, row))  # noqa: B023
        self.column("loss", MEAN_LOSS, SHARE, lambda row: "({}+{})/2".format(*self._ends(row)))
        label = Text("1 ÷ width of the range", "1 ÷ 範囲の幅")
        self.column(
            "density", label, AMOUNT, lambda row: "IF({1}>{0},1/({1}-{0}),0)".format(*self._ends(row))
        )

    def write_probabilities(self, formula: Callable[[int], str] | None = None) -> None:
        """`formula` gives a row's, where it is not simply the product of the states'."""
        # LibreOffice calculates adjoining columns together. It would then find a circle, since these
        # depend on a fit, which depends on the losses. So an empty column stands between them.
        self.next_column += 1
        self.column("probability", results.PROBABILITY.label, CHANCE, formula or self._product)

    def write_days(self) -> None:
        def longest(row: int) -> str:
            days = ",".join(self._of_state(component, "days", row) for component in COMPONENTS)
            return self._unless_lost(row, "N(use_construction_days)", f"MAX({days})")

        self.column("days", results.DOWNTIME_DAYS.heading, AMOUNT, longest)

    def write_rates(self, key: str, label: Text, weights: str, chances: str, when: str) -> None:
        """Each path's annual rate, from a table with a row for each of many motions.

        `weights` names the column of their rates, and `chances` is the ending of the states' columns' names.
        """

        def rate(row: int) -> str:
            picked = []
            for component, count in self.content.states.items():
                columns = ",".join(self.case.state(component, state, chances) for state in range(count + 1))
                picked.append(f"CHOOSE({self.cell(component, row)},{columns})")
            lost, whole = (f"SUMPRODUCT({weights},{','.join(used)})" for used in (picked[:1], picked))
            return f"IF({when},{self._unless_lost(row, lost, whole)},0)"

        self.column(key, label, SMALL, rate)

    def _start(self, key: str, label: Text) -> int:
        column = self._columns[key] = self.next_column
        self.next_column += 1
        self.page.text(self.rows[0] - 1, column, label, "optional")
        self.page.name(self.case(f"leaf_{key}"), self.rows[0], column, len(self.rows))
        return column

    def _state_row(self, component: str, row: int) -> str:
        number, case = self.cell("number", row), self.case
        digit = f"1+MOD(INT(({number}-1)/{case(f'{component}_stride')}),{case(f'{component}_size')})"
        if component == "foundation":
            return self._unless_lost(
                row, f"{case('foundation_size')}+{number}-{case('standing_paths')}", digit
            )
        return self._unless_lost(row, "0", digit)

    def _unless_lost(self, row: int, if_lost: str, otherwise: str) -> str:
        return f"IF({self.cell('lost', row)}=1,{if_lost},{otherwise})"

    def _of_state(self, branch: str, what: str, row: int) -> str:
        return f"INDEX({self.case(f'{branch}_{what}')},{self.cell(branch, row)})"

    def _product(self, row: int) -> str:
        foundation, *others = (self._of_state(branch, "chances", row) for branch in COMPONENTS)
        return f"{foundation}*{self._unless_lost(row, '1', '*'.join(others))}"

    def _largest(self, component: str, end: str, row: int) -> str:
        """A component's loss ratio is the largest that any branch gives it."""
        part = list(COMPONENTS).index(component) + 1
        ratios = [
            f"INDEX({self.case(f'{branch}_{end}s')},{self.cell(branch, row)},{part})"
            for branch in _DAMAGED_BY[component]
        ]
        return f"MAX({','.join(ratios)})*{self.case(f'{component}_share')}"

    def _part(self, component: str, end: str, row: int) -> str:
        """A failed foundation is charged with the whole building."""
        return self._unless_lost(row, str(int(component == "foundation")), self._largest(component, end, row))

    def _end(self, end: str, row: int) -> str:
        # Rounded, so that paths whose losses are equal on paper give one step of the distribution.
        if f"foundation_{end}" in self._columns:
            first, *_, last = (self.cell(f"{key}_{end}", row) for key in COMPONENTS)
            return f"ROUND(SUM({first}:{last}),13)"
        parts = "+".join(self._largest(key, end, row) for key in COMPONENTS)
        return self._unless_lost(row, "1", f"ROUND({parts},13)")

    def _ends(self, row: int) -> tuple[str, str]:
        return self.cell("low", row), self.cell("high", row)


def write_counts(page: Page, case: Case, top: int, left: int) -> None:
    """The lines that count the paths. While the input is unsound there are none."""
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
