"""One form for each part, where the technician balances the bridge or reads the ohmmeter."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from instruments.operator import Prompt
from instruments.sheet import Cell, Deed, Findings, Sheet, Values
from methods.frame.doubts import outside
from methods.frame.filling import fill_sheet, is_filled, stored_sheet
from methods.frame.parts import stated_facts
from methods.frame.readings import Reading
from methods.frame.results import VERDICT_LABELS
from methods.frame.session import Session
from methods.frame.sheet_record import SheetContext, entries_for
from methods.registry import load_method
from methods.thermistors.bridge import round_down_to
from methods.thermistors.chamber import CHAMBER, Chamber, hold_chamber
from methods.thermistors.nulling import MAX_SUPPLY_V, RATED_SHARE
from methods.thermistors.search import BeadModel
from methods.thermistors.settings import HeatedSettings, ThermistorSettings
from resources import units
from resources.i18n import Text, text
from resources.schematics import Schematic

CHAMBER_KEY = "chamber_c"
TYPE_MARGIN = 1.3  # real beads depart a little from their type's ranges and law


@dataclass(frozen=True)
class Line:
    """One field of the form, with what to set before reading it."""

    key: str
    name: Text
    task: Text
    unit: str
    bounds: tuple[float, float]
    role: str
    deeds: tuple[Deed, ...] = ()
    action: str = "read"
    is_null: bool = False
    moment: str = ""


@dataclass(frozen=True)
class PartForm:
    """A method's form for one part."""

    method_id: str
    settings: ThermistorSettings
    serial: str
    clause: str
    schematic: Schematic
    lines: Sequence[Line]
    reading: Callable[[Values], dict[str, Any]]  # of a full form
    check: Callable[[Values, Findings], None]
    details: tuple[Text, ...] = ()
    wiring: Mapping[str, float] = field(default_factory=dict)
    limits_v: Mapping[str, float] = field(default_factory=dict)  # the most that each source is turned to
    dictate: Callable[[Session, str, Values], None] | None = None  # leads the technician to the null of this field
    prepare: Callable[[Session], Values] = lambda session: {}  # what comes before the part; gives the fields it knows


def chamber_setting(settings: ThermistorSettings) -> Text:
    return text(
        "Hold the chamber at {t:g} ± {tolerance:g} °C.", t=settings.chamber_c, tolerance=settings.chamber_tolerance_k
    )


def chamber_line(settings: ThermistorSettings, is_read_after: bool = False) -> Line:
    """Read before the first null, or else together with the part."""
    line = Line(
        CHAMBER_KEY,
        text("Chamber temperature"),
        text("Read the chamber's thermometer"),
        units.CELSIUS,
        (-273, 1000),
        CHAMBER.name,
    )
    if is_read_after:
        return replace(line, action="glance")
    setting = ("set_temperature", {"role": CHAMBER.name, "value": settings.chamber_k})
    return replace(
        line, task=text("{first} {second}", first=chamber_setting(settings), second=line.task), deeds=(setting,)
    )


def lead_ohm(settings: ThermistorSettings, context: SheetContext) -> float:
    stated = stated_facts(context.readings())[None] if settings.measure_leads else {}
    return float(stated.get("lead_ohm", settings.known_lead_ohm))


def supply_limit_v(settings: HeatedSettings, arm_ohm: float) -> float:
    """Behind this arm the bead then takes less than its maximum power, whatever its resistance."""
    return round_down_to(min(2 * math.sqrt(arm_ohm * RATED_SHARE * settings.rated_power_mw / 1e3), MAX_SUPPLY_V), 0.01)


def power_span_w(settings: HeatedSettings, bead_ohm: float) -> tuple[float, float]:
    """What a bead of this type takes at this resistance."""
    model = BeadModel(settings, settings.chamber_k)
    weakest_w = model.power_w(bead_ohm, settings.cold_min_ohm, settings.b_max_k, settings.loss_min_mw_per_k / 1e3)
    strongest_w = model.power_w(bead_ohm, settings.cold_max_ohm, settings.b_min_k, settings.loss_max_mw_per_k / 1e3)
    rated_w = settings.rated_power_mw / 1e3
    return min(weakest_w, rated_w) / TYPE_MARGIN, min(TYPE_MARGIN * strongest_w, rated_w)


def expect(values: Values, findings: Findings, key: str, low: float, high: float, unit: str) -> bool:
    """Mark the field if it lies outside. Tells whether it is filled and believable."""
    if key in values and (doubt := outside(values[key], low, high, unit)):
        findings.doubts[key] = doubt
    return key in values and key not in findings.doubts


def describe_part(
    method_id: str, settings: ThermistorSettings, serial: str, readings: list[Reading]
) -> tuple[Text, str]:
    """Its verdict and main values in words, and the verdict."""
    method = load_method(method_id)
    own = [each for each in readings if each.values.get("serial", serial) == serial]
    item = method.evaluate(settings, own).items[0]
    words = Text(VERDICT_LABELS[item.verdict])
    for value in method.values:
        if value.is_main and value.name in item.values:
            figure = float(f"{item.values[value.name]:.4g}")
            words = text(
                "{earlier} · {name} {value:g} {unit}",
                earlier=words,
                name=Text(value.label),
                value=figure,
                unit=Text(value.unit),
            )
    return words, item.verdict


def sheet_of(form: PartForm, context: SheetContext) -> Sheet:
    settings = form.settings
    soak_s = 60 * settings.soak_min

    def readings(values: Values) -> dict[str, dict[str, Any]]:
        is_full = all(line.key in values for line in form.lines)
        return {"part": {"serial": form.serial, **form.reading(values)}} if is_full else {}

    def facts(values: Values) -> dict[str, dict[str, Any]]:
        return (
            {"chamber": {"serial": form.serial, "chamber_read_c": values[CHAMBER_KEY]}} if CHAMBER_KEY in values else {}
        )

    def judge(values: Values) -> Findings:
        findings = Findings()
        tolerance_k = settings.chamber_tolerance_k + 1e-9
        expect(
            values,
            findings,
            CHAMBER_KEY,
            settings.chamber_c - tolerance_k,
            settings.chamber_c + tolerance_k,
            units.CELSIUS,
        )
        form.check(values, findings)
        if row := readings(values).get("part"):
            stated = [each for each in context.readings() if each.is_fact]
            findings.outcome, findings.verdict = describe_part(
                form.method_id, settings, form.serial, [*stated, Reading(row)]
            )
        if findings.verdict in ("fail", "incomplete") and not findings.doubts:
            findings.alerts.append(text("Check the digits against the instruments before you disconnect it."))
        return findings

    return Sheet(
        key=f"part:{form.serial}",
        title=text("Thermistor {serial}", serial=form.serial),
        instruction=text(
            "With the sources off, put thermistor {serial} in the chamber and connect it.", serial=form.serial
        ),
        clause=form.clause,
        rows=[line.task for line in form.lines],
        columns=[Text("")],
        cells=[_cell(form, row, line) for row, line in enumerate(form.lines)],
        readings=readings,
        judge=judge,
        facts=facts,
        details=(
            *form.details,
            text("Let it take the chamber's temperature for {soak:g} min.", soak=settings.soak_min),
        ),
        schematic=form.schematic,
        fault="no_null" if form.dictate else "open",
        deeds=(("connect_bead", {"serial": form.serial, **form.wiring}), ("wait", {"seconds": soak_s})),
        settling_s=soak_s,
    )


def _cell(form: PartForm, row: int, line: Line) -> Cell:
    about: dict[str, Any] = {"deeds": line.deeds, "has_help": line.is_null}
    if line.unit == units.MILLIAMPERE:
        about["scale"] = 1e3
    elif line.unit == units.CELSIUS:
        about["offset"] = -units.ZERO_CELSIUS_K
    is_of_the_part = line.role != CHAMBER.name
    return Cell(
        line.key,
        row,
        0,
        line.unit,
        line.bounds,
        line.role,
        form.serial,
        None,
        about,
        line.action,
        awaits_hand=is_of_the_part,
        name=line.name,
        needs_settling=is_of_the_part,
        moment=line.moment,
    )


def takes_form(session: Session) -> bool:
    """The technician sets every control, and sees the null or the resistance."""
    roles = {"supply", "heater", "arm", "detector", "ohmmeter"} & session.instruments.keys()
    return all(session.instruments[role].by_hand for role in roles)


def fill_form(session: Session, form: PartForm, sheet: Sheet) -> None:
    settings = form.settings
    if not is_filled(session, sheet):
        sheet = _set_up(session, form, sheet)

    def hand_over() -> None:
        for role, limit_v in form.limits_v.items():
            session.instruments[role].hand_over(limit_v)

    def read(cell: Cell) -> float:
        found = session.meter(cell.role).read() * cell.about.get("scale", 1.0)
        return float(f"{found - units.ZERO_CELSIUS_K if cell.role == CHAMBER.name else abs(found):.7g}")

    def dictate() -> None:
        filled = stored_sheet(session, sheet)
        if form.dictate:
            session.source("supply").make_safe()  # the search must know where it starts from
            form.dictate(session, filled.empty[0].key, filled.values)
            hand_over()

    if not stored_sheet(session, sheet).is_closed:  # even a full form may be emptied and measured again
        hand_over()
    helps = {"help": (text("Help me find the null"), dictate)} if form.dictate else {}
    filled = fill_sheet(session, sheet, read, helps)
    if CHAMBER_KEY in filled.values and not filled.shut:
        Chamber(session, settings, settings.chamber_k).confirm(filled.values[CHAMBER_KEY] + units.ZERO_CELSIUS_K)


def _set_up(session: Session, form: PartForm, sheet: Sheet) -> Sheet:
    """A connected chamber is waited for between connecting the part and its form."""
    filled = stored_sheet(session, sheet)
    known = {key: value for key, value in form.prepare(session).items() if key not in filled.values}
    session.journal.write_sheet(entries_for(filled, known))
    if session.thermostat(CHAMBER.name).by_hand:
        return sheet
    about = dict(sheet.deeds[0][1])
    session.ask(
        Prompt(
            "connect_bead", sheet.instruction, form.clause, details=form.details, about=about, schematic=form.schematic
        )
    )
    hold_chamber(session, form.settings, form.serial)
    instruction = text("The temperature holds. Take the readings.")
    return replace(sheet, instruction=instruction, details=form.details, deeds=(), settling_s=0.0)
