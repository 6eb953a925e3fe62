"""Several instruments behind one Prologix adapter."""

from concurrent.futures import ThreadPoolExecutor

import pytest

from instruments.roles import Kind, NoReply
from instruments.visa.connections import VisaConnections
from instruments.visa.port import Wiring, canonical_address
from instruments.visa.probe import probe
from instruments.visa.prologix import make_port
from resources.errors import InputError
from tests import mocks
from tests.drivers.backing import Dial, Supply

SETUP = ["++savecfg 0", "++mode 1", "++auto 0", "++eoi 1", "++eot_enable 0"]


def test_the_adapter_is_set_up_and_a_plus_is_escaped(traffic):
    script = [*SETUP, "++addr 7", "++eos 0", "++read_tmo_ms 3000", "++clr", "\x1b+\x1b+X 1E\x1b+3"]
    script = mocks.Transcript(*script, ("++read eoi", "ok"), "++loc")
    with mocks.serve(script) as server:
        port = make_port("Meter", f"PROLOGIX::7::{server.address}", Wiring(10.0, terminator="\r\n"), traffic, b"\r\n")
        port.open()
        port.clear_device()
        port.write("++X 1E+3")
        assert port.read_line(float("inf")) == "ok"
        port.release_panel()
        port.close()
    assert (script.unexpected, list(script.left)) == ([], [])


def test_two_runs_take_turns_on_one_bus(connections, traffic, pty):
    supply = Supply()
    adapter = mocks.Prologix(
        {7: mocks.Keithley2182(Dial(1.5)), 22: mocks.Keysight34401A(Dial(-2.5)), 24: mocks.Keithley2400(supply)}
    )
    other_run = VisaConnections(traffic)
    with mocks.serve(adapter, pty=pty) as server:
        first = connections.open("keithley-2182a", f"prologix::7::{server.address}", Kind.VOLTMETER, {})
        second = other_run.open("keysight-34401a", f"PROLOGIX::22::{server.address}", Kind.VOLTMETER, {})
        source = connections.open("keithley-2400", f"PROLOGIX::24::{server.address}", Kind.SOURCE, {})
        with ThreadPoolExecutor(4) as pool:
            assert list(pool.map(lambda meter: meter.read(), [first, second] * 30)) == [1.5, -2.5] * 30
        other_run.close()
        source.set_voltage(2.0, 0.01)
        assert supply.level_v == 2.0
        source.make_safe()
        connections.close()
    assert (supply.level_v, sorted(adapter.local), server.commands.count("++mode 1")) == (0, [7, 22, 24], 1)


def test_a_reading_slower_than_the_adapter_is_waited_for(connections, monkeypatch):
    monkeypatch.setattr("instruments.visa.prologix.READ_LIMIT_S", 0.05)
    adapter = mocks.Prologix({7: mocks.Keithley2182(Dial(1.5))})
    with mocks.serve(adapter) as server:
        meter = connections.open("keithley-2182a", f"PROLOGIX::7::{server.address}", Kind.VOLTMETER, {})
        meter.read()
        adapter.busy_reads = 2
        assert meter.read() == 1.5
        connections.close()
    assert server.commands.count("READ?") == 2


def test_a_late_reply_never_reaches_another_instrument(traffic):
    adapter = mocks.Prologix({7: mocks.Keithley2182(Dial(1.5)), 8: mocks.Keithley2182(Dial(2.5))})
    with mocks.serve(adapter, mocks.Faults(at={1: mocks.Fault.LATE}, late_s=0.6)) as server:
        late, other = (
            make_port("Meter", f"PROLOGIX::{number}::{server.address}", Wiring(timeout_s), traffic, b"\r\n")
            for number, timeout_s in ((7, 0.01), (8, 2.0))
        )
        late.open()
        other.open()
        late.write("READ?")
        assert late.read_line(late.quiet_since_s + 0.2) is None
        other.write("READ?")
        assert float(other.read_line(float("inf"))) == 2.5
        late.close()
        other.close()


def test_probe_behind_an_adapter_and_an_empty_address(traffic):
    with mocks.serve(mocks.Prologix({7: mocks.Keithley2182(Dial(1.5))})) as server:
        assert probe(f"PROLOGIX::7::{server.address}", 1, traffic).readings == [("ok", 1.5)]
        with pytest.raises(NoReply, match="PROLOGIX::9"):
            probe(f"PROLOGIX::9::{server.address}", 1, traffic, {"timeout_s": "0.01"})


@pytest.mark.parametrize(
    "address",
    ["PROLOGIX::31::ASRL3::INSTR", "PROLOGIX::ASRL3::INSTR", "PROLOGIX::5::GPIB0::1", "PRLGX-ASRL0::3::INTFC"],
)
def test_a_bad_address_shows_the_right_form(address):
    with pytest.raises(InputError, match="PROLOGIX::22::ASRL3"):
        canonical_address(address)
