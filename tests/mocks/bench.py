"""A whole bench of mock instruments, with the simulated bench's physics behind them."""

from collections import defaultdict
from contextlib import ExitStack

from app.lab.benches import ON_READOUT, Bench, RoleAssignment, SimulationOptions
from app.lab.equipment import save_equipment
from app.running.simulation import SimulatedBench
from instruments.roles import Kind
from instruments.specimen import Specimen
from instruments.visa.models import MODELS
from methods.curves.callendar import CallendarCurve, relative_resistance
from methods.curves.its90 import LOWEST_K, reference_w
from methods.curves.platinum import PlatinumCurve
from methods.frame.equipment import Equipment
from resources.units import ZERO_CELSIUS_K
from tests.mocks import instruments as mocks
from tests.mocks.faults import Faults
from tests.mocks.prologix import Prologix
from tests.mocks.server import BENCH_LOCK, HAS_PTY, serve, without_waits

REFERENCE_CHANNEL = 3
_BY_ROLE = {
    "supply": ("keithley-2400", mocks.Keithley2400),
    "heater": ("keysight-e3631a", mocks.E3631A),
    "arm": ("meatest-m6xx", mocks.Meatest),
    "detector": ("keithley-2182a", mocks.Keithley2182),
    "chamber": ("lakeshore-336", mocks.LakeShore336),
    "cryostat": ("lakeshore-336", mocks.LakeShore336),
    "bath": ("hart-bath", mocks.HartBath),
    "readout": ("isotech-microk", mocks.MicroK),
}
_BY_KIND = {
    Kind.VOLTMETER: ("keysight-3446x", mocks.Keysight3446x),
    Kind.AMMETER: ("keysight-34401a", lambda device: mocks.Keysight34401A(ammeter=device)),
    Kind.OHMMETER: ("keysight-34401a", lambda device: mocks.Keysight34401A(ohmmeter=device)),
}
_SCANNER = ("keithley-2700", mocks.Keithley2700)


def _reference(method_id):
    """A curve for the register, and a thermometer that follows it. It is far from nominal, so ignoring it shows."""
    if method_id == "pairing":
        curve = CallendarCurve(r0_ohm=100.2, a=3.92e-3, b=-5.8e-7)
        return curve, lambda t_k: 100.2 * relative_resistance(t_k - ZERO_CELSIUS_K, 3.92e-3, -5.8e-7)
    slope = -2e-4
    curve = PlatinumCurve(rtpw_ohm=25.5, below=("H2", {"a": slope}), above=("In", {"a": slope}))
    return curve, lambda t_k: 25.5 * (1 + (reference_w(max(t_k, LOWEST_K)) - 1) / (1 - slope))


class _Tapped:
    """Keeps what a device really gave or was set to, before the wire could spoil it."""

    def __init__(self, device, role, given):
        self._device, self._role, self._given = device, role, given

    def __getattr__(self, name):
        return getattr(self._device, name)

    def read(self, *asked):
        value = self._device.read(*asked)
        self._given[f"{self._role}:{asked[0].channel}" if asked else self._role].append(value)
        return value

    def set_resistance(self, resistance_ohm):
        self._given[self._role].append(resistance_ohm)
        self._device.set_resistance(resistance_ohm)


class MockBench:
    """`bench` links each role to its real driver. Every other mock is on a pseudo-terminal, where there are any."""

    def __init__(
        self,
        lab,
        method,
        settings,
        *,
        seed=1,
        defect="",
        hand=(),
        timeout_s=2.0,
        impatient="",
        instead=None,
        on_one_bus=False,
        preset="ideal",
    ):
        """The `impatient` role, whose link a test is going to cut, has a short time-out.

        `instead` gives roles another driver and mock. `on_one_bus` puts every mock behind one Prologix adapter.
        """
        instead = instead or {}
        self.simulated = SimulatedBench(method, settings, SimulationOptions(seed=seed, defect=defect, preset=preset))
        self.world, self.devices = self.simulated.world, self.simulated.devices
        self.world.block_time_constant_s = 15.0  # every poll of a settling thermostat is an exchange on the wire
        self.given = defaultdict(list)
        self.servers, links = {}, {}
        self._closing = ExitStack()
        if on_one_bus:
            bus = self._closing.enter_context(serve(Prologix({})))
        for index, role in enumerate(each for each in method.roles(settings) if each.kind and each.name not in hand):
            if role.name == "reference" and role.name not in instead:
                links[role.name] = self._reference_link(lab, method.info.id)
                continue
            is_scanner = (method.info.id, role.name) == ("pairing", "readout")
            usual = _SCANNER if is_scanner else _BY_ROLE.get(role.name) or _BY_KIND.get(role.kind)
            driver, mock = instead.get(role.name, usual)
            instrument = mock(_Tapped(self.devices[role.name], role.name, self.given))
            options = without_waits(driver) | ({"max_k": "450"} if role.kind is Kind.THERMOSTAT else {})
            if on_one_bus:
                bus.instrument.instruments[index] = instrument
                address = f"PROLOGIX::{index}::{bus.address}"
                links[role.name] = RoleAssignment(driver=driver, address=address, options=bus.options | options)
                continue
            has_port = HAS_PTY and any(option.name == "baud" for option in MODELS[driver].options)
            faults = Faults(seed=f"{seed}:{role.name}")
            wait_s = 0.1 if role.name == impatient else timeout_s
            server = serve(instrument, faults, pty=has_port and (index + seed) % 2 == 0, timeout_s=wait_s)
            self.servers[role.name] = self._closing.enter_context(server)
            links[role.name] = RoleAssignment(driver=driver, address=server.address, options=server.options | options)
        self.bench = Bench(name="Mocks", links=links)

    def _reference_link(self, lab, method_id):
        curve, resistance_ohm = _reference(method_id)
        self.world.channels[REFERENCE_CHANNEL] = Specimen(resistance_ohm, 1e3, 5.0, noise_k=2e-5)
        standard = save_equipment(lab, Equipment(name="Reference", grade=1, error_mk=3.0, curve=curve))
        return RoleAssignment(driver=ON_READOUT, options={"channel": str(REFERENCE_CHANNEL)}, standard=standard.key)

    def __enter__(self):
        return self

    def __exit__(self, *_exception):
        self.close()

    def close(self):
        self._closing.close()

    @property
    def live_sources(self):
        return [role for role, volts in self.world.volts.items() if volts]

    def truth(self, serial):
        return self.simulated.specimen(serial).truth

    def now_s(self):
        return self.world.now_s

    def advance(self, seconds):
        with BENCH_LOCK:
            self.world.advance(seconds)

    def ask(self, prompt):
        with BENCH_LOCK:
            return self.simulated.technician.ask(prompt)


class BenchClock:
    """The mock bench's virtual time, for a runner that takes its instruments to be real."""

    def __init__(self, bench, control):
        self._bench, self._control = bench, control

    def now_s(self):
        return self._bench.now_s()

    def sleep(self, seconds):
        self._control.checkpoint()
        self._bench.advance(seconds)
