"""Paints laid-out pages with Qt, on the screen or on a printer."""

from collections.abc import Iterable
from functools import cache

from PySide6.QtCore import QMarginsF, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFont, QFontDatabase, QPageLayout, QPageSize, QPainter, QPainterPath, QPen
from PySide6.QtPrintSupport import QPrinter

from app.printing import fonts
from app.printing.drawing import Rectangle, draw_page
from app.printing.layout import Pages
from domain.errors import UserError
from domain.messages import msg
from domain.model.settings import Paper
from resources.files import FONTS

_FINE = 20  # Qt's fonts come in whole pixels, so text is drawn large and scaled down


@cache
def load_fonts() -> dict[str, str]:
    """Each font's family. Call it on the window's thread before painting on another."""
    numbers = {name: QFontDatabase.addApplicationFont(str(FONTS / f"{name}.ttf")) for name in fonts.NAMES}
    return {name: QFontDatabase.applicationFontFamilies(number)[0] for name, number in numbers.items()}


class PaintedPage:
    """The painter's unit is a point."""

    def __init__(self, painter: QPainter) -> None:
        self.painter = painter

    def text(self, x: float, baseline: float, text: str, font: str, size: float) -> None:
        own = QFont(load_fonts()[font])
        own.setPixelSize(round(size * _FINE))
        own.setBold(font == fonts.BOLD)
        own.setKerning(False)  # the layout measured without it
        own.setHintingPreference(QFont.HintingPreference.PreferNoHinting)
        self.painter.save()
        self.painter.scale(1 / _FINE, 1 / _FINE)
        self.painter.setFont(own)
        self.painter.setPen(Qt.GlobalColor.black)
        self.painter.drawText(QPointF(x * _FINE, baseline * _FINE), text)
        self.painter.restore()

    def fill(self, rectangles: Iterable[Rectangle], grey: float) -> None:
        path = QPainterPath()
        path.setFillRule(Qt.FillRule.WindingFill)
        for rectangle in rectangles:
            path.addRect(QRectF(*rectangle))
        self.painter.fillPath(path, _grey(grey))

    def outline(self, rectangle: Rectangle, grey: float, width: float) -> None:
        self.painter.setPen(QPen(_grey(grey), width, j=Qt.PenJoinStyle.MiterJoin))
        self.painter.drawRect(QRectF(*rectangle))


def new_printer(paper: Paper) -> QPrinter:
    load_fonts()
    printer = QPrinter(QPrinter.PrinterMode.HighResolution)
    printer.setPageSize(QPageSize(QPageSize.PageSizeId.A4 if paper is Paper.A4 else QPageSize.PageSizeId.Letter))
    printer.setDuplex(QPrinter.DuplexMode.DuplexNone)  # or two drivers could share a leaf
    printer.setFullPage(True)
    printer.setPageMargins(QMarginsF())
    printer.setDocName("TankRoute")
    return printer


def print_pages(printer: QPrinter, parts: Iterable[Pages]) -> None:
    """If it is cancelled or fails, the printer gets nothing."""
    painter = QPainter()
    try:
        for laid_out in parts:
            way = QPageLayout.Orientation.Landscape if laid_out.part.is_wide else QPageLayout.Orientation.Portrait
            for number in range(len(laid_out.pages)):
                printer.setPageOrientation(way)
                if not (printer.newPage() if painter.isActive() else painter.begin(printer)):
                    raise UserError(
                        msg("The printer did not take the pages. Check that it is on, or save them as a PDF.")
                    )
                paper = printer.paperRect(QPrinter.Unit.DevicePixel)
                scale = min(paper.width() / laid_out.size[0], paper.height() / laid_out.size[1])
                painter.resetTransform()
                painter.scale(scale, scale)
                draw_page(PaintedPage(painter), laid_out, number)
            if painter.isActive() and len(laid_out.pages) % 2 and printer.duplex() != QPrinter.DuplexMode.DuplexNone:
                printer.newPage()
    except BaseException:
        printer.abort()
        raise
    finally:
        if painter.isActive():
            painter.end()


def _grey(level: float) -> QColor:
    return QColor.fromRgbF(level, level, level)
