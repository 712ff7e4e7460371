"""The report command."""

import gc
from argparse import Namespace

from app.commands.console import check_targets, money, progress, warn
from domain.messages import tr
from domain.reports.figures import COST, DELIVERED, ORDERED, PLANNED
from persistence.files import part_of
from persistence.reports.reading import read_report
from persistence.reports.workbook import write_report


def report(options: Namespace) -> None:
    check_targets([options.db], options.out)
    was_collecting = gc.isenabled()
    gc.disable()  # a year is a million objects with no cycles, and scanning them would take a third of the time
    try:
        with progress(tr("Reporting")) as tick:
            made = read_report(options.db, options.days, part_of(tick, 0, 0.8))
            write_report(options.out, made, part_of(tick, 0.8, 1))
    finally:
        if was_collecting:
            gc.enable()
    litres = {
        "ordered": ORDERED.of(made.total),
        "planned": PLANNED.of(made.total),
        "delivered": DELIVERED.of(made.total),
    }
    text = [tr("Ordered {ordered:,.0f} l, planned {planned:,.0f} l, delivered {delivered:,.0f} l.", **litres)]
    if cost := COST.of(made.total):
        text.append(tr("Cost {cost}.", cost=money(cost, made.settings.currency)))
    print(*text)
    warn(made.notes)
