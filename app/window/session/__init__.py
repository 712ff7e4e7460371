"""The open database and plan, saving, undo, and background tasks. Each part alone emits its own signals."""

from app.window.session.database import OpenDatabase
from app.window.session.database_monitor import DatabaseMonitor
from app.window.session.notifier import Notifier
from app.window.session.plans import PlansModel
from app.window.session.saver import Saver
from app.window.session.searches import SearchRunner
from app.window.session.session import Session
from app.window.session.tables import TablesModel
from app.window.session.tasks import BackgroundTask, BackgroundWorker, TaskQueue

__all__ = [
    "BackgroundTask",
    "BackgroundWorker",
    "DatabaseMonitor",
    "Notifier",
    "OpenDatabase",
    "PlansModel",
    "Saver",
    "SearchRunner",
    "Session",
    "TablesModel",
    "TaskQueue",
]
