"""Finds out how a text file is encoded.

General detectors need more text than a day's orders hold, so the office's own names and whole alphabets decide.
"""

import codecs
import re
import unicodedata
from collections.abc import Collection
from contextlib import suppress

from domain.errors import UserError
from domain.messages import Message, msg, sentences
from persistence.readers.collector import Collector

ENCODINGS = {
    "utf-8": msg("Unicode (UTF-8)"),
    "utf-16-le": msg("Unicode (UTF-16)"),
    "utf-16-be": msg("Unicode (UTF-16, big-endian)"),
    "cp1250": msg("Central European (Windows-1250)"),
    "cp1252": msg("Western European (Windows-1252)"),
    "cp1251": msg("Cyrillic (Windows-1251)"),
    "cp1257": msg("Baltic (Windows-1257)"),
    "cp1254": msg("Turkish (Windows-1254)"),
    "iso8859-2": msg("Central European (ISO 8859-2)"),
    "cp852": msg("Central European (DOS 852)"),
    "cp850": msg("Western European (DOS 850)"),
    "mac-roman": msg("Western European (Mac)"),
}
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32-le"),
    (codecs.BOM_UTF32_BE, "utf-32-be"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
)
_POLISH, _GERMAN = "ąćęłńóśźż", "äöüßé"
_WESTERN = (_GERMAN, "àâçéèêëîïôùûœ", "áéíñóúü", "àèéìòù", "áâãàçéêíóôõú", "åæøé", "åäöé")
_ALPHABETS = {  # the likelier code pages first
    "cp1250": (_POLISH + _GERMAN, "áčďéěíňóřšťúůýž", "áäčďéíľĺňóôšťúýž", "áéíóöőúüű", "čćđšž", "ăâîşţ"),
    "cp1252": _WESTERN,
    "cp1251": ("абвгдеёжзийклмнопрстуфхцчшщъыьэюяіїєґў",),
    "cp1257": ("ąčęėįšųūž", "āčēģīķļņšūž", "äöõüšž"),
    "cp1254": ("çğıİöşü",),
    "iso8859-2": (_POLISH,),
    "cp852": (_POLISH,),
    "cp850": (_GERMAN,),
    "mac-roman": (_GERMAN,),
}
_SIGNS = "\xa0°–—„“”‘’…€§×·«»№"
_WORD = re.compile(rb"[A-Za-z\x80-\xff]{2,40}|[\x80-\xff]")
_POLISH_CLUE = re.compile(rb"\b(stacj[ai]|paliwo|nazwa|uwagi|towar|odbiorca|dostawy|miasto|pojazd|kierowca)\b", re.I)
_ODD_CASE = re.compile(r"[a-ząćęłńóśźżäöü][^\W\d_a-z]")
_Decoded = tuple[str, str, list[Message]]  # the text, its encoding, and notes for the user


def unicode_form(data: bytes) -> str:
    """The encoding that a byte-order mark or the pattern of zero bytes shows, if any."""
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    head = data[:4096].rstrip(b"\0")
    even, odd = head[::2].count(0), head[1::2].count(0)
    if max(even, odd) > len(head) / 40 and min(even, odd) <= max(even, odd) / 10:
        return "utf-16-le" if odd > even else "utf-16-be"
    return ""


def decode(collector: Collector, data: bytes, chosen: str, words: Collection[str], declared: str = "") -> _Decoded:
    form = unicode_form(data)
    # A mark is surer than a choice, which may have been remembered from another file.
    if encoding := form or chosen:
        return _strictly(data, encoding), encoding, []
    with suppress(UnicodeDecodeError):
        return data.decode(), "utf-8", []
    if encoding := _code_page(declared, data):
        return data.decode(encoding), encoding, []
    lenient = data.decode(errors="replace")
    broken = lenient.count("\ufffd")
    if len(lenient) - len(lenient.encode("ascii", "ignore")) > 3 * broken:  # UTF-8, but cut off or mixed
        _strictly(data, "utf-8")
    return _guess(collector, data, words)


def _strictly(data: bytes, encoding: str) -> str:
    try:
        return data.decode(encoding).lstrip("\ufeff")
    except LookupError:
        text = msg("There is no encoding '{name}'. Choose one of {names}.", name=encoding, names=[*ENCODINGS])
        raise UserError(text) from None
    except UnicodeDecodeError as error:
        before = data[: error.start].decode(encoding, "replace")
        if not data[error.start :].strip(b"\0\x1a"):
            return before.lstrip("\ufeff")
        cause = msg("Line {line} is not {encoding} text: the file is damaged or has another encoding.")
        cause = cause.format(line=before.count("\n") + 1, encoding=ENCODINGS.get(encoding, encoding))
        remedy = msg("Choose the encoding in the import window{option:option}, or save the file again.")
        raise UserError(sentences(cause, remedy.format(option="--encoding"))) from None


def _code_page(declared: str, data: bytes) -> str:
    """The one that a web page declares, unless it cannot be true."""
    try:
        name = codecs.lookup(declared).name
        name = "cp1252" if name == "iso8859-1" else name  # as browsers take it
        data.decode(name)
    except (LookupError, ValueError):
        return ""
    return "" if name.startswith("utf") else name


def _guess(collector: Collector, data: bytes, words: Collection[str]) -> _Decoded:
    found: dict[bytes, None] = {}
    for at in range(0, len(data), 1 << 16):
        if len(found) < 2000 and not (chunk := data[at : at + (1 << 16)]).isascii():
            found.update(dict.fromkeys(word for word in _WORD.findall(chunk) if not word.isascii()))
            collector.tick()
    known = {part for word in words for part in re.findall(r"\w+", unicodedata.normalize("NFC", word).lower())}
    known |= {_unaccented(word) for word in known}
    high = set(data.translate(None, bytes(range(128))))
    readings: dict[str, list[str]] = {}
    scores: dict[str, float] = {}
    for encoding, alphabets in _ALPHABETS.items():
        if "\ufffd" not in bytes(high).decode(encoding, "replace"):
            readings[encoding] = reading = [word.decode(encoding) for word in found]
            scores[encoding] = sum(_familiarity(word, known) for word in reading) + max(
                sum(_fit(word, alphabet) for word in reading) for alphabet in alphabets
            )
    if "cp1250" in scores and _POLISH_CLUE.search(data[:4096]):
        scores["cp1250"] += 0.5
    best = max(scores, key=scores.__getitem__)
    doubts = [
        (ours, theirs)
        for other in scores
        if scores[other] >= scores[best]
        for ours, theirs in zip(readings[best], readings[other], strict=True)
        if ours != theirs
    ]
    if doubts:
        guess = msg("The encoding was guessed to be {encoding}, so '{word}' might be '{other}'.", other=doubts[0][1])
    elif scores[best] < 0:
        guess = msg("The encoding was guessed to be {encoding}, so '{word}' may be wrong.")
    else:
        return data.decode(best), best, []
    guess = guess.format(encoding=ENCODINGS[best], word=doubts[0][0] if doubts else readings[best][0])
    remedy = msg("If letters look wrong, choose the encoding in the import window{option:option}.", option="--encoding")
    return data.decode(best), best, [sentences(guess, remedy)]


def _unaccented(word: str) -> str:
    return "".join(c for c in unicodedata.normalize("NFD", word.replace("ł", "l")) if not unicodedata.combining(c))


def _familiarity(word: str, known: set[str]) -> int:
    word = word.lower()
    return 0 if len(word) < 3 else 10 if word in known else 3 if _unaccented(word) in known else 0


def _fit(word: str, alphabet: str) -> int:
    """How much the word looks like one of the language with these letters."""
    if word.lower() in ("m³", "m²", "dm³"):  # m³ in Windows-1252 is mł in Windows-1250
        return 2
    letters = [c for c in word if not c.isascii() and c not in _SIGNS]
    if not letters:
        return 1
    if not all(c in alphabet or c.lower() in alphabet for c in letters):
        return -1
    has_ascii = any(c.isascii() for c in word)
    if "я" in alphabet:
        return -1 if has_ascii else 1 if len(letters) > 1 else 0
    if any(pair[1].isupper() for pair in _ODD_CASE.findall(word)):
        return 0
    return 1 if has_ascii or len(letters) < 4 else 0
