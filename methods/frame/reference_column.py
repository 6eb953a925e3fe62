"""A reference thermometer's column of a sheet: in degrees, or in ohms where it is read on the bridge."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from instruments.operator import balance_hint
from instruments.sheet import Cell, Sheet
from methods.frame.doubts import outside
from methods.frame.equipment import Equipment
from methods.frame.filling import is_filled
from methods.frame.method import Role
from methods.frame.ready import Allowance
from methods.frame.session import Session
from methods.frame.sheet_record import SheetContext
from methods.frame.thermometry import READOUT, REFERENCE, CurveThermometer, channels_besides, reach_point
from resources import units
from resources.i18n import Text, text
from resources.quantities import convert

BELIEVABLE_K = (0.5, 1300.0)


def part_channels(context: SheetContext, listed: Sequence[float], count: int) -> list[int]:
    """Those listed, or else the first ones that no reference thermometer takes."""
    return [int(channel) for channel in listed][:count] or channels_besides(context.on_readout.values(), count)


@dataclass
class ReferenceColumn:
    """What its cells hold, and the temperature that they mean."""

    role: Role
    degrees: str  # the unit that the method speaks in
    standard: Equipment | None = None  # given where it is read through its curve
    channel: int = 0
    _converted: dict[float, float | None] = field(default_factory=dict)  # a curve is slow to invert

    @staticmethod
    def of(context: SheetContext, role: Role, degrees: str) -> "ReferenceColumn":
        if role.name not in context.on_readout:
            return ReferenceColumn(role, degrees)
        return ReferenceColumn(role, degrees, context.standards[role.name], context.on_readout[role.name])

    def cell(self, key: str, row: int, column: int, direction: int = 1, part: str | None = None) -> Cell:
        if self.standard:
            about = {"channel": self.channel, "current_ma": direction * self.standard.current_ma}
            hint = balance_hint(self.standard.title, about["current_ma"])
            return Cell(
                key, row, column, units.OHM, (1e-5, 1e6), READOUT.name, part, hint, about | {"of": self.role.name}
            )
        low, high = (convert(end_k, units.KELVIN, self.degrees) for end_k in BELIEVABLE_K)
        hint = text("{meter}: wait until the reading stops moving, then enter it.", meter=Text(self.role.label))
        about = {"offset": convert(0.0, units.KELVIN, self.degrees)}
        return Cell(key, row, column, self.degrees, (low, high), self.role.name, part, hint, about)

    def t_k(self, value: float) -> float | None:
        """None outside its curve."""
        if self.standard is None or self.standard.curve is None:
            return convert(value, self.degrees, units.KELVIN)
        if value not in self._converted:
            found_k = self.standard.curve.convert(value)
            self._converted[value] = found_k and round(found_k, 9)
        return self._converted[value]

    def doubt(self, value: float, low_k: float, high_k: float) -> Text | None:
        t_k = self.t_k(value)
        low, high = (convert(end_k, units.KELVIN, self.degrees) for end_k in (low_k, high_k))
        if self.standard is None:
            return outside(value, low, high, self.degrees)
        if t_k is None:
            return text("{name}: {ohm} Ω is outside its curve", name=self.standard.title, ohm=value)
        if low_k <= t_k <= high_k:
            return None
        return text(
            "By its curve this is {found:.3f} {unit}, and the point lies from {low:.3f} to {high:.3f}.",
            found=convert(t_k, units.KELVIN, self.degrees),
            unit=Text(self.degrees),
            low=low,
            high=high,
        )


def read_reference_cell(session: Session, cell: Cell) -> float:
    """From a connected instrument."""
    thermometer = session.meter(cell.about.get("of", cell.role))
    if not isinstance(thermometer, CurveThermometer):
        session.plot(t_k := thermometer.read())
        return convert(round(t_k, 9), units.KELVIN, cell.unit)
    if cell.about["current_ma"] < 0:
        return thermometer.readout.read(thermometer.probe, cell.about["current_ma"])
    session.plot(thermometer.read())
    assert thermometer.last_ohm is not None
    return thermometer.last_ohm


def reach_for_sheet(session: Session, sheet: Sheet, thermostat: str, allowance: Allowance) -> Sheet:
    """Where the technician both sets the thermostat and reads the reference, the sheet's instruction says it all."""
    if session.thermostat(thermostat).by_hand and session.meter(REFERENCE.name).by_hand:
        reaching = ("reach_by_reference", {"role": thermostat, "value": allowance.target})
        return replace(sheet, deeds=(*sheet.deeds, reaching))
    if hasattr(reference := session.instruments[REFERENCE.name], "degrees"):
        reference.degrees = sheet.column_unit(0)
    if not is_filled(session, sheet):
        reach_point(session, thermostat, allowance)
    return replace(sheet, instruction=text("The temperature holds. Take the readings."))
