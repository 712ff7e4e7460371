"""Whatever an order sheet holds, its litres are stored or reported as passed over, or the import is refused."""

import random
from collections import Counter
from dataclasses import dataclass, field, replace

import pytest

from persistence.importing.importer import prepare
from persistence.importing.layouts.choices import Choices
from persistence.importing.records import assembly
from persistence.readers.sheet import Sheet
from tests.persistence.importing.test_office_files import OFFICE
from tests.persistence.importing.test_office_layouts import sheet

PRODUCTS = [product.name for product in OFFICE.products]
DENSITIES = {product.name: product.density for product in OFFICE.products}
OPEN = [None, "Open", "potwierdzone", "offen"]
NOT_OPEN = ["Cancelled", "anulowane", "gesperrt", "Delivered", "see John", "partly delivered"]


@dataclass
class Generated:
    rows: list = field(default_factory=list)
    struck: set = field(default_factory=set)
    skipped: set = field(default_factory=set)
    litres: int = 0
    wanted: Counter = field(default_factory=Counter)  # by date, station and product
    has_trap: bool = False


def generate(chance):
    shape = chance.choice(["lines", "lines", "merged", "compartments", "products", "pivot"])
    is_list, made = shape in ("lines", "compartments"), Generated()
    has_status, unit = shape != "pivot" and chance.random() < 0.6, chance.choice(["l", "l", "m3", "each"])
    unit = "l" if unit == "each" and not is_list else unit
    amounts = [f"{name} ({unit})" for name in PRODUCTS] if shape == "products" else ["Product", f"Quantity ({unit})"]
    amounts = ["Product", "Quantity", "Unit"] if unit == "each" else amounts
    headers = ["Order"] * (shape != "pivot" and chance.random() < 0.7) + ["Date", "Station"]
    headers += ["Compartment"] * (shape == "compartments") + amounts + ["Status"] * has_status
    headers += chance.sample(["Notes", "Salesman", "Colour"], chance.randrange(3))
    if is_list:
        chance.shuffle(headers)
    made.rows.append(headers)
    totals = chance.choice(["", "bare", "worded"]) if unit != "each" else ""

    def quantity(litres, product):
        if unit != "each":
            return {
                amounts[-1] if shape != "products" else f"{product} ({unit})": litres / (1000 if unit == "m3" else 1)
            }
        own, size = chance.choice([("L", 1), ("m3", 0.001), ("KG", DENSITIES[product])])
        return {"Quantity": round(litres * size, 3), "Unit": own}

    def add(cells, lines=(), is_open=True):
        made.rows.append([cells.get(header) for header in headers])
        if lines and shape != "merged" and chance.random() < 0.1:
            chance.choice([made.struck, made.skipped]).add(len(made.rows))
            is_open = False
        for key, litres in lines:
            made.litres += litres
            made.wanted[key] += litres * is_open

    def add_total(lines, **labels):
        cells = Counter()
        for (_, _, product), litres in lines:
            cells.update(quantity(litres, product))
        add({**cells, **labels})

    every, last_date = [], None
    for number, (date, station) in enumerate((d, s) for d in ("2027-01-13", "2027-01-14") for s in ("007", "012")):
        status = chance.choice(OPEN * 3 + NOT_OPEN) if has_status else None
        order = {"Order": f"Z-{number}", "Date": date, "Station": station, "Status": status, "Salesman": "north"}
        products = sorted(chance.choices(PRODUCTS, k=3) if shape == "compartments" else chance.sample(PRODUCTS, 2))
        lines = [((date, station, name), chance.choice([0, *range(1000, 9000, 1000)])) for name in products]
        if shape == "products":
            cells = {header: each for key, litres in lines for header, each in quantity(litres, key[2]).items()}
            add(order | cells, lines, status in OPEN)
        for at, (key, litres) in enumerate(lines if shape != "products" else ()):
            labels = {} if at and shape in ("merged", "pivot") else order
            labels = labels | {"Date": None} if shape == "pivot" and date == last_date else labels
            cells = labels | {"Product": key[2], "Compartment": at + 1}
            cells |= quantity(litres, key[2]) if litres or chance.random() < 0.5 else {}
            add(cells, [(key, litres)], status in OPEN)
            if is_list and not totals and chance.random() < 0.04:  # entered twice, or with a slip
                made.has_trap = True
                add(cells | chance.choice([{}, {"Station": "999"}, {"Date": None}]), [(key, litres)], status in OPEN)
        every, last_date = every + lines, date
        if totals and chance.random() < 0.7:
            add_total(lines, Station=station if totals == "bare" else f"{station} Total")
    if totals:
        add_total(every, Station=None if totals == "bare" else "Grand Total")
    return made


@pytest.mark.parametrize("seed", range(4))
def test_litres_stored_and_passed_over_are_the_litres_in_the_sheet(seed):
    chance = random.Random(seed)
    for _ in range(60):
        made = generate(chance)
        grid = Sheet("list.xlsx", "", dict(enumerate(made.rows, 1)), struck_rows=made.struck)
        result = prepare([grid], OFFICE, Choices(skipped=frozenset((0, row) for row in made.skipped)))
        if result.faults:
            assert made.has_trap, (made.rows, str(result.faults[0]))
            continue
        stored = Counter()
        for order in result.merged.orders:
            stored[str(order.date), order.station, order.product] += order.litres
        assert stored.total() + sum(each.litres for each in result.litres.passed_over) == made.litres, made.rows
        assert (result.litres.in_files, result.litres.stored) == (made.litres, stored.total()), made.rows
        assert stored == +made.wanted, made.rows


def test_a_row_that_got_lost_would_stop_the_import(monkeypatch):
    per_product = assembly._per_product
    monkeypatch.setattr(assembly, "_per_product", lambda row, values: per_product(row, values)[:1])
    (fault,) = prepare([sheet("Station|Date|Diesel|Petrol 95\n007|2027-01-13|5000|3000")], OFFICE).faults
    assert "holds 8,000 l, but 5,000 l were read" in str(fault)


def test_a_later_files_row_passes_over_an_earlier_ones():
    head = "Order|Station|Product|Litres|Date|Status\n"
    first = sheet(head + "1|007|ON|5000|2027-01-13\n2|012|ON|700|2027-01-13\n3|012|ON|900|2027-01-13")
    second = replace(sheet(head + "1|007|ON|6000|2027-01-13\n2|012|ON|700|2027-01-13|void"), file="later.xlsx")
    litres = prepare([first, second], OFFICE).litres
    assert (litres.in_files, litres.stored) == (13300, 6900)
    assert sorted((each.reading.source, each.rows, each.litres) for each in litres.passed_over) == [
        (0, [2], 5000),
        (0, [3], 700),
        (1, [3], 700),
    ]


def test_the_litres_of_faulty_rows_and_of_unknown_names_that_are_skipped():
    grid = sheet("Station|Date|Diesel|LPG\n007|2027-01-13|5000|3000")
    assert prepare([grid], OFFICE).litres.unsettled == 3000
    litres = prepare([grid], OFFICE, Choices(matches={("Products", "LPG"): "\0skip"})).litres
    assert (litres.stored, litres.litres_passed_over, litres.unsettled) == (5000, 3000, 0)
