"""What the dispatcher should know before a plan reaches the drivers. Each doubt is a paragraph."""

from collections.abc import Mapping, Sequence

from app.window.board.state import clock
from domain.lifecycle import adjacent_shifts, releasing
from domain.messages import Message, tr
from domain.model import Plan, Progress, Tables
from domain.rules.cautions import long_shifts
from domain.rules.checks.loads import IMPOSSIBLE_LOADS
from domain.rules.data_cautions import impossible_figures, missing_figures, rough_positions
from persistence.database.store import StoredPlan

NAMED = 5


def about_release(
    stored: StoredPlan,
    stale: Sequence[Message | str],
    tables: Tables,
    plans: Mapping[int, Plan],
    stock: Sequence[Message] = (),
) -> list[str]:
    """`plans` are those in force on its days, and on the day before and after."""
    plan, progress = stored.plan, tables.progress
    replaced = [tr("Plan {number}", number=n) for n in progress.plans_for(plan.span) if n != stored.based_on]
    in_force = adjacent_shifts.released_shifts(progress, plan.days, plans.__getitem__)
    beside = adjacent_shifts.released_shifts(progress, adjacent_shifts.days_beside(plan.span), plans.__getitem__)
    return [
        *_listed(tr("It breaks rules:"), list(map(str, plan.violations))),
        *_listed(tr("It would overfill tanks, or let them run low:"), stock),
        *_listed(tr("It has very long shifts:"), long_shifts(plan)),
        *_listed(tr("Its times cannot be kept:"), list(missing_figures(plan.shifts, tables).values())),
        *_listed(tr("Some of its figures look wrong:"), [*impossible_figures(plan, tables), *rough_positions(plan)]),
        *_listed(tr("It overlaps with another day's released plan:"), list(adjacent_shifts.overlaps(plan, beside))),
        *_listed(
            tr("It changes what is already past. To avoid that, replan the released plan from the time it is now:"),
            releasing.changed_too_late(plan, in_force, clock.now()),
        ),
        *_listed(tr("It is stale:"), stale),
        *_listed(tr("It takes the place of a plan that drivers may have:"), replaced),
    ]


def about_sheets(stored: StoredPlan, stale: Sequence[Message | str], progress: Progress) -> list[str]:
    plan, in_force = stored.plan, progress.plans_for(stored.plan.span)
    others = [] if stored.number in in_force else [tr("Plan {number}", number=n) for n in in_force]
    impossible = [str(violation) for violation in plan.violations if violation.breach in IMPOSSIBLE_LOADS]
    return [
        *_listed(tr("It is not released, and another plan is in force:"), others),
        *_listed(tr("It cannot be loaded:"), impossible),
        *_listed(tr("It is stale:"), stale),
    ]


def about_others(is_behind: bool) -> list[str]:
    text = tr(
        "The database cannot be reached. If someone else has changed the orders or the plan in force meanwhile, "
        "these sheets do not show it."
    )
    return [text] if is_behind else []


def _listed(heading: str, lines: Sequence[Message | str]) -> list[str]:
    more = [tr("and {count} more", count=len(lines) - NAMED)] if len(lines) > NAMED else []
    return ["\n  •  ".join((heading, *map(str, lines[:NAMED]), *more))] if lines else []
