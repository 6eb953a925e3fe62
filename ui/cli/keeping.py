"""Commands on the archive as a whole: create, check, backup and restore."""

import sys
from argparse import Namespace
from contextlib import closing

from app.lab import automatic_backups, backups, damage, restoring
from app.lab.opening import Purpose
from resources.errors import UserError
from resources.i18n import _
from ui.cli.context import open_lab_for, refuse_settings
from ui.cli.json_output import check_json, created_json, written_json
from ui.cli.printing import print_json, print_written, say, showing_progress


def create(options: Namespace) -> None:
    refuse_settings(options)
    with open_lab_for(Purpose.CREATE, options) as lab:
        name = lab.archive.name
    if options.json:
        print_json(created_json(name))
    else:
        say(_("An empty archive was made: {name}", name=name))


def check(options: Namespace) -> int:
    refuse_settings(options)
    is_accepting = options.accept_damage is not None
    purpose = Purpose.MEND if is_accepting else Purpose.INSPECT
    with open_lab_for(purpose, options) as lab, showing_progress():
        if is_accepting:
            damage.accept(lab, damage.find_damage(lab.archive), options.accept_damage)
        found = backups.check(lab)
        lines = damage.outcome_lines(lab, found, fingerprint := backups.fingerprint(lab))
    if options.json:
        print_json(check_json(found, fingerprint))
    for line in lines if found or not options.json else []:
        print(line, file=sys.stderr if options.json else sys.stdout)
    return 1 if damage.unaccepted(found) else 0


def backup(options: Namespace) -> None:
    refuse_settings(options)
    with open_lab_for(Purpose.INSPECT, options) as lab, showing_progress():
        warnings = backups.back_up(lab, options.out)
    print_written(options, [options.out], warnings)


def backup_folder(options: Namespace) -> None:
    refuse_settings(options)
    if options.folder:
        automatic_backups.choose_folder(options.folder)
    if options.json:
        print_written(options, [automatic_backups.backup_folder()])
    else:
        say(_("Automatic backups go to {folder}", folder=str(automatic_backups.backup_folder())))


def restore(options: Namespace) -> None:
    refuse_settings(options)
    with showing_progress():
        backup = restoring.Backup(options.file)
    with closing(backup):
        backup.require_intact(options.accept_damage)
        warnings = restoring.foresee(options.db, backup, "--skip-numbers")
        if options.dry_run:
            print_written(options, [], warnings)
            return
        for warning in warnings:
            print(f"{_('Warning')}: {warning}", file=sys.stderr)
        if warnings and not options.yes and _is_at_a_terminal():
            _confirm()
        with open_lab_for(Purpose.RECEIVE, options) as lab:
            saved = restoring.restore(lab, backup, options.accept_damage, options.skip_numbers)
    if options.json:
        print_json(written_json([saved], warnings))
    else:
        say(_("Restored. What the archive held before is in {file}", file=str(saved)))


def _is_at_a_terminal() -> bool:
    return sys.stdin is not None and sys.stdin.isatty() and sys.stderr.isatty()


def _confirm() -> None:
    print(_("Restore all the same? (yes/no)"), end=" ", file=sys.stderr, flush=True)
    if sys.stdin.readline().strip().casefold() not in ("y", "yes", "д", "да"):
        raise UserError(_("Cancelled"))
