"""`eqres new`: a workbook to fill in."""

from __future__ import annotations

import argparse
from pathlib import Path
from typing import Any

from eqres_xl import templates
from eqres_xl.cli.command import Command, Parser
from eqres_xl.cli.jobs import add_constants, add_inputs, add_options, given_values, overrides
from eqres_xl.cli.terminal import Terminal
from eqres_xl.reports.explain import flag
from eqres_xl.reports.files import refusal
from eqres_xl.running.explain import command_line
from eqres_xl.running.job import Job
from eqres_xl.spec.errors import InputError
from eqres_xl.spec.text import BLANK, Text, join

_KIND = Text("The kind of workbook: {kinds}. Default: building.", "ブックの種類: {kinds}。既定値: building。")
_KIND_AND_TITLE = Text("{kind} ({title})", "{kind}（{title}）")
_EXISTS = Text(
    "This already exists, and may hold your input. Choose another name, or add --force to replace it.",
    "すでに存在します。入力済みの内容が失われないよう、別の名前を指定してください。"
    "置き換えるには --force を付けます。",
)
_NOT_FOR_KIND = Text("{flag} does not apply to --kind {kind}.", "--kind {kind} では {flag} は使えません。")
_ONE_OR_OTHER = Text("Give --from or --example, not both.", "--from と --example は同時に指定できません。")
_REPORT_NEEDS_A_BUILDING = Text(
    "A Word file or a PDF is the report of a building, so it needs one: add --from FILE, or --example.",
    "Word・PDF は建物の報告書のため、建物の指定が必要です。--from ファイル名 か --example を付けてください。",
)
_MANY = Text("Saved {n:,} workbooks in {folder}", "{n:,} 冊のブックを保存しました: {folder}")
_OPEN_IT = Text(
    "Open it in Excel and type in the shaded cells; the results follow at once.",
    "Excel で開き、色付きのセルに入力してください。結果はその場で更新されます。",
)
_THEN_RUN = Text("Fill it in, save it, and run: {command}", "入力して保存したら、次を実行します: {command}")


def _configure(parser: Parser) -> None:
    kinds = join(_KIND_AND_TITLE.format(kind=kind, title=title) for kind, title in templates.kinds().items())
    parser.argument(
        "path",
        metavar="OUT.xlsx",
        help=Text(
            "The workbook to write. A name that ends in .docx or .pdf gives the building's report instead.",
            "作成するブック。名前の末尾を .docx か .pdf にすると、建物の報告書を作成します。",
        ),
    )
    parser.argument("--kind", default=templates.BUILDING, type=str.lower, help=_KIND.format(kinds=kinds))
    parser.argument(
        "--from",
        dest="source",
        metavar="FILE",
        help=Text(
            "Fill it in from your table. "
            "With --kind building, many buildings give a workbook each, in a folder.",
            "お手元の表の内容を入力済みにします。"
            "--kind building で複数棟の場合は、フォルダーに1棟1冊ずつ作成します。",
        ),
    )
    parser.argument(
        "--example",
        action="store_true",
        help=Text(
            "Fill it in with invented rows that run as they are.",
            "そのまま実行できる架空の記入例を入れます。",
        ),
    )
    assess = templates.job_of(templates.BUILDING)
    add_inputs(parser, assess.inputs[1:])
    add_options(parser, assess.options)
    add_constants(parser)
    parser.argument(
        "--force",
        action="store_true",
        help=Text("Replace an existing file.", "既存のファイルを置き換えます。"),
    )


def _run(arguments: argparse.Namespace, terminal: Terminal) -> int:
    kind = arguments.kind
    job = templates.job_of(kind)
    sources = given_values(arguments, "input")
    options = given_values(arguments, "option")
    _check_flags(arguments, job, [*sources, *options])
    if not arguments.force:
        _refuse_to_replace(arguments)
    about = BLANK
    if arguments.source:
        first = job.inputs[0]
        sources[first.key] = [arguments.source] if first.many else arguments.source
    elif arguments.example:
        from eqres_xl.templates.filling import EXAMPLE, example_sources

        rows = 1 if kind == templates.BUILDING else None
        sources = example_sources(job, rows=rows) | sources
        options = {**job.example, **options}
        about = EXAMPLE
    if _wants_report(arguments):
        return _write_report(arguments, terminal, sources, options)
    terminal.stage(Text("Writing workbooks", "ブックを作成中"))
    warnings: list[Text] = []
    paths = templates.create(
        kind,
        arguments.path,
        terminal.lang,
        sources,
        options,
        overrides=overrides(arguments),
        stage=terminal.stage,
        warnings=warnings,
        about=about,
    )
    terminal.print_warnings(warnings)
    if len(paths) == 1:
        terminal.saved(paths[0])
    else:
        terminal.warn(_MANY.format(n=len(paths), folder=paths[0].parent))
    if kind == templates.BUILDING:
        terminal.say(_OPEN_IT)
    else:
        terminal.say(_THEN_RUN.format(command=command_line(job, arguments.path, terminal.lang)))
    return 0


def _wants_report(arguments: argparse.Namespace) -> bool:
    return bool(
        arguments.kind == templates.BUILDING and Path(arguments.path).suffix.lower() in (".docx", ".pdf")
    )


def _write_report(
    arguments: argparse.Namespace, terminal: Terminal, sources: dict[str, Any], options: dict[str, Any]
) -> int:
    """Write the same file as `eqres assess --out` does."""
    from eqres_xl.reports.save import check_output, save
    from eqres_xl.running.runner import run_job

    inputs = [*sources.values(), arguments.constants]
    check_output(arguments.path, inputs)
    job = templates.job_of(arguments.kind)
    report = run_job(job, sources, options, overrides=overrides(arguments), stage=terminal.stage)
    save(report, arguments.path, terminal.lang, inputs=inputs)
    terminal.print_warnings(report.warnings)
    terminal.saved(arguments.path)
    return 0


def _check_flags(arguments: argparse.Namespace, job: Job, keys: list[str]) -> None:
    """Refuse flags that do not go together. `keys` are the inputs and options that were given."""
    accepted = {item.key for item in job.inputs} | {option.key for option in job.options}
    for key in keys:
        if key not in accepted:
            raise InputError(_NOT_FOR_KIND.format(flag=flag(key), kind=arguments.kind))
    if arguments.source and arguments.example:
        raise InputError(_ONE_OR_OTHER)
    if _wants_report(arguments) and not (arguments.source or arguments.example):
        raise refusal(arguments.path, _REPORT_NEEDS_A_BUILDING)


def _refuse_to_replace(arguments: argparse.Namespace) -> None:
    """Refuse an existing file, or a folder of workbooks that a table of buildings would write into."""
    path = Path(arguments.path)
    if path.is_file() and path.stat().st_size:
        raise refusal(path, _EXISTS)
    folder = path.with_suffix("") if path.suffix.lower() == ".xlsx" else path
    if arguments.kind == templates.BUILDING and arguments.source and any(folder.glob("*.xlsx")):
        raise refusal(folder, _EXISTS)


COMMAND = Command(
    "new",
    Text(
        "Write a workbook to fill in: one building with live formulas, or the input of any other command.",
        "入力用のブックを作成します。数式でその場で計算する1棟用のブックと、"
        "各コマンドの入力テンプレートがあります。",
    ),
    _run,
    _configure,
    Text("A workbook to fill in", "入力用ブックの作成"),
)
