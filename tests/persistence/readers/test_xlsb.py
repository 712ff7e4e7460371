from datetime import date, time
from struct import pack

from persistence.readers.sheet import ErrorCell, Formula
from tests.persistence.readers.test_workbooks import check_layout

DATE, TIME, CODE, STRUCK = 1, 2, 3, 4  # styles


def varint(number):
    return bytes([number]) if number < 128 else bytes([number & 127 | 128]) + varint(number >> 7)


def record(kind, data=b""):
    return varint(kind) + varint(len(data)) + data


def text(letters):
    return pack("<I", len(letters)) + letters.encode("utf-16-le")


def row(number, is_hidden=False):
    return record(0, pack("<IIHBB5x", number - 1, 0, 300, 0, 16 * is_hidden))


def cell(kind, column, data, style=0):
    return record(kind, pack("<II", column, style) + data)


def sheet(rows, before=b"", after=b""):
    return (
        record(129)
        + record(148, bytes(16))
        + before
        + record(145)
        + rows
        + record(146)
        + bytes(4)
        + after
        + record(130)
    )


def links(**targets):
    kinds = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
    each = (f'<Relationship Id="{i}" Type="{kinds}/{i.rstrip("01")}" Target="{to}"/>' for i, to in targets.items())
    return f"<Relationships>{''.join(each)}</Relationships>"


def xlsb(first, strings=(), is_1904=False):
    """With a second sheet, which is hidden."""
    names = b"".join(record(156, pack("<II", at, at + 1) + text(f"worksheet{at}") + text("SH"[at])) for at in (0, 1))
    styles = [record(47, pack("<HHH10x", 0, *each)) for each in ((0, 0), (14, 0), (20, 0), (164, 0), (0, 1))]
    formats = record(615, pack("<I", 1)) + record(44, pack("<H", 164) + text("000")) + record(616)
    fonts = b"".join(record(43, pack("<HH17x", 220, flags) + text("Arial")) for flags in (0, 8))
    table = record(159, pack("<II", len(strings), len(strings))) + b"".join(record(19, each) for each in strings)
    return {
        "_rels/.rels": links(officeDocument="xl/workbook.bin"),
        "xl/_rels/workbook.bin.rels": links(
            worksheet0="a.bin", worksheet1="b.bin", styles="styles.bin", sharedStrings="sharedStrings.bin"
        ),
        "xl/workbook.bin": record(153, pack("<I8x", is_1904)) + record(143) + names + record(144) + record(132),
        "xl/styles.bin": formats + fonts + styles[1] + record(617, pack("<I", 5)) + b"".join(styles) + record(618),
        "xl/sharedStrings.bin": table + record(160),
        "xl/a.bin": first,
        "xl/b.bin": sheet(b""),
    }


def whole(number):
    return pack("<i", number << 2 | 2)


VALUES = row(1) + b"".join(
    [
        cell(2, 0, whole(-5)),
        cell(2, 1, pack("<i", 1250 << 2 | 3)),
        cell(2, 2, pack("<d", 0.25)[4:], TIME),
        cell(5, 3, pack("<d", 46400), DATE),
        cell(2, 4, whole(7), CODE),
        cell(6, 5, text("Łódź")),
        cell(8, 6, text("x") + bytes(10)),
        cell(11, 7, b"\x07" + bytes(10)),
        cell(1, 8, b""),
        record(13, bytes(4) + whole(9)),
    ]
)


def test_values(read):
    expected = [-5, 12.5, time(6), date(2027, 1, 13), "007", "Łódź", "x", ErrorCell("#DIV/0!"), None, 9]
    assert read(xlsb(sheet(VALUES)))[0].rows == {1: expected}


def test_layout(read):
    code = pack("<BHBHB", 0x1E, 7000, 0x1E, 5000, 3)
    rows = row(3) + cell(7, 1, bytes(4)) + cell(2, 3, whole(46400 - 1462), DATE) + row(4, True) + cell(3, 1, b"\x2a")
    rows += cell(9, 2, pack("<dHI", 12000, 0, len(code)) + code + bytes(4)) + cell(4, 3, b"\1")
    hidden, merged = record(60, pack("<IIIIH", 3, 3, 2000, 0, 1)), record(176, pack("<IIII", 2, 2, 1, 2))
    check_layout(read(xlsb(sheet(rows, hidden, merged), [b"\0" + text("a")], True)), Formula("=7000+5000", 12000))


def test_struck_rows(read):
    rows = row(1) + cell(2, 0, whole(5), STRUCK) + row(2) + cell(2, 0, whole(5)) + row(3) + cell(7, 0, bytes(4))
    assert read(xlsb(sheet(rows), [b"\1" + text("ab") + pack("<IHH", 1, 0, 1)]))[0].struck_rows == {1, 3}


def test_a_long_sheet_is_read_whole_and_one_that_is_cut_off_is_refused(read, refused):
    long = sheet(b"".join(row(number) + cell(6, 0, text("x" * 100)) for number in range(1, 1501)))
    assert len(read(xlsb(long))[0].rows) == 1500
    assert "damaged" in refused(xlsb(long[:-6]))
    assert "damaged" in refused(xlsb(long[:-50]))
