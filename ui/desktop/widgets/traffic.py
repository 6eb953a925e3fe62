"""The log of what was sent to the instruments and what they answered."""

from PySide6.QtGui import QFontDatabase
from PySide6.QtWidgets import QPlainTextEdit, QWidget

from app.running.open_bench import TRAFFIC
from app.workstation.files import save_file
from resources.i18n import _
from ui.desktop.widgets.basics import button
from ui.desktop.widgets.dialogs import Dialog, choose_file


def show_text(parent: QWidget, title: str, text: str) -> Dialog:
    view = QPlainTextEdit(text, readOnly=True)
    view.setFont(QFontDatabase.systemFont(QFontDatabase.SystemFont.FixedFont))
    view.setMinimumHeight(380)
    view.moveCursor(view.textCursor().MoveOperation.End)
    return Dialog(parent, title, view, grow=view, width=860)


def show_traffic(parent: QWidget) -> None:
    title = _("Traffic log")
    dialog = show_text(parent, title, TRAFFIC.text() or _("Nothing has been sent to an instrument yet."))

    def save() -> None:
        choose_file(dialog, title, "(*.txt)", lambda path: save_file(path, TRAFFIC.text().encode()), "traffic.txt")

    dialog.buttons.insertWidget(0, button(_("Save…"), save))
