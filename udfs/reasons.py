"""Remembers why each formula gave an error or a warning, for EQRES_WHY."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, NamedTuple

from eqres_xl.spec.errors import Problem
from eqres_xl.spec.text import Text, join

from .cells import Origin

if TYPE_CHECKING:
    from .evaluate import Outcome


class _Explanation(NamedTuple):
    """The size of a formula's result, and what its `Outcome` said of it."""

    height: int
    width: int
    reasons: Mapping[tuple[int, int], Problem]
    warnings: Sequence[Text]
    cell_warnings: Mapping[tuple[int, int], Sequence[Text]]

    def of_cell(self, row: int, column: int) -> Text | None:
        if (row, column) in self.reasons:
            return self.reasons[row, column].text
        warnings = dict.fromkeys([*self.cell_warnings.get((row, column), ()), *self.warnings])
        if not warnings:
            return None
        return join(warnings, Text("\n", "\n"))


# By workbook and sheet, then by the formula's cell, the latest last.
_FORMULAS: defaultdict[tuple[str, str], dict[tuple[int, int], _Explanation]] = defaultdict(dict)
# The same for the formulas that spill. A cell that is not in `_FORMULAS` is looked for in each of these.
_SPILLS: defaultdict[tuple[str, str], dict[tuple[int, int], _Explanation]] = defaultdict(dict)


def remember(formula: Origin, outcome: Outcome) -> None:
    """Keep the reasons and warnings of the formula in this cell, in place of its earlier ones."""
    sheet = (formula.book, formula.sheet)
    position = (formula.row, formula.column)
    _FORMULAS[sheet].pop(position, None)
    _SPILLS[sheet].pop(position, None)
    if not (outcome.reasons or outcome.warnings or outcome.cell_warnings):
        return
    height = len(outcome.rows)
    width = len(outcome.rows[0])
    explanation = _Explanation(height, width, outcome.reasons, outcome.warnings, outcome.cell_warnings)
    _FORMULAS[sheet][position] = explanation
    if height * width > 1:
        _SPILLS[sheet][position] = explanation


def recall(cell: Origin) -> Text | None:
    """Return the reason for this cell's error, or else its warnings. The cell may lie in a spill."""
    sheet = (cell.book, cell.sheet)
    position = (cell.row, cell.column)
    if position in _FORMULAS[sheet]:
        return _FORMULAS[sheet][position].of_cell(0, 0)
    for (top, left), explanation in reversed(_SPILLS[sheet].items()):
        row = cell.row - top
        column = cell.column - left
        if 0 <= row < explanation.height and 0 <= column < explanation.width:
            return explanation.of_cell(row, column)
    return None
