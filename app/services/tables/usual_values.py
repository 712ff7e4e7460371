"""Usual figures for the blanks with which a plan's work takes no time."""

import statistics
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from domain.model import Roster, Tables
from domain.rules.data_cautions import has_endless_shift
from persistence.tables.columns import DEPOTS, STATIONS, TANKERS
from persistence.tables.table import Column, Table

_USUAL = {
    "loading_minutes": 40,
    "stop_minutes": 15,
    "pump_rate": 600,
    "shift_start": 6 * 60,
    "shift_end": 18 * 60,
    "max_hours": 12,
}


@dataclass(frozen=True)
class BlankColumn:
    table: Table
    column: Column
    codes: frozenset[str]  # of the rows in which the blank matters
    usual: float


def blank_columns(tables: Tables) -> list[BlankColumn]:
    untimed = [station for station in tables.stations if not station.stop_minutes]
    unpumped = [tanker for tanker in tables.tankers if tanker.pump_rate is None]
    has_minutes, has_rates = len(untimed) < len(tables.stations), len(unpumped) < len(tables.tankers)
    # An office that gives only one of the two has counted the whole stop in it, so the other stays blank.
    endless = {each.code: each for each in Roster(tables.tankers, tables.crews) if has_endless_shift(each)}.values()
    unstarted = [tanker for tanker in endless if not (tanker.shift_start or tanker.crew)]  # a crew has its own hours
    yards = {t.depot for t in tables.tankers} - {code for t in tables.tankers for code in t.loading_depots}
    instant = [depot for depot in tables.depots if not (depot.loading_minutes or depot.code in yards)]
    started = [tanker for tanker in endless if tanker not in unstarted]  # no one end suits every start
    found: tuple[tuple[Table, str, Sequence[Any]], ...] = (
        (DEPOTS, "loading_minutes", instant),
        (STATIONS, "stop_minutes", untimed if unpumped and (has_minutes or not has_rates) else ()),
        (TANKERS, "pump_rate", unpumped if untimed and (has_rates or not has_minutes) else ()),
        (TANKERS, "shift_start", unstarted),
        (TANKERS, "shift_end", unstarted),
        (TANKERS, "max_hours", started),
    )
    return [_blank_column(tables, table, field, rows) for table, field, rows in found if rows]


def _blank_column(tables: Tables, table: Table, field: str, rows: Sequence[Any]) -> BlankColumn:
    """The office's own figures come first, but not its times of day, since night shifts would mix with day shifts."""
    own = [] if field.startswith("shift_") else [getattr(row, field) for row in getattr(tables, table.field)]
    usual = statistics.median_low(list(filter(None, own)) or [_USUAL[field]])
    return BlankColumn(table, table.column(field), frozenset(row.code for row in rows), usual)


def filled(tables: Tables, values: Mapping[str, float]) -> Tables:
    """`values` are by field. No figure that is given is changed."""
    for blank in blank_columns(tables):
        if (field := blank.column.field) in values:
            rows = getattr(tables, blank.table.field)
            new = tuple(replace(row, **{field: values[field]}) if row.code in blank.codes else row for row in rows)
            tables = tables.with_rows(blank.table.field, new)
    return tables
