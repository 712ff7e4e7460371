import threading
import warnings
from dataclasses import replace

import pytest
from PySide6.QtCore import QLocale, Qt
from PySide6.QtWidgets import QApplication

from app.window.tables.cell_faults import CellFaultsDialog
from app.window.tables.grid import clipboard

SHIFT, CONTROL = Qt.KeyboardModifier.ShiftModifier, Qt.KeyboardModifier.ControlModifier


def test_typing_replaces_a_cell_and_enter_and_tab_move_on(clerk):
    clerk.go_to("Orders")
    clerk.point(0, "Litres")
    clerk.type("8,500")
    assert clerk.cursor == (1, "Litres")
    clerk.type("900", Qt.Key.Key_Tab)
    assert clerk.cursor == (1, "Date")
    clerk.type("03/04/2027")
    assert [order.litres for order in clerk.stored().orders] == [8500, 900, 12000]
    assert clerk.column("Date")[1] == "Sat 3 Apr 2027"
    clerk.press("Ctrl+Z")
    clerk.press("Ctrl+Z")
    assert (clerk.column("Litres"), clerk.cursor) == (["8,500", "800", "12,000"], (2, "Date"))


@pytest.mark.parametrize(
    ("header", "typed", "shown"),
    [("Station", "S10", "S10"), ("Station", "kutno", "S10"), ("Priority", "u", "urgent"), ("To", "6:30", "06:30")],
)
def test_a_cell_takes_what_is_typed_with_one_enter(clerk, header, typed, shown):
    clerk.go_to("Orders")
    clerk.point(0, header)
    clerk.type(typed)
    assert (clerk.column(header)[0], clerk.cursor) == (shown, (1, header))


def test_a_suggestion_is_picked_with_the_arrow_keys(clerk):
    clerk.go_to("Orders")
    clerk.point(0, "Station")
    clerk.type("kut", Qt.Key.Key_Down)
    clerk.type("")
    assert clerk.column("Name")[0] == "Kutno"


def test_an_editor_that_is_left_alone_changes_nothing(clerk):
    page = clerk.go_to("Tankers")
    for header in clerk.headers:
        clerk.point(0, header)
        clerk.type("", Qt.Key.Key_F2)
        assert page.view.state() == page.view.State.EditingState
        clerk.type("")
    assert not clerk.session.undo.canUndo()


def test_a_refused_edit_says_why_and_keeps_the_text(clerk):
    page = clerk.go_to("Orders")
    clerk.point(0, "Litres")
    clerk.type("lots")
    clerk.point(2, "Order")
    clerk.dispatcher.until(lambda: clerk.cursor == (0, "Litres"))
    assert page.warning.isVisible() and "Litres “lots” is not a number" in page.warning.text()
    assert QApplication.focusWidget().text() == "lots"
    clerk.type("", Qt.Key.Key_Escape)
    assert not page.warning.isVisible() and not clerk.session.undo.canUndo()


def test_one_value_fills_a_range_and_del_clears_it(clerk):
    clerk.go_to("Orders")
    clerk.point(0, "From")
    clerk.point(2, "To", SHIFT)
    clerk.paste("06:00\r\n")
    assert clerk.column("From") == clerk.column("To") == ["06:00"] * 3
    clerk.type("18:00", modifier=CONTROL)
    assert clerk.column("To") == ["18:00"] * 3
    clerk.press("Del")
    assert (clerk.column("From"), clerk.session.undo.count()) == ([""] * 3, 3)


def test_a_paste_is_all_or_nothing_and_adds_rows_past_the_end(clerk):
    clerk.go_to("Products")
    clerk.point(1, "Product")
    clerk.paste("Petrol\t0.76\nLPG\theavy\n\t0.5\n")
    dialog = clerk.dispatcher.dialog(CellFaultsDialog)
    assert [row[:2] for row in clerk.dispatcher.read(dialog.model)] == [["3", "Density"], ["4", "Product"]]
    assert not clerk.session.undo.canUndo()
    dialog.close()
    clerk.paste("Petrol\t0.76\nLPG\t0.54\nOil\tn/a\n")
    assert [product.density for product in clerk.stored().products] == [0.84, 0.76, 0.54, 0.84]
    clerk.press("Ctrl+Z")
    assert clerk.column("Density") == ["0.84", "0.75"]


def test_cells_past_the_last_column_are_not_dropped_in_silence(clerk):
    page = clerk.go_to("Products")
    clerk.point(0, "ADR line")
    clerk.paste("UN 1202\tmore")
    assert page.warning.isVisible() and not clerk.session.undo.canUndo()


@pytest.mark.parametrize("locale", ["en_GB", "pl_PL", "de_DE"])
def test_every_table_pastes_back_unchanged(clerk, locale):
    QLocale.setDefault(QLocale(locale))
    for name in "Orders", "Stations", "Tankers", "Depots", "Products", "Distances":
        clerk.go_to(name)
        clerk.point(0, clerk.headers[0])
        for keys in "Ctrl+A", "Ctrl+C", "Ctrl+V":
            clerk.press(keys)
        assert not [dialog for dialog in clerk.page.findChildren(CellFaultsDialog) if dialog.isVisible()]
    assert not clerk.session.undo.canUndo()


def test_copied_text_is_no_formula_and_comes_back_as_it_was(newcomer):
    rows = [["=1+1", "'=x", "'plain", "-", "@a"], ['"Orlen" 5', "a\tb", "two\nlines", "", "007"]]
    clipboard.copy(rows)
    data = QApplication.clipboard().mimeData()
    assert data.text().startswith("'=1+1\t''=x\t'plain\t'-\t'@a\n") and data.html().count("mso-number-format") == 10
    assert clipboard.pasted() == rows
    QApplication.clipboard().setText('"Orlen\t1\r\n"Big" Oil\t2\r\n')
    assert clipboard.pasted() == [['"Orlen', "1"], ['"Big" Oil', "2"]]


def test_rows_with_headers_go_to_the_import(clerk):
    page, wanted = clerk.go_to("Orders"), []
    with warnings.catch_warnings(action="ignore"):  # the import has tests of its own
        clerk.page.import_wanted.disconnect()
    clerk.page.import_wanted.connect(wanted.append)
    clerk.point(0, "Order")
    clerk.paste("Order\tStation\tLitres\nC\t007\t100\n")
    clerk.click(page.paste_rows)
    assert wanted == ["Orders", "Orders"] and not clerk.session.undo.canUndo()


def test_nothing_is_edited_while_a_job_runs(clerk):
    page, done = clerk.go_to("Orders"), threading.Event()
    clerk.point(0, "Litres")
    QApplication.clipboard().setText("5")
    clerk.session.tasks.run("Working", lambda task: done.wait(30))
    for keys in "5", "Ctrl+V", "Del":
        clerk.qtbot.keySequence(page.view, keys)
    is_open = page.view.state() == page.view.State.EditingState or page.add.isEnabled()
    done.set()
    clerk.dispatcher.wait()
    assert not is_open and not clerk.session.undo.canUndo()


def test_a_rare_column_appears_once_it_is_used(clerk):
    page = clerk.go_to("Orders")
    assert "Split" not in clerk.headers
    first, *others = clerk.tables.orders
    clerk.session.tables.change("Split", replace(clerk.tables, orders=(replace(first, split=True), *others)))
    assert "Split" in clerk.headers and "One of" not in clerk.headers
    page.all_columns.click()
    assert "One of" in clerk.headers
