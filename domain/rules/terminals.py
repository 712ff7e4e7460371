"""Where a trip had best load (rules 13 and 14)."""

from collections.abc import Sequence

from domain.model import Call, Objective, Problem, Tanker


def ranked_depots(problem: Problem, tanker: Tanker, calls: Sequence[Call], coming_from: str) -> list[str]:
    """The tanker's depots: those that have all the load first, and the cheapest of them first."""
    if len(tanker.loading_depots) == 1:
        return list(tanker.loading_depots)
    deliveries, legs = [delivery for call in calls for delivery in call], problem.legs

    def rank(depot: str) -> tuple[int, float, float]:
        empty, loaded = legs.between(coming_from, depot), legs.between(depot, deliveries[0].order.station)
        km, minutes = empty[0] + loaded[0], empty[1] + loaded[1] + problem.depots[depot].loading_minutes
        cost = km * tanker.cost_per_km + tanker.fuel_litres(km, 0, 0) * problem.settings.fuel_price
        cost += minutes / 60 * tanker.cost_per_hour
        cost += sum(d.litres * problem.surcharge(depot, d.order.product) for d in deliveries)
        lacking = sum(not problem.may_load(depot, d.order) for d in deliveries)
        return lacking, cost if problem.settings.objective is Objective.COST else km, cost

    return sorted(tanker.loading_depots, key=rank)
