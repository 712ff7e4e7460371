"""The Windows installer, under Wine, for a user with a space and Polish letters in her name."""

import os
import subprocess
import time
from functools import partial
from pathlib import Path

from installer.checking import uses
from installer.checking.desktop import PATIENCE, Screen, expect, wait_for
from installer.checking.user import User
from installer.tools import VERSION, files_in, require

_NAME = "Łucja Żółć"
_KEY = r"HKCU\Software\Microsoft\Windows\CurrentVersion\Uninstall\TankRoute"
_UNINSTALLER, _LIST = "Uninstall TankRoute.exe", "tankroute-files.txt"
_IN_USE, _UNSUITABLE = 3, 4


def check_windows(setup: Path, scratch: Path, screen: Screen) -> None:
    require({"wine": "wine", "/usr/lib/wine/wine64": "wine64"})
    environment = {
        "PATH": os.environ["PATH"],
        "HOME": str(scratch),
        "USER": _NAME,
        "LANG": "C.UTF-8",
        "DISPLAY": screen.display,
        "WINEPREFIX": str(scratch / "wine"),
        "WINEDEBUG": "-all",
        "WINEDLLOVERRIDES": "mscoree,mshtml,winemenubuilder.exe,winedbg.exe=",  # no dialogs of Wine's own
    }
    (scratch / "wine").mkdir()

    def quietly(*words: str) -> None:
        subprocess.run(words, env=environment, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL, timeout=300)

    quietly("wineserver", "--persistent")  # Wine's own services would otherwise keep a command's pipes open
    try:
        quietly("wine", "winecfg", "-v", "win10")
        drive = scratch / "wine/drive_c"
        user = User(drive / "users" / _NAME / "Dokumenty różne", environment, ("wine",))
        user.settle(_spelt(user.folder))
        _check(setup, drive, user, screen)
    finally:
        quietly("wineserver", "--kill")  # only this prefix's
        quietly("wineserver", "--wait")


def _check(setup: Path, drive: Path, user: User, screen: Screen) -> None:
    local = user.folder.parent / "AppData/Local"
    folder, data, other = local / "Programs/TankRoute", local / "TankRoute", drive / "Moje programy ąę"
    shortcut = user.folder.parent / "AppData/Roaming/Microsoft/Windows/Start Menu/Programs/TankRoute.lnk"

    _first_pages(setup, user, screen)
    user.does("it installs silently", setup, "/S")
    expect(b"TankRoute.exe" in shortcut.read_bytes(), "it is in the Start menu")
    user.does("and among the installed programs", "reg", "query", _KEY, saying=VERSION)
    installed = uses.state_of(folder)

    def while_open() -> None:
        user.does("an upgrade is refused while it is open", setup, "/S", status=_IN_USE)
        in_place = f"_?={_spelt(folder)}".split()
        user.does("and so is uninstalling", folder / _UNINSTALLER, "/S", *in_place, status=_IN_USE)

    uses.first_start(
        user.with_locale("pl_PL"), folder / "TankRoute.exe", data / "Cache", screen, "Podr.*cznik", while_open
    )
    engine = uses.engine_in(data / "Cache")
    uses.commands(user, folder / "bin/tankroute.exe", folder / "runtime/python.exe", screen.pictures)
    expect(uses.state_of(folder) == installed, "nothing in its folder has changed")
    kept = uses.state_of(data)

    old, hers = _write(folder / "runtime/older/module.py"), _write(folder / "runtime/Moje notatki.txt")
    with (folder / _LIST).open("ab") as listing:
        listing.write("runtime\\older\\module.py\r\nruntime\\older\\\r\n".encode("utf-16-le"))
    user.does("it upgrades in place", setup, "/S")
    expect(not old.parent.exists() and set(files_in(folder)) == {*installed, hers}, "only the older files are gone")

    elsewhere = "/S", *f"/D={_spelt(other)}".split()  # NSIS takes no quotes here
    clash, letter = _write(other / "bin/tankroute.exe"), _write(other / "licences/Umowa.txt")
    user.does("it will not replace another's file", setup, *elsewhere, status=_UNSUITABLE)
    clash.unlink()
    user.does("it moves to a folder that has other files", setup, *elsewhere)
    expect(files_in(folder) == [hers], "it has left the first folder")
    expect(uses.state_of(data) == kept, "the user's data is untouched")
    uses.plans_without_compiling(user, other / "bin/tankroute.exe", data / "Cache", engine)

    kept = uses.state_of(data)
    user.does("it uninstalls silently", other / _UNINSTALLER, "/S")
    expect(wait_for(lambda: not shortcut.exists()), "it is out of the menu")
    expect(set(other.rglob("*")) == {letter, letter.parent}, "only the user's files are left", str(files_in(other)))
    expect(uses.state_of(data) == kept and data / "demo.db" in kept, "the user's data is kept")
    user.does("it is no longer among the installed programs", "reg", "query", _KEY, status=1)


def _first_pages(setup: Path, user: User, screen: Screen) -> None:
    for locale, title in ("pl_PL", "Instalator"), ("de_AT", "Installation"), ("cs_CZ", "Setup"):
        with user.with_locale(locale).running(setup) as installer:
            is_shown = wait_for(partial(screen.window, "TankRoute"))
            time.sleep(2)  # for it to be drawn
            picture = screen.photograph(f"setup-{locale}")
            expect(is_shown and screen.window(title), f"on a {locale} Windows its title has {title}", f"See {picture}.")
            screen.press(title, "Escape")
            installer.communicate(timeout=PATIENCE)


def _spelt(path: Path) -> str:
    return "\\".join(("C:", *path.parts[path.parts.index("drive_c") + 1 :]))


def _write(file: Path) -> Path:
    file.parent.mkdir(parents=True, exist_ok=True)
    file.write_text("Not the installer's.")
    return file
