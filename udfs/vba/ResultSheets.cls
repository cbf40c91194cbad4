' Brings the sheets of a workbook that Python wrote into the user's workbook.
' Each gets a hidden name that holds its button and its own name. Only such a sheet is ever cleared or
' deleted, so a sheet that the user renames or copies is left alone.
Option Explicit

Private Const MARK As String = "eqres_made_by"

Private source As Workbook
Private sourcePath As String
Private newNames() As Variant
Private newMakers() As String
Private newCount As Long

' The key of the button that made this sheet; blank for a sheet of the user's.
Public Function MakerOf(ByVal anySheet As Object) As String
    Dim definedName As Object
    Dim reference As String
    Dim candidate As String

    If TypeName(anySheet) <> "Worksheet" Then Exit Function
    For Each definedName In anySheet.Names
        If Right$(definedName.Name, Len(MARK) + 1) = "!" & MARK Then
            reference = definedName.RefersTo
            candidate = Mid$(Split(reference, "/")(0), 3)
            If reference = MarkText(candidate, anySheet.Name) Then MakerOf = candidate
        End If
    Next definedName
End Function

Public Function IsInput(ByVal sheet As Worksheet) As Boolean
    Dim maker As String

    maker = MakerOf(sheet)
    IsInput = (Len(maker) = 0) Or (maker = {{replies_maker}})
End Function

Public Sub Apply(ByVal book As Workbook, ByVal fields As Variant)
    Select Case fields(0)
        Case "open"
            sourcePath = fields(1)
            Set source = Application.Workbooks.Open(sourcePath)
            DropStamp
        Case "rename"
            RenameSheet CStr(fields(1)), CStr(fields(2))
        Case "refill"
            Refill source.Worksheets(fields(1)), OwnSheet(book, CStr(fields(1)))
        Case "delete"
            OwnSheet(book, CStr(fields(1))).Delete
        Case "add"
            ReDim Preserve newNames(0 To newCount)
            ReDim Preserve newMakers(0 To newCount)
            newNames(newCount) = fields(1)
            newMakers(newCount) = fields(2)
            source.Worksheets(fields(1)).Visible = xlSheetVisible ' a group with a hidden sheet cannot be copied
            newCount = newCount + 1
        Case "copy"
            CopyNewSheets book
        Case "hide"
            OwnSheet(book, CStr(fields(1))).Visible = xlSheetHidden
        Case "move"
            OwnSheet(book, CStr(fields(1))).Move Before:=book.Worksheets(fields(2))
    End Select
End Sub

' The file of results that Python wrote.
Public Function FilePath() As String
    FilePath = sourcePath
End Function

Public Sub CloseSource()
    If Not source Is Nothing Then source.Close SaveChanges:=False
    Set source = Nothing
End Sub

' Python clears away later what cannot be deleted now.
Public Sub Discard(ByVal scratchFile As String)
    On Error Resume Next
    Kill scratchFile
End Sub

Private Function MarkText(ByVal buttonKey As String, ByVal sheetName As String) As String
    MarkText = "=""" & buttonKey & "/" & Replace(sheetName, """", """""") & """"
End Function

Private Function OwnSheet(ByVal book As Workbook, ByVal sheetName As String) As Worksheet
    If Len(MakerOf(book.Worksheets(sheetName))) = 0 Then Err.Raise LINK_ERROR, , {{not_ours}}
    Set OwnSheet = book.Worksheets(sheetName)
End Function

' Names of the whole workbook travel with its sheets, and would mark the user's workbook as a report.
Private Sub DropStamp()
    Dim i As Long

    For i = source.Names.Count To 1 Step -1
        If Left$(source.Names(i).Name, 6) = "eqres_" Then source.Names(i).Delete
    Next i
End Sub

' Excel makes the charts follow a new name, but not the first sheet's list of links.
Private Sub RenameSheet(ByVal oldName As String, ByVal newName As String)
    Dim link As Hyperlink

    source.Worksheets(oldName).Name = newName
    For Each link In source.Worksheets(1).Hyperlinks
        If link.Range.Cells(1, 1).Value = oldName Then
            link.SubAddress = "'" & Replace(newName, "'", "''") & "'!A1"
            link.Range.Cells(1, 1).Value = newName
        End If
    Next link
End Sub

' The sheet itself stays, so that the user's formulas and charts that refer to it still do.
Private Sub Refill(ByVal fresh As Worksheet, ByVal target As Worksheet)
    target.AutoFilterMode = False ' or the paste would skip filtered rows
    target.Cells.Clear
    fresh.Cells.Copy target.Cells(1, 1)
    If fresh.AutoFilterMode And Not target.AutoFilterMode Then target.Range(fresh.AutoFilter.Range.Address).AutoFilter
End Sub

' Copied together, charts refer to the copies of their data and not to the source workbook.
Private Sub CopyNewSheets(ByVal book As Workbook)
    Dim i As Long

    Application.ScreenUpdating = True ' without it, pictures may arrive broken
    source.Worksheets(newNames).Copy After:=book.Sheets(book.Sheets.Count)
    Application.ScreenUpdating = False
    book.Activate
    book.Worksheets(newNames(0)).Select ' ends the grouping of the copies
    For i = 0 To newCount - 1
        If Len(newMakers(i)) > 0 Then
            book.Worksheets(newNames(i)).Names.Add Name:=MARK, RefersTo:=MarkText(newMakers(i), CStr(newNames(i))), Visible:=False
        End If
    Next i
End Sub
