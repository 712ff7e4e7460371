"""Numbers, dates and names as the screens show them, in the user's locale."""

import datetime as dt
import re
from collections.abc import Sequence

from PySide6.QtCore import QDate, QLocale

from domain.messages import tr, tr_n
from domain.model import Objective
from solver.methods import DEFAULT

_is_own_locale = False


def use_locale(locale: QLocale | None) -> None:
    """In place of the system's."""
    global _is_own_locale
    _is_own_locale = locale is not None
    QLocale.setDefault(locale or QLocale.system())


def clipboard_locale() -> QLocale:
    """Spreadsheets write and read numbers as the system does, whatever the window's language."""
    return QLocale.system() if _is_own_locale else QLocale()


def number(value: float, decimals: int | None = 0) -> str:
    """In the user's locale. With no `decimals`, as many as the value has."""
    if decimals is None:
        decimals = len(f"{value:.6f}".rstrip("0").partition(".")[2])
    locale = QLocale()
    locale.setNumberOptions(QLocale.NumberOption.DefaultNumberOptions)
    return locale.toString(float(value), "f", decimals)


def money(amount: float | str, currency: str) -> str:
    """A cost, or one that is written already, with the currency of Settings if there is one."""
    text = amount if isinstance(amount, str) else number(amount)
    return f"{text}\N{NO-BREAK SPACE}{currency}" if currency else text


def in_currency(heading: str, currency: str) -> str:
    """For a column or an axis of costs."""
    return tr("{heading}, {currency}", heading=heading, currency=currency) if currency else heading


def pairs_text(count: int) -> str:
    return tr_n("{number} pair", "{number} pairs", count, number=number(count))


def qt_date(day: dt.date) -> QDate:
    return QDate(day.year, day.month, day.day)


def date_pattern(pattern: str = "ddd d MMM yyyy") -> str:
    """With a full stop after the day where the locale has one, as in Di. 12. Jan."""
    has_stop = "d. " in QLocale().dateFormat(QLocale.FormatType.LongFormat)
    return re.sub(r"\bd\b", "d.", pattern) if has_stop else pattern


def date_text(day: dt.date, pattern: str) -> str:
    return QLocale().toString(qt_date(day), date_pattern(pattern))


def day_text(first: dt.date, last: dt.date | None = None) -> str:
    return " – ".join(date_text(day, "ddd d MMM yyyy") for day in dict.fromkeys((first, last or first)))


def short_day_text(day: dt.date) -> str:
    return date_text(day, "ddd d MMM")


def objective_name(objective: Objective) -> str:
    return {
        Objective.COST: tr("Lowest cost"),
        Objective.DISTANCE: tr("Fewest km"),
        Objective.FUEL: tr("Least fuel"),
        Objective.TRIPS: tr("Fewest trips"),
        Objective.TANKERS: tr("Fewest tankers"),
    }[objective]


def measure_name(objective: Objective, currency: str) -> str:
    """What a search's values are in."""
    names = {Objective.COST: in_currency(tr("Cost"), currency), Objective.FUEL: tr("Litres burnt")}
    return names.get(objective, tr("Km"))


def method_name(name: str) -> str:
    """`name` is as in commands and in the database."""
    return {
        DEFAULT: "TankRoute",
        "monte-carlo": tr("Monte Carlo annealing"),
        "mip": tr("Integer program"),
        "pareto": tr("Pareto search"),
        "local-mip": tr("Local search with MIP"),
        "fuel-annealing": tr("Fuel annealing"),
    }.get(name, name)


def value_range(values: Sequence[float]) -> tuple[float, float]:
    """For a plot's axis: with a margin, and some height even if the values are all the same."""
    low, high = min(values, default=0.0), max(values, default=0.0)
    margin = max((high - low) * 0.12, high * 0.002) or 1.0
    return low - margin, high + margin
