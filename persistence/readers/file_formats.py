"""Recognises a file's format by its content, never by its name, and calls the reader for it."""

import io
import re
from collections.abc import Collection
from pathlib import Path
from zipfile import ZipFile

from domain.errors import UserError, system_cause
from domain.messages import msg, sentences
from persistence.files import Tick, no_tick, open_to_read
from persistence.readers import limits
from persistence.readers.collector import Collector, too_large
from persistence.readers.sheet import Sheet
from persistence.readers.spreadsheets.ods import read_ods
from persistence.readers.spreadsheets.xlsx import main_part, read_xlsx
from persistence.readers.spreadsheets.xml_2003 import read_xml_2003
from persistence.readers.spreadsheets.xml_stream import Package
from persistence.readers.text.decoding import decode, unicode_form
from persistence.readers.text.delimited import read_delimited
from persistence.readers.text.gauge_report import is_gauge_report, read_gauge_report
from persistence.readers.text.web_page import read_web_page, unpacked_archive

_DAMAGED = msg(
    "The file is damaged or incomplete, or is not a workbook. Ask for it again, "
    "or open it in Excel and save it again as .xlsx."
)
_CANNOT_OPEN = msg(
    "The file cannot be opened ({reason}). If it is open in Excel, close it; otherwise check that you may read it."
)
_REMEDY = msg("Ask for the table as an Excel workbook or a CSV file, or copy its rows and paste them.")
_WORD = msg("This is a Word document, not a spreadsheet.")
_OLE = b"\xd0\xcf\x11\xe0"
_BARE_BIFF = (b"\x09\x00\x04\x00", b"\x09\x02\x06\x00", b"\x09\x04\x06\x00", b"\x09\x08")  # Excel 2 to 4, and exports
_PICTURES = b"\x89PNG", b"\xff\xd8\xff", b"GIF87a", b"GIF89a", b"II*\0", b"MM\0*"
_OTHER_FORMATS = {
    msg("This is a PDF document, not a spreadsheet."): (b"%PDF-",),
    _WORD: (b"{\\rtf",),
    msg("This is a picture, not a spreadsheet."): _PICTURES,
    msg("This is a packed archive, not a spreadsheet."): (b"Rar!\x1a", b"7z\xbc\xaf", b"\x1f\x8b"),
    msg("This is a database, not a spreadsheet."): (b"SQLite format 3",),
}
_CONTROL = re.compile(r"[\x00-\x08\x0e-\x19\x1c-\x1f]")
_CHARSET = re.compile(rb"""<(?:meta[^>]{0,200}charset|\?xml[^>]{0,80}encoding)\s*=\s*["']?([\w-]+)""", re.IGNORECASE)
_WEB_PAGE = re.compile(r"<(?:!doctype html|html|table|body|head|meta|style|div|frameset)\b", re.IGNORECASE)


def read_file(path: Path, tick: Tick = no_tick, encoding: str = "", words: Collection[str] = ()) -> list[Sheet]:
    """`encoding` is the user's choice for a text file. `words` are names that the office already has, which are
    the best evidence for a code page."""
    collector = Collector(str(path), tick)
    try:
        _read(collector, _content(path), encoding, words)
    except Exception as error:  # a damaged file fails in zip, XML or xlrd, in any way
        if isinstance(error, MemoryError | ImportError) or error is collector.cancellation:
            raise
        raise UserError(error.faults[0].message if isinstance(error, UserError) else _DAMAGED, path) from error
    sheets = collector.finished()
    if not any(sheet.rows for sheet in sheets):
        raise UserError(msg("The file is empty: no cell holds anything. Check that it is the right one."), path)
    return sheets


def read_pasted(text: str, name: str) -> list[Sheet]:
    """Rows copied from a spreadsheet, or the text of a CSV file."""
    collector = Collector(name, no_tick)
    text = text.lstrip("\ufeff").rstrip("\0")
    lines = [line for line in text[:20_000].splitlines() if line.strip()]
    is_from_spreadsheet = bool(lines) and all("\t" in line for line in lines)
    if "\t" not in text and is_gauge_report(text):
        read_gauge_report(collector, text)
    elif not read_delimited(collector, text, "\t" if is_from_spreadsheet else "").rows:
        nothing = msg("There is nothing to paste. Select the rows in Excel, with their header, and copy them.")
        raise UserError(nothing, name)
    return collector.finished()


def _content(path: Path) -> bytes:
    try:
        if path.is_dir():
            raise UserError(msg("This is a folder. Choose a file in it."))
        with open_to_read(path) as file:
            size = path.stat().st_size
            data = b"" if size > limits.MAX_FILE_BYTES else file.read(limits.MAX_FILE_BYTES + 1)
    except FileNotFoundError:
        raise UserError(msg("There is no such file. Check its name and folder.")) from None
    except OSError as error:
        raise UserError(_CANNOT_OPEN.format(reason=system_cause(error))) from None
    if max(size, len(data)) > limits.MAX_FILE_BYTES:
        raise too_large(msg("{size:,} MB", size=limits.MAX_FILE_BYTES // limits.MEGABYTE))
    if path.name.startswith("~$") and len(data) < 1000:
        raise UserError(msg("This is Excel's note that a workbook is open. Choose the file without ~$ in its name."))
    return data


def _read(collector: Collector, data: bytes, encoding: str, words: Collection[str]) -> None:
    collector.tick()
    for cause, starts in _OTHER_FORMATS.items():
        if data.startswith(starts):
            raise UserError(sentences(cause, _REMEDY))
    if data.startswith((b"PK\x03\x04", b"PK\x05\x06")):
        _read_zip(collector, data)
    elif data.startswith((_OLE, *_BARE_BIFF)):
        from persistence.readers.spreadsheets.xls import read_xls

        read_xls(collector, data)
    else:
        _read_text(collector, data, encoding, words)


def _read_zip(collector: Collector, data: bytes) -> None:
    with ZipFile(io.BytesIO(data)) as archive:
        package = Package(collector, archive)
        main = main_part(package)
        if main.startswith(("word/", "ppt/")):
            cause = _WORD if main.startswith("word/") else msg("This is a presentation, not a spreadsheet.")
            raise UserError(sentences(cause, _REMEDY))
        if main.endswith(".bin"):
            from persistence.readers.spreadsheets.xlsb import read_xlsb

            read_xlsb(collector, package, main)
        elif main in package.parts:
            read_xlsx(collector, package, main)
        elif "content.xml" in package.parts or "encrypted-package" in package.parts:
            read_ods(collector, package)
        elif "[content_types].xml" in package.parts:
            raise UserError(_DAMAGED)
        else:
            raise UserError(msg("This is a zip archive, not a spreadsheet. Unpack it, and choose a file from it."))


def _read_text(collector: Collector, data: bytes, encoding: str, words: Collection[str]) -> None:
    head = data[:8192].decode(unicode_form(data) or "latin-1", "replace").rstrip("\0").lstrip("\ufeff \t\r\n")
    if len(_CONTROL.findall(head)) > len(head) / 50:
        raise UserError(sentences(msg("This is neither a spreadsheet nor text, or it is damaged."), _REMEDY))
    if head.lower().startswith("mime-version:"):
        data, head = unpacked_archive(data), "<html>"
    charset = _CHARSET.search(data[:8192]) if head.startswith("<") else None
    text, encoding, notes = decode(collector, data, encoding, words, charset[1].decode() if charset else "")
    text = text.rstrip("\0\x1a")
    if "\0" in text:
        raise UserError(msg("The file is damaged: part of its text is missing. Ask for it again, or export it again."))
    if head.startswith("<") and re.search(r"<(?:\w+:)?Workbook\b", head) and not re.search("<html", head, re.I):
        return read_xml_2003(collector, text)
    is_web_page = head.startswith("<") and _WEB_PAGE.search(head)
    if head.startswith("<?xml") and not is_web_page:
        raise UserError(sentences(msg("This is an XML file, but not an Excel workbook."), _REMEDY))
    read_plain = read_gauge_report if is_gauge_report(text) else read_delimited
    for sheet in read_web_page(collector, text) if is_web_page else [read_plain(collector, text)]:
        sheet.encoding, sheet.notes = encoding, notes + sheet.notes
