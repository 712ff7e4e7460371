import itertools

import pytest

from domain.messages import clock, length_of_time
from tests.support.builders import MONDAY, TUESDAY, days, hours


def first_spans(text, day, after, minutes=0, count=2):
    return list(itertools.islice(hours(text).spans(day, after, minutes), count))


def test_last_nights_opening_reaches_into_the_morning():
    assert first_spans("09:00-17:00; 19:00-07:00", MONDAY, 0) == [(-300, 420), (540, 1020)]


def test_spans_that_touch_are_one_even_over_the_weekend():
    assert first_spans("Sun 20:00-24:00; Mon 00:00-03:00", MONDAY, 0, count=1) == [(-240, 180)]


def test_a_closed_day_is_skipped():
    assert first_spans("Mon 06:00-08:00; Thu 06:00-08:00", TUESDAY, 0) == [(3240, 3360), (9000, 9120)]


def test_work_longer_than_every_span_never_fits():
    assert first_spans("06:00-07:00", MONDAY, 0, minutes=61) == []


def test_open_all_day_every_day_is_always_open():
    assert hours("00:00-24:00").always_open
    assert hours("06:00-18:00; 18:00-06:00").always_open
    assert not hours("Mon-Sat 00:00-24:00").always_open


def test_working_days_mix_weekdays_and_dates():
    assert MONDAY in days("Sat-Mon")
    assert TUESDAY not in days("Sat-Mon")
    assert TUESDAY in days(f"Mon; {TUESDAY}")


@pytest.mark.parametrize(
    ("minutes", "text"),
    [(389.6, "06:30"), (1440, "24:00"), (1560, "02:00 (+1 day)"), (2880, "00:00 (+2 days)")],
)
def test_clock(minutes, text):
    assert clock(minutes) == text


def test_length_of_time():
    assert [length_of_time(minutes) for minutes in (25, 120, 345)] == ["25 min", "2 h", "5 h 45 min"]
