"""Keeps the catalogues in step with the source. For developers and translators: it needs Babel.

python -m resources.catalogues update [CODE...]   extract the messages; update these languages, new or not, or all
python -m resources.catalogues check [CODE...]    fail on what is missing, stale or fuzzy, or has other placeholders
"""

import ast
import datetime as dt
import re
import string
import sys
from collections.abc import Iterator, Sequence
from pathlib import Path

from babel.messages import pofile
from babel.messages.catalog import Catalog
from babel.messages.catalog import Message as PoEntry

from domain.messages import CONTEXT
from resources.files import LOCALE
from resources.languages import available, catalogue_file

ROOT = Path(__file__).parents[1]
TEMPLATE = LOCALE / "tankroute.pot"
_PACKAGES = "domain", "resources", "solver", "persistence", "app"
_CALLS = {"msg": 1, "tr": 1, "msg_n": 2, "tr_n": 2}  # how many of the first arguments are templates
_NOTE = "# Translators: "
_MARKUP = re.compile(r"%(?:\(\w+\))?[sr]|</?(?:a|b|i|p|br)\b|\*\.\w+|(?<![\w-])--[a-z][a-z-]*[a-z]")
# Messages that the program reads, and the shape that each must keep.
_SHAPES = {
    "1,234.5": r"1\D?234[.,]5",
    "yyyy-MM-dd": r"(?=.*yyyy)(?=.*MM)(?=.*dd)(yyyy|MM|dd|\W)+",
    "Mon Tue Wed Thu Fri Sat Sun": r"\S+( \S+){6}",
    "January February March April May June July August September October November December": r"\S+( \S+){11}",
}


def extract(root: Path = ROOT) -> Catalog:
    template = _empty(None)
    for path in (path for package in _PACKAGES for path in sorted((root / package).rglob("*.py"))):
        source = path.read_text(encoding="utf-8")
        lines = source.split("\n")
        calls = (node for node in ast.walk(ast.parse(source)) if isinstance(node, ast.Call))
        for call in sorted(calls, key=lambda call: (call.lineno, call.col_offset)):
            given = call.args[: _CALLS.get(getattr(call.func, "id", ""), 0)]
            texts = [str(each.value) for each in given if isinstance(each, ast.Constant)]
            if not (texts and texts[0]):
                continue
            context, above = CONTEXT.match(texts[0]), lines[call.lineno - 2].strip()
            texts = [CONTEXT.sub("", text) for text in texts]
            entry = template.add(
                tuple(texts) if len(texts) > 1 else texts[0],
                locations=[(path.relative_to(root).as_posix(), 0)],
                auto_comments=[above.removeprefix(_NOTE)] if above.startswith(_NOTE) else [],
                context=context[1] if context else None,
            )
            entry.flags.clear()  # Babel takes "5% of" for a format
    return template


def update(codes: Sequence[str], template: Catalog) -> None:
    """Translations of messages that are gone are dropped."""
    _write(TEMPLATE, template)
    for code in codes:
        path, new = catalogue_file(code), _empty(code)
        old = _read(path) if path.exists() else new
        new.header_comment, new.last_translator = old.header_comment, old.last_translator
        for wanted in _entries(template).values():
            entry = new[wanted.id] = wanted.clone()
            if known := old.get(_forms(wanted.id)[0], wanted.context):
                is_reworded = _forms(known.id) != _forms(wanted.id)
                forms = (*_forms(known.string), *[""] * new.num_plurals)[: new.num_plurals]
                entry.string = forms if wanted.pluralizable else forms[0]
                entry.user_comments = known.user_comments
                entry.flags = {"fuzzy"} if any(forms) and (known.fuzzy or is_reworded) else set()
            else:
                entry.flags = set()
        _write(path, new)


def faults(codes: Sequence[str], template: Catalog) -> Iterator[str]:
    wanted = _entries(template)
    if _entries(_read(TEMPLATE)).keys() != wanted.keys():
        yield f"{TEMPLATE.name}: stale"
    for code in codes:
        catalogue = _read(catalogue_file(code))
        entries = _entries(catalogue)
        for key in wanted | entries:
            fault = "stale" if key not in wanted else _fault(entries.get(key), catalogue.num_plurals)
            if fault:
                yield f"{code}: {fault}: {key[1]!r}"


def _fault(entry: PoEntry | None, plurals: int) -> str:
    if entry is None:
        return "missing"
    english, forms = _forms(entry.id), _forms(entry.string)
    if not all(forms) or len(forms) != (plurals if entry.pluralizable else 1):
        return "missing"
    if entry.fuzzy:
        return "fuzzy"
    if not re.fullmatch(_SHAPES.get(english[0], "(?s).*"), forms[0]):
        return "not of the same shape"
    first, last = _placeholders(english[0]), _placeholders(english[-1])
    try:
        found = [_placeholders(form) for form in forms]
    except ValueError:
        return "braces do not match"
    # The form for one may do without the count, as "one trip" does.
    least = {each for each in first & last if not (entry.pluralizable and each.startswith("{count:"))}
    if not all(least <= each <= first | last for each in found) or not last <= found[-1]:
        return "placeholders differ"
    return ""


def _placeholders(text: str) -> set[str]:
    """With the tags, file patterns and options that must also stay as they are."""
    fields = {f"{{{name}:{spec}}}" for _, name, spec, _ in string.Formatter().parse(text) if name is not None}
    return fields | set(_MARKUP.findall(text))


def _forms(text: str | Sequence[str] | None) -> tuple[str, ...]:
    return (text or "",) if text is None or isinstance(text, str) else tuple(text)


def _entries(catalogue: Catalog) -> dict[tuple[str | None, ...], PoEntry]:
    return {(entry.context, *_forms(entry.id)): entry for entry in catalogue if entry.id}


def _empty(code: str | None) -> Catalog:
    began = dt.datetime(2026, 12, 24, tzinfo=dt.UTC)  # fixed, so that a file changes only when its messages do
    return Catalog(
        code,
        header_comment="# TankRoute's messages. See docs/languages.md.",
        project="TankRoute",
        version="0.1",
        msgid_bugs_address=" ",
        creation_date=began,
        revision_date=began,
        last_translator=" ",
        language_team=" ",
        fuzzy=False,
    )


def _read(path: Path) -> Catalog:
    with path.open("rb") as file:
        return pofile.read_po(file, abort_invalid=True)


def _write(path: Path, catalogue: Catalog) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    with path.open("wb") as file:
        pofile.write_po(file, catalogue, width=0, include_lineno=False)


def main(arguments: Sequence[str]) -> int:
    codes = arguments[1:] or available()[1:]
    if arguments and arguments[0] == "update":
        update(codes, extract())
        return 0
    if arguments and arguments[0] == "check":
        found = list(faults(codes, extract()))
        print(*found, f"Faults in the catalogues: {len(found)}", sep="\n")
        return 1 if found else 0
    print(__doc__, file=sys.stderr)
    return 2


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
