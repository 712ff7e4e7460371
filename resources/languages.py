"""The languages that there are catalogues for, and the one in use.

A .po file is read as it is, which takes a few milliseconds, so there is no compiled copy to fall behind it.
"""

import gettext
import locale
import os
import re
import string
import sys
from contextlib import AbstractContextManager, nullcontext
from functools import cache
from pathlib import Path

from domain.messages import CONTEXT, Message, current_catalogue, msg, use_catalogue, with_catalogue
from resources.files import LOCALE

ENGLISH = "en"
PSEUDO = "qps"  # for tests: English with no plain letter left, so that whatever bypasses the catalogue stands out

# Translators: The name of your own language, in that language.
_NAME = msg("language name|English")
_FIELD = re.compile(r'^(msg\S+) +((?:".*"[ \t]*\n?)+)|^#,.*\bfuzzy\b', re.MULTILINE)
_ESCAPES = {"n": "\n", "t": "\t", "r": "\r"}


def catalogue_file(code: str) -> Path:
    return LOCALE / code / "LC_MESSAGES" / "tankroute.po"


@cache
def available() -> tuple[str, ...]:
    """The languages' codes, with English first."""
    return ENGLISH, *sorted(folder.name for folder in LOCALE.iterdir() if catalogue_file(folder.name).is_file())


def language_name(code: str) -> str:
    """In that language, as Polski."""
    return _worded(_NAME, code)


def translations(message: Message) -> list[str]:
    """In every language, so that what was written in one can be read in another."""
    return [_worded(message, code) for code in available()]


def _worded(message: Message, code: str) -> str:
    with in_language(code):
        return str(message)


def find_language(text: str) -> str | None:
    """The code of the language that a code, a locale or a name stands for, as pl, pl_PL.UTF-8 or Polski."""
    wanted = re.split("[.@]", text.strip().casefold().replace("-", "_"))[0]
    codes = {code.casefold(): code for code in available()}
    if found := codes.get(wanted) or codes.get(wanted.partition("_")[0]):
        return found
    return next((code for code in codes.values() if language_name(code).casefold() == wanted), None)


def system_language() -> str:
    """The first that we have of those the user's system asks for, or else English."""
    asked = os.environ.get("LANGUAGE", "").split(":")
    if sys.platform == "win32":
        import ctypes

        asked.append(locale.windows_locale.get(ctypes.windll.kernel32.GetUserDefaultUILanguage(), ""))
    else:
        asked.append(next(filter(None, map(os.environ.get, ("LC_ALL", "LC_MESSAGES", "LANG"))), ""))
    codes = available()
    names = (locale.normalize(name).partition(".")[0] for name in asked if name)
    return next((code for name in names for code in (name, name.partition("_")[0]) if code in codes), ENGLISH)


def use_language(code: str) -> None:
    """For every thread. A language that has no catalogue reads as English."""
    use_catalogue(_catalogue(code))


def in_language(code: str) -> AbstractContextManager[None]:
    """For the calling thread only. With no code, nothing changes."""
    return with_catalogue(_catalogue(code)) if code else nullcontext()


def current_language() -> str:
    return getattr(current_catalogue(), "code", ENGLISH)


@cache
def _catalogue(code: str) -> gettext.NullTranslations:
    if code == PSEUDO:
        return _PseudoCatalogue()
    return _PoCatalogue(code) if code in available()[1:] else gettext.NullTranslations()


class _PoCatalogue(gettext.NullTranslations):
    """As in gettext, a translation that is unfinished or marked fuzzy is not used."""

    def __init__(self, code: str) -> None:
        super().__init__()
        self.code, self._forms = code, dict[str, list[str]]()
        context, is_fuzzy, forms = "", False, list[str]()
        for keyword, quoted in _FIELD.findall(catalogue_file(code).read_text(encoding="utf-8-sig")):
            text = "".join(line.strip()[1:-1] for line in quoted.split("\n"))
            if "\\" in text:
                text = re.sub(r"\\(.)", lambda found: _ESCAPES.get(found[1], found[1]), text)
            if not keyword:
                is_fuzzy = True
            elif keyword == "msgctxt":
                context = f"{text}|"
            elif keyword == "msgid":
                forms = []
                if not (is_fuzzy and text):
                    self._forms[context + text] = forms
                context, is_fuzzy = "", False
            elif keyword.startswith("msgstr"):
                forms.append(text)
        rule = re.search(r"\bplural=([^;\n]+)", self.gettext(""))
        self._form_for = gettext.c2py(rule[1] if rule else "n != 1")

    def gettext(self, message: str) -> str:
        forms = self._forms.get(message)
        return (forms and forms[0]) or message

    def ngettext(self, msgid1: str, msgid2: str, n: int) -> str:
        forms, at = self._forms.get(msgid1, ()), self._form_for(abs(int(n)))
        return forms[at] if at < len(forms) and forms[at] else super().ngettext(msgid1, msgid2, n)


class _PseudoCatalogue(gettext.NullTranslations):
    code = PSEUDO
    _NOTATION = (("1,234.5", "1\u00a0234,5"), ("yyyy-MM-dd", "dd.MM.yyyy"))
    _KEPT = re.compile(r"(\{[^{}]*\}|%(?:\(\w+\))?[sr]|</?\w[^<>]*>|&\w+;|\*\.[\w.]+)")
    _LETTERS = str.maketrans(string.ascii_letters, "áƀçđéƒğĥíĵķłḿñóṕɋŕšţúṽŵẋýžÁƁÇĐÉƑĞĤÍĴĶŁḾÑÓṔɊŔŠŢÚṼŴẊÝŽ")

    def gettext(self, message: str) -> str:
        parts = self._KEPT.split(CONTEXT.sub("", message))
        parts[::2] = (part.translate(self._LETTERS) for part in parts[::2])
        return dict(self._NOTATION).get(message) or "".join(parts)

    def ngettext(self, msgid1: str, msgid2: str, n: int) -> str:
        return self.gettext(msgid1 if n == 1 else msgid2)
