"""The laboratory's people, their passwords, and turning accounts on."""

import hashlib
import hmac
import secrets

from app.lab.lab import ACCESS_LABELS, AccessLevel, Lab, NotAllowed
from methods.frame.settings import Form, setting
from resources.errors import InputError
from resources.i18n import N_, _

MIN_PASSWORD_LENGTH = 8
_SCRYPT_COST = (2**15, 8, 3)  # N, r and p: one of OWASP's recommended sets


class Person(Form):
    """One of the laboratory's people."""

    name: str = setting("", N_("Full name"))
    role: AccessLevel = setting(AccessLevel.TECHNICIAN, N_("Role"), choices=ACCESS_LABELS)
    password_hash: str = ""

    def check(self) -> None:
        if not self.name:
            raise InputError(_("Give the person's name"))


def _scrypt(password: str, salt: str, n: int, r: int, p: int) -> str:
    key = hashlib.scrypt(
        password.encode(errors="replace"), salt=bytes.fromhex(salt), n=n, r=r, p=p, maxmem=2**28, dklen=32
    )
    return f"scrypt${n}${r}${p}${salt}${key.hex()}"


def list_people(lab: Lab) -> list[Person]:
    return [Person.model_validate(data) for data in lab.records("person").values()]


def save_person(lab: Lab, person: Person, password: str = "", present_password: str = "") -> None:
    """An empty password keeps the present one. Anyone may change their own, and nothing else about themselves."""
    person.check()
    known = {each.name: each for each in list_people(lab)}
    present = known.get(person.name)
    password_hash = present.password_hash if present else ""
    if password:
        if len(password) < MIN_PASSWORD_LENGTH:
            raise InputError(_("A password needs at least {count} characters", count=MIN_PASSWORD_LENGTH))
        password_hash = _scrypt(password, secrets.token_hex(16), *_SCRYPT_COST)
    known[person.name] = saved = person.model_copy(update={"password_hash": password_hash})
    is_own_password = present is not None and (present.name, present.role) == (lab.user, person.role)
    needed = AccessLevel.TECHNICIAN if is_own_password else AccessLevel.ADMINISTRATOR
    lab.require(needed)
    if lab.has_accounts:
        _require_administrator(list(known.values()))
        if password:  # whoever finds a window open must not be able to take the account, or another one
            check_password(lab, lab.user, present_password)
    lab.save_record(needed, "person", person.name, saved.model_dump())


def remove_person(lab: Lab, name: str) -> None:
    lab.require(AccessLevel.ADMINISTRATOR)
    if lab.has_accounts:
        _require_administrator([person for person in list_people(lab) if person.name != name])
    lab.save_record(AccessLevel.ADMINISTRATOR, "person", name, None)


def _require_administrator(people: list[Person]) -> None:
    if not any(person.role == AccessLevel.ADMINISTRATOR and person.password_hash for person in people):
        raise InputError(_("Accounts need at least one administrator who has a password"))


def set_accounts(lab: Lab, is_on: bool) -> None:
    if is_on:
        _require_administrator(list_people(lab))
    lab.save_record(AccessLevel.ADMINISTRATOR, "lab", "accounts", {"on": is_on})
    if is_on and not lab.is_logged_in:  # the name was only claimed
        log_out(lab)


def check_password(lab: Lab, name: str, password: str) -> None:
    stored = lab.records("person").get(name, {}).get("password_hash", "")
    if stored:
        _scheme, n, r, p, salt, _key = stored.split("$")
        if hmac.compare_digest(stored, _scrypt(password, salt, int(n), int(r), int(p))):
            return
    raise NotAllowed(_("The name or the password is wrong"))


def log_in(lab: Lab, name: str, password: str = "") -> None:
    """With accounts off this only says who is working."""
    if has_accounts := lab.has_accounts:
        check_password(lab, name, password)
    lab.user = name
    lab.is_logged_in = has_accounts


def log_out(lab: Lab) -> None:
    lab.user = ""
    lab.is_logged_in = False
