"""The laboratory's people, their passwords, and turning accounts on."""

import hashlib
import hmac
import re
import secrets

from app.lab.lab import ACCESS_LABELS, AccessLevel, Lab, NotAllowed
from methods.frame.settings import Form, setting
from resources.errors import InputError
from resources.i18n import N_, _

MIN_PASSWORD_LENGTH = 8
_LAST_UNCHECKED_SNILS = 1_001_998  # the first numbers were given without a check sum
_SCRYPT_COST = (2**15, 8, 3)  # N, r and p: one of OWASP's recommended sets


class Person(Form):
    """One of the laboratory's people."""

    name: str = setting("", N_("Full name"))
    role: AccessLevel = setting(AccessLevel.TECHNICIAN, N_("Role"), choices=ACCESS_LABELS)
    legal_name: str = setting("", N_("Surname, first name and patronymic"))
    snils: str = setting("", N_("SNILS, for Rosaccreditation"))
    password_hash: str = ""

    def check(self) -> None:
        if not self.name:
            raise InputError(_("Give the person's name"))
        if self.snils and not _is_snils(self.snils_digits):
            raise InputError(_("A SNILS has 11 digits, and its last two must agree with the others"))

    @property
    def snils_digits(self) -> str:
        return re.sub(r"[\s-]", "", self.snils)

    @property
    def name_parts(self) -> tuple[str, ...]:
        """The surname, the first name and the patronymic, which may be blank. None at all where there are initials."""
        words = (self.legal_name or self.name).split()
        if len(words) < 2 or any("." in word or len(word) == 1 for word in words):
            return ()
        return words[0], words[1], " ".join(words[2:])


def _is_snils(digits: str) -> bool:
    if not re.fullmatch("[0-9]{11}", digits):
        return False
    weighted = sum(int(digit) * (9 - place) for place, digit in enumerate(digits[:9]))
    return int(digits[:9]) <= _LAST_UNCHECKED_SNILS or weighted % 101 % 100 == int(digits[9:])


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
    is_own_password = person.name == lab.user and present == saved.model_copy(
        update={"password_hash": present and present.password_hash}
    )
    needed = AccessLevel.TECHNICIAN if is_own_password else AccessLevel.ADMINISTRATOR
    lab.require(needed)
    if lab.has_accounts:
        _require_administrator(list(known.values()))
        if password:  # whoever finds a window open must not be able to take the account, or another one
            try:
                check_password(lab, lab.user, present_password)
            except NotAllowed:
                raise NotAllowed(_("Your present password is wrong")) from None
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
