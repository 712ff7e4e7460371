import pytest
from PySide6.QtCore import QLocale

from app.window.shell.languages import apply_language
from app.window.widgets.formats import use_locale


@pytest.fixture(autouse=True)
def back_to_english(qapp):
    yield
    apply_language("en")
    use_locale(None)
    QLocale.setDefault(QLocale("en_GB"))
