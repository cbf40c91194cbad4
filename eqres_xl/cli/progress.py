"""A line of progress, which appears only once a run has gone on for a while."""

from __future__ import annotations

import sys
import threading
import time
import traceback
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress

from eqres_xl.reports.lines import clip, pad
from eqres_xl.spec.text import Text, Words

COMPUTING = Text("Computing", "計算中")
_COMPILING = Text("Compiling, on the first run only", "初回のみの準備（コンパイル）中")
_DELAY = 1.5  # seconds
_REDRAW = 0.2
_LOG_EVERY = 10.0  # where the line cannot be redrawn, as in a log file
_BAR = 20
_WIDTH = 76
_ERASE = "\r" + " " * _WIDTH + "\r"


def _compiling() -> bool:
    """Whether numba is at work in any thread, which would make a small first run look hung."""
    frames = (frame for top in sys._current_frames().values() for frame, _ in traceback.walk_stack(top))
    return any(frame.f_globals.get("__name__") == "numba.core.compiler" for frame in frames)


class ProgressLine:
    """A thread draws the line, so that it also ticks while kernels compile and files are written."""

    def __init__(self, write: Callable[[Words], None], live: bool) -> None:
        self._write = write
        self._live = live
        self._lock = threading.Lock()
        self._name: Text | None = None
        self._share: float | None = None
        self._drawn = False

    def stage(self, name: Text) -> Callable[[int, int], None]:
        """Begin a stage of work, and return the callback that takes its (done, total)."""
        self._name, self._share = name, None

        def advance(done: int, total: int) -> None:
            self._name, self._share = (name, done / total) if done < total else (COMPUTING, None)

        return advance

    def clear(self) -> None:
        """Take the line away until the next stage begins."""
        with self._lock:
            self._name = None
            if self._drawn:
                self._drawn = False
                self._write(_ERASE)

    @contextmanager
    def running(self) -> Iterator[None]:
        finished = threading.Event()
        thread = threading.Thread(target=self._tick, args=(finished,), daemon=True)
        thread.start()
        try:
            yield
        finally:
            finished.set()
            thread.join()
            self.clear()

    def _tick(self, finished: threading.Event) -> None:
        start = time.monotonic()
        wait = _DELAY if self._live else _LOG_EVERY / 2
        with suppress(OSError):
            while not finished.wait(wait):
                wait = _REDRAW if self._live else _LOG_EVERY
                self.draw(time.monotonic() - start)

    def draw(self, seconds: float) -> None:
        with self._lock:
            name, share = self._name, self._share
            if name is None:
                return
            if _compiling():
                name, share = _COMPILING, None
            bar = "" if share is None else f" [{'#' * int(share * _BAR):.<{_BAR}}] {share:4.0%}"
            lines = (f"{clip(text, 38)}{bar} {int(seconds) // 60}:{int(seconds) % 60:02}" for text in name)
            self._write(Text(*("\r" + pad(line, _WIDTH) if self._live else line + "\n" for line in lines)))
            self._drawn = self._live
