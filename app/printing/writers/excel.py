"""Writes pages as a workbook that is ready to print, with numbers, dates and times as real values."""

import datetime as dt
import io
from collections.abc import Iterable
from copy import copy
from itertools import pairwise
from pathlib import Path
from typing import Any

from openpyxl import Workbook
from openpyxl.drawing.image import Image
from openpyxl.drawing.spreadsheet_drawing import AnchorMarker, OneCellAnchor
from openpyxl.drawing.xdr import XDRPositiveSize2D
from openpyxl.styles import Alignment, Border, Font, PatternFill, Side
from openpyxl.utils import get_column_letter
from openpyxl.utils.indexed_list import IndexedList
from openpyxl.worksheet.cell_range import CellRange
from openpyxl.worksheet.pagebreak import Break
from openpyxl.worksheet.properties import PageSetupProperties

from app.printing import qr
from app.printing.content import SLOT, Amount, Cell, CellValue, Decor, Moment
from app.printing.layout import FOOTER, MARGIN, QR_SIDE, PageRow, Pages, spans
from app.printing.writers.names import SHEET_RULES, UniqueNames
from domain.model import Paper
from persistence.files import replacing
from persistence.workbook.date_formats import date_format
from persistence.workbook.safe_cells import put
from resources.languages import in_language

_PAPER_SIZES = {Paper.A4: 9, Paper.LETTER: 1}
_POINTS_A_DIGIT, _EMU_A_POINT, _POINTS_AN_INCH = 5.56, 12_700, 72
_THIN, _THICK = Side("thin", color="737373"), Side("medium")


def write_workbook(path: Path, parts: Iterable[Pages], paper: Paper) -> None:
    book = Workbook()
    book.remove(book.worksheets[0])
    _set_default_font(book, Font(name="Arial", size=10))
    book.properties.creator = "TankRoute"
    names, styles = UniqueNames(SHEET_RULES, "history"), dict[object, Any]()  # Excel keeps that name for itself
    for laid_out in parts:
        sheet = _SheetWriter(book.create_sheet(names.unique(laid_out.part.name)), laid_out, styles)
        with in_language(laid_out.part.language):
            sheet.fill()
        sheet.set_up(paper)
    with replacing(path) as scratch, scratch.open("wb") as file:
        packed = io.BytesIO()  # so that a full disk fails in our own write, and leaves no zip half open
        book.save(packed)
        file.write(packed.getbuffer())


def _set_default_font(book: Any, font: Font) -> None:
    """Columns are measured in its digits, and openpyxl's own is one that Linux lacks."""
    book._fonts = IndexedList([font])
    book._named_styles["Normal"].font = font


class _SheetWriter:
    def __init__(self, sheet: Any, laid_out: Pages, styles: dict[object, Any]) -> None:
        self.sheet, self.laid_out, self.part, self.styles = sheet, laid_out, laid_out.part, styles
        self.heading = laid_out.heading[-1:] if self.part.is_list else laid_out.heading
        self.row = 0

    def fill(self) -> None:
        edges = self.laid_out.edges
        for column, (left, right) in enumerate(pairwise(edges), 1):
            self.sheet.column_dimensions[get_column_letter(column)].width = (right - left) / _POINTS_A_DIGIT
        for row in self.heading:
            self._add(row)
        for count, page in enumerate(self.laid_out.pages):
            if count:
                self.sheet.row_breaks.append(Break(id=self.row))
            for row in page:
                self._add(row)

    def set_up(self, paper: Paper) -> None:
        sheet, setup, margins = self.sheet, self.sheet.page_setup, self.sheet.page_margins
        corner, printed = (f"{get_column_letter(n)}{self.row}" for n in (len(self.part.widths), self.part.printed))
        sheet.print_title_rows, sheet.print_area = f"1:{len(self.heading)}", f"A1:{printed}"
        sheet.sheet_properties.pageSetUpPr = PageSetupProperties(fitToPage=True)
        setup.paperSize, setup.fitToHeight = _PAPER_SIZES[paper], 0
        setup.orientation = "landscape" if self.part.is_wide else "portrait"
        setup.firstPageNumber, setup.useFirstPageNumber = 1, True
        margins.left = margins.right = margins.top = margins.footer = MARGIN / _POINTS_AN_INCH
        margins.bottom = (MARGIN + FOOTER) / _POINTS_AN_INCH
        # Excel's own count of pages would run through every driver's sheet.
        page = self.laid_out.numbering.replace(SLOT, "&P")
        for side, text in (sheet.oddFooter.left, self.part.footer), (sheet.oddFooter.right, page):
            side.text, side.font, side.size = text, "Arial,Regular", 8
        if self.part.is_list:
            sheet.freeze_panes, sheet.auto_filter.ref = "A2", f"A1:{corner}"
            sheet.oddHeader.left.text = "    ".join(filter(None, (self.part.name, self.part.mark)))
            sheet.oddHeader.left.font, sheet.oddHeader.left.size = "Arial,Bold", 13
            margins.header, margins.top = margins.top, 2 * margins.top
        else:
            sheet.sheet_view.showGridLines = False

    def _add(self, row: PageRow) -> None:
        self.row += 1
        sheet, line = self.sheet, row.line
        sheet.row_dimensions[self.row].height = round(row.height, 2)
        if row.qr:
            self._add_qr(row.qr)
        for cell, first, end in spans(line):
            is_drawn = cell.is_box or line.is_ruled or line.decor is not Decor.NONE
            for column in range(first, end if is_drawn else first + (cell.value is not None)):
                target = sheet.cell(self.row, column + 1)
                if column == first and cell.value not in (None, ""):
                    put(target, _value(cell.value))
                self._set_style(target, cell, row, (column == first, column == end - 1))
            if end - first > 1 and (cell.value is not None or cell.is_box):
                # `merge_cells` would restyle every cell, which takes most of the time.
                sheet.merged_cells.ranges.add(CellRange(None, first + 1, self.row, end, self.row))

    def _set_style(self, target: Any, cell: Cell, row: PageRow, ends: tuple[bool, bool]) -> None:
        line, pattern = row.line, _number_format(cell.value, self.part.is_list)
        align = "right" if cell.is_right else "left", "top" if cell.is_box or row.is_wrapped else "center"
        key = cell.style, align, cell.is_box, line.decor, line.is_ruled, ends, pattern, target.quotePrefix
        if key in self.styles:  # setting each property anew would be ten times slower
            target._style = copy(self.styles[key])
            return
        frame = _THICK if line.decor is Decor.FRAMED else _THIN if cell.is_box else None
        above = _THICK if line.decor is Decor.BANNER else _THIN if line.is_ruled else None
        left, right = (frame if is_end else None for is_end in ends)
        target.border = Border(left, right, frame or above, frame)
        target.font = Font(name="Arial", size=cell.style.size, bold=cell.style.is_bold)
        is_text = pattern == "General"  # a figure shrinks, or a spreadsheet with a wider font would show ###
        target.alignment = Alignment(*align, wrap_text=is_text, shrink_to_fit=not is_text)
        padded = f"{'@' if is_text else pattern}_)_)"  # keeps it clear of the next cell
        target.number_format = padded if cell.is_right else pattern
        if line.decor is Decor.SHADED:
            target.fill = PatternFill("solid", fgColor="E0E0E0")
        self.styles[key] = copy(target._style)

    def _add_qr(self, text: str) -> None:
        image, side = Image(io.BytesIO(qr.picture(text))), int(QR_SIDE * _EMU_A_POINT)
        corner = AnchorMarker(len(self.part.widths) - 1, 3 * _EMU_A_POINT, self.row - 1, _EMU_A_POINT)
        image.anchor = OneCellAnchor(corner, XDRPositiveSize2D(side, side))
        self.sheet.add_image(image)


def _value(value: CellValue) -> Any:
    if isinstance(value, Moment):
        return value.when
    return round(value.value, 3) if isinstance(value, Amount) else value


def _number_format(value: CellValue, is_list: bool) -> str:
    if isinstance(value, Moment):
        day = "yyyy-mm-dd " if value.with_date else "ddd " * value.is_another_day
        return _quoted(value.wording).replace(SLOT, date_format(f"{day}hh:mm"))
    if isinstance(value, dt.time):
        return "hh:mm"
    if isinstance(value, Amount):
        return _quoted(value.wording).replace(SLOT, "#,##0")
    return date_format(("" if is_list else "ddd ") + "yyyy-mm-dd") if isinstance(value, dt.date) else "General"


def _quoted(wording: str) -> str:
    return SLOT.join(words and '"' + words.replace('"', r'"\""') + '"' for words in wording.split(SLOT))
