"""A tanker's limits for a shift, and the days on which it works (rules 10 to 12, and 16)."""

from collections.abc import Iterator, Sequence

from domain.messages import msg, msg_n
from domain.model import Breach, Problem, Shift, ShiftId, Violation
from domain.model.crews import shift_id_of
from domain.model.fleet import no_limit
from domain.rules.timing import TOLERANCE

OUTSIDE_SHIFT, OVERLAP, DAY_OFF = Breach("outside-shift"), Breach("overlap"), Breach("day-off")
MAX_HOURS, MAX_DRIVING = Breach("max-hours"), Breach("max-driving")
MIN_TRIPS, MAX_TRIPS = Breach("min-trips"), Breach("max-trips")


def check_shift(shift: Shift) -> Iterator[Violation]:
    tanker, slack = shift.tanker, 2 * TOLERANCE
    if shift.end > tanker.latest_end + slack:
        message = msg("is back at {back:clock}, after the shift's end at {end:clock}")
        yield Violation(OUTSIDE_SHIFT, message.format(back=shift.end, end=tanker.latest_end))
    elif shift.start > tanker.latest_start + slack:
        yield Violation(OUTSIDE_SHIFT, msg("cannot load until {time:clock}, after the shift's day", time=shift.start))
    if shift.end - shift.start > no_limit(tanker.max_hours, 60) + slack:
        message = msg("works {minutes:duration}; its limit is {most:g} h")
        yield Violation(MAX_HOURS, message.format(minutes=shift.end - shift.start, most=tanker.max_hours))
    if shift.driving_minutes > no_limit(tanker.max_driving_hours, 60) + slack:
        message = msg("drives {minutes:duration}; its limit is {most:g} h")
        yield Violation(MAX_DRIVING, message.format(minutes=shift.driving_minutes, most=tanker.max_driving_hours))


def check_days(problem: Problem, code: str, shifts: Sequence[Shift]) -> Iterator[Violation]:
    trips: dict[ShiftId, int] = {}
    for shift in shifts:
        tanker, shift_id = shift.tanker, shift.shift_id
        if shift_id in trips:
            yield Violation(OVERLAP, msg("has two shifts on one day")).on(shift_id)
        trips[shift_id] = len(shift.trips)
        if not (problem.roster.of(shift_id) and tanker.is_due_on(shift.date) and shift.date in problem.days):
            yield Violation(DAY_OFF, msg("does not work on this day")).on(shift_id)
        if len(shift.trips) > no_limit(tanker.max_trips):
            message = msg_n("makes {count} trip; its limit is {most}", "makes {count} trips; its limit is {most}")
            message = message.format(count=len(shift.trips), most=tanker.max_trips)
            yield Violation(MAX_TRIPS, message).on(shift_id)
    for tanker in problem.roster.crews_of(code):
        for day in filter(tanker.is_due_on, problem.days if tanker.min_trips else ()):
            if (made := trips.get(shift_id := shift_id_of(tanker, day), 0)) < problem.min_trips(tanker, day):
                message = msg("makes {trips} of its {least} Min trips; add orders or lower Min trips")
                yield Violation(MIN_TRIPS, message.format(trips=made, least=tanker.min_trips)).on(shift_id)
