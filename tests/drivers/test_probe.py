import json
from types import SimpleNamespace

import pytest

from instruments.roles import InstrumentError
from instruments.visa import probe as probing
from instruments.visa.port import VisaPort
from instruments.visa.probe import probe
from resources.errors import InputError
from tests.mocks import ALL_FAULTS, HAS_PTY, Faults, serve
from ui.cli.json_output import probe_json
from ui.cli.main import main

TIMEOUT, OVERLOAD = {"status": "timeout"}, {"status": "overload"}


class AnyMeter:
    end = b"\n"

    def __init__(self, *replies, identity="ACME,DMM-1,42,1.0"):
        self.replies, self.identity = iter(replies), identity

    def answer(self, command):
        return {"*IDN?": lambda: self.identity, "READ?": lambda: next(self.replies)}.get(command, lambda: None)()


def ok(value):
    return {"status": "ok", "value": value}


def test_probe_only_asks(traffic, pty):
    with serve(AnyMeter("+1.00020000E+02", "-9.9E37", "+1.23456789E-03VDC, +11.664SECS"), pty=pty) as server:
        result = probe_json(probe(server.address, 3, traffic))
    assert result == {"identity": "ACME,DMM-1,42,1.0", "readings": [ok(100.02), OVERLOAD, ok(1.23456789e-3)]}
    assert [command for command in server.commands if command != "*IDN?"] == ["READ?"] * 3


def test_a_34401a_is_put_in_remote_only_on_a_serial_port(traffic, pty):
    with serve(AnyMeter("+1.00000000E+00", identity="HEWLETT-PACKARD,34401A,0,1"), pty=pty) as server:
        assert probe_json(probe(server.address, 1, traffic))["readings"] == [ok(1.0)]
    assert server.commands[2:] == (["SYST:REM", "READ?", "SYST:LOC"] if pty else ["READ?"])


@pytest.mark.parametrize("fault", ALL_FAULTS)
def test_probe_stays_in_step(traffic, fault):
    meter = AnyMeter(*(f"{value:+.8E}" for value in (101.5, 102.5, 103.5, 104.5)))
    with serve(meter, Faults(at={4: fault}, late_s=0.35)) as server:
        assert probe_json(probe(server.address, 4, traffic, {"timeout_s": "0.1"}))["readings"] == [
            ok(101.5),
            TIMEOUT,
            ok(103.5),
            ok(104.5),
        ]


def test_no_piece_of_a_reading_is_a_value(traffic):
    whole = "-1.23456789E+02"
    pieces = [piece for cut in range(1, len(whole)) for piece in (whole[:cut], whole[cut:])]
    with serve(AnyMeter("+1.00000000E+00", *pieces)) as server:
        assert probe_json(probe(server.address, 1 + len(pieces), traffic))["readings"] == [ok(1.0)] + [TIMEOUT] * len(
            pieces
        )


@pytest.mark.parametrize("replies", [("100.02", "99.98", "100.1", "-0.5"), ("1.5E-03", "-1.5E-03"), ("7", "12")])
def test_meters_with_looser_formats_are_read(traffic, replies):
    with serve(AnyMeter(*replies)) as server:
        assert probe_json(probe(server.address, len(replies), traffic))["readings"] == [
            ok(float(text)) for text in replies
        ]


def test_a_silent_address_and_bad_arguments(traffic):
    with serve(AnyMeter(identity=None)) as server:
        with pytest.raises(InstrumentError, match="did not answer"):
            probe(server.address, 1, traffic, {"timeout_s": "0.05"})
        for arguments in (
            ("COM", 1, traffic),
            (server.address, -1, traffic),
            (server.address, 1, traffic, {"timeout_s": "0"}),
        ):
            with pytest.raises(InputError):
                probe(*arguments)


def test_search_lists_what_the_resource_manager_sees(monkeypatch):
    manager = SimpleNamespace(list_resources=lambda _query: ("GPIB0::5::INSTR", "ASRL1::INSTR"))
    monkeypatch.setattr(probing, "resource_manager", lambda: manager)
    assert probing.search() == ["ASRL1::INSTR", "GPIB0::5::INSTR"]
    manager.list_resources = lambda _query: 1 / 0
    with pytest.raises(InstrumentError, match="search"):
        probing.search()


@pytest.mark.skipif(not HAS_PTY, reason="no pty here")
def test_the_command_takes_port_settings(monkeypatch, capsys):
    ports = []
    close = VisaPort.close

    def note_and_close(port):
        ports.append((port._resource.baud_rate, port._resource.stop_bits.name, port.wiring.terminator))
        close(port)

    monkeypatch.setattr(VisaPort, "close", note_and_close)
    with serve(AnyMeter("+1.00000000E+00"), pty=True) as server:
        command = ["--lang", "en", "probe", server.address, "--json"]
        assert main([*command, "--set", "baud=4800", "--set", "stop_bits=2", "--set", "terminator=cr"]) == 0
        assert json.loads(capsys.readouterr().out)["readings"] == [ok(1.0)]
        assert main([*command, "--set", "baud=4801"]) == 2
        assert "4800" in capsys.readouterr().err
    assert ports == [(4800, "two", "\r")]
