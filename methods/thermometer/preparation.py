"""The operations before the measurements: sections 7 to 10."""

from instruments.operator import Entry, Prompt
from methods.frame.examination import ask_insulation
from methods.frame.parts import overlay, stated_facts
from methods.frame.room import ask_room, entry_for
from methods.frame.session import Session
from methods.thermometer import tables
from methods.thermometer.evaluation import conditions_check
from methods.thermometer.settings import ThermometerSettings
from resources.i18n import Text, text

SAFETY = (
    text("Only a trained operator may work here, with the ventilation running."),
    text("All equipment is earthed through no more than 0.1 Ω."),
    text("Wear goggles at the water cell; with cryogens, goggles, gloves and a coat."),
    text("Dewars must be clean and dry, and must hold their vacuum."),
    text("Draw thermometers out of a cryogen slowly."),
)
READINESS = {
    "mains": text("The mains are steady; there is no vibration and there are no stray fields"),
    "attestations": text("The standards' verifications and the equipment's attestations are valid"),
    "passport": text("Each thermometer has its passport and, if it was verified before, its last certificate"),
    "wiped": text("The immersed parts have been wiped with alcohol"),
}


def show_safety(session: Session) -> None:
    session.ask(Prompt("safety", text("Before you begin, read the safety rules."), "8", details=SAFETY))


def check_conditions(settings: ThermometerSettings, session: Session) -> None:
    allowed = text("Allowed: 20 ± 2.5 °C, 30 to 80 % humidity, 101.3 ± 10 kPa.")
    problems: list[Text] = []
    while True:
        room = ask_room(session, settings, "7.1", *problems, allowed)
        # Days of measuring would end as incomplete, so the run does not begin in a room that is out of range,
        # unless its settings asked for just that room.
        problems = conditions_check(overlay(settings, room)).notes
        typed = {name: value for name, value in room.items() if value != getattr(settings, name)}
        if all(low <= typed.get(name, low) <= high for name, (low, high) in tables.AMBIENT_RANGES.items()):
            break
    ticks = tuple(Entry(key, label, kind="tick") for key, label in READINESS.items())
    session.ask(Prompt("readiness", text("Confirm that all is ready."), "7.1, 9", ticks))
    session.state(**room)


def examine(settings: ThermometerSettings, serial: str, session: Session) -> None:
    own = overlay(settings, stated_facts(session.journal.readings()).get(serial, {}))
    details = (
        text("Completeness, packing, marking and dimensions are as its documents say."),
        text("The sheath and the leads are undamaged."),
        text("In a glass sheath, under the microscope: no deformed or shorted turns."),
        text(
            "Between the current and the potential leads an ohmmeter shows about {ohm:g} Ω.", ohm=settings.nominal_ohm
        ),
    )
    entries = (
        entry_for(own, "year", required=False),
        Entry("inspection_note", text("What was found"), kind="text", required=False),
    )
    choices = {"pass": text("It is in order"), "fail": text("It is not in order")}
    instruction = text("Inspect thermometer {serial}.", serial=serial)
    found = session.ask(Prompt("examine", instruction, "10.1", entries, details, choices, {"serial": serial}))
    year = found.get("year") and int(found["year"])
    session.state(serial=serial, inspection=found["choice"], year=year, inspection_note=found.get("inspection_note"))
    if found["choice"] == "fail":
        session.set_aside(serial, "unfit")
        return

    instruction = text("Measure the insulation of {serial} between its leads and its case, at 10 V.", serial=serial)
    ask_insulation(session, settings, serial, instruction, tables.INSULATION_MOHM[settings.grade], "10.2")
