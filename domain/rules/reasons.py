"""For each cause of an unserved order, a message that says what stands in the way and what to change."""

import datetime as dt
from collections.abc import Sequence

from domain.messages import Message, msg, sentences
from domain.model import Order, Problem, Shift, Tanker, Violation
from domain.model.crews import shift_id_of
from domain.model.hours import DAY, minutes_between
from domain.rules.binding_limits import BindingLimits
from domain.rules.checks.absences import ABSENT
from domain.rules.checks.places import DEPOT_CLOSED, LATE, STATION_CLOSED
from domain.rules.checks.shift_limits import MAX_DRIVING, MAX_HOURS, OUTSIDE_SHIFT, OVERLAP

Attempt = tuple[Shift, list[Violation]]
"""A shift with nothing but the order in it, and the rules that it breaks."""


def no_access(problem: Problem, order: Order) -> Message:
    lines = problem.lines_with(order)
    for line in sorted(lines, key=lambda line: line is not order):
        if reason := _nobody_may_load(problem, line):
            return reason if line is order else sentences(_goes_with(line), reason)
    if not (able := [t for t in problem.roster if all(problem.may_serve(t, line) for line in lines)]):
        return _no_load_of_all(lines)
    depots = {d for tanker in able for d in tanker.loading_depots if all(problem.may_load(d, line) for line in lines)}
    if not depots:
        return _no_load_of_all(lines)
    on_shift = [t for t in able for day in problem.days if t.works_on(day) and t.is_on_shift_for(order, day)]
    for line in lines:
        limits = [problem.daily_limit(d, line.product) for t in on_shift for d in t.loading_depots if d in depots]
        if limits and max(limits) < (1 if problem.may_split(line) else line.litres):
            return msg(
                "The largest Daily limit for {product} at a depot that can supply it is {most:,} l. "
                "Raise that in Supply, or mark the order Split."
            ).format(product=line.product, most=int(max(limits)))
    return _nobody_works(problem, order, able)


def _goes_with(line: Order) -> Message:
    return msg("It goes together with the order's {product}.", product=line.product)


def _no_load_of_all(lines: Sequence[Order]) -> Message:
    return msg(
        "Its lines go together, but no tanker may load {products:and} at one depot and take them there. "
        "Check Supply, Loads at and Carries, or turn off Together."
    ).format(products=[line.product for line in lines])


def _nobody_may_load(problem: Problem, order: Order) -> Message | None:
    station, tankers = problem.stations[order.station], problem.tankers
    values = {"depot": order.depot, "station": station.label, "product": order.product}
    allowed = [tanker for tanker in tankers if station.allows(tanker)]
    carrying = [tanker for tanker in allowed if tanker.room_for(order.product)]
    if any(problem.may_serve(tanker, order) for tanker in carrying):
        return None
    if order.depot and not problem.has_product(order.depot, order.product):
        message = msg("It must be loaded at {depot}, which has no {product}. Change the order's Depot, or Supply.")
    elif order.depot and all(order.depot not in tanker.loading_depots for tanker in tankers):
        message = msg(
            "It must be loaded at {depot}, where no tanker loads. Change the order's Depot, or a tanker's Loads at."
        )
    elif not allowed:
        message = msg(
            "{station} allows only {allowed}, and the fleet has no such tanker. "
            "Change the station's Allowed, or add such a tanker."
        ).format(allowed="; ".join(station.allowed))
    elif not carrying:
        message = msg("No tanker that may enter {station} carries {product}. Add it to a tanker's Carries.")
    elif pin := problem.locks.pins.get(order.key):
        message = msg(
            "It is pinned to tanker {tanker}, which may not load it or enter {station}. Unpin it.", tanker=pin
        )
    elif order.depot:
        message = msg(
            "It must be loaded at {depot}, and no tanker that loads there may take it to {station}. "
            "Change the order's Depot, or the station's Allowed."
        )
    else:
        message = msg(
            "{product} is to be had only at {depots:and}, and no tanker that may take it to {station} loads there. "
            "Change a tanker's Loads at, or Supply."
        ).format(depots=[depot for depot, product in problem.supply if product == order.product])
    return message.format(**values)


def _nobody_works(problem: Problem, order: Order, able: Sequence[Tanker]) -> Message:
    days = [day for day in problem.days if order.is_for(day)] or [order.date]
    if any(t.works_on(day) and not problem.free_spans(t, day) and problem.absences_of(t) for t in able for day in days):
        message = msg(
            "Each tanker that may take it ({codes}) is absent or off duty on {day:day}. "
            "Shorten an absence, or move the order."
        )
    elif any(t.works_on(day) and problem.locks.is_closed(shift_id_of(t, day)) for t in able for day in days):
        message = msg(
            "Each tanker that may take it ({codes}) is locked, out of service or off duty. Free one, or move it."
        )
    elif any(tanker.max_trips == 0 and tanker.is_due_on(day) for tanker in able for day in days):
        message = msg(
            "No tanker that may take it ({codes}) works on {day:day}. Raise Max trips from 0, or move the order."
        )
    elif any(tanker.crew and day in tanker.days for tanker in able for day in days):
        message = msg(
            "No tanker that may take it ({codes}) has a crew on {day:day}. "
            "Add that day to a crew's Days, or move the order."
        )
    else:
        message = msg(
            "No tanker that may take it ({codes}) works on {day:day}. "
            "Add that day to a tanker's Days, or move the order."
        )
    codes = list(dict.fromkeys(tanker.code for tanker in able))
    return message.format(codes=codes[:4] + ["…"] * (len(codes) > 4), day=days[-1])


def too_much(problem: Problem, order: Order, tankers: Sequence[Tanker]) -> Message:
    product, lines = problem.products[order.product], problem.lines_with(order)
    largest = max(tankers, key=lambda tanker: tanker.most_litres(product))
    most, room = largest.most_litres(product), largest.room_for(order.product)
    limit = msg("in all its compartments") if room == largest.capacity else msg("in the compartments that may take it")
    if len(lines) > 1:
        message = msg(
            "Its lines go together, {total:,} l of {products:and}, and no tanker that may go there can hold "
            "them all on one trip. Reduce them, or turn off Together."
        ).format(total=sum(line.litres for line in lines), products=[line.product for line in lines])
    elif most >= order.litres and not largest.full_loads:
        message = msg(
            "On tanker {tanker}, {litres:,} l would leave an unbaffled compartment between 20 and 80% full, and no "
            "other tanker can take them. Change the litres, or mark the order Split."
        )
    elif largest.full_loads and most < room:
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
        ).format(limit=msg("within its payload") if most < room else limit)
    return message.format(tanker=largest.code, product=order.product, litres=order.litres, most=most)


def no_time(problem: Problem, order: Order, attempts: Sequence[Attempt]) -> Message:
    def distance_from_fitting(attempt: Attempt) -> tuple[bool, int, float]:
        shift, violations = attempt
        late = any(v.breach == LATE for v in violations)
        arrival = minutes_between(order.date, shift.date) + shift.trips[0].stops[0].start
        return late, 0 if late else len(violations), arrival

    shift, violations = min(attempts, key=distance_from_fitting)
    tanker, trip, breaches = shift.tanker, shift.trips[0], {v.breach for v in violations}
    due = min(max(shift.date, order.date), order.last_day)
    stop, offset = trip.stops[0], minutes_between(due, shift.date)
    if late_lines := [d.order for d in stop.call for v in violations if (v.breach, v.order) == (LATE, d.order.key)]:
        closing = order if order in late_lines else late_lines[0]
        late = msg("The window closes at {closes:clock}; the earliest arrival is {arrival:clock}.")
        late = late.format(closes=closing.window(due)[1], arrival=offset + stop.start)
        why = [] if closing is order else [_goes_with(closing)]
        return sentences(*why, late, _how_to_be_earlier(problem, order, shift))
    if absent := [v.message for v in violations if v.breach == ABSENT]:
        message = msg("On tanker {tanker}, the trip {what}. Shorten that absence, or move the order.")
        return message.format(tanker=tanker.code, what=absent[0])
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
        return message.format(station=stop.station.label, day=due + dt.timedelta(minutes=offset + stop.start))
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
    if (free := max((start for start, _ in problem.free_spans(tanker, shift.date)[:1]), default=0)) >= shift.start > 0:
        message = msg("Tanker {tanker} is not to be had before {free:clock}. Widen the window, or move the order.")
        return message.format(tanker=tanker.code, free=free)
    if order.load_after is not None and order.ready(shift.date) >= tanker.shift_start:
        return msg("Widen the window, or make Load after ({time:clock}) earlier.", time=order.load_after)
    eve = order.date - dt.timedelta(days=1)
    night = (t for t in problem.roster if problem.may_serve(t, order) and t.works_on(eve) and t.shift_end is not None)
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
    if used_up := limits.used_up(order, left):
        return used_up
    if binding := limits.of(order, left):
        return sentences(
            finding.format(tanker=tanker.code), *binding, msg("Ease that, add a tanker, or move the order.")
        )
    advice = msg("Add a tanker or a trip, lengthen a shift, or move it to another day.")
    if order.has_window:
        advice = msg("Add a tanker or a trip, lengthen a shift, or widen the window.")
    return sentences(finding.format(tanker=tanker.code), advice)
