; The per-user installer. package.py gives the values in capitals that are not defined here.

Target amd64-unicode
ManifestDPIAware true
RequestExecutionLevel user
SetCompressor /SOLID lzma
SetCompressorDictSize 32
AllowSkipFiles off

!define KEY "Software\Microsoft\Windows\CurrentVersion\Uninstall\TankRoute"
!define SHORTCUT "$SMPROGRAMS\TankRoute.lnk"

Name "TankRoute"
OutFile "${SETUP}"
BrandingText "TankRoute ${VERSION}"
InstallDir "$LOCALAPPDATA\Programs\TankRoute"
InstallDirRegKey HKCU "${KEY}" "InstallLocation"
VIProductVersion "${NUMBERS}"
VIAddVersionKey "ProductName" "TankRoute"
VIAddVersionKey "FileDescription" "TankRoute Setup"
VIAddVersionKey "FileVersion" "${VERSION}"
VIAddVersionKey "LegalCopyright" "See the licences folder"

!include LogicLib.nsh
!include MUI2.nsh
!include WinVer.nsh
!include files.nsh
!insertmacro FileFunctions ""
!insertmacro FileFunctions "un."

!define MUI_ICON "${WORK}/icon.ico"
!define MUI_UNICON "${WORK}/icon.ico"
!define MUI_DIRECTORYPAGE_TEXT_TOP $(FolderPage)
!define MUI_PAGE_CUSTOMFUNCTION_LEAVE LeaveFolderPage
!insertmacro MUI_PAGE_DIRECTORY
!insertmacro MUI_PAGE_INSTFILES
!define MUI_FINISHPAGE_TEXT $(FinishPage)
!define MUI_FINISHPAGE_TEXT_LARGE
!define MUI_FINISHPAGE_RUN "$INSTDIR\TankRoute.exe"
!insertmacro MUI_PAGE_FINISH
!define MUI_UNCONFIRMPAGE_TEXT_TOP $(RemovalPage)
!insertmacro MUI_UNPAGE_CONFIRM
!insertmacro MUI_UNPAGE_INSTFILES
!include words.nsh

Function .onInit
  ${IfNot} ${AtLeastWin10}
    !insertmacro Refuse ${UNSUITABLE} $(OldWindows)
  ${EndIf}
  System::Call 'kernel32::CreateMutexW(p 0, i 0, w "TankRoute Setup") p ?e'
  Pop $0
  ${If} $0 = 183 ; ERROR_ALREADY_EXISTS
    !insertmacro Refuse ${IN_USE} $(AlreadyInstalling)
  ${EndIf}
  InitPluginsDir
  File "/oname=$PLUGINSDIR\files.txt" "${WORK}/files.txt"
FunctionEnd

; Puts in $0 what is wrong with $INSTDIR, or "".
Function JudgeFolder
  StrLen $0 $INSTDIR
  ${If} $0 > ${LONGEST_FOLDER}
    StrCpy $0 $(LongFolder)
    Return
  ${EndIf}
  ${IfNot} ${FileExists} "$INSTDIR\${LIST}"
    Call FindClash
    ${If} $2 != ""
      StrCpy $0 $(ForeignFile)
      Return
    ${EndIf}
  ${EndIf}
  ClearErrors
  CreateDirectory $INSTDIR
  GetTempFileName $0 $INSTDIR
  ${If} ${Errors}
    StrCpy $0 $(ReadOnlyFolder)
    Return
  ${EndIf}
  Delete $0
  StrCpy $0 ""
FunctionEnd

Function LeaveFolderPage
  Call JudgeFolder
  ${If} $0 != ""
    MessageBox MB_OK|MB_ICONEXCLAMATION $0
    Abort
  ${EndIf}
FunctionEnd

Section
  Call JudgeFolder ; a silent installation has shown no page
  ${If} $0 != ""
    !insertmacro Refuse ${UNSUITABLE} "$0"
  ${EndIf}
  Var /GLOBAL Earlier
  ReadRegStr $Earlier HKCU "${KEY}" "InstallLocation"
  StrCpy $Folder $INSTDIR
  Call WaitUntilClosed
  ${If} $Earlier != ""
  ${AndIf} $Earlier != $INSTDIR
    StrCpy $Folder $Earlier
    Call WaitUntilClosed
    Call RemoveFiles
    RMDir $Earlier
  ${EndIf}
  StrCpy $Folder $INSTDIR
  Call RemoveFiles

  ; These come first, so that an installation that is broken off can still be removed or repeated.
  SetOutPath $INSTDIR
  File "/oname=${LIST}" "${WORK}/files.txt"
  WriteUninstaller "$INSTDIR\${UNINSTALLER}"
  WriteRegStr HKCU "${KEY}" "DisplayName" "TankRoute"
  WriteRegStr HKCU "${KEY}" "DisplayVersion" "${VERSION}"
  WriteRegStr HKCU "${KEY}" "DisplayIcon" "$INSTDIR\TankRoute.exe"
  WriteRegStr HKCU "${KEY}" "Publisher" "TankRoute"
  WriteRegStr HKCU "${KEY}" "InstallLocation" $INSTDIR
  WriteRegStr HKCU "${KEY}" "UninstallString" '"$INSTDIR\${UNINSTALLER}"'
  WriteRegStr HKCU "${KEY}" "QuietUninstallString" '"$INSTDIR\${UNINSTALLER}" /S'
  WriteRegDWORD HKCU "${KEY}" "EstimatedSize" ${KILOBYTES}
  WriteRegDWORD HKCU "${KEY}" "NoModify" 1
  WriteRegDWORD HKCU "${KEY}" "NoRepair" 1

  ; The launchers come last, so that half a program cannot be started.
  SetOutPath "$INSTDIR\runtime"
  File /r "${SOURCE}/runtime/*"
  SetOutPath "$INSTDIR\licences"
  File /r "${SOURCE}/licences/*"
  SetOutPath "$INSTDIR\bin"
  File "${SOURCE}/bin/tankroute.exe"
  SetOutPath $INSTDIR
  File "${SOURCE}/TankRoute.exe"

  SetOutPath $DOCUMENTS ; the program's working folder, where its file dialogs start
  CreateShortcut "${SHORTCUT}" "$INSTDIR\TankRoute.exe" "" "" "" "" "" $(Purpose)
SectionEnd

Section Uninstall
  StrCpy $Folder $INSTDIR
  Call un.WaitUntilClosed
  Call un.RemoveFiles
  RMDir $INSTDIR
  ReadRegStr $0 HKCU "${KEY}" "InstallLocation"
  ${If} $0 == $INSTDIR ; or else this was a copy, and the entries are the original's
    Delete "${SHORTCUT}"
    DeleteRegKey HKCU "${KEY}"
  ${EndIf}
SectionEnd
