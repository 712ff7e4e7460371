from dataclasses import replace

import pytest
from PySide6.QtCore import Qt

from domain.model import Objective, Product, Progress, Release
from domain.model.progress import line_of
from persistence.database.store import StoredPlan
from tests.support.offices import office_tables, plan_of_day


def test_a_station_is_added_once_it_has_a_position_and_a_code_of_its_own(clerk):
    page = clerk.go_to("Stations")
    page.search.setText("kutno")
    clerk.click(page.add)
    form = clerk.form()
    for field, text, fault in (
        ("code", "D1", "already a code under Depots"),
        ("code", "S3", "neither a position nor distances"),
        ("latitude", "52.1", "Give both"),
    ):
        form.editors[field].widget.setText(text)
        clerk.dispatcher.click(form.ok_button)
        assert fault in form.fault.text()
    form.editors["longitude"].widget.setText("19")
    form.editors["hours"].widget.setCurrentIndex(0)
    clerk.dispatcher.click(form.ok_button)
    assert clerk.stored().stations[-1].code == "S3"
    assert (clerk.cursor, clerk.column("Open")[3]) == ((3, "Station"), "06:00-22:00")


def test_a_duplicate_takes_the_next_free_code(clerk):
    page = clerk.go_to("Tankers")
    clerk.point(0, "Driver")
    clerk.click(page.duplicate)
    clerk.dispatcher.click(clerk.form().ok_button)
    assert clerk.tables.tankers[-1] == replace(clerk.tables.tankers[0], code="T3")


def test_compartments_are_arranged_from_their_cell(clerk):
    page = clerk.go_to("Tankers")
    clerk.qtbot.mouseDClick(page.view.viewport(), Qt.MouseButton.LeftButton, pos=clerk.ref(0, "Compartments"))
    form = clerk.form()
    editor = form.editors["compartments"].widget
    first, _, last = editor.drawing.boxes()
    assert round(first.width() / last.width(), 6) == 9000 / 4000
    editor.remove_button.click()
    editor.add_button.click()
    clerk.qtbot.keyClicks(editor.boxes[2], "2,500")
    editor.forward_button.click()
    assert editor.total.text() == "Total 11,500 l"
    clerk.dispatcher.click(form.ok_button)
    assert clerk.stored().tankers[0].compartments == (5000, 2500, 4000)


def test_a_renamed_station_is_stored_with_its_orders_and_distances(clerk):
    clerk.go_to("Stations")
    clerk.point(0, "Station")
    clerk.type("L1")
    stored = clerk.stored()
    assert [order.station for order in stored.orders] == ["L1", "L1", "S10"]
    assert {(d.origin, d.target) for d in stored.distances} == {("D1", "L1"), ("D1", "S2"), ("L1", "S10")}


def test_deleting_explains_what_depends_on_a_row(clerk):
    page = clerk.go_to("Depots")
    clerk.point(0, "Name")
    clerk.click(page.delete)
    assert "used by 2 tankers (T1, T2)" in str(clerk.dispatcher.dialog().faults[0].message)
    clerk.dispatcher.dialog().close()
    page = clerk.go_to("Stations")
    clerk.point(0, "Name")
    page.view.selectRow(0)
    asked = clerk.dispatcher.answer("Delete")
    clerk.press("Del")
    assert "2 order lines (A (Diesel), A (Petrol))" in asked[0] and "2 distances" in asked[0]
    stored = clerk.stored()
    assert (len(stored.stations), len(stored.orders), len(stored.distances)) == (2, 1, 1)
    clerk.press("Ctrl+Z")
    assert (len(clerk.stored().orders), page.model.rows[clerk.cursor[0]].code) == (3, "S10")


def test_changing_a_released_order_asks_first(clerk):
    clerk.session.saver.store.commit(clerk.tables, clerk.tables, [StoredPlan(4, plan_of_day(office_tables()), ())])
    order = clerk.tables.orders[0]
    progress = Progress({order.date: Release(4, {line_of(order): 9000})})
    clerk.session.tables.change("Release", replace(clerk.tables, progress=progress))
    clerk.go_to("Orders")
    clerk.point(0, "Order")
    asked = clerk.dispatcher.answer("Cancel")
    clerk.type("Z")
    assert "plan 4" in asked[0] and clerk.column("Order")[0] == "A"
    clerk.dispatcher.activate()
    clerk.dispatcher.answer("Change")
    clerk.type("")
    assert (clerk.column("Order")[0], clerk.column("State")[0]) == ("Z", "planned · plan 4")


def test_settings_are_saved_as_they_are_entered(clerk):
    page = clerk.go_to("Settings")
    speed = page.editors["average_speed"].widget
    speed.setFocus()
    speed.selectAll()
    clerk.type("fast")
    clerk.qtbot.keyClick(page.editors["objective"].widget, Qt.Key.Key_Down)
    assert page.faults["average_speed"].isVisible() and speed.text() == "fast"
    speed.selectAll()
    clerk.type("55.5")
    settings = clerk.stored().settings
    assert (settings.objective, settings.average_speed) == (Objective.DISTANCE, 55.5)
    clerk.dispatcher.menu("Edit", "Undo")
    assert speed.text() == "60"


@pytest.mark.parametrize(
    ("field", "typed", "suggested", "shown"),
    [
        ("station", "lodz", ["007 Łódź"], "007 Łódź"),
        ("station", "LO", ["007 Łódź"], "007 Łódź"),
        ("station", "s", ["S10 Kutno", "S2 =1+1"], "s"),
        ("station", "S1", ["S10 Kutno"], "S1"),
        ("product", "Die", ["Diesel", "Premium diesel"], "Diesel"),
        ("product", "P", ["Petrol", "Premium diesel"], "P"),
        ("product", "ON", [], "Diesel"),
    ],
)
def test_a_name_is_completed_whatever_its_case_and_accents(newcomer, office, qtbot, field, typed, suggested, shown):
    clerk = newcomer.start(replace(office, products=(*office.products, Product("Premium diesel"))))
    clerk.click(clerk.go_to("Orders").add)
    form = clerk.form()
    box = form.editors[field].widget
    form.activateWindow()
    box.setFocus()
    clerk.dispatcher.until(box.hasFocus)
    qtbot.keyClicks(box, typed)
    model = box.completer().completionModel()
    assert [model.index(row, 0).data() for row in range(model.rowCount())] == suggested
    clerk.type("", Qt.Key.Key_Tab)
    assert box.currentText() == shown and not box.hasFocus()
