"""What went wrong in a user's input, and where."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, field

from eqres_xl.spec.text import Lang, Text, Words, join

MAX_PROBLEMS = 200


def column_letters(number: int) -> str:
    """Excel's name for a column counted from 1."""
    letters = ""
    while number:
        number, rest = divmod(number - 1, 26)
        letters = chr(ord("A") + rest) + letters
    return letters


@dataclass(frozen=True)
class Place:
    """A place in the input. Rows and columns count from 1, as in Excel; 0 is unknown."""

    file: Words = ""
    sheet: str = ""
    row: int = 0
    column: int = 0
    header: Words = ""

    @property
    def text(self) -> Text:
        parts: list[Words] = [self.file] if self.file else []
        if self.sheet:
            parts.append(Text('sheet "{s}"', "シート「{s}」").format(s=self.sheet))
        if self.row:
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

    @property
    def text(self) -> Text:
        where = self.place.text
        return join([where, self.message], Text(": ", ": ")) if where.en else self.message


class InputError(ValueError):
    """Input that cannot be used. `problems` lists the faults; `describe(lang)` words them."""

    def __init__(self, problems: Iterable[Problem] | Text, omitted: int = 0) -> None:
        self.problems = [Problem(problems)] if isinstance(problems, Text) else list(problems)
        self.omitted = omitted
        super().__init__(self.problems, omitted)

    def describe(self, lang: Lang = "en") -> str:
        lines = [problem.text(lang) for problem in self.problems]
        if self.omitted:
            lines.append(Text("... and {n:,} more.", "ほか {n:,} 件。").format(n=self.omitted)(lang))
        return "\n".join(lines)

    def __str__(self) -> str:
        return self.describe()


@dataclass
class Findings:
    """Collects the faults and warnings of all of a job's inputs, so that they are reported at once."""

    problems: list[Problem] = field(default_factory=list)
    warnings: list[Text] = field(default_factory=list)
    omitted: int = 0

    def error(self, message: Text, place: Place = NOWHERE) -> None:
        if len(self.problems) < MAX_PROBLEMS:
            self.problems.append(Problem(message, place))
        else:
            self.omitted += 1

    def warn(self, message: Text, place: Place = NOWHERE) -> None:
        text = Problem(message, place).text
        if text not in self.warnings:
            self.warnings.append(text)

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

        return InputError(sorted(self.problems, key=position), self.omitted)
