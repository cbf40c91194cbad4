"""The ways in which a command is stopped from outside: a signal, or the end of memory.

The command imports this before anything slow, so it imports only the standard library's lightest modules.
"""

from __future__ import annotations

import errno
import signal
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

_SIGNALS = ("SIGINT", "SIGTERM", "SIGHUP", "SIGBREAK")  # Windows lacks the third, and alone has the last
_RETRY = 0.05  # seconds
_PROBE = 64 * 2**20  # bytes
_WINDOWS_NO_MEMORY = (8, 14, 1455)  # the last is "The paging file is too small"
# How the loader, the thread library and compiled extensions say it, when they raise no MemoryError.
_NO_MEMORY = ("failed to map segment", "cannot allocate memory", "can't start new thread", "bad_alloc")


class Signals:
    """Turns each signal that asks the process to end into KeyboardInterrupt, so that drafts are removed."""

    def __init__(self) -> None:
        # Kept because an import or a library may turn the exception into an error of another kind.
        self.received: int | None = None

    @contextmanager
    def caught(self) -> Iterator[None]:
        """For a process that ends afterwards. A signal that is being ignored, as under nohup, stays so."""
        numbers = [getattr(signal, name) for name in _SIGNALS if hasattr(signal, name)]
        numbers = [number for number in numbers if signal.getsignal(number) != signal.SIG_IGN]
        sys.unraisablehook = self._try_again
        for number in numbers:
            signal.signal(number, self._interrupt)
        try:
            yield
        finally:
            for number in numbers:
                signal.signal(number, signal.SIG_IGN)

    def _interrupt(self, number: int, frame: object) -> None:
        self.received = number
        if not isinstance(sys.exception(), KeyboardInterrupt):  # a second one must not cut the cleaning short
            raise KeyboardInterrupt

    def _try_again(self, lost: Any) -> None:
        """Python prints and drops an exception that is raised in a finalizer, or in numba's callbacks."""
        if self.received is None or not isinstance(lost.exc_value, KeyboardInterrupt):
            sys.__unraisablehook__(lost)
            return
        timer = threading.Timer(_RETRY, signal.raise_signal, [self.received])
        timer.daemon = True
        timer.start()


@contextmanager
def nothing_to_clean() -> Iterator[None]:
    """Let SIGTERM end the process at once, even inside a library that never returns to Python's handler."""
    handler = signal.getsignal(signal.SIGTERM)
    if not isinstance(getattr(handler, "__self__", None), Signals):
        yield
        return
    signal.signal(signal.SIGTERM, signal.SIG_DFL)
    try:
        yield
    finally:
        signal.signal(signal.SIGTERM, handler)


def is_out_of_memory(error: BaseException | None) -> bool:
    """Return whether this error, or one that led to it, says that memory has run out."""
    while error is not None:
        if isinstance(error, MemoryError) or getattr(error, "errno", None) == errno.ENOMEM:
            return True
        if getattr(error, "winerror", None) in _WINDOWS_NO_MEMORY:
            return True
        if any(words in str(error).lower() for words in _NO_MEMORY):
            return True
        error = error.__cause__ or error.__context__
    return False


def has_spare_memory() -> bool:
    """Return whether more memory can be had. With none, libraries fail in ways that do not name the cause."""
    try:
        bytes(_PROBE)
    except MemoryError:
        return False
    return True
