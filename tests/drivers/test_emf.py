"""A readout says whether it cancels thermal EMF, and says the same before its link is opened."""

from pathlib import Path

import pytest

from app.lab.benches import Bench, RoleAssignment
from app.lab.readouts import cancels_emf
from app.running.control import Control
from app.running.open_bench import OpenBench
from instruments.roles import Kind, Probe
from methods.frame.thermometry import READOUT
from resources.errors import InputError
from tests import mocks
from tests.drivers.backing import Dial

EXAMPLE = Path(__file__).resolve().parents[2] / "resources" / "examples" / "instrument.toml"


@pytest.mark.parametrize(
    ("mock", "key", "options", "expected"),
    [
        (mocks.Keithley2700, "keithley-2700", {}, True),
        (mocks.Keithley2700, "keithley-2700", {"offset_compensation": "off"}, False),
        (mocks.Keysight34401A, "keysight-34401a", {}, False),
        (mocks.Keysight3446x, "keysight-3446x", {}, False),
        (mocks.MicroK, "isotech-microk", {}, True),
        (mocks.MilliK, "isotech-millik", {}, True),
    ],
)
def test_the_declaration_is_the_same_before_and_after_opening(connect, mock, key, options, expected):
    assert cancels_emf(RoleAssignment(driver=key, options=options)) is expected
    assert connect(mock(Dial()), key, Kind.READOUT, **options)[0].cancels_emf is expected


def test_a_compensated_readout_offers_no_range_that_lacks_compensation(connect):
    for compensation, expected in (("on", False), ("off", True)):
        readout, _server = connect(
            mocks.Keithley2700(Dial()), "keithley-2700", Kind.READOUT, offset_compensation=compensation
        )
        assert readout.can_drive(Probe(1, "", 140.0), 0.01) is expected


@pytest.mark.parametrize(("options", "expected"), [({}, True), ({"cancels_emf": "off"}, False)])
def test_a_hand_read_bridge_is_what_the_bench_says(options, expected):
    link = RoleAssignment(options=options)
    opened = OpenBench([READOUT], Bench(links={READOUT.name: link}), {}, None, Control())
    opened.open()
    assert cancels_emf(link) is opened.instruments[READOUT.name].cancels_emf is expected
    opened.take_over(READOUT.name)
    assert opened.instruments[READOUT.name].cancels_emf is expected


def test_a_described_readout(transcript, tmp_path):
    script = ["SYST:REM", *[("*IDN?", "ACME,LAB-1,7")] * 2, "*CLS", "CONF:FRES 1000", "FRES:OCOM ON", "ROUT:CLOS 3"]
    script += [("SYST:ERR?", "0"), *[("READ?", "100.0123")] * 3, "SYST:LOC"]
    with transcript("custom", Kind.READOUT, script, file=str(EXAMPLE)) as readout:
        assert readout.cancels_emf
        assert readout.read(Probe(3, "", 140.0), 1.0) == 100.0123
        assert not readout.can_drive(Probe(5, "", 140.0), 1.0)
        assert not readout.can_drive(Probe(1, "", 140.0), -1.0)
    file = tmp_path / "readout.toml"
    link = RoleAssignment(driver="custom", options={"file": str(file)})
    example = EXAMPLE.read_text(encoding="utf-8")
    file.write_text(example.replace("cancels_emf = true", ""), encoding="utf-8")
    assert not cancels_emf(link)
    for old, new, words in (("= true", '= "no"', "true or false"), ("set_channel =", "#", "set_channel")):
        file.write_text(example.replace(old, new), encoding="utf-8")
        with pytest.raises(InputError, match=words):
            cancels_emf(link)
