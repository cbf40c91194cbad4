"""The invented files that the test gives to Excel. Each is written when it is first needed."""

from __future__ import annotations

import io
import zipfile
from pathlib import Path

from openpyxl import Workbook
from openpyxl.styles import Font

from eqres_xl import templates
from eqres_xl.reports.save import save
from eqres_xl.running.job import Job
from eqres_xl.running.runner import run_job
from eqres_xl.spec.text import Lang
from eqres_xl.templates.filling import example_sources

LEDGER_RANGE = "A1:F4"
LEDGER_COST = 1000.0  # million yen: half of 800 and half of 1,200. The third building is struck through.


class Samples:
    def __init__(self, folder: Path, lang: Lang) -> None:
        self.folder = folder
        self.lang = lang

    def template(self, kind: str, lang: Lang) -> Path:
        (path,) = templates.create(kind, self.folder / f"template {kind} {lang}.xlsx", lang)
        return path

    def example(self, kind: str) -> Path:
        """A template that is filled in, as `eqres new --example` writes it."""
        path = self.folder / f"記入例 {kind}.xlsx"
        job = templates.job_of(kind)
        if not path.exists():
            rows = 1 if kind == templates.BUILDING else None
            sources = example_sources(job, rows=rows)
            templates.create(kind, path, self.lang, sources, job.example)
        return path

    def results(self, job: Job) -> Path:
        """What the command writes for the job's example."""
        path = self.folder / f"結果 {job.name}.xlsx"
        first = job.inputs[0]
        if not path.exists():
            example = self.example(job.template)
            source = [example] if first.many else example
            report = run_job(job, {first.key: source}, {})
            save(report, path, self.lang)
        return path

    def one_building(self) -> Path:
        """An owner's own sheet, with all that any button needs."""
        return self._saved(
            "物件 一覧.xlsx",
            _book_of(
                ["id", "lat", "lon", "is_value", "cost_structure", "retrofit_is_value", "retrofit_cost"],
                ["本社ビル", 35.68, 139.77, 0.45, 800, 0.75, 60],
            ),
        )

    def ledger(self) -> Path:
        """A list whose total cost is right only if merged cells, formats and strike-through are all seen."""
        book = _book_of(
            ["名称", "所在地", "構造", "建築年", "再調達価格", "持分"],
            ["A棟", "東京都港区", "RC", 1990, 800_000_000, 0.5],
            ["B棟", None, "S", 2001, 1_200_000_000, None],
            ["旧倉庫", "東京都港区", "S", 1970, 300_000_000, 1],
        )
        sheet = book.worksheets[0]
        sheet.merge_cells("B2:B3")
        sheet.merge_cells("F2:F3")
        for cell in sheet["E"]:
            cell.number_format = '#,##0"円"'
        for cell in sheet[4]:
            cell.font = Font(strike=True)
        return self._saved("台帳.xlsx", book)

    def damaged(self) -> Path:
        """A workbook that Excel could open only by repairing it."""
        path = self.folder / "damaged.xlsx"
        intact = io.BytesIO()
        _book_of(["a"]).save(intact)
        with zipfile.ZipFile(intact) as source, zipfile.ZipFile(path, "w") as target:
            for name in source.namelist():
                target.writestr(name, source.read(name).replace(b"</sheetData>", b""))
        return path

    def _saved(self, name: str, book: Workbook) -> Path:
        book.save(self.folder / name)
        return self.folder / name


def _book_of(*rows: list[object]) -> Workbook:
    book = Workbook()
    for row in rows:
        book.worksheets[0].append(row)
    return book
