"""The set-up's roles, the chamber's wait, and the steps of a lot."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import Any

from instruments.operator import Entry, Prompt
from instruments.roles import Kind
from methods.frame.live import Gauge
from methods.frame.method import Role
from methods.frame.parts import next_serial
from methods.frame.room import room_step
from methods.frame.session import ConditionNotMet, Session, Step
from methods.frame.steady import Stability, wait_until_steady
from methods.frame.thermometry import range_problems
from methods.thermistors.settings import ThermistorSettings
from resources import units
from resources.i18n import N_, Text, _, text
from resources.schematics import Schematic

CHAMBER = Role("chamber", Kind.THERMOSTAT, N_("Chamber"))
SUPPLY = Role("supply", Kind.SOURCE, N_("Bridge supply"))
ARM = Role("arm", Kind.ARM, N_("Comparison arm"))
DETECTOR = Role("detector", Kind.VOLTMETER, N_("Null detector"))
SUPPLY_VOLTMETER = Role("supply_voltmeter", Kind.VOLTMETER, N_("Voltmeter on the supply"))


def bridge_roles(settings: ThermistorSettings, *meters: Role) -> list[Role]:
    detector = [] if settings.null_meter == "pointer" else [DETECTOR]
    return [CHAMBER, SUPPLY, ARM, *detector, *meters]


def setup_problems(settings: ThermistorSettings, instruments: Mapping[str, Any], arm_ohm: float) -> list[Text]:
    problems = range_problems(instruments[CHAMBER.name], settings.chamber_k, settings.chamber_k)
    if (arm := instruments.get(ARM.name)) is None:
        return problems
    if settings.null_meter == "pointer" and not (arm.by_hand and instruments[SUPPLY.name].by_hand):
        problems.append(text("A pointer meter needs the supply and the arm to be set by hand."))
    if arm_ohm > arm.max_ohm:
        problems.append(text("The comparison arm does not reach {ohm:.6g} Ω.", ohm=arm_ohm))
    return problems


def connect_part(
    session: Session, serial: str, schematic: Schematic, clause: str, *details: Text, **wiring: float
) -> None:
    instruction = text("With the sources off, put thermistor {serial} in the chamber and connect it.", serial=serial)
    about = {"serial": serial, **wiring}
    session.ask(Prompt("connect_bead", instruction, clause, details=details, about=about, schematic=schematic))


def hold_chamber(session: Session, settings: ThermistorSettings, serial: str, tolerance_k: float) -> None:
    chamber = session.thermostat(CHAMBER.name)
    target_k = settings.chamber_k
    band_c = (settings.chamber_c - tolerance_k, settings.chamber_c + tolerance_k)
    session.live.watch(Gauge(text("Chamber temperature"), units.CELSIUS, band_c))
    session.arrange("chamber", target_k, partial(chamber.set_temperature, target_k))

    def read_c() -> float:
        session.plot(found_c := chamber.read() - units.ZERO_CELSIUS_K)
        return found_c

    if chamber.by_hand:
        found_c = read_c()
        _require_in_band(found_c, settings, tolerance_k)
    else:
        stability = Stability(tolerance_k / 5, window_s=60, deadline_s=7200, band=band_c)
        found_c = wait_until_steady(session, read_c, stability, text("chamber"))
    session.wait(60 * settings.soak_min, text("The thermistor takes the chamber's temperature"))
    session.state(serial=serial, chamber_read_c=round(found_c, 4))


def confirm_chamber(session: Session, settings: ThermistorSettings, tolerance_k: float) -> None:
    """Before a null is recorded: a chamber that has wandered off spoils it."""
    if not (chamber := session.thermostat(CHAMBER.name)).by_hand:
        _require_in_band(chamber.read() - units.ZERO_CELSIUS_K, settings, tolerance_k)


def _require_in_band(found_c: float, settings: ThermistorSettings, tolerance_k: float) -> None:
    if abs(found_c - settings.chamber_c) > tolerance_k + 1e-9:
        raise ConditionNotMet(
            _(
                "The chamber is at {found:.2f} °C, and the method needs {wanted:g} ± {tolerance:g} °C",
                found=found_c,
                wanted=settings.chamber_c,
                tolerance=tolerance_k,
            )
        )


def lot_steps(
    settings: ThermistorSettings, serials: Sequence[str], clause: str, measure: Callable[[Session, str], None]
) -> list[Step]:
    """One step a part. Its nulls stay together, because each builds on the heat and the knowledge of the one before."""
    steps = [room_step(settings)]
    for serial in serials:
        title = text("Thermistor {serial}", serial=serial)
        steps.append(Step(f"part:{serial}", title, clause, partial(_measure_part, measure, serial), serial))
    if settings.scan:
        steps.append(Step(f"next:{serials[-1]}", text("Next part"), "", _ask_next))
    return steps


def _measure_part(measure: Callable[[Session, str], None], serial: str, session: Session) -> None:
    measure(session, serial)


def _ask_next(session: Session) -> None:
    parts = session.journal.serials
    details = tuple[Text, ...]()
    while True:
        entry = Entry("serial", text("Serial number"), kind="text", default=next_serial(parts[-1]))
        choices = {"next": text("Next part"), "finish": text("Finish the lot")}
        instruction = text("Scan or type the next serial number.")
        answer = session.ask(Prompt("next_part", instruction, "", (entry,), details, choices))
        if answer["choice"] == "finish":
            return
        if answer["serial"] not in parts:
            session.journal.add_part(answer["serial"])
            return
        details = (text("Serial number “{serial}” is given twice", serial=answer["serial"]),)
