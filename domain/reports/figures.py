"""The figures of a report, each defined once for the screen and the workbook, and the ways of grouping them."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from enum import Enum, auto

from domain.messages import Message, msg
from domain.model.plan import CO2_KG_PER_LITRE

Sums = Mapping[str, float]
"""What adds up over any rows. Every figure is worked out from these."""


class Dimension(Enum):
    """Its noun, its plural, and the name of the row for what has none."""

    DAY = msg("Date"), msg("Days"), msg("No date")
    TANKER = msg("Tanker"), msg("Tankers"), msg("(no tanker)")
    DRIVER = msg("Driver"), msg("Drivers"), msg("(no driver)")
    STATION = msg("Station"), msg("Stations"), msg("(no station)")
    PRODUCT = msg("Product"), msg("Products"), msg("(no product)")
    DEPOT = msg("Depot"), msg("Depots"), msg("(no depot)")

    def __init__(self, noun: Message, plural: Message, none: Message) -> None:
        self.noun, self.plural, self.none = noun, plural, none


class Precision(Enum):
    WHOLE = auto()
    COUNT = auto()  # whole, except where it is shared among stations or products
    TENTHS = auto()
    MONEY = auto()
    SHARE = auto()  # from 0 to 1


@dataclass(frozen=True, eq=False)
class Metric:
    title: Message
    definition: Message
    of: Callable[[Sums], float | None]  # None if it cannot be known
    precision: Precision = Precision.WHOLE
    needs_shifts: bool = False  # a station, a product or a depot has no hours in which it is available

    def applies_to(self, dimension: Dimension) -> bool:
        return not self.needs_shifts or dimension in (Dimension.DAY, Dimension.TANKER, Dimension.DRIVER)

    def decimals(self, dimension: Dimension | None = None) -> int:
        is_shared = self.precision is Precision.COUNT and dimension in (Dimension.STATION, Dimension.PRODUCT)
        return 2 if self.precision is Precision.MONEY else int(is_shared or self.precision is Precision.TENTHS)


def _ratio(part: str, whole: str, factor: float = 1) -> Callable[[Sums], float | None]:
    return lambda sums: factor * sums[part] / sums[whole] if sums[whole] else None


def _of_plans(name: str) -> Callable[[Sums], float | None]:
    """Deliveries without a plan took some trips, km and money, but nobody knows how much."""
    return lambda sums: None if sums["records"] and not sums["trips"] else sums[name]


def _co2(sums: Sums) -> float | None:
    return CO2_KG_PER_LITRE * sums["fuel"] if sums["fuel"] or not (sums["trips"] or sums["records"]) else None


ORDERED = Metric(
    msg("Ordered litres"),
    msg(
        "Each order once, on its Date. An order made by carrying is not counted again, a One of group counts as one "
        "order, and an optional order counts only as far as it was taken."
    ),
    lambda sums: sums["ordered"],
)
PLANNED = Metric(
    msg("Planned litres"),
    msg("On that day's shifts in the released plan or, with no release, in the newest draft. Top-ups are included."),
    lambda sums: sums["planned"],
)
DELIVERED = Metric(
    msg("Delivered litres"),
    msg("As recorded in Deliveries. Those of a released night shift count on the day on which it began."),
    lambda sums: sums["delivered"],
)
FAILED = Metric(
    msg("Failed litres"),
    msg("Taken to a station and not delivered there, whether or not they were then carried or dropped."),
    lambda sums: sums["failed"],
)
CARRIED = Metric(
    msg("Carried litres"),
    msg("Carried to a new order, counted on the Date of the old one."),
    lambda sums: sums["carried"],
)
DROPPED = Metric(
    msg("Dropped litres"),
    msg("Given up by the dispatcher, or cut to end a full load, counted on the order's Date."),
    lambda sums: sums["dropped"],
)
TRIPS = Metric(msg("Trips"), msg("As planned."), _of_plans("trips"), Precision.COUNT)
STOPS = Metric(msg("Stops"), msg("As planned, however many orders each has."), _of_plans("stops"), Precision.COUNT)
KM = Metric(msg("Planned km"), msg("Of the planned shifts, loaded and empty."), _of_plans("km"))
COST = Metric(
    msg("Cost"),
    msg("Of the planned shifts, at the rates and prices that each plan was made with."),
    _of_plans("cost"),
    Precision.MONEY,
)
UNIT_COST = Metric(
    msg("Cost per 1,000 l"), msg("The cost for 1,000 planned litres."), _ratio("cost", "planned", 1000), Precision.MONEY
)
FILL = Metric(
    msg("Fill"), msg("Planned litres against what the trips' tankers hold."), _ratio("planned", "room"), Precision.SHARE
)
MEAN_DROP = Metric(
    msg("Mean drop, l"),
    msg("Planned litres for each stop. For a product, its litres for each stop that has it."),
    _ratio("planned", "drops"),
)
CO2 = Metric(msg("CO2, kg"), msg("From the fuel that the planned trips burn, at 2.68 kg a litre."), _co2)
HOURS = Metric(
    msg("Hours"),
    msg("Of the planned shifts, from start to return, with waits and breaks."),
    _of_plans("hours"),
    Precision.TENTHS,
)
AVAILABLE = Metric(
    msg("Available hours"),
    msg(
        "Of each shift that could be worked on a day that has a plan: from Shift start to Shift end or midnight, less "
        "absences, and at most Max hours."
    ),
    lambda sums: sums["available"] if sums["rostered"] else None,
    Precision.TENTHS,
    needs_shifts=True,
)
USE = Metric(
    msg("Use"), msg("Hours against available hours."), _ratio("hours", "available"), Precision.SHARE, needs_shifts=True
)
UNRECORDED = Metric(
    msg("Unrecorded litres"),
    msg("Planned for stops of which nothing is recorded yet."),
    lambda sums: sums["planned"] - sums["recorded"],
)
LITRES_OVER = Metric(
    msg("Litres over plan"),
    msg("Delivered litres, less those planned for the stops that are recorded."),
    lambda sums: sums["delivered"] - sums["recorded"] if sums["records"] or sums["recorded"] else None,
)
ODOMETER = Metric(
    msg("Odometer km"),
    msg("Of the shifts whose km are recorded."),
    lambda sums: sums["odometer"] if sums["metered_trips"] or sums["odometer"] else None,
)
KM_OVER = Metric(
    msg("Km over plan"),
    msg("Odometer km, less those planned for the same shifts."),
    lambda sums: sums["km_over"] if sums["metered_trips"] else None,
)
ON_TIME = Metric(
    msg("On time"),
    msg("The share of the timed stops that began within the windows of all their orders."),
    _ratio("on_time", "timed"),
    Precision.SHARE,
)
TIMED = Metric(
    msg("Timed stops"),
    msg("Recorded stops that have a window and a time."),
    lambda sums: sums["timed"],
    Precision.COUNT,
)
DELAY = Metric(
    msg("Mean delay, min"),
    msg("How long after its released time a recorded stop began. An early one counts as negative."),
    _ratio("delay", "compared"),
)

LITRES = ORDERED, PLANNED, DELIVERED
TOPICS = {
    msg("Litres"): (*LITRES, FAILED, CARRIED, DROPPED),
    msg("Trips and cost"): (TRIPS, STOPS, KM, COST, UNIT_COST, FILL, MEAN_DROP, CO2),
    msg("Hours"): (HOURS, AVAILABLE, USE),
    msg("Plan against actual"): (UNRECORDED, LITRES_OVER, ODOMETER, KM_OVER, ON_TIME, TIMED, DELAY),
}
METRICS = tuple(metric for metrics in TOPICS.values() for metric in metrics)
SHARING = msg(
    "A shift's cost, hours and odometer km are shared among its trips by their planned km, but a price surcharge "
    "stays with its trip. A trip and its figures are shared among its stations and products by their planned litres. "
    "A depot is the one at which a trip loads."
)
