"""The laboratory's own rules of approval: how documents are numbered, who signs them, and what bars approval."""

import datetime
import re

from pydantic import Field

from app.lab.details import LabDetails
from app.lab.lab import AccessLevel, Lab
from methods.frame.settings import Form, describe, setting
from resources.errors import InputError
from resources.i18n import N_, _

SIGNATORIES = {"approver": N_("Whoever approves the run"), "head": N_("Always the head of the laboratory")}
CONCERN_LABELS = {
    "no_standards": N_("No standards are named"),
    "expired_standard": N_("A standard's verification had run out"),
    "undated_standard": N_("A standard has no certificate for that date"),
    "unsuitable_standard": N_("A standard does not suit the range or the grade"),
    "caution": N_("A large drift, or an uncertainty over the limit"),
    "lost_history": N_("An earlier certificate is not taken into account"),
    "corrected_readings": N_("Readings were corrected or repeated"),
    "amended_terms": N_("The grade, a limit or a reference was changed after measuring"),
    "second_look": N_("Today's rules would judge it otherwise"),
    "own_run": N_("The approver measured it"),
    "unnamed": N_("The laboratory or a person is not named"),
}
_FIELD = re.compile(r"\{(\w+)(?::([1-9]))?\}")
_FIELD_NAMES = ("number", "year", "yy", "month", "day", "cipher")
_LONGEST_PATTERN = 60


class ApprovalRules(Form):
    """A pattern holds {number} or {number:4}, and may hold {year}, {yy}, {month}, {day} and {cipher}."""

    certificate_pattern: str = setting("{year}-{number:4}", N_("Number of a certificate"), group="paper")
    notice_pattern: str = setting("{year}-{number:4}", N_("Number of a notice"), group="paper")
    protocol_pattern: str = setting("P{year}-{number:4}", N_("Number of a protocol"), group="paper")
    passport_pattern: str = setting("PS{year}-{number:4}", N_("Number of a passport"), group="paper")
    signatory: str = setting("approver", N_("Certificates are signed by"), choices=SIGNATORIES)
    posts: dict[str, str] = Field(default_factory=dict)  # of those who approve, by name
    bars: tuple[str, ...] = ("expired_standard",)  # the concerns that no approver may accept

    def check(self) -> None:
        for name, declared in describe(ApprovalRules).items():
            if name.endswith("_pattern") and not _is_pattern(getattr(self, name)):
                raise InputError(
                    _(
                        "{label}: “{typed}” must hold {number} once, and no other fields than {others}",
                        label=_(declared.label),
                        typed=getattr(self, name),
                        number="{number}",
                        others=", ".join(f"{{{each}}}" for each in _FIELD_NAMES[1:]),
                    )
                )

    def signed_by(self, approver: str, details: LabDetails) -> LabDetails:
        """The details, with the one who signs in the head's place."""
        if self.signatory == "head" or not approver:
            return details
        post = self.posts.get(approver) or (details.head_post if approver == details.head_name else "")
        return details.model_copy(update={"head_name": approver, "head_post": post})


def _is_pattern(pattern: str) -> bool:
    names = [found[1] for found in _FIELD.finditer(pattern)]
    has_stray_brace = re.search("[{}]", _FIELD.sub("", pattern))
    is_known = set(names) <= set(_FIELD_NAMES)
    return names.count("number") == 1 and is_known and not has_stray_brace and len(pattern) <= _LONGEST_PATTERN


def names_the_year(pattern: str) -> bool:
    return any(found[1] in ("year", "yy") for found in _FIELD.finditer(pattern))


def spell_number(pattern: str, count: int, day: datetime.date, cipher: str) -> str:
    values = {
        "number": str(count),
        "year": str(day.year),
        "yy": f"{day:%y}",
        "month": f"{day:%m}",
        "day": f"{day:%d}",
        "cipher": cipher,
    }
    return _FIELD.sub(lambda found: values[found[1]].zfill(int(found[2] or 0)), pattern)


def load_rules(lab: Lab) -> ApprovalRules:
    return ApprovalRules.model_validate(lab.records("lab").get("approval", {}))


def save_rules(lab: Lab, rules: ApprovalRules) -> None:
    rules.check()
    lab.save_record(AccessLevel.SUPERVISOR, "lab", "approval", rules.model_dump(mode="json"))
