"""Watching ΔT live, and recording it at intervals."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

from instruments.operator import Entry
from instruments.roles import Kind, Probe
from instruments.sheet import Cell, Sheet
from methods.direct.evaluation import difference_values
from methods.direct.settings import DirectSettings
from methods.direct.sheet import PIPES, SetTable, known_r0
from methods.frame.equipment import Equipment
from methods.frame.filling import context_of, fill_sheet, is_by_hand, show_sheet, stored_sheet
from methods.frame.live import Gauge
from methods.frame.method import Role
from methods.frame.reference_column import part_channels
from methods.frame.room import room_step
from methods.frame.session import ConditionNotMet, Session, Step
from methods.frame.sheet_record import SheetContext, entries_for
from methods.frame.thermometry import READOUT, channel_problems, connect_probes
from resources import units
from resources.i18n import N_, Text, _, text
from resources.numbers import fixed
from resources.schematics import Schematic

AMPLIFIER = Role("amplifier", Kind.VOLTMETER, N_("Voltmeter on the amplifier"))
READINGS_PER_STEP = 10  # what a break costs at most
LIVE_INTERVAL_S = 2.0
SCHEMATICS = {
    "voltage": Schematic(
        "direct",
        N_(
            "G: current source; RK1: sensor in the hot pipe, at t1; RK2: sensor in the cold pipe, at t2; DA: "
            "difference amplifier; PV: voltmeter"
        ),
    ),
    "resistances": Schematic(
        "direct-bridge",
        N_(
            "Ω: bridge or readout, four wires to each sensor; RK1: sensor in the hot pipe, at t1; "
            "RK2: sensor in the cold pipe, at t2"
        ),
    ),
}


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
            key = f"readings:{first}:{serial}"
            sheet = partial(set_sheet, settings, key, title, serial, range(first + 1, last + 1))
            steps.append(Step(key, title, "", partial(measure, settings, serial, sheet), serial, sheet=sheet))
    return steps


def _probes(settings: DirectSettings, serial: str, context: SheetContext) -> list[Probe]:
    labels = (_("{serial} (hot)", serial=serial), _("{serial} (cold)", serial=serial))
    channels = part_channels(context, settings.channels, 2)
    return [Probe(channel, label, highest_ohm(settings)) for channel, label in zip(channels, labels, strict=False)]


def set_sheet(
    settings: DirectSettings, key: str, title: Text, serial: str, numbers: range, context: SheetContext
) -> Sheet:
    table = SetTable(settings, serial, numbers, context)
    return Sheet(
        key=key,
        title=title,
        instruction=text("Take the readings of set {serial}.", serial=serial),
        clause="",
        rows=table.row_titles,
        columns=table.column_titles,
        cells=table.cells(_probes(settings, serial, context)),
        readings=table.readings,
        judge=table.judge,
        schematic=SCHEMATICS[settings.by],
    )


def measure(settings: DirectSettings, serial: str, lay_out: Callable[[SheetContext], Sheet], session: Session) -> None:
    context = context_of(session)
    sheet = lay_out(context)
    by_hand = is_by_hand(session, sheet)
    session.arrange("pair", serial, partial(_connect, settings, serial, by_hand, session))
    if by_hand:
        _measure_by_hand(settings, serial, sheet, session)
        return
    sheet = lay_out(replace(context, readings=list))  # no R0 is typed, so days of readings need not be looked through
    shown: dict[str, float] = {}
    for line in sorted({cell.row for cell in sheet.cells if cell.role}):
        row = _read(settings, session)
        session.live.mark()
        session.record(serial=serial, **row)
        shown |= {
            cell.key: row[cell.key.rpartition(":")[2]] for cell in sheet.cells if cell.row == line or not cell.role
        }
        show_sheet(session, sheet, shown)
        next_s = session.clock.now_s() + settings.interval_s
        while (left_s := next_s - session.clock.now_s()) > 1e-6:
            session.live.say(text("Until the next recorded reading"), left_s)
            session.clock.sleep(min(left_s, LIVE_INTERVAL_S))
            if left_s > LIVE_INTERVAL_S:
                _read(settings, session)


def _measure_by_hand(settings: DirectSettings, serial: str, sheet: Sheet, session: Session) -> None:
    def read(cell: Cell) -> float:
        if settings.by == "voltage":
            return session.meter(AMPLIFIER.name).read()
        return session.readout.read(session.memory["probes"][cell.column], settings.current_ma)

    if not session.journal.sheet_entries(sheet.key):  # a set's R0 are typed once
        session.journal.write_sheet(entries_for(stored_sheet(session, sheet), known_r0(context_of(session), serial)))
    fill_sheet(session, sheet, read)


def _connect(settings: DirectSettings, serial: str, by_hand: bool, session: Session) -> None:
    """By hand the two R0 are cells of the sheet."""
    probes = _probes(settings, serial, context_of(session))
    bounds = (0.95 * settings.r0_ohm, 1.05 * settings.r0_ohm)
    entries = [
        Entry(f"r0_{probe.channel}", text("R0 of {sensor}", sensor=probe.label), units.OHM, bounds=bounds)
        for probe in probes
    ]
    names = {probe.channel: f"{serial}/{pipe}" for probe, pipe in zip(probes, PIPES, strict=True)}
    asked = entries if settings.by == "resistances" and not by_hand else []
    answer = connect_probes(session, probes, "", *asked, names=names, schematic=SCHEMATICS[settings.by])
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
