import ast
import threading
from dataclasses import replace
from pathlib import Path

import pytest
from PySide6.QtCore import QObject

import app.window
from app.window.session import BackgroundWorker, Session
from tests.support.builders import MONDAY, order


@pytest.fixture
def session(qapp):
    parent = QObject()
    made = Session(parent)
    yield made
    made.close()


def until_stopped(task):
    while True:
        task.tick(0.0)
        task.msleep(1)


def test_jobs_wait_their_turn_whatever_becomes_of_those_before(session, qtbot):
    tasks, results, errors = session.tasks, [], []
    tasks.failed.connect(lambda doing, error: errors.append((doing, type(error))))
    tasks.run("Waiting", until_stopped, results.append)
    tasks.run("Dividing", lambda task: 1 / 0, results.append)
    tasks.run("First", lambda task: "first", lambda result: tasks.run("Next", lambda task: result, results.append))
    tasks.run("Second", lambda task: "second", results.append)
    assert tasks.title == "Waiting"
    tasks.stop()
    qtbot.waitUntil(lambda: not tasks.is_busy)
    assert (results, errors) == (["first", "second"], [("Dividing", ZeroDivisionError)])


def test_a_worker_delivers_only_its_latest_result_and_leaves_the_window_free(session, qtbot):
    worker, results, may_end = BackgroundWorker(session.tasks, session.tasks), [], threading.Event()
    worker.start(lambda task: may_end.wait(30), results.append)
    first = worker.task
    worker.start(lambda task: may_end.set() or (first.done.wait(30) and "latest"), results.append)
    assert not session.tasks.is_busy
    qtbot.waitUntil(lambda: not worker.is_running)
    assert results == ["latest"]


def test_closing_ends_every_task_and_starts_no_other(session):
    worker = BackgroundWorker(session.tasks, session.tasks)
    worker.start(until_stopped)
    task = worker.task
    session.close()
    worker.start(until_stopped)
    assert task.done.is_set() and not worker.is_running


def test_orders_cannot_be_changed_with_only_some_days_at_hand(session):
    session.tables.current = partial = replace(session.tables.current, span=(MONDAY, MONDAY))
    with pytest.raises(ValueError, match="load"):
        session.tables.change("Add", replace(partial, orders=(order("1", "A", 1000),)))


def test_only_its_owner_emits_a_signal():
    trees = {path: ast.parse(path.read_text("utf-8")) for path in Path(app.window.__file__).parent.rglob("*.py")}
    nodes = [(path, node) for path, tree in trees.items() for node in ast.walk(tree)]
    declared = [n for _, n in nodes if isinstance(n, ast.Assign) and ast.unparse(n.value).startswith("Signal(")]
    signals, emitted = {ast.unparse(node.targets[0]) for node in declared}, []
    for path, node in nodes:
        if isinstance(node, ast.Attribute) and node.attr == "emit":
            emitted.append((path, node.value))
        elif isinstance(node, ast.Call) and getattr(node.func, "attr", "") == "connect":
            emitted += [(path, slot) for slot in node.args[:1] if getattr(slot, "attr", "") in signals]
    foreign = [(p.name, ast.unparse(s)) for p, s in emitted if ast.unparse(getattr(s, "value", s)) != "self"]
    assert emitted and foreign == []
