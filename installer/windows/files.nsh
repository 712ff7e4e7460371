; Removes the files that an installation listed as its own, and no others. No folder is ever removed with its content.

!define LIST "tankroute-files.txt"
!define UNINSTALLER "Uninstall TankRoute.exe"
!define IN_USE 3 ; exit statuses; 1 and 2 are NSIS's own
!define UNSUITABLE 4

Var Folder

!macro Refuse status text
  MessageBox MB_OK|MB_ICONSTOP "${text}" /SD IDOK
  SetErrorLevel ${status}
  Quit
!macroend

; Goes on only if the user wants to try again.
!macro RetryOrQuit text
  ${If} ${Cmd} `MessageBox MB_RETRYCANCEL|MB_ICONEXCLAMATION "${text}" /SD IDCANCEL IDCANCEL`
    SetErrorLevel ${IN_USE}
    Quit
  ${EndIf}
!macroend

; In a loop over the list that is open as $1: puts the next name in $2, or ends the loop.
!macro NextName
  FileReadUTF16LE $1 $2
  StrCpy $2 $2 -2
  ${IfThen} $2 == "" ${|} ${Break} ${|}
!macroend

!macro FileFunctions un
  ; Windows lets nobody write to a program that is running. It is never ended for the user, who may be planning.
  Function ${un}WaitUntilClosed
    ${IfNotThen} ${FileExists} "$Folder\${LIST}" ${|} Return ${|}
    FileOpen $1 "$Folder\${LIST}" r
    ${Do}
      !insertmacro NextName
      StrCpy $3 $2 "" -4
      ${IfThen} $3 != ".exe" ${|} ${Continue} ${|}
      ${DoWhile} ${FileExists} "$Folder\$2"
        SetFileAttributes "$Folder\$2" NORMAL
        ClearErrors
        FileOpen $3 "$Folder\$2" a
        ${IfNot} ${Errors}
          FileClose $3
          ${Break}
        ${EndIf}
        !insertmacro RetryOrQuit $(StillOpen)
      ${Loop}
    ${Loop}
    FileClose $1
  FunctionEnd

  Function ${un}RemoveFiles
    ${IfNotThen} ${FileExists} "$Folder\${LIST}" ${|} Return ${|}
    FileOpen $1 "$Folder\${LIST}" r
    ${Do}
      !insertmacro NextName
      StrCpy $3 $2 "" -1
      ${If} $3 == "\"
        RMDir "$Folder\$2"
        ${Continue}
      ${EndIf}
      Delete "$Folder\$2"
      ${DoWhile} ${FileExists} "$Folder\$2"
        !insertmacro RetryOrQuit $(FileInUse)
        Delete "$Folder\$2"
      ${Loop}
    ${Loop}
    FileClose $1
    Delete "$Folder\${UNINSTALLER}"
    Delete "$Folder\${LIST}"
  FunctionEnd
!macroend

; Puts in $2 a file in $INSTDIR that has the name of one of ours, or "".
Function FindClash
  FileOpen $1 "$PLUGINSDIR\files.txt" r
  ${Do}
    !insertmacro NextName
    StrCpy $3 $2 "" -1
    ${If} $3 != "\"
    ${AndIf} ${FileExists} "$INSTDIR\$2"
      ${Break}
    ${EndIf}
  ${Loop}
  FileClose $1
FunctionEnd
