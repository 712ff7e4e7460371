import datetime as dt
from dataclasses import replace

import pytest
from openpyxl import load_workbook

from app.cli import main
from app.printing.content import text_of
from app.printing.plan_info import PlanInfo
from app.printing.route_sheet import route_sheet
from app.services.storage import databases
from app.services.tables.usual_values import blank_columns, filled
from app.window.board.releasing.release_warnings import about_release
from app.window.board.usual_values_dialog import UsualValuesDialog
from domain.model import Depot, Distance, Distances, Objective, Problem, Station, Tables
from domain.rules.data_cautions import Caution, impossible_figures, with_dismissed
from domain.rules.evaluator import evaluate
from resources.demo import demo_tables
from tests.support.builders import MONDAY, case, judged, order, tanker

BARE = "stations", "orders", "tankers", "depots"


@pytest.fixture
def page(dispatcher, drop, lists):
    page = drop(lists(*BARE)).plan_page
    dispatcher.accept_import()
    dispatcher.click(page.controls.plan_button)
    return page


def offered(stations, tankers):
    return {b.column.field: (b.usual, set(b.codes)) for b in blank_columns(Tables(stations=stations, tankers=tankers))}


def test_only_blanks_that_matter_are_offered_and_the_office_s_own_figures_come_first():
    timed, untimed = Station("A", stop_minutes=45), Station("B")
    limited, pumped = tanker(9000, max_hours=10), tanker(9000, code="T2", max_hours=10, pump_rate=800)
    assert offered((timed,), (limited,)) == offered((untimed,), (pumped,)) == {}
    assert offered((timed, untimed), (limited,)) == {"stop_minutes": (45, {"B"})}
    assert offered((untimed,), (limited, pumped)) == {"pump_rate": (800, {"T1"})}
    assert blank_columns(demo_tables(MONDAY)) == []


def test_a_tanker_keeps_its_own_start():
    fleet = tanker(9000), tanker(9000, code="Night", shift_start=1320), tanker(9000, code="Set", shift_end=900)
    after = filled(Tables(tankers=fleet), {"shift_start": 360, "shift_end": 1080, "max_hours": 11}).tankers
    assert after == (replace(fleet[0], shift_start=360, shift_end=1080), replace(fleet[1], max_hours=11), fleet[2])


def test_one_step_fills_the_blanks_and_plans_again(dispatcher, page):
    dispatcher.until(lambda: not page.prover.is_running)
    assert page.notices.isVisible() and "no Loading minutes" in page.notices.missing.text()
    assert page.board.plan.is_optimal and "Optimal" not in page.proof_label.text.text()
    asked = dispatcher.answer("Cancel")
    dispatcher.click(page.controls.release_button)
    assert "no Stop minutes or Pump rate" in asked[0]

    before = page.tables.current
    dispatcher.click(page.notices.fill_button)
    dialog = dispatcher.dialog(UsualValuesDialog)
    dialog.editors["loading_minutes"].widget.setText("soon")
    dispatcher.click(dialog.ok_button)
    assert "Loading minutes “soon”" in dialog.fault.text() and page.tables.current is before
    dialog.editors["loading_minutes"].widget.setText("25")
    dialog.editors["pump_rate"].widget.clear()
    dispatcher.click(dialog.ok_button)
    trip = page.board.plan.shifts[0].trips[0]
    assert (trip.load_start, trip.load_end) == (360, 385)
    assert trip.stops[0].end - trip.stops[0].start == pytest.approx(15)
    assert not page.notices.isVisible() and not page.notices.fill_action.isEnabled()
    dispatcher.menu("Edit", "Undo")
    dispatcher.menu("Edit", "Undo")
    assert page.tables.current is before and page.notices.isVisible()


def test_an_office_can_leave_them_blank_for_good(dispatcher, page, capsys):
    dispatcher.click(page.notices.dismiss_button)
    tables = page.tables.current
    assert not page.notices.isVisible() and not page.board.stale and page.notices.fill_action.isEnabled()
    assert about_release(page.plans.shown.stored, [], tables, {}) == []
    dispatcher.window.close()
    assert main(["plan", "--db", str(databases.default_database()), "--iterations", "50"]) == 0
    assert "Warning" not in capsys.readouterr().err


def test_an_absurd_order_is_raised_on_the_board_until_it_is_corrected(dispatcher, page):
    tables = page.tables.current
    page.tables.change("", replace(tables, orders=(replace(tables.orders[0], litres=6), *tables.orders[1:])))
    dispatcher.click(page.controls.plan_button)
    dispatcher.until(page.notices.impossible.isVisible)
    assert "1 (Diesel) for 6 l" in page.notices.impossible.text()
    page.tables.change("", tables)
    dispatcher.click(page.controls.plan_button)
    assert not page.notices.impossible.isVisible()


def test_an_impossible_distance_is_raised_on_the_board_and_at_release(dispatcher, page):
    page.tables.change("", replace(page.tables.current, distances=Distances.of([Distance("S1", "S2", 0.5)])))
    dispatcher.click(page.controls.plan_button)
    dispatcher.until(page.notices.impossible.isVisible)
    asked = dispatcher.answer("Cancel")
    dispatcher.click(page.controls.release_button)
    assert all("S1 to S2 is given as 0.5 km" in text for text in (page.notices.impossible.text(), asked[0]))


def test_the_demo_has_no_caution():
    problem = Problem(demo_tables(MONDAY))
    assert impossible_figures(evaluate(problem, ()), problem.tables) == []


def test_the_window_plans_every_chosen_day(dispatcher, page):
    days = MONDAY - dt.timedelta(days=1), MONDAY + dt.timedelta(days=1)
    page.controls.choose(days, Objective.COST)
    dispatcher.click(page.controls.plan_button)
    assert page.board.plan.span == days and not page.board.stale


def warnings_and_summary(capsys, tmp_path, *inputs):
    assert main(["plan", *map(str, inputs), "--iterations", "50", "--sheets", str(tmp_path / "out.xlsx")]) == 0
    cells = (cell for row in load_workbook(tmp_path / "out.xlsx")["Summary"].values for cell in row if cell)
    return capsys.readouterr().err, " ".join(map(str, cells))


def test_the_command_and_the_day_summary_carry_the_caution(engine, lists, capsys, tmp_path):
    for text in warnings_and_summary(capsys, tmp_path, *lists(*BARE)):
        assert "Loading takes no time at Main" in text


def test_the_command_and_the_day_summary_raise_an_impossible_distance(engine, lists, capsys, tmp_path):
    for text in warnings_and_summary(capsys, tmp_path, *lists(*BARE, distances="From,To,Km\nS1,S2,0.5")):
        assert "S1 to S2 is given as 0.5 km" in text


def test_the_command_does_not_call_such_a_plan_simply_optimal(engine, lists, capsys):
    assert main(["plan", *map(str, lists(*BARE)), "--iterations", "50", "--prove"]) == 0
    assert "optimal only for these figures" in capsys.readouterr().out


@pytest.mark.parametrize(
    ("loading", "stop", "work"), [(0, 0, "loading or unloading"), (0, 9, "loading"), (9, 0, "unloading"), (9, 9, "")]
)
def test_a_route_sheet_says_what_its_times_leave_out(loading, stop, work):
    places = Depot("D", loading_minutes=loading), Station("A", stop_minutes=stop)
    problem = case({"A": 10}, [tanker(5000)], [order("1", "A", 5000)], places)
    plan = judged(problem, "1")

    def said(tables):
        heading = route_sheet(PlanInfo(plan, 1, tables), plan.shifts[0], ()).heading
        return [text for line in heading if "These times" in (text := text_of(line.cells[0].value))]

    assert said(problem.tables) == [f"These times allow nothing for {work}."] * bool(work)
    assert said(with_dismissed(problem.tables, Caution)) == []


def test_a_benchmark_instance_carries_none(engine, capsys, tmp_path):
    (tmp_path / "three.vrp").write_text(
        "NAME : three\nTYPE : CVRP\nDIMENSION : 3\nEDGE_WEIGHT_TYPE : EUC_2D\nCAPACITY : 9000\n"
        "NODE_COORD_SECTION\n1 0 0\n2 3 4\n3 6 8\nDEMAND_SECTION\n1 0\n2 1\n3 2\nDEPOT_SECTION\n1\n-1\nEOF\n"
    )
    for text in warnings_and_summary(capsys, tmp_path, tmp_path / "three.vrp"):
        assert "no time" not in text and "few litres" not in text
