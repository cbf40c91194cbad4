"""Starts the COM server through xlwings' DLL, and calls it, as the add-in's VBA does. Windows only.

`python -m eqres_xl.udfs.addin.link DLL COMMAND` prints what the server's own examination finds.
"""

from __future__ import annotations

import ctypes
import json
import sys
from pathlib import Path
from typing import Any

SERVER_MODULE = "eqres_xl.udfs.server"
_START, _STOP = 1, -1  # the DLL's modes


class LinkError(Exception):
    """The server did not start or answer. The text is usually the DLL's own."""


class _Variant(ctypes.Structure):
    _fields_ = (("kind", ctypes.c_uint16), ("reserved", ctypes.c_uint16 * 3), ("value", ctypes.c_void_p * 2))


class Link:
    """A connection to a server, which ends with this process or at `close`."""

    _activate: Any
    _command: bytes

    def __init__(self, dll: Path, command: str) -> None:
        if sys.platform != "win32":
            raise LinkError("xlwings' DLL needs Windows")
        import pythoncom
        from win32com.client.dynamic import DumbDispatch

        self._activate = ctypes.WinDLL(str(dll)).XLPyDLLActivateAuto
        self._command = command.encode("mbcs", "replace")  # as VBA passes a String
        result = _Variant()
        if self._activate(ctypes.byref(result), self._command, _START):
            raise LinkError(" ".join(ctypes.wstring_at(result.value[0]).split()))
        self.server: Any = DumbDispatch(pythoncom.ObjectFromAddress(result.value[0], pythoncom.IID_IDispatch))
        self.server._FlagAsMethod("Call", "CallUDF", "Eval", "Module", "Var")

    def call(self, procedure: str, arguments: list[Any]) -> Any:
        """Call a procedure of server.py, as the VBA does."""
        return self.server.CallUDF(SERVER_MODULE, procedure, arguments)

    def run(self, module: str, function: str) -> Any:
        """The result of any function of no arguments, in the server's process."""
        return self.server.Var(self.server.Call(self.server.Module(module), function))

    def close(self) -> None:
        self.server = None
        self._activate(ctypes.byref(_Variant()), self._command, _STOP)


def _examine(dll: str, command: str) -> str:
    """Return the JSON of `probe.examine` from a new server, once it has also answered a formula."""
    try:
        link = Link(Path(dll), command)
        examination: str = link.run("eqres_xl.udfs.addin.probe", "examine")
        if not json.loads(examination)["failure"]:
            answer = link.call("call_function", ["EQRES_PGV", "en", "\x1e\x1e", 475.0, 200.0])
            if not isinstance(answer, float):
                raise LinkError(f"EQRES_PGV(475, 200) gave {answer!r}")
        return examination
    except Exception as error:
        return json.dumps({"failure": str(error), "compiled": False})


if __name__ == "__main__":
    sys.stdout.write(_examine(*sys.argv[1:]))
