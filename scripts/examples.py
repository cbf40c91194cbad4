"""The worked examples.

An example is declared in workbooks/inputs/<topic>/examples.toml, beside the text files that it reads:

    [[example]]
    name = "fund"                  # gives <lang>/fund.xlsx, a filled template, and <lang>/fund-results.xlsx
    job = "portfolio"              # or: kind = "building", for the workbook with live formulas
    title = { en = "An invented fund", ja = "架空のファンド" }
    inputs = { buildings = "fund.csv" }
    options = { return_periods = "100,475" }    # optional, as is: constants = { key = 1.0 }
"""

from __future__ import annotations

import tomllib
from contextlib import chdir
from dataclasses import dataclass, field
from functools import cache, cached_property
from pathlib import Path
from typing import Any

from eqres_xl import templates
from eqres_xl.reports.save import save
from eqres_xl.running.job import Job
from eqres_xl.running.runner import run_job
from eqres_xl.spec.report import Report
from eqres_xl.spec.text import Lang, Text

ROOT = Path(__file__).resolve().parent.parent


@dataclass
class Example:
    folder: Path
    name: str
    title: dict[str, str]
    inputs: dict[str, Any] = field(default_factory=dict)
    job: str = "assess"
    kind: str = ""
    options: dict[str, Any] = field(default_factory=dict)
    constants: dict[str, float] = field(default_factory=dict)

    @property
    def declaration(self) -> Job:
        return templates.job_of(self.job)

    @property
    def sources(self) -> dict[str, Any]:
        many = {item.key for item in self.declaration.inputs if item.many}
        return {k: [v] if k in many and isinstance(v, str) else v for k, v in self.inputs.items()}

    @cached_property
    def report(self) -> Report:
        with chdir(self.folder):  # so that warnings name the files, and not this checkout
            report = run_job(self.declaration, self.sources, self.options, overrides=self.constants)
        report.title = Text("{title} | {job}", "{title}｜{job}").format(
            job=report.title, title=Text(**self.title)
        )
        report.details, report.figures = cache(report.details), cache(report.figures)
        return report

    def write(self, root: Path, lang: Lang) -> list[Path]:
        path = root / "workbooks" / lang / f"{self.name}.xlsx"
        path.parent.mkdir(parents=True, exist_ok=True)
        kind = self.kind or self.declaration.template
        with chdir(self.folder):
            paths = templates.create(
                kind,
                path,
                lang,
                self.sources,
                self.options,
                overrides=self.constants,
                about=Text(**self.title),
            )
        if not self.kind:
            paths.append(path.with_stem(f"{self.name}-results"))
            save(self.report, paths[-1], lang)
        return paths


@cache
def examples() -> list[Example]:
    found = [
        Example(path.parent, **entry)
        for path in sorted(ROOT.glob("workbooks/inputs/*/examples.toml"))
        for entry in tomllib.loads(path.read_text("utf-8"))["example"]
    ]
    return sorted(found, key=lambda example: (not example.kind, example.declaration.order))
