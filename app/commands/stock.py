"""What the plan command adds when it plans from stock."""

import datetime as dt
from argparse import Namespace
from collections.abc import Iterator, Sequence

from app.services.plans import planning, stock_planning
from domain.errors import UserError
from domain.messages import Message, msg, msg_n, some, tr, tr_n
from domain.model import DateRange, Plan, State, Tables
from domain.stock.projection import Stock
from domain.stock.warnings import stock_warnings
from solver.methods import DEFAULT

TANKS_SHOWN = 20


def check_options(options: Namespace) -> None:
    given = {
        f"--method {options.method}": options.method != DEFAULT,
        "--param": options.param,
        "--alternatives": options.alternatives,
        "--prove": options.prove,
    }
    if options.stock and (names := [name for name, value in given.items() if value]):
        cause = msg(
            "--stock cannot be used with {names:and}: only a plain search by TankRoute's own engine chooses the "
            "orders. Leave out one or the other."
        )
        raise UserError(cause.format(names=names))
    if options.stock and options.days and options.days[1] < options.days[0]:
        raise UserError(msg("The last day is before the first. Check --days."))


def check_is_not_needed(tables: Tables, days: DateRange | None) -> None:
    """For a plan without --stock."""
    if tables.tanks and not (tables.for_days(*days) if days else tables).orders:
        cause = msg("There are no orders to plan, but there are tanks. Add --stock to plan from their stock.")
        if tables.orders:
            cause = msg("There are no orders for these days. Choose others, or add --stock to plan from the tanks.")
        raise UserError(cause)


def default_days(tables: Tables, given: Tables) -> DateRange:
    """Those of the `given` orders. Any from before the last reading are history, and do not count."""
    first = stock_planning.likely_days(tables)[0]
    due = planning.days_of(given.for_days(first, dt.date.max))
    return (max(first, due[0]), max(first, due[1])) if due else (first, first)


def passed_over(tables: Tables, given: Tables, first: dt.date) -> Sequence[Message]:
    """A warning of the given orders that the default days leave out, though they are still open."""
    left = [o.label for o in given.orders if o.last_day < first and tables.progress.state(o) is State.OPEN]
    text = msg("Orders from before {day:day} are not planned: {orders}. To plan them, give --days.", day=first)
    return [text.format(orders=some(left))] if left else []


def summary(plan: Plan) -> Iterator[str]:
    """Every tank that must go and is not served is named, those that run dry first at the top."""
    served = {order: plan.proposals[order.key] for order in plan.litres_by_order if order.key in plan.proposals}
    missed = [(entry, plan.proposals[entry.order.key]) for entry in plan.unserved if entry.order.key in plan.proposals]
    days = msg("{day:day}", day=plan.first_day)
    if plan.last_day != plan.first_day:
        days = msg("{first:day} to {last:day}", first=plan.first_day, last=plan.last_day)
    if served:
        must_go = sum(proposal.must_go for proposal in served.values())
        yield tr(
            "Proposed for {days}: {orders}, {litres:,} l. Must go: {must_go:,}. Could wait: {others:,}.",
            days=days,
            orders=msg_n("{count:,} order line", "{count:,} order lines", len(served)),
            litres=sum(plan.litres_by_order[order] for order in served),
            must_go=must_go,
            others=len(served) - must_go,
        )
    elif not missed:
        yield tr("Nothing is proposed for {days}: no tank that has a forecast needs more.", days=days)
    listed = sorted(served.items(), key=lambda pair: (pair[1].reaches_reserve or dt.datetime.max, pair[0].key))
    for order, proposal in listed[:TANKS_SHOWN]:
        text = msg("  {tank}, {litres:,} l on {day:day}: {why}", tank=proposal.tank.label, day=order.date)
        yield str(text.format(litres=plan.litres_by_order[order], why=proposal.why(order.date)))
    if len(listed) > TANKS_SHOWN:
        yield tr("  The plan file and the route sheets list the rest.")
    if missed:
        yield tr_n("{count:,} tank cannot be served:", "{count:,} tanks cannot be served:", len(missed))
    for entry, proposal in sorted(missed, key=lambda pair: pair[1].runs_dry or dt.datetime.max):
        yield tr("  {tank}, {litres:,} l: {why}", tank=proposal.tank.label, litres=entry.litres, why=entry.reason)


def doubts(stock: Stock, tables: Tables) -> Sequence[Message]:
    """The readings that are not trusted, and the tanks that have no forecast."""
    found = ((tank, doubt) for tank in tables.tanks for doubt in stock.doubts.get(tank.key, ()))
    return [msg("{tank}: {doubt}", tank=tank.label, doubt=doubt) for tank, doubt in found]


def warnings(stock: Stock, plan: Plan, tables: Tables) -> Sequence[Message]:
    return [msg("{what}.", what=each.message) for each in stock_warnings(stock, plan, tables.progress)]
