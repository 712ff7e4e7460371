"""How a plan's day is really going: what is delivered or late at each stop, and who is absent."""

import datetime as dt
import math
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

from app.window.widgets import number, short_day_text
from app.window.widgets.icons import Icon
from app.window.widgets.time_fields import time_of_day
from domain.editing.plan_refs import PlanRef
from domain.editing.selection import trips_at
from domain.lifecycle.recording import OrderAtStop, stop_lines, visit_at
from domain.messages import tr
from domain.model import Absence, Order, Plan, Shift, ShiftId, Tables, Tanker, Trip, Visit
from domain.model.hours import DAY
from domain.model.progress import line_of

_SLACK = 0.5  # minutes: times are recorded to the minute


def sign_name(sign: Icon) -> str:
    return {
        Icon.FAILED: tr("Failed"),
        Icon.PART_DELIVERED: tr("Part delivered"),
        Icon.LATE: tr("Late"),
        Icon.DELIVERED: tr("Delivered"),
    }[sign]


@dataclass(frozen=True)
class LineStatus:
    line: OrderAtStop
    visit: Visit | None  # if anything is recorded

    @property
    def real_time(self) -> float | None:
        return self.visit.time if self.visit else None

    @property
    def time(self) -> float:
        return self.line.start if self.real_time is None else self.real_time

    @property
    def minutes_late(self) -> float:
        late = self.time - self.line.order.window(self.line.shift_id.date)[1]
        return late if late > _SLACK and not (self.visit and not self.visit.delivered) else 0

    @property
    def signs(self) -> list[Icon]:
        late = [Icon.LATE] if self.minutes_late else []
        if self.visit is None:
            return late
        is_short = self.visit.delivered < min(self.line.litres, self.line.order.litres)  # a top-up may be refused
        return [Icon.FAILED if not self.visit.delivered else Icon.PART_DELIVERED if is_short else Icon.DELIVERED, *late]

    @property
    def words(self) -> str:
        """Empty while it is only planned, and in time."""
        words = [sign_name(self.signs[0])] if self.visit else []
        if self.visit and self.visit.delivered not in (0, self.line.litres):
            words.append(tr("{got} of {litres} l", got=number(self.visit.delivered), litres=number(self.line.litres)))
        if late := self.minutes_late:
            words.append(tr("{time:duration} late", time=late) if words else tr("Due {time:duration} late", time=late))
        return ", ".join(words)


class PlanStatus:
    """A shift is worked out only when it is asked about. Absences are the tables', which a stale plan may not know."""

    def __init__(self, plan: Plan, tables: Tables) -> None:
        self.plan, self.progress, self.currency = plan, tables.progress, tables.settings.currency
        self.absences = [absence for absence in tables.absences if absence.touches(plan.span)]
        self._lines: dict[ShiftId | None, list[LineStatus]] = {}

    def at(self, ref: PlanRef) -> list[LineStatus]:
        if ref.shift_id not in self._lines:
            self._lines[ref.shift_id] = list(map(self._of, stop_lines(self.plan, PlanRef(ref.shift_id))))
        return [
            each
            for each in self._lines[ref.shift_id]
            if ref.trip in (None, each.line.trip)
            and ref.stop in (None, each.line.stop)
            and ref.order in (None, each.line.order.key)
        ]

    def signs(self, ref: PlanRef) -> list[Icon]:
        """The worst first. Delivered stands only for all of it."""
        shift = self.plan.by_shift_id.get(ref.shift_id) if ref.shift_id else None
        # While nothing is recorded only a late shift has signs, and working out every shift's lines is slow.
        lines = self.at(ref) if self.progress.deliveries or (shift and shift.has_late_stop) else []
        found = {sign for each in lines for sign in each.signs}
        if Icon.FAILED in found and ref.stop and any(each.visit and each.visit.delivered for each in lines):
            found = found - {Icon.FAILED} | {Icon.PART_DELIVERED}
        signs: list[Icon] = [sign for sign in (Icon.FAILED, Icon.PART_DELIVERED, Icon.LATE) if sign in found]
        if Icon.DELIVERED in found and not found & {Icon.FAILED, Icon.PART_DELIVERED}:
            signs.append(Icon.DELIVERED if all(each.visit for each in lines) else Icon.UNDER_WAY)
        return signs

    def summary(self, ref: PlanRef) -> str:
        lines = self.at(ref)
        counts = Counter(sign for each in lines for sign in each.signs)
        words = [tr("{state}: {count}", state=sign_name(sign), count=count) for sign, count in counts.items()]
        to_come = sum(not each.visit for each in lines)
        return " · ".join(words + [tr("To come: {count}", count=to_come)] * bool(words and to_come))

    def real_time(self, ref: PlanRef) -> float | None:
        """Of a stop or, for a trip, its loading: as it was recorded, or else as it was reported."""
        lines = self.at(ref) if ref.stop and self.progress.deliveries else []
        if times := [each.real_time for each in lines if each.real_time is not None]:
            return min(times)
        (trip,) = trips_at(self.plan, ref)
        if trip.lock and (ref.stop or 0) < trip.lock.known:
            return trip.stops[ref.stop - 1].start if ref.stop else trip.load_start
        return None

    def absences_of(self, tanker: Tanker) -> list[Absence]:
        return [absence for absence in self.absences if absence.is_of(tanker)]

    @cached_property
    def clashes(self) -> dict[PlanRef, Absence | None]:
        """The trips that count on someone who is absent. With no absence, on a tanker that this plan has as out."""
        found: dict[PlanRef, Absence | None] = {}
        for shift in self.plan.shifts if self.absences or self.plan.locks.out_of_service else ():
            for count, trip in enumerate(shift.trips, 1):
                ref = PlanRef(shift.shift_id, count)
                if shift.tanker.code in self.plan.locks.out_of_service and not trip.lock:
                    found[ref] = None
                for absence in self._in_the_way(shift, trip):
                    if not all(each.visit for each in self.at(ref)):
                        found[ref] = absence
        return found

    @cached_property
    def short(self) -> list[LineStatus]:
        shifts = self.plan.shifts if self.progress.deliveries else ()
        lines = (each for shift in shifts for each in self.at(PlanRef(shift.shift_id)))
        return [each for each in lines if each.visit and each.signs[0] is not Icon.DELIVERED]

    @cached_property
    def undecided(self) -> dict[Order, tuple[LineStatus, int]]:
        """The litres that came back, and are neither carried nor dropped."""
        litres = ((each, self.progress.account(each.line.order).failed) for each in self.short)
        return {each.line.order: (each, amount) for each, amount in litres if amount}

    @property
    def not_served(self) -> int:
        """How many order lines are off the plan, undecided, or on a trip that cannot be made."""
        at_risk = (each.line.order for ref in self.clashes for each in self.at(ref) if not each.visit)
        return len({*(entry.order for entry in self.plan.unserved), *self.undecided, *at_risk})

    def _in_the_way(self, shift: Shift, trip: Trip) -> Iterator[Absence]:
        for absence in (*self.absences_of(shift.tanker), *(a for a in self.absences if a.depot == trip.depot.code)):
            start, end = absence.span(shift.date)
            first, last = (trip.load_start, trip.load_end) if absence.depot else (trip.start, trip.back)
            is_finishing = trip.lock and trip.lock.is_begun and first < start and absence in self.plan.absences
            if first < end - _SLACK and start < max(last - _SLACK, first + _SLACK / 10) and not is_finishing:
                yield absence

    def _of(self, line: OrderAtStop) -> LineStatus:
        visit = visit_at(self.progress, line) if line_of(line.order) in self.progress.recorded else None
        return LineStatus(line, visit if visit and visit.rows else None)


def absence_text(absence: Absence, day: dt.date) -> str:
    """Times on that day go without their date."""

    def when(minutes: float) -> str:
        date, time = day + dt.timedelta(days=minutes // DAY), time_of_day(minutes)
        return time if date == day else short_day_text(date) + (f" {time}" if minutes % DAY else "")

    start, end = absence.span(day)
    period = tr("from {start} until further notice", start=when(start))
    if end % DAY == 0:
        last = short_day_text(day + dt.timedelta(days=end // DAY - 1))
        period = tr("from {start} until the end of {day}", start=when(start), day=last)
    elif end != math.inf:
        period = tr("from {start} until {end}", start=when(start), end=when(end))
    if absence.depot:
        text = tr("{depot} is shut {period}", depot=absence.depot, period=period)
    elif absence.driver:
        text = tr("{driver} is off {period}", driver=absence.driver, period=period)
    else:
        text = tr("{tanker} is out of service {period}", tanker=absence.tanker, period=period)
    return f"{text} ({absence.reason})" if absence.reason else text
