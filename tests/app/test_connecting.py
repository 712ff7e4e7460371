"""The window's way to a server, through the real dialogs and a real PostgreSQL."""

from contextlib import closing
from dataclasses import replace

import pytest
from PySide6.QtWidgets import QApplication, QFileDialog

from app.window.databases import recent
from app.window.databases.server_dialog import ConnectDialog
from app.window.databases.server_fields import ServerFields
from app.window.paperwork.dialog import PaperworkDialog
from app.window.roads.coverage_card import CoverageCard
from domain.errors import UserError
from domain.messages import msg
from domain.model import Paper
from persistence.database.copying import copy_database
from persistence.database.errors import Conflict
from persistence.database.location import ServerAddress
from persistence.database.store import Store
from tests.support.offices import office
from tests.support.postgresql import Relay, sql
from tests.support.sharing import answer, edit, on_screen


@pytest.fixture
def filled(server, tmp_path):
    copy_database(office(tmp_path / "office.db", days=1, worked=1).location, server)
    return server


def stored(location):
    with closing(Store(location)) as store:
        return {order.number: order.litres for order in store.load().orders}


def paste(fields, text):
    QApplication.clipboard().setText(text)
    fields.host.selectAll()
    fields.host.paste()


def fill_in(dispatcher, address):
    dialog = dispatcher.dialog(ConnectDialog)
    paste(dialog.fields, str(address))
    dispatcher.qtbot.keyClicks(dialog.fields.password, address.password)
    return dialog


def verdict(dispatcher, dialog, button):
    dispatcher.click(button)
    dispatcher.until(lambda: not dialog.worker.is_running)
    return dialog.verdict.text()


def connect(dispatcher, address):
    database = dispatcher.window.session.database
    dispatcher.click(fill_in(dispatcher, address).ok_button)
    dispatcher.until(lambda: database.location == address and not database.saver.error)
    dispatcher.wait()


class TestTheFields:
    @pytest.fixture
    def fields(self, qtbot):
        qtbot.addWidget(made := ServerFields(ServerAddress()))
        made.show()
        return made

    def test_a_pasted_address_fills_them_and_hides_its_password(self, fields):
        url = "postgresql://an%40na:s%2Fcret@db.invalid:6000/Łódź?sslmode=verify-full&sslrootcert=/a.crt&sslcert=/b.crt"
        paste(fields, url)
        assert (fields.host.text(), fields.user.text(), fields.certificate.text()) == ("db.invalid", "an@na", "/a.crt")
        assert "s/cret" not in fields.password.displayText() and fields.others.text() == "Also used: sslcert=/b.crt"
        options = ("sslcert", "/b.crt"), ("sslmode", "verify-full"), ("sslrootcert", "/a.crt")
        assert fields.address() == ServerAddress("db.invalid", 6000, "Łódź", "an@na", options)
        assert fields.address().password == "s/cret" and not fields.host.isUndoAvailable()

    def test_an_address_can_be_typed_too(self, fields, qtbot):
        qtbot.keyClicks(fields.host, "postgresql://anna@db.invalid/dispatch")
        assert fields.address() == ServerAddress("db.invalid", None, "dispatch", "anna")

    def test_a_misspelt_encryption_is_not_swapped_for_a_weaker_one(self, fields):
        paste(fields, "postgresql://db.invalid/dispatch?sslmode=verify_full")
        assert fields.address().options == (("sslmode", "verify_full"),)

    @pytest.mark.parametrize(
        ("host", "port", "database", "words"),
        [
            ("", "", "d", "server's name"),
            ("anna:secret@db.invalid/d", "", "d", "only its name"),
            ("postgresql://anna:secret/x@db.invalid/d", "", "", "is not like"),
            ("db.invalid", "70000", "d", "1 to 65535"),
            ("db.invalid:x", "", "d", "1 to 65535"),
            ("db.invalid", "", " ", "name of the database"),
        ],
    )
    def test_what_is_wrong_is_said_without_quoting_it(self, fields, host, port, database, words):
        for edit_, text in (fields.host, host), (fields.port, port), (fields.database, database):
            edit_.setText(text)
        with pytest.raises(UserError, match=words) as raised:
            fields.address()
        assert "secret" not in str(raised.value)


def test_a_test_changes_nothing_and_the_password_goes_only_to_the_keyring(dispatcher, postgresql, keyring, data_folder):
    address, window = postgresql.new_database(), dispatcher.start()
    dispatcher.click(window.welcome.connect_button)
    dialog = fill_in(dispatcher, replace(address, password="wrong"))
    assert "refused this user or password" in verdict(dispatcher, dialog, dialog.ok_button)
    fill_in(dispatcher, replace(address, database="other"))
    assert not dialog.verdict.text() and "no database of this name" in verdict(dispatcher, dialog, dialog.test_button)
    fill_in(dispatcher, replace(address, options=(("sslmode", "require"),)))
    assert "No secure connection" in verdict(dispatcher, dialog, dialog.test_button)
    fill_in(dispatcher, address)
    assert "not encrypted. The database is empty" in verdict(dispatcher, dialog, dialog.test_button)
    assert not keyring and not sql(address, "SELECT FROM pg_tables WHERE schemaname = 'public'")
    connect(dispatcher, address)
    assert window.windowTitle() == f"{address.name} – TankRoute" and window.status.server.text() == "Connected as admin"
    assert window.databases.recent_menu.actions()[0].text() == f"&1  {address}"
    window.close()
    assert list(keyring.values()) == [address.password]
    assert not any(address.password.encode() in file.read_bytes() for file in data_folder.rglob("*.*"))
    assert dispatcher.start().session.database.location == address

    dispatcher.menu("File", "Connect to a server")
    dispatcher.dialog(ConnectDialog).fields.remember.setChecked(False)
    dispatcher.click(fill_in(dispatcher, address).ok_button)
    dispatcher.until(lambda: not keyring)


def test_a_password_that_cannot_be_remembered_is_asked_for_at_the_start(dispatcher, filled):
    recent.remember(filled)
    window, told = dispatcher.start(), []
    window.session.notifier.notified.connect(told.append)
    dialog = dispatcher.dialog(ConnectDialog)
    assert dialog.verdict.text() == "Type your password." and dialog.focusWidget() is dialog.fields.password
    connect(dispatcher, filled)
    assert on_screen(dispatcher) == stored(filled) and "cannot be remembered" in told[0]


def test_a_file_named_at_the_start_waits_for_the_password(dispatcher, filled, tmp_path):
    recent.remember(filled)
    (tmp_path / "new.csv").write_text("Product,Density\nKerosene,0.8\n")
    window = dispatcher.start(tmp_path / "new.csv")
    connect(dispatcher, filled)
    dispatcher.wait()
    dispatcher.accept_import()
    assert window.session.database.location == filled
    assert "Kerosene" in [product.name for product in window.session.tables.current.products]


def test_a_server_that_is_away_is_tried_again_at_the_start_and_by_itself_later(dispatcher, filled):
    with Relay(filled) as relay:
        relay.cut()
        window = dispatcher.start(relay.address)
        assert "does not answer" in dispatcher.dialog(ConnectDialog).verdict.text()
        relay.mend()
        connect(dispatcher, relay.address)
        relay.cut()
        edit(dispatcher, 5)
        dispatcher.until(window.status.save_as_button.isVisible)
        assert "(offline)" in window.windowTitle() and "will be saved" in window.status.offline.text()
        assert not (window.status.server.isVisible() or QApplication.activeModalWidget())
        relay.mend()
        dispatcher.until(lambda: window.status.server.isVisible() and window.session.saver.is_saved)
        assert stored(filled)["A0"] == 5 and "offline" not in window.windowTitle()


@pytest.mark.parametrize("is_idle", [False, True])
def test_a_changed_password_is_asked_for_and_unsaved_work_outlives_it(dispatcher, postgresql, filled, is_idle):
    user = postgresql.new_role(filled, "IN ROLE pg_read_all_data, pg_write_all_data")
    dispatcher.start(user)
    sql(filled, f"ALTER USER {user.user} PASSWORD 'another'")
    sql(filled, f"SELECT pg_terminate_backend(pid, 5000) FROM pg_stat_activity WHERE usename = '{user.user}'")
    if not is_idle:
        edit(dispatcher, 5)
    dispatcher.until(QApplication.activeModalWidget)
    connect(dispatcher, replace(user, password="another"))
    if is_idle:
        dispatcher.wait()
        edit(dispatcher, 5)
        dispatcher.until(lambda: stored(filled)["A0"] == 5)
    assert on_screen(dispatcher)["A0"] == stored(filled)["A0"] == 5


def test_a_database_goes_to_a_server_and_back_but_never_over_data(dispatcher, server, tmp_path, monkeypatch):
    session = dispatcher.start(office(tmp_path / "office.db", days=1, worked=1).location).session
    dispatcher.menu("File", "Save on a server")
    connect(dispatcher, server)
    edit(dispatcher, 5)
    dispatcher.menu("File", "Save on a server")
    dialog = fill_in(dispatcher, server)
    assert "never replaced" in verdict(dispatcher, dialog, dialog.ok_button)
    dialog.reject()

    monkeypatch.setattr(QFileDialog, "getSaveFileName", lambda *_: (str(tmp_path / "backup"), ""))
    dispatcher.menu("File", "Back up to a file")
    assert session.database.location == server and stored(tmp_path / "backup.db")["A0"] == 5
    dispatcher.menu("File", "Restore a backup")
    assert "never replaced" in answer(dispatcher, "Not now")

    monkeypatch.setattr(QFileDialog, "getSaveFileName", lambda *_: (str(tmp_path / "mine"), ""))
    dispatcher.menu("File", "Save as")
    assert session.database.location == tmp_path / "mine.db" and on_screen(dispatcher) == stored(server)
    assert [entry.number for entry in session.plans.entries] == [1]


def test_work_that_gives_way_on_a_server_is_kept_on_this_computer(dispatcher, filled, data_folder):
    window = dispatcher.start(filled)
    edit(dispatcher, 5)
    window.reporter.report("", Conflict(filled, msg("the orders")))
    answer(dispatcher, "Take theirs")
    (kept,) = data_folder.glob("* backups/*.db")
    assert stored(kept)["A0"] == 5 and str(kept) in dispatcher.news()


def test_a_read_only_user_may_print_but_not_change(dispatcher, postgresql, filled, tmp_path):
    window = dispatcher.start(postgresql.new_role(filled))
    window.session.plans.open(1)
    dispatcher.until(lambda: window.session.plans.shown)
    assert "(read-only)" in window.windowTitle() and window.status.read_only.isVisible()
    actions = {
        each.text().replace("&", ""): each for top in window.menuBar().actions() for each in top.menu().actions()
    }
    changing = "Import…", "Import from the clipboard…", "Restore a backup…", "Plan", "Improve", "Close the day…"
    assert not any(actions[name].isEnabled() for name in changing) and not window.import_button.isEnabled()
    distances = dispatcher.go_to("Distances").body
    assert not (distances.findChild(CoverageCard).get_button.isEnabled() or distances.hint.isVisible())
    dispatcher.go_to("Plan")
    dispatcher.menu("File", "Route sheets")
    dispatcher.until(QApplication.activeModalWidget)
    dialog = dispatcher.dialog(PaperworkDialog)
    other = next(paper for paper in Paper if paper is not dialog.info.paper)
    dialog.paper_box.setCurrentText(other.value)
    dialog.paper_box.activated.emit(dialog.paper_box.currentIndex())
    assert dialog.info.paper is other is not window.session.tables.current.settings.paper
    dispatcher.until(dialog.pdf_button.isEnabled)
    dispatcher.click(dialog.pdf_button, tmp_path / "sheets.pdf")
    assert (tmp_path / "sheets.pdf").read_bytes().startswith(b"%PDF")
    assert window.session.saver.is_saved and not QApplication.activeModalWidget()
