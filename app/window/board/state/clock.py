"""The time of day, which decides what can still be changed."""

import datetime as dt


def now() -> dt.datetime:
    return dt.datetime.now()
