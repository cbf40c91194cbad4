' The callback of every ribbon button.
Option Explicit
Option Private Module

Private lastMessages As String

Public Sub EqresButton(control As IRibbonControl)
    EqresPress control.Tag
End Sub

' Apart from the callback, so that it can be run without a ribbon.
Public Sub EqresPress(ByVal buttonTag As String)
    PerformPress New ButtonPress, buttonTag
End Sub

' A press with no dialogs, for "eqres addin test". It is a Sub, so that no formula can call it.
Public Sub EqresPressUnattended(ByVal buttonTag As String, ByVal fileToSave As String)
    Dim press As ButtonPress

    Set press = New ButtonPress
    press.GoUnattended fileToSave
    PerformPress press, buttonTag
    lastMessages = press.KeptMessages()
End Sub

' What the last unattended press would have shown: a record of style and text for each message.
Public Function EqresKeptMessages() As String
    EqresKeptMessages = lastMessages
End Function

Private Sub PerformPress(ByVal press As ButtonPress, ByVal buttonTag As String)
    Dim oldCancelKey As Long

    oldCancelKey = Application.EnableCancelKey
    Application.EnableCancelKey = xlDisabled
    On Error GoTo Failed
    press.Perform buttonTag
Finished:
    Application.EnableCancelKey = oldCancelKey
    Exit Sub
Failed:
    Application.EnableCancelKey = xlDisabled
    press.Abandon Err.Number, Err.Description
    Resume Finished
End Sub
