"""Times of day as dispatchers type them."""

import datetime as dt
from typing import cast

from PySide6.QtCore import QDateTime, QEvent, QObject, QTime
from PySide6.QtWidgets import QDateTimeEdit

from app.window.widgets.formats import date_pattern, qt_date
from domain.errors import NotAllowed
from domain.messages import clock, msg
from domain.model import Shift
from domain.model.hours import DAY
from persistence.tables.cells import Time
from persistence.tables.cells.kind import BadCell


class MomentEdit(QDateTimeEdit):
    """A click selects the hour or the minute. Qt would put a cursor into a full field, and ignore the typing."""

    def __init__(self, moment: dt.datetime) -> None:
        super().__init__()
        self.setDisplayFormat(f"HH:mm,  {date_pattern()}")
        self.set_moment(moment)
        self.lineEdit().installEventFilter(self)

    @property
    def moment(self) -> dt.datetime:
        return cast(dt.datetime, self.dateTime().toPython())

    def set_moment(self, moment: dt.datetime) -> None:
        self.setDateTime(QDateTime(qt_date(moment), QTime(moment.hour, moment.minute)))

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Type.MouseButtonRelease:
            self.setSelectedSection(self.currentSection())
        return False


def time_of_day(minutes: float) -> str:
    return clock(round(minutes) % DAY)


def time_in_shift(text: str, shift: Shift, planned: float) -> float:
    """930 or 9:30, on whichever day puts it nearest to the shift. In minutes after 00:00 of the shift's date."""
    try:
        time = Time().read(text.strip()) % DAY
    except BadCell:
        raise NotAllowed(msg("“{text}” is not a time of day. Type it as 930 or 9:30.", text=text)) from None
    times = (time + DAY * days for days in range(int(shift.end // DAY) + 2))
    return min(times, key=lambda each: (max(shift.start - each, each - shift.end, 0), abs(each - planned)))
