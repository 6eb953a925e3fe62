"""The instruments that have a driver, with their roles and options. Loads without pyvisa."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from instruments.roles import Kind
from instruments.visa.options import Option, Settings
from resources.errors import InputError
from resources.i18n import N_, _

__all__ = ["MODELS", "PROBE_OPTIONS", "Model", "Option", "find_model"]


@dataclass(frozen=True)
class Model:
    """A supported instrument: the roles that it can fill, and its options."""

    key: str
    title: str  # pass it to `_` where it is shown
    kinds: tuple[Kind, ...]
    options: tuple[Option, ...]
    example_address: str
    family: str  # which driver serves it
    alternates_current: bool = False  # as a readout: it uses alternating current, or reverses it within each reading

    def settings(self, typed: Mapping[str, str]) -> Settings:
        return Settings(self.key, _(self.title), self.options, typed)

    def cancels_emf(self, settings: Settings) -> bool:
        if "offset_compensation" in settings:
            return settings["offset_compensation"] == "on"
        return self.alternates_current


def _numbers(first: int, last: int) -> tuple[str, ...]:
    return tuple(str(number) for number in range(first, last + 1))


def _link(timeout_s: str = "5", gap_s: str = "0", terminator: str = "lf") -> tuple[Option, ...]:
    return (
        Option("timeout_s", N_("Time-out, s"), timeout_s, limits=(0.01, 600.0)),
        Option("gap_s", N_("Pause between commands, s"), gap_s, limits=(0.0, 10.0)),
        Option("terminator", N_("End of a command"), terminator, ("lf", "cr", "crlf")),
    )


def _port(baud: str = "9600", frame: str = "8 none 1", flow: str = "none") -> tuple[Option, ...]:
    data_bits, parity, stop_bits = frame.split()
    speeds = ("300", "600", "1200", "2400", "4800", "9600", "19200", "38400", "57600", "115200")
    return (
        Option("baud", N_("Serial port: speed, baud"), baud, speeds),
        Option("data_bits", N_("Serial port: data bits"), data_bits, ("7", "8")),
        Option("parity", N_("Serial port: parity"), parity, ("none", "even", "odd")),
        Option("stop_bits", N_("Serial port: stop bits"), stop_bits, ("1", "2")),
        Option("flow", N_("Serial port: flow control"), flow, ("none", "xon_xoff", "rts_cts", "dtr_dsr")),
    )


def _nplc(default: str, choices: str) -> Option:
    return Option("nplc", N_("Integration time, mains cycles"), default, tuple(choices.split()))


def _channel(choices: tuple[str, ...]) -> Option:
    return Option("channel", N_("Channel"), choices[0], choices)


def _span(min_k: str, max_k: str) -> tuple[Option, ...]:
    return (
        Option("min_k", N_("Lowest set point, K"), min_k, limits=(0.0, 2000.0)),
        Option("max_k", N_("Highest set point, K"), max_k, limits=(0.0, 2000.0)),
    )


def _interval(default_s: str) -> Option:
    return Option("interval_s", N_("Wait for a new reading, s"), default_s, limits=(0.0, 600.0))


def _heater(outputs: tuple[str, ...], ranges: int) -> tuple[Option, ...]:
    return (
        Option("output", N_("Output"), outputs[0], outputs),
        Option("heater_range", N_("Heater range"), "1", _numbers(1, ranges)),
        *_span("1.4", "325"),
    )


def _lake_shore(number: str, inputs: Sequence[str], own: tuple[Option, ...], baud: str, address: str) -> Model:
    options = (_channel(tuple(inputs)), *own, *_link(gap_s="0.05", terminator="crlf"), *_port(baud, "7 odd 1"))
    has_heater = any(option.name == "output" for option in own)
    kinds = (Kind.THERMOSTAT, Kind.THERMOMETER) if has_heater else (Kind.THERMOMETER,)
    return Model(f"lakeshore-{number}", f"Lake Shore {number}", kinds, options, address, "lakeshore")


_SERIAL = "ASRL3::INSTR"
_LAKE_SHORE_TCP = "TCPIP::192.0.2.13::7777::SOCKET"
_INPUTS_224 = ("A", "B", *(letter + number for letter in "CD" for number in _numbers(1, 5)))
_OHMS = (Kind.OHMMETER, Kind.READOUT)
_MULTIMETER = (Kind.VOLTMETER, Kind.AMMETER, *_OHMS)
_WIRES = Option("wires", N_("Wires of the ohmmeter"), "4", ("4", "2"))
_COMPENSATION = Option("offset_compensation", N_("Offset compensation"), "on", ("on", "off"))
_KEYSIGHT_NPLC = _nplc("10", "0.02 0.2 1 10 100")
_KEITHLEY_NPLC = _nplc("5", "0.01 0.1 1 2 5 10")
_SUPPLY_OUTPUT = Option("output", N_("Output: 1 is 6 V, 2 is 25 V"), "2", ("1", "2"))
_RESULT_WAIT = Option("wait_s", N_("Longest wait for a result, s"), "120", limits=(0.01, 3600.0))
_PANEL_CURRENT = Option("current_ma", N_("Current set on the panel, mA"), "1", limits=(0.001, 20.0))
_BATH_SPAN = _span("273.15", "373.15")

PROBE_OPTIONS = (*_link(), *_port())

_ALL = (
    Model(
        "keysight-34401a",
        "Keysight 34401A",
        _MULTIMETER,
        (_KEYSIGHT_NPLC, _WIRES, *_link("10"), *_port(frame="7 even 2", flow="dtr_dsr")),
        "GPIB0::22::INSTR",
        "multimeter",
    ),
    Model(
        "keysight-3446x",
        "Keysight 3446x",
        _MULTIMETER,
        (_KEYSIGHT_NPLC, _WIRES, *_link("10")),
        "TCPIP::192.0.2.10::5025::SOCKET",
        "multimeter",
    ),
    Model(
        "keysight-34420a",
        "Keysight 34420A",
        (Kind.VOLTMETER, *_OHMS),
        (
            _channel(("1", "2")),
            _nplc("10", "0.02 0.2 1 2 10 20 100 200"),
            _WIRES,
            _COMPENSATION,
            *_link("20"),
            *_port(frame="7 even 2", flow="dtr_dsr"),
        ),
        "GPIB0::22::INSTR",
        "multimeter",
    ),
    Model(
        "keithley-2000",
        "Keithley 2000",
        _MULTIMETER,
        (_KEITHLEY_NPLC, _WIRES, *_link("10", terminator="cr"), *_port()),
        "GPIB0::16::INSTR",
        "multimeter",
    ),
    Model(
        "keithley-2700",
        "Keithley 2700",
        _MULTIMETER,
        (
            Option("slot", N_("Slot of the scanner card"), "1", ("1", "2")),
            Option("channels", N_("Four-wire channels on the card"), "10", _numbers(1, 20)),
            _KEITHLEY_NPLC,
            _WIRES,
            _COMPENSATION,
            *_link("10", terminator="cr"),
            *_port(),
        ),
        "GPIB0::16::INSTR",
        "multimeter",
    ),
    Model(
        "keithley-2182a",
        "Keithley 2182A",
        (Kind.VOLTMETER,),
        (_channel(("1", "2")), _nplc("5", "0.01 0.1 1 2 5 10 20 50"), *_link("10", terminator="cr"), *_port()),
        "GPIB0::7::INSTR",
        "multimeter",
    ),
    Model(
        "keithley-2400",
        "Keithley 2400",
        (Kind.SOURCE,),
        (Option("range_v", N_("Source range, V"), "20", ("0.2", "2", "20", "200")), *_link(terminator="cr"), *_port()),
        "GPIB0::24::INSTR",
        "source",
    ),
    Model(
        "keysight-e3631a",
        "Keysight E3631A",
        (Kind.SOURCE,),
        (_SUPPLY_OUTPUT, *_link(), *_port(frame="8 none 2", flow="dtr_dsr")),
        "GPIB0::5::INSTR",
        "source",
    ),
    Model(
        "keysight-e3631xa",
        "Keysight E36311A, E36312A, E36313A",
        (Kind.SOURCE,),
        (_SUPPLY_OUTPUT, *_link()),
        "TCPIP::192.0.2.11::5025::SOCKET",
        "source",
    ),
    Model("iet-prs-200", "IET PRS-200", (Kind.ARM,), (*_link(), *_port()), "GPIB0::4::INSTR", "prs"),
    Model(
        "meatest-m6xx",
        "Meatest M6xx",
        (Kind.ARM,),
        (
            Option("max_ohm", N_("Highest resistance, Ω"), "400000", limits=(1.0, 1e9)),
            Option("step_ohm", N_("Smallest step, Ω"), "0.01", limits=(1e-6, 1e3)),
            *_link(),
            *_port(),
        ),
        _SERIAL,
        "meatest",
    ),
    Model(
        "asl-f18",
        "ASL F18",
        (Kind.READOUT,),
        (
            Option("standard_ohm", N_("Standard resistor, Ω"), "", limits=(0.01, 1e4)),
            Option("bandwidth_hz", N_("Bandwidth, Hz"), "0.5", ("0.5", "0.1", "0.02")),
            Option("gain", N_("Gain, as a power of ten"), "5", _numbers(0, 7)),
            Option("source_ohm", N_("Source impedance, Ω"), "100", ("1", "10", "100")),
            Option("pace", N_("Time between readings, in units of 1/bandwidth"), "1", limits=(0.0, 10.0)),
            *_link("15", terminator="crlf"),
        ),
        "GPIB0::4::INSTR",
        "f18",
        alternates_current=True,
    ),
    Model(
        "fluke-1595a",
        "Fluke 1594A, 1595A",
        (Kind.READOUT, Kind.THERMOMETER),
        (
            _channel(_numbers(1, 24)),
            _PANEL_CURRENT,
            _RESULT_WAIT,
            *_link(gap_s="0.05"),
            *_port(),
        ),
        _SERIAL,
        "fluke",
        alternates_current=True,
    ),
    Model(
        "fluke-1502a",
        "Fluke 1502A",
        (Kind.READOUT, Kind.THERMOMETER),
        (_interval("2"), *_link(gap_s="0.05", terminator="cr"), *_port("2400")),
        _SERIAL,
        "fluke-1502",
        alternates_current=True,
    ),
    Model(
        "fluke-1529",
        "Fluke 1529",
        (Kind.READOUT, Kind.THERMOMETER),
        (_channel(_numbers(1, 4)), _PANEL_CURRENT, _RESULT_WAIT, *_link(gap_s="0.05"), *_port()),
        _SERIAL,
        "fluke-1529",
        alternates_current=True,
    ),
    Model(
        "isotech-microk",
        "Isotech microK",
        (Kind.READOUT,),
        (
            Option("reference", N_("Channel of the reference resistor"), "204", _numbers(1, 3) + _numbers(201, 205)),
            Option("reference_ohm", N_("External reference resistor, Ω"), "100", limits=(0.01, 1e6)),
            *_link("30", terminator="cr"),
            *_port(),
        ),
        _SERIAL,
        "microk",
        alternates_current=True,
    ),
    Model(
        "isotech-millik",
        "Isotech milliK",
        (Kind.READOUT,),
        (Option("scanners", N_("Number of scanners"), "0", _numbers(0, 4)), *_link("10", terminator="cr"), *_port()),
        "TCPIP::192.0.2.12::1000::SOCKET",
        "millik",
        alternates_current=True,
    ),
    Model(
        "mit-8",
        N_("IzTech MIT 8"),
        (Kind.THERMOMETER,),
        (_channel(_numbers(1, 8)), _RESULT_WAIT, _link("10")[0], *_port()),
        _SERIAL,
        "mit",
    ),
    _lake_shore("335", "AB", _heater(("1", "2"), 3), "57600", _SERIAL),
    _lake_shore("336", "ABCD", _heater(("1", "2"), 3), "57600", _LAKE_SHORE_TCP),
    _lake_shore("340", "ABCD", _heater(("1",), 5), "9600", "GPIB0::12::INSTR"),
    _lake_shore("350", "ABCD", _heater(("1", "2"), 5), "57600", _LAKE_SHORE_TCP),
    _lake_shore("372", ("A", *_numbers(1, 16)), _heater(("0",), 8), "57600", _LAKE_SHORE_TCP),
    _lake_shore("218", _numbers(1, 8), (_interval("0.5"),), "9600", _SERIAL),
    _lake_shore("224", _INPUTS_224, (_interval("0.5"),), "57600", _LAKE_SHORE_TCP),
    Model(
        "cryocon",
        "Cryo-con 24C, 32",
        (Kind.THERMOSTAT, Kind.THERMOMETER),
        (
            _channel(tuple("ABCD")),
            Option("heater_range", N_("Heater range"), "LOW", ("LOW", "MID", "HI")),
            *_span("1.4", "325"),
            _interval("1"),
            *_link(gap_s="0.1"),
            *_port(),
        ),
        "TCPIP::192.0.2.16::5000::SOCKET",
        "cryocon",
    ),
    Model(
        "hart-bath",
        N_("Fluke/Hart bath"),
        (Kind.THERMOSTAT,),
        (
            *_BATH_SPAN,
            Option("safe_k", N_("Set point when the work ends, K"), "298.15", limits=(0.0, 2000.0)),
            *_link(gap_s="0.05", terminator="cr"),
            *_port("2400"),
        ),
        _SERIAL,
        "bath",
    ),
    Model(
        "julabo",
        "Julabo",
        (Kind.THERMOSTAT,),
        (
            *_BATH_SPAN,
            Option("external_control", N_("Allow control by an external probe"), "off", ("off", "on")),
            *_link(gap_s="0.25", terminator="cr"),
            *_port("4800", "7 even 1", "rts_cts"),
        ),
        _SERIAL,
        "bath",
    ),
    Model(
        "huber",
        "Huber",
        (Kind.THERMOSTAT,),
        (*_BATH_SPAN, *_link(terminator="crlf"), *_port()),
        "TCPIP::192.0.2.14::8101::SOCKET",
        "bath",
    ),
    Model("termex-master", N_("Termex MASTER"), (Kind.THERMOSTAT,), (*_BATH_SPAN, *_link(), *_port()), _SERIAL, "bath"),
    Model(
        "custom",
        N_("Your own SCPI instrument"),
        (Kind.VOLTMETER, Kind.AMMETER, Kind.THERMOMETER, Kind.SOURCE, Kind.THERMOSTAT, Kind.READOUT),
        (Option("file", N_("Description file (TOML)"), ""), *_link(), *_port()),
        "TCPIP::192.0.2.15::5025::SOCKET",
        "custom",
    ),
)

MODELS: dict[str, Model] = {model.key: model for model in _ALL}


def find_model(driver: str) -> Model:
    if driver not in MODELS:
        raise InputError(_("There is no driver “{driver}”. There are: {keys}", driver=driver, keys=", ".join(MODELS)))
    return MODELS[driver]
