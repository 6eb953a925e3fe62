"""An open archive and the person at the keyboard: what every service takes first."""

import getpass
from contextlib import suppress
from dataclasses import dataclass
from enum import StrEnum
from typing import TYPE_CHECKING, Any

from sqlalchemy import Connection

from app.lab.opening import Purpose, note_state, open_for
from app.workstation import preferences
from app.workstation.folders import is_on_network
from resources.errors import UserError
from resources.i18n import N_, _
from storage import records
from storage.archive import Archive
from storage.integrity import accepted_keys, record_damage
from storage.snapshot import Snapshot

if TYPE_CHECKING:
    from app.lab.details import LabDetails


class AccessLevel(StrEnum):
    """What a person may do. Each level may do all that the ones before it may."""

    TECHNICIAN = "technician"
    SUPERVISOR = "supervisor"
    ADMINISTRATOR = "administrator"


ACCESS_LABELS = {
    AccessLevel.TECHNICIAN: N_("Technician"),
    AccessLevel.SUPERVISOR: N_("Supervisor"),
    AccessLevel.ADMINISTRATOR: N_("Administrator"),
}


class NotAllowed(UserError):
    """The person at the keyboard may not do this."""


class NotLoggedIn(NotAllowed):
    """The archive has accounts, and nobody has given a password."""

    def __init__(self) -> None:
        super().__init__(_("This archive has accounts: log in first."))
        self.terminal_hint = _("Give {option}.", option="--user NAME")


class AlteredEntry(UserError):
    """An entry of the laboratory's lists no longer matches the audit trail."""

    def __init__(self, title: str, is_accepted: bool) -> None:
        self.is_accepted = is_accepted
        if is_accepted:
            words = _(
                "The entry “{name}” was altered outside the program. Compare it with its papers and save it again.",
                name=title,
            )
        else:
            words = _(
                "The entry “{name}” was altered outside the program. An administrator must accept the damage "
                "(Settings, Archive). Then compare the entry with its papers and save it again.",
                name=title,
            )
        super().__init__(words)


def _alteration(connection: Connection, kind: str, key: str, digest: str | None) -> AlteredEntry:
    is_accepted = record_damage(kind, key, digest).key in accepted_keys(connection)
    return AlteredEntry(records.title_of(connection, kind, key), is_accepted)


@dataclass
class Lab:
    """An open archive, and who is working in it."""

    archive: Archive
    user: str = ""  # with accounts on, set only by `people.log_in`
    is_logged_in: bool = False
    went_back: bool = False  # the archive lacks events that this workstation has seen in it

    @staticmethod
    def open(location: str | None = None, purpose: Purpose = Purpose.WORK) -> "Lab":
        lab = Lab(open_for(purpose, location))
        try:
            lab.went_back = note_state(lab.archive)
            if not lab.has_accounts:
                lab.user = str(preferences.load().get("user", ""))
        except BaseException:
            lab.archive.close()
            raise
        return lab

    @staticmethod
    def open_in_window(location: str | None) -> "Lab":
        """A backup is only looked at: a day's work in its passing copy would be lost."""
        lab = Lab.open(location, Purpose.READ)
        if isinstance(lab.archive, Snapshot):
            lab.archive.refuses_writes = True
        return lab

    def close(self) -> None:
        with suppress(UserError):  # the server may be away, or the file gone
            if not self.archive.path or self.archive.path.exists():
                note_state(self.archive)
        self.archive.close()

    @property
    def who(self) -> str:
        """For the audit trail: the chosen name, or else the system's account."""
        try:
            return self.user or getpass.getuser()
        except (OSError, KeyError):
            return ""

    @property
    def is_backup(self) -> bool:
        return isinstance(self.archive, Snapshot)

    @property
    def warning(self) -> str:
        if isinstance(self.archive, Snapshot) and self.archive.refuses_writes:
            return self.archive.refusal
        if self.went_back:
            return _(
                "The archive lacks records that it held when this computer last opened it: an older copy was restored "
                "or put in its place. This computer will not give their document numbers again."
            )
        if self.archive.path and is_on_network(self.archive.path):
            return _(
                "The archive is on a network drive, where SQLite can lose data. "
                "Keep it on this computer, or use PostgreSQL."
            )
        return ""

    def records(self, kind: str) -> dict[str, dict[str, Any]]:
        with self.archive.reading() as connection:
            return records.load_records(connection, kind)

    def require_unaltered(self, kind: str, *keys: str) -> None:
        """For an entry that a result or a document is about to rest on."""
        with self.archive.reading() as connection:
            altered = records.altered_records(connection, kind)
            for key in keys:
                if (kind, key) in altered:
                    raise _alteration(connection, kind, key, altered[kind, key])

    def altered_entries(self, kind: str) -> list[str]:
        """What to say of each entry of a list that was altered outside the program."""
        with self.archive.reading() as connection:
            altered = records.altered_records(connection, kind)
            return [
                str(_alteration(connection, kind, key, present)) for (_kind, key), present in altered.items() if present
            ]

    def save_record(self, level: AccessLevel, kind: str, key: str, data: dict[str, Any] | None) -> None:
        self.require(level)
        with self.archive.writing() as connection:
            altered = records.altered_records(connection, kind)
            # Saving would seal the alteration, so it waits until an administrator has seen it.
            if (kind, key) in altered:
                alteration = _alteration(connection, kind, key, altered[kind, key])
                if not alteration.is_accepted:
                    raise alteration
            records.save_record(connection, self.who, kind, key, data)

    def details(self) -> "LabDetails":
        from app.lab.details import LabDetails  # pydantic is slow to import, and the home page does without it

        return LabDetails.model_validate(self.records("lab").get("details", {}))

    def save_details(self, details: "LabDetails") -> None:
        self.save_record(AccessLevel.SUPERVISOR, "lab", "details", details.model_dump(mode="json"))

    @property
    def has_accounts(self) -> bool:
        return bool(self.records("lab").get("accounts", {}).get("on"))

    def may(self, level: AccessLevel) -> bool:
        """With accounts off, everyone may do everything."""
        if not self.has_accounts:
            return True
        person = self.records("person").get(self.user) if self.is_logged_in else None
        return person is not None and list(AccessLevel).index(person["role"]) >= list(AccessLevel).index(level)

    def require(self, level: AccessLevel) -> None:
        if not self.may(level):
            if not self.is_logged_in:
                raise NotLoggedIn
            raise NotAllowed(_("This needs the role “{role}”", role=_(ACCESS_LABELS[level])))
