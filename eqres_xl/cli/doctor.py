"""`eqres doctor`: find out why the add-in does not work."""

from __future__ import annotations

import argparse
from collections.abc import Sequence
from typing import TYPE_CHECKING

from eqres_xl.cli.command import Command, Parser
from eqres_xl.cli.terminal import Terminal
from eqres_xl.reports.lines import pad
from eqres_xl.spec.text import Text

if TYPE_CHECKING:
    from eqres_xl.udfs.addin.finding import Finding

_LABELS = {"ok": Text("OK", "正常"), "warning": Text("Warning", "注意"), "fault": Text("FAULT", "異常")}
_INDENT = 9
_NO_FAULTS = Text("\nNo fault was found.", "\n異常は見つかりませんでした。")
_FAULTS = Text("\nFaults to put right: {n}.", "\n対処が必要な異常が {n} 件あります。")


def show_findings(findings: Sequence[Finding], terminal: Terminal) -> None:
    """Print the findings. Lines are not wrapped, so that a path or a command can be copied."""
    for finding in findings:
        terminal.say(pad(_LABELS[finding.status](terminal.lang), _INDENT) + finding.message(terminal.lang))
        if finding.remedy.en:
            terminal.say(" " * _INDENT + finding.remedy(terminal.lang))


def _configure(parser: Parser) -> None:
    parser.argument(
        "--json",
        action="store_true",
        help=Text("Print the findings as JSON.", "診断結果を JSON で出力します。"),
    )


def _run(arguments: argparse.Namespace, terminal: Terminal) -> int:
    from eqres_xl.udfs.addin import doctor, machine

    findings = doctor.diagnose(machine.this_machine())
    faults = sum(finding.status == "fault" for finding in findings)
    if arguments.json:
        terminal.json([finding._asdict() for finding in findings])
    else:
        show_findings(findings, terminal)
        verdict = _FAULTS.format(n=faults) if faults else _NO_FAULTS
        terminal.say(verdict)
    return 1 if faults else 0


COMMAND = Command(
    "doctor",
    Text(
        "Check Python, the add-in and Excel's settings, and say how to put right what is wrong. "
        "It changes no setting, and exits with status 1 if it finds a fault.",
        "Python、アドイン、Excel の設定を調べ、問題があれば対処方法を示します。設定は変更しません。"
        "異常があると終了コード 1 を返します。",
    ),
    _run,
    _configure,
    Text("Find out why the add-in does not work", "アドインが動かない原因の診断"),
)
