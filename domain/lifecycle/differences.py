"""What differs between two plans for the same days."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from domain.editing.plan_refs import PlanRef
from domain.messages import Message, Value, clock, msg
from domain.model import Order, OrderKey, Plan, Shift, ShiftId

NOTICED_MINUTES = 5


@dataclass(frozen=True)
class Difference:
    what: Message
    how: Message
    ref: PlanRef | None  # in the later plan


@dataclass(frozen=True)
class _Piece:
    order: Order
    ref: PlanRef
    start: float
    litres: int
    depot: str


def changed_shifts(before: Plan, after: Plan) -> set[ShiftId]:
    """Those whose route sheet reads differently, or that only one of the plans has."""
    old, new = before.by_shift_id, after.by_shift_id
    return {
        shift_id
        for shift_id in old.keys() | new.keys()
        if shift_id not in old
        or shift_id not in new
        or (old[shift_id] is not new[shift_id] and _sheet(old[shift_id]) != _sheet(new[shift_id]))
    }


def differences(before: Plan, after: Plan, shift_ids: set[ShiftId]) -> list[Difference]:
    """Order by order, within the `changed_shifts`. Orders that change tanker come before new times."""
    old, new = (
        _pieces(plan.by_shift_id[c] for c in sorted(shift_ids) if c in plan.by_shift_id) for plan in (before, after)
    )
    found: dict[tuple[int, str, str, Message], list[_Piece]] = defaultdict(list)
    for key in {**new, **old}:
        for rank, how in _compare(old.get(key, []), new.get(key, []), before.first_day != before.last_day):
            piece = (new.get(key) or old[key])[0]
            found[rank, piece.order.number, piece.order.station, how].append(piece)
    waiting = {order.key for order in after.orders}
    result = []
    for (_, number, station, how), pieces in sorted(found.items(), key=lambda item: item[0][0]):
        order = pieces[0].order
        ref = pieces[0].ref if order.key in new else PlanRef(order=order.key) if order.key in waiting else None
        products = [piece.order.product for piece in pieces]
        what = msg("{order} ({products}) for {station}", order=number, products=products, station=station)
        result.append(Difference(what, how, ref))
    return result


def _sheet(shift: Shift) -> object:
    trips = [
        (
            t.place_codes,
            t.depot,
            round(t.start),
            round(t.load_start),
            round(t.back),
            [(s.station, round(s.start), s.drops) for s in t.stops],
        )
        for t in shift.trips
    ]
    offers = [trip.offers for trip in shift.trips]
    return shift.tanker.driver, trips, offers, [(round(rest.start), rest.minutes) for rest in shift.breaks]


def _pieces(shifts: Iterable[Shift]) -> dict[OrderKey, list[_Piece]]:
    pieces = defaultdict(list)
    for shift in shifts:
        for number, trip in enumerate(shift.trips, 1):
            for position, stop in enumerate(trip.stops, 1):
                for d in stop.call:
                    ref = PlanRef(shift.shift_id, number, position, d.order.key)
                    pieces[d.order.key].append(_Piece(d.order, ref, stop.start, d.litres, trip.depot.label))
    return pieces


def _compare(old: list[_Piece], new: list[_Piece], with_days: bool) -> Iterator[tuple[int, Message]]:
    def where(pieces: list[_Piece]) -> list[Value]:
        shifts = dict.fromkeys(piece.ref.shift_id for piece in pieces if piece.ref.shift_id)
        return [
            msg("{tanker} on {day:day}", tanker=each.label, day=each.date) if with_days else each.label
            for each in shifts
        ]

    def start(pieces: list[_Piece]) -> str:
        return clock(pieces[0].start)  # as shown, so that lines that read alike are listed together

    was, now = (sum(piece.litres for piece in pieces) for pieces in (old, new))
    if not new:
        yield 0, msg("taken off {old:and}", old=where(old))
    elif not old:
        yield 1, msg("added to {new:and}, at {time}", new=where(new), time=start(new))
    elif where(old) != where(new):
        yield 2, msg("moved from {old:and} to {new:and}, at {time}", old=where(old), new=where(new), time=start(new))
    elif abs(new[0].start - old[0].start) >= NOTICED_MINUTES:
        yield 4, msg("{new:and} comes at {time}, not {was}", new=where(new), time=start(new), was=start(old))
    if old and new and where(old) == where(new) and new[0].depot != old[0].depot:
        yield 3, msg("loaded at {depot}, not {was}", depot=new[0].depot, was=old[0].depot)
    if old and new and was != now:
        yield 3, msg("{now:,} l, not {was:,} l", now=now, was=was)
