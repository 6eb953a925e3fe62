"""The archive: where it is, whether it is intact, its backups and its audit trail."""

import datetime
from pathlib import Path

from PySide6.QtWidgets import QWidget

from app.lab import backups
from app.runs import history
from app.workstation import preferences
from resources.i18n import _
from ui.desktop.shell import SettingsShell
from ui.desktop.widgets.basics import Banner, button, card, column, label, row
from ui.desktop.widgets.dialogs import Dialog, choose_file, confirm
from ui.desktop.widgets.fields import Field
from ui.desktop.widgets.table import TableView
from ui.desktop.widgets.tasks import run_task


def ask_for_archive(shell: SettingsShell, trouble: str = "") -> Dialog:
    location = Field(
        "location", _("A file on this computer, or postgresql://user@server/database. Blank: the usual file.")
    )
    location.type_in(shell.location or preferences.load().get("archive", ""))

    def open_it() -> None:
        shell.require_idle()
        shell.location = location.typed.strip() or None
        preferences.remember(archive=location.typed.strip())
        shell.open_archive()

    dialog = Dialog(shell.window(), _("Where the archive is"), location, verb=_("Open"), action=open_it, width=640)
    dialog.refusal.say(trouble)
    return dialog


class ArchiveTab(QWidget):
    """The archive's place, checks, backups and audit trail."""

    def __init__(self, shell: SettingsShell) -> None:
        super().__init__()
        self._shell = shell
        self._lab = shell.lab
        self.outcome = Banner()
        where = label(self._lab.archive.name, "value")
        actions = row(
            button(_("Check the archive"), self._check, "primary"),
            button(_("Back up…"), self._ask_backup),
            button(_("Restore…"), lambda: choose_file(self, _("Restore"), self._kinds, self._ask_restore)),
            None,
        )
        self._kinds = f"{_('Archive')} (*.sqlite);;{_('All files')} (*)"
        top = card(
            "", row(where, button(_("Change…"), lambda: ask_for_archive(shell)), grow=where), actions, self.outcome
        )
        self._trail = TableView(history.audit_table(self._lab), _("Nothing has happened yet."))
        self.setLayout(column(top, label(_("Audit trail"), "heading"), self._trail, grow=self._trail))
        self.outcome.say(self._lab.warning, "caution")

    def _check(self) -> None:
        def show(damage: list[str]) -> None:
            name = self._lab.archive.name
            fingerprint = backups.fingerprint(self._lab)
            intact = _(
                "The archive {name} is intact. Its fingerprint is {fingerprint}", name=name, fingerprint=fingerprint
            )
            self.outcome.say("\n".join(damage[:12]) or intact, "bad" if damage else "good")

        run_task(self, _("Checking the archive"), lambda: list(map(str, backups.check(self._lab))), show)

    def _ask_backup(self) -> None:
        choose_file(self, _("Backup"), self._kinds, self._back_up, f"kelvinbench-{datetime.date.today()}.sqlite")

    def _back_up(self, path: Path) -> None:
        written = _("Written: {file}", file=str(path))
        run_task(
            self, _("Backup"), lambda: backups.back_up(self._lab, path), lambda _done: self.outcome.say(written, "good")
        )

    def _ask_restore(self, path: Path) -> None:
        def show(saved: Path) -> None:
            self.outcome.say(_("Restored. What the archive held before is in {file}", file=str(saved)), "good")
            self._trail.show_table(history.audit_table(self._lab))
            self._shell.forget_tests()

        question = _(
            "Replace everything in the archive with {file}? The present contents are saved to a file first.",
            file=path.name,
        )
        confirm(
            self,
            question,
            _("Restore"),
            lambda: run_task(self, _("Restore"), lambda: backups.restore(self._lab, path), show),
        )
