import pytest
from openpyxl import Workbook

from app.cli import main
from app.services.places import first_depot
from app.window.importing.depot_dialog import DepotDialog
from app.window.importing.dialog import ImportDialog
from domain.model import Station, Tables


def give(dispatcher, position, name=""):
    dialog = dispatcher.dialog(DepotDialog)
    if name:
        dialog.name_edit.setText(name)
    dialog.position_edit.setText(position)
    dispatcher.click(dialog.ok_button)


@pytest.mark.parametrize("is_clean", [False, True])
def test_tankers_with_no_depot_column_get_the_depot_in_the_same_step(dispatcher, drop, lists, tmp_path, is_clean):
    book = Workbook()
    book.active.title = "Tankers"
    book.active.append(["Tanker", "Compartments"])
    book.active.append(["T1", "7000+5000"])
    book.save(tmp_path / "fleet.xlsx")
    session = drop(lists("stations", "orders") + ([tmp_path / "fleet.xlsx"] if is_clean else lists("tankers"))).session
    give(dispatcher, "52°24'N 16°54'E", "Yard")
    dispatcher.accept_import()
    tables = session.tables.current
    assert [(d.code, d.latitude, d.longitude) for d in tables.depots] == [("Yard", 52.4, 16.9)]
    assert {tanker.depot for tanker in tables.tankers} == {"Yard"} and len(tables.orders) == 3
    session.undo.undo()
    assert session.tables.current.is_empty


def test_each_depot_that_the_tankers_name_is_asked_for_and_no_town_is_guessed(dispatcher, drop, lists):
    fleet = "Tanker,Depot,Compartments\nT1,Baza Poznań,9000\nT2,BAZA POZNAN,9000\nT3,Konin,9000"
    window = drop(lists("stations", tankers=fleet))
    dialog = dispatcher.dialog(DepotDialog)
    dispatcher.click(dialog.ok_button)
    assert dialog.remark.text() == "Pick its town from the list, or give its position."
    assert dialog.town_list.item(0).text().startswith("Poznań")
    dialog.town_list.setCurrentRow(0)
    dispatcher.click(dialog.ok_button)
    give(dispatcher, "52,22; 18,25")
    dispatcher.accept_import()
    tables = window.session.tables.current
    assert [tanker.depot for tanker in tables.tankers] == ["Baza Poznań", "Baza Poznań", "Konin"]
    assert [depot.longitude for depot in tables.depots] == pytest.approx([16.93, 18.25], abs=0.02)


def test_bad_answers_are_refused_and_not_now_leads_to_the_preview(dispatcher, drop, lists):
    drop(lists("stations", "tankers"))
    dialog = dispatcher.dialog(DepotDialog)
    for name, position, said in ("", "52, 17", "a name"), ("S1", "52, 17", "own name"), ("Yard", "near", "“near”"):
        give(dispatcher, position, name)
        assert said in dialog.remark.text()
    dialog.position_edit.setText("16.9, 52.4")
    assert "Is the latitude first?" in dialog.remark.text()
    dispatcher.click(dialog.cancel_button)
    assert dispatcher.dialog(ImportDialog).outcome.faults


def test_plan_offers_a_depot_and_later_tankers_are_based_at_it(dispatcher, drop, lists):
    window = drop(lists("stations", "orders"))
    dispatcher.accept_import()
    dispatcher.click(window.plan_page.controls.plan_button)
    give(dispatcher, "52.4, 16.9", "Yard")
    assert "no tankers yet" in window.plan_page.views.hint.text()
    drop(lists("tankers"))
    dispatcher.accept_import()
    assert [tanker.depot for tanker in window.session.tables.current.tankers] == ["Yard", "Yard"]


@pytest.mark.parametrize(("typed", "town"), [("plock", "Płock"), ("Warszawa", "Warsaw"), ("Lager München", "Munich")])
def test_a_town_is_found_by_its_local_name(typed, town):
    finder = first_depot.TownFinder(Tables(stations=(Station("S", latitude=51, longitude=16),)))
    assert town in [each.name for each in finder.find(typed)]
    assert finder.find("") == []


def test_the_commands_say_how_to_add_one(lists, capsys):
    assert main(["plan", *map(str, lists("stations", "orders"))]) == 2
    assert "“Depot,Latitude,Longitude”" in capsys.readouterr().err
    (fleet,) = lists(tankers="Tanker,Depot,Compartments\nT1,Konin,9000")
    importing = ["import", str(fleet), "--db", str(fleet.with_name("office.db"))]
    assert main(importing) == 2
    assert "“Konin,52.4064,16.9252”" in capsys.readouterr().err
    (depots,) = lists(depots="Depot,Latitude,Longitude\nKonin,52.4064,16.9252")
    assert main([*importing[:2], str(depots), *importing[2:]]) == 0


def test_the_only_town_of_that_name_is_taken_as_a_rough_position(dispatcher, drop, lists):
    window = drop(lists("stations", "tankers"))
    dialog = dispatcher.dialog(DepotDialog)
    dialog.name_edit.setText("Yard")
    dialog.town_edit.setText("Gniezno")
    assert dialog.position_edit.text()
    dialog.town_edit.setText("Gnieznox")
    assert not dialog.position_edit.text()
    dialog.town_edit.setText("plock")
    dispatcher.click(dialog.ok_button)
    dispatcher.accept_import()
    (depot,) = window.session.tables.current.depots
    assert depot.is_rough and depot.longitude == pytest.approx(19.7, abs=0.02)
