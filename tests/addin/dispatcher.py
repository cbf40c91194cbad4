"""Calls worksheet functions through xlwings' own COM dispatcher and converters, with no Excel.

Off Windows, pywin32 is replaced by stand-ins; the xlwings code that runs is the code that runs under Excel.
"""

import ctypes
import datetime
import importlib
import sys
from functools import cache
from unittest import mock

from eqres_xl.udfs.cells import ERRORS
from eqres_xl.udfs.functions import all_functions
from eqres_xl.udfs.protocol import COM_ERROR_BASE, RECORD

SERVER = "eqres_xl.udfs.server"
FORMULA_CELL = "Book1:Results:1:1"
ERROR_TEXT = {int(error): text for text, error in ERRORS.items()}
_PYWIN32 = (
    "pythoncom pywintypes win32api win32con win32event win32gui win32process win32timezone win32com "
    "win32com.client win32com.server win32com.server.dispatcher win32com.server.policy win32com.server.util"
)


@cache
def com_server():
    """The object that the add-in's VBA gets from xlwings' DLL."""
    import xlwings

    if sys.platform != "win32":
        _load_windows_modules(xlwings)
    return xlwings.com_server.XLPython()


def _load_windows_modules(xlwings):
    stubs = {name: mock.MagicMock(name=name) for name in _PYWIN32.split()}
    stubs["pywintypes"].TimeType = datetime.datetime
    stubs["pythoncom"].__file__ = "pythoncom.dll"
    sys.modules.update(stubs)
    try:
        with (
            mock.patch.multiple(
                ctypes, create=True, oledll=mock.Mock(), windll=mock.Mock(), PyDLL=mock.Mock()
            ),
            mock.patch("atexit.register", lambda function: function),
        ):
            for name in ("_xlwindows", "udfs", "com_server"):
                importlib.import_module(f"xlwings.{name}")
    finally:
        for name in stubs:
            del sys.modules[name]
    xlwings.com_server.FromVariant = lambda value: value
    xlwings.engines.add(xlwings.Engine(impl=xlwings._xlwindows.engine))
    xlwings.func, xlwings.arg, xlwings.ret = xlwings.udfs.xlfunc, xlwings.udfs.xlarg, xlwings.udfs.xlret


def to_com(value):
    """A value as COM delivers it: numbers are floats, errors integers, and ranges tuples of rows."""
    if isinstance(value, list | tuple):
        return tuple(map(to_com, value))
    if isinstance(value, str):
        return COM_ERROR_BASE + ERRORS[value] if value in ERRORS else value
    if isinstance(value, bool | datetime.datetime) or value is None:
        return value
    return float(value)


def from_com(value):
    if isinstance(value, list):
        return [from_com(item) for item in value]
    return ERROR_TEXT[value] if type(value) is int else value


def dispatch(name, arguments, origins, lang="en"):
    """The call that the add-in's VBA makes."""
    return com_server().CallUDF(SERVER, "call_function", (name, lang, RECORD.join(origins), *arguments))


def call(name, *arguments, lang="en"):
    """A formula's result: a value, or a list of rows when it spills. An error is its text, such as "#NUM!".

    An argument is a value, None for a blank, or a list of rows, which is a range at A1 of a sheet named
    after the argument.
    """
    declared = all_functions()[name].arguments
    values = [*arguments, *[None] * (len(declared) - len(arguments))]
    origins = [
        f"Book1:{argument.key}:1:1" if isinstance(value, list) else ""
        for argument, value in zip(declared, values, strict=True)
    ]
    result = from_com(dispatch(name, to_com(values), [FORMULA_CELL, *origins], lang))
    return as_rows(result)


def as_rows(result):
    """COM gives a result of one row as a flat list. This makes it a list of rows, like any other spill."""
    if isinstance(result, list) and not isinstance(result[0], list):
        return [result]
    return result


def named(name, lang="en", **arguments):
    """`call`, with the arguments by their keys."""
    declared = [argument.key for argument in all_functions()[name].arguments]
    assert arguments.keys() <= set(declared)
    return call(name, *map(arguments.get, declared), lang=lang)


def why(row=1, column=1, lang="en"):
    """What EQRES_WHY says of this cell of the latest result of `call`."""
    return dispatch("EQRES_WHY", [None], ["", f"Book1:Results:{row}:{column}"], lang)
