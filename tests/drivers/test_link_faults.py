import random
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress

import pytest

from instruments.roles import InstrumentError, Kind, NoReply, Overload, Probe
from tests import mocks
from tests.drivers.backing import Dial, Supply
from tests.mocks import ALL_FAULTS, Fault, Faults

SHORT_S = 0.05
SOURCES = [(mocks.Keithley2400, "keithley-2400"), (mocks.E3631A, "keysight-e3631a")]


def patiently(call):
    """A busy computer can miss a short time-out. That is an error, never a wrong number, so try again."""
    for _attempt in range(10):
        with suppress(InstrumentError):
            return call()
    return call()


@pytest.mark.parametrize("fault", ALL_FAULTS)
def test_no_fault_leaves_the_link_one_reply_behind(connect, pty, fault):
    dial = Dial(123.456)
    meter, server = connect(mocks.Keysight34401A(dial), "keysight-34401a", Kind.VOLTMETER, pty=pty, timeout_s=0.1)
    assert meter.read() == 123.456
    server.faults.next(fault)
    for dial.value in (-7.25, 8.5, 9.75):
        assert meter.read() == dial.value
    assert [kind for _reply, kind in server.faults.injected] == [fault]


def test_an_old_identity_does_not_prove_the_link_in_step(connect):
    """Replies come in order, but each is held back until two more commands have been sent."""

    class Lagging(mocks.Keysight3446x):
        held = None

        def answer(self, command):
            reply = super().answer(command)
            if self.held is None or reply is None:
                return reply
            self.held.append(reply)
            return self.held.pop(0) if len(self.held) > 2 else None

    dial = Dial(1.0)
    instrument = Lagging(dial)
    meter, _server = connect(instrument, "keysight-3446x", Kind.VOLTMETER, timeout_s=SHORT_S)
    assert patiently(meter.read) == 1.0
    instrument.held = []
    for dial.value in (2.0, 3.0, 4.0, 5.0):
        with pytest.raises(InstrumentError):
            meter.read()
    assert not any(reply.startswith("+") and "E" in reply for reply in instrument.held)
    instrument.held = None
    assert patiently(meter.read) == 5.0


@pytest.mark.parametrize(
    ("mock", "key", "kind"),
    [
        (mocks.Keithley2182, "keithley-2182a", Kind.VOLTMETER),
        (mocks.Keithley2700, "keithley-2700", Kind.READOUT),
        (mocks.MilliK, "isotech-millik", Kind.READOUT),
        (mocks.MicroK, "isotech-microk", Kind.READOUT),
        (mocks.LakeShore336, "lakeshore-336", Kind.THERMOSTAT),
        (mocks.HartBath, "hart-bath", Kind.THERMOSTAT),
        (mocks.Cryocon, "cryocon", Kind.THERMOSTAT),
    ],
)
def test_random_faults_never_give_a_wrong_number(connect, mock, key, kind):
    dial, values = Dial(), random.Random(1)
    driver, server = connect(mock(dial), key, kind, timeout_s=SHORT_S)
    server.faults = Faults(rate=0.1, seed=1)
    good = 0
    for _turn in range(80):
        dial.value = round(values.uniform(5, 320), 2)
        with suppress(InstrumentError):
            value = driver.read(Probe(1, "", 400.0), 1.0) if kind is Kind.READOUT else driver.read()
            assert value == pytest.approx(dial.value, abs=1e-9)
            good += 1
    assert good > 50
    assert len(server.faults.injected) >= 5


def test_a_restarted_meter_is_reconnected_and_configured_again(connect):
    instrument = mocks.Keysight3446x(Dial(1.0), Dial(0.002))
    meter, server = connect(instrument, "keysight-3446x", Kind.AMMETER, timeout_s=0.1)
    assert meter.read() == 0.002
    instrument.function = "VOLT:DC"
    server.faults.next(Fault.DROP)
    assert meter.read() == 0.002
    assert server.connections == 2


def test_a_meter_left_alone_is_configured_again(connect, monkeypatch):
    instrument = mocks.Keysight3446x(Dial(1.0), Dial(0.002))
    meter, _server = connect(instrument, "keysight-3446x", Kind.AMMETER)
    assert meter.read() == 0.002
    instrument.function = "VOLT:DC"
    monkeypatch.setattr("instruments.visa.link._FORGET_AFTER_S", -1)
    assert meter.read() == 0.002


def test_a_dead_link_raises_and_comes_back_by_itself(connect, pty):
    meter, server = connect(mocks.Keithley2182(Dial(1.5)), "keithley-2182a", Kind.VOLTMETER, pty=pty, timeout_s=SHORT_S)
    server.faults = Faults(rate=1, kinds=[Fault.SILENCE])
    with pytest.raises(NoReply, match="Keithley 2182A"):
        meter.read()
    server.faults = Faults()
    assert patiently(meter.read) == 1.5


def test_another_unit_at_the_address_is_not_read(connect):
    instrument = mocks.Keithley2182(Dial(1.5))
    meter, server = connect(instrument, "keithley-2182a", Kind.VOLTMETER, timeout_s=0.1)
    instrument.identity = instrument.identity.replace("1234567", "7654321")
    server.faults.next(Fault.DROP)
    with pytest.raises(InstrumentError, match="7654321"):
        meter.read()


def test_threads_take_turns_on_one_meter(connect, connections, pty):
    instrument = mocks.Keysight34401A(Dial(1.5), Dial(0.002))
    volts, server = connect(instrument, "keysight-34401a", Kind.VOLTMETER, pty=pty)
    amperes = connections.open("keysight-34401a", server.address, Kind.AMMETER, server.options)
    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(lambda meter: meter.read(), [volts, amperes] * 50)) == [1.5, 0.002] * 50
    assert server.commands.count("*IDN?") == 2


@pytest.mark.parametrize(("mock", "key"), SOURCES)
@pytest.mark.parametrize("fault", [None, Fault.LATE, Fault.DROP, Fault.GARBAGE])
def test_make_safe_is_confirmed_through_a_fault(connect, connections, mock, key, fault):
    supply = Supply()
    source, server = connect(mock(supply), key, Kind.SOURCE, timeout_s=0.1)
    source.set_voltage(5.0, 0.01)
    connections.interrupt = lambda: pytest.fail("make_safe must not be interrupted")
    server.faults.next(fault)
    source.make_safe()
    assert supply.history[:3] == [(5.0, 0.01), (0.0, 0.01), "off"]
    assert not server.instrument.is_on


def test_a_source_that_cannot_be_heard_is_still_told_to_switch_off(connect, pty):
    supply = Supply()
    source, server = connect(mocks.Keithley2400(supply), "keithley-2400", Kind.SOURCE, pty=pty, timeout_s=SHORT_S)
    patiently(lambda: source.set_voltage(5.0, 0.01))
    server.faults = Faults(rate=1, kinds=[Fault.SILENCE])
    with pytest.raises(NoReply):
        source.output_v()
    with pytest.raises(InstrumentError, match=r"Keithley 2400.*NOT confirmed"):
        source.make_safe()
    assert supply.history[-1] == "off"


@pytest.mark.parametrize("ignored", ["OUTP OFF", ":SOUR:VOLT:LEV 0"])
def test_a_source_that_disobeys_is_reported(connect, ignored):
    class Stuck(mocks.Keithley2400):
        def answer(self, command):
            return None if command == ignored else super().answer(command)

    source, _server = connect(Stuck(Supply(5.0)), "keithley-2400", Kind.SOURCE)
    with pytest.raises(InstrumentError, match="NOT confirmed"):
        source.make_safe()


@pytest.mark.parametrize(("mock", "key"), SOURCES)
def test_opening_shows_a_live_output_and_leaves_it_alone(connect, connections, mock, key):
    supply = Supply(7.5)
    source, server = connect(mock(supply), key, Kind.SOURCE)
    assert server.commands == ["*IDN?", "*IDN?"]
    assert source.output_v() == 7.5
    connections.close()
    server.close()
    assert supply.history == []


@pytest.mark.parametrize("raw", ["+9.90000000E+37", "-9.90000000E+37"])
def test_an_overload_of_either_sign_is_flagged_with_its_text(connect, traffic, raw):
    dial = Dial(raw)
    meter, _server = connect(mocks.Keysight3446x(dial), "keysight-3446x", Kind.VOLTMETER)
    with pytest.raises(Overload, match="3446x") as caught:
        meter.read()
    assert caught.value.raw == raw
    assert f"<  {raw}\n" in traffic.text()
    dial.value = 0.5
    assert meter.read() == 0.5
