"""What the views say of an order besides its litres: why it is proposed, its top-up, its later days, and so on."""

import datetime as dt
from collections import Counter
from collections.abc import Iterator
from functools import cached_property

from app.window.widgets import number, plan_text, short_day_text
from domain.editing.plan_refs import PlanRef
from domain.editing.selection import orders_at, trips_at
from domain.messages import tr
from domain.model import Order, OrderKey, Plan, Trip


class OrderNotes:
    def __init__(self, plan: Plan) -> None:
        self.plan = plan

    @cached_property
    def top_ups(self) -> dict[PlanRef, int]:
        """The litres beyond those ordered, by order and stop. A split order has them on its last trips."""
        due = {order: order.litres for order in self.plan.orders if order.max_litres}
        found = {}
        for ref, order, litres in self._deliveries() if due else ():
            if order in due:
                found[ref], due[order] = litres - due[order], max(0, due[order] - litres)
        return {ref: litres for ref, litres in found.items() if litres > 0}

    def taken_early(self) -> Iterator[tuple[PlanRef, Order, int]]:
        """The deliveries that could have been left for a later day's plan."""
        if any(order.may_wait(self.plan.last_day) for order in self.plan.orders):
            yield from (each for each in self._deliveries() if each[1].may_wait(self.plan.last_day))

    def about(self, ref: PlanRef, order: Order) -> list[str]:
        """`ref` is the order at its stop, or off the plan."""
        notes = self.about_tank(ref, order)
        if litres := self.top_ups.get(ref):
            notes.append(tr("{ordered} l ordered, {more} l top-up", ordered=number(order.litres), more=number(litres)))
        if others := [line.product for line in lines_with(self.plan, order) if line.key != order.key]:
            notes.append(tr("Goes together with its {products:and}", products=others))
        if ref.shift_id and ref.shift_id.date < order.last_day:
            notes.append(taken_early(order.last_day))
        for trip in trips_at(self.plan, ref) if ref.stop else ():
            for (source, to), litres in offers_on(trip).items():
                left_at, taker = (trip.stops[stop - 1].station.label for stop, _ in (source, to))
                if source == (ref.stop, order.key):
                    notes.append(tr("{litres} l go on to {station}", litres=number(litres), station=taker))
                elif to == (ref.stop, order.key):
                    notes.append(tr("Plus {litres} l left by {station}", litres=number(litres), station=left_at))
        return notes

    def about_tank(self, ref: PlanRef, order: Order) -> list[str]:
        tank = tr("Tank {name}", name=order.tank) if order.tank else ""
        if not (proposal := self.plan.proposals.get(order.key)):
            return [tank] if tank else []
        why, room = proposal.why(order.date), number(round(max(0, proposal.room), -1))
        need = tr("Must go: {why}", why=why) if proposal.must_go else tr("Could wait: {why}", why=why)
        tank = tank or tr("{product} tank", product=order.product)
        return [need, tr("{tank}: room for about {room} l", tank=tank, room=room) if ref.shift_id else tank]

    def _deliveries(self) -> Iterator[tuple[PlanRef, Order, int]]:
        for shift in self.plan.shifts:
            for count, trip in enumerate(shift.trips, 1):
                for position, stop in enumerate(trip.stops, 1):
                    for each in stop.call:
                        if each.order.max_litres or each.order.last_date:
                            yield PlanRef(shift.shift_id, count, position, each.order.key), each.order, each.litres


def offers_on(trip: Trip) -> Counter[tuple[tuple[int, OrderKey], tuple[int, OrderKey]]]:
    """The litres by the stop and order that left them, and those that are to take them."""
    litres: Counter[tuple[tuple[int, OrderKey], tuple[int, OrderKey]]] = Counter()
    for offer in trip.offers:
        litres[(offer.left_at, offer.left_of), (offer.stop, offer.order)] += offer.litres
    return litres


def lines_with(plan: Plan, order: Order) -> list[Order]:
    """Itself, and those that must be delivered at the same stop."""
    return (
        [line for line in plan.orders if line.together and line.number == order.number] if order.together else [order]
    )


def moved_name(plan: Plan, ref: PlanRef) -> str:
    """An order takes the lines that go together with it along."""
    lines = [line for order in orders_at(plan, ref) for line in lines_with(plan, order)] if ref.order else []
    if len(lines) < 2:
        return plan_text.ref_name(plan, ref)
    return tr("order {order} ({products:and})", order=lines[0].number, products=[line.product for line in lines])


def taken_early(last_day: dt.date) -> str:
    return tr("Taken early: due by {day}", day=short_day_text(last_day))
