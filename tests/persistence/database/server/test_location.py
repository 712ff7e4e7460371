from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from domain.errors import UserError
from persistence.database.location import ServerAddress, location_of

TEXT = st.text("a1 ż:/?@&=%#[]~-.,\\\n")


@pytest.mark.parametrize(
    ("url", "address", "password"),
    [
        ("postgresql://", ServerAddress(), ""),
        (" postgres://anna:s%2F@cret@db:5433/fuel\n", ServerAddress("db", 5433, "fuel", "anna"), "s/@cret"),
        ("postgresql+psycopg://[::1]:7/a%20b", ServerAddress("::1", 7, "a b"), ""),
        ("postgresql:///fuel?host=/run/pg&user=a@b&password=x@y", ServerAddress("/run/pg", None, "fuel", "a@b"), "x@y"),
        ("postgresql://db?sslmode=require&sslpassword=key", ServerAddress("db", options=(("sslmode", "require"),)), ""),
    ],
)
def test_a_url_is_read_as_postgresql_reads_it(url, address, password):
    assert (location_of(url), location_of(url).password) == (address, password)


@pytest.mark.parametrize("text", ["office.db", "postgresql.db", r"C:\postgresql\office.db", "//share/office.db"])
def test_anything_else_is_a_file(text):
    assert location_of(text) == Path(text)


@given(TEXT, st.none() | st.integers(1, 65535), TEXT, TEXT, TEXT)
def test_an_address_is_written_so_that_it_reads_back_without_its_secrets(host, port, database, user, certificate):
    address = ServerAddress(host, port, database, user, (("sslrootcert", certificate),), "s3cret", "s3cret")
    assert location_of(str(address)) == address
    assert "s3cret" not in f"{address} {address!r} {address.name}"


@pytest.mark.parametrize(
    "rest",
    [
        "//anna:s3cret/1@db/fuel",
        "//anna:12/s3cret@db/fuel",
        "//anna:s3cret?@db/fuel",
        "//anna:s3cret/fuel",
        "//anna:s3cret@db:99999/fuel",
        "//anna:s3cret@db/fu%00el",
        "//db/fuel?pasword=s3cret",
        "//db/fuel?password=a&s3cret=b",
        "/anna:s3cret@db/fuel",
    ],
)
def test_a_malformed_url_is_refused_without_being_quoted(rest):
    with pytest.raises(UserError, match="The server's address") as refusal:
        location_of(f"postgresql:{rest}")
    assert "s3cret" not in str(refusal.value)
