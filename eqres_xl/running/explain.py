"""A job's declaration in words, for help, templates and the reference."""

from __future__ import annotations

from eqres_xl.running.job import Input, Job
from eqres_xl.spec.text import Lang, Text


def explain_input(item: Input) -> Text:
    """Return the input's own help, or else that of its table."""
    if item.help.en or item.table is None:
        return item.help
    return item.table.help


def command_line(job: Job, path: str, lang: Lang) -> str:
    """Return the command that runs a filled-in template."""
    name = f'"{path}"' if " " in path else path
    return f"eqres {job.name} {name} --out {Text('results', '結果')(lang)}.xlsx"
