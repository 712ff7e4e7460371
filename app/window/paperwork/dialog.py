"""Previews the papers, and prints or saves those that are ticked."""

from collections.abc import Callable, Collection, Mapping
from dataclasses import replace
from pathlib import Path

from PySide6.QtPrintSupport import QPrintDialog
from PySide6.QtWidgets import QCheckBox, QComboBox, QHBoxLayout, QVBoxLayout, QWidget

from app.printing import papers
from app.printing.handed_out import HandedOut, Standing
from app.printing.papers import Selection
from app.printing.stamp import Stamp
from app.window.paperwork.adr_notice import AdrNotice
from app.window.paperwork.painting import load_fonts, new_printer, print_pages
from app.window.paperwork.picker import Picker
from app.window.paperwork.preview import Preview
from app.window.session.session import Desk
from app.window.session.tasks import Task
from app.window.widgets import dialogs, plan_text
from app.window.widgets.controls import button, label, panel
from domain.messages import some, tr
from domain.model.locks import ShiftId
from domain.model.settings import Paper
from persistence.database.store import StoredPlan


class PaperworkDialog(dialogs.Form):
    def __init__(self, parent: QWidget, desk: Desk, stored: StoredPlan, replanned: Collection[ShiftId] | None) -> None:
        """`replanned` has the shifts that differ from the released plan that this one revises, if there is one."""
        super().__init__(parent, "", "")
        load_fonts()
        self.desk, self.stored, self.replanned = desk, stored, replanned
        self.heading.setText(tr("Paperwork: {version}", version=self.stamp.version))
        self.ok_button.setText(tr("Print…"))
        self.pdf_button, self.excel_button = button(tr("Save as PDF…")), button(tr("Save as Excel…"))
        self.picker, self.preview = Picker(stored.plan), Preview()
        self.changed_button, self.all_button = button(tr("Only the changed")), button(tr("All"))
        self.news = label(wrap=True)
        self.adr = AdrNotice(desk, {drop.order.product for stop in stored.plan.stops for drop in stop.drops})
        self.each_box, self.paper_box = QCheckBox(tr("Save a file for each driver")), QComboBox()
        for paper in Paper:
            self.paper_box.addItem(paper.value, paper.value)
        self.paper_box.setCurrentText(desk.tables.settings.paper.value)
        self.paper_box.setAccessibleName(tr("Paper"))
        self._standings: dict[ShiftId, Standing] = {}
        self._task: Task | None = None
        self._lay_out()

        self.picker.currentItemChanged.connect(self._show_current)
        self.picker.itemChanged.connect(self._update_buttons)
        self.changed_button.clicked.connect(self._tick_changed)
        self.all_button.clicked.connect(lambda: self.picker.tick(lambda shift: True, with_office=True))
        self.paper_box.activated.connect(self._choose_paper)
        self.pdf_button.clicked.connect(lambda: self._save(".pdf"))
        self.excel_button.clicked.connect(lambda: self._save(".xlsx"))
        desk.tables_changed.connect(self._refresh)
        self.adr.refresh()
        self._refresh()

    @property
    def stamp(self) -> Stamp:
        return Stamp(self.stored.plan, self.stored.number, self.desk.tables, self.stored.was_released)

    @property
    def is_working(self) -> bool:
        return self._task is not None

    def accept(self) -> None:
        stamp, selection = self.stamp, self.picker.ticked
        printer = new_printer(stamp.paper)
        asking = QPrintDialog(printer, self)
        asking.setOption(QPrintDialog.PrintDialogOption.PrintPageRange, False)
        is_wanted = asking.exec()
        asking.deleteLater()
        if is_wanted:
            super().accept()
            self._hand_out(
                tr("Printing"),
                selection,
                lambda task: print_pages(printer, papers.pages(stamp, selection, task.tick)),
                None,
            )

    def done(self, result: int) -> None:
        self._stop()
        self.preview.stop()
        self.desk.tables_changed.disconnect(self._refresh)
        super().done(result)

    def _lay_out(self) -> None:
        choosing, side, middle, listing = QHBoxLayout(), QVBoxLayout(), QHBoxLayout(), QVBoxLayout()
        choosing.addWidget(self.changed_button)
        choosing.addWidget(self.all_button)
        listing.addWidget(self.picker)
        side.addWidget(self.news)
        side.addLayout(choosing)
        side.addWidget(panel(listing, margins=(4, 4)), 1)
        left = panel(side, "", (0, 0))
        left.setFixedWidth(self.fontMetrics().averageCharWidth() * 46)
        middle.addWidget(left)
        middle.addWidget(self.preview, 1)
        self.body.addWidget(self.adr)
        self.body.addLayout(middle, 1)
        for at, widget in enumerate((self.paper_box, self.each_box)):
            self.buttons.insertWidget(at, widget)
        for at, widget in enumerate((self.excel_button, self.pdf_button), 3):
            self.buttons.insertWidget(at, widget)
        for widget in self.news, self.changed_button, self.all_button:
            widget.hide()
        room = self.screen().availableSize()
        self.resize(min(1080, room.width() - 40), min(900, room.height() - 60))

    def _refresh(self) -> None:
        self._stop()
        stamp, replanned = self.stamp, self.replanned

        def work(task: Task) -> tuple[dict[ShiftId, Standing], list[ShiftId]] | None:
            held, shifts = HandedOut(stamp), stamp.plan.shifts
            if not held.is_empty:
                return {shift.shift_id: held.standing(shift) for shift in shifts if not task.stop.is_set()}, held.void()
            if replanned is None:
                return None
            standings = {s.shift_id: Standing.CHANGED if s.shift_id in replanned else Standing.SAME for s in shifts}
            return standings, sorted(shift_id for shift_id in replanned if shift_id not in standings)

        self._task = Task("", work, self)
        self._task.finished.connect(self._compared)
        self._task.start()
        self._show_current()
        self._update_buttons()

    def _stop(self) -> None:
        task, self._task = self._task, None
        if task:
            task.stop.set()
            task.wait()

    def _compared(self) -> None:
        task = self._task
        if task is None or self.sender() is not task:
            return
        self._stop()
        if task.error:
            self.desk.failed.emit(tr("Comparing the sheets"), task.error)
        elif isinstance(task.result, tuple):
            self._standings, void = task.result
            self.picker.show_standings(self._standings)
            count = sum(standing is not Standing.SAME for standing in self._standings.values())
            text = tr("Sheets that differ from those that the drivers have: {count}.", count=count)
            if void:
                names = some([plan_text.shift_id(self.stored.plan, shift_id) for shift_id in void])
                text += " " + tr("Take back the sheets of {tankers}, which have no work now.", tankers=names)
            self.news.setText(text)
            self.changed_button.setEnabled(count > 0)
            for widget in self.news, self.changed_button, self.all_button:
                widget.show()
            if 0 < count < len(self._standings):
                self._tick_changed()
        self._update_buttons()

    def _tick_changed(self) -> None:
        self.picker.tick(lambda shift: self._standings[shift.shift_id] is not Standing.SAME, with_office=False)

    def _show_current(self) -> None:
        self.preview.show_papers(self.stamp, self.picker.current)

    def _update_buttons(self) -> None:
        ticked = self.picker.ticked
        for widget in self.ok_button, self.pdf_button, self.excel_button:
            widget.setEnabled(bool(ticked.shifts or ticked.office) and not self._task)

    def _choose_paper(self) -> None:
        tables, paper = self.desk.tables, Paper(self.paper_box.currentData())
        if paper is not tables.settings.paper:
            self.desk.change(tr("Choose the paper"), replace(tables, settings=replace(tables.settings, paper=paper)))

    def _save(self, suffix: str) -> None:
        stamp, selection = self.stamp, self.picker.ticked
        name = tr("Route sheets {day}", day=stamp.plan.first_day) + suffix
        if not (path := dialogs.choose_target(self, tr("Save the paperwork"), name)):
            return
        files = papers.by_driver(path, selection) if self.each_box.isChecked() else {path: selection}
        if there := [file.name for file in files if file != path and file.exists()]:
            question = tr("These files are there already: {names}. Replace them?", names=some(there))
            if not dialogs.confirm(self, question, tr("Replace")):
                return
        self.reject()
        title = tr("Writing {file}", file=path.name)
        shown = path if path in files else path.parent
        self._hand_out(title, selection, lambda task: papers.write(files, stamp, suffix == ".pdf", task.tick), shown)

    def _hand_out(self, title: str, selection: Selection, work: Callable[[Task], None], written: Path | None) -> None:
        desk, stamp, sent = self.desk, self.stamp, tr("Sent to the printer.")

        def noted(task: Task) -> Mapping[str, str]:
            work(task)
            return HandedOut(stamp).notes(selection.shifts)

        def done(notes: Mapping[str, str]) -> None:
            desk.note(notes)
            if written:
                desk.written.emit(written)
            else:
                desk.told.emit(sent)

        desk.run(title, noted, done)
