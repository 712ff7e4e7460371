"""What each order receives (rules 3 to 5, 18 and 19)."""

from collections import Counter
from collections.abc import Iterator, Sequence

from domain.messages import msg
from domain.model import Breach, Order, OrderKey, Problem, Shift, Stop, Violation

ONE_OF, WRONG_LITRES = Breach("one-of"), Breach("wrong-litres")
PARTED = Breach("parted")


class DeliveredLitres:
    def __init__(self, problem: Problem, shifts: Sequence[Shift]) -> None:
        self.problem = problem
        self.delivered: Counter[OrderKey] = Counter(problem.elsewhere)
        self.trips: Counter[OrderKey] = Counter()
        self.takes_the_rest: set[OrderKey] = set()
        self.parted: dict[OrderKey, Order] = {}  # each with a line that its stop lacks
        for shift in shifts:
            for trip in shift.trips:
                on_board = set()
                for stop in trip.stops:
                    for drop in stop.drops:
                        on_board.add(key := drop.order.key)
                        self.delivered[key] += drop.litres
                        if drop.order.together:
                            self._note_parted(drop.order, stop)
                for key in on_board:
                    self.trips[key] += 1
                if shift.tanker.full_loads:
                    self.takes_the_rest.update(drop.order.key for drop in trip.stops[-1].drops)

    def _note_parted(self, order: Order, stop: Stop) -> None:
        here = {drop.order.key for drop in stop.drops}
        if lacking := [line for line in self.problem.lines_with(order) if line.key not in here]:
            self.parted[order.key] = lacking[0]

    def is_whole(self, order: Order) -> bool:
        """On one trip, and with nothing to remark."""
        key = order.key
        is_due = order.litres <= self.delivered.get(key, 0) <= (order.max_litres or order.litres)
        return is_due and self.trips.get(key) == 1 and key not in self.parted

    def left(self, order: Order) -> int:
        got = self.delivered[order.key]
        if order.key in self.takes_the_rest and self.trips[order.key] == 1 and got >= order.least_litres:
            return 0
        return max(0, order.litres - got)

    def check(self, begun: Sequence[Order]) -> Iterator[Violation]:
        for order in begun[1:]:
            message = msg("{order} and {other} are alternatives, but both are delivered")
            yield Violation(ONE_OF, message.format(order=order.label, other=begun[0].label), order=order.key)
        for order in begun:
            got, in_parts = self.delivered[order.key], self.left(order) or self.trips[order.key] > 1
            if other := self.parted.get(order.key):
                message = msg("{order} must be delivered at one stop with its {product}", product=other.product)
                yield Violation(PARTED, message.format(order=order.label), order=order.key)
            if got > order.most_litres > order.litres:
                message = msg("{order} gets {got:,} l; its Max litres are {litres:,}", order=order.label, got=got)
                yield Violation(WRONG_LITRES, message.format(litres=order.most_litres), order=order.key)
            elif got > order.most_litres:
                message = msg("{order} gets {got:,} l, but only {litres:,} l were ordered", order=order.label, got=got)
                message = message.format(litres=order.litres)
                yield Violation(WRONG_LITRES, message, order=order.key)
            elif in_parts and not self.problem.may_split(order):
                message = msg("{order} must be delivered whole on one trip", order=order.label)
                yield Violation(WRONG_LITRES, message, order=order.key)
