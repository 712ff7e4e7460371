import dataclasses
import datetime as dt
from dataclasses import replace

import openpyxl
import pytest

from app.cli import main
from app.printing import papers
from app.printing.content import text_of
from app.printing.handed_out import HandedOut, SheetStatus
from app.printing.plan_info import PlanInfo
from domain.lifecycle import staleness, updating
from domain.messages import tr
from domain.model import Absence, Crew, Delivered, Depot, Order, Problem, Product, Settings, Station, Tanker
from domain.rules.evaluator import evaluate
from persistence.database.queries.plan_document import from_document, to_document
from resources.demo import demo_tables
from resources.languages import PSEUDO, available, in_language, use_language
from solver.known_fields import unknown_fields
from tests.app.reports.office import FLEET, Office
from tests.support.builders import MONDAY, TUESDAY, case, from_stock, judged, order, route, tanker
from tests.support.languages import english_in, texts_in
from tests.support.random_cases import random_case

ADR = "UN 1202 DIESEL FUEL, 3, III, (D/E)"
ORDERS = order("1", "A", 4000), order("2", "B", 3000)


def printed(info):
    """All that is on its pages."""
    for laid_out in papers.pages(info, papers.Selection(info.plan.shifts)):
        yield from (laid_out.part.name, laid_out.part.footer, laid_out.numbering)
        rows = (row for rows in (laid_out.heading, *laid_out.pages) for row in rows)
        yield from (text_of(cell.value) for row in rows for cell in row.line.cells)


def test_no_english_shows_on_the_demos_pages(engine):
    tables = replace(demo_tables(MONDAY), absences=(Absence(MONDAY, "T03", from_time=600),))
    use_language(PSEUDO)
    plan = from_stock(tables, iterations=30)
    assert plan.proposals and plan.crews
    assert english_in("\n".join(printed(PlanInfo(plan, 3, tables))), *texts_in(tables)) == set()


@pytest.mark.parametrize("seed", range(1, 12, 2))
def test_a_plan_made_in_english_reads_in_the_readers_language(seed):
    """Every order of a tanker's is put on one trip, which breaks many rules, and the rest get reasons."""
    problem = random_case(seed, 8, 3)
    made = evaluate(problem, [route(problem, " ".join(o.number for o in problem.orders[:4]), date=problem.days[0])])
    stored, _ = from_document(to_document(made, ()))
    assert stored.violations
    use_language(PSEUDO)
    text = "\n".join([*printed(PlanInfo(stored, 3, problem.tables)), *map(str, stored.violations)])
    assert english_in(text, *texts_in(problem.tables)) == set()


def test_each_driver_reads_a_sheet_in_their_own_language(written):
    fleet = replace(FLEET[0], language="de"), FLEET[1]
    tables = case({"A": 30, "B": 50}, fleet, ORDERS).tables
    problem = Problem(tables := replace(tables, products=(Product("Diesel", 0.84, ADR),)))
    plan = evaluate(problem, [route(problem, "1"), route(problem, "2", 1)])
    book, pages = written(plan, tables)
    german, english = (" ".join(page.split()) for page in pages[1:3])
    with in_language("de"):
        title, page = tr("Route sheet {tanker}", tanker="T1"), tr("Page {page} of {pages}", page=1, pages=1)
    assert all(text in german for text in (title, page, "01.03.2027", "4.000", ADR)) and "Route sheet" not in german
    assert all(text in english for text in ("Route sheet T2", "Page 1 of 1", "2027-03-01", "3,000", ADR))
    assert "Day summary" in pages[0]
    formats = [
        {cell.number_format for cell in book[name][1] if isinstance(cell.value, dt.date)} for name in ("T1", "T2")
    ]
    assert formats == [{r"[$-407]ddd dd\.mm\.yyyy_)_)"}, {"ddd yyyy-mm-dd_)_)"}]


@pytest.mark.parametrize("code", available()[1:])
def test_no_word_is_broken_to_fit_its_column(code):
    problem = random_case(1, 8, 3)
    plan = evaluate(problem, [route(problem, problem.orders[0].number, date=problem.days[0])])
    use_language(code)
    for laid_out in papers.pages(PlanInfo(plan, 3, problem.tables), papers.Selection(plan.shifts)):
        for row in (row for rows in (laid_out.heading, *laid_out.pages) for row in rows):
            for cell, texts in zip(row.line.cells, row.texts, strict=True):
                assert " ".join(texts).split() == text_of(cell.value).split()


def test_a_language_follows_its_driver():
    fleet = tanker(9000, driver="Anna", language="pl"), tanker(9000, code="T2", language="de"), tanker(9000, code="T3")
    crews = Crew("T1", "Olek"), Crew("T2", "Anna"), Crew("T2", "Ben", language="en"), Crew("T2", "Max")
    problem = case({"A": 30, "B": 50}, fleet, ORDERS, crews=crews)
    info = PlanInfo(evaluate(problem, []), tables=problem.tables)
    languages = {each.driver: info.language_of(each) for each in problem.roster}
    assert languages == {"Olek": "", "Anna": "pl", "Ben": "en", "Max": "de", "": ""}


def test_a_drivers_language_changes_the_sheet_but_is_no_rule_and_the_offices_changes_nothing():
    problem = case({"A": 30, "B": 50}, FLEET, ORDERS, crews=[Crew("T1", "Anna")])
    plan = judged(problem, "1 2")
    tables = replace(problem.tables, remembered=HandedOut(PlanInfo(plan, 1, problem.tables)).notes(plan.shifts))
    use_language("de")
    assert HandedOut(PlanInfo(plan, 1, tables)).status(plan.shifts[0]) is SheetStatus.SAME
    fleet = tuple(replace(each, language="pl") for each in FLEET)
    tables = replace(tables, tankers=fleet, crews=(Crew("T1", "Anna", language="pl"),))
    assert HandedOut(PlanInfo(plan, 1, tables)).status(plan.shifts[0]) is SheetStatus.CHANGED
    assert staleness.why_stale(plan, tables, now := updating.problem_of(plan, tables)) == []
    assert not any(map(unknown_fields, now.tankers))


def test_every_field_that_makes_a_plan_stale_has_a_name_to_translate():
    names = {field.name for kind in (Order, Tanker, Station, Depot, Product) for field in dataclasses.fields(kind)}
    names |= {field.name for field in dataclasses.fields(Settings)[:4]}
    assert names - staleness._FIELDS.keys() == {"code", "number", "product", "litres", "language"}


@pytest.mark.parametrize("code", available()[1:])
def test_the_list_of_deliveries_is_imported_whatever_its_language(tmp_path, written, capsys, code):
    orders = *ORDERS, order("3", "B", 90_000), order("4", "A", 500, last_date=TUESDAY)
    day = Office(tmp_path / "office.db", orders, [tanker(6000, 4000, shift_start=1400, language="pl")])
    with in_language(code):
        book = written(day.plan("1 2"), day.tables, 1)[0]
        sheet = book[tr("Deliveries")]
    assert sheet["K1"].value != "Delivered litres"
    sheet["K2"], sheet["K3"] = 3900, 0
    book.save(tmp_path / "filled.xlsx")
    assert main(["import", str(tmp_path / "filled.xlsx"), "--db", str(day.path)]) == 0
    assert day.store.load().deliveries == (
        Delivered("1", "Diesel", 3900, MONDAY, MONDAY, 1430, "T1", 1),
        Delivered("2", "Diesel", 0, TUESDAY, MONDAY, 10, "T1", 1),
    )
    assert (day.store.load().orders, capsys.readouterr().err) == (day.tables.orders, "")


def test_a_report_is_translated_but_for_what_programs_read(tmp_path):
    day = Office(tmp_path / "office.db", ORDERS)
    day.close(day.plan("1 2"), litres={"2": 0})
    words = "report", str(tmp_path / "r.xlsx"), "--db", str(day.path), "--days", f"{MONDAY}:{TUESDAY}"
    assert main([*words, "--language", PSEUDO]) == 0
    book = openpyxl.load_workbook(tmp_path / "r.xlsx")
    headers, first = list(book["Days"].values)[:2]
    assert headers[:4] == ("Date", "Ordered litres", "Planned litres", "Delivered litres")
    assert first[:4] == (dt.datetime(2027, 3, 1), 7000, 7000, 4000)
    texts = {cell for sheet in book for row in sheet.values for cell in row if isinstance(cell, str)}
    texts = texts - set(headers[:4]) | set(book.sheetnames[1:])
    assert english_in("\n".join(texts), *texts_in(day.tables), day.store.user) == set()
