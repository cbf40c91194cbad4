"""A line of progress, which appears only once a run has gone on for a while."""

from __future__ import annotations

import sys
import threading
import time
import traceback
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import TYPE_CHECKING

from eqres_xl.reports.lines import clip, one_line
from eqres_xl.spec.text import Lang, Text, Words

if TYPE_CHECKING:
    from rich.progress import Progress

COMPUTING = Text("Computing", "計算中")
COMPILING = Text("Compiling the calculations", "計算をコンパイル中")
_FIRST_RUN = Text("Compiling, on the first run only", "初回のみの準備（コンパイル）中")
_DELAY = 1.5  # seconds
_REDRAW = 0.2
_LOG_EVERY = 10.0  # where the line cannot be redrawn, as in a log file
_BAR = 20
_LONGEST_NAME = 38


def _compiling() -> bool:
    """Whether numba is at work in any thread, which would make a small first run look hung."""
    for top in sys._current_frames().values():
        for frame, _ in traceback.walk_stack(top):
            is_importing = frame.f_code.co_name == "<module>"
            if frame.f_globals.get("__name__") == "numba.core.compiler" and not is_importing:
                return True
    return False


class ProgressLine:
    """A thread draws the line, so that it also ticks while kernels compile and files are written."""

    def __init__(self, write: Callable[[Words], None], live: bool, lang: Lang = "en") -> None:
        """A `live` line is redrawn on standard error; otherwise `write` gets a line now and then."""
        self._write = write
        self._live = live
        self._lang = lang
        self._lock = threading.Lock()
        self._name: Text | None = None
        self._share: float | None = None
        self._bar: Progress | None = None

    def stage(self, name: Text) -> Callable[[int, int], None]:
        """Begin a stage of work, and return the callback that takes its (done, total)."""
        self._name, self._share = name, None

        def advance(done: int, total: int) -> None:
            if done < total:
                self._name, self._share = name, done / total
            else:
                self._name, self._share = COMPUTING, None

        return advance

    def clear(self) -> None:
        """Take the line away until the next stage begins."""
        with self._lock:
            self._name = None
            if self._bar is not None:
                self._bar.stop()
                self._bar = None

    @contextmanager
    def running(self) -> Iterator[None]:
        """Draw the line, from a thread, until the block ends."""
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
        if self._live:
            wait, interval = _DELAY, _REDRAW
        else:
            wait, interval = _LOG_EVERY / 2, _LOG_EVERY
        with suppress(OSError):
            while not finished.wait(wait):
                wait = interval
                self.draw(time.monotonic() - start)

    def draw(self, seconds: float) -> None:
        """Show the present stage, with the seconds since the run began."""
        with self._lock:
            name, share = self._name, self._share
            if name is None:
                return
            if name is not COMPILING and _compiling():
                name = _FIRST_RUN
            done = "" if share is None else f"{share:.0%} "
            status = f"{done}{int(seconds) // 60}:{int(seconds) % 60:02}"
            if not self._live:
                self._write(Text("{name} {status}\n", "{name} {status}\n").format(name=name, status=status))
                return
            if self._bar is None:
                self._bar = _started_bar()
            stage = clip(one_line(name(self._lang)), _LONGEST_NAME)
            (task,) = self._bar.tasks
            task.total = None if share is None else 1.0  # `update` cannot make a total unknown again
            self._bar.update(task.id, description=stage, completed=share or 0, status=status, refresh=True)


def _started_bar() -> Progress:
    """Rich is imported only here, so a short run never waits for it. Under cp932 its bar is ASCII."""
    from rich.console import Console
    from rich.progress import BarColumn, Progress, TextColumn

    bar = Progress(
        TextColumn("{task.description}", markup=False),
        BarColumn(_BAR),
        TextColumn("{task.fields[status]}"),
        console=Console(stderr=True),
        auto_refresh=False,
        transient=True,
        redirect_stdout=False,
        redirect_stderr=False,
    )
    bar.add_task("", status="")
    bar.start()
    return bar
