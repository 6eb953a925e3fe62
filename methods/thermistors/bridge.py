"""Nulling the DC bridge, by its supply or by its comparison arm.

The supply U drives the comparison arm and the thermistor in series, beside the two ratio arms. Whatever the bead's
resistance, it can then take no more than U²/(4·arm), which is how the type's maximum power is kept.
"""

import math
from dataclasses import dataclass

from instruments.operator import Entry, Prompt
from instruments.roles import Overload
from methods.frame.live import Gauge
from methods.frame.session import ConditionNotMet, PartFault, Session
from methods.frame.steady import Stability, wait_until_steady
from methods.thermistors.search import BeadModel
from methods.thermistors.settings import ThermistorSettings
from resources import units
from resources.i18n import _, text

NULL_TOLERANCE = 0.001
POINTER_TOLERANCE = 0.04  # as near as the thermistor's own meter can guide; the hand does the rest
NEAR = 0.05  # of ln R: from here one Newton step is better than the fitted law
MAX_TRIES = 14
MAX_SUPPLY_V = 20.0  # GOST R 71563, 5.1.3
SOURCE_ERROR = 0.003
SHORT_FRACTION, OPEN_FRACTION = 0.004, 0.997  # of the supply, across the thermistor


def round_to(value: float, step: float) -> float:
    return round(round(value / step) * step, 9)


def round_down_to(value: float, step: float) -> float:
    return round(math.floor(value / step + 1e-9) * step, 9)


def read_expecting(session: Session, role: str, expected: float, tolerance: float) -> float:
    """Read a meter whose value the set-up roughly fixes. A hand-typed one gets a second chance."""
    meter = session.meter(role)
    for _attempt in range(2 if meter.by_hand else 1):
        reading = abs(meter.read())
        if abs(reading / expected - 1) <= tolerance:
            return reading
        session.live.say(
            text("That is {ratio:.3g} times what the set-up should give. Read it again.", ratio=reading / expected)
        )
    raise ConditionNotMet(
        _(
            "A meter shows {ratio:.3g} times what the set-up should give: check its wiring and range",
            ratio=reading / expected,
        )
    )


@dataclass
class Bridge:
    """The DC bridge, and the ways to null it."""

    session: Session
    settings: ThermistorSettings
    ratio: float = 1.0
    series_ohm: float = 0.0  # a milliammeter in the thermistor's arm
    guide: str = ""  # the role of a meter on the thermistor, which guides the search where the detector is a pointer
    supply_v: float = 0.0
    arm_ohm: float = 0.0
    zero_v: float = 0.0

    @property
    def has_pointer(self) -> bool:
        return self.settings.null_meter == "pointer"

    def zero_detector(self) -> None:
        """With the supply off, the detector shows only thermal EMF and its own offset."""
        if not self.has_pointer and not (detector := self.session.meter("detector")).by_hand:
            self.zero_v = detector.read()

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

    def null_by_supply(self, target_ohm: float, model: BeadModel, clause: str) -> float:
        """Heat the bead until it equals the arm. Returns the resistance that the arm stands for."""
        source = self.session.source("supply")
        arm_ohm = round_to(target_ohm + self.series_ohm, self.session.arm.step_ohm)
        target_ohm = round(arm_ohm - self.series_ohm, 9)
        rated_v = 2 * math.sqrt(arm_ohm * model.settings.rated_power_mw / 1e3) * (1 - SOURCE_ERROR)
        cap_v = round_down_to(min(rated_v, source.max_v, MAX_SUPPLY_V), source.step_v)
        if cap_v < source.step_v:
            raise PartFault("out_of_reach")
        self._watch()
        offset = math.inf
        tried = dict[float, float]()
        for _try in range(MAX_TRIES):
            power_w, slope = model.aim(target_ohm)
            wanted_v = 2 * arm_ohm * math.sqrt(power_w / target_ohm)
            if abs(offset) < NEAR:
                wanted_v = self.supply_v * math.exp(max(-0.02, min(-offset / (2 * slope), 0.02)))
            next_v = min(max(round_to(wanted_v, source.step_v), source.step_v), cap_v)
            if next_v in tried:
                return self._accept_nearest(tried, cap_v, abs(2 * slope) * source.step_v, target_ohm)
            self.adjust(next_v, arm_ohm)
            if self.has_pointer and not self.guide:
                break
            bead_ohm = self._settled_ohm()
            model.observe((next_v / (bead_ohm + self.series_ohm + arm_ohm)) ** 2 * bead_ohm, bead_ohm)
            offset = tried[next_v] = math.log(bead_ohm / target_ohm)
            if abs(offset) <= (POINTER_TOLERANCE if self.has_pointer else NULL_TOLERANCE):
                break
        else:
            raise PartFault("no_null")
        if self.has_pointer:
            self._trim_supply(cap_v, clause)
        self.session.live.balanced()
        return target_ohm

    def _accept_nearest(
        self, tried: dict[float, float], cap_v: float, step_effect_v: float, target_ohm: float
    ) -> float:
        """The source has no finer step, or no higher one."""
        best_v = min(tried, key=lambda volts: abs(tried[volts]))
        if abs(tried[best_v]) > max(0.75 * step_effect_v / best_v, 2 * NULL_TOLERANCE) or abs(tried[best_v]) > NEAR:
            is_at_end = best_v == cap_v or tried[best_v] < -NEAR
            raise PartFault("out_of_reach" if is_at_end else "no_null")
        if best_v != self.supply_v:
            self.adjust(best_v, self.arm_ohm)
            self._settled_ohm()
        self.session.live.balanced()
        return target_ohm

    def null_by_arm(self, start_ohm: float, supply_v: float, clause: str, max_power_w: float = math.inf) -> float:
        """Balance the bead by the decades, and return their setting. From a high start the power only rises."""
        arm = self.session.arm
        step_v = self.session.source("supply").step_v
        self._watch()
        tried = set[float]()
        arm_ohm = max(round_to(start_ohm / self.ratio, arm.step_ohm), arm.step_ohm)
        while arm_ohm not in tried:
            if len(tried) == MAX_TRIES:
                raise PartFault("no_null")
            tried.add(arm_ohm)
            supply_v = max(round_down_to(min(supply_v, 2 * math.sqrt(arm_ohm * max_power_w)), step_v), step_v)
            self.adjust(supply_v, arm_ohm)
            if self.has_pointer:
                return self._trim_arm(clause)
            wanted_ohm = self._settled_ohm() / self.ratio
            if abs(wanted_ohm / arm_ohm - 1) > NULL_TOLERANCE / 2:
                arm_ohm = round_to(wanted_ohm, arm.step_ohm)
            if arm_ohm < 50 * arm.step_ohm:  # the last decade alone would be an error of 1 %
                raise PartFault("out_of_reach")
        self.session.live.balanced()
        return self.arm_ohm

    def read_at_null(self, role: str, resistance_ohm: float) -> float:
        """Read the thermistor's meter. At null the supply tells what it should show, which catches a slip."""
        current_a = self.supply_v / (2 * self.arm_ohm)
        expected = current_a if role == "ammeter" else current_a * resistance_ohm
        return read_expecting(self.session, role, expected, 0.12 if self.has_pointer else 0.05)

    def _watch(self) -> None:
        band_pct = 100 * NULL_TOLERANCE
        self.session.live.watch(Gauge(text("Imbalance"), units.PERCENT, (-band_pct, band_pct), is_null=True))

    def _fraction(self) -> float:
        """The share of the supply that falls across the thermistor's arm."""
        if not self.has_pointer:
            imbalance_v = self.session.meter("detector").read() - self.zero_v
            return imbalance_v / self.supply_v + self.ratio / (1 + self.ratio)
        reading = self.session.meter(self.guide).read()
        return (reading if self.guide == "voltmeter" else self.supply_v - reading * self.arm_ohm) / self.supply_v

    def _settled_ohm(self) -> float:
        null_ohm = self.ratio * self.arm_ohm - self.series_ohm

        def read_offset() -> float:
            try:
                fraction = self._fraction()
            except Overload:
                raise PartFault("no_null") from None
            margin = 0.007 if self.has_pointer else 0.0
            if fraction > OPEN_FRACTION - margin:
                raise PartFault("open")
            bead_ohm = self.arm_ohm * fraction / (1 - fraction) - self.series_ohm
            if bead_ohm < (SHORT_FRACTION + 3 * margin) * self.arm_ohm:
                raise PartFault("short")
            self.session.plot(100 * (bead_ohm / null_ohm - 1))
            return math.log(bead_ohm / null_ohm)

        if self.session.meter(self.guide if self.has_pointer else "detector").by_hand:
            offset = read_offset()
        else:
            window_s = 2 * self.settings.time_constant_s
            stability = Stability(1e-4, window_s, deadline_s=150 * window_s, relative_drift=0.001)
            offset = wait_until_steady(self.session, read_offset, stability, text("bridge"))
        self.session.live.mark()
        return null_ohm * math.exp(offset)

    def _trim_supply(self, cap_v: float, clause: str) -> None:
        instruction = text("Turn the supply slowly until the pointer rests on zero. Never pass {cap} V.", cap=cap_v)
        self._trim(Prompt("trim_supply", instruction, clause, choices=_TRIM_CHOICES, about={"role": "supply"}))
        self.supply_v *= 1.05  # the hand has moved it; count it as high, so that the next change lowers it first

    def _trim_arm(self, clause: str) -> float:
        entry = Entry("value", text("Decades"), units.OHM, bounds=(self.arm_ohm / 200, self.arm_ohm * 30))
        instruction = text("Turn the decades until the pointer rests on zero, and enter their setting.")
        prompt = Prompt("trim_arm", instruction, clause, (entry,), choices=_TRIM_CHOICES, about={"role": "arm"})
        self.arm_ohm = self._trim(prompt)
        self.session.live.balanced()
        return self.arm_ohm

    def _trim(self, prompt: Prompt) -> float:
        answer = self.session.ask(prompt)
        if answer["choice"] != "balanced":
            raise PartFault("out_of_reach")
        return float(answer.get("value", 0.0))


_TRIM_CHOICES = {"balanced": text("Balanced"), "failed": text("It will not balance")}
