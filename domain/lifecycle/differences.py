"""What differs between two plans for the same days."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from domain.editing.plan_refs import PlanRef
from domain.model.hours import clock, day_name
from domain.model.locks import ShiftId
from domain.model.orders import Order, OrderKey
from domain.model.plan import Plan, Shift

NOTICED_MINUTES = 5


@dataclass(frozen=True)
class Difference:
    what: str
    how: str
    ref: PlanRef | None  # in the later plan


@dataclass(frozen=True)
class _Piece:
    order: Order
    ref: PlanRef
    start: float
    litres: int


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
    """Order by order, within the `changed_shifts`. Orders that change hands come before new times."""
    old, new = (
        _pieces(plan.by_shift_id[c] for c in sorted(shift_ids) if c in plan.by_shift_id) for plan in (before, after)
    )
    found: dict[tuple[int, str, str, str], list[_Piece]] = defaultdict(list)
    for key in {**new, **old}:
        for rank, how in _compare(old.get(key, []), new.get(key, []), before.first_day != before.last_day):
            piece = (new.get(key) or old[key])[0]
            found[rank, piece.order.number, piece.order.station, how].append(piece)
    waiting = {order.key for order in after.orders}
    result = []
    for (_, number, station, how), pieces in sorted(found.items(), key=lambda item: item[0][0]):
        order = pieces[0].order
        ref = pieces[0].ref if order.key in new else PlanRef(order=order.key) if order.key in waiting else None
        products = ", ".join(piece.order.product for piece in pieces)
        result.append(Difference(f"{number} ({products}) for {station}", how, ref))
    return result


def _sheet(shift: Shift) -> object:
    trips = [
        (t.depot, round(t.load_start), round(t.back), [(s.station, round(s.start), s.drops) for s in t.stops])
        for t in shift.trips
    ]
    return shift.tanker.driver, trips, [(round(rest.start), rest.minutes) for rest in shift.breaks]


def _pieces(shifts: Iterable[Shift]) -> dict[OrderKey, list[_Piece]]:
    pieces = defaultdict(list)
    for shift in shifts:
        for number, trip in enumerate(shift.trips, 1):
            for position, stop in enumerate(trip.stops, 1):
                for d in stop.call:
                    ref = PlanRef(shift.shift_id, number, position, d.order.key)
                    pieces[d.order.key].append(_Piece(d.order, ref, stop.start, d.litres))
    return pieces


def _compare(old: list[_Piece], new: list[_Piece], with_days: bool) -> Iterator[tuple[int, str]]:
    def where(pieces: list[_Piece]) -> str:
        shift_ids = dict.fromkeys(piece.ref.shift_id for piece in pieces if piece.ref.shift_id)
        return " and ".join(f"{code} on {day_name(day)}" if with_days else code for code, day in shift_ids)

    was, now = (sum(piece.litres for piece in pieces) for pieces in (old, new))
    if not new:
        yield 0, f"taken off {where(old)}"
    elif not old:
        yield 1, f"added to {where(new)}, at {clock(new[0].start)}"
    elif where(old) != where(new):
        yield 2, f"moved from {where(old)} to {where(new)}, at {clock(new[0].start)}"
    elif abs(new[0].start - old[0].start) >= NOTICED_MINUTES:
        yield 4, f"{where(new)} comes at {clock(new[0].start)}, not {clock(old[0].start)}"
    if old and new and was != now:
        yield 3, f"{now:,} l, not {was:,} l"
