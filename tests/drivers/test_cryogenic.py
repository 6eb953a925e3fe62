"""The exact conversations of the cryogenic monitors and controllers and the small Fluke readouts."""

import pytest

from instruments.roles import InstrumentError, Kind, NoReply, Overload, Probe
from tests.drivers.test_panel import CRYOCON, KELVIN_372, greeting
from tests.drivers.test_transcripts import PT100, hello, thrice

HELLO_1502 = [("SA=0", "SA=0\r\nt:  25.000 C"), ("DU=H", "DU=H"), *hello("ver.1502,1.10", "*VER")]
HELLO_1529 = [*hello("HART,1529,A09001,1.11"), "FORM:STAM ON", "SENS:AVER:COUN 1"]


@pytest.mark.parametrize(("number", "identity", "channel"), [("218", "218E", "8"), ("224", "224", "C3")])
def test_a_lake_shore_monitor_has_its_filter_switched_off(transcript, number, identity, channel):
    script = [*hello(f"LSCI,MODEL{identity},21EA4F,042109"), (f"FILTER? {channel}", "1,08,02")]
    script += [f"FILTER {channel},0,8,2", (f"FILTER? {channel}", "0,08,02")]
    script += [*thrice(f"KRDG? {channel}", "+77.350"), *thrice(f"RDGST? {channel}", "000")]
    with transcript(f"lakeshore-{number}", Kind.THERMOMETER, script, channel=channel, interval_s="0") as meter:
        assert meter.read() == 77.35


def test_lake_shore_372_heats_with_output_0(transcript):
    script = [*greeting("lakeshore-372"), *KELVIN_372, ("MOUT? 0", "+0.00000E+00"), "SETP 0,4.2"]
    script += [*thrice("SETP? 0", "+4.20000E+00"), "RANGE 0,6", ("RANGE? 0", "6"), "RANGE 0,0", ("RANGE? 0", "0")]
    with transcript("lakeshore-372", Kind.THERMOSTAT, script, heater_range="6") as cryostat:
        cryostat.set_temperature(4.2)
        cryostat.make_safe()


def test_lake_shore_372_gives_no_old_reading_of_a_channel_that_it_has_left(transcript):
    unfiltered = ("FILTER? 6", "0,018,10")
    script = [*greeting("lakeshore-372"), unfiltered, ("SCAN?", "05,0"), unfiltered, ("SCAN?", "06,1")]
    script += [unfiltered, ("SCAN?", "06,0"), *thrice("KRDG? 6", "+4.20000E+00"), *thrice("RDGST? 6", "002")]
    with transcript("lakeshore-372", Kind.THERMOMETER, script, channel="6") as meter:
        for _state in range(2):
            with pytest.raises(InstrumentError, match="scanner on channel 6"):
                meter.read()
        with pytest.raises(Overload):
            meter.read()


def test_cryocon_thermostat(transcript):
    script = [*greeting("cryocon"), *CRYOCON, ("CONTROL?", "OFF"), ("LOOP 2:TYP?", "OFF"), ("LOOP 3:TYP?", "NACK")]
    script += [("LOOP 4:TYP?", "NACK"), "LOOP 1:SETPT 77.35", *thrice("LOOP 1:SETPT?", "77.349998K")]
    script += ["LOOP 1:RANG MID", ("LOOP 1:RANG?", "MID "), "CONTROL", ("CONTROL?", "ON "), "STOP", ("CONTROL?", "OFF")]
    with transcript("cryocon", Kind.THERMOSTAT, script, heater_range="mid") as cryostat:
        cryostat.set_temperature(77.35)
        cryostat.make_safe()


@pytest.mark.parametrize(("unit", "shown"), [("K", "77.350"), ("C", "-195.800"), ("F", "-320.440")])
def test_cryocon_reads_in_any_unit_of_temperature(transcript, unit, shown):
    script = [*greeting("cryocon"), ("SYSTEM:DISTC?", "4"), "SYSTEM:DISTC 0.5", ("INPUT B:UNIT?", unit)]
    script += thrice("INPUT B:TEMP?", shown)
    with transcript("cryocon", Kind.THERMOMETER, script, channel="B", interval_s="0") as meter:
        assert meter.read() == pytest.approx(77.35)


@pytest.mark.parametrize("reply", ["-------", ".......", "N/A"])
def test_cryocon_faults_and_sensor_units_are_no_temperatures(transcript, reply):
    script = [*greeting("cryocon"), ("SYSTEM:DISTC?", "0.5"), ("INPUT A:UNIT?", "K"), ("INPUT A:TEMP?", reply)]
    script += [("SYSTEM:DISTC?", "0.5"), ("INPUT A:UNIT?", "S")]
    with transcript("cryocon", Kind.THERMOSTAT, script, interval_s="0") as cryostat:
        with pytest.raises(Overload):
            cryostat.read()
        with pytest.raises(InstrumentError, match="kelvins"):
            cryostat.read()


def test_fluke_1502a(transcript):
    script = [*HELLO_1502, "U=O", "FI=0", "CU=.5", ("CU", "cu: 0.5"), ("T", "t:  100.0123 O 14:04:40")]
    script += [("T", "t:  100.0125 C"), "U=O", "FI=0", "CU=1", ("CU", "cu: 0.5")]
    with transcript("fluke-1502a", Kind.READOUT, script, interval_s="0") as readout:
        assert readout.cancels_emf
        assert not readout.can_drive(PT100, 1.414)
        assert not readout.can_drive(Probe(1, "", 1400.0), 1.0)
        assert readout.read(PT100, 0.5) == 100.0123
        with pytest.raises(InstrumentError, match="wrong unit"):
            readout.read(PT100, 0.5)
        with pytest.raises(InstrumentError, match="current to 1"):
            readout.read(PT100, 1.0)


def fetched(*results):
    return [("FETC? 2", f"{new},2,{result},11,43,22,2000,9,5") for new, result in results]


def test_fluke_1529_waits_for_a_result_newer_than_the_question(transcript):
    script = [*HELLO_1529, *fetched((1, "99.0,O"), (0, "99.0,O"), (1, "100.0291,O"), (0, "0.1,KO"), (1, "0.1,KO"))]
    with transcript("fluke-1529", Kind.READOUT, script) as readout:
        assert readout.read(Probe(2, "", 140.0), 1.0) == 100.0291
        with pytest.raises(InstrumentError, match="wrong unit"):
            readout.read(Probe(2, "", 140.0), 1.0)
    with transcript(
        "fluke-1529", Kind.THERMOMETER, [*HELLO_1529, *fetched((0, "1.0,F"), (1, "212.0,F"))], channel="2"
    ) as meter:
        assert meter.read() == pytest.approx(373.15)


def test_fluke_1529_channel_that_is_not_measured(connect):
    class Idle:
        end = b"\r\n"

        def answer(self, command):
            return {"*IDN?": "HART,1529,A09001,1.11", "FETC? 1": "0,1,20.0,C,11,43,22,2000,9,5"}.get(command)

    meter, _server = connect(Idle(), "fluke-1529", Kind.THERMOMETER, wait_s="0.05")
    with pytest.raises(NoReply, match="Enable the channel"):
        meter.read()
