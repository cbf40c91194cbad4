' The callback of every ribbon button.
Option Explicit
Option Private Module

Public Sub EqresButton(control As IRibbonControl)
    Dim press As ButtonPress

    On Error GoTo Failed
    Set press = New ButtonPress
    press.Perform control.Tag
    Exit Sub
Failed:
    EqresPython().ShowMessage Err.Description, vbExclamation
End Sub
