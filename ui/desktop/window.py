"""The main window: the side bar, the pages and the way out. It paints before the archive and the methods load."""

import importlib
from collections.abc import Callable
from typing import TYPE_CHECKING

from PySide6.QtCore import QByteArray, QLibraryInfo, QLocale, Qt, QTimer, QTranslator
from PySide6.QtGui import QCloseEvent, QIcon, QKeySequence, QPaintEvent, QShortcut
from PySide6.QtWidgets import QApplication, QFrame, QMainWindow, QMessageBox, QStackedWidget

from app.workstation import preferences
from app.workstation.folders import log_path
from resources import FOLDER
from resources.errors import UserError
from resources.i18n import N_, _, current_language
from ui.desktop.pages.home import HomePage
from ui.desktop.theme import apply_theme
from ui.desktop.widgets.basics import (
    Action,
    Page,
    Slot,
    button,
    column,
    fit_to_screen,
    holder,
    label,
    row,
    set_look,
    tell,
)
from ui.desktop.widgets.tasks import run_task

if TYPE_CHECKING:
    from app.lab.lab import Lab
    from ui.desktop.wizard.frame import Wizard

SECTIONS = {
    "home": N_("New test"),
    "runs": N_("Runs"),
    "equipment": N_("Equipment"),
    "calculator": N_("Calculator"),
    "settings": N_("Settings"),
}


class MainWindow(QMainWindow):
    lab: "Lab"

    def __init__(self, location: str | None = None) -> None:
        super().__init__()
        self.location = location
        self.wizard: Wizard | None = None
        self.is_ready = self._was_painted = self._is_closing = self._has_reported_crash = False
        self._waiting: Action | None = None
        self._qt_words = QTranslator(self)
        self.setWindowTitle("Kelvinbench")
        self.setWindowIcon(QIcon(str(FOLDER / "icons" / "kelvinbench.png")))
        fit_to_screen(self, 1280, 700)
        self.restoreGeometry(QByteArray.fromBase64(str(preferences.load().get("geometry", "")).encode()))
        QShortcut(QKeySequence("F1"), self, self.show_help)
        for number, section in enumerate(SECTIONS, 1):
            QShortcut(QKeySequence(f"Ctrl+{number}"), self, lambda section=section: self._buttons[section].click())
        self.rebuild()

    def rebuild(self) -> None:
        """Build everything anew in the current language and theme. No test may be running."""
        application = QApplication.instance()
        assert isinstance(application, QApplication)
        apply_theme(application, preferences.load().get("theme", "system"))
        QLocale.setDefault(QLocale(current_language()))
        application.removeTranslator(self._qt_words)
        if current_language() == "ru":
            self._qt_words.load("qtbase_ru", QLibraryInfo.path(QLibraryInfo.LibraryPath.TranslationsPath))
            application.installTranslator(self._qt_words)
        self.wizard = None
        self._page_slot, self._wizard_slot, self._stack = Slot(), Slot(), QStackedWidget()
        self._stack.addWidget(self._page_slot)
        self._stack.addWidget(self._wizard_slot)
        layout = row(self._side_bar(), self._stack, grow=self._stack)
        layout.setSpacing(0)
        self.setCentralWidget(holder(layout))
        self.show_page(HomePage(self), "home")

    def _side_bar(self) -> QFrame:
        self._buttons = {key: button(_(title), lambda key=key: self.go(key)) for key, title in SECTIONS.items()}  # type: ignore[misc]
        self._buttons["wizard"] = button("", self.show_wizard)
        for each in self._buttons.values():
            each.setCheckable(True)
        self._buttons["wizard"].hide()
        self._user_button = button("", lambda: self.when_ready(self._choose_user))
        self._user_button.setObjectName("user")
        self.show_user()
        name = label("Kelvinbench", "heading")
        name.setContentsMargins(10, 8, 0, 12)
        help_button = button(f"{_('Help')} (F1)", self.show_help)
        side = QFrame()
        side.setObjectName("side")
        side.setFixedWidth(196)
        side.setLayout(column(name, *self._buttons.values(), None, self._user_button, help_button, margin=10, gap=2))
        return side

    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)
        if not self._was_painted:
            self._was_painted = True
            QTimer.singleShot(0, self, self.open_archive)

    def open_archive(self) -> None:
        def work() -> "Lab":
            from app.lab.lab import Lab

            lab = Lab.open(self.location)
            importlib.import_module("ui.desktop.pages.agenda")
            return lab

        def fail(message: str) -> None:
            from ui.desktop.pages.archive import ask_for_archive

            ask_for_archive(self, message)

        run_task(self, _("Opening the archive"), work, self._adopt, fail, is_quiet=True)

    def _adopt(self, lab: "Lab") -> None:
        if self.is_ready:
            self.lab.close()
        self.lab, self.is_ready = lab, True
        self.forget_wizard()
        self.show_user()
        waiting, self._waiting = self._waiting, None
        if waiting:
            waiting()
        elif isinstance(self.page, HomePage):
            self.page.show_agenda()
        else:
            self.go("home")
        if lab.has_accounts:
            self._choose_user()

    def when_ready(self, action: Action) -> None:
        """A click that comes before the archive is open is kept, not lost."""
        if self.is_ready:
            action()
        else:
            self._waiting = action

    @property
    def page(self) -> Page:
        page = self.wizard if self._stack.currentWidget() is self._wizard_slot else self._page_slot.content
        assert isinstance(page, Page)
        return page

    def go(self, section: str) -> None:
        def show() -> None:
            module = importlib.import_module(f"ui.desktop.pages.{section}")
            self.show_page(getattr(module, f"{section.title()}Page")(self), section)

        self.when_ready(show)

    def show_page(self, page: Page, section: str) -> None:
        self._page_slot.put(page)
        self._show(self._page_slot, section)
        page.setFocus()

    def _show(self, slot: Slot, section: str) -> None:
        self._stack.setCurrentWidget(slot)
        for key, each in self._buttons.items():
            each.setChecked(key == section)

    def show_run(self, run_id: int) -> None:
        from ui.desktop.pages.run import open_run

        if self.wizard and self.wizard.running_id == run_id:
            self.show_wizard()
        else:
            open_run(self, run_id, lambda page: self.show_page(page, "runs"))

    @property
    def is_measuring(self) -> bool:
        return bool(self.wizard and self.wizard.running_id)

    def require_idle(self) -> None:
        if self.is_measuring:
            raise UserError(_("A test is running in this window. Finish or stop it first."))

    def start_wizard(self, method_id: str, prepare: Callable[["Wizard"], object] = lambda wizard: None) -> None:
        from ui.desktop.wizard.frame import Wizard

        self.require_idle()
        wizard = Wizard(self, method_id)
        prepare(wizard)
        self.wizard = wizard
        self._wizard_slot.put(wizard)
        self.show_wizard_state(_("Current test"))
        self.show_wizard()

    def forget_wizard(self) -> None:
        """It may show a run of an archive that is no longer the open one."""
        self.wizard = None
        self._stack.setCurrentWidget(self._page_slot)
        self._wizard_slot.put(None)
        self._buttons["wizard"].hide()

    def show_wizard(self) -> None:
        if self.wizard:
            self._show(self._wizard_slot, "wizard")
            self.wizard.take_focus()

    def show_wizard_state(self, title: str, needs_attention: bool = False) -> None:
        own = self._buttons["wizard"]
        own.setText(title)
        set_look(own, "caution" if needs_attention else "")
        own.show()
        self.setWindowTitle(f"{title} — Kelvinbench" if self.is_measuring else "Kelvinbench")

    def show_user(self) -> None:
        is_known = self.is_ready and self.lab.user and (self.lab.is_logged_in or not self.lab.has_accounts)
        name = self.lab.user if is_known else _("Who is working?")
        self._user_button.setText(
            self.fontMetrics().elidedText(name, Qt.TextElideMode.ElideRight, 140).replace("&", "&&")
        )

    def _choose_user(self) -> None:
        from ui.desktop.pages.people import choose_user

        choose_user(self)

    def show_help(self) -> None:
        from ui.desktop.help import show_help

        show_help(self, self.page.help_topics())

    def report_crash(self) -> None:
        if self._has_reported_crash and self.findChild(QMessageBox):  # a fault in a timer would repeat without end
            return
        self._has_reported_crash = True
        message = _(
            "Something went wrong inside the program. A running test is stopped and its sources are switched off; "
            "all saved readings are kept, and it can be resumed.\n\nThe details are in {log}",
            log=str(log_path()),
        )
        tell(self, message, QMessageBox.Icon.Critical)

    def closeEvent(self, event: QCloseEvent) -> None:
        if not self.is_measuring:
            preferences.remember(geometry=bytes(self.saveGeometry().toBase64().data()).decode())
            event.accept()
            return
        from ui.desktop.widgets.dialogs import confirm

        event.ignore()
        if not self._is_closing:
            question = _("A test is running. Stop it, switch the sources off and close? It can be resumed later.")
            confirm(self, question, _("Stop and close"), self._stop_and_close)

    def _stop_and_close(self) -> None:
        self._is_closing = True
        if self.wizard and self.is_measuring:
            self.show_wizard()  # a hand-set source still has to be switched off
            self.wizard.stop()
        else:
            self.close()

    def run_ended(self, has_warnings: bool) -> bool:
        """Whether the window closes now. It stays if there is something that the technician must see."""
        is_closing, self._is_closing = self._is_closing and not has_warnings, False
        return is_closing and self.close()

    def shut_down(self) -> None:
        """On a signal there is nobody to ask."""
        self.release()
        QApplication.exit(0)

    def release(self) -> None:
        if self.wizard:
            self.wizard.abandon()
        if self.is_ready:
            self.lab.close()
