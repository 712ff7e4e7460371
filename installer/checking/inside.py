"""Run by the installed Python: tries what the commands do not reach, and writes the workbooks that they need."""

import datetime as dt
import importlib
import ssl
import sys
from importlib.metadata import files
from pathlib import Path


def insist(condition: object, failure: str) -> None:
    if not condition:
        sys.exit(failure)


def import_everything() -> None:
    for file in files("tankroute") or ():
        is_script = file.stem in ("__main__", "env")
        if file.suffix == ".py" and not is_script and all(map(str.isidentifier, file.with_suffix("").parts)):
            importlib.import_module(".".join(file.with_suffix("").parts).removesuffix(".__init__"))
    for module in list(sys.modules.values()):
        source = getattr(module, "__file__", None) or ""
        if source != __file__ and Path(source).is_absolute():
            insist(Path(source).is_relative_to(sys.prefix), f"{source} is not ours.")
            compiled = getattr(module, "__cached__", None)
            insist(not compiled or Path(compiled).exists() or ".zip" in source, f"{source} is not precompiled.")


def try_qt() -> None:
    from PySide6.QtCore import QUrl
    from PySide6.QtGui import QIcon, QImage, QTextDocument
    from PySide6.QtPrintSupport import QPrintDialog, QPrinter
    from PySide6.QtWidgets import QApplication, QTextBrowser

    from resources.files import ICON

    QApplication.setDesktopSettingsAware(False)  # for Wine
    application = QApplication([])
    insist(not QImage(str(ICON)).isNull(), "Qt reads no SVG.")
    insist(QIcon(str(ICON)).pixmap(64).save("icon.png"), "Qt makes no icon, or writes no PNG.")
    Path("page.md").write_text("# Help\n\n![An icon](icon.png)\n")
    browser, printer = QTextBrowser(), QPrinter()
    browser.setSource(QUrl.fromLocalFile(str(Path("page.md").resolve())))
    picture = browser.document().resource(QTextDocument.ResourceType.ImageResource, QUrl("icon.png"))
    insist(picture is not None and not QImage("icon.png").isNull(), "Qt shows no PNG in a page.")
    QPrintDialog(printer).deleteLater()
    printer.setOutputFileName("printed.pdf")
    browser.print_(printer)
    insist(Path("printed.pdf").read_bytes().startswith(b"%PDF"), "Qt prints nothing.")
    application.processEvents()


def try_languages() -> None:
    from PySide6.QtCore import QLibraryInfo, QTranslator

    from resources.languages import available, language_name

    insist([language_name(code) for code in ("de", "pl")] == ["Deutsch", "Polski"], "A catalogue is missing.")
    folder = QLibraryInfo.path(QLibraryInfo.LibraryPath.TranslationsPath)
    for code in available()[1:]:
        insist(QTranslator().load(f"qtbase_{code}", folder), f"Qt's own words are missing for {code}.")


def try_highs() -> None:
    """A small proof may never need its child process."""
    from solver.highs.process import Highs
    from solver.highs.program import Program

    program = Program()
    program.binary(cost=-1)
    with Highs() as highs:
        *_, answer = highs.solve(program, lambda: True)
    insist(answer.is_proved and answer.values is not None and answer.values[0] == 1, "HiGHS gives a wrong answer.")


def try_holidays() -> None:
    """The library loads each country's module only when it is asked for."""
    import holidays

    from domain.stock.forecast import holidays_of

    for country in holidays.list_supported_countries(include_aliases=False):
        holidays_of(country, 2027)
    insist(dt.date(2027, 1, 6) in holidays_of("DE-BY", 2027), "A region's public holidays are missing.")


def try_postgresql() -> None:
    """With no server. These find their parts by name, when first used."""
    import keyring.backend
    import psycopg

    from persistence.database.location import ServerAddress
    from persistence.database.server.driver import Connector

    insist(psycopg.pq.__impl__ == "binary", "psycopg lacks its own libpq.")
    Connector(ServerAddress()).close()
    if sys.platform == "win32":
        insist("WinVault" in str(keyring.backend.get_all_keyring()), "Windows' Credential Manager cannot be used.")
    else:
        importlib.import_module("secretstorage")


def write_workbooks() -> None:
    from domain.model.fleet import Tanker
    from domain.model.orders import Order, Product
    from domain.model.places import Depot, Station
    from domain.model.tables import Tables
    from persistence.workbook.writer import write_tables
    from resources.demo import demo_tables

    day = dt.date(2027, 1, 13)
    write_tables(Path("Zamówienia na środę.xlsx"), demo_tables(day))
    # town.osm.pbf is grid(4) of tests/support/road_maps.py.
    stations = Station("A", latitude=0.2, longitude=10.23), Station("B", latitude=0.23, longitude=10.2)
    town = Tables(
        products=(Product("P"),),
        depots=(Depot("D", latitude=0.2, longitude=10.2),),
        stations=stations,
        tankers=(Tanker("T", "D", (5000, 5000)),),
        orders=tuple(Order(station.code, station.code, "P", 4000, day) for station in stations),
    )
    write_tables(Path("town.xlsx"), town)


if __name__ == "__main__":
    importlib.import_module("tankroute_start").prepare()
    import_everything()
    insist(ssl.create_default_context().get_ca_certs(), "No certificate would be trusted for https.")
    try_qt()
    try_languages()
    try_highs()
    try_holidays()
    try_postgresql()
    write_workbooks()
