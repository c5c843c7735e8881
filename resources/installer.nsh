# Left to itself, electron-builder's installer kills a running Tiptoe, and with it the process that keeps a bench safe.
# This one waits for the user to close it. The uninstaller does the same.
!include LogicLib.nsh

# PROCESSENTRY32W: its size, and the offset of szExeFile.
!if "${NSIS_PTR_SIZE}" == 8
  !define PROCESS_ENTRY_SIZE 568
  !define PROCESS_NAME_AT 44
!else
  !define PROCESS_ENTRY_SIZE 556
  !define PROCESS_NAME_AT 36
!endif
!define PROCESS_SNAPSHOT 2
!define PROCESS_LIST_ENDED 18

# Sets $0 to the reason not to go on, which is empty only if the whole list of processes was read and holds no Tiptoe.
# Any user's counts, from any folder. Windows is asked directly, since a policy may forbid PowerShell and tasklist.
!macro findObstacle
  StrCpy $0 "Windows would not tell whether ${PRODUCT_NAME} is running, so nothing has been changed."
  System::Call 'kernel32::CreateToolhelp32Snapshot(i ${PROCESS_SNAPSHOT}, i 0) p .r1'
  System::Call '*(i ${PROCESS_ENTRY_SIZE}, &v${PROCESS_ENTRY_SIZE}) p .r2'
  System::Call 'kernel32::Process32FirstW(p r1, p r2) i .r3'
  ${DoWhile} $3 = 1
    System::Call '*$2(&v${PROCESS_NAME_AT}, &w260 .r3)'
    ${If} $3 == "${APP_EXECUTABLE_FILENAME}"
      StrCpy $0 "${PRODUCT_NAME} is running, and may be driving a bench.$\n$\nStop any run, close ${PRODUCT_NAME}, and then choose Retry. It may also be open for another user of this computer."
      ${Break}
    ${EndIf}
    System::Call 'kernel32::Process32NextW(p r1, p r2) i .r3 ?e'
    Pop $4
    ${If} $3 == 0
    ${AndIf} $4 = ${PROCESS_LIST_ENDED}
      StrCpy $0 ""
    ${EndIf}
  ${Loop}
  System::Free $2
  System::Call 'kernel32::CloseHandle(p r1)'
!macroend

!macro customCheckAppRunning
  System::Store S
  ${Do}
    !insertmacro findObstacle
    ${If} $0 == ""
      ${Break}
    ${EndIf}
    ${IfNot} ${Cmd} `MessageBox MB_RETRYCANCEL|MB_ICONEXCLAMATION "$0" /SD IDCANCEL IDRETRY`
      SetErrorLevel 2
      Quit
    ${EndIf}
  ${Loop}
  System::Store L
!macroend

# The template skips its check in the elevated process that installs for all users. This section comes before its own.
!macro customHeader
  !ifndef BUILD_UNINSTALLER
    Section "-wait until closed"
      !insertmacro customCheckAppRunning
    SectionEnd
  !endif
!macroend
