import csv
import io

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from domain.errors import UserError
from persistence.readers.file_formats import read_pasted
from persistence.readers.sheet import ErrorCell

POLISH = "Stacja;Ilość\nŁódź Śródmieście;12,5\nGdańsk;7\n"
GERMAN = "Tankstelle;Menge m³\nMünchen Süd;12,5\nGießen;7\n"


def cells(text):
    return [line.split(";") for line in text.splitlines()]


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        *[(POLISH, name) for name in ("utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32")],
        *[(POLISH, name) for name in ("cp1250", "iso8859-2", "cp852")],
        *[(GERMAN, name) for name in ("cp1252", "cp850")],
        ("Station;Litres\nPłock;1\nŻyrardów;2", "cp1250"),
        ("Station;Litres\nKöln;1\nNürnberg;2", "cp1252"),
        ("Station;Litres\nBesançon;1\nSète;2\nNîmes;3\nChâlons à Orléans;4\nMontluçon;5", "cp1252"),
        ("Станция;Литры\nМосква;1\nТверь;2", "cp1251"),
        ("Degalinė;Kiekis\nŠiauliai;1\nPanevėžys;2\nAnykščių;3", "cp1257"),
    ],
)
def test_encodings(read, text, encoding):
    (sheet,) = read(text.encode(encoding))
    assert list(sheet.rows.values()) == cells(text)


@pytest.mark.parametrize(("text", "encoding"), [(POLISH, "cp1250"), (GERMAN, "cp1252")])
def test_a_clear_code_page_needs_no_note(read, text, encoding):
    assert read(text.encode(encoding))[0].notes == []


def test_a_doubtful_code_page_is_noted_unless_known_names_or_the_user_settle_it(read):
    data = "Station;Litres\nLogroño;1".encode("cp1252")
    assert "--encoding" in str(read(data)[0].notes[0])
    for options in ({"words": ["LOGROÑO Norte"]}, {"encoding": "cp1252"}):
        (sheet,) = read(data, **options)
        assert (sheet.rows[2][0], sheet.notes) == ("Logroño", [])


def test_a_wrong_encoding_is_refused(refused):
    assert "Line 1" in refused(POLISH.encode("cp1250"), encoding="utf-8")
    assert "no encoding" in refused(POLISH, encoding="runes")
    assert "Line 4" in refused(POLISH.encode() + b"P\xb3ock;1\n")


@pytest.mark.parametrize(
    ("text", "last"),
    [
        ("Orders, Monday\nDepot A, north\n\nStation;Litres;Km\nA;1,5;2,5\nB;2,5;3,5", ["B", "2,5", "3,5"]),
        ("A;1,5;2,5\nB;2,5;3,5", ["B", "2,5", "3,5"]),
        ("Tanker,Compartments\nT1,5;6;7;8\nT2,5;6;7;9", ["T2", "5;6;7;9"]),
        ('Station,Note\nA,"x;y"\nB,"one, two\nthree"', ["B", "one, two\nthree"]),
        ('Station, Note\rA, "x, y"\r', ["A", "x, y"]),
        ("Station|Litres|Note\r\nA|1\r\nB|2|a, b\r\n\x1a", ["B", "2", "a, b"]),
        ("Station\tLitres\nA, B\t1,5\n\0\0", ["A, B", "1,5"]),
        ("sep=,\na;b;c,d\n1;2;3,4", ["1;2;3", "4"]),
        ("Litres\n12,5\n13,5", ["13,5"]),
        ("Driver\nLis, Anna\nNowak, Jan", ["Nowak, Jan"]),
        (",A,B\nA,0,5\nB,5,0", ["B", "5", "0"]),
        ('a;b;c\n="007";"=""08""";#N/D', ["007", "08", ErrorCell("#N/D")]),
        ('a;b;c\n"Orlen" Płock;2" hose;#12', ['"Orlen" Płock', '2" hose', "#12"]),
    ],
)
def test_separators_and_quotes(read, text, last):
    (sheet,) = read(text)
    assert (list(sheet.rows.values())[-1], sheet.notes) == (last, [])


def test_rows_are_numbered_as_excel_shows_them(read):
    assert read('\n\n;a;b\n;"1\n2";3\n;;\n;4;5')[0].rows == {
        3: [None, "a", "b"],
        4: [None, "1\n2", "3"],
        6: [None, "4", "5"],
    }


@pytest.mark.parametrize("later", ["plain", 'hose 2"', '"quoted"'])
def test_an_unclosed_quote_swallows_no_row(read, later):
    (sheet,) = read(f'No;Litres;Note\n1;10;"urgent\n2;20;x\n3;30;{later}\n4;40;y\n')
    assert [row[0] for row in sheet.rows.values()] == ["No", "1", "2", "3", "4"]
    assert "row 2" in str(sheet.notes[0])


@settings(derandomize=True, deadline=None)
@given(
    st.sampled_from(",;\t|"),
    st.lists(st.lists(st.from_regex(r'[ał1][ał1 ,;|."]{0,6}', fullmatch=True), min_size=3, max_size=3), max_size=6),
)
def test_what_a_csv_writer_wrote_comes_back(separator, rows):
    rows = [["Station", "Product", "Litres"], *rows]
    csv.writer(text := io.StringIO(), delimiter=separator).writerows(rows)
    assert list(read_pasted(text.getvalue(), "Pasted")[0].rows.values()) == rows


def test_pasted_rows():
    (sheet,) = read_pasted('a, b, c\t"two\nlines"\r\n\t1,5\r\n', "Pasted")
    assert (sheet.file, sheet.rows) == ("Pasted", {1: ["a, b, c", "two\nlines"], 2: [None, "1,5"]})
    with pytest.raises(UserError, match="nothing to paste"):
        read_pasted(" \t\n", "Pasted")
