"""Makes the manual's pictures from the demo: python -m docs.screenshots (needs a display, or xvfb-run)."""

import tempfile
from collections.abc import Callable
from pathlib import Path

from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from app.window.main_window import MainWindow
from app.window.theme import apply_theme
from persistence.database import connection

IMAGES = Path(__file__).with_name("images")


def main() -> None:
    application = QApplication([])
    apply_theme(application)

    def until(condition: Callable[[], object]) -> None:
        while not condition():
            QTest.qWait(20)
        QTest.qWait(200)

    with tempfile.TemporaryDirectory() as scratch:
        connection.data_folder = lambda: Path(scratch)
        window = MainWindow()
        window.resize(1300, 800)
        window.show()
        window.start(demo=True)
        until(lambda: not window.desk.task)
        window.plan_page.controls.time_box.setCurrentText("5 s")
        window.plan_page.controls.plan_button.click()
        until(lambda: not window.desk.task and not window.plan_page.prover.is_running)
        window.grab().save(str(IMAGES / "plan.png"))
        window.close()


if __name__ == "__main__":
    main()
