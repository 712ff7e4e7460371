"""Each tank's daily sales to come: a level, times its weekday's pattern, with an error from its own past."""

import datetime as dt
import warnings
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from domain.model import Tables
from domain.model.tanks import HISTORY_DAYS
from domain.stock.clock import Series
from domain.stock.history import History

Kinds = NDArray[np.int64]

HOLIDAY, SUNDAY = 7, 6  # kinds of day, after the weekdays
SMOOTHING = 0.02, 0.06, 0.15, 0.35  # each tank takes the one that would have forecast its own past best
TOO_LOW, TOO_HIGH = 0.3, 3.0  # a day under this share of its weekday's usual has stood empty; one over this is capped
PRIOR_DAYS = 3  # the weight of all tanks' pattern and error beside a tank's own
GUESS_ERROR, USUAL_ERROR = 0.35, 0.2  # of a day's sales: with only Daily sales, and before any has been measured


@dataclass(frozen=True)
class Forecast:
    """Rows are tanks, and columns the days from the first of the history. A tank that nothing tells of has NaN."""

    daily: Series
    level: Series  # litres on an average day
    error: Series  # the standard deviation of a day's sales, as a share of them
    drift: Series  # the same for the level, which does not average out over days


def forecast(tables: Tables, histories: Sequence[History], day: dt.date, days_ahead: int) -> Forecast:
    dates = [day + dt.timedelta(days=n) for n in range(-HISTORY_DAYS, days_ahead)]
    country = tables.settings.country
    kinds = np.array([HOLIDAY if date in holidays_of(country, date.year) else date.weekday() for date in dates])
    changes = _changes(tables, histories, dates)
    sales = np.array([history.sales[:HISTORY_DAYS] for history in histories]).reshape(-1, HISTORY_DAYS)
    for row, history in zip(sales, histories, strict=True):
        row[[at for at in history.was_empty if 0 <= at < HISTORY_DAYS]] = np.nan
    past = kinds[:HISTORY_DAYS]
    with warnings.catch_warnings(), np.errstate(all="ignore"):
        warnings.simplefilter("ignore", RuntimeWarning)  # means of nothing are NaN, and are filled in below
        sales = _without_outliers(
            np.where(changes[:, :HISTORY_DAYS] > 0, sales / changes[:, :HISTORY_DAYS], np.nan), past
        )
        pattern = _patterns(sales, past, np.array([history.tank.product for history in histories]))
        level, error, drift = _levels(np.where(pattern[:, past] > 0.2, sales / pattern[:, past], np.nan), histories)
    return Forecast(level[:, None] * pattern[:, kinds] * changes, level, error, drift)


@lru_cache(maxsize=32)
def holidays_of(country: str, year: int) -> frozenset[dt.date]:
    """`country` is a code such as PL, or DE-BY with its region."""
    if not country:
        return frozenset()
    import holidays  # which takes a while

    code, _, region = country.partition("-")
    return frozenset(holidays.country_holidays(code, subdiv=region or None, years=year))


def _changes(tables: Tables, histories: Sequence[History], dates: Sequence[dt.date]) -> Series:
    """Where several apply, the one that names the most stands."""
    factors = np.ones((len(histories), len(dates)))
    for change in sorted(tables.sales_changes, key=lambda change: (bool(change.station), bool(change.product))):
        rows = [change.station in ("", h.tank.station) and change.product in ("", h.tank.product) for h in histories]
        factors[np.ix_(rows, [change.first_day <= date <= change.last_day for date in dates])] = change.per_cent / 100
    return factors


def _by_kind(values: NDArray[Any], kinds: Kinds, measure: Callable[..., Any]) -> Series:
    columns = (
        measure(values[:, kinds == kind], axis=1) if kind in kinds else np.full(len(values), np.nan)
        for kind in range(8)
    )
    return np.column_stack(list(columns))


def _without_outliers(sales: Series, kinds: Kinds) -> Series:
    """A run of low days up to the present is kept if it is over a week long, since then trade has changed."""
    usual = _by_kind(sales, kinds, np.nanmedian)[:, kinds]
    is_low = (sales < TOO_LOW * usual) & (kinds != HOLIDAY)
    lately = np.logical_and.accumulate((is_low | ~(sales > 0))[:, ::-1], axis=1)[:, ::-1]
    has_changed = ((lately & (sales > 0)).sum(axis=1) > 7)[:, None]
    return np.where(
        is_low & ~(lately & has_changed), np.nan, np.minimum(sales, np.where(usual > 0, TOO_HIGH * usual, np.inf))
    )


def _patterns(sales: Series, kinds: Kinds, products: NDArray[np.str_]) -> Series:
    """Each kind of day against the average day, drawn to the product's pattern as far as its own is noise."""
    ordinary = np.where(kinds == HOLIDAY, np.nan, sales)
    weeks = np.nanmean(ordinary.reshape(len(sales), -1, 7), axis=2)
    is_whole = np.isfinite(ordinary).reshape(len(sales), -1, 7).sum(axis=2) >= 5
    ratios = sales / np.repeat(np.where(is_whole & (weeks > 0), weeks, np.nan), 7, axis=1)
    own, counts = _by_kind(ratios, kinds, np.nanmean), np.nan_to_num(_by_kind(np.isfinite(ratios), kinds, np.sum))
    common = np.ones_like(own)
    for product in np.unique(products):
        common[products == product] = np.nanmedian(own[products == product], axis=0)
    common[:, :7] = np.nan_to_num(common[:, :7], nan=1.0)
    noise = np.nanmean((ratios - own[:, kinds]) ** 2, axis=1, keepdims=True) / np.maximum(counts - 1, 0.5)
    apart = np.maximum(np.nanmean((own - common)[:, :7] ** 2 - noise[:, :7], axis=1, keepdims=True), 1e-3)
    trust = np.nan_to_num(apart / (apart + noise + USUAL_ERROR**2 / np.maximum(counts, 1e-9) ** 2)) * (counts > 0)
    pattern = common + trust * np.nan_to_num(own - common)
    # Until one has been seen, a public holiday sells like a Sunday.
    pattern[:, HOLIDAY] = np.where(np.isnan(pattern[:, HOLIDAY]), pattern[:, SUNDAY], pattern[:, HOLIDAY])
    return np.asarray(pattern / pattern[:, :7].mean(axis=1, keepdims=True))


def _levels(sales: Series, histories: Sequence[History]) -> tuple[Series, Series, Series]:
    """Exponential smoothing of the sales without their pattern, from the office's guess. Also its error and drift."""
    guess = np.array([history.tank.daily_sales for history in histories], float)
    rates = np.array(SMOOTHING)[:, None]
    weight = np.tile(np.isfinite(guess) * 0.5, (len(rates), 1))
    total, squares, count = weight * np.nan_to_num(guess), np.zeros_like(weight), np.zeros(len(guess))
    for day in sales.T:
        is_known, level = np.isfinite(day), total / weight
        is_measured = is_known & (weight[0] > 1.5)
        squares, count = squares + np.where(is_measured, (day - level) ** 2, 0), count + is_measured
        kept = np.where(is_known, 1 - rates, 1)
        total, weight = total * kept + np.nan_to_num(day), weight * kept + is_known
    # A faster rate has to be clearly better, or noise would choose it.
    best, rows = np.argmin(squares * (1 + rates / 4), axis=0), np.arange(len(guess))
    level, weight = (total / weight)[best, rows], weight[best, rows]
    own = np.nan_to_num(squares[best, rows] / np.nanmean(sales, axis=1) ** 2)
    usual = np.median((own / count)[count > 6]) if (count > 6).any() else USUAL_ERROR**2
    error = np.where(count > 0, np.sqrt((own + PRIOR_DAYS * usual) / (count + PRIOR_DAYS)), GUESS_ERROR)
    return level, error, np.where(count > 0, error / np.sqrt(np.maximum(weight, 1)), 0.7 * GUESS_ERROR)
