"""The foot of the window: what is running, how far it is, what was last done, and how the database stands."""

from pathlib import Path

from PySide6.QtCore import QUrl
from PySide6.QtGui import QDesktopServices
from PySide6.QtWidgets import QProgressBar, QSizePolicy, QStatusBar

from app.window.session import DatabaseMonitor, Notifier, OpenDatabase, TaskQueue
from app.window.session.searches import EngineLoader
from app.window.widgets import button, label, tip
from domain.messages import tr
from persistence.database.location import ServerAddress


class StatusBar(QStatusBar):
    def __init__(
        self,
        database: OpenDatabase,
        monitor: DatabaseMonitor,
        tasks: TaskQueue,
        engine: EngineLoader,
        notifier: Notifier,
    ) -> None:
        super().__init__()
        self.database, self.monitor, self.tasks, self.engine_loader = database, monitor, tasks, engine
        self.message = label()
        self.message.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self.engine = label(tr("Preparing the planning engine. This takes up to a minute, only once."), "muted")
        self.bar = QProgressBar()
        self.bar.setTextVisible(False)
        self.bar.setFixedWidth(180)
        self.cancel_button, self.open_button = button(tr("Cancel")), button(tr("Open the file"))
        self.unsaved = label(tr("Your latest changes are not saved."), "bad")
        self.retry_button = button(tr("Try again"))
        self.offline, self.save_as_button = label(style="bad"), button(tr("Save as…"))
        self.read_only, self.server = label(tr("Read-only"), "warm"), label(style="muted")
        self.read_only.setToolTip(tip(tr("You may look, export and print, but not change anything in this database.")))
        self.no_backup = label(tr("Today's backup could not be made."), "bad")
        self._written: Path | None = None
        self._is_news = False
        self.setSizeGripEnabled(False)
        self.setContentsMargins(10, 0, 10, 0)
        self.setMinimumWidth(1)  # its notices must not widen the window
        self.setMinimumHeight(self.cancel_button.sizeHint().height())
        self.addWidget(self.message, 1)
        notices = self.no_backup, self.offline, self.unsaved, self.retry_button, self.save_as_button
        for widget in (
            *notices,
            self.open_button,
            self.engine,
            self.bar,
            self.cancel_button,
            self.read_only,
            self.server,
        ):
            self.addPermanentWidget(widget)

        self.cancel_button.clicked.connect(self.tasks.stop)
        self.open_button.clicked.connect(self._open_written)
        self.retry_button.clicked.connect(lambda: self.database.saver.after_saving())
        for signal in database.saver.changed, database.opened, self.tasks.busy_changed, monitor.changed:
            signal.connect(self._show_notices)
        notifier.notified.connect(self.show_news)
        self.tasks.busy_changed.connect(self._update)
        engine.compiling_changed.connect(self._update)
        self.tasks.progressed.connect(self._progressed)
        notifier.file_written.connect(self._file_written)
        self._update()
        self._show_notices()

    def show_news(self, text: str) -> None:
        self._is_news = True
        self.message.setToolTip(tip(text))  # a long one is cut short
        self.message.setText(text)

    def _update(self) -> None:
        is_busy = self.tasks.is_busy
        if is_busy:
            self._is_news, self._written = False, None
        if not self._is_news:
            self.message.setToolTip("")
            self.message.setText(tr("{doing}…", doing=self.tasks.title) if is_busy else "")
        self.engine.setVisible(self.engine_loader.is_compiling)
        self.bar.hide()  # a visible one would repaint the whole window at once
        self.bar.setRange(0, 0)
        self.bar.setVisible(is_busy or self.engine_loader.is_compiling)
        self.cancel_button.setVisible(is_busy and not self.tasks.is_searching)
        self.open_button.setVisible(self._written is not None)

    def _show_notices(self) -> None:
        saver, location = self.database.saver, self.database.location
        is_unsaved = saver.error is not None and not saver.is_saved
        self.offline.setText(
            tr("Offline, and trying again. Your changes will be saved when the server is back.")
            if is_unsaved
            else tr("Offline, and trying again. Others' changes are not shown.")
        )
        if saver.is_offline and self.offline.isHidden() and self._is_news:
            self._is_news = False  # it may say that all is well
            self._update()
        self.offline.setVisible(saver.is_offline)
        for widget in self.unsaved, self.retry_button:
            widget.setVisible(is_unsaved and not saver.is_offline)
        self.save_as_button.setVisible(is_unsaved and saver.is_offline)
        for widget in self.retry_button, self.save_as_button:
            widget.setEnabled(not self.tasks.is_busy)
        self.read_only.setVisible(self.database.is_read_only)
        self.server.setVisible(isinstance(location, ServerAddress) and not saver.is_offline)
        if saver.store and isinstance(location, ServerAddress):
            self.server.setText(tr("Connected as {user}", user=saver.store.user))
            self.server.setToolTip(tip(str(location)))
        self.no_backup.setVisible(bool(self.monitor.backup_fault))
        self.no_backup.setToolTip(tip(self.monitor.backup_fault))

    def _progressed(self, share: float) -> None:
        if share > 0:
            self.bar.setRange(0, 100)
            self.bar.setValue(int(share * 100))

    def _file_written(self, path: Path) -> None:
        self._written = path
        self.show_news(tr("Saved {file}", file=path))

    def _open_written(self) -> None:
        QDesktopServices.openUrl(QUrl.fromLocalFile(str(self._written)))
