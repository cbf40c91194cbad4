"""What a command prints, on whatever console it has."""

from __future__ import annotations

import codecs
import io
import os
import shutil
import sys
import unicodedata
from collections.abc import Iterable
from typing import TYPE_CHECKING, Any, TextIO

from eqres_xl.cli.progress import ProgressLine
from eqres_xl.spec.text import Lang, Text, Words, say

if TYPE_CHECKING:
    from eqres_xl.spec.report import Report, ResultTable

_NEAREST = {
    **dict.fromkeys("–—−‐", "-"),
    **dict.fromkeys("〜～", "~"),
    **dict.fromkeys("‘’", "'"),
    **dict.fromkeys("“”", '"'),
    **{"×": "x", "÷": "/", "°": "deg", "±": "+/-", "≤": "<=", "≥": ">=", "→": "->", "∞": "inf", "¥": "JPY"},
    **{"ζ": "zeta", "ρ": "rho", "β": "beta", "σ": "sigma", "δ": "delta", "Δ": "Delta", "≈": "~", "·": "."},
}


def _nearest(error: UnicodeError) -> tuple[str, int]:
    """Spell a character that the console lacks, such as the ² of cm/s² under cp932, in ASCII."""
    assert isinstance(error, UnicodeEncodeError)
    character = error.object[error.start]
    plain = unicodedata.normalize("NFKD", character).encode("ascii", "ignore").decode()
    return _NEAREST.get(character) or plain or "?", error.start + 1


codecs.register_error("eqres", _nearest)


def screen_width() -> int:
    return max(40, min(160, shutil.get_terminal_size((111, 24)).columns - 1))


def encoding(stream: TextIO | None) -> str:
    return codecs.lookup(getattr(stream, "encoding", None) or "utf-8").name


def shows_japanese(stream: TextIO | None) -> bool:
    return bool("日".encode(encoding(stream), "ignore"))


def write(stream: TextIO | None, text: str) -> None:
    """Write text, with the nearest spelling of any character that the stream's encoding lacks."""
    if stream is None:  # pythonw has no streams
        return
    if not text.isascii():
        name = encoding(stream)
        text = text.encode(name, "eqres").decode(name)
    stream.write(text)


class Terminal:
    """Results go to standard output, and all else to standard error."""

    def __init__(self, lang: Lang) -> None:
        self.lang = lang
        for stream in (sys.stdout, sys.stderr):
            if lang == "ja" and isinstance(stream, io.TextIOWrapper) and not shows_japanese(stream):
                stream.reconfigure(encoding="utf-8")  # rather than nothing but question marks
        self.progress = ProgressLine(self._status, live=bool(sys.stderr and sys.stderr.isatty()), lang=lang)
        self.stage = self.progress.stage

    def say(self, words: Words = "") -> None:
        """Print a line on standard output."""
        self._print([say(words, self.lang) + "\n"])

    def warn(self, words: Words) -> None:
        """Print a line on standard error."""
        self.progress.clear()
        self._status(say(words, self.lang) + "\n")

    def print_warnings(self, warnings: Iterable[Text]) -> None:
        from eqres_xl.reports.summary import WARNING

        for warning in warnings:
            self.warn(WARNING.format(warning=warning))

    def saved(self, path: str | os.PathLike[str]) -> None:
        self.warn(Text("Saved {path}", "保存しました: {path}").format(path=os.fspath(path)))

    def show(self, report: Report) -> None:
        from eqres_xl.reports.console import report_lines

        self._print(line + "\n" for line in report_lines(report, self.lang, screen_width()))

    def table(self, table: ResultTable) -> None:
        from eqres_xl.reports.console import table_lines

        self._print(line + "\n" for line in table_lines(table, self.lang, screen_width()))

    def json(self, document: Any) -> None:
        from eqres_xl.reports.json_text import json_pieces

        # Escapes survive any console and any pipe, whichever encoding its other end expects.
        readable = bool(sys.stdout and sys.stdout.isatty()) and encoding(sys.stdout) == "utf-8"
        self._print(json_pieces(document, self.lang, ascii_only=not readable))

    def _print(self, pieces: Iterable[str]) -> None:
        self.progress.clear()
        for piece in pieces:
            write(sys.stdout, piece)
        if sys.stdout:
            sys.stdout.flush()

    def _status(self, words: Words) -> None:
        write(sys.stderr, say(words, self.lang))
        if sys.stderr:
            sys.stderr.flush()
