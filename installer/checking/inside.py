"""Run by the installed Python: tries what the commands do not reach, and writes the files that they need."""

import datetime as dt
import importlib
import ssl
import sys
from importlib.metadata import entry_points, files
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
    from PySide6.QtWidgets import QMessageBox

    from app.window.shell.languages import apply_language

    for code, word in ("de", "Abbrechen"), ("pl", "Anuluj"), ("en", "Cancel"):
        apply_language(code)
        box = QMessageBox()
        insist(box.addButton(box.StandardButton.Cancel).text() == word, f"Qt's own words are missing for {code}.")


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


def try_towns() -> None:
    from app.services.places.placing import find_all
    from domain.model import Station, Tables

    found = find_all(Tables(), [Station("S", address="Rynek 1, Wrocław")], None, lambda share: None)["S"].candidates
    insist(found and round(found[0].latitude) == 51, "The bundled towns are missing.")


def try_keyring() -> None:
    """It finds its back ends through entry points, and passes over any that fails to load."""
    from persistence.database.location import ServerAddress
    from persistence.database.server import passwords

    back_ends = {point.name: point.load() for point in entry_points(group="keyring.backends")}
    if sys.platform == "win32":
        passwords.remember(ServerAddress(), "Żółć 1")
        insist(passwords.recall(ServerAddress()) == "Żółć 1", "Windows' Credential Manager keeps no password.")
        passwords.forget(ServerAddress())
    else:
        insist(hasattr(back_ends["SecretService"], "secretstorage"), "The desktop's keyring cannot be used.")


def write_map() -> None:
    """Five streets each way, about a kilometre apart, with a house at one corner."""
    import osmium
    from osmium.osm.mutable import Node, Way

    house = {"addr:street": "Łąkowa", "addr:housenumber": "7", "addr:city": "Żabin"}
    rows = [range(first, first + 5) for first in range(1, 26, 5)]
    with osmium.SimpleWriter("town.osm.pbf") as writer:
        for at in range(25):
            location = 10.2 + at % 5 / 100, 0.2 + at // 5 / 100
            writer.add_node(Node(id=at + 1, location=location, tags=house if at == 15 else {}))
        for number, street in enumerate((*rows, *zip(*rows, strict=True)), 1):
            writer.add_way(Way(id=number, nodes=list(street), tags={"highway": "secondary"}))


def write_workbooks() -> None:
    from domain.model.fleet import Tanker
    from domain.model.orders import Order, Product
    from domain.model.places import Depot, Station
    from domain.model.tables import Tables
    from persistence.workbook.writer import write_tables
    from resources.demo import demo_tables

    day = dt.date(2027, 1, 13)
    write_tables(Path("Zamówienia na środę.xlsx"), demo_tables(day))
    stations = Station("A", latitude=0.2, longitude=10.23), Station("B", address="ul. Łąkowa 7, Żabin")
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
    try_towns()
    try_keyring()
    write_map()
    write_workbooks()
