{{xlwings_licence}}
'
' Starts xlwings' COM server through xlwings' DLL, and calls it.
' The interpreter is fixed when the add-in is built: nothing is read from a workbook or from its folder.
' This is a class because a cell can call any function of a standard module, a declared DLL function too.
Option Explicit

#If Mac Then
#Else
#If Win64 Then
Private Const DLL_NAME As String = "xlwings64-{{xlwings_version}}.dll"
Private Declare PtrSafe Function XLPyDLLActivateAuto Lib "xlwings64-{{xlwings_version}}.dll" (ByRef Result As Variant, Optional ByVal Config As String = "", Optional ByVal mode As Long = 1) As Long
#Else
Private Const DLL_NAME As String = "xlwings32-{{xlwings_version}}.dll"
Private Declare PtrSafe Function XLPyDLLActivateAuto Lib "xlwings32-{{xlwings_version}}.dll" (ByRef Result As Variant, Optional ByVal Config As String = "", Optional ByVal mode As Long = 1) As Long
#End If
Private Declare PtrSafe Function LoadLibraryW Lib "kernel32" (ByVal fileName As LongPtr) As LongPtr
Private Declare PtrSafe Function MessageBoxW Lib "user32" (ByVal owner As LongPtr, ByVal prompt As LongPtr, ByVal caption As LongPtr, ByVal style As Long) As Long

Private Const SERVER_MODULE As String = "eqres_xl.udfs.server"
' After a failed start, the other formulas of the same recalculation fail at once.
Private Const SECONDS_BEFORE_RETRY As Single = 20

Private dllLoaded As Boolean
Private failure As String
Private failedAt As Single
#End If

Public Function CallServer(ByVal procedureName As String, ByVal arguments As Variant) As Variant
#If Mac Then
    Err.Raise LINK_ERROR, , {{needs_windows}}
#Else
    Dim server As Object
    Set server = Connect()
    ' No workbook goes with the call: xlwings would search its sheets for Python code.
    CallServer = server.CallUDF(SERVER_MODULE, (procedureName), (arguments))
#End If
End Function

Public Function ShowMessage(ByVal prompt As String, ByVal style As Long) As Long
    Dim caption As String
    caption = "EQRES-XL"
#If Mac Then
    ShowMessage = MsgBox(prompt, style, caption)
#Else
    ' MsgBox shows Japanese as question marks unless Windows itself is Japanese.
    ShowMessage = MessageBoxW(Application.Hwnd, StrPtr(prompt), StrPtr(caption), style)
#End If
End Function

#If Mac Then
#Else
Private Function Connect() As Object
    Dim connection As Variant
    Dim dllPath As String
    Dim commandLine As String

    If Len(failure) > 0 And Abs(Timer - failedAt) < SECONDS_BEFORE_RETRY Then Err.Raise LINK_ERROR, , failure
    If Not dllLoaded Then
        dllPath = {{dll_folder}} & "\" & DLL_NAME
        If LoadLibraryW(StrPtr(dllPath)) = 0 Then GiveUp dllPath
        dllLoaded = True
    End If
    commandLine = {{command_line}}
    If XLPyDLLActivateAuto(connection, commandLine, 1) <> 0 Then GiveUp CStr(connection)
    failure = ""
    Set Connect = connection
End Function

Private Sub GiveUp(ByVal detail As String)
    failure = {{cannot_start}} & vbLf & vbLf & detail
    failedAt = Timer
    Err.Raise LINK_ERROR, , failure
End Sub
#End If
