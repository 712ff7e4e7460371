"""Writes pages as a PDF file. It needs no display, no Qt and none of the system's fonts."""

from collections.abc import Iterable
from pathlib import Path

from reportlab import rl_config
from reportlab.pdfgen.canvas import Canvas

from app.printing import fonts
from app.printing.drawing import Rectangle, draw_page
from app.printing.layout import Pages
from persistence.files import replacing

rl_config.useA85 = 0  # a PDF need not be ASCII, and that encoding is slow and makes it a quarter larger


def write_pdf(path: Path, parts: Iterable[Pages]) -> None:
    with replacing(path) as scratch, scratch.open("wb") as file:
        canvas = Canvas(file, pageCompression=1, initialFontName=fonts.font(fonts.REGULAR).fontName)
        canvas.setCreator("TankRoute")
        canvas.setTitle(fonts.printable(path.stem))
        for count, laid_out in enumerate(parts):
            canvas.setPageSize(laid_out.size)
            canvas.bookmarkPage(str(count))
            canvas.addOutlineEntry(fonts.printable(laid_out.part.name), str(count))
            for number in range(len(laid_out.pages)):
                draw_page(_PdfSurface(canvas, laid_out.size[1]), laid_out, number)
                canvas.showPage()
        canvas.save()


class _PdfSurface:
    def __init__(self, canvas: Canvas, height: float) -> None:
        self.canvas, self.height = canvas, height
        self._font: tuple[str, float] | None = None

    def text(self, x: float, baseline: float, text: str, font: str, size: float) -> None:
        if self._font != (font, size):
            self._font = font, size
            self.canvas.setFont(font, size)
        self.canvas.drawString(x, self.height - baseline, text)

    def fill(self, rectangles: Iterable[Rectangle], grey: float) -> None:
        # One path, so that no seams show between a QR code's rows. ReportLab's own number formatting is slow.
        path = " ".join(f"{x:.2f} {self.height - y - h:.2f} {w:.2f} {h:.2f} re" for x, y, w, h in rectangles)
        self.canvas.addLiteral(f"q {grey} g {path} f Q")

    def outline(self, rectangle: Rectangle, grey: float, width: float) -> None:
        x, y, w, h = rectangle
        self.canvas.addLiteral(f"q {grey} G {width} w {x:.2f} {self.height - y - h:.2f} {w:.2f} {h:.2f} re S Q")
