import datetime as dt
from dataclasses import replace

import openpyxl
import pytest
from PySide6.QtCore import QPoint, Qt

from app.window.reports.page import quick_ranges
from domain.reports import figures
from tests.app.reports.office import Office
from tests.support.builders import MONDAY, order


@pytest.fixture
def page(dispatcher, tmp_path):
    orders = order("1", "A", 900, window="06:00-08:00"), order("2", "B", 6000), order("3", "B", 50)
    office = Office(tmp_path / "office.db", orders, currency="EUR")
    office.close(office.plan("1", ("2", 1, MONDAY)), litres={"2": 0})
    dispatcher.start(office.path)
    dispatcher.go_to("Reports")
    made = dispatcher.window.reports.page
    dispatcher.until(lambda: not made.is_working)
    return made


def click_tab(dispatcher, tabs, name):
    at = [tabs.tabText(n) for n in range(tabs.count())].index(name)
    dispatcher.qtbot.mouseClick(tabs, Qt.MouseButton.LeftButton, pos=tabs.tabRect(at).center())


def test_the_weeks_figures_are_shown_sorted_and_saved(dispatcher, page, tmp_path):
    assert page.days == (MONDAY, MONDAY + dt.timedelta(days=6))
    headlines = {page.views.captions[metric].text(): figure.text() for metric, figure in page.views.figures.items()}
    expected = {"Ordered litres": "6,950", "Delivered litres": "900", "Cost, EUR": "360", "On time, of 1 stop": "100%"}
    assert expected.items() <= headlines.items()
    assert list(page.views.litres_chart.bars[1].opts["height"]) == [6900, 0, 0, 0, 0, 0, 0]

    click_tab(dispatcher, page.views.tabs, "By tanker")
    header = page.views.table.horizontalHeader()
    for _ in range(2):
        dispatcher.qtbot.mouseClick(
            header.viewport(), Qt.MouseButton.LeftButton, pos=QPoint(header.sectionPosition(1) + 30, 8)
        )
    assert [row[:2] for row in dispatcher.read(page.views.model)] == [
        ["Total", "6,950"], ["T2", "6,000"], ["T1", "900"], ["(no tanker)", "50"],
    ]  # fmt: skip
    for dimension in range(page.views.tabs.count()):
        for topic in range(page.views.topics.count()):
            page.views.tabs.setCurrentIndex(dimension)
            page.views.topics.setCurrentIndex(topic)
            assert len(dispatcher.read(page.views.model)) > 1

    dispatcher.click(page.save_button, tmp_path / "week.xlsx")
    assert list(openpyxl.load_workbook(tmp_path / "week.xlsx")["Days"].values)[1][1:4] == (6950, 6900, 900)


def test_it_follows_changes_and_can_be_cancelled(dispatcher, page):
    tables = dispatcher.window.session.tables
    tables.change("Clear", replace(tables.current, deliveries=()))
    dispatcher.until(lambda: page.views.figures[figures.DELIVERED].text() == "0")
    dispatcher.press("Ctrl+Z")
    dispatcher.until(lambda: page.views.figures[figures.DELIVERED].text() == "900")

    dispatcher.click(page.range_buttons["This year"], wait=False)
    dispatcher.click(page.cancel_button)
    assert not (page.is_working or page.views.isVisible() or page.save_button.isEnabled())
    dispatcher.click(page.retry_button)
    dispatcher.until(page.views.isVisible)
    assert page.report.days == quick_ranges(dt.date.today())["This year"]
    assert (page.views.litres_chart.caption.text(), len(page.views.litres_chart.bars[0].opts["height"])) == (
        "By month",
        12,
    )


def test_quick_ranges_at_the_turn_of_the_year():
    ranges = [f"{first} {last}" for first, last in quick_ranges(dt.date(2027, 1, 3)).values()]
    assert ranges == [
        "2026-12-28 2027-01-03", "2026-12-21 2026-12-27", "2027-01-01 2027-01-31", "2026-12-01 2026-12-31",
        "2027-01-01 2027-12-31",
    ]  # fmt: skip
