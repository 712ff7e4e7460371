"""Which route sheets the drivers already hold, so that only the changed ones need printing again."""

import datetime as dt
import hashlib
import json
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from enum import Enum, auto

from app.printing.content import text_of
from app.printing.plan_info import PlanInfo
from app.printing.route_sheet import worded_sheet
from domain.model import Shift, ShiftId
from domain.rules.cautions import cut_orders
from persistence.notes import noted
from resources.languages import ENGLISH, in_language

_NOTE = "sheets of "


class SheetStatus(Enum):
    NEW = auto()
    CHANGED = auto()
    ONLY_AS_DRAFT = auto()  # it reads the same, but is marked as not released
    SAME = auto()


class HandedOut:
    def __init__(self, info: PlanInfo) -> None:
        self.info, self._cut = info, cut_orders(info.plan)
        self._held = {shift_id: held for day in info.plan.days for shift_id, held in _read(info.tables.remembered, day)}
        for shift in info.plan.shifts:  # a tanker's own driver keeps the sheet from before it had crews
            uncrewed = shift.shift_id._replace(crew="")
            if shift.tanker.crew == shift.tanker.uncrewed.driver and uncrewed in self._held:
                self._held.setdefault(shift.shift_id, self._held.pop(uncrewed))

    @property
    def is_empty(self) -> bool:
        return not self._held

    def status(self, shift: Shift) -> SheetStatus:
        held = self._held.get(shift.shift_id)
        if held is None:
            return SheetStatus.NEW
        if held.get("digest") != self._digest(shift):
            return SheetStatus.CHANGED
        return SheetStatus.ONLY_AS_DRAFT if self.info.is_released and not held.get("was_released") else SheetStatus.SAME

    def void(self) -> list[ShiftId]:
        """Sheets of shifts that this plan no longer has."""
        return [shift_id for shift_id in self._held if shift_id not in self.info.plan.by_shift_id]

    def notes(self, shifts: Iterable[Shift]) -> Mapping[str, str]:
        """What to remember once these are printed or saved."""
        sent = {s.shift_id: {"digest": self._digest(s), "was_released": self.info.is_released} for s in shifts}
        days: dict[dt.date, dict[str, object]] = defaultdict(dict)
        for (code, day, crew), held in (self._held | sent).items():
            if crew:
                days[day][json.dumps([code, crew])] = {**held, "tanker": code, "crew": crew}
            else:
                days[day][code] = held
        return {f"{_NOTE}{day}": json.dumps(held) for day, held in days.items()}

    def _digest(self, shift: Shift) -> str:
        """Of all that a driver reads, except the plan's number and the time of printing.

        In English, so that it is the same at every desk, and after a translation is mended.
        """
        with in_language(ENGLISH):
            blocks = worded_sheet(self.info, shift, self._cut).blocks
            texts = [[b.qr, *(text_of(cell.value) for line in b.lines for cell in line.cells)] for b in blocks]
        read = [shift.tanker.driver, texts, *filter(None, [self.info.language_of(shift.tanker)])]
        return hashlib.sha256(json.dumps(read).encode()).hexdigest()[:16]


def _read(remembered: Mapping[str, str], day: dt.date) -> Iterator[tuple[ShiftId, Mapping[str, object]]]:
    """A record is filed under its tanker's code, unless it is a crew's and names both."""
    for key, held in noted(remembered, f"{_NOTE}{day}").items():
        if isinstance(held, dict):
            yield ShiftId(str(held.get("tanker", key)), day, str(held.get("crew", ""))), held
