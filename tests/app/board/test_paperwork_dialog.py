import itertools
import pkgutil
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import pytest
import zxingcpp
from PIL import Image
from pypdf import PdfReader
from PySide6.QtPrintSupport import QPrintDialog

from app.window.paperwork.adr_notice import AdrDialog
from app.window.paperwork.dialog import PaperworkDialog
from domain.editing.plan_refs import PlanRef, Target
from domain.model import ShiftId
from tests.support.builders import MONDAY
from tests.support.workbooks import cells

T1, T2, T3 = (ShiftId(f"T{number}", MONDAY) for number in (1, 2, 3))


@pytest.fixture
def paperwork(board, dispatcher):
    def opened():
        dispatcher.click(board.page.controls.sheets_button)
        dialog = dispatcher.dialog(PaperworkDialog)
        dispatcher.until(lambda: dialog.preview.pages and not dialog.worker.is_running)
        return dialog

    return opened


def test_the_preview_and_the_printer_get_the_pages(paperwork, dispatcher, monkeypatch, tmp_path):
    def to_a_file(asking):
        asking.printer().setOutputFileName(str(tmp_path / "printed.pdf"))
        return True

    dialog = paperwork()
    assert [laid_out.part.name for laid_out, _ in dialog.preview.pages] == ["T1"]
    dialog.preview.setFixedSize(1500, 1800)
    dialog.preview.grab().save(str(tmp_path / "preview.png"))
    assert "geo:52.20000,17.00000" in "".join(
        code.text for code in zxingcpp.read_barcodes(Image.open(tmp_path / "preview.png"))
    )
    monkeypatch.setattr(QPrintDialog, "exec", to_a_file)
    dispatcher.click(dialog.ok_button)
    pages = PdfReader(tmp_path / "printed.pdf").pages
    assert [page.mediabox.width > page.mediabox.height for page in pages] == [False] * 4 + [True] * 2
    assert "RoutesheetT2" in "".join(pages[2].extract_text().split())


def test_after_a_replan_only_the_changed_sheets_are_offered(board, paperwork, dispatcher, tmp_path):
    dispatcher.press("F9")
    dialog = paperwork()
    dialog.each_box.click()
    dispatcher.click(dialog.pdf_button, tmp_path / "out" / "Monday")
    assert sorted(path.stem for path in (tmp_path / "out").iterdir()) == ["Monday Office", "Monday T1", "Monday T2"]

    board.model.move(PlanRef(T2), Target(T3))
    dispatcher.press("F9")
    board.reopen()
    dialog = paperwork()
    assert [shift.shift_id for shift in dialog.picker.ticked.shifts] == [T3]
    assert "Take back the sheets of T2" in dialog.news.text()
    dispatcher.click(dialog.excel_button, tmp_path / "changed")
    assert list(cells(tmp_path / "changed.xlsx")) == ["T3"]
    assert "that the drivers have: 0." in paperwork().news.text()


def test_undo_does_not_forget_what_was_printed(board, paperwork, dispatcher, tmp_path):
    dispatcher.press("F9")
    dispatcher.click(paperwork().pdf_button, tmp_path / "sheets")
    dispatcher.press("Ctrl+Z")
    board.model.move(PlanRef(T1, 2), Target(T1, 1))
    assert paperwork().picker.shifts[T1].text(1) == "changed"


def test_an_adr_line_is_printed_only_once_it_is_confirmed(board, paperwork, dispatcher, tmp_path):
    dispatcher.press("F9")
    dialog = paperwork()
    assert dialog.adr.text.text() == "No ADR line is confirmed for Diesel, Petrol."
    dispatcher.click(dialog.adr.button)
    dispatcher.click(dispatcher.dialog(AdrDialog).ok_button)
    dispatcher.until(dialog.pdf_button.isEnabled)
    assert not dialog.adr.isVisible() and not board.model.review.stale
    dispatcher.click(dialog.pdf_button, tmp_path / "sheets")
    assert "UN 1203 PETROL" in PdfReader(tmp_path / "sheets.pdf").pages[1].extract_text()
    assert dispatcher.go_to("Products").adr.text.text().endswith("for Super.")


@pytest.mark.parametrize("damage", ['{"T1": {"dig', "[]", '{"T1": 3}', '{"T1": {}}'])
def test_a_damaged_note_of_what_was_printed_offers_every_sheet(board, paperwork, dispatcher, damage):
    board.session.tables.change("", replace(board.session.tables.current, remembered={f"sheets of {MONDAY}": damage}))
    dispatcher.wait()
    assert [shift.shift_id for shift in paperwork().picker.ticked.shifts] == [T1, T2]


def stop_during(monkeypatch, session, function, call):
    """Presses Cancel while that call of the function runs."""
    real, calls = pkgutil.resolve_name(function), itertools.count(1)

    def stopping(*arguments):
        if next(calls) == call:
            session.tasks.stop()
        return real(*arguments)

    monkeypatch.setattr(function, stopping)


@pytest.mark.parametrize(
    ("function", "printed", "still_to_print"),
    [("app.printing.papers.lay_out", 0, [T1, T2]), ("app.window.paperwork.painting.draw_page", 2, [T2])],
)
def test_a_cancelled_print_records_just_what_was_printed(
    board, paperwork, dispatcher, monkeypatch, tmp_path, function, printed, still_to_print
):
    target, dialog = tmp_path / "printed.pdf", paperwork()
    monkeypatch.setattr(QPrintDialog, "exec", lambda asking: not asking.printer().setOutputFileName(str(target)))
    stop_during(monkeypatch, board.session, function, 2)
    dispatcher.click(dialog.ok_button)
    assert (len(PdfReader(target).pages) if target.exists() else 0) == printed
    assert [shift.shift_id for shift in paperwork().picker.ticked.shifts] == still_to_print


def test_files_saved_before_cancelling_are_recorded(board, paperwork, dispatcher, monkeypatch, tmp_path):
    dialog = paperwork()
    dialog.picker.tick(lambda shift: True, with_office=False)
    dialog.each_box.click()
    stop_during(monkeypatch, board.session, "app.printing.papers.lay_out", 1)
    dispatcher.click(dialog.pdf_button, tmp_path / "out" / "Monday")
    assert [path.stem for path in (tmp_path / "out").iterdir()] == ["Monday T1"]
    assert dispatcher.news() == "Stopped. Route sheets that had gone out: 1 of 2."
    assert [shift.shift_id for shift in paperwork().picker.ticked.shifts] == [T2]


def test_the_papers_fonts_leave_the_windows_font_alone():
    script = """
from PySide6.QtGui import QFontInfo
from PySide6.QtWidgets import QApplication, QLabel
from app.window.paperwork.painting import load_fonts
from app.window.widgets.theme import apply_theme
apply_theme(QApplication([]))
old = QLabel()
before = QFontInfo(old.font()).family()
load_fonts()
assert not before or QFontInfo(old.font()).family() == QFontInfo(QLabel().font()).family() == before
"""
    assert subprocess.run([sys.executable, "-c", script], cwd=Path(__file__).parents[3]).returncode == 0
