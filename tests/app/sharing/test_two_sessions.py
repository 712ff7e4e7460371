"""Two dispatchers on one database file."""

import time
from dataclasses import replace

import pytest

from app.services.tables import row_edits
from domain.messages import msg
from domain.model import Problem, Reading, Station, Tank
from domain.rules.evaluator import evaluate
from persistence.database.store import Clash, Store
from persistence.tables.columns import STATIONS
from persistence.tables.history import ALL_DAYS
from tests.support.builders import MONDAY, order, route
from tests.support.databases import add_plan
from tests.support.offices import delivered, litres, office, plan_of_day, with_litres
from tests.support.sharing import edit_elsewhere


def reroute(desk, words):
    problem = Problem(desk.tables.for_days(MONDAY, MONDAY))
    desk.plans.edit("Move", evaluate(problem, [route(problem, words)]))


def work(plan):
    return " ".join(call[0].order.number for trip in plan.trips for call in trip.calls)


def undo(desk):
    """Returns the news of a refusal."""
    desk.news.clear()
    desk.undo.undo()
    desk.catch_up()
    return desk.news


def test_changes_to_different_rows_reach_each_other_unasked(anna, ben, path):
    anna.edit("A0", 5)
    ben.edit("B0", 7)
    wanted = {"A0": 5, "B0": 7, "A1": 1000, "B1": 1000}
    anna.until(lambda: anna.litres == ben.litres == litres(path) == wanted)
    assert not (anna.disputes or ben.disputes or anna.errors or ben.errors)


def test_an_edit_of_ones_own_is_announced_once_and_no_plan_is_read_back(anna, monkeypatch):
    anna.open(1)
    announced = []
    anna.session.tables.changed.connect(lambda: announced.append(anna.tables))
    monkeypatch.setattr(anna.saver.store, "load_plan", lambda number: 1 / 0)
    anna.edit("A1", 5)
    reroute(anna, "B0 A0")
    anna.catch_up()
    assert len(announced) == 1 and announced[0] is anna.tables and not anna.plans.outdated
    anna.release()
    anna.until(lambda: anna.tables.progress.released_by(1))
    assert len(announced) == 2 and anna.tables.progress.released_by(1).who == "Anna"


@pytest.mark.parametrize("is_from_a_dialog", [False, True])
def test_a_clash_shows_both_values_and_who_and_either_can_stand(anna, ben, path, is_from_a_dialog):
    held = ben.tables
    anna.edit("A0", 5)
    anna.save()
    if is_from_a_dialog:
        ben.catch_up()
    ben.session.tables.change("Edit", with_litres(with_litres(held, "A0", 7), "B0", 8), based_on=held)
    ben.catch_up()
    ((clash,),) = (dispute.clashes for dispute in ben.disputes)
    assert ("A0" in str(clash.what), clash.who, clash.when is not None) == (True, "Anna", True)
    assert [tuple(map(str, column)) for column in clash.columns] == [("Litres", "7", "5")]
    assert (ben.litres["A0"], litres(path)["A0"], litres(path)["B0"]) == (5, 5, 8)
    anna.edit("A1", 9)
    ben.until(lambda: ben.litres["A1"] == 9)
    ben.disputes[0].use_mine()
    anna.until(lambda: anna.litres == ben.litres == litres(path) == {"A0": 7, "B0": 8, "A1": 9, "B1": 1000})


def test_clashes_in_quick_succession_are_each_settled(anna, ben, path, monkeypatch):
    commit, amounts = ben.saver.store.commit, [14, 13, 12, 11]

    def overtaken(*given, **named):
        if amounts:
            edit_elsewhere(path, amounts.pop())
        return commit(*given, **named)

    monkeypatch.setattr(ben.saver.store, "commit", overtaken)
    ben.session.notifier.disputed.connect(lambda dispute: dispute.use_mine())
    ben.edit("A0", 7)
    anna.until(lambda: ben.errors or anna.litres["A0"] == 7)
    assert (len(ben.disputes), ben.errors) == (4, [])


def test_undo_and_redo_take_back_only_ones_own_work(anna, ben, path):
    anna.edit("A0", 5)
    anna.edit("B0", 6)
    anna.edit("A1", 7)
    ben.until(lambda: ben.litres["A1"] == 7)
    ben.edit("B0", 8)
    ben.edit("B1", 9)
    anna.until(lambda: anna.litres["B1"] == 9)
    assert undo(anna) == []
    (refusal,) = undo(anna)
    assert "Ben has since changed or used order B0" in refusal
    assert undo(anna) == [] and litres(path) == {"A0": 1000, "B0": 8, "A1": 1000, "B1": 9}
    anna.undo.redo()
    anna.undo.redo()
    anna.catch_up()
    assert litres(path) == {"A0": 5, "B0": 8, "A1": 7, "B1": 9}


def test_undo_leaves_a_station_that_another_has_ordered_for(anna, ben, path):
    anna.change(stations=(*anna.tables.stations, Station("C")))
    ben.until(lambda: len(ben.tables.stations) == 3)
    ben.change(orders=(*ben.tables.orders, order("C0", "C", 500)))
    anna.until(lambda: "C0" in anna.litres)
    assert undo(anna) and len(anna.tables.stations) == len(Store(path).load().stations) == 3


def test_an_order_for_a_station_that_was_just_renamed_is_refused_with_the_reason(anna, ben):
    anna.session.tables.change(
        "", row_edits.put_rows(anna.tables, STATIONS, [(anna.tables.stations[0], {"code": "Z"})])[0]
    )
    anna.save()
    ben.change(orders=(*ben.tables.orders, order("N", "A", 500)))
    ben.catch_up()
    assert ben.disputes and {order.station for order in ben.tables.orders} == {"Z", "B"}
    assert ben.disputes[0].use_mine is None and "no station A" in str(ben.disputes[0].clashes[0].reason)


def test_the_shown_plan_follows_and_its_steps_cannot_be_undone_past_anothers(anna, ben):
    anna.open(1)
    ben.open(1)
    reroute(anna, "B0 A0")
    ben.until(lambda: work(ben.plans.shown.plan) == "B0 A0")
    reroute(ben, "B0")
    anna.until(lambda: work(anna.plans.shown.plan) == "B0")
    assert (anna.news, ben.news) == (["Ben has changed plan 1."], ["Anna has changed plan 1."])
    assert "Ben has changed plan 1" in undo(anna)[0] and work(anna.saver.store.load_plan(1).plan) == "B0"
    ben.delete()
    anna.until(lambda: anna.plans.shown is None)
    assert anna.news[-1] == "Ben has deleted plan 1."


def test_the_plan_in_force_is_followed_to_its_successor_and_its_withdrawal(anna, ben):
    anna.open(1)
    ben.open(1)
    anna.release()
    ben.until(lambda: ben.plans.shown.stored.was_released)
    anna.open(2)
    anna.release()
    ben.until(lambda: ben.plans.shown.number == 2)
    assert undo(anna) == []
    ben.until(lambda: ben.plans.shown.number == 1)
    anna.change(progress=replace(anna.tables.progress, releases={}))
    ben.until(lambda: ben.news[-1] == "Anna has withdrawn plan 1.")
    assert ben.news[0] == "Anna has released plan 1." and "Anna has released plan 2." in ben.news


def test_a_release_is_not_undone_once_another_has_recorded_against_it(anna, ben, path):
    anna.open(1)
    anna.release()
    ben.until(lambda: ben.tables.progress.releases)
    ben.session.tables.change("Record", delivered(ben.tables, anna.plans.shown.plan))
    anna.until(lambda: anna.tables.deliveries)
    assert undo(anna) and Store(path).load().progress.released_plans == {1}


@pytest.mark.parametrize(("way", "plans"), [("use_mine", ["B0", "A0 B0"]), ("keep_both", ["A0", "A0 B0", "B0"])])
def test_two_edits_of_one_plan_lose_neither(anna, ben, way, plans):
    for each in anna, ben:
        each.open(1)
    reroute(anna, "A0")
    anna.save()
    reroute(ben, "B0")
    ben.catch_up()
    (dispute,) = ben.disputes
    assert (work(ben.plans.shown.plan), dispute.clashes[0].who) == ("A0", "Anna")
    getattr(dispute, way)()
    ben.catch_up()
    assert [work(ben.saver.store.load_plan(n + 1).plan) for n in range(len(ben.plans.entries))] == plans


def test_a_proof_clashes_with_no_edit(anna, ben):
    anna.open(1)
    ben.open(1)
    for first, second in (anna, ben), (ben, anna):
        steps = [lambda: anna.plans.amend(anna.plans.shown, replace(anna.plans.shown.plan, bound=1.0))]
        steps.insert(first is anna, lambda first=first: reroute(ben, "B0" if first is anna else "A0"))
        steps[0]()
        first.save()
        steps[1]()
        second.catch_up()
        anna.until(lambda first=first: work(anna.plans.shown.plan) == ("B0" if first is anna else "A0"))
    assert not (anna.disputes or ben.disputes)


@pytest.mark.parametrize("number", [1, 2])
def test_a_release_that_comes_second_does_not_happen_and_other_work_is_kept(anna, ben, path, number):
    """Anna releases another plan for the day, or edits the one that Ben releases."""
    anna.open(number)
    ben.open(1)
    anna.release() if number == 2 else reroute(anna, "A0")
    anna.save()
    ben.release()
    ben.edit("A1", 5)
    ben.catch_up()
    (dispute,) = ben.disputes
    assert (dispute.use_mine, dispute.clashes[0].who, litres(path)["A1"]) == (None, "Anna", 5)
    assert Store(path).load().progress.released_plans == ben.tables.progress.released_plans == {number} - {1}
    assert not (ben.plans.shown.stored.was_released or Store(path).load_plan(1).was_released)


def test_a_release_that_the_transaction_refuses_is_taken_back_with_the_reason(anna, path, monkeypatch):
    clash = Clash(msg("the release"), reason=msg("Tanker T1 is still out."), part="releases", key=MONDAY)
    monkeypatch.setattr(
        "persistence.database.queries.conflicts.doubled",
        lambda stored, wanted, *_: [clash] * bool(wanted.progress.releases),
    )
    anna.open(1)
    anna.release()
    anna.edit("A1", 5)
    anna.catch_up()
    assert [each.reason for dispute in anna.disputes for each in dispute.clashes] == [clash.reason]
    assert not (anna.tables.progress.releases or Store(path).load_plan(1).was_released) and litres(path)["A1"] == 5


def test_two_readings_of_one_moment_clash(anna, ben, path):
    anna.change(tanks=(Tank("A", "Diesel", capacity=9000),))
    ben.until(lambda: ben.tables.tanks)
    for each, amount in (anna, 500), (ben, 700):
        each.change(readings=(Reading("A", "Diesel", date=MONDAY, time=360, litres=amount),))
        each.save() if each is anna else each.catch_up()
    ((clash,),) = (dispute.clashes for dispute in ben.disputes)
    assert (clash.who, [tuple(map(str, column)) for column in clash.columns]) == ("Anna", [("Litres", "700", "500")])
    ben.disputes[0].use_mine()
    ben.catch_up()
    assert [row.litres for row in Store(path).load_stock(ALL_DAYS).readings] == [700]


def test_a_change_to_a_day_not_yet_read_is_there_when_it_is(desk, tmp_path, monkeypatch):
    monkeypatch.setattr("app.services.storage.opening.READ_AT_ONCE", 0)
    store = office(tmp_path / "long.db", days=14)
    add_plan(store, plan_of_day(store.load(), 13))
    monkeypatch.setattr("app.services.plans.planning.likely_days", lambda *_: store.load_plan(1).plan.span)
    anna = desk(store.location, "Anna")
    anna.change(settings=replace(anna.tables.settings, fuel_price=3))
    anna.catch_up()
    assert "A0" not in anna.litres
    stale, tables = store.load_history(), store.load()

    def read_slowly():
        store.commit(tables, with_litres(tables, "A0", 5))
        while anna.saver.version != store.version():
            time.sleep(0.005)
        return stale

    monkeypatch.setattr(anna.saver.store, "load_history", read_slowly)
    anna.session.tables.load()
    anna.until(lambda: anna.litres.get("A0") == 5)
    assert undo(anna) == [] and store.load().orders == with_litres(tables, "A0", 5).orders
