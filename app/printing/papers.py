"""Which papers are wanted, and writing them to one file or to one for each driver."""

from collections import defaultdict
from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from app.printing import office
from app.printing.content import Part
from app.printing.deliveries import deliveries
from app.printing.layout import Pages, lay_out
from app.printing.loading_list import loading_lists
from app.printing.plan_info import PlanInfo
from app.printing.route_sheet import route_sheet
from app.printing.writers.names import FILE_RULES, UniqueNames
from domain.messages import Message, msg, tr
from domain.model import Shift
from domain.rules.cautions import cut_orders
from persistence.files import Tick, no_tick

SUMMARY, LOADING_LISTS, DELIVERIES = msg("Day summary"), msg("Loading lists"), msg("Deliveries")
TOP_UPS, WAITING, NOT_SERVED = msg("Top-ups"), msg("Left for a later day"), msg("Not served")
_LISTS = {
    DELIVERIES: deliveries,
    TOP_UPS: office.top_ups,
    WAITING: office.waiting,
    NOT_SERVED: office.not_served,
}

OnSent = Callable[[Sequence[Shift]], object]
"""Told of route sheets as they go out, since a job that is cancelled or fails cannot take them back."""


@dataclass(frozen=True)
class Selection:
    shifts: Sequence[Shift]
    office: Collection[Message] = (SUMMARY, LOADING_LISTS, *_LISTS)
    depots: Collection[str] = ()  # whose loading lists are wanted, if not all


def office_papers(info: PlanInfo) -> list[Message]:
    """Those that have something to say of this plan."""
    plan = info.plan
    contents = {LOADING_LISTS: plan.shifts, DELIVERIES: plan.shifts, TOP_UPS: info.top_ups, WAITING: info.plan.waiting}
    return [SUMMARY, *(name for name, content in (*contents.items(), (NOT_SERVED, plan.unserved)) if content)]


def parts(info: PlanInfo, selection: Selection) -> Iterator[Part]:
    """The summary comes first, and the other office papers last."""
    if SUMMARY in selection.office:
        yield from office.summary(info)
    cut = cut_orders(info.plan)
    for shift in selection.shifts:
        yield route_sheet(info, shift, cut)
    if LOADING_LISTS in selection.office:
        yield from loading_lists(info, selection.depots)
    for name, paper in _LISTS.items():
        if name in selection.office:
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
    chosen = {names.unique(tr("Office")): replace(selection, shifts=())} if selection.office else {}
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
