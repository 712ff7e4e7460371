"""Windows' embeddable Python, and the DLLs that a fresh Windows lacks."""

import re
import shutil
import zipfile
from pathlib import Path

from installer.binaries import binaries_in, needs

# Python does without _wmi, which crashes Wine 8.
_UNUSED = ("_wmi.pyd", "_msi.pyd", "winsound.pyd", "python.cat")
_OF_WINDOWS = re.compile(
    r"(api-ms-win-.*|advapi32|authz|bcrypt|comdlg32|crypt32|d3d9|d3d11|d3d12|dbghelp|dwmapi|dwrite|dxgi|gdi32"
    r"|imagehlp|imm32|iphlpapi|kernel32|mpr|msvcrt|netapi32|ntdll|ole32|oleaut32|propsys|psapi|rpcrt4|secur32"
    r"|setupapi|shell32|shlwapi|uiautomationcore|user32|userenv|uxtheme|version|winmm|ws2_32|wtsapi32)\.dll"
    r"|winspool\.drv"
)


def unpack_python(archive: Path, runtime: Path) -> str:
    """Returns its name, as python312."""
    runtime.mkdir(parents=True)
    with zipfile.ZipFile(archive) as files:
        for member in files.infolist():
            if not member.is_dir() and (name := Path(member.filename).name) not in _UNUSED:
                (runtime / name).write_bytes(files.read(member))
    paths = next(runtime.glob("python3*._pth"), None)
    if not paths:
        raise SystemExit(f"{archive} is not Python's Windows embeddable package.")
    # With this file, Python and our child processes look for modules nowhere else.
    paths.write_text(f"{paths.stem}.zip\n.\npackages\n")
    return paths.stem


def add_cpp_runtime(runtime: Path, site: Path) -> None:
    """Numba and Valhalla count on its being installed, which takes an administrator. Qt's wheel has a copy."""
    c_runtime = "vcruntime140.dll", "vcruntime140_1.dll"
    for name in *c_runtime, "msvcp140.dll":
        shutil.copyfile(site / "shiboken6" / name, runtime / name)
    for name in c_runtime:
        shutil.copyfile(runtime / name, site / "valhalla/bin" / name)


def check_needs(runtime: Path, site: Path) -> None:
    """Wine has its own C++ runtime, so a run under it would not show one to be missing."""
    for binary in binaries_in(runtime):
        folders = [binary.parent]
        if binary.is_relative_to(site):
            package = binary.relative_to(site).parts[0]
            folders += site.glob(f"*{package}.libs")
            folders += [site / "PySide6", site / "shiboken6"] if package == "PySide6" else []
            folders += [] if binary.is_relative_to(site / "valhalla/bin") else [runtime]
        found = {file.name.lower() for folder in folders for file in folder.glob("*.dll")}
        if lacking := [name for name in needs(binary) if name not in found and not _OF_WINDOWS.fullmatch(name)]:
            raise SystemExit(f"{binary} needs {', '.join(lacking)}, which is neither shipped nor part of Windows.")
