' Gives the Function Wizard its help, which Excel refuses until a workbook is on screen.
' Nothing else runs unasked: Python starts at the first formula or button.
Option Explicit

#If Mac Then
#Else
' Each try costs a moment, so it is not made at every change of window. Self-test tries again, and reports.
Private Const MOST_TRIES As Long = 3

Private WithEvents watchedExcel As Application
Private tries As Long

Private Sub Workbook_Open()
    Set watchedExcel = Application
    If Not Application.ActiveWorkbook Is Nothing Then watchedExcel_WorkbookActivate Application.ActiveWorkbook
End Sub

Private Sub watchedExcel_WorkbookActivate(ByVal Wb As Workbook)
    On Error Resume Next
    If tries < MOST_TRIES Then
        tries = tries + 1
        EqresDescribeFunctions
    End If
End Sub
#End If
