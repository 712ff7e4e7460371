"""Which papers are wanted, and writing them to one file or to one for each driver."""

from collections import defaultdict
from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

from app.printing import office
from app.printing.content import Part
from app.printing.layout import Pages, lay_out
from app.printing.plan_info import PlanInfo
from app.printing.route_sheet import route_sheet
from app.printing.writers.names import FILE_RULES, UniqueNames
from domain.messages import Message, msg, tr
from domain.model import Shift
from domain.rules.cautions import cut_orders
from persistence.files import Tick, no_tick

SUMMARY, NOT_SERVED = msg("Day summary"), msg("Not served")
OFFICE = {
    SUMMARY: office.summary,
    msg("Loading lists"): office.loading_lists,
    msg("Deliveries"): office.deliveries,
    NOT_SERVED: office.not_served,
}

OnSent = Callable[[Sequence[Shift]], object]
"""Told of route sheets as they go out, since a job that is cancelled or fails cannot take them back."""


@dataclass(frozen=True)
class Selection:
    shifts: Sequence[Shift]
    office: Collection[Message] = tuple(OFFICE)


def parts(info: PlanInfo, selection: Selection) -> Iterator[Part]:
    """The summary comes first, and the other office papers last."""
    if SUMMARY in selection.office:
        yield from office.summary(info)
    cut = cut_orders(info.plan)
    for shift in selection.shifts:
        yield route_sheet(info, shift, cut)
    for name, paper in OFFICE.items():
        if name != SUMMARY and name in selection.office:
            yield from paper(info)


def pages(info: PlanInfo, selection: Selection, tick: Tick = no_tick) -> Iterator[Pages]:
    expected = len(selection.shifts) * (1.3 if selection.office else 1) + len(selection.office)
    for done, part in enumerate(parts(info, selection)):
        tick(min(1.0, done / expected))
        yield lay_out(part, info.paper)


def by_driver(path: Path, selection: Selection) -> dict[Path, Selection]:
    """Each file is named after `path` and its driver. A tanker with no driver's name counts as one."""
    shifts: dict[tuple[str, str], list[Shift]] = defaultdict(list)
    for shift in selection.shifts:
        shifts[shift.tanker.driver, "" if shift.tanker.driver else shift.tanker.code].append(shift)
    names = UniqueNames(FILE_RULES)
    chosen = {names.unique(tr("Office")): Selection((), selection.office)} if selection.office else {}
    for (driver, _), own in shifts.items():
        chosen[names.unique(f"{own[0].tanker.code[:20]} {driver}")] = Selection(own, ())
    return {path.with_name(f"{path.stem} {name}{path.suffix}"): each for name, each in chosen.items()}


def write(
    files: dict[Path, Selection], info: PlanInfo, is_pdf: bool, tick: Tick = no_tick, on_sent: OnSent | None = None
) -> None:
    from app.printing.writers.excel import write_workbook  # both are slow to import
    from app.printing.writers.pdf import write_pdf

    for done, (path, selection) in enumerate(files.items()):

        def file_tick(share: float, done: int = done) -> None:
            tick((done + share) / len(files))

        if is_pdf:
            write_pdf(path, pages(info, selection, file_tick))
        else:
            write_workbook(path, pages(info, selection, file_tick), info.paper)
        if on_sent:
            on_sent(selection.shifts)
