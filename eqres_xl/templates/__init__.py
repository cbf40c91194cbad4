"""Workbooks to fill in: the live building workbook, and a template for each job."""

from __future__ import annotations

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from eqres_xl.jobs import all_jobs
from eqres_xl.reports.files import AnyPath, check_target, refusal, write_bytes
from eqres_xl.running.job import Job, Stages, no_stages
from eqres_xl.spec.errors import InputError
from eqres_xl.spec.text import BLANK, Lang, Text, join

BUILDING = "building"
_BUILDING_TITLE = Text("One building, with live formulas", "1棟の評価（数式で計算）")
_NO_SUCH_KIND = Text(
    'There is no kind "{kind}". Choose from: {known}.',
    "「{kind}」という種類はありません。次から選んでください: {known}。",
)
_NOT_XLSX = Text("End the name with .xlsx.", "名前の末尾を .xlsx にしてください。")


def kinds() -> dict[str, Text]:
    """Return the title of each kind of workbook."""
    return {BUILDING: _BUILDING_TITLE} | {job.template: job.title for job in all_jobs().values()}


def job_of(kind: str) -> Job:
    """Return the job that reads a kind of workbook. A job's own name is taken for its kind."""
    jobs = all_jobs()
    by_kind = jobs | {job.template: job for job in jobs.values()}
    by_kind[BUILDING] = jobs["assess"]
    if kind not in by_kind:
        raise InputError(_NO_SUCH_KIND.format(kind=kind, known=join(kinds())))
    return by_kind[kind]


def create(
    kind: str,
    path: AnyPath,
    lang: Lang,
    sources: Mapping[str, Any] | None = None,
    options: Mapping[str, Any] | None = None,
    *,
    overrides: Any = None,
    stage: Stages = no_stages,
    warnings: list[Text] | None = None,
    about: Text = BLANK,
) -> list[Path]:
    """Write a blank workbook, or one filled in from what `run_job` takes, and return the files written.

    Many buildings give a building workbook each, in a folder. Warnings about the input go to `warnings`.
    A template's guide shows `about`, which says what it is filled in with.
    """
    job = job_of(kind)
    if Path(path).suffix.lower() != ".xlsx" and not (kind == BUILDING and sources):
        raise refusal(path, _NOT_XLSX)
    if kind == BUILDING:
        from eqres_xl.workbook import write_workbooks

        return write_workbooks(
            path, lang, sources, options, overrides=overrides, stage=stage, warnings=warnings
        )

    from eqres_xl.templates.filling import read_filling
    from eqres_xl.templates.workbook import template_bytes

    check_target(path, [*(sources or {}).values(), overrides])
    filling = read_filling(job, sources or {}, options or {}, overrides, Path(path).parent)
    if warnings is not None:
        warnings.extend(filling.warnings)
    write_bytes(path, template_bytes(job, lang, filling, about))
    return [Path(path)]
