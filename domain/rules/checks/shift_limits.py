"""A tanker's limits for a shift, and the days on which it works (rules 10 to 12)."""

import datetime as dt
from collections.abc import Iterator, Sequence

from domain.messages import msg
from domain.model import Breach, Problem, Shift, Tanker, Violation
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


def check_days(problem: Problem, tanker: Tanker, shifts: Sequence[Shift]) -> Iterator[Violation]:
    trips: dict[dt.date, int] = {}
    for shift in shifts:
        if shift.date in trips:
            yield Violation(OVERLAP, msg("has two shifts on one day"), *shift.shift_id)
        trips[shift.date] = len(shift.trips)
        if shift.date not in tanker.days or shift.date not in problem.days:
            yield Violation(DAY_OFF, msg("does not work on this day"), *shift.shift_id)
        if len(shift.trips) > no_limit(tanker.max_trips):
            message = msg("makes {trips} trips; its limit is {most}", trips=len(shift.trips), most=tanker.max_trips)
            yield Violation(MAX_TRIPS, message, *shift.shift_id)
    for day in problem.days if tanker.min_trips and tanker.code not in problem.locks.out_of_service else ():
        if day in tanker.days and (made := trips.get(day, 0)) < tanker.min_trips:
            message = msg("makes {trips} of its {least} Min trips; add orders or lower Min trips")
            yield Violation(MIN_TRIPS, message.format(trips=made, least=tanker.min_trips), tanker.code, day)
