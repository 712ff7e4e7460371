"""The plan file that other programs read. docs/commands.md describes it."""

import datetime as dt
import json
from collections.abc import Sequence
from typing import Any

from domain.model import Order, Plan, Shift, Stop, Trip

FORMAT = 1


def plan_json(plan: Plan, alternatives: Sequence[Plan] = (), from_stock: bool = False) -> str:
    document = _plan(plan) | ({"alternatives": list(map(_plan, alternatives))} if alternatives else {})
    if from_stock:
        document["orders"] = [_proposed(plan, order) for order in plan.litres_by_order if order.key in plan.proposals]
    return json.dumps(document, indent=1) + "\n"


def _plan(plan: Plan) -> dict[str, Any]:
    totals = plan.totals
    return {
        "format": FORMAT,
        "objective": plan.settings.objective.value,
        "days": [day.isoformat() for day in plan.span],
        "totals": {
            "km": _round(totals.km),
            "cost": _round(totals.cost),
            "fuel_litres": _round(totals.fuel_litres),
            "trips": totals.trips,
            "shifts": totals.shifts,
            "litres": totals.litres,
            "co2_kg": _round(totals.co2_kg),
            "surcharge": _round(sum(trip.surcharge for trip in plan.trips)),
            "estimated_legs": plan.estimated_legs[0],
        },
        **({"currency": plan.settings.currency} if plan.settings.currency else {}),
        "bound": None if plan.bound is None else _round(plan.bound),
        "shifts": [_shift(shift) for shift in plan.shifts],
        "unserved": [
            {
                "order": entry.order.number,
                "product": entry.order.product,
                "litres": entry.litres,
                "cause": entry.cause.value,
                "reason": str(entry.reason),
                **_tank(plan, entry.order),
            }
            for entry in plan.unserved
        ],
        "waiting": [
            {"order": order.number, "product": order.product, "litres": litres, "last_date": order.last_day.isoformat()}
            for order, litres in plan.waiting.items()
        ],
        "violations": [str(violation) for violation in plan.violations],
    }


def _proposed(plan: Plan, order: Order) -> dict[str, Any]:
    return {
        "order": order.number,
        "product": order.product,
        "litres": plan.litres_by_order[order],
        "date": order.date.isoformat(),
        **_tank(plan, order),
    }


def _tank(plan: Plan, order: Order) -> dict[str, Any]:
    """Nothing, unless the order was proposed."""
    if not (proposal := plan.proposals.get(order.key)):
        return {}
    return {
        "station": order.station,
        "tank": order.tank,
        "must_go": proposal.must_go,
        "reaches_reserve": _moment(proposal.reaches_reserve),
        "runs_dry": _moment(proposal.runs_dry),
    }


def _moment(moment: dt.datetime | None) -> str | None:
    return moment.isoformat(timespec="minutes") if moment else None


def _shift(shift: Shift) -> dict[str, Any]:
    return {
        "tanker": shift.tanker.code,
        "driver": shift.tanker.driver,
        "date": shift.date.isoformat(),
        "start": _round(shift.start),
        "end": _round(shift.end),
        "breaks": [{"start": _round(rest.start), "minutes": _round(rest.minutes)} for rest in shift.breaks],
        "trips": [_trip(trip) for trip in shift.trips],
    }


def _trip(trip: Trip) -> dict[str, Any]:
    return {"depot": trip.depot.code, "load_start": _round(trip.load_start), "stops": list(map(_stop, trip.stops))}


def _stop(stop: Stop) -> dict[str, Any]:
    drops = [
        {"order": d.order.number, "product": d.order.product, "compartment": d.compartment, "litres": d.litres}
        for d in stop.drops
    ]
    return {"station": stop.station.code, "start": _round(stop.start), "drops": drops}


def _round(value: float) -> float:
    return round(float(value), 4)
