' The help of the Function Wizard.
Option Explicit
Option Private Module

#If Mac Then
#Else
Public Sub EqresDescribeFunctions()
{{describe_calls}}
End Sub

Private Sub Describe(ByVal functionName As String, ByVal summary As String, ByRef argumentHelp() As String)
    Application.MacroOptions Macro:="'" & ThisWorkbook.Name & "'!" & functionName, Description:=summary, _
        Category:="EQRES-XL", ArgumentDescriptions:=argumentHelp
End Sub

{{describe_procedures}}
#End If
