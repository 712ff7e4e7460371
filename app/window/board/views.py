"""The board's views side by side, all showing the same plan and the same selection."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace

from PySide6.QtCore import QByteArray, QEvent, Qt, QTimer, Signal
from PySide6.QtWidgets import QScrollBar, QSplitter, QStackedWidget, QTabWidget, QWidget

from app.window.board.convergence import ConvergencePlot
from app.window.board.editing.dragging import DragController
from app.window.board.lists.attention_list import AttentionTabs
from app.window.board.lists.supply_table import SupplyTable
from app.window.board.lists.trip_list import TripList
from app.window.board.load_diagram import LoadDiagram
from app.window.board.state.board_model import BoardModel
from app.window.board.timeline.view import Timeline
from app.window.map.view import MapView
from app.window.widgets import FLUSH, label, panel, vbox
from app.window.widgets.dialogs import preferences
from app.window.widgets.toast import Toast
from domain.editing.plan_refs import PlanRef
from domain.messages import tr
from domain.model import Plan


class Views(QWidget):
    menu_wanted = Signal(object)

    def __init__(self, board: BoardModel) -> None:
        super().__init__()
        self.board = board
        self.trips, self.attention = TripList(), AttentionTabs(board)
        self.map, self.timeline, self.load, self.plot = MapView(), Timeline(), LoadDiagram(), ConvergencePlot()
        self.supply = SupplyTable()
        self.hint = label(style="muted", wrap=True)
        self.hint.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self._is_searching = False
        self._lay_out()
        self.toast, self.dragging = Toast(self), DragController(board, self)

        for view in self.trips, self.map, self.timeline, self.load, *self.attention.lists:
            view.picked.connect(board.select)
            view.menu_wanted.connect(self.menu_wanted)
        for source in self.trips, self.timeline, self.attention.unserved, self.attention.waiting:
            self.dragging.add_source(source.viewport(), source)
        self.dragging.add_source(self.load, self.load)
        for drop_target in self.trips, self.timeline:
            self.dragging.add_drop_target(drop_target.viewport(), drop_target)
        self.dragging.add_drop_target(self.attention, self.attention)
        self._selected: PlanRef | None = None
        board.changed.connect(self._show_plan)
        board.selected.connect(self._select)
        board.stock.changed.connect(self.show_again)
        board.notified.connect(lambda text, is_bad: QTimer.singleShot(0, self, lambda: self._show_toast(text, is_bad)))
        self._show_plan()

    def set_searching(self, is_searching: bool) -> None:
        """The old plan gives way to the search's curve, and to its best routes on the map."""
        self._is_searching = is_searching
        if is_searching:
            self.toast.hide()  # it was about the old plan
        self.tabs.setCurrentIndex(int(is_searching))
        self.show_again()

    def put_above_trips(self, widget: QWidget) -> None:
        self._above_trips.insertWidget(0, widget)

    def show_again(self) -> None:
        self._show_plan()
        self._select()

    def remember_sizes(self) -> None:
        for name, splitter in self._splitters.items():
            if all(splitter.sizes()):
                preferences().setValue(f"board/{name}", splitter.saveState())

    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.PaletteChange and self.isVisible():
            self.show_again()

    def _lay_out(self) -> None:
        self.tabs = QTabWidget()
        self.tabs.addTab(_card(self.timeline, 2, ""), tr("Timeline"))
        self.tabs.addTab(_card(self.plot, 8, ""), tr("Search"))
        self._supply_tab = self.tabs.addTab(_card(self.supply, 2, ""), tr("Supply"))
        self._list = QStackedWidget()
        self._list.addWidget(_card(self.hint, 20))
        self._list.addWidget(_card(self.trips, 3))
        self._load_card = _card(self.load, 2)
        self._splitters: dict[str, QSplitter] = {}
        across, down = Qt.Orientation.Horizontal, Qt.Orientation.Vertical
        self._above_trips = vbox((self._list, 1), spacing=6)
        left = self._split("lists", down, panel(self._above_trips, "", (0, 0)), self.attention, (62, 38))
        upper = self._split("upper", across, _card(self.map, 1), self._load_card, (59, 41))
        right = self._split("right", down, upper, self.tabs, (50, 50))
        vbox(self._split("whole", across, left, right, (32, 68)), on=self, margins=FLUSH)

    def _split(
        self, name: str, way: Qt.Orientation, one: QWidget, other: QWidget, shares: tuple[int, int]
    ) -> QSplitter:
        splitter = self._splitters[name] = QSplitter(way)
        splitter.addWidget(one)
        splitter.addWidget(other)
        splitter.setSizes([100 * share for share in shares])
        if isinstance(state := preferences().value(f"board/{name}"), QByteArray):
            splitter.restoreState(state)
        splitter.setHandleWidth(8)
        splitter.setChildrenCollapsible(False)
        return splitter

    @contextmanager
    def _keeping_place(self) -> Iterator[None]:
        """Someone else's change scrolls nothing."""
        bars = self.findChildren(QScrollBar) if self.board.tables.is_arriving else []
        scrolled, tab = [(bar, bar.value()) for bar in bars], self.attention.currentIndex()
        yield
        if bars:
            self.attention.setCurrentIndex(tab)
        for bar, value in scrolled:
            bar.setValue(value)

    def _show_plan(self) -> None:
        with self._keeping_place():
            self._draw_plan()

    def _draw_plan(self) -> None:
        check = self.board.stock.check
        plan = None if self._is_searching else _with_fleet(check.marked if check else self.board.plan)
        tables = self.board.tables.current
        self.supply.currency = self.plot.currency = tables.settings.currency
        self.trips.show_plan(plan, tables)
        self.attention.refresh(plan)
        self.timeline.show_plan(plan, self.board.changed_shifts, tables)
        for view in self.map, self.load, self.supply:
            view.show_plan(plan)
        self.tabs.setTabVisible(self._supply_tab, bool(plan and plan.supply))
        self._list.setCurrentIndex(int(plan is not None))
        for widget in self.attention, self._load_card, self.tabs:
            widget.setVisible(plan is not None or self._is_searching)

    def _show_toast(self, text: str, is_bad: bool) -> None:
        """Only once the views have their sizes."""
        self.toast.show_message(text, is_bad, self.map)

    def _select(self) -> None:
        ref = None if self._is_searching else self.board.ref
        with self._keeping_place():
            for view in self.trips, self.attention, self.timeline, self.load:
                view.select(ref)
        if ref != self._selected or not self.board.tables.is_arriving:  # or the map would go back to it
            self.map.select(ref)
        self._selected = ref


def _with_fleet(plan: Plan | None) -> Plan | None:
    """The oldest stored plans know only the tankers that work."""
    if plan is None or plan.fleet:
        return plan
    return replace(plan, fleet=tuple(dict.fromkeys(shift.tanker for shift in plan.shifts)))


def _card(widget: QWidget, margin: int, style: str = "card") -> QWidget:
    return panel(vbox(widget), style, (margin, margin))
