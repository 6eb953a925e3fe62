"""Settings: the laboratory, its people, its part types, the archive and this workstation."""

import base64
from pathlib import Path

from PySide6.QtCore import Qt, QTimer, QUrl
from PySide6.QtGui import QDesktopServices, QPixmap
from PySide6.QtWidgets import QMessageBox, QWidget

from app.documents.logo import logo_from_file
from app.lab.details import LabDetails
from app.workstation import preferences
from app.workstation.folders import home_folder, log_path
from app.workstation.shortcut import install_shortcut
from app.workstation.software import software
from methods.frame.settings import describe, parse_form
from resources.i18n import LANGUAGES, _, current_language, set_language
from ui.desktop.pages.approval_rules import ApprovalTab
from ui.desktop.pages.archive import ArchiveTab
from ui.desktop.pages.people import PeopleTab
from ui.desktop.pages.types import TypesTab
from ui.desktop.shell import SettingsShell
from ui.desktop.theme import THEMES
from ui.desktop.widgets.basics import Banner, Combo, Page, Tabs, button, card, column, label, row, scrolling, tell
from ui.desktop.widgets.dialogs import choose_file
from ui.desktop.widgets.drafts import drafts_of
from ui.desktop.widgets.fields import Field, FieldGrid, SettingsForm
from ui.desktop.widgets.report import lines_grid

TOPICS = ("laboratory", "approval-rules", "people", "types", "archive", "workstation", "workstation")


class SettingsPage(Page):
    """The settings, as tabs."""

    def __init__(self, shell: SettingsShell) -> None:
        super().__init__()
        self.tabs = Tabs(
            {
                _("Laboratory"): lambda: LaboratoryTab(shell),
                _("Approval"): lambda: ApprovalTab(shell),
                _("People"): lambda: PeopleTab(shell),
                _("Part types"): lambda: TypesTab(shell),
                _("Archive"): lambda: ArchiveTab(shell),
                _("This workstation"): lambda: _workstation(shell),
                _("About"): _about,
            }
        )
        self.lay_out(label(_("Settings"), "title"), self.tabs, grow=self.tabs)
        self.setFocusProxy(self.tabs)

    def help_topics(self) -> tuple[str, ...]:
        return (TOPICS[self.tabs.currentIndex()],)


class LaboratoryTab(Page):
    """The details that documents print."""

    def __init__(self, shell: SettingsShell) -> None:
        super().__init__()
        self._lab = shell.lab
        details = shell.lab.details()
        self.form = SettingsForm(self, describe(LabDetails).values())
        self._picture = label(look="faint")
        self._saved = Banner("good")
        grid = self.form.grid()
        self.form.fill(dict(details))
        self.form.changed.connect(lambda: self._saved.say(""))
        self._show_logo(details.logo)
        choose = button(
            _("Choose…"), lambda: choose_file(self, _("Logo"), f"{_('Picture')} (*.png *.jpg *.jpeg)", self._take_logo)
        )
        logo = card(
            _("Logo"), row(self._picture, choose, button(_("Remove"), lambda: self._show_logo("")), grow=self._picture)
        )
        note = label(_("These are printed on every document. A blank one leaves a line to write on."), "faint")
        self.setLayout(
            column(
                scrolling(card("", grid, note), logo),
                self._saved,
                row(button(_("Save"), self.move_on, "primary"), None),
            )
        )
        self._draft = drafts_of(shell.window()).keep(
            "laboratory", self, {"logo": (lambda: self._logo, self._show_logo)}
        )
        self._draft.own_up(self._saved)

    def _take_logo(self, path: Path) -> None:
        self._show_logo(logo_from_file(path))

    def _show_logo(self, logo: str) -> None:
        self._logo = logo
        picture = QPixmap()
        if picture.loadFromData(base64.b64decode(logo)):
            self._picture.setPixmap(
                picture.scaled(240, 60, Qt.AspectRatioMode.KeepAspectRatio, Qt.TransformationMode.SmoothTransformation)
            )
        else:
            self._picture.setText(_("No logo."))

    def move_on(self) -> None:
        if self.form.is_valid():
            self._lab.save_details(parse_form(LabDetails, self.form.typed(), logo=self._logo))
            self._draft.settle()
            self._saved.say(_("Saved."), "good")


def _workstation(shell: SettingsShell) -> QWidget:
    language = Combo(LANGUAGES, current_language())
    theme = Combo({key: _(title) for key, title in THEMES.items()}, preferences.load().get("theme"))

    def apply() -> None:
        preferences.remember(language=language.chosen, theme=theme.chosen)
        set_language(language.chosen)
        QTimer.singleShot(0, shell.window(), shell.rebuild)  # this very button is among what is rebuilt

    def add_shortcut() -> None:
        tell(shell.window(), _("Written: {file}", file=str(install_shortcut())), QMessageBox.Icon.Information)

    looks = FieldGrid([Field("language", "Язык / Language", editor=language), Field("theme", _("Theme"), editor=theme)])
    folder = button(_("Open the folder"), lambda: QDesktopServices.openUrl(QUrl.fromLocalFile(str(home_folder()))))
    log = label(str(log_path()))
    return scrolling(
        card(
            "",
            looks,
            row(button(_("Apply"), apply, "primary"), button(_("Add to the desktop's menu"), add_shortcut), None),
        ),
        card(_("Log of errors"), row(log, folder, grow=log)),
    )


def _about() -> QWidget:
    identity = software()
    lines = [(_("Version"), identity["version"]), (_("Checksum of the calculating code"), identity["checksum"])]
    untried = label(
        _("Not yet tried with real instruments, on Windows, or with the live ФГИС «Аршин» portal."), "faint"
    )
    return scrolling(card("Kelvinbench", lines_grid(lines), untried))
