"""The archive: where it is, whether it is intact, its backups and its audit trail."""

import datetime
from pathlib import Path

from PySide6.QtWidgets import QWidget

from app.lab import automatic_backups, backups, damage
from resources.i18n import _
from storage.integrity import Damage, distinct_lines
from ui.desktop.pages.opening import archive_files, ask_for_archive, ask_to_restore
from ui.desktop.pages.trail import TrailView
from ui.desktop.shell import SettingsShell
from ui.desktop.widgets.basics import Banner, button, card, column, label, row
from ui.desktop.widgets.dialogs import ask_reason, choose_file, choose_folder
from ui.desktop.widgets.tasks import run_task

SHOWN_LINES = 12


class ArchiveTab(QWidget):
    """The archive's place, checks, backups and audit trail."""

    def __init__(self, shell: SettingsShell) -> None:
        super().__init__()
        self._shell = shell
        self._lab = shell.lab
        self._found = list[Damage]()
        self.outcome = Banner()
        where = label(self._lab.archive.name, "value")
        self._accept_button = button(_("Accept the damage…"), self._ask_to_accept, "danger")
        actions = row(
            button(_("Check the archive"), self._check, "primary"),
            button(_("Back up…"), self._ask_backup),
            button(_("Restore…"), lambda: ask_to_restore(shell, shell.location, self._show_restored)),
            self._accept_button,
            None,
        )
        top = card(
            "", row(where, button(_("Change…"), lambda: ask_for_archive(shell)), grow=where), actions, self.outcome
        )
        self._folder = label()
        self._last_backup = label(look="faint")
        self._alarm = Banner()
        automatic = card(
            "",
            row(self._folder, button(_("Choose the folder…"), self._ask_folder), grow=self._folder),
            self._last_backup,
            self._alarm,
        )
        self._trail = TrailView(self._lab)
        self.setLayout(column(top, automatic, label(_("Audit trail"), "heading"), self._trail, grow=self._trail))
        self._accept_button.hide()
        self.outcome.say(self._lab.warning, "caution")
        self._show_backups()

    def _show_backups(self) -> None:
        state = automatic_backups.backup_state(self._lab)
        self._folder.setText(_("Automatic backups go to {folder}", folder=str(automatic_backups.backup_folder())))
        self._last_backup.setText(f"{state.summary} {state.advice}".strip())
        self._alarm.say(state.alarm, "bad")

    def _ask_folder(self) -> None:
        choose_folder(self, _("The folder for backups"), self.take_folder)

    def take_folder(self, folder: Path) -> None:
        automatic_backups.choose_folder(folder)
        run_task(
            self, _("Backup"), lambda: automatic_backups.back_up_now(self._lab), lambda _said: self._show_backups()
        )

    def _check(self) -> None:
        def show(found: list[Damage]) -> None:
            self._found = found
            is_damaged = bool(damage.unaccepted(found))
            lines = damage.outcome_lines(self._lab, distinct_lines(found), backups.fingerprint(self._lab))
            look = "caution" if found else "good"
            self.outcome.say("\n".join(lines[:SHOWN_LINES]), "bad" if is_damaged else look)
            self._accept_button.setVisible(is_damaged)

        run_task(self, _("Checking the archive"), lambda: damage.find_damage(self._lab.archive), show)

    def _ask_to_accept(self) -> None:
        def accept(reason: str) -> None:
            damage.accept(self._lab, self._found, reason)
            self._trail.reload()
            self._check()

        note = label(
            _(
                "Accepted damage stays flagged, and a damaged run still cannot be approved or printed. "
                "Backups and restoring work again."
            )
        )
        ask_reason(self, _("Accept the damage"), _("Accept"), accept, note, width=560)

    def _ask_backup(self) -> None:
        choose_file(self, _("Backup"), archive_files(), self._back_up, f"kelvinbench-{datetime.date.today()}.sqlite")

    def _back_up(self, path: Path) -> None:
        def show(warnings: list[str]) -> None:
            self.outcome.say("\n".join([_("Written: {file}", file=str(path)), *warnings]), "good")
            self._show_backups()

        run_task(self, _("Backup"), lambda: backups.back_up(self._lab, path), show)

    def _show_restored(self, saved: Path) -> None:
        self.outcome.say(_("Restored. What the archive held before is in {file}", file=str(saved)), "good")
        self._trail.reload()
        self._shell.forget_tests()
        self._shell.show_user()
