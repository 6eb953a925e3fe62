from typing import Any

from pydantic import model_validator

from methods.frame.examination import INSPECTION_OUTCOMES, noting_end_of_scale
from methods.frame.settings import STATED, require_rising, setting
from methods.frame.verification import VERIFICATION_LABELS, VerificationSettings
from methods.pairing.settings import (
    DEVIATION_BOUNDS_K,
    DEVIATION_LABEL,
    USUAL_DEVIATION_K,
    CalibrationSettings,
    count_baths,
)
from resources import units
from resources.errors import InputError
from resources.i18n import N_, Text, _, text

IN_DOUBT = {"incomplete": N_("Leave it undecided"), "fail": N_("Find it unfit")}


class PairVerificationSettings(CalibrationSettings, VerificationSettings):
    """The settings of a pair's verification. We have not seen the standard's clause, so each of its limits is one."""

    grade: int = 2  # undeclared, as is the next: a pair is a working instrument
    standard_number: str = ""
    kind: str = setting("periodic", N_("Verification"), group="part", choices=VERIFICATION_LABELS)
    least_baths: int = setting(3, N_("Baths, at least"), bounds=(1, 10))
    least_insulation_mohm: float = setting(100.0, N_("Insulation, at least"), units.MEGAOHM, bounds=(0, 1e6))
    deviation_k: float | None = setting(USUAL_DEVIATION_K, DEVIATION_LABEL, units.KELVIN, bounds=DEVIATION_BOUNDS_K)
    warm_return_c: float | None = setting(None, N_("With the cold pipe above"), units.CELSIUS, bounds=(0, 250))
    warm_return_dt_k: float | None = setting(None, N_("…count only ΔT from"), units.KELVIN, bounds=(0, 100))
    in_doubt: str = setting("incomplete", N_("Where the measurement cannot tell"), choices=IN_DOUBT, amendable=True)
    inspection: str = setting("", N_("Inspection"), choices=INSPECTION_OUTCOMES, **STATED)
    inspection_note: str = setting("", N_("What was found"), **STATED)
    insulation_mohm: float | None = setting(
        None, N_("Insulation resistance"), units.MEGAOHM, bounds=(0, 1e9), may_be_above=True, **STATED
    )
    insulation_above_mohm: float | None = None

    @model_validator(mode="before")
    @classmethod
    def _note_end_of_scale(cls, given: Any) -> Any:
        return noting_end_of_scale(given)

    def check(self) -> None:
        super().check()
        if (self.warm_return_c is None) != (self.warm_return_dt_k is None):
            raise InputError(_("Give both warm_return_c and warm_return_dt_k, or neither"))
        if self.warm_return:
            require_rising(self, "cold_min_c", "warm_return_c")
            require_rising(self, "warm_return_dt_k", "dt_max_k")

    @property
    def warm_return(self) -> tuple[float, float] | None:
        if self.warm_return_c is None or self.warm_return_dt_k is None or self.warm_return_dt_k <= self.dt_min_k:
            return None
        return self.warm_return_c, self.warm_return_dt_k

    @property
    def bench_problems(self) -> list[Text]:
        """What a guided run cannot start with."""
        problems = []
        if (baths := count_baths(self.measured_baths_c)) < self.least_baths:
            problems.append(too_few_baths(baths, self.least_baths))
        if len(self.channels) == 1:
            problems.append(text("Give two channels: the hot sensor's, then the cold one's."))
        return problems


def too_few_baths(found: int, needed: int) -> Text:
    return text("Too few baths: {found} of the {needed} that are required.", found=found, needed=needed)
