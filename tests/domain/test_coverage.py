from dataclasses import replace

import pytest

from domain.distances.coverage import (
    Fit,
    Redo,
    Suspicion,
    count_to_route,
    coverage,
    estimates,
    fit,
    places_of,
    suspicions,
    to_route,
)
from domain.distances.stale_distances import with_imported, with_stale_marked
from domain.lifecycle.staleness import why_stale
from domain.lifecycle.updating import problem_of
from domain.model import Age, Distance, Distances, Problem, Settings, Source
from domain.model.distances import Legs
from domain.rules.evaluator import evaluate
from persistence.database.queries.plan_document import from_document, to_document
from persistence.database.store import Store
from tests.support.builders import PRODUCTS, order, route, tanker
from tests.support.road_maps import town_tables

LINE = {"A": (10, 0), "B": (20, 0), "C": (40, 0)}


def measured(*distances):
    return town_tables(LINE, distances=Distances.of(distances))


def test_every_pair_is_counted_once():
    tables = measured(
        Distance("D", "A", 12, source=Source.TYPED),
        Distance("A", "B", 12, source=Source.ROUTED),
        Distance("B", "A", 13),
        Distance("D", "C", 50, source=Source.ROUTED, age=Age.VOID),
        Distance("D", "GONE", 5),
    )
    assert (
        str(coverage(tables).summary())
        == "Of 12 pairs: 1 typed, 1 imported, 1 routed, 1 reversed, 8 estimated, 1 out of date."
    )
    assert coverage(tables).lacking == {"D": 4, "A": 2, "B": 4, "C": 6}
    guessed = {(each.origin, each.target): each for each in estimates(tables)}
    assert len(guessed) == 8
    assert (round(guessed["D", "C"].km), guessed["D", "C"].source) == (52, Source.ESTIMATED)


@pytest.mark.parametrize(
    ("there", "back", "expected"),
    [
        ((25, 25), (26, 26), Suspicion.NONE),
        ((25, None), (26, None), Suspicion.NONE),
        ((15, 15), (15, 15), Suspicion.SHORTER_THAN_STRAIGHT),
        ((25, 0.4), (25, 25), Suspicion.IMPOSSIBLE_SPEED),
        ((25, 1500), (25, 25), Suspicion.IMPOSSIBLE_SPEED),
        ((52, 52), (25, 25), Suspicion.UNLIKE_THE_WAY_BACK),
    ],
)
def test_suspicious_pairs(there, back, expected):
    assert suspicions(measured(Distance("D", "B", *there), Distance("B", "D", *back)))[0] == expected


def test_the_fit_passes_over_suspicious_pairs_and_needs_a_few_sound_ones():
    straight = {"DA": 10, "DB": 20, "DC": 40, "AB": 10, "AC": 30}
    sound = [Distance(*pair, 1.4 * km, 1.4 * km * 60 / 45) for pair, km in straight.items()]
    assert fit(measured(*sound, Distance("B", "C", 2, 2))) == Fit(1.4, 45, 5)
    assert fit(measured(*sound[:4])) is None


@pytest.mark.parametrize(
    ("east", "ages", "km"),
    [
        (10.01, [Age.CURRENT] * 3, 12),
        (11, [Age.OUT_OF_DATE, Age.OUT_OF_DATE, Age.CURRENT], 12),
        (30, [Age.VOID, Age.OUT_OF_DATE, Age.CURRENT], 39),
    ],
)
def test_a_moved_place_s_pairs_age_and_far_moved_routed_ones_give_way_to_estimates(east, ages, km):
    before = measured(
        Distance("D", "A", 12, source=Source.ROUTED),
        Distance("B", "A", 12, source=Source.TYPED),
        Distance("B", "C", 25),
    )
    after = with_stale_marked(before, replace(before, stations=town_tables(LINE | {"A": (east, 0)}).stations))
    assert [each.age for each in after.distances] == ages
    assert Legs((*after.depots, *after.stations), after.distances, after.settings).km[0, 1].round() == km


def test_an_export_that_comes_back_leaves_routed_pairs_routed():
    stored = Distances.of(Distance("D", code, 12, 10, Source.ROUTED) for code in "AB")
    merged = with_imported(stored, Distances.of([Distance("D", "A", 12, 10), Distance("D", "B", 14, 10)]))
    assert [(each.km, each.source) for each in merged] == [(12, Source.ROUTED), (14, Source.IMPORTED)]


def test_sources_and_ages_are_stored(tmp_path):
    store = Store(tmp_path / "office.db")
    store.save(measured(Distance("D", "A", 12, None, Source.ROUTED, Age.OUT_OF_DATE)))
    assert [(each.source, each.age) for each in store.load().distances] == [(Source.ROUTED, Age.OUT_OF_DATE)]


def test_a_plan_knows_how_many_of_its_legs_are_estimates():
    orders = order("1", "A", 500), order("2", "B", 500)
    tables = replace(measured(Distance("A", "D", 12)), products=PRODUCTS, tankers=(tanker(500, 500),), orders=orders)
    problem = Problem(tables)
    plan = evaluate(problem, [route(problem, "1 2")])
    assert plan.estimated_legs == from_document(to_document(plan, ()))[0].estimated_legs == (2, 3)


def test_the_pairs_to_route_are_counted_as_they_are_chosen():
    tables = measured(
        Distance("D", "A", 12, source=Source.TYPED),
        Distance("A", "B", 12, source=Source.ROUTED),
        Distance("B", "A", 12, source=Source.ROUTED, age=Age.OUT_OF_DATE),
    )
    for redo in Redo:
        wanted = to_route(tables.distances, places_of(tables), redo)
        assert list(count_to_route(tables, redo).values()) == (wanted.sum(axis=0) + wanted.sum(axis=1)).tolist()
    assert count_to_route(tables, Redo.MISSING, leaving_out={"C", "B"}) == {"D": 1, "A": 1}


def stale(before, **changes):
    orders = order("1", "A", 500), order("2", "B", 500)
    before = replace(before, products=PRODUCTS, tankers=(tanker(500, 500),), orders=orders)
    plan, after = evaluate(Problem(before), [route(Problem(before), "1 2")]), replace(before, **changes)
    return list(map(str, why_stale(plan, after, problem_of(plan, after))))


def test_a_plan_goes_stale_for_its_own_legs_only():
    def legs(first, second, *others):
        return Distance("D", "A", first, 9), Distance("A", "B", second, 9), Distance("B", "D", 25, 9), *others

    before, changed = measured(*legs(12, 13)), "Distances have changed."
    assert stale(before, distances=Distances.of(legs(12, 13, Distance("D", "C", 50)))) == []
    assert stale(before, settings=Settings(detour_factor=2, average_speed=40)) == []
    assert stale(before, distances=Distances.of(legs(13, 12))) == [changed]
    assert stale(before, distances=Distances.of(legs(20, 13)), tankers=(tanker(600, 600),))[1:] == [changed]
    assert "detour factor" in stale(measured(), settings=Settings(detour_factor=2))[0]
    assert stale(measured(), distances=estimates(measured())) == [changed]  # the same figures, but no longer guesses
