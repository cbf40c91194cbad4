' Gives the Function Wizard its help. Excel refuses this until a workbook is on screen.
Option Explicit

#If Mac Then
#Else
Private WithEvents watchedExcel As Application

Private Sub Workbook_Open()
    Set watchedExcel = Application
    If Not Application.ActiveWorkbook Is Nothing Then DescribeOnce
End Sub

Private Sub watchedExcel_WorkbookActivate(ByVal Wb As Workbook)
    DescribeOnce
End Sub

Private Sub DescribeOnce()
    On Error GoTo TryAgainLater
    EqresDescribeFunctions
    Set watchedExcel = Nothing
TryAgainLater:
    ThisWorkbook.Saved = True
End Sub
#End If
