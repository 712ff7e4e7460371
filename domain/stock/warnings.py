"""What a plan would do to the tanks that it should not: overfill one, or let one fall under its reserve."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

from domain.editing.plan_refs import PlanRef
from domain.lifecycle.recording import OrderAtStop, recorded_visits, stop_lines
from domain.messages import Message, msg
from domain.model import Plan, Progress, Tank, TankKey
from domain.model.hours import DAY, minutes_between
from domain.stock.history import Level
from domain.stock.projection import Projection, Stock


@dataclass(frozen=True)
class StockWarning:
    tank: Tank
    message: Message
    ref: PlanRef | None = None  # the delivery that it is about


def planned_deliveries(stock: Stock, plan: Plan, progress: Progress) -> dict[TankKey, list[tuple[OrderAtStop, Level]]]:
    """By tank, in order of time. Not those that are recorded, which the stock counts already."""
    recorded, found = recorded_visits(plan, progress), dict[TankKey, list[tuple[OrderAtStop, Level]]]()
    for line in (line for line in stop_lines(plan) if line not in recorded):
        for key, share in stock.index.of(line.order):
            level = Level(minutes_between(stock.day, line.shift_id.date) + line.start, line.litres * share)
            found.setdefault(key, []).append((line, level))
    return {key: sorted(each, key=lambda pair: pair[1]) for key, each in found.items() if key in stock.projections}


def with_plan(stock: Stock, plan: Plan, progress: Progress) -> Stock:
    """`stock` is made for the plan's days with `replanned`."""
    planned = planned_deliveries(stock, plan, progress)
    return stock.with_deliveries({key: [level for _, level in each] for key, each in planned.items()})


def stock_warnings(stock: Stock, plan: Plan, progress: Progress) -> list[StockWarning]:
    """By the expected levels, with no margin. `stock` is made for the plan's days with `replanned`."""
    planned, warnings = planned_deliveries(stock, plan, progress), []
    start = max(minutes_between(stock.day, plan.first_day), plan.locks.earliest(stock.day))
    end = minutes_between(stock.day, plan.last_day) + DAY
    for key, projection in stock.projections.items():
        since = start
        for line, level in (each for each in planned.get(key, ()) if each[1].time > projection.times[0]):
            messages = *_too_low(stock, projection, since, level.time), *_too_full(projection, level)
            warnings += [StockWarning(projection.tank, message, line.ref) for message in messages]
            projection, since = projection.with_deliveries([level]), level.time + 60
        warnings += [StockWarning(projection.tank, message) for message in _too_low(stock, projection, since, end)]
    return warnings


def _too_low(stock: Stock, projection: Projection, since: float, until: float) -> Iterator[Message]:
    reserve, dry = (projection.time_down_to(litres, since) for litres in (projection.tank.reserve, 0))
    if projection.daily_sales > 0 and reserve < until:
        message = (
            msg("{tank} runs dry {time:moment}") if dry < until else msg("{tank} reaches its reserve {time:moment}")
        )
        yield message.format(tank=projection.tank.label, time=stock.moment(dry if dry < until else reserve))


def _too_full(projection: Projection, delivery: Level) -> Iterator[Message]:
    room = math.floor(projection.tank.capacity - projection.level(delivery.time))
    if delivery.litres > room + 1:
        message = msg("{tank} has room for only {room:,} l of the {litres:,} l", room=max(0, room))
        yield message.format(tank=projection.tank.label, litres=round(delivery.litres))
