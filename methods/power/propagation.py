"""The bead's own power at a null, and the errors of power and sensitivity from their measurement equations."""

import math
from dataclasses import dataclass

from methods.frame.results import Budget
from methods.power.settings import PowerSettings
from methods.thermistors import uncertainty
from methods.thermistors.accuracy import UNIFORM
from methods.thermistors.balance import Balance
from methods.thermistors.uncertainty import LAW_SIGMA, budget_of
from resources.i18n import Text, text

CHAMBER_PCT = 0.25 * 2.5 / UNIFORM
READING_A_POINTER_PCT = 0.33
ADDITIONAL_PCT = 0.2 / UNIFORM
BALANCING_PCT = 0.2
NONLINEARITY = 0.05  # the share of a meter's error that two close readings do not have in common

_VOLTMETER = text("Voltmeter")
_AMMETER = text("Milliammeter")
_BRIDGE = text("Bridge")
_POWER = text("Propagated error of the power")
_SENSITIVITY = text("Propagated error of the sensitivity")


@dataclass(slots=True)
class Point:
    """A bead's resistance and power, with each source's standard error of that power in percent."""

    bead_ohm: float
    power_mw: float
    by_voltage: bool
    is_averaged: bool
    meter: float
    bridge: float
    leads: float
    chamber: float
    scatter: float


def operating_point(
    settings: PowerSettings, r_ohm: float, u_v: float | None, i_a: float | None, balance: Balance | None
) -> Point:
    """The leads are taken off. A null with its own means is also reduced to the nominal point and temperature."""
    seen_ohm = r_ohm * (1 + balance.imbalance) if balance else r_ohm
    bead_ohm = seen_ohm - settings.known_lead_ohm
    current_a = u_v / seen_ohm if u_v else i_a or 0.0
    power_mw = 1e3 * current_a**2 * bead_ohm  # formulas 1 and 3
    meter_pct = 2 * (settings.voltmeter_error_pct if u_v else settings.ammeter_error_pct) / UNIFORM
    bridge_pct = settings.bridge_error_pct / UNIFORM
    leads_pct = 100 * uncertainty.lead_sigma_ohm(settings) / bead_ohm
    if balance is None or not (balance.slope and balance.overheat_k and balance.target_ohm):
        return Point(
            bead_ohm=bead_ohm,
            power_mw=power_mw,
            by_voltage=bool(u_v),
            is_averaged=False,
            meter=meter_pct if u_v else math.hypot(meter_pct, 2 * READING_A_POINTER_PCT),
            bridge=math.hypot(bridge_pct, ADDITIONAL_PCT, BALANCING_PCT),
            leads=leads_pct,
            chamber=2 * CHAMBER_PCT,
            scatter=0.0,
        )
    # An error of the arm or of the leads also moves the bead off its operating point.
    exponent = 1 / balance.slope
    chamber_k = math.hypot(uncertainty.chamber_sigma_k(settings), LAW_SIGMA * (balance.chamber_c - settings.chamber_c))
    return Point(
        bead_ohm=balance.target_ohm,
        power_mw=power_mw * balance.power_factor(bead_ohm, balance.target_ohm, settings.chamber_c),
        by_voltage=bool(u_v),
        is_averaged=True,
        meter=meter_pct,
        bridge=bridge_pct * (exponent + (1 if u_v else -1)),
        leads=leads_pct * (1 - exponent),
        chamber=100 * chamber_k / balance.overheat_k,
        scatter=100
        * exponent
        * math.hypot(balance.scatter, LAW_SIGMA * balance.shortfall(bead_ohm, balance.target_ohm)),
    )


def power_budget(point: Point) -> Budget:
    return budget_of(
        _POWER,
        (_VOLTMETER if point.by_voltage else _AMMETER, point.meter),
        (_BRIDGE, point.bridge),
        (uncertainty.LEADS, point.leads),
        (uncertainty.CHAMBER, point.chamber),
        (uncertainty.SCATTER, point.scatter),
    )


def sensitivity_budget(first: Point, second: Point) -> Budget:
    """An error that both nulls share largely cancels in their difference. One that they do not share grows."""
    first_weight = first.power_mw / (second.power_mw - first.power_mw)
    second_weight = first_weight + 1

    def shared(first_pct: float, second_pct: float) -> float:
        return second_weight * second_pct - first_weight * first_pct

    def apart(first_pct: float, second_pct: float) -> float:
        return math.hypot(first_weight * first_pct, second_weight * second_pct)

    terms: list[tuple[Text, float]]
    if first.is_averaged and second.is_averaged:
        meter_pct = math.hypot(shared(first.meter, second.meter), NONLINEARITY * apart(first.meter, second.meter))
        terms = [
            (_VOLTMETER, meter_pct),
            (_BRIDGE, apart(first.bridge, second.bridge)),
            (uncertainty.CHAMBER, shared(first.chamber, second.chamber)),
            (uncertainty.SCATTER, apart(first.scatter, second.scatter)),
        ]
    else:  # nothing is known of what the nulls share, and the resistances stand in the numerator as they were read
        span_ohm = first.bead_ohm - second.bead_ohm
        bridge_pct = math.hypot(
            (first.bead_ohm / span_ohm - first_weight) * first.bridge,
            (second.bead_ohm / span_ohm - second_weight) * second.bridge,
        )
        terms = [
            (_VOLTMETER, apart(first.meter, second.meter)),
            (_BRIDGE, bridge_pct),
            (uncertainty.CHAMBER, apart(first.chamber, second.chamber)),
        ]
    return budget_of(_SENSITIVITY, *terms, (uncertainty.LEADS, shared(first.leads, second.leads)))
