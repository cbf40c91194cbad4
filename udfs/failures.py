"""Words for whatever went wrong: Excel's users see a message, never a traceback."""

from __future__ import annotations

import contextlib
import tempfile
import traceback
from pathlib import Path

from eqres_xl.spec.errors import InputError
from eqres_xl.spec.text import Text

MAX_ERRORS = 10  # that one message lists

STALE = Text(
    'The add-in is from another release of EQRES-XL. Close Excel and run "eqres addin install".',
    "アドインと EQRES-XL のバージョンが合っていません。"
    "Excel を終了し、「eqres addin install」を実行してください。",
)
STOPPED = Text(
    'Python stopped during the work. Try again, which starts it anew; if it stops again, run "eqres doctor".',
    "処理の途中で Python が停止しました。もう一度実行すると再起動します。"
    "停止を繰り返すときは「eqres doctor」を実行してください。",
)
_UNEXPECTED = Text(
    "EQRES-XL could not finish: {error}. The details are in {log}.",
    "EQRES-XL は処理を完了できませんでした: {error}。詳細は {log} にあります。",
)


def log_path() -> Path:
    return Path(tempfile.gettempdir()) / "eqres-xl-error.log"


def describe_failure(error: Exception) -> Text:
    """Return the first errors of bad input, a line each. Any other failure leaves a traceback in the log."""
    if isinstance(error, InputError):
        omitted = error.omitted + len(error.problems[MAX_ERRORS:])
        shown = InputError(error.problems[:MAX_ERRORS], omitted, error.advice)
        return Text(shown.describe("en"), shown.describe("ja"))
    with contextlib.suppress(OSError):
        log_path().write_text("".join(traceback.format_exception(error)), "utf-8", "replace")
    return _UNEXPECTED.format(error=f"{type(error).__name__}: {error}"[:300], log=log_path())
