"""The --language option, and argparse's own words in that language."""

import argparse
from collections.abc import Sequence

from domain.messages import msg, tr
from resources.languages import PSEUDO, available, find_language

_OPTION = "--language"
_ARGPARSE_WORDS = {
    words.template: words
    for words in (
        msg("usage: "),
        msg("positional arguments"),
        msg("options"),
        msg("show this help message and exit"),
        msg("%(prog)s: error: %(message)s\n"),
        msg("argument %(argument_name)s: %(message)s"),
        msg("unrecognized arguments: %s"),
        msg("not allowed with argument %s"),
        msg("ignored explicit argument %r"),
        msg("the following arguments are required: %s"),
        msg("one of the arguments %s is required"),
        msg("expected one argument"),
        msg("expected at least one argument"),
        msg("invalid %(type)s value: %(value)r"),
        msg("invalid choice: %(value)r (choose from %(choices)s)"),
    )
}


def translate_argparse() -> None:
    """It asks gettext for its words, but Python comes with no catalogues."""
    vars(argparse)["_"] = lambda text: str(_ARGPARSE_WORDS[text]) if text in _ARGPARSE_WORDS else text


def take_language(arguments: Sequence[str]) -> tuple[str, list[str]]:
    """The language that is asked for, if any, and the other arguments. A faulty one is left for the parser to refuse.

    It is needed before a parser is made, since that words its help at once.
    """
    language, rest, at = "", [], 0
    while at < len(arguments) and arguments[at] != "--":
        flag, equals, value = arguments[at].partition("=")
        value = value if equals else "".join(arguments[at + 1 : at + 2])
        if flag == _OPTION and (code := PSEUDO if value == PSEUDO else find_language(value)):
            language, at = code, at + (1 if equals else 2)
        else:
            rest.append(arguments[at])
            at += 1
    return language, [*rest, *arguments[at:]]


def add_language_option(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(_OPTION, choices=available(), help=tr("of messages and paperwork (default: the system's)"))
