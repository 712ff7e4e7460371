"""A screen that is made when it is first needed, so that the window starts sooner."""

from collections.abc import Callable
from functools import cached_property
from typing import Generic, TypeVar

from PySide6.QtWidgets import QWidget

from app.window.widgets import FLUSH, vbox

Page = TypeVar("Page", bound=QWidget)


class LazyPage(QWidget, Generic[Page]):
    def __init__(self, make: Callable[[], Page]) -> None:
        super().__init__()
        self._make = make

    @cached_property
    def page(self) -> Page:
        vbox(page := self._make(), on=self, margins=FLUSH)
        return page

    def showEvent(self, event: object) -> None:
        self.page.show()
