"""Calculates a workbook with the add-in's VBA in a LibreOffice of its own. Runs in the Python that has `uno`.

It reads a task as a line of JSON. It then writes each call that the VBA makes as a line, and reads a line of
reply; its last line holds the cells.
"""

import json
import re
import sys

import unohelper
from com.sun.star.task import XJob

from tests.office import load, running

# In place of xlwings' DLL and COM.
STAND_IN = """Option VBASupport 1
Global Forwarder As Object
Sub Attach(job)
    Set Forwarder = job
End Sub
Function ForCom(given)
    Dim rows(), row(), r As Long, c As Long
    If IsArray(given) Then
        ReDim rows(UBound(given, 1) - LBound(given, 1))
        For r = 0 To UBound(rows)
            row = DimArray(UBound(given, 2) - LBound(given, 2))
            For c = 0 To UBound(row)
                row(c) = ForCom(given(r + LBound(given, 1), c + LBound(given, 2)))
            Next c
            rows(r) = row
        Next r
        ForCom = rows
    Else
        ForCom = given
    End If
End Function
Function CallServer(procedureName, request)
    Dim sent(), reply, block(), r As Long, c As Long
    Dim named As New com.sun.star.beans.NamedValue
    ReDim sent(UBound(request))
    For r = 0 To UBound(request)
        sent(r) = ForCom(request(r))
    Next r
    named.Name = procedureName
    named.Value = sent
    reply = Forwarder.execute(Array(named))
    If IsArray(reply) Then
        If IsArray(reply(0)) Then
            ReDim block(UBound(reply), UBound(reply(0)))
            For r = 0 To UBound(reply)
                For c = 0 To UBound(reply(0))
                    block(r, c) = FromCom(reply(r)(c))
                Next c
            Next r
            reply = block
        End If
    End If
    CallServer = FromCom(reply)
End Function
Function FromCom(given)
    If VarType(given) = vbInteger Then FromCom = CLng(given) Else FromCom = given
End Function
"""


def exchange(message):
    print(json.dumps(message), flush=True)
    return json.loads(sys.stdin.readline())


def to_uno(value):
    return tuple(map(to_uno, value)) if isinstance(value, list) else value


class Forwarder(unohelper.Base, XJob):
    def execute(self, named):
        return to_uno(exchange({"function": named[0].Name, "arguments": named[0].Value}))


def formula_modules(desktop, addin):
    """The wrappers and the bridge, as LibreOffice itself reads them from the add-in."""
    document = load(desktop, addin, FilterName="Calc MS Excel 2007 VBA XML", MacroExecutionMode=0)
    library = document.BasicLibraries.getByName("VBAProject")
    modules = {name: library.getByName(name) for name in ("EqresFunctions", "EqresBridge")}
    document.close(True)
    bridge = modules["EqresBridge"].replace("EqresPython().CallServer", "CallServer")
    # LibreOffice's Range has no Value2, and that of an argument does not know its workbook.
    bridge = bridge.replace(".Value2", ".Value").replace("target.Worksheet.Parent.Name", '"Book"')
    bridge = re.sub(r"(?s)Private sharedConnection.*?End Function", "", bridge, count=1)
    return {**modules, "EqresBridge": bridge.replace("Option Private Module", ""), "StandIn": STAND_IN}


def calculate(desktop, task):
    modules = formula_modules(desktop, task["addin"])
    document = load(desktop, task["workbook"])
    libraries = document.BasicLibraries
    libraries.VBACompatibilityMode = True
    if not libraries.hasByName("Standard"):
        libraries.createLibrary("Standard")
    for name, code in modules.items():
        libraries.getByName("Standard").insertByName(name, code)
    attach = "vnd.sun.star.script:Standard.StandIn.Attach?language=Basic&location=document"
    document.getScriptProvider().getScript(attach).invoke((Forwarder(),), (), ())
    sheet = document.Sheets.getByIndex(0)
    cursor = sheet.createCursor()
    cursor.gotoEndOfUsedArea(False)
    end = cursor.RangeAddress
    cells = [[sheet.getCellByPosition(c, r) for c in range(end.EndColumn + 1)] for r in range(end.EndRow + 1)]
    for cell in (cell for row in cells for cell in row if cell.Formula.startswith("=")):
        # Entered again, as the add-in does. LibreOffice cannot leave out an argument in the middle.
        formula = re.sub(r"(?<=[(;]);", '"";', cell.Formula)
        if formula.startswith("=INDEX("):  # LibreOffice takes an array from a macro only in an array formula
            cell.Formula = ""
            sheet.getCellRangeByName(cell.AbsoluteName).setArrayFormula(formula)
        else:
            cell.Formula = formula
    for address, formula in task["array_formulas"].items():
        sheet.getCellRangeByName(address).setArrayFormula(formula)
    return {
        "shown": [[cell.String for cell in row] for row in cells],
        "arrays": {
            address: sheet.getCellRangeByName(address).DataArray for address in task["array_formulas"]
        },
    }


def main():
    task = json.loads(sys.stdin.readline())
    with running(task["soffice"], task["profile"]) as desktop:
        print(json.dumps({"result": calculate(desktop, task)}), flush=True)


if __name__ == "__main__":
    main()
