"""The pages as they will be printed, one under another."""

from collections.abc import Sequence
from itertools import accumulate

from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPaintEvent, QResizeEvent
from PySide6.QtWidgets import QAbstractScrollArea

from app.printing import papers
from app.printing.drawing import draw_page
from app.printing.layout import Pages
from app.printing.papers import Selection
from app.printing.plan_info import PlanInfo
from app.window.paperwork.painting import PaintedPage
from app.window.session import BackgroundWorker, TaskQueue
from app.window.widgets.theme import colours
from domain.messages import tr

GAP = 12


class PagePreview(QAbstractScrollArea):
    def __init__(self, tasks: TaskQueue) -> None:
        super().__init__()
        self.pages: list[tuple[Pages, int]] = []
        self.when_empty = ""
        self.worker = BackgroundWorker(tasks, self)
        self.setFrameShape(QAbstractScrollArea.Shape.NoFrame)
        self.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOn)
        self.verticalScrollBar().setSingleStep(40)
        self.setAccessibleName(tr("Preview"))

    def show_papers(self, info: PlanInfo, selection: Selection) -> None:
        """A long list takes a while to lay out."""
        self._show((), tr("Laying it out…") if selection.shifts or selection.office else tr("Select a paper."))
        self.worker.start(
            lambda task: list(papers.pages(info, selection, task.tick)),
            lambda parts: self._show(parts, self.when_empty),
            lambda error: self._show((), str(error)),
        )

    def _show(self, parts: Sequence[Pages], when_empty: str) -> None:
        self.pages = [(laid_out, number) for laid_out in parts for number in range(len(laid_out.pages))]
        self.when_empty = when_empty
        self._fit()
        self.verticalScrollBar().setValue(0)
        self.viewport().update()

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._fit()

    def paintEvent(self, event: QPaintEvent) -> None:
        view = self.viewport()
        with QPainter(view) as painter:
            painter.fillRect(view.rect(), QColor(colours().line))
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            if not self.pages:
                painter.drawText(view.rect(), Qt.AlignmentFlag.AlignCenter, self.when_empty)
            for (laid_out, number), top in zip(self.pages, self._tops(), strict=False):
                scale, top = self._scale(laid_out), top - self.verticalScrollBar().value()
                if -laid_out.size[1] * scale < top < view.height():
                    painter.resetTransform()
                    painter.translate(GAP, top)
                    painter.scale(scale, scale)
                    painter.fillRect(QRectF(0, 0, *laid_out.size), Qt.GlobalColor.white)
                    draw_page(PaintedPage(painter), laid_out, number)

    def _scale(self, laid_out: Pages) -> float:
        return max(50, self.viewport().width() - 2 * GAP) / laid_out.size[0]

    def _tops(self) -> list[float]:
        return list(accumulate((each.size[1] * self._scale(each) + GAP for each, _ in self.pages), initial=GAP))

    def _fit(self) -> None:
        bar, height = self.verticalScrollBar(), self.viewport().height()
        bar.setPageStep(height)
        bar.setRange(0, max(0, round(self._tops()[-1]) - height))
