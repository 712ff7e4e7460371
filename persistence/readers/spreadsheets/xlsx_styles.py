"""What the styles and the rich text of an xlsx file say of a cell: its number format, and whether it is struck."""

from persistence.readers.spreadsheets.number_formats import BUILT_IN, Converter, converter_for
from persistence.readers.spreadsheets.xml_stream import Attributes, Package, is_true


class XlsxStyles:
    """Both are by a cell's `s`."""

    def __init__(self, package: Package, part: str, is_1904: bool) -> None:
        codes, used, fonts, section = dict(BUILT_IN), list[Attributes](), list[bool](), ""
        for tag, attributes in package.elements(part):
            if tag in ("numFmts", "fonts", "cellStyleXfs", "cellXfs", "dxfs"):
                section = tag
            elif tag == "numFmt" and section == "numFmts":
                codes[int(attributes["numFmtId"])] = attributes.get("formatCode", "")
            elif tag == "font" and section == "fonts":
                fonts.append(False)
            elif tag == "strike" and section == "fonts":
                fonts[-1] = is_true(attributes.get("val", "1"))
            elif tag == "xf" and section == "cellXfs":
                used.append(attributes)
        converters = (converter_for(codes.get(int(style.get("numFmtId", 0)), ""), is_1904) for style in used)
        self.converters: dict[str, Converter] = {str(at): convert for at, convert in enumerate(converters) if convert}
        struck_fonts = {str(at) for at, is_struck in enumerate(fonts) if is_struck}
        self.struck = {str(at) for at, style in enumerate(used) if style.get("fontId") in struck_fonts}


class TextRuns:
    """Whether each run of one text is struck through; None for a run that takes its cell's font."""

    TAGS = frozenset({"r", "rPr", "strike"})

    def __init__(self) -> None:
        self.struck: set[bool | None] = set()
        self.is_rich = False
        self._is_struck: bool | None = None

    def start(self, tag: str, attributes: Attributes) -> None:
        self.is_rich = True
        self._is_struck = None if tag == "r" else tag == "strike" and is_true(attributes.get("val", "1"))

    def add(self, text: str) -> None:
        if text.strip():
            self.struck.add(self._is_struck)

    def take(self) -> set[bool | None]:
        struck, self.struck, self.is_rich = self.struck, set(), False
        return struck
