from pypdf import PdfReader

from app.printing import papers
from app.printing.plan_info import PlanInfo
from domain.model import Station
from tests.support.builders import case, judged, order, tanker


def test_a_stations_phone_is_on_the_route_sheet(tmp_path):
    station = Station("A", address="Polna 1", phone="+48 42 000 00 00")
    problem = case({"A": 5, "B": 6}, [tanker(500, 500)], [order("1", "A", 100), order("2", "B", 100)], [station])
    plan, path = judged(problem, "1 2"), tmp_path / "sheets.pdf"
    papers.write({path: papers.Selection(plan.shifts, ())}, PlanInfo(plan, 1, problem.tables), is_pdf=True)
    text = PdfReader(path).pages[0].extract_text()
    assert "Tel. +48 42 000 00 00" in text and text.count("Tel.") == 1
