import json
from dataclasses import replace

from domain.model import Crew, Depot, Problem, Supply
from persistence.plan_file import plan_json
from tests.support.builders import MONDAY, TUESDAY, at, case, judged, order, tanker


def test_a_shift_from_a_yard_has_its_start_and_driver_and_the_file_says_what_waits():
    orders = order("1", "A", 4000), order("2", "A", 3000, last_date=TUESDAY)
    tables = case({"E": 20, "A": 50}, [tanker(5000, loads_at=("E",))], orders, [Depot("E")]).tables
    supply = Supply("D", "Diesel", 1.20), Supply("E", "Diesel", 1.25)
    tables = replace(tables, supply=supply, crews=(Crew("T1", "Night 1", shift_start=at("18:00")),))

    file = json.loads(plan_json(judged(Problem(tables, (MONDAY, MONDAY)), "1")))
    (shift,) = file["shifts"]
    assert (shift["driver"], shift["start"], shift["trips"][0]["load_start"]) == ("Night 1", at("18:00"), at("18:20"))
    assert (file["format"], file["totals"]["surcharge"], file["totals"]["cost"]) == (1, 200, 300)
    assert file["waiting"] == [{"order": "2", "product": "Diesel", "litres": 3000, "last_date": str(TUESDAY)}]
    assert file["unserved"] == []
