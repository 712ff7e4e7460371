"""The papers of a haulier with a yard, two terminals, two crews, an unbaffled tanker and top-ups."""

import io
import json
from dataclasses import replace

import pytest
import zxingcpp
from PIL import Image

from app.cli import main
from app.printing import papers
from app.printing.handed_out import HandedOut, SheetStatus
from app.printing.plan_info import PlanInfo
from app.window.paperwork.picker import PaperPicker
from domain.lifecycle.releasing import release
from domain.lifecycle.updating import open_problem
from domain.model import Crew, Depot, Problem, Route, ShiftId, Station, Supply
from domain.rules.cautions import cautions
from domain.rules.evaluator import evaluate
from persistence.workbook.writer import write_tables
from resources.demo import demo_tables
from tests.support.builders import MONDAY, TUESDAY, at, case, hours, judged, order, route, solved, tanker

DAY_CREW, NIGHT_CREW = Crew("T1", "Driver 1", shift_start=at("05:00")), Crew("T1", "Night 1", shift_start=at("22:00"))


def haulier(limit=15000):
    """On one road: the yard D, the terminal E at 130 km, the stations A and B, and the terminal F at 170 km."""
    places = (
        Depot("D", "Yard"),
        Depot("E", "East terminal", "Portowa 1", 52.1, 17.2, loading_minutes=30, bays=1),
        Depot("F", "Far terminal", "Kolejowa 2", 52.3, 17.4, hours("10:00-20:00"), loading_minutes=20),
        Station("A", stop_minutes=10),
        Station("B", stop_minutes=10),
    )
    truck = tanker(10000, 3000, metered=True, unbaffled=True, loads_at=("E", "F"), max_hours=12)
    orders = (
        order("1", "A", 6000, window="08:25-08:25"),
        order("2", "B", 5000),
        order("3", "B", 2000, "Petrol", max_litres=3000),
        order("4", "A", 2500),
        order("5", "A", 1000, last_date=TUESDAY),
    )
    fleet = [replace(truck, break_after_hours=2, break_minutes=15)]
    tables = case({"E": 130, "A": 150, "B": 160, "F": 170}, fleet, orders, places).tables
    supply = Supply("E", "Diesel", 1.25, limit), Supply("F", "Diesel", 1.20)
    return replace(tables, supply=supply, crews=(DAY_CREW, NIGHT_CREW))


def planned(tables, day="1 2 | 3=2800", night="4"):
    problem = Problem(tables, (MONDAY, MONDAY))

    def loading_at(text, crew):
        own = route(problem, text, crew)
        return Route(own.tanker, MONDAY, tuple(t._replace(depot=d) for t, d in zip(own.trips, "EF", strict=False)))

    return evaluate(problem, [loading_at(text, crew) for crew, text in enumerate((day, night)) if text])


@pytest.fixture
def paper(written):
    plan = planned(haulier())
    assert (plan.violations, plan.unserved) == ((), ())
    return written(plan, haulier())


def text_of(pages, title):
    return " ".join(" ".join(page for page in pages if page.lstrip().startswith(title)).split())


def assert_in_order(text, *expected):
    for words in expected:
        assert words in text
        text = text[text.index(words) + len(words) :]


def test_a_sheet_leads_from_the_yard_by_both_terminals_and_home(paper):
    book, pages = paper
    assert_in_order(
        text_of(pages, "Route sheet T1 (Driver 1)"),
        "Night 1 has the tanker after you.", "Leave 05:10 D Yard", "Break 07:10 to 07:25",
        "Arrive 07:35 E East terminal 130 km", "Portowa 1",
        "Trip 1 of 2", "Loading slot 07:35", "Load 07:35 to 08:05 E East terminal · Portowa 1", "Stop 1 08:25",
        "Arrive 09:05 F Far terminal 10 km", "Open 10:00-20:00",
        "Trip 2 of 2", "Wait 09:05 to 10:00 55 min", "Load 10:00 to 10:20 F Far terminal · Kolejowa 2",
        "Back", "D Yard 160 km",
    )  # fmt: skip
    assert text_of(pages, "Route sheet T1 (Driver 1)").count("Loading slot") == 1
    pictures = (Image.open(io.BytesIO(image._data())).convert("L") for image in book["T1 Driver 1"]._images)
    assert [zxingcpp.read_barcodes(each)[0].text[:12] for each in pictures] == ["geo:52.10000", "geo:52.30000"]


def test_the_night_crew_has_a_sheet_of_its_own(paper):
    book, pages = paper
    assert book.sheetnames[:3] == ["Summary", "T1 Driver 1", "T1 Night 1"]
    assert_in_order(
        text_of(pages, "Route sheet T1 (Night 1)"),
        "Driver 1 has the tanker before you.", "Leave 22:00", "Break Tue 00:00", "Loading slot Tue 00:25", "Back Tue",
    )  # fmt: skip


def test_a_wait_for_a_bay_begins_when_the_break_there_ends(written):
    fleet = [tanker(500, code=code, break_after_hours=1, break_minutes=15) for code in ("T1", "T2")]
    orders = [order("1", "A", 500, window="01:30-01:30"), order("2", "A", 500), order("3", "A", 500, load_after=120)]
    problem = case({"A": 30}, fleet, orders, [Depot("D", loading_minutes=60, bays=1)])
    plan = evaluate(problem, [route(problem, "3"), route(problem, "1 | 2", 1)])
    assert_in_order(
        text_of(written(plan, problem.tables)[1], "Route sheet T2"),
        "Back 02:00", "Break 02:00 to 02:15", "Loading slot 03:00", "Wait 02:15 to 03:00 45 min",
    )  # fmt: skip


def test_an_unbaffled_tanker_is_told_what_to_draw_and_what_must_remain(paper):
    assert_in_order(
        text_of(paper[1], "Route sheet T1 (Driver 1)"),
        "No baffles in comp. 1", "Stop 1", "Comp. 1 6,000 L", "Remains 2,000 L in comp. 1 (20% full)",
        "Stop 2", "Comp. 1 2,000 L", "Comp. 2 3,000 L",
    )  # fmt: skip


def test_a_top_up_has_the_ordered_litres_beside_it(paper):
    book, pages = paper
    assert_in_order(
        text_of(pages, "Route sheet T1 (Driver 1)"),
        "Totals 2,800 L Petrol", "3 (Petrol): 2,800 L in place of the 2,000 L ordered. Included above.",
        "Comp. 2 2,800 L Petrol", "3 (Petrol): 2,800 L in place of the 2,000 L ordered. Included above.",
    )  # fmt: skip
    assert list(book["Top-ups"].values)[-1] == ("3", "B", "Petrol", "T1 (Driver 1)", 2000, 800, 2800, 3000)


def test_litres_of_another_days_plan_count_towards_a_top_up_and_leave_nothing_waiting(written):
    split = order("1", "A", 8000, split=True, max_litres=9000, last_date=TUESDAY.replace(day=5))
    tables = case({"A": 5}, [tanker(5000)], [split]).tables
    tables = release(tables, judged(open_problem(tables, (MONDAY, MONDAY)), "1=5000"), 1)
    problem = open_problem(tables, (TUESDAY, TUESDAY))
    book, pages = written(evaluate(problem, [route(problem, "1=3500", date=TUESDAY)]), tables)
    assert "8,500 L in place of the 8,000 L ordered, of which 3,500 L are above." in text_of(pages, "Route")
    assert "Left for a later day" not in book.sheetnames


def test_a_terminals_list_has_its_slots_drivers_and_limits(paper, written):
    text = text_of(paper[1], "Loading list E")
    assert_in_order(
        text,
        "East terminal · 1 bay", "Slot", "07:35 08:05 T1, trip 1", "Driver 1", "Tue 00:25", "Night 1",
        "Total Diesel 13,500", "Daily limit", "Diesel 15,000 13,500 1,500", "counts towards the date of its shift",
    )  # fmt: skip
    assert "Petrol" not in text and "Daily limit" not in text_of(paper[1], "Loading list F")
    assert "11,000 13,500 EXCEEDED" in text_of(written(planned(haulier(11000)), haulier(11000))[1], "Loading list E")


def test_the_offices_pages(paper):
    book, pages = paper
    assert_in_order(
        text_of(pages, "Day summary"),
        "left for a later day: 1.", "T1 Driver 1 E, F 05:10", "T1 Night 1 E 22:00",
        "Price surcharge", "E East terminal 2 13,500 675", "F Far terminal 1 2,800 0", "top-ups 800 L",
    )  # fmt: skip
    rows = [(row[4], row[8], row[9], row[12], row[14]) for row in book["Deliveries"].values]
    assert (rows[0][-1], rows[3:]) == ("Depot", [("3", 2000, 2800, "Driver 1", "F"), ("4", 2500, 2500, "Night 1", "E")])
    assert "Tue 2027-03-02 5 A Diesel 1,000" in text_of(pages, "Left for a later day")
    assert "Not served" not in book.sheetnames


def test_long_names_leave_each_crew_and_date_in_the_sheets_name(written):
    code = "Tanker with a very long code indeed"
    tables = case({"A": 5}, [tanker(500, code=code)], [order(n, "A", 100) for n in "12"]).tables
    crews = replace(DAY_CREW, tanker=code), replace(NIGHT_CREW, tanker=code, driver="Night/1")
    problem = Problem(replace(tables, crews=crews), (MONDAY, TUESDAY))
    book, _ = written(evaluate(problem, [route(problem, "1"), route(problem, "2", 1)]), problem.tables)
    assert book.sheetnames[1:3] == ["Tanker with Driver 1 2027-03-01", "Tanker with Night-1 2027-03-01"]


def test_each_crew_and_each_terminal_can_be_picked(qapp):
    info = PlanInfo(planned(haulier()), 1, haulier())
    picker = PaperPicker(info)
    assert [item.text(0) for item in picker.shifts.values()] == ["T1 · Driver 1", "T1 · Night 1"]
    picker.setCurrentItem(picker.office[papers.LOADING_LISTS, "F"])
    assert [part.name for part in papers.parts(info, picker.current)] == ["Loading F"]
    assert len(list(papers.parts(info, picker.ticked))) == 8


def held_after(first, then, tables):
    """The record as the second plan finds it, once the first one's sheets have gone out."""
    notes = HandedOut(PlanInfo(first, 1, tables)).notes(first.shifts)
    return HandedOut(PlanInfo(then, 2, replace(tables, remembered=notes)))


def test_each_crews_sheet_is_recorded_by_itself():
    tables = haulier()
    first, second = planned(tables), planned(tables, night="4+5")
    held = held_after(first, second, tables)
    assert ([*map(held.status, second.shifts)], held.void()) == ([SheetStatus.SAME, SheetStatus.CHANGED], [])
    assert held_after(first, planned(tables, night=""), tables).void() == [ShiftId("T1", MONDAY, "Night 1")]


def test_a_record_of_the_released_version_counts_even_once_its_driver_is_a_crew():
    problem = case({"A": 5}, [tanker(500, driver="Driver 1", shift_start=at("05:00"))], [order("1", "A", 100)])
    notes = {f"sheets of {MONDAY}": json.dumps({"T1": {"digest": "5076a95ad4b4d94f", "was_released": False}})}
    for crews in (), (DAY_CREW, NIGHT_CREW):
        tables = replace(problem.tables, crews=crews, remembered=notes)
        plan = judged(Problem(tables), "1")
        held = HandedOut(PlanInfo(plan, 1, tables))
        assert (held.status(plan.shifts[0]), held.void()) == (SheetStatus.SAME, [])


def test_the_command_tells_of_surcharge_top_ups_and_waiting_orders(engine, tmp_path, capsys):
    orders = order("1", "A", 4000, max_litres=6000), order("2", "A", 3000, last_date=TUESDAY)
    tables = case({"A": 5, "E": 9}, [tanker(5000, max_trips=1)], orders, [Depot("E")]).tables
    write_tables(tmp_path / "in.xlsx", replace(tables, supply=(Supply("D", "Diesel", 1.3), Supply("E", "Diesel", 1.2))))
    command = ["plan", str(tmp_path / "in.xlsx"), "--iterations", "50"]
    assert main([*command, "--days", str(MONDAY)]) == 0
    assert_in_order(
        capsys.readouterr().out,
        "planned 5,000 l", "includes 500.00 for loading", "1,000 l that top up 1 order line.",
        f"order that is due by {MONDAY} is left.", f"Left for a later day: 2 (Diesel) by {TUESDAY}.",
    )  # fmt: skip
    assert main([*command, "--json", "-"]) == 0
    file = json.loads(capsys.readouterr().out)
    assert (file["days"], file["waiting"], file["unserved"]) == ([str(MONDAY), str(TUESDAY)], [], [])


def test_the_demo_uses_its_cheap_terminal_a_night_crew_and_top_ups_with_no_caution(engine):
    tables = demo_tables(MONDAY)
    plan = solved(Problem(tables), iterations=5000).plan
    assert (plan.unserved, plan.violations, cautions(plan, tables)) == ((), (), [])
    assert {trip.depot.code for trip in plan.trips} == {"POZ", "OST", "KON"}
    assert any(shift.tanker.crew.startswith("Night") for shift in plan.shifts)
    assert PlanInfo(plan).top_ups
