import gettext

import pytest

from domain.messages import use_catalogue
from persistence.importing.layouts.roles import match_header, roles_of
from persistence.tables.cells.kind import BadCell
from persistence.tables.columns import ORDERS, TABLES
from persistence.tables.spellings import COLUMN_NAMES


@pytest.mark.parametrize("table", TABLES, ids=lambda table: table.name)
def test_every_header_is_recognised_and_every_spelling_has_a_column(table):
    assert [match_header(table.name, column.header).role for column in table.columns] == list(table.fields)
    assert COLUMN_NAMES[table.name].keys() <= roles_of(table.name).keys()


def test_help_and_faults_are_translated_when_shown_but_headers_never_are():
    class Polish(gettext.NullTranslations):
        def gettext(self, text):
            return {
                "Litres": "Litry",
                "Whole litres.": "Pełne litry.",
                "{cell} is not a number. Type one number.": "{cell} nie jest liczbą.",
            }.get(text, text)

    column = ORDERS.columns[ORDERS.fields.index("litres")]
    with pytest.raises(BadCell) as caught:
        column.kind.read("{lots}")
    fault = caught.value.about(column.title, "{lots}")
    use_catalogue(Polish())
    try:
        assert (column.header, column.help, str(fault)) == ("Litres", "Pełne litry.", "Litry “{lots}” nie jest liczbą.")
    finally:
        use_catalogue(gettext.NullTranslations())
