"""Work in a thread of its own, so that Excel can show its progress and the user can stop it."""

from __future__ import annotations

import threading
import time
from collections.abc import Callable

from eqres_xl.compute import Progress
from eqres_xl.running.job import Stages
from eqres_xl.spec.text import Text

# Held by whatever is computing. Two threads that import the same libraries can see them half loaded.
ENGINE = threading.Lock()

_WORKING = Text("Computing", "計算中")
_STATUS = Text(
    "EQRES-XL: {stage}{share}  {clock}  (Esc cancels)", "EQRES-XL: {stage}{share}  {clock}（Esc キーで中止）"
)


class _Cancelled(BaseException):
    """Stops the work. It is no Exception, so that no handler on its way up takes it for a failure."""


class Work:
    """Runs `task(stage)`. Once cancelled, it stops when it next begins a stage or reports progress."""

    def __init__(self, task: Callable[[Stages], str]) -> None:
        self.result: str | None = None
        self._stage: tuple[Text, float | None] = (_WORKING, None)
        self._began = time.monotonic()
        self._cancelled = False
        self._thread = threading.Thread(target=self._run, args=(task,), daemon=True)
        self._thread.start()

    def finishes_in(self, seconds: float) -> bool:
        """Wait for at most this long, and return whether the work has ended."""
        self._thread.join(seconds)
        return not self._thread.is_alive()

    def cancel(self) -> None:
        self._cancelled = True

    @property
    def status(self) -> Text:
        """The text for Excel's status bar."""
        stage, share = self._stage
        minutes, seconds = divmod(int(time.monotonic() - self._began), 60)
        percent = "" if share is None else f" {share:.0%}"
        return _STATUS.format(stage=stage, share=percent, clock=f"{minutes}:{seconds:02}")

    def _run(self, task: Callable[[Stages], str]) -> None:
        with ENGINE:
            try:
                self._show(_WORKING)
                self.result = task(self._begin)
            except _Cancelled:
                return

    def _begin(self, stage: Text) -> Progress:
        def advance(done: int, total: int) -> None:
            if done < total:
                self._show(stage, done / total)
            else:
                self._show(_WORKING)

        self._show(stage)
        return advance

    def _show(self, stage: Text, share: float | None = None) -> None:
        if self._cancelled:
            raise _Cancelled
        self._stage = (stage, share)
