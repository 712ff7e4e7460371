"""The bundle, in a read-only folder, for an ordinary user who has no Python on the path."""

import os
import shutil
from pathlib import Path

from installer.checking import uses
from installer.checking.desktop import Screen, expect
from installer.checking.user import NOBODY, User
from installer.tools import files_in, require, run


def check_linux(bundle: Path, scratch: Path, screen: Screen) -> None:
    require({"desktop-file-validate": "desktop-file-utils"})
    home, programs, path = scratch / "Łucja Żółć", scratch / "Moje programy ąę", scratch / "bin"
    for made in home, programs, path:
        made.mkdir()
    for name in "dirname", "readlink":
        (path / name).symlink_to(shutil.which(name) or name)
    environment = {"HOME": str(home), "PATH": str(path), "DISPLAY": screen.display, "LANG": "C.UTF-8"}
    user = User(home / "Dokumenty różne", environment, number=NOBODY)
    user.settle(str(user.folder))
    if user.number:
        scratch.chmod(0o755)
        os.chown(home, user.number, user.number)
    run("tar", "--extract", "--file", bundle, "-C", programs)
    (folder,) = programs.iterdir()
    run("chmod", "-R", "a-w", folder)
    cache, link = home / ".cache/TankRoute", home / ".local/bin/tankroute"

    user.does("it adds itself to the menu", folder / "add-to-menu")
    (entry,) = home.glob(".local/share/applications/*.desktop")
    expect(not run("desktop-file-validate", entry), "the desktop entry is valid")
    uses.first_start(user.with_locale("de_DE"), link, cache, screen, "Handbuch")
    engine = uses.engine_in(cache)
    uses.commands(user, link, folder / "runtime/tankroute", screen.pictures)

    moved = folder.rename(programs / "Inna nazwa")
    for source in moved.glob("runtime/packages/solver/**/*.py"):
        os.utime(source)
    user.does("once moved, it adds itself again", moved / "add-to-menu")
    uses.plans_without_compiling(user, link, cache, engine)
    user.does("it takes itself off the menu", moved / "remove-from-menu")
    left = {file.relative_to(home / ".local").parts[:2] for file in files_in(home / ".local")}
    expect(left == {("share", "TankRoute")} and not link.is_symlink(), "only the user's data is left", str(left))
