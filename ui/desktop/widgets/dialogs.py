"""Dialogs. None blocks: each calls back, so that a running test's page stays alive behind it."""

from collections.abc import Callable
from pathlib import Path

from PySide6.QtCore import QEvent, Qt
from PySide6.QtGui import QCloseEvent, QKeyEvent
from PySide6.QtWidgets import QDialog, QFileDialog, QHeaderView, QLineEdit, QMessageBox, QTreeView, QWidget

from app.workstation import preferences
from resources.errors import InputError, UserError
from resources.i18n import _
from ui.desktop.theme import MARGIN
from ui.desktop.widgets.basics import (
    Action,
    Banner,
    LayoutItem,
    attempt,
    button,
    column,
    fit_to_screen,
    label,
    message_box,
    row,
    scrolling,
)
from ui.desktop.widgets.drafts import typed_in
from ui.desktop.widgets.fields import Field
from ui.desktop.widgets.tasks import is_busy, run_task


class Dialog(QDialog):
    """It stays open, with what was typed, if its action is refused. Only Cancel throws typed text away."""

    def __init__(
        self,
        parent: QWidget,
        title: str,
        *parts: LayoutItem,
        verb: str = "",
        action: Action | None = None,
        grow: LayoutItem = None,
        width: int = 480,
        height: int = 0,
    ) -> None:
        super().__init__(parent.window())
        self.setWindowTitle(title)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self._action = action
        self.refusal = Banner()
        self._is_working = False
        self.main_button = button(verb or _("Close"), self._act, "primary")
        self.buttons = row(None, *([button(_("Cancel"), self.reject)] if action else []), self.main_button)
        body = column(*parts, grow=grow)
        layout = column(label(title, "heading"), body, self.refusal, self.buttons, grow=body, margin=MARGIN)
        self.setLayout(layout)
        height = max(height, layout.totalHeightForWidth(width), layout.totalMinimumSize().height())
        fit_to_screen(self, width, height)  # before it opens, so that it is centred at its final size
        self.setMinimumWidth(self.width())
        if self.height() < height and grow is None:
            layout.removeItem(body)
            body.setParent(None)
            layout.insertWidget(1, scrolling(body), 1)
        self.main_button.setDefault(True)
        self._untouched = typed_in(self)
        self.open()

    def _holds_typing(self) -> bool:
        if self._action is None or typed_in(self) == self._untouched:
            return False
        self.refusal.say(_("What you typed is not saved. To discard it, press Cancel."))
        return True

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if not (event.key() == Qt.Key.Key_Escape and self._holds_typing()):
            super().keyPressEvent(event)

    def closeEvent(self, event: QCloseEvent) -> None:
        if event.spontaneous() and self._holds_typing():
            event.ignore()
        else:
            super().closeEvent(event)

    def event(self, event: QEvent) -> bool:
        """Qt does not make a window taller for wrapped text, so a refusal would squeeze the labels."""
        if event.type() == QEvent.Type.LayoutRequest and (needed := self.heightForWidth(self.width())) > self.height():
            fit_to_screen(self, self.width(), needed)
        return super().event(event)

    def _act(self) -> None:
        try:
            if self._action:
                self._action()
        except UserError as error:
            self.refusal.say(str(error))
        else:
            if not self._is_working:
                self.accept()

    def close_after(self, title: str, work: Action, then: Action) -> None:
        """For an action that takes long: it runs on a thread, and the dialog waits for the outcome."""

        def done(_outcome: object) -> None:
            self.accept()
            then()

        self._is_working = True
        run_task(self, title, work, done, self.refusal.say)

    def reject(self) -> None:
        if not (self._is_working and is_busy()):  # the work belongs to this dialog, and would be deleted with it
            super().reject()


def password_field(title: str) -> Field:
    editor = QLineEdit()
    editor.setEchoMode(QLineEdit.EchoMode.Password)
    return Field("password", title, editor=editor)


def ask_reason(
    parent: QWidget, title: str, verb: str, action: Callable[[str], object], *parts: LayoutItem, width: int = 480
) -> Dialog:
    reason = Field("reason", _("Reason"))

    def act() -> None:
        if not reason.typed.strip():
            raise InputError(_("Give a reason: it goes into the run's history"))
        action(reason.typed.strip())

    return Dialog(parent, title, *parts, reason, verb=verb, action=act, width=width)


def confirm(parent: QWidget, question: str, verb: str, action: Action) -> None:
    window = parent.window()
    box = message_box(parent, question, QMessageBox.Icon.Question)
    yes = box.addButton(verb, QMessageBox.ButtonRole.AcceptRole)
    box.setDefaultButton(box.addButton(_("Cancel"), QMessageBox.ButtonRole.RejectRole))
    box.finished.connect(lambda _code: attempt(window, action) if box.clickedButton() is yes else None)
    box.open()


def _file_dialog(window: QWidget, title: str, folder: Path, kinds: str = "") -> QFileDialog:
    dialog = QFileDialog(window, title, str(folder), kinds)
    dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    # Qt's own Russian has lost these two.
    dialog.setLabelText(QFileDialog.DialogLabel.LookIn, _("Folder:"))
    dialog.setLabelText(QFileDialog.DialogLabel.FileType, _("Kind of file:"))
    if listing := dialog.findChild(QTreeView):  # Qt's own dialog would cut the names of backups before their dates
        fit_to_screen(dialog, 900, 520)
        listing.header().setStretchLastSection(False)
        listing.header().setSectionResizeMode(QHeaderView.ResizeMode.ResizeToContents)
        listing.header().setSectionResizeMode(0, QHeaderView.ResizeMode.Stretch)
    return dialog


def choose_folder(parent: QWidget, title: str, chosen: Callable[[Path], object]) -> None:
    window = parent.window()
    dialog = _file_dialog(window, title, Path.home())
    dialog.setFileMode(QFileDialog.FileMode.Directory)
    dialog.accepted.connect(lambda: attempt(window, lambda: chosen(Path(dialog.selectedFiles()[0]))))
    dialog.open()


def choose_file(
    parent: QWidget,
    title: str,
    kinds: str,
    chosen: Callable[[Path], object],
    save_as: str = "",
    folder: Path | None = None,
) -> None:
    """`save_as` is the name proposed for a file to be written. Without `folder` it opens where it was last."""
    window = parent.window()
    dialog = _file_dialog(window, title, folder or Path(preferences.load().get("folder", Path.home())), kinds)
    dialog.setFileMode(QFileDialog.FileMode.AnyFile if save_as else QFileDialog.FileMode.ExistingFile)
    if save_as:
        dialog.setAcceptMode(QFileDialog.AcceptMode.AcceptSave)
        dialog.setDefaultSuffix(Path(save_as).suffix.lstrip("."))
        dialog.selectFile(save_as)

    def accept() -> None:
        path = Path(dialog.selectedFiles()[0])
        if folder is None:
            preferences.remember(folder=str(path.parent))
        attempt(window, lambda: chosen(path))

    dialog.accepted.connect(accept)
    dialog.open()
