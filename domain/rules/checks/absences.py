"""Tankers and drivers that are away, and depots that are shut. A trip that has begun is past asking."""

import math
from collections.abc import Iterator

from domain.messages import Message, msg
from domain.model import Absence, Breach, Problem, Shift, Trip, Violation
from domain.rules.timing import TOLERANCE

ABSENT = Breach("absent")


def check_trip(problem: Problem, shift: Shift, trip: Trip) -> Iterator[Violation]:
    if not problem.absences or (trip.lock and trip.lock.is_begun):
        return
    shut = (absence for absence in problem.absences if absence.depot == trip.depot.code)
    for absence in (*problem.absences_of(shift.tanker), *shut):
        start, end = absence.span(shift.date)
        first, last = (trip.load_start, trip.load_end) if absence.depot else (trip.start, trip.back)
        if first < end - 2 * TOLERANCE and start + 2 * TOLERANCE < max(last, first + 4 * TOLERANCE):
            yield Violation(ABSENT, _worded(absence, trip).format(when=_when(start, end)))


def _worded(absence: Absence, trip: Trip) -> Message:
    if absence.depot:
        return msg("loads while {depot} is shut {when}", depot=trip.depot.label)
    if absence.driver:
        return msg("runs while {driver} is off {when}", driver=absence.driver)
    return msg("runs while the tanker is out of service {when}")


def _when(start: float, end: float) -> Message:
    if start <= 0:
        return msg("until further notice") if end == math.inf else msg("until {end:clock}", end=end)
    return (msg("from {start:clock}") if end == math.inf else msg("from {start:clock} to {end:clock}")).format(
        start=start, end=end
    )
