"""The DC bridge: setting its controls, and reading the bead through it.

The supply drives the comparison arm and the thermistor in series, beside the two ratio arms. The detector and one
more meter give the bead's resistance and power, so nothing rests on the source's own setting.
"""

import math
from dataclasses import asdict, dataclass, field

from instruments.roles import Overload
from methods.frame.live import Gauge
from methods.frame.session import ConditionNotMet, PartFault, Session
from methods.thermistors.balance import Balance, fact_name
from methods.thermistors.chamber import Chamber
from methods.thermistors.settings import ThermistorSettings
from methods.thermistors.settling import Look, Mean, Response, average, settle
from methods.thermistors.supply_line import OFFSET_V, SupplyLine
from resources import units
from resources.i18n import _, text

NULL_TOLERANCE = 0.001
SHORT_FRACTION = 0.004  # of the arm
OPEN_FRACTION = 0.99  # of the bridge's voltage, across the thermistor
LEAST_SHARE = 0.12  # of the source's voltage that may reach the bridge; a slipped decimal point gives 0.1
LOSSY_SHARE = 0.95


def round_to(value: float, step: float) -> float:
    return round(round(value / step) * step, 9)


def round_down_to(value: float, step: float) -> float:
    return round(math.floor(value / step + 1e-9) * step, 9)


def read_expecting(session: Session, role: str, expected: float, low: float, high: float) -> float:
    """Read a meter that should show from `low` to `high` times a known value. A hand-typed one gets a second chance."""
    meter = session.meter(role)
    for _attempt in range(2 if meter.by_hand else 1):
        reading = abs(meter.read())
        if low <= reading / expected <= high:
            return reading
        _ask_again(session, reading / expected)
    raise _wrong_meter(reading / expected)


def _ask_again(session: Session, ratio: float) -> None:
    session.live.say(text("That is {ratio:.3g} times what the set-up should give. Read it again.", ratio=ratio))


def _wrong_meter(ratio: float) -> ConditionNotMet:
    return ConditionNotMet(
        _("A meter shows {ratio:.3g} times what the set-up should give: check its wiring and range", ratio=ratio)
    )


@dataclass
class Bridge:
    """The DC bridge with one part in it."""

    session: Session
    settings: ThermistorSettings
    meter_role: str  # "voltmeter" across the thermistor, "ammeter" in its arm, or "supply_voltmeter"
    ratio: float = 1.0
    ammeter_ohm: float = 0.0
    lead_ohm: float = 0.0
    supply_v: float = 0.0
    arm_ohm: float = 0.0
    zero_v: float = 0.0
    line: SupplyLine = field(default_factory=SupplyLine)

    @property
    def has_pointer(self) -> bool:
        return self.settings.null_meter == "pointer"

    @property
    def is_watched(self) -> bool:
        """Whether the program can follow the imbalance without asking for it."""
        return not self.session.meter(self.meter_role if self.has_pointer else "detector").by_hand

    @property
    def is_automatic(self) -> bool:
        return (
            not any(self.session.instruments[role].by_hand for role in ("supply", "arm", self.meter_role))
            and self.is_watched
        )

    @property
    def series_ohm(self) -> float:
        """What the thermistor's arm holds besides the bead."""
        return self.ammeter_ohm + self.lead_ohm

    @property
    def null_ohm(self) -> float:
        """The bead's resistance at which the bridge is balanced."""
        return self.ratio * self.arm_ohm - self.series_ohm

    def mismatch(self, bead_ohm: float) -> float:
        """How many times the meter's relative error shows in ln R, with equal ratio arms."""
        share = (bead_ohm + self.series_ohm) / self.arm_ohm
        by_role = {"voltmeter": 1 - share, "ammeter": 1 / share - 1, "supply_voltmeter": (1 / share - share) / 2}
        return by_role[self.meter_role]

    def power_ratio(self, from_ohm: float, to_ohm: float) -> float:
        """How the bead's power changes with its resistance while the controls stand."""
        rest_ohm = self.arm_ohm + self.series_ohm + self.line.inner_ohm
        return to_ohm / from_ohm * ((from_ohm + rest_ohm) / (to_ohm + rest_ohm)) ** 2

    def zero_detector(self) -> None:
        """With the supply off, the detector shows only thermal EMF and its own offset."""
        if not self.has_pointer and self.is_watched:
            self.zero_v = self.session.meter("detector").read()

    def adjust(self, supply_v: float, arm_ohm: float) -> None:
        """Change the controls in the order that never raises the power in between."""
        if arm_ohm != self.arm_ohm:
            if arm_ohm > self.session.arm.max_ohm:
                raise PartFault("out_of_reach")
            if supply_v < self.supply_v:
                self._set_supply(supply_v, min(arm_ohm, self.arm_ohm))
            self.session.arm.set_resistance(arm_ohm)
            self.arm_ohm = arm_ohm
        if supply_v != self.supply_v:
            self._set_supply(supply_v, arm_ohm)

    def _set_supply(self, supply_v: float, arm_ohm: float) -> None:
        # The ratio arms draw current too; they are taken to be 20 Ω or more in all.
        self.session.source("supply").set_voltage(supply_v, min(supply_v / arm_ohm + supply_v / 20 + 0.002, 1.0))
        self.supply_v = supply_v

    def watch(self) -> None:
        band_pct = 100 * NULL_TOLERANCE
        self.session.live.watch(Gauge(text("Imbalance"), units.PERCENT, (-band_pct, band_pct), is_null=True))

    def read_voltages(self, with_meter: bool = True) -> tuple[float, float, float]:
        """The bridge's voltage, that across the comparison arm, and the meter's own reading."""
        try:
            imbalance_v = 0.0 if self.has_pointer else self.session.meter("detector").read() - self.zero_v
        except Overload:
            raise PartFault("no_null") from None
        reading = abs(self.session.meter(self.meter_role).read()) if with_meter else 0.0
        if self.has_pointer:  # no imbalance is read, so the source's whole voltage must be assumed
            arm_v = reading * self.arm_ohm if self.meter_role == "ammeter" else self.supply_v - reading
            return self.supply_v, arm_v, reading
        if not with_meter:
            bridge_v = self.supply_v + OFFSET_V
        elif self.meter_role == "voltmeter":
            bridge_v = (reading - imbalance_v) * (1 + self.ratio) / self.ratio
        elif self.meter_role == "ammeter":
            bridge_v = (reading * self.arm_ohm + imbalance_v) * (1 + self.ratio)
        else:
            bridge_v = reading
        return bridge_v, bridge_v / (1 + self.ratio) - imbalance_v, reading

    def _believable_voltages(self, with_meter: bool) -> tuple[float, float, float]:
        is_typed = with_meter and (self.session.meter(self.meter_role).by_hand or not self.is_watched)
        for _attempt in range(2 if is_typed else 1):
            bridge_v, arm_v, reading = self.read_voltages(with_meter)
            if LEAST_SHARE * (self.supply_v - OFFSET_V) < bridge_v <= 1.03 * self.supply_v + 2 * OFFSET_V:
                return bridge_v, arm_v, reading
            _ask_again(self.session, bridge_v / self.supply_v)
        raise _wrong_meter(bridge_v / self.supply_v)

    def look(self, chamber: Chamber, with_meter: bool = True) -> Look:
        bridge_v, arm_v, reading = self._believable_voltages(with_meter)
        if bridge_v <= 0 or arm_v <= (1 - OPEN_FRACTION) / max(self.ratio, 1) * bridge_v:
            raise PartFault("open")
        current_a = arm_v / self.arm_ohm
        bead_ohm = bridge_v / current_a - self.arm_ohm - self.series_ohm
        least_share = SHORT_FRACTION * (6 if self.has_pointer or self.meter_role == "ammeter" else 2)
        if bead_ohm < least_share * self.arm_ohm * min(self.ratio, 1):
            raise PartFault("short")
        self.session.plot(100 * (bead_ohm / self.null_ohm - 1))
        return Look(math.log(bead_ohm), chamber.read_k(), current_a**2 * bead_ohm, bridge_v, reading)

    def settled(self, chamber: Chamber, response: Response, step: float) -> Mean:
        """The bead once it has followed a change of the share `step` of its heating."""
        is_meter_typed = self.session.meter(self.meter_role).by_hand
        if self.is_watched:
            wanted = math.log(self.null_ohm)
            mean = settle(chamber, lambda: self.look(chamber, not is_meter_typed), response, step, wanted)
        if is_meter_typed or not self.is_watched:
            mean = Mean(self.look(chamber), chamber.unaveraged_k * abs(response.per_k))
        self.session.live.mark()
        return mean

    def averaged(self, chamber: Chamber, response: Response, *extra_roles: str) -> Mean:
        """The bead at its null, with the mean readings of some more meters."""
        meters = [self.session.meter(role) for role in extra_roles]

        def read_extras() -> tuple[float, ...]:
            return tuple(abs(meter.read()) for meter in meters)

        if self.is_watched and not any(meter.by_hand for meter in (self.session.meter(self.meter_role), *meters)):
            return average(chamber, lambda: self.look(chamber), response, read_extras)
        look = self.look(chamber)
        chamber.confirm(look.chamber_k)
        return Mean(look, chamber.unaveraged_k * abs(response.per_k), read_extras())

    def read_trimmed(self) -> float:
        """Read the meter at a null that was trimmed by hand. The supply tells roughly what it should show."""
        if self.meter_role == "supply_voltmeter":
            return read_expecting(self.session, self.meter_role, self.supply_v, LEAST_SHARE, math.inf)
        current_a = self.supply_v / (2 * self.arm_ohm)
        expected = current_a if self.meter_role == "ammeter" else current_a * self.arm_ohm
        return read_expecting(self.session, self.meter_role, expected, 0.5, 2.0)

    def state_balance(self, serial: str, column: str, mean: Mean, **law: float) -> None:
        look = mean.look
        balance = Balance(
            imbalance=(math.exp(look.log_r) + self.lead_ohm) / (self.null_ohm + self.lead_ohm) - 1,
            chamber_c=look.chamber_k - units.ZERO_CELSIUS_K,
            scatter=mean.scatter,
            power_mw=1e3 * look.power_w,
            lag=mean.lag,
            **law,
        )
        # A meter that reads low looks the same as a resistor in the supply's line, so the result mentions it.
        is_lossy = look.bridge_v < LOSSY_SHARE * (self.supply_v - OFFSET_V)
        share = round(look.bridge_v / self.supply_v, 3) if is_lossy else None
        self.session.state(serial=serial, bridge_share=share, **{fact_name(column): asdict(balance)})
