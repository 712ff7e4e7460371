"""The released shifts of the days before and after a plan, which need the same tankers."""

import datetime as dt
from collections.abc import Callable, Iterable, Iterator

from domain.messages import Message, msg
from domain.model import DateRange, Plan, Problem, Progress, Shift

_A_DAY = dt.timedelta(days=1)
_ROUNDING = dt.timedelta(seconds=1)


def days_beside(days: DateRange) -> DateRange:
    return days[0] - _A_DAY, days[1] + _A_DAY


def released_shifts(progress: Progress, days: Iterable[dt.date], load: Callable[[int], Plan]) -> list[Shift]:
    in_force = ((day, load(progress.releases[day].plan)) for day in days if day in progress.releases)
    return [shift for day, plan in in_force for shift in plan.shifts if shift.date == day]


def still_out(problem: Problem, earlier: Iterable[Shift], own: Iterable[Shift]) -> dict[str, dt.datetime]:
    """When each tanker is back, if that is after its first shift here could begin.

    A locked trip keeps its times even so, and `overlaps` reports it.
    """
    starts = {tanker.code: moment(problem.days[0], tanker.shift_start) for tanker in problem.tankers}
    back = {shift.tanker.code: moment(shift.date, shift.end) for shift in earlier}
    back = {code: end for code, end in back.items() if end > starts.get(code, end)}
    for shift in own:
        locked = [moment(shift.date, trip.load_start) for trip in shift.trips if trip.lock]
        if locked and locked[0] + _ROUNDING < back.get(shift.tanker.code, locked[0]):
            del back[shift.tanker.code]
    return back


def overlaps(plan: Plan, beside: Iterable[Shift]) -> Iterator[Message]:
    for other in beside:
        for own in (shift for shift in plan.shifts if shift.tanker.code == other.tanker.code):
            first, second = sorted((own, other), key=lambda shift: shift.date)
            back, loads = moment(first.date, first.end), moment(second.date, second.start)
            if loads + _ROUNDING < back:
                yield msg(
                    "Tanker {tanker} loads at {loads:%H:%M} on {day:day}, but is not back "
                    "from the shift before until {back:%H:%M}."
                ).format(tanker=own.tanker.code, loads=loads, day=loads.date(), back=back)


def moment(day: dt.date, minutes: float) -> dt.datetime:
    return dt.datetime.combine(day, dt.time()) + dt.timedelta(minutes=minutes)
