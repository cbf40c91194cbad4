"""`eqres addin`: build, install, test or remove the Excel add-in."""

from __future__ import annotations

import argparse
from pathlib import Path
from typing import TYPE_CHECKING

from eqres_xl.cli.command import Command, Parser
from eqres_xl.cli.doctor import show_findings
from eqres_xl.cli.progress import COMPILING
from eqres_xl.cli.terminal import Terminal
from eqres_xl.spec.errors import InputError
from eqres_xl.spec.text import Text

if TYPE_CHECKING:
    from eqres_xl.udfs.addin.machine import Machine

_ONLY_BUILD = Text('--out goes only with "build" and "test".', "--out は build と test でのみ指定できます。")
_TESTING = Text(
    "The test opens an Excel of its own, and leaves your open workbooks alone. It takes some minutes. Do not "
    "click in that Excel, or open or copy anything in Excel, until it ends.",
    "テスト専用の Excel を起動します。開いているブックには触れません。数分かかります。"
    "終わるまで、その Excel の操作や、ブックを開く・コピーするなどの操作はお控えください。",
)
_NOT_TEXT = Text("End the name with .txt.", "名前の末尾を .txt にしてください。")
_INSTALLED = Text(
    "The add-in is installed. Start Excel afresh, and look for the EQRES-XL tab.",
    "アドインをインストールしました。Excel を起動し直すと、EQRES-XL タブが表示されます。",
)
_SELF_TEST = Text(
    "Its Self-test button confirms that the worksheet functions work.",
    "タブの「動作確認」で、ワークシート関数が動くことを確認できます。",
)
_RIBBON_ONLY = Text(
    "A Mac has the ribbon only: the worksheet functions need Windows.",
    "Mac で使えるのはリボンだけです。ワークシート関数には Windows が必要です。",
)
_COMPILED = Text("The calculations are compiled.", "計算のコンパイルが完了しました。")
_REMOVED = Text("Removed {path}", "削除しました: {path}")
_NOT_INSTALLED = Text("The add-in is not installed.", "アドインはインストールされていません。")


def _configure(parser: Parser) -> None:
    parser.argument(
        "action",
        choices=("install", "remove", "build", "compile", "test"),
        help=Text(
            "install puts the add-in in your own Excel startup folder, and remove takes it away. "
            "build only writes the file. compile only compiles the calculations, which install also does. "
            "test tries the installed add-in in Excel for Windows, and writes a file of results.",
            "install はご自身の Excel の起動フォルダーにアドインを置き、remove は削除します。"
            "build はファイルの作成だけを、compile は計算のコンパイルだけを行います"
            "（install もコンパイルします）。"
            "test はインストール済みのアドインを Windows 版の Excel で試し、結果をファイルに書き出します。",
        ),
    )
    parser.argument(
        "--out",
        metavar="FILE",
        help=Text(
            "Where build or test writes. Default: EQRES-XL.xlam, or EQRES-XL-excel-test.txt.",
            "build または test の保存先。既定値: EQRES-XL.xlam、EQRES-XL-excel-test.txt。",
        ),
    )


def _run(arguments: argparse.Namespace, terminal: Terminal) -> int:
    from eqres_xl.udfs.addin.machine import this_machine

    machine = this_machine()
    if arguments.action == "build":
        return _build(machine, arguments.out, terminal)
    if arguments.action == "test":
        return _test(machine, arguments.out, terminal)
    if arguments.out:
        raise InputError(_ONLY_BUILD)
    if arguments.action == "remove":
        return _remove(machine, terminal)
    if arguments.action == "compile":
        return _compile(terminal)
    return _install(machine, terminal)


def _build(machine: Machine, out: str | None, terminal: Terminal) -> int:
    from eqres_xl.udfs.addin import install
    from eqres_xl.udfs.addin.machine import ADDIN_NAME

    path = Path(out or ADDIN_NAME)
    install.build(machine, terminal.lang, path)
    terminal.saved(path)
    return 0


def _install(machine: Machine, terminal: Terminal) -> int:
    from eqres_xl.udfs.addin import doctor, install

    for path in install.install(machine, terminal.lang):
        terminal.saved(path)
    _compile(terminal)  # the add-in works even if the kernels cannot be saved
    terminal.say(_INSTALLED)
    if machine.system == "windows":
        terminal.say(_SELF_TEST)
    else:
        terminal.say(_RIBBON_ONLY)
    show_findings([finding for finding in doctor.surroundings(machine) if finding.status != "ok"], terminal)
    return 0


def _remove(machine: Machine, terminal: Terminal) -> int:
    from eqres_xl.udfs.addin import install

    removed = install.remove(machine)
    for path in removed:
        terminal.say(_REMOVED.format(path=path))
    if not removed:
        terminal.say(_NOT_INSTALLED)
    return 0


def _test(machine: Machine, out: str | None, terminal: Terminal) -> int:
    from eqres_xl.reports.files import check_target, refusal
    from eqres_xl.udfs.addin.trial import checks, run, session

    lang = run.installed_language(machine)
    path = Path(out or run.RESULTS_FILE).absolute()
    if path.suffix.lower() != ".txt":
        raise refusal(path, _NOT_TEXT)
    check_target(path)
    terminal.say(_TESTING)
    status = 0
    trial = run.Trial(machine.addin, lang, session.start_excel)
    for finding in trial.run(list(checks.all_checks()), path):
        show_findings([finding], terminal)
        if finding.status != "ok":
            status = 1
    terminal.saved(path)
    return status


def _compile(terminal: Terminal) -> int:
    from eqres_xl.folders import cache_folder
    from eqres_xl.udfs.addin import precompile

    if not precompile.compile_kernels(terminal.stage(COMPILING)):
        terminal.print_warnings([precompile.NOT_KEPT.format(folder=cache_folder())])
        return 1
    terminal.say(_COMPILED)
    return 0


COMMAND = Command(
    "addin",
    Text(
        "Install, remove, build or test the Excel add-in. It uses this Python and this language, "
        "and needs no administrator rights.",
        "Excel アドインをインストール・削除・作成・テストします。アドインは現在の Python と言語を使います。"
        "管理者権限は不要です。",
    ),
    _run,
    _configure,
    Text("Install or remove the Excel add-in", "Excel アドインのインストールと削除"),
)
