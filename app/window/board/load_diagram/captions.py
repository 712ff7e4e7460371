"""The load diagram's words and tooltips."""

import math
from collections.abc import Iterator

from PySide6.QtCore import QPoint

from app.window.board.load_diagram.layout import Layout
from app.window.board.load_diagram.load import Load, Parcel
from app.window.widgets.formats import number
from domain.messages import tr


def heading(load: Load) -> tuple[str, str]:
    title = tr("{tanker}, trip {trip} of {trips}") if load.trip else tr("{tanker}, no trips")
    litres, capacity = load.trip.litres if load.trip else 0, load.tanker.capacity
    return (
        title.format(tanker=load.tanker.code, trip=number(load.number), trips=number(load.trips)),
        tr(
            "{litres} of {capacity} l ({fill}%)",
            litres=number(litres),
            capacity=number(capacity),
            fill=number(100 * litres / capacity),
        ),
    )


def weight(load: Load) -> str:
    kg, payload = load.trip.kg if load.trip else 0.0, load.tanker.payload_kg
    if payload is None:
        return tr("Weight {kg} kg", kg=number(kg))
    is_over = load.is_overweight
    text = tr("{over} kg overweight: {kg} of {payload} kg") if is_over else tr("{kg} of {payload} kg")
    return text.format(kg=number(kg), payload=number(payload), over=number(math.ceil(kg - payload)))


def in_litres(litres: int) -> str:
    return tr("{litres} l", litres=number(litres))


def tip(layout: Layout, position: QPoint) -> Iterator[str]:
    found = layout.at(position)
    if found is None:
        if position.y() < layout.table.top():
            yield from (*heading(layout.load), weight(layout.load))
        return
    if isinstance(found, Parcel):
        yield f"{found.drop.order.label}: {in_litres(found.drop.litres)}"
        yield tr("Stop {stop}: {station}", stop=found.ref.stop, station=found.station.label)
    if (compartment := found if isinstance(found, int) else found.drop.compartment) is None:
        yield tr("No compartment has room for it")
    else:
        yield tr(
            "Compartment {compartment}: {litres} of {capacity} l",
            compartment=number(compartment),
            litres=number(sum(parcel.drop.litres for parcel in layout.load.within(compartment))),
            capacity=number(layout.load.tanker.compartments[compartment - 1]),
        )
