"""The command line: which command runs, and the exit status."""

import argparse
import gc
import getpass
import io
import os
import sys
from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import Path

from app.commands.language import take_language, translate_argparse
from app.commands.options import command_parser, window_parser
from app.log import log_error, log_file
from domain.errors import UserError
from domain.messages import msg, tr
from persistence.database.errors import PasswordNeeded
from persistence.database.location import Location, ServerAddress, is_url, location_of
from resources.languages import system_language, use_language

FAILED, BAD_INPUT, INTERRUPTED = 1, 2, 130
_COMMANDS = ("plan", "import", "export", "distances", "copy", "report")


def main(arguments: Sequence[str] | None = None) -> int:
    given, arguments = sys.argv[1:] if arguments is None else arguments, []
    for stream in sys.stdout, sys.stderr:
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")  # a Windows code page lacks many station names' letters
    language, given = take_language(given)
    use_language(language or system_language())
    translate_argparse()
    try:
        arguments, addresses = _without_passwords(given)
        command = arguments[0] if arguments and arguments[0] in _COMMANDS else None
        if command:
            parser = command_parser(command)
            parser.usage = parser.format_usage().removeprefix(tr("usage: "))  # argparse would cut off seven letters
            options = parser.parse_intermixed_args(arguments[1:])
        else:
            options = window_parser().parse_args(arguments)
        for name, value in vars(options).items():
            if isinstance(value, ServerAddress):
                setattr(options, name, addresses[value])
        if not command:
            return _start(options, language)
        _run(_command(command), options)
    except UserError as error:
        print(error, file=sys.stderr)
        return BAD_INPUT
    except KeyboardInterrupt:
        return INTERRUPTED
    except BrokenPipeError:  # whoever read the output has had enough
        return FAILED
    except Exception as error:
        print(log_error(error, " ".join(arguments)), file=sys.stderr)
        notice = tr("Something went wrong inside TankRoute. These details are also in {file}", file=log_file())
        print(notice, file=sys.stderr)
        return FAILED
    return 0


def _without_passwords(given: Sequence[str]) -> tuple[list[str], dict[Location, Location]]:
    """Arguments that usage errors and the log may quote, and each server's address with its password."""
    arguments, addresses = [], {}
    for word in given:
        flag, equals, value = word.partition("=") if word.startswith("-") else ("", "", word)
        if is_url(value):
            address = location_of(value)
            addresses[address], word = address, f"{flag}{equals}{address}"
        arguments.append(word)
    return arguments, addresses


def _run(command: Callable[[argparse.Namespace], None], options: argparse.Namespace) -> None:
    """On a terminal, asks for a password that a server wants. It is wanted before anything is done."""
    try:
        command(options)
    except PasswordNeeded as error:
        if error.address.password or not (sys.stdin and sys.stdin.isatty()):
            raise
        try:
            typed = getpass.getpass(tr("Password for {server}: ", server=str(error.address)))
        except EOFError:
            raise error from None
        for name, value in vars(options).items():
            if value == error.address:
                setattr(options, name, replace(value, password=typed))
        _run(command, options)  # a copy may have two servers


def _command(name: str) -> Callable[[argparse.Namespace], None]:
    """Imports are slow, so they are not made for --help, and a report needs no engine."""
    if name == "report":
        from app.commands.report import report

        return report
    from app.commands import planning, tables

    return (planning.plan, tables.import_, tables.export, tables.distances, tables.copy)[_COMMANDS.index(name)]


def _start(options: argparse.Namespace, language: str) -> int:
    if isinstance(options.file, Path) and not options.file.exists():
        cause = msg("There is no such file or command. The commands are {names}.", names=_COMMANDS)
        raise UserError(cause, options.file)
    displays = ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM")
    if not sys.platform.startswith("linux") or any(map(os.environ.get, displays)):
        gc.disable()  # imported objects are never freed, and scanning them would slow the start
        try:
            from app.window.shell.start import run_window
        except ImportError as error:
            cause = msg(
                "The window cannot start ({error}). Install the system libraries that the manual lists under "
                "Installing."
            )
            raise UserError(cause.format(error=str(error))) from error
        finally:
            gc.freeze()
            gc.enable()
        return run_window(options.file, options.demo, language or None)
    if not options.demo:
        raise UserError(msg("There is no display for the window. To plan without one, see: tankroute plan --help"))
    from app.commands.planning import plan_demo

    plan_demo()
    return 0
