"""Programmable resistance decades: IET PRS-200 and Meatest M6xx."""

import math
import re
from decimal import Decimal

from instruments.roles import InstrumentError, Kind
from instruments.visa.driver import Connect, Driver
from instruments.visa.link import Dialect, Link
from instruments.visa.options import Settings
from instruments.visa.replies import NUMBER_AND_MORE, wire
from resources.i18n import _

# Type, version, tolerance, number of decades, smallest step, and that step's place in the string of digits
_PRS_MODEL = r"PRS-200-[A-Z]-(\d{1,2})-(100m|10{0,2}[kK]?)-(\d)-"
_PRS_DIGITS = 10
_READ_BACK_DIGITS = 1e-6  # a reply has seven significant digits


class _Decade(Driver):
    max_ohm: float
    step_ohm: float

    def _on_a_step(self, resistance_ohm: float) -> Decimal:
        """A value between steps is refused: rounded, it would be stored as a resistance that was never there."""
        self.require_within(resistance_ohm, 0, self.max_ohm + 1e-3 * self.step_ohm, _("Ω"))
        steps = resistance_ohm / self.step_ohm
        if abs(steps - round(steps)) > 1e-3:
            raise InstrumentError(
                _(
                    "{name} cannot be set to {ohm} Ω: it moves in steps of {step} Ω",
                    name=self.link.name,
                    ohm=float(resistance_ohm),
                    step=self.step_ohm,
                )
            )
        return round(steps) * Decimal(repr(self.step_ohm))


class Prs200(_Decade):
    """The IET PRS-200 decade box."""

    def __init__(self, link: Link, settings: Settings) -> None:
        super().__init__(link, settings)
        decades, step, slot = re.findall(_PRS_MODEL, link.identity, re.IGNORECASE)[0]
        step_ohm = Decimal(step.lower().replace("100m", "0.1").replace("k", "000"))
        self.step_ohm = float(step_ohm)
        self._slot = int(slot)
        self.max_ohm = float((10 ** min(int(decades), _PRS_DIGITS - self._slot) - 1) * step_ohm)

    def set_resistance(self, resistance_ohm: float) -> None:
        digits = int(self._on_a_step(resistance_ohm) / Decimal(repr(self.step_ohm))) * 10**self._slot

        def operation() -> None:
            self.link.send(f"SOUR:DATA {digits:0{_PRS_DIGITS}d}")
            self.link.confirm_delivery()

        self.link.run(operation)


class Meatest(_Decade):
    """A Meatest decade box."""

    def __init__(self, link: Link, settings: Settings) -> None:
        super().__init__(link, settings)
        self.max_ohm = settings.number("max_ohm")
        self.step_ohm = settings.number("step_ohm")

    def set_resistance(self, resistance_ohm: float) -> None:
        sent_ohm = float(self._on_a_step(resistance_ohm))

        def operation() -> None:
            self.link.send("*CLS", f":RES {wire(sent_ohm)}")
            self.link.check_errors()
            self._require_taken(sent_ohm)
            self.link.send(":OUTP ON")
            if not self.link.is_on(":OUTP?"):
                raise self.link.refusal(_("the output is off"))

        self.link.run(operation)

    def _require_taken(self, sent_ohm: float) -> None:
        """Its steps grow with the resistance, and it rounds without a word."""
        found_ohm = self.link.measure(":RES?", NUMBER_AND_MORE)
        if not math.isclose(found_ohm, sent_ohm, rel_tol=_READ_BACK_DIGITS):
            raise InstrumentError(
                _(
                    "{name} is at {found} Ω instead of {sent} Ω. Its step is coarser here than the option step_ohm.",
                    name=self.link.name,
                    found=found_ohm,
                    sent=sent_ohm,
                )
            )


def open_prs(connect: Connect, settings: Settings, kind: Kind) -> Driver:
    return Prs200(connect(Dialect(_PRS_MODEL)), settings)


def open_meatest(connect: Connect, settings: Settings, kind: Kind) -> Driver:
    dialect = Dialect(r", ?MC?-?6[34]\d", remote=("SYST:REM",), local=("SYST:LOC",), error_query="SYST:ERR?")
    return Meatest(connect(dialect), settings)
