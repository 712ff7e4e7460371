import pytest

from app.cli import main
from domain.errors import UserError
from persistence.vrplib_file import read_instance

NODES = "NODE_COORD_SECTION\n1 0 0\n2 3 4\n3 6 8\n4 -1 -1\nDEMAND_SECTION\n1 0\n2 5\n3 5\n4 6\n"
WINDOWS = "TIME_WINDOW_SECTION\n1 0 3000\n2 2000 2010\n3 0 2000\n4 2500 2600\n"
SOLOMON = """T1

VEHICLE
NUMBER     CAPACITY
  2         10

CUSTOMER
CUST NO.  XCOORD.  YCOORD.  DEMAND  READY TIME  DUE DATE  SERVICE TIME

    0      0      0      0      0     100      0
    1      1      1      0     50      60     10
    2      2      2     10      0      20     10
"""


def instance(header, sections=""):
    return f"NAME: t\nDIMENSION: 4\nEDGE_WEIGHT_TYPE: EUC_2D\n{header}\n{NODES}{sections}DEPOT_SECTION\n1\n-1\nEOF\n"


@pytest.mark.parametrize(
    ("text", "rounding", "expected"),
    [
        (instance("VEHICLES: 2\nCAPACITY: 10", WINDOWS), "round", {"2 1", "3", "Cost 22"}),
        (instance("VEHICLES: 2\nCAPACITY: 10", WINDOWS), "dimacs", {"2 1", "3", "Cost 22.8"}),
        (SOLOMON, "exact", {"2 1", "Cost 5.656"}),
        (
            instance("VEHICLES: 1\nCAPACITY: 10", WINDOWS + "VEHICLES_RELOAD_DEPOT_SECTION\n1 1\n"),
            "round",
            {"2 1 0 3", "Cost 22"},
        ),
    ],
)
def test_an_instance_is_planned_and_its_solution_written(engine, tmp_path, text, rounding, expected):
    (tmp_path / "in.txt").write_text(text)
    words = "--round", rounding, "--iterations", "500", "--sol", str(tmp_path / "out.sol")
    assert main(["plan", str(tmp_path / "in.txt"), *words]) == 0
    assert {line.split(": ")[-1] for line in (tmp_path / "out.sol").read_text().splitlines()} == expected


@pytest.mark.parametrize(
    ("reloads", "windows", "expected"),
    [
        ("1 2", "", ["Route #1: 2 1 3 4", "Cost 60"]),
        ("2", "", ["Route #1: 2 1 3 4", "Cost 60"]),
        ("1", "", ["Route #1: 2 0 3 4", "Cost 80"]),
        ("1 2", "TIME_WINDOW_SECTION\n1 0 900\n2 0 5\n3 0 10\n4 0 900\n5 0 900\n", ["Route #1: 2 0 3 4", "Cost 80"]),
    ],
)
def test_a_vehicle_sets_out_loaded_and_reloads_at_any_of_its_depots(engine, tmp_path, reloads, windows, expected):
    (tmp_path / "in.vrp").write_text(
        "NAME: t\nTYPE: MDVRPI\nDIMENSION: 5\nEDGE_WEIGHT_TYPE: EUC_2D\nVEHICLES: 1\nCAPACITY: 10\n"
        "NODE_COORD_SECTION\n1 0 0\n2 20 0\n3 10 0\n4 30 0\n5 25 0\nDEMAND_SECTION\n1 0\n2 0\n3 10\n4 5\n5 5\n"
        f"{windows}VEHICLES_RELOAD_DEPOT_SECTION\n1 {reloads}\nDEPOT_SECTION\n1\n2\nEOF\n"
    )
    assert main(["plan", str(tmp_path / "in.vrp"), "--iterations", "500", "--sol", str(tmp_path / "out.sol")]) == 0
    route, cost = (tmp_path / "out.sol").read_text().splitlines()
    assert (sorted(route.split()), cost) == (sorted(expected[0].split()), expected[1])


def test_route_k_is_vehicle_ks_when_vehicles_differ(engine, tmp_path):
    fleet = "CAPACITY_SECTION\n1 6\n2 4\n3 10\nVEHICLES_FIXED_COST_SECTION\n1 100\n2 1\n3 200\n"
    (tmp_path / "in.vrp").write_text(instance("VEHICLES: 3", WINDOWS + fleet))
    main(
        [
            "plan",
            str(tmp_path / "in.vrp"),
            "--round",
            "round",
            "--iterations",
            "500",
            "--sol",
            str(tmp_path / "out.sol"),
        ]
    )
    assert (tmp_path / "out.sol").read_text() == "Route #1: 3\nRoute #2:\nRoute #3: 2 1\nCost 322\n"


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (instance("CAPACITY: 10", "PRIZE_SECTION\n1 0\n2 1\n3 1\n4 1\n"), "PRIZE is not supported"),
        (instance("CAPACITY: 10\nDISTANCE: 50"), "DISTANCE is not supported"),
        (instance("CAPACITY: 10\nTYPE: OVRP"), "TYPE OVRP is not supported"),
        (instance("CAPACITY: 10").replace("EUC_2D", "GEO"), "EDGE_WEIGHT_TYPE GEO"),
        (instance("VEHICLES: 2"), "CAPACITY is missing"),
        (instance("CAPACITY: 5"), "larger than every vehicle"),
    ],
)
def test_what_is_not_supported_is_refused_by_name(tmp_path, text, words):
    (tmp_path / "in.vrp").write_text(text)
    with pytest.raises(UserError, match=words):
        read_instance(tmp_path / "in.vrp")
