"""The tables of a workbook. docs/workbook.md is the same for readers."""

from dataclasses import replace

from domain.model.distances import Distance
from domain.model.fleet import Tanker
from domain.model.orders import Order, Priority, Product
from domain.model.places import Depot, Station
from domain.model.settings import Objective, Paper, Settings
from persistence.tables.cells import (
    MAX_LITRES,
    Choice,
    Code,
    Codes,
    Compartments,
    Date,
    Days,
    Duration,
    Hours,
    Number,
    Text,
    Time,
    YesNo,
)
from persistence.tables.cells.positions import LATITUDE, LONGITUDE
from persistence.tables.cells.units import DENSITY, FLOW, LENGTH, SPEED, THIRST, VOLUME, WEIGHT
from persistence.tables.table import Column, Table

_MINUTES = Duration(1440, unit="min")
_HOURS = Duration(1000, positive=True)
_MONEY = Number(1e9)
_COUNT = Number(100_000, whole=True)
_TONNES = Number(100, positive=True, measure=WEIGHT, unit="t")
_METRES = Number(10, positive=True, measure=LENGTH, unit="m")
_RATE = Number(1000, measure=THIRST, unit="l/100km")
_LITRES = Number(MAX_LITRES, whole=True, measure=VOLUME, unit="l", usual=(100, 200_000))
_PAYLOAD = Number(MAX_LITRES, positive=True, measure=WEIGHT, unit="kg", usual=(500, 100_000))
_PUMP_RATE = Number(1e6, positive=True, measure=FLOW, unit="l/min", usual=(50, 5000))

_PLACE = (
    Column("Name", "name", Text(), "Shown on screen and on route sheets."),
    Column("Address", "address", Text(), "Shown on route sheets."),
    Column("Latitude", "latitude", LATITUDE, "Degrees, as 52.4064. Not needed with Distances."),
    Column("Longitude", "longitude", LONGITUDE, "Degrees, as 16.9252."),
    Column("Open", "hours", Hours(), "As 06:00-22:00, or Mon-Fri 06:00-21:00; Sat 07:00-13:00. Blank: always open."),
)

# On its sheet, each of these is a row under the headers Setting and Value.
SETTINGS = Table(
    "Settings",
    Settings,
    (),
    (
        Column("Objective", "objective", Choice(Objective), "What a plan keeps low."),
        Column("Fuel price", "fuel_price", _MONEY, "For a litre that the tankers burn."),
        Column("Detour factor", "detour_factor", Number(10, positive=True), "Road km for each straight km."),
        Column(
            "Average speed",
            "average_speed",
            Number(1000, positive=True, measure=SPEED, unit="km/h"),
            "In km/h, where minutes are missing.",
        ),
        Column("Company", "company", Text(), "Printed at the top of every sheet."),
        Column("Paper", "paper", Choice(Paper), "A4 or Letter."),
        Column("Vehicle weight", "vehicle_weight", _TONNES, "Loaded, in tonnes, for road distances."),
        Column("Axle load", "axle_load", replace(_TONNES, most=40), "The heaviest, in tonnes."),
        Column("Vehicle length", "vehicle_length", replace(_METRES, most=50), "In metres."),
        Column("Vehicle width", "vehicle_width", _METRES, "In metres."),
        Column("Vehicle height", "vehicle_height", _METRES, "In metres."),
        Column("Top speed", "top_speed", Number(140, 10, measure=SPEED, unit="km/h"), "In km/h, on any road."),
    ),
)
PRODUCTS = Table(
    "Products",
    Product,
    ("name",),
    (
        Column("Product", "name", Code(), "The name that orders use."),
        Column(
            "Density",
            "density",
            Number(5, positive=True, measure=DENSITY, unit="kg/l", usual=(0.5, 1.5)),
            "In kg a litre. Blank: 0.84.",
        ),
        Column("ADR line", "adr_line", Text(), "The dangerous goods description."),
    ),
)
DEPOTS = Table(
    "Depots",
    Depot,
    ("code",),
    (
        Column("Depot", "code", Code(), "A code that no other depot or station has."),
        *_PLACE,
        Column("Loading minutes", "loading_minutes", _MINUTES, "Taken on every trip, the first too."),
    ),
)
STATIONS = Table(
    "Stations",
    Station,
    ("code",),
    (
        Column("Station", "code", Code(), "A code that no other station or depot has."),
        *_PLACE,
        Column("Stop minutes", "stop_minutes", _MINUTES, "Taken once for each stop, besides pumping."),
        Column("Allowed", "allowed", Codes(), "Tanker types or codes that may enter, as rigid; T07. Blank: all."),
        Column("Notes", "notes", Text(), "Shown on route sheets."),
    ),
)
TANKERS = Table(
    "Tankers",
    Tanker,
    ("code",),
    (
        Column("Tanker", "code", Code(), "Its code or registration."),
        Column("Type", "type", Code(), "Any word, as semi or rigid, for stations' Allowed."),
        Column("Driver", "driver", Text(), "Shown on route sheets."),
        Column("Depot", "depot", Code(), "Where it loads, starts and ends.", refers_to=("Depots",)),
        Column("Compartments", "compartments", Compartments(), "Usable litres, front to back, as 7000+5000+3000."),
        Column("Metered", "metered", YesNo(), "Yes if orders for one product can share a compartment."),
        Column("Payload kg", "payload_kg", _PAYLOAD, "The heaviest load."),
        Column("Pump rate", "pump_rate", _PUMP_RATE, "Litres a minute when unloading."),
        Column("Days", "days", Days(), "As Mon-Fri, or 2027-01-12; 2027-01-13. Blank: every day.", is_rare=True),
        Column("Shift start", "shift_start", Time(), "The earliest first loading."),
        Column("Shift end", "shift_end", Time(), "The latest return; the next day if not after Shift start."),
        Column("Max hours", "max_hours", _HOURS, "From first loading to last return."),
        Column("Max driving hours", "max_driving_hours", _HOURS, "In one shift.", is_rare=True),
        Column(
            "Break after hours",
            "break_after_hours",
            Duration(1000, 0.01),
            "The most driving between breaks.",
            is_rare=True,
        ),
        Column("Break minutes", "break_minutes", _MINUTES, "The length of a break.", is_rare=True),
        Column("Min trips", "min_trips", _COUNT, "On each planned day that it works.", is_rare=True),
        Column("Max trips", "max_trips", _COUNT, "In one shift.", is_rare=True),
        Column("Max stops", "max_stops", Number(100_000, 1, whole=True), "On one trip.", is_rare=True),
        Column("Full loads", "full_loads", YesNo(), "Yes if it must leave brim-full.", is_rare=True),
        Column("Fixed cost", "fixed_cost", _MONEY, "For each shift.", is_rare=True),
        Column("Cost per km", "cost_per_km", _MONEY, "Without fuel. Blank: 1.", is_rare=True),
        Column("Cost per hour", "cost_per_hour", _MONEY, "From first loading to last return.", is_rare=True),
        Column("Empty l/100km", "empty_rate", _RATE, "Fuel burnt when empty.", is_rare=True),
        Column("Full l/100km", "full_rate", _RATE, "Fuel burnt when full. Blank: as when empty.", is_rare=True),
    ),
)
ORDERS = Table(
    "Orders",
    Order,
    ("number", "product"),
    (
        Column("Order", "number", Code(), "Its number. Use one row for each product."),
        Column("Station", "station", Code(), "The station's code.", refers_to=("Stations",)),
        Column("Product", "product", Code(), "As under Products.", refers_to=("Products",)),
        Column("Litres", "litres", replace(_LITRES, positive=True), "Whole litres."),
        Column("Date", "date", Date(), "The day of delivery."),
        Column("From", "window_from", Time(), "Unloading starts no earlier."),
        Column("To", "window_to", Time(), "Unloading starts no later; the next day if before From."),
        Column("Priority", "priority", Choice(Priority), "Urgent, normal or optional. Blank: normal."),
        Column("Split", "split", YesNo(), "Yes if it may be spread over trips, or delivered in part.", is_rare=True),
        Column(
            "Min litres",
            "min_litres",
            _LITRES,
            "It may be cut to this to end a full load.",
            is_rare=True,
        ),
        Column("One of", "one_of", Code(), "Of the orders with the same label, only one is delivered.", is_rare=True),
        Column("Depot", "depot", Code(), "If it must be loaded at one depot.", refers_to=("Depots",), is_rare=True),
        Column("Load after", "load_after", Time(), "The time on its date from which it may be loaded.", is_rare=True),
        Column("Notes", "notes", Text(), "Shown on route sheets."),
    ),
)
DISTANCES = Table(
    "Distances",
    Distance,
    ("origin", "target"),
    (
        Column("From", "origin", Code(), "A depot or station.", refers_to=("Depots", "Stations")),
        Column(
            "To",
            "target",
            Code(),
            "A depot or station. The way back is the same, unless it has a row.",
            refers_to=("Depots", "Stations"),
        ),
        Column("km", "km", Number(1e6, measure=LENGTH, unit="km", usual=(0, 5000)), "By road."),
        Column(
            "Minutes",
            "minutes",
            Duration(1e6, unit="min", usual=(0, 5000)),
            "Of driving. Blank: km at the Average speed.",
        ),
    ),
)

LISTS = (PRODUCTS, DEPOTS, STATIONS, TANKERS, ORDERS)
"""The tables held as plain rows, each after those that it refers to."""
TABLES = (SETTINGS, *LISTS, DISTANCES)


def table_named(name: str) -> Table:
    return next(table for table in TABLES if table.name == name)
