from dataclasses import replace

import numpy as np
from PySide6.QtCore import QDate, Qt

from domain.model import Delivered, Distances, Station
from domain.model.distances import PAIR
from tests.support.workbooks import cells


def test_search_is_blind_to_case_and_accents(clerk):
    page = clerk.go_to("Orders")
    clerk.press("Ctrl+F")
    clerk.type("LODZ")
    assert (clerk.column("Litres"), page.count.text()) == (["9,000", "800"], "2 of 3 rows · 9,800 litres")
    page.search.setText("diesel 12,000")
    assert clerk.column("Order") == ["B"]


def test_sorting_is_by_value_with_blanks_last(clerk):
    for name, header, ascending, descending in (
        ("Orders", "Litres", ["800", "9,000", "12,000"], ["12,000", "9,000", "800"]),
        ("Stations", "Station", ["007", "S2", "S10"], ["S10", "S2", "007"]),
        ("Stations", "Latitude", ["51.8", "52.23", ""], ["52.23", "51.8", ""]),
        ("Distances", "km", ["9.0", "20.0", "101.5"], ["101.5", "20.0", "9.0"]),
        ("Distances", "To", ["007", "S2", "S10"], ["S10", "S2", "007"]),
    ):
        clerk.go_to(name)
        for expected in ascending, descending:
            clerk.sort(header)
            assert clerk.column(header) == expected


def test_every_column_can_be_sorted_and_searched(clerk):
    for name in "Orders", "Stations", "Tankers", "Depots", "Products", "Distances":
        page = clerk.go_to(name)
        page.all_columns.setChecked(True)
        for at in range(len(clerk.headers)):
            page.view.sortByColumn(at, Qt.SortOrder.AscendingOrder)
        page.search.setText("nowhere")
        assert not len(page.model.rows)


def test_the_view_survives_an_edit_and_its_undo(newcomer, office):
    orders = tuple(replace(office.orders[n % 3], number=f"N{n}", litres=1000 + n) for n in range(600))
    clerk = newcomer.start(replace(office, orders=orders))
    page = clerk.go_to("Orders")
    page.search.setText("petrol")
    clerk.sort("Litres")
    clerk.point(150, "Litres")
    scrolled = page.view.verticalScrollBar().value()
    clerk.type("5", Qt.Key.Key_Tab)
    assert (clerk.column("Litres")[150], clerk.cursor) == ("5", (150, "Date"))
    clerk.press("Ctrl+Z")
    assert (len(page.model.rows), clerk.cursor) == (200, (150, "Date"))
    assert page.view.verticalScrollBar().value() == scrolled > 0
    clerk.press("Ctrl+Y")
    assert (clerk.column("Litres")[0], page.view.selected_rows().tolist()) == ("5", [0])


def test_orders_are_filtered_by_day_and_state_and_exported_as_shown(clerk, tmp_path):
    day = clerk.tables.orders[1].date
    clerk.session.tables.change("Record", replace(clerk.tables, deliveries=(Delivered("A", "Petrol", 800, day, day),)))
    page = clerk.go_to("Orders")
    page.days_box.setCurrentText("Between")
    page.last_day.setDate(QDate(2027, 3, 1))
    assert clerk.column("State") == ["open", "delivered"]
    page.state_box.setCurrentText("Open")
    clerk.click(page.export, tmp_path / "out.xlsx")
    ((name, rows),) = cells(tmp_path / "out.xlsx").items()
    assert (name, [row[:4] for row in rows[1:]]) == ("Orders", [["A", "007", "Diesel", 9000]])


def test_a_million_distances_make_no_object_for_each_row(clerk, monkeypatch):
    stations = tuple(Station(f"P{n}", latitude=52, longitude=19) for n in range(1000))
    pairs = np.zeros(1_000_000, PAIR)
    pairs["origin"], pairs["target"] = np.divmod(np.arange(len(pairs)), 1000)
    pairs["km"] = np.arange(len(pairs))[::-1] / 1000
    distances = Distances(tuple(station.code for station in stations), pairs)
    clerk.session.tables.change(
        "Fill", replace(clerk.tables, stations=(*clerk.tables.stations, *stations), distances=distances)
    )
    made, row_at = [], Distances.__getitem__
    monkeypatch.setattr(Distances, "__getitem__", lambda self, row: made.append(row) or row_at(self, row))
    page = clerk.go_to("Distances")
    clerk.sort("km")
    clerk.point(0, "km")
    clerk.type("7.5")
    clerk.press("Ctrl+A")
    page.search.setText("p999 p998")
    clerk.dispatcher.until(lambda: len(page.model.rows) == 2)
    assert clerk.tables.distances[999_999].km == 7.5 and len(made) < 20_000
