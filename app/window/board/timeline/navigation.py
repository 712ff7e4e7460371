"""Where the arrow keys lead. `way` is 1 or -1, and None means that there is nothing further."""

from app.window.board.timeline.rows import Roster
from domain.editing.plan_refs import Spot


def step_down(roster: Roster, spot: Spot | None, way: int) -> Spot | None:
    """The next shift, past any day heading; the first, if none is selected."""
    if spot is None or spot.crew not in roster.numbers:
        return next((Spot(crew) for crew in roster.numbers), None)
    for number in range(roster.numbers[spot.crew] + way, len(roster.rows) if way > 0 else -1, way):
        if crew := roster.rows[number].crew:
            return Spot(crew)
    return None


def step_along(roster: Roster, spot: Spot | None, way: int) -> Spot | None:
    """From the shift to its first trip, through that trip's stops, and on to the next trip."""
    if spot is None or spot.crew not in roster.numbers:
        return step_down(roster, spot, way)
    shift, spots = roster.plan.by_crew.get(spot.crew), [Spot(spot.crew)]
    for number, trip in enumerate(shift.trips if shift else (), 1):
        spots += [Spot(spot.crew, number, stop or None) for stop in range(len(trip.stops) + 1)]
    here = Spot(spot.crew, spot.trip, spot.stop)
    index = (spots.index(here) if here in spots else 0) + way
    return spots[index] if 0 <= index < len(spots) else None
