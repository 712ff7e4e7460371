"""The commands' options."""

import argparse
import datetime as dt
import math
import re
from collections.abc import Callable
from pathlib import Path

from app.commands.language import add_language_option
from app.log import own_version
from domain.messages import msg, tr
from domain.model import Objective
from persistence.database.location import is_url, location_of
from persistence.tables.cells.dates import DATE_ORDERS
from persistence.vrplib_file import ROUNDINGS
from solver.methods import DEFAULT, NAMES

MAX_THREADS = 256


def window_parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        "tankroute",
        description=tr("Plans fuel tanker deliveries. With no command, opens the window."),
        epilog=tr(
            "commands (each has its own --help):\n"
            "  tankroute plan INPUT...              plan, and write a plan file or route sheets\n"
            "  tankroute import INPUT... --db PATH  store workbooks in a database\n"
            "  tankroute export OUT.xlsx --db PATH  write every table to a workbook\n"
            "  tankroute distances --db PATH ...    fill in road distances from a map file or a server\n"
            "  tankroute report OUT.xlsx --db ...   report what was ordered, planned and delivered\n"
            "  tankroute copy --db PATH --to PATH   copy a whole database, to or from a server"
        ),
        formatter_class=argparse.RawDescriptionHelpFormatter,
        allow_abbrev=False,
    )
    start = parser.add_mutually_exclusive_group()
    start.add_argument(
        "file",
        nargs="?",
        type=location_of,
        metavar="FILE",
        help=tr("a database or postgresql:// URL to open, or a workbook to import"),
    )
    start.add_argument(
        "--demo", action="store_true", help=tr("open the demo; with no display, plan it and write its sheets")
    )
    add_language_option(parser)
    meaning = tr("show program's version number and exit")
    parser.add_argument("--version", action="version", version=f"TankRoute {own_version()}", help=meaning)
    return parser


def command_parser(command: str) -> argparse.ArgumentParser:
    # An abbreviation that works today would break when a later flag begins the same way.
    parser = argparse.ArgumentParser(f"tankroute {command}", allow_abbrev=False)
    add_language_option(parser)
    _COMMANDS[command](parser)
    return parser


def _copy(parser: argparse.ArgumentParser) -> None:
    parser.description = tr("Copies a whole database, with its plans and history. Never replaces any data.")
    _add_database(parser)
    _add_database(parser, tr("a new file, or the URL of an empty database"), "--to")


def _export(parser: argparse.ArgumentParser) -> None:
    parser.description = tr("Writes every table of a database to a workbook.")
    parser.add_argument("out", type=_file, metavar="OUT.xlsx")
    _add_database(parser)


def _report(parser: argparse.ArgumentParser) -> None:
    parser.description = tr("Writes a workbook of what was ordered, planned and delivered. Changes no data.")
    parser.add_argument("out", type=_file, metavar="OUT.xlsx")
    _add_database(parser)
    parser.add_argument(
        "--days", type=_days, required=True, metavar="FIRST[:LAST]", help=tr("as 2027-01-11:2027-01-17")
    )


def _distances(parser: argparse.ArgumentParser) -> None:
    parser.description = tr("Fills in the missing road distances for a tanker with dangerous goods.")
    _add_database(parser)
    source = parser.add_mutually_exclusive_group(required=True).add_argument
    source("--map", type=_file, metavar="FILE.osm.pbf", help=tr("an OpenStreetMap extract"))
    source("--server", metavar="URL", help=tr("a Valhalla server"))
    meaning = tr("also these; all replaces typed and imported ones")
    parser.add_argument("--redo", choices=("routed", "all"), default="missing", help=meaning)


def _import(parser: argparse.ArgumentParser) -> None:
    parser.description = tr("Stores workbooks in a database: all of their rows, or none if any is faulty.")
    parser.add_argument("inputs", nargs="+", type=_file, metavar="INPUT", help=tr("a workbook or a CSV file"))
    _add_database(parser, tr("a file or a postgresql:// URL, set up if need be"))
    _add_import_options(parser)


def _plan(parser: argparse.ArgumentParser) -> None:
    parser.description = tr("Plans the orders. Ctrl+C stops early and keeps the best plan so far.")
    add = parser.add_argument
    add(
        "inputs",
        nargs="*",
        type=_file,
        metavar="INPUT",
        help=tr("a workbook, or one VRPLIB or Solomon instance; may be left out with --db"),
    )
    _add_database(parser, tr("import into this database, and store the plan there"), required=False)
    add(
        "--days",
        type=_days,
        metavar="FIRST[:LAST]",
        help=tr("the dates to plan, as 2027-01-11:2027-01-12 (default: all of the orders' dates)"),
    )
    add("--stock", action="store_true", help=tr("also propose orders, from the tanks' readings and sales"))
    add("--objective", type=Objective, choices=list(Objective), help=tr("default: as in Settings"))
    effort = parser.add_mutually_exclusive_group().add_argument
    effort(
        "--seconds",
        type=_seconds,
        metavar="S",
        help=tr("time to search (default: 10; a published method: as its paper)"),
    )
    effort("--iterations", type=_whole(0), metavar="N", help=tr("steps for each thread; such a run repeats exactly"))
    add("--method", choices=NAMES, default=DEFAULT, help=tr("default: TankRoute's own engine"))
    add(
        "--param", type=_parameter, action="append", default=[], metavar="NAME=VALUE", help=tr("for a published method")
    )
    add("--alternatives", action="store_true", help=tr("also find the front of trips against km"))
    add("--prove", action="store_true", help=tr("also prove how far the plan can be from the best possible"))
    add("--seed", type=int, default=0, metavar="N", help=tr("for the random choices (default: 0)"))
    add("--threads", type=_whole(1, MAX_THREADS), metavar="N", help=tr("default: one for each core"))
    add("--json", metavar="PATH", help=tr("write the plan file; - is standard output"))
    add("--sheets", type=_file, metavar="PATH.xlsx", help=tr("write the route sheets and the office's lists"))
    add("--pdf", type=_file, metavar="PATH", help=tr("the same, as a PDF"))
    add("--tanker", action="append", default=[], metavar="CODE", help=tr("only this tanker's sheets; may be repeated"))
    add("--per-driver", action="store_true", help=tr("write a file for each driver, named after PATH"))
    add("--sol", type=_file, metavar="PATH", help=tr("write a VRPLIB or Solomon instance's solution"))
    add("--round", choices=ROUNDINGS, help=tr("an instance's distances: whole, truncated to 0.1, or to 0.001"))
    _add_import_options(parser)


_COMMANDS = {
    "plan": _plan,
    "import": _import,
    "export": _export,
    "distances": _distances,
    "report": _report,
    "copy": _copy,
}


def _add_database(
    parser: argparse.ArgumentParser, meaning: str = "", flag: str = "--db", required: bool = True
) -> None:
    meaning = meaning or tr("the database: a file, or a postgresql:// URL")
    parser.add_argument(flag, type=location_of, required=required, metavar="PATH", help=meaning)


def _add_import_options(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group(tr("where a file leaves doubt"))
    add, clash = group.add_argument, group.add_mutually_exclusive_group().add_argument
    meaning = tr("what a column holds, as Qty=Litres, or Qty=ignore; may be repeated")
    add("--column", type=_assignment, action="append", default=[], metavar="HEADER=FIELD", help=meaning)
    meaning = tr("the table that a file, or one sheet, holds, as Orders; may be repeated")
    add("--table", type=_sheet_and_table, action="append", default=[], metavar="[SHEET=]TABLE", help=meaning)
    add("--dates", choices=DATE_ORDERS, default="", help=tr("the order of day, month and year in 03/04/2027"))
    add("--decimal", choices=("comma", "point"), help=tr("the decimal mark in 1,234 and 1.234"))
    add("--date", type=_date, default="", metavar="DATE", help=tr("for orders that have none, as 2027-01-11"))
    add("--encoding", type=_encoding, default="", metavar="NAME", help=tr("of text files, as cp1250"))
    clash("--move-orders", action="store_true", help=tr("an order stored for another date has moved"))
    clash("--renumber-orders", action="store_true", help=tr("an order stored for another date is another order"))
    meaning = tr("what an unknown name or status means: a code, new, skip, open or cancelled; may be repeated")
    add("--match", type=_match, action="append", default=[], metavar="NAME=MEANING", help=meaning)
    meaning = tr("leave out rows, as 4,7-9, or those that are faulty; may be repeated")
    add("--skip-rows", type=_rows, action="append", default=[], metavar="[SHEET=]ROWS", help=meaning)
    add("--missing-columns", choices=("keep", "clear"), help=tr("for the stored values of columns that a file lacks"))
    add("--replace-orders", action="store_true", help=tr("remove stored orders of the files' days that they lack"))
    add("--accept", action="store_true", help=tr("accept the surprising changes and quantities that are asked about"))


def _file(text: str) -> Path:
    if is_url(text):
        raise argparse.ArgumentTypeError(tr("{text} is a server, where a file is needed", text=text))
    return Path(text)


def _seconds(text: str) -> float:
    try:
        if 0 <= float(text) < math.inf:
            return float(text)
    except ValueError:
        pass
    raise argparse.ArgumentTypeError(tr("{text} is not a number of seconds", text=text))


def _whole(least: int, most: float = math.inf) -> Callable[[str], int]:
    def parse(text: str) -> int:
        if not (text.isdecimal() and least <= int(text) <= most):
            cause = msg("{text} is not a whole number from {least} up")
            if most < math.inf:
                cause = msg("{text} is not a whole number from {least} to {most}")
            raise argparse.ArgumentTypeError(cause.format(text=text, least=least, most=most))
        return int(text)

    return parse


def _parameter(text: str) -> tuple[str, float]:
    name, _, value = text.partition("=")
    try:
        return name.strip().replace("-", "_"), float(value)
    except ValueError:
        raise argparse.ArgumentTypeError(tr("{text} is not like tries=5000", text=text)) from None


def _assignment(text: str) -> tuple[str, str]:
    if "=" not in text:
        raise argparse.ArgumentTypeError(tr("{text} is not like Qty=Litres", text=text))
    return _sheet_and_table(text)


def _match(text: str) -> tuple[str, str]:
    if not all(match := _sheet_and_table(text)):
        raise argparse.ArgumentTypeError(tr("{text} is not like Kutno=012", text=text))
    return match


def _rows(text: str) -> tuple[str, list[range] | None]:
    """The sheet, if it is named, and its rows. None stands for the faulty ones."""
    sheet, rows = _sheet_and_table(text)
    if rows == "faulty":
        return sheet, None
    spans = [re.fullmatch(r" *(\d+)(?:-(\d+))? *", part) for part in rows.split(",")]
    ranges = [range(int(span[1]), int(span[2] or span[1]) + 1) if span else range(0) for span in spans]
    if not all(ranges):
        raise argparse.ArgumentTypeError(tr("{text} is not like 4,7-9 or faulty", text=text))
    return sheet, ranges


def _sheet_and_table(text: str) -> tuple[str, str]:
    name, _, value = text.rpartition("=")
    return name.strip(), value.strip()


def _days(text: str) -> tuple[dt.date, dt.date]:
    first, _, last = text.partition(":")
    try:
        return dt.date.fromisoformat(first), dt.date.fromisoformat(last or first)
    except ValueError:
        raise argparse.ArgumentTypeError(
            tr("{text} is not like 2027-01-11 or 2027-01-11:2027-01-12", text=text)
        ) from None


def _date(text: str) -> str:
    try:
        return text and dt.date.fromisoformat(text).isoformat()
    except ValueError:
        raise argparse.ArgumentTypeError(tr("{text} is not like 2027-01-11", text=text)) from None


def _encoding(text: str) -> str:
    try:
        "a".encode(text or "utf-8")
    except LookupError:
        raise argparse.ArgumentTypeError(tr("{text} is not an encoding, such as utf-8 or cp1250", text=text)) from None
    return text
