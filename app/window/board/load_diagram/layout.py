"""What one trip has on board, compartment by compartment, and where each part of its diagram is."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import accumulate

from PySide6.QtCore import QPoint, QPointF, QRectF, QSize
from PySide6.QtGui import QColor

from app.window.board.order_notes import OrderNotes
from app.window.widgets import plan_text
from app.window.widgets.palette import product_colour
from domain.editing.plan_refs import PlanRef
from domain.model import Drop, Plan, ShiftId, Station, Tanker, Trip
from domain.model.fleet import KG_TOLERANCE, no_limit
from domain.rules.checks.loads import CARRIES, SURGE
from domain.rules.surge import is_steady

MARGIN = 10


@dataclass(frozen=True)
class Parcel:
    """One drop, as a line of the table and a layer in its compartment."""

    drop: Drop
    station: Station
    ref: PlanRef
    colour: QColor
    litres_below: int
    top_up: int  # of its litres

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
        self.notes = OrderNotes(plan)
        has_top_ups = any(drop.order.max_litres for drop, _ in (self.trip.loading() if self.trip else ()))
        top_ups = dict(self.notes.top_ups) if has_top_ups else {}
        for position, stop in reversed(list(enumerate(self.trip.stops if self.trip else (), 1))):
            for drop in reversed(stop.drops):  # the first to be delivered ends up on top
                litres_below = sum(parcel.drop.litres for parcel in self.within(drop.compartment))
                ref = PlanRef(shift_id, self.number, position, drop.order.key)
                colour = product_colour(positions.get(drop.order.product, 0))
                top_up = min(drop.litres, top_ups.get(ref, 0))
                top_ups[ref] = top_ups.get(ref, 0) - top_up
                self.parcels.insert(0, Parcel(drop, stop.station, ref, colour, litres_below, top_up))
        own = (v for v in plan.violations if (v.shift_id, v.trip) == (shift_id, self.number))
        self.violations = [violation for violation in own if violation.breach in (CARRIES, SURGE)]
        self.offers = self.trip.offers if self.trip else ()
        self.is_cut_short = bool(self.trip and self.trip.lock and self.trip.lock.is_cut_short)
        self.names_depot = self.trip is not None and (plan_text.loads_away(tanker) or self.trip.depot.has_queue)
        # What has no room comes first, where it cannot be scrolled out of sight. A number is an empty compartment.
        self.lines: list[Parcel | int] = [*self.within(None)]
        for compartment in range(1, len(tanker.compartments) + 1):
            self.lines += self.within(compartment) or [compartment]

    def within(self, compartment: int | None) -> list[Parcel]:
        return [parcel for parcel in self.parcels if parcel.drop.compartment == compartment]

    def reserved_for(self, compartment: int) -> list[str]:
        return [rule.product for rule in self.tanker.carries if compartment in rule.compartments]

    def is_wrong(self, compartment: int) -> bool:
        """Whether it holds what it may not carry, or travels part full with no baffles."""
        if not self.violations or compartment > len(self.tanker.compartments):
            return False
        at, parcels = compartment - 1, self.within(compartment)
        if any(at not in self.tanker.compartments_for(parcel.drop.order.product) for parcel in parcels):
            return True
        levels = {parcel.ref.stop: parcel.litres_below + parcel.drop.litres for parcel in reversed(parcels)}.values()
        return at in self.tanker.surging and not all(is_steady(self.tanker.compartments[at], each) for each in levels)


class DiagramLayout:
    """The table gets the height that it needs, and the drawing what is left, within limits."""

    def __init__(self, load: Load, size: QSize, line: int, scrolled: int) -> None:
        self.load, self.scrolled = load, scrolled
        width, count = size.width() - 2 * MARGIN, len(load.lines)
        self.heading = QRectF(MARGIN, 4, width, line + 4)
        self.subheading = QRectF(
            MARGIN, self.heading.bottom(), width, line * (load.names_depot or bool(load.shift_id.crew))
        )
        warning, offers = line + 2 if load.violations else 0, (line + 1) * (len(load.offers) + load.is_cut_short)
        spare = size.height() - self.subheading.bottom() - warning - offers - line - 16
        tall = round(max(3.4 * line, min(spare - count * (line + 1), width * 0.3, 12 * line)))
        wide = min(width, tall * 6)
        self.drawing = QRectF(MARGIN + (width - wide) // 2, self.subheading.bottom() + 3, wide, tall)
        self.wheel = min(tall * 0.11, wide * 0.03)
        cab = round(min(tall * 0.62, wide * 0.14))
        self.tank = self.drawing.adjusted(cab + 4, 0, 0, -round(2 * self.wheel + 2))
        self.weight = QRectF(MARGIN, self.drawing.bottom() + 3, width, line + 4)
        self.warning = QRectF(MARGIN, self.weight.bottom(), width, warning)
        self.offers = QRectF(MARGIN, self.warning.bottom(), width, offers)
        self.table = QRectF(0, self.offers.bottom() + 3, size.width(), size.height() - self.offers.bottom() - 6)
        self.line_height = int(min(max(line + 1, self.table.height() / max(1, count)), line + 9))
        self.overflow = max(0, count * self.line_height - int(self.table.height()))
        shares = [litres / load.tanker.capacity for litres in accumulate(load.tanker.compartments, initial=0)]
        self.walls = [round(self.tank.left() + share * self.tank.width()) for share in shares]

    def compartment(self, compartment: int) -> QRectF:
        left, right = self.walls[compartment - 1 : compartment + 1]
        return QRectF(left, self.tank.top(), right - left, self.tank.height())

    def layers(self) -> Iterator[tuple[Parcel, QRectF]]:
        for parcel in self.load.parcels:
            if compartment := parcel.drop.compartment:
                box = self.compartment(compartment)
                litre = box.height() / self.load.tanker.compartments[compartment - 1]
                top = box.bottom() - (parcel.litres_below + parcel.drop.litres) * litre
                yield parcel, QRectF(box.left(), top, box.width(), parcel.drop.litres * litre)

    def lines(self) -> Iterator[tuple[Parcel | int, QRectF]]:
        width = self.table.width() - (MARGIN if self.overflow else 0)
        for index, line in enumerate(self.load.lines):
            yield line, QRectF(0, self.table.top() + index * self.line_height - self.scrolled, width, self.line_height)

    def at(self, position: QPoint) -> Parcel | int | None:
        point = QPointF(position) + QPointF(0.5, 0.5)
        if self.table.contains(point):
            return next((line for line, box in self.lines() if box.contains(point)), None)
        layer = next((parcel for parcel, box in self.layers() if box.contains(point)), None)
        return layer or next((n for n in range(1, len(self.walls)) if self.compartment(n).contains(point)), None)
