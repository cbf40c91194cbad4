"""A press of a button, and the open workbook as the VBA describes it."""

from __future__ import annotations

import re
import shutil
import tempfile
import time
from collections import defaultdict
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cached_property
from pathlib import Path
from typing import Any

from eqres_xl.jobs import all_jobs
from eqres_xl.running.job import Job, Stages, no_stages
from eqres_xl.spec import places
from eqres_xl.spec.errors import InputError, Place
from eqres_xl.spec.reading import SKIP_BAD_ROWS
from eqres_xl.spec.report import Report
from eqres_xl.spec.text import Lang, Text
from eqres_xl.spec.workbooks import RESULTS_KIND
from eqres_xl.tables.grid import Book

from ..protocol import MAX_SHEET_CELLS, REPLIES_MAKER, read_block, records
from .synced import local_path

# The questions that a button may ask. A later request of the same press lists those answered with Yes.
REPLACE = "replace"
SKIP = "skip"
ONLINE = "online"

_SCRATCH = "eqres-xl-ribbon-"
_SCRATCH_SECONDS = 3_600
WRITING = Text("Writing the results", "結果を作成中")
_READING = Text("Reading the workbook", "ブックを読み込み中")
NO_WORKBOOK = Text(
    "Open a workbook first, or make one with New workbook. In Protected View, click Enable Editing.",
    "先にブックを開くか、「新規ブック」で作成してください。"
    "保護ビューのときは「編集を有効にする」を押してください。",
)
_RESULTS = Text(
    "This workbook holds results. Switch to the workbook with the input, and press again.",
    "これは計算結果のブックです。入力のあるブックに切り替えてから、もう一度押してください。",
)
_TOO_LARGE = Text(
    'The sheet "{sheet}" uses more than {limit:,} cells, which the ribbon does not read. Delete its unused '
    "rows and columns and save, move it to another workbook, or use the eqres command.",
    "シート「{sheet}」の使用範囲が {limit:,} セルを超えているため、リボンからは読み込めません。"
    "不要な行と列を削除して保存するか、別のブックに移すか、eqres コマンドを使ってください。",
)


class Press:
    """One press of a button. `request` holds the VBA's records, and `blocks` the cells of the sheets.

    The first field of a record says what the others are:

        press   the button's key, the language, the path to save to, and the questions answered with Yes
        book    the workbook's file, its active sheet, 1 if its structure is protected, and the selected row
        sheet   a sheet's name, what made it, and 1 if it is visible
        block   the origin and formatting of the next of `blocks`, as `read_block` takes them
        name    a defined name, and what it refers to
        large   a sheet that has too many cells to send
        rule    a sheet whose conditional formatting may strike cells through
        copy    the path of a copy of the workbook that Excel has saved for this press
        folder  on a Mac only, a folder that Excel may read
    """

    def __init__(self, request: str, blocks: Sequence[Any], stage: Stages = no_stages) -> None:
        self.stage = stage
        self._records: defaultdict[str, list[list[str]]] = defaultdict(list)
        for word, *fields in records(request):
            self._records[word].append(fields)
        self._blocks = blocks

        self.key, lang, export_path, agreed = self._records["press"][0]
        self.lang: Lang = "ja" if lang == "ja" else "en"
        self.export_path = local_path(export_path, exists=False)
        self.agreed = agreed.split(",")
        self.on_mac = bool(self._records["folder"])

        books = self._records["book"] or [["", "", "", "0"]]  # the VBA may describe none
        file, self.active_sheet, locked, row = books[0]
        self.file = local_path(file)
        self.locked = locked == "1"
        self.selected = Place(self.file, self.active_sheet, int(row))
        self.snapshot: Path | None = None
        if self._records["copy"]:
            self.snapshot = Path(self._records["copy"][0][0])
        # Each sheet, in order, with what made it: a job's name, or "job.part"; "" if it is the user's.
        self.makers = {name: maker for name, maker, _ in self._records["sheet"]}

    @property
    def takes_sheets(self) -> bool:
        """Whether sheets of results can be added to this workbook.

        Saving a CSV file would keep only a sheet of results, and a .xls has too few rows.
        """
        if self.locked:
            return False
        is_saved = re.search(r"[\\/]", self.file)
        return not is_saved or self.file.lower().endswith((".xlsx", ".xlsm", ".xlsb"))

    @cached_property
    def book(self) -> Book:
        """The user's sheets, as the command would read them from the saved file."""
        if not self.file:
            raise InputError(NO_WORKBOOK)
        for (sheet,) in self._records["large"]:
            if self._is_input(sheet):
                raise InputError(_TOO_LARGE.format(sheet=sheet, limit=MAX_SHEET_CELLS))
        book = self._from_copy(self.snapshot) if self.snapshot else self._from_blocks()
        if book.kind == RESULTS_KIND:
            raise InputError(_RESULTS)
        return book

    @property
    def job(self) -> Job:
        """The job whose results are showing, or else the workbook's own, or else one that has run on it."""
        jobs = all_jobs()
        candidates = [self.makers.get(self.active_sheet, "")]
        candidates += [job.name for job in jobs.values() if job.template == self.book.kind]
        candidates += reversed(self.makers.values())
        candidates += jobs  # failing all else, the first job
        names = [candidate.partition(".")[0] for candidate in candidates]
        return next(jobs[name] for name in names if name in jobs)

    def sources(self, job: Job) -> dict[str, Any]:
        """Return the open workbook as the job's first input."""
        self.stage(_READING)
        first = job.inputs[0]
        return {first.key: [self.book] if first.many else self.book}

    def options(self, job: Job) -> dict[str, Any]:
        """Return the options that the user has agreed to. `online` is always set, so no cell decides it."""
        options = {places.ONLINE.key: ONLINE in self.agreed}
        if SKIP in self.agreed:
            options[SKIP_BAD_ROWS.key] = True
        return {option.key: options[option.key] for option in job.options if option.key in options}

    def report(self, job: Job) -> Report:
        """Run a job on the open workbook. What remains of the press is to write its results."""
        from eqres_xl.running.runner import run_job

        report = run_job(job, self.sources(job), self.options(job), stage=self.stage)
        self.stage(WRITING)
        return report

    def scratch_file(self, name: str) -> Path:
        """Return a path for a new workbook, in a folder that Excel may read.

        The VBA deletes the file once it has read it. Old folders are removed here.
        """
        folder = self._records["folder"][0][0] if self.on_mac else tempfile.gettempdir()
        parent = Path(folder)
        for old in parent.glob(f"{_SCRATCH}*"):
            with suppress(OSError):
                if time.time() - old.stat().st_mtime > _SCRATCH_SECONDS:
                    shutil.rmtree(old)
        return Path(tempfile.mkdtemp(prefix=_SCRATCH, dir=parent)) / f"EQRES-{name}.xlsx"

    def _is_input(self, sheet: str) -> bool:
        return self.makers.get(sheet, "") in ("", REPLIES_MAKER)

    def _from_blocks(self) -> Book:
        from eqres_xl.tables.spreadsheet import STRUCK_BY_RULE, stamped

        pairs = zip(self._blocks, self._records["block"], strict=True)
        grids = [read_block(block, fields).sheet_grid(self.file) for block, fields in pairs]
        hidden = frozenset(name for name, _, visible in self._records["sheet"] if visible != "1")
        names = {fields[0]: fields[1] for fields in self._records["name"]}
        warnings = [STRUCK_BY_RULE.format(sheet=sheet) for (sheet,) in self._records["rule"]]
        return stamped(Book(grids, self.file, hidden=hidden, warnings=warnings), names)

    def _from_copy(self, path: Path) -> Book:
        from eqres_xl.tables.files import open_source

        book = open_source(path)
        return replace(
            book,
            file=self.file,
            sheets=[replace(grid, file=self.file) for grid in book.sheets if self._is_input(grid.sheet)],
            names={name: replace(grid, file=self.file) for name, grid in book.names.items()},
        )
