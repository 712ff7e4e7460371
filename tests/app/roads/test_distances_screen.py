from dataclasses import replace

import pytest

from app.window.roads.lacking_dialog import LackingDialog
from domain.model import Age, Distance, Distances, Source, Station
from tests.support.road_maps import town_tables

LINE = {"A": (10, 0), "B": (20, 0), "C": (30, 0), "E": (40, 0)}
MIXED = Distances.of(
    [
        Distance("D", "A", 6, 6, Source.TYPED),
        Distance("D", "B", 26, 5),
        Distance("D", "C", 39, 39, Source.ROUTED),
        Distance("C", "D", 80, 80, Source.ROUTED),
        Distance("A", "B", 13, 13, age=Age.OUT_OF_DATE),
        Distance("A", "C", 26, 26, Source.ROUTED, Age.VOID),
    ]
)


@pytest.fixture(params=["at once", "in the background"])
def screen(clerk, request, monkeypatch):
    if request.param != "at once":
        monkeypatch.setattr("app.window.roads.summary_model.MOST_PAIRS_INLINE", 0)
    page = clerk.start(town_tables(LINE, distances=MIXED)).go_to("Distances")
    clerk.dispatcher.until(page.card.suspicious_link.isVisible)
    return page


def show(clerk, kind):
    clerk.page.kind_box.setCurrentText(kind)
    clerk.dispatcher.until(clerk.page.count.text)
    return list(clerk.rows())


def test_coverage_is_given_in_figures_and_the_lacking_places_lead_to_their_estimates(clerk, screen):
    card = screen.card
    assert card.headline.text() == "8 of 20 pairs of places have a road distance"
    counts = [text.text() for text in card.legend.values()]
    assert counts == ["Typed 1", "Imported 2", "Routed 2", "Reversed 3", "Estimated 12"]
    assert "lacking for C, E." in card.lacking.text()
    clerk.dispatcher.click(card.lacking_link)
    dialog = clerk.dispatcher.dialog(LackingDialog)
    assert clerk.dispatcher.read(dialog.model)[0] == ["E", "8 of 8", ""]
    clerk.dispatcher.click(dialog.ok_button)
    clerk.dispatcher.until(lambda: len(clerk.rows()) == 8)
    assert all("E" in pair for pair in clerk.rows())


def test_suspicious_pairs_are_flagged_in_words_until_they_are_put_right(clerk, screen):
    clerk.dispatcher.click(screen.card.suspicious_link)
    assert clerk.column("Doubt") == [
        "Shorter than the straight line, 10.0 km",
        "Impossible speed, 312 km/h",
        "Far from the way back, 80.0 km",
        "Far from the way back, 39.0 km",
    ]
    clerk.point(1, "Minutes")
    clerk.type("25")
    clerk.dispatcher.until(lambda: screen.card.suspicious_link.text() == "3 suspicious")
    assert clerk.rows()["D", "B"] == ["26.0", "25.0", "Typed", "Current", ""]
    clerk.sort("Doubt")
    assert list(clerk.rows()) == [("D", "A"), ("D", "C"), ("C", "D")]


def test_an_out_of_date_pair_can_be_marked_as_still_right(clerk, screen):
    clerk.dispatcher.click(screen.card.out_of_date_link)
    assert clerk.column("Age") == ["Out of date", "Not used"]
    clerk.point(0, "km")
    clerk.dispatcher.click(screen.confirm_button)
    assert list(clerk.rows()) == [("A", "C")]
    assert clerk.counted().endswith("12 estimated, 1 out of date.")


@pytest.mark.parametrize(("pair", "stored"), [(("D", "E"), 7), (("A", "C"), 6)])
def test_typing_over_an_estimate_stores_a_typed_pair(clerk, screen, pair, stored):
    listed = show(clerk, "Estimated")
    for km in "55", "56":
        clerk.point(listed.index(pair), "km")
        clerk.type(km)
    assert list(clerk.rows()) == listed
    assert (clerk.rows()[pair][:3], clerk.rows()[pair[::-1]][0]) == (["56.0", "", "Typed"], "56.0")
    assert len(clerk.stored().distances) == stored and Distance(*pair, 56) in clerk.stored().distances


def test_estimates_can_be_pasted_over_and_edited_in_the_form_but_not_deleted(clerk, screen):
    listed = show(clerk, "Estimated")
    clerk.point(0, "From")
    clerk.press("Ctrl+A")
    clerk.press("Del")
    assert not (screen.delete.isEnabled() or clerk.session.undo.canUndo())
    clerk.point(listed.index(("B", "C")), "km")
    clerk.paste("11\t12\n21\t22")
    assert {Distance("B", "C", 11, 12), Distance("B", "E", 21, 22)} <= set(clerk.tables.distances)
    clerk.point(0, "km")
    clerk.click(screen.edit)
    clerk.form().editors["minutes"].widget.setText("70")
    clerk.dispatcher.click(clerk.form().ok_button)
    assert Distance("D", "E", 52, 70) in clerk.stored().distances


def test_a_pair_with_no_position_has_no_estimate_and_needs_its_km(clerk):
    tables = town_tables({"A": (10, 0)}, distances=Distances.of([Distance("D", "X", 5)]))
    clerk.start(replace(tables, stations=(*tables.stations, Station("X")))).go_to("Distances")
    row = show(clerk, "Estimated").index(("A", "X"))
    assert clerk.rows()["A", "X"][:2] == ["", ""]
    clerk.point(row, "Minutes")
    clerk.type("9")
    assert "km cannot be empty" in clerk.page.warning.text() and len(clerk.tables.distances) == 1


def test_too_many_estimates_are_counted_but_not_listed(clerk, screen, monkeypatch):
    monkeypatch.setattr("app.services.places.distance_summary.MOST_ESTIMATES_LISTED", 5)
    assert show(clerk, "Estimated") == [] and "too many" in screen.view.empty_text


def test_the_fit_is_applied_in_one_step(clerk):
    sound = [Distance("D", code, 1.5 * east, 2 * east) for code, (east, _) in LINE.items()]
    tables = town_tables(LINE, distances=Distances.of([*sound, Distance("A", "B", 15, 20)]))
    card = clerk.start(tables).go_to("Distances").card
    assert card.estimating.text().endswith("suggest × 1.5, at 45 km/h.")
    clerk.dispatcher.click(card.fit_link)
    settings = clerk.stored().settings
    assert (settings.detour_factor, settings.average_speed, card.fit_link.isVisible()) == (1.5, 45, False)
    clerk.press("Ctrl+Z")
    assert clerk.tables.settings == tables.settings


@pytest.mark.parametrize("note", ["not json", "[1]", '{"server": null, "later": 1}'])
def test_notes_that_cannot_be_read_set_no_source(clerk, note):
    tables = town_tables(remembered={"roads": note, "roads: bad places": note})
    clerk.start(tables).go_to("Distances")
    assert clerk.tables.remembered["roads"] == note and clerk.page.card.source.text() == ""
