"""Numbers, dates and names as the screens show them, in the user's locale."""

import datetime as dt

from PySide6.QtCore import QCoreApplication, QDate, QLocale

from domain.model.settings import Objective
from solver.methods import DEFAULT


def number(value: float, decimals: int | None = 0) -> str:
    """In the user's locale. With no `decimals`, as many as the value has."""
    if decimals is None:
        decimals = len(f"{value:.6f}".rstrip("0").partition(".")[2])
    locale = QLocale()
    locale.setNumberOptions(QLocale.NumberOption.DefaultNumberOptions)
    return locale.toString(float(value), "f", decimals)


def pairs_text(count: int) -> str:
    if count == 1:
        return QCoreApplication.translate("parts", "1 pair")
    return QCoreApplication.translate("parts", "{count} pairs").format(count=number(count))


def qt_date(day: dt.date) -> QDate:
    return QDate(day.year, day.month, day.day)


DAY_FORMAT = "ddd d MMM yyyy"


def day_text(first: dt.date, last: dt.date | None = None) -> str:
    return " – ".join(QLocale().toString(qt_date(day), DAY_FORMAT) for day in dict.fromkeys((first, last or first)))


def objective_name(objective: Objective) -> str:
    return {
        Objective.COST: QCoreApplication.translate("parts", "Lowest cost"),
        Objective.DISTANCE: QCoreApplication.translate("parts", "Fewest km"),
        Objective.FUEL: QCoreApplication.translate("parts", "Least fuel"),
        Objective.TRIPS: QCoreApplication.translate("parts", "Fewest trips"),
        Objective.TANKERS: QCoreApplication.translate("parts", "Fewest tankers"),
    }[objective]


def measure_name(objective: Objective) -> str:
    """What a search's values are in."""
    return {
        Objective.COST: QCoreApplication.translate("parts", "Cost"),
        Objective.FUEL: QCoreApplication.translate("parts", "Litres burnt"),
    }.get(objective, QCoreApplication.translate("parts", "Km"))


def method_name(name: str) -> str:
    return "TankRoute" if name == DEFAULT else name
