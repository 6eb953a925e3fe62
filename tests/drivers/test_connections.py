import subprocess
import sys
import time
from pathlib import Path
from types import SimpleNamespace

import pytest
import pyvisa

from instruments.roles import InstrumentError, Kind, OhmRange
from instruments.visa.models import MODELS
from instruments.visa.options import Settings
from instruments.visa.port import Wiring, canonical_address
from instruments.visa.traffic import TrafficLog
from resources.errors import InputError
from tests import mocks
from tests.drivers.backing import Dial, Supply

ROOT = Path(__file__).resolve().parents[2]


def test_the_list_of_models_loads_without_pyvisa():
    code = "import sys, instruments.visa.models, instruments.visa.traffic; sys.exit('pyvisa' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], cwd=ROOT, check=False).returncode == 0


def test_every_model_has_usable_defaults_and_is_in_the_manual():
    manual = (ROOT / "docs" / "instruments.md").read_text(encoding="utf-8")
    for key, model in MODELS.items():
        required = {option.name: "100" for option in model.options if not option.default}
        assert Wiring.of(Settings(key, model.title, model.options, required)).timeout_s > 0
        assert canonical_address(model.example_address)
        assert [name for name in (key, *(option.name for option in model.options)) if f"`{name}`" not in manual] == []
    assert {kind for model in MODELS.values() for kind in model.kinds} == set(Kind)


@pytest.mark.parametrize(
    ("key", "kind", "options", "words"),
    [
        ("hp-1", Kind.VOLTMETER, {}, "hp-1"),
        ("keithley-2400", Kind.ARM, {}, "role"),
        ("keithley-2400", Kind.SOURCE, {"colour": "red"}, "colour"),
        ("keithley-2400", Kind.SOURCE, {"timeout_s": "0"}, "timeout_s"),
        ("keithley-2400", Kind.SOURCE, {"timeout_s": "nan"}, "not a number"),
        ("lakeshore-336", Kind.THERMOMETER, {"channel": "A;RANGE 1,3"}, "A;RANGE"),
        ("asl-f18", Kind.READOUT, {}, "standard_ohm"),
        ("custom", Kind.SOURCE, {"file": "absent.toml"}, "absent"),
    ],
)
def test_bad_settings_are_refused_before_anything_is_sent(connections, key, kind, options, words):
    with mocks.serve(mocks.Transcript()) as server, pytest.raises(InputError, match=words):
        connections.open(key, server.address, kind, options)
    assert server.connections == 0


@pytest.mark.parametrize("address", ["", "COM3", "TCPIP::h::port::SOCKET", "TCPIP::h::70000::SOCKET", "GPIB0::INTFC"])
def test_bad_addresses(address):
    with pytest.raises(InputError, match="not a VISA address"):
        canonical_address(address)


def test_another_model_is_named_and_the_address_stays_free(connections):
    with mocks.serve(mocks.Keithley2400(Supply())) as server:
        with pytest.raises(InstrumentError, match=r"Keithley 2000.*MODEL 2400"):
            connections.open("keithley-2000", server.address, Kind.VOLTMETER, {})
        source = connections.open("keithley-2400", server.address, Kind.SOURCE, {})
        with pytest.raises(InputError, match="already has a role"):
            connections.open("keithley-2000", server.address, Kind.VOLTMETER, {})
        assert source.output_v() == 0
        connections.close()
        with pytest.raises(InstrumentError, match="disconnected"):
            source.output_v()


def test_an_instrument_that_has_gone_raises_and_closing_does_not(connect, connections, pty):
    source, server = connect(mocks.Keithley2400(Supply()), "keithley-2400", Kind.SOURCE, pty=pty, timeout_s=0.1)
    server.close()
    for call in (source.output_v, source.make_safe):
        with pytest.raises(InstrumentError, match="Keithley 2400"):
            call()
    connections.close()


def test_two_outputs_of_one_supply_are_two_sources(connect, connections):
    heater, bridge = Supply(), Supply()
    first, server = connect(mocks.E3631A(heater, bridge), "keysight-e3631a", Kind.SOURCE)
    second = connections.open(
        "keysight-e3631a", server.address.replace("TCPIP0", "TCPIP"), Kind.SOURCE, {"output": "1"}
    )
    first.set_voltage(12.0, 0.1)
    second.set_voltage(1.5, 0.02)
    assert (heater.history[-1], bridge.history[-1]) == ((12.0, 0.1), (1.5, 0.02))
    assert (first.output_v(), second.output_v(), server.connections) == (12.0, 1.5, 1)


def test_settings_reach_the_backing_of_the_mocks(connect):
    dial = Dial(1234.5)
    ohmmeter, _server = connect(mocks.Keysight34401A(ohmmeter=dial), "keysight-34401a", Kind.OHMMETER)
    ohmmeter.select_range(ohmmeter.ranges[2])
    assert (ohmmeter.read(), dial.asked) == (1234.5, OhmRange(1e4, 1e-4))
    for mock, key, ohm in ((mocks.Prs200, "iet-prs-200", 600567.9), (mocks.Meatest, "meatest-m6xx", 100.01)):
        connect(mock(dial), key, Kind.ARM)[0].set_resistance(ohm)
        assert dial.value == ohm
    for mock, key, safe_k in ((mocks.HartBath, "hart-bath", 298.15), (mocks.LakeShore336, "lakeshore-336", 303.15)):
        thermostat = connect(mock(dial), key, Kind.THERMOSTAT)[0]
        thermostat.set_temperature(303.15)
        assert dial.value == 303.15
        thermostat.make_safe()
        assert dial.value == safe_k
    assert dial.safe


def test_commands_keep_their_distance(connect):
    began_s = time.monotonic()
    _meter, server = connect(mocks.MilliK(Dial()), "isotech-millik", Kind.READOUT, gap_s="0.1")
    assert time.monotonic() - began_s >= 0.09 * (len(server.commands) - 1) > 0


def test_gpib_is_read_in_whole_messages_and_cleared_after_a_time_out(connections, monkeypatch):
    class Resource:
        def __init__(self):
            self.instrument, self.replies, self.clears, self.lose = mocks.Keithley2182(Dial(0.25)), [], 0, 1

        def write_raw(self, message):
            assert message.endswith(b"\n")
            if message == b"READ?\n" and self.lose:
                self.lose -= 1
            elif reply := self.instrument.answer(message.decode("ascii").strip()):
                self.replies.append(reply.encode("ascii") + b"\n")

        def read_raw(self):
            if not self.replies:
                raise pyvisa.VisaIOError(pyvisa.constants.StatusCode.error_timeout)
            return self.replies.pop(0)

        def clear(self):
            self.clears += 1

    resource = Resource()
    monkeypatch.setattr(pyvisa.ResourceManager, "open_resource", lambda *_, **__: resource)
    assert connections.open("keithley-2182a", "GPIB0::7::INSTR", Kind.VOLTMETER, {}).read() == 0.25
    assert resource.clears == 2


def test_the_traffic_log_keeps_the_newest_entries_on_one_line_each():
    log = TrafficLog(capacity=2)
    for raw in ("first", "second", "no\nise\x00"):
        log.add("ASRL1::INSTR", "<", raw)
    assert [line.split("  ", 1)[1] for line in log.text().splitlines()] == [
        "ASRL1::INSTR  <  second",
        "ASRL1::INSTR  <  no\\x0aise\\x00",
    ]


@pytest.mark.skipif(not mocks.HAS_PTY, reason="no pty here")
def test_a_pause_starts_when_the_last_character_has_left(connect):
    began_s = time.monotonic()
    _meter, server = connect(mocks.MilliK(Dial()), "isotech-millik", Kind.READOUT, pty=True, gap_s="0.01", baud="600")
    assert server.commands[0] == "MILLIK:REMOTE"
    assert time.monotonic() - began_s >= 14 * 10 / 600


@pytest.mark.parametrize(
    ("platform", "baud", "gap_s"), [("linux", "9600", 0.05), ("linux", "1200", 0), ("win32", "9600", 0)]
)
def test_a_pause_stands_in_for_the_handshake_that_linux_lacks(monkeypatch, platform, baud, gap_s):
    monkeypatch.setattr("instruments.visa.port.sys", SimpleNamespace(platform=platform))
    assert Wiring.of(MODELS["keysight-34401a"].settings({"baud": baud})).handshake_gap_s == gap_s


def test_f18_on_gpib_is_given_a_second_after_the_clear_and_read_up_to_lf(connections, monkeypatch):
    events = []
    resource = SimpleNamespace(
        clear=lambda: events.append("clear"), write_raw=events.append, read_raw=lambda: b"0.2543210L\r\n"
    )
    monkeypatch.setattr(pyvisa.ResourceManager, "open_resource", lambda *_, **__: resource)
    monkeypatch.setattr("instruments.visa.link.time", SimpleNamespace(monotonic=time.monotonic, sleep=events.append))
    connections.open("asl-f18", "GPIB0::4::INSTR", Kind.READOUT, {"standard_ohm": "100"})
    assert (events, resource.read_termination) == (["clear", 1.0, b"ONL\r\n", b"?\r\n"], "\n")
