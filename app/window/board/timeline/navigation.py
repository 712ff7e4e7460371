"""Where the arrow keys lead. `way` is 1 or -1, and None means that there is nothing further."""

from app.window.board.timeline.rows import Roster
from domain.editing.plan_refs import PlanRef


def step_down(roster: Roster, ref: PlanRef | None, way: int) -> PlanRef | None:
    """The next shift, past any day heading; the first, if none is selected."""
    if ref is None or ref.shift_id not in roster.numbers:
        return next((PlanRef(shift_id) for shift_id in roster.numbers), None)
    for number in range(roster.numbers[ref.shift_id] + way, len(roster.rows) if way > 0 else -1, way):
        if shift_id := roster.rows[number].shift_id:
            return PlanRef(shift_id)
    return None


def step_along(roster: Roster, ref: PlanRef | None, way: int) -> PlanRef | None:
    """From the shift to its first trip, through that trip's stops, and on to the next trip."""
    if ref is None or ref.shift_id not in roster.numbers:
        return step_down(roster, ref, way)
    shift, refs = roster.plan.by_shift_id.get(ref.shift_id), [PlanRef(ref.shift_id)]
    for number, trip in enumerate(shift.trips if shift else (), 1):
        refs += [PlanRef(ref.shift_id, number, stop or None) for stop in range(len(trip.stops) + 1)]
    here = PlanRef(ref.shift_id, ref.trip, ref.stop)
    index = (refs.index(here) if here in refs else 0) + way
    return refs[index] if 0 <= index < len(refs) else None
