"""For each cause of an unserved order, a sentence that says what stands in the way and what to change."""

import datetime as dt
from collections.abc import Sequence

from domain.model.fleet import Tanker
from domain.model.hours import DAY, clock, day_name, length_of_time, minutes_between
from domain.model.orders import Order
from domain.model.plan import Shift
from domain.model.problem import Problem
from domain.model.violations import Breach, Violation

Attempt = tuple[Shift, list[Violation]]
"""A shift with nothing but the order in it, and the rules that it breaks."""


def no_access(problem: Problem, order: Order) -> str:
    station = problem.stations[order.station]
    if order.depot and all(tanker.depot != order.depot for tanker in problem.tankers):
        return f"It must be loaded at {order.depot}, which has no tankers. Change the order's Depot, or base one there."
    allowed = [tanker for tanker in problem.tankers if station.allows(tanker)]
    if not allowed:
        return (
            f"{station.label} allows only {'; '.join(station.allowed)}, and the fleet has no such tanker. "
            "Change the station's Allowed, or add such a tanker."
        )
    based = [tanker for tanker in allowed if problem.may_serve(tanker, order)]
    if not based and (pin := problem.locks.pins.get(order.key)):
        return f"It is pinned to tanker {pin}, which may not load it or enter {station.label}. Unpin it."
    if not based:
        return (
            f"It must be loaded at {order.depot}, and no tanker based there may enter {station.label}. "
            "Change the order's Depot, or the station's Allowed."
        )
    codes = ", ".join(tanker.code for tanker in based[:4]) + (", …" if len(based) > 4 else "")
    if any(tanker.works_on(order.date) and problem.locks.is_closed(tanker.code, order.date) for tanker in based):
        return f"Each tanker that may take it ({codes}) is locked, out of service or off duty. Free one, or move it."
    is_grounded = any(tanker.max_trips == 0 and order.date in tanker.days for tanker in based)
    remedy = "Raise Max trips from 0" if is_grounded else "Add that day to a tanker's Days"
    return f"No tanker that may take it ({codes}) works on {day_name(order.date)}. {remedy}, or move the order."


def too_much(problem: Problem, order: Order, tankers: Sequence[Tanker]) -> str:
    density = problem.density(order)
    largest = max(tankers, key=lambda tanker: tanker.most_litres(density))
    most = largest.most_litres(density)
    if largest.full_loads and most < largest.capacity:
        return (
            f"Tanker {largest.code} must leave brim-full, but a full load of {order.product} is over its payload. "
            "Check Payload kg and the product's Density, or turn off Full loads."
        )
    if largest.full_loads and (most >= order.litres or problem.may_split(order)):
        return (
            f"Tanker {largest.code} must leave brim-full, and {order.litres:,} l fill none of its compartments "
            "exactly. Change the litres, give the order Min litres, or turn off Full loads."
        )
    limit = "within its payload" if most < largest.capacity else "in all its compartments"
    return (
        f"The largest tanker that may go there that day, {largest.code}, takes {most:,} l of {order.product} "
        f"{limit}. Mark the order Split, or reduce it."
    )


def no_time(problem: Problem, order: Order, attempts: Sequence[Attempt]) -> str:
    def distance_from_fitting(attempt: Attempt) -> tuple[bool, int, float]:
        shift, violations = attempt
        late = any(v.breach is Breach.LATE for v in violations)
        arrival = minutes_between(order.date, shift.date) + shift.trips[0].stops[0].start
        return late, 0 if late else len(violations), arrival

    shift, violations = min(attempts, key=distance_from_fitting)
    tanker, trip, breaches = shift.tanker, shift.trips[0], {v.breach for v in violations}
    stop, offset = trip.stops[0], minutes_between(order.date, shift.date)
    if Breach.LATE in breaches:
        return (
            f"The window closes at {clock(order.window(order.date)[1])}; the earliest arrival is "
            f"{clock(offset + stop.start)}. {_how_to_be_earlier(problem, order, shift)}"
        )
    if Breach.DEPOT_CLOSED in breaches:
        return (
            f"Depot {trip.depot.label} is not open for loading while a tanker is on shift and the order "
            "is ready. Check the depot's hours, the shift times and Load after."
        )
    if Breach.STATION_CLOSED in breaches:
        return (
            f"{stop.station.label} is not open for the whole stop at any time when the order can be "
            "delivered. Check the station's hours and the order's window."
        )
    if Breach.MAX_DRIVING in breaches:
        return (
            f"There and back is {length_of_time(shift.driving_minutes)} of driving; tanker {tanker.code} may "
            f"drive {tanker.max_driving_hours:g} h. Raise Max driving hours, or serve it from a nearer depot."
        )
    waits_for_opening = stop.start > max(stop.arrival, order.window(shift.date)[0]) + 1
    if waits_for_opening and offset + stop.start >= DAY:
        day = order.date + dt.timedelta(minutes=offset + stop.start)
        return f"{stop.station.label} is closed until {day_name(day)}. Move the order, or check the station's hours."
    if Breach.MAX_HOURS in breaches and Breach.OUTSIDE_SHIFT not in breaches:
        return (
            f"The trip alone takes {length_of_time(shift.end - shift.start)}; tanker {tanker.code} may work "
            f"{tanker.max_hours:g} h. Raise Max hours, or widen the order's window."
        )
    return (
        f"Unloading cannot start before {clock(offset + stop.start)}, so tanker {tanker.code} would be back at "
        f"{clock(offset + shift.end)}, too late for its shift. Extend a shift, or move the order."
    )


def _how_to_be_earlier(problem: Problem, order: Order, shift: Shift) -> str:
    if (now := problem.locks.earliest(shift.date)) >= max(shift.tanker.shift_start, order.ready(shift.date)):
        return f"Nothing more can load before {clock(now)}. Widen the window, or move the order."
    if (back := problem.locks.free_from(shift.tanker.code, shift.date)) > shift.tanker.shift_start:
        return f"Tanker {shift.tanker.code} is on the day before's shift until {clock(back)}. Widen the window."
    if order.load_after is not None and order.ready(shift.date) >= shift.tanker.shift_start:
        return f"Widen the window, or make Load after ({clock(order.load_after)}) earlier."
    eve = order.date - dt.timedelta(days=1)
    night = (t for t in problem.tankers if problem.may_serve(t, order) and t.works_on(eve) and t.shift_end is not None)
    if eve not in problem.days and any(order.window(eve)[0] < tanker.latest_end for tanker in night):
        return f"For the night shift before to take it, plan it together with the orders of {day_name(eve)}."
    return "Widen the window, or let a tanker load earlier."


def no_room(order: Order, tanker: Tanker, is_begun: bool) -> str:
    if tanker.full_loads:
        return (
            f"Tanker {tanker.code} could take it, but must leave brim-full, and no full load with room for it "
            "was found. Add optional orders with Min litres, allow more trips, or turn off Full loads."
        )
    finding = f"It would fit tanker {tanker.code} by itself, but no room was found beside the other orders."
    if is_begun:
        finding = "No tanker has the trips or the time left for the rest."
    advice = "widen the window" if order.has_window else "move it to another day"
    return f"{finding} Add a tanker or a trip, lengthen a shift, or {advice}."
