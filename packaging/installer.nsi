; The per-user installer. build.py defines VERSION, FOLDER (the name of Python's folder), SOURCE and OUT,
; and may define QUICK and SIGN.
;
; EQRES-XL-setup.exe [/S] [/LANG=ja|en] [/ADDIN="signed .xlam"] [/D=folder]
; Exit status: 0 installed, 1 cancelled, 2 failed, 3 Excel or EQRES-XL is running.

Target amd64-unicode
!ifdef QUICK
  SetCompressor zlib
!else
  SetCompressor /SOLID lzma
!endif
!ifdef SIGN
  !finalize `${SIGN} "%1"` = 0
  !uninstfinalize `${SIGN} "%1"` = 0
!endif

!include FileFunc.nsh
!include LogicLib.nsh
!include MUI2.nsh
!include WinVer.nsh

!define PRODUCT "EQRES-XL"
!define KEY "Software\Microsoft\Windows\CurrentVersion\Uninstall\${PRODUCT}"
!define MENU "$SMPROGRAMS\${PRODUCT}"
!define PYTHON "$INSTDIR\${FOLDER}"
!define FAILED 2
!define IN_USE 3

Name "${PRODUCT}"
OutFile "${OUT}"
BrandingText "${PRODUCT} ${VERSION}"
RequestExecutionLevel user
ManifestDPIAware true
AllowSkipFiles off
InstallDir "$LOCALAPPDATA\Programs\${PRODUCT}"
InstallDirRegKey HKCU "${KEY}" InstallLocation

Var Lang     ; "ja" or "en"
Var Addin    ; a firm's signed add-in, or ""
Var Earlier  ; the folder of the installation that this one replaces, or ""

!define MUI_LANGDLL_ALLLANGUAGES
!define MUI_LANGDLL_WINDOWTITLE "${PRODUCT}"
!define MUI_LANGDLL_INFO "言語を選んでください。$\r$\nChoose a language."
!define MUI_WELCOMEPAGE_TEXT $(Welcome)
!define MUI_FINISHPAGE_TEXT $(Finished)
!define MUI_FINISHPAGE_NOREBOOTSUPPORT
!define MUI_PAGE_CUSTOMFUNCTION_LEAVE AwaitClosing
!insertmacro MUI_PAGE_WELCOME
!define MUI_LICENSEPAGE_TEXT_TOP $(Carries)
!insertmacro MUI_PAGE_LICENSE "${SOURCE}/licences-summary.txt"
!insertmacro MUI_PAGE_DIRECTORY
!insertmacro MUI_PAGE_INSTFILES
!insertmacro MUI_PAGE_FINISH
!define MUI_UNCONFIRMPAGE_TEXT_TOP $(Removes)
!insertmacro MUI_UNPAGE_CONFIRM
!insertmacro MUI_UNPAGE_INSTFILES
!insertmacro MUI_LANGUAGE English
!insertmacro MUI_LANGUAGE Japanese
!insertmacro MUI_RESERVEFILE_LANGDLL

!macro Text name english japanese
  LangString ${name} ${LANG_ENGLISH} "${english}"
  LangString ${name} ${LANG_JAPANESE} "${japanese}"
!macroend
!insertmacro Text Welcome \
  "This installs EQRES-XL, earthquake risk for buildings in Excel, for you alone. It needs no administrator and no Python, and takes a few minutes.$\r$\n$\r$\nClose Excel, then click Next." \
  "建物の地震リスクを Excel で評価する EQRES-XL を、現在のユーザー用にインストールします。管理者権限と Python は不要で、数分かかります。$\r$\n$\r$\nExcel を終了してから［次へ］を押してください。"
!insertmacro Text Carries \
  "What is installed, and under which licence. The Start menu will have the full texts." \
  "同梱するソフトウェアの一覧です。全文はスタートメニューから開けます。"
!insertmacro Text Finished \
  "Start Excel, and press Self-test on the EQRES-XL tab.$\r$\n$\r$\nIf there is no such tab, open EQRES-XL Doctor in the Start menu." \
  "Excel を起動し、EQRES-XL タブの「動作確認」を押してください。$\r$\n$\r$\nタブが表示されないときは、スタートメニューの「EQRES-XL 診断」を開いてください。"
!insertmacro Text Removes \
  "EQRES-XL and its Excel add-in will be removed. Your workbooks stay." \
  "EQRES-XL と Excel アドインを削除します。作成したブックは削除しません。"
!insertmacro Text CloseExcel \
  "Excel is running. Save your work, close Excel, and click Retry.$\r$\n$\r$\nIf it shows no window, end EXCEL.EXE in Task Manager." \
  "Excel が起動しています。作業中のブックを保存して Excel を終了し、［再試行］を押してください。$\r$\n$\r$\nウィンドウが見当たらないときは、タスクマネージャーで EXCEL.EXE を終了してください。"
!insertmacro Text CloseCommand \
  "An eqres command is running. Let it finish, and click Retry." \
  "eqres コマンドが実行中です。終了を待って［再試行］を押してください。"
!insertmacro Text OldWindows "EQRES-XL needs Windows 10 or later." "EQRES-XL には Windows 10 以降が必要です。"
!insertmacro Text Clearing "Removing the earlier version..." "以前のバージョンを削除しています..."
!insertmacro Text Copying "Copying files..." "ファイルをコピーしています..."
!insertmacro Text Compiling \
  "Compiling the calculations for this computer. This takes a few minutes..." \
  "この PC に合わせて計算をコンパイルしています。数分かかります..."
!insertmacro Text Failed "The installation could not be completed." "インストールを完了できませんでした。"
!insertmacro Text NoPython \
  "Python did not start. Ask your administrator whether programs may run from $INSTDIR." \
  "Python を起動できません。$INSTDIR でのプログラムの実行が許可されているか、管理者に確認してください。"

; Does `action` for each entry of the Start menu: its English and Japanese names, target and arguments.
!macro EachEntry action
  !insertmacro ${action} "New workbook" "新規ブック" "${PYTHON}\EQRES-building.xltx" ""
  !insertmacro ${action} "Guide" "使い方" "${PYTHON}\EQRES-help.xltx" ""
  !insertmacro ${action} "Licences" "ライセンス" "${PYTHON}\licences.txt" ""
  !insertmacro ${action} "Doctor" "診断" "$SYSDIR\cmd.exe" '/c call "$INSTDIR\eqres.cmd" doctor --lang $Lang & pause'
  !insertmacro ${action} "Test in Excel" "Excel での動作テスト" "$SYSDIR\cmd.exe" '/c call "$INSTDIR\eqres.cmd" addin test --lang $Lang & pause'
  !insertmacro ${action} "Command prompt" "コマンドプロンプト" "$SYSDIR\cmd.exe" '/k set "PATH=$INSTDIR;%PATH%"'
!macroend
!macro AddEntry english japanese target arguments
  ${If} $Lang == ja
    CreateShortcut "${MENU}\${PRODUCT} ${japanese}.lnk" "${target}" `${arguments}`
  ${Else}
    CreateShortcut "${MENU}\${PRODUCT} ${english}.lnk" "${target}" `${arguments}`
  ${EndIf}
!macroend
!macro DeleteEntry english japanese target arguments
  Delete "${MENU}\${PRODUCT} ${english}.lnk"
  Delete "${MENU}\${PRODUCT} ${japanese}.lnk"
!macroend

; Deletes only what we put in the folder, which the user chose and may keep other things in.
; (NSIS's names ignore case, so the parameter must not be called after FOLDER.)
!macro RemoveProgram home
  RMDir /r "${home}\${FOLDER}"
  Delete "${home}\eqres.cmd"
  Delete "${home}\uninstall.exe"
  RMDir "${home}"
  !insertmacro EachEntry DeleteEntry
  RMDir "${MENU}"
!macroend

!macro SharedFunctions un
  Function ${un}AwaitClosing
    ${Do}
      StrCpy $1 ""
      ${If} $Earlier != ""
      ${AndIf} ${FileExists} "$Earlier\${FOLDER}\python311.dll"
        ClearErrors
        FileOpen $0 "$Earlier\${FOLDER}\python311.dll" a  ; which fails while any process has it loaded
        ${IfThen} ${Errors} ${|} StrCpy $1 $(CloseCommand) ${|}
        FileClose $0
      ${EndIf}
      FindWindow $0 XLMAIN
      ${IfThen} $0 P<> 0 ${|} StrCpy $1 $(CloseExcel) ${|}
      ${IfThen} $1 == "" ${|} Return ${|}
      ${If} ${Cmd} `MessageBox MB_RETRYCANCEL|MB_ICONEXCLAMATION $1 /SD IDCANCEL IDCANCEL`
        SetErrorLevel ${IN_USE}
        Quit
      ${EndIf}
    ${Loop}
  FunctionEnd

  Function ${un}UseLang
    ${If} $Lang == ja
      StrCpy $LANGUAGE ${LANG_JAPANESE}
    ${ElseIf} $Lang == en
      StrCpy $LANGUAGE ${LANG_ENGLISH}
    ${EndIf}
  FunctionEnd
!macroend
!insertmacro SharedFunctions ""
!insertmacro SharedFunctions "un."

; The language is that of /LANG, or else of the earlier installation, or else of Windows.
Function .onInit
  ReadRegStr $Earlier HKCU "${KEY}" InstallLocation
  ${GetParameters} $0
  ${GetOptions} $0 "/ADDIN=" $Addin
  ${GetOptions} $0 "/LANG=" $1
  ReadRegStr $Lang HKCU "${KEY}" Lang
  ${IfThen} $1 != "" ${|} StrCpy $Lang $1 ${|}
  Call UseLang
  ${If} $1 == ""
    !insertmacro MUI_LANGDLL_DISPLAY
  ${EndIf}
  StrCpy $Lang en
  ${IfThen} $LANGUAGE == ${LANG_JAPANESE} ${|} StrCpy $Lang ja ${|}
  ${If} $Addin != ""
    GetFullPathName $0 $Addin  ; before the current folder changes; blank if there is no such file
    ${IfThen} $0 != "" ${|} StrCpy $Addin $0 ${|}
  ${EndIf}
FunctionEnd

Function Fail
  MessageBox MB_OK|MB_ICONSTOP "$(Failed)$\r$\n$\r$\n$1" /SD IDOK
  SetErrorLevel ${FAILED}
  Abort $(Failed)
FunctionEnd

!macro Announce text
  SetDetailsPrint both
  DetailPrint ${text}
  SetDetailsPrint none
!macroend

Section
  ${IfNot} ${AtLeastWin10}
    StrCpy $1 $(OldWindows)
    Call Fail
  ${EndIf}
  Call AwaitClosing
  ${If} $Earlier != ""
    !insertmacro Announce $(Clearing)
    !insertmacro RemoveProgram $Earlier
  ${EndIf}

  ; Registered first, so that an installation that fails can be removed.
  !insertmacro Announce $(Copying)
  SetOutPath $INSTDIR
  WriteUninstaller "$INSTDIR\uninstall.exe"
  WriteRegStr HKCU "${KEY}" DisplayName "${PRODUCT}"
  WriteRegStr HKCU "${KEY}" DisplayVersion "${VERSION}"
  WriteRegStr HKCU "${KEY}" InstallLocation $INSTDIR
  WriteRegStr HKCU "${KEY}" Lang $Lang
  WriteRegStr HKCU "${KEY}" UninstallString '"$INSTDIR\uninstall.exe"'
  WriteRegStr HKCU "${KEY}" QuietUninstallString '"$INSTDIR\uninstall.exe" /S'
  WriteRegDWORD HKCU "${KEY}" NoModify 1
  WriteRegDWORD HKCU "${KEY}" NoRepair 1
  SectionGetSize 0 $0
  WriteRegDWORD HKCU "${KEY}" EstimatedSize $0
  FileOpen $0 "$INSTDIR\eqres.cmd" w
  FileWrite $0 '@"%~dp0${FOLDER}\python.exe" -m eqres_xl %*$\r$\n'
  FileClose $0
  SetOutPath "${PYTHON}"
  File /r "${SOURCE}/*"

  !insertmacro Announce $(Compiling)
  StrCpy $2 0
  ${IfNot} ${Silent}
    StrCpy $2 $mui.InstFilesPage.ProgressBar
  ${EndIf}
  StrCpy $0 1
  ExecWait '"${PYTHON}\pythonw.exe" "${PYTHON}\finish_install.py" $Lang $2 "$Addin"' $0

  CreateDirectory "${MENU}"
  SetOutPath $DOCUMENTS  ; where the entries start
  !insertmacro EachEntry AddEntry
  ${If} $0 != 0
    StrCpy $1 $(NoPython)
    ${If} ${FileExists} "${PYTHON}\failure.txt"
      FileOpen $0 "${PYTHON}\failure.txt" r
      FileReadUTF16LE $0 $1
      FileClose $0
    ${EndIf}
    Call Fail
  ${EndIf}
  SetDetailsPrint both
SectionEnd

Function un.onInit
  StrCpy $Earlier $INSTDIR
  ReadRegStr $Lang HKCU "${KEY}" Lang
  Call un.UseLang
FunctionEnd

Section Uninstall
  Call un.AwaitClosing
  SetOutPath $TEMP
  Delete "$APPDATA\Microsoft\Excel\XLSTART\${PRODUCT}.xlam"
  !insertmacro RemoveProgram $INSTDIR
  RMDir /r "$LOCALAPPDATA\${PRODUCT}\Cache"
  Delete "$LOCALAPPDATA\${PRODUCT}\towns.zip"
  RMDir "$LOCALAPPDATA\${PRODUCT}"
  FindFirst $0 $1 "$TEMP\eqres-xl-ribbon-*"  ; the buttons' scratch folders
  ${DoWhile} $1 != ""
    RMDir /r "$TEMP\$1"
    FindNext $0 $1
  ${Loop}
  FindClose $0
  DeleteRegKey HKCU "${KEY}"
SectionEnd
