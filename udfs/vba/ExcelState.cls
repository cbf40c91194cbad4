' The settings that a button changes while it adds sheets. Esc is off, and Python is not called, until they
' have been put back.
Option Explicit

Private oldCalculation As Long
Private oldEvents As Boolean
Private oldAlerts As Boolean
Private oldUpdating As Boolean

' Needs an open workbook, without which the calculation mode cannot be read.
Private Sub Class_Initialize()
    oldCalculation = Application.Calculation
    oldEvents = Application.EnableEvents
    oldAlerts = Application.DisplayAlerts
    oldUpdating = Application.ScreenUpdating
End Sub

Public Sub Hold()
    Application.Calculation = xlCalculationManual
    Application.EnableEvents = False
    Application.DisplayAlerts = False
    Application.ScreenUpdating = False
End Sub

Public Sub Restore()
    On Error Resume Next
    Application.Calculation = oldCalculation
    Application.EnableEvents = oldEvents
    Application.DisplayAlerts = oldAlerts
    Application.ScreenUpdating = oldUpdating
End Sub
