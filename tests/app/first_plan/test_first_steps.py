"""From an empty database to a plan, by each way in."""

import datetime as dt

import openpyxl
import pytest
from PySide6.QtWidgets import QComboBox

from app.window.importing.dialog import ImportDialog
from app.window.placing.dialog import PositionsDialog
from app.window.tables.editors.row_form import RowForm
from domain.model import Product, Tables
from persistence.workbook.writer import write_tables


def fill_in(dispatcher, **texts):
    form = dispatcher.dialog(RowForm)
    for field, text in texts.items():
        widget = form.editors[field].widget
        if isinstance(widget, QComboBox):
            widget.setEditText(text)
        elif field == "compartments":
            for key in text:
                dispatcher.qtbot.keyClick(widget.boxes[widget.drawing.current], key)
        else:
            widget.setText(text)
    return form


def test_everything_can_be_typed_in_with_addresses_alone(dispatcher, drop):
    window = dispatcher.window
    steps, page = window.first_steps, window.plan_page
    dispatcher.click(window.welcome.type_button)
    dispatcher.click(fill_in(dispatcher, code="Yard", address="Hafenstr. 3, Kassel").ok_button)
    dispatcher.click(steps.next_button)
    dispatcher.click(fill_in(dispatcher, code="Meyer", address="Bahnhofstr. 2, Melsungen").ok_button)
    dispatcher.click(steps.next_button)
    form = fill_in(dispatcher, code="T1", compartments="7000+5000")
    assert form.editors["compartments"].widget.total.text() == "Total 12,000 l"
    dispatcher.click(form.ok_button)

    dispatcher.click(steps.next_button)
    form, day = (
        fill_in(dispatcher, number="1", station="Meyer", product="Super E10", litres="6000"),
        dt.date(2099, 3, 2),
    )
    form.editors["date"].show_value(day)
    dispatcher.click(form.ok_button)
    assert not window.session.tables.current.products  # a slip of the keys makes no product
    dispatcher.click(form.product_button)
    assert window.session.tables.current.products == (Product("Super E10", 0.75),)
    window.table_pages["Orders"].page.body.add.trigger()
    assert dispatcher.dialog(RowForm).editors["date"].cell() == day
    dispatcher.dialog(RowForm).reject()

    dispatcher.click(steps.next_button)
    assert not steps.isVisible() and page.controls.days == (day, day)
    dispatcher.click(page.controls.plan_button)
    positions = dispatcher.dialog(PositionsDialog)
    dispatcher.until(lambda: positions.chosen)
    dispatcher.click(positions.ok_button)
    dispatcher.until(lambda: page.board.plan and page.notices.map_button.isVisible())
    assert page.board.plan.totals.litres == 6000 and "only rough" in page.notices.rough.text()
    assert not page.summary.totals.figures["fuel_litres"].isVisible()


@pytest.mark.parametrize(
    ("depot", "addresses", "asked"),
    [
        ("Dock Road 1, Liverpool", ["12 High Street, Wigan", "4 Lord Street, Southport"], []),
        ("Polna 1, Płock", ["Płocka 4, Sierpc", "Drobińska 3, 09-230 Bielsk"], ["S2"]),  # not Bielsk Podlaski
    ],
)
def test_plan_finds_the_positions_and_asks_only_what_it_must(dispatcher, drop, lists, depot, addresses, asked):
    stations = "\n".join(f'S{n},"{address}"' for n, address in enumerate([*addresses, addresses[0]], 1))
    depots = f'Depot,Address\nMain,"{depot}"'
    window = drop(lists("orders", "tankers", depots=depots, stations=f"Station,Address\n{stations}"))
    dispatcher.accept_import()
    assert not window.first_steps.isVisible()
    dispatcher.click(window.plan_page.controls.plan_button)
    dialog = dispatcher.dialog(PositionsDialog)
    dispatcher.until(lambda: dialog.found)
    assert [code for code in dialog.found if code not in dialog.chosen] == asked
    assert all(51 < each.latitude < 54 for each in dialog.chosen.values())
    assert dialog.use_button.isDefault() == bool(asked)
    dispatcher.click(dialog.ok_button)
    dispatcher.until(lambda: "no position" in dispatcher.news() if asked else window.plan_page.board.plan)


def test_an_import_of_one_list_is_followed_by_what_is_still_lacking(dispatcher, drop, lists):
    steps = drop(lists("stations")).first_steps
    dispatcher.accept_import()
    assert steps.isVisible()
    assert [link.text() for link in steps.links.values()] == ["1. Depots", "✓ Stations", "3. Tankers", "4. Orders"]


def test_the_preview_leaves_out_the_templates_empty_sheets(dispatcher, drop, tmp_path):
    write_tables(tmp_path / "blank.xlsx", Tables())
    book = openpyxl.load_workbook(tmp_path / "blank.xlsx")
    book["Stations"].append(["S1", None, "Polna 1, Kutno"])
    book.save(tmp_path / "filled.xlsx")
    drop([tmp_path / "filled.xlsx"])
    tabs = dispatcher.dialog(ImportDialog).tabs
    assert [tabs.tabText(at) for at in range(tabs.count()) if tabs.isTabVisible(at)] == ["Stations", "Settings"]
    assert tabs.tabText(tabs.currentIndex()) == "Stations"


def test_each_of_several_files_has_its_tab_in_the_preview(dispatcher, drop, lists):
    drop(lists("depots", "stations", "tankers"))
    tabs = dispatcher.dialog(ImportDialog).tabs
    assert [tabs.rect().contains(tabs.tabRect(at).center()) for at in range(tabs.count())] == [True] * 3
