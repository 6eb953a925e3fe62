"""Nulling the bridge, by its supply or by its comparison arm.

A supply U behind a resistance S can put no more than U²/(4·S) into the bead, whatever the bead does. That keeps the
type's maximum power, and keeps every try under the power at the null.
"""

import math
from dataclasses import dataclass, field, replace

from instruments.operator import Entry, Prompt
from methods.frame.session import PartFault
from methods.thermistors.bridge import NULL_TOLERANCE, Bridge, round_down_to, round_to
from methods.thermistors.chamber import Chamber
from methods.thermistors.course import SLOW_HOLDER_S
from methods.thermistors.search import METER_SIGMA, Aim, BeadModel, Try
from methods.thermistors.settling import Mean, Response
from resources import units
from resources.i18n import text

POINTER_TOLERANCE = 0.04  # as near as the thermistor's own meter can guide; the hand does the rest
NEAR = 0.05  # of ln R: the nearest step of a coarser source is no null
TRUSTED_IMBALANCE = 0.15  # of ln R: beyond it the meter's error would show in the resistance
CHASING_SLACK = 0.001
MAX_TRIES = 25
MAX_SUPPLY_V = 20.0  # GOST R 71563, 5.1.3
LEAST_SUPPLY_V = 0.02  # well above a source's offset
ROOM_C = 20.0
ROOM_SPREAD_K = 3.0
RATED_SHARE = 0.985  # leaves room for the errors of the meters and the source's noise
PASSING_OVERSHOOT = 1.02  # of the power aimed at, while the bead is on its way
# From about 40 times the arm, a bead stays cold below the peak of its U–I curve. Well before that, the arm is raised
# towards the bead and walked down with it.
LONGEST_STRIDE = 28.0
FIRST_STRIDE = 8.0
MATCHED_STRIDE = 3.0  # a bead this near the arm takes three quarters of the most that the supply can give
STALL_MARGIN = 1.25
BLIND_STRIDE = 3.0
RUNG = 1.3  # the arm's step where the bead has time to cool between one control and the other

_TRIM_CHOICES = {"balanced": text("Balanced"), "failed": text("It will not balance")}


@dataclass
class SupplySearch:
    """Heats one bead through the bridge's supply, to one operating point after another."""

    bridge: Bridge
    chamber: Chamber
    model: BeadModel
    last: Try | None = None
    takes_rungs: bool = False
    _offsets: dict[float, float] = field(default_factory=dict)  # of ln R, by the supply, with the arm at the target
    _near_tries: int = 0

    @property
    def _is_blind(self) -> bool:
        """With a pointer and no meter on the thermistor, only a balance tells anything."""
        return self.bridge.has_pointer and self.bridge.meter_role == "supply_voltmeter"

    def null(self, arm_ohm: float, clause: str) -> None:
        """Heat the bead until the bridge balances at this arm."""
        bridge = self.bridge
        target_ohm = arm_ohm - bridge.series_ohm
        if target_ohm <= 0:
            raise PartFault("short")
        bridge.watch()
        self._offsets = {}
        self._near_tries = 0
        for _try in range(MAX_TRIES):
            if self._try_once(arm_ohm, target_ohm, clause):
                break
        else:
            raise PartFault("no_null")
        if bridge.has_pointer:
            self._trim_supply(clause)
        bridge.session.live.balanced()

    def _try_once(self, final_arm_ohm: float, target_ohm: float, clause: str) -> bool:
        """Returns whether the search is over."""
        bridge = self.bridge
        aim = self.model.aim(target_ohm)
        if self.last and self.last.log_r > math.log(target_ohm) + NEAR:  # what left it too cold cannot be too much
            aim = replace(aim, power_w=max(aim.power_w, self.last.power_w))
        arm_ohm = self._next_arm_ohm(aim, final_arm_ohm, target_ohm)
        is_final = arm_ohm == final_arm_ohm
        supply_v = self._next_supply_v(aim, arm_ohm, target_ohm)
        if is_final and supply_v in self._offsets and self._accept_nearest(aim, supply_v):
            return True
        began_s = bridge.session.clock.now_s()
        is_cold = bridge.supply_v == 0
        self._move(supply_v, arm_ohm)
        if is_cold and bridge.is_automatic:
            self._observe_cold(began_s)
        if self._is_blind:
            if not is_final:
                self._observe_trimmed(clause)
            return is_final
        step = abs(1 - self.last.power_w / aim.power_w) if self.last else 1.0
        try:
            mean = bridge.settled(self.chamber, aim.response, min(step, 1.0))
        except PartFault as fault:
            if fault.code != "open" or self.last is None or self.takes_rungs:
                raise
            self.last = None  # it has cooled off while the controls were changed
            self.takes_rungs = True
            return False
        self.observe(mean)
        if not is_final:
            return False
        offset = self._offsets[supply_v] = self.offset(mean, aim.response)
        self._near_tries += abs(offset) < NEAR
        # A bead that wanders or creeps is not chased: the tolerance grows with every near miss.
        return abs(offset) <= self.tolerance(mean) + CHASING_SLACK * max(self._near_tries - 2, 0)

    def offset(self, mean: Mean, response: Response) -> float:
        """How far ln R is from the null while the chamber is at its mean."""
        swing = response.per_k * (mean.look.chamber_k - self.chamber.mean_k)
        return mean.resting_log_r - swing - math.log(self.bridge.null_ohm)

    def tolerance(self, mean: Mean) -> float:
        """No null is finer than the bench's noise. What is left of the imbalance is read, and corrected for."""
        return max(POINTER_TOLERANCE if self.bridge.has_pointer else NULL_TOLERANCE, 2 * mean.scatter)

    def record_balance(self, serial: str, column: str, target_ohm: float) -> float:
        """Average at the null that was found, state what went with it, and return the meter's mean reading."""
        bridge = self.bridge
        if bridge.has_pointer:
            self.chamber.confirm(self.chamber.read_k())
            return bridge.read_trimmed()
        mean = bridge.averaged(self.chamber, self.model.aim(target_ohm).response)
        if abs(mean.look.log_r - math.log(bridge.null_ohm)) > 2 * NEAR:
            raise PartFault("no_null")
        self.observe(mean)
        aim = self.model.aim(target_ohm)
        slope = aim.response.per_log_power
        bridge.state_balance(serial, column, mean, target_ohm=target_ohm, slope=slope, overheat_k=aim.overheat_k)
        return mean.look.meter

    def observe(self, mean: Mean) -> None:
        bridge, look = self.bridge, mean.look
        bead_ohm = math.exp(look.log_r)
        mismatch = bridge.mismatch(bead_ohm)
        # The meter's error is in the power too, and so in the fall of ln R that the power explains.
        fall = max(math.log(self.model.settings.cold_max_ohm) - look.log_r, 0.0)
        if self.model.tries:
            fall = abs(self.model.tries[0].log_r - look.log_r)
        sigma = mean.scatter + mean.pending / 2 + METER_SIGMA * abs(mismatch) * min(fall, 1.0) / 2
        power_w = look.power_w * bridge.power_ratio(bead_ohm, math.exp(mean.resting_log_r))
        found = Try(power_w, mean.resting_log_r, look.chamber_k, sigma, mismatch)
        if self.last and found.log_r > self.last.log_r + 1:
            self.takes_rungs = True
        self.model.tries.append(found)
        self.last = found
        bridge.line.observe(bridge.supply_v, look.bridge_v, math.sqrt(look.power_w / bead_ohm))

    def _observe_cold(self, began_s: float) -> None:
        """A reading that comes before the bead has warmed gives its cold resistance, and saves a try."""
        given = self.model.settings
        look = self.bridge.look(self.chamber)
        if (warmed := (self.bridge.session.clock.now_s() - began_s) / given.time_constant_s) < 0.5:
            from_room_k = abs(given.chamber_c - ROOM_C) + ROOM_SPREAD_K
            unsoaked_k = from_room_k * math.exp(-self.chamber.soaked_s / max(SLOW_HOLDER_S, given.time_constant_s))
            doubt_k = warmed * 1e3 * look.power_w / given.loss_min_mw_per_k + self.chamber.unaveraged_k + unsoaked_k
            sigma = doubt_k * given.b_max_k / given.chamber_k**2
            mismatch = self.bridge.mismatch(math.exp(look.log_r))
            self.model.tries.append(Try(warmed * look.power_w / 2, look.log_r, look.chamber_k, sigma, mismatch))

    def _next_arm_ohm(self, aim: Aim, final_arm_ohm: float, target_ohm: float) -> float:
        arm = self.bridge.session.arm
        arm_ohm = final_arm_ohm
        if self.last is None:
            if (cold_ohm := self.model.settings.cold_max_ohm) > LONGEST_STRIDE * target_ohm:
                arm_ohm = cold_ohm / FIRST_STRIDE
        elif self._is_blind:
            arm_ohm = math.exp(self.last.log_r) / BLIND_STRIDE
        elif aim.cold_ohm > LONGEST_STRIDE * target_ohm or len(self._offsets) - self._near_tries >= 4:
            while self._would_stall(aim, arm_ohm, math.exp(self.last.log_r)):
                arm_ohm *= RUNG
        return round_to(max(min(arm_ohm, arm.max_ohm), final_arm_ohm), arm.step_ohm)

    def _would_stall(self, aim: Aim, arm_ohm: float, bead_ohm: float) -> bool:
        """Whether the bead would stop far above this arm, where the mismatch leaves it too little of the power."""
        matched_ohm = arm_ohm + self.bridge.series_ohm + self.bridge.line.inner_ohm
        while bead_ohm > MATCHED_STRIDE * matched_ohm:
            share = 4 * bead_ohm * matched_ohm / (bead_ohm + matched_ohm) ** 2
            if share * aim.power_w < STALL_MARGIN * self.model.power_w(
                bead_ohm, aim.cold_ohm, aim.b_k, aim.loss_w_per_k
            ):
                return True
            bead_ohm /= RUNG
        return False

    def _supply_v(self, power_w: float, arm_ohm: float, bead_ohm: float) -> float:
        bridge = self.bridge
        return bridge.line.source_v(math.sqrt(power_w / bead_ohm), arm_ohm + bridge.series_ohm + bead_ohm)

    def _supply_within_v(self, power_w: float, arm_ohm: float) -> float:
        """The highest supply at which the bead takes no more than this power anywhere on its way down."""
        matched_ohm = arm_ohm + self.bridge.series_ohm + self.bridge.line.inner_ohm
        highest_ohm = max(math.exp(self.last.log_r), arm_ohm - self.bridge.series_ohm) if self.last else math.inf
        return self._supply_v(power_w, arm_ohm, min(matched_ohm, highest_ohm))

    def cap_v(self, arm_ohm: float) -> float:
        source = self.bridge.session.source("supply")
        rated_v = self._supply_within_v(RATED_SHARE * self.model.settings.rated_power_mw / 1e3, arm_ohm)
        return round_down_to(min(rated_v, source.max_v, MAX_SUPPLY_V), source.step_v)

    def _next_supply_v(self, aim: Aim, arm_ohm: float, target_ohm: float) -> float:
        step_v = self.bridge.session.source("supply").step_v
        if (cap_v := self.cap_v(arm_ohm)) < step_v:
            raise PartFault("out_of_reach")
        wanted_v = min(
            self._supply_v(aim.power_w, arm_ohm, target_ohm),
            self._supply_within_v(PASSING_OVERSHOOT * aim.power_w, arm_ohm),
        )
        return min(max(round_to(wanted_v, step_v), step_v), cap_v)

    def _move(self, supply_v: float, arm_ohm: float) -> None:
        """A bead that is held beyond the peak of its U–I curve drops out if the supply falls far before the arm."""
        bridge = self.bridge
        source, arm = bridge.session.source("supply"), bridge.session.arm
        is_beyond_peak = self.last and self.model.settings.cold_max_ohm > LONGEST_STRIDE * arm_ohm
        is_slow = self.takes_rungs or source.by_hand or arm.by_hand
        if is_beyond_peak and is_slow and arm_ohm < bridge.arm_ohm and supply_v < bridge.supply_v:
            from_v, from_ohm = bridge.supply_v, bridge.arm_ohm
            count = math.ceil(math.log(from_ohm / arm_ohm, RUNG))
            for rung in range(1, count):
                rung_v = round_down_to(from_v * (supply_v / from_v) ** (rung / count), source.step_v)
                bridge.adjust(rung_v, round_to(from_ohm * (arm_ohm / from_ohm) ** (rung / count), arm.step_ohm))
                if not arm.by_hand:
                    bridge.session.clock.sleep(3 * self.model.settings.time_constant_s)
        bridge.adjust(supply_v, arm_ohm)

    def _accept_nearest(self, aim: Aim, next_v: float) -> bool:
        """The search has come back to a setting: the source may have no finer step, or no higher one."""
        bridge = self.bridge
        step_v = bridge.session.source("supply").step_v
        best_v = min(self._offsets, key=lambda volts: abs(self._offsets[volts]))
        offset = self._offsets[best_v]
        if abs(offset) > min(max(1.5 * aim.response.scale * step_v / best_v, 2 * NULL_TOLERANCE), NEAR):
            if next_v >= self.cap_v(bridge.arm_ohm) - step_v or offset < -NEAR or step_v > NEAR * next_v / 2:
                raise PartFault("out_of_reach")
            return False
        if best_v != bridge.supply_v:
            bridge.adjust(best_v, bridge.arm_ohm)
            self.observe(bridge.settled(self.chamber, aim.response, 0.0))
        return True

    def _trim_supply(self, clause: str) -> None:
        bridge = self.bridge
        instruction = text(
            "Turn the supply slowly until the pointer rests on zero. Never pass {cap} V.",
            cap=self.cap_v(bridge.arm_ohm),
        )
        _trim(bridge, Prompt("trim_supply", instruction, clause, choices=_TRIM_CHOICES, about={"role": "supply"}))
        bridge.supply_v *= 1.05  # the hand has moved it; count it as high, so that the next change lowers it first

    def _observe_trimmed(self, clause: str) -> None:
        bridge = self.bridge
        self._trim_supply(clause)
        bridge.supply_v = bridge.read_trimmed()
        power_w = (bridge.supply_v / (2 * bridge.arm_ohm)) ** 2 * bridge.null_ohm
        self.last = Try(power_w, math.log(bridge.null_ohm), self.chamber.mean_k, 0.02)
        self.model.tries.append(self.last)


def null_by_arm(bridge: Bridge, chamber: Chamber, start_ohm: float, supply_v: float, max_power_w: float) -> None:
    """Follow the bead with the decades until they are near it. From a high start the power only rises."""
    step_v = bridge.session.source("supply").step_v
    bead_ohm = start_ohm
    for _try in range(MAX_TRIES):
        arm_ohm = arm_for(bridge, bead_ohm)
        level_v = min(supply_v, max(2 * math.sqrt(arm_ohm * max_power_w), LEAST_SUPPLY_V))
        bridge.adjust(max(round_down_to(level_v, step_v), step_v), arm_ohm)
        if bridge.has_pointer:
            return
        bead_ohm = math.exp(bridge.look(chamber).log_r)
        bridge.session.live.mark()
        if abs(arm_for(bridge, bead_ohm) / arm_ohm - 1) <= NEAR:
            return
    raise PartFault("no_null")


def arm_for(bridge: Bridge, bead_ohm: float) -> float:
    step_ohm = bridge.session.arm.step_ohm
    arm_ohm = round_to((bead_ohm + bridge.series_ohm) / bridge.ratio, step_ohm)
    if arm_ohm < 50 * step_ohm:  # the last decade alone would be an error of 1 %
        raise PartFault("out_of_reach")
    return arm_ohm


def balance_by_arm(bridge: Bridge, chamber: Chamber, response: Response, *extra_roles: str) -> Mean:
    """Average the bead near its null, and leave the decades at that mean."""
    mean = bridge.averaged(chamber, response, *extra_roles)
    if abs(mean.look.log_r - math.log(bridge.null_ohm)) > TRUSTED_IMBALANCE:
        bridge.adjust(bridge.supply_v, arm_for(bridge, math.exp(mean.look.log_r)))
        mean = bridge.averaged(chamber, response, *extra_roles)
    if abs(mean.resting_log_r - math.log(bridge.null_ohm)) > NULL_TOLERANCE / 2:
        bridge.adjust(bridge.supply_v, arm_for(bridge, math.exp(mean.resting_log_r)))
    bridge.session.live.balanced()
    return mean


def trim_arm(bridge: Bridge, clause: str, least_ohm: float | None = None) -> None:
    """With a pointer meter the technician turns the decades."""
    bounds = (bridge.arm_ohm / 200 if least_ohm is None else least_ohm, bridge.arm_ohm * 30)
    entry = Entry("value", text("Decades"), units.OHM, bounds=bounds)
    instruction = text("Turn the decades until the pointer rests on zero, and enter their setting.")
    prompt = Prompt("trim_arm", instruction, clause, (entry,), choices=_TRIM_CHOICES, about={"role": "arm"})
    bridge.arm_ohm = _trim(bridge, prompt)


def _trim(bridge: Bridge, prompt: Prompt) -> float:
    answer = bridge.session.ask(prompt)
    if answer["choice"] != "balanced":
        raise PartFault("out_of_reach")
    return float(answer.get("value", 0.0))
