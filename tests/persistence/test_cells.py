import datetime as dt

import pytest
from hypothesis import given
from hypothesis import strategies as st

from domain.hours import WorkDays
from persistence.tables.cells import Code, Compartments, Date, Days, Duration, Hours, Number, Time, YesNo

LITRES = Number(1e7, positive=True, whole=True)


@pytest.mark.parametrize(
    ("kind", "cell", "value"),
    [
        (Code(), " 007 ", "007"),
        (Duration(100), dt.time(4, 30), 4.5),
        (Days(), "Mon, Wed", WorkDays(frozenset({0, 2}))),
        (Code(), 11981.0, "11981"),
        (LITRES, "12500", 12500),
        (Number(90, -90), "52,436", 52.436),
        (Number(5), "0.840", 0.84),
        (Time(), "6:30", 390),
        (Time(), "24:00", 1440),
        (Time(), dt.time(6, 30), 390),
        (Time(), dt.timedelta(days=1), 1440),
        (Time(), dt.datetime(1900, 1, 1), 1440),
        (Date(), "2027-03-01", dt.date(2027, 3, 1)),
        (YesNo(), True, True),
        (YesNo(), "No", False),
        (Compartments(), "7000 + 5000", (7000, 5000)),
        (Compartments(), 9000, (9000,)),
        (Days(), dt.datetime(2027, 3, 1), WorkDays(dates=frozenset({dt.date(2027, 3, 1)}))),
        (Days(), "sat – Monday", WorkDays(frozenset({5, 6, 0}))),
    ],
)
def test_read(kind, cell, value):
    assert kind.read(cell) == value


@pytest.mark.parametrize(
    ("kind", "cell", "words"),
    [
        (LITRES, "12.000", "thousands or decimals"),
        (LITRES, "12,500", "thousands or decimals"),
        (LITRES, 12.5, "whole number"),
        (LITRES, 0, "impossible"),
        (LITRES, "nan", "not a number"),
        (LITRES, True, "not a number"),
        (Code(), dt.datetime(2027, 1, 2), "Excel may have changed it"),
        (Time(), "25:00", "not a time"),
        (Time(), "06:60", "not a time"),
        (Time(), 6, "not a time"),
        (Date(), "01/02/2027", "not a date"),
        (Date(), "2027-02-30", "does not exist"),
        (Date(), dt.datetime(2027, 3, 1, 8), "time of day"),
        (Hours(), "06:00-06:00", "same time"),
        (Hours(), "Mnd 06:00-09:00", "opening hours"),
        (Days(), "Mon-Tue-Wed", "days"),
        (Compartments(), "7000+", "whole litres"),
        (Compartments(), "+".join(["1000"] * 17), "up to 16"),
    ],
)
def test_refuse(kind, cell, words):
    with pytest.raises(ValueError, match=words):
        kind.read(cell)


@given(
    st.frozensets(st.integers(0, 6)),
    st.frozensets(st.dates(dt.date(2020, 1, 1), dt.date(2040, 1, 1)), max_size=3),
)
def test_days_are_read_as_written(weekdays, dates):
    assert Days().read(Days().write(WorkDays(weekdays, dates))) == WorkDays(weekdays, dates)
