"""Gathers the licences of all that is shipped."""

import os
import re
import shutil
import subprocess
from collections.abc import Iterable
from email.parser import HeaderParser
from pathlib import Path

from installer.tools import BUILD, files_in, fresh, remove, run

_IS_LICENCE = re.compile(r"licen[cs]e|copying|copyright|notice|authors|contributors", re.IGNORECASE)
_COMMON = Path("/usr/share/common-licenses")  # Debian's copyright files refer to these
_QT = ("libqt6core6", "libqt6svg6")
_LACKING = ("osmium", "psycopg_binary", "pyvalhalla")
# Those wheels lack the licences of their libraries. These are Debian 12's packages of the same.
_IN_WHEELS = {
    "abseil": "libabsl20220623", "brotli": "libbrotli1", "bsd": "libbsd0", "bz2": "libbz2-1.0",
    "com_err": "libcom-err2", "crypt": "libcrypt1", "crypto": "libssl3", "curl": "libcurl4", "czmq": "libczmq4",
    "expat": "libexpat1", "freexl": "libfreexl1", "geos": "libgeos3.11.1", "geotiff": "libgeotiff5",
    "gssapi": "libkrb5-3", "idn2": "libidn2-0", "jbig": "libjbig0",
    "jpeg": "libjpeg62-turbo", "k5crypto": "libkrb5-3", "keyutils": "libkeyutils1", "krb5": "libkrb5-3",
    "lber": "libldap-2.5-0", "ldap": "libldap-2.5-0", "lua": "libluajit-5.1-common", "lz4": "liblz4-1",
    "lzma": "liblzma5", "md-": "libmd0", "minizip": "libminizip1", "nghttp2": "libnghttp2-14",
    "pcre2": "libpcre2-8-0", "pgm": "libpgm-5.3-0", "pq": "libpq5",
    "proj": "libproj25", "protobuf": "libprotobuf-lite32",
    "psl": "libpsl5", "rttopo": "librttopo1", "sasl2": "libsasl2-2", "selinux": "libselinux1",
    "sodium": "libsodium23", "spatialite": "libspatialite7", "sqlite3": "libsqlite3-0", "ssh": "libssh-4",
    "ssl": "libssl3", "tiff": "libtiff6", "unistring": "libunistring2", "unwind": "libunwind8", "uuid": "libuuid1",
    "xml2": "libxml2", "z-": "zlib1g", "zlib": "zlib1g", "zmq": "libzmq5",
}  # fmt: skip
_COMPILED_IN = (
    "libabsl20220623", "libboost1.74-dev", "libcxxopts-dev", "libhowardhinnant-date-dev", "libosmium2-dev",
    "libprotobuf-lite32", "libprotozero-dev", "pybind11-dev", "rapidjson-dev",
)  # fmt: skip
_IN_THE_NOTICE = ("msvcp", "prime_server", "iconv")


def gather_from_wheels(site: Path, folder: Path) -> None:
    """Before trimming, which would take some of them away."""
    index = []
    for info in sorted(site.glob("*.dist-info"), key=lambda path: path.name.lower()):
        metadata = HeaderParser().parsestr((info / "METADATA").read_text(encoding="utf-8"))
        name = f"{metadata['Name']}-{metadata['Version']}"
        listed = [line.rsplit(",", 2)[0] for line in (info / "RECORD").read_text(encoding="utf-8").splitlines()]
        texts = [path for path in listed if _is_licence(path) and (site / path).is_file()]
        if not texts and not name.lower().startswith(("pyside6", "shiboken6", "tankroute")):
            raise SystemExit(f"{name} comes with no licence text. Add one in installer/licences.py.")
        for path in texts:
            _copy(site / path, folder / "packages" / name / Path(path).name)
        remove(info / "sboms")
        kinds = [line.split(" :: ")[-1] for line in metadata.get_all("Classifier", []) if line.startswith("License")]
        terms = metadata["License-Expression"] or ", ".join(kinds) or (metadata["License"] or "").partition("\n")[0]
        if metadata["Name"] != "tankroute":
            index.append(f"{name:32}{terms}".rstrip())
    notice = Path(__file__).with_name("notice.txt").read_text(encoding="utf-8")
    (folder / "README.txt").write_text(notice + "\n".join(index) + "\n", encoding="utf-8")


def gather_the_rest(site: Path, folder: Path, python_licence: Path, packages: Iterable[str]) -> None:
    """`packages` are Debian's, of whatever else is shipped."""
    _copy(python_licence, folder / "Python.txt")
    shutil.copytree(_COMMON, folder / "common-licenses")
    libraries = (library for wheel in _LACKING for library in site.glob(f"{wheel}.libs/*"))
    of_wheels = filter(None, (debian_package(library.name) for library in libraries))
    for package in sorted({*_QT, *_COMPILED_IN, *of_wheels, *packages}):
        _copy(_debian_copyright(package), folder / "libraries" / f"{package}.txt")


def debian_package(library: str) -> str | None:
    name = library.removeprefix("lib")
    if name.startswith(_IN_THE_NOTICE):
        return None
    known = [stem for stem in _IN_WHEELS if name.startswith(stem)]
    if not known:
        raise SystemExit(f"A wheel now brings {library}. Add its licence in installer/licences.py.")
    return _IN_WHEELS[max(known, key=len)]


def _is_licence(path: str) -> bool:
    if path.endswith((".py", ".pyi", ".png")):
        return False
    return bool(_IS_LICENCE.search(path)) or path.endswith((".spdx", ".cdx.json"))


def _debian_copyright(package: str) -> Path:
    kept = BUILD / "copyrights" / package
    if not kept.exists():
        scratch = fresh(kept.with_name(f"scratch-{os.getpid()}"))  # the two builds may run at once
        if subprocess.run(["apt-get", "download", package], cwd=scratch, capture_output=True).returncode:
            run(*["sudo"] * (os.getuid() != 0), "apt-get", "update")  # its lists are missing, or out of date
            run("apt-get", "download", package, cwd=scratch)
        run("dpkg-deb", "--extract", *scratch.glob("*.deb"), scratch / "files")
        (text,) = (file for file in files_in(scratch / "files/usr/share/doc") if file.name == "copyright")
        text.replace(kept)
        remove(scratch)
    return kept


def _copy(source: Path, target: Path) -> None:
    target.parent.mkdir(parents=True, exist_ok=True)
    while target.exists():
        target = target.with_name(f"{source.parent.name}-{target.name}")
    shutil.copyfile(source, target)
