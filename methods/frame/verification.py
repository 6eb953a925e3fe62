"""What a method must add to end in a certificate of verification or a notice of unfitness."""

import calendar
import datetime
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, Generic

from methods.curves.curve import Curve
from methods.frame.parts import S
from methods.frame.report import Report
from methods.frame.results import Item
from methods.frame.settings import Settings, describe, setting
from resources import units
from resources.i18n import N_

VERIFICATION_LABELS = {"primary": N_("Primary"), "periodic": N_("Periodic")}
GRADES = {grade: str(grade) for grade in range(4)}
_OF_THE_INSTRUMENT = ("model", "manufacturer", "year", "owner", "type_number", "modification", "standard_number")
# No two instruments of a run share one of these. True: nor do any two in the archive.
OWN_NUMBERS = {"sticker": True, "standard_number": True, "previous_certificate": False}
_PAPER = {"group": "paper", "amendable": True}


class VerificationSettings(Settings):
    """What every verification's settings hold."""

    kind: str = setting("primary", N_("Verification"), group="part", choices=VERIFICATION_LABELS)
    grade: int = setting(2, N_("Grade"), choices=GRADES)
    year: int | None = setting(None, N_("Year of manufacture"), group="part", bounds=(1900, 2200), amendable=True)
    interval_months: int | None = setting(
        None, N_("Verification interval"), units.MONTH, bounds=(1, 240), amendable=True
    )
    type_number: str = setting("", N_("Type's registration number"), amendable=True)
    procedure: str = setting("", N_("The type's own verification procedure"), amendable=True)
    modification: str = setting("", N_("Modification"), **_PAPER)
    composition: str = setting("", N_("Parts presented"), **_PAPER)
    reduced_scope: str = setting("", N_("Reduced scope: what was verified"), **_PAPER)
    standard_number: str = setting("", N_("Its number in the register of standards"), **_PAPER)
    sticker: str = setting("", N_("Number of the sticker"), **_PAPER)
    previous_certificate: str = setting("", N_("Previous certificate"), **_PAPER)

    @property
    def valid_until(self) -> datetime.date | None:
        """The date plus the interval, less a day. If that month has no such date (29 February), its last day."""
        if self.date is None or self.interval_months is None:
            return None
        years, month_index = divmod(self.date.month - 1 + self.interval_months, 12)
        year = self.date.year + years
        month = month_index + 1
        last_day = calendar.monthrange(year, month)[1]
        if self.date.day > last_day:
            return datetime.date(year, month, last_day)
        return datetime.date(year, month, self.date.day) - datetime.timedelta(days=1)


@dataclass(frozen=True)
class CurveBudget:
    """U of a curve at P = 0.95 and the standard uncertainties behind it, at some temperatures of its range."""

    t_k: list[float]
    expanded_mk: list[float]
    terms_mk: dict[str, list[float]]  # by the untranslated name of each source


@dataclass(frozen=True)
class Verification(Generic[S]):
    """The parts of a certificate that only the method knows. Its settings must derive from VerificationSettings."""

    instrument_name: Callable[[S], str]
    scope: Callable[[S, Item], str]  # the range that was verified
    characteristics: Callable[[S, Item], Report]  # the certificate's reverse side
    curve: Callable[[Item], Curve | None]
    carry_over: Callable[[Item], dict[str, Any]]  # settings that the next verification takes from this one
    # Its own fields of an entry in the equipment register. None for a working instrument, which is never a standard.
    as_reference: Callable[[S, Item], dict[str, Any]] | None
    drift: Callable[[Sequence[tuple[S, Item]]], Report]  # over one part's verifications, oldest first
    # U of the curve at P = 0.95, at these temperatures. None where it is not known, as in a result of release 1.0.
    uncertainty_mk: Callable[[Item, Sequence[float]], list[float | None]] = lambda item, t_k: [None] * len(t_k)
    curve_budget: Callable[[Item], CurveBudget | None] = lambda item: None

    def has_a_past(self, settings: Settings) -> bool:
        return isinstance(settings, VerificationSettings) and settings.kind == "periodic"

    def next_settings(self, settings: VerificationSettings, item: Item, certificate: str | None) -> dict[str, Any]:
        """What the part's next, periodic verification takes from this one."""
        of_type = [name for name, declared in describe(type(settings)).items() if declared.group == "type"]
        kept = settings.model_dump(mode="json", include={*of_type, *_OF_THE_INSTRUMENT}, exclude_none=True)
        return kept | {"kind": "periodic", "previous_certificate": certificate} | self.carry_over(item)

    def own_facts(self, settings: Settings, carried: dict[str, Any]) -> dict[str, Any]:
        """Of `next_settings`, those that belong to the one instrument and that the run's settings leave blank."""
        return {
            name: value
            for name, value in carried.items()
            if (name in _OF_THE_INSTRUMENT or name.startswith("previous_")) and value and not getattr(settings, name)
        }
