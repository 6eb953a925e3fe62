"""Watching ΔT live, and recording it at intervals."""

from collections.abc import Mapping, Sequence
from functools import partial
from typing import Any

from instruments.operator import Entry
from instruments.roles import Kind, Probe
from methods.direct.evaluation import difference_values
from methods.direct.settings import DirectSettings
from methods.frame.equipment import Equipment
from methods.frame.live import Gauge
from methods.frame.method import Role
from methods.frame.room import room_step
from methods.frame.session import ConditionNotMet, Session, Step
from methods.frame.thermometry import READOUT, channel_problems, connect_probes, free_channels
from resources import units
from resources.i18n import N_, Text, _, text
from resources.numbers import fixed
from resources.schematics import Schematic

AMPLIFIER = Role("amplifier", Kind.VOLTMETER, N_("Voltmeter on the amplifier"))
READINGS_PER_STEP = 10  # what a break costs at most
LIVE_INTERVAL_S = 2.0
SCHEMATIC = Schematic(
    "direct",
    N_(
        "G: current source; RK1: sensor in the hot pipe, at t1; RK2: sensor in the cold pipe, at t2; DA: "
        "difference amplifier; PV: voltmeter"
    ),
)


def roles(settings: DirectSettings) -> list[Role]:
    return [READOUT if settings.by == "resistances" else AMPLIFIER]


def highest_ohm(settings: DirectSettings) -> float:
    return settings.r0_ohm * (1.03 + 0.004 * settings.hot_max_c)


def procedure(settings: DirectSettings, serials: Sequence[str]) -> list[Step]:
    steps = [room_step(settings)]
    for serial in serials:
        for first in range(0, settings.count_readings, READINGS_PER_STEP):
            last = min(first + READINGS_PER_STEP, settings.count_readings)
            title = text("{serial}: readings {first} to {last}", serial=serial, first=first + 1, last=last)
            steps.append(
                Step(f"readings:{first}:{serial}", title, "", partial(measure, settings, serial, last - first), serial)
            )
    return steps


def measure(settings: DirectSettings, serial: str, count: int, session: Session) -> None:
    session.arrange("pair", serial, partial(_connect, settings, serial, session))
    is_by_hand = session.meter(roles(settings)[0].name).by_hand
    for _reading in range(count):
        row = _read(settings, session)
        session.live.mark()
        session.record(serial=serial, **row)
        next_s = session.clock.now_s() + (0 if is_by_hand else settings.interval_s)
        while (left_s := next_s - session.clock.now_s()) > 1e-6:
            session.live.say(text("Until the next recorded reading"), left_s)
            session.clock.sleep(min(left_s, LIVE_INTERVAL_S))
            if left_s > LIVE_INTERVAL_S:
                _read(settings, session)


def _connect(settings: DirectSettings, serial: str, session: Session) -> None:
    labels = (_("{serial} (hot)", serial=serial), _("{serial} (cold)", serial=serial))
    channels = free_channels(session, settings.channels, 2)
    probes = [Probe(channel, label, highest_ohm(settings)) for channel, label in zip(channels, labels, strict=False)]
    bounds = (0.95 * settings.r0_ohm, 1.05 * settings.r0_ohm)
    entries = [
        Entry(f"r0_{probe.channel}", text("R0 of {sensor}", sensor=probe.label), units.OHM, bounds=bounds)
        for probe in probes
    ]
    names = {probe.channel: f"{serial}/{pipe}" for probe, pipe in zip(probes, ("hot", "cold"), strict=True)}
    answer = connect_probes(
        session, probes, "", *(entries if settings.by == "resistances" else []), names=names, schematic=SCHEMATIC
    )
    session.memory |= {"probes": probes, "r0_ohm": [answer.get(entry.key) for entry in entries]}
    session.live.watch(Gauge(Text("ΔT"), units.KELVIN))


def _read(settings: DirectSettings, session: Session) -> dict[str, float]:
    if settings.by == "voltage":
        row = {"u_v": session.meter(AMPLIFIER.name).read()}
    else:
        hot_ohm, cold_ohm = (session.readout.read(probe, settings.current_ma) for probe in session.memory["probes"])
        r0_hot_ohm, r0_cold_ohm = session.memory["r0_ohm"]
        row = {"r0_hot_ohm": r0_hot_ohm, "r0_cold_ohm": r0_cold_ohm, "r_hot_ohm": hot_ohm, "r_cold_ohm": cold_ohm}
    if (values := difference_values(settings, row)) is None:
        raise ConditionNotMet(_("The reading is missing or unbelievable: an open or shorted lead, or a wrong R0."))
    session.plot(values["dt_k"])
    for name, label in (("dt_k", "C·ΔW"), ("dt_exact_k", _("Exact ΔT"))):
        if name in values:
            session.live.show_channel(label, f"{fixed(values[name], 3)} {_(units.KELVIN)}")
    return row


def check_bench(
    settings: DirectSettings, instruments: Mapping[str, Any], standards: Mapping[str, Equipment]
) -> list[Text]:
    if settings.by == "voltage":
        return [] if settings.scale_v else [text("Give the amplifier's scale K·U0.")]
    if len(settings.channels) not in (0, 2):
        return [text("Give two channels: the hot sensor's, then the cold one's.")]
    channels = [int(each) for each in settings.channels] or [1, 2]
    return channel_problems(instruments, channels, highest_ohm(settings), [settings.current_ma])
