"""Times importing 10,000 order rows, from the file to the database: python -m benchmarks.importing"""

import csv
import datetime as dt
import random
import tempfile
import time
from dataclasses import replace
from pathlib import Path

from benchmarks.support.regions import regions
from domain.model import Tables
from persistence.database.store import Store
from persistence.importing.importer import read_import
from persistence.tables.columns import ORDERS
from persistence.workbook.writer import write_tables

ROWS = 10_000
_POLISH = {"Diesel": "ON", "Petrol 95": "Pb95", "Petrol 98": "Pb 98", "Premium diesel": "ON Premium"}


def main() -> None:
    office, rng = regions(12, 16), random.Random(0)
    orders = tuple(
        replace(order, number=f"Z-{row}", litres=rng.randint(1000, 20_000), date=order.date + dt.timedelta(row // 1500))
        for row, order in enumerate(rng.choices(office.orders, k=ROWS))
    )
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        write_tables(folder / "clean.xlsx", replace(office, orders=orders), only=ORDERS)
        write_polish(folder / "polish.csv", replace(office, orders=orders))
        for name in "clean.xlsx", "polish.csv":
            store = Store(folder / f"{name}.db")
            store.save(replace(office, orders=()))
            for when in "first", "again":
                began, stored = time.perf_counter(), store.load()
                result = read_import([folder / name], stored)
                store.commit(stored, result.merged)
                print(f"{name}, {when}: {len(result.merged.orders):,} orders in {time.perf_counter() - began:.2f} s")


def write_polish(path: Path, tables: Tables) -> None:
    with path.open("w", encoding="cp1250", newline="") as file:
        writer = csv.writer(file, delimiter=";")
        writer.writerows([["Zamówienia"], ["Nr zamówienia", "Stacja", "Paliwo", "Ilość [m3]", "Data dostawy", "Okno"]])
        for order in tables.orders:
            amount, window = f"{order.litres / 1000:.3f}".replace(".", ","), "6-14" if order.has_window else "-"
            writer.writerow(
                [order.number, order.station, _POLISH[order.product], amount, f"{order.date:%d.%m.%Y}", window]
            )


if __name__ == "__main__":
    main()
