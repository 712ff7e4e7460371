import io
from datetime import date, datetime, time, timedelta

import openpyxl
import pytest
import xlwt

from persistence.readers.sheet import ErrorCell, Formula, Merged

FORMATTED = [
    (7, "000", "007"),
    (1234, "00-000", "01-234"),
    (7, '"S"000', "S007"),
    (12.5, '0.0 "m³"', "12.5 m³"),
    (1.125, '0.0 "m³"', "1.1250 m³"),
    (12500, '0.0,\\ "m³"', "12.5 m³"),
    (-7000, '#,##0" l";[Red]-#,##0" l"', "-7000 l"),
    (3, 'General" days"', "3 days"),
    (5.5, '#,##0.00 "zł"', 5.5),
    (7000, "#,##0_);(#,##0)", 7000),
    (0.5, "0%", 0.5),
    (1, "h:mm", timedelta(days=1)),
    (1, "yyyy-mm-dd h:mm:ss", timedelta(days=1)),
    (0.25, "[h]:mm", timedelta(hours=6)),
    (0.333333333, "[$-F400]h:mm:ss AM/PM", time(8)),
    (46400, "dd.mm.yyyy", date(2027, 1, 13)),
    (46400.5, "dd.mm.yyyy hh:mm", datetime(2027, 1, 13, 12)),
    (-1, "dd.mm.yyyy", -1),
]


def saved(book):
    book.save(file := io.BytesIO())
    return file.getvalue()


def xlsx(rows, settings="", strings=""):
    """In the strict dialect, with prefixes and with too small a dimension."""
    kinds = "http://purl.oclc.org/ooxml/officeDocument/relationships"
    return {
        "xl/workbook.xml": f'<x:workbook xmlns:x="http://purl.oclc.org/ooxml/spreadsheetml/main" xmlns:r="{kinds}">'
        f'<x:sheets><x:sheet name="S" r:id="a"/></x:sheets>{settings}</x:workbook>',
        "xl/_rels/workbook.xml.rels": f'<Relationships><Relationship Id="a" Type="{kinds}/worksheet" '
        'Target="/xl/Sheet.xml"/></Relationships>',
        "xl/sharedStrings.xml": f"<sst>{strings}</sst>",
        "xl/Sheet.xml": f'<worksheet><dimension ref="A1"/><sheetData>{rows}</sheetData></worksheet>',
    }


def test_number_formats_in_xlsx(read):
    book = openpyxl.Workbook()
    for column, (value, code, _) in enumerate(FORMATTED, 1):
        book.active.cell(1, column, value).number_format = code
    assert read(saved(book))[0].rows[1] == [shown for _, _, shown in FORMATTED]


def test_number_formats_in_xls(read):
    book = xlwt.Workbook()
    sheet = book.add_sheet("S")
    for column, (value, code, _) in enumerate(FORMATTED):
        sheet.write(0, column, value, xlwt.easyxf(num_format_str=code))
    assert read(saved(book))[0].rows[1] == [shown for _, _, shown in FORMATTED]


def check_layout(sheets, formula):
    sheet, hidden = sheets
    assert sheet.rows == {3: [None, "a", None, date(2027, 1, 13)], 4: [None, ErrorCell("#N/A"), formula, True]}
    assert (sheet.merged, sheet.hidden_rows, sheet.hidden_columns) == ([Merged(3, 1, 3, 2)], {4}, {3})
    assert (sheet.is_1904, sheet.is_hidden, hidden.is_hidden) == (True, False, True)


def test_xlsx(read):
    book = openpyxl.Workbook()
    book.epoch = datetime(1904, 1, 1)
    sheet = book.active
    sheet["B3"], sheet["D3"], sheet["B4"], sheet["C4"], sheet["D4"] = "a", date(2027, 1, 13), "#N/A", "=7000+5000", True
    sheet.merge_cells("B3:C3")
    sheet.row_dimensions[4].hidden = sheet.column_dimensions["D"].hidden = sheet.protection.sheet = True
    book.create_sheet().sheet_state = "veryHidden"
    check_layout(read(saved(book)), Formula("=7000+5000", None))


def test_xls(read):
    book = xlwt.Workbook()
    book.dates_1904 = True
    sheet = book.add_sheet("S")
    sheet.write_merge(2, 2, 1, 2, "a")
    sheet.write(2, 3, date(2027, 1, 13), xlwt.easyxf(num_format_str="dd.mm.yyyy"))
    sheet.row(3).set_cell_error(1, 0x2A)
    sheet.write(3, 2, xlwt.Formula("7000+5000"))
    sheet.write(3, 3, True)
    sheet.row(3).hidden = sheet.col(3).hidden = sheet.protect = True
    book.add_sheet("H").visibility = 1
    check_layout(read(saved(book)), Formula("=7000+5000", None))


def test_xml_2003(read):
    text = """<?xml version="1.0"?><Workbook xmlns:ss="urn:schemas-microsoft-com:office:spreadsheet">
    <ExcelWorkbook><Date1904/></ExcelWorkbook><Worksheet ss:Name="A & B"><Table><Column ss:Index="4" ss:Hidden="1"/>
    <Row ss:Index="3"><Cell ss:Index="2" ss:MergeAcross="1"><Data ss:Type="String"><B>a</B></Data>
    <Comment><ss:Data>no</ss:Data></Comment></Cell><Cell><Data ss:Type="DateTime">2027-01-13T00:00:00.000</Data></Cell>
    </Row><Row ss:Hidden="1"><Cell/><Cell><Data ss:Type="Error">#N/A</Data></Cell><Cell ss:Formula="=7000+5000">
    <Data ss:Type="Number">12000</Data></Cell><Cell><Data ss:Type="Boolean">1</Data></Cell></Row></Table></Worksheet>
    <Worksheet ss:Name="H"><WorksheetOptions><Visible>SheetHidden</Visible></WorksheetOptions></Worksheet></Workbook>"""
    check_layout(read(text), Formula("=7000+5000", 12000))


def test_ods(read):
    content = """<office:document-content><style:style style:name="h"><style:table-properties table:display="false"/>
    </style:style><office:spreadsheet><table:null-date table:date-value="1904-01-01"/><table:table table:name="S">
    <table:table-column table:number-columns-repeated="3"/><table:table-column table:visibility="collapse"/>
    <table:table-row table:number-rows-repeated="2"><table:table-cell/></table:table-row><table:table-row>
    <table:table-cell/><table:table-cell table:number-columns-spanned="2"><office:annotation><text:p>no</text:p>
    </office:annotation><text:p>a</text:p></table:table-cell><table:covered-table-cell><text:p>unseen</text:p>
    </table:covered-table-cell><table:table-cell office:value-type="date" office:date-value="2027-01-13"/>
    </table:table-row><table:table-row table:visibility="filter"><table:table-cell/>
    <table:table-cell table:formula="of:=NA()" office:string-value=""><text:p>#N/A</text:p></table:table-cell>
    <table:table-cell table:formula="of:=7000+5000"/><table:table-cell office:value-type="boolean"
    office:boolean-value="true"/></table:table-row><table:table-row table:number-rows-repeated="1000000000">
    <table:table-cell table:number-columns-repeated="16384"/></table:table-row></table:table>
    <table:table table:name="H" table:style-name="h"/></office:spreadsheet></office:document-content>"""
    check_layout(read({"content.xml": content}), Formula("=7000+5000", None))


def test_ods_formats_and_repeats(read):
    content = """<c><number:number-style style:name="n"><number:number number:min-integer-digits="3"/>
    </number:number-style><style:style style:name="code" style:data-style-name="n"/><office:spreadsheet><table:table>
    <table:table-column table:default-cell-style-name="code"/><table:table-row table:number-rows-repeated="2">
    <table:table-cell office:value-type="float" office:value="7" table:number-columns-repeated="2"/>
    <table:table-cell office:value-type="time" office:time-value="PT24H00M00S"/>
    <table:table-cell office:value-type="time" office:time-value="PT06H30M00S"/>
    </table:table-row></table:table></office:spreadsheet></c>"""
    row = ["007", 7, timedelta(days=1), time(6, 30)]
    assert read({"content.xml": content})[0].rows == {1: row, 2: row}


def test_strict_xlsx_and_rich_text(read):
    rows = """<row><c t="s"><v>0</v></c><c t="d"><v>2027-01-13</v></c><c t="d"><v>06:30:00</v></c></row>
    <row><c r="B2" t="inlineStr"><is><r><t>a</t></r><r><t>b</t></r></is></c></row>"""
    strings = "<si><r><t>x_x000D_</t></r><r><t>_x005F_x000D_</t></r><rPh><t>no</t></rPh></si>"
    (sheet,) = read(xlsx(rows, strings=strings))
    assert sheet.rows == {1: ["x\r_x000D_", date(2027, 1, 13), time(6, 30)], 2: [None, "ab"]}


@pytest.mark.parametrize(
    ("cell", "settings", "value"),
    [
        ("<c><f>A9*2</f><v>0</v></c>", "", 0),
        ("<c><f>A9*2</f><v>0</v></c>", '<calcPr fullCalcOnLoad="1"/>', Formula("=A9*2", None)),
        ("<c><f>A9*2</f></c>", "", Formula("=A9*2", None)),
        ("<c><f>7+5</f><v>12</v></c>", "", Formula("=7+5", 12)),
        ('<c t="str"><f>""</f><v></v></c>', "", None),
        ('<c t="e"><f>1/0</f><v>#DIV/0!</v></c>', "", ErrorCell("#DIV/0!")),
    ],
)
def test_formulas(read, cell, settings, value):
    assert read(xlsx(f"<row>{cell}<c><v>1</v></c></row>", settings))[0].rows == {1: [value, 1]}


@pytest.mark.parametrize("share", [0.3, 0.6, 0.9])
def test_truncated_workbooks(refused, share):
    old = xlwt.Workbook()
    sheet = old.add_sheet("S")
    for at in range(2000):
        sheet.write(at, 0, at)
    for data in (saved(openpyxl.Workbook()), saved(old)):
        assert "damaged" in refused(data[: int(len(data) * share)])


def test_passwords(refused):
    book = xlwt.Workbook()
    book.add_sheet("S")
    data = saved(book)
    stream = "Workbook".encode("utf-16-le").ljust(64, b"\0") + b"\x12"
    assert "password" in refused(
        data.replace(stream, "EncryptedPackage".encode("utf-16-le").ljust(64, b"\0") + b"\x22")
    )
    assert "password" in refused(data.replace(b"\xe1\0\x02\0\xb0\x04", b"\x2f\0\x02\0\0\0"))  # a FILEPASS record
    assert "password" in refused({"content.xml": "?", "META-INF/manifest.xml": "<m><m:encryption-data/></m>"})


def test_times_in_xml_2003(read):
    cells = "".join(
        f'<Cell><Data Type="DateTime">{moment}</Data></Cell>'
        for moment in ("1899-12-31T06:30:00", "1900-01-01T00:00:00")
    )
    (sheet,) = read(f"<Workbook><Worksheet><Table><Row>{cells}</Row></Table></Worksheet></Workbook>")
    assert sheet.rows == {1: [time(6, 30), timedelta(days=1)]}
