"""A PostgreSQL server of our own on loopback, and a relay to it that can delay or lose what is sent."""

import importlib.util
import itertools
import os
import queue
import secrets
import shutil
import signal
import socket
import subprocess
import tempfile
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from pathlib import Path
from typing import Any, Self

from installer.bootstrap import postgresql_programs
from persistence.database import migrations
from persistence.database.location import ServerAddress
from persistence.database.models import Base
from persistence.database.store import Store

HOST = "127.0.0.1"
COMMIT = b"COMMIT\0"  # as it is sent


def what_is_missing() -> str:
    if not postgresql_programs():
        return "PostgreSQL is not installed"
    return "" if importlib.util.find_spec("psycopg") else "The extra postgresql is not installed"


def free_port() -> int:
    with socket.create_server((HOST, 0)) as unused:
        return int(unused.getsockname()[1])


def url(address: ServerAddress) -> str:
    """With its password."""
    return str(address).replace("@", f":{address.password}@", 1)


def sql(address: ServerAddress, statement: str) -> list[Any]:
    import psycopg

    with psycopg.connect(str(address), password=address.password, autocommit=True) as connection:
        cursor = connection.execute(statement)
        return cursor.fetchall() if cursor.description else []


class Cluster:
    """In a temporary folder, with no Unix socket. Every role needs its password."""

    def __init__(self, is_durable: bool = False) -> None:
        self.folder, self._names, self._is_durable = (
            Path(tempfile.mkdtemp(prefix="tankroute-")),
            itertools.count(),
            is_durable,
        )
        self.admin = ServerAddress(HOST, free_port(), "postgres", "admin", password=secrets.token_hex(8))
        self._as_owner: dict[str, Any] = {}
        self._process: subprocess.Popen[bytes] | None = None
        self._lent: ServerAddress | None = None
        if os.name == "posix" and os.geteuid() == 0:  # as which it will not run
            import pwd

            nobody = pwd.getpwnam("nobody")
            self._as_owner = {"user": nobody.pw_uid, "group": nobody.pw_gid, "extra_groups": []}

    def __enter__(self) -> Self:
        try:
            password = self.write("password", self.admin.password)
            options = (
                "-U",
                "admin",
                f"--pwfile={password}",
                "-A",
                "scram-sha-256",
                "-E",
                "UTF8",
                "--no-locale",
                "--no-sync",
            )
            if self._run("initdb", *options).wait():
                raise RuntimeError((self.folder / "log").read_text())
            settings = f"listen_addresses = '{HOST}'", f"port = {self.admin.port}", "unix_socket_directories = ''"
            with (self.folder / "data/postgresql.conf").open("a") as file:
                print(*settings, f"fsync = {self._is_durable}", sep="\n", file=file)
            self.start()
        except BaseException:
            self.__exit__()
            raise
        return self

    def __exit__(self, *_: object) -> None:
        self.kill()
        shutil.rmtree(self.folder, ignore_errors=True)

    def write(self, name: str, text: str) -> Path:
        """A file that only the server may read."""
        (path := self.folder / name).write_text(text)
        path.chmod(0o600)
        for each in (self.folder, path) if self._as_owner else ():
            shutil.chown(each, self._as_owner["user"])
        return path

    def start(self) -> None:
        """Unless it is running."""
        import psycopg

        for _ in range(1200):
            if not self._process or self._process.poll() is not None:  # a killed server's children may linger
                self._process = self._run("postgres")
            with suppress(psycopg.OperationalError):
                sql(self.admin, "SELECT 1")
                return
            time.sleep(0.05)
        raise RuntimeError((self.folder / "log").read_text()[-2000:])

    def kill(self) -> None:
        """With no checkpoint and no transaction ended, so that the next start is a recovery from a crash."""
        if self._process and self._process.poll() is None:
            if os.name == "posix":
                self._process.send_signal(signal.SIGQUIT)
            else:
                self._run("pg_ctl", "stop", "-m", "immediate").wait()
            self._process.wait()

    def new_database(self, options: str = "") -> ServerAddress:
        """With no tables."""
        sql(self.admin, f"CREATE DATABASE {(name := f'office{next(self._names)}')} {options}")
        return replace(self.admin, database=name)

    def new_role(self, address: ServerAddress, options: str = "IN ROLE pg_read_all_data") -> ServerAddress:
        """The same database as another user, who by default may only read."""
        name, password = f"user{next(self._names)}", secrets.token_hex(8)
        sql(self.admin, f"CREATE USER {name} PASSWORD '{password}' {options}")
        return replace(address, user=name, password=password)

    @contextmanager
    def lent_database(self) -> Iterator[ServerAddress]:
        """Set up, and with no data. Emptying one is quicker than making one, so leave its schema as it is."""
        address, self._lent = self._lent, None
        if not address:
            Store(address := self.new_database()).close()
        yield address
        self.start()
        others = "FROM pg_stat_activity WHERE datname = current_database() AND pid <> pg_backend_pid()"
        deletions = "".join(f"DELETE FROM {table.name};" for table in reversed(Base.metadata.sorted_tables))
        resets = "SELECT setval(oid, 1, false) FROM pg_class WHERE relkind = 'S'"
        revision = f"UPDATE alembic_version SET version_num = '{migrations.HEAD}'"
        sql(address, f"SELECT pg_terminate_backend(pid) {others}; {deletions} {resets}; {revision}")
        self._lent = address

    def _run(self, program: str, *words: str) -> "subprocess.Popen[bytes]":
        command = [str(Path(postgresql_programs() or "", program)), *words, "-D", str(self.folder / "data")]
        with (self.folder / "log").open("ab") as log:
            return subprocess.Popen(command, stdout=log, stderr=log, cwd=self.folder, **self._as_owner)


class Relay:
    """Connect to `address` in place of the server's. `delay` is added to each round trip, in seconds."""

    def __init__(self, server: ServerAddress, delay: float = 0) -> None:
        self._server, self._delay, self._door = server, delay, socket.create_server((HOST, 0))
        self._sockets: list[socket.socket] = []
        self._is_cut = self._is_silent = False
        self._trap: tuple[bytes, Callable[[], object], bool] | None = None
        self.address = replace(server, port=self._door.getsockname()[1])
        self.round_trips = 0
        _in_background(self._accept)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._sockets.append(self._door)
        self.cut()
        for each in self._sockets:
            each.close()

    def cut(self) -> None:
        """Ends every connection, and each new one, until `mend`."""
        self._is_cut = True
        self.drop()

    def drop(self) -> None:
        """Ends every connection."""
        for each in list(self._sockets):
            _hang_up(each)

    def silence(self) -> None:
        """Loses all that is sent and tells neither side, as a pulled cable does, until `mend`."""
        self._is_silent = True

    def mend(self) -> None:
        if self._is_silent:
            self.drop()
        self._is_cut = self._is_silent = False

    def before(self, words: bytes, action: Callable[[], object]) -> None:
        """Acts once, when a client next sends these words and before the server has them. Not with TLS."""
        self._trap = words, action, False

    def before_answer_to(self, words: bytes, action: Callable[[], object]) -> None:
        """The same, once the server has answered and before the client has the answer."""
        self._trap = words, action, True

    @property
    def has_acted(self) -> bool:
        return self._trap is None

    def _accept(self) -> None:
        with suppress(OSError):
            while True:
                _in_background(self._join, self._door.accept()[0])

    def _join(self, client: socket.socket) -> None:
        self._sockets.append(client)
        try:
            if self._is_cut:
                raise ConnectionRefusedError
            self._sockets.append(server := socket.create_connection((HOST, self._server.port)))
        except OSError:
            return _hang_up(client)
        on_answer: list[Callable[[], object]] = []
        is_answered = True

        def asked(data: bytes) -> None:
            nonlocal is_answered
            self.round_trips, is_answered = self.round_trips + is_answered, False
            if (trap := self._trap) and trap[0] in data:
                self._trap = None
                on_answer.append(trap[1]) if trap[2] else trap[1]()

        def answered(data: bytes) -> None:
            nonlocal is_answered
            is_answered = True
            if on_answer:
                on_answer.pop()()

        for source, target, look in (client, server, asked), (server, client, answered):
            source.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
            on_its_way: queue.SimpleQueue[tuple[float, bytes]] = queue.SimpleQueue()
            _in_background(self._receive, source, on_its_way, look)
            _in_background(self._send, target, on_its_way)

    def _receive(self, source: socket.socket, on_its_way: Any, look: Callable[[bytes], None]) -> None:
        with suppress(OSError):
            while data := source.recv(2**18):
                look(data)
                on_its_way.put((time.monotonic() + self._delay / 2, data))
        on_its_way.put((0, b""))

    def _send(self, target: socket.socket, on_its_way: Any) -> None:
        with suppress(OSError):
            while (item := on_its_way.get())[1]:
                time.sleep(max(0, item[0] - time.monotonic()))
                if not self._is_silent:
                    target.sendall(item[1])
        if not self._is_silent:
            _hang_up(target)


def _hang_up(connection: socket.socket) -> None:
    with suppress(OSError):
        connection.shutdown(socket.SHUT_RDWR)


def _in_background(work: Callable[..., object], *given: object) -> None:
    threading.Thread(target=work, args=given, daemon=True).start()
