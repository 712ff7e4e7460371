"""The stations' tanks, their history, and the orders that are proposed for them."""

import datetime as dt
from dataclasses import dataclass

from domain.messages import Message, msg

HISTORY_DAYS = 91  # that the forecast looks back

TankKey = tuple[str, str, str]
"""A station, a product, and the tank's name, which may be blank if it is the only one."""


@dataclass(frozen=True)
class Tank:
    station: str
    product: str
    capacity: int
    name: str = ""
    reserve: int = 0
    daily_sales: float | None = None
    min_drop: int = 0

    @property
    def key(self) -> TankKey:
        return self.station, self.product, self.name

    @property
    def label(self) -> str:
        return f"{self.station} ({', '.join(filter(None, (self.product, self.name)))})"


@dataclass(frozen=True, slots=True)
class Reading:
    station: str
    product: str
    date: dt.date
    litres: float
    tank: str = ""
    time: float = 0.0


@dataclass(frozen=True, slots=True)
class Sale:
    """With no `tank`, it is of all the station's tanks of the product."""

    station: str
    product: str
    date: dt.date
    litres: float
    tank: str = ""


@dataclass(frozen=True)
class SalesChange:
    """The dispatcher knows better than the forecast. A blank station or product stands for all."""

    first_day: dt.date
    last_day: dt.date
    per_cent: float  # of the usual sales
    station: str = ""
    product: str = ""
    reason: str = ""


@dataclass(frozen=True)
class Proposal:
    """Why an order was proposed. The moments are those forecast without it; None is beyond the forecast."""

    tank: Tank
    must_go: bool
    reaches_reserve: dt.datetime | None
    runs_dry: dt.datetime | None
    room: int = 0  # expected at the planned stop

    def why(self, day: dt.date) -> Message:
        """For an order of that day."""
        if self.reaches_reserve is None:
            return msg("stays above its reserve for weeks")
        if (self.reaches_reserve.date() - day).days > 6:
            return msg("reaches its reserve on {day:day}", day=self.reaches_reserve.date())
        return msg("reaches its reserve {time:moment}", time=self.reaches_reserve)

    def outlook(self, day: dt.date) -> Message:
        """A whole sentence, for an order that is unserved."""
        if self.runs_dry is None:
            return msg("The tank {why}.", why=self.why(day))
        message = msg("The tank {why}, and runs dry on {day:day} at {time:%H:%M}.", why=self.why(day))
        return message.format(day=self.runs_dry.date(), time=self.runs_dry)


@dataclass(frozen=True)
class Flexible:
    """What a search needs to choose a proposed order's litres, between its `litres` and its `max_litres`."""

    usual_visit: float  # the litres that its station takes in all, if visited only when it must be
    share: float  # how far one of its litres puts off the next visit, where the station's mean is 1
    urgency: float  # how many ordinary litres each of its own counts for, if it is left unserved
