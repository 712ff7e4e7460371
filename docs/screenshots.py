"""Makes the manual's pictures from the demo: python -m docs.screenshots (needs a display, or xvfb-run)."""

import tempfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import TypeVar

import numpy as np
from PIL import Image
from PySide6.QtCore import QEventLoop, QLocale, QPoint, Qt, QTime, QTimer
from PySide6.QtGui import QImage, QPainter
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QSplitter, QWidget

from app.printing import papers
from app.printing.drawing import draw_page
from app.printing.plan_info import PlanInfo
from app.services.storage import databases
from app.window.board.editing.replan_dialog import ReplanDialog
from app.window.board.events.breakdown_dialog import BreakdownDialog
from app.window.closing.dialog import ClosingDialog
from app.window.closing.model import KM, LITRES, NOTES
from app.window.databases.server_dialog import ConnectDialog
from app.window.importing.dialog import ImportDialog
from app.window.paperwork.painting import PaintedPage
from app.window.roads.dialog import RoadsDialog
from app.window.shell.languages import apply_language
from app.window.shell.main_window import MainWindow
from app.window.widgets import apply_theme
from domain.editing.best_places import best_places
from domain.editing.plan_refs import PlanRef
from domain.model import Progress
from persistence.database import connection
from persistence.database.location import ServerAddress
from persistence.database.store import Store
from resources.languages import ENGLISH, available

IMAGES = Path(__file__).with_name("images")

W = TypeVar("W", bound=QWidget)


def pause(milliseconds: int) -> None:
    """QTest.qWait would keep the GIL from the threads that plan and save."""
    loop = QEventLoop()
    QTimer.singleShot(milliseconds, loop.quit)
    loop.exec()


def save(picture: QImage, name: str) -> None:
    """With 256 colours, in a third of the bytes. The commonest stay exact, so that no background is tinted."""
    picture.save(str(path := IMAGES / f"{name}.png"))
    with Image.open(path) as file:
        whole = file.convert("RGB")
    colours, at, counts = np.unique(np.asarray(whole).reshape(-1, 3), axis=0, return_inverse=True, return_counts=True)
    others = np.reshape(whole.quantize(176, Image.Quantize.MAXCOVERAGE).getpalette() or [], (-1, 3))[:176]
    palette = np.concatenate([colours[np.argsort(-counts)[:80]], others]).astype(int)
    nearest = ((colours[:, None] - palette) ** 2).sum(axis=2).argmin(axis=1).astype(np.uint8)
    reduced = Image.fromarray(nearest[at].reshape(whole.height, whole.width))
    reduced.putpalette(palette.ravel().tolist())
    reduced.save(path, optimize=True)


class Camera:
    def __init__(self, application: QApplication, language: str) -> None:
        self.application, self.window = application, MainWindow(language)
        self._suffix = "" if language == ENGLISH else f"-{language}"
        self.page = self.window.plan_page
        self.window.resize(1366, 768)
        self.window.show()
        self.window.start(demo=True)

    def until(self, condition: Callable[[], object] = lambda: True) -> None:
        session = self.window.session
        while session.tasks.is_busy or not session.saver.is_saved or not condition():
            pause(20)
        pause(400)

    def take(self, name: str, widget: QWidget | None = None) -> None:
        self.until()
        save((widget or self.window).grab().toImage(), name + self._suffix)

    def dialog(self, kind: type[W]) -> W:
        self.until(lambda: self.window.findChildren(kind))
        return self.window.findChildren(kind)[-1]

    def board(self) -> None:
        page, board = self.page, self.page.board
        self.until()
        page.controls.time_box.setCurrentText("10 s")
        page.plan_action.trigger()
        self.until(lambda: not page.prover.is_running)
        assert board.plan is not None
        in_view = [s for s in board.plan.shifts if s.tanker.uncrewed in board.plan.fleet[:6]]
        stops = [(s, n, t) for s in in_view for n, t in enumerate(s.trips, 1)]
        shift, number, _ = max(stops, key=lambda found: (min(len(found[2].stops), 3), found[2].km))
        board.select(PlanRef(shift.shift_id, number, 2))
        lists = page.views.attention.parentWidget()
        assert isinstance(lists, QSplitter)
        sizes, size = lists.sizes(), self.window.size()
        self.window.resize(1500, 900)  # the README's picture, which has room for more of the fleet
        lists.setSizes([8500, 1500])
        self.take("plan")
        self.window.resize(size)
        lists.setSizes(sizes)
        self.until()

    def dragging(self) -> None:
        page, board, ref = self.page, self.page.board, self.page.board.ref
        assert ref is not None
        timeline, places = page.views.timeline, best_places(*board.review.for_editing(), ref)
        others = (place.target for place in places if place.target.shift_id != ref.shift_id)
        onto = next(t for t in others if timeline.viewport().rect().contains(timeline.point_of(PlanRef(t.shift_id))))
        start = timeline.point_of(ref)
        QTest.mousePress(timeline.viewport(), Qt.MouseButton.LeftButton, pos=start)
        for point in start + QPoint(0, 20), timeline.point_of(PlanRef(onto.shift_id)) + QPoint(260, 0):
            QTest.mouseMove(timeline.viewport(), point)
        self.take("dragging")
        assert page.views.dragging.badge.isVisible()
        QTest.keyClick(timeline.viewport(), Qt.Key.Key_Escape)
        QTest.mouseRelease(timeline.viewport(), Qt.MouseButton.LeftButton)

    def stock(self) -> None:
        window = self.window
        self.until()
        window.navigation.setCurrentRow(1)
        page = window.stock.page
        page.show_day(self.page.controls.days[0])
        self.page.controls.time_box.setCurrentText("5 s")
        page.plan_button.click()
        self.until(lambda: self.page.board.stock.check)
        window.navigation.setCurrentRow(1)
        self.until(lambda: page.list.rows and page.list.rows[0].now == page.now)
        page.list.table.selectRow(1)
        self.take("stock")

    def bays(self) -> None:
        board, views = self.page.board, self.page.views
        assert board.plan is not None
        first = next(depot for depot in board.plan.depots if depot.has_queue)
        trips = [(s, n, t) for s in board.plan.shifts for n, t in enumerate(s.trips, 1) if t.depot == first]
        shift, number, _ = max(
            trips, key=lambda found: sum(d.litres > d.order.litres for c in found[2].calls for d in c)
        )
        board.select(PlanRef(shift.shift_id, number))
        views.timeline.legend.jump.click()
        self.take("bays")
        views.timeline.legend.jump.click()

    def replanning(self) -> None:
        page = self.page
        page.releasing.release.trigger()
        self.until()
        self.route_sheet()
        assert page.board.plan is not None
        by_day = [shift for shift in page.board.plan.shifts if shift.start < 8 * 60]
        shift, other, *_ = sorted(by_day[:3], key=lambda shift: -len(shift.trips))
        page.board.select(PlanRef(other.shift_id, 1))
        page.events.delivered.trigger()
        page.board.select(PlanRef(shift.shift_id))
        page.events.break_down.trigger()
        dialog = self.dialog(BreakdownDialog)
        dialog.moment_edit.setTime(QTime(10, 30))
        self.take("breakdown", dialog)
        dialog.accept()
        self.dialog(ReplanDialog).accept()
        apply_theme(self.application, "dark")
        self.take("changes")
        apply_theme(self.application, "light")

    def closing(self) -> None:
        self.page.releasing.release.trigger()
        self.until()
        self.page.events.close_day.trigger()
        dialog = self.dialog(ClosingDialog)
        dialog.resize(1240, 520)
        rows, cell = dialog.sheet.rows, dialog.model.index
        first, second = [at for at, row in enumerate(rows) if row.line and not row.stored][1:5:3]
        dialog.model.setData(cell(0, KM), f"{rows[0].shift.km + 6:.0f}")
        dialog.model.setData(cell(first, LITRES), str(rows[first].litres - 800))
        dialog.model.setData(cell(first, NOTES), "Tank full")
        dialog.model.setData(cell(second, LITRES), "0")
        dialog.grid.go_to(second + 1, LITRES)
        self.take("closing", dialog)
        dialog.reject()

    def route_sheet(self) -> None:
        session = self.window.session
        assert session.plans.shown is not None
        info = PlanInfo(session.plans.shown.plan, session.plans.shown.number, session.tables.current, was_released=True)
        shift = max(info.plan.shifts, key=lambda each: len(each.trips[0].stops) == 3)
        (laid_out,), scale = papers.pages(info, papers.Selection([shift], ())), 1.3
        picture = QImage(*(round(side * scale) for side in laid_out.size), QImage.Format.Format_Grayscale8)  # type: ignore[call-overload]
        picture.fill(Qt.GlobalColor.white)
        with QPainter(picture) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.scale(scale, scale)
            draw_page(PaintedPage(painter), laid_out, 0)
        save(picture, "route-sheet")

    def roads(self) -> None:
        self.until()
        self.window.roads.ask()
        dialog = self.dialog(RoadsDialog)
        self.take("roads", dialog)
        dialog.reject()

    def connecting(self) -> None:
        options = ("sslmode", "verify-full"), ("sslrootcert", "C:/Office/office-ca.crt")
        self.window.databases.connect_to_server(
            ServerAddress("depot-server", None, "dispatch", "anna", options, "x" * 10)
        )
        dialog = self.dialog(ConnectDialog)
        self.take("connect", dialog)
        dialog.reject()

    def importing(self, folder: Path) -> None:
        tables, path = self.window.session.tables.current, folder / "orders from the shop.csv"
        names = [station.name for station in tables.stations[:5]]
        rows = zip(
            [*names[:3], "Poznan Ringroad 2", names[4]],
            ("ON", "Pb95") * 3,
            ("12,5", "4", "7,5", "9", "dużo"),
            strict=False,
        )
        lines = [f"Z-{n};{';'.join(row)};13.01.2027;6-14" for n, row in enumerate(rows, 1)]
        head = ["Zamówienia, tydzień 2", "Nr zamówienia;Stacja;Paliwo;Ilość [m3];Data dostawy;Okno"]
        path.write_text("\n".join([*head, *lines, "Razem;;;33;;"]), encoding="cp1250")
        Store(databases.default_database()).save(replace(tables, progress=Progress()))  # it has no plan to release
        self.window.importing.files([path])
        dialog = self.dialog(ImportDialog)
        dialog.resize(1000, 600)
        self.take("import", dialog)
        dialog.reject()


@contextmanager
def fresh_demo(application: QApplication, language: str) -> Iterator[Camera]:
    apply_language(language)
    if language == ENGLISH:
        QLocale.setDefault(QLocale("en_GB"))
    with tempfile.TemporaryDirectory() as scratch:
        connection.data_folder = lambda: Path(scratch)
        camera = Camera(application, language)
        yield camera
        camera.window.close()


def main() -> None:
    application = QApplication([])
    apply_theme(application, "light")
    with fresh_demo(application, ENGLISH) as camera:
        camera.board()
        camera.dragging()
        camera.bays()
        camera.replanning()
        camera.closing()
        camera.roads()
        camera.connecting()
        camera.importing(connection.data_folder())
    for language in available():
        with fresh_demo(application, language) as camera:
            camera.stock()


if __name__ == "__main__":
    main()
