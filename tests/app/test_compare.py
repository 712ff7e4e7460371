import json

import pytest
from PySide6.QtCore import QPointF, Qt, QTimer
from PySide6.QtWidgets import QApplication

from app.cli import main
from domain.model import Objective
from persistence.workbook.writer import write_tables
from tests.support.builders import case, order, tanker


@pytest.fixture
def workbook(tmp_path, monkeypatch):
    monkeypatch.setattr("app.window.widgets.plan_controls.TimeBox.seconds", 0.4)
    km = {"DA": 80, "DB": 80, "DC": 80, "AB": 130, "AC": 130, "BC": 130}
    problem = case(km, [tanker(3000, 3000, 3000, max_stops=2)], [order(n, n, 6000, split=True) for n in "ABC"])
    write_tables(tmp_path / "split.xlsx", problem.tables)
    return tmp_path / "split.xlsx"


def test_methods_and_objectives_side_by_side_and_any_can_be_adopted(dispatcher, workbook):
    window = dispatcher.start(workbook)
    dispatcher.go_to("Compare")
    tab = window.compare.page.methods
    for box in tab.method_boxes["monte-carlo"], tab.method_boxes["pareto"], tab.objective_boxes[Objective.TRIPS]:
        box.click()

    def change_tries():
        dialog = QApplication.activeModalWidget()
        next(box for (_, parameter), box in dialog.boxes.items() if parameter.name == "tries").setValue(7)
        dialog.accept()

    QTimer.singleShot(0, change_tries)
    dispatcher.click(tab.parameters_button)
    dispatcher.click(tab.start_button)
    rows = dispatcher.read(tab.model)
    assert [row[1:6] for row in rows if row[1] == "TankRoute"] == [
        ["TankRoute", "Fewest km", "0", "480.0", "3"],
        ["TankRoute", "Fewest trips", "0", "580.0", "2"],
    ]
    assert [row[1] for row in rows[1:3]] == ["Monte Carlo annealing", "Pareto search"]
    assert all(box.text() != name for name, box in tab.method_boxes.items())
    assert tab.results[1].outcome.iterations == 7
    assert "Max stops (rule 12)" in tab.refusals[2].text() and sorted(tab.refusals) == [2, 5]
    assert [bool(curve) for curve in tab.curves] == [True, True, False] * 2

    tab.table.selectRow(2)
    assert not tab.adopt_button.isEnabled()
    tab.table.selectRow(3)
    dispatcher.click(tab.adopt_button)
    assert window.plan_page.isVisible()
    assert (window.plan_page.summary.totals.figures["km"].text(), len(window.session.plans.entries)) == ("580", 1)


def test_a_click_on_the_front_adopts_that_plan(dispatcher, workbook):
    window = dispatcher.start(workbook)
    dispatcher.go_to("Compare")
    tab = window.compare.page.trade_off
    window.compare.page.tabs.setCurrentWidget(tab)
    dispatcher.click(tab.start_button)
    assert [list(axis) for axis in tab.points.getData()] == [[2, 3], [580, 480]]
    window.grab()  # the plot lays itself out when it is first drawn
    point = tab.plot.mapFromScene(tab.plot.getViewBox().mapViewToScene(QPointF(2, 580)))
    dispatcher.qtbot.mouseClick(tab.plot.viewport(), Qt.MouseButton.LeftButton, pos=point)
    dispatcher.wait()
    assert (window.session.plans.shown.number, window.session.plans.shown.plan.totals.trips) == (1, 2)


def test_the_command_writes_the_alternatives_as_whole_plans(engine, workbook, capsys):
    assert main(["plan", str(workbook), "--alternatives", "--iterations", "5000", "--json", "-"]) == 0
    plans = json.loads(capsys.readouterr().out)["alternatives"]
    assert [(p["totals"]["km"], len(p["shifts"][0]["trips"]), p["unserved"]) for p in plans] == [
        (580, 2, []),
        (480, 3, []),
    ]


def test_a_method_that_refuses_stores_nothing(engine, workbook, tmp_path, capsys):
    assert (
        main(["plan", str(workbook), "--method", "pareto", "--param", "exchanges=5", "--db", str(tmp_path / "a.db")])
        == 2
    )
    assert "Max stops" in capsys.readouterr().err
    assert not (tmp_path / "a.db").exists()


def test_a_refused_trade_off_stops_saying_that_it_is_searching(dispatcher, workbook):
    window = dispatcher.start(workbook)
    dispatcher.go_to("Compare")
    tab = window.compare.page.trade_off
    window.compare.page.tabs.setCurrentWidget(tab)
    tab.method_box.setCurrentText("Pareto search")
    dispatcher.click(tab.start_button, wait=False)
    assert tab.heading.text() == "Searching…"
    dispatcher.wait()
    said = str(dispatcher.dialog().faults[0].message)
    assert said.startswith("Pareto search: ") and "Max stops" in said and "pareto" not in said
    assert tab.heading.text() == "Press Find the trade-off."
