"""Which route sheets the drivers already hold, so that only the changed ones need printing again."""

import datetime as dt
import hashlib
import json
from collections.abc import Iterable, Mapping
from enum import Enum, auto

from app.printing.content import text_of
from app.printing.plan_info import PlanInfo
from app.printing.route_sheet import route_sheet
from domain.model import Shift, ShiftId
from domain.rules.cautions import cut_orders
from persistence.notes import noted

_NOTE = "sheets of "


class SheetStatus(Enum):
    NEW = auto()
    CHANGED = auto()
    ONLY_AS_DRAFT = auto()  # it reads the same, but is marked as not released
    SAME = auto()


class HandedOut:
    def __init__(self, info: PlanInfo) -> None:
        self.info, self._cut = info, cut_orders(info.plan)
        self._days = {day: _held(info.tables.remembered, day) for day in info.plan.days}

    @property
    def is_empty(self) -> bool:
        return not any(self._days.values())

    def status(self, shift: Shift) -> SheetStatus:
        held = self._days.get(shift.date, {}).get(shift.tanker.code)
        if held is None:
            return SheetStatus.NEW
        if held.get("digest") != self._digest(shift):
            return SheetStatus.CHANGED
        return SheetStatus.ONLY_AS_DRAFT if self.info.is_released and not held.get("was_released") else SheetStatus.SAME

    def void(self) -> list[ShiftId]:
        """Sheets of shifts that this plan no longer has."""
        shift_ids = (ShiftId(code, day) for day, held in self._days.items() for code in held)
        return [shift_id for shift_id in shift_ids if shift_id not in self.info.plan.by_shift_id]

    def notes(self, shifts: Iterable[Shift]) -> Mapping[str, str]:
        """What to remember once these are printed or saved."""
        days = {day: dict(held) for day, held in self._days.items()}
        for shift in shifts:
            held = {"digest": self._digest(shift), "was_released": self.info.is_released}
            days.setdefault(shift.date, {})[shift.tanker.code] = held
        return {f"{_NOTE}{day}": json.dumps(held) for day, held in days.items() if held}

    def _digest(self, shift: Shift) -> str:
        """Of all that a driver reads, except the plan's number and the time of printing."""
        blocks = route_sheet(self.info, shift, self._cut).blocks
        texts = [[block.qr, *(text_of(cell.value) for line in block.lines for cell in line.cells)] for block in blocks]
        return hashlib.sha256(json.dumps([shift.tanker.driver, texts]).encode()).hexdigest()[:16]


def _held(remembered: Mapping[str, str], day: dt.date) -> dict[str, dict[str, object]]:
    return {code: held for code, held in noted(remembered, f"{_NOTE}{day}").items() if isinstance(held, dict)}
