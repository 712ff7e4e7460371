import io
import json
import struct

import pytest
from PIL import Image

from installer import licences
from installer.binaries import needs, unreachable
from installer.payload import windows_requirements
from installer.trimming import qt_modules, trim
from installer.windows import conda_forge
from installer.windows.launchers import icon_file
from installer.windows.package import listing
from installer.windows.runtime import check_needs


def write(path, content=b""):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(content)
    return path


def dll(path, *imports):
    """With one section, at address 0x1000 and byte 0x200: the import table, and then the names."""
    image = bytearray(0x600)
    struct.pack_into("<I", image, 0x3C, 0x40)
    struct.pack_into("<4s2xH12xH", image, 0x40, b"PE\0\0", 1, 240)
    struct.pack_into("<I", image, 0x40 + 144, 0x1000)
    struct.pack_into("<12x3I", image, 0x40 + 24 + 240, 0x1000, 0x400, 0x200)
    for number, name in enumerate(imports):
        struct.pack_into("<12xI", image, 0x200 + 20 * number, 0x1100 + 64 * number)
        struct.pack_into("64s", image, 0x300 + 64 * number, name.encode())
    return write(path, image)


def distribution(site, name, *headers, files=()):
    info = site / f"{name}-1.dist-info"
    write(info / "METADATA", "\n".join((f"Name: {name}", "Version: 1", *headers)).encode())
    write(info / "RECORD", "".join(f"{file},,\n" for file in files).encode())
    for file in files:
        write(site / file, file.encode())


def test_a_library_is_kept_if_something_loads_it_at_any_remove(tmp_path):
    module = dll(tmp_path / "QtGui.pyd", "KERNEL32.dll", "Qt6Gui.dll")
    gui, core = dll(tmp_path / "Qt6Gui.dll", "Qt6Core.dll"), dll(tmp_path / "Qt6Core.dll")
    quick, qml = dll(tmp_path / "Qt6Quick.dll", "Qt6Qml.dll", "Qt6Gui.dll"), dll(tmp_path / "Qt6Qml.dll")
    assert needs(module) == ["kernel32.dll", "qt6gui.dll"]
    assert unreachable([gui, core, quick, qml], [module, gui, core, quick, qml]) == {quick, qml}


def test_valhallas_program_must_have_the_c_runtime_beside_it(tmp_path):
    site = tmp_path / "packages"
    dll(tmp_path / "vcruntime140.dll")
    dll(site / "numba/_dispatcher.pyd", "VCRUNTIME140.dll", "KERNEL32.dll")
    dll(site / "valhalla/bin/valhalla_build_tiles.exe", "VCRUNTIME140.dll")
    with pytest.raises(SystemExit, match=r"valhalla_build_tiles.exe needs vcruntime140.dll,"):
        check_needs(tmp_path, site)
    dll(site / "valhalla/bin/vcruntime140.dll")
    check_needs(tmp_path, site)


def test_a_qt_module_is_shipped_once_we_import_it(tmp_path):
    text = b"from PySide6.QtXml import QDomNode\nfrom PySide6 import (\n  QtSql,\n)\n# QtNetwork is not used\n"
    assert qt_modules([write(tmp_path / "new.py", text)]) - qt_modules([]) == {"QtXml", "QtSql"}


@pytest.mark.parametrize("folder", ["PySide6/Qt/translations", "PySide6/translations"])
def test_qts_own_words_are_shipped_for_our_languages(tmp_path, folder):
    distribution(tmp_path, "tankroute", files=["resources/locale/pl/LC_MESSAGES/tankroute.po"])
    for name in "qtbase_pl.qm", "qtbase_fr.qm", "designer_pl.qm":
        write(tmp_path / folder / name)
    trim(tmp_path)
    assert sorted(file.name for file in tmp_path.rglob("*.[pq][om]")) == ["qtbase_pl.qm", "tankroute.po"]


def test_what_only_windows_requires_is_found(tmp_path):
    requirements = 'colorama; platform_system == "Windows"', "a; os_name != 'nt'", "b; os_name == 'nt' and extra == 'x'"
    distribution(tmp_path, "tqdm", *(f"Requires-Dist: {line}" for line in requirements))
    assert windows_requirements(tmp_path) == ["colorama"]


def test_launchers_are_removed_first_and_folders_after_their_content(tmp_path):
    for name in "TankRoute.exe", "runtime/a/b.py", "runtime/a.py":
        write(tmp_path / name)
    assert listing(tmp_path) == ["TankRoute.exe", r"runtime\a.py", r"runtime\a\b.py", "runtime\\a\\", "runtime\\"]


def test_licences_of_one_name_are_all_gathered(tmp_path):
    texts = {"numpy/LICENSE", "numpy/ma/LICENSE"}
    distribution(tmp_path / "site", "numpy", "License-Expression: BSD-3-Clause", files=[*texts, "numpy/notice.py"])
    licences.gather_from_wheels(tmp_path / "site", tmp_path / "out")
    assert {file.read_text() for file in (tmp_path / "out/packages/numpy-1").iterdir()} == texts
    assert (tmp_path / "out/README.txt").read_text().split()[-2:] == ["numpy-1", "BSD-3-Clause"]


def test_the_build_stops_at_anything_whose_licence_is_unknown(tmp_path):
    distribution(tmp_path, "bare", files=["bare.py"])
    with pytest.raises(SystemExit, match="bare-1 comes with no licence"):
        licences.gather_from_wheels(tmp_path, tmp_path / "out")
    assert licences.debian_package("libcrypto-d14dccbc.so.1.1.1k") == "libssl3"
    assert licences.debian_package("libpq-2d6290c1.so.5.18") == "libpq5"
    with pytest.raises(SystemExit, match="libzebra"):
        licences.debian_package("libzebra-0.so")


def test_pythons_licence_has_those_of_its_shipped_libraries_and_no_others(tmp_path):
    for name, library in ("openssl", "libssl.dll"), ("tk", "tk86t.dll"):
        write(tmp_path / name / "info/licenses/COPYING", f"Terms of {name}".encode())
        record = {"name": name, "version": "1", "license": "Its own", "files": [f"Library/bin/{library}"]}
        record["extracted_package_dir"] = str(tmp_path / name)
        write(tmp_path / f"conda-meta/{name}.json", json.dumps(record).encode())
    text = conda_forge._licences(tmp_path, {"libssl.dll"})
    assert "Terms of openssl" in text and "tk" not in text


def test_the_icon_has_each_size():
    pictures = {side: io.BytesIO() for side in (16, 256)}
    for side, picture in pictures.items():
        Image.new("RGBA", (side, side), "red").save(picture, "PNG")
    icon = Image.open(io.BytesIO(icon_file({side: picture.getvalue() for side, picture in pictures.items()})))
    assert icon.info["sizes"] == {(16, 16), (256, 256)}
    assert icon.getpixel((255, 255)) == (255, 0, 0, 255)
