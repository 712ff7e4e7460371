"""Streams XML, loose or out of a zip, without building a tree and without expanding entities."""

from collections.abc import Callable, Iterator
from typing import IO, Any
from xml.parsers import expat
from zipfile import ZipFile

from domain.errors import UserError
from domain.messages import msg, sentences
from persistence.readers import limits
from persistence.readers.collector import PASSWORD, Collector, too_large

Attributes = dict[str, str]
Start = Callable[[str, Attributes], None]
OnText = Callable[[str], None] | None  # is given an end tag, or character data
_CHUNK = 1 << 17


class _LocalNames(dict[str, str]):
    def __missing__(self, name: str) -> str:
        local = name.rpartition(":")[2]
        if len(self) < 1000:
            self[name] = local
        return local


LOCAL = _LocalNames()
"""A name without its prefix. Namespaces are ignored, because strict and ordinary xlsx differ in little else."""


def local_names(attributes: Attributes) -> Attributes:
    return {LOCAL[name]: value for name, value in attributes.items()}


def is_true(text: str | None) -> bool:
    return text in ("1", "true")


def _refuse_entity(*_: Any) -> None:
    cause = msg("The file defines XML entities, which no spreadsheet does and which can exhaust the memory.")
    raise UserError(sentences(cause, msg("Ask its sender for an ordinary Excel workbook.")))


def parse(
    stream: IO[bytes], progress: Callable[[int], None], start: Start, end: OnText, text: OnText, encoding: str = ""
) -> None:
    parser = expat.ParserCreate(encoding or None)
    parser.buffer_text = True
    parser.EntityDeclHandler = _refuse_entity
    parser.StartElementHandler, parser.EndElementHandler, parser.CharacterDataHandler = start, end, text
    while chunk := stream.read(_CHUNK):
        parser.Parse(chunk)
        progress(len(chunk))
    parser.Parse(b"", True)


class Package:
    """The zip of an xlsx or ods file. ZipFile never gives more than the sizes that are checked here."""

    def __init__(self, collector: Collector, archive: ZipFile) -> None:
        self._collector, self._archive = collector, archive
        self.parts = {part.filename.replace("\\", "/").lstrip("/").lower(): part for part in archive.infolist()}
        self._size = sum(part.file_size for part in self.parts.values())
        self._done = 0
        if any(part.flag_bits & 1 for part in self.parts.values()):
            raise UserError(PASSWORD)
        if self._size > limits.MAX_UNPACKED_BYTES:
            raise too_large(msg("{size:,} MB when unpacked", size=limits.MAX_UNPACKED_BYTES // limits.MEGABYTE))

    def parse(self, name: str, start: Start, end: OnText = None, text: OnText = None) -> None:
        with self._archive.open(self.parts[name]) as stream:
            parse(stream, self._advance, start, end, text)

    def chunks(self, name: str) -> Iterator[bytes]:
        with self._archive.open(self.parts[name]) as stream:
            while chunk := stream.read(_CHUNK):
                yield chunk
                self._advance(len(chunk))

    def elements(self, name: str) -> list[tuple[str, Attributes]]:
        """Those of a small part, in order. There are none if the part is missing."""
        found: list[tuple[str, Attributes]] = []

        def start(tag: str, attributes: Attributes) -> None:
            found.append((LOCAL[tag], local_names(attributes)))
            self._collector.expect(rows=len(found))

        if name in self.parts:
            self.parse(name, start)
        return found

    def _advance(self, size: int) -> None:
        self._done += size
        self._collector.tick(self._done / self._size)
