import datetime as dt
import errno
import gettext
import io
import re
from collections import Counter
from dataclasses import replace
from pathlib import Path

import openpyxl
import pytest
import zxingcpp
from PIL import Image
from pypdf import PdfReader

from app.cli import main
from app.printing import papers
from app.printing.plan_info import PlanInfo
from app.printing.writers.excel import write_workbook
from domain.errors import UserError
from domain.lifecycle.releasing import release
from domain.model import Depot, Exactness, Paper, Problem, Product, Station
from domain.rules.evaluator import evaluate
from persistence.readers.file_formats import read_file
from persistence.workbook.writer import write_tables
from resources.demo import demo_tables
from tests.support.builders import MONDAY, at, case, judged, order, route, solved, tanker
from tests.support.random_cases import random_case
from tests.support.workbooks import cells

ONE = case({"A": 5}, [tanker(500)], [order("1", "A", 100)])


def drops_of(plan):
    return Counter(
        (
            shift.shift_id.label,
            shift.date,
            count,
            stop.station.code,
            d.compartment,
            d.litres,
            d.order.product,
            d.order.number,
        )
        for shift in plan.shifts
        for count, trip in enumerate(shift.trips, 1)
        for stop in trip.stops
        for d in stop.drops
    )


def in_the_workbook(book):
    loaded, unloaded = Counter(), Counter()
    for sheet in (sheet for sheet in book if sheet["A1"].value.startswith("Route sheet ")):
        shift = sheet["A1"].value.removeprefix("Route sheet "), sheet["E1"].value.date()
        for row in sheet.rows:
            values, kind = [cell.value for cell in row], row[0].number_format
            if match := re.match(r"Trip (\d+) of", str(values[0])):
                trip = int(match[1])
            elif "Stop" in kind:
                station = values[3].split()[0]
            elif "Comp." in kind:
                unloaded[(*shift, trip, station, values[0], *values[2:5])] += 1
            elif isinstance(values[0], int) and values[2]:
                loaded[(*shift, trip, values[4].split()[0], values[0], *values[2:4], values[5])] += 1
    return loaded, unloaded


def in_the_pdf(pages):
    loaded, unloaded = Counter(), Counter()
    product, litres = r"(Diesel|Petrol(?: 9\d)?|Super|Premium diesel)", r"([\d,]+) L"
    for page in pages:
        if title := re.search(r"Route sheet (.+?) +\w+ (\d{4}-\S+)", page):
            shift = " ".join(title[1].split()), dt.date.fromisoformat(title[2])
        for text in (" ".join(line.split()) for line in page.splitlines() if title):
            if match := re.match(r"Trip (\d+) of", text):
                trip = int(match[1])
            elif match := re.match(r"Stop \d+ .*? to (?:\w{3} )?\d\d:\d\d ?(\S+)", text):
                station = match[1]
            elif match := re.match(rf"Comp\. (\d+) {litres} ?{product} (\S+)", text):
                unloaded[
                    (*shift, trip, station, int(match[1]), int(match[2].replace(",", "")), match[3], match[4])
                ] += 1
            elif match := re.match(rf"(\d+) (?:[\d,]+ L )?{litres} ?{product} (\S+) .*?((?:SO-|O)\d+)$", text):
                loaded[(*shift, trip, match[4], int(match[1]), int(match[2].replace(",", "")), match[3], match[5])] += 1
    return loaded, unloaded


@pytest.mark.parametrize("seed", [None, *range(6)])
def test_every_drop_is_loaded_once_and_unloaded_once_in_its_compartment(written, engine, seed):
    problem = Problem(demo_tables(MONDAY)) if seed is None else random_case(seed, orders=30, tankers=4)
    plan = solved(problem, iterations=200).plan
    book, pages = written(plan, problem.tables)
    drops = drops_of(plan)
    assert drops and in_the_workbook(book) == in_the_pdf(pages) == (drops, drops)

    listed = Counter((row[4], row[7], row[9]) for row in list(book["Deliveries"].values)[1:])
    assert listed == Counter((*d.order.key, d.litres) for stop in plan.stops for d in stop.call)
    racks = [row for sheet in book if sheet.title.startswith("Loading") for row in sheet.values if row[0] == "Total"]
    assert sum(row[6] for row in racks) == plan.totals.litres
    for sheet in book:  # no stop is split over pages
        starts = [sheet.cell(each.id + 2, 1).value for each in sheet.row_breaks.brk]
        assert not sheet["A1"].value.startswith("Route") or all(str(text).startswith("Trip") for text in starts)


def night_shift():
    orders = order("1", "A", 7000, window="23:00-02:00", notes="Gate 4"), order("2", "B", 2500, "Petrol")
    truck = tanker(2500, 4000, 3000, 900, shift_start=at("22:00"), break_after_hours=2, break_minutes=45)
    places = Depot("D", loading_minutes=30), Station("B", "Brzeg", "Długa 1", 50.86, -17.47, notes="Ring first")
    problem = case(
        {"A": 30, "B": 100}, [replace(truck, driver="Driver 1", payload_kg=9000)], orders, places, company="Oil & Co"
    )
    products = Product("Diesel", 0.84, "UN 1202 DIESEL FUEL"), Product("Petrol", 0.75)
    return judged(problem, "1 2"), replace(problem.tables, products=products)


def test_a_night_shifts_sheet(written):
    book, pages = written(*night_shift())
    text = " ".join(pages[1].split())
    expected = [
        "Route sheet T1 Mon 2027-03-01", "Oil & Co · Driver: Driver 1", "Plan 7, draft · Printed",
        "Load 22:00 to 22:30",
        "4 900 L empty", "No ADR line is set", "7,000 L Diesel UN 1202 DIESEL FUEL", "7,755 kg of 9,000 kg allowed",
        "Stop 1 23:00", "Window 23:00 to Tue 02:00", "1: Gate 4", "Stop 2 Tue 00:10", "70 km", "Długa 1", "Ring first",
        "Break Tue 00:30 to Tue 01:15", "Back Tue 02:35", "Driver's signature", "Page 1 of 1",
    ]  # fmt: skip
    places = [text.index(words) for words in expected]
    assert places == sorted(places)

    sheet = book["T1"]
    (stop,) = (row for row in sheet.rows if row[3].value == "B Brzeg")
    assert (stop[1].value, stop[1].number_format, stop[5].value) == (dt.datetime(2027, 3, 2, 0, 10), "ddd hh:mm", 70)
    setup = sheet.page_setup
    assert (setup.paperSize, setup.fitToHeight, sheet.sheet_properties.pageSetUpPr.fitToPage) == (9, 0, True)
    assert (sheet.print_title_rows, sheet.oddFooter.right.text) == ("$1:$4", "Page &P of 1")
    (image,) = sheet._images
    (code,) = zxingcpp.read_barcodes(Image.open(io.BytesIO(image._data())).convert("L"))
    assert code.text == "geo:50.86000,-17.47000?q=50.86000,-17.47000"


def test_a_rough_position_gets_no_link_to_a_map(written):
    plain = case({"A": 50, "B": 60}, [tanker(5000, 5000)], [order("1", "A", 5000), order("2", "B", 5000)]).tables
    marks = (50.1, Exactness.TOWN), (50.2, Exactness.HOUSE)
    stations = (
        replace(s, latitude=at, longitude=17, exactness=e) for s, (at, e) in zip(plain.stations, marks, strict=True)
    )
    tables = replace(plain, stations=tuple(stations))
    book, _ = written(solved(Problem(tables, (MONDAY, MONDAY))).plan, tables)
    pictures = (Image.open(io.BytesIO(image._data())).convert("L") for image in book["T1"]._images)
    assert [zxingcpp.read_barcodes(each)[0].text[:8] for each in pictures] == ["geo:50.2"]


def test_a_draft_and_broken_rules_are_marked_on_every_page(written):
    plan, tables = night_shift()
    assert all("DRAFT: NOT RELEASED" in page for page in written(plan, tables)[1])
    released = replace(release(tables, plan, 7), settings=replace(tables.settings, paper=Paper.LETTER))
    book, pages = written(plan, released)
    assert not any("DRAFT" in page or "BROKEN" in page for page in pages)
    assert book["T1"].page_setup.paperSize == 1

    problem = case({"A": 5}, [tanker(500, min_trips=2)], [order("1", "A", 100)])
    book, pages = written(judged(problem, "1"), release(problem.tables, judged(problem, "1"), 7))
    assert all("BROKEN RULES" in page for page in pages) and "makes 1 of its 2 Min trips" in pages[1]
    assert all("BROKEN RULES" in sheet.oddFooter.left.text for sheet in book)


@pytest.mark.parametrize("name", ["Żółć Größe", "Заправка", "北京加油站", "=1+1", "<b>x</b> &P", "(a\\b)"])
def test_names_print_as_they_are_and_stay_text(written, name):
    problem = case(
        {"A": 5}, [tanker(500, driver=name)], [order("1", "A", 100)], [Station("A", notes=name)], company=name
    )
    book, pages = written(judged(problem, "1"), problem.tables)
    assert "".join(pages[1].split()).count(name.replace(" ", "")) == 3
    assert name in [cell for row in book["T1"].values for cell in row]
    assert not [cell for sheet in book for row in sheet.rows for cell in row if cell.data_type == "f"]


def test_a_very_long_text_wraps_and_goes_on_over_pages(written):
    words = [f"w{n}" for n in range(3000)]
    problem = case({"A": 5}, [tanker(500)], [order("1", "A", 100)], [Station("A", "x" * 300, notes=" ".join(words))])
    book, pages = written(judged(problem, "1"), problem.tables)
    assert (
        re.findall(r"w\d+", " ".join(pages))
        == words
        == re.findall(r"w\d+", str(list(book["T1"].values)).replace("\\n", " "))
    )
    assert max(row.height for row in book["T1"].row_dimensions.values()) <= 409


def test_awkward_codes_give_legal_unique_names(tmp_path):
    codes = "WX/12:3*", "wx?12:3*", "Summary", "=1+1" + "x" * 80, "..", "Office"
    problem = case({"A": 5}, [tanker(500, code=c) for c in codes], [order(str(n), "A", 100) for n in range(6)])
    plan = evaluate(problem, [route(problem, str(n), n) for n in range(6)])
    selection = papers.Selection(plan.shifts)
    files = papers.by_driver(tmp_path / "Day.xlsx", selection)
    papers.write({tmp_path / "all.xlsx": selection} | files, PlanInfo(plan), is_pdf=False)
    sheets = list(cells(tmp_path / "all.xlsx"))
    assert (sheets[:4], max(map(len, sheets))) == (["Summary", "WX-12-3-", "wx-12-3- (2)", "Summary (2)"], 31)
    assert [path.name for path in files][:3] == ["Day Office.xlsx", "Day WX-12-3-.xlsx", "Day wx-12-3- (2).xlsx"]
    assert len(list(tmp_path.iterdir())) == 8


@pytest.mark.parametrize("name", ["old.xlsx", "old.pdf"])
@pytest.mark.parametrize(
    ("error", "words"),
    [(PermissionError(errno.EACCES, "Denied"), "open in Excel"), (OSError(errno.ENOSPC, "Full"), "disk space")],
)
def test_a_file_that_cannot_be_written_leaves_the_old_one_whole(tmp_path, monkeypatch, name, error, words):
    def fail(*_):
        raise error

    (tmp_path / name).write_text("old")
    monkeypatch.setattr(*((Path, "replace") if isinstance(error, PermissionError) else ("os.fsync",)), fail)
    plan = judged(ONE, "1")
    with pytest.raises(UserError, match=words):
        papers.write({tmp_path / name: papers.Selection(plan.shifts)}, PlanInfo(plan), is_pdf="pdf" in name)
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old"]


def test_the_command_writes_both_with_no_display(engine, tmp_path, capsys):
    write_tables(tmp_path / "in.xlsx", ONE.tables)
    out = ["--sheets", str(tmp_path / "out.xlsx"), "--pdf", str(tmp_path / "out.pdf")]
    assert main(["plan", str(tmp_path / "in.xlsx"), "--iterations", "5", *out, "--tanker", "T1", "--per-driver"]) == 0
    assert (list(cells(tmp_path / "out T1.xlsx")), len(PdfReader(tmp_path / "out T1.pdf").pages)) == (["T1"], 1)
    assert "no ADR line for Diesel" in capsys.readouterr().err


def test_pages_keep_the_language_that_they_were_built_in(tmp_path, monkeypatch):
    class Catalogue(gettext.NullTranslations):
        def gettext(self, message):
            return {"Stop {number}": '{number}. "Halt"', "Page {page} of {pages}": "Seite {page}/{pages}"}.get(
                message, message
            )

    plan = judged(case({"A": 10}, [tanker(5000)], [order("1", "A", 4000)]), "1")
    with monkeypatch.context() as patch:
        patch.setattr("domain.messages._catalogue", Catalogue())
        pages = list(papers.pages(PlanInfo(plan), papers.Selection(plan.shifts, ())))
    write_workbook(tmp_path / "sheets.xlsx", pages, Paper.A4)

    sheet = openpyxl.load_workbook(tmp_path / "sheets.xlsx").active
    assert (1, r'#,##0". "\""Halt"\"""') in {(cell.value, cell.number_format) for row in sheet for cell in row}
    assert sheet.oddFooter.right.text == "Seite &P/1"


@pytest.mark.parametrize("odd", ["\ufffe", "\uffff", "\ud83d", "\udc80", "\0", "\x0b", "\x1f"], ids=ascii)
def test_characters_that_xml_forbids_spoil_no_file(written, tmp_path, odd):
    text, product = f"Ab{odd}cd", f"Die{odd}sel"
    fleet = [tanker(500, code=text, driver=text)]
    places = [Depot("D", text, text), Station("A", text, text, notes=text, phone=text)]
    problem = case({"A": 5}, fleet, [order("1", "A", 100, product), order(text, "A", 900, product)], places)
    tables = replace(problem.tables, settings=replace(problem.settings, company=text), products=(Product(product),))
    problem = Problem(tables)
    plan = evaluate(problem, [route(problem, "1")])
    book, pages = written(plan, tables)
    assert "Ab-cd" in book.sheetnames and "Ab cd" in str(list(book["Ab-cd"].values))
    assert "Ab cd" in pages[1] or (odd == "\x0b" and "Route sheet Ab" in pages[1])  # that one breaks the line
    files = papers.by_driver(tmp_path / "Day.pdf", papers.Selection(plan.shifts, ()))
    papers.write(files, PlanInfo(plan), is_pdf=True)
    assert PdfReader(tmp_path / "Day Ab-cd Ab-cd.pdf").pages
    write_tables(tmp_path / "tables.xlsx", tables)
    assert "Ab cd" in str(cells(tmp_path / "tables.xlsx")["Stations"])


def test_text_that_looks_like_an_escape_stays_as_typed(tmp_path):
    write_tables(tmp_path / "tables.xlsx", replace(ONE.tables, stations=(Station("A", "_xFFFE_x0041_"),)))
    assert "_xFFFE_x0041_" in str([sheet.rows for sheet in read_file(tmp_path / "tables.xlsx")])
