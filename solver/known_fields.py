"""The fields of tankers and orders that the published methods and the engine's quick filters were written for.

Any other field counts as a rule wherever it is not at its default: the methods refuse it, and the engine relies on its
exact checks. So list a new field here only if it is no rule, or once all of them honour or refuse it.
"""

from dataclasses import fields

from domain.model import Order, Tanker

_OF_TANKERS = """code depot compartments type driver metered payload_kg pump_rate days shift_start shift_end max_hours
    max_driving_hours break_after_hours break_minutes min_trips max_trips max_stops full_loads fixed_cost cost_per_km
    cost_per_hour empty_rate full_rate loads_at carries unbaffled"""
_OF_ORDERS = """number station product litres date window_from window_to priority split min_litres one_of depot
    load_after notes max_litres together last_date tank proposed"""


def unknown_fields(row: Tanker | Order) -> list[str]:
    known = (_OF_TANKERS if isinstance(row, Tanker) else _OF_ORDERS).split()
    return [f.name for f in fields(row) if f.name not in known and getattr(row, f.name) != f.default]
