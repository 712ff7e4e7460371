"""The load diagram's words and tooltips."""

import math
from collections.abc import Iterator

from PySide6.QtCore import QPoint

from app.window.board.load_diagram.layout import DiagramLayout, Load, Parcel
from app.window.widgets import number, plan_text
from domain.messages import tr


def heading(load: Load) -> tuple[str, str]:
    code, capacity = load.tanker.code, load.tanker.capacity
    title = tr("{tanker}, trip {trip} of {trips}", tanker=code, trip=load.number, trips=load.trips)
    litres, percent = number(load.litres), number(100 * load.litres / capacity)
    fill = tr("{litres} of {capacity} l ({fill}%)", litres=litres, capacity=number(capacity), fill=percent)
    return title if load.trip else tr("{tanker}, no trips", tanker=code), fill


def subheading(load: Load) -> str:
    parts = [load.shift_id.crew]
    if load.trip and load.names_depot:
        parts.append(tr("Loads {time:clock} at {depot}", depot=load.trip.depot.label, time=load.trip.load_start))
    return " · ".join(filter(None, parts))


def warnings(load: Load) -> list[str]:
    return list(dict.fromkeys(plan_text.sentence(violation.message) for violation in load.violations))


def left_on_board(load: Load) -> list[str]:
    lines = [tr("Broken down: litres still on board are not shown")] if load.is_cut_short else []
    for offer in load.offers:
        assert load.trip is not None
        figures = {"litres": number(offer.litres), "station": load.trip.stops[offer.stop - 1].station.label}
        lines.append(tr("{litres} l left in no. {number} go to {station}", number=offer.compartment, **figures))
    return lines


def reserved(load: Load, compartment: int) -> str:
    products = load.reserved_for(compartment)
    return tr("{products} only", products=products) if products else ""


def weight(load: Load) -> str:
    kg, payload = number(load.kg), load.tanker.payload_kg
    if payload is None:
        return tr("Weight {kg} kg", kg=kg)
    if load.is_overweight:
        over = number(math.ceil(load.kg - payload))
        return tr("{over} kg overweight: {kg} of {payload} kg", over=over, kg=kg, payload=number(payload))
    return tr("{kg} of {payload} kg", kg=kg, payload=number(payload))


def in_litres(litres: int) -> str:
    return tr("{litres} l", litres=number(litres))


def tip(layout: DiagramLayout, position: QPoint) -> Iterator[str]:
    found = layout.at(position)
    if found is None:
        if position.y() < layout.table.top():
            yield from filter(None, (*heading(layout.load), subheading(layout.load), weight(layout.load)))
            yield from (*warnings(layout.load), *left_on_board(layout.load))
        return
    if isinstance(found, Parcel):
        yield tr("{order}: {litres} l", order=found.drop.order.label, litres=number(found.drop.litres))
        yield tr("Stop {stop}: {station}", stop=found.ref.stop, station=found.station.label)
        yield from layout.load.notes.about(found.ref, found.drop.order)
    if (compartment := found if isinstance(found, int) else found.drop.compartment) is None:
        yield tr("No compartment has room for it")
    else:
        litres = number(sum(parcel.drop.litres for parcel in layout.load.within(compartment)))
        size = number(layout.load.tanker.compartments[compartment - 1])
        yield tr("Compartment {number}: {litres} of {capacity} l", number=compartment, litres=litres, capacity=size)
        if products := layout.load.reserved_for(compartment):
            yield tr("Reserved for {products:and}", products=products)
        if compartment - 1 in layout.load.tanker.surging:
            yield tr("No baffles: it may not travel between 20 and 80% full")
        if layout.load.is_wrong(compartment):
            yield from warnings(layout.load)
