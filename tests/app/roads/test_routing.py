"""Getting road distances from the window, against the real Valhalla."""

from dataclasses import replace

import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication, QLabel

from app.services.places.roads import RoadSource
from app.services.storage import databases
from app.window.roads.dialog import RoadsDialog
from app.window.roads.progress import RoadProgress
from domain.distances.coverage import Redo
from domain.errors import UserError
from domain.messages import msg
from domain.model import Distance, Distances, Settings, Source, Station
from persistence.database.store import Store
from persistence.roads import graph
from tests.support.road_maps import BAD_SITES, SITES, place, town_tables

TYPED = Distances.of([Distance("D", "CORNER", 77, source=Source.TYPED)])


def said(dialog):
    return " ".join([*(label.text() for label in dialog.findChildren(QLabel)), *map(str, dialog.faults)])


def change(clerk, **fields):
    clerk.session.tables.change("Change", replace(clerk.tables, **fields))


def begin(clerk, source, gate):
    clerk.start().get(source, wait=False)
    clerk.dispatcher.until(lambda: gate.blocks)


def let_it_look(clerk):
    """Until the run has had three chances to take its blocks in."""
    looks = []
    clerk.roads.run.progressed.connect(lambda: looks.append(None))
    clerk.dispatcher.until(lambda: not clerk.roads.run.is_routing and len(looks) > 3)


@pytest.mark.parametrize("kind", ["town_graph", "town_server"])
def test_distances_are_routed_stored_credited_and_undone_in_one_step(clerk, kind, request):
    source = request.getfixturevalue(kind)
    clerk.start().get(source)
    assert clerk.rows()["D", "TUNNEL"][0::2] == ["10.0", "Routed", ""]
    assert (clerk.counted(), clerk.status_text) == ("Of 20 pairs: 20 routed.", "Routed 20 pairs.")
    assert clerk.page.card.credit.isVisible()
    clerk.press("Ctrl+Z")
    assert not (clerk.rows() or clerk.session.undo.canUndo() or clerk.page.card.credit.isVisible())
    assert RoadSource.of(clerk.stored()) == source


def test_the_dialog_counts_the_pairs_and_replaces_typed_ones_only_after_a_question(clerk, town_graph):
    clerk.start(town_tables(distances=TYPED, settings=Settings(vehicle_height=3.9))).get(town_graph)
    dialog = clerk.ask()
    assert [count.text() for count in dialog.counts.values()] == ["0 pairs", "19 pairs", "20 pairs"]
    assert "3.9 m high" in dialog.vehicle.text() and clerk.rows()["D", "CORNER"][0] == "77.0"
    dialog.scopes[Redo.ALL].click()
    clerk.dispatcher.answer("Cancel")
    clerk.dispatcher.click(dialog.ok_button)
    assert clerk.roads.run is None
    asked = clerk.dispatcher.answer("Replace")
    clerk.dispatcher.click(dialog.ok_button)
    clerk.finish()
    assert "1 in all" in asked[0] and clerk.rows()["D", "CORNER"][0] == "8.0"


def test_the_dialog_stays_open_for_a_missing_file_or_a_bad_address(clerk, town_map):
    dialog = clerk.start().ask()
    for choice, edit, text, words in (
        (dialog.from_map, dialog.map_edit, "", "Press Browse"),
        (dialog.from_map, dialog.map_edit, "x" * 5000, "no such file"),
        (dialog.from_server, dialog.server_edit, "", "Type the server's address"),
        (dialog.from_server, dialog.server_edit, "two words", "not a server's address"),
    ):
        choice.click()
        edit.setText(text)
        clerk.dispatcher.click(dialog.ok_button)
        assert dialog.fault.isVisible() and words in dialog.fault.text()


def test_without_the_extra_it_says_how_to_get_it_and_a_server_still_works(clerk, town_server, monkeypatch):
    monkeypatch.setattr(graph, "is_installed", lambda: False)
    dialog = clerk.start().ask()
    assert (dialog.from_map.isEnabled(), dialog.map_help.text()) == (False, str(graph.NOT_INSTALLED))
    dialog.reject()
    clerk.get(town_server)
    assert len(clerk.rows()) == 20


def test_forgetting_the_source_keeps_the_distances(clerk, town_graph):
    dialog = clerk.start(town_tables(distances=TYPED), town_graph).ask()
    dialog.from_nowhere.click()
    clerk.dispatcher.click(dialog.ok_button)
    assert (RoadSource.of(clerk.stored()), len(clerk.stored().distances)) == (RoadSource(), 1)


def test_a_damaged_map_is_explained_and_does_not_replace_the_source(clerk, town_graph, town_map, tmp_path):
    (bad := tmp_path / "bad.osm.pbf").write_bytes(town_map.read_bytes()[:400])
    clerk.start(source=town_graph).get(RoadSource(map_file=str(bad)))
    report = clerk.dispatcher.dialog()
    assert "damaged" in said(report) and "No distance has changed" in said(report)
    assert RoadSource.of(clerk.stored()) == town_graph
    clerk.dispatcher.click(report.action_button)
    assert clerk.dispatcher.dialog(RoadsDialog).map_edit.text() == str(bad)


def test_a_bad_place_is_named_once_and_a_new_or_moved_one_takes_one_click(clerk, town_graph):
    clerk.start(town_tables(SITES | {"FIELD": BAD_SITES["FIELD"]})).get(town_graph)
    report = clerk.dispatcher.dialog()
    assert "FIELD is 2.0 km from the nearest road" in said(report)
    report.reject()
    reminder = clerk.dispatcher.go_to("Stations").reminder
    assert not reminder.isVisible()
    change(clerk, stations=(*town_tables().stations, place(Station, "FIELD", (4, 8)), place(Station, "NEW", (0, 8))))
    assert reminder.isVisible() and "for FIELD, NEW." in reminder.text.text()
    clerk.dispatcher.click(reminder.button)
    clerk.finish()
    assert (clerk.counted(), reminder.isVisible()) == ("Of 42 pairs: 42 routed.", False)


def test_a_graph_that_is_not_on_this_computer_is_built_again(clerk, town_graph, tmp_path, monkeypatch):
    monkeypatch.setattr("app.services.places.roads.cache_root", lambda: tmp_path)
    assert not town_graph.is_at_hand
    clerk.dispatcher.click(clerk.start(source=town_graph).dispatcher.go_to("Depots").reminder.button)
    clerk.finish()
    assert town_graph.is_at_hand and clerk.counted() == "Of 20 pairs: 20 routed."


def test_a_server_that_came_with_the_database_is_not_asked_until_the_user_agrees(clerk, town_server, asked):
    clerk.start(source=town_server, plan="1 2")
    clerk.dispatcher.until(lambda: clerk.plan_page.shape_loader.is_idle)
    clerk.dispatcher.click(clerk.dispatcher.go_to("Stations").reminder.button)
    dialog = clerk.dispatcher.dialog(RoadsDialog)
    assert "came with the database" in dialog.server_help.text() and asked == []
    clerk.dispatcher.click(dialog.ok_button)
    clerk.finish()
    clerk.dispatcher.go_to("Plan")
    clerk.dispatcher.until(lambda: clerk.plan_page.views.map.margins().road_credit)
    assert "came with" not in clerk.ask().server_help.text()


def test_cancel_keeps_the_finished_blocks_and_the_window_is_free_meanwhile(clerk, town_graph, gate):
    begin(clerk, town_graph, gate)
    progress = clerk.window.findChild(RoadProgress)
    clerk.dispatcher.until(lambda: "50%" in progress.text.text())
    assert clerk.page.add.isEnabled() and not clerk.page.card.get_button.isEnabled()
    clerk.dispatcher.click(progress.cancel_button)
    clerk.finish()
    assert 0 < len(clerk.stored().distances) < 20 and "cancelled" in clerk.status_text and not progress.isVisible()


def test_a_failure_keeps_the_finished_blocks(clerk, town_graph, gate):
    begin(clerk, town_graph, gate)
    gate.error = UserError(msg("It hung up."))
    clerk.finish()
    assert f"kept: {len(clerk.stored().distances)} pairs" in said(clerk.dispatcher.dialog())


def test_closing_keeps_the_finished_blocks(clerk, town_graph, gate):
    begin(clerk, town_graph, gate)
    clerk.window.close()
    stored = Store(databases.default_database()).load()
    assert 0 < len(stored.distances) < 20 and RoadSource.of(stored) == town_graph


def test_blocks_stay_with_their_own_database(clerk, town_graph, gate, tmp_path):
    (other := Store(tmp_path / "other.db")).save(town_tables())
    begin(clerk, town_graph, gate)
    clerk.session.database.open(other.location)
    clerk.dispatcher.until(lambda: clerk.session.database.location == other.location)
    clerk.finish()
    assert len(Store(databases.default_database()).load().distances) > 0
    assert (len(clerk.tables.distances), RoadSource.of(other.load())) == (0, RoadSource())


def test_nothing_is_taken_in_under_an_open_form(clerk, town_graph, gate):
    begin(clerk, town_graph, gate)
    clerk.go_to("Stations")
    clerk.point(0, "Name")
    clerk.click(clerk.page.edit)
    gate.open()
    let_it_look(clerk)
    assert len(clerk.tables.distances) == 0
    clerk.form().editors["name"].widget.setText("Corner shop")
    clerk.dispatcher.click(clerk.form().ok_button)
    clerk.finish()
    assert (clerk.stored().stations[0].name, len(clerk.stored().distances)) == ("Corner shop", 20)


def test_a_cell_that_is_being_typed_in_is_left_alone_and_its_pair_wins(clerk, town_graph, gate):
    begin(clerk, town_graph, gate)
    clerk.page.kind_box.setCurrentText("Estimated")
    clerk.point(0, "km")
    clerk.qtbot.keyClick(QApplication.focusWidget(), Qt.Key.Key_7)
    gate.open()
    let_it_look(clerk)
    clerk.type("7")
    clerk.finish()
    assert (
        clerk.counted() == "Of 20 pairs: 1 typed, 19 routed." and Distance("D", "CORNER", 77) in clerk.tables.distances
    )


def test_a_long_run_is_stored_as_it_goes_and_is_still_one_step(clerk, town_graph, gate, monkeypatch):
    monkeypatch.setattr("app.window.roads.run.STORE_SECONDS", 0)
    begin(clerk, town_graph, gate)
    clerk.dispatcher.until(lambda: len(clerk.tables.distances))
    assert 0 < len(clerk.stored().distances) < 20
    gate.open()
    clerk.finish()
    assert (len(clerk.tables.distances), clerk.session.undo.count()) == (20, 1)
    clerk.press("Ctrl+Z")
    assert len(clerk.tables.distances) == 0
    clerk.session.undo.redo()
    assert len(clerk.tables.distances) == 20


def test_changing_the_vehicle_stops_the_run(clerk, town_graph, gate):
    begin(clerk, town_graph, gate)
    change(clerk, settings=Settings(vehicle_height=2.8))
    clerk.finish()
    assert len(clerk.tables.distances) == 0 and "vehicle was changed" in clerk.status_text
