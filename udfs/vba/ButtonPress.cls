' One press of a ribbon button: sends the workbook's cells to Python, and takes the steps that come back.
' Python never calls Excel. The request and the reply are records of fields (see protocol.py).
Option Explicit

Private Const USER_INTERRUPT As Long = 18

Private buttonKey As String
Private needsBook As Boolean
Private readsCells As Boolean
Private exportPath As String
Private copyPath As String ' of a copy of the workbook, saved for Python to read
Private agreed As String ' the questions answered with Yes
Private startSheet As String
Private startRow As String
Private isPythonAtWork As Boolean
Private isUnattended As Boolean
Private unshown As String
Private book As Workbook
Private results As ResultSheets
Private request As String

' For the test in Excel: no dialog opens. Every question is answered with No, and messages are kept.
Public Sub GoUnattended(ByVal fileToSave As String)
    isUnattended = True
    exportPath = fileToSave
End Sub

Public Function KeptMessages() As String
    KeptMessages = unshown
End Function

' A tag is "key|what it needs", and then "|file name|file filter" if the button saves a file.
' It needs 0 for nothing, 1 for the workbook's cells, or 2 for the workbook but not its cells.
Public Sub Perform(ByVal buttonTag As String)
    Dim tagParts() As String
    Dim chosen As Variant

    tagParts = Split(buttonTag, "|")
    buttonKey = tagParts(0)
    Set book = Application.ActiveWorkbook
    needsBook = (tagParts(1) <> "0") And Not (book Is Nothing)
    readsCells = needsBook And (tagParts(1) = "1")
    If needsBook Then
        startSheet = book.ActiveSheet.Name
        startRow = ActiveRow()
    End If
    If needsBook And UBound(tagParts) > 1 And Not isUnattended Then
#If Mac Then
        chosen = Application.GetSaveAsFilename(tagParts(2) & ".xlsx")
        agreed = "replace" ' the dialog has asked, which on Windows it does not
#Else
        chosen = Application.GetSaveAsFilename(tagParts(2), tagParts(3))
#End If
        If VarType(chosen) = vbBoolean Then Exit Sub
        exportPath = CStr(chosen)
    End If
    Work
End Sub

' Ends a press that an error or Esc has stopped.
Public Sub Abandon(ByVal errorNumber As Long, ByVal reason As String)
    On Error Resume Next
    Application.StatusBar = False
    If isPythonAtWork Then EqresPython().CallServer "cancel_button", Array({{lang}})
    If errorNumber = USER_INTERRUPT Then
        Tell {{cancelled}}, vbInformation
    Else
        Tell reason, vbExclamation
    End If
End Sub

Private Sub Work()
    Dim reply As String

    Set results = New ResultSheets
    Application.StatusBar = {{working}}
    reply = AskPython()
    If Left$(reply, 5) = "open" & Chr$(31) Then reply = PlaceSheets(reply)
    Application.StatusBar = False
    ShowOutcome reply
End Sub

' Returns the steps that remain. If Excel refuses one, the results open as a workbook of their own.
Private Function PlaceSheets(ByVal reply As String) As String
    Dim before As ExcelState
    Dim record As Variant
    Dim isPlaced As Boolean
    Dim reason As String

    Set before = New ExcelState
    On Error GoTo Refused
    Application.StatusBar = {{placing}}
    before.Hold
    For Each record In Split(reply, Chr$(30))
        results.Apply book, Split(record, Chr$(31))
    Next record
    isPlaced = True
    PlaceSheets = reply
Restore:
    On Error Resume Next
    results.CloseSource
    If isPlaced Then results.Discard results.FilePath()
    before.Restore
    Exit Function
Refused:
    reason = Err.Description
    PlaceSheets = "new" & Chr$(31) & results.FilePath() & Chr$(30) & _
        "complain" & Chr$(31) & {{not_placed}} & vbLf & vbLf & reason
    Resume Restore
End Function

Private Sub ShowOutcome(ByVal reply As String)
    Dim record As Variant
    Dim fields() As String

    For Each record In Split(reply, Chr$(30))
        fields = Split(record, Chr$(31))
        Select Case fields(0)
            Case "new"
                Set book = Application.Workbooks.Add(fields(1))
                results.Discard fields(1)
            Case "enter"
                EnterAgain book.Worksheets(1)
                CheckFunctionWizard
            Case "select"
                SelectCell book.Worksheets(fields(1)), CLng(fields(2)), CLng(fields(3))
            Case "say"
                Tell fields(1), vbInformation
            Case "complain"
                Tell fields(1), vbExclamation
            Case "confirm"
                If Tell(fields(1), vbYesNo + vbExclamation + vbDefaultButton2) = vbYes Then
                    agreed = agreed & "," & fields(2)
                    Work
                End If
            Case "snapshot"
                copyPath = fields(1)
                book.SaveCopyAs copyPath
                Work
        End Select
    Next record
End Sub

Private Function Tell(ByVal prompt As String, ByVal style As Long) As Long
    If isUnattended Then
        unshown = unshown & style & Chr$(31) & prompt & Chr$(30)
        Tell = vbNo
    Else
        Tell = EqresPython().ShowMessage(prompt, style)
    End If
End Function

' A hidden sheet or a locked cell cannot be selected; the message names the place anyway.
Private Sub SelectCell(ByVal sheet As Worksheet, ByVal rowNumber As Long, ByVal columnNumber As Long)
    On Error Resume Next
    book.Activate
    sheet.Select
    Application.Goto sheet.Cells(rowNumber, columnNumber)
End Sub

' Entering a formula again binds it to this add-in's function, whatever program wrote it.
Private Sub EnterAgain(ByVal sheet As Worksheet)
    Dim entry As Range

    For Each entry In sheet.UsedRange.Cells
        If entry.HasFormula Then entry.Formula = entry.Formula
    Next entry
    sheet.Calculate
End Sub

Private Sub AddRecord(ByVal fields As Variant)
    If Len(request) > 0 Then request = request & Chr$(30)
    request = request & Join(fields, Chr$(31))
End Sub

Private Function Digit(ByVal condition As Boolean) As String
    Digit = IIf(condition, "1", "0")
End Function

Private Sub StartRequest()
    request = ""
    AddRecord Array("press", buttonKey, {{lang}}, exportPath, agreed)
    If needsBook Then AddRecord Array("book", book.FullName, startSheet, Digit(book.ProtectStructure), startRow)
End Sub

' A chart sheet has no active cell.
Private Function ActiveRow() As String
    ActiveRow = "0"
    On Error Resume Next
    ActiveRow = CStr(Application.ActiveCell.Row)
End Function

' Chart sheets are listed too, since a result sheet cannot take the name of one.
Private Sub ListSheets()
    Dim anySheet As Object

    For Each anySheet In book.Sheets
        AddRecord Array("sheet", anySheet.Name, results.MakerOf(anySheet), Digit(anySheet.Visible = xlSheetVisible))
    Next anySheet
End Sub

#If Mac Then
' AppleScript carries only a short text, so the cells go in a copy of the workbook, inside Excel's sandbox.
Private Function AskPython() As String
    Dim reply As String

    StartRequest
    AddRecord Array("folder", Environ$("HOME"))
    If readsCells Then ListSheets
    If needsBook Then
        copyPath = Environ$("HOME") & "/eqres-xl-copy-" & book.Name
        If Len(book.Path) = 0 Then copyPath = copyPath & ".xlsx"
        book.SaveCopyAs copyPath
        AddRecord Array("copy", copyPath)
    End If
    On Error Resume Next
    reply = AppleScriptTask({{apple_script}}, "PressButton", request)
    If Len(copyPath) > 0 Then Kill copyPath
    On Error GoTo 0
    If Len(reply) = 0 Then Err.Raise LINK_ERROR, , {{cannot_start}}
    AskPython = reply
End Function

Private Sub CheckFunctionWizard()
End Sub
#Else
Private Function AskPython() As String
    Const MAX_SHEET_CELLS As Double = {{max_sheet_cells}}
    Dim arguments() As Variant
    Dim sheet As Worksheet
    Dim used As Range

    StartRequest
    If Len(copyPath) > 0 Then AddRecord Array("copy", copyPath)
    ReDim arguments(0 To 0)
    If readsCells Then
        ListSheets
        ListNames
        For Each sheet In book.Worksheets
            Set used = sheet.UsedRange
            If used.CountLarge > MAX_SHEET_CELLS Then
                AddRecord Array("large", sheet.Name)
            ElseIf results.IsInput(sheet) Then
                If HasStrikingRule(sheet) Then AddRecord Array("rule", sheet.Name)
                AddRecord Array("block", "")
                ReDim Preserve arguments(0 To UBound(arguments) + 1)
                arguments(UBound(arguments)) = EqresValues(used, request)
            End If
        Next sheet
    End If
    arguments(0) = request
    isPythonAtWork = True
    AskPython = Awaited(EqresPython().CallServer("press_button", arguments))
    isPythonAtWork = False
End Function

' A conditional format that strikes cells through. Colour scales and the like have no font.
Private Function HasStrikingRule(ByVal sheet As Worksheet) As Boolean
    Dim rule As Object
    Dim state As Variant

    On Error GoTo Unreadable ' as a protected sheet's rules may be
    For Each rule In sheet.Cells.FormatConditions
        If TypeName(rule) = "FormatCondition" Then
            state = rule.Font.Strikethrough
            If VarType(state) = vbBoolean Then HasStrikingRule = HasStrikingRule Or state
        End If
    Next rule
Unreadable:
End Function

' Python answers within a moment, with its progress if it has not finished.
' Esc works only here, where no setting of Excel's has been changed, so no number of presses can leave one so.
' There is no DoEvents, so nobody can edit or close the workbook meanwhile.
Private Function Awaited(ByVal reply As String) As String
    Const PROGRESS As String = "progress"

    Application.EnableCancelKey = xlErrorHandler
    Do While Left$(reply, Len(PROGRESS)) = PROGRESS
        Application.StatusBar = Mid$(reply, Len(PROGRESS) + 2)
        reply = EqresPython().CallServer("await_button", Array({{lang}}))
    Loop
    Application.EnableCancelKey = xlDisabled
    Awaited = reply
End Function

Private Sub CheckFunctionWizard()
    Dim refused As String

    refused = EqresDescribeFunctions()
    If Len(refused) > 0 Then Tell {{undescribed}} & vbLf & vbLf & refused, vbExclamation
End Sub

' Only a workbook that EQRES-XL made is read by its names. Others can hold thousands, some unreadable.
Private Sub ListNames()
    Dim definedName As Object
    Dim reference As String

    On Error Resume Next
    Set definedName = book.Names({{format_name}})
    If definedName Is Nothing Then Exit Sub
    For Each definedName In book.Names
        reference = "#REF!"
        reference = definedName.RefersTo
        If InStr(reference, "#REF!") = 0 Then AddRecord Array("name", definedName.Name, reference)
    Next definedName
End Sub
#End If
