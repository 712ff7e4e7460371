"""The list in which the papers are ticked."""

from collections.abc import Callable, Mapping

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QHeaderView, QTreeWidget, QTreeWidgetItem

from app.printing.handed_out import SheetStatus
from app.printing.loading_list import loadings_by_depot
from app.printing.papers import LOADING_LISTS, Selection, office_papers
from app.printing.plan_info import PlanInfo
from app.window.widgets import plan_text
from domain.messages import Message, tr
from domain.model import Shift, ShiftId

_TICKED = {True: Qt.CheckState.Checked, False: Qt.CheckState.Unchecked}


class PaperPicker(QTreeWidget):
    def __init__(self, info: PlanInfo) -> None:
        super().__init__()
        self.plan = plan = info.plan
        self.setHeaderHidden(True)
        self.setColumnCount(2)
        self.setRootIsDecorated(False)
        self.setItemsExpandable(False)
        self.setUniformRowHeights(True)
        self.header().setStretchLastSection(False)
        self.header().setSectionResizeMode(0, QHeaderView.ResizeMode.Stretch)
        self.header().setSectionResizeMode(1, QHeaderView.ResizeMode.ResizeToContents)
        office, drivers = self._group(tr("For the office")), self._group(tr("Route sheets"))
        self.office: dict[tuple[Message, str], QTreeWidgetItem] = {}  # by paper, and by depot if it has one
        for name in office_papers(info):
            if name == LOADING_LISTS and (info.loads_away or any(trip.depot.has_queue for trip in plan.trips)):
                for depot in loadings_by_depot(plan):  # so that each terminal can be sent only its own
                    self.office[name, depot.code] = self._entry(office, tr("Loading list {depot}", depot=depot.code))
            else:
                self.office[name, ""] = self._entry(office, str(name))
        self.shifts = {shift.shift_id: self._entry(drivers, self._name(shift)) for shift in plan.shifts}
        drivers.setHidden(not plan.shifts)
        self.expandAll()
        self.setCurrentItem(next(iter([*self.shifts.values(), *self.office.values()])))

    @property
    def ticked(self) -> Selection:
        return self._selection(lambda item: item.checkState(0) == Qt.CheckState.Checked)

    @property
    def current(self) -> Selection:
        return self._selection(lambda item: item is self.currentItem())

    def tick(self, wanted: Callable[[Shift], bool], with_office: bool) -> None:
        self.blockSignals(True)
        for shift in self.plan.shifts:
            self.shifts[shift.shift_id].setCheckState(0, _TICKED[wanted(shift)])
        for item in self.office.values():
            item.setCheckState(0, _TICKED[with_office])
        self.blockSignals(False)
        self.itemChanged.emit(self.currentItem(), 0)
        if first := next((self.shifts[shift.shift_id] for shift in self.ticked.shifts), None):
            self.setCurrentItem(first)

    def show_statuses(self, statuses: Mapping[ShiftId, SheetStatus]) -> None:
        texts = {
            SheetStatus.NEW: tr("new"),
            SheetStatus.CHANGED: tr("changed"),
            SheetStatus.ONLY_AS_DRAFT: tr("held as a draft"),
        }
        self.blockSignals(True)
        for shift_id, status in statuses.items():
            self.shifts[shift_id].setText(1, texts.get(status, ""))
        self.blockSignals(False)

    def _selection(self, is_chosen: Callable[[QTreeWidgetItem], bool]) -> Selection:
        shifts = [shift for shift in self.plan.shifts if is_chosen(self.shifts[shift.shift_id])]
        chosen = [key for key, item in self.office.items() if is_chosen(item)]
        return Selection(shifts, [name for name, _ in chosen], [depot for _, depot in chosen if depot])

    def _name(self, shift: Shift) -> str:
        tanker = plan_text.shift_id(self.plan, shift.shift_id._replace(crew=""))
        return " · ".join(filter(None, (tanker, shift.tanker.driver)))

    def _group(self, text: str) -> QTreeWidgetItem:
        item = self._entry(self, text)
        item.setFlags(item.flags() | Qt.ItemFlag.ItemIsAutoTristate)
        font = item.font(0)
        font.setBold(True)
        item.setFont(0, font)
        return item

    def _entry(self, parent: QTreeWidget | QTreeWidgetItem, text: str) -> QTreeWidgetItem:
        item = QTreeWidgetItem(parent, [text])
        item.setCheckState(0, Qt.CheckState.Checked)
        return item
