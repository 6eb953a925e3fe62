"""Instruments of the simulated bench, each with a fixed error within its class, noise and a finite step."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

from instruments.roles import Kind, OhmRange, Overload, Probe
from instruments.simulated.block import ROOM_K
from instruments.simulated.reference import ReferenceLaw
from instruments.simulated.world import World
from resources.i18n import _

SOURCE_ERROR_PCT = 0.1
ARM_ERROR_PCT = 0.08


def _overload() -> Overload:
    return Overload(_("Overload"), "+9.9E37")


def _displayed(reading: float, digits: int) -> float:
    return float(f"{reading:.{digits}g}")


@dataclass
class SimulatedInstrument:
    """A modelled instrument in one role."""

    world: World
    role: str

    by_hand = False

    def identity(self) -> str:
        return _("Simulated")

    def gain(self, bound_pct: float) -> float:
        return 1 + self.world.flaw(self.role, bound_pct / 100)


@dataclass
class SimulatedSource(SimulatedInstrument):
    """A modelled supply."""

    max_v: float = 20.0
    step_v: float = 0.001
    level_v: float = 0.0

    def output_v(self) -> float:
        return self.level_v

    def set_voltage(self, voltage_v: float, current_limit_a: float) -> None:
        self.level_v = round(min(voltage_v, self.max_v) / self.step_v) * self.step_v
        true_v = self.level_v * self.gain(SOURCE_ERROR_PCT)
        if self.level_v:
            true_v = max(true_v + self.world.faults.source_offset_v, 0.0)
        if self.role == "heater" and self.world.bead:
            true_v = min(true_v, current_limit_a * self.world.bead.heater_ohm)
        self.world.volts[self.role] = true_v
        self.world.control_changed()

    def make_safe(self) -> None:
        self.level_v = self.world.volts[self.role] = 0.0


@dataclass
class SimulatedMeter(SimulatedInstrument):
    """A modelled meter of one of the world's quantities."""

    quantity: Callable[[], float]
    error_pct: float
    noise: float
    offset: float = 0.0

    def __post_init__(self) -> None:
        self._gain = self.gain(self.error_pct)

    def read(self) -> float:
        return _displayed(self.quantity() * self._gain + self.offset + self.world.noise.gauss(0, self.noise), 9)


class SimulatedArm(SimulatedInstrument):
    """A modelled decade box."""

    max_ohm = 1_111_111.0
    step_ohm = 0.01

    def set_resistance(self, resistance_ohm: float) -> None:
        self.world.arm_ohm = resistance_ohm * self.gain(ARM_ERROR_PCT)
        self.world.control_changed()


class SimulatedOhmmeter(SimulatedInstrument):
    """A modelled ohmmeter, whose current heats the bead."""

    ranges: tuple[OhmRange, ...] = tuple(
        OhmRange(*row) for row in ((1e2, 1e-3), (1e3, 1e-3), (1e4, 1e-4), (1e5, 1e-5), (1e6, 5e-6))
    )
    selected = ranges[0]

    @cached_property
    def _gain(self) -> float:
        return self.gain(0.05)

    def select_range(self, chosen: OhmRange) -> None:
        self.selected = chosen

    def read(self) -> float:
        bead = self.world.bead
        ohm = self.world.bead_ohm()
        if bead is None or ohm > 1.2 * self.selected.full_scale_ohm:
            raise _overload()
        overheat_k = self.selected.current_a**2 * ohm / bead.dissipation_w_per_k
        scatter = self.world.noise.gauss(1, 5e-6)
        seen_ohm = bead.resistance_ohm(self.world.bead_k + overheat_k) + self.world.faults.lead_ohm
        return _displayed(seen_ohm * self._gain * scatter, 9)


class SimulatedThermostat(SimulatedInstrument):
    """A modelled chamber, bath or cryostat."""

    range_k = (1.2, 480.0)

    def set_temperature(self, temperature_k: float) -> None:
        self.world.set_point_k = temperature_k

    def read(self) -> float:
        return self.world.block_k - self.world.control_error_k + self.world.noise.gauss(0, 0.001)

    def make_safe(self) -> None:
        self.world.set_point_k = ROOM_K


class SimulatedReadout(SimulatedInstrument):
    """A modelled thermometry bridge with a scanner."""

    @property
    def cancels_emf(self) -> bool:
        return self.world.faults.cancels_emf

    @cached_property
    def _gain(self) -> float:
        return self.gain(2e-5)

    def can_drive(self, probe: Probe, current_ma: float) -> bool:
        return True

    def read(self, probe: Probe, current_ma: float) -> float:
        faults = self.world.faults
        self.world.begin_load()
        self.world.advance(faults.reading_s)
        ohm = self.world.channel_ohm(probe.channel, current_ma / 1e3)
        if ohm > 1e6:
            raise _overload()
        if not faults.cancels_emf:
            ohm += faults.thermal_emf_v * (0.75 + self.world.flaw(f"emf:{probe.channel}", 0.25)) / (current_ma / 1e3)
        return _displayed(ohm * self._gain + self.world.noise.gauss(0, faults.readout_noise_ohm), 10)


def _reference_k(world: World, error: ReferenceLaw) -> float:
    true_k = world.felt_k(world.faults.reference_lag_s)
    return true_k + error.at(true_k)


def _amplifier_v(world: World) -> float:
    hot_w, cold_w = (world.channel_ohm(n, 0.0) / each.findings["r0_ohm"] for n, each in world.channels.items())
    return float(next(iter(world.channels.values())).findings["scale_v"] * (hot_w - cold_w))


def simulated(world: World, role: str, kind: Kind, error_mk: float = 0.0) -> SimulatedInstrument:
    """The instrument for a role. A meter's role says which two terminals it is wired to."""
    if kind is Kind.THERMOMETER:
        error = ReferenceLaw(world, role, error_mk)
        return SimulatedMeter(world, role, lambda: _reference_k(world, error), 0.0, world.faults.reference_noise_k)
    if kind in (Kind.VOLTMETER, Kind.AMMETER):
        thermal_emf_v = world.flaw("emf", 3e-6) if world.faults.bridge_emf_v is None else world.faults.bridge_emf_v
        wiring: dict[str, tuple[Callable[[], float], float, float, float]] = {
            "detector": (world.imbalance_v, 0.05, 1e-7, thermal_emf_v),
            "voltmeter": (world.terminals_v, 0.45, 1e-5, 0.0),
            "ammeter": (world.bead_a, 0.7, 1e-7, 0.0),
            "supply_voltmeter": (world.bridge_v, 0.3, 1e-5, 0.0),
            "heater_voltmeter": (lambda: world.volts["heater"], 0.25, 1e-5, 0.0),
            "heater_ammeter": (world.heater_a, 0.3, 1e-7, 0.0),
            "amplifier": (lambda: _amplifier_v(world), 0.005, 2e-6, 0.0),
        }
        return SimulatedMeter(world, role, *wiring[role])
    devices: dict[Kind, type[SimulatedInstrument]] = {
        Kind.SOURCE: SimulatedSource,
        Kind.ARM: SimulatedArm,
        Kind.OHMMETER: SimulatedOhmmeter,
        Kind.THERMOSTAT: SimulatedThermostat,
        Kind.READOUT: SimulatedReadout,
    }
    return devices[kind](world, role)
