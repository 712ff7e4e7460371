"""Where the arrow keys lead. `direction` is 1 or -1, and None means that there is nothing further."""

from app.window.board.timeline.rows import TimelineModel
from domain.editing.plan_refs import PlanRef


def step_down(model: TimelineModel, ref: PlanRef | None, direction: int) -> PlanRef | None:
    """The next shift, past any day heading; the first, if none is selected."""
    if ref is None or ref.shift_id not in model.numbers:
        return next((PlanRef(shift_id) for shift_id in model.numbers), None)
    for number in range(model.numbers[ref.shift_id] + direction, len(model.rows) if direction > 0 else -1, direction):
        if shift_id := model.rows[number].shift_id:
            return PlanRef(shift_id)
    return None


def step_along(model: TimelineModel, ref: PlanRef | None, direction: int) -> PlanRef | None:
    """From the shift to its first trip, through that trip's stops, and on to the next trip."""
    if ref is None or ref.shift_id not in model.numbers:
        return step_down(model, ref, direction)
    shift, refs = model.plan.by_shift_id.get(ref.shift_id), [PlanRef(ref.shift_id)]
    for number, trip in enumerate(shift.trips if shift else (), 1):
        refs += [PlanRef(ref.shift_id, number, stop or None) for stop in range(len(trip.stops) + 1)]
    here = PlanRef(ref.shift_id, ref.trip, ref.stop)
    index = (refs.index(here) if here in refs else 0) + direction
    return refs[index] if 0 <= index < len(refs) else None
