"""The trade-off between trips and km."""

from collections.abc import Iterable

from domain.model import Plan


def front_of(plans: Iterable[Plan]) -> tuple[Plan, ...]:
    """Of the plans that serve the most, those that no other beats on both trips and km; fewest trips first."""
    ranked = sorted(plans, key=lambda p: (len(p.violations), p.rank[:2], p.totals.trips, p.totals.km))
    front: list[Plan] = ranked[:1]
    for plan in ranked[1:]:
        serves_as_much = (len(plan.violations), plan.rank[:2]) == (len(front[0].violations), front[0].rank[:2])
        if serves_as_much and plan.totals.km < front[-1].totals.km - 1e-6:
            front.append(plan)
    return tuple(front)
