"""Spacing, type and colours, light and dark. Widgets name their look with the `look` property."""

from dataclasses import dataclass

from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QPalette
from PySide6.QtWidgets import QApplication

from resources import FOLDER
from resources.i18n import N_

THEMES = {"system": N_("As the system"), "light": N_("Light"), "dark": N_("Dark")}
GAP = 10
MARGIN = 20


@dataclass(frozen=True)
class Colours:
    """One theme's palette."""

    page: str
    card: str
    side: str
    line: str
    ink: str
    faint: str
    accent: str
    on_accent: str
    tint: str
    good: str
    good_tint: str
    bad: str
    bad_tint: str
    caution: str
    caution_tint: str


# fmt: off
LIGHT = Colours("#f3f5f8", "#ffffff", "#16263d", "#d3dae3", "#1f2933", "#5b6878", "#2058d0", "#ffffff", "#e4edfd",
                "#15703a", "#def5e5", "#b42318", "#fde6e3", "#8a5200", "#fdf0d2")
DARK = Colours("#161b23", "#202733", "#0d1219", "#3a4556", "#e5eaf1", "#9eabbd", "#74a7ff", "#0d1219", "#233451",
               "#6ddb94", "#173626", "#ff9188", "#472220", "#f3c363", "#3f3217")
# fmt: on

_current = LIGHT


def colours() -> Colours:
    return _current


def apply_theme(application: QApplication, name: str) -> None:
    global _current
    is_system_dark = application.styleHints().colorScheme() == Qt.ColorScheme.Dark
    _current = c = DARK if name == "dark" or (name == "system" and is_system_dark) else LIGHT
    style_sheet = _style_sheet(c)
    if application.styleSheet() == style_sheet:  # setting it again would restyle every widget three times over
        return
    application.setStyle("Fusion")
    role = QPalette.ColorRole
    palette = QPalette(QColor(c.card), QColor(c.page))
    for roles, colour in (
        ((role.WindowText, role.Text, role.ButtonText, role.ToolTipText), c.ink),
        ((role.Base, role.ToolTipBase), c.card),
        ((role.AlternateBase,), c.page),
        ((role.Highlight, role.Link), c.accent),
        ((role.HighlightedText,), c.on_accent),
        ((role.PlaceholderText,), c.faint),
    ):
        for each in roles:
            palette.setColor(each, QColor(colour))
    application.setPalette(palette)
    application.setStyleSheet(style_sheet)


def _style_sheet(c: Colours) -> str:
    tones = {"good": (c.good, c.good_tint), "bad": (c.bad, c.bad_tint), "caution": (c.caution, c.caution_tint)}
    banners = "".join(
        f'QLabel[look="{name}"] {{ color: {ink}; background: {tint}; border-radius: 6px; padding: 7px 12px; }}'
        for name, (ink, tint) in (tones | {"note": (c.accent, c.tint)}).items()
    )
    pictures = (FOLDER / "theme").as_posix()
    return f"""
        QWidget {{ font-size: 13px; }}
        QLabel[look="title"] {{ font-size: 20px; font-weight: 600; }}
        QLabel[look="heading"] {{ font-size: 15px; font-weight: 600; }}
        QLabel[look="instruction"] {{ font-size: 17px; font-weight: 600; }}
        QLabel[look="value"] {{ font-size: 14px; font-weight: 600; }}
        QLabel[look="faint"] {{ color: {c.faint}; }}
        QLabel[look="error"] {{ color: {c.bad}; font-size: 12px; }}
        {banners}
        QLabel#verdict {{ font-size: 17px; font-weight: 600; }}
        QFrame[look="card"], QFrame[look="alarm"] {{ background: {c.card}; border: 1px solid {c.line};
            border-radius: 8px; }}
        QFrame[look="alarm"] {{ border: 2px solid {c.bad}; }}
        QPushButton {{ background: {c.card}; border: 1px solid {c.line}; border-radius: 6px; padding: 6px 13px; }}
        QPushButton:hover, QPushButton:checked {{ background: {c.tint}; }}
        QPushButton:focus {{ border: 2px solid {c.accent}; padding: 5px 12px; outline: none; }}
        QPushButton::menu-indicator {{ image: none; }}
        QPushButton[look="primary"] {{ background: {c.accent}; border-color: {c.accent}; color: {c.on_accent};
            font-weight: 600; }}
        QPushButton[look="primary"]:focus {{ border-color: {c.ink}; }}
        QPushButton[look="danger"] {{ color: {c.bad}; }}
        QPushButton[look="quiet"] {{ background: transparent; border-color: transparent; color: {c.accent}; }}
        QPushButton[look="quiet"]:focus {{ border-color: {c.accent}; }}
        QPushButton[look="tile"] {{ border-radius: 8px; }}
        QPushButton:disabled {{ background: {c.page}; border-color: {c.line}; color: {c.faint}; }}
        QFrame#side {{ background: {c.side}; }}
        QFrame#side QLabel {{ color: #ffffff; }}
        QFrame#side QPushButton {{ background: transparent; border: 2px solid transparent; color: #c9d5e6;
            padding: 8px 10px; text-align: left; font-size: 14px; }}
        QFrame#side QPushButton:hover {{ color: #ffffff; }}
        QFrame#side QPushButton:checked {{ background: #2d466b; color: #ffffff; }}
        QFrame#side QPushButton:focus {{ border-color: #74a7ff; }}
        QScrollArea#tests, QScrollArea#tests > QWidget > QWidget {{ background: transparent; }}
        QFrame#side QPushButton#test {{ border: 1px solid #3b5273; padding: 0; }}
        QFrame#side QPushButton#test:focus {{ border-color: #74a7ff; }}
        QFrame#side QPushButton#test QLabel {{ font-size: 12px; }}
        QFrame#side QPushButton#test QLabel[look="calm"] {{ color: #c9d5e6; }}
        QFrame#side QPushButton#test QLabel[look="calling"] {{ color: #f3c363; font-weight: 600; }}
        QFrame#side QPushButton#close_test {{ padding: 0; border-width: 1px; text-align: center; }}
        QFrame#call {{ background: {c.caution_tint}; border-bottom: 1px solid {c.caution}; }}
        QFrame#call[look="urgent"] {{ background: {c.bad_tint}; border-bottom: 1px solid {c.bad}; }}
        QFrame#call[look="calm"] {{ background: {c.page}; border-bottom: 1px solid {c.line}; }}
        QFrame#call QLabel {{ font-weight: 600; }}
        QLineEdit, QComboBox, QPlainTextEdit {{ background: {c.card}; border: 1px solid {c.line};
            border-radius: 5px; padding: 5px 7px; }}
        QLineEdit:focus, QComboBox:focus {{ border: 2px solid {c.accent}; padding: 4px 6px; }}
        QLineEdit:disabled, QComboBox:disabled {{ background: {c.page}; color: {c.faint}; }}
        QLineEdit[look="wrong"] {{ border-color: {c.bad}; }}
        QLineEdit[look="doubtful"] {{ background: {c.caution_tint}; border-color: {c.caution}; }}
        QLineEdit[look="refused"] {{ background: {c.bad_tint}; border-color: {c.bad}; }}
        QLineEdit[look="corrected"] {{ background: {c.tint}; }}
        QLineEdit[look="unsaved"] {{ color: {c.faint}; font-style: italic; }}
        QLineEdit[look="shut"] {{ background: {c.page}; }}
        QLabel[look="doubt"] {{ color: {c.caution}; font-size: 12px; font-weight: 600; }}
        QLabel[look="total"] {{ font-weight: 600; padding-right: 7px; }}
        QComboBox {{ combobox-popup: 0; }}
        QComboBox::drop-down {{ border: none; width: 22px; }}
        QComboBox::down-arrow {{ image: url("{pictures}/arrow.svg"); width: 10px; height: 10px; }}
        QComboBox QAbstractItemView {{ background: {c.card}; selection-background-color: {c.tint};
            selection-color: {c.ink}; }}
        QCheckBox::indicator {{ width: 15px; height: 15px; border: 1px solid {c.faint}; border-radius: 3px;
            background: {c.card}; }}
        QCheckBox::indicator:focus {{ width: 13px; height: 13px; border: 2px solid {c.ink}; }}
        QCheckBox::indicator:checked {{ background: {LIGHT.accent}; image: url("{pictures}/tick.svg"); }}
        QDialogButtonBox {{ dialogbuttonbox-buttons-have-icons: 0; }}
        QScrollArea {{ border: none; }}
        QScrollBar {{ background: transparent; width: 12px; height: 12px; }}
        QScrollBar::handle {{ background: {c.line}; border-radius: 4px; margin: 2px; min-width: 8px; min-height: 8px; }}
        QScrollBar::handle:vertical {{ min-height: 28px; }}
        QScrollBar::handle:horizontal {{ min-width: 28px; }}
        QScrollBar::handle:hover {{ background: {c.faint}; }}
        QScrollBar::add-line, QScrollBar::sub-line {{ width: 0; height: 0; }}
        QScrollBar::add-page, QScrollBar::sub-page {{ background: none; }}
        QTableView {{ background: {c.card}; border: 1px solid {c.line}; border-radius: 4px;
            selection-background-color: {c.tint}; selection-color: {c.ink}; }}
        QTableView:focus {{ border-color: {c.accent}; }}
        QTableView::item {{ border-bottom: 1px solid {c.page}; padding: 0 4px; }}
        QHeaderView::section {{ background: {c.card}; color: {c.faint}; border: none;
            border-bottom: 1px solid {c.line}; padding: 5px 7px; }}
        QListWidget {{ background: transparent; border: none; }}
        QListWidget::item {{ padding: 4px 0; border-radius: 5px; }}
        QListWidget::item:selected {{ background: {c.tint}; color: {c.ink}; }}
        QTabWidget::pane {{ border: none; border-top: 1px solid {c.line}; }}
        QTabBar::tab {{ background: transparent; color: {c.faint}; padding: 8px 14px;
            border-bottom: 2px solid transparent; }}
        QTabBar::tab:selected {{ color: {c.ink}; border-bottom-color: {c.accent}; }}
    """
