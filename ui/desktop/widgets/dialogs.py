"""Dialogs. None blocks: each calls back, so that a running test's page stays alive behind it."""

from collections.abc import Callable
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog, QFileDialog, QLineEdit, QMessageBox, QWidget

from app import home
from resources.errors import InputError, UserError
from resources.i18n import _
from ui.desktop.theme import MARGIN
from ui.desktop.widgets.basics import Action, Banner, Part, attempt, button, column, label, message_box, row
from ui.desktop.widgets.fields import Field


class Dialog(QDialog):
    """It stays open, with what was typed, if its action is refused."""

    def __init__(
        self,
        parent: QWidget,
        title: str,
        *parts: Part,
        verb: str = "",
        action: Action | None = None,
        grow: Part = None,
        width: int = 480,
    ) -> None:
        super().__init__(parent.window())
        self.setWindowTitle(title)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.setMinimumWidth(width)
        self._action, self.refusal = action, Banner()
        self.main_button = button(verb or _("Close"), self._act, "primary")
        self.buttons = row(None, *([button(_("Cancel"), self.reject)] if action else []), self.main_button)
        self.setLayout(column(label(title, "heading"), *parts, self.refusal, self.buttons, grow=grow, margin=MARGIN))
        self.main_button.setDefault(True)
        self.open()

    def _act(self) -> None:
        try:
            if self._action:
                self._action()
        except UserError as error:
            self.refusal.say(str(error))
        else:
            self.accept()


def password_field(title: str) -> Field:
    editor = QLineEdit()
    editor.setEchoMode(QLineEdit.EchoMode.Password)
    return Field("password", title, editor=editor)


def ask_reason(parent: QWidget, title: str, verb: str, action: Callable[[str], object], *parts: Part) -> Dialog:
    reason = Field("reason", _("Reason"))

    def act() -> None:
        if not reason.typed.strip():
            raise InputError(_("Give a reason: it goes into the run's history"))
        action(reason.typed.strip())

    return Dialog(parent, title, *parts, reason, verb=verb, action=act)


def confirm(parent: QWidget, question: str, verb: str, action: Action) -> None:
    window, box = parent.window(), message_box(parent, question, QMessageBox.Icon.Question)
    yes = box.addButton(verb, QMessageBox.ButtonRole.AcceptRole)
    box.setDefaultButton(box.addButton(_("Cancel"), QMessageBox.ButtonRole.RejectRole))
    box.finished.connect(lambda _code: attempt(window, action) if box.clickedButton() is yes else None)
    box.open()


def choose_file(parent: QWidget, title: str, kinds: str, chosen: Callable[[Path], object], save_as: str = "") -> None:
    """`save_as` is the name proposed for a file to be written."""
    window = parent.window()
    dialog = QFileDialog(window, title, home.preferences().get("folder", str(Path.home())), kinds)
    dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    dialog.setFileMode(QFileDialog.FileMode.AnyFile if save_as else QFileDialog.FileMode.ExistingFile)
    if save_as:
        dialog.setAcceptMode(QFileDialog.AcceptMode.AcceptSave)
        dialog.setDefaultSuffix(Path(save_as).suffix.lstrip("."))
        dialog.selectFile(save_as)

    def accept() -> None:
        path = Path(dialog.selectedFiles()[0])
        home.remember(folder=str(path.parent))
        attempt(window, lambda: chosen(path))

    dialog.accepted.connect(accept)
    dialog.open()
