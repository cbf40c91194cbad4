"""An Excel of the test's own. It never attaches to the user's, and closes only workbooks that it opened."""

from __future__ import annotations

import os
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any, NamedTuple

from eqres_xl.spec.text import Lang

from ...protocol import records
from ...ribbon.buttons import Button
from ...ribbon.markup import button_tag

_SECONDS_TO_QUIT = 120
_EXCLAMATION, _YES_NO = 48, 4  # bits of a message box's style


class Process(NamedTuple):
    application: Any  # Excel's Application object, as pywin32 gives it
    kill: Callable[[], None]


class Message(NamedTuple):
    style: int
    text: str

    @property
    def is_complaint(self) -> bool:
        return self.style & _EXCLAMATION == _EXCLAMATION and not self.style & _YES_NO


def start_excel() -> Process:
    """Start a new Excel process, which loads nothing from XLSTART."""
    import win32api
    import win32com.client
    import win32con
    import win32process

    application = win32com.client.DispatchEx("Excel.Application")
    _, process_id = win32process.GetWindowThreadProcessId(application.Hwnd)
    # A handle, unlike a number, cannot come to mean another process.
    handle = win32api.OpenProcess(win32con.PROCESS_TERMINATE, False, process_id)
    return Process(application, lambda: win32api.TerminateProcess(handle, 1))


class Session:
    def __init__(self, process: Process, lang: Lang) -> None:
        self.excel, self._kill = process
        self._lang = lang
        self.addin: Path | None = None
        self.has_timed_out = False
        self._own: set[str] = set()  # the full names of the workbooks that the test has opened
        self.excel.Visible = True

    def load(self, addin: Path) -> None:
        self.excel.DisplayAlerts = False
        self.excel.Workbooks.Open(os.fspath(addin), 0, True)  # read-only: the user's Excel may have it open
        self.addin = addin
        self._run("EqresKeptMessages")  # fails if macros are blocked

    def open(self, path: Path) -> Any:
        self.excel.DisplayAlerts = False  # so a file that needs repair raises an error, and asks nothing
        book = self.excel.Workbooks.Open(os.fspath(path))
        self._own.add(book.FullName)
        return book

    def save_as(self, book: Any, path: Path) -> None:
        book.SaveAs(os.fspath(path), 51)  # .xlsx
        self._own.add(book.FullName)

    def press(self, button: Button, book: Any = None, save_to: Path | None = None) -> list[Message]:
        """Press a button, and return the messages that it would have shown.

        Every question is answered with No, so nothing goes online and no file is replaced.
        """
        if book is not None:
            book.Activate()
        before = self.workbooks()
        self._run("EqresPressUnattended", button_tag(button, self._lang), os.fspath(save_to or ""))
        # A button's new workbooks are unsaved, and named after its files.
        self._own |= {name for name in self.workbooks() - before if name.startswith("EQRES-")}
        kept = records(self._run("EqresKeptMessages"))
        return [Message(int(fields[0]), fields[1]) for fields in kept if fields[0]]

    def workbooks(self) -> set[str]:
        return {book.FullName for book in self.excel.Workbooks}

    def settings(self) -> dict[str, Any]:
        """Return the settings that a button must leave alone. They can be read only with a workbook open."""
        names = ("Calculation", "EnableEvents", "ScreenUpdating", "StatusBar")
        return {name: getattr(self.excel, name) for name in names}

    @contextmanager
    def time_limit(self, seconds: float) -> Iterator[None]:
        """A dialog that nobody answers would block for ever. Ending this Excel makes the call fail."""

        def end() -> None:
            self.has_timed_out = True
            self._kill()

        timer = threading.Timer(seconds, end)
        timer.daemon = True
        timer.start()
        try:
            yield
        finally:
            timer.cancel()

    def close_workbooks(self) -> bool:
        """Close the test's own. False if any other is open, as when the user has opened a file meanwhile."""
        for book in list(self.excel.Workbooks):
            if book.FullName in self._own:
                book.Close(False)
        self._own.clear()
        return not self.workbooks()

    def end(self) -> None:
        """Quit, or leave this Excel to the user if it holds a workbook of theirs."""
        with suppress(Exception), self.time_limit(_SECONDS_TO_QUIT):  # it may have died already
            if self.close_workbooks():
                self.excel.Quit()
            else:
                self.excel.DisplayAlerts = True
                self.excel.UserControl = True
        self.excel = None

    def _run(self, macro: str, *arguments: str) -> Any:
        assert self.addin is not None
        return self.excel.Run(f"'{self.addin.name}'!{macro}", *arguments)
