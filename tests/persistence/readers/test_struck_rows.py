"""Each file has the same six rows: plain; all struck; its quantity struck; its name struck; its quantity struck as rich
text; and its quantity corrected within the cell."""

import openpyxl
import xlwt
from openpyxl.cell.rich_text import CellRichText, TextBlock
from openpyxl.cell.text import InlineFont
from openpyxl.styles import Font

from tests.persistence.readers.test_workbooks import saved, xlsx

STRUCK_CELLS = [(), (0, 1, 2), (2,), (0,)]
ROW = "Kutno", "Diesel", 5000


def check(sheets):
    (sheet,) = sheets
    assert sheet.struck_rows == {2, 3, 5}
    assert [str(note)[:30] for note in sheet.notes] == ["Rows 4, 6: some text is struck"]


def marked_up(row, plain, struck, rich):
    """`rich` is a cell with a place for the struck text and one for the rest."""
    rows = [
        [(struck if at in marked else plain).format(cell) for at, cell in enumerate(ROW)] for marked in STRUCK_CELLS
    ]
    rows += [[*rows[0][:2], rich.format("5 000 l", rest)] for rest in (" ", " 6000")]
    return "".join(row.format("".join(cells)) for cells in rows)


def test_xlsx(read):
    book = openpyxl.Workbook()
    for number, marked in enumerate(STRUCK_CELLS, 1):
        for at, value in enumerate(ROW):
            book.active.cell(number, at + 1, value).font = Font(strike=at in marked)
    for rest in " ", " 6000":
        book.active.append([*ROW[:2], CellRichText(TextBlock(InlineFont(strike=True), "5000"), rest)])
    book.active["H1"].font = Font(strike=True)  # an empty cell says nothing
    check(read(saved(book)))


def test_rich_shared_strings_in_xlsx(read):
    runs = "<rPr><strike/></rPr>", '<rPr><strike val="0"/></rPr>', "<rPr><b/></rPr>"
    strings = "".join(f"<si><r>{run}<t>5000</t></r></si>" for run in runs) + "<si><t>5000</t></si>"
    rows = "".join(f'<row><c t="s"><v>{at}</v></c></row>' for at in range(4))
    assert read(xlsx(rows, strings=strings))[0].struck_rows == {1}


def test_xls(read):
    book, struck = xlwt.Workbook(), xlwt.easyxf("font: struck_out on")
    sheet = book.add_sheet("S")
    for number, marked in enumerate([*STRUCK_CELLS, (), ()]):
        for at, value in enumerate(ROW if number < 4 else ROW[:2]):
            sheet.write(number, at, value, struck if at in marked else xlwt.Style.default_style)
    for number, rest in (4, " "), (5, " 6000"):
        sheet.write_rich_text(number, 2, [("5000", struck.font), (rest, xlwt.Font())])
    check(read(saved(book)))


def test_ods(read):
    styles = """<style:style style:name="void"><style:text-properties style:text-line-through-style="solid"/>
    </style:style><style:style style:name="child" style:parent-style-name="void"/>"""
    cell = "<table:table-cell %s><text:p>%s</text:p></table:table-cell>"
    rows = marked_up(
        "<table:table-row>{}</table:table-row>",
        cell % ("", "{}"),
        cell % ('table:style-name="child"', "{}"),
        cell % ("", '<text:span text:style-name="void">{}</text:span>{}'),
    )
    content = f"<c>{styles}<office:spreadsheet><table:table>{rows}</table:table></office:spreadsheet></c>"
    check(read({"content.xml": content}))


def test_xml_2003(read):
    cell = '<Cell %s><Data Type="String">%s</Data></Cell>'
    rows = marked_up(
        "<Row>{}</Row>", cell % ("", "{}"), cell % ('StyleID="b"', "{}"), cell % ("", "<S><Font>{}</Font></S>{}")
    )
    styles = '<Style ID="a"><Font StrikeThrough="1"/></Style><Style ID="b" Parent="a"/>'
    check(read(f"<Workbook>{styles}<Worksheet><Table>{rows}</Table></Worksheet></Workbook>"))


def test_web_pages(read):
    for struck, rich in (
        ("<td class=xl65>{}", "<td><del><b>{}</b></del>{}"),
        ("<td><s>{}", '<td><span style="color:red; text-decoration: line-through"><span>{}</span></span>{}</td>'),
    ):
        rows = marked_up("<tr>{}", "<td>{}", struck, rich)
        check(read(f"<style>.xl65 {{text-line-through:single}}</style><table>{rows}</table>"))
    page = "<style>tr.void td {text-decoration:line-through}</style><table><tr class=void><td>a<td>b<tr><td>c<td>d"
    assert read(page)[0].struck_rows == {1}
