"""Wires together what the window has open. A screen or a dialog is handed only the parts that it needs."""

from PySide6.QtCore import QObject
from PySide6.QtGui import QUndoStack

from app.window.session.database import OpenDatabase
from app.window.session.database_monitor import DatabaseMonitor
from app.window.session.notifier import Notifier
from app.window.session.others import OthersChanges
from app.window.session.plans import PlansModel
from app.window.session.saver import Saver
from app.window.session.searches import SearchRunner
from app.window.session.tables import TablesModel
from app.window.session.tasks import TaskQueue
from app.window.session.undo import UNDO_STEPS


class Session:
    def __init__(self, parent: QObject) -> None:
        self.tasks, self.notifier, self.undo = TaskQueue(parent), Notifier(parent), QUndoStack(parent)
        self.undo.setUndoLimit(UNDO_STEPS)
        self.saver, self.searches = Saver(self.tasks), SearchRunner(self.tasks)
        self.tables = TablesModel(self.tasks, self.saver, self.undo, self.notifier)
        self.plans = PlansModel(self.tasks, self.saver, self.undo, self.tables)
        self.database = OpenDatabase(self.tasks, self.saver, self.undo, self.tables, self.plans)
        self.others = OthersChanges(self.tasks, self.saver, self.tables, self.plans, self.notifier)
        self.monitor = DatabaseMonitor(self.tasks, self.database, self.tables)

    def close(self) -> None:
        self.saver.close()
        self.tasks.close()
        self.undo.blockSignals(True)  # it would announce its own destruction
