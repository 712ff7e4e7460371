"""Asks a Valhalla server. Nothing goes through a proxy or follows a redirect, so only that server sees the places."""

import http.client
import json
import socket
import threading
from contextlib import suppress
from typing import Any
from urllib.parse import urlsplit, urlunsplit

from domain.errors import UserError
from domain.messages import Message, msg, msg_n
from persistence.roads.router import Json, ValhallaError

CONNECT_SECONDS, ANSWER_SECONDS = 10, 180
PAUSES = 1.0, 4.0  # before the second and the third try
LARGEST_ANSWER = 50_000_000
_TEMPORARY = 408, 429, 500, 502, 503, 504


def checked_address(text: str) -> str:
    """With http:// before it if there is no scheme."""
    address = text.strip()
    with suppress(ValueError):
        parts = urlsplit(address if "://" in text else f"http://{address}")
        is_plain = address.isprintable() and " " not in address and parts.path.isascii() and not parts.username
        if parts.scheme in ("http", "https") and parts.hostname and parts.port != 0 and is_plain:
            return urlunsplit((parts.scheme, parts.netloc, parts.path.rstrip("/"), parts.query, ""))
    cause = msg("“{text}” is not a server's address. Write it as http://routing:8002, without a password.", text=text)
    raise UserError(cause)


class Server:
    workers, most_pairs = 2, 2500  # Valhalla's own limit, unless its administrator has changed it

    def __init__(self, address: str) -> None:
        self.name = checked_address(address)
        self._parts = urlsplit(self.name)
        self._closed = threading.Event()
        self._open: set[http.client.HTTPConnection] = set()

    def ask(self, action: str, request: Json) -> Any:
        failure: Message | str = ""
        for pause in (0.0, *PAUSES):
            if self._closed.wait(pause):
                break
            try:
                status, body = self._post(action, json.dumps(request).encode())
            except (OSError, http.client.HTTPException, UnicodeError) as error:
                is_slow = isinstance(error, TimeoutError)
                failure = msg("it took too long") if is_slow else str(error) or msg("it hung up")
                continue
            answer = None
            with suppress(ValueError):
                answer = json.loads(body)
            if status == 200 and isinstance(answer, dict | list):
                return answer
            if status == 400 and isinstance(answer, dict) and isinstance(answer.get("error_code"), int):
                raise ValhallaError(answer["error_code"], str(answer.get("error", "")))
            if status not in _TEMPORARY:
                cause = msg("It does not answer as a Valhalla server does (HTTP {status}). Check the address.")
                raise UserError(cause.format(status=status), self.name)
            failure = f"HTTP {status}"
        cause = msg_n(
            "The server did not answer in {count} try ({why}). Check that it is running.",
            "The server did not answer in {count} tries ({why}). Check that it is running.",
            1 + len(PAUSES),
        )
        raise UserError(cause.format(why=failure), self.name)

    def close(self) -> None:
        self._closed.set()
        for connection in list(self._open):
            with suppress(OSError, AttributeError):
                connection.sock.shutdown(socket.SHUT_RDWR)

    def _post(self, action: str, body: bytes) -> tuple[int, bytes]:
        parts = self._parts
        kind = http.client.HTTPSConnection if parts.scheme == "https" else http.client.HTTPConnection
        connection = kind(parts.hostname or "", parts.port, timeout=CONNECT_SECONDS)
        self._open.add(connection)
        try:
            connection.connect()
            connection.sock.settimeout(ANSWER_SECONDS)
            path = f"{parts.path}/{action}" + (f"?{parts.query}" if parts.query else "")
            connection.request("POST", path, body, {"Content-Type": "application/json"})
            response = connection.getresponse()
            return response.status, response.read(LARGEST_ANSWER)
        finally:
            self._open.discard(connection)
            connection.close()
