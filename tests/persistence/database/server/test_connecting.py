import shutil
import subprocess
import sys
import traceback
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import pytest

from domain.errors import UserError
from domain.model import Station, Tables
from persistence.database import migrations
from persistence.database.errors import Offline, PasswordNeeded
from persistence.database.server import passwords
from persistence.database.server.database import probe
from persistence.database.store import Store
from tests.support.offices import dump, litres, office, with_litres
from tests.support.postgresql import HOST, Relay, free_port, sql


def tables_in(address):
    return {name for (name,) in sql(address, "SELECT tablename FROM pg_tables WHERE schemaname = 'public'")}


def with_options(address, **options):
    return replace(address, options=tuple((name, str(value)) for name, value in options.items()))


def test_clients_that_come_at_once_set_it_up_once_and_all_of_the_owners_members_can_use_it(postgresql):
    sql(postgresql.admin, "CREATE ROLE dispatchers")
    address = postgresql.new_database("OWNER dispatchers")
    sql(address, "CREATE TABLE invoices (number int)")
    members = [postgresql.new_role(address, "IN ROLE dispatchers") for _ in range(3)]
    state = probe(members[0])
    assert (state.is_set_up, state.is_read_only, tables_in(address)) == (False, False, {"invoices"})
    with pytest.raises(UserError, match="must first be set up"):
        Store(postgresql.new_role(address))
    with ThreadPoolExecutor() as pool:
        stores = list(pool.map(Store, members))
    for store in stores:
        store.save(Tables(stations=(Station(store.user),)))
    assert [station.code for station in stores[0].load().stations] == [each.user for each in members]
    assert probe(address).has_data and "invoices" in tables_in(address)


def test_a_database_with_another_programs_tables_of_our_names_is_refused_unchanged(postgresql):
    address = postgresql.new_database()
    for name in "orders", "alembic_version":
        sql(address, f"CREATE TABLE {name} AS SELECT '0001' AS version_num")
        for way_in in Store, probe:
            with pytest.raises(UserError, match=rf"another program's tables \({name}\)"):
                way_in(address)
        assert (tables_in(address), sql(address, f"TABLE {name}")) == ({name}, [("0001",)])
        sql(address, f"DROP TABLE {name}")


def test_a_database_that_cannot_hold_every_letter_is_refused(postgresql):
    with pytest.raises(UserError, match="LATIN1"):
        Store(postgresql.new_database("ENCODING LATIN1 TEMPLATE template0"))


def test_a_newer_format_is_refused_unchanged_even_by_a_client_that_has_it_open(server):
    store = office(server)
    tables = store.load()
    sql(server, "UPDATE alembic_version SET version_num = '9999'")
    before = dump(server)
    with pytest.raises(UserError, match="newer TankRoute"):
        Store(server)
    with pytest.raises(UserError, match="Another version"):
        store.commit(tables, with_litres(tables, "A0", 5))
    assert dump(server) == before


def test_an_older_format_is_upgraded(postgresql, monkeypatch):
    from alembic import command

    address, before_last = postgresql.new_database(), migrations.REVISIONS[-2]
    with monkeypatch.context() as patch:
        patch.setattr(command, "upgrade", lambda settings, _, real=command.upgrade: real(settings, before_last))
        Store(address)
    sql(address, "INSERT INTO remembered VALUES ('note', 'kept')")
    assert probe(address).revision == before_last
    assert Store(address).load().remembered == {"note": "kept"}


def test_the_servers_roles_decide_who_may_read_and_write(postgresql, server):
    writer, reader = office(server, worked=1), Store(postgresql.new_role(server))
    assert (writer.is_read_only, reader.is_read_only, reader.user) == (False, True, reader.location.user)
    tables = reader.load()
    assert tables.orders == writer.load().orders and reader.load_plan(1) == writer.load_plan(1)
    with pytest.raises(UserError, match="may only read"):
        reader.commit(tables, with_litres(tables, "A0", 5))
    with pytest.raises(UserError, match="does not allow this"):
        Store(postgresql.new_role(server, ""))
    assert Store(with_options(server, options="-c default_transaction_read_only=on")).is_read_only


def test_a_right_that_is_taken_away_meanwhile_stops_the_next_write(postgresql, server):
    office(server)
    store = Store(postgresql.new_role(server, "IN ROLE pg_read_all_data, pg_write_all_data"))
    tables = store.load()
    sql(server, f"REVOKE pg_write_all_data FROM {store.user}")
    with pytest.raises(UserError, match="does not allow this"):
        store.commit(tables, with_litres(tables, "A0", 5))
    assert litres(server)["A0"] == 1000


def test_a_password_comes_from_the_keyring_or_postgresqls_own_sources(server, keyring, monkeypatch, tmp_path):
    bare = replace(server, password="")
    with pytest.raises(PasswordNeeded, match="wants a password"):
        Store(bare)
    passwords.remember(bare, server.password)
    assert Store(bare).user == "admin"
    with pytest.raises(PasswordNeeded, match="refused"):  # a test of a typed password must not pass by the kept one
        probe(replace(bare, password="mistyped"))
    assert passwords.recall(replace(bare, port=free_port())) == passwords.recall(replace(bare, user="other")) == ""
    passwords.forget(bare)
    assert keyring == {}
    with monkeypatch.context() as patch:
        patch.setenv("PGPASSWORD", server.password)
        assert Store(bare).user == "admin"
    (tmp_path / "pgpass").write_text(f"{HOST}:*:*:admin:{server.password}\n")
    (tmp_path / "pgpass").chmod(0o600)
    assert Store(bare).user == "admin"


def test_without_a_keyring_a_password_is_kept_nowhere(server):
    with pytest.raises(UserError, match="cannot be remembered"):
        passwords.remember(server, "s3cret")
    assert passwords.recall(server) == ""


@pytest.mark.parametrize(
    ("change", "kind", "words"),
    [
        ({"password": "s3cret"}, PasswordNeeded, "refused this user or password"),
        ({"user": "nobody"}, PasswordNeeded, "refused this user or password"),
        ({"database": "password"}, UserError, "no database of this name"),
        ({"options": (("sslmode", "require"),)}, UserError, "No secure connection.*does not support SSL"),
        ({"options": (("sslmode", "yes"),)}, UserError, "option of the connection is wrong.*sslmode"),
        ({"options": (("connect_timeout", "soon"),)}, UserError, "option of the connection is wrong.*connect_timeout"),
    ],
)
def test_a_refusal_gives_its_cause_and_never_the_password(server, change, kind, words):
    address = replace(server, **change)
    with pytest.raises(UserError, match=words) as refusal:
        Store(address)
    assert type(refusal.value) is kind
    assert address.password not in "".join(traceback.format_exception(refusal.value))


def test_a_server_that_is_away_is_told_from_one_that_refuses(server):
    with Relay(server) as relay, pytest.raises(Offline, match="does not answer"):
        relay.cut()
        Store(relay.address)


def test_without_the_extra_a_url_gets_the_remedy(server, monkeypatch):
    monkeypatch.setitem(sys.modules, "persistence.database.server.driver", None)
    monkeypatch.delattr("persistence.database.server.driver")
    with pytest.raises(UserError, match=r"tankroute\[postgresql\]"):
        Store(server)


def certificate(folder, name):
    """For the loopback address, signed by itself. Returns it, and its key."""
    files = folder / f"{name}.crt", folder / f"{name}.key"
    kind = ["req", "-x509", "-nodes", "-newkey", "ec", "-pkeyopt", "ec_paramgen_curve:prime256v1", "-days", "2"]
    about = "-subj", f"/CN={name}", "-addext", f"subjectAltName=IP:{HOST}"
    subprocess.run(["openssl", *kind, *about, "-out", files[0], "-keyout", files[1]], check=True, capture_output=True)
    return files


@pytest.fixture
def servers_certificate(postgresql, tmp_path):
    if not shutil.which("openssl"):
        pytest.skip("OpenSSL is not installed")
    own, key = certificate(tmp_path, "own")
    postgresql.write("data/server.crt", own.read_text())
    postgresql.write("data/server.key", key.read_text())
    for statement in "ALTER SYSTEM SET ssl = on", "ALTER SYSTEM RESET ssl":
        sql(postgresql.admin, statement)
        postgresql.kill()
        postgresql.start()
        if "RESET" not in statement:
            yield own


def test_tls_options_are_honoured(server, servers_certificate, tmp_path):
    checked = with_options(server, sslmode="verify-full", sslrootcert=servers_certificate)
    assert probe(checked).is_encrypted and office(checked).load().orders
    assert not probe(with_options(server, sslmode="disable")).is_encrypted
    for address, words in (
        (with_options(server, sslmode="verify-ca", sslrootcert=certificate(tmp_path, "other")[0]), "verify failed"),
        (with_options(server, sslmode="verify-ca", sslrootcert=tmp_path / "lost.crt"), "lost.crt"),
        (replace(checked, host="another", options=(*checked.options, ("hostaddr", HOST))), "does not match"),
    ):
        with pytest.raises(UserError, match=f"No secure connection.*{words}"):
            Store(address)


def test_text_that_a_server_cannot_hold_is_named_and_nothing_is_stored(server):
    store, odd = Store(server), (Station("A\uffff", "'; -- %s \\ \x1f 🚚"),)
    store.save(Tables(stations=odd))
    for name, words in ("a\0b", "hidden character"), ("a\ud83db", "broken character"):
        with pytest.raises(UserError, match=rf"“a\?b” has a {words}"):
            store.save(Tables(stations=(Station("B"), Station("C", name))))
    assert store.load().stations == odd
