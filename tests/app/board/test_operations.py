"""The board on a double-shifted day with two terminals."""

import datetime as dt
import random
from dataclasses import replace

import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtWidgets import QTreeWidgetItemIterator

from app.services.plans.drafts import days_with_orders
from app.window.board.editing.best_place_dialog import BestPlaceDialog
from app.window.board.editing.load_at_dialog import LoadAtDialog
from app.window.board.editing.replan_dialog import ReplanDialog
from app.window.board.events.breakdown_dialog import BreakdownDialog
from app.window.board.events.carry_dialog import CarryDialog
from app.window.board.order_notes import OrderNotes
from app.window.board.timeline.bay_lanes import BayLanes, LaneKind
from app.window.map.plan_routes import MapRoutes
from domain.editing.plan_refs import OFF_THE_PLAN, PlanRef, Target
from domain.rules.checks.places import NO_BAY
from tests.app.board import operation
from tests.app.board.operation import DAY, NIGHT, T2, T3
from tests.support.builders import MONDAY, TUESDAY, case, judged, order, solved, tanker
from tests.support.random_cases import random_case
from tests.support.random_edits import some_ref, some_target
from tests.support.tooltips import tip

WAITING, TOPPED_UP = PlanRef(order=("6", "Diesel")), PlanRef(DAY, 2, 1, ("1", "Diesel"))


@pytest.fixture
def board(make_board):
    problem = operation.problem()
    return make_board(problem, operation.routes(problem))


def listed(trips):
    items = (each.value() for each in QTreeWidgetItemIterator(trips))
    return [(item.text(0).strip(), item.text(1)) for item in items]


def depots(board, shift_id):
    return [trip.depot.code for trip in board.plan.by_shift_id[shift_id].trips]


def test_an_office_without_these_rules_sees_none_of_it(make_board):
    board = make_board()
    views, figures = board.views, board.page.summary.totals.figures
    board.select(PlanRef(board.shift_id(1), 1))
    assert not any(text.startswith(("Load at", "Leave", "Back at")) for text, _ in listed(views.trips))
    assert not (views.tabs.isTabVisible(2) or views.attention.isTabVisible(3) or board.page.moves.load_at.isVisible())
    assert not (figures["top_ups"].isVisible() or figures["cost"].toolTip())


def test_the_list_names_crews_depots_slots_and_top_ups(board):
    for ref in TOPPED_UP, PlanRef(T2, 2):
        board.select(ref)
    assert set(listed(board.views.trips)) >= {
        ("T1 · Day 1", "07:10–11:40"),
        ("T1 · Night 1", "22:40–02:50⁺"),
        ("Leave Y Yard", "07:10"),
        ("Load at D Dock", "07:30–08:30"),
        ("Load at F Farm", "09:40"),
        ("9,000 l ordered, 500 l top-up", ""),
        ("Back at Y Yard", "11:40"),
        ("Taken early: due by Wed 3 Mar", ""),
    }
    figures = {name: label.text() for name, label in board.page.summary.totals.figures.items() if label.isVisible()}
    assert figures.items() >= {"cost": "490", "litres": "24,500", "top_ups": "500"}.items()
    assert "surcharge of 110" in board.page.summary.totals.figures["cost"].toolTip()


def test_arrow_keys_pass_over_a_trips_loading_row(board, qtbot):
    board.select(PlanRef(T2, 1))
    for _ in range(2):
        qtbot.keyClick(board.views.trips, Qt.Key.Key_Down)
    assert board.model.ref == PlanRef(T2, 1, 1)


def test_a_split_orders_top_up_is_counted_once():
    problem = case({"A": 10}, [tanker(5000)], [order("1", "A", 7000, split=True, max_litres=9000)])
    assert [(ref.trip, litres) for ref, litres in OrderNotes(judged(problem, "1=5000 | 1=3500")).top_ups.items()] == [
        (2, 1500)
    ]


def test_load_at_shows_what_each_depot_changes_and_can_be_undone(board, dispatcher):
    def choices(ref):
        board.select(ref)
        dispatcher.press("Ctrl+T")
        dialog = dispatcher.dialog(LoadAtDialog)
        dispatcher.until(dialog.model.rowCount)
        return dialog, dispatcher.read(dialog.model)

    dialog, rows = choices(PlanRef(DAY, 1))
    assert rows[1][0] == "F Farm" and rows[1][-1] == "No. F Farm has no Petrol"
    dialog.table.selectRow(0)
    assert not dialog.ok_button.isEnabled()
    dialog.reject()

    dialog, rows = choices(PlanRef(DAY, 2, 1))
    assert (rows[0][0], rows[0][-1]) == ("F Farm", "It loads here now")
    assert rows[1][:1] + rows[1][2:] == ["D Dock", "95", "+115", "+20", "Yes"]
    dispatcher.click(dialog.ok_button)
    assert depots(board, DAY) == ["D", "D"]
    assert dispatcher.news() == "Load trip 2 of T1 (Day 1) at D Dock: cost +115, +20 km"
    assert board.store.load_plan(1).plan == board.plan
    dispatcher.press("Ctrl+Z")
    assert depots(board, DAY) == ["D", "F"]

    dispatcher.press("Ctrl+L")
    dispatcher.press("Ctrl+T")
    assert "is locked" in dispatcher.news()
    board.select(PlanRef(T2, 1))
    assert not board.page.moves.load_at.isVisible()


def test_a_daily_limit_shows_what_is_left_and_when_it_is_broken(board, dispatcher):
    views = board.views
    views.tabs.setCurrentIndex(2)
    assert [row[1:] for row in dispatcher.read(views.supply.model)[:2]] == [
        ["F Farm", "Diesel", "1.50", "9,500", "0", "12,000", "2,500 l left"],
        ["D Dock", "Diesel", "1.51", "11,000", "110", "", ""],
    ]
    board.model.load_at(PlanRef(NIGHT, 1), board.model.review.problem.depots["F"])
    assert dispatcher.read(views.supply.model)[0][-1] == "2,000 l over"  # the top-up has given way
    (note,) = views.attention.broken.notes
    assert (note.heading, note.ref) == ("Daily limit", None) and "its Daily limit is 12,000 l" in note.text
    asked = dispatcher.answer("Cancel")
    dispatcher.press("F9")
    assert "its Daily limit is 12,000 l" in asked[0]


def test_a_trip_is_dragged_from_the_night_crew_to_the_day_crew(board, dispatcher):
    timeline = board.views.timeline
    verdict, _ = dispatcher.drag(timeline, PlanRef(NIGHT, 1), timeline, timeline.point_of(PlanRef(DAY)))
    assert verdict.startswith("Fits") and verdict.endswith("loading at D")  # F has too little left
    assert (board.work, board.model.ref) == ({"T1 (Day 1)": "2 | 1 | 3", "T2": "4 | 5"}, PlanRef(DAY, 3))


def test_an_order_that_may_wait_is_not_unserved_and_can_be_dragged_on_and_off(board, dispatcher):
    views, attention = board.views, board.views.attention
    assert [attention.tabText(at) for at in (0, 3)] == ["Not served (3)", "May wait (1)"]
    assert WAITING not in [note.ref for note in attention.unserved.notes]
    assert [note.text for note in attention.waiting.notes] == [
        "6 · Waits: due by Wed 3 Mar",
        "5 · Taken early: due by Wed 3 Mar · T2",
    ]
    board.model.select(WAITING)
    assert attention.waiting.isVisible()
    board.page.events.carry.trigger()
    assert "needs no carrying" in dispatcher.news()
    dispatcher.drag(attention.waiting, WAITING, views.timeline, views.timeline.point_of(PlanRef(T3)))
    assert (board.work["T3"], attention.tabText(3)) == ("6", "May wait")
    verdict, _ = dispatcher.drag(views.timeline, PlanRef(T3, 1, 1), attention, QPoint(50, 80))
    assert verdict.startswith("Leaves 2,000 l for a later day")
    assert board.model.preview(TOPPED_UP, OFF_THE_PLAN).litres_left == 9000


def test_lines_that_go_together_are_placed_pinned_and_carried_together(board, dispatcher):
    ref = PlanRef(order=("7", "Petrol"))
    assert "Goes together with its Diesel" in next(n.text for n in board.views.attention.unserved.notes if n.ref == ref)
    board.select(ref)
    board.page.events.carry.trigger()
    dialog = dispatcher.dialog(CarryDialog)
    assert [each.key for each in dialog.litres] == [("7", "Diesel"), ("7", "Petrol")]
    dialog.orders.topLevelItem(0).setCheckState(0, Qt.CheckState.Unchecked)
    assert not (dialog.litres or dialog.ok_button.isEnabled())
    dialog.reject()

    dispatcher.press("Ctrl+B")
    dialog = dispatcher.dialog(BestPlaceDialog)
    dispatcher.until(dialog.model.rowCount)
    assert dialog.heading.text() == "Where order 7 (Diesel and Petrol) can go"
    assert dialog.tanker_box.itemText(1) == "T1 · Day 1, Night 1 · Y"
    assert {row[2] for row in dispatcher.read(dialog.model) if row[-1] == "Yes"} == {"D"}
    dispatcher.click(dialog.ok_button)
    dispatcher.press("Ctrl+K")
    assert set(board.plan.locks.pins) == {("7", "Diesel"), ("7", "Petrol")}


def test_a_lock_holds_one_crews_shift_and_a_breakdown_all_of_them(board, dispatcher):
    board.select(PlanRef(NIGHT))
    dispatcher.press("Ctrl+L")
    assert board.plan.locks.locked_shifts == {NIGHT}
    assert not board.model.preview(WAITING, Target(NIGHT, 2)).is_allowed
    assert board.model.preview(WAITING, Target(DAY, 3)).is_allowed

    board.page.events.break_down.trigger()
    dialog = dispatcher.dialog(BreakdownDialog)
    dialog.moment_edit.setTime(dt.time(7, 20))  # the day crew has left the yard, and does not load yet
    dialog.trip_box.setCurrentIndex(0)
    assert dialog.tanker_box.currentText() == "T1 · Day 1, Night 1 · Y"
    dispatcher.click(dialog.ok_button)
    dialog = dispatcher.dialog(ReplanDialog)
    assert dialog.summary.text().startswith("Trips that have set out or begun loading, and stay as they are: 2")
    dispatcher.click(dialog.ok_button)
    assert {name: work for name, work in board.work.items() if name.startswith("T1")} == {"T1 (Day 1)": "2"}
    assert not board.plan.violations


def test_the_day_after_a_release_is_offered_for_the_orders_left_waiting(board, dispatcher):
    assert days_with_orders(board.session.tables.current) == {MONDAY}
    dispatcher.press("F9")
    assert "left for a later day: 1" in dispatcher.news()
    board.window.close()
    assert dispatcher.start().plan_page.controls.days == (TUESDAY, TUESDAY)


def test_the_map_follows_a_trip_from_the_yard_to_the_next_terminal(board):
    view = board.views.map
    routes = MapRoutes(view.places, board.plan)
    trip = routes.selection(PlanRef(DAY, 1)).trips[0]
    assert (trip.codes, trip.depot, view.places.yards) == (("Y", "D", "B", "F"), "D", {"Y"})
    assert routes.selection(PlanRef(DAY, 1, 1)).place == "B" and routes.refs_at("D") == []
    assert routes.refs_at("C") == [PlanRef(NIGHT, 1, 1), WAITING]
    assert set(view.places.legs(["Y", "D", "B", "F"])) <= set(view.legs())
    live = MapRoutes(view.places, [(0, ["Y", "D", "B", "A", "F"]), (0, ["F", "C", "Y"])])
    assert [(each.depot, each.stations) for each in live.trips] == [("D", ("B", "A")), ("F", ("C",))]

    def about(code):
        return tip(view, QPoint(*map(round, view.camera.pixels(view.places.points_of([code]))[0])))

    assert "load elsewhere" in about("Y")
    assert about("D").splitlines()[2:] == ["1 bay", "4 loadings  ·  15,000 l"]
    assert "T1 (Night 1), trip 1" in about("C") and "May wait: 6 (Diesel)" in about("C")


def test_the_load_diagram_tells_of_the_depot_top_ups_and_compartment_rules(board):
    diagram = board.views.load
    board.select(TOPPED_UP)
    assert "Day 1 · Loads 09:40 at F Farm" in tip(diagram, QPoint(20, 10))
    about = tip(diagram, diagram.point_of(TOPPED_UP))
    assert "9,000 l ordered, 500 l top-up" in about and "between 20 and 80%" in about
    y = diagram.point_of(TOPPED_UP).y()
    assert "Reserved for Super" in tip(diagram, QPoint(diagram.width() - 25, y))

    # The same load in a tanker whose rules have changed under a locked trip.
    board.dispatcher.press("Ctrl+L")
    tables = board.session.tables.current
    larger = replace(tables.tankers[0], compartments=(15000, 5000, 2000))
    board.session.tables.change("Larger", replace(tables, tankers=(larger, *tables.tankers[1:])))
    board.model.update_plan()
    assert "Compartment 1 would travel 63% full" in tip(diagram, diagram.point_of(TOPPED_UP))


@pytest.mark.parametrize("seed", [1, 3, 5])  # the odd ones have rules 13 to 20
def test_every_view_shows_whatever_random_edits_make_of_a_random_case(make_board, engine, seed):
    rng, problem = random.Random(seed), random_case(seed, orders=12, tankers=4)
    board = make_board(problem, [shift.route for shift in solved(problem, 100).plan.shifts])
    views, model = board.views, board.model
    for _ in range(8):
        if not (ref := some_ref(rng, model.plan)):
            break
        model.select(ref)
        if ref.trip and rng.random() < 0.4:
            model.load_at(PlanRef(ref.shift_id, ref.trip), rng.choice(model.plan.depots))
        elif ref.shift_id and rng.random() < 0.2:
            board.page.moves.lock.trigger()
        else:
            model.move(ref, some_target(rng, model.plan))
        assert all(figure.text()[0] not in "-−" for figure in board.page.summary.totals.figures.values())
        lanes = [lane for lanes in BayLanes(model.plan).lanes.values() for lane in lanes]
        is_overbooked = any(lane.kind is LaneKind.OVERBOOKED for lane in lanes)
        assert not is_overbooked or any(violation.breach == NO_BAY for violation in model.plan.violations)
        for at in rng.sample(range(3), 2):
            views.tabs.setCurrentIndex(at)
            views.timeline.verticalScrollBar().setValue(rng.randrange(500))
            board.window.grab()
        for view in views.timeline.viewport(), views.load, views.map:
            for _ in range(20):
                tip(view, QPoint(rng.randrange(view.width()), rng.randrange(view.height())))
