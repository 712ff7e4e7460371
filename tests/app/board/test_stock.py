"""The Stock screen, and planning from stock on the board."""

import datetime as dt
from dataclasses import replace

import pytest

from app.services.storage import databases
from app.window.board.find_dialog import FindDialog
from app.window.board.state import plan_stock
from app.window.board.state.plan_stock import StockCheck
from app.window.tables.editors.row_form import RowForm
from domain.editing import events
from domain.editing.plan_refs import OFF_THE_PLAN, PlanRef
from domain.lifecycle.recording import stop_lines
from domain.model import Objective, Reading, Tank
from domain.rules.data_cautions import Caution, with_dismissed
from persistence.database.store import Store
from tests.support.builders import MONDAY, TUESDAY, case, order, tanker

LEVELS = {"A": 11000, "B": 1300, "C": 5000}


def office(levels=LEVELS, orders=()):
    """Each tank sells 1,000 l a day, and was read as Monday began. F's never was."""
    truck = tanker(20000, metered=True, shift_start=360, shift_end=1200)
    tables = case({"A": 50, "B": 52, "C": -90, "F": 20}, [truck], orders, objective=Objective.COST).tables
    tanks = tuple(Tank(station, "Diesel", 12000, "North", 1000, 1000, 1000) for station in (*levels, "F"))
    readings = tuple(Reading(station, "Diesel", MONDAY, level, "North") for station, level in levels.items())
    return with_dismissed(replace(tables, tanks=tanks, readings=readings), list(Caution))


@pytest.fixture
def start(dispatcher, make_board, monkeypatch):
    monkeypatch.setattr("app.window.board.state.clock.now", lambda: dt.datetime.combine(MONDAY, dt.time(0, 5)))

    def start(tables=None):
        Store(databases.default_database()).save(tables or office())
        return dispatcher.start().plan_page

    return start


def stock_screen(dispatcher):
    dispatcher.go_to("Stock")
    page = dispatcher.window.stock.page
    dispatcher.until(lambda: page.list.rows)
    return page


def planned(dispatcher, page):
    dispatcher.click(page.controls.plan_button)
    dispatcher.until(lambda: page.board.stock.check)
    return page.board.plan


def stop_at(plan, station):
    return next(replace(line.ref, order=None) for line in stop_lines(plan) if line.order.station == station)


def test_tanks_are_listed_by_time_to_reserve_and_can_be_filtered(dispatcher, start):
    start()
    tanks = stock_screen(dispatcher).list
    rows = dispatcher.read(tanks.model)
    assert [row[:2] for row in rows] == [["Must go", "B"], ["Could go", "C"], ["Fine", "A"], ["No forecast", "F"]]
    assert rows[0][4:7] == ["1,300", "1,000", "12,000"] and rows[3][-1] == "Lacks data"
    assert tanks.buttons["must go"].text() == "Must go (1)"
    dispatcher.click(tanks.buttons["flagged"])
    assert tanks.selected.tank.station == "F" and len(tanks.model.rows) == 1
    assert "no reading" in dispatcher.window.stock.page.flags.text()
    dispatcher.click(tanks.buttons["all"])
    assert tanks.selected.tank.station == "B"
    tanks.search.setText("c north")
    assert [row.station for row in tanks.model.rows] == ["C"]


def test_the_screen_follows_another_day_a_reading_and_a_changed_forecast(dispatcher, start):
    start()
    page = stock_screen(dispatcher)
    page.list.table.selectRow(1)
    page.show_day(TUESDAY)
    dispatcher.until(lambda: page.list.selected.level == pytest.approx(4000, abs=1))
    page.show_day(None)
    dispatcher.click(page.reading_button)
    form = dispatcher.dialog(RowForm)
    dispatcher.qtbot.keyClicks(form.editors["litres"].widget, "3000")
    dispatcher.click(form.ok_button)
    dispatcher.until(lambda: page.list.selected.level == 3000)
    before = page.list.selected.reaches_reserve
    dispatcher.click(page.change_button)
    form = dispatcher.dialog(RowForm)
    dispatcher.qtbot.keyClicks(form.editors["per_cent"].widget, "50")
    dispatcher.click(form.ok_button)
    dispatcher.until(lambda: page.list.selected.reaches_reserve > before + dt.timedelta(days=1))
    assert page.list.selected.station == "C" and "50% of usual sales" in page.about.text()
    page.safety_box.setValue(80)
    dispatcher.wait()
    assert Store(databases.default_database()).load().settings.stock_safety == 80


def test_an_office_with_no_tanks_sees_and_computes_nothing(board, monkeypatch):
    monkeypatch.setattr(plan_stock, "stock_of", None)
    board.model.move(PlanRef(board.shift_id(2), 1), OFF_THE_PLAN)
    board.dispatcher.wait()
    assert board.window.navigation.isRowHidden(1) and board.page.controls.stock_box.isHidden()
    assert board.model.stock.check is None


def test_a_day_with_no_orders_is_planned_released_and_withdrawn(dispatcher, start):
    page = start()
    assert page.controls.days == (MONDAY, MONDAY) and page.controls.from_stock
    assert "Import" not in page.views.hint.text()
    plan = planned(dispatcher, page)
    assert "B" in {each.station for each in plan.litres_by_order} and not page.prover.is_running
    assert "F (Diesel, North)" in page.notices.doubts.text() and page.notices.isVisible()
    dispatcher.menu("Plan", "Find")
    find = dispatcher.dialog(FindDialog)
    find.search.setText("must go")
    (row,) = dispatcher.read(find.model)
    assert row[-1].startswith("Must go: reaches its reserve Mon") and "Tank North: room for about" in row[-1]
    find.reject()
    stock = stock_screen(dispatcher)
    assert stock.plot._draft.deliveries[0].litres == sum(n for o, n in plan.litres_by_order.items() if o.station == "B")
    dispatcher.go_to("Plan")
    dispatcher.click(page.controls.release_button)
    assert "added to Orders" in dispatcher.news()
    assert set(page.tables.current.orders) == set(plan.litres_by_order) and not page.board.stale
    dispatcher.menu("Plan", "Withdraw")
    assert page.tables.current.orders == ()


def test_a_move_that_starves_a_tank_is_warned_of_marked_and_raised_at_release(dispatcher, start):
    page = start()
    ref = stop_at(planned(dispatcher, page), "B")
    preview = page.board.preview(ref, OFF_THE_PLAN)
    assert preview.breaks_no_rule and preview.problems[0].startswith("B (Diesel, North) reaches its reserve Mon")
    page.board.move(ref, OFF_THE_PLAN)
    assert [note.text for note in page.views.attention.broken.notes] == list(preview.problems)
    check = page.board.stock.check
    assert check.violations == StockCheck.of(page.board.plan, check.tables).violations
    asked = dispatcher.answer("Cancel")
    dispatcher.click(page.controls.release_button)
    dispatcher.until(lambda: asked)
    assert preview.problems[0] in asked[0] and not page.tables.current.progress.releases


def test_leaving_out_a_tank_that_would_not_last_until_the_next_tanker_is_warned_of(dispatcher, start):
    page = start(office({"B": 2200}))
    (problem,) = page.board.preview(stop_at(planned(dispatcher, page), "B"), OFF_THE_PLAN).problems
    assert problem.startswith("B (Diesel, North) must go, and gets nothing: it reaches its reserve Tue")


def test_an_ordinary_order_that_would_overfill_is_marked_at_its_stop(dispatcher, start):
    page = start(office({"A": 11000}, [order("1", "A", 9000)]))
    assert not page.controls.from_stock
    plan = planned(dispatcher, page)
    (note,) = page.views.attention.broken.notes
    assert "has room for only" in note.text and replace(note.ref, order=None) == stop_at(plan, "A")
    assert page.board.plan.violations == ()


def test_the_choice_is_remembered_and_full_tanks_need_nothing(dispatcher, start):
    page = start(office({"A": 11000}, [order("1", "C", 9000, date=TUESDAY)]))
    page.controls.stock_box.click()
    dispatcher.window.close()
    page = dispatcher.start().plan_page
    assert page.controls.days == (TUESDAY, TUESDAY) and page.controls.from_stock
    dispatcher.click(stock_screen(dispatcher).plan_button)
    assert page.isVisible() and page.board.plan.span == (MONDAY, MONDAY)
    assert dispatcher.news().startswith("Nothing needs delivering")


def test_a_stopped_plan_reopens_whole_and_a_released_day_is_not_planned_twice(dispatcher, start, monkeypatch):
    page = start()
    with monkeypatch.context() as patch:
        patch.setattr("app.window.widgets.plan_controls.TimeBox.seconds", 300.0)
        dispatcher.click(page.controls.plan_button, wait=False)
        dispatcher.until(lambda: page.views.plot.samples)
        dispatcher.click(page.controls.stop_button)
    proposals = page.board.plan.proposals
    dispatcher.window.close()
    page = dispatcher.start().plan_page
    dispatcher.until(lambda: page.board.stock.check)
    assert page.board.plan.proposals == proposals != {} and not page.board.stale
    dispatcher.click(page.controls.release_button)
    orders = page.tables.current.orders
    dispatcher.click(page.controls.plan_button)
    assert [each.station for each in page.board.plan.litres_by_order].count("B") == 1
    assert set(orders) <= set(page.board.plan.litres_by_order) and page.tables.current.orders == orders


def test_a_released_sheet_has_the_room_for_the_time_to_which_its_stop_was_moved(dispatcher, start):
    page = start(office({"B": 1900}))
    ref = stop_at(proposed := planned(dispatcher, page), "B")
    ((key, proposal),) = proposed.proposals.items()
    page.board.apply("Later", lambda problem, plan: events.set_time(problem, plan, ref, plan.stops[0].start + 240))
    dispatcher.answer("Release all the same")
    dispatcher.click(page.controls.release_button)
    dispatcher.until(lambda: page.tables.current.progress.releases)
    released = page.board.plan
    assert 100 < released.proposals[key].room - proposal.room < 400  # four hours' sales
    lower = replace(page.board.stock.check, rooms={key: 5})
    assert lower.with_rooms([released]).proposals == released.proposals
    assert lower.with_rooms([proposed]).proposals[key].room == 5
