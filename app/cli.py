"""The command line: which command runs, and the exit status."""

import argparse
import gc
import io
import os
import sys
from collections.abc import Callable, Sequence

from app.commands.options import command_parser, window_parser
from app.log import log_error, log_file
from domain.errors import UserError
from domain.messages import msg, tr

FAILED, BAD_INPUT, INTERRUPTED = 1, 2, 130
_COMMANDS = ("plan", "import", "export", "distances", "report")


def main(arguments: Sequence[str] | None = None) -> int:
    arguments = sys.argv[1:] if arguments is None else arguments
    for stream in sys.stdout, sys.stderr:
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")  # a Windows code page lacks many station names' letters
    try:
        if not arguments or arguments[0] not in _COMMANDS:
            return _start(window_parser().parse_args(arguments))
        options = command_parser(arguments[0]).parse_intermixed_args(arguments[1:])
        _command(arguments[0])(options)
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


def _command(name: str) -> Callable[[argparse.Namespace], None]:
    """Imports are slow, so they are not made for --help, and a report needs no engine."""
    if name == "report":
        from app.commands.report import report

        return report
    from app.commands import planning, tables

    return (planning.plan, tables.import_, tables.export, tables.distances)[_COMMANDS.index(name)]


def _start(options: argparse.Namespace) -> int:
    if options.file and not options.file.exists():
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
        return run_window(options.file, options.demo)
    if not options.demo:
        raise UserError(msg("There is no display for the window. To plan without one, see: tankroute plan --help"))
    from app.commands.planning import plan_demo

    plan_demo()
    return 0
