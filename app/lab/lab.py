"""An open archive and the person at the keyboard: what every service takes first."""

import getpass
from dataclasses import dataclass
from enum import StrEnum
from typing import Any

from app.workstation import preferences
from app.workstation.folders import home_folder, is_on_network
from methods.frame.settings import Form, setting
from resources.errors import InputError, UserError
from resources.i18n import LANGUAGES, N_, _
from storage import records
from storage.archive import Archive
from storage.migrate import open_archive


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


class LabDetails(Form):
    """What documents say of the laboratory."""

    name: str = setting("", N_("Laboratory's name"))
    accreditation: str = setting("", N_("Accreditation record number"))
    address: str = setting("", N_("Address"))
    city: str = setting("", N_("City"))
    country: str = setting("RU", N_("Country code"))
    cipher: str = setting("", N_("Cipher of the verification mark"))
    head_post: str = setting("", N_("Head's post"))
    head_name: str = setting("", N_("Head's name"))
    scheme_title: str = setting("", N_("State verification scheme"))
    primary_standard: str = setting("", N_("State primary standard's number"))
    document_language: str = setting("ru", N_("Language of documents"), choices=LANGUAGES)
    logo: str = ""  # a PNG or JPEG file, in base64

    def check(self) -> None:
        if not (len(self.country) == 2 and self.country.isascii() and self.country.isupper()):
            raise InputError(_("The country code is two Latin capitals, such as RU"))


@dataclass
class Lab:
    """An open archive, and who is working in it."""

    archive: Archive
    user: str = ""  # with accounts on, set only by `people.log_in`
    is_logged_in: bool = False

    @staticmethod
    def open(location: str | None = None) -> "Lab":
        archive = open_archive(preferences.archive_location(location), home_folder() / "backups")
        return Lab(archive, preferences.load().get("user", ""))

    def close(self) -> None:
        self.archive.close()

    @property
    def who(self) -> str:
        """For the audit trail: the chosen name, or else the system's account."""
        try:
            return self.user or getpass.getuser()
        except (OSError, KeyError):
            return ""

    @property
    def warning(self) -> str:
        if self.archive.path and is_on_network(self.archive.path):
            return _(
                "The archive is on a network drive, where SQLite can lose data. "
                "Keep it on this computer, or use PostgreSQL."
            )
        return ""

    def records(self, kind: str) -> dict[str, dict[str, Any]]:
        with self.archive.reading() as connection:
            return records.load_records(connection, kind)

    def save_record(self, level: AccessLevel, kind: str, key: str, data: dict[str, Any] | None) -> None:
        self.require(level)
        with self.archive.writing() as connection:
            records.save_record(connection, self.who, kind, key, data)

    def details(self) -> LabDetails:
        return LabDetails.model_validate(self.records("lab").get("details", {}))

    def save_details(self, details: LabDetails) -> None:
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
                raise NotAllowed(_("This archive has accounts: log in first (on the command line, with --user)"))
            raise NotAllowed(_("This needs the role “{role}”", role=_(ACCESS_LABELS[level])))
