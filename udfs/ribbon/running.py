"""The press that is under way on Windows. The VBA polls it until it ends, or cancels it."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from eqres_xl.spec.text import Lang

from ..background import Work
from ..failures import STOPPED
from ..protocol import reply
from .open_workbook import Press
from .press import press

_WAIT_SECONDS = 0.1  # while Python waits, Excel neither draws nor sees Esc

_current: Work | None = None


def start(request: str, blocks: Sequence[Any]) -> str:
    """Begin a press in place of any that is under way, and return its first `outcome`."""
    global _current
    cancel()
    _current = Work(lambda stage: press(request, blocks, stage))
    return outcome(Press(request, blocks).lang)


def outcome(lang: Lang) -> str:
    """Return the press's steps, or a "progress" step if it has not ended.

    A Python that was started anew knows of no press, and says that the work has stopped.
    """
    global _current
    work = _current
    if work and not work.finishes_in(_WAIT_SECONDS):
        return reply([("progress", work.status(lang))])
    _current = None
    if work is None or work.result is None:
        return reply([("complain", STOPPED(lang))])
    return work.result


def cancel() -> None:
    global _current
    if _current:
        _current.cancel()
    _current = None
