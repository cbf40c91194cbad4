"""What went wrong in a user's input, and where."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any

from eqres_xl.spec.reading import Reading
from eqres_xl.spec.text import SENTENCES, AtSetting, ForOperator, Lang, Text, Words, join

MAX_PROBLEMS = 200
_MAX_RANGES = 8

Record = tuple[str, int]  # a table's key, and a row's offset in its grid


def column_letters(number: int) -> str:
    """Excel's name for a column counted from 1."""
    letters = ""
    while number:
        number, rest = divmod(number - 1, 26)
        letters = chr(ord("A") + rest) + letters
    return letters


def row_ranges(rows: Iterable[int]) -> Text:
    """Row numbers in short, such as "rows 2-5, 9"."""
    runs: list[list[int]] = []
    for row in sorted(set(rows)):
        if runs and row == runs[-1][1] + 1:
            runs[-1][1] = row
        else:
            runs.append([row, row])
    parts = [Text(f"{a}-{b}", f"{a}～{b}") if b > a else str(a) for a, b in runs[:_MAX_RANGES]]
    listed = join([*parts, "…"] if runs[_MAX_RANGES:] else parts)
    single = len(runs) == 1 and runs[0][0] == runs[0][1]
    return Text("row {r}" if single else "rows {r}", "{r}行目").format(r=listed)


@dataclass(frozen=True)
class Place:
    """A place in the input. Rows and columns count from 1, as in Excel; 0 is unknown."""

    file: Words = ""
    sheet: str = ""
    row: int = 0
    column: int = 0
    header: Words = ""
    record: Record | None = field(default=None, compare=False)  # set for a row of a table
    # Of a data frame: the label of each row in its index, by the row's number.
    labels: Mapping[int, Any] | None = field(default=None, compare=False, repr=False)
    is_setting: bool = field(default=False, compare=False, repr=False)  # of the job, and no cell of a table

    @property
    def text(self) -> Text:
        parts: list[Words] = [self.file] if self.file else []
        if self.sheet:
            parts.append(Text('sheet "{s}"', "シート「{s}」").format(s=self.sheet))
        if self.labels and self.row in self.labels:
            wording = Text("index {i!r} = sheet row {r}", "インデックス {i!r}（シートなら {r}行目）")
            parts.append(wording.format(i=self.labels[self.row], r=self.row))
        elif self.row:
            parts.append(Text("row {r}", "{r}行目").format(r=self.row))
        if self.column:
            wording = Text("column {c} ({h})", "{c}列（{h}）") if self.header else Text("column {c}", "{c}列")
            parts.append(wording.format(c=column_letters(self.column), h=self.header))
        elif self.header:
            parts.append(self.header)
        return join(parts)


NOWHERE = Place()


@dataclass(frozen=True)
class Problem:
    """A fault in the input. The message says what is wrong and how to put it right."""

    message: Text
    place: Place = NOWHERE
    more_rows: list[int] = field(default_factory=list, compare=False)  # with the same fault

    @property
    def rows(self) -> list[int]:
        return [self.place.row, *self.more_rows]

    @property
    def _more_rows(self) -> Text:
        if not (labels := self.place.labels):
            return row_ranges(self.more_rows)
        shown = [repr(labels.get(row)) for row in self.more_rows[:_MAX_RANGES]]
        listed = join([*shown, "…"] if self.more_rows[_MAX_RANGES:] else shown)
        return Text("index {i}", "インデックス {i} ").format(i=listed)

    @property
    def text(self) -> Text:
        where, message = self.place.text, self.message
        if self.more_rows:
            same = Text("The same in {rows}: {n:,} rows in all.", "{rows}も同じです（計 {n:,} 行）。")
            more = same.format(rows=self._more_rows, n=len(self.more_rows) + 1)
            message = join([message, more], SENTENCES)
        return join([where, message], Text(": ", ": ")) if where.en else message


class InputError(ValueError):
    """Input that cannot be used. `problems` lists the faults; `describe(lang)` words them."""

    def __init__(
        self, problems: Iterable[Problem] | Text, omitted: int = 0, advice: Iterable[Text] = ()
    ) -> None:
        self.problems = [Problem(problems)] if isinstance(problems, Text) else list(problems)
        self.omitted = omitted
        self.advice = list(advice)  # what may lie behind the faults, and other ways to go on
        self.lang: Lang = "en"  # of str(error)
        super().__init__(self.problems, omitted)

    def describe(self, lang: Lang = "en") -> str:
        lines = [problem.text(lang) for problem in self.problems]
        if self.omitted:
            lines.append(Text("... and {n:,} more.", "ほか {n:,} 件。").format(n=self.omitted)(lang))
        return "\n".join([*lines, *(line(lang) for line in self.advice)])

    def __str__(self) -> str:
        return self.describe(self.lang)


@dataclass
class Findings:
    """Collects the faults and warnings of all of a job's inputs, so that they are reported at once."""

    problems: list[Problem] = field(default_factory=list)
    warnings: list[Text] = field(default_factory=list)
    omitted: int = 0
    # The warnings about what was not understood, which may explain a fault and so go with the error.
    advice: list[Text] = field(default_factory=list)
    reading: Reading = field(default_factory=Reading, compare=False)
    # The first fault of each row, kept only where bad rows are to be skipped; and the rows to leave out.
    bad_rows: dict[Record, Problem] | None = None
    skipped: dict[Record, Problem] = field(default_factory=dict)
    alerts: list[Text] = field(default_factory=list)  # the warnings that must be read before any figure

    def error(self, message: Text, place: Place = NOWHERE) -> None:
        """Rows with the same fault in the same column share one message."""
        if place.record in self.skipped:
            return
        if self.bad_rows is not None and place.record:
            self.bad_rows.setdefault(place.record, Problem(message, place))
        if same := self.same_cause(message, place):
            same.more_rows.extend([place.row] if place.row != same.place.row else [])
        elif len(self.problems) < MAX_PROBLEMS:
            self.problems.append(Problem(message, place))
        else:
            self.omitted += 1

    def same_cause(self, message: Text, place: Place) -> Problem | None:
        """The fault already recorded with this message in another row of this column."""
        column = (place.file, place.sheet, place.column, place.header)
        for problem in self.problems if place.row else ():
            at = problem.place
            if problem.message == message and at.row and (at.file, at.sheet, at.column, at.header) == column:
                return problem
        return None

    def warn_and_advise(self, message: Text, place: Place = NOWHERE) -> None:
        self.warn(message, place)
        self.advice.append(Problem(message, place).text)

    def warn(self, message: Text, place: Place = NOWHERE) -> None:
        text = Problem(message, place).text
        if (place.file or place.sheet or place.row) and not place.is_setting:
            text = ForOperator(*text)
        elif text != message:
            text = AtSetting(*text)
            text.message = message
        if text not in self.warnings:
            self.warnings.append(text)

    def alert(self, message: Text) -> None:
        if message not in self.alerts:
            self.alerts.append(message)

    def fail(self, message: Text, place: Place = NOWHERE) -> InputError:
        """Record a fault that ends the reading, and return the error to raise."""
        self.problems.append(Problem(message, place))
        return self._as_error()

    def check(self) -> None:
        """Raise InputError if any fault has been recorded."""
        if self.problems:
            raise self._as_error()

    def _as_error(self) -> InputError:
        tables = list(dict.fromkeys((p.place.file, p.place.sheet) for p in self.problems))

        def position(problem: Problem) -> tuple[int, int, int]:
            place = problem.place
            return tables.index((place.file, place.sheet)), place.row, place.column

        return InputError(sorted(self.problems, key=position), self.omitted, dict.fromkeys(self.advice))
