"""What Linux and Windows binaries load."""

import re
import struct
from collections.abc import Iterable, Iterator
from pathlib import Path

from installer.tools import files_in, run

_WINDOWS = (".dll", ".pyd", ".exe")


def binaries_in(folder: Path) -> list[Path]:
    return [file for file in files_in(folder) if _is_binary(file)]


def _is_binary(file: Path) -> bool:
    with file.open("rb") as content:
        return content.read(4) == b"\x7fELF" or file.suffix in _WINDOWS


def needs(binary: Path) -> list[str]:
    """The names of libraries; Windows' in lower case."""
    if binary.suffix in _WINDOWS:
        return list(_imports(binary.read_bytes()))
    return re.findall(r"NEEDED +(\S+)", run("objdump", "--private-headers", binary))


def _imports(image: bytes) -> Iterator[str]:
    """Of a 64-bit image. objdump stops short, without a word, in the DLLs that wheels have renamed."""
    (header,) = struct.unpack_from("<I", image, 0x3C)
    count, optional_size = struct.unpack_from("<H12xH", image, header + 6)
    first = header + 24 + optional_size
    sections = [struct.unpack_from("<12x3I", image, first + 40 * number) for number in range(count)]

    def offset(address: int) -> int:
        return next(int(at + address - start) for start, size, at in sections if start <= address < start + size)

    (entry,) = struct.unpack_from("<I", image, header + 144)
    while entry and (name := struct.unpack_from("<12xI", image, offset(entry))[0]):
        yield image[offset(name) : image.index(0, offset(name))].decode().lower()
        entry += 20


def unreachable(libraries: Iterable[Path], binaries: Iterable[Path]) -> set[Path]:
    """Those of the libraries that none of the other binaries loads, even at second hand."""
    left = set(libraries)
    waiting = [binary for binary in binaries if binary not in left]
    while waiting:
        names = {name.lower() for name in needs(waiting.pop())}
        reached = {library for library in left if library.name.lower() in names}
        left -= reached
        waiting += reached
    return left


def newest_version(binaries: Iterable[Path], family: str) -> str:
    """That any of them asks for, of a family of symbols such as GLIBC."""
    text = run("objdump", "--private-headers", *binaries)
    versions: list[str] = re.findall(rf"\b{family}_(\d[\d.]*)", text)
    return max(versions, key=lambda version: [int(part) for part in version.split(".")])
