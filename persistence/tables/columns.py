"""The tables and their columns. docs/workbook.md describes the same for users."""

from dataclasses import replace
from functools import partial

from domain.messages import msg
from domain.model import (
    Absence,
    Crew,
    Delivered,
    Depot,
    Distance,
    Exactness,
    Objective,
    Order,
    Paper,
    Priority,
    Product,
    Reading,
    Sale,
    SalesChange,
    Settings,
    Station,
    Supply,
    Tank,
    Tanker,
)
from persistence.tables.cells.code_lists import Carries, CodeList
from persistence.tables.cells.dates import Date
from persistence.tables.cells.numbers import MAX_LITRES, Compartments, Duration, Number
from persistence.tables.cells.positions import LATITUDE, LONGITUDE
from persistence.tables.cells.times import Time
from persistence.tables.cells.units import CONSUMPTION, DENSITY, FLOW, LENGTH, PRICE, SPEED, VOLUME, WEIGHT
from persistence.tables.cells.weeks import Days, Hours
from persistence.tables.cells.words import Choice, Code, Codes, Country, Language, Text, YesNo
from persistence.tables.table import Column, Table

_MINUTES = Duration(1440, unit="min")
_HOURS = Duration(1000, positive=True)
_HOURS_TO_BREAK = Duration(1000, 0.01)
_MONEY = Number(1e9)
_COUNT = Number(100_000, whole=True)
_TONNES = Number(100, positive=True, measure=WEIGHT, unit="t")
_METRES = Number(10, positive=True, measure=LENGTH, unit="m")
_RATE = Number(1000, measure=CONSUMPTION, unit="l/100km")
_LITRES = Number(MAX_LITRES, whole=True, measure=VOLUME, unit="l", usual=(100, 200_000))
_DAILY_LITRES = replace(_LITRES, most=1e9, usual=(1000, 1e8))
_PRICE = Number(1e6, measure=PRICE, unit="/l", usual=(0.05, 999))
_PAYLOAD = Number(MAX_LITRES, positive=True, measure=WEIGHT, unit="kg", usual=(500, 100_000))
_PUMP_RATE = Number(1e6, positive=True, measure=FLOW, unit="l/min", usual=(50, 5000))
_SPEED = Number(1000, positive=True, measure=SPEED, unit="km/h")
_DENSITY = Number(5, positive=True, measure=DENSITY, unit="kg/l", usual=(0.5, 1.5))
_DRIVE = Duration(1e6, unit="min", usual=(0, 5000))
_HOURS_HELP = msg("As 06:00-22:00, or Mon-Fri 06:00-21:00; Sat 07:00-13:00. Blank: always open.")
_ANY_PLACE = "Depots", "Stations"
_rare = partial(Column, is_rare=True)

_PLACE = (
    Column(msg("Name"), "name", Text(), msg("Shown on screen and on route sheets.")),
    Column(msg("Address"), "address", Text(), msg("Shown on route sheets. A position can be found from it.")),
    Column(msg("Latitude"), "latitude", LATITUDE, msg("Degrees, as 52.4064. Not needed with Distances.")),
    Column(msg("Longitude"), "longitude", LONGITUDE, msg("Degrees, as 16.9252.")),
    Column(msg("Open"), "hours", Hours(), _HOURS_HELP),
)
_EXACTNESS = _rare(
    msg("Exactness"),
    "exactness",
    Choice(Exactness),
    msg("What a position that was found from the address marks. Blank: you gave the position."),
)
_LANGUAGE = _rare(
    msg("Language"), "language", Language(), msg("Of the driver's route sheets, as pl, de or en. Blank: the office's.")
)

# On its sheet, each of these is a row under the headers Setting and Value.
SETTINGS = Table(
    msg("Settings"),
    Settings,
    (),
    (
        Column(msg("Objective"), "objective", Choice(Objective), msg("What a plan keeps low.")),
        Column(msg("Fuel price"), "fuel_price", _MONEY, msg("For a litre that the tankers burn.")),
        Column(msg("Currency"), "currency", Text(), msg("As EUR or zł. It labels costs, and converts nothing.")),
        Column(msg("Detour factor"), "detour_factor", Number(10, positive=True), msg("Road km for each straight km.")),
        Column(msg("Average speed"), "average_speed", _SPEED, msg("In km/h, where minutes are missing.")),
        Column(msg("Company"), "company", Text(), msg("Printed at the top of every sheet.")),
        Column(msg("Paper"), "paper", Choice(Paper), msg("A4 or Letter.")),
        Column(msg("Vehicle weight"), "vehicle_weight", _TONNES, msg("Loaded, in tonnes, for road distances.")),
        Column(msg("Axle load"), "axle_load", replace(_TONNES, most=40), msg("The heaviest, in tonnes.")),
        Column(msg("Vehicle length"), "vehicle_length", replace(_METRES, most=50), msg("In metres.")),
        Column(msg("Vehicle width"), "vehicle_width", _METRES, msg("In metres.")),
        Column(msg("Vehicle height"), "vehicle_height", _METRES, msg("In metres.")),
        Column(
            msg("Top speed"), "top_speed", Number(140, 10, measure=SPEED, unit="km/h"), msg("In km/h, on any road.")
        ),
        Column(msg("Ferries"), "ferries", YesNo(), msg("Yes if road distances may take one.")),
        _rare(msg("Country"), "country", Country(), msg("As PL, or DE-BY. Sales differ on its public holidays.")),
        _rare(
            msg("Stock safety"),
            "stock_safety",
            Number(99.9, 50),
            msg("Per cent: how sure a delivery is to come before the reserve."),
        ),
    ),
)
PRODUCTS = Table(
    msg("Products"),
    Product,
    ("name",),
    (
        Column(msg("Product"), "name", Code(), msg("The name that orders use.")),
        Column(msg("Density"), "density", _DENSITY, msg("In kg a litre. Blank: 0.84.")),
        Column(msg("ADR line"), "adr_line", Text(), msg("The dangerous goods description.")),
    ),
)
DEPOTS = Table(
    msg("Depots"),
    Depot,
    ("code",),
    (
        Column(msg("Depot"), "code", Code(), msg("A code that no other depot or station has.")),
        *_PLACE,
        Column(msg("Loading minutes"), "loading_minutes", _MINUTES, msg("Taken on every trip, the first too.")),
        _rare(msg("Bays"), "bays", Number(1000, 1, whole=True), msg("How many tankers can load at once. Blank: all.")),
        _EXACTNESS,
    ),
)
SUPPLY = Table(
    msg("Supply"),
    Supply,
    ("depot", "product"),
    (
        Column(msg("Depot"), "depot", Code(), msg("A depot that has the product."), refers_to=("Depots",)),
        Column(
            msg("Product"),
            "product",
            Code(),
            msg("A product with no row is had at every depot."),
            refers_to=("Products",),
        ),
        Column(msg("Price"), "price", _PRICE, msg("For a litre. Plans count what it is above the lowest price.")),
        Column(msg("Daily limit"), "daily_limit", _DAILY_LITRES, msg("The most litres lifted there on one date.")),
    ),
)
STATIONS = Table(
    msg("Stations"),
    Station,
    ("code",),
    (
        Column(msg("Station"), "code", Code(), msg("A code that no other station or depot has.")),
        *_PLACE,
        Column(msg("Stop minutes"), "stop_minutes", _MINUTES, msg("Taken once for each stop, besides pumping.")),
        Column(
            msg("Allowed"), "allowed", Codes(), msg("Tanker types or codes that may enter, as rigid; T07. Blank: all.")
        ),
        Column(msg("Notes"), "notes", Text(), msg("Shown on route sheets.")),
        Column(msg("Phone"), "phone", Text(), msg("Shown on route sheets, for the driver to ring.")),
        _EXACTNESS,
    ),
)
TANKERS = Table(
    msg("Tankers"),
    Tanker,
    ("code",),
    (
        Column(msg("Tanker"), "code", Code(), msg("Its code or registration.")),
        Column(msg("Type"), "type", Code(), msg("Any word, as semi or rigid, for stations' Allowed.")),
        Column(msg("Driver"), "driver", Text(), msg("Shown on route sheets.")),
        Column(
            msg("Depot"), "depot", Code(), msg("Where it starts and ends, and usually loads."), refers_to=("Depots",)
        ),
        Column(
            msg("Compartments"), "compartments", Compartments(), msg("Usable litres, front to back, as 7000+5000+3000.")
        ),
        Column(msg("Metered"), "metered", YesNo(), msg("Yes if orders for one product can share a compartment.")),
        Column(msg("Payload kg"), "payload_kg", _PAYLOAD, msg("The heaviest load.")),
        Column(msg("Pump rate"), "pump_rate", _PUMP_RATE, msg("Litres a minute when unloading.")),
        _rare(msg("Days"), "days", Days(), msg("As Mon-Fri, or 2027-01-12; 2027-01-13. Blank: every day.")),
        Column(msg("Shift start"), "shift_start", Time(), msg("The earliest start.")),
        Column(msg("Shift end"), "shift_end", Time(), msg("The latest return; the next day if not after Shift start.")),
        Column(msg("Max hours"), "max_hours", _HOURS, msg("From its start to its last return.")),
        _rare(msg("Max driving hours"), "max_driving_hours", _HOURS, msg("In one shift.")),
        _rare(msg("Break after hours"), "break_after_hours", _HOURS_TO_BREAK, msg("The most driving between breaks.")),
        _rare(msg("Break minutes"), "break_minutes", _MINUTES, msg("The length of a break.")),
        _rare(msg("Min trips"), "min_trips", _COUNT, msg("On each planned day that it works.")),
        _rare(msg("Max trips"), "max_trips", _COUNT, msg("In one shift.")),
        _rare(msg("Max stops"), "max_stops", Number(100_000, 1, whole=True), msg("On one trip.")),
        _rare(msg("Full loads"), "full_loads", YesNo(), msg("Yes if it must leave brim-full.")),
        _rare(msg("Fixed cost"), "fixed_cost", _MONEY, msg("For each shift.")),
        _rare(msg("Cost per km"), "cost_per_km", _MONEY, msg("Without fuel. Blank: 1.")),
        _rare(msg("Cost per hour"), "cost_per_hour", _MONEY, msg("From its start to its last return.")),
        _rare(msg("Empty l/100km"), "empty_rate", _RATE, msg("Fuel burnt when empty.")),
        _rare(msg("Full l/100km"), "full_rate", _RATE, msg("Fuel burnt when full. Blank: as when empty.")),
        _rare(
            msg("Loads at"),
            "loads_at",
            CodeList(),
            msg("The depots where it may load, as D1; D2. Blank: its own."),
            refers_to=("Depots",),
        ),
        _rare(
            msg("Carries"),
            "carries",
            Carries(),
            msg("As Diesel; Petrol 95, or 3: AdBlue to reserve a compartment. Blank: any product."),
            refers_to=("Products",),
        ),
        _rare(
            msg("Unbaffled"),
            "unbaffled",
            YesNo(),
            msg("Yes if no compartment over 7,500 l may travel 20% to 80% full."),
        ),
        _LANGUAGE,
    ),
)
CREWS = Table(
    msg("Crews"),
    Crew,
    ("tanker", "driver", "days"),  # a driver may have other hours on Saturdays
    (
        Column(
            msg("Tanker"), "tanker", Code(), msg("Its crews replace its own Driver and hours."), refers_to=("Tankers",)
        ),
        Column(msg("Driver"), "driver", Code(), msg("Each has a shift and a route sheet.")),
        Column(msg("Days"), "days", Days(), msg("As Mon-Fri, or 2027-01-12; 2027-01-13. Blank: every day.")),
        Column(msg("Shift start"), "shift_start", Time(), msg("The earliest start.")),
        Column(msg("Shift end"), "shift_end", Time(), msg("The latest return; the next day if not after Shift start.")),
        _LANGUAGE,
    ),
)
ORDERS = Table(
    msg("Orders"),
    Order,
    ("number", "product"),
    (
        Column(msg("Order"), "number", Code(), msg("Its number. Use one row for each product.")),
        Column(msg("Station"), "station", Code(), msg("The station's code."), refers_to=("Stations",)),
        Column(msg("Product"), "product", Code(), msg("As under Products."), refers_to=("Products",)),
        Column(msg("Litres"), "litres", replace(_LITRES, positive=True), msg("Whole litres.")),
        Column(msg("Date"), "date", Date(), msg("The day of delivery.")),
        Column(msg("From"), "window_from", Time(), msg("Unloading starts no earlier.")),
        Column(msg("To"), "window_to", Time(), msg("Unloading starts no later; the next day if before From.")),
        Column(msg("Priority"), "priority", Choice(Priority), msg("Urgent, normal or optional. Blank: normal.")),
        _rare(msg("Split"), "split", YesNo(), msg("Yes if it may be spread over trips, or delivered in part.")),
        _rare(msg("Min litres"), "min_litres", _LITRES, msg("It may be cut to this to end a full load.")),
        _rare(msg("One of"), "one_of", Code(), msg("Of the orders with the same label, only one is delivered.")),
        _rare(msg("Depot"), "depot", Code(), msg("If it must be loaded at one depot."), refers_to=("Depots",)),
        _rare(msg("Load after"), "load_after", Time(), msg("The time on its date from which it may be loaded.")),
        Column(msg("Notes"), "notes", Text(), msg("Shown on route sheets.")),
        _rare(msg("Max litres"), "max_litres", _LITRES, msg("It is topped up to this, where there is room.")),
        _rare(msg("Together"), "together", YesNo(), msg("Yes on the lines of an order that must come at one stop.")),
        _rare(msg("Last date"), "last_date", Date(), msg("It may be delivered on any day from Date to this.")),
        _rare(msg("Tank"), "tank", Code(), msg("Which one, if the station has several for the product.")),
        _rare(msg("From stock"), "proposed", YesNo(), msg("Yes if a plan proposed it from the tank's stock.")),
    ),
)
DELIVERIES = Table(
    msg("Deliveries"),
    Delivered,
    ("number", "product", "order_date"),
    (
        Column(msg("Order"), "number", Code(), msg("Its number. Use one row for each product and stop.")),
        Column(msg("Product"), "product", Code(), msg("As in the order."), refers_to=("Products",)),
        Column(msg("Litres"), "litres", _LITRES, msg("What the station really took. 0: the delivery failed.")),
        Column(msg("Date"), "date", Date(), msg("The day of the stop. Blank: the order's."), is_implied=True),
        Column(msg("Time"), "time", Time(), msg("When unloading began.")),
        Column(msg("Tanker"), "tanker", Code(), msg("The one that came."), refers_to=("Tankers",)),
        Column(msg("Notes"), "notes", Text(), msg("Why it took less, for instance.")),
        Column(msg("Trip"), "trip", Number(1000, 1, whole=True), msg("Its number on the route sheet.")),
        Column(
            msg("Order date"),
            "order_date",
            Date(),
            msg("Tells apart orders whose number was used again. Blank: the stored order's."),
            is_implied=True,
        ),
    ),
    is_grouped=True,
)
ABSENCES = Table(
    msg("Absences"),
    Absence,
    ("tanker", "driver", "depot", "first_day"),
    (
        Column(msg("Tanker"), "tanker", Code(), msg("Give one of Tanker, Driver and Depot."), refers_to=("Tankers",)),
        Column(msg("Driver"), "driver", Code(), msg("As under Tankers or Crews.")),
        Column(msg("Depot"), "depot", Code(), msg("Nothing is loaded there meanwhile."), refers_to=("Depots",)),
        Column(msg("First day"), "first_day", Date(), msg("The day on which it begins.")),
        Column(msg("From"), "from_time", Time(), msg("The time on the first day. Blank: 00:00.")),
        Column(msg("Last day"), "last_day", Date(), msg("With this and Until blank, it lasts until it is deleted.")),
        Column(msg("Until"), "until_time", Time(), msg("The time on the last day. Blank: 24:00.")),
        Column(msg("Reason"), "reason", Text(), msg("As workshop, or holiday.")),
    ),
    is_grouped=True,
)
_OF_A_TANK = (
    Column(msg("Station"), "station", Code(), msg("The station's code."), refers_to=("Stations",)),
    Column(msg("Product"), "product", Code(), msg("As under Products."), refers_to=("Products",)),
)
_STOCK = Number(MAX_LITRES, measure=VOLUME, unit="l", usual=(100, 200_000))
TANKS = Table(
    msg("Tanks"),
    Tank,
    ("station", "product", "name"),
    (
        *_OF_A_TANK,
        Column(msg("Tank"), "name", Code(), msg("Its name or number, if the station has several for the product.")),
        Column(
            msg("Capacity"), "capacity", replace(_LITRES, positive=True), msg("The most litres it may safely hold.")
        ),
        Column(msg("Reserve"), "reserve", _LITRES, msg("The litres that it should never fall below.")),
        Column(msg("Daily sales"), "daily_sales", _STOCK, msg("Your guess in litres, for a tank with no history.")),
        Column(msg("Min drop"), "min_drop", _LITRES, msg("The fewest litres that are worth delivering.")),
    ),
)
READINGS = Table(
    msg("Readings"),
    Reading,
    ("station", "product", "tank", "date", "time"),
    (
        *_OF_A_TANK,
        Column(msg("Tank"), "tank", Code(), msg("As under Tanks. Blank: the only one of the product.")),
        Column(msg("Date"), "date", Date(), msg("The day on which it was read.")),
        Column(msg("Time"), "time", Time(), msg("Blank: 00:00.")),
        Column(msg("Litres"), "litres", _STOCK, msg("What the tank held.")),
    ),
)
SALES = Table(
    msg("Sales"),
    Sale,
    ("station", "product", "tank", "date"),
    (
        *_OF_A_TANK,
        Column(msg("Tank"), "tank", Code(), msg("As under Tanks. Blank: all the station's tanks of the product.")),
        Column(msg("Date"), "date", Date(), msg("The day of the sales.")),
        Column(msg("Litres"), "litres", _STOCK, msg("Sold on that day.")),
    ),
)
SALES_CHANGES = Table(
    msg("Sales changes"),
    SalesChange,
    ("station", "product", "first_day"),
    (
        Column(msg("Station"), "station", Code(), msg("Blank: every station."), refers_to=("Stations",)),
        Column(msg("Product"), "product", Code(), msg("Blank: every product."), refers_to=("Products",)),
        Column(msg("First day"), "first_day", Date(), msg("The day on which it begins.")),
        Column(msg("Last day"), "last_day", Date(), msg("The last day on which it holds.")),
        Column(msg("Per cent"), "per_cent", Number(1000), msg("Of the usual sales: 50 is half, and 0 is closed.")),
        Column(msg("Reason"), "reason", Text(), msg("As road works.")),
    ),
    is_grouped=True,
)
DISTANCES = Table(
    msg("Distances"),
    Distance,
    ("origin", "target"),
    (
        Column(msg("From"), "origin", Code(), msg("A depot or station."), _ANY_PLACE),
        Column(
            msg("To"),
            "target",
            Code(),
            msg("A depot or station. The way back is the same, unless it has a row."),
            _ANY_PLACE,
        ),
        Column(msg("km"), "km", Number(1e6, measure=LENGTH, unit="km", usual=(0, 5000)), msg("By road.")),
        Column(msg("Minutes"), "minutes", _DRIVE, msg("Of driving. Blank: km at the Average speed.")),
    ),
)

LISTS = (PRODUCTS, DEPOTS, SUPPLY, STATIONS, TANKERS, CREWS, ORDERS, DELIVERIES, ABSENCES, TANKS, SALES_CHANGES)
"""The tables held as plain rows, each after those that it refers to."""
KEYED = tuple(table for table in LISTS if not table.is_grouped)
HISTORY = READINGS, SALES
"""Too long to be held whole: they are read by days, when they are needed."""
HISTORY_NAMES = READINGS.name, SALES.name
TABLES = (SETTINGS, *LISTS, *HISTORY, DISTANCES)


def table_named(name: str) -> Table:
    return next(table for table in TABLES if table.name == name)
