"""Adds the bundle to the user's menu and path, or takes it off. It is shipped as tankroute_menu.py."""

import os
import re
import shutil
import sys
from pathlib import Path

# Started through sh, because some desktops look for the program before they undo the escapes in its name.
_ENTRY = """[Desktop Entry]
Type=Application
Name=TankRoute
GenericName=Delivery planner
GenericName[de]=Tourenplanung
GenericName[pl]=Planowanie dostaw
Comment=Plan fuel tanker deliveries
Comment[de]=Tankwagentouren planen
Comment[pl]=Planowanie dostaw paliw cysternami
Exec=/bin/sh {launcher} %f
Icon=tankroute
Terminal=false
Categories=Office;
Keywords=fuel;tanker;route;dispatch;
Keywords[de]=Kraftstoff;Tankwagen;Tour;Disposition;
Keywords[pl]=paliwo;cysterna;trasa;dyspozytor;
StartupWMClass=TankRoute
"""


class Menu:
    def __init__(self, bundle: Path) -> None:
        data = Path(os.environ.get("XDG_DATA_HOME") or Path.home() / ".local/share")
        self.bundle, self.launcher = bundle, bundle / "tankroute"
        self.entry = data / "applications/tankroute.desktop"
        self.icon = data / "icons/hicolor/scalable/apps/tankroute.svg"
        self.link = Path.home() / ".local/bin/tankroute"

    def add(self) -> str:
        """In place of an earlier version's."""
        for path in self.entry, self.icon, self.link:
            path.parent.mkdir(parents=True, exist_ok=True)
        shutil.copyfile(self.bundle / "tankroute.svg", self.icon)
        os.utime(self.icon.parents[2])  # desktops look for new icons when the theme's folder changes
        self.entry.write_text(_ENTRY.format(launcher=quoted(self.launcher)), encoding="utf-8")
        if os.path.lexists(self.link) and not self._is_link_to_a_bundle():
            return f"TankRoute is in your menu. {self.link} is another program's, and was left as it is."
        self.link.unlink(missing_ok=True)
        self.link.symlink_to(self.launcher)
        return f"TankRoute is in your menu, and its command is {self.link}. Keep {self.bundle} where it is."

    def remove(self) -> str:
        if self.entry.exists() and quoted(self.launcher) not in self.entry.read_text(encoding="utf-8"):
            return "The menu starts another copy of TankRoute, and was left as it is."
        self.entry.unlink(missing_ok=True)
        self.icon.unlink(missing_ok=True)
        if self.link.is_symlink() and self.link.readlink() == self.launcher:
            self.link.unlink()
        return f"TankRoute is off your menu, and your data is kept. You can now delete {self.bundle}."

    def _is_link_to_a_bundle(self) -> bool:
        """Or to one that has been deleted."""
        return self.link.is_symlink() and (not self.link.exists() or (self.link.resolve().parent / "runtime").is_dir())


def quoted(path: Path) -> str:
    """For an Exec line, whose backslashes are undone twice."""
    return '"' + re.sub(r'["`$\\]', r"\\\g<0>", str(path)).replace("\\", "\\\\").replace("%", "%%") + '"'


if __name__ == "__main__":
    menu = Menu(Path(sys.executable).resolve().parent.parent)
    try:
        print(menu.add() if sys.argv[1] == "add" else menu.remove())
    except OSError as error:
        sys.exit(f"The menu could not be changed: {error}")
