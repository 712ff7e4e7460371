import io

import openpyxl
import pytest

from domain.errors import UserError
from persistence.readers import limits
from persistence.readers.file_formats import read_file

TEXT = "a;b\n" * 3000
PAGE = "<table>" + "<tr><td>a<td>b" * 3000


def office(main):
    return {"_rels/.rels": f'<R><Relationship Id="a" Type="x/officeDocument" Target="{main}"/></R>', main: "?"}


def workbook():
    book = openpyxl.Workbook()
    for _ in range(3000):
        book.active.append([1, 2])
    book.save(file := io.BytesIO())
    return file.getvalue()


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "empty"),
        (b"\xef\xbb\xbf\r\n;;\r\n", "empty"),
        (b"%PDF-1.7", "PDF"),
        (b"\x89PNG\r\n", "picture"),
        (bytes(range(256)), "neither"),
        (b"a;b\n" * 3000 + b"\0\0\0" + b"a;b\n", "damaged"),
        ({"orders.csv": "a;b"}, "Unpack"),
        (office("word/document.xml"), "Word"),
        (office("xl/workbook.bin"), "damaged"),
        ({"content.xml": "<office:text/>"}, "not a spreadsheet"),
        ('<?xml version="1.0"?><orders/>', "XML file"),
        ('<?xml version="1.0"?><Workbook><Worksheet>', "damaged"),
        ('<?xml version="1.0"?><!DOCTYPE a [<!ENTITY b "c">]><Workbook>&b;</Workbook>', "entities"),
        ({"xl/workbook.xml": '<!DOCTYPE a [<!ENTITY b "c">]><a/>'}, "entities"),
    ],
    ids=lambda value: value if isinstance(value, str) and len(value) < 20 else "",
)
def test_the_cause_is_named(refused, content, cause):
    assert cause in refused(content)


def test_missing_files_and_folders(tmp_path):
    with pytest.raises(UserError, match="no such file"):
        read_file(tmp_path / "none.csv")
    with pytest.raises(UserError, match="is a folder"):
        read_file(tmp_path)


@pytest.mark.parametrize("limit", ["MAX_FILE_BYTES", "MAX_ROWS", "MAX_CELLS", "MAX_COLUMNS"])
def test_limits(refused, monkeypatch, limit):
    monkeypatch.setattr(limits, limit, 1)
    for content in (TEXT, PAGE, workbook()):
        assert "too large" in refused(content)


def test_the_unpacked_size_is_limited(refused, monkeypatch):
    monkeypatch.setattr(limits, "MAX_UNPACKED_BYTES", 1000)
    assert "unpacked" in refused(workbook())


def test_cancelling_is_not_taken_for_damage(read):
    def cancel(share):
        if share > 0:
            raise ValueError("cancelled")

    for content in (TEXT, PAGE, workbook()):
        with pytest.raises(ValueError, match="cancelled"):
            read(content, tick=cancel)
