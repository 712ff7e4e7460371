"""The window: its menu and its screens."""

import gc
import sys
from collections.abc import Sequence
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import QByteArray, Qt, QTimer
from PySide6.QtGui import QAction, QCloseEvent, QDragEnterEvent, QDropEvent, QIcon
from PySide6.QtWidgets import QMainWindow, QStackedWidget, QWidget

from app.services.plans.drafts import Draft
from app.services.storage import databases
from app.window.board.page import PlanPage
from app.window.databases.choosing import DatabaseActions
from app.window.databases.recovery import DatabaseRecovery
from app.window.importing.flow import ImportFlow
from app.window.roads.controller import RoadsController
from app.window.roads.progress import RoadProgress
from app.window.session import Session
from app.window.shell.error_reporting import ErrorReporter
from app.window.shell.first_steps import FirstSteps
from app.window.shell.languages import AS_THE_SYSTEM, LanguageMenu
from app.window.shell.lazy_page import LazyPage
from app.window.shell.manual import Manual, show_about
from app.window.shell.menus import UndoActions, theme_actions
from app.window.shell.navigation import TABLES, Navigation
from app.window.shell.status_bar import StatusBar
from app.window.shell.welcome import Welcome
from app.window.tables.page import TablePage
from app.window.tables.rows_page import RowsPage
from app.window.widgets import action, bind, button, dialogs, fill_menu, hbox, label, panel, vbox
from app.window.widgets.layouts import resize_within_screen
from domain.lifecycle.recording import stop_lines
from domain.messages import tr
from domain.model import OrderKey, Tables
from persistence.database.location import Location, ServerAddress
from persistence.database.sqlite import is_database
from persistence.importing.importer import Import
from persistence.tables.columns import DEPOTS
from persistence.tables.table import Table
from resources.files import ICON

if TYPE_CHECKING:
    from app.window.reports.page import ReportsPage
    from app.window.stock.page import StockPage


class MainWindow(QMainWindow):
    def __init__(self, language: str = AS_THE_SYSTEM) -> None:
        super().__init__()
        gc.disable()  # a collection in a worker's thread could destroy widgets, so a timer does it in this one
        self._collector = QTimer(self, interval=1000)
        self._collector.timeout.connect(_collect_garbage)
        self._collector.start()
        sys.setswitchinterval(0.0005)  # each call from Qt into Python waits this long for a busy worker
        self.session = session = Session(self)
        tasks, database, tables, notifier = session.tasks, session.database, session.tables, session.notifier
        self.undo_actions = UndoActions(session.undo, tasks, notifier)
        self.databases = DatabaseActions(database, tasks, notifier, self)
        self.importing = ImportFlow(database, tables, tasks, self.databases, self)
        self.reporter = ErrorReporter(DatabaseRecovery(self.databases, session.monitor), notifier, self)
        self.manual: Manual | None = None
        self.roads = RoadsController(database, tables, tasks, notifier, self)
        self.setAcceptDrops(True)
        self.welcome, self.plan_page = Welcome(), PlanPage(session, self.roads)
        self.navigation, self.first_steps, self._is_typing_in = Navigation(tables), FirstSteps(), False
        self.stock, self.reports = LazyPage(self._stock_page), LazyPage(self._reports_page)
        self.compare = LazyPage(self._compare_page)
        self.table_pages = {table.name: LazyPage(partial(self._table_page, table)) for table in TABLES}
        self.status = StatusBar(database, session.monitor, tasks, session.searches.engine, notifier)
        self.status.insertPermanentWidget(1, RoadProgress(self.roads))
        self.screens = QStackedWidget()
        self.screens.addWidget(QWidget())  # until it is known whether there is any data
        self.screens.addWidget(self.welcome)
        self.setCentralWidget(self._workplace())
        self.setWindowIcon(QIcon(str(ICON)))
        self.setWindowTitle("TankRoute")
        self.language_menu = LanguageMenu(self, language)
        self._add_menu()
        geometry = dialogs.preferences().value("geometry")
        if not (isinstance(geometry, QByteArray) and self.restoreGeometry(geometry)):
            resize_within_screen(self, 1340, 860)

        self.welcome.demo_button.clicked.connect(self.session.database.open_demo)
        self.welcome.import_button.clicked.connect(self.importing.choose_files)
        self.welcome.template_button.clicked.connect(self._save_template)
        self.welcome.type_button.clicked.connect(self._type_in)
        self.first_steps.table_wanted.connect(self._go_to_table)
        self.first_steps.plan_wanted.connect(self.navigation.go_to_plan)
        self.first_steps.completed.connect(self.plan_page.show_likely_days)
        self.navigation.currentRowChanged.connect(self._show_first_steps)
        self.session.plans.entries_changed.connect(self._show_first_steps)
        self.import_button.clicked.connect(self.importing.choose_files)
        self.leave_demo_button.clicked.connect(lambda: self.databases.open_own())
        self.welcome.open_button.clicked.connect(self.databases.choose)
        self.welcome.connect_button.clicked.connect(lambda: self.databases.connect_to_server())
        self.status.save_as_button.clicked.connect(self.databases.save_as)
        self.session.saver.changed.connect(self._show_title)
        self.plan_page.notices.doubts_wanted.connect(self._show_doubts)
        session.searches.engine.loaded.connect(self.plan_page.views.plot.build)
        self.session.database.opened.connect(self._opened)
        self.session.tables.changed.connect(self._choose_screen)
        self.importing.imported.connect(self._imported)
        self.session.tasks.busy_changed.connect(self._busy_changed)
        self.session.tasks.failed.connect(self._failed)

    def start(self, file: Location | None = None, demo: bool = False) -> None:
        """Opens a database, imports a workbook, or else returns to where the user left off."""
        if demo:
            self.session.database.open_demo()
        elif isinstance(file, ServerAddress):
            self.databases.open(file)
        elif file and is_database(file):
            self.session.database.open(file.absolute())
        elif file:
            self.importing.files([file], may_skip_preview=True)
        else:
            self.databases.resume()

    def continue_from(self, closed: "MainWindow") -> None:
        """With its database, days, plan and screen."""
        location, shown, controls = (
            closed.session.database.location,
            closed.session.plans.shown,
            closed.plan_page.controls,
        )
        days, objective, row = controls.days, controls.objective, closed.navigation.currentRow()
        typed = closed.plan_page.events.unsaved

        def go_back() -> None:
            self.plan_page.controls.choose(days, objective)
            if shown and shown.number and self.session.plans.entry(shown.number):
                self.session.plans.open(shown.number)
            else:
                self.session.plans.open_days(days)
            self.plan_page.events.unsaved.update(typed)
            self.navigation.setCurrentRow(row)

        if location:
            self.databases.open(location, lambda: QTimer.singleShot(0, self, go_back))
        else:
            self.start()

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        if not self.session.tasks.is_busy and any(url.isLocalFile() for url in event.mimeData().urls()):
            event.setDropAction(Qt.DropAction.CopyAction)  # a move would let the file manager delete the file
            event.accept()

    def dropEvent(self, event: QDropEvent) -> None:
        paths = [Path(url.toLocalFile()) for url in event.mimeData().urls() if url.isLocalFile()]
        event.setDropAction(Qt.DropAction.CopyAction)
        event.accept()
        if is_database(paths[0]):
            self.session.database.open(paths[0].absolute())
        else:
            self.importing.files(paths)

    def closeEvent(self, event: QCloseEvent) -> None:
        self.session.tasks.finish()
        self.roads.finish()
        question = tr("Your latest changes cannot be saved here; File has Save as. Close, and lose them?")
        if not self.session.saver.finish() and self.isVisible() and not dialogs.confirm(self, question, tr("Close")):
            event.ignore()
            return
        dialogs.preferences().setValue("geometry", self.saveGeometry())
        self.session.close()
        self.plan_page.shut_down()
        self._collector.stop()
        gc.enable()
        event.accept()

    def _failed(self, doing: str, error: BaseException) -> None:
        if self.screens.currentIndex() == 0:
            self.screens.setCurrentWidget(self.welcome)
        self.reporter.report(doing, error)

    def _table_page(self, table: Table) -> TablePage:
        page = TablePage(table, self.session.tables, self.session.tasks, self.session.notifier, self.roads)
        page.import_wanted.connect(self.importing.paste)
        page.loading_cancelled.connect(self.navigation.go_to_plan)
        page.board_wanted.connect(self._show_on_board)
        return page

    def _compare_page(self) -> QWidget:
        from app.window.compare.page import ComparePage  # like the next two, it imports pyqtgraph, which is slow

        page = ComparePage(self.session.tables, self.session.plans, self.session.searches, self.plan_page.controls)
        page.adopted.connect(self.navigation.go_to_plan)
        return page

    def _reports_page(self) -> "ReportsPage":
        """It begins with the week that the board shows."""
        from app.window.reports.page import ReportsPage

        session = self.session
        return ReportsPage(session.database, session.tasks, session.notifier, self.plan_page.controls.days[0])

    def _stock_page(self) -> "StockPage":
        from app.window.stock.page import StockPage

        page = StockPage(self.plan_page.board, self.session.notifier)
        page.plan_wanted.connect(self.navigation.go_to_plan)
        page.plan_wanted.connect(self.plan_page.plan_from_stock)
        return page

    def _workplace(self) -> QWidget:
        self.import_button = button(tr("Import…"))
        self.leave_demo_button, name = button(tr("Leave the demo")), label("TankRoute", "figure")
        side = vbox(name, (self.navigation, 1), self.leave_demo_button, self.import_button, spacing=12)
        side.setAlignment(name, Qt.AlignmentFlag.AlignHCenter)
        side_bar = panel(side, "side", (10, 14))

        pages = QStackedWidget()
        pages.setContentsMargins(10, 8, 10, 2)
        for page in self.plan_page, self.stock, *self.table_pages.values(), self.reports, self.compare:
            pages.addWidget(page)
        self.navigation.currentRowChanged.connect(pages.setCurrentIndex)
        self.screens.addWidget(pages)
        self.screens.currentChanged.connect(lambda: side_bar.setVisible(self.screens.currentWidget() is pages))
        side_bar.hide()
        return panel(
            hbox(side_bar, (vbox(self.first_steps, (self.screens, 1), self.status, spacing=0), 1), spacing=0),
            "",
            (0, 0),
        )

    def _add_menu(self) -> None:
        page, undo_actions = self.plan_page, self.undo_actions
        importing = [
            action(self, tr("&Import…"), self.importing.choose_files, "Ctrl+I"),
            action(self, tr("Import from the &clipboard…"), self.importing.paste, "Ctrl+Shift+V"),
        ]
        writing = [
            action(self, tr("Export all &data…"), self._export_data),
            action(self, tr("Save a blank &template…"), self._save_template),
        ]
        self._importing_actions, self._writing_actions = importing, writing
        leaving = [action(self, tr("&Quit"), self.close, "Ctrl+Q")]
        menus: dict[str, Sequence[Sequence[QAction]]] = {
            tr("&File"): ([*importing, page.sheets_action, *writing], self.databases.actions, leaving),
            tr("&Edit"): ([undo_actions.undo, undo_actions.redo], *page.moves.groups, [page.moves.unlock_all]),
            tr("&Plan"): page.plan_menu(),
            tr("&View"): [theme_actions(self), [self.language_menu.menuAction()], [self.navigation.rare_action]],
            tr("&Help"): (
                [action(self, tr("Dispatcher's &guide"), self._show_guide, "F1")],
                [action(self, tr("&About TankRoute"), lambda: show_about(self))],
            ),
        }
        for title, groups in menus.items():
            fill_menu(self.menuBar().addMenu(title), groups)
        bind(page.controls.undo_button, undo_actions.undo)
        bind(page.controls.redo_button, undo_actions.redo)

    def _show_title(self) -> None:
        database = self.session.database
        if database.location in (None, databases.default_database()):
            self.setWindowTitle("TankRoute")
            return
        assert database.location is not None
        name = tr("Demo") if database.is_demo else database.location.name
        if database.saver.is_offline:
            name = tr("{name} (offline)", name=name)
        elif database.is_read_only:
            name = tr("{name} (read-only)", name=name)
        self.setWindowTitle(tr("{name} – TankRoute", name=name))

    def _opened(self) -> None:
        self._is_typing_in = False
        self.first_steps.hide()
        self._show_title()
        self.leave_demo_button.setVisible(self.session.database.is_demo)
        self._choose_screen()
        self.navigation.go_to_plan()
        self.session.searches.engine.prepare()  # only now, since importing Numba would slow the start

    def _choose_screen(self) -> None:
        is_empty = self.session.tables.current.is_empty and not self.session.plans.entries
        self.screens.setCurrentIndex(1 if is_empty and not self._is_typing_in else 2)
        self._show_first_steps()
        self.navigation.refresh()

    def _show_first_steps(self) -> None:
        tables = self.session.tables
        is_wanted = self.screens.currentIndex() == 2 and not (self.session.plans.entries or tables.is_read_only)
        self.first_steps.refresh(tables.current, is_wanted, self.navigation.currentRow() <= 0)

    def _type_in(self) -> None:
        def begin(_: Tables) -> None:
            self._is_typing_in = True
            self._choose_screen()
            self._go_to_table(DEPOTS, True)

        self.importing.in_own_data(begin)

    def _go_to_table(self, table: Table, adds_row: bool) -> None:
        self.navigation.go_to_table(table)
        if adds_row and isinstance(page := self.table_pages[table.name].page.body, RowsPage):
            page.add.trigger()

    def _show_doubts(self) -> None:
        self.navigation.go_to_stock()
        self.stock.page.list.show_flagged()

    def _show_on_board(self, number: int, order: OrderKey) -> None:
        def show(drafts: list[Draft]) -> None:
            self.navigation.go_to_plan()
            self.session.plans.show(drafts[0])
            self.plan_page.board.select(
                next((line.ref for line in stop_lines(drafts[0].plan) if line.order.key == order), None)
            )

        self.session.plans.fetch([number], show)

    def _busy_changed(self) -> None:
        is_idle = not self.session.tasks.is_busy
        may_import = is_idle and not self.session.database.is_read_only
        for each in *self._importing_actions, *self._writing_actions, self.language_menu.menuAction():
            each.setEnabled(may_import if each in self._importing_actions else is_idle)
        for widget in self.leave_demo_button, self.welcome:
            widget.setEnabled(is_idle)
        for widget in self.import_button, self.welcome.import_button, self.welcome.type_button:
            widget.setEnabled(may_import)

    def _imported(self, result: Import) -> None:
        self.plan_page.show_imported(result)
        self.status.show_news(tr("Imported {what}.", what=databases.describe(result.incoming)))

    def _show_guide(self) -> None:
        self.manual = self.manual or Manual(self)
        self.manual.show_page("guide.md")

    def _export_data(self) -> None:
        if path := dialogs.choose_target(self, tr("Export all data"), tr("TankRoute data.xlsx")):
            self.session.tables.export_all(path)

    def _save_template(self) -> None:
        if path := dialogs.choose_target(self, tr("Save a blank template"), tr("TankRoute template.xlsx")):
            self.session.tables.export(path, Tables())


def _collect_garbage() -> None:
    due = [
        age for age, (count, most) in enumerate(zip(gc.get_count(), gc.get_threshold(), strict=True)) if count > most
    ]
    if 0 in due:
        gc.collect(due[-1])
