"""Finds the place or product that an imported or typed cell means. A near miss is suggested, never assumed."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property

from domain.fuels import fuel_family as fuel_family
from domain.messages import Message, msg
from domain.model import Tables
from persistence.tables.cells.kind import folded, plain

UNKNOWN = msg("{column} “{text}” is unknown.")
_UMLAUTS = str.maketrans({"ä": "ae", "ö": "oe", "ü": "ue"})


def loose_code(code: str) -> str:
    code = folded(code).replace(" ", "")
    return code.lstrip("0") or "0" if code.isdecimal() else code


def _words(name: str) -> str:
    return plain(name.replace("+", "plus"))


class Finder:
    def __init__(self, names: Mapping[str, str], are_products: bool = False) -> None:
        """`names` has each code's name, which may be empty."""
        self.names, self.are_products = names, are_products

    def find(self, text: str) -> list[str]:
        """The codes that fit at the closest level: one if the text is clear, and none if it is unknown."""
        if text in self.names:
            return [text]
        keys = ("code", loose_code(text)), ("name", _words(text)), ("fuel", self.are_products and fuel_family(text))
        return next((found for key in keys if (found := self._index.get(key))), [])

    def has_whole(self, text: str) -> bool:
        """Whether it is one code or name, and no list of them. “ON, Pb95” may have the words of one fuel."""
        return text in self.names or ("code", loose_code(text)) in self._index or ("name", _words(text)) in self._index

    def sole(self, text: str) -> str | None:
        found = self.find(text)
        return found[0] if len(found) == 1 else None

    def code_variants(self, code: str) -> list[str]:
        return [other for other in self._index.get(("code", loose_code(code)), ()) if other != code]

    def label(self, code: str) -> str:
        return f"{code} {self.names[code]}".strip()

    def hint(self, text: str, likeness: int = 70) -> Message | None:
        like = self.suggest(text, likeness)
        return msg("Did you mean “{name}”?", name=self.label(like)) if like else None

    def suggest(self, text: str, likeness: int = 70) -> str | None:
        from rapidfuzz import fuzz, process

        # A short code is much like a part of any long text, which says nothing.
        codes = (code for code, name in self.names.items() if not name or 2 * len(code) > len(text))
        texts = [(folded(name), code) for code, name in self.names.items() if name]
        texts += [(folded(code), code) for code in codes]
        found = process.extractOne(folded(text), [t for t, _ in texts], scorer=fuzz.WRatio, score_cutoff=likeness)
        return texts[found[2]][1] if found else None

    @cached_property
    def _index(self) -> dict[tuple[str, object], list[str]]:
        index = defaultdict(list)
        for code, name in self.names.items():
            keys: set[tuple[str, object]] = {("code", loose_code(code))}
            if self.are_products:
                keys |= {("name", _words(code)), ("fuel", fuel_family(code) or None)}
            elif name:
                forms = name, name.lower().translate(_UMLAUTS), code + name, name + code, loose_code(code) + name
                keys |= {("name", _words(form)) for form in forms if _words(form)}
            for key in keys:
                index[key].append(code)
        return index


@dataclass(frozen=True)
class NameIndex:
    """The codes that rows may refer to: those that are stored, and those that are being imported."""

    products: Finder
    depots: Finder
    stations: Finder
    tankers: Finder
    orders: frozenset[str] = frozenset()  # the numbers that are stored
    has_tanks: bool = False

    @classmethod
    def of(cls, tables: Tables, **incoming: Iterable[tuple[str, str]]) -> "NameIndex":
        def names(field: str) -> dict[str, str]:
            rows = getattr(tables, field)
            stored = (
                {row.name: "" for row in rows}
                if field == "products"
                else {r.code: getattr(r, "name", "") for r in rows}
            )
            return stored | {code: name or stored.get(code, "") for code, name in incoming.get(field, ())}

        depots, stations, tankers = (Finder(names(field)) for field in ("depots", "stations", "tankers"))
        numbers = frozenset(order.number for order in tables.orders)
        return cls(Finder(names("products"), True), depots, stations, tankers, numbers, bool(tables.tanks))

    @cached_property
    def places(self) -> Finder:
        return Finder({**self.depots.names, **self.stations.names})

    def among(self, tables: tuple[str, ...]) -> Finder:
        finder: Finder = self.places if len(tables) > 1 else getattr(self, tables[0].lower())
        return finder
