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
from methods.frame.filling import context_of, fill_sheet, is_by_hand, is_filled, show_sheet, stored_sheet
from methods.frame.method import Role
from methods.frame.parts import list_serials
from methods.frame.ready import Allowance
from methods.frame.reference_column import ReferenceColumn, part_channels, reach_for_sheet, read_reference_cell
from methods.frame.room import room_step
from methods.frame.session import ConditionNotMet, Session, Step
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
from methods.pairing.load import BathMoved, BathWatch, Sensor, SensorsOf, loads_of, single_sensor
from methods.pairing.settings import BATH_SPAN_K, BATH_WATCH_S, BATH_WINDOW_K, CalibrationSettings
from methods.pairing.sheet import LoadTable, facts_of_a_break
from resources.i18n import N_, Text, _, text
from resources.units import CELSIUS, ZERO_CELSIUS_K

BATH = Role("bath", Kind.THERMOSTAT, N_("Bath"))
ROWS_PER_SHEET = 20
AUTOMATIC_READINGS = 3
ATTEMPTS = 3  # at a load in a bath that keeps moving

Load = Sequence[Sensor]


def roles(settings: CalibrationSettings) -> list[Role]:
    return [BATH, READOUT, REFERENCE]


def highest_ohm(settings: CalibrationSettings) -> float:
    return settings.r0_ohm * (1.03 + 0.004 * max(settings.measured_baths_c))


def procedure(settings: CalibrationSettings, serials: Sequence[str]) -> list[Step]:
    return [room_step(settings), *bath_steps(settings, serials, single_sensor)]


def bath_steps(settings: CalibrationSettings, serials: Sequence[str], sensors_of: SensorsOf) -> list[Step]:
    """One step for each part in each bath, so that a break costs one reading. Loads go through the baths in turn."""
    steps = []
    for load in loads_of(serials, sensors_of, len(settings.channels)):
        firsts = [(index, sensor.part) for index, sensor in enumerate(load) if sensor.pipe != "cold"]
        for bath_c in settings.measured_baths_c:
            for index, serial in firsts:
                sheet = partial(load_sheet, settings, load, bath_c, index - index % ROWS_PER_SHEET)
                title = text("{t:g} °C: {serial}", t=bath_c, serial=serial)
                measure = partial(measure_part, settings, load, bath_c, index, sheet)
                steps.append(Step(_step_key(bath_c, serial), title, "", measure, serial, sheet=sheet))
    return steps


def _step_key(bath_c: float, serial: str) -> str:
    return f"bath:{bath_c:g}:{serial}"


def load_sheet(settings: CalibrationSettings, load: Load, bath_c: float, first: int, context: SheetContext) -> Sheet:
    """The sensors of a load from its `first` on. Their steps share it."""
    rows = slice(first, first + ROWS_PER_SHEET)
    channels = dict(zip(load[rows], part_channels(context, settings.channels, len(load))[rows], strict=True))
    table = LoadTable(settings, bath_c, context, ReferenceColumn.of(context, REFERENCE, CELSIUS), channels)
    return Sheet(
        key=_step_key(bath_c, load[first].part),
        title=text("Bath at {t:g} °C", t=bath_c),
        instruction=text(
            "Bring the bath to {t:g} ± {window:g} °C, and wait until it holds.", t=bath_c, window=BATH_WINDOW_K
        ),
        clause="",
        rows=[sensor.title for sensor in channels],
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
        steps={sensor.part: _step_key(bath_c, sensor.part) for sensor in channels},
    )


def measure_part(
    settings: CalibrationSettings,
    load: Load,
    bath_c: float,
    index: int,
    lay_out: Callable[[SheetContext], Sheet],
    session: Session,
) -> None:
    """With connected instruments, a load's first step reads all that are left, and each step stores its own."""
    serial = load[index].part
    arranged = (load[0].part, bath_c)
    if session.memory.get("bath") != arranged or serial not in session.memory["rows"]:
        sheet = lay_out(context_of(session))
        if is_by_hand(session, sheet):
            _measure_by_hand(settings, load, bath_c, sheet, session)
            return
        session.arrange("load", load[0].part, partial(_put_in, settings, load, session))
        session.arrange("bath", arranged, partial(_reach_bath, bath_c, session))
        session.memory["rows"] = _read_in_still_bath(settings, load[index:], bath_c, sheet, session)
    for row in session.memory["rows"].pop(serial, ()):
        session.live.mark()
        session.record(**row)


def _measure_by_hand(settings: CalibrationSettings, load: Load, bath_c: float, sheet: Sheet, session: Session) -> None:
    """The first of the sheet's steps fills it all, and the others find it done."""

    def read(cell: Cell) -> float | None:
        if cell.column == 0:
            return read_reference_cell(session, cell)
        probe = next(each for each in session.memory["probes"].values() if each.channel == cell.about["channel"])
        return read_part(session, probe, settings.current_ma, cell.part or "")

    if not is_filled(session, sheet):
        for fact in facts_of_a_break(stored_sheet(session, sheet), bath_c):
            session.state(**fact)
        session.arrange("load", load[0].part, partial(_put_in, settings, load, session))
        sheet = reach_for_sheet(session, sheet, BATH.name, _allowance(bath_c))
    fill_sheet(session, sheet, read)


def _allowance(bath_c: float) -> Allowance:
    return Allowance(BATH_SPAN_K, BATH_WATCH_S, bath_c + ZERO_CELSIUS_K, BATH_WINDOW_K, deadline_s=4 * 3600)


def _reach_bath(bath_c: float, session: Session) -> None:
    session.memory |= {"ready": reach_point(session, BATH.name, _allowance(bath_c)), "rows": {}}


def _read_in_still_bath(
    settings: CalibrationSettings, sensors: Load, bath_c: float, sheet: Sheet, session: Session
) -> dict[str, list[dict[str, Any]]]:
    """The rows by part. Readings in a bath that moved are dropped, and taken again once it holds."""
    for attempt in range(1, ATTEMPTS + 1):
        if attempt > 1:
            _reach_bath(bath_c, session)
        try:
            readings = _read_in_rounds(settings, sensors, sheet, session)
        except BathMoved as moved:
            moved_k = moved.moved_k
            continue
        rows: dict[str, list[dict[str, Any]]] = {}
        for sensor, own in readings.items():
            each_k, each_ohm, steps_k = zip(*own, strict=True)
            row = {
                "t_c": round(statistics.fmean(each_k) - ZERO_CELSIUS_K, 9),
                "r_ohm": round(statistics.fmean(each_ohm), 10),
                "moved_k": round(max(steps_k), 6),
            }
            rows.setdefault(sensor.part, []).append(sensor.row | row | ({"attempt": attempt} if attempt > 1 else {}))
        return rows
    raise ConditionNotMet(
        _(
            "The bath moved in each of {count} attempts to read the load, the last time by {moved:.0f} mK. "
            "Those readings were not kept. Check the bath's stirrer, lid and controller.",
            count=ATTEMPTS,
            moved=1e3 * moved_k,
        )
    )


def _read_in_rounds(
    settings: CalibrationSettings, sensors: Load, sheet: Sheet, session: Session
) -> dict[Sensor, list[tuple[float, float, float]]]:
    """For each reading of a sensor: the mean of the reference just before and after, the resistance, and their step.

    The sensors share the wait for the bath's cycle.
    """
    watch = BathWatch()

    def read_reference() -> dict[str, float]:
        found = read_references(session, [REFERENCE.name])
        watch.see(session.clock.now_s(), found["t_k"])
        return found

    readings: dict[Sensor, list[tuple[float, float, float]]] = {sensor: [] for sensor in sensors}
    rows = {cell.about["channel"]: cell.row for cell in sheet.cells if cell.column == 1}
    shown: dict[str, float] = {}
    for _round in spread(session, session.memory["ready"].period_s, AUTOMATIC_READINGS):
        before = None
        for sensor in (each for each in sensors if not session.journal.is_set_aside(each.part)):
            before = before or read_reference()
            probe = session.memory["probes"][sensor]
            if (r_ohm := read_part(session, probe, settings.current_ma, sensor.part)) is None:
                before = None
                continue
            after = read_reference()
            readings[sensor].append(((before["t_k"] + after["t_k"]) / 2, r_ohm, abs(after["t_k"] - before["t_k"])))
            if probe.channel in rows:
                cells = (before.get("reference_ohm", round(before["t_k"] - ZERO_CELSIUS_K, 9)), r_ohm)
                shown |= {sheet.by_place[rows[probe.channel], column].key: each for column, each in enumerate(cells)}
                show_sheet(session, sheet, shown)
            before = after
    return {sensor: own for sensor, own in readings.items() if not session.journal.is_set_aside(sensor.part)}


def _put_in(settings: CalibrationSettings, load: Load, session: Session) -> None:
    channels = dict(zip(load, free_channels(session, settings.channels, len(load)), strict=False))
    probes = {sensor: Probe(channel, str(sensor.label), highest_ohm(settings)) for sensor, channel in channels.items()}
    session.memory["probes"] = probes
    names = {channel: sensor.part for sensor, channel in channels.items()}
    members = {channel: sensor.pipe for sensor, channel in channels.items() if sensor.pipe}
    connect_probes(session, list(probes.values()), "", names=names, members=members)
    instruction = text("Put these sensors in the bath, close to the reference thermometer and just as deep.")
    session.ask(Prompt("immerse", instruction, about={"is_cycled": False}))


def check_bench(
    settings: CalibrationSettings,
    instruments: Mapping[str, Any],
    standards: Mapping[str, Equipment],
    sensors_of: SensorsOf = single_sensor,
) -> list[Text]:
    baths_k = [bath_c + ZERO_CELSIUS_K for bath_c in settings.measured_baths_c]
    count = sum(len(sensors_of(serial)) for serial in list_serials(settings.serial, settings.part_count))
    channels = [int(each) for each in settings.channels] or first_free_channels(instruments, count)
    problems = settings.problems + range_problems(instruments[BATH.name], min(baths_k), max(baths_k))
    problems += channel_problems(instruments, channels, highest_ohm(settings), [settings.current_ma])
    reference = standards.get(REFERENCE.name)
    if reference and (reference.error_mk or 0) > 1e3 * settings.limit_k(settings.dt_min_k) / 3:
        problems.append(text("The error of {name} is more than a third of the pairs' limit.", name=reference.title))
    return problems
