import pytest
from PySide6.QtWidgets import QWidget

from app.window.tables.editors.row_form import RowForm
from persistence.tables.columns import HISTORY, LISTS
from resources.demo import demo_tables
from tests.support.builders import MONDAY


@pytest.mark.parametrize("table", dict.fromkeys((*LISTS, *HISTORY)), ids=lambda table: table.name)
def test_each_table_has_a_form_for_a_new_row(qtbot, table):
    qtbot.addWidget(parent := QWidget())
    form = RowForm(parent, "New", demo_tables(MONDAY), table, None, {})
    assert {column.field for column in table.columns if table.is_required(column)} <= form.editors.keys()
