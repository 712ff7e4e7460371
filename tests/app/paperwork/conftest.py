import openpyxl
import pytest
from pypdf import PdfReader

from app.printing import papers
from app.printing.plan_info import PlanInfo


@pytest.fixture
def written(tmp_path):
    def write(plan, tables, number=7):
        """The workbook, and the text of each page of the PDF."""
        for name in "out.xlsx", "out.pdf":
            papers.write(
                {tmp_path / name: papers.Selection(plan.shifts)}, PlanInfo(plan, number, tables), "pdf" in name
            )
        pages = [page.extract_text(extraction_mode="layout") for page in PdfReader(tmp_path / "out.pdf").pages]
        return openpyxl.load_workbook(tmp_path / "out.xlsx"), pages

    return write
