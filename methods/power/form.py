"""The form of a power and sensitivity test by hand: one reading at each null."""

import itertools
import math
from functools import partial

from instruments.sheet import Findings, Values
from methods.frame.doubts import last_digit
from methods.frame.method import Role
from methods.frame.session import Session
from methods.frame.sheet_record import SheetContext
from methods.power import INFO
from methods.power.settings import PowerSettings
from methods.thermistors import form
from methods.thermistors.bridge import Bridge, round_to
from methods.thermistors.chamber import Chamber
from methods.thermistors.nulling import SupplySearch
from methods.thermistors.search import BeadModel
from resources import units
from resources.i18n import N_, text
from resources.schematics import Schematic

ARM_STEP_OHM = 0.01
CURVE_SHARE = 0.015  # of the middle power: what the meter's error and a hand's balance leave
_NAMES = {"u_v": "U", "u1_v": "U1", "u2_v": "U2", "i_a": "I"}


def part_form(
    settings: PowerSettings, meter: Role, schematic: Schematic, clause: str, serial: str, context: SheetContext
) -> form.PartForm:
    by_voltage = settings.by == "voltage"
    ammeter_ohm = 0.0 if by_voltage else settings.ammeter_ohm
    lead_ohm = form.lead_ohm(settings, context)
    arms_ohm = {key: round_to(ohm + ammeter_ohm + lead_ohm, ARM_STEP_OHM) for ohm, _column, key in settings.nulls}
    wording = N_("Set the arm to {arm:.7g} Ω and raise the supply to null, never above {limit:g} V. Read {name}")
    lines = [form.chamber_line(settings)]
    for key, arm_ohm in arms_ohm.items():
        limit_v = form.supply_limit_v(settings, arm_ohm)
        task = text(wording, arm=arm_ohm, limit=limit_v, name=_NAMES[key])
        deeds = (
            ("set_resistance", {"role": "arm", "value": arm_ohm}),
            ("raise_to_null", {"role": "supply", "most_v": limit_v}),
        )
        unit, bounds = (units.VOLT, (1e-3, 100.0)) if by_voltage else (units.MILLIAMPERE, (1e-3, 300.0))
        lines.append(
            form.Line(key, text("{note}", note=_NAMES[key]), task, unit, bounds, meter.name, deeds, is_null=True)
        )

    def reading(values: Values) -> dict[str, float]:
        """As in a file, the recorded resistance is the bead's with its leads."""
        row = {column: round(arms_ohm[key] - ammeter_ohm, 9) for _ohm, column, key in settings.nulls}
        return row | {key: values[key] if by_voltage else round(values[key] / 1e3, 12) for key in arms_ohm}

    def dictate(session: Session, key: str, values: Values) -> None:
        bridge = Bridge(session, settings, meter.name, ammeter_ohm=ammeter_ohm, lead_ohm=lead_ohm)
        chamber = Chamber(session, settings, settings.chamber_k)
        SupplySearch(bridge, chamber, BeadModel(settings, chamber.mean_k)).null(arms_ohm[key], clause)

    return form.PartForm(
        INFO.id,
        settings,
        serial,
        clause,
        schematic,
        lines,
        reading,
        partial(_check, settings),
        details=(text("Set the ratio arms to 1:1."),),
        wiring={"series_ohm": ammeter_ohm},
        limits_v={"supply": form.supply_limit_v(settings, max(arms_ohm.values()))},
        dictate=dictate,
    )


def _check(settings: PowerSettings, values: Values, findings: Findings) -> None:
    powers_mw = {}
    for ohm, _column, key in settings.nulls:
        low_w, high_w = form.power_span_w(settings, ohm)
        if settings.by == "voltage":
            is_believable = form.expect(
                values, findings, key, math.sqrt(low_w * ohm), math.sqrt(high_w * ohm), units.VOLT
            )
        else:
            low_ma, high_ma = (1e3 * math.sqrt(each_w / ohm) for each_w in (low_w, high_w))
            is_believable = form.expect(values, findings, key, low_ma, high_ma, units.MILLIAMPERE)
        if is_believable:
            powers_mw[key] = 1e3 * values[key] ** 2 / ohm if settings.by == "voltage" else 1e-3 * values[key] ** 2 * ohm
            findings.notes[key] = text("{power:.4g} mW", power=powers_mw[key])
    ohms = {key: ohm for ohm, _column, key in settings.nulls if key in powers_mw}
    for earlier, later in itertools.pairwise(ohms):
        if ohms[later] < ohms[earlier] and powers_mw[later] <= powers_mw[earlier]:
            findings.doubts[later] = text(
                "A lower resistance needs more power, and this gives less. Check this line and the one above."
            )
    if len(set(ohms.values())) == 3 and not findings.doubts.keys() & ohms.keys():
        rounding = 2 * last_digit(values[key] for key in ohms) / min(values[key] for key in ohms)
        _check_curve(settings, ohms, powers_mw, CURVE_SHARE + rounding, findings)


def _check_curve(
    settings: PowerSettings, ohms: dict[str, float], powers_mw: dict[str, float], allowed: float, findings: Findings
) -> None:
    """Whatever its constants, a bead's middle power lies at nearly the same share of the way between the other two."""
    model = BeadModel(settings, settings.chamber_k)
    low_mw, middle_mw, high_mw = powers_mw.values()
    expected_mw = []
    for cold_ohm, b_k in itertools.product(
        (settings.cold_min_ohm, settings.cold_max_ohm), (settings.b_min_k, settings.b_max_k)
    ):
        low, middle, high = (model.power_w(ohm, cold_ohm, b_k, 1.0) for ohm in ohms.values())
        if high > low:
            expected_mw.append(low_mw + (high_mw - low_mw) * (middle - low) / (high - low))
    if expected_mw and not (1 - allowed) * min(expected_mw) <= middle_mw <= (1 + allowed) * max(expected_mw):
        findings.doubts[list(ohms)[1]] = text(
            "The other two nulls give about {power:.4g} mW here. One of the three readings is wrong.",
            power=(min(expected_mw) + max(expected_mw)) / 2,
        )
