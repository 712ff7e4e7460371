"""What one trip has on board, compartment by compartment."""

from dataclasses import dataclass

from PySide6.QtGui import QColor

from app.window.widgets.palette import product_ink
from domain.editing.plan_refs import PlanRef
from domain.model.fleet import KG_TOLERANCE, Tanker, no_limit
from domain.model.locks import ShiftId
from domain.model.places import Station
from domain.model.plan import Drop, Plan, Trip


@dataclass(frozen=True)
class Parcel:
    """One drop, as a line of the table and a layer in its compartment."""

    drop: Drop
    station: Station
    ref: PlanRef
    colour: QColor
    litres_below: int

    def is_in(self, ref: PlanRef | None) -> bool:
        """Whether it belongs to this stop or order."""
        if ref is None or not (ref.stop or ref.order):
            return False
        return ref.stop in (None, self.ref.stop) and ref.order in (None, self.ref.order)


class Load:
    def __init__(self, plan: Plan, tanker: Tanker, shift_id: ShiftId, trip: int | None) -> None:
        shift = plan.by_shift_id.get(shift_id)
        self.tanker, self.shift_id, self.trips = tanker, shift_id, len(shift.trips) if shift else 0
        self.number = min(trip or 1, self.trips)
        self.trip: Trip | None = shift.trips[self.number - 1] if shift else None
        self.kg, self.litres = (self.trip.kg, self.trip.litres) if self.trip else (0.0, 0)
        self.is_overweight = self.kg - no_limit(tanker.payload_kg) > 2 * KG_TOLERANCE
        self.parcels: list[Parcel] = []
        positions = {product.name: position for position, product in enumerate(plan.products)}
        for position, stop in reversed(list(enumerate(self.trip.stops if self.trip else (), 1))):
            for drop in reversed(stop.drops):  # the first to be delivered ends up on top
                litres_below = sum(parcel.drop.litres for parcel in self.within(drop.compartment))
                ref = PlanRef(shift_id, self.number, position, drop.order.key)
                colour = product_ink(positions.get(drop.order.product, 0))
                self.parcels.insert(0, Parcel(drop, stop.station, ref, colour, litres_below))
        # What has no room comes first, where it cannot be scrolled out of sight. A number is an empty compartment.
        self.lines: list[Parcel | int] = [*self.within(None)]
        for compartment in range(1, len(tanker.compartments) + 1):
            self.lines += self.within(compartment) or [compartment]

    def within(self, compartment: int | None) -> list[Parcel]:
        return [parcel for parcel in self.parcels if parcel.drop.compartment == compartment]
