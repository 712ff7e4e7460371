"""What each event does to the plan and the tables, and how that is told. No Qt widgets: it runs on a worker thread."""

import datetime as dt
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

from app.services.plans import drafts
from app.services.plans.drafts import Review
from app.window.board.state import clock
from app.window.board.status import PlanStatus, absence_text
from app.window.widgets import day_text, number, plan_text
from domain.editing import events, moves
from domain.editing.plan_refs import PlanRef
from domain.editing.selection import trips_at
from domain.errors import NotAllowed
from domain.lifecycle import carrying, recording
from domain.lifecycle.recording import OrderAtStop, Taken
from domain.messages import msg, some, tr, tr_n
from domain.model import Absence, Order, Plan, ShiftId, Tables
from domain.model.hours import moment
from domain.rules.evaluator import evaluate

NAMED = 5


@dataclass(frozen=True)
class EventResult:
    step: str  # its name under Undo
    plan: Plan | None  # these two are None if they stay as they are
    tables: Tables | None
    effects: Sequence[str]
    problems: Sequence[str] = ()
    wants_replan: bool = False
    replan_from: dt.datetime | None = None
    ref: PlanRef | None = None  # to select


def broken_down(review: Review, absence: Absence, stops_made: int | None) -> EventResult:
    before, day = review.for_editing()[1], absence.first_day
    now = moment(day, absence.from_time)
    for shift_id, count in review.done.items():
        (start, end), trip = absence.span(shift_id.date), before.by_shift_id[shift_id].trips[count - 1]
        if shift_id.tanker == absence.tanker and start <= trip.start < end:
            late = msg("A delivery is recorded on trip {trip}, which began at {time:clock}. Give a later time.")
            raise NotAllowed(late.format(trip=count, time=trip.start))
    tables = _with_absence(review.tables, absence)
    after = events.break_down(review.with_tables(tables).problem, before, absence, stops_made, review.done)
    effects = [tr("{absence}.", absence=absence_text(absence, day))]
    if under_way := events.trip_under_way(before, absence.tanker, now):
        stops = trips_at(before, under_way[0])[0].stops
        if stops_made is not None and (left := sum(stop.litres for stop in stops[stops_made:])):
            effects.append(tr("{litres} l stay on board.", litres=number(left)))
    problems, lost = [], before.litres_by_order - after.litres_by_order
    if lost:
        text = tr_n(
            "{count} order line, {litres} l, comes off the plan: {stations}.",
            "{count} order lines, {litres} l, come off the plan: {stations}.",
            len(lost),
            litres=number(lost.total()),
            stations=some(dict.fromkeys(review.problem.stations[order.station].label for order in lost), NAMED),
        )
        problems.append(text)
    else:
        effects.append(tr("No delivery of this plan is lost."))
    if later := [d for d in tables.progress.releases if d > before.last_day and absence.span(d)[1] > 0]:
        problems.append(tr("Check the released plans of {days} too.", days=some(map(day_text, sorted(later)), 3)))
    step = tr("Breakdown of {tanker}", tanker=absence.tanker)
    return EventResult(step, after, tables, effects, problems, bool(lost), now)


def delayed(review: Review, ref: PlanRef, time: float, is_real: bool) -> EventResult:
    problem, before = review.for_editing()
    assert ref.shift_id and ref.trip
    if (done := review.done.get(ref.shift_id, 0)) > ref.trip:
        raise NotAllowed(msg("Deliveries are recorded on trip {trip}. Choose that trip or a later one.", trip=done))
    if any(trip.lock and trip.lock.is_cut_short for trip in before.by_shift_id[ref.shift_id].trips[ref.trip :]):
        raise NotAllowed(msg("The tanker broke down on a later trip, so this one's times can no longer move."))
    minutes = time - (planned := events.time_at(before, ref))
    after = events.set_time(problem, before, ref, time) if is_real else events.delay(problem, before, ref, minutes)
    result = _retimed(tr("Delay of {tanker}", tanker=ref.shift_id.label), before, after, ref.shift_id)
    since = clock.now() if clock.is_running(before) else moment(ref.shift_id.date, min(time, planned))
    return replace(result, replan_from=since, ref=ref)


def on_time_again(review: Review, shift_id: ShiftId, released: Plan | None) -> EventResult:
    step = tr("Remove the delay of {tanker}", tanker=shift_id.label)
    after = drafts.without_delay(review, shift_id, released)
    return replace(_retimed(step, review.current, after, shift_id), wants_replan=False)


def _retimed(step: str, before: Plan, after: Plan, shift_id: ShiftId) -> EventResult:
    old, new = (plan.by_shift_id[shift_id] for plan in (before, after))
    stops = zip(*((stop for trip in shift.trips for stop in trip.stops) for shift in (old, new)), strict=True)
    effects = [
        tr("{station}: {new:clock}, not {old:clock}", station=a.station.label, old=a.start, new=b.start)
        for a, b in stops
        if round(a.start) != round(b.start)
    ]
    effects = [*_first(effects), tr("The shift ends at {time:clock}.", time=new.end)]
    problems = []
    for v in moves.newly_broken(before.violations, after.violations):
        text = plan_text.violation_text(v, shift_id)
        if v.shift_id == shift_id and v.trip and v.stop:
            text = tr("{where}: {what}", where=new.trips[v.trip - 1].stops[v.stop - 1].station.label, what=v.message)
        problems.append(text)
    if not problems:
        effects.append(tr("No further window or limit is missed."))
    return EventResult(step, after, None, effects, _first(list(dict.fromkeys(problems))), bool(problems))


@dataclass(frozen=True)
class Remainder:
    """What is done about the litres that a station did not take. With nothing set, it is decided later."""

    day: dt.date | None = None
    is_urgent: bool = False
    is_dropped: bool = False
    taker: events.Taker | None = None
    offered: int = 0


def taken(review: Review, line: OrderAtStop, entry: Taken, rest: Remainder) -> EventResult:
    tables, left = recording.record(review.tables, review.plan, {line: entry}), max(0, line.litres - entry.litres)
    short = {line.order: owed} if (owed := min(left, tables.progress.account(line.order).failed)) else {}
    plan, problems = drafts.without_offers(review, [line]), []
    effects = [tr("{litres} l stay on board.", litres=number(left)) if left else tr("Nothing of it stays on board.")]
    if entry.litres > line.litres:
        problems.append(tr("That is {litres} l more than planned.", litres=number(entry.litres - line.litres)))
    if (late := entry.time - line.order.window(line.shift_id.date)[1]) >= 1 and entry.litres:
        problems.append(tr("That is {time:duration} after its window closed.", time=late))
    if left and (surging := events.surging_after(review.plan, line.ref, left)):
        text = tr_n(
            "Compartment {numbers:and} has no baffles, and would drive on between 20 and 80% full. Warn the driver.",
            "Compartments {numbers:and} have no baffles, and would drive on between 20 and 80% full. Warn the driver.",
            len(surging),
            numbers=surging,
        )
        problems.append(text)
    if left and (to := rest.taker):
        problem, current = review.for_editing()
        plan = events.offer(problem, plan or current, line.ref, rest.offered, to.ref)
        figures = {"station": to.station.label, "litres": number(rest.offered)}
        effects.append(tr("{station} gets {litres} l more, at {time:clock}.", time=to.start, **figures))
        if rest.offered > to.room:
            over = number(rest.offered - to.room)
            problems.append(tr("That is {litres} l more than its order allows. Ask the station first.", litres=over))
    step = tr("Record {litres} l for order {order}", litres=number(entry.litres), order=line.order.label)
    if short and rest.day:
        result = carried(review.with_tables(tables, plan), short, rest.day, rest.is_urgent)
        effects += result.effects
        return replace(result, step=step, plan=result.plan or plan, effects=effects, problems=problems)
    if short and (rest.is_dropped or rest.taker):
        tables = carrying.drop(tables, short)
        effects.append(tr("The {litres} l that this order lacks are dropped.", litres=number(owed)))
    elif short:
        effects.append(tr("{litres} l are listed under Not served until you carry or drop them.", litres=number(owed)))
    return EventResult(step, plan, tables, effects, problems, ref=line.ref)


def carried(review: Review, litres: Mapping[Order, int], day: dt.date, is_urgent: bool) -> EventResult:
    """To one of the plan's own days, the new orders join the plan at once."""
    tables = carrying.carry(review.tables, litres, day, is_urgent)
    plan = review.with_tables(tables).current if day in review.plan.days else None
    text = tr_n(
        "{litres} l are carried to {day} as a new order.",
        "{litres} l are carried to {day} as {count} new order lines.",
        len(litres),
        litres=number(sum(litres.values())),
        day=day_text(day),
    )
    return EventResult(tr("Carry orders to {day}", day=day_text(day)), plan, tables, [text], (), plan is not None)


def dropped(review: Review, litres: Mapping[Order, int]) -> EventResult:
    text = tr("{litres} l are dropped, and will not be delivered.", litres=number(sum(litres.values())))
    return EventResult(tr("Drop what was not delivered"), None, carrying.drop(review.tables, litres), [text])


def absent(review: Review, absence: Absence) -> EventResult:
    tables = _with_absence(review.tables, absence)
    clashes = [ref for ref, each in PlanStatus(review.plan, tables).clashes.items() if each == absence]
    effects, problems = [tr("{absence}.", absence=absence_text(absence, review.plan.first_day))], []
    if clashes:
        trips = some((plan_text.ref_name(review.plan, ref) for ref in clashes), NAMED)
        problems.append(tr("This plan must be replanned, because of {trips}.", trips=trips))
    else:
        effects.append(tr("No trip of this plan is in its way. Plans made from now on allow for it."))
    plan = _updated(review, tables)
    step = tr("Absence of {name}", name=absence.tanker or absence.driver or absence.depot)
    return EventResult(step, plan, tables, effects, problems, bool(clashes))


def back_in_service(review: Review, absence: Absence | str, now: dt.datetime) -> EventResult:
    """A code in place of an absence is a tanker that the plan itself has as out of service."""
    plan: Plan | None
    if isinstance(absence, str):
        name, tables = absence, None
        problem, before = review.for_editing()
        locks = replace(before.locks, out_of_service=before.locks.out_of_service - {name})
        plan = evaluate(problem.with_locks(locks), (shift.route for shift in before.shifts))
        text = tr("{name} may be given work again.", name=name)
    else:
        name = absence.tanker or absence.driver or absence.depot
        ended = replace(absence, last_day=now.date(), until_time=now.hour * 60.0 + now.minute)
        start, end = ended.span(now.date())
        kept = [each for each in review.tables.absences if each != absence] + [ended] * (start < end)
        tables = replace(review.tables, absences=tuple(kept))
        plan = _updated(review, tables)
        text = tr("{absence}.", absence=absence_text(ended, now.date()))
        text = text if start < end else tr("The absence of {name} is removed.", name=name)
    step = tr("{name} is back in service", name=name)
    return EventResult(step, plan, tables, [text], (), bool(plan and plan.unserved))


def _updated(review: Review, tables: Tables) -> Plan | None:
    """None if the change does not bear on the plan."""
    changed = review.with_tables(tables)
    return changed.current if changed.stale != review.stale else None


def _with_absence(tables: Tables, absence: Absence) -> Tables:
    """It takes the place of one that begins at the same time for the same tanker, driver or depot."""
    start, end = absence.span(absence.first_day)
    if end <= start:
        raise NotAllowed(msg("It would end before it begins. Give a later end."))
    rest = {"last_day": absence.last_day, "until_time": absence.until_time, "reason": absence.reason}
    others = (each for each in tables.absences if replace(each, **rest) != absence)  # type: ignore[arg-type]
    return replace(tables, absences=(*others, absence))


def _first(lines: list[str]) -> list[str]:
    return [*lines[:NAMED], tr("And {count} more", count=len(lines) - NAMED)] if len(lines) > NAMED + 1 else lines
