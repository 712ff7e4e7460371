"""The icon, and the two small executables that start the program."""

import re
import struct
from pathlib import Path

from installer.bootstrap import ROOT
from installer.tools import VERSION, run

COMPILER, RESOURCE_COMPILER = "x86_64-w64-mingw32-gcc", "x86_64-w64-mingw32-windres"
NUMBERS = [*re.findall(r"\d+", VERSION)[:3], "0", "0", "0"][:4]  # Windows' form of a version
_HERE = Path(__file__).parent
_SIDES = (16, 20, 24, 32, 40, 48, 64, 256)
_RESOURCES = f"""
1 ICON "icon.ico"
1 24 "launcher.manifest"
1 VERSIONINFO FILEVERSION {",".join(NUMBERS)} PRODUCTVERSION {",".join(NUMBERS)} FILEOS 4 FILETYPE 1 {{
  BLOCK "StringFileInfo" {{
    BLOCK "040904B0" {{
      VALUE "FileDescription", "TankRoute"
      VALUE "ProductName", "TankRoute"
      VALUE "FileVersion", "{VERSION}"
      VALUE "ProductVersion", "{VERSION}"
    }}
  }}
  BLOCK "VarFileInfo" {{ VALUE "Translation", 0x409, 1200 }}
}}
"""


def build_launchers(work: Path, folder: Path, python_dll: str) -> None:
    """Leaves icon.ico in `work`."""
    pictures = {}
    for side in _SIDES:
        run("rsvg-convert", f"--width={side}", "--output", work / "icon.png", ROOT / "resources/icon.svg")
        pictures[side] = (work / "icon.png").read_bytes()
    (work / "icon.ico").write_bytes(icon_file(pictures))
    (work / "launcher.rc").write_text(_RESOURCES)
    (work / "launcher.manifest").write_bytes((_HERE / "launcher.manifest").read_bytes())
    run(RESOURCE_COMPILER, "launcher.rc", "resources.o", cwd=work)
    (folder / "bin").mkdir()
    options = "-Os", "-s", "-Wall", "-Werror", "-municode", "-Wl,--stack,8388608", f'-DPYTHON_DLL=L"{python_dll}"'
    for name, kind in ("TankRoute.exe", "-mwindows"), ("bin/tankroute.exe", "-DCONSOLE"):
        run(COMPILER, *options, kind, _HERE / "launcher.c", work / "resources.o", "-o", folder / name)


def icon_file(pictures: dict[int, bytes]) -> bytes:
    """An .ico of square PNG pictures, each given under its side."""
    head, offset = struct.pack("<3H", 0, 1, len(pictures)), 6 + 16 * len(pictures)
    for side, picture in pictures.items():
        head += struct.pack("<4B2H2I", side % 256, side % 256, 0, 0, 1, 32, len(picture), offset)
        offset += len(picture)
    return head + b"".join(pictures.values())
