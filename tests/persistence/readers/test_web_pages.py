from persistence.readers.sheet import ErrorCell, Merged

ORDERS = "<table><tr><th>Station<th>Litres<tr><td>A<td>1<tr><td>B<td>2</table>"


def test_a_carelessly_written_table(read):
    page = """<HTML><meta charset=windows-1250><title>x</title><style>.gone {display: none}</style>
    <h1>Orders</h1><TABLE><col><col style="display:none"><tr><th colspan=2>Ilość<br>(l)<th>A &amp;
    B<tr class=gone><td rowspan="2">007<td>7&nbsp;500<td>#N/A<tr><td>&nbsp;<td><b>x</b>y</TABLE>"""
    (sheet,) = read(page.encode("cp1250"))
    assert sheet.rows == {
        1: ["Orders"],
        2: ["Ilość\n(l)", None, "A & B"],
        3: ["007", "7\xa0500", ErrorCell("#N/A")],
        4: [None, None, "xy"],
    }
    assert sheet.merged == [Merged(2, 0, 2, 1), Merged(3, 0, 4, 0)]
    assert (sheet.hidden_rows, sheet.hidden_columns, sheet.notes) == ({3}, {1}, [])


def test_pages_of_one_table_are_joined_and_other_tables_are_not(read):
    other = "<table><tr><td>Tanker<td>Size<tr><td>T<td>3</table>"
    orders, tankers = read(f"{ORDERS}<p>Page 1{ORDERS}<table><tr><td>C<td>3<tr><td>D<td>4</table>{other}")
    assert [row[0] for row in orders.rows.values()] == ["Station", "A", "B", "Page 1", "Station", "A", "B", "C", "D"]
    assert list(tankers.rows.values()) == [["Tanker", "Size"], ["T", "3"]]


def test_layout_tables(read):
    inner = ORDERS.replace("<td>2", "<td><table><tr><td>2</table>")
    (sheet,) = read(f"<table><tr><td>Title<tr><td>{inner}</table>")
    assert list(sheet.rows.values()) == [["Title"], ["Station", "Litres"], ["A", "1"], ["B", "2"]]


def test_a_single_file_web_page(read):
    head = 'MIME-Version: 1.0\nContent-Type: multipart/related; boundary="b"\n\n--b\nContent-Type: text/html\n'
    page = ORDERS.replace(">A", ">P=C5=82=\nock")
    assert read(f"{head}Content-Transfer-Encoding: quoted-printable\n\n{page}\n--b--\n")[0].rows[2] == ["Płock", "1"]


def test_a_page_that_breaks_off_is_noted(read):
    assert "cut off" in str(read(ORDERS.removesuffix("</table>"))[0].notes[0])


def test_pages_without_data(refused):
    assert "folder" in refused('<html><frameset><frame src="a_files/sheet001.htm"></frameset></html>')
    assert "without a table" in refused("<html><body><p>Please sign in</body></html>")
