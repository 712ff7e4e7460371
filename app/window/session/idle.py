"""Whether the dispatcher is in the middle of something."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QAbstractItemView, QApplication

from app.window.session.tasks import TaskQueue


def is_user_idle(tasks: TaskQueue) -> bool:
    """Whether no job, dialog, menu, drag or open cell is using the tables as they are."""
    widget = QApplication.focusWidget()
    while widget is not None and not isinstance(widget, QAbstractItemView):
        widget = widget.parentWidget()
    is_typing = widget is not None and widget.state() == QAbstractItemView.State.EditingState
    is_pressing = QApplication.mouseButtons() != Qt.MouseButton.NoButton
    is_asking = QApplication.activeModalWidget() or QApplication.activePopupWidget()
    return not (tasks.is_busy or is_typing or is_pressing or is_asking)
