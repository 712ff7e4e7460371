import datetime as dt

import pytest
from hypothesis import given
from hypothesis import strategies as st

from domain.model import Opening, OpeningHours, Priority, WorkDays
from persistence.tables.cells import (
    Ambiguous,
    Choice,
    Code,
    Codes,
    Compartments,
    Coordinates,
    Date,
    Days,
    Duration,
    Hours,
    Span,
    Style,
    Time,
    YesNo,
    is_placeholder,
)  # fmt: skip
from persistence.tables.cells.positions import LATITUDE, LONGITUDE
from persistence.tables.columns import DISTANCES, ORDERS, PRODUCTS, TANKERS


def kind_of(table, field):
    return next(column.kind for column in table.columns if column.field == field)


LITRES, KM, MINUTES = kind_of(ORDERS, "litres"), kind_of(DISTANCES, "km"), kind_of(DISTANCES, "minutes")
DENSITY, PAYLOAD, COST = kind_of(PRODUCTS, "density"), kind_of(TANKERS, "payload_kg"), kind_of(TANKERS, "fixed_cost")
THE_13TH = dt.date(2027, 1, 13)
SPELLINGS = [
    (Code(), "007", [" 007 ", "007\xa0"]),
    (Code(), "11981", [11981.0, 11981]),
    (Codes(), ("rigid", "T07"), ["rigid; T07", "rigid, T07", "rigid\nT07"]),
    (LITRES, 12500, ["12500", "12 500,00", "12\xa0500", "12,500", "12.500", "12,500.0", "12.500,00 l", "12'500 Ltr."]),
    (LITRES, 12500, ["12,5 m3", "12.500 m³", "125 hl", "3302.15 US gal", "1.25E+04", 12499.7, "12500L", "１２５００"]),
    (PAYLOAD, 24500, ["24,5 t", "24.500", "24 500 kg"]),
    (DENSITY, 0.84, ["0,840", "840 kg/m3", ".84"]),
    (KM, 16.09344, ["10 miles", "10mi", "16093,44 m"]),
    (KM, 98.35, ["98,350", "98.350"]),
    (COST, 1250.5, ["€1,250.50", "1 250,50 zł", "1.250,50 EUR"]),
    (MINUTES, 90, ["1:30", "1,5 h", "1h30", "1 godz. 30 min", "90'", dt.time(1, 30), "01:30:00"]),
    (Duration(100), 4.5, [dt.time(4, 30), "4:30 h", "4,5", "270 min", dt.timedelta(hours=4.5)]),
    (Time(), 390, ["6:30", "06.30", "6,30", "0630", 630, "6h30", "6:30 AM", "6.30 Uhr", "godz. 6:30", dt.time(6, 30)]),
    (Time(), 390, [0.2708333333, "0,2708333333", dt.datetime(1899, 12, 30, 6, 30), "13.01.2027 06:30:00"]),
    (Time(), 1080, [18, "18", "6pm", "6 p.m.", "18 Uhr", "2027-01-13T18:00:00+01:00", dt.time(17, 59, 59, 999999)]),
    (Time(), 1440, ["24:00", 24, "midnight", dt.timedelta(days=1), dt.datetime(1900, 1, 1), dt.datetime(1904, 1, 2)]),
    (Span(), (360, 840), ["6-14", "6:00 – 14:00", "od 6 do 14", "6am-2pm", "6-2pm", "0600-1400", "6 bis 14 Uhr"]),
    (Span(), (1080, 1440), ["18-24", "18:00-00:00", "6 pm to midnight", "between 18 and 24"]),
    (Span(), (780, 1020), ["1-5pm"]),
    (Span(), (1320, 360), ["22-6"]),
    (Span(), (None, 720), ["do 12", "before 12:00", "bis 12 Uhr", "by noon"]),
    (Span(), (840, None), ["po 14", "after 2pm", "ab 14:00", "14:00-"]),
    (Span(), (None, None), ["24h", "cały dzień", "any time"]),
    (Date(), THE_13TH, ["2027-01-13", "13.01.2027", "13.1.27", "13/01/2027", "1/13/2027", "1/13/27", "2027/1/13"]),
    (Date(), THE_13TH, ["13 Jan 2027", "13-Jan-27", "January 13th, 2027", "13 stycznia 2027 r.", "13 I 2027"]),
    (Date(), THE_13TH, ["Mi, 13. Januar 2027", "Wed 13/01/2027", "20270113", 20270113, 46400, "46400", "13-01-2027"]),
    (Date(), THE_13TH, [dt.datetime(2027, 1, 13, 8), "2027-01-13 00:00:00", "1/13/2027 12:00 AM"]),
    (Date(), dt.date(2027, 4, 3), ["03.04.2027"]),
    (Date(), dt.date(2027, 4, 4), ["04/04/2027"]),
    (YesNo(), True, [True, "Yes", "TAK", "ja", "x", 1, "WAHR", "Prawda"]),
    (YesNo(), False, [False, "No", "nie", "NEIN", 0, "fałsz"]),
    (Choice(Priority), "urgent", ["Urgent", "PILNE", "dringend", "High"]),
    (Choice(Priority), "normal", ["normalny", "Standard", "low"]),
    (Compartments(), (7000, 7000, 5000), ["7000 + 7000+5000", "7000/7000/5000", "2x7000+5000", "7000, 7000, 5000"]),
    (Compartments(), (7000, 7000, 5000), ["7+7+5 m3", "7 000; 7 000; 5 000 l", "7000 7000 5000", "7.000+7.000+5.000"]),
    (Compartments(), (9000,), [9000, "9,000", "9 000"]),
    (Days(), WorkDays(frozenset({0, 2})), ["Mon, Wed", "pn i śr", "Mo/Mi"]),
    (Days(), WorkDays(frozenset(range(5))), ["pon.-pt.", "Montag bis Freitag", "weekdays", "od pn do pt"]),
    (Days(), WorkDays(frozenset({5, 6, 0})), ["sat – Monday", "Sa, So, Mo"]),
    (Days(), WorkDays(dates=frozenset({THE_13TH})), [dt.datetime(2027, 1, 13), "13.01.2027"]),
    (Days(), WorkDays(dates=frozenset({THE_13TH, dt.date(2027, 1, 14)})), ["13.01.2027 - 14.01.2027"]),
    (LATITUDE, 52.41, ["52,41", "52,410", "52.41°N", "N 52°24'36\"", "52° 24,6' N", "52 24 36", "52°24′36″"]),
    (LONGITUDE, -16.5, ["-16.5", "16°30'W", "−16,5"]),
    (Coordinates(), (52.41, 16.5), ["52.41, 16.5", "52,41; 16,5", "52,41 16,5", "52°24'36\"N 16°30'E", "52.41,16.5"]),
    (Coordinates(), (52.41, 16.5), ["E16.5 N52.41", "(52.41 16.5)", "52,41, 16,5"]),
]


@pytest.mark.parametrize(("kind", "value", "cell"), [(k, v, cell) for k, v, cells in SPELLINGS for cell in cells])
def test_read(kind, value, cell):
    assert kind.read(cell) == (
        pytest.approx(value) if isinstance(kind, Coordinates) or isinstance(value, float) else value
    )


@pytest.mark.parametrize(
    ("cell", "clean"),
    [
        *((cell, "") for cell in ("24H", "24 h", "24/7", "całodobowo", "Non-stop", 24, "rund um die Uhr")),
        *((cell, "06:00-22:00") for cell in ("6-22", "6.00 - 22.00", "od 6 do 22", "6am to 10pm", "täglich 6-22 Uhr")),
        ("9-17 i 19-7", "09:00-17:00; 19:00-07:00"),
        ("7-17 pn-pt", "Mon-Fri 07:00-17:00"),
        ("7-17 pn-pt, 8-13 sob.", "Mon-Fri 07:00-17:00; Sat 08:00-13:00"),
        ("pn-pt 6-12, 13-18; so 8-13", "Mon-Fri 06:00-12:00; Mon-Fri 13:00-18:00; Sat 08:00-13:00"),
        ("Mo-Do: 6-22 Uhr\nSo 8-14", "Mon-Thu 06:00-22:00; Sun 08:00-14:00"),
        ("Mon-Sat 24h, Sun closed", "Mon-Sat 00:00-24:00"),
        ("6-22, nd i święta 8-16", "Mon-Sat 06:00-22:00; Sun 08:00-16:00"),
        ("Mon, Wed 06:00-10:00", "Mon 06:00-10:00; Wed 06:00-10:00"),
        ("06:00-09:00; Sat 12:00-13:00", "06:00-09:00; Sat 12:00-13:00"),
    ],
)
def test_opening_hours(cell, clean):
    assert Hours().write(Hours().read(cell)) == clean


@pytest.mark.parametrize(
    ("kind", "words", "cells"),
    [
        (KM, "thousands or decimals", ["1.234", "1,234"]),
        (LITRES, "whole number", [12.5, "12,5"]),
        (LITRES, "impossible", [0, -5, "-5", "(500)", "500-", "1e99"]),
        (
            LITRES,
            "not a number",
            ["nan", True, "5 t", "12 50", "1,2,3", "5000+2000", "5000-6000", "about 5000", "5000/2"],
        ),
        (LITRES, "Excel may have changed", [dt.datetime(2027, 5, 12)]),
        (Code(), "Excel may have changed it", [dt.datetime(2027, 1, 2), "1,23457E+11"]),
        (Time(), "not a time", ["25:00", "06:60", 25, "13 pm", "soon", "6.5", -1, "6-14"]),
        (Time(), "decimal hours", [6.3]),
        (Span(), "one span", ["8:00", "6-8, 10-12", "rano"]),
        (Span(), "afternoon or in the night", ["9-5"]),
        (Date(), "ambiguous", ["01/02/2027", "03-04-2027", "3/4/27"]),
        (Date(), "does not exist", ["2027-02-30", "13/13/2027"]),
        (Date(), "not a date", ["13.01", "tomorrow", 12, "Jan 2027"]),
        (Hours(), "same time", ["06:00-06:00"]),
        (Hours(), "opening hours", ["Mnd 06:00-09:00", "6", "pn-pt", "6-22 except June", "do 22"]),
        (Hours(), "Saturday in Polish", ["So 8-14"]),
        (Hours(), "Name the days", ["pn-pt 6-12; 13-18"]),
        (Hours(), "never open", ["closed"]),
        (Days(), "days", ["Mon-Tue-Wed", "sometimes", 5]),
        (Compartments(), "whole litres", ["7000+", "7000+0"]),
        (Compartments(), "up to 16", ["17x1000"]),
        (LATITUDE, "swapped", ["16°30'E"]),
        (LATITUDE, "impossible", ["52°61'", 95]),
        (Coordinates(), "position", ["52,4064", 52.4]),
    ],
)
def test_refuse(kind, words, cells):
    for cell in cells:
        with pytest.raises(ValueError, match=words):
            pytest.fail(f"{cell!r} was read as {kind.read(cell)}")


def test_placeholders():
    assert all(map(is_placeholder, ["-", "—", "xxx", "N/A", "brak", "?", "k.A."]))
    assert not any(map(is_placeholder, ["x", "0", 0, "no", "-5"]))


@given(
    st.integers(1, 9_999_999),
    st.integers(0, 4),
    st.sampled_from([",.", ".,", " ,", "\xa0,", "'.", " ."]),
    st.booleans(),
)
def test_a_number_is_read_right_or_not_at_all(digits, decimals, marks, is_grouped):
    value = digits / 10**decimals
    text = f"{value:{',' * is_grouped}.{decimals}f}".translate(str.maketrans(",.", marks))
    assert COST.read(text, Style(decimal_mark=marks[1])) == pytest.approx(value)
    try:
        assert COST.read(text) == pytest.approx(value)
    except Ambiguous:
        assert len(text) <= 7 and text[-4] in ",."


@given(
    st.dates(dt.date(2000, 1, 1), dt.date(2060, 1, 1)),
    st.sampled_from(
        [("%d/%m/%Y", "dmy"), ("%m/%d/%Y", "mdy"), ("%d-%m-%Y", "dmy"), ("%d.%m.%Y", "dmy"), ("%Y.%m.%d", "ymd"),
         ("%d %B %Y", "dmy"), ("%a, %b %d, %Y", "mdy"), ("%Y%m%d", "ymd")]
    ),
)  # fmt: skip
def test_a_date_is_read_right_or_not_at_all(day, spelling):
    text = day.strftime(spelling[0])
    assert Date().read(text, Style(date_order=spelling[1])) == day
    try:
        assert Date().read(text) == day
    except Ambiguous:
        assert day.day <= 12


@given(st.times(), st.sampled_from(["%H:%M", "%H.%M", "%H%M", "%I:%M %p", "%Hh%M", "%H:%M:00"]))
def test_a_time_in_any_spelling(time, spelling):
    assert Time().read(time.strftime(spelling)) == time.hour * 60 + time.minute


@given(st.integers(-89 * 3600, 89 * 3600))
def test_degrees_minutes_and_seconds(seconds):
    minutes, second = divmod(abs(seconds), 60)
    text = f"{minutes // 60}°{minutes % 60:02d}'{second}\"{'NS'[seconds < 0]}"
    assert LATITUDE.read(text) == pytest.approx(seconds / 3600)


WEEKDAY_SETS = st.frozensets(st.integers(0, 6))


@given(WEEKDAY_SETS, st.frozensets(st.dates(dt.date(2020, 1, 1), dt.date(2040, 1, 1)), max_size=3))
def test_days_are_read_as_written(weekdays, dates):
    assert Days().read(Days().write(WorkDays(weekdays, dates))) == WorkDays(weekdays, dates)


@given(st.lists(st.builds(Opening, st.integers(0, 1439), st.integers(0, 1440), WEEKDAY_SETS.filter(bool)), max_size=3))
def test_opening_hours_are_read_as_written(openings):
    hours = OpeningHours(tuple(opening for opening in openings if opening.start != opening.end))
    assert Hours().read(Hours().write(hours))._week == hours._week


@given(st.text("0123456789 .,:-/+ehmNpa°'x", max_size=12) | st.text(max_size=8) | st.floats() | st.integers())
def test_no_cell_does_worse_than_being_refused(cell):
    for kind in {id(kind): kind for kind, *_ in SPELLINGS}.values():
        try:
            kind.read(cell)
        except ValueError as error:
            assert str(error).endswith(".")
