"""What the commands take from their options: settings, the archive and the person."""

import getpass
import os
import sys
from argparse import Namespace
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from typing import TYPE_CHECKING, Any

from resources.errors import InputError, UserError
from resources.i18n import _

if TYPE_CHECKING:
    from app.lab.lab import Lab
    from app.lab.opening import Purpose
    from methods.frame.method import Method


def typed_settings(options: Namespace) -> dict[str, str]:
    typed = {}
    for pair in options.set:
        name, equals, value = pair.partition("=")
        if not equals:
            raise InputError(_("--set needs KEY=VALUE, not “{typed}”", typed=pair))
        typed[name.strip()] = value
    return typed


def refuse_settings(options: Namespace) -> None:
    for name in typed_settings(options):
        raise InputError(_("Unknown setting “{name}”. {hint}", name=name, hint=_("This command takes none.")))


def with_part_type(options: Namespace, method: "Method[Any]") -> dict[str, Any]:
    """`part_type` brings in a type from the catalogue; the other settings override it."""
    typed = typed_settings(options)
    if not (name := typed.pop("part_type", "")):
        return typed
    from app.lab.part_types import find_type

    with open_lab(options, takes_settings=True, to_read=True) as lab:
        return {**find_type(lab, method, name).settings, **typed}


def password() -> str:
    if "KELVINBENCH_PASSWORD" not in os.environ and sys.stdin and sys.stdin.isatty():
        os.environ["KELVINBENCH_PASSWORD"] = getpass.getpass(_("Password") + ": ")
    return os.environ.get("KELVINBENCH_PASSWORD", "")


@contextmanager
def open_lab(options: Namespace, takes_settings: bool = False, to_read: bool = False) -> Iterator["Lab"]:
    """A command that may have stored something leaves a backup behind it, when one is due."""
    from app.lab.opening import Purpose  # SQLAlchemy is slow to import, and `evaluate` often does without it

    if not takes_settings:
        refuse_settings(options)
    with open_lab_for(Purpose.READ if to_read else Purpose.WORK, options) as lab:
        yield lab
        if not to_read:
            from app.lab.automatic_backups import AFTER_A_COMMAND, back_up_if_due, backup_state

            with suppress(UserError):  # the command's own work is done, and its exit code says so
                if back_up_if_due(lab, AFTER_A_COMMAND):
                    print(backup_state(lab).alarm, file=sys.stderr)


@contextmanager
def open_lab_for(purpose: "Purpose", options: Namespace) -> Iterator["Lab"]:
    from app.lab.lab import Lab

    with closing(Lab.open(options.db, purpose)) as lab:
        if lab.warning:
            print(lab.warning, file=sys.stderr)
        if options.user:
            from app.lab import people

            people.log_in(lab, options.user, password() if lab.has_accounts else "")
        yield lab
