' Carries a formula's arguments to Python, and its result back.
Option Explicit
Option Private Module

Public Const LINK_ERROR As Long = 1000
Private Const FIRST_ARGUMENT As Long = 3

Private sharedConnection As XlwingsLink

Public Function EqresPython() As XlwingsLink
    If sharedConnection Is Nothing Then Set sharedConnection = New XlwingsLink
    Set EqresPython = sharedConnection
End Function

Public Function EqresCall(ByVal functionName As String, ByVal arguments As Variant) As Variant
    Dim request() As Variant
    Dim origins As String
    Dim target As Range
    Dim last As Long
    Dim i As Long

    On Error GoTo Failed
    For last = UBound(arguments) To 1 Step -1
        If IsObject(arguments(last)) Then Exit For
        If Not IsMissing(arguments(last)) Then Exit For
    Next last
    ReDim request(0 To last + FIRST_ARGUMENT)
    origins = CallerOrigin()
    For i = 0 To last
        origins = origins & Chr$(30)
        If IsObject(arguments(i)) Then
            Set target = arguments(i)
            request(i + FIRST_ARGUMENT) = EqresValues(target, origins)
        ElseIf Not IsMissing(arguments(i)) Then
            request(i + FIRST_ARGUMENT) = arguments(i)
        End If
    Next i
    request(0) = functionName
    request(1) = {{lang}}
    request(2) = origins
    EqresCall = WithErrorValues(EqresPython().CallServer("call_function", request))
    Exit Function
Failed:
    If functionName = "EQRES_WHY" Then
        EqresCall = Err.Description
    Else
        EqresCall = CVErr(xlErrValue)
    End If
End Function

' VBA source is not Unicode, so other characters are written as ^ and four hexadecimal digits.
Public Function EqresText(ByVal escaped As String) As String
    Dim parts() As String
    Dim i As Long

    parts = Split(escaped, "^")
    For i = 1 To UBound(parts)
        parts(i) = ChrW(CLng("&H" & Left$(parts(i), 4))) & Mid$(parts(i), 5)
    Next i
    EqresText = Join(parts, "")
End Function

' Blank when the caller is not a cell.
Private Function CallerOrigin() As String
    Dim formulaCell As Range
    On Error GoTo NoCell
    Set formulaCell = Application.Caller
    CallerOrigin = OriginOf(formulaCell)
NoCell:
End Function

Private Function OriginOf(ByVal target As Range) As String
    OriginOf = target.Worksheet.Parent.Name & ":" & target.Worksheet.Name & ":" & target.Row & ":" & target.Column
End Function

' The cells as one block. Their place and looks are added to the end of `description` (see protocol.py).
' Value2 keeps every digit of a currency cell, and Value tells which numbers are dates.
Public Function EqresValues(ByVal target As Range, ByRef description As String) As Variant
    Dim block As Range
    Dim plain As Variant
    Dim typed As Variant
    Dim r As Long
    Dim c As Long
    Dim hasNumbers As Boolean

    description = description & OriginOf(target)
    If target.Areas.Count > 1 Then
        EqresValues = CVErr(xlErrRef)
        Exit Function
    End If
    Set block = UsedPart(target)
    plain = block.Value2
    typed = plain
    On Error Resume Next ' a number too large for its date format
    typed = block.Value
    On Error GoTo 0
    If IsArray(typed) Then
        For c = LBound(typed, 2) To UBound(typed, 2)
            hasNumbers = False
            For r = LBound(typed, 1) To UBound(typed, 1)
                If VarType(plain(r, c)) = vbDouble Then hasNumbers = True
                If VarType(typed(r, c)) = vbDate Then plain(r, c) = typed(r, c)
            Next r
            If hasNumbers Then description = description & FormatRuns(block, c, 1, UBound(typed, 1))
        Next c
        description = description & StruckAndMerged(block)
    ElseIf VarType(typed) = vbDate Then
        plain = typed
    End If
    EqresValues = plain
End Function

Private Function RunOf(ByVal block As Range, ByVal c As Long, ByVal firstRow As Long, ByVal lastRow As Long) As Range
    Set RunOf = block.Cells(firstRow, c).Resize(lastRow - firstRow + 1, 1)
End Function

' Excel gives Null for a property that differs within a range. Such a run is halved until its cells agree.
Private Function FormatRuns(ByVal block As Range, ByVal c As Long, ByVal firstRow As Long, ByVal lastRow As Long) As String
    Dim code As Variant
    Dim middle As Long

    code = RunOf(block, c, firstRow, lastRow).NumberFormat
    If VarType(code) = vbString Then
        If code <> "General" Then FormatRuns = Chr$(31) & "format:" & c & ":" & firstRow & ":" & lastRow & ":" & code
    ElseIf lastRow > firstRow Then
        middle = (firstRow + lastRow) \ 2
        FormatRuns = FormatRuns(block, c, firstRow, middle) & FormatRuns(block, c, middle + 1, lastRow)
    End If
End Function

Private Function IsFalse(ByVal state As Variant) As Boolean
    If VarType(state) = vbBoolean Then IsFalse = Not state
End Function

Private Function StruckAndMerged(ByVal block As Range) As String
    Dim hasStruck As Boolean
    Dim hasMerged As Boolean
    Dim found As String
    Dim c As Long

    hasStruck = Not IsFalse(block.Font.Strikethrough)
    hasMerged = Not IsFalse(block.MergeCells)
    For c = 1 To block.Columns.Count
        If hasStruck Then found = found & StruckRuns(block, c, 1, block.Rows.Count)
        If hasMerged Then found = found & MergedAreas(block, c, 1, block.Rows.Count)
    Next c
    StruckAndMerged = found
End Function

Private Function StruckRuns(ByVal block As Range, ByVal c As Long, ByVal firstRow As Long, ByVal lastRow As Long) As String
    Dim state As Variant
    Dim middle As Long

    state = RunOf(block, c, firstRow, lastRow).Font.Strikethrough
    If VarType(state) = vbBoolean Then
        If state Then StruckRuns = Chr$(31) & "struck:" & c & ":" & firstRow & ":" & lastRow
    ElseIf lastRow > firstRow Then
        middle = (firstRow + lastRow) \ 2
        StruckRuns = StruckRuns(block, c, firstRow, middle) & StruckRuns(block, c, middle + 1, lastRow)
    Else
        StruckRuns = Chr$(31) & "partly:" & c & ":" & firstRow & ":" & StruckCharacters(block.Cells(firstRow, c))
    End If
End Function

Private Function StruckCharacters(ByVal textCell As Range) As String
    Dim marks As String
    Dim i As Long

    For i = 1 To Len(textCell.Value2)
        marks = marks & IIf(IsFalse(textCell.Characters(i, 1).Font.Strikethrough), "0", "1")
    Next i
    StruckCharacters = marks
End Function

' The merged areas whose first cell is in this run.
Private Function MergedAreas(ByVal block As Range, ByVal c As Long, ByVal firstRow As Long, ByVal lastRow As Long) As String
    Dim first As Range
    Dim area As Range
    Dim middle As Long

    If IsFalse(RunOf(block, c, firstRow, lastRow).MergeCells) Then Exit Function
    Set first = block.Cells(firstRow, c)
    Set area = first.MergeArea
    If area.Row + area.Rows.Count <= first.Row + lastRow - firstRow Then ' the run goes on below this area
        middle = (firstRow + lastRow) \ 2
        MergedAreas = MergedAreas(block, c, firstRow, middle) & MergedAreas(block, c, middle + 1, lastRow)
    ElseIf area.Row = first.Row And area.Column = first.Column Then
        MergedAreas = Chr$(31) & "merged:" & c & ":" & firstRow & ":" & area.Rows.Count & ":" & area.Columns.Count
    End If
End Function

' Whole columns and whole rows end where the sheet's contents do.
Private Function UsedPart(ByVal target As Range) As Range
    Dim used As Range
    Dim rowCount As Long
    Dim columnCount As Long

    rowCount = target.Rows.Count
    columnCount = target.Columns.Count
    If rowCount = target.Worksheet.Rows.Count Then
        Set used = target.Worksheet.UsedRange
        rowCount = used.Row + used.Rows.Count - 1
    End If
    If columnCount = target.Worksheet.Columns.Count Then
        Set used = target.Worksheet.UsedRange
        columnCount = used.Column + used.Columns.Count - 1
    End If
    Set UsedPart = target.Resize(rowCount, columnCount)
End Function

' Python sends a number as a Double, and an error value as its Long code.
Private Function WithErrorValues(ByVal result As Variant) As Variant
    Dim r As Long
    Dim c As Long

    If Not IsArray(result) Then
        If VarType(result) = vbLong Then result = CVErr(result)
    ElseIf IsOneRow(result) Then
        For c = LBound(result) To UBound(result)
            If VarType(result(c)) = vbLong Then result(c) = CVErr(result(c))
        Next c
    Else
        For c = LBound(result, 2) To UBound(result, 2)
            For r = LBound(result, 1) To UBound(result, 1)
                If VarType(result(r, c)) = vbLong Then result(r, c) = CVErr(result(r, c))
            Next r
        Next c
    End If
    WithErrorValues = result
End Function

Private Function IsOneRow(ByRef values As Variant) As Boolean
    On Error GoTo OneDimension
    IsOneRow = UBound(values, 2) < LBound(values, 2)
    Exit Function
OneDimension:
    IsOneRow = True
End Function
