"""How a worksheet function is declared. Its wrapper, help, reference entry and self-test come from this."""

from __future__ import annotations

import importlib
from collections.abc import Callable, Mapping, Sequence, Set
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from eqres_xl.spec.constants import Constants
from eqres_xl.spec.errors import Findings, InputError, Place, Problem
from eqres_xl.spec.fields import Field
from eqres_xl.spec.text import Lang, Text

from .cells import ExcelError


@dataclass(frozen=True)
class Argument:
    """An argument, named by its field's key. Left out or blank, an optional one takes the field's default."""

    field: Field
    optional: bool = False

    @property
    def key(self) -> str:
        return self.field.key


class Each(Argument):
    """A cell or a range. All `Each` arguments broadcast together, as Excel's own do, and arrive as flat
    arrays of equal length. An element with a bad cell is left out, and shows an error in the result."""


class One(Argument):
    """One value (None when blank). A field of kind "numbers" also takes a range, and arrives as a tuple."""


class Many(Argument):
    """A row or column, which arrives as an array. Blanks at its end are dropped; None when all are."""


class Table(Argument):
    """A range with its header, which arrives as a `Grid` (None when left out). See `table`."""


class Reference(Argument):
    """A cell itself, not its value. It arrives as `Cells`."""


def table(key: str, label: Text, help: Text, optional: bool = False) -> Table:
    """Declare a `Table` argument."""
    return Table(Field(key, label, "raw", help=help), optional)


@dataclass(frozen=True)
class Example:
    """A call whose result is known without this program.

    An argument is a value, None to leave it out, or a list of rows for a range. Of a spilled result, `at` is
    the row and column to compare, counted from 1 as INDEX does, header included.
    """

    arguments: Sequence[Any]
    expected: float | str
    source: Text
    at: tuple[int, int] | None = None
    tolerance: float = 1e-6  # relative


class Rejected(NamedTuple):
    """Why an element has no result. `key` names the argument to blame."""

    key: str
    message: Text
    error: ExcelError | None


@dataclass
class Call:
    """What a function's body receives: `call[key]` is a parsed argument."""

    values: Mapping[str, Any]
    lang: Lang
    place: Callable[[str], Place]  # of the argument with this key
    given: Set[str]  # the keys of the arguments that are neither left out nor blank
    first_key: str  # the first argument, which is blamed for an error that belongs to no other
    # The position of each element of the `Each` arguments, counted along the rows of the result.
    positions: NDArray[np.intp] = field(default_factory=lambda: np.arange(1))
    constants: Constants = field(default_factory=Constants)
    findings: Findings = field(default_factory=Findings)  # EQRES_WHY shows its warnings
    alerts: list[Text] = field(default_factory=list)  # each stands in a row of its own, under a spilled table
    # These two are keyed by an element's index in `positions`.
    rejected: dict[int, Rejected] = field(default_factory=dict)
    element_warnings: dict[int, Sequence[Text]] = field(default_factory=dict)

    def __getitem__(self, key: str) -> Any:
        return self.values[key]

    @property
    def size(self) -> int:
        """The number of elements to compute."""
        return len(self.positions)

    def reject(
        self,
        mask: ArrayLike,
        key: str,
        message: Text | Callable[[int], Text],
        error: ExcelError | None = None,
    ) -> None:
        """Show an error for these elements of `Each`: by default #NUM!, or #VALUE! for free text."""
        if not np.count_nonzero(mask):
            return
        for index in np.flatnonzero(np.broadcast_to(mask, self.size)).tolist():
            if index not in self.rejected:
                words = message if isinstance(message, Text) else message(index)
                self.rejected[index] = Rejected(key, words, error)

    def fail(self, key: str, message: Text) -> InputError:
        """The error to raise when this argument spoils the whole call."""
        return InputError([Problem(message, self.place(key))])


# A body returns a `ResultTable`, which spills with its header, or else:
# - with `Each` arguments, a value per element (shape n) or a row per element (shape n, k);
# - without, a value, a column (shape n) or a block (shape n, k).
# Values are numbers, str or Text. NaN shows as #N/A, and as a blank in a table.
Body = Callable[[Call], Any]


@dataclass(frozen=True)
class Function:
    name: str
    help: Text
    arguments: tuple[Argument, ...]
    example: Example
    body: Body


def function(name: str, help: Text, *arguments: Argument, example: Example) -> Callable[[Body], Function]:
    """Declare the decorated body as a worksheet function. New arguments go at the end, and are optional."""
    return lambda body: Function(name, help, arguments, example, body)


def deferred(module: str, name: str, *arguments: str) -> Body:
    """Return a body that imports its module of this package, and so the engine, only at the first call."""

    def body(call: Call) -> Any:
        imported = importlib.import_module(f"{__package__}.{module}")
        return getattr(imported, name)(call, *arguments)

    return body
