import pytest

from domain.model import Depot


@pytest.mark.parametrize(
    ("code", "name", "label"),
    [
        ("D1", "", "D1"),
        ("Main depot", "Main depot", "Main depot"),
        ("PLOCK", "Płock", "Płock"),
        ("Płock", "Terminal Płock", "Terminal Płock"),
        ("Depot-North", "North", "Depot-North"),
        ("12", "12 - Kutno", "12 - Kutno"),
        ("12", "Długa 12", "12 Długa 12"),
        ("POZ", "Poznań terminal", "POZ Poznań terminal"),
        ("*", "?", "* ?"),
    ],
)
def test_a_label_says_nothing_twice(code, name, label):
    assert Depot(code, name).label == label
