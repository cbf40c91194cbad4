"""The command of a job, made from its declaration."""

from __future__ import annotations

import argparse
import unicodedata
from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import Any, Literal

from eqres_xl.cli.command import Command, Joined, Parser, given_twice
from eqres_xl.cli.progress import COMPUTING
from eqres_xl.cli.stopping import nothing_to_clean
from eqres_xl.cli.terminal import Terminal
from eqres_xl.reports.explain import explain_option, flag
from eqres_xl.running.explain import explain_input
from eqres_xl.running.job import Input, Job
from eqres_xl.spec.errors import InputError
from eqres_xl.spec.fields import Field
from eqres_xl.spec.reading import READ_AS
from eqres_xl.spec.report import Report, ResultTable
from eqres_xl.spec.scenarios import SCENARIO
from eqres_xl.spec.text import Text

_METAVARS = {
    "integer": "N",
    "year": "YEAR",
    "numbers": "X,Y,...",
    "choice": "NAME",
    "number": "X",
    "ratio": "X",
}
_SAVING = Text("Saving {path}", "保存中 {path}")
_USABLE = Text("The input can be used.", "この入力で計算できます。")
_USABLE_NOT_SAVED = Text(
    "The input can be used. Nothing was saved: remove --check to save.",
    "この入力で計算できます。保存するには --check を外してください。",
)
_BAD_SET = Text(
    '--set takes KEY=VALUE, not "{given}". --table assumptions lists the keys.',
    "--set は キー=値 の形で指定します（「{given}」は不可）。キーは --table assumptions で確認できます。",
)
_FIGURE_NEEDS_PICTURE = Text(
    "--figure needs a picture to go to, such as --out figure.png.",
    "--figure には、--out figure.png のように画像の保存先が必要です。",
)


def job_command(job: Job) -> Command:
    return Command(job.name, job.help, partial(_run, job), partial(_configure, job), job.title)


def _configure(job: Job, parser: Parser) -> None:
    first, *others = job.inputs
    name = first.key.upper() if first.table and first.required else "FILE"
    parser.argument(f"input:{first.key}", metavar=name, nargs=_nargs(first), help=explain_input(first))
    add_inputs(parser, others)
    add_options(parser, job.options)
    parser.argument(
        "--check",
        action="store_true",
        help=Text(
            "Only check the input: list each column with the field and unit that it is read as, and any "
            "errors and warnings. Nothing is saved.",
            "入力のチェックだけを行い、各列をどの項目・単位として読んだかと、誤り・注意事項を表示します。"
            "保存はしません。",
        ),
    )
    add_outputs(parser, job.documents)
    add_constants(parser)


def _nargs(item: Input) -> str | None:
    """Return how many files a positional input takes, in argparse's notation."""
    if item.many:
        return "+" if item.required else "*"
    return None if item.required else "?"


def add_inputs(parser: Parser, inputs: Sequence[Input]) -> None:
    """Add a flag for each input's file. `given_values` collects them."""
    for item in inputs:
        action = "append" if item.many else "store"
        parser.argument(
            flag(item.key), dest=f"input:{item.key}", metavar="FILE", action=action, help=explain_input(item)
        )


def add_options(parser: Parser, options: Sequence[Field]) -> None:
    """Add a flag for each option. `given_values` collects them."""
    for option in options:
        parser.argument(
            flag(option.key),
            dest=f"option:{option.key}",
            help=explain_option(option),
            **_argparse_settings(option),
        )


def _argparse_settings(option: Field) -> dict[str, Any]:
    if option.kind == "flag":
        return {"action": argparse.BooleanOptionalAction}
    if option.key == READ_AS.key:
        return {"metavar": "HEADER=NAME", "action": Joined}
    if option.key == SCENARIO.key:
        return {"metavar": "VALUE", "action": Joined}
    return {"metavar": _METAVARS.get(option.kind, "VALUE")}


def add_outputs(parser: Parser, documents: Sequence[str] = ()) -> None:
    """Add --out, --json, --table and --figure. `documents` are the job's further extensions for --out."""
    parser.argument(
        "--out",
        metavar="PATH",
        action="append",
        default=[],
        help=Text(
            "Save the results, in the format that the extension names: a workbook (.xlsx), a table (.csv, "
            ".tsv), a picture (.png, .svg), the report (.docx, .pdf), or {more}. May be "
            "repeated.",
            "結果を保存します。形式は拡張子で決まります: ブック（.xlsx）、表（.csv、.tsv）、"
            "図（.png、.svg）、報告書（.docx、.pdf）、{more}。複数回指定できます。",
        ).format(more=", ".join([".json", *documents])),
    )
    parser.argument(
        "--json",
        action="store_true",
        help=Text("Print only JSON on standard output.", "標準出力に JSON だけを出力します。"),
    )
    parser.argument(
        "--table",
        metavar="KEY",
        help=Text(
            "The table to save as CSV, or else to print in full, such as assumptions. "
            "An unknown key lists them.",
            "CSV に保存する表。CSV に保存しないときは、その表の全体を表示します（例: assumptions）。"
            "該当がなければ一覧を示します。",
        ),
    )
    parser.argument(
        "--figure",
        metavar="KEY",
        help=Text(
            "The one chart or map to save as a picture; by default all. An unknown key lists them.",
            "画像に保存する図。省略するとすべての図。該当がなければ一覧を示します。",
        ),
    )


def add_constants(parser: Parser) -> None:
    """Add --set and --constants, which `overrides` reads."""
    parser.argument(
        "--set",
        metavar="KEY=VALUE",
        action="append",
        default=[],
        help=Text("Override a constant. May be repeated.", "定数を上書きします。複数回指定できます。"),
    )
    parser.argument(
        "--constants",
        metavar="FILE",
        help=Text(
            "A table of constants to override, with the columns constant and value. --set takes precedence.",
            "上書きする定数の表（列は「定数」「値」）。--set が優先します。",
        ),
    )


def given_values(arguments: argparse.Namespace, group: Literal["input", "option"]) -> dict[str, Any]:
    """Return the inputs or the options that the command line gives, by key."""
    prefix = f"{group}:"
    return {
        name.removeprefix(prefix): value
        for name, value in vars(arguments).items()
        if name.startswith(prefix) and value not in (None, [])
    }


def overrides(arguments: argparse.Namespace) -> Any:
    """Return the constants to override as `run_job` takes them: the file, then the values of --set."""
    pairs: dict[str, Any] = {}
    for word in arguments.set:
        key, _, value = unicodedata.normalize("NFKC", word).partition("=")
        key = key.strip()
        value = value.strip()
        if not key or not value:
            raise InputError(_BAD_SET.format(given=word))
        if pairs.setdefault(key, value) != value:
            raise InputError(given_twice(f"--set {key}={pairs[key]}", f"--set {key}={value}"))
    return [source for source in (arguments.constants, pairs) if source]


def _run(job: Job, arguments: argparse.Namespace, terminal: Terminal) -> int:
    from eqres_xl.reports import save
    from eqres_xl.running.runner import run_job

    if arguments.check:
        return _check(job, arguments, terminal)
    sources = given_values(arguments, "input")
    inputs = [*sources.values(), arguments.constants]
    for path in arguments.out:
        save.check_output(path, inputs, job.documents)
    formats = {save.extension(path) for path in arguments.out}
    saves_picture = not formats.isdisjoint(save.PICTURES)
    saves_table = not formats.isdisjoint(save.SEPARATORS)
    if arguments.figure and not saves_picture:
        raise InputError(_FIGURE_NEEDS_PICTURE)

    terminal.stage(COMPUTING)
    options = given_values(arguments, "option")
    with nothing_to_clean():
        report = run_job(job, sources, options, overrides=overrides(arguments), stage=terminal.stage)
    # An unknown table or figure is refused before any file is written.
    table = save.find_table(report, arguments.table)
    if saves_picture:
        save.find_figures(report, arguments.figure)
    # Files come first: a reader that closes the pipe early must not cost the user a long run.
    for path in arguments.out:
        terminal.stage(_SAVING.format(path=path))
        save.save(report, path, terminal.lang, table=arguments.table, figure=arguments.figure, inputs=inputs)

    try:
        if arguments.table and not saves_table:
            _print_table(report, table, arguments.json, terminal)
        else:
            _print_report(report, arguments.json, terminal)
    finally:
        for path in arguments.out:
            terminal.saved(path)
    return 0


def _check(job: Job, arguments: argparse.Namespace, terminal: Terminal) -> int:
    """Print how the input was read, with its warnings and errors, and save nothing."""
    from eqres_xl.reports.summary import all_warnings
    from eqres_xl.running.runner import check_job

    terminal.stage(COMPUTING)
    sources = given_values(arguments, "input")
    options = given_values(arguments, "option")
    with nothing_to_clean():
        checked = check_job(job, sources, options, overrides=overrides(arguments), stage=terminal.stage)
    warnings = []
    if checked.report:
        warnings = all_warnings(checked.report)
    if arguments.json:
        errors = []
        if checked.error:
            errors = [problem.text for problem in checked.error.problems]
        tables = {table.key: table.records() for table in checked.tables}
        terminal.json({**tables, "warnings": warnings, "errors": errors})
    else:
        for table in checked.tables:
            terminal.table(_summary_columns(table))
            terminal.say()
        terminal.print_warnings(warnings)
    if checked.error:
        raise checked.error
    verdict = _USABLE_NOT_SAVED if arguments.out else _USABLE
    terminal.warn(verdict)
    return 0


def _summary_columns(table: ResultTable) -> ResultTable:
    """Return the table with only the columns of its summary, if it names any."""
    if not table.summary:
        return table
    columns = {field: column for field, column in table.columns.items() if field.key in table.summary}
    return replace(table, columns=columns)


def _print_report(report: Report, as_json: bool, terminal: Terminal) -> None:
    if as_json:
        terminal.json(report.json())
        terminal.print_warnings(report.warnings)
    else:
        terminal.show(report)  # which includes the warnings


def _print_table(report: Report, table: ResultTable, as_json: bool, terminal: Terminal) -> None:
    if as_json:
        terminal.json(table.records())
    else:
        terminal.table(table)
    terminal.print_warnings(report.warnings)
