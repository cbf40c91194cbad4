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
Private wasRunning As Boolean
Private restarts As Long
Private failure As String
Private failedAt As Single
#End If

Public Function CallServer(ByVal procedureName As String, ByVal arguments As Variant) As Variant
#If Mac Then
    Err.Raise LINK_ERROR, , {{needs_windows}}
#Else
    Dim answer As Variant

    If Not Answers(procedureName, arguments, answer) Then
        If Not Answers(procedureName, arguments, answer) Then GiveUp {{stopped}}
    End If
    CallServer = answer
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
' False if Python has died, and then the next call starts another.
Private Function Answers(ByVal procedureName As String, ByRef arguments As Variant, ByRef answer As Variant) As Boolean
    Dim server As Object

    Set server = Connect()
    On Error GoTo Failed
    ' No workbook goes with the call: xlwings would search its sheets for Python code.
    answer = server.CallUDF(SERVER_MODULE, (procedureName), (arguments))
    Answers = True
    Exit Function
Failed:
    Select Case Err.Number
        ' VBA's own number; RPC's "unavailable" and "call failed"; COM's "server died" and "disconnected".
        Case 462, &H800706BA, &H800706BE, &H800706BF, &H80010007, &H80010012, &H80010108
            ForgetServer
        Case Else
            Err.Raise Err.Number, , Err.Description
    End Select
End Function

Private Sub ForgetServer()
    restarts = restarts + 1
    wasRunning = False
End Sub

' The DLL keeps a server for each text of the command, so one more space gives a new one, whatever
' Windows remembers of the last.
Private Function Activates(ByRef connection As Variant) As Boolean
    Dim commandLine As String

    commandLine = {{command_line}} & Space$(restarts)
    Activates = (XLPyDLLActivateAuto(connection, commandLine, 1) = 0)
End Function

Private Function Connect() As Object
    Dim connection As Variant
    Dim dllPath As String
    Dim isActive As Boolean

    If Len(failure) > 0 And Abs(Timer - failedAt) < SECONDS_BEFORE_RETRY Then Err.Raise LINK_ERROR, , failure
    If Not dllLoaded Then
        dllPath = {{dll_folder}} & "\" & DLL_NAME
        If LoadLibraryW(StrPtr(dllPath)) = 0 Then GiveUp {{cannot_start}} & vbLf & vbLf & dllPath
        dllLoaded = True
    End If
    isActive = Activates(connection)
    If wasRunning And Not isActive Then
        ForgetServer
        isActive = Activates(connection)
    End If
    If Not isActive Then GiveUp {{cannot_start}} & vbLf & vbLf & CStr(connection)
    wasRunning = True
    failure = ""
    Set Connect = connection
End Function

Private Sub GiveUp(ByVal reason As String)
    failure = reason
    failedAt = Timer
    Err.Raise LINK_ERROR, , failure
End Sub
#End If
