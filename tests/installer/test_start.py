import os
import sys

import pytest

from installer import start


def test_settings_meant_for_other_programs_do_not_reach_our_children(monkeypatch):
    kept = {"TANKROUTE_CACHE": "here", "QT_SCALE_FACTOR": "2", "SSL_CERT_FILE": "the office's"}
    foreign = dict.fromkeys(("PYTHONHOME", "PYTHONPATH", "NUMBA_DISABLE_JIT", "QT_PLUGIN_PATH"), "1")
    monkeypatch.setattr(os, "environ", kept | foreign)
    monkeypatch.setattr(sys, "executable", sys.executable)
    start.prepare()
    assert os.environ == kept


@pytest.mark.parametrize(
    ("words", "status", "complaint"),
    [(["--version"], 0, ""), (["missing.xlsx"], 2, "There is no such file"), (["--wrong"], 1, "--wrong")],
)
def test_with_no_console_a_failure_is_kept_for_a_message_box(monkeypatch, words, status, complaint):
    for name, value in ("argv", ["TankRoute.exe", *words]), ("stdout", None), ("stderr", None):
        monkeypatch.setattr(sys, name, value)
    found, text = start.run_without_console()
    assert (found, bool(text)) == (status, bool(complaint))
    assert complaint in text
