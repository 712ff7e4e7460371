"""Takes the cells out of a file, without judging them. The format is told by the content, never by the name."""

import io
import re
from collections.abc import Collection
from pathlib import Path

from domain.errors import UserError
from persistence.files import Tick, no_tick
from persistence.readers import limits
from persistence.readers.collector import DAMAGED, Intake
from persistence.readers.sheet import Sheet
from persistence.readers.text.decoding import ENCODINGS, decode, unicode_form
from persistence.readers.text.delimited import read_delimited

__all__ = ["ENCODINGS", "read_file", "read_pasted"]

_REMEDY = "Ask for the table as an Excel workbook or a CSV file, or copy its rows and paste them."
_OLE = b"\xd0\xcf\x11\xe0"
_BARE_BIFF = (b"\x09\x00\x04\x00", b"\x09\x02\x06\x00", b"\x09\x04\x06\x00", b"\x09\x08")  # Excel 2 to 4, and exports
_FOREIGN = {
    "a PDF document": (b"%PDF-",),
    "a Word document": (b"{\\rtf",),
    "a picture": (b"\x89PNG", b"\xff\xd8\xff", b"GIF87a", b"GIF89a", b"II*\0", b"MM\0*"),
    "a packed archive": (b"Rar!\x1a", b"7z\xbc\xaf", b"\x1f\x8b"),
    "a database": (b"SQLite format 3",),
}
_CONTROL = re.compile(r"[\x00-\x08\x0e-\x19\x1c-\x1f]")
_CHARSET = re.compile(rb"""<(?:meta[^>]{0,200}charset|\?xml[^>]{0,80}encoding)\s*=\s*["']?([\w-]+)""", re.IGNORECASE)
_WEB_PAGE = re.compile(r"<(?:!doctype html|html|table|body|head|meta|style|div|frameset)\b", re.IGNORECASE)


def read_file(path: Path, tick: Tick = no_tick, encoding: str = "", words: Collection[str] = ()) -> list[Sheet]:
    """`encoding` is the user's choice for a text file. `words` are names that the office already has, which are
    the best evidence for a code page."""
    intake = Intake(str(path), tick)
    data = _content(intake, path)
    intake.tick()
    try:
        _read(intake, data, encoding, words)
    except Exception as error:  # a damaged file fails in zip, XML or xlrd, in any way
        if isinstance(error, UserError | MemoryError | ImportError) or error is intake.cancellation:
            raise
        raise intake.refusal(DAMAGED) from error
    sheets = intake.finished()
    if not any(sheet.rows for sheet in sheets):
        raise intake.refusal("The file is empty: no cell holds anything. Check that it is the right one.")
    return sheets


def read_pasted(text: str, name: str) -> list[Sheet]:
    """Rows copied from a spreadsheet, or the text of a CSV file."""
    intake = Intake(name, no_tick)
    text = text.lstrip("\ufeff").rstrip("\0")
    lines = [line for line in text[:20_000].splitlines() if line.strip()]
    is_from_spreadsheet = bool(lines) and all("\t" in line for line in lines)
    if not read_delimited(intake, text, "\t" if is_from_spreadsheet else "").rows:
        raise intake.refusal("There is nothing to paste. Select the rows in Excel, with their header, and copy them.")
    return intake.finished()


def _content(intake: Intake, path: Path) -> bytes:
    try:
        if path.is_dir():
            raise intake.refusal("This is a folder. Choose a file in it.")
        with path.open("rb") as file:
            data = (
                b"" if (size := path.stat().st_size) > limits.MAX_FILE_BYTES else file.read(limits.MAX_FILE_BYTES + 1)
            )
    except FileNotFoundError:
        raise intake.refusal("There is no such file. Check its name and folder.") from None
    except OSError as error:
        raise intake.refusal(
            f"The file cannot be opened ({error.strerror}). If it is open in Excel, close it; "
            "otherwise check that you may read it."
        ) from None
    if max(size, len(data)) > limits.MAX_FILE_BYTES:
        raise intake.too_large(f"{limits.MAX_FILE_BYTES // limits.MEGABYTE:,} MB")
    if path.name.startswith("~$") and len(data) < 1000:
        raise intake.refusal("This is Excel's note that a workbook is open. Choose the file without ~$ in its name.")
    return data


def _read(intake: Intake, data: bytes, encoding: str, words: Collection[str]) -> None:
    for kind, starts in _FOREIGN.items():
        if data.startswith(starts):
            raise intake.refusal(f"This is {kind}, not a spreadsheet. {_REMEDY}")
    if data.startswith((b"PK\x03\x04", b"PK\x05\x06")):
        _read_zip(intake, data)
    elif data.startswith((_OLE, *_BARE_BIFF)):
        from persistence.readers.spreadsheets.xls import read_xls

        read_xls(intake, data)
    else:
        _read_text(intake, data, encoding, words)


def _read_zip(intake: Intake, data: bytes) -> None:
    from zipfile import ZipFile

    from persistence.readers.spreadsheets.ods import read_ods
    from persistence.readers.spreadsheets.xlsx import main_part, read_xlsx
    from persistence.readers.spreadsheets.xml_stream import Package

    with ZipFile(io.BytesIO(data)) as archive:
        package = Package(intake, archive)
        main = main_part(package)
        if main.endswith(".bin"):
            raise intake.refusal("This is a binary workbook (.xlsb). In Excel, save it as an Excel Workbook (.xlsx).")
        if main.startswith(("word/", "ppt/")):
            kind = "Word document" if main.startswith("word/") else "presentation"
            raise intake.refusal(f"This is a {kind}, not a spreadsheet. {_REMEDY}")
        if main in package.parts:
            read_xlsx(intake, package, main)
        elif "content.xml" in package.parts or "encrypted-package" in package.parts:
            read_ods(intake, package)
        elif "[content_types].xml" in package.parts:
            raise intake.refusal(DAMAGED)
        else:
            raise intake.refusal("This is a zip archive, not a spreadsheet. Unpack it, and choose a file from it.")


def _read_text(intake: Intake, data: bytes, encoding: str, words: Collection[str]) -> None:
    head = data[:8192].decode(unicode_form(data) or "latin-1", "replace").rstrip("\0").lstrip("\ufeff \t\r\n")
    if len(_CONTROL.findall(head)) > len(head) / 50:
        raise intake.refusal(f"This is neither a spreadsheet nor text, or it is damaged. {_REMEDY}")
    if head.lower().startswith("mime-version:"):
        from persistence.readers.text.web_page import unpacked_archive

        data, head = unpacked_archive(data), "<html>"
    charset = _CHARSET.search(data[:8192]) if head.startswith("<") else None
    text, encoding, notes = decode(intake, data, encoding, words, charset[1].decode() if charset else "")
    text = text.rstrip("\0\x1a")
    if "\0" in text:
        raise intake.refusal("The file is damaged: part of its text is missing. Ask for it again, or export it again.")
    if head.startswith("<") and re.search(r"<(?:\w+:)?Workbook\b", head) and not re.search("<html", head, re.I):
        from persistence.readers.spreadsheets.xml_2003 import read_xml_2003

        read_xml_2003(intake, text)
    elif head.startswith("<") and _WEB_PAGE.search(head):
        from persistence.readers.text.web_page import read_web_page

        for sheet in read_web_page(intake, text):
            sheet.encoding, sheet.notes = encoding, notes + sheet.notes
    elif head.startswith("<?xml"):
        raise intake.refusal(f"This is an XML file, but not an Excel workbook. {_REMEDY}")
    else:
        sheet = read_delimited(intake, text)
        sheet.encoding, sheet.notes = encoding, notes + sheet.notes
