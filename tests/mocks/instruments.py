"""The instruments' side of the wire. Each turns commands into calls on the roles that back it."""

import math
import re
from collections import defaultdict, deque

from instruments.roles import OhmRange, Overload, Probe

ZERO_CELSIUS_K = 273.15
NUMBER = r"([+-]?[\d.]+(?:E[+-]?\d+)?)"
OVERLOAD = 9.9e37


def on(pattern):
    """Mark the method that obeys a command. It is given the pattern's groups."""

    def mark(method):
        method.pattern = re.compile(pattern, re.IGNORECASE)
        return method

    return mark


def reading(read, full_scale=math.inf):
    try:
        value = read()
    except Overload as overload:
        return -OVERLOAD if overload.raw.startswith("-") else OVERLOAD
    return value if abs(value) <= full_scale else math.copysign(OVERLOAD, value)


class MovingAverage:
    """A meter's filter, ten readings deep. It is on until it is switched off."""

    def __init__(self, is_on=True):
        self.is_on = is_on
        self._latest = deque(maxlen=10)

    def passed(self, value):
        self._latest.append(value)
        return sum(self._latest) / len(self._latest) if self.is_on else value


class Instrument:
    identity = ""
    end = b"\n"
    ignored = "SYST:(REM|LOC)"  # accepted, and changes nothing that a test can see

    def __init__(self):
        self.errors = deque()
        members = (getattr(type(self), name) for name in dir(type(self)))
        self._handlers = [member for member in members if hasattr(member, "pattern")]

    def answer(self, command):
        command = command.removeprefix(":")
        for handler in self._handlers:
            if match := handler.pattern.fullmatch(command):
                return handler(self, *match.groups())
        if not re.fullmatch(self.ignored, command):
            self.errors.append('-113,"Undefined header"')
        return None

    @on(r"\*IDN\?")
    def identify(self):
        return self.identity

    @on(r"\*CLS")
    def clear(self):
        self.errors.clear()

    @on(r"SYST:ERR\?")
    def next_error(self):
        return self.errors.popleft() if self.errors else '+0,"No error"'

    def out_of_range(self):
        self.errors.append('-222,"Data out of range"')


class _Output:
    """One output of a supply. It starts in the state in which its backing is."""

    def __init__(self, source):
        self.source = source
        self.level_v = source.output_v() if source else 0.0
        self.limit_a = 1.0
        self.live = self.level_v != 0

    def apply(self, switched_on):
        if self.source and switched_on:
            self.source.set_voltage(self.level_v, self.limit_a)
        elif self.source and self.live:
            self.source.make_safe()
        self.live = switched_on


class _Supply(Instrument):
    def __init__(self, outputs):
        super().__init__()
        self.outputs = outputs
        self.selected = outputs[0]
        self.is_on = any(output.live for output in outputs)

    @on(rf"(?:SENS:CURR:PROT|CURR) {NUMBER}")
    def set_limit(self, amperes):
        # It reaches the backing with the next level, so that one change of setting is one change on the bench.
        self.selected.limit_a = float(amperes)

    @on(rf"(?:SOUR:VOLT:LEV|VOLT) {NUMBER}")
    def set_level(self, volts):
        if self.selected.source and float(volts) > self.selected.source.max_v:
            return self.out_of_range()
        self.selected.level_v = float(volts)
        return self.selected.apply(self.is_on)

    @on(r"(?:SOUR:VOLT:LEV|VOLT)\?")
    def level(self):
        return f"{self.selected.level_v:+.6E}"

    @on("OUTP (ON|OFF)")
    def switch(self, state):
        self.is_on = state == "ON"
        for output in self.outputs:
            output.apply(self.is_on)

    @on(r"OUTP\?")
    def state(self):
        return str(int(self.is_on))


class Keithley2400(_Supply):
    identity = "KEITHLEY INSTRUMENTS INC.,MODEL 2400,1234567,C32"
    end = b"\r"
    ignored = r"SOUR:FUNC VOLT|SOUR:VOLT:RANG [\d.]+"

    def __init__(self, source):
        super().__init__([_Output(source)])

    @on(r"SOUR:FUNC\?")
    def function(self):
        return "VOLT"


class E3631A(_Supply):
    """`source` is on the 25 V output, the driver's default."""

    identity = "HEWLETT-PACKARD,E3631A,0,2.1-5.0-1.0"

    def __init__(self, source=None, source_6v=None):
        super().__init__([_Output(source_6v), _Output(source), _Output(None)])

    @on("INST:NSEL ([123])")
    def select(self, number):
        self.selected = self.outputs[int(number) - 1]

    @on(r"MEAS:VOLT\?")
    def measure(self):
        return f"{self.selected.source.output_v() if self.selected.source else 0:+.8E}"


class _Multimeter(Instrument):
    """Ohms come from `ohmmeter` or, failing that, from `readout`."""

    currents_a = (1e-3, 1e-3, 1e-4, 1e-5, 5e-6, 5e-7)  # from the 100 Ω range up
    has_filter = False

    def __init__(self, voltmeter=None, ammeter=None, ohmmeter=None, readout=None):
        super().__init__()
        self.voltmeter, self.ammeter, self.ohmmeter, self.readout = voltmeter, ammeter, ohmmeter, readout
        self.function = "VOLT:DC"
        self.range_ohm = 1e3
        self.channel = 1
        self.filter = MovingAverage(self.has_filter)

    def _ohms(self):
        current_a = self.currents_a[round(math.log10(self.range_ohm)) - 2]
        if self.ohmmeter is None:
            return self.readout.read(Probe(self.channel, "", self.range_ohm), round(1e3 * current_a, 9))
        self.ohmmeter.select_range(OhmRange(self.range_ohm, current_a))
        return self.ohmmeter.read()

    def _value(self):
        if self.function.endswith("RES"):
            return reading(self._ohms, 1.2 * self.range_ohm)
        return reading((self.ammeter if self.function == "CURR:DC" else self.voltmeter).read)

    @on(r"READ\?")
    def read(self):
        return f"{self.filter.passed(self._value()):+.8E}"


class Keysight34401A(_Multimeter):
    identity = "HEWLETT-PACKARD,34401A,0,11-5-2"
    end = b"\r\n"
    ignored = r"SYST:(REM|LOC)|INP:IMP:AUTO 1|(VOLT:DC|CURR:DC|F?RES):NPLC [\d.]+"

    @on(rf"CONF:(VOLT:DC|CURR:DC|F?RES)(?: {NUMBER})?")
    def configure(self, function, range_ohm):
        self.function, self.range_ohm = function, float(range_ohm or 1e3)


class Keysight3446x(Keysight34401A):
    identity = "Keysight Technologies,34465A,MY54500001,A.02.14"
    end = b"\n"
    ignored = r"SENS:VOLT:IMP:AUTO 1|(VOLT:DC|CURR:DC|F?RES):NPLC [\d.]+"


class Keithley2182(_Multimeter):
    identity = "KEITHLEY INSTRUMENTS INC.,MODEL 2182A,1234567,C02 /A02"
    end = b"\r"
    has_filter = True
    ignored = (
        r"INIT:CONT OFF|(TRIG|SAMP):COUN 1|(CALC|SENS:HOLD):STAT OFF|SYST:AZER:STAT 1"
        r"|FORM:ELEM READ|SENS:CHAN [12]|SENS:FUNC 'VOLT'"
        r"|SENS:VOLT:(NPLC [\d.]+|CHAN[12]:(RANG:AUTO ON|REF:STAT 0))"
    )

    @on("SENS:VOLT:CHAN[12]:DFIL:STAT OFF")
    def stop_filter(self):
        self.filter.is_on = False


class Keithley2700(_Multimeter):
    """Channel 101 of the card is channel 1 of `readout`."""

    identity = "KEITHLEY INSTRUMENTS INC.,MODEL 2700,1234567,B09 /A02"
    end = b"\r"
    currents_a = (1e-3, 1e-3, 1e-4, 1e-5, 1e-5)
    has_filter = True
    ignored = (
        r"INIT:CONT OFF|(TRIG|SAMP):COUN 1|(CALC|SENS:HOLD):STAT OFF"
        r"|SENS:(VOLT:DC|CURR:DC|F?RES):(NPLC [\d.]+|RANG:AUTO ON|REF:STAT OFF|OCOM (ON|OFF))"
    )

    def __init__(self, readout=None, **others):
        super().__init__(readout=readout, **others)
        self.closed = "000"
        self.names_channel = False

    @on("SENS:(.+):AVER:STAT OFF")
    def stop_filter(self, function):
        self.filter.is_on = function != self.function

    @on('SENS:FUNC "(.+)"')
    def set_function(self, function):
        self.function = function

    @on(rf"SENS:F?RES:RANG {NUMBER}")
    def set_range(self, ohms):
        self.range_ohm = float(ohms)

    @on("FORM:ELEM READ(,CHAN)?")
    def set_elements(self, channel):
        self.names_channel = bool(channel)

    @on(r"ROUT:OPEN:ALL|ROUT:CLOS \(@([12]\d\d)\)")
    def route(self, channel):
        self.closed = channel or "000"
        self.channel = int(self.closed[1:])

    @on(r"READ\?")
    def read(self):
        return super().read() + (f",{self.closed}" if self.names_channel else "")


class Prs200(Instrument):
    """Seven decades from 0.1 Ω, unless told otherwise."""

    def __init__(self, arm, decades=7):
        super().__init__()
        self.arm, self.decades = arm, decades
        self.identity = f"IET Labs,PRS-200-F-{decades}-100m-0-0,D6-0211201,D6"

    @on(r"SOUR:DATA (\d{10})")
    def set_digits(self, digits):
        self.arm.set_resistance(int(digits[-self.decades :]) / 10)


class Meatest(Instrument):
    identity = "MEATEST,M632,620151,1.00"
    end = b"\r\n"

    def __init__(self, arm):
        super().__init__()
        self.arm, self.is_on, self.ohms = arm, False, 100.0

    @on(rf"RES {NUMBER}")
    def set_resistance(self, ohms):
        if float(ohms) > self.arm.max_ohm:
            return self.out_of_range()
        self.ohms = float(ohms)
        return self.arm.set_resistance(self.ohms)

    @on(r"RES\?")
    def resistance(self):
        return f"{self.ohms:.6E} OHM"

    @on("OUTP (ON|OFF)")
    def switch(self, state):
        self.is_on = state == "ON"

    @on(r"OUTP\?")
    def state(self):
        return str(int(self.is_on))


class LakeShore336(Instrument):
    """Input A is the thermostat's own sensor. Other inputs are Meters in kelvins: `LakeShore336(cryostat, B=meter)`.

    It starts with its filters on. With a `unit` of 2 it takes a set point in °C.
    """

    identity = "LSCI,MODEL336,1234567/1234567,2.9"
    end = b"\r\n"
    output = "1"

    def __init__(self, thermostat=None, **inputs):
        super().__init__()
        self.thermostat, self.inputs = thermostat, {"A": thermostat} | inputs
        self.set_point, self.heater_range, self.unit = 300.0, 0, 1
        self.status = defaultdict(int)
        self.filters = defaultdict(MovingAverage)

    @on(r"KRDG\? (\w+)")
    def kelvins(self, name):
        value_k = reading(self.inputs[name].read) if self.inputs.get(name) else 0.0
        self.status[name] = 32 if abs(value_k) == OVERLOAD else 0
        if not self.status[name]:
            value_k = self.filters[name].passed(value_k)
        return f"{0 if self.status[name] else value_k:+#.6g}"

    @on(r"RDGST\? (\w+)")
    def reading_status(self, name):
        return f"{self.status[name]:03d}"

    @on(r"FILTER\? (\w+)")
    def get_filter(self, name):
        return f"{int(self.filters[name].is_on)},10,02"

    @on(r"FILTER (\w+),0,10,2")
    def stop_filter(self, name):
        self.filters[name].is_on = False

    @on(r"OUTMODE\? 1")
    def output_mode(self):
        return "1,1,0"

    @on(r"INTYPE\? A")
    def input_type(self):
        return f"2,1,0,1,{self.unit}"

    @on(r"MOUT\? \d")
    def manual_output(self):
        return "+000.00"

    @on(rf"SETP \d,{NUMBER}")
    def take_set_point(self, value):
        self.set_point = float(value)

    @on(r"SETP\? \d")
    def get_set_point(self):
        return f"{self.set_point:+#.6g}"

    @on(r"RANGE (\d),(\d)")
    def set_range(self, output, heater_range):
        assert output == self.output
        self.heater_range = int(heater_range)
        if self.heater_range:
            self.thermostat.set_temperature(self.set_point + (ZERO_CELSIUS_K if self.unit == 2 else 0))
        else:
            self.thermostat.make_safe()

    @on(r"RANGE\? \d")
    def get_range(self):
        return str(self.heater_range)


class HartBath(Instrument):
    """It echoes commands until it is told not to, as a bath fresh from the factory does."""

    end = b"\r\n"
    ignored = "sa=0|u=c"

    def __init__(self, thermostat, decimals=2):
        super().__init__()
        self.thermostat, self.decimals = thermostat, decimals
        self.set_point_c, self.fine_offset_c, self.echoes = 25.0, 0.35, True

    def answer(self, command):
        echo = [command] if self.echoes else []
        reply = super().answer(command)
        return "\r\n".join(echo + ([reply] if reply else [])) or None

    @on("v=0")
    def clear_fine_offset(self):
        self.fine_offset_c = 0.0

    @on("du=h")
    def stop_echo(self):
        self.echoes = False

    @on(r"\*ver")
    def version(self):
        return "ver.7341,1.04"

    @on("t")
    def temperature(self):
        return f"t: {reading(self.thermostat.read) - ZERO_CELSIUS_K:.{self.decimals}f} C"

    @on("s")
    def get_set_point(self):
        return f"set: {self.set_point_c:.2f} C"

    @on(f"s={NUMBER}")
    def set_point(self, degrees):
        self.set_point_c = float(degrees)
        self.thermostat.set_temperature(round(self.set_point_c + self.fine_offset_c + ZERO_CELSIUS_K, 9))


class _Bridge(Instrument):
    end = b"\r"

    def __init__(self, readout):
        super().__init__()
        self.readout = readout

    def _ohms(self, channel, range_ohm, current_ma):
        value = reading(lambda: self.readout.read(Probe(int(channel), "", float(range_ohm)), current_ma))
        return f"{value:.9E}"


class MilliK(_Bridge):
    identity = "Isothermal Technology,milliK,21-P2460,4.0.0"
    ignored = "MILLIK:(REMOTE|LOCAL)"

    @on(r"MEAS:RES(\d+)\? (115|460|500000),(NORM|ROOT2),4")
    def measure(self, channel, range_ohm, current):
        current_ma = 0.002 if range_ohm == "500000" else {"NORM": 1.0, "ROOT2": math.sqrt(2)}[current]
        return self._ohms(channel, range_ohm, current_ma)


class MicroK(_Bridge):
    identity = "Isothermal Technology,microK 70,11-P030,1.24"

    @on(rf"MEAS:FRES([123]):REF(?:[123]|20[1-5])\? {NUMBER},{NUMBER}")
    def measure(self, channel, range_ohm, current_ma):
        return self._ohms(channel, range_ohm, float(current_ma))
