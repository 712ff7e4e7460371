"""Paints laid-out pages with Qt, on the screen or on a printer."""

from collections.abc import Iterable
from functools import cache

from PySide6.QtCore import QMarginsF, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFont, QFontDatabase, QPageLayout, QPageSize, QPainter, QPainterPath, QPen
from PySide6.QtPrintSupport import QPrinter

from app.printing import fonts
from app.printing.drawing import Rectangle, draw_page
from app.printing.layout import Pages
from app.printing.papers import OnSent, Selection, pages
from app.printing.plan_info import PlanInfo
from domain.errors import UserError
from domain.messages import msg
from domain.model import Paper
from persistence.files import Tick, part_of
from resources.files import FONTS

_FINE = 20  # Qt's fonts come in whole pixels, so text is drawn large and scaled down
_NOT_TAKEN = msg("The printer did not take the pages. Check that it is on, or save them as a PDF.")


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


def print_papers(printer: QPrinter, info: PlanInfo, selection: Selection, tick: Tick, on_sent: OnSent) -> None:
    """A page once drawn is printed, even after `abort`. So all is laid out first, and it stops only between papers."""
    parts = list(pages(info, selection, part_of(tick, 0, 0.5)))
    painter, drawn = QPainter(), []
    try:
        for done, laid_out in enumerate(parts):
            tick(0.5 + done / len(parts) / 2)
            _print_part(printer, painter, laid_out)
            if laid_out.part.shift:
                drawn.append(laid_out.part.shift)
    finally:
        if painter.isActive():
            if not painter.end() or printer.printerState() == QPrinter.PrinterState.Error:
                raise UserError(_NOT_TAKEN)
            on_sent(drawn)


def _print_part(printer: QPrinter, painter: QPainter, laid_out: Pages) -> None:
    way = QPageLayout.Orientation.Landscape if laid_out.part.is_wide else QPageLayout.Orientation.Portrait
    for number in range(len(laid_out.pages)):
        printer.setPageOrientation(way)
        if not (printer.newPage() if painter.isActive() else painter.begin(printer)):
            raise UserError(_NOT_TAKEN)
        paper = printer.paperRect(QPrinter.Unit.DevicePixel)
        scale = min(paper.width() / laid_out.size[0], paper.height() / laid_out.size[1])
        painter.resetTransform()
        painter.scale(scale, scale)
        draw_page(PaintedPage(painter), laid_out, number)
    if len(laid_out.pages) % 2 and printer.duplex() != QPrinter.DuplexMode.DuplexNone:
        printer.newPage()


def _grey(level: float) -> QColor:
    return QColor.fromRgbF(level, level, level)
