"""Each tank as it stands at one moment."""

import datetime as dt
import math
from dataclasses import dataclass

from app.services.plans import stock_planning
from app.window.widgets import short_day_text
from app.window.widgets.icons import Icon
from domain.folding import folded
from domain.messages import Message, tr
from domain.model import Tables, Tank
from domain.model.hours import minutes_between, moment
from domain.stock.projection import Projection
from domain.stock.proposals import Urgency

SIGNS = {Urgency.MUST_GO: Icon.MUST_GO, Urgency.COULD_GO: Icon.COULD_GO, Urgency.FINE: Icon.FINE, None: Icon.UNKNOWN}


def urgency_name(urgency: Urgency | None) -> str:
    names = {Urgency.MUST_GO: tr("Must go"), Urgency.COULD_GO: tr("Could go"), Urgency.FINE: tr("Fine")}
    return names[urgency] if urgency else tr("No forecast")


@dataclass(frozen=True)
class TankState:
    tank: Tank
    station: str
    now: dt.datetime
    day: dt.date  # the next to be planned: the urgency is for it, and the projection's times count from its start
    flags: list[Message]
    projection: Projection | None
    urgency: Urgency | None
    level: float
    reaches_reserve: dt.datetime | None
    words: str  # that the filter looks in

    @property
    def name(self) -> str:
        return " · ".join(filter(None, (self.tank.product, self.tank.name)))

    @property
    def coming(self) -> float:
        """The litres that are released, and still to come."""
        incoming = self.projection.incoming if self.projection else ()
        return sum(litres for time, litres in incoming if time >= minutes(self.day, self.now))

    @property
    def flag_name(self) -> str:
        if not self.projection:
            return tr("Lacks data")
        return tr("Doubted") if self.projection.history.doubts else tr("Old reading") if self.flags else ""

    @property
    def reserve_text(self) -> str:
        moment = self.reaches_reserve
        if moment is None:
            return tr("Not for weeks") if self.projection else ""
        if moment <= self.now:
            return tr("Already") if self.level else tr("Empty")
        return f"{short_day_text(moment.date())} {moment:%H:%M}"


def minutes(day: dt.date, moment: dt.datetime) -> float:
    return minutes_between(day, moment.date()) + 60.0 * moment.hour + moment.minute


def tank_rows(tables: Tables, now: dt.datetime, day: dt.date) -> list[TankState]:
    """The first to reach its reserve comes first. It takes seconds for many tanks."""
    stock, urgencies = stock_planning.outlook(tables, max(now, moment(day)))
    stations, rows = {station.code: station.label for station in tables.stations}, []
    for tank in tables.tanks:
        projection, station = stock.projections.get(tank.key), stations[tank.station]
        level = projection.level(minutes(day, now)) if projection else 0.0
        reserve = stock.moment(projection.time_down_to(tank.reserve, minutes(day, now)) if projection else math.inf)
        flags, words = stock.doubts.get(tank.key, []), folded(f"{station} {tank.label}")
        rows.append(
            TankState(tank, station, now, day, flags, projection, urgencies.get(tank.key), level, reserve, words)
        )
    return sorted(
        rows,
        key=lambda row: (not row.projection, row.reaches_reserve or dt.datetime.max, row.level / row.tank.capacity),
    )
