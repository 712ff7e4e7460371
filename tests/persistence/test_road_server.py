"""Servers that misbehave. The real one is in tests/app/test_roads.py."""

import json
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import numpy as np
import pytest

from domain.errors import UserError
from persistence.files import no_tick
from persistence.roads import server
from persistence.roads.matrix import Routing
from persistence.roads.server import Server, checked_address

SILENCE = "silence"


@pytest.fixture
def office(monkeypatch):
    """Gives `replies` in turn, and then the last one for good."""
    monkeypatch.setattr(server, "PAUSES", (0.0, 0.0))

    class Handler(BaseHTTPRequestHandler):
        def do_POST(self):
            self.rfile.read(int(self.headers["Content-Length"]))
            mock.paths.append(self.path)
            reply = mock.replies[min(len(mock.paths), len(mock.replies)) - 1]
            if reply == SILENCE:
                over.wait()
                return
            self.send_response(reply[0])
            self.send_header("Location", f"{mock.address}/elsewhere")
            self.end_headers()
            self.wfile.write((reply[1] if isinstance(reply[1], str) else json.dumps(reply[1])).encode())

        def log_message(self, *words):
            pass

    mock, over = ThreadingHTTPServer(("127.0.0.1", 0), Handler), threading.Event()
    mock.paths, mock.address = [], f"http://127.0.0.1:{mock.server_port}"
    thread = threading.Thread(target=mock.serve_forever, args=(0.01,))
    thread.start()
    yield mock
    over.set()
    mock.shutdown()
    mock.server_close()
    thread.join()


def two_places(address):
    routing = Routing(Server(address), {}, np.array([[50, 20], [50, 20.1]]), ~np.eye(2, dtype=bool))
    return [pair[:4] for block in routing.run(no_tick) for pair in block.tolist()]


def matrix(km):
    return 200, {"sources_to_targets": {"distances": km, "durations": [[0, 600], [660, 0]]}}


def test_a_passing_fault_is_tried_again(office):
    office.replies = [(503, ""), (502, "<html>"), matrix([[0, 9], [10, 0]])]
    assert two_places(office.address) == [(0, 1, 9, 10), (1, 0, 10, 11)]


@pytest.mark.parametrize(("reply", "words"), [((500, ""), "HTTP 500"), (SILENCE, "took too long")])
def test_retries_are_bounded(office, monkeypatch, reply, words):
    monkeypatch.setattr(server, "ANSWER_SECONDS", 0.1)
    office.replies = [reply]
    with pytest.raises(UserError, match=f"3 tries .*{words}"):
        two_places(office.address)
    assert len(office.paths) <= 3


@pytest.mark.parametrize(
    "reply", [(200, "<html>Log in</html>"), (200, ""), (200, {}), (404, ""), (307, ""), matrix([[0, 9]])]
)
def test_what_is_not_a_matrix_is_refused_and_no_redirect_is_followed(office, reply):
    office.replies = [reply]
    with pytest.raises(UserError, match=office.address):
        two_places(office.address)
    assert office.paths == ["/sources_to_targets"]


def test_a_pair_with_no_way_is_left_out_and_never_taken_as_zero(office):
    office.replies = [matrix([[0, None], [10, 0]]), (400, {"error_code": 442, "error": "No path"})]
    assert two_places(office.address) == [(1, 0, 10, 11)]


def test_an_older_server_s_wordy_answer_is_read(office):
    rows = [[{"distance": km, "time": 60 * km} for km in row] for row in ((0, 9), (10, 0))]
    office.replies = [(200, {"sources_to_targets": rows})]
    assert two_places(office.address) == [(0, 1, 9, 9), (1, 0, 10, 10)]


def test_addresses():
    assert checked_address(" routing:8002/ ") == "http://routing:8002"
    assert checked_address("https://routing/valhalla/") == "https://routing/valhalla"
    for text in "", "file:///tmp/x", "two words", "http://routing:port", "http://name:secret@routing":
        with pytest.raises(UserError, match="not a server's address"):
            checked_address(text)
