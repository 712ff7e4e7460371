"""Sessions on PostgreSQL, and what they do when it is away."""

import pytest

from domain.errors import NotAllowed
from persistence.database.errors import Offline
from tests.support.postgresql import Relay


@pytest.fixture
def relay(address):
    with Relay(address) as made:
        yield made


def test_a_change_is_announced_and_a_clash_settled(desk, address, monkeypatch):
    monkeypatch.setattr("app.window.session.watcher.WAIT_SECONDS", 600)  # so only a notification can bring it
    anna, ben = desk(address, "Anna"), desk(address, "Ben")
    anna.edit("B0", 6)
    ben.until(lambda: ben.litres["B0"] == 6)
    anna.edit("A0", 5)
    anna.save()
    ben.edit("A0", 7)
    ben.until(lambda: ben.disputes)
    ben.disputes[0].use_mine()
    anna.until(lambda: anna.litres["A0"] == 7)


def test_work_goes_on_while_offline_and_is_saved_unasked(desk, address, relay):
    anna, ben = desk(relay.address, "Anna"), desk(address, "Ben")
    relay.cut()
    anna.until(lambda: anna.saver.is_offline)
    anna.edit("A0", 5)
    ben.edit("B0", 7)
    anna.until(lambda: anna.saver.error)
    anna.edit("A1", 6)
    assert not (anna.saver.finish() or anna.errors)
    anna.saver.after_saving(lambda: 1 / 0, catching_up=True)  # as a release does
    anna.until(lambda: anna.errors)
    relay.mend()
    anna.until(lambda: anna.litres == ben.litres == {"A0": 5, "B0": 7, "A1": 6, "B1": 1000})
    anna.until(lambda: anna.saver.is_saved and not anna.saver.is_offline)
    assert [type(error) for error in anna.errors] == [Offline] and not anna.disputes


@pytest.mark.parametrize("trap", ["before", "before_answer_to"])
def test_a_commit_that_is_cut_off_is_stored_once(desk, relay, trap):
    anna = desk(relay.address, "Anna")
    anna.open(1)
    anna.saver.stop_watching()  # or its own COMMIT could spring the trap
    getattr(relay, trap)(b"COMMIT", relay.cut)
    anna.plans.adopt(anna.plans.shown.plan, (), "default")
    anna.until(lambda: anna.saver.is_offline)
    anna.edit("A1", 5)
    relay.mend()
    anna.catch_up()
    stored = anna.saver.store
    assert ([entry.number for entry in stored.plans()], stored.load().orders) == (
        [anna.plans.shown.number, 2, 1],
        anna.tables.orders,
    )


def test_a_silent_network_is_noticed_and_holds_up_no_closing(desk, relay, monkeypatch):
    anna = desk(relay.address, "Anna")
    relay.silence()
    monkeypatch.setattr("app.window.session.watcher.SILENCE_SECONDS", 0.2)
    anna.edit("A0", 5)
    anna.until(lambda: anna.saver.is_offline)
    assert not anna.saver.finish() and anna.saver.error is None  # the commit is still waiting for its answer


def test_a_reader_follows_and_can_change_nothing(desk, address, postgresql):
    anna, reader = desk(address, "Anna"), desk(postgresql.new_role(address), "Reader")
    reader.open(1)
    for change in lambda: reader.edit("A0", 7), reader.release, reader.delete:
        with pytest.raises(NotAllowed, match="not change"):
            change()
    reader.session.tables.remember({"printed": "yes"})
    anna.edit("A0", 5)
    reader.until(lambda: reader.litres["A0"] == 5)
    assert reader.saver.is_saved and reader.session.database.is_read_only and not reader.errors
