"""Picks a backup to go back to."""

from collections.abc import Sequence
from pathlib import Path

from PySide6.QtWidgets import QAbstractItemView, QWidget

from app.window.widgets import Field, RowModel, day_text, dialogs, label, plain_table
from domain.messages import tr
from persistence.database.backups import Backup, Occasion


def when(backup: Backup) -> str:
    return f"{day_text(backup.made.date())}, {backup.made:%H:%M}"


class RestoreDialog(dialogs.Form):
    def __init__(self, parent: QWidget, folder: Path, backups: Sequence[Backup]) -> None:
        super().__init__(parent, "", tr("Restore"))
        self.backups = backups
        occasions = {
            Occasion.DAILY: tr("The day's backup"),
            Occasion.UPGRADE: tr("Before an upgrade of TankRoute"),
            Occasion.RESTORE: tr("Before a backup was restored"),
            Occasion.OVERWRITE: tr("Before someone's changes were overwritten"),
            Occasion.UNSAVED: tr("With changes that gave way to someone else's"),
            Occasion.SALVAGED: tr("What was open when the database was found damaged"),
        }
        self.model, self.view = RowModel(), plain_table()
        self.model.show(backups, [Field(tr("Made"), when), Field(tr("Why"), lambda b: occasions[b.occasion])])
        self.view.setModel(self.model)
        self.view.setSelectionMode(QAbstractItemView.SelectionMode.SingleSelection)
        self.view.resizeColumnsToContents()
        self.view.setColumnWidth(0, self.view.columnWidth(0) + 24)
        self.view.horizontalHeader().setStretchLastSection(True)
        self.view.selectRow(0)
        self.view.selectionModel().selectionChanged.connect(self._update)
        if backups:
            self.heading.setText(tr("Go back to which backup?"))
            self.add_card(self.view)
            text = tr(
                "All tables and plans go back, for everyone who uses this database. "
                "Today's state is backed up first, so you can return to it."
            )
        else:
            self.heading.setText(tr("There is no backup yet."))
            text = tr("One is made each day that a database with data in it is open.")
        self.body.addWidget(label(text, wrap=True))
        self.body.addWidget(label(tr("Backups are in {folder}", folder=folder), "muted", wrap=True))
        self.resize(580, 420 if backups else 160)
        self._update()

    @property
    def chosen(self) -> Backup:
        return self.backups[self.view.selectionModel().selectedRows()[0].row()]

    def _update(self) -> None:
        self.ok_button.setEnabled(self.view.selectionModel().hasSelection())
