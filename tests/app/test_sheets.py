import datetime as dt

import openpyxl

from app.printing.excel import write_route_sheets
from domain.evaluator import evaluate
from domain.model import Depot, Station
from tests.support.builders import at, case, judged, order, route, tanker
from tests.support.workbooks import cells


def written(tmp_path, plan):
    write_route_sheets(tmp_path / "sheets.xlsx", plan, 7)
    return cells(tmp_path / "sheets.xlsx")


def test_a_sheet_has_the_stops_in_order_with_times_products_litres_and_compartments(tmp_path):
    orders = order("1", "A", 7000), order("2", "B", 2500, "Petrol"), order("3", "B", 900)
    truck = tanker(2500, 4000, 3000, shift_start=at("22:00"), break_after_hours=2, break_minutes=45)
    places = Depot("D", loading_minutes=30), Station("B", "Brzeg", notes="Ring first")
    sheets = written(tmp_path, judged(case({"A": 30, "B": 100}, [truck], orders, places), "1 2"))
    assert list(sheets) == ["Summary", "T1"]

    def monday(hour, minute):
        return dt.datetime(2027, 3, 1) + dt.timedelta(hours=hour, minutes=minute)

    rows = sheets["T1"][[row[0] for row in sheets["T1"]].index("Stop") + 1 :]
    assert [row[:8] for row in rows] == [
        [1, monday(23, 0), monday(23, 0), "A", "1", "Diesel", 2, 4000],
        [None, None, None, None, "1", "Diesel", 3, 3000],
        [2, monday(24, 10), monday(24, 10), "B Brzeg", "2", "Petrol", 1, 2500],
        [None, None, None, "Ring first", None, None, None, None],
        [None, monday(24, 30), monday(25, 15), "Break, 45 min", None, None, None, None],
        [None, monday(26, 35), None, "Back at D", None, None, None, None],
    ]
    total = next(row for row in sheets["Summary"] if row[0] == "Total")
    assert total[5:8] == [1, 9500, 200]
    assert any("would fit tanker T1" in str(row[1]) for row in sheets["Summary"])


def test_awkward_names_give_legal_sheets_and_stay_text(tmp_path):
    codes = "WX/12:3*", "wx?12:3*", "Summary", "=1+1" + "x" * 40
    orders = [order(str(n), "A", 100) for n in range(4)]
    problem = case({"A": 5}, [tanker(500, code=code) for code in codes], orders, [Station("A", notes="=2+2")])
    sheets = written(tmp_path, evaluate(problem, [route(problem, str(n), n) for n in range(4)]))
    assert list(sheets)[:4] == ["Summary", "WX-12-3-", "wx-12-3- (2)", "Summary (2)"]
    assert max(map(len, sheets)) == 31
    book = openpyxl.load_workbook(tmp_path / "sheets.xlsx")
    assert not [cell for sheet in book for row in sheet.rows for cell in row if cell.data_type == "f"]


def test_a_broken_rule_is_printed_on_the_sheet(tmp_path):
    sheets = written(tmp_path, judged(case({"A": 5}, [tanker(500, min_trips=2)], [order("1", "A", 100)]), "1"))
    assert all(any(str(row[0]).startswith("Broken rule") for row in rows) for rows in sheets.values())
