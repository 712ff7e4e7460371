"""Colours and the style sheet. Light or dark follows the system, unless the user has chosen."""

from dataclasses import asdict, dataclass

from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QFontInfo, QGuiApplication, QPalette
from PySide6.QtWidgets import QApplication

from resources.files import SIGNS


@dataclass(frozen=True)
class Colours:
    window: str
    card: str
    stripe: str
    line: str
    edge: str  # of a field
    text: str
    muted: str
    accent: str
    selection: str
    alert: str
    good: str
    warm: str  # between good and alert
    notice: str
    side: str
    is_dark: bool


_LIGHT = Colours(
    window="#f2f4f7",
    card="#ffffff",
    stripe="#f7f9fb",
    line="#d8dee6",
    edge="#bcc6d2",
    text="#1c2530",
    muted="#5f6b7a",
    accent="#1666c5",
    selection="#d9e8fb",
    alert="#b93815",
    good="#14804a",
    warm="#a86400",
    notice="#fff4d6",
    side="#16283d",
    is_dark=False,
)
_DARK = Colours(
    window="#191e25",
    card="#222932",
    stripe="#272f39",
    line="#39434f",
    edge="#536070",
    text="#e6eaef",
    muted="#9aa6b4",
    accent="#3f8be6",
    selection="#28466b",
    alert="#ff9470",
    good="#5fd39a",
    warm="#f2c14e",
    notice="#4a3d17",
    side="#10151b",
    is_dark=True,
)
_current = _LIGHT

_SHEET = """
#card, QTabWidget::pane {{ background: {card}; border: 1px solid {line}; border-radius: 6px; }}
#notice {{ background: {notice}; border-radius: 6px; }}
#title {{ font-size: 17pt; font-weight: 600; }}
#figure {{ font-size: 15pt; font-weight: 600; }}
#strong, #strong_alert {{ font-size: 12pt; font-weight: 600; }}
#alert, #bad, #strong_alert {{ color: {alert}; }}
#bad {{ font-weight: 600; }}
#accent {{ color: {accent}; }}
#chip, #released {{ border: 1px solid {line}; border-radius: 10px; padding: 1px 8px; margin: 8px 0; color: {muted}; }}
#chip, #released {{ min-height: 18px; }} /* any lower, and Qt drops the rounding */
#released {{ border-color: {good}; color: {good}; font-weight: 600; }}
#badge {{ background: {card}; border: 1px solid {muted}; border-radius: 6px; }}
#toast, #bad_toast {{ color: white; background: #26384e; border: 1px solid #5b6f87; border-radius: 6px; }}
#toast, #bad_toast {{ padding: 7px 12px; }}
#bad_toast {{ background: #8f2b10; border-color: #c9603f; }}
QTabWidget#landing::pane {{ border: 2px solid {accent}; }}
QSplitter::handle {{ background: transparent; }}
QToolTip {{ color: {text}; background: {card}; border: 1px solid {line}; padding: 4px; }}
QMenu {{ background: {card}; border: 1px solid {line}; padding: 4px; }}
QMenu::item {{ padding: 5px 22px 5px 14px; border-radius: 4px; }}
QMenu::item:selected {{ background: {selection}; }}
QMenu::item:disabled {{ color: {edge}; }}
QMenu::separator {{ height: 1px; background: {line}; margin: 4px 6px; }}
#link {{ color: {accent}; background: transparent; border: none; padding: 4px 0; }}
#link:focus, #link:hover {{ text-decoration: underline; }}
#link:disabled {{ color: {muted}; }}
#card #link {{ padding: 1px 0; }}
#quiet_link {{ color: {muted}; background: transparent; border: none; padding: 4px; }}
#quiet_link:focus, #quiet_link:hover {{ color: {accent}; text-decoration: underline; }}
#good {{ color: {good}; font-weight: 600; }}
#warm {{ color: {warm}; }}
#muted {{ color: {muted}; }}
#side, #side QListWidget {{ background: {side}; border: none; outline: none; }}
#side QLabel {{ color: white; }}
#side QListWidget::item {{ color: #ccd6e2; padding: 0 10px; border-radius: 5px; }}
#side QListWidget::item:hover {{ background: rgba(255, 255, 255, 20); }}
#side QListWidget::item:selected {{ color: white; background: {accent}; }}
#side QPushButton {{ color: white; background: transparent; border-color: #5b6f87; }}
#side QPushButton:hover, #side QPushButton:focus {{ border-color: white; }}
#side QPushButton:disabled {{ color: #6f8197; }}
QPushButton {{ background: {card}; border: 1px solid {line}; border-radius: 5px; padding: 6px 12px; }}
#controls QPushButton {{ padding: 6px 9px; }}
QPushButton#with_menu::menu-indicator {{
    image: url("{signs}/down.svg"); width: 10px; height: 10px; subcontrol-position: center right; right: 7px;
}}
QPushButton:hover, QPushButton:focus {{ border-color: {accent}; }}
QPushButton:pressed {{ background: {selection}; }}
QPushButton:checked {{ background: {selection}; border-color: {accent}; }}
QPushButton#primary {{ color: white; background: {accent}; border-color: {accent}; font-weight: 600; }}
QPushButton#primary:hover, QPushButton#primary:focus {{ border-color: {text}; }}
QPushButton:disabled, QPushButton#primary:disabled {{ color: {muted}; background: {window}; border-color: {line}; }}
QDialogButtonBox {{ dialogbuttonbox-buttons-have-icons: 0; }}
QComboBox, QAbstractSpinBox, QLineEdit {{
    background: {card}; border: 1px solid {edge}; border-radius: 5px; min-height: 28px; padding: 0 6px;
}}
QComboBox:focus, QAbstractSpinBox:focus, QLineEdit:focus {{ border-color: {accent}; }}
QComboBox:disabled, QAbstractSpinBox:disabled, QLineEdit:disabled {{ background: {window}; border-color: {line}; }}
QComboBox QLineEdit, QAbstractSpinBox QLineEdit {{ border: none; min-height: 0; padding: 0; background: none; }}
QAbstractItemView QLineEdit, QAbstractItemView QComboBox, QAbstractItemView QAbstractSpinBox {{
    min-height: 0; border-radius: 0;
}}
QComboBox {{ combobox-popup: 0; }}
QComboBox QAbstractItemView {{ border: 1px solid {edge}; outline: none; }}
QComboBox::drop-down, QDateTimeEdit::drop-down, QAbstractSpinBox::up-button, QAbstractSpinBox::down-button {{
    border: none; width: 20px;
}}
QComboBox::down-arrow, QAbstractSpinBox::down-arrow {{ image: url("{signs}/down.svg"); width: 10px; height: 10px; }}
QAbstractSpinBox::up-arrow {{ image: url("{signs}/up.svg"); width: 10px; height: 10px; }}
QCheckBox::indicator, QAbstractItemView::indicator {{
    width: 13px; height: 13px; border: 1px solid {muted}; border-radius: 3px; background: {card};
}}
QCheckBox::indicator:focus {{ border-color: {accent}; }}
QCheckBox::indicator:checked, QAbstractItemView::indicator:checked {{
    background: {accent}; border-color: {accent}; image: url("{signs}/tick.svg");
}}
QAbstractItemView::indicator:indeterminate {{ background: {selection}; border-color: {accent}; }}
QCheckBox::indicator:disabled {{ border-color: {line}; }}
QCheckBox::indicator:checked:disabled {{ background: {muted}; }}
QRadioButton {{ spacing: 7px; }}
QRadioButton::indicator {{ width: 14px; height: 14px; border: 1px solid {muted}; border-radius: 8px; }}
QRadioButton::indicator:checked {{ width: 6px; height: 6px; border: 5px solid {accent}; background: white; }}
QRadioButton::indicator:checked:disabled {{ border-color: {edge}; }}
QRadioButton::indicator:disabled {{ border-color: {line}; }}
QListWidget::item {{ padding: 2px; }}
QTableView, QTreeView, QListView {{ border: none; background: {card}; gridline-color: {line}; }}
QHeaderView {{ background: {card}; }}
QHeaderView::section {{
    background: {card}; color: {muted}; font-weight: 600; border: none; border-bottom: 1px solid {line};
    padding: 5px 7px;
}}
#roles::section {{ color: {accent}; background: {window}; border-right: 1px solid {line}; }}
QTableCornerButton::section {{ background: {card}; border: none; }}
QTreeView::item {{ padding: 2px 3px; }}
QTableView::item {{ padding: 0 5px; border: none; }}
#suggestions {{ border: 1px solid {edge}; }}
#suggestions::item {{ padding: 2px 4px; }}
QCalendarWidget {{ min-width: 20em; min-height: 16em; }}
QCalendarWidget QTableView {{ border: 1px solid {edge}; border-top: none; outline: none; }}
QCalendarWidget QTableView::item {{ padding: 0; }} /* it leaves no room for any, and would cut the days' names */
QCalendarWidget QToolButton {{ background: transparent; border: none; border-radius: 4px; padding: 5px 8px; }}
QCalendarWidget QToolButton:hover {{ background: {card}; }}
QCalendarWidget QToolButton::menu-indicator {{ image: none; }}
#qt_calendar_prevmonth {{ qproperty-icon: none; qproperty-text: "‹"; font-size: 14pt; padding: 0 10px; }}
#qt_calendar_nextmonth {{ qproperty-icon: none; qproperty-text: "›"; font-size: 14pt; padding: 0 10px; }}
QScrollBar {{ background: transparent; }}
QScrollBar:vertical {{ width: 11px; }}
QScrollBar:horizontal {{ height: 11px; }}
QScrollBar::handle {{ background: {line}; border-radius: 4px; margin: 1px; min-width: 9px; min-height: 9px; }}
QScrollBar::handle:vertical {{ min-height: 30px; }}
QScrollBar::handle:hover {{ background: {muted}; }}
QScrollBar::add-line, QScrollBar::sub-line {{ width: 0; height: 0; }}
QScrollBar::add-page, QScrollBar::sub-page {{ background: none; }}
QTreeView::item:selected, QTableView::item:selected {{ background: {selection}; color: {text}; }}
QTabBar::tab {{ color: {muted}; padding: 5px 11px; border: none; border-bottom: 2px solid transparent; }}
QTabBar#tight::tab {{ padding: 5px 6px; }}
QTabBar::tab:selected {{ color: {text}; border-bottom-color: {accent}; }}
QProgressBar {{ background: {line}; border: none; border-radius: 3px; max-height: 6px; }}
QProgressBar::chunk {{ background: {accent}; border-radius: 3px; }}
QStatusBar::item {{ border: none; }}
QStatusBar QPushButton {{ padding: 1px 10px; }}
"""
# Where the system has no file chooser, Qt's own draws black arrows whatever the palette.
_DARK_SHEET = "QFileDialog QToolButton {{ background: {muted}; border: none; border-radius: 4px; padding: 3px; }}"


def colours() -> Colours:
    return _current


def apply_theme(application: QApplication, name: str = "system") -> None:
    """`name` is light, dark or system. Every widget then gets a PaletteChange event."""
    global _current
    is_system_dark = QGuiApplication.styleHints().colorScheme() == Qt.ColorScheme.Dark
    _current = _DARK if name == "dark" or (name == "system" and is_system_dark) else _LIGHT
    c, role = colours(), QPalette.ColorRole
    palette = QPalette(QColor(c.card), QColor(c.window))
    for colour, roles in (
        (c.card, (role.Base, role.ToolTipBase)),
        (c.stripe, (role.AlternateBase,)),
        (c.text, (role.Text, role.WindowText, role.ButtonText, role.HighlightedText, role.ToolTipText)),
        (c.selection, (role.Highlight,)),
        (c.muted, (role.PlaceholderText,)),
        (c.accent, (role.Link, role.Accent)),
    ):
        for each in roles:
            palette.setColor(each, QColor(colour))
    for each in role.Text, role.WindowText, role.ButtonText:
        palette.setColor(QPalette.ColorGroup.Disabled, each, QColor(c.muted))
    application.setStyle("Fusion")
    _resolve_font(application)
    application.setPalette(palette)
    sheet = _SHEET + _DARK_SHEET if c.is_dark else _SHEET
    application.setStyleSheet(sheet.format(signs=SIGNS.as_posix(), **asdict(c)))


def _resolve_font(application: QApplication) -> None:
    """An alias such as "Sans Serif" would come to mean the paperwork's font, once that is loaded."""
    font = application.font()
    if (family := QFontInfo(font).family()) and family != font.family():
        font.setFamily(family)
        application.setFont(font)
