"""The columns that an export adds to Orders: what has become of each."""

from collections.abc import Collection

from domain.messages import msg
from domain.model import Order, Progress
from domain.model.accounts import line_of
from persistence.tables.cells.kind import plain

STATE, PLANNED, DELIVERED = msg("State"), msg("Planned litres"), msg("Delivered litres")
CARRIED, CARRIED_TO, DROPPED = msg("Carried litres"), msg("Carried to"), msg("Dropped litres")
TITLES = {
    STATE: msg("For reading. It follows from the released plans and from Deliveries."),
    PLANNED: msg("For reading. In released plans."),
    DELIVERED: msg("For reading. The sum of its rows under Deliveries."),
    CARRIED: msg("These became another order. Read only if the order is new to the database."),
    CARRIED_TO: msg("That order's number. Its litres were ordered once already, here."),
    DROPPED: msg("These will not be delivered. Read only if the order is new to the database."),
}


def are_among(headers: Collection[str]) -> bool:
    """Whether a sheet with these plain headers is such an export, whose State is no instruction."""
    return all(plain(title.english) in headers for title in (STATE, PLANNED, DELIVERED, CARRIED))


def has_history(progress: Progress) -> bool:
    return bool(progress.releases or progress.deliveries or progress.carried or progress.dropped)


def planned_litres(progress: Progress, order: Order) -> int | None:
    stops = [visit.planned.litres for visit in progress.visits(line_of(order)) if visit.planned]
    return sum(stops) if stops else None


def delivered_litres(progress: Progress, order: Order) -> int | None:
    """None if nothing is recorded, and 0 for a failure."""
    rows = progress.recorded.get(line_of(order))
    return sum(row.litres for row in rows) if rows else None


def facts(progress: Progress, order: Order) -> tuple[object, ...]:
    """In the order of `TITLES`."""
    to = progress.carried.get(line_of(order))
    litres = planned_litres(progress, order), delivered_litres(progress, order)
    return (
        progress.state(order).value,
        *litres,
        to and to.litres,
        to and to.number,
        progress.account(order).dropped or None,
    )
