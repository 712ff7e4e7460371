"""Finds an order, a station, a tanker or a driver, and says where it stands."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

from PySide6.QtCore import QEvent, QObject, Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QAbstractItemView, QApplication, QLineEdit, QWidget

from app.window.board.order_notes import OrderNotes
from app.window.board.state.board_model import BoardModel
from app.window.board.status import PlanStatus, absence_text
from app.window.widgets import Field, RowModel, label, number, plain_table, plan_text, short_day_text
from app.window.widgets.dialogs import Form
from app.window.widgets.layouts import resize_within_screen
from domain.choice_names import choice_name
from domain.editing.plan_refs import PlanRef
from domain.folding import folded
from domain.messages import clock, tr, tr_n
from domain.model import Order, Plan, State, Tables
from domain.model.crews import shift_id_of
from domain.model.progress import line_of

_MOVING_KEYS = Qt.Key.Key_Up, Qt.Key.Key_Down, Qt.Key.Key_PageUp, Qt.Key.Key_PageDown


@dataclass(frozen=True)
class _Hit:
    ref: PlanRef
    names: tuple[str, ...]  # its own: typed in full, they put it first
    order: str = ""
    station: str = ""
    litres: int = 0
    tanker: str = ""
    time: str = ""
    state: str = ""
    address: str = ""
    tank: str = ""  # and why the order is proposed

    @cached_property
    def text(self) -> str:
        return folded(
            " ".join((*self.names, self.order, self.station, self.tanker, self.state, self.address, self.tank))
        )


class FindDialog(Form):
    def __init__(self, board: BoardModel, parent: QWidget) -> None:
        super().__init__(parent, tr("Find on the board"), tr("Show it"))
        assert board.plan is not None
        plan = board.stock.check.marked if board.stock.check else board.plan
        self.board, self._hits = board, list(_hits(plan, board.tables.current))
        self.search = QLineEdit(placeholderText=tr("An order, a station, a tanker or a driver"))
        self.model, self.table, self.count = RowModel(), plain_table(), label(style="muted")
        self.table.setModel(self.model)
        self.table.setSelectionMode(QAbstractItemView.SelectionMode.SingleSelection)
        self.table.horizontalHeader().setStretchLastSection(True)
        self.body.addWidget(self.search)
        self.add_card(self.table)
        self.buttons.insertWidget(0, self.count)
        resize_within_screen(self, 1340 if plan.proposals else 980, 440)
        self.search.installEventFilter(self)
        self.search.textChanged.connect(self._filter)
        self.table.doubleClicked.connect(self.accept)
        self.accepted.connect(self._select)
        self._filter()
        self.search.setFocus()

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if isinstance(event, QKeyEvent) and event.type() == QEvent.Type.KeyPress and event.key() in _MOVING_KEYS:
            QApplication.sendEvent(self.table, event)
            return True
        return False

    def _filter(self) -> None:
        typed = folded(self.search.text())
        hits = [hit for hit in self._hits if all(word in hit.text for word in typed.split())]
        if typed:
            hits.sort(key=lambda hit: typed not in map(folded, hit.names))
        fields = [
            Field(tr("Order"), lambda hit: hit.order),
            Field(tr("Station"), lambda hit: hit.station),
            Field(tr("Litres"), lambda hit: number(hit.litres) if hit.litres else "", True),
            Field(tr("Tanker"), lambda hit: hit.tanker),
            Field(tr("Time"), lambda hit: hit.time),
            Field(tr("State"), lambda hit: hit.state),
        ]
        if any(hit.tank for hit in self._hits):
            fields.append(Field(tr("Stock"), lambda hit: hit.tank))
        self.model.show(hits, fields)
        for column in range(len(fields) - 1):
            self.table.setColumnWidth(column, min(230, max(70, self.table.sizeHintForColumn(column) + 14)))
        self.table.selectRow(0)
        self.ok_button.setEnabled(bool(hits))
        found = tr_n("{count} found", "{count} found", len(hits))
        self.count.setText(found if hits else tr("Nothing on this plan's days matches. Orders lists every day's."))

    def _select(self) -> None:
        if rows := self.table.selectionModel().selectedRows():
            self.board.select(self.model.rows[rows[0].row()].ref)


def _hits(plan: Plan, tables: Tables) -> Iterator[_Hit]:
    status, stations = PlanStatus(plan, tables), {station.code: station for station in tables.stations}
    notes = OrderNotes(plan)
    for shift in plan.shifts:
        who = plan_text.shift_and_driver(plan, shift)
        for each in status.at(PlanRef(shift.shift_id)):
            order, at = each.line.order, each.line.station
            state = each.words or (tr("Planned") if tables.progress.plan_of(order) else tr("In this draft"))
            if PlanRef(shift.shift_id, each.line.trip) in status.clashes and not each.visit:
                state = tr("Must be replanned")
            cells = order.label, at.label, each.line.litres, who, clock(each.time), state
            tank = " · ".join(notes.about_tank(each.line.ref, order))
            yield _Hit(each.line.ref, (order.number, at.code, at.name), *cells, at.address, tank)

    unserved = {entry.order.key: entry.litres for entry in plan.unserved}
    orders = {order.key: order for order in (*tables.for_days(*plan.span).orders, *plan.orders)}
    on_board = {order.key for order in plan.litres_by_order}
    for key, order in orders.items():
        if (key in unserved or order in plan.waiting or key not in on_board) and order.station in stations:
            at, litres = stations[order.station], unserved.get(key) or plan.waiting.get(order, order.litres)
            cells = order.label, at.label, litres, "", "", _off_the_plan(order, plan, tables, key in unserved)
            tank = " · ".join(notes.about_tank(PlanRef(order=key), order))
            yield _Hit(PlanRef(order=key), (order.number, at.code, at.name), *cells, at.address, tank)

    due = {shift_id_of(tanker, day): tanker for day in plan.days for tanker in plan.roster if tanker.works_on(day)}
    for shift_id, tanker in (due | {shift.shift_id: shift.tanker for shift in plan.shifts}).items():
        ref, names, worked = PlanRef(shift_id), (tanker.code, tanker.driver), plan.by_shift_id.get(shift_id)
        away = [absence_text(a, shift_id.date) for a in status.absences_of(tanker) if a.span(shift_id.date)[1] > 0]
        if worked:
            time, state = f"{clock(worked.start)}–{clock(worked.end)}", status.summary(ref)
            cells = tr("Whole shift"), "", worked.litres, plan_text.shift_and_driver(plan, worked), time, state
        else:
            who = plan_text.shift_id(plan, shift_id) + (
                "" if tanker.crew or not tanker.driver else f" · {tanker.driver}"
            )
            cells = tr("Whole shift"), "", 0, who, "", tr("No trips")
        yield _Hit(ref, names, *cells[:5], " · ".join(filter(None, (*away, cells[5]))))


def _off_the_plan(order: Order, plan: Plan, tables: Tables, is_unserved: bool) -> str:
    if to := tables.progress.carried.get(line_of(order)):
        return tr("Carried to {day} as {number}", day=short_day_text(to.date), number=to.number)
    if order in plan.waiting:
        return tr("Waits: due by {day}", day=short_day_text(order.last_day))
    state = tables.progress.state(order)
    if state in (State.OPEN, State.PLANNED):
        return tr("Not served") if is_unserved else tr("Not on this plan")
    return plan_text.sentence(choice_name(state))
