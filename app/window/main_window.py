"""The window: its menu, its screens, and how it reports what happened."""

import gc
import sys
import traceback
from collections.abc import Sequence
from pathlib import Path

from pyqtgraph.util.garbage_collector import GarbageCollector
from PySide6.QtCore import QByteArray, QSize, Qt
from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent, QIcon
from PySide6.QtWidgets import QHBoxLayout, QListWidget, QMainWindow, QStackedWidget, QVBoxLayout, QWidget

from app.jobs import data
from app.window import dialogs
from app.window.board.page import PlanPage
from app.window.compare.page import ComparePage
from app.window.desk import Desk
from app.window.importing.flow import Importing
from app.window.menus import Undoing, add_menus, theme_actions
from app.window.parts import action, bind, button, label, panel
from app.window.roads.office import RoadOffice
from app.window.roads.progress import RoadProgress
from app.window.status_bar import StatusBar
from app.window.tables.page import TablePage
from app.window.welcome import Welcome
from domain.problem import Tables
from persistence.database.connection import is_database
from persistence.faults import Fault, Refusal
from persistence.importing.reading import Import
from persistence.tables.columns import DEPOTS, DISTANCES, ORDERS, PRODUCTS, SETTINGS, STATIONS, TANKERS
from resources.files import ICON

_TABLES = ORDERS, STATIONS, TANKERS, DEPOTS, PRODUCTS, DISTANCES, SETTINGS


class MainWindow(QMainWindow):
    def __init__(self) -> None:
        super().__init__()
        self._collector = GarbageCollector()  # a collection in a worker's thread could destroy widgets
        sys.setswitchinterval(0.0005)  # each call from Qt into Python waits this long for a busy worker
        self.desk = Desk(self)
        self.undoing, self.importing = Undoing(self.desk), Importing(self.desk, self)
        self.roads = RoadOffice(self.desk, self)
        self.setAcceptDrops(True)
        self.welcome, self.plan_page = Welcome(), PlanPage(self.desk, self.roads)
        self.compare_page = ComparePage(self.desk, self.plan_page.controls)
        self.table_pages = {table.name: TablePage(self.desk, table, self.roads) for table in _TABLES}
        self.status = StatusBar(self.desk)
        self.status.insertPermanentWidget(1, RoadProgress(self.roads))
        self.screens = QStackedWidget()
        self.screens.addWidget(QWidget())  # until it is known whether there is any data
        self.screens.addWidget(self.welcome)
        self.screens.addWidget(self._workplace())
        self.setCentralWidget(self.screens)
        self.setStatusBar(self.status)
        self.setWindowIcon(QIcon(str(ICON)))
        self.setWindowTitle("TankRoute")
        self._add_menu()
        geometry = dialogs.preferences().value("geometry")
        if not (isinstance(geometry, QByteArray) and self.restoreGeometry(geometry)):
            self.resize(self.screen().availableSize().boundedTo(QSize(1340, 860)))

        self.welcome.demo_button.clicked.connect(self.desk.open_demo)
        self.welcome.import_button.clicked.connect(self.importing.choose_files)
        self.welcome.template_button.clicked.connect(self._save_template)
        self.import_button.clicked.connect(self.importing.choose_files)
        self.leave_demo_button.clicked.connect(self._open_own_data)
        self.compare_page.adopted.connect(self._go_to_plan)
        self.desk.opened.connect(self._opened)
        self.desk.tables_changed.connect(self._choose_screen)
        self.desk.imported.connect(self._imported)
        self.desk.busy_changed.connect(self._busy_changed)
        self.desk.failed.connect(self.report)

    def start(self, file: Path | None = None, demo: bool = False) -> None:
        """Opens a database, imports a workbook, or else returns to where the user left off."""
        if demo:
            self.desk.open_demo()
        elif file and is_database(file):
            self.desk.open(file.resolve())
        elif file:
            self.importing.files([file], may_skip_preview=True)
        else:
            was_in_demo = dialogs.preferences().value("demo", False, bool) and data.demo_database().exists()
            self.desk.open(data.demo_database() if was_in_demo else data.default_database())

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        if self.desk.task is None and any(url.isLocalFile() for url in event.mimeData().urls()):
            event.setDropAction(Qt.DropAction.CopyAction)  # a move would let the file manager delete the file
            event.accept()

    def dropEvent(self, event: QDropEvent) -> None:
        paths = [Path(url.toLocalFile()) for url in event.mimeData().urls() if url.isLocalFile()]
        event.setDropAction(Qt.DropAction.CopyAction)
        event.accept()
        if is_database(paths[0]):
            self.desk.open(paths[0].resolve())
        else:
            self.importing.files(paths)

    def closeEvent(self, event: QCloseEvent) -> None:
        self.desk.finish()
        self.roads.finish()
        question = self.tr("Your latest changes cannot be saved. Close, and lose them?")
        if not self.desk.save_now() and self.isVisible() and not dialogs.confirm(self, question, self.tr("Close")):
            event.ignore()
            return
        dialogs.preferences().setValue("geometry", self.saveGeometry())
        self.desk.close()
        self.roads.close()
        self.plan_page.shut()
        self._collector.timer.stop()
        gc.enable()
        event.accept()

    def report(self, doing: str, error: BaseException) -> None:
        if self.screens.currentIndex() == 0:
            self.screens.setCurrentWidget(self.welcome)
        if isinstance(error, Refusal) and not doing:
            heading = self.tr("Your latest changes could not be saved. They are still on screen.")
            self._show_faults(heading, error.faults)
        elif isinstance(error, Refusal):
            self._show_faults(
                self.tr("{doing} was not possible. Nothing has changed.").format(doing=doing), error.faults
            )
        else:
            heading = self.tr("Something went wrong inside TankRoute. Please copy this and report it.")
            self._show_faults(heading, [Fault("".join(traceback.format_exception(error, limit=-4)))])

    def _workplace(self) -> QWidget:
        self.navigation = QListWidget()
        self.navigation.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.navigation.addItems([self.tr("Plan"), *(self.tr(table.name) for table in _TABLES), self.tr("Compare")])
        for row in range(self.navigation.count()):
            self.navigation.item(row).setSizeHint(QSize(0, self.fontMetrics().height() * 2))
        self.import_button = button(self.tr("Import…"))
        side = QVBoxLayout()
        side.setSpacing(12)
        side.addWidget(label("TankRoute", "figure"), 0, Qt.AlignmentFlag.AlignHCenter)
        side.addWidget(self.navigation, 1)
        self.leave_demo_button = button(self.tr("Leave the demo"))
        side.addWidget(self.leave_demo_button)
        side.addWidget(self.import_button)
        side_bar = panel(side, "side", (10, 14))
        side_bar.setFixedWidth(self.fontMetrics().averageCharWidth() * 14 + 40)

        pages = QStackedWidget()
        pages.setContentsMargins(10, 8, 10, 2)
        for page in self.plan_page, *self.table_pages.values(), self.compare_page:
            pages.addWidget(page)
        self.navigation.currentRowChanged.connect(pages.setCurrentIndex)
        layout = QHBoxLayout()
        layout.setSpacing(0)
        layout.addWidget(side_bar)
        layout.addWidget(pages, 1)
        return panel(layout, "", (0, 0))

    def _add_menu(self) -> None:
        page, undoing = self.plan_page, self.undoing
        importing = [
            action(self, self.tr("&Import…"), self.importing.choose_files, "Ctrl+I"),
            action(self, self.tr("Import from the &clipboard…"), self.importing.paste, "Ctrl+Shift+V"),
        ]
        writing = [
            action(self, self.tr("Export all &data…"), self._export_data),
            action(self, self.tr("Save a blank &template…"), self._save_template),
        ]
        opening = [
            action(self, self.tr("Open the de&mo"), self.desk.open_demo),
            action(self, self.tr("Open my &own data"), self._open_own_data),
        ]
        self._job_actions = [*importing, *writing, *opening]
        leaving = [action(self, self.tr("&Quit"), self.close, "Ctrl+Q")]
        menus = {
            self.tr("&File"): ([*importing, page.sheets_action, *writing], opening, leaving),
            self.tr("&Edit"): ([undoing.undo, undoing.redo], *page.moves.groups, [page.moves.unlock_all]),
            self.tr("&Plan"): page.plan_menu(),
            self.tr("&View"): [theme_actions(self)],
        }
        add_menus(self.menuBar(), menus)
        bind(page.controls.undo_button, undoing.undo)
        bind(page.controls.redo_button, undoing.redo)

    def _opened(self) -> None:
        desk = self.desk
        assert desk.store is not None
        name = self.tr("Demo") if desk.is_demo else desk.store.path.name
        self.setWindowTitle("TankRoute" if desk.store.path == data.default_database() else f"{name} – TankRoute")
        self.leave_demo_button.setVisible(desk.is_demo)
        dialogs.preferences().setValue("demo", desk.is_demo)
        self._choose_screen()
        self._go_to_plan()
        desk.prepare_engine()  # only now, since importing Numba would slow the start

    def _choose_screen(self) -> None:
        self.screens.setCurrentIndex(1 if self.desk.tables.is_empty and not self.desk.plans else 2)

    def _go_to_plan(self) -> None:
        self.navigation.setCurrentRow(0)

    def _busy_changed(self) -> None:
        is_free = self.desk.task is None
        for each in self._job_actions:
            each.setEnabled(is_free)
        for widget in self.import_button, self.leave_demo_button, self.welcome:
            widget.setEnabled(is_free)

    def _imported(self, result: Import) -> None:
        text = self.tr("Imported {what}.").format(what=data.describe(result.incoming))
        self.status.tell(text)

    def _open_own_data(self) -> None:
        self.desk.open(data.default_database())

    def _export_data(self) -> None:
        if path := dialogs.choose_target(self, self.tr("Export all data"), self.tr("TankRoute data.xlsx")):
            self.desk.write_tables(path, self.desk.tables)

    def _save_template(self) -> None:
        if path := dialogs.choose_target(self, self.tr("Save a blank template"), self.tr("TankRoute template.xlsx")):
            self.desk.write_tables(path, Tables())

    def _show_faults(self, heading: str, faults: Sequence[Fault]) -> None:
        dialogs.FaultsDialog(self, heading, faults).open()
