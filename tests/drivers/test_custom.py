import pytest

from instruments.roles import InstrumentError, Kind
from instruments.visa.description import load
from resources import FOLDER
from resources.errors import InputError

EXAMPLE = FOLDER / "examples" / "instrument.toml"
HELLO = ["SYST:REM", *[("*IDN?", "ACME,LAB-1,7,1.0")] * 2]
CLEAN = ("SYST:ERR?", '0,"No error"')


def edited(tmp_path, old, new, encoding="utf-8-sig"):
    text = EXAMPLE.read_text(encoding="utf-8")
    assert old in text
    path = tmp_path / "прибор.toml"
    path.write_text(text.replace(old, new), encoding=encoding)
    return path


def test_meter(transcript, tmp_path):
    script = [*HELLO, "*CLS", "CONF:VOLT:DC", "VOLT:DC:NPLC 10", CLEAN, *[("READ?", "1250.0 mV")] * 3, "SYST:LOC"]
    with transcript("custom", Kind.VOLTMETER, script, file=str(edited(tmp_path, "= 1.0 ", "= 0.001 "))) as meter:
        assert meter.read() == 1.25


def test_source_with_no_error_queue_reads_its_level_back_before_switching_on(transcript, tmp_path):
    script = [*HELLO, "SOUR:CURR 0.1", "SOUR:VOLT 2.5", *[("SOUR:VOLT?", "9.000")] * 3]
    script += ["SOUR:VOLT 2.5", *[("SOUR:VOLT?", "2.500")] * 2, ("OUTP?", "OFF"), "OUTP ON", ("OUTP?", "ON")]
    script += ["SOUR:VOLT 0", "OUTP OFF", ("OUTP?", "OFF"), *[("SOUR:VOLT?", "0.000")] * 2, "SYST:LOC"]
    with transcript("custom", Kind.SOURCE, script, file=str(edited(tmp_path, "error_query", "#"))) as source:
        with pytest.raises(InstrumentError, match="9 V instead"):
            source.set_voltage(2.5, 0.1)
        source.set_voltage(2.5, 0.1)
        source.make_safe()


def test_thermostat(transcript):
    script = [*HELLO, "*CLS", CLEAN, "SOUR:TEMP 20", CLEAN, *[("SOUR:TEMP?", "20.0")] * 3, "HEAT ON", ("HEAT?", "1")]
    script += [*[("MEAS:TEMP?", "19.85")] * 3, "HEAT OFF", ("HEAT?", "0"), "SYST:LOC"]
    with transcript("custom", Kind.THERMOSTAT, script, file=str(EXAMPLE)) as chamber:
        assert chamber.range_k == (233.15, 423.15)
        chamber.set_temperature(293.15)
        assert chamber.read() == pytest.approx(293.0)
        chamber.make_safe()


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("VOLT {value}", "VOLT {value.__class__}", "set_level"),
        ("VOLT {value}", "VOLT 5", "set_level"),
        ('"OUTP ON"', '"OUTP ON\\n*RST"', "on is"),
        ('"OUTP ON"', '"ВКЛ"', "Latin"),
        ('["SYST:REM"]', '["*OPC?"]', "remote"),
        ('["SYST:REM"]', '"SYST:REM"', "list"),
        ("max_v = 30.0", "max_v = nan", "above zero"),
        ("max_v = 30.0", "max_v = true", "above zero"),
        ("max_v = 30.0", "", "lacks max_v"),
        ("max_v", "maxv", "no key “maxv”"),
        ("min_k = 233.15", "min_k = 500", "below max_k"),
        ('unit = "C"', 'unit = "F"', "unit"),
        ("[ammeter]", "[ampermeter]", "ampermeter"),
        ("[ammeter]", "[ammeter", "line"),
    ],
)
def test_a_faulty_description_names_the_file_and_the_cause(tmp_path, old, new, words):
    with pytest.raises(InputError, match=f"прибор.toml: .*{words}"):
        load(edited(tmp_path, old, new), "source")


def test_a_missing_file_a_missing_role_and_a_wrong_encoding(tmp_path):
    with pytest.raises(InputError, match="absent"):
        load(tmp_path / "absent.toml", "source")
    with pytest.raises(InputError, match=r"no table \[ammeter\]"):
        load(edited(tmp_path, '[ammeter]\nsetup = ["CONF:CURR:DC"]\nread = "READ?"', ""), "ammeter")
    with pytest.raises(InputError, match="UTF-8"):
        load(edited(tmp_path, "imaginary", "выдуманный", "cp1251"), "source")
