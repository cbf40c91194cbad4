' The help of the Function Wizard.
Option Explicit
Option Private Module

#If Mac Then
#Else
Private undescribed As String
Private hasDescribed As Boolean

' Tries every function, unless that has been done with success. Returns those that Excel refused, and why.
Public Function EqresDescribeFunctions() As String
    If Not hasDescribed Then
        DescribeAll
        hasDescribed = (Len(undescribed) = 0)
        ThisWorkbook.Saved = True
    End If
    EqresDescribeFunctions = undescribed
End Function

Private Sub DescribeAll()
    undescribed = ""
{{describe_calls}}
End Sub

Private Sub Describe(ByVal functionName As String, ByVal heading As String, ByVal summary As String, ByRef argumentHelp() As String)
    On Error GoTo Refused
    Application.MacroOptions Macro:="'" & ThisWorkbook.Name & "'!" & functionName, Description:=summary, _
        Category:=heading, ArgumentDescriptions:=argumentHelp
    Exit Sub
Refused:
    If Len(undescribed) = 0 Then undescribed = Err.Description & vbLf
    undescribed = undescribed & functionName & " "
End Sub

{{describe_procedures}}
#End If
