"""DC sources: Keithley 2400 and Keysight E36xx, and the sequence that any SCPI source follows."""

from dataclasses import dataclass

from instruments.roles import InstrumentError, Kind
from instruments.visa.driver import Connect, Driver
from instruments.visa.link import Dialect, Link
from instruments.visa.options import Settings
from instruments.visa.replies import NUMBER_AND_MORE, VALUE, filled
from resources.i18n import _

_KEITHLEY_OVERRANGE = 1.05
_KEITHLEY_STEPS_V = {"0.2": 5e-6, "2": 5e-5, "20": 5e-4, "200": 5e-3}


@dataclass(frozen=True)
class SourceType:
    """A supply's limits and commands."""

    max_v: float
    step_v: float
    max_a: float
    set_limit: str
    set_level: str
    level_query: str
    on: str = "OUTP ON"
    off: str = "OUTP OFF"
    state_query: str = "OUTP?"
    terminals_query: str = ""  # where the source measures its own output
    select: tuple[str, ...] = ()  # which output the next commands mean
    setup: tuple[str, ...] = ()


class ScpiSource(Driver):
    """A supply that speaks SCPI."""

    def __init__(self, link: Link, settings: Settings, source: SourceType) -> None:
        super().__init__(link, settings)
        self._type = source
        self.max_v = source.max_v
        self.step_v = source.step_v

    def output_v(self) -> float:
        return self.link.run(self._output_v)

    def set_voltage(self, voltage_v: float, current_limit_a: float) -> None:
        self.require_within(voltage_v, 0, self.max_v, _("V"))
        self.require_within(current_limit_a, 0, self._type.max_a, _("A"))
        self.link.run(lambda: self._set(voltage_v, current_limit_a))

    def lower_to(self, voltage_v: float) -> None:
        """One step of a ramp down. The limit and the range stay as whoever switched it on has set them."""

        def operation() -> None:
            self.link.send(*self._type.select, filled(self._type.set_level, voltage_v))
            self.link.confirm_delivery()

        self.link.run(operation)

    def make_safe(self) -> None:
        source = self._type
        self.link.secure([*source.select, filled(source.set_level, 0), source.off], self._is_safe)

    def _is_safe(self) -> bool:
        return not self._is_on() and self._volts(self._type.level_query) == 0

    def _is_on(self) -> bool:
        self.link.send(*self._type.select)
        return self.link.is_on(self._type.state_query)

    def _volts(self, query: str) -> float:
        return self.link.measure(query, NUMBER_AND_MORE, self._type.select)

    def _output_v(self) -> float:
        return self._volts(self._type.terminals_query or self._type.level_query) if self._is_on() else 0.0

    def _set(self, voltage_v: float, current_limit_a: float) -> None:
        link = self.link
        source = self._type
        # The limit is part of the configuration, so that one which is refused stops the level from being sent.
        link.configure([*source.select, *source.setup, filled(source.set_limit, current_limit_a)])
        link.send(*source.select, filled(source.set_level, voltage_v))
        link.check_errors()
        if not link.dialect.error_query and abs((level_v := self._volts(source.level_query)) - voltage_v) > self.step_v:
            raise link.refusal(_("level {reported} V instead of {sent} V", reported=level_v, sent=float(voltage_v)))
        if not link.is_on(source.state_query):
            self._switch_on()
            if not link.is_on(source.state_query):
                raise link.refusal(_("the output is off"))

    def _switch_on(self) -> None:
        self.link.send(self._type.on)


class Keithley2400(ScpiSource):
    """The Keithley 2400, as a voltage source."""

    def _sources_current(self) -> bool:
        return self.link.ask(":SOUR:FUNC?", "VOLT|CURR|MEM")[0] != "VOLT"

    def _output_v(self) -> float:
        if self._is_on() and self._sources_current():
            raise InstrumentError(_("{name} is on and sources current, not voltage", name=self.link.name))
        return super()._output_v()

    def _set(self, voltage_v: float, current_limit_a: float) -> None:
        if self._sources_current():
            # Else the change of function would put out whatever voltage level was last stored.
            self.link.send(self._type.off, ":SOUR:FUNC VOLT")
        super()._set(voltage_v, current_limit_a)


class KeysightE3631A(ScpiSource):
    """The Keysight E3631A supply."""

    def _switch_on(self) -> None:
        # One switch serves all three outputs. The other two are at 0 V now, and must not wake at an old level.
        for other in "123".replace(self.settings["output"], ""):
            self.link.send(f"INST:NSEL {other}", "VOLT 0")
        self.link.send(*self._type.select)
        self.link.check_errors()
        super()._switch_on()


def _keithley(connect: Connect, settings: Settings) -> Driver:
    range_v = settings["range_v"]
    source = SourceType(
        max_v=round(_KEITHLEY_OVERRANGE * float(range_v), 6),
        step_v=_KEITHLEY_STEPS_V[range_v],
        max_a=0.105 if range_v == "200" else 1.05,
        set_limit=f":SENS:CURR:PROT {VALUE}",
        set_level=f":SOUR:VOLT:LEV {VALUE}",
        level_query=":SOUR:VOLT:LEV?",
        setup=(f":SOUR:VOLT:RANG {range_v}",),
    )
    return Keithley2400(connect(Dialect(r"MODEL 2400\b", error_query="SYST:ERR?")), settings, source)


def _keysight(connect: Connect, settings: Settings) -> Driver:
    old = settings.key == "keysight-e3631a"
    low = settings["output"] == "1"
    old_step_v = 5e-4 if low else 1.5e-3
    source = SourceType(
        max_v=6.0 if low else 25.0,
        step_v=old_step_v if old else 1e-3,
        max_a=5.0 if low else 1.0,
        set_limit=f"CURR {VALUE}",
        set_level=f"VOLT {VALUE}",
        level_query="VOLT?",
        terminals_query="MEAS:VOLT?",
        select=(f"INST:NSEL {settings['output']}",),
    )
    if not old:
        return ScpiSource(connect(Dialect(", ?E3631[123]A,", error_query="SYST:ERR?")), settings, source)
    dialect = Dialect(
        ", ?E3631A,", remote=("SYST:REM",), local=("SYST:LOC",), serial_only=True, error_query="SYST:ERR?"
    )
    return KeysightE3631A(connect(dialect), settings, source)


def open_source(connect: Connect, settings: Settings, kind: Kind) -> Driver:
    return (_keithley if settings.key == "keithley-2400" else _keysight)(connect, settings)
