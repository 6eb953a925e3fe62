"""Examining each pair, and taking both of its sensors through the baths together."""

from collections.abc import Mapping, Sequence
from functools import partial
from typing import Any

from instruments.operator import Entry, Prompt
from methods.frame.equipment import Equipment
from methods.frame.examination import ask_insulation
from methods.frame.room import room_step
from methods.frame.session import Order, Session, Step
from methods.pair_verification.settings import PairVerificationSettings
from methods.pairing import procedure as in_baths
from methods.pairing.load import Sensor
from methods.pairing.names import sensor_serials
from resources.i18n import Text, text


def sensors_of(serial: str) -> list[Sensor]:
    hot, cold = sensor_serials(serial)
    return [
        Sensor(serial, text("{serial} (hot)", serial=hot), "hot"),
        Sensor(serial, text("{serial} (cold)", serial=cold), "cold"),
    ]


def procedure(settings: PairVerificationSettings, serials: Sequence[str]) -> list[Step]:
    first = Order(0, text("A pair is examined before it goes into a bath."))
    examinations = [
        Step(
            f"examine:{serial}",
            text("Inspection: {serial}", serial=serial),
            "",
            partial(examine, settings, serial),
            serial,
            first,
        )
        for serial in serials
    ]
    return [room_step(settings), *examinations, *in_baths.bath_steps(settings, serials, sensors_of)]


def examine(settings: PairVerificationSettings, serial: str, session: Session) -> None:
    details = (
        text("Both sensors bear the pair's numbers, and are marked for their pipes."),
        text("The sheath and the leads are undamaged."),
    )
    entries = (Entry("inspection_note", text("What was found"), kind="text", required=False),)
    choices = {"pass": text("It is in order"), "fail": text("It is not in order")}
    instruction = text("Inspect pair {serial}.", serial=serial)
    found = session.ask(Prompt("examine", instruction, "", entries, details, choices, {"serial": serial}))
    session.state(serial=serial, inspection=found["choice"], inspection_note=found.get("inspection_note"))
    if found["choice"] == "fail":
        session.set_aside(serial, "unfit")
    elif settings.least_insulation_mohm:
        instruction = text(
            "Measure the insulation of both sensors of {serial}, between the leads and the case. Enter the lower.",
            serial=serial,
        )
        ask_insulation(session, settings, serial, instruction, settings.least_insulation_mohm)


def check_bench(
    settings: PairVerificationSettings, instruments: Mapping[str, Any], standards: Mapping[str, Equipment]
) -> list[Text]:
    return settings.bench_problems + in_baths.check_bench(settings, instruments, standards, sensors_of)
