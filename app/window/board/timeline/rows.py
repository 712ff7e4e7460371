"""What the timeline lists: its rows, the hours that they cover, and the signs and violations of each."""

import datetime as dt
import itertools
import math
from collections import defaultdict
from collections.abc import Container
from typing import NamedTuple

from app.services.plans.drafts import is_delayed
from app.window.board.order_notes import OrderNotes
from app.window.board.status import PlanStatus
from app.window.board.timeline.bay_lanes import BayLanes, Lane, LaneKind, Turn
from app.window.widgets import plan_text
from app.window.widgets.icons import Icon
from domain.editing.plan_refs import PlanRef
from domain.model import Absence, Depot, Plan, Shift, ShiftId, Tables, Tanker, TimeSpan, Violation
from domain.model.crews import shift_id_of
from domain.model.crews import turn as crew_order
from domain.model.hours import DAY

Step = tuple[PlanRef, int | None]
"""Where an arrow key leads: what is selected, and the number of the row if that is a depot's lane."""

_SPARE_MINUTES = 20  # at each end, so that there is always free time to drop on


class TimelineRow(NamedTuple):
    """A shift, a lane of a depot, or the heading of a depot or a day."""

    day: dt.date
    tanker: Tanker | None = None  # as the shift's crew has it
    depot: Depot | None = None
    lane: Lane | None = None

    @property
    def shift_id(self) -> ShiftId | None:
        return shift_id_of(self.tanker, self.day) if self.tanker else None


class TimelineModel:
    """The rows of a plan. An edit seldom changes those of the shifts, so they are reused from the previous model."""

    def __init__(self, plan: Plan, changed: Container[ShiftId], before: "TimelineModel | None", tables: Tables) -> None:
        self.plan, self.changed, self.status = plan, changed, PlanStatus(plan, tables)
        self.bays, self.notes = BayLanes(plan), OrderNotes(plan)
        self.positions = {tanker.code: position for position, tanker in enumerate(plan.fleet)}
        self.names_depots = any(map(plan_text.loads_away, plan.fleet))
        self._shifts: dict[dt.date, dict[ShiftId, TimelineRow]] = {}
        self._called_in: list[ShiftId] = []  # shifts on their tankers' days off
        self.hours: TimeSpan = math.inf, -math.inf
        if before and (before.plan.days, before.plan.fleet, before.plan.crews) == (plan.days, plan.fleet, plan.crews):
            self.hours = before.hours  # they only grow, so that bars stay where they were
            if set(before._called_in) <= plan.by_shift_id.keys() <= before.numbers.keys():
                self._shifts, self._called_in = before._shifts, before._called_in
        if not self._shifts:
            self._list_shifts()
        self.rows: list[TimelineRow] = []
        self.numbers: dict[ShiftId, int] = {}
        self._cover_work()
        self._list_rows()
        self.violations: dict[ShiftId, list[Violation]] = defaultdict(list)
        for violation in plan.violations:
            if violation.shift_id:
                self.violations[violation.shift_id].append(violation)

    def turns(self, row: TimelineRow) -> list[Turn]:
        """Those of a lane that fall within the hours shown, in the minutes of the row's day."""
        offset, (first, last) = self.bays.offset(row.day), self.hours
        turns = (Turn(start - offset, end - offset, ref) for start, end, ref in (row.lane.turns if row.lane else ()))
        return [turn for turn in turns if turn.end > first and turn.start < last]

    def lane_of(self, ref: PlanRef | None, rather: int | None = None) -> int | None:
        """The number of the row in which a trip loads, or `rather` if the trip is in that too."""
        if not (ref and ref.shift_id and ref.trip and self.bays.lanes):
            return None
        trip = PlanRef(ref.shift_id, ref.trip)
        own = (n for n, row in enumerate(self.rows) if row.lane and (n == rather or row.day == ref.shift_id.date))
        found = [number for number in own if any(turn.ref == trip for turn in self.turns(self.rows[number]))]
        return rather if rather in found else next(iter(found), None)

    def is_same_tanker(self, number: int, other: int) -> bool:
        """Whether two rows are those of one tanker's crews."""
        first, second = (self.rows[at].tanker if 0 <= at < len(self.rows) else None for at in (number, other))
        return first is not None and second is not None and first.code == second.code

    def shift(self, row: TimelineRow) -> Shift | None:
        return self.plan.by_shift_id.get(row.shift_id) if row.shift_id else None

    def absences(self, row: TimelineRow) -> list[Absence]:
        """Those that fall within the row's hours."""
        first, last = self.hours
        own = [absence for absence in self.status.absences if row.depot and absence.depot == row.depot.code]
        if row.tanker:
            own, first = self.status.absences_of(row.tanker), max(first, row.tanker.shift_start)
            last = min(last, row.tanker.latest_end)
        return [absence for absence in own if absence.span(row.day)[0] < last and first < absence.span(row.day)[1]]

    def signs(self, shift_id: ShiftId) -> list[Icon]:
        locks = self.plan.locks
        applies = {
            Icon.CHANGED: shift_id in self.changed,
            Icon.LOCK: shift_id in locks.locked_shifts,
            Icon.OUT_OF_SERVICE: shift_id.tanker in locks.out_of_service
            or bool(self.absences(self.rows[self.numbers[shift_id]])),
            Icon.LATE: is_delayed(self.plan, shift_id),
            Icon.WARNING: shift_id in self.violations,
        }
        return [sign for sign in applies if applies[sign]]

    def cover(self, start: float, end: float) -> None:
        """Widens the hours shown to include these times."""
        first = 60 * math.floor((start - _SPARE_MINUTES) / 60) if start >= 60 else start - _SPARE_MINUTES
        last = 60 * math.ceil((end + _SPARE_MINUTES) / 60)
        self.hours = min(first, self.hours[0]), max(last, self.hours[1])

    def step_down(self, ref: PlanRef | None, lane: int | None, direction: int) -> Step | None:
        """The next shift, or the nearest turn in the next lane that has any. `direction` is 1 or -1."""
        if ref is None or ref.shift_id not in self.numbers:
            return next(((PlanRef(shift_id), None) for shift_id in self.numbers), None)
        here = self.numbers[ref.shift_id] if lane is None else lane
        time = next((turn.start for turn in self.turns(self.rows[here]) if turn.ref == ref), self.hours[0])
        for number in range(here + direction, len(self.rows) if direction > 0 else -1, direction):
            if shift_id := self.rows[number].shift_id:
                return PlanRef(shift_id), None
            if gaps := {turn.ref: abs(turn.start - time) for turn in self.turns(self.rows[number]) if turn.ref}:
                return min(gaps, key=gaps.__getitem__), number
        return None

    def step_along(self, ref: PlanRef | None, lane: int | None, direction: int) -> Step | None:
        """From the shift to its first trip, through that trip's stops, and on to the next trip; or along a lane."""
        if ref is None or ref.shift_id not in self.numbers:
            return self.step_down(ref, lane, direction)
        shift, refs = self.plan.by_shift_id.get(ref.shift_id), [PlanRef(ref.shift_id)]
        for number, trip in enumerate(shift.trips if shift else (), 1):
            refs += [PlanRef(ref.shift_id, number, stop or None) for stop in range(len(trip.stops) + 1)]
        if lane is not None:
            refs = [turn.ref for turn in self.turns(self.rows[lane]) if turn.ref]
        here = PlanRef(ref.shift_id, ref.trip, ref.stop)
        index = (refs.index(here) if here in refs else 0) + direction
        return (refs[index], lane) if 0 <= index < len(refs) else None

    def _list_shifts(self) -> None:
        plan = self.plan
        tankers = {(day, each.code, each.crew): each for day in plan.days for each in plan.roster if each.works_on(day)}
        for shift in plan.shifts:
            if (key := (shift.date, shift.tanker.code, shift.tanker.crew)) not in tankers:
                tankers[key] = shift.tanker
                self._called_in.append(shift.shift_id)
        self._shifts = {day: {} for day in sorted({*plan.days, *(shift.date for shift in plan.shifts)})}
        for key in sorted(tankers, key=lambda key: (self.positions[key[1]], crew_order(tankers[key], key[0]))):
            self._shifts[key[0]][shift_id_of(tankers[key], key[0])] = TimelineRow(key[0], tankers[key])
        for start, end in {(tanker.shift_start, tanker.latest_end) for tanker in plan.roster}:
            if end < math.inf:
                self.cover(start, end)

    def _list_rows(self) -> None:
        for day, shifts in self._shifts.items():
            if len(self._shifts) > 1:
                self.rows.append(TimelineRow(day))
            self.numbers.update(zip(shifts, itertools.count(len(self.rows))))
            self.rows += shifts.values()
            for depot, lanes in self.bays.lanes.items() if shifts else ():
                self.rows += (TimelineRow(day, None, depot, lane) for lane in (None, *lanes))
            for depot in (depot for depot in self.plan.depots if depot not in self.bays.lanes):
                if self.absences(row := TimelineRow(day, None, depot, Lane(LaneKind.SHUT, 1, []))):
                    self.rows.append(row)

    def _cover_work(self) -> None:
        plan = self.plan
        if plan.shifts:
            self.cover(min([shift.start for shift in plan.shifts]), max([shift.end for shift in plan.shifts]))
        elif self.hours[0] == math.inf:
            self.cover(0, DAY)
        if (now := plan.locks.not_before) and plan.first_day <= now.date() <= plan.last_day:
            minutes = plan.locks.earliest(now.date())
            self.cover(minutes, minutes)
