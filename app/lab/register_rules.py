"""How the laboratory reports to ФГИС «Аршин» and to Росаккредитация, and what a record says beyond its certificate."""

import re

from app.lab.deadlines import Deadlines, WorkingDays
from app.lab.details import LabDetails
from app.lab.lab import AccessLevel, Lab
from methods.frame.settings import Form, setting
from methods.frame.verification import VerificationSettings
from resources.errors import InputError
from resources.i18n import N_, _

SCHEMES = {"gps": N_("State scheme"), "lps": N_("Local scheme"), "mp": N_("Procedures only")}
TYPE_BASES = {
    "approved": N_("Approved type"),
    "attested": N_("Metrological attestation"),
    "before_1993": N_("In service before 1 June 1993"),
}
OTHER_METHODS = {
    1: N_("By simulation"),
    2: N_("Self-verification"),
    3: N_("By calculation"),
    4: N_("By a primary reference procedure"),
}
_YES_NO = {"yes": N_("Yes"), "no": N_("No")}
_USES = {"instrument": N_("A working instrument"), "standard": N_("A standard")}
_NUMBER_FORMS = {"record": N_("The record's number alone"), "full": N_("With the mark code and the date")}


class RegisterRules(Form):
    """The form of the deadlines, and of what all records have in common."""

    instrument_days: int = setting(
        Deadlines.instrument_days, N_("Working days to report an instrument"), bounds=(1, 400)
    )
    standard_days: int = setting(Deadlines.standard_days, N_("Working days to report a standard"), bounds=(1, 400))
    look_back_days: int = setting(
        Deadlines.look_back_days, N_("Queue the documents of the last days (0: no queue)"), bounds=(0, 36500)
    )
    holidays: str = setting(Deadlines.holidays, N_("Holidays, as 08.03 or 09.03.2026, with ; between"), group="paper")
    fsa_number: str = setting("record", N_("Number for Rosaccreditation"), choices=_NUMBER_FORMS, group="part")
    mark_in_passport: bool = setting(False, N_("The verification mark is usually put in the passport"), group="part")
    fsa_as_draft: bool = setting(True, N_("Rosaccreditation gets the records as drafts"), group="part")

    def check(self) -> None:
        WorkingDays(self.holidays)


class RecordDetails(Form):
    """What only the register asks. It is on no document, so it may be given after approval. Blank means as usual."""

    used_as: str = setting("", N_("The instrument is"), choices=_USES)
    type_basis: str = setting("approved", N_("Its type"), choices=TYPE_BASES)
    inventory_number: str = setting("", N_("Inventory number, in place of the serial one"))
    mark_in_passport: str = setting("", N_("Mark in the passport"), choices=_YES_NO)
    mark_on_instrument: str = setting("", N_("Mark on the instrument"), choices=_YES_NO)
    procedure_title: str = setting("", N_("Procedure, in 128 characters"))
    standard_number: str = setting("", N_("Its number in the register of standards"), group="bench")
    is_owner: str = setting("", N_("The laboratory owns this standard"), choices=_YES_NO, group="bench")
    scheme: str = setting("gps", N_("Verification scheme"), choices=SCHEMES, group="bench")
    scheme_title: str = setting("", N_("Title of the scheme or procedures"), group="bench")
    primary_standard: str = setting("", N_("State primary standard's number"), group="bench")
    rank: str = setting("", N_("Rank, as the register spells it"), group="bench")
    reference_materials: str = setting("", N_("Reference materials: type, year, lot; …"), group="paper")
    reagents: str = setting("", N_("Substances' numbers, with ; between"), group="paper")
    other_method: int | None = setting(None, N_("Further method"), choices=OTHER_METHODS, group="paper")
    other_conditions: str = setting("", N_("Other influence quantities"), group="paper")
    additional_info: str = setting("", N_("Other information"), group="paper")
    private_owner: bool = setting(False, N_("The owner is a private person, and is not named"))
    primary_only: bool = setting(False, N_("The type has only a primary verification"))
    calibration: bool = setting(False, N_("Calibration results were used"), group="paper")
    with_protocol: bool = setting(False, N_("Attach the protocol in any case"), group="paper")

    def check(self) -> None:
        self.materials()

    def materials(self) -> list[tuple[str, str, str]]:
        """Each one's type number, year and lot."""
        found = []
        for typed in filter(None, map(str.strip, self.reference_materials.split(";"))):
            spelt = re.fullmatch(r"([^,]+),\s*([12][0-9]{3})\s*(?:,(.*))?", typed)
            if not spelt:
                raise InputError(_("“{typed}” is not a reference material's type, year and lot", typed=typed))
            found.append((spelt[1].strip(), spelt[2], (spelt[3] or "").strip()))
        return found


def is_usually_standard(details: LabDetails, settings: VerificationSettings, may_be_standard: bool) -> bool:
    """Unless its record says otherwise: it is listed as a standard, or the laboratory names a scheme for its kind."""
    has_scheme = bool(details.scheme_title or details.primary_standard)
    return bool(settings.standard_number) or (may_be_standard and has_scheme)


def load_register_rules(lab: Lab) -> RegisterRules:
    return RegisterRules.model_validate(lab.records("lab").get("register", {}))


def save_register_rules(lab: Lab, rules: RegisterRules) -> None:
    rules.check()
    lab.save_record(AccessLevel.SUPERVISOR, "lab", "register", rules.model_dump(mode="json"))
