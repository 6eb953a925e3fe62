"""Measuring a batch in baths against a reference thermometer, channel by channel."""

import statistics
from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import Any

from instruments.operator import Prompt
from instruments.roles import Kind, Probe
from instruments.sheet import Cell, Sheet
from methods.frame.cycles import spread
from methods.frame.equipment import Equipment
from methods.frame.filling import context_of, fill_sheet, is_by_hand, is_filled, show_sheet
from methods.frame.method import Role
from methods.frame.parts import list_serials
from methods.frame.ready import Allowance
from methods.frame.reference_column import ReferenceColumn, part_channels, reach_for_sheet, read_reference_cell
from methods.frame.room import room_step
from methods.frame.session import Session, Step
from methods.frame.sheet_record import SheetContext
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
from methods.pairing.sheet import BATH_SPAN_K, BATH_WINDOW_K, LoadTable
from resources.i18n import N_, Text, text
from resources.units import CELSIUS, ZERO_CELSIUS_K

BATH = Role("bath", Kind.THERMOSTAT, N_("Bath"))
ROWS_PER_SHEET = 20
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
            for index, serial in enumerate(load):
                sheet = partial(load_sheet, settings, load, bath_c, index - index % ROWS_PER_SHEET)
                title = text("{t:g} °C: {serial}", t=bath_c, serial=serial)
                measure = partial(measure_sensor, settings, load, bath_c, serial, sheet)
                steps.append(Step(_step_key(bath_c, serial), title, "", measure, serial, sheet=sheet))
    return steps


def _step_key(bath_c: float, serial: str) -> str:
    return f"bath:{bath_c:g}:{serial}"


def load_sheet(
    settings: PairingSettings, load: Sequence[str], bath_c: float, first: int, context: SheetContext
) -> Sheet:
    """The sensors of a load from its `first` on. Their steps share it."""
    rows = slice(first, first + ROWS_PER_SHEET)
    channels = dict(zip(load[rows], part_channels(context, settings.channels, len(load))[rows], strict=True))
    table = LoadTable(settings, bath_c, context, ReferenceColumn.of(context, REFERENCE, CELSIUS), channels)
    return Sheet(
        key=_step_key(bath_c, load[first]),
        title=text("Bath at {t:g} °C", t=bath_c),
        instruction=text(
            "Bring the bath to {t:g} ± {window:g} °C, and wait until it holds.", t=bath_c, window=BATH_WINDOW_K
        ),
        clause="",
        rows=[text("No. {serial}", serial=serial) for serial in channels],
        columns=[Text(REFERENCE.label), text("Resistance")],
        cells=table.cells(highest_ohm(settings)),
        readings=table.readings,
        judge=table.judge,
        details=(
            text(
                "Read the reference just before each sensor. "
                "Beside a sensor stands its deviation from the nominal curve."
            ),
        ),
        steps={serial: _step_key(bath_c, serial) for serial in channels},
    )


def measure_sensor(
    settings: PairingSettings,
    load: Sequence[str],
    bath_c: float,
    serial: str,
    lay_out: Callable[[SheetContext], Sheet],
    session: Session,
) -> None:
    sheet = lay_out(context_of(session))
    if is_by_hand(session, sheet):
        _measure_by_hand(settings, load, bath_c, sheet, session)
        return
    session.arrange("load", load[0], partial(_put_in, settings, load, session))
    session.arrange("bath", (load[0], bath_c), partial(_reach_bath, bath_c, session))
    if serial not in session.memory["means"]:
        session.memory["means"] = _read_in_rounds(settings, load[load.index(serial) :], sheet, session)
    if means := session.memory["means"].pop(serial, None):
        session.live.mark()
        session.record(serial=serial, t_c=round(means[0] - ZERO_CELSIUS_K, 9), r_ohm=round(means[1], 10))


def _measure_by_hand(
    settings: PairingSettings, load: Sequence[str], bath_c: float, sheet: Sheet, session: Session
) -> None:
    """The first of the sheet's steps fills it all, and the others find it done."""

    def read(cell: Cell) -> float | None:
        if cell.column == 0:
            return read_reference_cell(session, cell)
        return read_part(session, session.memory["probes"][cell.part], settings.current_ma)

    if not is_filled(session, sheet):
        session.arrange("load", load[0], partial(_put_in, settings, load, session))
        sheet = reach_for_sheet(session, sheet, BATH.name, _allowance(bath_c))
    fill_sheet(session, sheet, read)


def _allowance(bath_c: float) -> Allowance:
    return Allowance(BATH_SPAN_K, 180, bath_c + ZERO_CELSIUS_K, BATH_WINDOW_K, deadline_s=4 * 3600)


def _reach_bath(bath_c: float, session: Session) -> None:
    session.memory |= {"ready": reach_point(session, BATH.name, _allowance(bath_c)), "means": {}}


def _read_in_rounds(
    settings: PairingSettings, serials: Sequence[str], sheet: Sheet, session: Session
) -> dict[str, list[float]]:
    """Each sensor's mean temperature and resistance. The sensors share the wait for the bath's cycle."""
    pairs: dict[str, list[tuple[float, float]]] = {serial: [] for serial in serials}
    shown: dict[str, float] = {}
    for _round in spread(session, session.memory["ready"].period_s, AUTOMATIC_READINGS):
        for serial in (each for each in serials if not session.journal.is_set_aside(each)):
            found = read_references(session, [REFERENCE.name])
            if (r_ohm := read_part(session, session.memory["probes"][serial], settings.current_ma)) is not None:
                pairs[serial].append((found["t_k"], r_ohm))
                row = (found.get("reference_ohm", round(found["t_k"] - ZERO_CELSIUS_K, 9)), r_ohm)
                shown |= {cell.key: row[cell.column] for cell in sheet.cells if cell.part == serial}
                show_sheet(session, sheet, shown)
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
