import os
from pathlib import Path

import pytest

from installer.linux.menu import Menu, quoted

pytestmark = pytest.mark.skipif(os.name == "nt", reason="the Linux bundle's")


@pytest.fixture
def bundle(tmp_path, monkeypatch):
    monkeypatch.setenv("HOME", str(tmp_path / "Łucja Żółć"))
    monkeypatch.delenv("XDG_DATA_HOME", raising=False)

    def make(version):
        folder = tmp_path / "Moje programy" / f"TankRoute-{version}"
        (folder / "runtime").mkdir(parents=True)
        (folder / "tankroute").touch()
        (folder / "tankroute.svg").write_text(version)
        return Menu(folder)

    return make


def test_a_newer_version_takes_the_older_ones_place_and_is_not_removed_with_it(bundle):
    older, newer = bundle("1"), bundle("2")
    older.add()
    newer.add()
    older.remove()
    assert f'"{newer.launcher}" %f' in newer.entry.read_text(encoding="utf-8")
    assert (newer.link.resolve(), newer.icon.read_text()) == (newer.launcher, "2")
    newer.remove()
    assert [path for path in Path.home().rglob("*") if not path.is_dir()] == []


def test_a_command_that_pipx_installed_is_left_alone(bundle, tmp_path):
    menu, other = bundle("1"), tmp_path / "tankroute"
    other.touch()
    menu.link.parent.mkdir(parents=True)
    menu.link.symlink_to(other)
    assert "left as it is" in menu.add()
    menu.remove()
    assert menu.link.readlink() == other


def test_signs_in_a_folders_name_are_escaped():
    assert quoted(Path('/a b/100%/$x/"q"')) == r'"/a b/100%%/\\$x/\\"q\\""'
