"""Previews the papers, and prints or saves those that are ticked."""

from collections.abc import Callable, Collection
from dataclasses import replace
from functools import partial
from pathlib import Path

from PySide6.QtPrintSupport import QPrintDialog
from PySide6.QtWidgets import QCheckBox, QComboBox, QWidget

from app.printing import papers
from app.printing.handed_out import HandedOut, SheetStatus
from app.printing.papers import OnSent
from app.printing.plan_info import PlanInfo
from app.window.paperwork.adr_notice import AdrNotice
from app.window.paperwork.painting import load_fonts, new_printer, print_papers
from app.window.paperwork.picker import PaperPicker
from app.window.paperwork.preview import PagePreview
from app.window.session import BackgroundTask, BackgroundWorker, Notifier, TablesModel, TaskQueue
from app.window.widgets import add_to, button, dialogs, hbox, label, panel, plan_text, vbox
from app.window.widgets.layouts import resize_within_screen
from domain.messages import some, tr
from domain.model import Paper, Shift, ShiftId, Tables
from persistence.database.store import StoredPlan
from persistence.files import Tick


class PaperworkDialog(dialogs.Form):
    def __init__(
        self,
        parent: QWidget,
        tables: TablesModel,
        tasks: TaskQueue,
        notifier: Notifier,
        stored: StoredPlan,
        replanned: Collection[ShiftId] | None,
    ) -> None:
        """`replanned` has the shifts that differ from the released plan that this one revises, if there is one."""
        super().__init__(parent, "", tr("Print…"))
        load_fonts()
        self.tables, self.tasks, self.notifier, self.stored, self.replanned = tables, tasks, notifier, stored, replanned
        self.each_box, self.paper_box = QCheckBox(tr("Save a file for each driver")), QComboBox()
        for paper in Paper:
            self.paper_box.addItem(paper.value, paper.value)
        self.paper_box.setCurrentText(self.tables.current.settings.paper.value)
        self.paper_box.setAccessibleName(tr("Paper"))
        self.heading.setText(tr("Paperwork: {version}", version=self.info.version))
        self.pdf_button, self.excel_button = button(tr("Save as PDF…")), button(tr("Save as Excel…"))
        self.picker, self.preview = PaperPicker(self.info), PagePreview(tasks)
        self.changed_button, self.all_button = button(tr("Only the changed")), button(tr("All"))
        self.news = label(wrap=True)
        self.adr = AdrNotice(tables, tasks, {drop.order.product for stop in stored.plan.stops for drop in stop.drops})
        self._standings: dict[ShiftId, SheetStatus] = {}
        self.worker = BackgroundWorker(tasks, self, tr("Comparing the sheets"))
        self._lay_out()

        self.picker.currentItemChanged.connect(self._show_current)
        self.worker.ended.connect(self._update_buttons)
        self.picker.itemChanged.connect(self._update_buttons)
        self.changed_button.clicked.connect(self._tick_changed)
        self.all_button.clicked.connect(lambda: self.picker.tick(lambda shift: True, with_office=True))
        self.paper_box.activated.connect(self._choose_paper)
        self.pdf_button.clicked.connect(lambda: self._save(".pdf"))
        self.excel_button.clicked.connect(lambda: self._save(".xlsx"))
        self.tables.changed.connect(self._refresh)
        self.adr.refresh()
        self._refresh()

    @property
    def info(self) -> PlanInfo:
        tables = self._on_paper(self.tables.current)
        return PlanInfo(self.stored.plan, self.stored.number, tables, self.stored.was_released)

    def accept(self) -> None:
        info, selection = self.info, self.picker.ticked
        printer = new_printer(info.paper)
        asking = QPrintDialog(printer, self)
        asking.setOption(QPrintDialog.PrintDialogOption.PrintPageRange, False)
        is_wanted = asking.exec()
        asking.deleteLater()
        if is_wanted:
            super().accept()
            self._hand_out(tr("Printing"), partial(print_papers, printer, info, selection), None)

    def done(self, result: int) -> None:
        for worker in self.worker, self.preview.worker:
            worker.cancel(wait=True)  # writing the papers comes next
        self.tables.changed.disconnect(self._refresh)
        super().done(result)

    def _lay_out(self) -> None:
        listing = panel(vbox(self.picker), margins=(4, 4))
        side = vbox(self.news, hbox(self.changed_button, self.all_button), (listing, 1))
        left = panel(side, "", (0, 0))
        left.setFixedWidth(self.fontMetrics().averageCharWidth() * 46)
        add_to(self.body, self.adr, (hbox(left, (self.preview, 1)), 1))
        for at, extra in (0, self.paper_box), (1, self.each_box), (3, self.excel_button), (4, self.pdf_button):
            self.buttons.insertWidget(at, extra)
        for widget in self.news, self.changed_button, self.all_button:
            widget.hide()
        resize_within_screen(self, 1080, 900)

    def _refresh(self) -> None:
        info, replanned = self.info, self.replanned

        def work(task: BackgroundTask) -> tuple[dict[ShiftId, SheetStatus], list[ShiftId]] | None:
            held, shifts = HandedOut(info), info.plan.shifts
            if not held.is_empty:
                return {shift.shift_id: held.status(shift) for shift in shifts if not task.stop.is_set()}, held.void()
            if replanned is None:
                return None
            statuses = {
                s.shift_id: SheetStatus.CHANGED if s.shift_id in replanned else SheetStatus.SAME for s in shifts
            }
            return statuses, sorted(shift_id for shift_id in replanned if shift_id not in statuses)

        self.worker.start(work, lambda result: self._compared(*result) if result else None)
        self._show_current()
        self._update_buttons()

    def _compared(self, statuses: dict[ShiftId, SheetStatus], void: list[ShiftId]) -> None:
        self._standings = statuses
        self.picker.show_statuses(statuses)
        count = sum(status is not SheetStatus.SAME for status in statuses.values())
        text = tr("Sheets that differ from those that the drivers have: {count}.", count=count)
        if void:
            names = some([plan_text.shift_id(self.stored.plan, shift_id) for shift_id in void])
            text += " " + tr("Take back the sheets of {tankers}, which have no work now.", tankers=names)
        self.news.setText(text)
        self.changed_button.setEnabled(count > 0)
        for widget in self.news, self.changed_button, self.all_button:
            widget.show()
        if 0 < count < len(statuses):
            self._tick_changed()

    def _tick_changed(self) -> None:
        self.picker.tick(lambda shift: self._standings[shift.shift_id] is not SheetStatus.SAME, with_office=False)

    def _show_current(self) -> None:
        self.preview.show_papers(self.info, self.picker.current)

    def _update_buttons(self) -> None:
        ticked = self.picker.ticked
        for widget in self.ok_button, self.pdf_button, self.excel_button:
            widget.setEnabled(bool(ticked.shifts or ticked.office) and not self.worker.is_running)

    def _choose_paper(self) -> None:
        """Who may not change the setting still chooses for this once."""
        if self.tables.is_read_only:
            self._show_current()
        elif (tables := self._on_paper(self.tables.current)) is not self.tables.current:
            self.tables.change(tr("Choose the paper"), tables)

    def _on_paper(self, tables: Tables) -> Tables:
        paper = Paper(self.paper_box.currentData())
        is_same = paper is tables.settings.paper
        return tables if is_same else replace(tables, settings=replace(tables.settings, paper=paper))

    def _save(self, suffix: str) -> None:
        info, selection = self.info, self.picker.ticked
        name = tr("Route sheets {day}", day=info.plan.first_day.isoformat()) + suffix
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
        self._hand_out(title, partial(papers.write, files, info, suffix == ".pdf"), shown)

    def _hand_out(self, title: str, send: Callable[[Tick, OnSent], None], written: Path | None) -> None:
        """Records the sheets that went out, however the job ends."""
        info, wanted = self.info, len(self.picker.ticked.shifts)
        sent: list[Shift] = []
        notes: dict[str, str] = {}

        def work(task: BackgroundTask) -> None:
            try:
                send(task.tick, sent.extend)
            finally:
                notes.update(HandedOut(info).notes(sent))

        def done(result: None) -> None:
            if written:
                self.notifier.notify_written(written)
            else:
                self.notifier.notify(tr("Sent to the printer."))

        def record() -> None:
            if sent:
                self.tables.remember(notes)
            if 0 < len(sent) < wanted:
                text = tr("Stopped. Route sheets that had gone out: {count} of {all}.", count=len(sent), all=wanted)
                self.notifier.notify(text)

        self.tasks.run(title, work, done)
        self.tasks.when_idle(record)
