"""One run of the command: which command it is, and how it ends.

Whatever loads numpy is imported inside a function, once Ctrl+C and a lack of memory are provided for.
"""

from __future__ import annotations

import atexit
import errno
import gc
import os
import signal
import sys
import traceback
from collections.abc import Sequence
from contextlib import suppress
from itertools import pairwise

from eqres_xl import __version__
from eqres_xl.cli.main import GC_THRESHOLDS, all_commands
from eqres_xl.cli.stopping import Signals, has_spare_memory, is_out_of_memory
from eqres_xl.cli.terminal import Terminal, shows_japanese
from eqres_xl.folders import keep_font_list
from eqres_xl.reports.language import default_language
from eqres_xl.spec.text import LANGS, Lang, Text

# The exit statuses.
FAILED = 1
BAD_INPUT = 2
BROKEN_PIPE = 141
SIGNALLED = 128  # plus the signal's number, as shells report it

_ABOUT = Text(
    "Usage: eqres COMMAND [OPTIONS]\n\nEarthquake risk for buildings.\n",
    "使い方: eqres COMMAND [OPTIONS]\n\n建物の地震リスクを評価します。\n",
)
_NEXT = Text(
    '\nNew here? Run "eqres demo". "eqres COMMAND --help" explains a command.\n'
    "--lang ja|en sets the language, and --version shows the version.",
    "\nはじめての方は「eqres demo」をお試しください。\n"
    "各コマンドの説明は「eqres COMMAND --help」で表示します。\n"
    "--lang ja|en で言語を切り替え、--version でバージョンを表示します。",
)
_ERROR = Text("Error: ", "エラー: ")
_ERRORS = Text("The input has {n:,} errors:\n", "入力に {n:,} 件の問題があります:\n")
_INTERRUPTED = Text(
    "Stopped. No file was left half written.", "中断しました。書きかけのファイルは残していません。"
)
_NO_MEMORY = Text(
    "There is not enough memory. Close other programs, or split the input.",
    "メモリが足りません。ほかのプログラムを閉じるか、入力を分割してください。",
)
_SYSTEM = Text("The system refused: {reason}", "システムエラーが発生しました: {reason}")
_BUG = Text(
    "EQRES-XL failed unexpectedly ({reason}). Please report it with the details that EQRES_DEBUG=1 prints.",
    "予期しないエラーが発生しました（{reason}）。"
    "環境変数 EQRES_DEBUG=1 で表示される詳細を添えてご報告ください。",
)


def run(argv: Sequence[str] | None) -> int:
    """Run a command, and return its exit status.

    With no `argv` the process is ours, so its signals and garbage collector are set up too.
    """
    signals = Signals()
    if argv is not None:
        return _run(list(argv), signals)
    with signals.caught():
        gc.set_threshold(*GC_THRESHOLDS)  # or the collector would keep rescanning a large table's rows
        atexit.register(gc.freeze)  # spares the last collection, 0.3 s once numba and matplotlib are loaded
        keep_font_list()
        return _run(sys.argv[1:], signals)


def _run(words: list[str], signals: Signals) -> int:
    terminal = Terminal(_language(words))
    try:
        with terminal.progress.running():
            return _dispatch(words, terminal)
    except (Exception, KeyboardInterrupt) as error:
        if signals.received or isinstance(error, KeyboardInterrupt):
            return _fail(terminal, _INTERRUPTED, SIGNALLED + (signals.received or signal.SIGINT))
        return _explain(error, terminal)


def _explain(error: Exception, terminal: Terminal) -> int:
    """Tell the user what went wrong, and return the exit status."""
    if is_out_of_memory(error) or not has_spare_memory():
        return _fail(terminal, _NO_MEMORY, FAILED)

    from eqres_xl.spec.errors import InputError

    if isinstance(error, InputError):
        count = len(error.problems) + error.omitted
        heading = _ERROR if count == 1 else _ERRORS.format(n=count)
        return _fail(terminal, heading(terminal.lang) + error.describe(terminal.lang), BAD_INPUT)
    if _is_closed_pipe(error):
        _abandon_output()
        return BROKEN_PIPE
    if os.environ.get("EQRES_DEBUG"):
        traceback.print_exc()
    if isinstance(error, OSError):
        _abandon_output()
        return _fail(terminal, _SYSTEM.format(reason=error), FAILED)
    return _fail(terminal, _BUG.format(reason=f"{type(error).__name__}: {error}"), FAILED)


def _dispatch(words: list[str], terminal: Terminal) -> int:
    from eqres_xl.cli.command import HelpWanted, Parser, listing
    from eqres_xl.cli.jobs import job_command
    from eqres_xl.jobs import all_jobs

    lang_words, words = _split_leading_lang(words)
    name, *rest = words or ["--help"]
    if name == "--version":
        terminal.say(f"eqres {__version__}")
        return 0
    if name == "help":
        if rest and not rest[0].startswith("-"):  # eqres help COMMAND
            name = rest[0]
            rest = ["--help"]
        else:
            name = "--help"
    jobs = all_jobs()
    # A job does not wait for the other commands to be imported.
    commands = {name: job_command(jobs[name])} if name in jobs else all_commands()
    if name in ("-h", "--help"):
        lang = terminal.lang
        rows = [(command.name, command.title(lang) or command.help(lang)) for command in commands.values()]
        terminal.say("\n".join([_ABOUT(lang), *listing(rows), _NEXT(lang)]))
        return 0
    if name not in commands:
        raise Parser("eqres", _ABOUT).unknown(name, commands)
    parser = commands[name].parser()
    try:
        arguments = parser.read([*lang_words, *rest])
    except HelpWanted:
        terminal.say(parser.help_text(terminal.lang))
        return 0
    return commands[name].run(arguments, terminal)


def _split_leading_lang(words: list[str]) -> tuple[list[str], list[str]]:
    """Return the words of a --lang that comes before the command's name, and the remaining words."""
    count = 0
    if words and words[0] == "--lang":
        count = 2
    elif words and words[0].startswith("--lang="):
        count = 1
    return words[:count], words[count:]


def _language(words: Sequence[str]) -> Lang:
    """Find the language before the arguments are parsed, since their errors need it."""
    pairs = [f"{word}={value}".lower() for word, value in pairwise(words)]
    for word in reversed([*pairs, *map(str.lower, words)]):
        for lang in LANGS:
            if word == f"--lang={lang}":
                return lang
    if shows_japanese(sys.stdout) or "EQRES_LANG" in os.environ:
        return default_language()
    return "en"


def _fail(terminal: Terminal, message: Text | str, status: int) -> int:
    with suppress(OSError):
        terminal.warn(message)
    return status


def _is_closed_pipe(error: Exception) -> bool:
    """Windows reports a closed pipe as an invalid argument. Unlike a bad path, it names no file."""
    if sys.platform == "win32" and isinstance(error, OSError) and error.errno == errno.EINVAL:
        return error.filename is None and getattr(error, "winerror", None) is None
    return isinstance(error, BrokenPipeError)


def _abandon_output() -> None:
    """Keep Python from complaining at exit about output that it still cannot flush."""
    try:
        sys.stdout.flush()
    except OSError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
