"""The built add-in's own VBA, run by pyOpenVBA's interpreter on pyOpenVBA's model of Excel.

Stand-ins take the place of the DLL functions, of AppleScriptTask and Kill, and of COM's conversion of values.
Behind them, calls go through xlwings' dispatcher to the real Python side.
"""

import re
import zipfile
from functools import cache
from pathlib import Path
from xml.etree import ElementTree

from eqres_xl.udfs.addin.package import RIBBON_PART
from eqres_xl.udfs.protocol import COM_ERROR_BASE
from eqres_xl.udfs.ribbon.press import press
from pyopenvba import ExcelFile
from pyopenvba.apps.excel import ExcelApplication, _plain
from pyopenvba.interpreter import (
    EMPTY,
    MISSING,
    VBAArray,
    VBADate,
    VBAErrorValue,
    VBAInt,
    VBAObject,
    member,
    method,
)
from pyopenvba.interpreter._preprocess import strip_directives
from pyopenvba.interpreter._values import error
from python_calamine import CalamineWorkbook

from tests.addin.dispatcher import ERROR_TEXT, com_server

YES, NO = 6, 7
COMPLAINT, NEWS = 48, 64
_STAND_INS = """
Public Outside As Object
Public Sub Attach(ByVal world As Object)
    Set Outside = world
End Sub
Public Function XLPyDLLActivateAuto(ByRef Result As Variant, ByVal Config, ByVal mode) As Long
    If Outside.Starts(Config) Then
        Set Result = Outside
    Else
        Result = "Could not activate Python COM server"
        XLPyDLLActivateAuto = -1
    End If
End Function
Public Function LoadLibraryW(ByVal fileName As String) As Long
    LoadLibraryW = Outside.LoadLibrary(fileName)
End Function
Public Function StrPtr(ByVal text As String) As String
    StrPtr = text
End Function
Public Function MessageBoxW(ByVal owner, ByVal prompt, ByVal caption, ByVal style) As Long
    MessageBoxW = Outside.Show(prompt, style)
End Function
Public Function MsgBox(ByVal prompt, ByVal style, ByVal caption) As Long
    MsgBox = Outside.Show(prompt, style)
End Function
Public Function AppleScriptTask(ByVal file, ByVal handler, ByVal request) As String
    AppleScriptTask = Outside.RunScript(request)
End Function
Public Function Environ(ByVal name) As String
    Environ = Outside.Home
End Function
"""


def vba_modules(addin, **constants):
    """Each module's code as the compiler sees it, by name."""
    return dict(_compiled_modules(addin, **constants))


@cache
def _compiled_modules(addin, **constants):
    with ExcelFile(addin) as file:
        return {
            name: strip_directives(file.get_module(name), constants=constants) for name in file.module_names()
        }


def _module_kind(name, code):
    if name == "ThisWorkbook":
        return "document"
    return "class" if "VB_Base" in code else "standard"


def to_python(value):
    """What pywin32 makes of a VBA value."""
    if isinstance(value, VBAArray):
        ranges = [range(low, high + 1) for low, high in value.bounds]
        if len(ranges) == 1:
            return tuple(map(to_python, value.elements()))
        return tuple(tuple(to_python(value.get([r, c])) for c in ranges[1]) for r in ranges[0])
    if isinstance(value, VBAErrorValue):
        return COM_ERROR_BASE + value.number
    assert value is not MISSING and not isinstance(value, VBAObject)
    return value.to_datetime() if isinstance(value, VBADate) else _plain(value)


def to_vba(value):
    if isinstance(value, list) and isinstance(value[0], list):
        items = [to_vba(cell) for column in zip(*value, strict=True) for cell in column]
        return VBAArray([(0, len(value) - 1), (0, len(value[0]) - 1)], items=items)
    if isinstance(value, list):
        return VBAArray([(0, len(value) - 1)], items=[to_vba(cell) for cell in value])
    assert type(value) in (int, float, str, bool), f"COM cannot carry {value!r}"
    return VBAInt(value) if type(value) is int else value


class Outside(VBAObject):
    """All that is not Excel: Windows or macOS, Python and the user."""

    def __init__(self, home):
        self.home = home
        # What the VBA has done.
        self.commands = []
        self.libraries = []
        self.messages = []
        self.procedures = []
        self.requests = []
        self.wizard = {}
        # What it meets, which a test may change.
        self.formula_cell = VBAErrorValue(2023)
        self.file_to_choose = False
        self.answer = NO
        self.python_stops = self.dll_is_missing = self.refuses_sheets = False
        self.dead = set()  # the commands whose Python has died, and which Windows will not start again
        self.blocks_macros = False
        self.extra_pages = 0
        self.meanwhile = lambda: None  # called whenever the VBA asks how a press is going
        self.refuses_help = lambda macro: False

    @method
    def Starts(self, command):
        self.commands.append(command)
        return command not in self.dead

    @method
    def LoadLibrary(self, path):
        self.libraries.append(path)
        return VBAInt(not self.dll_is_missing and Path(path.replace("\\", "/")).is_file())

    @method
    def CallUDF(self, module, function, arguments):
        if self.python_stops:
            raise error(462, "The remote server machine does not exist or is unavailable")
        self.procedures.append(function)
        if function == "await_button":
            self.meanwhile()
        if function in ("call_function", "press_button"):
            self.requests.append(to_python(arguments))
        return to_vba(com_server().CallUDF(module, function, to_python(arguments)))

    @method
    def RunScript(self, request):
        if self.python_stops:
            raise error(5)
        return press(request, [])

    @method
    def Show(self, prompt, style):
        self.messages.append((int(style), prompt))
        return VBAInt(self.answer)

    @member
    def Home(self):
        return str(self.home)

    @method
    def Delete(self, path):
        if not Path(path).exists():
            raise error(53)
        Path(path).unlink()
        return EMPTY

    def choose_file(self, name, filters):
        return self.file_to_choose and str(self.file_to_choose)

    def describe(self, macro, description, category, arguments):
        if self.refuses_help(macro):
            raise error(1004, "Cannot edit a macro on a hidden workbook.")
        self.wizard[macro] = (description, category, _plain(arguments))
        return EMPTY


class _Control(VBAObject):
    vba_type_name = "IRibbonControl"

    def __init__(self, tag):
        self.tag = tag

    @member
    def Tag(self):
        return self.tag


class Excel(ExcelApplication):
    def __init__(self, addin, home, mac=False):
        super().__init__()
        self.outside = self.application.user = Outside(home)
        self.application.cancel_key, self.application.runs_functions = 1, True
        self.application._this_workbook = own = self.add_workbook()
        own.name = addin.name
        self.application.workbooks_.remove(own)  # an add-in is not among the open workbooks
        self.add_module(_STAND_INS, name="StandIns")
        for name, code in vba_modules(addin, Mac=mac).items():
            runnable = re.sub(r"(?m)^Private Declare .*|WithEvents ", "", code)
            runnable = runnable.replace("Kill ", "Outside.Delete ")
            self.add_module(runnable, name=name, kind=_module_kind(name, code))
        self.run("Attach", self.outside)
        with zipfile.ZipFile(addin) as archive:
            ribbon = ElementTree.fromstring(archive.read(RIBBON_PART))
        self.buttons = {button.get("id"): button for button in ribbon.iterfind(".//{*}button")}

    def press(self, key):
        """Click a button as Excel does, and return the messages that it showed."""
        button = self.buttons["eqres_" + key.replace("-", "_")]
        self.outside.messages.clear()
        before = self.state
        self.run(button.get("onAction"), _Control(button.get("tag")))
        assert self.state == before
        return list(self.outside.messages)

    def call(self, name, *arguments, cell="Z1"):
        """Call a function's wrapper from a cell of the active sheet. Error values come back as their text."""
        self.outside.formula_cell = self.range(cell)
        return _named_errors(self.run(name, *arguments))

    def raise_event(self, handler, *arguments):
        module = self.interpreter.module("ThisWorkbook")
        self.interpreter.call(
            module.procedure(handler.lower()), module, list(arguments), {}, me=module.document
        )

    def range(self, address):
        return self.workbook.active_sheet.vba_get("Range", [address])

    @property
    def state(self):
        names = ("Calculation", "EnableEvents", "DisplayAlerts", "ScreenUpdating", "StatusBar")
        return [self.application.vba_get(name) for name in (*names, "EnableCancelKey")]

    @property
    def selection(self):
        return self.evaluate('ActiveSheet.Name & "!" & ActiveCell.Address(False, False)')

    def cells(self):
        """Every sheet of the active workbook, in order, by name."""
        return {sheet.name: sheet.rows() for sheet in self.sheets()}


def saved_cells(path):
    with CalamineWorkbook.from_path(path) as book:
        return {
            name: book.get_sheet_by_name(name).to_python(skip_empty_area=False) for name in book.sheet_names
        }


def assert_same_cells(written, saved):
    """The same sheets in the same order, with the same numbers and words. A name may have gained a suffix."""
    names = dict(zip(written, saved, strict=True))
    assert all(name.startswith(title[:20]) for name, title in names.items())

    def filled(rows):
        by_position = {}
        for row, cells in enumerate(rows):
            for column, cell in enumerate(cells):
                if cell not in (None, ""):
                    by_position[row, column] = names.get(cell, cell)
        return by_position

    for name, title in names.items():
        differing = filled(written[name]).items() ^ filled(saved[title]).items()
        assert not differing, (name, sorted(differing, key=str)[:6])


def _named_errors(value):
    if isinstance(value, list):
        return [_named_errors(item) for item in value]
    if isinstance(value, VBAErrorValue):
        return ERROR_TEXT[value.number]
    return value
