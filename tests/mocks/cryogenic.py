"""Mock cryogenic controllers, monitors and small readouts. Each starts with its filter on, as a panel may leave it."""

from instruments.roles import Probe
from tests.mocks.instruments import NUMBER, OVERLOAD, Instrument, LakeShore336, on, reading


class LakeShore218(LakeShore336):
    identity = "LSCI,MODEL218E,21EA4F,042109"

    def __init__(self, meter):
        super().__init__(**{"1": meter})


class LakeShore224(LakeShore336):
    identity = "LSCI,MODEL224,1234567/1234567,1.2"

    def __init__(self, meter):
        super().__init__(A=meter)


class LakeShore372(LakeShore336):
    """It starts by emulating a 370, whose replies are not the 372's."""

    identity = "LSCI,MODEL370,1234567,1.3"
    output = "0"

    def __init__(self, thermostat=None, **inputs):
        super().__init__(thermostat, **inputs)
        self.scanner = "05,1"

    @on("EMUL 0")
    def stop_emulating(self):
        self.identity = "LSCI,MODEL372,1234567,1.3"

    @on(r"SCAN\?")
    def get_scanner(self):
        return self.scanner

    @on(r"OUTMODE\? 0")
    def output_mode(self):
        return "5,A,0,0,1,001"

    @on(r"INTYPE\? A")
    def input_type(self):
        return f"1,04,0,15,0,{self.unit}"


class Cryocon(Instrument):
    """Input A is the thermostat's own sensor. `CONTROL` starts every loop that is not off."""

    identity = "Cryo-con,24C,204683,1.01A"

    def __init__(self, thermostat):
        super().__init__()
        self.thermostat = thermostat
        self.unit, self.source, self.types = "K", "CHA", {"1": "PID", "2": "OFF"}
        self.set_point, self.heater_range, self.is_on, self.filter_s = 300.0, "HI", False, "8"

    @on(r"INPUT A:UNIT\?")
    def get_unit(self):
        return self.unit

    @on(r"INPUT A:TEMP\?")
    def temperature(self):
        value_k = reading(self.thermostat.read)
        if abs(value_k) == OVERLOAD:
            return "......."
        return f"{value_k - 273.15 if self.unit == 'C' else value_k:.6f}"

    @on(r"SYSTEM:DISTC(?:\?| (\S+))")
    def display_filter(self, seconds):
        self.filter_s = seconds or self.filter_s
        return None if seconds else self.filter_s

    @on(r"LOOP (\d):TYP\?")
    def loop_type(self, loop):
        return self.types.get(loop, "NACK")

    @on(r"LOOP 1:SOURCE\?")
    def loop_source(self):
        return self.source

    @on(rf"LOOP 1:SETPT {NUMBER}")
    def take_set_point(self, value):
        self.set_point = float(value)
        if self.is_on:
            self.start()

    @on(r"LOOP 1:SETPT\?")
    def get_set_point(self):
        return f"{self.set_point + 4e-6:.6f}{self.unit}"  # it keeps single precision

    @on(r"LOOP 1:RANG(?:\?| (HI|MID|LOW))")
    def loop_range(self, heater_range):
        self.heater_range = heater_range or self.heater_range
        return None if heater_range else self.heater_range

    @on("CONTROL")
    def start(self):
        self.is_on = True
        self.thermostat.set_temperature(self.set_point + (273.15 if self.unit == "C" else 0))

    @on("STOP")
    def stop(self):
        self.is_on = False
        self.thermostat.make_safe()

    @on(r"CONTROL\?")
    def state(self):
        return "ON" if self.is_on else "OFF"


class Fluke1502(Instrument):
    """It starts in °F at 0.5 mA, and echoes. `device` is a readout, or a thermometer once kelvins are chosen."""

    end = b"\r\n"
    ignored = "SA=0"

    def __init__(self, device):
        super().__init__()
        self.device = device
        self.panel = {"U": "F", "FI": "4", "CU": ".5", "DU": "F"}

    def answer(self, command):
        echo = [command] if self.panel["DU"] == "F" else []
        reply = super().answer(command)
        return "\r\n".join(echo + ([reply] if reply else [])) or None

    @on(r"\*VER")
    def version(self):
        return "ver.1502,1.10"

    @on("(U|FI|CU|DU)=(.+)")
    def choose(self, name, value):
        self.panel[name] = value

    @on("CU")
    def current(self):
        return f"cu: {float(self.panel['CU']):.1f}"

    @on("T")
    def latest(self):
        unit = self.panel["U"]
        asked = (Probe(1, "", 400.0), float(self.panel["CU"])) if unit == "O" else ()
        return f"t: {self.device.read(*asked):9.4f} {unit} 14:04:40"


class Fluke1529(Instrument):
    """Every other answer repeats the last result. `device` is a readout, or with a `unit` of K a thermometer."""

    identity = "HART,1529,A09001,1.11"
    end = b"\r\n"

    def __init__(self, device, unit="O"):
        super().__init__()
        self.device, self.unit = device, unit
        self.is_stamped, self.average, self.is_new, self.latest = False, 10, True, {}

    @on("FORM:STAM ON")
    def stamp(self):
        self.is_stamped = True

    @on(r"SENS:AVER:COUN (\d+)")
    def set_average(self, count):
        self.average = int(count)

    @on(r"FETC\? ([1-4])")
    def fetch(self, channel):
        self.is_new = not self.is_new
        if self.is_new:
            asked = () if self.unit == "K" else (Probe(int(channel), "", 400.0), 1.0)
            self.latest[channel] = self.device.read(*asked)
        value = f"{self.latest.get(channel, 1.0):.5f}"
        return f"{int(self.is_new)},{channel},{value},{self.unit},11,43,22,2000,9,5" if self.is_stamped else value
