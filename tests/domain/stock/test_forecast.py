import datetime as dt
import random
from dataclasses import replace

import numpy as np
import pytest

from domain.lifecycle import releasing
from domain.model import Delivered, Reading, Sale, SalesChange, Station, Tank
from domain.model.hours import DAY
from domain.stock.projection import stock_of
from domain.stock.warnings import stock_warnings
from tests.support.builders import MONDAY, case, hours, judged, order, tanker

TANK = Tank("A", "Diesel", 20000, reserve=2000)
WEEK = 1000, 1000, 1000, 1000, 1600, 1000, 400


def ago(days):
    return MONDAY - dt.timedelta(days=days)


def sales(litres=lambda day: WEEK[day.weekday()], days=56, **fields):
    return tuple(Sale("A", "Diesel", ago(n), litres(ago(n)), **fields) for n in range(days, 0, -1))


def readings(*litres):
    """At midnight of each day up to Monday."""
    return tuple(Reading("A", "Diesel", ago(len(litres) - 1 - n), each) for n, each in enumerate(litres))


def office(tanks=(TANK,), orders=(), places=(), country="", **rows):
    tables = case({"A": 30}, [tanker(20000, shift_start=360)], orders, places, country=country).tables
    return replace(tables, tanks=tanks, **{"readings": readings(15000)} | rows)


def projected(tables, day=MONDAY):
    return stock_of(tables, (day, day)).projections[tables.tanks[0].key]


def daily(tables, days=7):
    tank = projected(tables)
    return list(np.diff(np.interp(np.arange(days + 1) * DAY, tank.times, tank.sold)))


def doubts(tables):
    return [str(each) for each in stock_of(tables, (MONDAY, MONDAY)).doubts.get(TANK.key, ())]


def test_the_weekdays_keep_their_pattern():
    assert daily(office(sales=sales())) == pytest.approx(WEEK, rel=0.02)


def test_a_change_of_level_is_followed():
    tables = office(sales=sales(lambda day: WEEK[day.weekday()] * (2 if day >= ago(14) else 1)))
    assert sum(daily(tables)) == pytest.approx(2 * sum(WEEK), rel=0.05)


@pytest.mark.parametrize("noise", [0.05, 0.25])
def test_the_error_is_measured_on_its_own_past(noise):
    rng = random.Random(1)
    tank = projected(office(sales=sales(lambda day: WEEK[day.weekday()] * rng.gauss(1, noise), 84)))
    assert (tank.error, tank.daily_sales) == (pytest.approx(noise, rel=0.3), pytest.approx(1000, rel=0.1))


def test_days_on_which_it_stood_empty_are_not_low_demand():
    lost = {ago(4): 600, ago(3): 0, ago(2): 0, ago(1): 200}
    tables = office(sales=sales(lambda day: lost.get(day, WEEK[day.weekday()])), readings=readings(600, 0, 0, 0, 0))
    assert daily(tables) == pytest.approx(WEEK, rel=0.03)


def test_a_station_that_never_sells_on_sundays():
    assert daily(office(sales=sales(lambda day: 0 if day.weekday() == 6 else 1000))) == pytest.approx(
        [1000] * 6 + [0], abs=20
    )


def test_with_no_sales_it_uses_readings_and_deliveries():
    orders, row = [order("1", "A", 9000, date=ago(3))], Delivered("1", "Diesel", 9000, ago(3), ago(3))
    tables = office(orders=orders, readings=readings(9000, 8200, 7400, 6600, 14800, 14000, 13200), deliveries=(row,))
    assert (daily(tables), doubts(tables)) == (pytest.approx([800] * 7, rel=0.01), [])


def test_with_no_history_it_uses_daily_sales_and_is_less_sure():
    guessed, known = projected(office((replace(TANK, daily_sales=1000),))), projected(office(sales=sales()))
    assert guessed.daily_sales == 1000 and guessed.spread[72] > 3 * known.spread[72]
    assert doubts(office()) == [
        "Nothing tells what it sells, so nothing is proposed. Import Sales, or fill in Daily sales."
    ]


def test_it_sells_only_within_the_opening_hours():
    tank = projected(office(sales=sales(), places=[Station("A", hours=hours("06:00-18:00"))]))
    assert [round(tank.level(60 * hour), -1) for hour in (6, 18, 24)] == [15000, 14000, 14000]


def test_a_public_holiday_sells_like_a_sunday_until_one_has_been_seen():
    easter_monday = 28  # 2027-03-29
    assert [daily(office(sales=sales(days=28), country=c), 29)[easter_monday] for c in ("", "PL")] == pytest.approx(
        [1000, 400], rel=0.05
    )
    epiphany = office(
        sales=sales(lambda day: 100 if day.day in (1, 6) and day.month == 1 else WEEK[day.weekday()], 84), country="PL"
    )
    assert daily(epiphany, 29)[easter_monday] < 400


def test_the_dispatchers_change_holds_for_its_days_and_does_not_mislead_afterwards():
    works = SalesChange(ago(10), MONDAY, 50, "A", reason="road works")
    tables = office(sales=sales(lambda day: WEEK[day.weekday()] / (2 if day >= ago(10) else 1)), sales_changes=(works,))
    assert daily(tables, 2) == pytest.approx([500, 1000], rel=0.02)


def test_sales_of_a_product_are_shared_among_its_tanks():
    tanks = replace(TANK, name="1", capacity=30000), replace(TANK, name="2", capacity=10000)
    rows = tuple(Reading("A", "Diesel", MONDAY, 5000, name) for name in "12")
    stock = stock_of(office(tanks, sales=sales(lambda day: 1000), readings=rows), (MONDAY, MONDAY))
    assert [each.daily_sales for each in stock.projections.values()] == pytest.approx([750, 250])


@pytest.mark.parametrize(
    ("litres", "words", "level"),
    [
        ((9000, 8000, 80000), "is more than the tank holds", 7000),
        ((9000, 8000, 8000, 8000, 8000), "seems stuck", 5000),
        ((9000, 8000, 17000), "up by 9,000 l, with no delivery", 7000),
        ((8000, 17000, 16000), None, 16000),
    ],
)
def test_a_reading_that_cannot_be_right_is_flagged_and_not_trusted(litres, words, level):
    tables = office(sales=sales(lambda day: 1000), readings=readings(*litres))
    assert words in doubts(tables)[0] if words else not doubts(tables)
    assert projected(tables).level(0) == pytest.approx(level, abs=1)


def test_a_doubted_rise_may_be_true_so_there_is_no_room_for_it():
    assert projected(office(sales=sales(), readings=readings(9000, 8000, 17000))).room(0) == pytest.approx(3000, abs=10)


@pytest.mark.parametrize(("days", "words"), [(5, "5 days old"), (30, "no reading from the last 21 days")])
def test_an_old_reading(days, words):
    assert words in doubts(office(sales=sales(), readings=(Reading("A", "Diesel", ago(days), 9000),)))[0]


def test_released_deliveries_count_until_they_are_recorded():
    problem = case({"A": 30}, [tanker(20000, shift_start=360)], [order("1", "A", 4000)])
    tables = releasing.release(office(orders=problem.orders, sales=sales()), judged(problem, "1"), 1)
    short = replace(tables, deliveries=(Delivered("1", "Diesel", 1000, MONDAY, MONDAY),))
    assert [projected(each).level(DAY) for each in (tables, short)] == pytest.approx([18000, 15000], abs=20)


@pytest.mark.parametrize(
    ("reading", "window", "expected"),
    [
        (5000, None, []),
        (18000, None, ["A (Diesel) has room for only 2,1"]),
        (2300, "18:00-", ["A (Diesel) reaches its reserve Mon 09"]),
        (300, "18:00-", ["A (Diesel) runs dry Mon 10"]),
    ],
)
def test_a_delivery_that_is_too_early_or_too_late_is_marked(reading, window, expected):
    problem = case({"A": 30}, [tanker(20000, shift_start=360)], [order("1", "A", 9000, window=window)])
    tables = office(orders=problem.orders, sales=sales(), readings=readings(reading))
    found = stock_warnings(stock_of(tables, (MONDAY, MONDAY), True), judged(problem, "1"), tables.progress)
    assert [str(each.message)[: len(start)] for each, start in zip(found, expected, strict=True)] == expected
