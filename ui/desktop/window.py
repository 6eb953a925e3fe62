"""The main window: the side bar, the pages and the way out. It paints before the archive and the methods load."""

import importlib
from collections.abc import Callable, Mapping, Sequence
from functools import partial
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
    Button,
    Page,
    Slot,
    attempt,
    button,
    column,
    fit_to_screen,
    holder,
    label,
    row,
    scrolling,
    tell,
)
from ui.desktop.widgets.drafts import Drafts
from ui.desktop.widgets.open_tests import Call, OpenTestButton
from ui.desktop.widgets.tasks import is_busy, run_task

if TYPE_CHECKING:
    from app.lab.lab import Lab
    from app.running.progress import RunProgress
    from app.runs.run import Run
    from ui.desktop.pages.backing_up import BackupTimer
    from ui.desktop.wizard.frame import Wizard

WANTED_SOON = ("numpy", "methods.frame.settings", "app.runs.run")
LOAD_AHEAD_MS = 100
SECTIONS = {
    "home": N_("New test"),
    "runs": N_("Runs"),
    "journal": N_("Journal"),
    "equipment": N_("Equipment"),
    "calculator": N_("Calculator"),
    "settings": N_("Settings"),
}
SHORTCUTS = ("home", "runs", "equipment", "calculator", "settings", "journal")  # Ctrl+1 and on
LOOK_INTERVAL_MS = 200


class MainWindow(QMainWindow):
    """The Shell of every page. It alone imports pages late, each when it is first wanted."""

    lab: "Lab"
    _backups: "BackupTimer"

    def __init__(self, location: str | None = None) -> None:
        super().__init__()
        self.location = location
        self.tests: dict[Wizard, OpenTestButton] = {}  # the open wizards, each with its button in the side bar
        self.wizard: Wizard | None = None  # the one that was last in view
        self._needs_log_in = False
        self.drafts = Drafts(self)
        self.is_ready = self._was_painted = self._is_closing = self._has_reported_crash = False
        self._waiting: Action | None = None
        self._qt_words = QTranslator(self)
        self.setWindowTitle("Kelvinbench")
        self.setWindowIcon(QIcon(str(FOLDER / "icons" / "kelvinbench.png")))
        fit_to_screen(self, 1280, 700)
        self.restoreGeometry(QByteArray.fromBase64(str(preferences.load().get("geometry", "")).encode()))
        QShortcut(QKeySequence("F1"), self, self.show_help)
        for number, section in enumerate(SHORTCUTS, 1):
            QShortcut(QKeySequence(f"Ctrl+{number}"), self, lambda section=section: self._buttons[section].click())
        QShortcut(QKeySequence("F6"), self, lambda: self.call.answer())
        self.rebuild()
        timer = QTimer(self, interval=LOOK_INTERVAL_MS)
        timer.timeout.connect(self._look_at_tests)
        timer.start()

    def rebuild(self) -> None:
        """Build everything anew in the current language and theme. Tests go on running, and drafts are kept."""
        application = QApplication.instance()
        assert isinstance(application, QApplication)
        apply_theme(application, preferences.load().get("theme", "system"))
        QLocale.setDefault(QLocale(current_language()))
        application.removeTranslator(self._qt_words)
        if current_language() == "ru":
            self._qt_words.load("qtbase_ru", QLibraryInfo.path(QLibraryInfo.LibraryPath.TranslationsPath))
            application.installTranslator(self._qt_words)
        former = list(self.tests)
        self.tests = {}
        self.wizard = None
        self._page_slot = Slot()
        self._stack = QStackedWidget()
        self._stack.addWidget(self._page_slot)
        self.call = Call()
        pages = column(self.call, self._stack, grow=self._stack, gap=0)
        layout = row(self._side_bar(), pages, grow=pages)
        layout.setSpacing(0)
        for wizard in former:
            self._add_test(wizard.remade())
        self.setCentralWidget(holder(layout))
        self.show_page(self._section_page("home"), "home")

    def _side_bar(self) -> QFrame:
        self._buttons = {key: button(_(title), partial(self.go, key)) for key, title in SECTIONS.items()}
        self._test_buttons = column(gap=4)
        self._test_buttons.setContentsMargins(0, 8, 0, 0)
        tests = scrolling(self._test_buttons)
        tests.setObjectName("tests")
        for each in self._buttons.values():
            each.setCheckable(True)
        self._user_button = button("", lambda: self.when_ready(self.choose_user))
        self._user_button.setObjectName("user")
        self.show_user()
        name = label("Kelvinbench", "heading")
        name.setContentsMargins(10, 8, 0, 12)
        help_button = button(f"{_('Help')} (F1)", self.show_help)
        side = QFrame()
        side.setObjectName("side")
        side.setFixedWidth(196)
        side.setLayout(
            column(
                name,
                *self._buttons.values(),
                tests,
                self._user_button,
                help_button,
                grow=tests,
                margin=10,
                gap=2,
            )
        )
        return side

    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)
        if not self._was_painted:
            self._was_painted = True
            QTimer.singleShot(0, self, self.open_archive)

    def open_archive(self) -> None:
        def work() -> "Lab":
            import ui.desktop.pages.agenda  # noqa: F401 (loaded here, off the window's thread)
            from app.lab.lab import Lab

            return Lab.open_in_window(self.location)

        def fail(message: str) -> None:
            from ui.desktop.pages.opening import ask_for_archive

            dialog = ask_for_archive(self, message)
            if not self.is_ready:
                dialog.rejected.connect(self.close)

        run_task(self, _("Opening the archive"), work, self._adopt, fail, is_quiet=True)

    def _adopt(self, lab: "Lab") -> None:
        from ui.desktop.pages.backing_up import BackupTimer

        self._close_archive()
        self.lab = lab
        self._backups = BackupTimer(self, lab)
        self._backups.finished.connect(self._refresh_agenda)
        self.is_ready = True
        self._load_ahead(WANTED_SOON)
        self.forget_tests()
        self.show_user()
        waiting = self._waiting
        self._waiting = None
        if waiting:
            waiting()
        elif isinstance(self.page, HomePage):
            self._show_agenda(self.page)
        else:
            self.go("home")
        if lab.has_accounts:
            self.choose_user()

    def _load_ahead(self, modules: Sequence[str]) -> None:
        """One at a time, while the technician reads the home page, so that a click is answered in between."""

        def load() -> None:
            importlib.import_module(modules[0])
            self._load_ahead(modules[1:])

        if modules:
            QTimer.singleShot(LOAD_AHEAD_MS, self, load)

    def when_ready(self, action: Action) -> None:
        """A click that comes before the archive is open is kept, not lost."""
        if self.is_ready:
            action()
        else:
            self._waiting = action

    @property
    def page(self) -> Page:
        shown = self._stack.currentWidget()
        page = self._page_slot.content if shown is self._page_slot else shown
        assert isinstance(page, Page)
        return page

    def go(self, section: str) -> None:
        self.when_ready(lambda: self.show_page(self._section_page(section), section))

    def _section_page(self, section: str) -> Page:
        match section:
            case "runs":
                from ui.desktop.pages.runs import RunsPage

                return RunsPage(self)
            case "journal":
                from ui.desktop.pages.journal import JournalPage

                return JournalPage(self)
            case "equipment":
                from ui.desktop.pages.equipment import EquipmentPage

                return EquipmentPage(self)
            case "calculator":
                from ui.desktop.pages.calculator import CalculatorPage

                return CalculatorPage(self)
            case "settings":
                from ui.desktop.pages.settings import SettingsPage

                return SettingsPage(self)
        home = HomePage(self)
        if self.is_ready:
            self._show_agenda(home)
        return home

    def _refresh_agenda(self) -> None:
        if self._stack.currentWidget() is self._page_slot and isinstance(self._page_slot.content, HomePage):
            attempt(self, partial(self._show_agenda, self._page_slot.content))

    def _show_agenda(self, home: HomePage) -> None:
        from ui.desktop.pages.agenda import agenda

        home.agenda.put(agenda(self))

    def show_page(self, page: Page, section: str) -> None:
        self._page_slot.put(page)
        self._stack.setCurrentWidget(self._page_slot)
        self._check_only(self._buttons[section])
        page.setFocus()
        self._look_at_tests()

    def _check_only(self, chosen: Button) -> None:
        for each in (*self._buttons.values(), *self.tests.values()):
            each.setChecked(each is chosen)

    def show_home(self) -> None:
        self.go("home")

    def show_run(self, run_id: int) -> None:
        from ui.desktop.pages.run import open_run

        if wizard := next((each for each in self.tests if each.running_id == run_id), None):
            self.show_test(wizard)
        else:
            open_run(self, run_id, lambda page: self.show_page(page, "runs"))

    def show_part(self, serial: str) -> None:
        from app.runs.part_history import PartHistory, part_history
        from ui.desktop.pages.part import PartPage

        def show(history: PartHistory) -> None:
            self.show_page(PartPage(self, serial, history), "runs")

        run_task(self, _("Searching the archive"), lambda: part_history(self.lab, serial), show)

    def show_recall_list(self) -> None:
        from ui.desktop.pages.recall import open_recall

        open_recall(self, lambda page: self.show_page(page, "runs"))

    def show_register_queue(self) -> None:
        from ui.desktop.pages.journal import JournalPage

        self.show_page(JournalPage(self, at_queue=True), "journal")

    def show_review_queue(self) -> None:
        from storage.states import Review
        from ui.desktop.pages.runs import RunsPage

        self.show_page(RunsPage(self, state=Review.PENDING), "runs")

    @property
    def is_measuring(self) -> bool:
        return any(wizard.running for wizard in self.tests)

    def _running_names(self) -> str:
        return "".join(f"\n•  {wizard.standing().name}" for wizard in self.tests if wizard.running)

    def require_idle(self) -> None:
        if self.is_measuring:
            raise UserError(_("First finish or stop what is running: {tests}", tests=self._running_names()))

    def start_test(self, method_id: str, *, serial: str = "", like: "Run | None" = None) -> None:
        def prepare(wizard: "Wizard") -> None:
            if serial:
                wizard.set_up.part.take_serial(serial)
            if like:
                wizard.set_up.part.take_settings_of(like)

        def start() -> None:
            drafts = [each for each in self.tests if each.is_draft and each.method.info.id == method_id]
            if drafts and not serial and not like:
                drafts[-1].set_up.show_part_page()
                self.show_test(drafts[-1])
            else:
                self.open_wizard(method_id, prepare)

        self.when_ready(start)

    def find_spare(self, method_id: str, serial: str = "", pipe: str = "") -> None:
        self.open_wizard(method_id, lambda wizard: wizard.show_spares(serial, pipe))

    def resume_run(
        self, method_id: str, run_id: int, repeats: Mapping[str, str] | None = None, next_part: str = ""
    ) -> None:
        self.open_wizard(method_id, lambda wizard: wizard.resume(run_id, repeats, next_part))

    def open_wizard(self, method_id: str, prepare: Callable[["Wizard"], object]) -> None:
        from ui.desktop.wizard.frame import Wizard

        wizard = Wizard(self, method_id)
        prepare(wizard)
        for other in list(self.tests):
            if other.is_spent or (wizard.run_id and other.run_id == wizard.run_id):
                self._close_test(other)
        self._add_test(wizard)
        self.show_test(wizard)

    def _add_test(self, wizard: "Wizard") -> None:
        self.tests[wizard] = OpenTestButton(partial(self.show_test, wizard), partial(self._ask_to_close_test, wizard))
        self._test_buttons.addWidget(self.tests[wizard])
        self._stack.addWidget(wizard)
        wizard.ended.connect(partial(self._run_ended, wizard))

    def _ask_to_close_test(self, wizard: "Wizard") -> None:
        from ui.desktop.widgets.dialogs import confirm

        def close() -> None:
            was_in_view = self._stack.currentWidget() is wizard
            self._close_test(wizard)
            if was_in_view:
                self.show_home()

        if is_busy():  # the task may be about to hand this wizard its run
            return
        if wizard.is_draft:
            confirm(self, _("Discard what was typed for this test?"), _("Discard"), close)
        elif not wizard.running:
            close()

    def _close_test(self, wizard: "Wizard") -> None:
        if self._stack.currentWidget() is wizard:
            self._stack.setCurrentWidget(self._page_slot)
        if self.wizard is wizard:
            self.wizard = None
        self._stack.removeWidget(wizard)
        for widget in (wizard, self.tests.pop(wizard)):
            widget.hide()
            widget.deleteLater()

    def forget_tests(self) -> None:
        """Drop the drafts, and every wizard that is not measuring: they belong to an archive that is no longer open."""
        self.drafts.forget()
        for wizard in [each for each in self.tests if not each.running]:
            self._close_test(wizard)

    def show_test(self, wizard: "Wizard") -> None:
        self.wizard = wizard
        self._stack.setCurrentWidget(wizard)
        self._check_only(self.tests[wizard])
        wizard.take_focus()
        self._look_at_tests()

    def _look_at_tests(self) -> None:
        standings = {wizard: wizard.standing() for wizard in self.tests}
        for wizard, standing in standings.items():
            self.tests[wizard].show_standing(standing)
            if wizard.running:
                wizard.running.needs_log_in = self._needs_log_in
        self.call.show_calls(
            [
                (standing, partial(self.show_test, wizard))
                for wizard, standing in standings.items()
                if wizard is not self._stack.currentWidget()
            ]
        )
        first = max((each for each in standings.values() if each.is_running), key=lambda each: each.need, default=None)
        self.setWindowTitle(f"{first.state} — Kelvinbench" if first else "Kelvinbench")

    def stop_tests(self) -> None:
        for wizard in self.tests:
            if wizard.running:
                wizard.running.runner.stop()

    def show_user(self) -> None:
        self._needs_log_in = self.is_ready and not self.lab.is_logged_in and self.lab.has_accounts
        is_known = self.is_ready and self.lab.user and not self._needs_log_in
        name = self.lab.user if is_known else _("Who is working?")
        self._user_button.setText(
            self.fontMetrics().elidedText(name, Qt.TextElideMode.ElideRight, 140).replace("&", "&&")
        )

    def choose_user(self) -> None:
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
            question = _(
                "Still running: {tests}\n\nStop, switch the sources off and close? Each can be resumed later.",
                tests=self._running_names(),
            )
            confirm(self, question, _("Stop and close"), self._stop_and_close)

    def _stop_and_close(self) -> None:
        self._is_closing = True
        self.stop_tests()
        if wizard := next((each for each in self.tests if each.running), None):
            self.show_test(wizard)  # a hand-set source still has to be switched off
        else:
            self.close()

    def _run_ended(self, wizard: "Wizard", ended: "RunProgress") -> None:
        self._refresh_agenda()
        if ended.crash:
            self.report_crash()
        if ended.messages:
            tell(self, "\n".join([wizard.standing().name, *ended.messages]))
        if ended.crash or ended.messages:  # the technician must see that, so the window stays
            self._is_closing = False
        if self._is_closing:
            self._stop_and_close()

    def shut_down(self) -> None:
        """On a signal there is nobody to ask."""
        self.release()
        QApplication.exit(0)

    def release(self) -> None:
        runners = [wizard.running.runner for wizard in self.tests if wizard.running]
        for runner in runners:
            runner.abandon()
        for runner in runners:
            runner.wait()  # until its bench is safe and its run is stored
        self._close_archive()

    def _close_archive(self) -> None:
        if self.is_ready:
            self._backups.close()
            self.lab.close()
