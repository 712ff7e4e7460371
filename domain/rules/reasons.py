"""For each cause of an unserved order, a message that says what stands in the way and what to change."""

import datetime as dt
from collections.abc import Sequence

from domain.messages import Message, msg, sentences
from domain.model import Order, Problem, Shift, Tanker, Violation
from domain.model.hours import DAY, minutes_between
from domain.rules.binding_limits import BindingLimits
from domain.rules.checks.places import DEPOT_CLOSED, LATE, STATION_CLOSED
from domain.rules.checks.shift_limits import MAX_DRIVING, MAX_HOURS, OUTSIDE_SHIFT, OVERLAP

Attempt = tuple[Shift, list[Violation]]
"""A shift with nothing but the order in it, and the rules that it breaks."""


def no_access(problem: Problem, order: Order) -> Message:
    station = problem.stations[order.station]
    if order.depot and all(tanker.depot != order.depot for tanker in problem.tankers):
        return msg(
            "It must be loaded at {depot}, which has no tankers. Change the order's Depot, or base one there."
        ).format(depot=order.depot)
    allowed = [tanker for tanker in problem.tankers if station.allows(tanker)]
    if not allowed:
        return msg(
            "{station} allows only {allowed}, and the fleet has no such tanker. "
            "Change the station's Allowed, or add such a tanker."
        ).format(station=station.label, allowed="; ".join(station.allowed))
    based = [tanker for tanker in allowed if problem.may_serve(tanker, order)]
    if not based and (pin := problem.locks.pins.get(order.key)):
        message = msg("It is pinned to tanker {tanker}, which may not load it or enter {station}. Unpin it.")
        return message.format(tanker=pin, station=station.label)
    if not based:
        return msg(
            "It must be loaded at {depot}, and no tanker based there may enter {station}. "
            "Change the order's Depot, or the station's Allowed."
        ).format(depot=order.depot, station=station.label)
    if any(tanker.works_on(order.date) and problem.locks.is_closed(tanker.code, order.date) for tanker in based):
        message = msg(
            "Each tanker that may take it ({codes}) is locked, out of service or off duty. Free one, or move it."
        )
    elif any(tanker.max_trips == 0 and order.date in tanker.days for tanker in based):
        message = msg(
            "No tanker that may take it ({codes}) works on {day:day}. Raise Max trips from 0, or move the order."
        )
    else:
        message = msg(
            "No tanker that may take it ({codes}) works on {day:day}. "
            "Add that day to a tanker's Days, or move the order."
        )
    return message.format(codes=[tanker.code for tanker in based[:4]] + ["…"] * (len(based) > 4), day=order.date)


def too_much(problem: Problem, order: Order, tankers: Sequence[Tanker]) -> Message:
    density = problem.density(order)
    largest = max(tankers, key=lambda tanker: tanker.most_litres(density))
    most = largest.most_litres(density)
    if largest.full_loads and most < largest.capacity:
        message = msg(
            "Tanker {tanker} must leave brim-full, but a full load of {product} is over its payload. "
            "Check Payload kg and the product's Density, or turn off Full loads."
        )
    elif largest.full_loads and (most >= order.litres or problem.may_split(order)):
        message = msg(
            "Tanker {tanker} must leave brim-full, and {litres:,} l fill none of its compartments "
            "exactly. Change the litres, give the order Min litres, or turn off Full loads."
        )
    else:
        message = msg(
            "The largest tanker that may go there that day, {tanker}, takes {most:,} l of {product} "
            "{limit}. Mark the order Split, or reduce it."
        ).format(limit=msg("within its payload") if most < largest.capacity else msg("in all its compartments"))
    return message.format(tanker=largest.code, product=order.product, litres=order.litres, most=most)


def no_time(problem: Problem, order: Order, attempts: Sequence[Attempt]) -> Message:
    def distance_from_fitting(attempt: Attempt) -> tuple[bool, int, float]:
        shift, violations = attempt
        late = any(v.breach == LATE for v in violations)
        arrival = minutes_between(order.date, shift.date) + shift.trips[0].stops[0].start
        return late, 0 if late else len(violations), arrival

    shift, violations = min(attempts, key=distance_from_fitting)
    tanker, trip, breaches = shift.tanker, shift.trips[0], {v.breach for v in violations}
    stop, offset = trip.stops[0], minutes_between(order.date, shift.date)
    if LATE in breaches:
        late = msg("The window closes at {closes:clock}; the earliest arrival is {arrival:clock}.")
        late = late.format(closes=order.window(order.date)[1], arrival=offset + stop.start)
        return sentences(late, _how_to_be_earlier(problem, order, shift))
    if DEPOT_CLOSED in breaches:
        return msg(
            "Depot {depot} is not open for loading while a tanker is on shift and the order "
            "is ready. Check the depot's hours, the shift times and Load after."
        ).format(depot=trip.depot.label)
    if STATION_CLOSED in breaches:
        return msg(
            "{station} is not open for the whole stop at any time when the order can be "
            "delivered. Check the station's hours and the order's window."
        ).format(station=stop.station.label)
    if MAX_DRIVING in breaches:
        return msg(
            "There and back is {minutes:duration} of driving; tanker {tanker} may "
            "drive {most:g} h. Raise Max driving hours, or serve it from a nearer depot."
        ).format(minutes=shift.driving_minutes, tanker=tanker.code, most=tanker.max_driving_hours)
    waits_for_opening = stop.start > max(stop.arrival, order.window(shift.date)[0]) + 1
    if waits_for_opening and offset + stop.start >= DAY:
        message = msg("{station} is closed until {day:day}. Move the order, or check the station's hours.")
        return message.format(station=stop.station.label, day=order.date + dt.timedelta(minutes=offset + stop.start))
    if MAX_HOURS in breaches and OUTSIDE_SHIFT not in breaches:
        return msg(
            "The trip alone takes {minutes:duration}; tanker {tanker} may work "
            "{most:g} h. Raise Max hours, or widen the order's window."
        ).format(minutes=shift.end - shift.start, tanker=tanker.code, most=tanker.max_hours)
    if breaches and not breaches & {OUTSIDE_SHIFT, OVERLAP}:  # a rule with no advice of its own
        message = msg(
            "With nothing else to do, tanker {tanker} still breaks a rule: {what}. Ease it, or move the order."
        )
        return message.format(tanker=tanker.code, what=violations[0].message)
    return msg(
        "Unloading cannot start before {start:clock}, so tanker {tanker} would be back at "
        "{back:clock}, too late for its shift. Extend a shift, or move the order."
    ).format(start=offset + stop.start, tanker=tanker.code, back=offset + shift.end)


def _how_to_be_earlier(problem: Problem, order: Order, shift: Shift) -> Message:
    tanker = shift.tanker
    if (now := problem.locks.earliest(shift.date)) >= max(tanker.shift_start, order.ready(shift.date)):
        return msg("Nothing more can load before {now:clock}. Widen the window, or move the order.", now=now)
    if (back := problem.locks.free_from(tanker.code, shift.date)) > tanker.shift_start:
        message = msg("Tanker {tanker} is on the day before's shift until {back:clock}. Widen the window.")
        return message.format(tanker=tanker.code, back=back)
    if order.load_after is not None and order.ready(shift.date) >= tanker.shift_start:
        return msg("Widen the window, or make Load after ({time:clock}) earlier.", time=order.load_after)
    eve = order.date - dt.timedelta(days=1)
    night = (t for t in problem.tankers if problem.may_serve(t, order) and t.works_on(eve) and t.shift_end is not None)
    if eve not in problem.days and any(order.window(eve)[0] < other.latest_end for other in night):
        return msg("For the night shift before to take it, plan it together with the orders of {day:day}.", day=eve)
    return msg("Widen the window, or let a tanker load earlier.")


def no_room(order: Order, tanker: Tanker, left: int, limits: BindingLimits) -> Message:
    if tanker.full_loads:
        return msg(
            "Tanker {tanker} could take it, but must leave brim-full, and no full load with room for it "
            "was found. Add optional orders with Min litres, allow more trips, or turn off Full loads."
        ).format(tanker=tanker.code)
    finding = msg("It would fit tanker {tanker} by itself, but no room was found beside the other orders.")
    if left < order.litres:
        finding = msg("No tanker has the trips or the time left for the rest.")
    if binding := limits.of(order, left):
        return sentences(
            finding.format(tanker=tanker.code), *binding, msg("Ease that, add a tanker, or move the order.")
        )
    advice = msg("Add a tanker or a trip, lengthen a shift, or move it to another day.")
    if order.has_window:
        advice = msg("Add a tanker or a trip, lengthen a shift, or widen the window.")
    return sentences(finding.format(tanker=tanker.code), advice)
