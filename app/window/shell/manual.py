"""The Help menu's windows: the manual, and the credits."""

import itertools
import re
from pathlib import Path, PurePosixPath

from PySide6.QtCore import Qt, QUrl
from PySide6.QtGui import QImage, QTextCursor, QTextDocument, QTextFrameFormat, QTextTable
from PySide6.QtWidgets import QTextBrowser, QWidget

from app.log import own_version
from app.window.widgets import FLUSH, SideList, hbox, label, panel, vbox
from app.window.widgets.dialogs import Form
from app.window.widgets.layouts import resize_within_screen
from domain.messages import tr
from resources.files import MANUAL
from resources.languages import current_language

PAGES = (
    "guide",
    "importing",
    "data",
    "board",
    "paperwork",
    "reports",
    "stock",
    "positions",
    "roads",
    "databases",
    "sharing",
    "server",
    "languages",
    "workbook",
    "rules",
    "proof",
)


def show_about(parent: QWidget) -> None:
    text = tr(
        "Plans fuel tanker deliveries, and writes the drivers' route sheets.\n\n"
        "Borders: Natural Earth. Towns: GeoNames (CC BY 4.0). Roads: © OpenStreetMap contributors (ODbL), "
        "routed by Valhalla. The window uses Qt under the LGPL. The installed program's folder has all licences.",
    )
    form = Form(parent, f"TankRoute {own_version()}", tr("Close"))
    form.body.addWidget(label(text, wrap=True))
    form.cancel_button.hide()
    form.setMinimumWidth(480)
    form.open()


class Manual(QWidget):
    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent, Qt.WindowType.Window)
        self.setWindowTitle(tr("Manual – TankRoute"))
        self._names = [f"{name}.md" for name in PAGES if (MANUAL / f"{name}.md").exists()]
        self.contents = SideList([_text(name).partition("\n")[0].lstrip("# ") for name in self._names])
        self.page = _MarkdownView()
        hbox(panel(vbox(self.contents), "side", (10, 14)), (self.page, 1), on=self, spacing=0, margins=FLUSH)
        resize_within_screen(self, 1080, 700)
        self.contents.itemClicked.connect(lambda item: self.show_page(self._names[self.contents.row(item)]))
        self.contents.itemActivated.connect(lambda item: self.show_page(self._names[self.contents.row(item)]))
        self.page.anchorClicked.connect(self._follow)

    def show_page(self, name: str, heading: str = "") -> None:
        self._name = name
        self.contents.setCurrentRow(self._names.index(name) if name in self._names else -1)
        self.show()
        self.page.set_text(_text(name), heading, _file(name).parent)
        self.raise_()
        self.activateWindow()

    def _follow(self, link: QUrl) -> None:
        name = PurePosixPath(link.path()).name or self._name
        if link.isRelative() and name.endswith(".md") and _file(name).is_file():
            self.show_page(name, link.fragment())


class _MarkdownView(QTextBrowser):
    """Qt's Markdown is cramped, and leaves pictures at their full size."""

    def __init__(self) -> None:
        super().__init__()
        self.setOpenLinks(False)
        self.setFrameShape(QTextBrowser.Shape.NoFrame)
        self.document().setDocumentMargin(24)

    def set_text(self, markdown: str, heading: str, folder: Path) -> None:
        document = self.document()
        document.setMarkdown(markdown)
        for name in re.findall(r"!\[.*?\]\((.*?)\)", markdown):
            picture, scale = QImage(str(folder / name)), self.devicePixelRatioF()
            width = round(min(picture.width(), self.viewport().width() - 80) * scale)
            picture = picture.scaledToWidth(width, Qt.TransformationMode.SmoothTransformation)
            picture.setDevicePixelRatio(scale)
            document.addResource(QTextDocument.ResourceType.ImageResource.value, QUrl(name), picture)
        for table in document.rootFrame().childFrames():
            if isinstance(table, QTextTable):
                form = table.format()
                form.setCellPadding(5)
                form.setCellSpacing(0)
                form.setBorder(0)
                form.setTopMargin(8)
                form.setBottomMargin(8)
                table.setFormat(form)
                for row, column in itertools.product(range(table.rows()), range(table.columns())):
                    cell = table.cellAt(row, column)
                    rule = cell.format().toTableCellFormat()
                    rule.setBottomBorder(1)
                    rule.setBottomBorderStyle(QTextFrameFormat.BorderStyle.BorderStyle_Solid)
                    rule.setBottomBorderBrush(self.palette().mid())
                    cell.setFormat(rule)
        block, wanted = document.begin(), document.begin()
        while block.isValid():
            shape = block.blockFormat()
            if shape.headingLevel():
                shape.setTopMargin(20 if block.position() else 0)
                shape.setBottomMargin(8)
                QTextCursor(block).setBlockFormat(shape)
                if re.sub(r"[^\w-]", "", block.text().lower().replace(" ", "-")) == heading:
                    wanted = block
            block = block.next()
        document.markContentsDirty(0, document.characterCount())
        top = document.documentLayout().blockBoundingRect(wanted).top()
        self.verticalScrollBar().setValue(round(top) - 24)


def _file(name: str) -> Path:
    """In the window's language, if the page has been translated."""
    translated = MANUAL / current_language() / name
    return translated if translated.is_file() else MANUAL / name


def _text(name: str) -> str:
    return _file(name).read_text(encoding="utf-8")
