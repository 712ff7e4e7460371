"""Reading others' changes, repeating a commit, and who did what."""

import datetime as dt
import random
from dataclasses import replace

import numpy as np
import pytest
from sqlalchemy import Engine, event, func, select

from app.services.tables.dependants import remove_rows
from app.services.tables.row_edits import put_rows
from domain.errors import UserError
from domain.lifecycle import carrying, recording, releasing
from domain.model import Absence, Distance, Distances, Sale, ShiftId, Tank
from persistence.database import backups, restoring
from persistence.database.connection import open_database
from persistence.database.errors import Conflict
from persistence.database.models import WriteRow
from persistence.database.queries import write_log
from persistence.database.store import Store, StoredPlan, rebased
from persistence.tables.columns import DELIVERIES, LISTS, ORDERS, STATIONS, TANKERS
from tests.support.builders import MONDAY, TUESDAY, order
from tests.support.databases import add_plan
from tests.support.offices import delivered, office, plan_of_day, with_litres


def user(location, name):
    store = Store(location)
    store.user = name
    return store


@pytest.fixture
def pair(location):
    office(location, days=3, worked=1)
    return user(location, "early"), user(location, "late")


def change(store, how, **options):
    tables = store.load()
    return store.commit(tables, how(tables), **options)


def edit(table, at, **cells):
    return lambda tables: put_rows(tables, table, [(getattr(tables, table.field)[at], cells)])[0]


def contents(tables):
    lists = [sorted(map(repr, getattr(tables, table.field))) for table in LISTS]
    return lists, tables.settings, tables.progress, tables.remembered, set(tables.distances)


def test_only_what_others_have_touched_is_new(pair):
    one, other = pair
    version, known = one.version(), one.load()
    assert one.changes_since(version, known) is None
    change(other, lambda tables: with_litres(tables, "B1", 5))
    update = one.changes_since(version, known)
    assert [a is b for a, b in zip(update.tables.orders, known.orders, strict=True)] == [1, 1, 1, 0, 1, 1]
    assert all(part is vars(known)[name] for name, part in vars(update.tables).items() if name != "orders")
    assert (update.version, update.changed_plans) == (one.version(), set())
    assert [write.stamp.who for write in update.writes] == ["late"]
    assert update.tables.orders[3].litres == 5 and not update.has_stock


def test_plans_and_stock_are_told_of_but_not_our_own(pair):
    one, other = pair
    version, known = one.version(), one.load()
    ours, theirs = (add_plan(store, plan_of_day(known, 1)) for store in pair)
    tank, sale = Tank("A", "Diesel", 9000), Sale("A", "Diesel", MONDAY, 5)
    change(other, lambda tables: replace(tables, tanks=(tank,), sales=(sale,)))
    update = one.changes_since(version, known)
    assert [entry.number for entry in update.plans] == [theirs, ours, 1]
    assert (update.changed_plans, update.author_of_plan(theirs), update.has_stock) == ({theirs}, "late", True)
    assert {write.stamp.who for write in update.writes} == {"late"}


def random_change(rng, store, tables):
    n, at = rng.randrange(3), rng.randrange(len(tables.orders))
    day, some = MONDAY + dt.timedelta(days=n), tables.orders[at]
    plan = store.load_plan(n + 1).plan
    return rng.choice(
        [
            lambda: with_litres(tables, some.number, rng.randrange(1000, 1100)),
            lambda: edit(ORDERS, at, last_date=f"2027-03-0{rng.randint(3, 5)}")(tables),
            lambda: replace(tables, orders=(*tables.orders, order(f"N{rng.random()}", "A", 5, date=day))),
            lambda: remove_rows(tables, ORDERS, np.array([at])).tables,
            lambda: edit(STATIONS, n % 2, name=str(rng.random()))(tables),
            lambda: edit(TANKERS, 0, compartments=f"1000+{rng.randrange(1000, 1100)}")(tables),
            lambda: releasing.release(tables, plan, n + 1),
            lambda: releasing.release(tables, plan, n + 1),
            lambda: releasing.withdraw(tables, n + 1),
            lambda: delivered(tables, plan, plan.orders[at % 2 :], rng.choice([None, 0.5, 1])),
            lambda: carrying.carry(tables, {some: 5}, day, as_urgent=False),
            lambda: carrying.drop(tables, {some: 5}),
            lambda: recording.with_odometers(tables, {ShiftId("T1", day): rng.choice([None, 7, 8])}),
            lambda: replace(tables, absences=(Absence(day, "T1"),)),
            lambda: replace(tables, settings=replace(tables.settings, fuel_price=n + 1)),
            lambda: replace(tables, remembered={**tables.remembered, str(n): str(at)}),
            lambda: replace(tables, distances=tables.distances.updated_by(Distances.of([Distance("B", "ABD"[n], at)]))),
        ]
    )()


@pytest.mark.parametrize("seed", range(2))
def test_a_commit_stores_what_rebasing_gives_and_those_who_follow_the_log_have_what_a_load_gives(pair, seed):
    rng, spans, (one, _) = random.Random(seed), (None, (TUESDAY, TUESDAY)), pair
    for n in 1, 2:
        add_plan(one, plan_of_day(one.load(), n))
    version, followed = one.version(), [one.load(span) for span in spans]
    recent, stored = followed[:1], 0
    for _ in range(30):
        store, base, now = rng.choice(pair), rng.choice(recent[-3:]), recent[-1]
        try:
            ours = random_change(rng, store, base)
        except UserError:
            continue
        expected, clashes = rebased(base, ours, now)
        if clashes:
            with pytest.raises(Conflict):
                store.commit(base, ours)
            continue
        store.commit(base, ours)
        if updates := [update for known in followed if (update := one.changes_since(version, known))]:
            version, followed, stored = updates[0].version, [update.tables for update in updates], stored + 1
        assert list(map(contents, followed)) == [contents(expected), contents(one.load(spans[1]))]
        recent.append(followed[0])
    assert contents(followed[0]) == contents(one.load()) and stored > 10


def test_a_repeated_commit_writes_nothing_and_returns_the_same(pair):
    one, other = pair
    before = one.load()
    batch = before, with_litres(before, "A1", 5), [StoredPlan(None, plan_of_day(before, 1), ())]
    first = one.commit(*batch, token="once")
    change(other, lambda tables: with_litres(tables, "A1", 1000))
    version = one.version()
    assert Store(one.location).commit(*batch, token="once") == first
    assert (one.version(), len(one.plans()), one.load().orders) == (version, 2, before.orders)


def test_the_log_is_kept_short_and_whoever_is_further_behind_reads_everything(pair, monkeypatch):
    one, other = pair
    version, known = one.version(), one.load()
    monkeypatch.setattr(write_log, "_TIDY_EVERY", 1)
    monkeypatch.setattr(write_log, "KEPT_WRITES", 2)
    change(other, edit(STATIONS, 0, name="Hill"), token="first")
    for litres in range(1, 5):
        change(other, edit(ORDERS, 2, litres=litres))
    with open_database(one.location).session() as session:
        assert session.scalar(select(func.count(WriteRow.token))) == 1  # however many follow within a week
        session.execute(WriteRow.__table__.update().values(at=dt.datetime.now() - dt.timedelta(days=8)))
    change(other, edit(ORDERS, 2, litres=9))
    with open_database(one.location).session() as session:
        assert session.scalar(select(func.count(WriteRow.version))) == 3
    news = one.changes_since(version, known)
    assert contents(news.tables) == contents(one.load()) and news.tables.tankers is known.tankers
    assert (news.changed_plans, news.has_stock) == ({1}, True)


@pytest.mark.parametrize("later", [0, 2])
def test_a_restored_backup_is_followed_too(tmp_path, later):
    store = office(tmp_path / "office.db")
    backup = backups.back_up(store.location, backups.Occasion.DAILY)
    change(store, edit(STATIONS, 0, name="Hill"))
    version, known = store.version(), store.load()
    restoring.restore(store.location, backup)
    for litres in range(later):
        change(store, edit(ORDERS, 0, litres=litres + 1))
    assert contents(store.changes_since(version, known).tables) == contents(store.load())


def test_a_clash_has_both_values_and_who_made_the_other_change(pair):
    one, other = pair
    version, read, began = one.version(), one.load(), dt.datetime.now().replace(microsecond=0)
    change(other, edit(ORDERS, 2, litres=7))
    change(user(one.location, "third"), edit(ORDERS, 3, litres=8))
    ours = with_litres(read, "A1", 5)
    with pytest.raises(Conflict) as raised:
        one.commit(read, ours)
    (clash,) = raised.value.clashes
    assert (str(clash.what), clash.who, clash.can_overwrite) == ("order A1 Diesel", "late", True)
    assert [tuple(map(str, each)) for each in clash.columns] == [("Litres", "5", "7")]
    assert began <= clash.when <= dt.datetime.now()
    update = one.changes_since(version, read)
    assert update.attributed(rebased(read, ours, update.tables)[1]) == [clash]


def test_releases_and_deliveries_keep_who_made_them_through_others_edits(pair):
    one, other = pair
    version, known = one.version(), one.load()
    number = add_plan(one, plan := plan_of_day(known, 1))
    change(one, lambda tables: delivered(releasing.release(tables, plan, number), plan))
    change(other, edit(DELIVERIES, 3, litres=900))
    change(user(one.location, "third"), edit(TANKERS, 0, code="T9"))
    for progress in one.load().progress, one.changes_since(version, known).tables.progress:
        assert [(row.tanker, progress.recorded_by(row).who) for row in progress.deliveries[2:]] == [
            ("T9", "early"),
            ("T9", "late"),
        ]
        assert progress.released_by(number).who == "early"


def test_an_edit_of_one_row_takes_few_statements(pair):
    one, statements = pair[0], []

    def note(connection, cursor, statement, *_):
        if not statement.startswith(("PRAGMA", "BEGIN")) and "alembic_version" not in statement:
            statements[-1] += 1

    draft = one.load_plan(add_plan(one, plan_of_day(one.load(), 1)))
    for how, plans in (
        (edit(ORDERS, 2, litres=5), []),
        (edit(STATIONS, 0, name="Hill"), []),
        (edit(TANKERS, 0, compartments="2000+3000"), []),
        (edit(DELIVERIES, 0, litres=5), []),
        (lambda tables: replace(tables, settings=replace(tables.settings, fuel_price=2)), []),
        (lambda tables: tables, [draft]),
    ):
        before = one.load()
        statements.append(0)
        event.listen(Engine, "before_cursor_execute", note)
        try:
            one.commit(before, how(before), plans, token=str(len(statements)))
        finally:
            event.remove(Engine, "before_cursor_execute", note)
    assert statements == [4, 4, 6, 5, 4, 5]
