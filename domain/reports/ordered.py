"""Which orders count as ordered, so that no litre is counted twice."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence

from domain.model import LineId, Order, Priority, Progress
from domain.model.progress import ALTERNATIVES_APART, line_of


def is_counted_whole(order: Order) -> bool:
    """Whatever becomes of it, unless it is a replacement."""
    return not order.one_of and order.priority is not Priority.OPTIONAL


def ordered_litres(orders: Iterable[Order], progress: Progress, drafted: Mapping[LineId, int]) -> dict[LineId, int]:
    """`drafted` has the litres on the days that rest on drafts."""
    litres, groups = {}, defaultdict(list)
    for order in orders:
        if (line := line_of(order)) in progress.replacements:
            continue
        if order.one_of:
            groups[order.one_of].append(order)
        else:
            litres[line] = _counted(order, progress, drafted)
    for order in (order for group in groups.values() for order in _chosen(group, progress, drafted)):
        litres[line_of(order)] = _counted(order, progress, drafted)
    return litres


def _counted(order: Order, progress: Progress, drafted: Mapping[LineId, int]) -> int:
    if order.priority is not Priority.OPTIONAL:
        return order.litres
    account = progress.account(order)
    in_drafts = 0 if account.is_recorded else min(account.open, drafted.get(line_of(order), 0))
    return account.delivered + account.planned + account.carried + in_drafts


def _chosen(group: Sequence[Order], progress: Progress, drafted: Mapping[LineId, int]) -> Iterator[Order]:
    """The one that got furthest, or else the smallest, for each time that the label is used."""

    def standing(order: Order) -> tuple[bool, ...]:
        account = progress.account(order)
        return (
            not account.delivered,
            account.open == order.litres,
            not account.is_recorded,
            not drafted.get(line_of(order)),
        )

    standings = {order: standing(order) for order in group}
    left = sorted(group, key=lambda order: (standings[order], order.date, order.key))
    while left:
        first = left[0]
        rivals = [order for order in left if abs(order.date - first.date) <= ALTERNATIVES_APART]
        yield min(rivals, key=lambda order: order.litres) if all(standings[first]) else first
        left = [order for order in left if abs(order.date - first.date) > ALTERNATIVES_APART]
