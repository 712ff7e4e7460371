"""Reads and writes plans, within a session that the caller owns."""

import datetime as dt
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, fields
from itertools import starmap
from typing import Any

from sqlalchemy import insert, select
from sqlalchemy.orm import Session

from domain.messages import Message, msg, number_text, tr
from domain.model import DateRange, Objective, Plan, Sample
from persistence.database.errors import InvalidStoredValue, parsed
from persistence.database.models import PlanDocumentRow, PlanRow
from persistence.database.queries import writing
from persistence.database.queries.plan_document import from_document, to_document
from persistence.merging.clash import PLANS, Clash
from persistence.merging.parts import compared

_PlanRows = Mapping[int | None, Mapping[Any, Any]]
_RELEASED = msg("Plan {number} is released, so it cannot be overwritten.")


@dataclass(frozen=True)
class PlanEntry:
    """Enough of a stored plan to pick it from a list, and to set it beside others."""

    number: int
    made: dt.datetime
    first_day: dt.date
    last_day: dt.date
    objective: Objective
    method: str
    km: float
    cost: float
    unserved: int
    trips: int
    tankers: int
    broken: int
    based_on: int | None
    was_released: bool

    def overlaps(self, days: DateRange) -> bool:
        return self.first_day <= days[1] and days[0] <= self.last_day


@dataclass(frozen=True)
class StoredPlan:
    number: int | None  # None while it is not in a database
    plan: Plan
    samples: tuple[Sample, ...]
    method: str = "default"
    based_on: int | None = None  # the released plan that it revises
    was_released: bool = False  # drivers may hold its sheets, so it is never changed again
    made: dt.datetime = field(default_factory=lambda: dt.datetime.now().replace(microsecond=0))
    version: int = 0


def entries(session: Session) -> list[PlanEntry]:
    # Not as objects: a year has over 1,000, and they are listed after each edit.
    query = select(*(getattr(PlanRow, each.name) for each in fields(PlanEntry))).order_by(PlanRow.number.desc())
    rows: Sequence[Any] = session.connection().execute(query).all()
    return list(starmap(PlanEntry, ((*row[:4], parsed(Objective, row[4]), *row[5:]) for row in rows)))


def load(session: Session, number: int) -> StoredPlan | None:
    query = select(PlanRow, PlanDocumentRow.text).outerjoin_from(PlanRow, PlanDocumentRow)
    if (found := session.execute(query.where(PlanRow.number == number)).first()) is None:
        return None
    row, text = found
    if not text:
        raise InvalidStoredValue("a plan without its document")
    plan, samples = from_document(text)
    return StoredPlan(number, plan, samples, row.method, row.based_on, row.was_released, row.made, row.version)


def rows_of(session: Session, plans: Sequence[StoredPlan]) -> _PlanRows:
    """As they are stored now, by number."""
    numbers = [plan.number for plan in plans if plan.number is not None]
    query = select(PlanRow).where(PlanRow.number.in_(numbers))
    return {row["id"]: row for row in session.connection().execute(query).mappings()} if numbers else {}


def clashes(rows: _PlanRows, plans: Sequence[StoredPlan], removed: Collection[StoredPlan]) -> Iterator[Clash]:
    """Those that another program has stored since we read them."""
    for at, stored in enumerate((*plans, *removed)):
        row = rows.get(stored.number)
        if row and row["version"] != stored.version:
            mine = _cells(_record(stored)) if at < len(plans) else {msg("Plan"): tr("deleted")}
            reason = _RELEASED.format(number=stored.number) if row["was_released"] else None
            what = msg("plan {number}", number=stored.number)
            yield Clash(what, compared(mine, _cells(row)), reason=reason, part=PLANS, key=stored.number)


def write(session: Session, stored: StoredPlan, rows: _PlanRows) -> tuple[int, int]:
    """Returns its number and version. A deleted plan that is brought back counts on from where it was."""
    connection, number = session.connection(), stored.number
    version = 1 + max(stored.version, rows[number]["version"] if number in rows else 0)
    record = _record(stored) | {"version": version}
    if number is None:
        number = connection.execute(insert(PlanRow), record).inserted_primary_key[0]  # type: ignore[index]
    else:
        writing.put(connection, PlanRow, ["id"], [record | {"id": number}])
    document = {"plan": number, "document": to_document(stored.plan, stored.samples)}
    writing.put(connection, PlanDocumentRow, ["plan"], [document])
    return number, version


def remove(session: Session, plans: Collection[StoredPlan]) -> None:
    writing.remove(session.connection(), PlanRow, ["id"], [(plan.number,) for plan in plans])


def _record(stored: StoredPlan) -> dict[str, Any]:
    plan = stored.plan
    return {
        "made": stored.made,
        "first_day": plan.first_day,
        "last_day": plan.last_day,
        "objective": plan.settings.objective.value,
        "method": stored.method,
        "km": plan.totals.km,
        "cost": plan.totals.cost,
        "unserved": len(plan.unserved),
        "trips": plan.totals.trips,
        "tankers": plan.totals.tankers,
        "broken": len(plan.violations),
        "based_on": stored.based_on,
        "was_released": stored.was_released,
    }


def _cells(row: Mapping[Any, Any]) -> dict[Message, str]:
    titles = {"km": msg("km"), "cost": msg("Cost"), "tankers": msg("Tankers"), "trips": msg("Trips")}
    titles |= {"unserved": msg("Unserved"), "broken": msg("Broken rules")}
    state = {msg("Plan"): tr("released") if row["was_released"] else tr("draft")}
    return state | {title: number_text(row[name], ",.0f") for name, title in titles.items()}
