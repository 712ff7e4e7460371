; The installer's own words. It speaks Windows' language, or else the first here. NSIS translates the rest.

!macro Words name english polish german
  LangString ${name} ${LANG_ENGLISH} "${english}"
  LangString ${name} ${LANG_POLISH} "${polish}"
  LangString ${name} ${LANG_GERMAN} "${german}"
!macroend

!insertmacro MUI_LANGUAGE English
!insertmacro MUI_LANGUAGE Polish
!insertmacro MUI_LANGUAGE German

!insertmacro Words Purpose \
  "Plan fuel tanker deliveries" \
  "Planowanie dostaw paliw cysternami" \
  "Tankwagentouren planen"
!insertmacro Words FolderPage \
  "TankRoute will be installed for you alone, in this folder. An earlier version is replaced, and your data is kept." \
  "TankRoute zostanie zainstalowany w tym folderze, tylko dla Ciebie. Zastąpi wcześniejszą wersję, a Twoje dane \
    zostaną zachowane." \
  "TankRoute wird nur für Sie in diesem Ordner installiert. Eine frühere Version wird ersetzt, und Ihre Daten \
    bleiben erhalten."
!insertmacro Words FinishPage \
  "TankRoute is in your Start menu.$\r$\n$\r$\nThe first time that it opens, it prepares its planning engine for \
    this computer. That takes up to a minute, and you can work meanwhile." \
  "TankRoute jest w menu Start.$\r$\n$\r$\nPrzy pierwszym uruchomieniu przygotuje silnik planowania dla tego \
    komputera. Potrwa to do minuty, a w tym czasie można pracować." \
  "TankRoute steht in Ihrem Startmenü.$\r$\n$\r$\nBeim ersten Start bereitet es seinen Rechenkern für diesen \
    Computer vor. Das dauert bis zu einer Minute, und Sie können währenddessen arbeiten."
!insertmacro Words RemovalPage \
  "TankRoute will be removed. Your data stays in $LOCALAPPDATA\TankRoute." \
  "TankRoute zostanie usunięty. Twoje dane pozostaną w folderze $LOCALAPPDATA\TankRoute." \
  "TankRoute wird entfernt. Ihre Daten bleiben in $LOCALAPPDATA\TankRoute."
!insertmacro Words OldWindows \
  "TankRoute needs Windows 10 or later." \
  "TankRoute wymaga systemu Windows 10 lub nowszego." \
  "TankRoute benötigt Windows 10 oder neuer."
!insertmacro Words AlreadyInstalling \
  "TankRoute is being installed already." \
  "Instalacja programu TankRoute już trwa." \
  "TankRoute wird bereits installiert."
!insertmacro Words LongFolder \
  "This folder's name is too long for Windows. Choose another folder." \
  "Nazwa tego folderu jest za długa dla systemu Windows. Wybierz inny folder." \
  "Der Name dieses Ordners ist für Windows zu lang. Wählen Sie einen anderen Ordner."
!insertmacro Words ForeignFile \
  "$INSTDIR\$2 is not TankRoute's, and would be replaced. Choose another folder." \
  "Plik $INSTDIR\$2 nie należy do programu TankRoute, a zostałby zastąpiony. Wybierz inny folder." \
  "$INSTDIR\$2 gehört nicht zu TankRoute und würde ersetzt. Wählen Sie einen anderen Ordner."
!insertmacro Words ReadOnlyFolder \
  "You may not write to $INSTDIR. Choose another folder." \
  "Nie masz prawa zapisu w folderze $INSTDIR. Wybierz inny folder." \
  "Sie dürfen nicht in $INSTDIR schreiben. Wählen Sie einen anderen Ordner."
!insertmacro Words StillOpen \
  "TankRoute is open. Close it, and then press Retry." \
  "TankRoute jest otwarty. Zamknij go, a potem naciśnij Ponów próbę." \
  "TankRoute ist geöffnet. Schließen Sie es, und klicken Sie dann auf „Wiederholen“."
!insertmacro Words FileInUse \
  "$Folder\$2 is in use. Close the program that has it open, and then press Retry." \
  "Plik $Folder\$2 jest w użyciu. Zamknij program, który go otworzył, a potem naciśnij Ponów próbę." \
  "$Folder\$2 wird verwendet. Schließen Sie das Programm, das die Datei geöffnet hat, und klicken Sie dann auf \
    „Wiederholen“."
