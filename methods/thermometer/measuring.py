"""Measuring one point: in a fixed-point cell, or by comparison in the cryostat."""

import statistics
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import partial

from instruments import sheet
from instruments.operator import Entry, Prompt
from instruments.roles import Kind, Probe
from instruments.sheet import Sheet
from methods.curves.its90 import GALLIUM_K, MERCURY_K, TPW_K, reference_slope_per_k, reference_w
from methods.frame.cycles import spread
from methods.frame.filling import context_of, fill_sheet, is_by_hand, read_sheet
from methods.frame.live import Gauge
from methods.frame.method import Role
from methods.frame.ready import Allowance
from methods.frame.reference_column import reach_for_sheet, read_reference_cell
from methods.frame.session import ConditionNotMet, PartFault, Session
from methods.frame.sheet_record import SheetContext
from methods.frame.steady import Stability, wait_until_steady
from methods.frame.thermometry import (
    COMPARISON_SCHEMATIC,
    REFERENCE,
    connect_probes,
    free_channels,
    reach_point,
    read_part,
)
from methods.thermometer import tables
from methods.thermometer.plan import Planned
from methods.thermometer.settings import ThermometerSettings
from resources import units
from resources.i18n import N_, Text, _, text
from resources.schematics import Schematic

CRYOSTAT = Role("cryostat", Kind.THERMOSTAT, N_("Cryostat or bath"))
SECOND_REFERENCE = Role("reference_2", Kind.THERMOMETER, N_("Second reference thermometer"))
HOUR_S = 3600.0
ROOM_K = 293.15
CURRENT_SETTLING_S = 30.0
RHFE_TPW_SLOPE_PER_K = 0.0037
CELL_SCHEMATIC = Schematic(
    "cell",
    N_(
        "Ω: bridge or readout, on four wires; RK: thermometer; E: fixed-point cell; h: 5 mm above the bottom of "
        "the well; A: the cell's bath"
    ),
)


IN_THE_WELL = (
    text("The element stands 5 ± 1 mm above the bottom of the well."),
    text("A capsule goes in a moisture-proof sleeve."),
)

LayOut = Callable[[SheetContext], Sheet]


@dataclass(frozen=True)
class Cell:
    """A fixed-point cell."""

    label: str
    t_k: float
    name: Text
    clause: str
    stability: Stability  # in millikelvins


WATER = Cell("TPW", TPW_K, text("triple point of water"), "11.2", Stability(0.1, 300, 3 * HOUR_S, minimum_s=1800))
GALLIUM = Cell("Ga", GALLIUM_K, text("gallium point"), "11.3.1", Stability(0.3, 600, 3 * HOUR_S))
MERCURY = Cell("Hg", MERCURY_K, text("mercury point"), "11.3.1", Stability(0.3, 600, 3 * HOUR_S))


def reference_roles(settings: ThermometerSettings) -> list[Role]:
    return [REFERENCE, SECOND_REFERENCE] if settings.sensor == "rhfe" else [REFERENCE]


def highest_ohm(settings: ThermometerSettings) -> float:
    return settings.nominal_ohm * (1.15 if settings.range_k[1] < 310 else 1.45)


def connected_probes(settings: ThermometerSettings, session: Session) -> list[Probe]:
    serials = session.journal.serials
    channels = free_channels(session, settings.channels, len(serials))
    probes = [Probe(channel, serial, highest_ohm(settings)) for channel, serial in zip(channels, serials, strict=False)]
    probes = [probe for probe in probes if probe.label in session.parts]
    session.arrange("connected", True, lambda: connect_probes(session, probes, "11.6.5"))
    return probes


def _read(settings: ThermometerSettings, session: Session, probe: Probe, current_ma: float) -> float | None:
    """One reading, or the mean of a pair with the current reversed (11.6.7)."""
    pair_ohm = []
    for direction in (1, -1) if settings.reverse_current else (1,):
        if (r_ohm := read_part(session, probe, direction * current_ma)) is None:
            return None
        pair_ohm.append(r_ohm)
    return statistics.fmean(pair_ohm)


def _settle_current(settings: ThermometerSettings, session: Session, probes: list[Probe], current_ma: float) -> None:
    if len(settings.currents_ma) > 1 and not session.readout.by_hand:
        for probe in probes:
            read_part(session, probe, current_ma)
        session.wait(CURRENT_SETTLING_S, text("The self-heating settles at {current:.4g} mA", current=current_ma))


class _Reader:
    """Reads a point's cells from connected instruments, with the waits that come before each row."""

    def __init__(
        self, settings: ThermometerSettings, session: Session, probes: list[Probe], period_s: float | None = None
    ) -> None:
        self._settings = settings
        self._session = session
        self._probes = {probe.label: probe for probe in probes}
        self._period_s = period_s
        self._row = -1
        self._rounds: Iterator[int] = iter(())

    def __call__(self, cell: sheet.Cell) -> float | None:
        if cell.row != self._row:
            self._begin_row(cell.row)
        if cell.part is not None:
            return read_part(self._session, self._probes[cell.part], cell.about["current_ma"])
        value = read_reference_cell(self._session, cell)
        if cell.column == 0:
            self._session.live.mark()
        return value

    def _begin_row(self, row: int) -> None:
        session = self._session
        count = tables.READINGS_PER_POINT
        if row // count != self._row // count:
            probes = [probe for probe in self._probes.values() if probe.label in session.parts]
            _settle_current(self._settings, session, probes, self._settings.currents_ma[row // count])
            self._rounds = spread(session, self._period_s, count)
        self._row = row
        next(self._rounds, None)
        session.live.say(text("Reading {number} of {count}", number=row % count + 1, count=count))


def measure_in_cell(settings: ThermometerSettings, cell: Cell, lay_out: LayOut, serial: str, session: Session) -> None:
    point = lay_out(context_of(session))
    probe = next(probe for probe in connected_probes(settings, session) if probe.label == serial)
    session.memory.pop("place", None)
    read = _Reader(settings, session, [probe])
    if is_by_hand(session, point):
        fill_sheet(session, point, read)
        return
    waited = Entry("waited_min", text("It has been in the cell for"), units.MINUTE, default=0.0, bounds=(0, 1e4))
    entries = (waited,) if cell is WATER else ()
    about = dict(point.deeds[0][1])
    answer = session.ask(
        Prompt("immerse", point.instruction, cell.clause, entries, IN_THE_WELL, about=about, schematic=CELL_SCHEMATIC)
    )

    def read_ohm() -> float:
        if (r_ohm := _read(settings, session, probe, settings.currents_ma[0])) is None:
            raise PartFault("open")
        return r_ohm

    slope_per_k = reference_slope_per_k(cell.t_k) / reference_w(cell.t_k)
    mk_per_log = 1e3 / (RHFE_TPW_SLOPE_PER_K if settings.sensor == "rhfe" else slope_per_k)
    _wait_in_cell(session, cell, read_ohm, mk_per_log, 60 * answer.get("waited_min", 0))
    read_sheet(session, point, read)


def _wait_in_cell(
    session: Session, cell: Cell, read_ohm: Callable[[], float], mk_per_log: float, waited_s: float
) -> None:
    rule = cell.stability
    minimum_s = max(rule.minimum_s - waited_s, 0.0)
    session.live.watch(Gauge(text("Change of temperature"), units.MILLIKELVIN))
    # The first part of the wait is not plotted: its kelvins would hide the tenths of a millikelvin that matter.
    session.wait(minimum_s - rule.window_s, text("The thermometer comes to equilibrium"))
    start_ohm = read_ohm()
    session.plot(0.0)

    def read_mk() -> float:
        change_mk = (read_ohm() / start_ohm - 1) * mk_per_log
        session.plot(change_mk)
        session.live.set_band(change_mk - rule.drift, change_mk + rule.drift)
        return change_mk

    wait_until_steady(session, read_mk, replace(rule, minimum_s=0.0, unit=units.MILLIKELVIN), cell.name)


def measure_by_comparison(settings: ThermometerSettings, planned: Planned, lay_out: LayOut, session: Session) -> None:
    context = context_of(session)
    point = lay_out(context)
    probes = connected_probes(settings, session)
    low_k, high_k = allowed_k(planned, context)
    allowed_mk = tables.WANDER_SHARE * settings.limit_mk
    allowance = Allowance(allowed_mk / 1e3, 300, (low_k + high_k) / 2, 0.9 * (high_k - low_k) / 2)
    session.arrange("place", planned.series, partial(_ask_to_mount, planned.series, session))
    if is_by_hand(session, point):
        point = reach_for_sheet(session, point, CRYOSTAT.name, allowance)
        fill_sheet(session, point, _Reader(settings, session, probes))
        return
    ready = reach_point(session, CRYOSTAT.name, allowance, [role.name for role in reference_roles(settings)])
    filled = read_sheet(session, point, _Reader(settings, session, probes, ready.period_s))
    if not (each_k := [row["t_k"] for row in point.readings(filled.values).values()]):
        return
    if (wander_mk := 1e3 * (max(each_k) - min(each_k))) > allowed_mk:
        raise ConditionNotMet(
            _("The temperature wandered by {wander:.2f} mK, more than {limit:g} mK", wander=wander_mk, limit=allowed_mk)
        )
    if not low_k <= statistics.fmean(each_k) <= high_k:
        raise ConditionNotMet(
            _("The temperature left the point's window, {low:.3f} to {high:.3f} K", low=low_k, high=high_k)
        )


def _ask_to_mount(series: int, session: Session) -> None:
    instruction = text("Put the thermometers and the reference in the comparison block of the cryostat or bath.")
    about = {"is_cycled": series == 2}
    session.ask(Prompt("immerse", instruction, "11.6.5", about=about, schematic=COMPARISON_SCHEMATIC))


def allowed_k(planned: Planned, context: SheetContext) -> tuple[float, float]:
    """The point's window; for a repeat, the part of it within 0.1 K of the first measurement."""
    window = planned.window
    low_k = window.nominal_k - window.half_width_k
    high_k = window.nominal_k + window.half_width_k
    rows = [reading.values for reading in context.readings()] if planned.is_repeat else []
    if first_k := [row["t_k"] for row in rows if (row.get("series"), row.get("point")) == (1, planned.label)]:
        mean_k = statistics.fmean(first_k)
        return max(low_k, mean_k - tables.REPEAT_WITHIN_K), min(high_k, mean_k + tables.REPEAT_WITHIN_K)
    return low_k, high_k


def warm_up(session: Session) -> None:
    session.thermostat(CRYOSTAT.name).set_temperature(ROOM_K)
    session.memory.pop("place", None)
    instruction = text("Let the thermometers warm to room temperature before the second series.")
    session.ask(Prompt("warm_up", instruction, "11.6.2"))
