"""Runs the checks, each within a time limit, and keeps the file of results up to date."""

from __future__ import annotations

import platform
import tempfile
import time
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path

from eqres_xl import __version__
from eqres_xl.reports.files import write_bytes
from eqres_xl.spec.errors import InputError
from eqres_xl.spec.text import Lang, Text, Words, say

from ..excel_settings import EXCEL_PROGRAM
from ..finding import Finding, fault, fine
from ..machine import Machine
from ..package import read_stamp, stamp
from .checks import Check, Failed
from .samples import Samples
from .session import Process, Session

RESULTS_FILE = "EQRES-XL-excel-test.txt"
SECONDS_FOR_A_CHECK = 600

_NEEDS_EXCEL = Text(
    "This test needs desktop Excel for Windows, which is not on this computer.",
    "このテストには Windows 版のデスクトップ Excel が必要ですが、このコンピューターにはありません。",
)
_NEEDS_ADDIN = Text(
    'The add-in is missing, or is from another version. Run the installer, or "eqres addin install", first.',
    "アドインがないか、バージョンが異なります。"
    "先にインストーラーか「eqres addin install」を実行してください。",
)
_START = Text("Start Excel and load the add-in", "Excel の起動とアドインの読み込み")
_TIMED_OUT = Text(
    "Excel did not answer for {n} seconds, and was ended. Note any dialog that it showed.",
    "Excel が {n} 秒間応答しなかったため、終了しました。"
    "ダイアログが出ていれば、その内容を書き添えてください。",
)
_TIMED = Text("{title} ({seconds:.0f} s)", "{title}（{seconds:.0f} 秒）")
_HEADING = Text(
    "EQRES-XL {version}: test in Excel. {passed} of {total} checks passed, and {failed} failed.",
    "EQRES-XL {version} Excel での動作テスト: 全 {total} 項目中、合格 {passed}、不合格 {failed}。",
)
_SEND = Text(
    "Send this file to whoever supports EQRES-XL for you. It holds nothing from your workbooks, though an "
    "error may name a folder.",
    "このファイルを EQRES-XL の担当者にお送りください。"
    "お使いのブックの内容は含みません（エラーにフォルダー名が含まれることはあります）。",
)
_BY_EYE_TITLE = Text(
    "Only an eye can check these. Open Excel as usual, and put x in each box that holds.",
    "以下は目視でのみ確認できます。通常どおり Excel を開き、問題がなければ [ ] に x を記入してください。",
)
BY_EYE = (
    Text(
        "Excel starts with no warning, and shows the EQRES-XL tab, with an icon on every button.",
        "Excel が警告なしで起動し、EQRES-XL タブのすべてのボタンにアイコンが表示される。",
    ),
    Text(
        "Insert Function lists two EQRES-XL categories, with legible help for each argument.",
        "「関数の挿入」に EQRES-XL の分類が2つあり、各引数の説明が文字化けせずに読める。",
    ),
    Text(
        "Typing =EQRES_B in a cell offers EQRES_BUILDING.", "セルに =EQRES_B と入力すると、候補が表示される。"
    ),
    Text(
        "While Portfolio loss works, the status bar shows progress, and the window is not marked as hung.",
        "「ポートフォリオ全体の損失」の計算中、ステータスバーに進捗が表示され、「応答なし」にならない。",
    ),
    Text(
        "Holding Esc cancels it. After many presses of Esc, cells can still be edited.",
        "Esc キーを押し続けると中止できる。何度押しても、その後セルを編集できる。",
    ),
    Text(
        "The message of Check inputs and the dialog of Copy for a client come to the front, and are legible.",
        "「入力チェック」のメッセージと「提出用コピー」の保存画面が手前に表示され、文字化けしない。",
    ),
    Text(
        "Charts and maps on added sheets are whole, with no title that repeats a series' name.",
        "追加されたシートのグラフと地図が欠けておらず、系列名と同じ余分なタイトルがない。",
    ),
    Text(
        "In a report's print preview, no text is cut off, no cell shows ####, and no chart spans two pages.",
        "報告書の印刷プレビューで、文字の欠け、#### の表示、ページをまたぐグラフがない。",
    ),
    Text(
        "A saved workbook with EQRES_ASSESS, opened by a double click, shows its results and asks nothing.",
        "EQRES_ASSESS を使って保存したブックをダブルクリックで開くと、確認なしで結果が表示される。",
    ),
    Text(
        "A client's copy, received by mail on a computer with no add-in, shows its values and asks nothing.",
        "提出用コピーをアドインのない PC でメールから開くと、リンクの確認なしで値が表示される。",
    ),
)


def installed_language(machine: Machine) -> Lang:
    """Return the installed add-in's language. Raises InputError unless this computer can run the test."""
    if machine.system != "windows" or not machine.registry(EXCEL_PROGRAM):
        raise InputError(_NEEDS_EXCEL)
    built = read_stamp(machine.addin)
    # The installer builds the add-in for pythonw.exe, and the command runs in python.exe.
    if built is None or built != stamp(machine._replace(python=Path(built.python)), built.lang):
        raise InputError(_NEEDS_ADDIN)
    return built.lang


class Trial:
    """One run of the test. `start` starts a new Excel, whenever a check needs one."""

    def __init__(self, addin: Path, lang: Lang, start: Callable[[], Process]) -> None:
        self._addin = addin
        self._lang = lang
        self._start = start
        self._session: Session | None = None
        self._excel_version = ""

    def run(self, checks: Sequence[Check], results: Path) -> Iterator[Finding]:
        """Yield each check's finding, and stop at once if the add-in does not load.

        The file is rewritten after each check, so a test that is cut short still leaves its results.
        """
        findings: list[Finding] = []
        loading = Check("start", _START, self._note_version)
        with tempfile.TemporaryDirectory(prefix="eqres-xl-test-", ignore_cleanup_errors=True) as folder:
            samples = Samples(Path(folder).resolve(), self._lang)
            try:
                for check in (loading, *checks):
                    findings.append(self._attempt(check, samples))
                    write_bytes(results, self._text(findings, len(checks) + 1).encode("utf-8-sig", "replace"))
                    yield findings[-1]
                    if findings[0].status != "ok":
                        return
            finally:
                self._end_session()

    def _note_version(self, session: Session, samples: Samples) -> None:
        excel = session.excel
        self._excel_version = f"Excel {excel.Version} build {excel.Build}, {excel.OperatingSystem}"

    def _attempt(self, check: Check, samples: Samples) -> Finding:
        began = time.monotonic()
        reason = None
        try:
            self._perform(check, samples)
        except Exception as error:
            reason = self._reason(error)
            self._end_session()  # the next check gets an Excel that this one cannot have spoilt
        title = _TIMED.format(title=check.title, seconds=time.monotonic() - began)
        if reason is None:
            return fine(check.key, title)
        return fault(check.key, title, Text("{r}", "{r}").format(r=reason))

    def _perform(self, check: Check, samples: Samples) -> None:
        if self._session and (check.restarts or check.with_addin != bool(self._session.addin)):
            self._end_session()
        if self._session is None:
            self._session = Session(self._start(), self._lang)
        session = self._session
        with session.time_limit(SECONDS_FOR_A_CHECK):
            if check.with_addin and session.addin is None:
                session.load(self._addin)
            check.run(session, samples)
            is_empty = session.close_workbooks()
        if not is_empty:
            self._end_session()

    def _reason(self, error: Exception) -> Words:
        if self._session and self._session.has_timed_out:
            return _TIMED_OUT.format(n=SECONDS_FOR_A_CHECK)
        if isinstance(error, Failed):
            return error.reason
        return f"{type(error).__name__}: {error}"

    def _end_session(self) -> None:
        if self._session:
            self._session.end()
        self._session = None

    def _text(self, findings: Sequence[Finding], total: int) -> str:
        passed = sum(finding.status == "ok" for finding in findings)
        lines: list[Words] = [
            _HEADING.format(version=__version__, passed=passed, failed=len(findings) - passed, total=total),
            _SEND,
            f"{time.strftime('%Y-%m-%d %H:%M')}  {platform.platform()}  Python {platform.python_version()}",
            self._excel_version,
            "",
        ]
        for finding in findings:
            word = "PASS" if finding.status == "ok" else "FAIL"
            lines.append(f"{word}  {finding.check}  {finding.message(self._lang)}")
            lines += [f"      {line}" for line in finding.remedy(self._lang).splitlines()]
        lines += ["", _BY_EYE_TITLE, *(f"[ ] {line(self._lang)}" for line in BY_EYE)]
        return "".join(say(line, self._lang) + "\r\n" for line in lines)
