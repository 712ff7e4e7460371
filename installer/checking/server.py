"""A PostgreSQL server of the check's own, on loopback."""

import os
import secrets
import socket
import subprocess
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from installer.bootstrap import install_packages, postgresql_programs
from installer.checking.user import NOBODY, as_account

_HOST = "127.0.0.1"


@contextmanager
def postgresql_server() -> Iterator[str]:
    """Yields the URL of an empty database, with the password that it needs."""
    if not postgresql_programs():
        install_packages(["postgresql"])
    with socket.create_server((_HOST, 0)) as unused:
        port, password = unused.getsockname()[1], secrets.token_hex(8)
    with tempfile.TemporaryDirectory(prefix="tankroute-server-") as folder:

        def control(action: str, *words: str) -> None:
            command = f"{postgresql_programs()}/pg_ctl", action, "--silent", "--pgdata=data", *words
            subprocess.run(command, cwd=folder, check=True, stdout=subprocess.DEVNULL, **as_account(NOBODY))

        Path(folder, "password").write_text(password)
        if NOBODY:
            os.chown(folder, NOBODY, NOBODY)
        control("init", "-o", "-U desk --pwfile=password -A scram-sha-256 -E UTF8 --no-locale --no-sync")
        control("start", "--log=log", "-o", f"-h {_HOST} -p {port} -k '' -F")
        try:
            yield f"postgresql://desk:{password}@{_HOST}:{port}/postgres"
        finally:
            control("stop", "--mode=immediate")
