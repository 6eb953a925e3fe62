"""Nothing heats or misleads because of a setting that somebody left on an instrument's panel."""

from contextlib import nullcontext

import pytest

from instruments.roles import InstrumentError, Kind, NoReply, Probe
from tests import mocks
from tests.drivers.backing import Dial
from tests.drivers.test_transcripts import CLEAN, hello, thrice

JULABO = hello("V 1.12", "VERSION")
LOOP_336 = [("OUTMODE? 1", "1,1,0"), ("INTYPE? A", "2,1,0,1,1")]
KELVIN_372 = [("OUTMODE? 0", "5,A,0,0,1,001"), ("INTYPE? A", "1,04,0,15,0,1")]
CRYOCON = [("LOOP 1:TYP?", "PID"), ("LOOP 1:SOURCE?", "CHA"), ("INPUT A:UNIT?", "K")]
RAMP = [("MOUT? 1", "+0.00"), "SETP 1,80", *thrice("SETP? 1", "+299.990"), ("RAMPST? 1", "1"), ("RANGE? 1", "0")]


def greeting(key):
    if key == "cryocon":
        return hello("Cryo-con,24C,204683,1.01A")
    return [*(["EMUL 0"] if key.endswith("372") else []), *hello(f"LSCI,MODEL{key[-3:]},1,1.0")]


@pytest.mark.parametrize(
    ("key", "script", "words"),
    [
        *[(f"lakeshore-{n}", [LOOP_336[0], ("INTYPE? A", "2,1,0,1,2")], "to kelvins") for n in (335, 336, 350)],
        ("lakeshore-336", [LOOP_336[0], ("INTYPE? A", "2,1,0,1,3")], "to kelvins"),
        ("lakeshore-336", [("OUTMODE? 1", "3,1,0")], "closed-loop"),
        ("lakeshore-336", [("OUTMODE? 1", "0,1,0")], "closed-loop"),
        ("lakeshore-336", [("OUTMODE? 1", "1,2,0")], "not controlled by input A"),
        ("lakeshore-336", [("OUTMODE? 1", "2,0,0")], "not controlled by input A"),
        ("lakeshore-336", [*LOOP_336, ("MOUT? 1", "+45.00")], "manual heater power"),
        (
            "lakeshore-336",
            [*LOOP_336, *RAMP, *thrice("KRDG? A", "+20.0000"), *thrice("RDGST? A", "000")],
            "first heat to 300",
        ),
        ("lakeshore-340", [("CSET? 1", "A,2,1,0"), ("CMODE? 1", "1"), ("CSET? 1", "A,2,1,0")], "to kelvins"),
        ("lakeshore-340", [("CSET? 1", "A,1,0,0"), ("CMODE? 1", "1")], "closed-loop"),
        ("lakeshore-340", [("CSET? 1", "A,1,1,0"), ("CMODE? 1", "3")], "closed-loop"),
        ("lakeshore-340", [("CSET? 1", "B,1,1,0"), ("CMODE? 1", "1")], "not controlled by input A"),
        ("lakeshore-372", [KELVIN_372[0], ("INTYPE? A", "1,04,0,15,1,2")], "to kelvins"),
        ("lakeshore-372", [("OUTMODE? 0", "2,A,0,0,1,001")], "closed-loop"),  # on a 336, 2 is closed
        ("lakeshore-372", [("OUTMODE? 0", "5,06,0,0,1,001")], "not controlled by input A"),
        ("cryocon", [("LOOP 1:TYP?", "MAN")], "closed-loop"),
        ("cryocon", [CRYOCON[0], ("LOOP 1:SOURCE?", "B")], "not controlled by input A"),
        ("cryocon", [*CRYOCON[:2], ("INPUT A:UNIT?", "C")], "to kelvins"),
        ("cryocon", [*CRYOCON, ("CONTROL?", "OFF"), ("LOOP 2:TYP?", "MAN")], "loop 2 off"),
    ],
)
def test_a_controller_is_asked_before_its_heater_goes_on(transcript, key, script, words):
    with (
        transcript(key, Kind.THERMOSTAT, [*greeting(key), *script]) as cryostat,
        pytest.raises(InstrumentError, match=words),
    ):
        cryostat.set_temperature(80)


def test_a_ramp_from_the_present_temperature_is_allowed(transcript):
    script = [*greeting("lakeshore-336"), *LOOP_336, *RAMP, *thrice("KRDG? A", "+299.500"), *thrice("RDGST? A", "000")]
    with transcript("lakeshore-336", Kind.THERMOSTAT, [*script, "RANGE 1,1", ("RANGE? 1", "1")]) as cryostat:
        cryostat.set_temperature(80)


@pytest.mark.parametrize(
    ("mock", "key", "celsius"), [(mocks.LakeShore336, "lakeshore-336", 2), (mocks.Cryocon, "cryocon", "C")]
)
def test_a_unit_changed_in_mid_run_is_noticed_at_the_next_point(connect, mock, key, celsius):
    dial = Dial(20.0)
    cryostat, server = connect(mock(dial), key, Kind.THERMOSTAT)
    cryostat.set_temperature(20.0)
    server.instrument.unit = celsius
    with pytest.raises(InstrumentError, match="kelvins"):
        cryostat.set_temperature(80.0)
    assert cryostat.read() == pytest.approx(20.0)


@pytest.mark.parametrize(
    ("script", "words"),
    [
        ([("IN_SP_06", "1")], "°C"),
        ([("IN_SP_06", "0"), ("IN_MODE_04", "1")], "external probe"),
        ([("IN_SP_06", "0"), ("IN_MODE_04", "0"), ("STATUS", "-14 EXCESS TEMPERATURE")], "-14"),
        (
            [
                *[("IN_SP_06", "0"), ("IN_MODE_04", "0"), ("STATUS", "02 REMOTE STOP"), "OUT_SP_00 50.00"],
                *[("STATUS", "02 REMOTE STOP"), *thrice("IN_SP_00", "50.00")],
                *[("IN_MODE_01", "1"), "OUT_MODE_01 0", ("IN_MODE_01", "1")],
            ],
            "first set point",
        ),
        (
            [
                *[("IN_SP_06", "0"), ("IN_MODE_04", "0"), ("STATUS", "00 MANUAL STOP"), "OUT_SP_00 50.00"],
                *[("STATUS", "00 MANUAL STOP"), *thrice("IN_SP_00", "20.00")],
            ],
            "remote control.*MANUAL",
        ),
    ],
)
def test_a_julabo_is_asked_before_it_starts(transcript, script, words):
    with transcript("julabo", Kind.THERMOSTAT, [*JULABO, *script]) as bath, pytest.raises(InstrumentError, match=words):
        bath.set_temperature(323.15)


def test_one_lost_reply_does_not_hide_fahrenheit(transcript):
    script = [*JULABO, "IN_SP_06", JULABO[0], ("IN_SP_06", "1")]
    with (
        transcript("julabo", Kind.THERMOSTAT, script, timeout_s="0.3") as bath,
        pytest.raises(InstrumentError, match="°C"),
    ):
        bath.read()


def unanswered(query, marker):
    return [query, marker] * 2


def test_two_lost_replies_do_not_hide_fahrenheit_from_the_next_set_point(transcript):
    script = [*JULABO, *unanswered("IN_SP_06", JULABO[0]), *thrice("IN_PV_00", "68.00"), ("IN_SP_06", "1")]
    with transcript("julabo", Kind.THERMOSTAT, script, timeout_s="0.3") as bath:
        bath.read()
        with pytest.raises(InstrumentError, match="°C"):
            bath.set_temperature(323.15)


def test_a_julabo_that_does_not_tell_its_control_sensor_is_put_on_its_own(transcript):
    script = [*JULABO, ("IN_SP_06", "0"), *unanswered("IN_MODE_04", JULABO[0]), "OUT_MODE_04 0"]
    with (
        transcript("julabo", Kind.THERMOSTAT, [*script, ("STATUS", "-01 LOW LEVEL")], timeout_s="0.3") as bath,
        pytest.raises(InstrumentError, match="LOW LEVEL"),
    ):
        bath.set_temperature(323.15)


def test_a_lake_shore_that_does_not_tell_has_its_manual_power_and_filter_switched_off(transcript):
    start = greeting("lakeshore-336")
    script = [*start, *LOOP_336, *unanswered("MOUT? 1", start[0]), "MOUT 1,0", "SETP 1,80"]
    script += [*thrice("SETP? 1", "+80.0000"), "RANGE 1,1", ("RANGE? 1", "1"), *unanswered("FILTER? A", start[0])]
    script += ["FILTER A,0,8,2", *thrice("KRDG? A", "+79.5000"), *thrice("RDGST? A", "000")]
    with transcript("lakeshore-336", Kind.THERMOSTAT, script, timeout_s="0.3") as cryostat:
        cryostat.set_temperature(80)
        assert cryostat.read() == 79.5


@pytest.mark.parametrize(("model", "silent_loop", "starts"), [("24C", 2, False), ("24C", 4, False), ("32", 3, True)])
def test_a_cryocon_does_not_start_while_one_of_its_loops_is_unknown(connect, model, silent_loop, starts):
    class Reticent(mocks.Cryocon):
        identity = f"Cryo-con,{model},204683,1.01A"

        def answer(self, command):
            return None if command == f"LOOP {silent_loop}:TYP?" else super().answer(command)

    cryostat, server = connect(Reticent(Dial(20.0)), "cryocon", Kind.THERMOSTAT, timeout_s=0.3)
    with nullcontext() if starts else pytest.raises(NoReply, match=f"LOOP {silent_loop}"):
        cryostat.set_temperature(80.0)
    assert server.instrument.is_on is starts


def test_a_julabo_cooler_lacks_two_queries_and_has_its_own_status(transcript):
    script = ["VERSION", *JULABO]  # the first query after opening may go unanswered
    script += [*["IN_SP_06", *JULABO] * 2, ("IN_MODE_04", "0")]
    script += [("STATUS", "-08 INVALID COMMAND"), "OUT_SP_00 15.00", ("STATUS", "02 REMOTE STOP")]
    script += [*thrice("IN_SP_00", "15.0"), *["IN_MODE_01", JULABO[0]] * 2, "OUT_MODE_01 0"]
    script += [("STATUS", "-08 INVALID COMMAND")]
    script += ["OUT_MODE_05 1", ("STATUS", "04 REMOTE START"), ("IN_MODE_05", "1"), *thrice("IN_PV_00", "15.02")]
    with transcript("julabo", Kind.THERMOSTAT, script, timeout_s="0.3") as cooler:
        cooler.set_temperature(288.15)
        assert cooler.read() == pytest.approx(288.17)


def test_a_termex_is_not_left_running_on_its_old_set_point(transcript):
    def said(command, reply="0x00"):
        return f":00000000 {command}", f":170053-M {reply}"

    serial = said("SER RD", "0x00 170053-M")
    script = [serial, serial, said("RUN RD", "0x00 0"), said("RUN WR 1"), said("SET.VAL WR 90.00", "0x05")]
    script += [said("RUN WR 0"), serial, said("RUN RD", "0x00 0")]
    with transcript("termex-master", Kind.THERMOSTAT, script) as bath:
        assert bath.identity().endswith("170053-M")
        with pytest.raises(InstrumentError, match="0x05"):
            bath.set_temperature(363.15)


@pytest.mark.parametrize(
    ("mock", "key", "kind"),
    [
        (mocks.Keithley2700, "keithley-2700", Kind.READOUT),
        (mocks.Keithley2182, "keithley-2182a", Kind.VOLTMETER),
        (mocks.LakeShore336, "lakeshore-336", Kind.THERMOMETER),
    ],
)
def test_a_filter_left_on_does_not_smooth_the_readings(connect, mock, key, kind):
    dial = Dial()
    meter, _server = connect(mock(dial), key, kind)
    for dial.value in (100.0, 100.2, 99.9):
        assert meter.read(*([Probe(1, "", 140.0), 1.0] if kind is Kind.READOUT else [])) == dial.value


def test_a_decade_that_rounds_is_caught_before_its_output_goes_on(transcript):
    script = ["SYST:REM", *hello("MEATEST,M632,620151,1.00"), "*CLS", ":RES 12345.67", CLEAN]
    script += [*thrice(":RES?", "1.234600E+04 OHM"), "SYST:LOC"]
    with transcript("meatest-m6xx", Kind.ARM, script) as arm, pytest.raises(InstrumentError, match=r"12346.*step_ohm"):
        arm.set_resistance(12345.67)


@pytest.mark.parametrize(
    ("model", "digits", "max_ohm"),
    [("4-1K-4", "0006000000", 9_999_000), ("7-1-0", "0000600000", 9_999_999), ("7-1-1", "0006000000", 9_999_999)],
)
def test_prs_digits_are_placed_by_the_slot_in_its_name(transcript, model, digits, max_ohm):
    identity = f"IET Labs,PRS-200-F-{model}-0,D6-0211201,D6"
    with transcript("iet-prs-200", Kind.ARM, [*hello(identity), f"SOUR:DATA {digits}", ("*IDN?", identity)]) as arm:
        assert arm.max_ohm == max_ohm
        arm.set_resistance(600_000)


@pytest.mark.parametrize(
    ("options", "allowed"),
    [
        ({"reference": "204"}, True),
        ({"reference": "205"}, False),
        ({"reference": "2", "reference_ohm": "25"}, True),
        ({"reference": "2", "reference_ohm": "1000"}, False),
    ],
)
def test_microk_limits_the_voltage_on_its_reference_too(transcript, options, allowed):
    with transcript("isotech-microk", Kind.READOUT, hello("Isotech,microK 70,1,1"), **options) as bridge:
        assert bridge.can_drive(Probe(1, "", 30.0), 2.0) is allowed


def test_a_1595a_whose_filter_stays_on_is_not_read(transcript):
    script = [*hello("FLUKE,1595A,A1,1.0"), *["CALC1:TYPE RES", "SENS:AVER2 OFF", ("SENS:AVER2?", "1")] * 2]
    with transcript("fluke-1595a", Kind.READOUT, script) as bridge:
        for _attempt in range(2):
            with pytest.raises(InstrumentError, match="filter off"):
                bridge.read(Probe(1, "", 30.0), 1.0)
