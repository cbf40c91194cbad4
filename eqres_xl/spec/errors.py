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
    ranges: list[Words] = []
    for first, last in runs[:_MAX_RANGES]:
        if last > first:
            ranges.append(Text(f"{first}-{last}", f"{first}～{last}"))
        else:
            ranges.append(str(first))
    if len(runs) > _MAX_RANGES:
        ranges.append("…")
    if len(runs) == 1 and runs[0][0] == runs[0][1]:
        return Text("row {r}", "{r}行目").format(r=join(ranges))
    return Text("rows {r}", "{r}行目").format(r=join(ranges))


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
        parts: list[Words] = []
        if self.file:
            parts.append(self.file)
        if self.sheet:
            parts.append(Text('sheet "{s}"', "シート「{s}」").format(s=self.sheet))
        if self.labels and self.row in self.labels:
            wording = Text("index {i!r} = sheet row {r}", "インデックス {i!r}（シートなら {r}行目）")
            parts.append(wording.format(i=self.labels[self.row], r=self.row))
        elif self.row:
            parts.append(Text("row {r}", "{r}行目").format(r=self.row))
        letters = column_letters(self.column)
        if letters and self.header:
            parts.append(Text("column {c} ({h})", "{c}列（{h}）").format(c=letters, h=self.header))
        elif letters:
            parts.append(Text("column {c}", "{c}列").format(c=letters))
        elif self.header:
            parts.append(self.header)
        return join(parts)


NOWHERE = Place()


@dataclass(frozen=True)
class Problem:
    """An error in the input. The message says what is wrong and how to put it right."""

    message: Text
    place: Place = NOWHERE
    more_rows: list[int] = field(default_factory=list, compare=False)  # with the same error

    @property
    def rows(self) -> list[int]:
        return [self.place.row, *self.more_rows]

    @property
    def _more_rows(self) -> Text:
        labels = self.place.labels
        if not labels:
            return row_ranges(self.more_rows)
        shown = [repr(labels.get(row)) for row in self.more_rows[:_MAX_RANGES]]
        if len(self.more_rows) > _MAX_RANGES:
            shown.append("…")
        return Text("index {i}", "インデックス {i} ").format(i=join(shown))

    @property
    def text(self) -> Text:
        message = self.message
        if self.more_rows:
            same = Text("The same in {rows}: {n:,} rows in all.", "{rows}も同じです（計 {n:,} 行）。")
            more = same.format(rows=self._more_rows, n=len(self.more_rows) + 1)
            message = join([message, more], SENTENCES)
        where = self.place.text
        if not where.en:
            return message
        return join([where, message], Text(": ", ": "))


class InputError(ValueError):
    """Input that cannot be used. `problems` lists the errors; `describe(lang)` words them."""

    def __init__(
        self, problems: Iterable[Problem] | Text, omitted: int = 0, advice: Iterable[Text] = ()
    ) -> None:
        self.problems = [Problem(problems)] if isinstance(problems, Text) else list(problems)
        self.omitted = omitted
        self.advice = list(advice)  # what may lie behind the errors, and other ways to go on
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
    """Collects the errors and warnings of all of a job's inputs, so that they are reported at once."""

    problems: list[Problem] = field(default_factory=list)
    warnings: list[Text] = field(default_factory=list)
    omitted: int = 0
    # The warnings about what was not understood, which may explain an error and so are shown with it.
    advice: list[Text] = field(default_factory=list)
    reading: Reading = field(default_factory=Reading, compare=False)
    # The first error of each row, kept only where bad rows are to be skipped; and the rows to leave out.
    bad_rows: dict[Record, Problem] | None = None
    skipped: dict[Record, Problem] = field(default_factory=dict)
    alerts: list[Text] = field(default_factory=list)  # the warnings that must be read before any figure

    def error(self, message: Text, place: Place = NOWHERE) -> None:
        """Record an error. Rows with the same error in the same column share one message."""
        if place.record in self.skipped:
            return
        if self.bad_rows is not None and place.record:
            self.bad_rows.setdefault(place.record, Problem(message, place))
        earlier = self.same_cause(message, place)
        if earlier:
            if place.row != earlier.place.row:
                earlier.more_rows.append(place.row)
        elif len(self.problems) < MAX_PROBLEMS:
            self.problems.append(Problem(message, place))
        else:
            self.omitted += 1

    def same_cause(self, message: Text, place: Place) -> Problem | None:
        """Return the error that is already recorded with this message in a row of this column."""
        if not place.row:
            return None
        column = (place.file, place.sheet, place.column, place.header)
        for problem in self.problems:
            at = problem.place
            if problem.message == message and at.row and (at.file, at.sheet, at.column, at.header) == column:
                return problem
        return None

    def warn_and_advise(self, message: Text, place: Place = NOWHERE) -> None:
        """Record a warning that is also shown, as advice, if the run ends in an error."""
        self.warn(message, place)
        self.advice.append(Problem(message, place).text)

    def warn(self, message: Text, place: Place = NOWHERE) -> None:
        """Record a warning, once. Its place decides how much of it a client's report prints."""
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
        """Record an error that ends the reading, and return the exception to raise."""
        self.problems.append(Problem(message, place))
        return self._as_error()

    def check(self) -> None:
        """Raise InputError if any error has been recorded."""
        if self.problems:
            raise self._as_error()

    def _as_error(self) -> InputError:
        tables = list(dict.fromkeys((p.place.file, p.place.sheet) for p in self.problems))

        def position(problem: Problem) -> tuple[int, int, int]:
            place = problem.place
            return tables.index((place.file, place.sheet)), place.row, place.column

        return InputError(sorted(self.problems, key=position), self.omitted, dict.fromkeys(self.advice))
