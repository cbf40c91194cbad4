"""How a job is declared, and what its `run(request)` function receives."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

from eqres_xl.spec.columns import COLUMNS
from eqres_xl.spec.constants import Constant, Constants
from eqres_xl.spec.errors import Findings, Place
from eqres_xl.spec.fields import Field, TableSpec
from eqres_xl.spec.reading import READ_AS, SHEET, SKIP_BAD_ROWS
from eqres_xl.spec.text import BLANK, Text

if TYPE_CHECKING:
    from numpy.typing import NDArray

    from eqres_xl.compute import Mask, Progress
    from eqres_xl.tables.grid import Book
    from eqres_xl.tables.table import Table


@dataclass(frozen=True)
class Input:
    """A table or file that a job reads: `--<key> FILE`, and a sheet of the job's template."""

    key: str
    table: TableSpec | None  # None for a file that is no table, which a template names by its path
    help: Text = BLANK
    required: bool = False
    many: bool = False  # takes several files; the request then holds a list
    example: str = ""  # a few invented rows as CSV, with keys for headers
    title: Text = BLANK  # of an input that is no table

    @property
    def path_label(self) -> Text:
        """The name of the setting that gives its file."""
        title = self.table.title if self.table else self.title
        return Text("{t} file", "{t}のファイル").format(t=title)


@dataclass(frozen=True, eq=False)
class Job:
    """One declaration gives a command, a template, a ribbon button and a reference page."""

    name: str
    title: Text
    help: Text
    # `inputs[0]` is the command's positional argument. Where it is a template, its other sheets supply
    # the inputs, options and constants that were not given separately.
    inputs: tuple[Input, ...]
    options: tuple[Field, ...]
    constants: tuple[Constant, ...]  # those that a user can override
    template: str  # the `--kind` of `eqres new`
    order: int
    example: Mapping[str, Any] = field(default_factory=dict)  # the options that go with the inputs' examples
    documents: tuple[str, ...] = ()  # the extensions of its report's further files, such as ".geojson"
    button: Text | None = None  # what its ribbon button gives, where the title does not say

    def __post_init__(self) -> None:
        """Add the options that every job takes after its own: the reader's, and the choice of columns."""
        keys = {option.key for option in self.options}
        shared = []
        if self.skippable:
            shared.append(SKIP_BAD_ROWS)
        shared.append(READ_AS)
        if self.main_table:
            shared.append(SHEET)
        shared.append(COLUMNS)
        missing = [option for option in shared if option.key not in keys]
        object.__setattr__(self, "options", (*self.options, *missing))

    @property
    def button_label(self) -> Text:
        return self.button or self.title

    @property
    def main_table(self) -> TableSpec | None:
        """The table of the first input, if the job has one."""
        return self.inputs[0].table if self.inputs else None

    @property
    def skippable(self) -> str | None:
        """The key of the table whose rows are separate things, so that a bad one can be left out."""
        table = self.main_table
        if table and table.unique == "id":
            return table.key
        return None

    @property
    def module(self) -> str:
        """The module that holds `run(request) -> Report`."""
        return f"eqres_xl.jobs.{self.name.replace('-', '_')}.run"


# Given the name of a stage of work, returns the callback that shows its progress.
Stages = Callable[[Text], "Progress"]


def no_stages(stage: Text) -> Progress:
    """Show no progress."""
    return lambda done, total: None


@dataclass
class Request:
    """A job's inputs. `sources` holds only those given; `options` holds all, parsed, None where unset."""

    sources: Mapping[str, Any]  # a `grid.Source`, or a list of them for an input that takes many
    options: Mapping[str, Any]
    constants: Constants = field(default_factory=Constants)
    findings: Findings = field(default_factory=Findings)
    stage: Stages = no_stages
    # Where each option that the user gave came from: a flag, or a cell of the settings sheet.
    places: Mapping[str, Place] = field(default_factory=dict)
    workbook: Book | None = None  # the first input, if it is one
    # Set for a workbook of an earlier format. Given its buildings, and which of them take their hazard from
    # the Japan model or J-SHIS, it names each row's loss model as saved, for use where none is stated.
    kept_loss_models: Callable[[Table, Mask | bool], NDArray[Any]] | None = None
    # Warnings by the key of a constant or other assumption, each given only if the run used it.
    notes: dict[str, Text] = field(default_factory=dict)

    @property
    def is_online(self) -> bool:
        """Whether look-ups are allowed. A workbook may be a stranger's, so its settings cannot allow them."""
        return bool(self.options.get("online")) and not self.place("online").sheet

    def notes_that_apply(self) -> list[Text]:
        """Return the warnings in `notes` whose constant or assumption the run has used."""
        return [self.notes[used.key] for used in self.constants.used() if used.key in self.notes]

    def place(self, option: str) -> Place:
        """Return where an option was given, or else its flag, for a message about it."""
        return self.places.get(option) or flag_place(option)


def flag_place(option: str) -> Place:
    """Return the place that names an option by its flag on the command line."""
    return Place(header="--" + option.replace("_", "-"))
