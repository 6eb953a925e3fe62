"""Each driver's exact conversation. A query that stands three times has a reply of a shape not seen before."""

import math

import pytest

from instruments.roles import InstrumentError, Kind, NoReply, OhmRange, Overload, Probe
from tests.mocks import HAS_PTY

CLEAN = ("SYST:ERR?", '+0,"No error"')
PT100 = Probe(1, "label; *RST", 140.0)
SINGLE_SHOT = ["*CLS", ":CALC:STAT OFF", ":SENS:HOLD:STAT OFF", "*CLS"]
SINGLE_SHOT += [":INIT:CONT OFF", ":TRIG:COUN 1", ":SAMP:COUN 1", ":FORM:ELEM READ"]


def hello(identity, marker="*IDN?"):
    return [(marker, identity)] * 2


def thrice(query, reply):
    return [(query, reply)] * 3


@pytest.mark.skipif(not HAS_PTY, reason="no pty here")
def test_34401a_on_a_serial_port_goes_remote_and_back(transcript):
    script = ["SYST:REM", *hello("HEWLETT-PACKARD,34401A,0,11-5-2")]
    script += ["*CLS", "CONF:VOLT:DC", "INP:IMP:AUTO 1", "VOLT:DC:NPLC 10", CLEAN]
    script += [("READ?", "+6.80000000E-08"), ("READ?", "-1.25000000E+00"), "SYST:LOC"]
    with transcript("keysight-34401a", Kind.VOLTMETER, script, pty=True) as meter:
        assert (meter.identity(), meter.by_hand) == ("HEWLETT-PACKARD,34401A,0,11-5-2", False)
        assert [meter.read(), meter.read()] == [6.8e-8, -1.25]


def test_3446x_ohmmeter_holds_the_chosen_range(transcript):
    script = [*hello("Keysight Technologies,34461A,MY1,A.02"), "*CLS", "CONF:RES 10000", "RES:NPLC 0.2", CLEAN]
    script += [("READ?", "+1.00012345E+03")]
    with transcript("keysight-3446x", Kind.OHMMETER, script, wires="2", nplc="0,2") as meter:
        with pytest.raises(InstrumentError, match="has no"):
            meter.select_range(OhmRange(1e4, 1e-3))
        meter.select_range(OhmRange(1e4, 1e-4))
        assert meter.read() == 1000.12345


def test_34420a_avoids_its_10_ma_range_for_a_1_ma_reading(transcript):
    script = [*hello("HEWLETT-PACKARD,34420A,0,3.0-5.0-2.0"), "*CLS", "SENS:FRES:NULL OFF"]
    script += ["SENS:FRES:POW:LIM OFF", "SENS:FRES:VOLT:LIM OFF", "*CLS", "ROUT:TERM FRON1", "CONF:FRES 1000"]
    script += ["INP:FILT:STAT OFF", "FRES:NPLC 10", ":SENS:FRES:OCOM ON", CLEAN, ("READ?", "+2.55001230E+01")]
    with transcript("keysight-34420a", Kind.READOUT, script, offset_compensation="on") as readout:
        assert readout.read(Probe(1, "", 30.0), 1.0) == 25.500123
        assert not any(readout.can_drive(PT100, current_ma) for current_ma in (-1.0, 1.414, 10.0))
        with pytest.raises(InstrumentError, match="channel 2"):
            readout.read(Probe(2, "", 30.0), 1.0)


def test_keithley_2000_ammeter(transcript):
    script = [*hello("KEITHLEY INSTRUMENTS INC.,MODEL 2000,1,A20"), *SINGLE_SHOT, ":SENS:CURR:DC:RANG:AUTO ON"]
    script += [
        ':SENS:FUNC "CURR:DC"',
        ":SENS:CURR:DC:NPLC 5",
        ":SENS:CURR:DC:REF:STAT OFF",
        ":SENS:CURR:DC:AVER:STAT OFF",
        CLEAN,
    ]
    with transcript("keithley-2000", Kind.AMMETER, [*script, ("READ?", "+1.2345678E-03")]) as meter:
        assert meter.read() == 1.2345678e-3


def test_keithley_2700_takes_only_the_reading_of_the_channel_asked_for(transcript):
    identity = "KEITHLEY INSTRUMENTS INC.,MODEL 2700,1,B09"
    setup = ["*CLS", "ROUT:OPEN:ALL", *SINGLE_SHOT[1:], ":SENS:FRES:RANG 1000", ':SENS:FUNC "FRES"']
    setup += [":SENS:FRES:NPLC 5", ":SENS:FRES:REF:STAT OFF", ":SENS:FRES:AVER:STAT OFF"]
    setup += [":SENS:FRES:OCOM ON", ":FORM:ELEM READ,CHAN"]
    setup += ["ROUT:CLOS (@203)", CLEAN]
    script = [*hello(identity), *setup, ("READ?", "+1.00000000E+02,000"), ("*IDN?", identity)]
    script += [*setup, ("READ?", "+1.38505500E+02,203"), "ROUT:OPEN:ALL"]
    with transcript("keithley-2700", Kind.READOUT, script, slot="2") as readout:
        assert readout.read(Probe(3, "", 140.0), 1.0) == 138.5055
        assert not readout.can_drive(Probe(11, "", 140.0), 1.0)


def test_keithley_2182a(transcript):
    script = [*hello("KEITHLEY INSTRUMENTS INC., MODEL 2182, 1, C02/A02"), *SINGLE_SHOT, ":SENS:CHAN 2"]
    script += [":SENS:FUNC 'VOLT'", ":SENS:VOLT:CHAN2:RANG:AUTO ON", ":SENS:VOLT:NPLC 5"]
    script += [":SENS:VOLT:CHAN2:REF:STAT 0", ":SENS:VOLT:CHAN2:DFIL:STAT OFF", ":SYST:AZER:STAT 1"]
    script += [CLEAN, ("READ?", "-5.77500000E-07")]
    with transcript("keithley-2182a", Kind.VOLTMETER, script, channel="2") as meter:
        assert meter.read() == -5.775e-7


def test_keithley_2400_sets_limit_then_level_then_switches_on(transcript):
    script = [*hello("KEITHLEY INSTRUMENTS INC.,MODEL 2400,1,C32"), (":SOUR:FUNC?", "CURR"), "OUTP OFF"]
    script += [":SOUR:FUNC VOLT", "*CLS", ":SOUR:VOLT:RANG 2", ":SENS:CURR:PROT 0.00005", CLEAN]
    script += [":SOUR:VOLT:LEV 1.0001798", CLEAN, ("OUTP?", "0"), "OUTP ON", ("OUTP?", "1")]
    script += [":SOUR:VOLT:LEV 0", "OUTP OFF", ("OUTP?", "0"), *thrice(":SOUR:VOLT:LEV?", "0.000000E+00")]
    with transcript("keithley-2400", Kind.SOURCE, script, range_v="2") as source:
        assert (source.max_v, source.step_v) == (2.1, 5e-5)
        for voltage_v, limit_a in ((2.2, 0.01), (-1, 0.01), (math.nan, 0.01), (1, 2), (1, math.inf)):
            with pytest.raises(InstrumentError, match="its range is"):
                source.set_voltage(voltage_v, limit_a)
        source.set_voltage(1.0001798, 5e-5)
        source.make_safe()


def test_e3631a_zeroes_its_other_outputs_before_the_common_switch(transcript):
    script = [*hello("HEWLETT-PACKARD,E3631A,0,2.1"), "*CLS", "INST:NSEL 2", "CURR 0.02", CLEAN, "INST:NSEL 2"]
    script += ["VOLT 12.5", CLEAN, ("OUTP?", "0"), "INST:NSEL 1", "VOLT 0", "INST:NSEL 3", "VOLT 0", "INST:NSEL 2"]
    script += [CLEAN, "OUTP ON", ("OUTP?", "1"), "INST:NSEL 2", ("OUTP?", "1")]
    with transcript("keysight-e3631a", Kind.SOURCE, [*script, *thrice("MEAS:VOLT?", "+1.24990000E+01")]) as source:
        source.set_voltage(12.5, 0.02)
        assert source.output_v() == 12.499


def test_e3631xa_sends_no_level_after_a_refused_limit(transcript):
    script = [*hello("Keysight Technologies,E36312A,MY1,2.1"), "*CLS", "INST:NSEL 1", "CURR 0.0001"]
    script += [("SYST:ERR?", '-222,"Data out of range"'), CLEAN]
    with (
        transcript("keysight-e3631xa", Kind.SOURCE, script, output="1") as source,
        pytest.raises(InstrumentError, match=r"E36312A.*-222"),
    ):
        source.set_voltage(1, 1e-4)


def test_prs_200_refuses_what_it_would_silently_cut(transcript):
    identity = "IET Labs,PRS-200-F-6-100m-0-0,D6-0211201,D6"
    with transcript("iet-prs-200", Kind.ARM, [*hello(identity), "SOUR:DATA 0000005679", ("*IDN?", identity)]) as arm:
        assert (arm.max_ohm, arm.step_ohm) == (99999.9, 0.1)
        arm.set_resistance(5679 * 0.1)
        with pytest.raises(InstrumentError, match="range"):
            arm.set_resistance(100_000)
        with pytest.raises(InstrumentError, match="steps"):
            arm.set_resistance(100.04)


def test_meatest(transcript):
    script = ["SYST:REM", *hello("MEATEST,M632,620151,1.00"), "*CLS", ":RES 123456.78", ("SYST:ERR?", "0, No Error")]
    script += thrice(":RES?", "1.234568E+05 OHM")
    with transcript("meatest-m6xx", Kind.ARM, [*script, ":OUTP ON", (":OUTP?", "1"), "SYST:LOC"]) as arm:
        arm.set_resistance(123456.78)


F18_SETUP = ["ONL", ("?", "1.2999999E"), "ONL", "CHK0", "MET0", "B0", "SRC2", "G5", "C13", "AU"]
F18_END = ["C0", "CHK0", "OFL"]


def test_f18_waits_for_five_balanced_readings_in_a_row(transcript):
    script = [*F18_SETUP, ("?", "0.2000000B"), ("?", "0.2500000L"), *[("?", "0.2543210B")] * 5]
    script += [("?", "0.2543211B"), ("?", "1.2999999E"), *F18_END]
    with transcript("asl-f18", Kind.READOUT, script, standard_ohm="100,0012", pace="0") as bridge:
        assert not bridge.can_drive(PT100, 1.0)
        assert bridge.read(Probe(1, "", 30.0), 1.414) == 0.254321 * 100.0012
        assert bridge.read(Probe(1, "", 30.0), 1.414) == 0.2543211 * 100.0012
        with pytest.raises(Overload):
            bridge.read(Probe(1, "", 30.0), 1.414)


def test_f18_gives_up_on_a_balance_that_never_comes(transcript):
    script = [*F18_SETUP, *[("?", "0.2500000H")] * 30, *F18_END]
    with (
        transcript("asl-f18", Kind.READOUT, script, standard_ohm="100", pace="0") as bridge,
        pytest.raises(InstrumentError, match="no balance"),
    ):
        bridge.read(Probe(1, "", 30.0), 1.414)


def test_f18_balancing_can_be_interrupted(transcript, connections):
    def stop():
        raise KeyboardInterrupt

    with transcript("asl-f18", Kind.READOUT, [*F18_SETUP, *F18_END], standard_ohm="100") as bridge:
        connections.interrupt = stop
        with pytest.raises(KeyboardInterrupt):
            bridge.read(Probe(1, "", 30.0), 1.414)


UNFILTERED = ["SENS:AVER2 OFF", ("SENS:AVER2?", "0")]


def fluke_script(quantity, result, doubtful="0"):
    old, new = ("FETC? 4", "1.5,O,4,2009-03-23 14:33:20"), ("FETC? 4", f"{result},4,2009-03-23 14:33:22")
    ready = ("STAT:OPER?", "16")
    script = [*hello("FLUKE,1595A,A1,1.0"), f"CALC4:TYPE {quantity}", *UNFILTERED]
    script += [("STAT:OPER?", "0"), ready, old, ready, old]
    return [*script, ready, new, new, new, new, *thrice("STAT:QUES:COND?", doubtful)]


def test_fluke_1595a_waits_for_a_new_time_stamp(transcript):
    with transcript("fluke-1595a", Kind.READOUT, fluke_script("RES", "25.50012,O")) as readout:
        assert not readout.can_drive(PT100, 1.414)
        assert readout.read(Probe(4, "", 30.0), 1.0) == 25.50012
    with transcript("fluke-1595a", Kind.THERMOMETER, fluke_script("TEMP", "231.92811,C"), channel="4") as meter:
        assert meter.read() == pytest.approx(505.07811, abs=1e-9)


@pytest.mark.parametrize(("result", "doubtful", "words"), [("25.5,O", "0", "wrong unit"), ("25.5,C", "16", "range")])
def test_fluke_1595a_refuses_ohms_as_a_temperature_and_doubtful_results(transcript, result, doubtful, words):
    with (
        transcript("fluke-1595a", Kind.THERMOMETER, fluke_script("TEMP", result, doubtful), channel="4") as meter,
        pytest.raises(InstrumentError, match=words),
    ):
        meter.read()


def test_fluke_1595a_that_is_not_measuring(transcript):
    identity, attempt = "FLUKE,1595A,A1,1.0", ["CALC1:TYPE TEMP", *UNFILTERED, ("STAT:OPER?", "0")]
    script = [*hello(identity), *attempt, ("*IDN?", identity), *attempt]
    with (
        transcript("fluke-1595a", Kind.THERMOMETER, script, wait_s="0.09") as meter,
        pytest.raises(NoReply, match="start measuring"),
    ):
        meter.read()


def test_microk(transcript):
    script = [*hello("Isothermal Technology, microK 70, 1, 1.24"), *thrice("MEAS:FRES1:REF2? 140,0.5", "1.0001234E002")]
    with transcript("isotech-microk", Kind.READOUT, script, reference="2") as bridge:
        assert bridge.read(PT100, 0.5) == 100.01234
        assert not bridge.can_drive(Probe(2, "", 140.0), 1.0)
        assert not bridge.can_drive(PT100, -1.0)


def test_millik(transcript):
    script = ["MILLIK:REMOTE", *hello("Isothermal Technology,milliK,21-P2460,4.0.0")]
    script += [*thrice("MEAS:RES17? 460,ROOT2,4", "138.50551"), "MILLIK:LOCAL"]
    with transcript("isotech-millik", Kind.READOUT, script, scanners="1") as bridge:
        assert bridge.read(Probe(17, "", 140.0), 1.414) == 138.50551
        assert [n for n in range(30) if bridge.can_drive(Probe(n, "", 140.0), 1.0)] == [1, *range(10, 18)]


@pytest.mark.parametrize(("number", "output"), [("335", "1"), ("336", "1"), ("340", ""), ("350", "1")])
def test_lake_shore(transcript, number, output):
    heater, ask_heater = f"RANGE {output and '1,'}", f"RANGE? {output}".strip()
    script = [*hello(f"LSCI,MODEL{number},1234567/1234567,1.0")]
    if number == "340":
        script += [("CSET? 1", "B,1,1,0"), ("CMODE? 1", "1"), ("CSET? 1", "B,1,1,0")]
    else:
        script += [("OUTMODE? 1", "1,2,0"), ("INTYPE? B", "2,1,0,1,1")]
    script += [("MOUT? 1", "+0.00"), "SETP 1,13.8033", *thrice("SETP? 1", "+13.803")]
    script += [heater + "2", (ask_heater, "2"), ("FILTER? B", "0,08,10")]
    script += [*thrice("KRDG? B", "+013.805E+0"), *thrice("RDGST? B", "000")]
    script += [heater + "0", (ask_heater, "0")]
    with transcript(f"lakeshore-{number}", Kind.THERMOSTAT, script, channel="b", heater_range="2") as cryostat:
        cryostat.set_temperature(13.80331)
        assert cryostat.read() == 13.805
        with pytest.raises(InstrumentError, match="range"):
            cryostat.set_temperature(400)
        cryostat.make_safe()


def test_lake_shore_heater_stays_off_if_the_set_point_was_not_taken(transcript):
    script = [*hello("LSCI,MODEL336,1,1.0"), ("OUTMODE? 1", "1,1,0"), ("INTYPE? A", "2,1,0,1,1"), ("MOUT? 1", "0")]
    script += ["SETP 1,77", *thrice("SETP? 1", "+300.000"), ("RAMPST? 1", "0")]
    with transcript("lakeshore-336", Kind.THERMOSTAT, script) as cryostat, pytest.raises(InstrumentError, match="300"):
        cryostat.set_temperature(77)


@pytest.mark.parametrize(("status", "words"), [("000", "its curve"), ("001", "its curve"), ("032", "out of range")])
def test_lake_shore_zero_is_not_a_temperature(transcript, status, words):
    script = [*hello("LSCI,MODEL336,1,1.0"), ("FILTER? A", "0,08,10")]
    script += [*thrice("KRDG? A", "+0.00000"), *thrice("RDGST? A", status)]
    with transcript("lakeshore-336", Kind.THERMOMETER, script) as meter, pytest.raises(InstrumentError, match=words):
        meter.read()


def test_hart_bath(transcript):
    script = [
        ("sa=0", "sa=0\r\nt: 20.00 C"),
        ("du=h", "du=h"),
        *hello("ver.7341,1.04", "*ver"),
        "u=c",
        "v=0",
        "s=50.01",
    ]
    script += [("s", "set: 50.01 C"), "u=c", ("t", "t: 55.69 C"), "u=c", "s=25", ("s", "set: 25.00 C")]
    with transcript("hart-bath", Kind.THERMOSTAT, script) as bath:
        bath.set_temperature(323.16)
        assert bath.read() == pytest.approx(328.84)
        bath.make_safe()


def test_julabo_on_its_second_set_point(transcript):
    stopped = ("STATUS", "02 REMOTE STOP")
    script = [*hello("JULABO HIGHTECH FL HL/SL VERSION 4.0", "VERSION"), ("IN_SP_06", "0"), ("IN_MODE_04", "0")]
    script += [stopped, "OUT_SP_00 55.50", stopped, *thrice("IN_SP_00", "55.5")]
    script += [("IN_MODE_01", "1"), "OUT_MODE_01 0", ("IN_MODE_01", "0"), stopped]
    script += ["OUT_MODE_05 1", ("STATUS", "03 REMOTE START"), ("IN_MODE_05", "1")]
    script += [("IN_SP_06", "0"), *thrice("IN_PV_00", "\x1124.98\x13"), "OUT_MODE_05 0", ("IN_MODE_05", "0")]
    with transcript("julabo", Kind.THERMOSTAT, script) as bath:
        bath.set_temperature(328.65)
        assert bath.read() == pytest.approx(298.13)
        bath.make_safe()


def test_huber(transcript):
    marker = ("{M06****", "{S060000")
    script = [marker, ("{M00FC18", "{S00FC18"), ("{M140001", "{S140001"), ("{M01****", "{S01FFFF")]
    script += [("{M0009C4", "{S0007D0"), ("{M140000", "{S140000"), marker, ("{M14****", "{S140000")]
    with transcript("huber", Kind.THERMOSTAT, script, min_k="250") as bath:
        bath.set_temperature(263.15)
        assert bath.read() == pytest.approx(273.14)
        with pytest.raises(InstrumentError, match=r"20\.00 instead of 25"):
            bath.set_temperature(298.15)
        bath.make_safe()


def test_termex_master(transcript):
    def said(command, value=""):
        return f":00000000 {command}", f":12345678 0x00 {value}".strip()

    serial = said("SER RD", "12345678")
    script = [serial, serial, said("RUN RD", "0"), said("RUN WR 1"), said("SET.VAL WR 60.00"), said("MOD WR S")]
    script += [*[said("SET.VAL RD", "60.00")] * 3, said("RUN RD", "1"), *[said("DAT.T RD", "59.98")] * 3]
    script += [said("RUN WR 0"), serial, said("RUN RD", "0")]
    with transcript("termex-master", Kind.THERMOSTAT, script) as bath:
        assert bath.identity() == "Termex MASTER, 12345678"
        bath.set_temperature(333.15)
        assert bath.read() == pytest.approx(333.13)
        bath.make_safe()
