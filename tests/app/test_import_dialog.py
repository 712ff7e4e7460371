import datetime as dt
from dataclasses import replace

import pytest
from PySide6.QtCore import QMimeData, QPoint, QPointF, Qt, QUrl
from PySide6.QtGui import QDragEnterEvent, QDropEvent
from PySide6.QtWidgets import QApplication

from app.services.storage import databases
from app.window.importing.dialog import ImportDialog
from persistence.database.store import Store
from tests.persistence.importing.test_office_files import OFFICE

LEFT = Qt.MouseButton.LeftButton


class Preview:
    def __init__(self, dispatcher, tmp_path):
        self.dispatcher, self.path = dispatcher, tmp_path / "from the shop.csv"
        self.store = Store(databases.default_database())
        self.store.save(OFFICE)
        self.window = dispatcher.start()

    def open(self, text, encoding="utf-8"):
        self.path.write_text(text, encoding=encoding)
        self.dispatcher.click(self.window.import_button, self.path)
        return self.dialog

    @property
    def dialog(self):
        dialog = self.dispatcher.dialog(ImportDialog)
        self.dispatcher.until(lambda: not dialog.worker.is_running)
        return dialog

    def choose(self, box, text):
        assert box.findText(text) >= 0
        box.setCurrentIndex(box.findText(text))
        box.activated.emit(box.currentIndex())
        return self.dialog

    def say_of_column(self, column, text):
        header = self.dialog.grid.horizontalHeader()
        self.dispatcher.qtbot.mouseClick(
            header.viewport(), LEFT, pos=QPoint(header.sectionViewportPosition(column) + 15, 5)
        )
        menu = QApplication.activePopupWidget()
        (entry,) = (each for each in menu.actions() if each.text() == text)
        self.dispatcher.qtbot.mouseClick(menu, LEFT, pos=menu.actionGeometry(entry).center())
        return self.dialog

    def finish(self):
        self.dispatcher.click(self.dialog.ok_button)
        return self.orders

    @property
    def orders(self):
        return [(o.number, o.station, o.product, o.litres, o.date.isoformat()) for o in self.store.load().orders]


@pytest.fixture
def preview(dispatcher, tmp_path):
    return Preview(dispatcher, tmp_path)


def test_corrections_are_remembered_so_that_tomorrow_takes_one_click(preview, dispatcher):
    text = "Order;Shop;Fuel;Needed;Date\n1;The lake one;ON;12;03/04/2027\n"
    dialog = preview.open(text)
    assert not dialog.ok_button.isEnabled()
    preview.say_of_column(1, "Station")
    preview.say_of_column(3, "Litres")
    preview.say_of_column(3, "In m³")
    assert [dialog.grid.model().headerData(n, Qt.Orientation.Horizontal) for n in (1, 3)] == [
        "Station ▾",
        "Litres (m³) ▾",
    ]
    assert "--dates" not in dispatcher.read(dialog.findings.faults)[0][-1]
    preview.choose(dialog.bar.dates_box, "Day first")
    preview.choose(dialog.findings.name_boxes["Stations", "The lake one"], "012 Total Müritz")
    assert (dialog.summary.text(), preview.orders) == ("Added: 1", [])
    assert preview.finish() == [("1", "012", "Diesel", 12000, "2027-04-03")]

    preview.window.close()
    preview.window = dispatcher.start()
    preview.open(text.replace("1;", "2;").replace("03/", "05/"))
    assert preview.finish()[1] == ("2", "012", "Diesel", 12000, "2027-04-05")


def test_rows_are_fixed_or_skipped_and_the_import_is_undone(preview, dispatcher):
    rows = ["1,007,Diesel,lots,2027-01-13", "2,<b>x</b>,Diesel,900,2027-01-13", "3,012,AdBlue,500,2027-01-13"]
    dialog = preview.open("\n".join(["Order,Station,Product,Litres,Date", *rows]))
    assert [row[0] for row in dispatcher.read(dialog.findings.faults)] == ["2", "3", "4"]
    dialog.findings.fault_list.selectRow(0)
    dispatcher.qtbot.keyClick(dialog.grid, Qt.Key.Key_F2)
    editor = dialog.grid.indexWidget(dialog.grid.currentIndex())
    dispatcher.qtbot.keyClicks(editor, "5000")
    dispatcher.qtbot.keyClick(editor, Qt.Key.Key_Return)
    dispatcher.until(lambda: len(dialog.findings.faults.rows) == 2)
    preview.choose(dialog.findings.name_boxes["Products", "AdBlue"], "Add it as a new product")
    dispatcher.click(dialog.skip_button)
    assert [order[2:4] for order in preview.finish()] == [("Diesel", 5000), ("AdBlue", 500)]
    dispatcher.press("Ctrl+Z")
    assert (preview.orders, preview.store.load().products) == ([], OFFICE.products)


def test_it_shows_what_is_added_changed_and_left_alone_and_cancel_stores_nothing(preview, dispatcher):
    head = "Order,Station,Product,Litres,Date\n1,007,Diesel,5000,2027-01-13\n"
    preview.open(head + "2,012,Diesel,3000,2027-01-13")
    before = preview.finish()
    dialog = preview.open(head + "2,012,Diesel,3500,2027-01-13\n3,012,Pb95,1000,2027-01-13")
    rows = dispatcher.read(dialog.findings.changes)
    assert [(row[0], row[2]) for row in rows] == [
        ("Changed", "2, Diesel"),
        ("Added", "3, Petrol 95"),
        ("Left alone", "1, Diesel"),
    ]
    assert rows[0][3] == "Litres: 3000 → 3500"
    dispatcher.click(dialog.cancel_button)
    assert preview.orders == before

    dialog = preview.open(head.replace("-13", "-14"))
    preview.choose(dialog.clash_box, "They are new orders: keep both days")
    assert [order[0] for order in preview.finish()] == ["1", "2", "1/270114"]
    assert preview.open(head.replace("-13", "-15")).ok_button.isEnabled()


def test_the_table_the_encoding_and_a_missing_date_can_be_given(preview):
    dialog = preview.open("Łódź Północ;ON;5000\nŁódź Północ;Pb95;2000\n", "cp1250")
    assert dialog.bar.table_box.currentText() == "Do not read"
    preview.choose(dialog.bar.table_box, "Orders")
    date_box = dialog.bar.fixed_boxes["date"]
    preview.choose(date_box, date_box.itemText(1))
    encodings = dialog.bar.encoding_box
    preview.choose(encodings, encodings.itemText(encodings.findData("cp1251")))
    assert not dialog.ok_button.isEnabled()
    preview.choose(encodings, encodings.itemText(encodings.findData("cp1250")))
    tomorrow = str(dt.date.today() + dt.timedelta(days=1))
    assert [order[1:] for order in preview.finish()] == [
        ("007", "Diesel", 5000, tomorrow),
        ("007", "Petrol 95", 2000, tomorrow),
    ]


def test_rows_are_pasted_and_files_are_dropped(preview, dispatcher):
    QApplication.clipboard().setText("Station\tProduct\tLitres\tDate\r\n007\tON\t5 000\t13.01.2027\r\n")
    dispatcher.press("Ctrl+Shift+V")
    assert preview.finish() == [("270113-007", "007", "Diesel", 5000, "2027-01-13")]

    preview.path.write_text("Station,Lat,Lon\nS9,52,19\n")
    files = QMimeData()
    files.setUrls([QUrl.fromLocalFile(str(preview.path))])
    how = Qt.DropAction.CopyAction, files, LEFT, Qt.KeyboardModifier.NoModifier
    for event in QDragEnterEvent(QPoint(50, 50), *how), QDropEvent(QPointF(50, 50), *how):
        QApplication.sendEvent(preview.window, event)
    dispatcher.wait()
    preview.finish()
    assert preview.store.load().stations[-1].code == "S9"


def test_one_cause_is_one_line_that_leads_to_each_cell(preview, dispatcher):
    dialog = preview.open(
        "Order,Station,Product,Litres,Date\n" + "".join(f"{n},007,ON,x{n},2027-01-13\n" for n in range(9))
    )
    ((row, text),) = dispatcher.read(dialog.findings.faults)
    assert (row, "9 rows" in text) == ("2", True)
    dialog.findings.fault_list.selectRow(0)
    dispatcher.click(dialog.findings.next_button)
    assert dialog.grid.currentIndex().data() == "x1"


def test_statuses_are_settled_and_the_litres_add_up(preview, dispatcher):
    head = "Order,Station,Product,Litres,Date,Status\n"
    dialog = preview.open(head + "1,007,ON,500,2027-01-13,B\n2,012,ON,300,2027-01-13,void\n3,012,ON,100,2027-01-13,")
    assert [row[0] for row in dispatcher.read(dialog.findings.litres)] == ["900", "100", "500", "300"]
    preview.choose(dialog.findings.name_boxes["Status", "B"], "Open: deliver it")
    assert dialog.litres.text() == "900 l in the file: 600 l to store, 300 l passed over"
    assert [order[0] for order in preview.finish()] == ["1", "3"]

    dialog = preview.open(head + "4,007,ON,900000,2027-01-13,B")
    assert dialog.findings.name_boxes["Status", "B"].currentText() == "Open: deliver it"
    dispatcher.click(dialog.replace_box)
    assert not preview.dialog.ok_button.isEnabled()
    dispatcher.click(dialog.accept_box)
    assert preview.dialog.summary.text() == "Added: 1  ·  Removed: 2"
    assert [order[0] for order in preview.finish()] == ["4"]


def test_a_damaged_file_is_named(preview, dispatcher):
    preview.path.write_bytes(b"PK\x03\x04junk")
    dispatcher.click(preview.window.import_button, preview.path)
    assert "damaged" in str(dispatcher.dialog().faults[0])


def test_the_preview_opens_no_wider_than_the_screen(preview):
    dialog = preview.open("Order;Station;Product;Litres;Date\n1;7;Diesel;1000;2027-01-13\n")
    assert dialog.width() <= dialog.screen().availableSize().width()


@pytest.mark.parametrize("damage", ['{"table": "Ord', "[1]", '{"table": "Orders"}'])
def test_a_damaged_note_of_a_layout_is_forgotten(preview, dispatcher, damage):
    text = "Order;Station;Fuel;Litres;Date\n1;012;ON;1200;2027-04-03\n"
    preview.open(text)
    preview.finish()
    session = preview.window.session
    assert session.tables.current.remembered
    session.tables.change(
        "", replace(session.tables.current, remembered=dict.fromkeys(session.tables.current.remembered, damage))
    )
    dispatcher.wait()
    preview.open(text.replace("1;", "2;"))
    assert preview.finish()[1] == ("2", "012", "Diesel", 1200, "2027-04-03")
