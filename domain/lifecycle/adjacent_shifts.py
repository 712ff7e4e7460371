"""The released shifts of the days before and after a plan, which need the same tankers and bays."""

import datetime as dt
from collections.abc import Callable, Iterable, Iterator, Sequence

from domain.messages import Message, msg
from domain.model import DateRange, Plan, Problem, Progress, Shift
from domain.model.crews import turn
from domain.model.hours import DAY, moment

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
    starts = {
        t.code: moment(problem.days[0], min(crew.shift_start for crew in problem.roster.crews_of(t.code)))
        for t in problem.tankers
    }
    back = {shift.tanker.code: moment(shift.date, shift.end) for shift in sorted(earlier, key=lambda s: s.end)}
    back = {code: end for code, end in back.items() if end > starts.get(code, end)}
    for shift in own:
        locked = [moment(shift.date, trip.start) for trip in shift.trips if trip.lock]
        if locked and locked[0] + _ROUNDING < back.get(shift.tanker.code, locked[0]):
            del back[shift.tanker.code]
    return back


def bays_taken(problem: Problem, beside: Iterable[Shift]) -> tuple[tuple[str, dt.datetime], ...]:
    """Their loadings at depots with bays, within the hours in which this plan's shifts could load too."""
    queues = {depot.code: depot for depot in problem.used_depots if depot.has_queue}
    opens = min((tanker.shift_start for tanker in problem.roster), default=0.0)
    closes = min(2 * DAY, max((tanker.latest_end for tanker in problem.roster), default=0.0))
    first, last = moment(problem.days[0], opens), moment(problem.days[-1], closes)
    return tuple(
        (trip.depot.code, moment(shift.date, trip.load_start))
        for shift in beside
        for trip in shift.trips
        if trip.depot.code in queues
        if moment(shift.date, trip.load_end) > first and moment(shift.date, trip.load_start) < last
    )


def overlaps(plan: Plan, beside: Sequence[Shift]) -> Iterator[Message]:
    yield from _bay_clashes(plan, beside)
    yield from (message for message, _, _ in tankers_used_twice(plan.shifts, beside))


def tankers_used_twice(shifts: Sequence[Shift], beside: Sequence[Shift]) -> Iterator[tuple[Message, Shift, Shift]]:
    """Each with the shift that is not back in time, and the one that follows it."""
    for other in beside:
        for own in (shift for shift in shifts if shift.tanker.code == other.tanker.code):
            first, second = sorted((own, other), key=lambda shift: turn(shift.tanker, shift.date))
            back, loads = moment(first.date, first.end), moment(second.date, second.start)
            if loads + _ROUNDING < back:
                message = msg(
                    "Tanker {tanker} loads at {loads:%H:%M} on {day:day}, but is not back "
                    "from the shift before until {back:%H:%M}."
                ).format(tanker=own.tanker.code, loads=loads, day=loads.date(), back=back)
                yield message, first, second


def _bay_clashes(plan: Plan, beside: Sequence[Shift]) -> Iterator[Message]:
    for depot in (depot for depot in plan.depots if depot.has_queue):
        loadings = sorted(
            (moment(shift.date, trip.load_start), shift.date in plan.days)
            for shift in (*plan.shifts, *beside)
            for trip in shift.trips
            if trip.depot.code == depot.code
        )
        for at in range(len(loadings) - (depot.bays or 0)):
            starts, sides = zip(*loadings[at : at + (depot.bays or 0) + 1], strict=True)
            if starts[-1] - starts[0] + _ROUNDING < dt.timedelta(minutes=depot.loading_minutes) and len(set(sides)) > 1:
                yield msg(
                    "{depot} has no bay free at {time:%H:%M} on {day:day}: another day's released plan loads then too."
                ).format(depot=depot.label, time=starts[-1], day=starts[-1].date())
                break
