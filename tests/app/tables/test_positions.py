from dataclasses import replace

import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtWidgets import QFileDialog

from app.window.placing.dialog import PositionsDialog
from domain.model import Distances, Exactness, Problem, Station
from tests.support.address_maps import write_region
from tests.support.builders import solved

LEFT = Qt.MouseButton.LeftButton


def opened(clerk, office, button, *addresses):
    added = (Station(f"N{n}", address=address) for n, address in enumerate(addresses, 1))
    clerk.start(replace(office, stations=(*office.stations[:2], *added), distances=Distances.of([])))
    clerk.qtbot.mouseClick(getattr(clerk.go_to("Stations"), button), LEFT)
    dialog = clerk.dispatcher.dialog(PositionsDialog)
    clerk.qtbot.waitUntil(lambda: not dialog.worker.is_running, timeout=30_000)
    return dialog


def saved(clerk, dialog):
    clerk.qtbot.mouseClick(dialog.ok_button, LEFT)
    return {station.code: station for station in clerk.stored().stations}


def test_with_no_map_a_station_gets_its_towns_centre_in_one_step_to_undo(newcomer, office):
    dialog = opened(newcomer, office, "find_button", "Polna 1, Konin")
    assert newcomer.page.unplaced.text() == "Not yet placed: N1."
    station = saved(newcomer, dialog)["N1"]
    assert (station.exactness, round(station.latitude, 1), newcomer.page.unplaced.text()) == (Exactness.TOWN, 52.2, "")
    newcomer.session.undo.undo()
    assert not newcomer.tables.stations[-1].has_position


def test_a_map_places_what_is_beyond_doubt_and_asks_about_the_rest(newcomer, office, tmp_path, monkeypatch):
    pytest.importorskip("osmium")
    monkeypatch.setattr("app.services.places.placing.cache_root", lambda: tmp_path)
    monkeypatch.setattr(QFileDialog, "getOpenFileName", lambda *_: (str(write_region(tmp_path / "a.osm.pbf")), ""))
    dialog = opened(newcomer, office, "map_button", "ul. Mickiewicza 12, Żabin Wielkopolski", "Polna 1, 62-500")
    newcomer.qtbot.mouseClick(dialog.file_button, LEFT)
    newcomer.qtbot.waitUntil(lambda: not dialog.worker.is_running, timeout=30_000)
    assert (list(dialog.chosen), dialog.place.code, dialog.candidates.count()) == (["N1"], "N2", 2)
    second = dialog.found["N2"].candidates[1]
    dialog.candidates.setCurrentRow(1)
    newcomer.qtbot.mouseClick(dialog.use_button, LEFT)
    stations = saved(newcomer, dialog)
    assert (stations["N1"].exactness, stations["N2"].latitude) == (Exactness.HOUSE, round(second.latitude, 6))


def test_a_pin_stays_where_it_is_dropped_and_a_click_moves_nothing(newcomer, office):
    dialog = opened(newcomer, office, "map_button")
    dialog.view.selectRow(2)
    start, qtbot = dialog.map.pin.toPoint(), newcomer.qtbot
    qtbot.mouseClick(dialog.map, LEFT, pos=start)
    assert dialog.chosen == {}
    qtbot.mousePress(dialog.map, LEFT, pos=start)
    qtbot.mouseMove(dialog.map, start + QPoint(30, -20))
    qtbot.mouseRelease(dialog.map, LEFT, pos=start + QPoint(30, -20))
    assert (dialog.map.pin.toPoint() - start - QPoint(30, -20)).manhattanLength() <= 1
    station = saved(newcomer, dialog)["S10"]
    assert (station.exactness, station.latitude > 52.23, station.longitude > 19.36) == (Exactness.PIN, True, True)


def test_a_pasted_link_sets_the_position_and_other_text_is_refused(newcomer, office):
    dialog = opened(newcomer, office, "map_button", "Nowhere 1")
    for text, count in ("beside the church", 0), ("https://www.openstreetmap.org/?mlat=52.1&mlon=19.2", 1):
        dialog.pasted.setText(text)
        newcomer.qtbot.keyClick(dialog.pasted, Qt.Key.Key_Return)
        assert (len(dialog.chosen), "beside the church" in dialog.note.text()) == (count, not count)
    station = saved(newcomer, dialog)["N1"]
    assert (station.latitude, station.longitude) == (52.1, 19.2)


def test_the_board_says_that_a_plan_rests_on_a_rough_position(newcomer, office):
    rough = replace(office.stations[0], exactness=Exactness.TOWN)
    tables = replace(office, stations=(rough, *office.stations[1:]), orders=office.orders[:1])
    newcomer.start(tables).session.plans.adopt(solved(Problem(tables), 0).plan, (), "default")
    notices = newcomer.dispatcher.window.plan_page.notices
    assert (notices.isHidden(), "The position of 007 is only rough" in notices.rough.text()) == (False, True)
