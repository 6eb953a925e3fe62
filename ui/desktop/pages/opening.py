"""Choosing the archive, making a new one, and restoring one from a backup."""

from collections.abc import Callable
from contextlib import closing
from pathlib import Path

from app.lab import automatic_backups, restoring
from app.lab.lab import Lab
from app.lab.opening import Purpose
from app.workstation import preferences
from resources.errors import InputError
from resources.i18n import _
from ui.desktop.shell import SettingsShell
from ui.desktop.widgets.basics import LayoutItem, button, label
from ui.desktop.widgets.dialogs import Dialog, choose_file
from ui.desktop.widgets.fields import Field
from ui.desktop.widgets.tasks import run_task


def archive_files() -> str:
    return f"{_('Archive')} (*.sqlite);;{_('All files')} (*)"


def ask_for_archive(shell: SettingsShell, trouble: str = "") -> Dialog:
    """A place is remembered only once an archive has opened there."""
    location = Field(
        "location", _("A file on this computer, or postgresql://user@server/database. Blank: the usual file.")
    )
    proposed = shell.location or preferences.load().get("archive", "")
    location.type_in(proposed)

    def typed_choice() -> str:
        """Preferences that were mended while this dialog stood open name their archive again."""
        if location.typed.strip() or proposed:
            return location.typed.strip()
        return str(preferences.load().get("archive") or "")

    def typed_place() -> str:
        return typed_choice() or preferences.own_archive()

    def open_it(purpose: Purpose) -> None:
        shell.require_idle()
        typed = typed_choice()
        place = typed_place()

        def work() -> None:
            with closing(Lab.open(place, purpose)) as lab:
                if not lab.is_backup:
                    preferences.choose_archive(typed)
                shell.location = place if lab.is_backup else None

        dialog.close_after(_("Opening the archive"), work, shell.open_archive)

    def restore() -> None:
        ask_to_restore(shell, typed_place(), lambda _saved: open_it(Purpose.INSPECT))

    dialog = Dialog(
        shell.window(),
        _("Where the archive is"),
        location,
        verb=_("Open"),
        action=lambda: open_it(Purpose.INSPECT),
        width=720,
    )
    dialog.buttons.insertWidget(0, button(_("Create an empty one"), lambda: open_it(Purpose.CREATE)))
    if trouble:
        dialog.buttons.insertWidget(0, button(_("Restore…"), restore))
    dialog.refusal.say(trouble)
    return dialog


def ask_to_restore(shell: SettingsShell, location: str | None, then: Callable[[Path], object]) -> None:
    def examine(path: Path) -> None:
        def work() -> tuple[restoring.Backup, list[str]]:
            backup = restoring.Backup(path)
            return backup, restoring.foresee(location, backup)

        run_task(shell.window(), _("Checking the backup"), work, lambda found: _confirm(shell, location, *found, then))

    folder = automatic_backups.backup_folder()
    choose_file(shell.window(), _("Restore"), archive_files(), examine, folder=folder if folder.is_dir() else None)


def _confirm(
    shell: SettingsShell,
    location: str | None,
    backup: restoring.Backup,
    warnings: list[str],
    then: Callable[[Path], object],
) -> None:
    question = _(
        "Replace everything in the archive with {file}? The present contents are saved to a file first.",
        file=backup.path.name,
    )
    parts: list[LayoutItem] = [label(question), *(label(warning, "caution") for warning in warnings)]
    reason = Field("reason", _("Reason for accepting the damage"))
    if backup.damage:
        parts += [label(backup.damage_in_words, "bad"), reason]
    skipped = Field("skipped", _("Document numbers to leave unused"))
    skipped.type_in("0")
    saved = list[Path]()

    def restore() -> None:
        if not skipped.typed.strip().isdecimal():
            raise InputError(_("“{typed}” is not a whole number", typed=skipped.typed))
        terms = (backup, reason.typed, int(skipped.typed))
        open_lab: Lab | None = getattr(shell, "lab", None)

        def work() -> None:
            if open_lab and location == shell.location:  # it knows who is logged in
                saved.append(restoring.restore(open_lab, *terms))
                return
            with closing(Lab.open(location, Purpose.RECEIVE)) as lab:
                saved.append(restoring.restore(lab, *terms))

        dialog.close_after(_("Restore"), work, lambda: then(saved[0]))

    parts += [skipped, label(_("Leave 0 unless documents were issued that this computer does not know of."), "faint")]
    dialog = Dialog(shell.window(), _("Restore"), *parts, verb=_("Restore"), action=restore, width=640)
    dialog.finished.connect(lambda _code: backup.close())
