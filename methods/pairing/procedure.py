"""Measuring a batch in baths against a reference thermometer, channel by channel."""

import statistics
from collections.abc import Mapping, Sequence
from functools import partial
from typing import Any

from instruments.operator import Prompt
from instruments.roles import Kind, Probe
from methods.frame.cycles import spread
from methods.frame.equipment import Equipment
from methods.frame.method import Role
from methods.frame.parts import list_serials
from methods.frame.ready import Allowance
from methods.frame.room import room_step
from methods.frame.session import Session, Step
from methods.frame.thermometry import (
    READOUT,
    REFERENCE,
    channel_problems,
    connect_probes,
    first_free_channels,
    free_channels,
    range_problems,
    reach_point,
    read_part,
    read_references,
)
from methods.pairing.settings import PairingSettings
from resources.i18n import N_, Text, text
from resources.units import ZERO_CELSIUS_K

BATH = Role("bath", Kind.THERMOSTAT, N_("Bath"))
BATH_WINDOW_K = 1.0
BATH_SPAN_K = 0.04  # no standard fixes it: four times the swing of a good bath
AUTOMATIC_READINGS = 3


def roles(settings: PairingSettings) -> list[Role]:
    return [BATH, READOUT, REFERENCE]


def highest_ohm(settings: PairingSettings) -> float:
    return settings.r0_ohm * (1.03 + 0.004 * max(settings.measured_baths_c))


def procedure(settings: PairingSettings, serials: Sequence[str]) -> list[Step]:
    """One step for each sensor in each bath, so that a break costs one reading. Loads go through the baths in turn."""
    size = len(settings.channels) or len(serials)
    steps = [room_step(settings)]
    for load in (serials[start : start + size] for start in range(0, len(serials), size)):
        for bath_c in settings.measured_baths_c:
            steps += [
                Step(
                    f"bath:{bath_c:g}:{serial}",
                    text("{t:g} °C: {serial}", t=bath_c, serial=serial),
                    "",
                    partial(measure_sensor, settings, load, bath_c, serial),
                    serial,
                )
                for serial in load
            ]
    return steps


def measure_sensor(
    settings: PairingSettings, load: Sequence[str], bath_c: float, serial: str, session: Session
) -> None:
    session.arrange("load", load[0], partial(_put_in, settings, load, session))
    session.arrange("bath", (load[0], bath_c), partial(_reach_bath, bath_c, session))
    if serial not in session.memory["means"]:
        serials = [serial] if session.readout.by_hand else load[load.index(serial) :]
        session.memory["means"] = _read_in_rounds(settings, serials, session)
    if means := session.memory["means"].pop(serial, None):
        session.live.mark()
        session.record(serial=serial, t_c=round(means[0] - ZERO_CELSIUS_K, 9), r_ohm=round(means[1], 10))


def _reach_bath(bath_c: float, session: Session) -> None:
    allowance = Allowance(BATH_SPAN_K, 180, bath_c + ZERO_CELSIUS_K, BATH_WINDOW_K, deadline_s=4 * 3600)
    session.memory |= {"ready": reach_point(session, BATH.name, allowance), "means": {}}


def _read_in_rounds(settings: PairingSettings, serials: Sequence[str], session: Session) -> dict[str, list[float]]:
    """Each sensor's mean temperature and resistance. The sensors share the wait for the bath's cycle."""
    pairs: dict[str, list[tuple[float, float]]] = {serial: [] for serial in serials}
    rounds = 1 if session.readout.by_hand else AUTOMATIC_READINGS
    for _round in spread(session, session.memory["ready"].period_s, rounds):
        for serial in (each for each in serials if not session.journal.is_set_aside(each)):
            t_k = read_references(session, [REFERENCE.name])["t_k"]
            if (r_ohm := read_part(session, session.memory["probes"][serial], settings.current_ma)) is not None:
                pairs[serial].append((t_k, r_ohm))
    return {
        serial: [statistics.fmean(column) for column in zip(*own, strict=True)]
        for serial, own in pairs.items()
        if not session.journal.is_set_aside(serial)
    }


def _put_in(settings: PairingSettings, load: Sequence[str], session: Session) -> None:
    channels = free_channels(session, settings.channels, len(load))
    probes = [Probe(channel, serial, highest_ohm(settings)) for channel, serial in zip(channels, load, strict=False)]
    session.memory["probes"] = {probe.label: probe for probe in probes}
    connect_probes(session, probes, "")
    instruction = text("Put these sensors in the bath, close to the reference thermometer and just as deep.")
    session.ask(Prompt("immerse", instruction, about={"is_cycled": False}))


def check_bench(
    settings: PairingSettings, instruments: Mapping[str, Any], standards: Mapping[str, Equipment]
) -> list[Text]:
    baths_k = [bath_c + ZERO_CELSIUS_K for bath_c in settings.measured_baths_c]
    count = len(list_serials(settings.serial, settings.count))
    channels = [int(each) for each in settings.channels] or first_free_channels(instruments, count)
    problems = settings.problems + range_problems(instruments[BATH.name], min(baths_k), max(baths_k))
    problems += channel_problems(instruments, channels, highest_ohm(settings), [settings.current_ma])
    reference = standards.get(REFERENCE.name)
    if reference and (reference.error_mk or 0) > 1e3 * settings.limit_k(settings.dt_min_k) / 3:
        problems.append(text("The error of {name} is more than a third of the pairs' limit.", name=reference.title))
    return problems
