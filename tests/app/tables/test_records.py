"""The screens for deliveries and absences, and what the Orders screen says of them."""

import datetime as dt
from dataclasses import replace

import numpy as np
import pytest
from PySide6.QtCore import QDate, Qt

from app.services.storage import databases
from app.services.tables import dependants, row_edits
from app.window.importing.dialog import ImportDialog
from domain.errors import UserError
from domain.lifecycle import carrying
from domain.model import Absence, Delivered
from persistence.tables.columns import ABSENCES, DELIVERIES, ORDERS, STATIONS, TANKERS
from tests.app.tables.conftest import DAY
from tests.support import offices


@pytest.fixture
def recorded(office):
    tankers = replace(office.tankers[0], driver="Driver 1"), *office.tankers[1:]
    rows = tuple(Delivered("A", "Diesel", 4000, DAY, DAY, tanker="T1") for _ in range(2))
    return replace(
        office, tankers=tankers, deliveries=rows, absences=(Absence(DAY, "T1"), Absence(DAY, driver="Driver 1"))
    )


@pytest.fixture
def worked(newcomer):
    """On the first day A0 failed, and was half carried and half dropped. B0 was delivered."""
    store = offices.office(databases.default_database(), days=2, worked=1)
    before = store.load()
    first, tables = before.orders[0], offices.delivered(before, offices.plan_of_day(before), before.orders[:1], 0)
    tables = carrying.carry(tables, {first: 500}, first.date + dt.timedelta(days=1), False)
    store.commit(before, carrying.drop(tables, {first: 500}))
    newcomer.session = newcomer.dispatcher.start().session
    return newcomer


def test_orders_show_what_became_of_them_and_count_carried_litres_once(worked):
    page = worked.go_to("Orders")
    assert worked.column("State")[:3] == ["failed · plan 1", "delivered · plan 1", "open"]
    assert [worked.column(name)[1:3] for name in ("Tanker", "Arrives", "Delivered")] == [
        ["T1", ""],
        ["00:09", ""],
        ["1,000", ""],
    ]
    assert page.count.text().endswith("ordered 4,000 (and 500 carried on) · planned 1,500 · delivered 1,000")
    page.tanker_box.setCurrentText("T1")
    worked.sort("Arrives")
    worked.sort("Arrives")
    assert worked.column("Order") == ["B0", "A0"]


@pytest.mark.parametrize("is_by_key", [True, False])
def test_an_order_is_shown_on_the_board(worked, is_by_key):
    page, window = worked.go_to("Orders"), worked.dispatcher.window
    worked.point(1, "Arrives")
    if is_by_key:
        worked.type("")
    else:
        worked.qtbot.mouseDClick(page.view.viewport(), Qt.MouseButton.LeftButton, pos=worked.ref(1, "Arrives"))
    worked.dispatcher.until(window.plan_page.isVisible)
    assert (window.session.plans.shown.number, window.plan_page.board.ref.order) == (1, ("B0", "Diesel"))


def test_dropped_litres_are_taken_back(worked):
    page = worked.go_to("Orders")
    worked.point(0, "Dropped")
    assert page.take_back in page.menu_groups()[0]
    page.take_back.trigger()
    assert worked.stored().progress.account(worked.tables.orders[0]).failed == 500


def test_deliveries_are_added_changed_filtered_and_deleted_one_by_one(newcomer, recorded):
    clerk = newcomer.start(recorded)
    page = clerk.go_to("Deliveries")
    clerk.point(1, "Litres")
    clerk.type("3000")
    clerk.click(page.add)
    form = clerk.form()
    form.editors["number"].widget.setEditText("B")
    form.editors["product"].widget.setEditText("Die")
    form.editors["litres"].widget.setText("0")
    clerk.dispatcher.click(form.ok_button)
    assert [(row.litres, row.date.day) for row in clerk.stored().deliveries] == [(4000, 1), (3000, 1), (0, 2)]
    page.days_box.setCurrentText("Between")
    page.last_day.setDate(QDate(2027, 3, 1))
    assert page.count.text() == "2 of 3 rows · 7,000 litres delivered"
    clerk.point(0, "Litres")
    clerk.dispatcher.answer("Delete")
    clerk.click(page.delete)
    assert [row.litres for row in clerk.stored().deliveries] == [3000, 0]


@pytest.mark.parametrize(
    ("table", "cells", "words"),
    [
        (DELIVERIES, {"number": "Z"}, "is unknown"),
        (DELIVERIES, {"litres": 18001}, "more than tanker T1 holds"),
        (ABSENCES, {"depot": "D1"}, "more than one"),
        (ABSENCES, {"tanker": None, "driver": "Nobody"}, "is unknown"),
    ],
)
def test_an_edit_is_checked_like_an_import(recorded, table, cells, words):
    with pytest.raises(UserError, match=words):
        row_edits.put_rows(recorded, table, [(getattr(recorded, table.field)[0], cells)])


def test_renames_follow_through(recorded):
    tables, _ = row_edits.put_rows(recorded, TANKERS, [(recorded.tankers[0], {"code": "T9", "driver": "Driver 9"})])
    tables, _ = row_edits.put_rows(tables, ORDERS, [(tables.orders[0], {"number": "Z"})])
    assert {(row.number, row.tanker) for row in tables.deliveries} == {("Z", "T9")}
    assert tables.absences == (Absence(DAY, "T9"), Absence(DAY, driver="Driver 9"))


@pytest.mark.parametrize("table", [ORDERS, STATIONS])
def test_deleting_an_order_says_that_its_deliveries_go(recorded, table):
    removal = dependants.remove_rows(recorded, table, np.array([0]))
    assert not removal.tables.deliveries
    assert "2 recorded deliveries (8,000 l) will be deleted too" in removal.consequences[-1]


def test_a_deleted_tanker_leaves_its_deliveries_and_takes_its_absences(recorded):
    tables = dependants.remove_rows(recorded, TANKERS, np.array([0])).tables
    assert ([(row.tanker, row.notes) for row in tables.deliveries], tables.absences) == ([("", "Tanker T1")] * 2, ())


def test_the_preview_asks_what_a_doubtful_list_holds(clerk, tmp_path):
    (path := tmp_path / "deliveries.csv").write_text("Order,Station,Product,Litres,Date\nA,007,Diesel,8500,2027-03-01")
    clerk.dispatcher.click(clerk.dispatcher.window.import_button, path)
    dialog = clerk.dispatcher.dialog(ImportDialog)
    assert (dialog.ok_button.isEnabled(), dialog.bar.table_box.currentIndex()) == (False, -1)
    dialog.bar.table_box.setCurrentText("Deliveries")
    dialog.bar.table_box.activated.emit(dialog.bar.table_box.currentIndex())
    clerk.dispatcher.until(dialog.ok_button.isEnabled)
    assert dialog.litres.text().startswith("8,500 l delivered in the file")
    clerk.dispatcher.click(dialog.ok_button)
    assert (clerk.stored().deliveries[0].litres, clerk.tables.orders[0].litres) == (8500, 9000)
