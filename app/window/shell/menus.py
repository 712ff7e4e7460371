"""The menu bar's own actions: the theme, Undo and Redo."""

from functools import partial

from PySide6.QtCore import QObject
from PySide6.QtGui import QAction, QActionGroup, QKeySequence, QUndoStack
from PySide6.QtWidgets import QApplication

from app.window.session import Notifier, TaskQueue
from app.window.widgets.controls import action
from app.window.widgets.dialogs import preferences
from app.window.widgets.theme import apply_theme
from domain.messages import tr


def chosen_theme() -> str:
    return str(preferences().value("theme", "system"))


def theme_actions(parent: QObject) -> list[QAction]:
    def choose(name: str) -> None:
        preferences().setValue("theme", name)
        application = QApplication.instance()
        assert isinstance(application, QApplication)
        apply_theme(application, name)

    names = {"system": tr("As the &system"), "light": tr("&Light"), "dark": tr("&Dark")}
    group = QActionGroup(parent)
    for name, text in names.items():
        each = action(group, text, partial(choose, name))
        each.setCheckable(True)
        each.setChecked(name == chosen_theme())
        group.addAction(each)
    return group.actions()


class UndoActions(QObject):
    """Undo and Redo, which wait for a running job and say what they did."""

    def __init__(self, stack: QUndoStack, tasks: TaskQueue, notifier: Notifier) -> None:
        super().__init__(stack)
        self.stack, self.tasks, self.notifier = stack, tasks, notifier
        self.undo, self.redo = action(self, "", self._undo, "Ctrl+Z"), action(self, "", self._redo)
        self.redo.setShortcuts([QKeySequence("Ctrl+Y"), QKeySequence("Ctrl+Shift+Z")])
        self.stack.indexChanged.connect(self._update)
        self.tasks.busy_changed.connect(self._update)
        self._update()

    def _undo(self) -> None:
        text = self.stack.undoText()
        self.stack.undo()
        self.notifier.notify(tr("Undone: {step}", step=text))

    def _redo(self) -> None:
        text = self.stack.redoText()
        self.stack.redo()
        self.notifier.notify(tr("Redone: {step}", step=text))

    def _update(self) -> None:
        for each, name, step in (
            (self.undo, tr("&Undo"), self.stack.undoText()),
            (self.redo, tr("&Redo"), self.stack.redoText()),
        ):
            each.setText(tr("{action}: {step}", action=name, step=step[:60].replace("&", "&&")) if step else name)
            each.setEnabled(bool(step) and not self.tasks.is_busy)
