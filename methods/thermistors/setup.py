"""The set-up's roles, and the steps of a lot."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import Any

from instruments.operator import Entry, Prompt
from instruments.roles import Kind
from instruments.sheet import Sheet
from methods.frame.filling import context_of
from methods.frame.method import Role
from methods.frame.parts import next_serial
from methods.frame.room import room_step
from methods.frame.session import Order, Session, Step
from methods.frame.sheet_record import SheetContext
from methods.frame.thermometry import range_problems
from methods.thermistors.chamber import CHAMBER
from methods.thermistors.form import PartForm, describe_part, fill_form, sheet_of, takes_form
from methods.thermistors.settings import ThermistorSettings
from resources.i18n import N_, Text, text
from resources.schematics import Schematic

SUPPLY = Role("supply", Kind.SOURCE, N_("Bridge supply"))
ARM = Role("arm", Kind.ARM, N_("Comparison arm"))
DETECTOR = Role("detector", Kind.VOLTMETER, N_("Null detector"))
SUPPLY_VOLTMETER = Role("supply_voltmeter", Kind.VOLTMETER, N_("Voltmeter on the supply"))

FormOf = Callable[[str, SheetContext], PartForm]  # by serial number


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
    session.ask(
        Prompt(
            "connect_bead",
            instruction,
            clause,
            details=(*_last_outcome(session), *details),
            about=about,
            schematic=schematic,
        )
    )


def lot_steps(
    settings: ThermistorSettings,
    serials: Sequence[str],
    clause: str,
    measure: Callable[[Session, str], None],
    measure_leads: Callable[[Session], None],
    form: FormOf,
) -> list[Step]:
    """One step a part. Its nulls stay together, because each builds on the heat and the knowledge of the one before."""
    steps = [room_step(settings)]
    if settings.measure_leads:
        first = Order(0, text("The leads' resistance is measured first, because every part's result allows for it."))
        steps.append(Step("leads", text("Leads"), "", measure_leads, order=first))
    for serial in serials:
        title = text("Thermistor {serial}", serial=serial)
        perform = partial(_measure_part, measure, form, serial)
        steps.append(Step(f"part:{serial}", title, clause, perform, serial, sheet=partial(_lay_out, form, serial)))
    if settings.scan:
        steps.append(Step(f"next:{serials[-1]}", text("Next part"), "", _ask_next))
    return steps


def _lay_out(form: FormOf, serial: str, context: SheetContext) -> Sheet:
    return sheet_of(form(serial, context), context)


def _measure_part(measure: Callable[[Session, str], None], form: FormOf, serial: str, session: Session) -> None:
    """A form shows the part's outcome itself. Otherwise the next instruction does, before it is taken out."""
    context = context_of(session)
    own = form(serial, context)
    sheet = sheet_of(own, context)
    if (takes_form(session) and not own.settings.needs_walking) or session.journal.sheet_entries(sheet.key):
        fill_form(session, own, sheet)
        return
    measure(session, serial)
    outcome, _verdict = describe_part(own.method_id, own.settings, serial, session.journal.readings())
    session.memory["outcome"] = text("{serial}: {warning}", serial=serial, warning=outcome)


def _last_outcome(session: Session) -> tuple[Text, ...]:
    return (session.memory["outcome"],) if "outcome" in session.memory else ()


def _ask_next(session: Session) -> None:
    parts = session.journal.serials
    details = _last_outcome(session)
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
