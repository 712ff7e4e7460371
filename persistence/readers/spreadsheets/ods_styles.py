"""Puts the number styles of an OpenDocument file into Excel's notation, as far as they bear on a cell's meaning."""

from collections.abc import Iterator

from persistence.readers.spreadsheets.xml_stream import Attributes


class OdsStyles:
    def __init__(self) -> None:
        self.hidden_tables: set[str] = set()
        self._styles: dict[str, Attributes] = {}
        self._formats: dict[str, str] = {}
        self.struck: dict[str, bool] = {}  # the styles that say whether their text is struck through
        self._name = ""
        self._is_number = False
        self._text_place: int | None = None  # of the open literal, as the number of digits to its right

    def format_of(self, name: str) -> str:
        formats = (self._styles[each].get("style:data-style-name") for each in self._lineage(name))
        return self._formats.get(next(filter(None, formats), ""), "")

    def is_struck(self, name: str, otherwise: bool = False) -> bool:
        return next((self.struck[each] for each in self._lineage(name) if each in self.struck), otherwise)

    def _lineage(self, name: str) -> Iterator[str]:
        for _ in range(10):  # parents could form a ring
            if name not in self._styles:
                return
            yield name
            name = self._styles[name].get("style:parent-style-name", "")

    def start(self, tag: str, attributes: Attributes) -> None:
        self._name = attributes.get("style:name", self._name)
        if tag == "style:style":
            self._styles[self._name] = attributes
        elif tag == "style:text-properties" and "style:text-line-through-style" in attributes:
            self.struck[self._name] = attributes["style:text-line-through-style"] != "none"
        elif tag == "style:table-properties" and attributes.get("table:display") == "false":
            self.hidden_tables.add(self._name)
        elif tag == "number:time-style" and attributes.get("number:truncate-on-overflow") == "false":
            self._formats[self._name] = "[h]"
        elif tag == "number:number-style":
            self._formats[self._name], self._is_number = "", True
        elif self._is_number:
            self._start_piece(tag, attributes)

    def _start_piece(self, tag: str, attributes: Attributes) -> None:
        if tag in ("number:text", "number:embedded-text"):
            self._text_place = int(attributes.get("number:position", 0))
        elif tag == "number:number":
            digits = "0" * min(max(int(attributes.get("number:min-integer-digits", 1)), 1), 30)
            grouping = "#," if attributes.get("number:grouping") == "true" else ""
            decimals = ".0" if attributes.get("number:decimal-places", "0") != "0" else ""
            scale = {"1000": ",", "1000000": ",,"}.get(attributes.get("number:display-factor", ""), "")
            self._formats[self._name] += grouping + digits + decimals + scale
        elif tag == "style:map" and attributes.get("style:condition") in ("value()>=0", "value()>0"):
            self._formats[self._name] = self._formats.get(attributes["style:apply-style-name"], "")

    def text(self, text: str) -> None:
        if self._text_place is not None:
            code = self._formats[self._name]
            at = max(len(code) - self._text_place, 0)
            self._formats[self._name] = code[:at] + '"' + text.replace('"', "") + '"' + code[at:]

    def end(self, tag: str) -> None:
        self._text_place = None
        if tag == "number:number-style":
            self._is_number = False
