"""What the timeline lists: its rows, the hours that they cover, and the signs and violations of each."""

import datetime as dt
import math
from collections import defaultdict
from collections.abc import Container
from typing import NamedTuple

from app.window.widgets.icons import Icon
from domain.editing.plan_refs import PlanRef
from domain.model import Plan, Shift, ShiftId, Tanker, TimeSpan, Violation
from domain.model.crews import shift_id_of
from domain.model.hours import DAY

_SPARE_MINUTES = 20  # at each end, so that there is always free time to drop on


class TimelineRow(NamedTuple):
    day: dt.date
    tanker: Tanker | None = None  # None in a day's heading
    position: int = 0  # in the fleet

    @property
    def shift_id(self) -> ShiftId | None:
        return shift_id_of(self.tanker, self.day) if self.tanker else None


class TimelineModel:
    """The rows of a plan. An edit seldom changes them, so they are reused from the previous model."""

    def __init__(self, plan: Plan, changed: Container[ShiftId], before: "TimelineModel | None") -> None:
        self.plan, self.changed = plan, changed
        self.rows: list[TimelineRow] = []
        self.numbers: dict[ShiftId, int] = {}
        self._called_in: list[ShiftId] = []  # shifts on their tankers' days off
        self.hours: TimeSpan = math.inf, -math.inf
        if before and before.plan.days == plan.days and before.plan.fleet == plan.fleet:
            self.hours = before.hours  # they only grow, so that bars stay where they were
            if set(before._called_in) <= plan.by_shift_id.keys() <= before.numbers.keys():
                self.rows, self.numbers, self._called_in = before.rows, before.numbers, before._called_in
        if not self.rows:
            self._list_rows()
        self._cover_work()
        self.violations: dict[ShiftId, list[Violation]] = defaultdict(list)
        for violation in plan.violations:
            if violation.shift_id:
                self.violations[violation.shift_id].append(violation)

    def shift(self, row: TimelineRow) -> Shift | None:
        return self.plan.by_shift_id.get(row.shift_id) if row.shift_id else None

    def signs(self, shift_id: ShiftId) -> list[Icon]:
        locks = self.plan.locks
        applies = {
            Icon.CHANGED: shift_id in self.changed,
            Icon.LOCK: shift_id in locks.locked_shifts,
            Icon.OUT_OF_SERVICE: shift_id[0] in locks.out_of_service,
            Icon.WARNING: shift_id in self.violations,
        }
        return [sign for sign in applies if applies[sign]]

    def cover(self, start: float, end: float) -> None:
        """Widens the hours shown to include these times."""
        first = 60 * math.floor((start - _SPARE_MINUTES) / 60) if start >= 60 else start - _SPARE_MINUTES
        last = 60 * math.ceil((end + _SPARE_MINUTES) / 60)
        self.hours = min(first, self.hours[0]), max(last, self.hours[1])

    def step_down(self, ref: PlanRef | None, direction: int) -> PlanRef | None:
        """The next shift, past any day heading; the first, if none is selected. `direction` is 1 or -1."""
        if ref is None or ref.shift_id not in self.numbers:
            return next((PlanRef(shift_id) for shift_id in self.numbers), None)
        for number in range(self.numbers[ref.shift_id] + direction, len(self.rows) if direction > 0 else -1, direction):
            if shift_id := self.rows[number].shift_id:
                return PlanRef(shift_id)
        return None

    def step_along(self, ref: PlanRef | None, direction: int) -> PlanRef | None:
        """From the shift to its first trip, through that trip's stops, and on to the next trip."""
        if ref is None or ref.shift_id not in self.numbers:
            return self.step_down(ref, direction)
        shift, refs = self.plan.by_shift_id.get(ref.shift_id), [PlanRef(ref.shift_id)]
        for number, trip in enumerate(shift.trips if shift else (), 1):
            refs += [PlanRef(ref.shift_id, number, stop or None) for stop in range(len(trip.stops) + 1)]
        here = PlanRef(ref.shift_id, ref.trip, ref.stop)
        index = (refs.index(here) if here in refs else 0) + direction
        return refs[index] if 0 <= index < len(refs) else None

    def _list_rows(self) -> None:
        plan = self.plan
        days = sorted({*plan.days, *(shift.date for shift in plan.shifts)})
        for day in days:
            if len(days) > 1:
                self.rows.append(TimelineRow(day))
            is_planned = plan.first_day <= day <= plan.last_day
            for position, tanker in enumerate(plan.fleet):
                shift_id = shift_id_of(tanker, day)
                if not (is_planned and tanker.works_on(day)):
                    if shift_id not in plan.by_shift_id:
                        continue
                    self._called_in.append(shift_id)
                self.numbers[shift_id] = len(self.rows)
                self.rows.append(TimelineRow(day, tanker, position))
        for start, end in {(tanker.shift_start, tanker.latest_end) for tanker in plan.fleet}:
            if end < math.inf:
                self.cover(start, end)

    def _cover_work(self) -> None:
        plan = self.plan
        if plan.shifts:
            self.cover(min([shift.start for shift in plan.shifts]), max([shift.end for shift in plan.shifts]))
        elif self.hours[0] == math.inf:
            self.cover(0, DAY)
        if (now := plan.locks.not_before) and plan.first_day <= now.date() <= plan.last_day:
            minutes = plan.locks.earliest(now.date())
            self.cover(minutes, minutes)
